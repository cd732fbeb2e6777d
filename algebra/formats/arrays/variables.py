"""The variables of a file: its arrays, and the others, which matter only if they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from algebra.formats.arrays.stored import StoredArray


@dataclass(frozen=True)
class Unread:
    """What a variable is, if it is no array that we read, and how to get at any numbers in it."""

    kind: str
    remedy: str = ""


TEXT = Unread("text")
FUNCTION = Unread("a function handle")
OBJECT = Unread("an object", "Save an object's numbers as plain arrays.")
MIXED_CELLS = Unread("a cell array that holds other things than numbers")


@dataclass(frozen=True)
class Struct(Unread):
    """A struct or a group, whose `fields` are read only if one is asked for by its full name."""

    read_fields: Callable[[], Variables] = field(kw_only=True, compare=False)

    @cached_property
    def fields(self) -> Variables:
        return self.read_fields()


def struct_with(read_fields: Callable[[], Variables]) -> Struct:
    remedy = "Save a struct's fields as variables, with save(file, '-struct', 'name')."
    return Struct("a struct", remedy, read_fields=read_fields)


class Variables(dict[str, StoredArray]):
    """Maps names to the numeric arrays. The other variables are in `unread`."""

    def __init__(self) -> None:
        super().__init__()
        self.unread: dict[str, Unread] = {}

    @classmethod
    def of(cls, named: Iterable[tuple[str, StoredArray | Unread]]) -> Variables:
        variables = cls()
        for name, variable in named:
            variables.add(name, variable)
        return variables

    def add(self, name: str, variable: StoredArray | Unread) -> None:
        """A later variable replaces an earlier one of its name, as after `save -append`."""
        self.pop(name, None)
        self.unread.pop(name, None)
        if isinstance(variable, Unread):
            self.unread[name] = variable
        else:
            self[name] = variable

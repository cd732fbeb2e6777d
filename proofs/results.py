"""What all results share: they are values, with a JSON form and a truth value that is never a guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from enum import Enum
from typing import Any, ClassVar, Protocol, TypeAlias, TypeVar, dataclass_transform, runtime_checkable

from algebra.errors import UndecidedError
from algebra.values import Value

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"
R = TypeVar("R", bound="Record")


@runtime_checkable
class Described(Protocol):
    """An object that is no record, and says what its JSON form is."""

    def describe(self) -> object: ...


@runtime_checkable
class _Array(Protocol):
    def tolist(self) -> object: ...


def witness(**options: Any) -> Any:
    """A field that Python callers can read, and that stays out of the JSON and of comparisons.

    It takes the options of `dataclasses.field`, and like that stands for a value of the field's type.
    """
    return field(repr=False, compare=False, metadata={"json": False}, **options)


def jsonable(value: object) -> Json:
    """Plain data. Exact numbers become strings in the expression syntax."""
    if isinstance(value, Enum):
        return jsonable(value.value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [item if type(item) is int else jsonable(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, Record):
        return value.to_json()
    if isinstance(value, Described):
        return jsonable(value.describe())
    if isinstance(value, _Array):
        return jsonable(value.tolist())
    return str(value)


class Record(Value):
    """A frozen part of an answer. Declare its fields with `@record`."""

    __dataclass_fields__: ClassVar[dict[str, Field[object]]]

    def _key(self) -> tuple[object, ...]:
        return tuple(getattr(self, each.name) for each in fields(self) if each.compare)

    def to_json(self) -> dict[str, Json]:
        """The keys that the command prints with --json."""
        keys = [each.name for each in fields(self) if each.metadata.get("json", True)]
        return {key: jsonable(getattr(self, key)) for key in keys}


class Result(Record):
    """A frozen answer. Its truth value is its verdict; without one, asking for it raises UndecidedError."""

    def _truth(self) -> bool | None:
        return None

    def __bool__(self) -> bool:
        if (truth := self._truth()) is None:
            raise UndecidedError(
                f"this {type(self).__name__} has no true or false verdict; read its attributes."
            )
        return truth


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field, witness))
def record(cls: type[R]) -> type[R]:
    """Make a frozen dataclass that compares as a `Record` does. Lists among its fields do not stop a hash."""
    has_own_repr = cls.__repr__ is not object.__repr__
    return dataclass(frozen=True, eq=False, repr=not has_own_repr)(cls)

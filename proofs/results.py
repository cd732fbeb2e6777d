"""What all results share: they are values, with a JSON form and a truth value that is never a guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from enum import Enum
from typing import (
    Any,
    ClassVar,
    Protocol,
    TypeAlias,
    TypeGuard,
    TypeVar,
    dataclass_transform,
    runtime_checkable,
)

from algebra.errors import UndecidedError
from algebra.values import Value
from proofs.display import markdown

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"
R = TypeVar("R", bound="Record")


@runtime_checkable
class Described(Protocol):
    """An object that is no record, and says what its JSON form is."""

    def describe(self) -> object: ...


@runtime_checkable
class _Array(Protocol):
    def tolist(self) -> object: ...


def _is_described(value: object) -> TypeGuard[Described]:
    """Python remembers the answer for a class. With `isinstance` it would search the protocol each time."""
    return issubclass(type(value), Described)


def _is_array(value: object) -> TypeGuard[_Array]:
    return issubclass(type(value), _Array)


def witness(**options: Any) -> Any:
    """A field that Python callers can read, and that stays out of the JSON and of comparisons.

    It takes the options of `dataclasses.field`, and like that stands for a value of the field's type.
    """
    return field(repr=False, compare=False, metadata={"json": False}, **options)


def json_object(keys: Mapping[str, object]) -> dict[str, Json]:
    return {str(key): jsonable(value) for key, value in keys.items()}


def jsonable(value: object) -> Json:
    """Plain data. Exact numbers become strings in the expression syntax."""
    if isinstance(value, Enum):
        return jsonable(value.value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [item if type(item) is int else jsonable(item) for item in value]
    if isinstance(value, Mapping):
        return json_object(value)
    if isinstance(value, Record):
        return value.to_json()
    if _is_described(value):
        return jsonable(value.describe())
    if _is_array(value):
        return jsonable(value.tolist())
    return str(value)


class Record(Value):
    """A frozen part of an answer. Its attributes are the keys of its JSON form.

    >>> from proofs import analyze
    >>> analyze("alamouti").exponent.to_json()
    {'lower': 1, 'upper': 1, 'groups': [[0], [1], [2], [3]], 'conditioned': []}
    """

    __dataclass_fields__: ClassVar[dict[str, Field[object]]]

    def _key(self) -> tuple[object, ...]:
        return tuple(getattr(self, each.name) for each in fields(self) if each.compare)

    def __repr__(self) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
        return f"{type(self).__qualname__}({', '.join(shown)})"

    def to_json(self) -> dict[str, Json]:
        """The keys that the command prints with --json."""
        keys = [each.name for each in fields(self) if each.metadata.get("json", True)]
        return {key: jsonable(getattr(self, key)) for key in keys}


class Result(Record):
    """A frozen answer. Its truth value is its verdict; without one, asking for it raises UndecidedError.

    Its repr is one line, and a notebook shows its `report`.

    >>> from proofs import verify_orthogonal
    >>> result = verify_orthogonal([[[1, 0], [0, 1]], [[0, -1], [1, 0]]])
    >>> isinstance(result, Result), bool(result)
    (True, True)
    """

    def _truth(self) -> bool | None:
        return None

    def __bool__(self) -> bool:
        truth = self._truth()
        if truth is None:
            raise UndecidedError(
                f"this {type(self).__name__} has no true or false verdict; read its attributes."
            )
        return truth

    def __repr__(self) -> str:
        verdicts = {True: "true", False: "false", None: "no verdict"}
        return f"<{type(self).__name__}: {verdicts[self._truth()]}>"

    def _repr_markdown_(self) -> str | None:
        return markdown(self)


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field, witness))
def record(cls: type[R]) -> type[R]:
    """Make a frozen dataclass that compares as a `Record` does. Lists among its fields do not stop a hash."""
    return dataclass(frozen=True, eq=False, repr=False)(cls)

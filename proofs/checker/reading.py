"""JSON that is not trusted, and the two ways in which a certificate can fail."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias, TypeVar

from flint import fmpq

from .clock import check_time

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"
Option = TypeVar("Option", bool, int, str)
Member = TypeVar("Member", bound=StrEnum)

_RATIONAL = re.compile(r"-?[0-9]{1,10000}(/[1-9][0-9]{0,9999})?")


class MalformedError(Exception):
    """The data is not in the format, or is past a limit."""


class RejectedError(Exception):
    """A step of the proof fails."""


def require(holds: bool, step: str) -> None:
    if not holds:
        raise RejectedError(f"It is not true that {step}.")


@dataclass(frozen=True)
class Data:
    """A JSON value and its place. It is false when it is null."""

    value: Json
    place: str

    def __bool__(self) -> bool:
        return self.value is not None

    def malformed(self, cause: str) -> MalformedError:
        if not self.place:
            return MalformedError(f"{cause}.")
        return MalformedError(f"{self.place.lstrip('.')}: {cause}.")

    def expect(self, holds: bool, cause: str) -> None:
        if not holds:
            raise self.malformed(cause)

    def fields(self, *keys: str) -> list[Data]:
        """No key may be missing, and none may go unchecked."""
        if not isinstance(self.value, dict) or self.value.keys() != set(keys):
            raise self.malformed(f"the keys must be {', '.join(keys)}")
        return [Data(self.value[key], f"{self.place}.{key}") for key in keys]

    def items(self, least: int, most: int | None = None) -> list[Data]:
        check_time()
        if most is None:
            most = least
        if not isinstance(self.value, list) or not least <= len(self.value) <= most:
            length = f"{least} to {most}" if most > least else f"{least}"
            raise self.malformed(f"a list of length {length} is expected")
        return [Data(item, f"{self.place}[{k}]") for k, item in enumerate(self.value)]

    def integer(self, least: int, most: int) -> int:
        if type(self.value) is not int or not least <= self.value <= most:
            raise self.malformed(f"an integer from {least} to {most} is expected")
        return self.value

    def indices(self, below: int, least: int, most: int | None = None) -> list[int]:
        return [item.integer(0, below - 1) for item in self.items(least, most)]

    def rational(self) -> fmpq:
        if not isinstance(self.value, str) or not _RATIONAL.fullmatch(self.value):
            raise self.malformed('a number such as "-3/7" with up to 10,000 digits is expected')
        return fmpq(self.value)

    def whole(self) -> int:
        value = self.rational()
        self.expect(value.q == 1, "a whole number is expected")
        return int(value.p)

    def choice(self, *options: Option) -> Option:
        for option in options:
            # Python takes true for 1, and the format does not.
            if type(self.value) is type(option) and self.value == option:
                return option
        raise self.malformed(f"this checker knows only {', '.join(map(str, options))}")

    def member(self, *options: Member) -> Member:
        by_text = {option.value: option for option in options}
        return by_text[self.choice(*by_text)]

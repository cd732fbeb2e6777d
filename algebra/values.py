"""What makes an object a value: equality by content, a hash that no process changes, and pickling."""

from __future__ import annotations

import zlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Set
from enum import Enum
from functools import cached_property


def stable_hash(value: object) -> int:
    """A hash that is the same in every process, and that lists and dictionaries have too.

    Python's own hashes of text, None and NaN change from one process to the next.
    """
    if value is None or (isinstance(value, float) and value != value):
        return 0
    if isinstance(value, str):
        return zlib.crc32(value.encode("utf-8", "surrogatepass"))
    if isinstance(value, Enum):
        return stable_hash(value.value)
    if isinstance(value, list | tuple):
        return hash(tuple(map(stable_hash, value)))
    if isinstance(value, Mapping):
        return hash(frozenset(map(stable_hash, value.items())))
    if isinstance(value, Set):
        return hash(frozenset(map(stable_hash, value)))
    return hash(value)


def without_caches(value: object) -> dict[str, object]:
    """An object's attributes, apart from the cached properties, which it can compute again."""
    return {
        name: attribute
        for name, attribute in vars(value).items()
        if not isinstance(getattr(type(value), name, None), cached_property)
    }


class Value(ABC):
    """An immutable object that equals those of its class that have the same `_key`."""

    @abstractmethod
    def _key(self) -> tuple[object, ...]:
        """All that tells this value from another of its class."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(other) is not type(self):
            return NotImplemented
        return other is self or self._key() == other._key()

    def __hash__(self) -> int:
        return stable_hash((type(self).__name__, self._key()))

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)

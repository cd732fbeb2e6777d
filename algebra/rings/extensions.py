"""The rings that were built on a ring, remembered for as long as something else uses them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, TypeVar
from weakref import WeakValueDictionary

if TYPE_CHECKING:
    from algebra.rings.base import Ring

R = TypeVar("R", bound="Ring")


class _Key:
    """Hashed once. An entry is removed in the middle of other work, where no arithmetic may run."""

    __slots__ = ("_hash", "_key")

    def __init__(self, key: Hashable) -> None:
        self._key = key
        self._hash = hash(key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._key == other._key


class Extensions:
    def __init__(self) -> None:
        self._rings: WeakValueDictionary[_Key, Ring] = WeakValueDictionary()

    def get(self, kind: type[R], key: Hashable) -> R | None:
        ring = self._rings.get(_Key((kind, key)))
        return ring if isinstance(ring, kind) else None

    def shared(self, kind: type[R], key: Hashable, build: Callable[[], R]) -> R:
        """The ring of this kind that is in use under this key, or else a new one."""
        ring = self.get(kind, key)
        if ring is None:
            ring = build()
            self._rings[_Key((kind, key))] = ring
        return ring

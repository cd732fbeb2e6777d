"""How a long search says where it is. Nothing happens unless someone is watching."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeAlias

# It is given a few words on the search and its best so far, and the share that is done, if that is known.
Watcher: TypeAlias = Callable[[str, float | None], None]

_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def show_progress(words: str, share: float | None = None) -> None:
    watcher = _WATCHER.get()
    if watcher is not None:
        watcher(words, share)


def prefixed(prefix: str) -> AbstractContextManager[None]:
    """For a search that is one of several."""
    watcher = _WATCHER.get()
    return watched_by(None if watcher is None else lambda words, share: watcher(prefix + words, share))

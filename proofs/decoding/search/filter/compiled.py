"""Compiling with Numba, with a cache wherever one can be written."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sized
from pathlib import Path
from typing import ParamSpec, Protocol, TypeVar

from numba import njit

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned", covariant=True)
# All compiled code, and every constant that it reads, has to be in this folder.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(map(Path.read_bytes, _SOURCES))).hexdigest()[:12]
_PART_OPTIONS = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


class _Statistics(Protocol):
    cache_path: str | None


class Compilable(Protocol):
    """`overloads` is empty until it has been compiled, or loaded from the cache."""

    stats: _Statistics
    overloads: Sized

    def compile(self, argument_types: tuple[object, ...]) -> object: ...


class Kernel(Compilable, Protocol[Arguments, Returned]):
    """A compiled function that Python can call."""

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned: ...


def compiled(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """No fastmath: the error bound needs IEEE arithmetic in the order written."""
    # Numba's cache watches only a function's own file, so its name has to stand for the others.
    function.__qualname__ += f"_{_DIGEST}"
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:
        return njit(**options)(function)


def compiled_part(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """For what only compiled code calls. It is cached with its callers.

    It counts no references to its arrays, which would take longer than its work. So it cannot make one.
    """
    return njit(_nrt=False, **_PART_OPTIONS)(function)


def inlined_part(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """As `compiled_part`, but copied into each caller. Loops whose lengths are constants there disappear."""
    return njit(_nrt=False, forceinline=True, **_PART_OPTIONS)(function)


def allocating_part(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """As `compiled_part`, for one that makes an array."""
    return njit(_nrt=True, **_PART_OPTIONS)(function)


@compiled_part
def heartbeat() -> None:
    """Compiles to nothing. Where a kernel runs as plain Python, this is where it can be stopped."""

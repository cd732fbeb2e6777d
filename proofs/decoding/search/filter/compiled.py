"""Compiling with Numba, with a cache wherever one can be written."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import ParamSpec, Protocol, TypeVar

from numba import njit

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned", covariant=True)
# All compiled code, and every constant that it reads, has to be in this folder.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(map(Path.read_bytes, _SOURCES))).hexdigest()[:12]


class _Statistics(Protocol):
    cache_path: str | None


class Kernel(Protocol[Arguments, Returned]):
    """A compiled function that Python can call."""

    stats: _Statistics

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
    """For what only compiled code calls. It is cached with its callers."""
    return njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)

"""The filter's kernels as plain Python, for small runs that should not wait for the compiler.

It is the same source with the same IEEE operations, so the results agree to the last bit. Only the vector
operations of `lanes.py`, which exist in compiled code alone, are replaced.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from types import FunctionType
from typing import SupportsIndex, TypeVar

import numpy as np
from numba.core.dispatcher import Dispatcher
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats
from proofs.decoding.search.filter import lanes
from proofs.decoding.search.filter.compiled import Arguments, Kernel, heartbeat
from proofs.decoding.search.filter.lanes import WIDTH

Returned = TypeVar("Returned")
_LANE_BITS = 1 << np.arange(WIDTH)


def _load(array: Floats, start: SupportsIndex) -> Floats:
    first = int(start)
    return array.ravel()[first : first + WIDTH].copy()


def _store(array: Floats, start: SupportsIndex, values: Floats) -> None:
    first = int(start)
    array.ravel()[first : first + WIDTH] = values


def _store_members(array: NDArray[np.uint32], start: int, members: int, offset: int) -> None:
    array[start : start + WIDTH] = [offset + lane for lane in int(members).to_bytes(WIDTH, "little")]


def _if_at_most(x: Floats, y: Floats, then: Floats, otherwise: Floats) -> Floats:
    return np.where(x <= y, then, otherwise)


def _lanes_at_most(x: Floats, y: Floats) -> int:
    return int(_LANE_BITS @ (x <= y))


_VECTOR_OPERATIONS: dict[int, object] = {
    id(lanes.spread): lambda number: np.full(WIDTH, number, np.float64),
    id(lanes.sqrt): np.sqrt,
    id(lanes.floor): np.floor,
    id(lanes.if_at_most): _if_at_most,
    id(lanes.lanes_at_most): _lanes_at_most,
    id(lanes.least_lane): np.minimum.reduce,
    id(lanes.first_lane): lambda bits: (bits & -bits).bit_length() - 1,
    id(lanes.lane_count): lambda bits: int(bits).bit_count(),
    id(lanes.load_one): lambda array, place: array.flat[place],
    id(lanes.store_one): np.put,
    id(lanes.store_members): _store_members,
    id(lanes.load): _load,
    id(lanes.store): _store,
}


def _plain(kernel: Dispatcher, replacements: Mapping[int, object]) -> FunctionType:
    """A copy of the kernel's function that calls no compiled code."""
    function = kernel.py_func
    names = dict(function.__globals__)
    for name in names.keys() & set(function.__code__.co_names):
        if id(names[name]) in replacements:
            names[name] = replacements[id(names[name])]
        elif isinstance(names[name], Dispatcher):
            names[name] = _plain(names[name], replacements)
    return FunctionType(function.__code__, names)


def interpreted(
    kernel: Kernel[Arguments, Returned], on_heartbeat: Callable[[], None]
) -> Callable[Arguments, Returned]:
    """`on_heartbeat` is called in every long loop, and may end the call with an exception."""
    plain = _plain(kernel, _VECTOR_OPERATIONS | {id(heartbeat): on_heartbeat})
    return np.errstate(all="ignore")(plain)

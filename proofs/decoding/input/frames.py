"""Frames from memory or from a file, in chunks of one shape."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from algebra.errors import InputError, at, quoted
from algebra.formats.arrays.containers import find_array, listing, names_of, unread_in
from algebra.formats.arrays.in_memory import exact_array
from algebra.formats.arrays.matlab_files import CellArray
from algebra.formats.arrays.stored import LoadedArray, Numbers, StoredArray
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix
from proofs.decoding.arrays import Indices
from proofs.decoding.input.layouts import FRAME, ROLES, Axes, End, Expected, View, resolve

_CHUNK_NUMBERS = 1 << 18
# An array, or nested lists whose numbers are exactly floats.
ArraySource: TypeAlias = "ArrayLike | Matrix | Sequence[ArraySource | NumberLike]"


@dataclass(frozen=True)
class Chunk:
    """H is (frames or 1, rx, tx), Y is (frames, rx, slots), and the symbols are (frames, columns)."""

    H: Numbers
    Y: Numbers
    s_hat: Numbers | None = None
    s_tx: Numbers | None = None

    def __len__(self) -> int:
        return len(self.Y)

    def channels_of(self, frames: Indices) -> Numbers:
        """A copy of each frame's channel, also where all frames share one."""
        return self.H[frames if len(self.H) == len(self) else np.zeros_like(frames)]

    def take(self, frames: Indices) -> Chunk:
        """A copy of some frames, each with its own channel."""
        s_hat = None if self.s_hat is None else self.s_hat[frames]
        s_tx = None if self.s_tx is None else self.s_tx[frames]
        return Chunk(self.channels_of(frames), self.Y[frames], s_hat, s_tx)


@dataclass(frozen=True)
class Frames:
    """The variables of one batch or file, whose axes are known. Their numbers are read only by `chunks`."""

    views: Mapping[str, View]

    def __len__(self) -> int:
        return self.views["Y"].size(FRAME)

    @property
    def layout(self) -> dict[str, str]:
        return {name: ",".join(view.axes) for name, view in self.views.items()}

    def chunks(self, most: int) -> Iterator[Chunk]:
        """Chunks of about `most` frames, or fewer if frames are large."""
        numbers = sum(math.prod(view.array.shape) for view in self.views.values()) / len(self)
        unit = math.lcm(*(view.frames_per_slab for view in self.views.values()))
        step = max(1, min(most, int(_CHUNK_NUMBERS / numbers)) // unit) * unit
        streams = {name: view.chunks(step) for name, view in self.views.items()}
        for _ in range(0, len(self), step):
            yield Chunk(**{name: next(stream) for name, stream in streams.items()})


def views_in_memory(
    values: Mapping[str, ArraySource], axes: Mapping[str, Axes], expected: Expected
) -> dict[str, View]:
    arrays: dict[str, StoredArray] = {}
    for name, value in values.items():
        with at(name):
            arrays[name] = LoadedArray.of(exact_array(value))
            if 0 in arrays[name].shape:
                raise InputError("there are no frames.")
    return resolve(arrays, axes, expected, End.FIRST)


def _missing(stored: Mapping[str, StoredArray], role: str, names: Mapping[str, str]) -> InputError:
    """The error for a variable that is not among the arrays, with only the remedies that could help."""
    name = names[role]
    owner, dot, _ = name.partition(".")
    unread = unread_in(stored)
    if name in unread:
        cause = f"{name} is {unread[name].kind}, not a numeric array."
    elif dot and owner in unread:
        cause = f"{owner} is {unread[owner].kind}, whose parts are not read."
    else:
        cause = f"there is no variable {quoted(name)}."
    taken = {key for other in names.values() for key in names_of(stored, other)}
    remedies = [listing(stored)]
    if len(stored) == 1 and not taken and not unread:
        remedies.append("H, Y and s_hat have to be in one file.")
    elif stored.keys() - taken:
        remedies.append(f"If it has another name, give that, as in --var {role}=NAME.")
    if role == "s_hat":
        remedies.append("For ML decisions instead of a check, use --decode.")
    return InputError(cause, "\n".join(remedies))


def views_in_file(
    stored: Mapping[str, StoredArray],
    names: Mapping[str, str],
    axes: Mapping[str, Axes],
    expected: Expected,
    decode: bool,
) -> dict[str, View]:
    wanted = {role: names.get(role, role) for role in ROLES if not (decode and role == "s_hat")}
    arrays: dict[str, StoredArray] = {}
    for role, name in wanted.items():
        with at(name):
            array = find_array(stored, name)
            if isinstance(array, CellArray):
                # Only now does the shape of its matrices show.
                array = CellArray(array.whole().shape, array.whole)
        if array is None:
            if role == "s_tx" and role not in names:
                continue
            raise _missing(stored, role, wanted)
        if 0 in array.shape:
            raise InputError(f"there are no frames: {name} is empty.", listing(stored))
        arrays[role] = array
    if isinstance(arrays["Y"], CellArray):
        return resolve(arrays, axes, expected, End.LAST)
    frames_first = any(array.frames_first for array in stored.values())
    return resolve(arrays, axes, expected, End.FIRST if frames_first else None)

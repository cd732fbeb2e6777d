"""Frames from memory or from a file, in chunks of one shape."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from algebra.errors import InputError, at, quoted
from algebra.formats.arrays.containers import find_array, listing, names_of, owner_of, unread_in
from algebra.formats.arrays.in_memory import exact_array
from algebra.formats.arrays.matlab_files import CellArray
from algebra.formats.arrays.stored import LoadedArray, Numbers, StoredArray
from algebra.formats.arrays.variables import Struct
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix
from proofs.decoding.arrays import Floats, Indices
from proofs.decoding.input.file_sets import variable_of
from proofs.decoding.input.layouts import Axes, End, Expected, View, frame_count, resolve
from proofs.decoding.input.numbers import Noise

_CHUNK_NUMBERS = 1 << 18
# An array, or nested lists whose numbers are exactly floats.
ArraySource: TypeAlias = "ArrayLike | Matrix | Sequence[ArraySource | NumberLike]"


@dataclass(frozen=True)
class Chunk:
    """H is (frames or 1, rx, tx), Y is (frames, rx, slots), and the symbols and LLRs are (frames, columns).

    If each slot has its own channel, those stand side by side in H. `noise` has each frame's N0.
    """

    H: Numbers
    Y: Numbers
    s_hat: Numbers | None = None
    s_tx: Numbers | None = None
    llr: Floats | None = None
    noise: Floats | None = None

    def __len__(self) -> int:
        return len(self.Y)

    def channels_of(self, frames: Indices) -> Numbers:
        """A copy of each frame's channel, also where all frames share one."""
        return self.H[frames if len(self.H) == len(self) else np.zeros_like(frames)]

    def take(self, frames: Indices) -> Chunk:
        """A copy of some frames, each with its own channel."""
        s_hat = None if self.s_hat is None else self.s_hat[frames]
        s_tx = None if self.s_tx is None else self.s_tx[frames]
        llr = None if self.llr is None else self.llr[frames]
        noise = None if self.noise is None else self.noise[frames]
        return Chunk(self.channels_of(frames), self.Y[frames], s_hat, s_tx, llr, noise)


@dataclass(frozen=True)
class Frames:
    """The variables of one batch or file, whose axes are known. Their numbers are read only by `pieces`."""

    views: Mapping[str, View]
    noise: Noise | None = None

    def __len__(self) -> int:
        return frame_count(self.views)

    @property
    def layout(self) -> dict[str, str]:
        return {name: ",".join(view.axes) for name, view in self.views.items()}

    def pieces(self, most: int) -> Iterator[dict[str, Numbers]]:
        """The variables for about `most` frames at a time, or fewer if frames are large."""
        numbers = sum(math.prod(view.array.shape) for view in self.views.values()) / len(self)
        unit = math.lcm(*(view.frames_per_slab for view in self.views.values()))
        step = max(1, min(most, int(_CHUNK_NUMBERS / numbers)) // unit) * unit
        streams = {name: view.chunks(step) for name, view in self.views.items()}
        for _ in range(0, len(self), step):
            yield {name: next(stream) for name, stream in streams.items()}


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


def _as_field(stored: Mapping[str, StoredArray], role: str) -> str | None:
    """The full name of a struct's field that is named as the variable is."""
    for name, variable in unread_in(stored).items():
        # A struct that cannot be read only has no advice to give.
        with suppress(InputError):
            if isinstance(variable, Struct) and names_of(variable.fields, role):
                return f"{name}.{role}"
    return None


def _missing(stored: Mapping[str, StoredArray], role: str, names: Mapping[str, str]) -> InputError:
    """The error for a variable that is not among the arrays, with only the remedies that could help."""
    name = names[role]
    nearest, rest = owner_of(stored, name)
    owner, dot, _ = rest.partition(".")
    unread = unread_in(nearest)
    if rest in unread:
        cause = f"{name} is {unread[rest].kind}, not a numeric array."
    elif dot and owner in unread:
        cause = f"{owner} is {unread[owner].kind}, whose parts are not read."
    else:
        cause = f"there is no variable {quoted(name)}."
    if nearest is not stored:
        return InputError(cause, f"Look at {name.removesuffix('.' + rest)}. {listing(nearest)}")
    taken = {key for other in names.values() for key in names_of(stored, other)}
    option = "--noise " if role == "noise" else f"--var {role}="
    remedies = [listing(stored)]
    if field := _as_field(stored, role):
        remedies.append(f"Or name the field, as in {option}{field}.")
    elif len(stored) == 1 and not taken and not unread:
        remedies.append(
            "Give a .npy file for each variable, named as in H.npy, or save them all in one file."
        )
    elif stored.keys() - taken:
        remedies.append(f"If it has another name, give that, as in {option}NAME.")
    if role == "s_hat" and "metric" not in names:
        has_llrs = bool(names_of(stored, "llr"))
        remedies.append(
            "To check its LLRs, use --soft."
            if has_llrs
            else "For ML decisions instead of a check, use --decode."
        )
    if role == "llr":
        remedies.append("For the right LLRs instead of a check, use --decode.")
    return InputError(cause, "\n".join(remedies))


def views_in_file(
    stored: Mapping[str, StoredArray],
    names: Mapping[str, str],
    optional: Collection[str],
    axes: Mapping[str, Axes],
    expected: Expected,
) -> dict[str, View]:
    """`names` has the file's name for each variable that is to be read. The `optional` ones may be absent."""
    arrays: dict[str, StoredArray] = {}
    for role, name in names.items():
        with at(name):
            array = find_array(stored, name)
            if array is None:
                array = find_array(stored, variable_of(name))
            if isinstance(array, CellArray):
                # Only now does the shape of its matrices show.
                array = CellArray(array.whole().shape, array.whole)
        if array is None:
            if role in optional:
                continue
            raise _missing(stored, role, names)
        if 0 in array.shape:
            raise InputError(f"there are no frames: {name} is empty.", listing(stored))
        arrays[role] = array
    if isinstance(arrays.get("Y", arrays["H"]), CellArray):
        return resolve(arrays, axes, expected, End.LAST)
    frames_first = any(array.frames_first for array in stored.values())
    return resolve(arrays, axes, expected, End.FIRST if frames_first else None)

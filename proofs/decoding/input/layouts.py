"""Which axis of each array is which. Only one reading may fit; otherwise the user has to say."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeAlias

from algebra.errors import InputError, at, quoted, suggestion
from algebra.expressions.limits import RECEIVE
from algebra.formats.arrays.stored import Array, Numbers, StoredArray, as_numbers

FRAME, RX, TX, SLOT, SYMBOL, UNUSED = "frame", "rx", "tx", "slot", "symbol", "1"
ROLES = {"H": (RX, TX), "Y": (RX, SLOT), "s_hat": (SYMBOL,), "s_tx": (SYMBOL,)}
_ALIASES = {
    "frames": FRAME,
    "slots": SLOT,
    "time": SLOT,
    "symbols": SYMBOL,
    "bit": SYMBOL,
    "bits": SYMBOL,
    "_": UNUSED,
}

Axes = tuple[str, ...]
# As users give them, such as {"H": "frame,tx,rx"} or {"H": ["frame", 1, "rx"]}.
NamedAxes: TypeAlias = Mapping[str, str | Sequence[str | int]]
# Shape (500, 2, 2) is 500 frames, and not 2 frames with 500 receive antennas.
_MOST_ANTENNAS_PER_FRAME = 4


class End(IntEnum):
    """Where an array has its frame axis."""

    FIRST = 0
    LAST = 1


@dataclass(frozen=True)
class Expected:
    """What the code fixes.

    A row of decisions may have any of the `widths`, and bits may have their own axis.
    """

    antennas: int
    slots: int
    widths: tuple[int, ...]
    bits: int = 0


def variable_name(name: str) -> str:
    known = {key.lower(): key for key in ROLES}.get(name.strip().lower())
    if known is None:
        raise InputError(f"{quoted(name)} is not one of {', '.join(ROLES)}.", suggestion(name, ROLES))
    return known


def parse_axes(axes: NamedAxes | None) -> dict[str, Axes]:
    parsed = {}
    for key, value in (axes or {}).items():
        name = variable_name(key)
        words = re.split(r"[,\s]+", value.strip()) if isinstance(value, str) else list(map(str, value))
        parsed[name] = tuple(_ALIASES.get(word.lower(), word.lower()) for word in words)
        for word in set(parsed[name]) - {FRAME, UNUSED, *ROLES[name]}:
            raise InputError(
                f"{quoted(word)} is not an axis of {name}.",
                f"Its axes are frame, {', '.join(ROLES[name])} and 1.",
            )
    return parsed


@dataclass(frozen=True)
class View:
    """An array with named axes. Axes of one name are flattened, the last varying fastest."""

    name: str
    array: StoredArray
    axes: Axes

    def size(self, role: str) -> int:
        return math.prod(
            length for length, axis in zip(self.array.shape, self.axes, strict=True) if axis == role
        )

    @property
    def frames_per_slab(self) -> int:
        return self.size(FRAME) // self.array.shape[self.axes.index(FRAME)] if FRAME in self.axes else 1

    def _arranged(self, piece: Array) -> Numbers:
        order = [
            k
            for role in (FRAME, *ROLES[self.name], UNUSED)
            for k, axis in enumerate(self.axes)
            if axis == role
        ]
        return as_numbers(piece).transpose(order).reshape(-1, *map(self.size, ROLES[self.name]))

    def chunks(self, frames: int) -> Iterator[Numbers]:
        """Pieces with the frames first. An array of one frame is repeated for ever."""
        with at(self.name):
            if self.size(FRAME) == 1:
                yield from itertools.repeat(self._arranged(self.array.whole()))
            slabs = self.array.slabs(self.axes.index(FRAME), frames // self.frames_per_slab)
            yield from map(self._arranged, slabs)

    def reading(self) -> Axes:
        """The names of the axes that are longer than one, which is all that matters."""
        return tuple(axis for length, axis in zip(self.array.shape, self.axes, strict=True) if length > 1)


def _placements(shape: Sequence[int], wanted: Sequence[tuple[str, int]], loose: bool) -> Axes | None:
    """Name the axes if the shape is as wanted, less some of length 1. `loose` allows extra ones."""
    names = []
    rest = list(wanted)
    for length in shape:
        if length == 1 and loose:
            names.append(UNUSED)
            continue
        while rest and rest[0][1] == 1 and length != 1:
            rest.pop(0)
        if not rest or rest[0][1] != length:
            return None
        names.append(rest.pop(0)[0])
    return tuple(names) if all(length == 1 for _, length in rest) else None


def _inner_shapes(
    name: str, sizes: Mapping[str, int], expected: Expected, end: End
) -> list[list[tuple[str, int]]]:
    """The axes and lengths that one frame of a variable may have."""
    if SYMBOL not in ROLES[name]:
        return [[(role, sizes[role]) for role in ROLES[name]]]
    shapes = [[(SYMBOL, width)] for width in expected.widths]
    if expected.bits and end is End.FIRST:
        shapes.append([(SYMBOL, expected.widths[0] // expected.bits), (SYMBOL, expected.bits)])
    return shapes


def _views(
    name: str,
    array: StoredArray,
    given: Axes | None,
    sizes: Mapping[str, int],
    expected: Expected,
    end: End,
    loose: bool,
) -> list[View]:
    """The ways in which one array has these sizes. One channel may serve all frames."""
    counts = {sizes[FRAME], 1} if name == "H" else {sizes[FRAME]}
    if given is not None:
        view = View(name, array, given)
        if SYMBOL in ROLES[name]:
            fits = view.size(SYMBOL) in expected.widths
        else:
            fits = all(view.size(role) == sizes[role] for role in ROLES[name])
        return [view] if fits and view.size(FRAME) in counts and view.size(UNUSED) == 1 else []
    views = []
    for inner, count in itertools.product(_inner_shapes(name, sizes, expected, end), counts):
        wanted = [*inner, (FRAME, count)] if end is End.LAST else [(FRAME, count), *inner]
        axes = _placements(array.shape, wanted, loose)
        if axes is not None:
            views.append(View(name, array, axes))
    return views


def _readings(
    arrays: Mapping[str, StoredArray],
    given: Mapping[str, Axes],
    expected: Expected,
    choices: Sequence[Sequence[End]],
    loose: bool,
) -> list[dict[str, View]]:
    """The ways in which the arrays fit together. A choice gives each array an end for its frames."""
    lengths = {1, *arrays["Y"].shape}
    if "Y" in given:
        received = View("Y", arrays["Y"], given["Y"])
        lengths |= {received.size(FRAME), received.size(RX)}
    found: dict[tuple[Axes, ...], dict[str, View]] = {}
    for frames, receive, ends in itertools.product(lengths, lengths, choices):
        sizes = {FRAME: frames, RX: receive, TX: expected.antennas, SLOT: expected.slots}
        options = [
            _views(name, array, given.get(name), sizes, expected, end, loose)
            for (name, array), end in zip(arrays.items(), ends, strict=True)
        ]
        for views in itertools.product(*options):
            found.setdefault(tuple(view.reading() for view in views), {view.name: view for view in views})
    likely = [x for x in found.values() if x["Y"].size(RX) <= _MOST_ANTENNAS_PER_FRAME * x["Y"].size(FRAME)]
    return likely if likely else list(found.values())


def _likely_end(given: Mapping[str, Axes], preferred: End | None) -> End | None:
    """An array whose axes are named still shows at which end the file keeps its frames."""
    ends = set()
    for axes in given.values():
        if axes[:1] == (FRAME,):
            ends.add(End.FIRST)
        elif axes[-1:] == (FRAME,):
            ends.add(End.LAST)
    return ends.pop() if len(ends) == 1 else preferred


def _ambiguous(readings: Sequence[Mapping[str, View]]) -> InputError:
    options = (
        " ".join(f"--axes {name}={','.join(view.axes)}" for name, view in reading.items())
        for reading in readings[:2]
    )
    return InputError("the frame axis is ambiguous.", f"Say which is meant: {', or '.join(options)}.")


def _misfit(arrays: Mapping[str, StoredArray], expected: Expected) -> InputError:
    shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
    is_square = expected.antennas == expected.slots
    transposing = "" if is_square else ", or use --transpose if the code's rows are time"
    return InputError(
        f"the shapes {shapes} do not fit the code.",
        f"It needs H (frames, rx, {expected.antennas}), Y (frames, rx, {expected.slots}) and decisions "
        f"(frames, {expected.widths[0]}), with the frames first or last.\n"
        f"Name another order as in --axes H=frame,tx,rx{transposing}.",
    )


def resolve(
    arrays: Mapping[str, StoredArray], given: Mapping[str, Axes], expected: Expected, preferred: End | None
) -> dict[str, View]:
    """A view of each array. Frames at the `preferred` end win over any other reading."""
    for name, array in arrays.items():
        if name in given and len(given[name]) != len(array.shape):
            raise InputError(f"{name} has shape {array.shape}, but {len(given[name])} axes were named.")
    count = len(arrays)
    likely_end = _likely_end(given, preferred)
    hinted = [] if likely_end is None else [(likely_end,) * count]
    uniform = [(end,) * count for end in End]
    mixed = list(itertools.product(End, repeat=count))
    for loose, choices in itertools.product((False, True), (hinted, uniform, mixed)):
        readings = _readings(arrays, given, expected, choices, loose)
        if len(readings) > 1:
            raise _ambiguous(readings)
        if readings:
            RECEIVE.enforce(readings[0]["Y"].size(RX), "H")
            return readings[0]
    raise _misfit(arrays, expected)

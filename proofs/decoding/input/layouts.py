"""Which axis of each array is which. Only one reading may fit; otherwise the user has to say."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TypeAlias

from algebra.errors import InputError, at, quoted, suggestion
from algebra.expressions.limits import RECEIVE
from algebra.formats.arrays.stored import Array, Numbers, StoredArray, as_numbers

FRAME, RX, TX, SLOT, SYMBOL, BIT, UNUSED = "frame", "rx", "tx", "slot", "symbol", "bit", "1"
ROW, COLUMN = "row", "column"
# For each variable, the axes that one frame of it has once it is read. Some of them join several.
_SHAPES: dict[str, tuple[tuple[str, ...], ...]] = {
    "H": ((RX,), (SLOT, TX)),
    "Y": ((RX,), (SLOT,)),
    "s_hat": ((SYMBOL, BIT),),
    "s_tx": ((SYMBOL, BIT),),
    "llr": ((SYMBOL, BIT),),
    "noise": (),
    "T": ((ROW,), (COLUMN,)),
    "G": ((ROW,), (COLUMN,)),
    "R": ((ROW,), (COLUMN,)),
    "metric": (),
}
_AXES = {name: tuple(itertools.chain(*shape)) for name, shape in _SHAPES.items()}
# The variables that `certify` reads, and those that `crosscheck` does.
FRAME_ROLES = ("H", "Y", "s_hat", "s_tx", "llr")
STAGE_ROLES = ("H", "Y", "s_hat", "T", "G", "R", "metric")
# One value of these may serve all frames.
_SHARED = ("H", "noise")
_ALIASES = {
    "frames": FRAME,
    "slots": SLOT,
    "time": SLOT,
    "symbols": SYMBOL,
    "bits": BIT,
    "rows": ROW,
    "columns": COLUMN,
    "_": UNUSED,
}

Axes = tuple[str, ...]
InnerShape = list[tuple[str, int]]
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

    A row of decisions may have any of the `widths`. If they are bits, a symbol has `bits` of them. A frame
    has LLRs of the shape `llr_shape`. Only if nothing else fits may a row of decisions have all the
    `real_symbols`, or may there be a channel for each slot; `is_widened` allows both.
    """

    antennas: int
    slots: int
    real_symbols: int
    widths: tuple[int, ...]
    bits: int = 0
    takes_real_symbols: bool = False
    llr_shape: tuple[int, int] = (0, 0)
    is_widened: bool = False

    def inner_shapes(self, name: str, receive: int, end: End) -> list[InnerShape]:
        """The axes and lengths that one frame of a variable may have."""
        equations = 2 * receive * self.slots
        match name:
            case "H":
                return self._channels(receive, end)
            case "Y":
                return [[(RX, receive), (SLOT, self.slots)]]
            case "s_hat" | "s_tx":
                return self._decisions(end)
            case "llr":
                return self._llrs(end)
            case "T" | "G" | "R":
                heights = {"T": [equations], "G": [self.real_symbols], "R": [self.real_symbols, equations]}
                return [[(ROW, height), (COLUMN, self.real_symbols)] for height in heights[name]]
        return [[]]

    def _channels(self, receive: int, end: End) -> list[InnerShape]:
        matrix = [(RX, receive), (TX, self.antennas)]
        if not self.is_widened:
            return [matrix]
        # The slots lie beside the frames.
        slots = [(SLOT, self.slots)]
        return [matrix, slots + matrix if end is End.FIRST else matrix + slots]

    def _decisions(self, end: End) -> list[InnerShape]:
        shapes = [[(SYMBOL, width)] for width in self.widths]
        if self.is_widened and self.takes_real_symbols:
            shapes.append([(SYMBOL, self.real_symbols)])
        if self.bits and end is End.FIRST:
            shapes.append([(SYMBOL, self.widths[0] // self.bits), (SYMBOL, self.bits)])
        return shapes

    def _llrs(self, end: End) -> list[InnerShape]:
        symbols, bits = self.llr_shape
        shapes = [[(BIT, symbols * bits)]]
        if min(symbols, bits) == 1:
            return shapes
        shapes.append([(SYMBOL, symbols), (BIT, bits)])
        if end is End.LAST:
            shapes.append([(BIT, bits), (SYMBOL, symbols)])
        return shapes


def variable_name(name: str, roles: Sequence[str] = FRAME_ROLES) -> str:
    known = {key.lower(): key for key in roles}.get(name.strip().lower())
    if known is None:
        raise InputError(f"{quoted(name)} is not one of {', '.join(roles)}.", suggestion(name, roles))
    return known


def parse_axes(axes: NamedAxes | None, roles: Sequence[str]) -> dict[str, Axes]:
    parsed = {}
    for key, value in (axes or {}).items():
        name = variable_name(key, roles)
        words = re.split(r"[,\s]+", value.strip()) if isinstance(value, str) else list(map(str, value))
        parsed[name] = tuple(_ALIASES.get(word.lower(), word.lower()) for word in words)
        for word in set(parsed[name]) - {FRAME, UNUSED, *_AXES[name]}:
            raise InputError(
                f"{quoted(word)} is not an axis of {name}.",
                f"Its axes are {', '.join((FRAME, *_AXES[name]))} and 1.",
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
            for role in (FRAME, *_AXES[self.name], UNUSED)
            for k, axis in enumerate(self.axes)
            if axis == role
        ]
        shape = [math.prod(map(self.size, joined)) for joined in _SHAPES[self.name]]
        return as_numbers(piece).transpose(order).reshape(-1, *shape)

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


def _lengths(shape: Iterable[tuple[str, int]]) -> dict[str, int]:
    """The whole length of each kind of axis that is longer than one. Bits count among the symbols."""
    lengths: dict[str, int] = {}
    for axis, length in shape:
        kind = SYMBOL if axis == BIT else axis
        if length > 1:
            lengths[kind] = lengths.get(kind, 1) * length
    return lengths


def _wanted_shapes(
    name: str, frames: int, receive: int, expected: Expected, end: End
) -> Iterator[InnerShape]:
    for inner in expected.inner_shapes(name, receive, end):
        for count in {frames, 1} if name in _SHARED else {frames}:
            yield [*inner, (FRAME, count)] if end is End.LAST else [(FRAME, count), *inner]


def _views(
    name: str,
    array: StoredArray,
    given: Axes | None,
    frames: int,
    receive: int,
    expected: Expected,
    end: End,
    loose: bool,
) -> list[View]:
    """The ways in which one array has these sizes."""
    shapes = _wanted_shapes(name, frames, receive, expected, end)
    if given is not None:
        fits = _lengths(zip(given, array.shape, strict=True)) in map(_lengths, shapes)
        return [View(name, array, given)] if fits else []
    # A row or a column may hold one number for each frame.
    placements = (_placements(array.shape, shape, loose or not _SHAPES[name]) for shape in shapes)
    views = [View(name, array, axes) for axes in placements if axes is not None]
    return [view for view in views if name != "H" or view.size(SLOT) == 1 or _has_all_axes(view, frames)]


def _has_all_axes(channels: View, frames: int) -> bool:
    """Too much could be read as a channel for each slot if it might lack an axis, or serve all frames."""
    return sorted(channels.axes) == sorted((FRAME, *_AXES["H"])) and channels.size(FRAME) == frames


def frame_count(views: Mapping[str, View]) -> int:
    return max(view.size(FRAME) for view in views.values())


def _readings(
    arrays: Mapping[str, StoredArray],
    given: Mapping[str, Axes],
    expected: Expected,
    choices: Sequence[Sequence[End]],
    loose: bool,
) -> list[dict[str, View]]:
    """The ways in which the arrays fit together. A choice gives each array an end for its frames."""
    lengths = {1}
    for name in ["Y"] if "Y" in arrays else arrays:
        lengths.update(arrays[name].shape)
        if name in given:
            view = View(name, arrays[name], given[name])
            lengths |= {view.size(FRAME), view.size(RX)}
    found: dict[tuple[Axes, ...], dict[str, View]] = {}
    for frames, receive, ends in itertools.product(lengths, lengths, choices):
        options = [
            _views(name, array, given.get(name), frames, receive, expected, end, loose)
            for (name, array), end in zip(arrays.items(), ends, strict=True)
        ]
        for views in itertools.product(*options):
            found.setdefault(tuple(view.reading() for view in views), {view.name: view for view in views})
    likely = [x for x in found.values() if x["H"].size(RX) <= _MOST_ANTENNAS_PER_FRAME * frame_count(x)]
    # Two far-fetched things at once are a wrong shape.
    is_far_fetched = expected.is_widened and "H" not in given
    return likely if likely or is_far_fetched else list(found.values())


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
    needed = {
        "H": f"H (frames, rx, {expected.antennas})",
        "Y": f"Y (frames, rx, {expected.slots})",
        "s_hat": f"decisions (frames, {expected.widths[0]})",
        "s_tx": f"decisions (frames, {expected.widths[0]})",
        "llr": f"llr (frames, {math.prod(expected.llr_shape)})",
        "noise": "one N0 or one for each frame",
        "T": f"T (frames, {2 * expected.slots} rx, {expected.real_symbols})",
        "G": f"G (frames, {expected.real_symbols}, {expected.real_symbols})",
        "R": f"R (frames, {expected.real_symbols}, {expected.real_symbols})",
        "metric": "one metric for each frame",
    }
    *others, last = dict.fromkeys(needed[name] for name in arrays)
    example = "H=frame,rx,tx,slot" if len(arrays["H"].shape) == 4 else "H=frame,tx,rx"
    return InputError(
        f"the shapes {shapes} do not fit the code.",
        f"It needs {', '.join(others)} and {last}, with the frames first or last.\n"
        f"Name another order as in --axes {example}{transposing}.",
    )


def _check_named_axes(view: View, expected: Expected) -> None:
    shape = view.array.shape
    if len(view.axes) != len(shape):
        raise InputError(f"{view.name} has shape {shape}, but {len(view.axes)} axes were named.")
    bits = expected.llr_shape[1] if view.name == "llr" else expected.bits
    if bits and min(view.size(SYMBOL), view.size(BIT)) > 1 and view.size(BIT) != bits:
        raise InputError(
            f"{view.name} has shape {shape}, so its axes {','.join(view.axes)} give a symbol "
            f"{view.size(BIT)} bits, and not {bits}."
        )


def resolve(
    arrays: Mapping[str, StoredArray], given: Mapping[str, Axes], expected: Expected, preferred: End | None
) -> dict[str, View]:
    """A view of each array. Frames at the `preferred` end win over any other reading."""
    for name, array in arrays.items():
        if name in given:
            _check_named_axes(View(name, array, given[name]), expected)
    count = len(arrays)
    likely_end = _likely_end(given, preferred)
    hinted = [] if likely_end is None else [(likely_end,) * count]
    uniform = [(end,) * count for end in End]
    mixed = list(itertools.product(End, repeat=count))
    widened = replace(expected, is_widened=True)
    for shapes, loose, choices in itertools.product(
        (expected, widened), (False, True), (hinted, uniform, mixed)
    ):
        readings = _readings(arrays, given, shapes, choices, loose)
        if len(readings) > 1:
            raise _ambiguous(readings)
        if readings:
            RECEIVE.enforce(readings[0]["H"].size(RX), "H")
            return readings[0]
    raise _misfit(arrays, expected)

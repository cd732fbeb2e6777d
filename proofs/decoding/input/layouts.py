"""Which axis of each array is which. Only one reading may fit; otherwise the user has to say."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from algebra.errors import InputError, at, quoted, suggestion
from algebra.expressions.limits import RECEIVE
from algebra.formats.arrays.stored import StoredArray, as_numbers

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
    if (known := {key.lower(): key for key in ROLES}.get(name.strip().lower())) is None:
        raise InputError(f"{quoted(name)} is not one of {', '.join(ROLES)}.", suggestion(name, ROLES))
    return known


def parse_axes(axes: Mapping[str, Any] | None) -> dict[str, Axes]:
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

    def _arranged(self, piece: Any) -> Any:
        order = [
            k
            for role in (FRAME, *ROLES[self.name], UNUSED)
            for k, axis in enumerate(self.axes)
            if axis == role
        ]
        return as_numbers(piece).transpose(order).reshape(-1, *map(self.size, ROLES[self.name]))

    def chunks(self, frames: int) -> Iterator[Any]:
        """Pieces with the frames first. An array of one frame is repeated for ever."""
        with at(self.name):
            if self.size(FRAME) == 1:
                yield from itertools.repeat(self._arranged(self.array.whole()))
            yield from map(
                self._arranged, self.array.slabs(self.axes.index(FRAME), frames // self.frames_per_slab)
            )

    def reading(self) -> Axes:
        """The names of the axes that are longer than one, which is all that matters."""
        return tuple(axis for length, axis in zip(self.array.shape, self.axes, strict=True) if length > 1)


def _placements(shape: Sequence[int], wanted: Sequence[tuple[str, int]], loose: bool) -> Axes | None:
    """Name the axes if the shape is as wanted, less some of length 1. `loose` allows extra ones."""
    names, rest = [], list(wanted)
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


def _views(
    name: str,
    array: StoredArray,
    given: Axes | None,
    sizes: Mapping[str, int],
    expected: Expected,
    last: bool,
    loose: bool,
) -> list[View]:
    counts = {sizes[FRAME], 1} if name == "H" else {sizes[FRAME]}
    if given is not None:
        view = View(name, array, given)
        fits = all(
            view.size(r) in expected.widths if r == SYMBOL else view.size(r) == sizes[r] for r in ROLES[name]
        )
        return [view] if fits and view.size(FRAME) in counts and view.size(UNUSED) == 1 else []
    if SYMBOL in ROLES[name]:
        inner = [[(SYMBOL, width)] for width in expected.widths]
        inner += (
            [[(SYMBOL, expected.widths[0] // expected.bits), (SYMBOL, expected.bits)]]
            if expected.bits and not last
            else []
        )
    else:
        inner = [[(role, sizes[role]) for role in ROLES[name]]]
    orders = (
        [*rest, (FRAME, count)] if last else [(FRAME, count), *rest] for rest in inner for count in counts
    )
    return [
        View(name, array, axes)
        for order in orders
        if (axes := _placements(array.shape, order, loose)) is not None
    ]


def _readings(
    arrays: Mapping[str, StoredArray],
    given: Mapping[str, Axes],
    expected: Expected,
    ends: Sequence[Sequence[bool]],
    loose: bool,
) -> list[dict[str, View]]:
    lengths = {1, *arrays["Y"].shape}
    lengths |= (
        {View("Y", arrays["Y"], given["Y"]).size(role) for role in (FRAME, RX)} if "Y" in given else set()
    )
    found: dict[tuple[Axes, ...], dict[str, View]] = {}
    for frames, receive, choice in itertools.product(lengths, lengths, ends):
        sizes = {FRAME: frames, RX: receive, TX: expected.antennas, SLOT: expected.slots}
        pairs = zip(arrays.items(), choice, strict=True)
        options = [
            _views(name, x, given.get(name), sizes, expected, last, loose) for (name, x), last in pairs
        ]
        for views in itertools.product(*options):
            found.setdefault(tuple(view.reading() for view in views), {view.name: view for view in views})
    likely = [x for x in found.values() if x["Y"].size(RX) <= _MOST_ANTENNAS_PER_FRAME * x["Y"].size(FRAME)]
    return likely or list(found.values())


def resolve(
    arrays: Mapping[str, StoredArray], given: Mapping[str, Axes], expected: Expected, preferred: End | None
) -> dict[str, View]:
    """A view of each array. Frames at the `preferred` end win over any other reading."""
    for name, array in arrays.items():
        if name in given and len(given[name]) != len(array.shape):
            raise InputError(f"{name} has shape {array.shape}, but {len(given[name])} axes were named.")
    count = len(arrays)
    uniform = [[False] * count, [True] * count]
    # An array whose axes are named still shows at which end the file keeps its frames.
    ends = {axes[0] != FRAME for axes in given.values() if FRAME in axes[:1] + axes[-1:]}
    hinted = [uniform[end] for end in ends] if len(ends) == 1 else []
    if not hinted and preferred is not None:
        hinted = [uniform[preferred]]
    mixed = list(map(list, itertools.product((False, True), repeat=count)))
    for loose, choices in itertools.product((False, True), (hinted, uniform, mixed)):
        if len(readings := _readings(arrays, given, expected, choices, loose)) == 1:
            RECEIVE.enforce(readings[0]["Y"].size(RX), "H")
            return readings[0]
        if readings:
            options = (
                " ".join(f"--axes {name}={','.join(view.axes)}" for name, view in each.items())
                for each in readings[:2]
            )
            raise InputError(
                "the frame axis is ambiguous.", "Say which is meant: " + ", or ".join(options) + "."
            )
    shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
    transposing = (
        ", or use --transpose if the code's rows are time" if expected.antennas != expected.slots else ""
    )
    raise InputError(
        f"the shapes {shapes} do not fit the code.",
        f"It needs H (frames, rx, {expected.antennas}), Y (frames, rx, {expected.slots}) and decisions "
        f"(frames, {expected.widths[0]}), with the frames first or last.\n"
        f"Name another order as in --axes H=frame,tx,rx{transposing}.",
    )

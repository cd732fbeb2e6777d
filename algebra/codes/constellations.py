"""Constellations: finite sets of exact points."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from algebra.codes.descriptions import Description
from algebra.codes.uncertainty import radii_of
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions.inputs import as_node
from algebra.expressions.limits import POINTS
from algebra.expressions.tree import Node
from algebra.rings.base import Element, NumberLike, common_ring
from algebra.rings.linear.matrices import is_sequence
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import imaginary_unit, principal_root, root_of_unity
from algebra.rings.reading.evaluation import exact, exact_number, exact_values
from algebra.rings.scalars import Scalar
from algebra.values import Value

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from algebra.codes.labellings import Labelling

_ALIASES = {"qpsk": "4qam", "bpsk": "2pam", "2psk": "2pam"}
_GAP = r"[-_\s‐‑–]*"
_NAME = re.compile(
    rf"(?P<count>[0-9]{{1,30}}|[bq](?={_GAP}psk)){_GAP}(?P<family>qam|pam|psk|hex)"
    rf"|(?P<family_first>qam|pam|psk|hex){_GAP}(?P<count_last>[0-9]{{1,30}})"
)
# Names that stand for other points elsewhere.
_CHOICES = {
    "8qam": "8qam is the rectangle with real parts -3, -1, 1, 3 and imaginary parts -1, 1.",
    "4psk": "4psk is 1, I, -1, -I; qpsk has the points 1 + I, 1 - I and their negatives.",
}
KNOWN_NAMES = "Names look like bpsk, 4pam, qpsk, 16qam, 32qam, 8psk and 16hex."

Point = tuple[AlgebraicNumber, AlgebraicNumber]


def coordinate_key(coordinate: AlgebraicNumber) -> str:
    """Tells apart the coordinates of one constellation, which lie in one field, faster than a hash can."""
    return str(coordinate.poly)


@dataclass(frozen=True, eq=False)
class Constellation(Value):
    """The finite set of exact points that a symbol can take, as `load_constellation` gives it.

    `coordinates` has each point's real and imaginary part. For PAM and square QAM, each part is one of
    `levels` odd integers; `is_psk` says that it was named as the roots of unity. `may_be_rounded` says that
    some point was given by a decimal or a float such as 0.7071, and `notes` lists the choices made in
    reading. Two constellations are equal if all that is, and their names and the order of their points.

    >>> from algebra import load_constellation
    >>> qam = load_constellation("16qam")
    >>> len(qam), qam.points[0], qam == load_constellation("QAM-16")
    (16, -3 - 3*I, True)
    """

    name: str
    coordinates: tuple[Point, ...]
    levels: int | None = None
    may_be_rounded: bool = False
    notes: tuple[str, ...] = ()
    is_psk: bool = False

    def __post_init__(self) -> None:
        # `coordinate_key` would confuse numbers of different fields, even of equal ones.
        if len({id(part.ring) for point in self.coordinates for part in point}) > 1:
            raise InputError("the coordinates lie in different fields.", "Use load_constellation.")

    def _key(self) -> tuple[str, int | None, bool, tuple[str, ...], bool, tuple[Point, ...]]:
        return self.name, self.levels, self.may_be_rounded, self.notes, self.is_psk, self.coordinates

    def __len__(self) -> int:
        return len(self.coordinates)

    def __repr__(self) -> str:
        return f"<constellation {self.name}: {len(self)} points>"

    @cached_property
    def is_complex(self) -> bool:
        """Whether some point is not real."""
        return any(imaginary for _, imaginary in self.coordinates)

    @cached_property
    def points(self) -> list[AlgebraicNumber]:
        """The exact points, unscaled."""
        unit = imaginary_unit()
        return [real + unit * imaginary for real, imaginary in self.coordinates]

    def unit_scale(self) -> AlgebraicNumber:
        """The factor that gives the points a mean energy of one."""
        energy = sum((x * x + y * y for x, y in self.coordinates), RATIONALS.zero) / len(self)
        return principal_root((1 / energy).lowest(), 2)

    def to_numpy(self) -> NDArray[np.complex128]:
        """The points as complex floats."""
        import numpy as np

        distinct = {coordinate_key(part): part for point in self.coordinates for part in point}
        floats = {}
        for key, part in distinct.items():
            check_time()
            floats[key] = float(part)
        keys = ((coordinate_key(x), coordinate_key(y)) for x, y in self.coordinates)
        return np.array([complex(floats[x], floats[y]) for x, y in keys])

    def labelling(
        self,
        labels: str | Constellation | Sequence[NumberLike] | NDArray[np.number | np.bool],
        *,
        scale: NumberLike = 1,
    ) -> Labelling:
        """Which point each index, and so each word of bits, stands for.

        `labels` is a system whose default order is wanted: "matlab", "sionna" or "commpy", which are three
        different Gray labellings, or "octave", which counts plainly. Or it lists the points in label order,
        perhaps rounded, and perhaps multiplied by `scale`, which may be "unit". For a file of them, pass
        `load_constellation(file)`.

        >>> from algebra import load_constellation
        >>> load_constellation("4pam").labelling("sionna").points
        [1, 3, -1, -3]
        >>> load_constellation("4pam").labelling([-1.34, -0.45, 1.34, 0.45], scale="unit").points
        [-3, -1, 3, 1]
        """
        # These load NumPy, which exact work does without.
        import numpy as np

        from algebra.codes.labellings import default_labelling, listed_labelling

        if isinstance(labels, str):
            return default_labelling(self, labels)
        scales = [complex(exact_scale(self, scale)), 1]
        if isinstance(labels, np.ndarray) and labels.dtype.kind in "biufc":
            return listed_labelling(self, labels, scales)
        if isinstance(labels, Constellation):
            return listed_labelling(self, labels.to_numpy(), scales)
        if not is_sequence(labels):
            raise InputError(f"{quoted(labels)} is not a labelling.", "List the points in label order.")
        return listed_labelling(self, from_points(list(labels)).to_numpy(), scales)


def exact_factor(value: NumberLike, name: str) -> Scalar:
    """A scale or a gain."""
    with at(name):
        number = exact(value)
        if not isinstance(number, Scalar) or number.ring.parameters or not number:
            raise InputError(f"{quoted(value)} is not a non-zero number.")
        return number


def exact_scale(constellation: Constellation, scale: NumberLike) -> Scalar:
    if isinstance(scale, str) and scale == "unit":
        return constellation.unit_scale()
    return exact_factor(scale, "scale")


def _odd_integers(count: int) -> range:
    return range(1 - count, count, 2)


def _integer_points(name: str, points: Sequence[tuple[int, int]], levels: int | None = None) -> Constellation:
    numbers = {k: RATIONALS.rational(k) for point in points for k in point}
    return Constellation(name, tuple((numbers[x], numbers[y]) for x, y in points), levels)


def _qam(name: str, count: int) -> Constellation | None:
    side = math.isqrt(count)
    if side**2 == count and side % 2 == 0:
        return _integer_points(name, [(x, y) for x in _odd_integers(side) for y in _odd_integers(side)], side)
    if count == 8:
        return _integer_points(name, [(x, y) for x in _odd_integers(4) for y in _odd_integers(2)])
    bits = count.bit_length() - 1
    if count != 1 << bits or bits < 5:
        return None
    # A cross: a square without its corners.
    side = 3 << (bits - 3) // 2
    square = [(x, y) for x in _odd_integers(side) for y in _odd_integers(side)]
    return _integer_points(name, [(x, y) for x, y in square if 3 * min(abs(x), abs(y)) < 2 * side])


def _hexagonal(name: str, count: int) -> Constellation:
    """The points of 2 Z[w] nearest to the best of some centres, moved to have mean zero."""
    reach = range(-math.isqrt(count) - 2, math.isqrt(count) + 3)
    # A lattice point is (x, y*sqrt(3)) with x and y of equal parity; centres are in twelfths.
    lattice = [(2 * a - b, b) for a in reach for b in reach]
    centres = [(x, y) for x in range(13) for y in range(x // 3 + 1)]
    patches = (
        sorted(lattice, key=lambda p: (12 * p[0] - u) ** 2 + 3 * (12 * p[1] - v) ** 2)[:count]
        for u, v in centres
    )

    def energy(patch: list[tuple[int, int]]) -> int:
        check_time()
        xs, ys = zip(*patch, strict=True)
        return int(count * sum(x * x + 3 * y * y for x, y in patch) - sum(xs) ** 2 - 3 * sum(ys) ** 2)

    best = sorted(min(patches, key=energy))
    root = exact_number("sqrt(3)")
    mean_x, mean_y = (fmpq(sum(part), count) for part in zip(*best, strict=True))
    return Constellation(name, tuple((root.ring.rational(x - mean_x), root * (y - mean_y)) for x, y in best))


def _may_be_rounded(points: Sequence[Element | Node]) -> bool:
    """By the rule for a code's entries, so that the 1.000 of a fixed format counts as exact."""
    written = tuple(point for point in points if isinstance(point, Node))
    return bool(radii_of(Description("points", ((written,),), is_basis=True)))


def _parts(numbers: Sequence[AlgebraicNumber]) -> Iterator[AlgebraicNumber]:
    """Each number's real part, then its imaginary part."""
    half_unit = exact_number("I/2")
    for number in numbers:
        check_time()
        conjugate = number.conjugate()
        yield ((number + conjugate) * fmpq(1, 2)).lowest()
        yield RATIONALS.zero if conjugate == number else ((conjugate - number) * half_unit).lowest()


def _written(point: NumberLike) -> Element | Node:
    check_time()
    return point if isinstance(point, Element) else as_node(point)


def from_points(
    points: Sequence[NumberLike], name: str = "points", notes: Sequence[str] = ()
) -> Constellation:
    POINTS.enforce(len(points), f"a list of {len(points)} points")
    written = list(map(_written, points))
    numbers = list(map(exact_number, exact_values(written)))
    parts = list(_parts(numbers))
    if len(numbers) < 2:
        raise InputError("a constellation has at least two points.")
    field = common_ring(part.ring for part in parts)
    coordinates = tuple((field.lift(x), field.lift(y)) for x, y in zip(parts[::2], parts[1::2], strict=True))
    first: dict[tuple[str, str], int] = {}
    for index, (x, y) in enumerate(coordinates):
        earlier = first.setdefault((coordinate_key(x), coordinate_key(y)), index)
        if earlier != index:
            raise InputError(f"points {earlier + 1} and {index + 1} are both {quoted(numbers[index])}.")
    return Constellation(name, coordinates, may_be_rounded=_may_be_rounded(written), notes=tuple(notes))


def is_constellation_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text.strip().lower()))


def named_constellation(name: str) -> Constellation | None:
    """None if the text does not have the form of a name."""
    form = _NAME.fullmatch(name.strip().lower())
    if not form:
        return None
    word = (form["count"] or form["count_last"]) + (form["family"] or form["family_first"])
    word = _ALIASES.get(word, word)
    count, family = int(word[:-3]), word[-3:]
    POINTS.enforce(count, quoted(name))
    found = None
    if count >= 2 and family == "qam":
        found = _qam(word, count)
    elif count >= 2 and family == "pam" and count % 2 == 0:
        found = _integer_points(word, [(x, 0) for x in _odd_integers(count)], count)
    elif count >= 2 and family == "psk":
        step = root_of_unity(fmpq(1, count), imaginary_unit().ring)
        found = replace(from_points([step**k for k in range(count)], word), is_psk=True)
    elif count >= 3 and family == "hex":
        found = _hexagonal(word, count)
    if found is None:
        raise InputError(f"there is no constellation {quoted(name)}.", KNOWN_NAMES)
    return replace(found, notes=(_CHOICES[word],)) if word in _CHOICES else found

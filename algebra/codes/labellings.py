"""Which index, and so which bits, each point of a constellation stands for. A labelling is never guessed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from algebra.codes.point_distances import least_distance, too_close
from algebra.deadline import check_time
from algebra.errors import InputError, quoted, suggestion
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.values import Value

if TYPE_CHECKING:
    from algebra.codes.constellations import Constellation

SYSTEMS = ("matlab", "octave", "sionna", "commpy")


@dataclass(frozen=True, eq=False, repr=False)
class Labelling(Value):
    """A numbering of a constellation's points from 0, as `Constellation.labelling` gives it.

    The point with label k is `constellation.points[order[k]]`. As bits, a label has its most significant
    one first.

    >>> from algebra import load_constellation
    >>> labelling = load_constellation("qpsk").labelling("sionna")
    >>> labelling.points, labelling.bits_per_point
    ([1 + I, 1 - I, -1 + I, -1 - I], 2)
    """

    constellation: Constellation
    order: tuple[int, ...]

    def _key(self) -> tuple[Constellation, tuple[int, ...]]:
        return self.constellation, self.order

    def __len__(self) -> int:
        return len(self.order)

    def __repr__(self) -> str:
        return f"<labelling of {self.constellation.name}: {len(self)} points>"

    @property
    def points(self) -> list[AlgebraicNumber]:
        """The exact points in label order."""
        return [self.constellation.points[place] for place in self.order]

    @property
    def bits_per_point(self) -> int:
        """The length of a label in bits. Raises InputError unless the number of points is a power of two."""
        if len(self).bit_count() != 1:
            raise InputError(f"{len(self)} points cannot be labelled by bits.")
        return len(self).bit_length() - 1

    def to_numpy(self) -> NDArray[np.complex128]:
        """The points in label order as complex floats, so that indexing by labels modulates them."""
        return self.constellation.to_numpy()[list(self.order)]


def _from_gray(label: int) -> int:
    """The place of a label in the reflected Gray code."""
    return label ^ _from_gray(label >> 1) if label else 0


def _sionna_level(bits: str) -> int:
    sign = 1 - 2 * int(bits[0])
    if len(bits) == 1:
        return sign
    return sign * (2 ** (len(bits) - 1) - _sionna_level(bits[1:]))


def _default_point(system: str, constellation: Constellation, label: int) -> complex | None:
    """As MATLAB's qammod, Octave's qammod, pammod and pskmod, Sionna's qam and pam, and CommPy's modems."""

    def place(part: int) -> int:
        return part if system == "octave" else _from_gray(part)

    count = len(constellation)
    side = constellation.levels
    if side and system == "sionna":
        bits = f"{label:0{count.bit_length() - 1}b}"
        if constellation.is_complex:
            return complex(_sionna_level(bits[0::2]), _sionna_level(bits[1::2]))
        return _sionna_level(bits)
    if side and constellation.is_complex:
        across, up = (2 * place(part) + 1 - side for part in divmod(label, side))
        return complex(across, up if system == "commpy" else -up)
    # Octave's pammod and pskmod label two points in opposite ways.
    if system == "octave" and side and side > 2:
        return 2 * label + 1 - side
    is_psk = constellation.is_psk or (system == "commpy" and side == 2)
    if is_psk and system in ("commpy", "octave"):
        return np.exp(2j * np.pi * place(label) / count)
    return None


def default_labelling(constellation: Constellation, name: str) -> Labelling:
    """The labelling that one of the SYSTEMS uses unless it is told otherwise."""
    system = name.lower()
    if system not in SYSTEMS:
        raise InputError(
            f"{quoted(name)} is not a labelling.",
            suggestion(name, SYSTEMS) + f"Use {', '.join(SYSTEMS)}, or list the points in label order.",
        )
    count = len(constellation)
    points = []
    if count.bit_count() == 1:
        points = [_default_point(system, constellation, label) for label in range(count)]
    if not points or None in points:
        raise InputError(
            f"{system} has no single default labelling of {constellation.name}.",
            "List the points in label order in a file, and give that as the labels.",
        )
    return listed_labelling(constellation, np.array(points), [1])


def gray_labelling(constellation: Constellation) -> Labelling | None:
    """The reflected Gray code round a PSK, or along each axis of a full grid. Other shapes have none."""
    count = len(constellation)
    if count.bit_count() != 1:
        return None
    if constellation.is_psk:
        return default_labelling(constellation, "commpy")
    points = constellation.to_numpy()
    across, up = np.unique(points.real), np.unique(points.imag)
    if len(across) * len(up) != count:
        return None
    places = {point: place for place, point in enumerate(points.tolist())}
    grid = (divmod(label, len(up)) for label in range(count))
    order = tuple(places.get(complex(across[_from_gray(x)], up[_from_gray(y)]), -1) for x, y in grid)
    return Labelling(constellation, order) if min(order) >= 0 else None


def _in_a_row(listed: NDArray[np.number | np.bool]) -> NDArray[np.complex128]:
    # MATLAB would list a matrix by columns, and NumPy by rows.
    if sum(length > 1 for length in listed.shape) > 1:
        raise InputError(
            f"the array has shape {listed.shape}, which leaves the order of its points open.",
            "List them in one row or one column.",
        )
    return listed.ravel().astype(complex)


def _nearest(points: NDArray[np.complex128], target: complex) -> int:
    check_time()
    return int(abs(points - target).argmin())


def listed_labelling(
    constellation: Constellation, listed: NDArray[np.number | np.bool], scales: Sequence[complex]
) -> Labelling:
    """From the points in label order. They may be rounded, and are at the first of the scales that fits."""
    row = _in_a_row(listed)
    points = constellation.to_numpy()
    distance = least_distance(points)
    if not distance:
        distinct, counts = np.unique(points, return_counts=True)
        first, second = np.flatnonzero(points == distinct[counts.argmax()])[:2]
        raise too_close(constellation.points[first], constellation.points[second])
    if len(row) == len(points):
        for scale in scales:
            with np.errstate(all="ignore"):
                unscaled = row / scale
                order = [_nearest(points, z) for z in unscaled]
                is_close = abs(points[order] - unscaled) <= distance / 4
            if len(set(order)) == len(points) and is_close.all():
                return Labelling(constellation, tuple(order))
    raise InputError(f"the list does not hold each of the {len(points)} points of {constellation.name} once.")

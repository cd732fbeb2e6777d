"""How far a code with rounded decimals may lie from the code that was meant."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from algebra.codes.descriptions import Description
from algebra.codes.enclosures import Enclosures, common_factors, enclosures
from algebra.codes.uncertainty import Radii, is_machine_printed, is_table
from algebra.codes.visible_rounding import (
    DOUBLE_NOISE,
    Complexes,
    Floats,
    decimal_radii,
    has_small_ratios,
    noise_level,
)
from algebra.deadline import check_time
from algebra.values import Value

_FLOAT_SLACK = 2.0**-48
Entry = TypeVar("Entry", np.complex128, np.float64)


def _adjoint(matrices: NDArray[Entry]) -> NDArray[Entry]:
    return matrices.conj().swapaxes(-1, -2)


def _spread(a: Complexes, r: Floats, b: Complexes, s: Floats) -> Floats:
    """How far the product of a and b can move when their entries move by r and s."""
    return np.abs(a) @ s + r @ np.abs(b) + r @ s


@dataclass(frozen=True, eq=False)
class Rounding(Value):
    """Centres and radii of the basis matrices' entries, at a few values of any parameters.

    Each matrix is scaled so that its largest entry has size 1. `radii` leave out the uncertainty of a factor
    that all matrices share, since only skew-Hermitian ones notice it; `full_radii` keep it.
    """

    centres: Complexes
    radii: Floats
    full_radii: Floats
    # The largest radius, if the entries are floats that are narrower than doubles.
    narrow_noise: float | None = None

    def _key(self) -> tuple[object, ...]:
        return self.centres.tolist(), self.radii.tolist(), self.full_radii.tolist(), self.narrow_noise

    def transposed(self) -> Rounding:
        radii, full_radii = self.radii.swapaxes(2, 3), self.full_radii.swapaxes(2, 3)
        return Rounding(self.centres.swapaxes(2, 3), radii, full_radii, self.narrow_noise)

    def of_matrices(self, kept: list[int]) -> Rounding:
        return Rounding(
            self.centres[:, kept], self.radii[:, kept], self.full_radii[:, kept], self.narrow_noise
        )

    def with_tolerance(self, tolerance: float) -> Rounding:
        """The same centres, with every entry this uncertain."""
        everywhere = np.full(self.centres.shape, max(tolerance, _FLOAT_SLACK))
        return Rounding(self.centres, everywhere, everywhere)

    @cached_property
    def _plausible(self) -> dict[bool, NDArray[np.bool_]]:
        """A few entries of all defects at once, with and without adjoints. They rule out most pairs."""
        _, count, height, width = self.centres.shape
        found = {}
        for adjoint in (True, False) if height == width else (True,):
            primed = _adjoint(self.centres) if adjoint else self.centres
            primed_radii = _adjoint(self.radii) if adjoint else self.radii
            found[adjoint] = np.ones((count, count), dtype=bool)
            for row, column in {(0, 0), (0, height - 1), (height // 2, height // 3)}:
                a, r = self.centres[0, :, row], self.radii[0, :, row] + _FLOAT_SLACK
                b, s = primed[0, :, :, column].T, primed_radii[0, :, :, column].T + _FLOAT_SLACK
                products, bound = a @ b, _spread(a, r, b, s)
                found[adjoint] &= np.abs(products + products.T) <= 2 * (bound + bound.T)
        return found

    def may_vanish(self, i: int, j: int, adjoint: bool = True) -> bool:
        """Whether A_i A_j* + A_j A_i* (or the same without adjoints) is zero within the uncertainty."""
        if not self._plausible[adjoint][i, j]:
            return False
        check_time()
        a, r = self.centres[:, [i, j]], self.radii[:, [i, j]]
        b, s = a[:, ::-1], r[:, ::-1]
        if adjoint:
            b, s = _adjoint(b), _adjoint(s)
        defect = np.abs((a @ b).sum(axis=1))
        bound = _spread(a, r, b, s).sum(axis=1)
        size = (np.abs(a) @ np.abs(b)).sum(axis=1)
        # A pair that no rounded entry touches is judged exactly.
        return bool(bound.any() and np.all(defect <= bound + _FLOAT_SLACK * size))

    def tolerance_needed(self, i: int, j: int, adjoint: bool = True) -> float:
        """About the least tolerance under which the same would vanish."""
        a, b = self.centres[:, i], self.centres[:, j]
        a_primed, b_primed = (_adjoint(a), _adjoint(b)) if adjoint else (a, b)
        row_sums = (np.abs(a) + np.abs(b)).sum(axis=2, keepdims=True)
        column_sums = (np.abs(a_primed) + np.abs(b_primed)).sum(axis=1, keepdims=True)
        weights = np.maximum(row_sums + column_sums, _FLOAT_SLACK)
        return float((np.abs(a @ b_primed + b @ a_primed) / weights).max())

    def may_be_skew_hermitian(self, index: int) -> bool:
        a, r = self.centres[:, index], self.full_radii[:, index]
        return bool(r.any() and np.all(np.abs(a + _adjoint(a)) <= r + _adjoint(r)))

    def tolerance_for_skew(self, index: int) -> float:
        a = self.centres[:, index]
        return float(np.abs(a + _adjoint(a)).max() / 2)

    def is_certain(self, index: int) -> bool:
        """Whether the matrix is the one that was meant, up to a factor."""
        return not self.radii[:, index].any()

    def stays_invertible(self, index: int) -> bool:
        """Whether no change within the uncertainty comes near to making the matrix singular."""
        least = np.linalg.svd(self.centres[:, index], compute_uv=False)[:, -1]
        change = np.linalg.norm(self.radii[:, index], 2, axis=(1, 2))
        return bool((least > 2 * change + _FLOAT_SLACK * self.centres.shape[2] ** 2).any())


def _without_scalings(centres: Complexes, radii: Floats, floor: Floats, noise: float) -> Rounding:
    """Small integers times 0.12 have the graph of those integers, however uncertain the 0.12 is."""
    full = np.maximum(radii, floor)
    for k in range(centres.shape[1]):
        check_time()
        if has_small_ratios(centres[:, k], noise):
            full[:, k] = floor[:, k]
    sizeable = centres[np.abs(centres) > 2.0**-10]
    smallest = sizeable[np.abs(sizeable).argmin()] if len(sizeable) else 1
    turned = centres * (np.abs(smallest) / smallest)
    one_factor = all(has_small_ratios(turned[:, k], noise) for k in range(centres.shape[1]))
    return Rounding(centres, floor if one_factor else full, full)


def _of_floats(found: Enclosures) -> Rounding:
    """Floats carry no digits of their own, so all of them together say how precise they are."""
    entries = found.as_floats
    noise = noise_level(entries)
    radii = decimal_radii(entries) / found.scales
    # Arithmetic leaves its noise in every entry of a matrix, unless that has none but exact ones.
    noisy = found.rounded.any(axis=(2, 3), keepdims=True) & (found.centres != 0)
    floor = np.where(noisy, noise, 0.0)
    rounding = _without_scalings(found.centres, radii, floor, noise)
    if noise == DOUBLE_NOISE:
        return rounding
    return replace(rounding, narrow_noise=float(rounding.full_radii.max()))


def _of_decimals(description: Description, radii: Radii, found: Enclosures) -> Rounding:
    floor = np.where(found.rounded, DOUBLE_NOISE, 0.0)
    rounding = _without_scalings(found.centres, found.radii, floor, DOUBLE_NOISE)
    factors = set() if is_table(description) else common_factors(description, radii)
    if not factors:
        return rounding
    rest = enclosures(description, {number: radii[number] for number in radii.keys() - factors})
    without_factors = np.maximum(rest.radii, DOUBLE_NOISE * rest.rounded)
    return Rounding(rounding.centres, np.minimum(rounding.radii, without_factors), rounding.full_radii)


def rounding_of(description: Description, radii: Radii) -> Rounding:
    """`radii` are those of the description's numbers. Its tolerance, if it has one, overrules them."""
    # The matrices of dropped symbols show as much of the precision as the others do.
    rounding = _of_all_matrices(description, radii)
    return rounding.of_matrices(description.kept) if description.dropped else rounding


def _of_all_matrices(description: Description, radii: Radii) -> Rounding:
    found = enclosures(description, {} if description.tolerance else radii)
    if description.tolerance or not radii:
        return Rounding(found.centres, found.radii, found.radii).with_tolerance(description.tolerance or 0)
    from_floats = any(number.is_float for number in radii) or is_machine_printed(radii)
    if from_floats and found.fits_floats and is_table(description):
        return _of_floats(found)
    return _of_decimals(description, radii, found)

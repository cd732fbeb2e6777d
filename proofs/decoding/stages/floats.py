"""Enclosures of T, G and R for a batch of channels. docs/stages.md derives the bounds."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from algebra.codes.code import real_channels
from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import UNIT_ROUNDOFF, Complexes, Floats
from proofs.decoding.enclosures import Enclosure
from proofs.decoding.metrics import UNDERFLOW, norms


def _for_all_entries(matrices: Floats, radii: Floats) -> Enclosure:
    return Enclosure(matrices, np.broadcast_to(radii[:, None, None], matrices.shape))


def _inner_products(matrices: Floats) -> Floats:
    return matrices.swapaxes(1, 2) @ matrices


def _inverse_norms(triangles: Floats) -> Floats:
    """Upper bounds, which are infinite where a computed inverse does not prove one."""
    size = triangles.shape[1]
    has_zero = (triangles.diagonal(axis1=1, axis2=2) == 0).any(axis=1)
    inverses = np.linalg.inv(np.where(has_zero[:, None, None], np.eye(size), triangles))
    residues = norms(np.eye(size) - inverses @ triangles)
    residues += 2 * (size + 2) * UNIT_ROUNDOFF * norms(inverses) * norms(triangles)
    return np.where(residues <= 0.4, 2 * norms(inverses), np.inf)


class FloatStages:
    """Each radius bounds the Frobenius norm of a frame's whole error. Use it with NumPy's warnings off."""

    def __init__(self, basis: Complexes, channels: Numbers) -> None:
        self._values = real_channels(channels.astype(complex), basis)
        self._span = norms(channels) * np.linalg.norm(norms(basis))
        self._roundings = 4 * (basis.shape[1] + 4)

    @cached_property
    def channel(self) -> Enclosure:
        return _for_all_entries(self._values, self._roundings * UNIT_ROUNDOFF * self._span)

    @cached_property
    def gram(self) -> Enclosure:
        roundings = 3 * self._roundings + 2 * (self._values.shape[1] + 2)
        return _for_all_entries(
            _inner_products(self._values), roundings * UNIT_ROUNDOFF * self._span**2 + UNDERFLOW
        )

    def triangle(self, height: int) -> Enclosure:
        """With rows of zeros up to this height. A frame with a weak column gets no bound."""
        is_finite = np.isfinite(norms(self._values))
        finite: Floats = np.where(is_finite[:, None, None], self._values, 0.0)
        found = np.asarray(np.linalg.qr(finite, mode="r"))
        rank = found.shape[1]
        size = norms(found)
        defect = norms(self.gram.middle - _inner_products(found)) + self.gram.radius[:, 0, 0]
        defect += 2 * (rank + 2) * UNIT_ROUNDOFF * size**2
        relative = _inverse_norms(found[:, :, :rank]) ** 2 * defect
        radii = np.where(relative <= 0.1, 3 * relative * size, np.nan)
        return _for_all_entries(np.pad(found, ((0, 0), (0, height - rank), (0, 0))), radii)

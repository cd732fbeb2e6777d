"""The published theorems that the zero test of a ring relies on."""

from __future__ import annotations

from collections.abc import Iterable

from algebra.rings.base import Ring
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.square_roots import SquareRootRing
from proofs.evidence import Theorem


def theorems_about(rings: Iterable[Ring]) -> tuple[Theorem, ...]:
    """A number such as exp(i/2) is taken for an indeterminate, which needs Lindemann's theorem."""
    for ring in rings:
        scalars = ring.zero.components()[0].ring
        while isinstance(scalars, SquareRootRing):
            scalars = scalars.base
        if isinstance(scalars, FunctionField) and any(not each.name for each in scalars.indeterminates):
            return (Theorem.LINDEMANN,)
    return ()

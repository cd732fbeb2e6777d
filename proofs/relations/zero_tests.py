"""The published theorems that the zero test of a ring relies on."""

from __future__ import annotations

from collections.abc import Iterable

from algebra.rings.base import Ring
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.scalars import scalars_of
from proofs.evidence import Theorem


def theorems_about(rings: Iterable[Ring]) -> tuple[Theorem, ...]:
    """A number such as exp(i/2) is taken for an indeterminate, which needs Lindemann's theorem."""
    for ring in rings:
        if any(not each.name for each in indeterminates_of(scalars_of(ring))):
            return (Theorem.LINDEMANN,)
    return ()

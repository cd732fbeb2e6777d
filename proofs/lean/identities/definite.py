"""Definite scalars that have the generators, where each of those is quadratic over the rationals."""

from __future__ import annotations

from typing import NamedTuple

from proofs.lean.identities.tactics import CHECK
from proofs.lean.towers import Tower


class _Root(NamedTuple):
    """The generator is (trace + √discriminant) / 2."""

    trace: int
    discriminant: int


def _roots(tower: Tower) -> list[_Root] | None:
    roots = []
    for variable, member in zip(reversed(tower.generators.context.gens()), tower.members, strict=True):
        linear, rest = divmod(member.power, variable)
        # Lean cannot evaluate a division in this model, so the hypotheses must have none.
        is_whole = all(c.q == 1 for c in member.power.coeffs())
        if member.degree != 2 or not (linear.is_constant() and rest.is_constant() and is_whole):
            return None
        trace, constant = int(linear.leading_coefficient()), int(rest.leading_coefficient())
        roots.append(_Root(trace, trace**2 + 4 * constant))
    return roots


def _lifted(element: str, levels: int) -> str:
    return "⟨" * levels + element + ", 0⟩" * levels


def definite_model(tower: Tower) -> str | None:
    """The scalars, their instance, the generators, and the proofs of their hypotheses and of `Definite`."""
    roots = _roots(tower)
    if roots is None:
        return None
    scalars, positive = "Rat", "Positive.rationals"
    generators = []
    for level, root in enumerate(roots):
        scalars = f"(Extension {scalars} ({root.discriminant}))"
        positive = f"({positive}.extend ({root.discriminant}) (by decide))"
        x, y = (_lifted(f"mkRat ({numerator}) 2", level) for numerator in (root.trace, 1))
        generators.append(_lifted(f"⟨{x}, {y}⟩", len(roots) - level - 1))
    # A conjunction that is taken apart is one that Lean can decide.
    hold = f"⟨{CHECK}, {CHECK}⟩"
    return f"⟨{scalars}, inferInstance, {', '.join(generators)}, {hold}, {positive}.definite⟩"

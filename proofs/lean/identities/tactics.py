"""The text of a proof by tactics."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from proofs.lean.document import wrapped
from proofs.lean.towers import Tower

CHECK = "(by decide +kernel)"


def tactics(steps: Iterable[str], tower: Tower | None) -> str:
    """With the namespace of the tower open."""
    opening = "by" if tower is None else f"open Under{tower.name} in by"
    return "\n".join([opening, *(f"  {wrapped(step, '      ')}" for step in steps)])


def chained(proofs: Sequence[str]) -> str:
    """A proof about a list, from one about each item."""
    return "(" + "".join(f".cons {proof} <| " for proof in proofs) + ".nil)"

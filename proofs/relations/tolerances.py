"""Relations that fail by little: within the decimals, or so nearly that the entries may be noisy."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from algebra.codes.code import Code
from algebra.codes.uncertainty import is_table
from algebra.expressions import tree
from algebra.rings.linear.relations import Relation

if TYPE_CHECKING:
    from algebra.codes.rounding import Rounding

_NEARLY = 3e-3


def split_rounded(
    code: Code | None, relation: Relation, pairs: Iterable[tuple[int, int]]
) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Of pairs that fail as written: those that fail for certain, and those that the decimals excuse."""
    rounding = None if code is None else code.rounding
    certain = []
    excused = []
    for i, j in pairs:
        if rounding is not None and rounding.may_vanish(i, j, relation is Relation.ORTHOGONAL):
            excused.append((i, j))
        else:
            certain.append((i, j))
    return certain, excused


def _loosened(code: Code) -> Rounding | None:
    """With every entry nearly known. Large integers count too, since fixed-point tables are made of them."""
    written = code.description
    if code.rounding is None and not written.decimals:
        numbers = (x for x in written.all_nodes if isinstance(x, tree.Number))
        if not (any(abs(x.value) > int(1 / _NEARLY) for x in numbers) and is_table(written)):
            return None
    from algebra.codes.rounding import rounding_of

    return (code.rounding or rounding_of(written, {})).with_tolerance(_NEARLY)


def _hint(needed: Sequence[float], singular: str, plural: str, adjective: str) -> list[str]:
    if not needed:
        return []
    enough = 10.0 ** math.ceil(math.log10(max(*needed, 1e-15) * 1.001))
    subject = f"1 {singular} is" if len(needed) == 1 else f"{len(needed):,} {plural} are"
    return [
        f"{subject} nearly {adjective}, but not within the uncertainty of the entries. "
        f"If they are noisier than they look, try --tolerance {enough:g}."
    ]


def nearly_related(code: Code, relation: Relation, failing: Iterable[tuple[int, int]]) -> list[str]:
    """A note on the failing pairs that a small tolerance would excuse, if there are any."""
    loose = _loosened(code)
    if loose is None:
        return []
    adjoint = relation is Relation.ORTHOGONAL
    needed = [loose.tolerance_needed(i, j, adjoint) for i, j in failing if loose.may_vanish(i, j, adjoint)]
    return _hint(needed, "pair", "pairs", str(relation))


def nearly_skew_hermitian(code: Code, failing: Iterable[int]) -> list[str]:
    loose = _loosened(code)
    if loose is None:
        return []
    needed = [loose.tolerance_for_skew(k) for k in failing if loose.may_be_skew_hermitian(k)]
    return _hint(needed, "matrix", "matrices", "skew-Hermitian")

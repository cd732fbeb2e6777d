"""Constructed families: the relation for every pair, and that every member is invertible."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.expressions.limits import LEAN_WORDS
from algebra.kronecker.family import Family
from algebra.rings.linear.relations import Relation
from proofs.algebras.densest import DensestCode
from proofs.algebras.largest import LargestFamily
from proofs.lean.document import Export, NothingToExportError
from proofs.lean.spellings import spelled_words
from proofs.lean.words import of_spelled


def _title(family: Family) -> str:
    relation = "mutually orthogonal" if family.relation is Relation.ORTHOGONAL else "pairwise anticommuting"
    return f"A family of {family.count} invertible, {relation} matrices."


def of_family(family: Family, readings: Sequence[str] = (), omitted: Sequence[str] = ()) -> Export:
    if family.count > LEAN_WORDS.most:
        raise NothingToExportError(
            str(LEAN_WORDS.exceeded(f"a family of {family.count:,}")),
            "azumaya paper example-3 example-4 --lean FILE proves the paper's families for every ell.",
        )
    spelled = None if family.words is None else spelled_words(family.words, family.relation)
    if spelled is not None:
        return of_spelled(_title(family), family.relation, spelled, readings, omitted)
    raise NothingToExportError("only Kronecker words in I2, X, Y and Z can be written for Lean.")


def of_largest(result: LargestFamily) -> Export:
    return of_family(result.family)


def of_densest(result: DensestCode) -> Export:
    raise NothingToExportError(
        "the density of a code, and its order, cannot be written for Lean.",
        "For its conflicts and its exponent, write it with --output FILE and run azumaya analyze FILE --lean.",
    )

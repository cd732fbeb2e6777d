"""Constructed families: the relation for every pair, and that every member is invertible."""

from __future__ import annotations

from dataclasses import replace

from algebra.errors import shortened
from algebra.expressions.limits import LEAN_STEPS, LEAN_WORDS
from algebra.kronecker.family import Family
from algebra.kronecker.words import Word
from algebra.rings.base import Ring
from algebra.rings.linear.relations import Relation
from algebra.simple.presented import PresentedAlgebra
from proofs.algebras.densest import DensestCode
from proofs.algebras.largest import LargestFamily
from proofs.lean.blocks import blocks_of, of_blocks
from proofs.lean.document import Export, NothingToExportError
from proofs.lean.relations import of_matrices
from proofs.lean.spellings import spelled_words
from proofs.lean.subjects import subject_of
from proofs.lean.words import of_spelled

_LONGEST_ALGEBRA = 200


def _rings(family: Family) -> list[Ring]:
    if family.words is None:
        return [each.ring for each in family.matrices()]
    return [*(letter.matrix.ring for letter in family.letters), *(word.scalar.ring for word in family.words)]


def _model_readings(family: Family) -> list[str]:
    algebra = next((ring for ring in _rings(family) if isinstance(ring, PresentedAlgebra)), None)
    if algebra is None:
        return []
    name = shortened(algebra, _LONGEST_ALGEBRA)
    return [f"Each element of {name} is written as its matrix, in the model that --expand uses."]


def _written_out(title: str, family: Family) -> Export:
    # Expanding large words takes a while, so those that are sure to be refused are not begun.
    LEAN_STEPS.enforce(family.count * family.size**2, "the proof for matrices of this size")
    readings = ["The Kronecker words are multiplied out."] if isinstance(family[0], Word) else []
    return of_matrices(title, family.relation, family.expand(), invertible=True, readings=readings)


def _in_matrices(title: str, family: Family) -> Export:
    """With commuting entries. Words stay words if all but their last letters are I2, X, Y and Z."""
    is_anticommuting = family.relation is Relation.ANTICOMMUTING
    blocks = blocks_of(family.words) if family.words and is_anticommuting else None
    return _written_out(title, family) if blocks is None else of_blocks(title, blocks)


def of_family(family: Family) -> Export:
    if family.count > LEAN_WORDS.most:
        raise NothingToExportError(
            str(LEAN_WORDS.exceeded(f"a family of {family.count:,}")),
            "azumaya paper example-3 example-4 --lean FILE proves the paper's families for every ell.",
        )
    relation = "mutually orthogonal" if family.relation is Relation.ORTHOGONAL else "pairwise anticommuting"
    title = f"A family of invertible, {relation} matrices."
    spelled = None if family.words is None else spelled_words(family.words, family.relation)
    export = _in_matrices(title, family) if spelled is None else of_spelled(title, spelled)
    if spelled is not None and spelled.algebra is not None:
        return export
    return replace(export, readings=[*_model_readings(family), *export.readings])


def of_largest(result: LargestFamily) -> Export:
    export = of_family(result.family)
    code = result.code
    algebra = shortened(result.algebra, _LONGEST_ALGEBRA)
    if code is not None:
        algebra = f"the algebra of {subject_of(code)}"
    omitted = [f"That no family has more than {result.upper} members."]
    if result.family.algebra is None and len(result.units) > 1:
        omitted.append("That the last letters of the words lie in the algebra, and are units of it.")
    omitted.append("The degree of the algebra." if result.index is None else "The degree and the index.")
    reading = f"The family was found among the matrices of size {shortened(result.size)} over {algebra}."
    return replace(export, readings=[reading, *export.readings], omitted=[*omitted, *export.omitted])


def of_densest(result: DensestCode) -> Export:
    raise NothingToExportError(
        "the density of a code, and its order, cannot be written for Lean.",
        "For its conflicts and its exponent, save it with --output FILE and run azumaya analyze FILE --lean.",
    )

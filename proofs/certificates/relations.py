"""Certificates about families of matrices or words."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.family import Family
from algebra.kronecker.words import Run, Word
from algebra.rings.base import Element, Ring, common_ring
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import scalars_of
from algebra.simple.presented import PresentedAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.certificates.bodies import ROUNDED, Body, reading_of
from proofs.certificates.places import witnesses
from proofs.certificates.rings import without_denominators, writer_for
from proofs.relations.items import Words, gathered
from proofs.relations.results import Case, RelationResult
from proofs.results import Json

_LETTERS = (IDENTITY, Z, Y, X)
_SECONDS_FOR_DIVISION = 5


class _EntryWriter:
    """Scalars, or the elements of one quaternion algebra."""

    def __init__(self, ring: Ring, relation: str, deadline: Deadline) -> None:
        self.relation = relation
        self.embedded = relation != Relation.ANTICOMMUTING
        self.quaternions = ring if isinstance(ring, QuaternionAlgebra) else None
        self.writer = writer_for(ring if self.quaternions is None else self.quaternions.base, self.embedded)
        self.algebra: Json = None
        if self.quaternions is not None:
            self.algebra = {
                "a": self.writer.scalar(self.quaternions.a),
                "b": self.writer.scalar(self.quaternions.b),
                "places": self._places(self.quaternions, deadline),
            }

    def _places(self, algebra: QuaternionAlgebra, deadline: Deadline) -> Json:
        """Places that show it to be a division algebra, if some are found quickly."""
        field = self.writer.ring
        if isinstance(field, NumberField):
            limit = Deadline(min(deadline.remaining, _SECONDS_FOR_DIVISION))
            with suppress(UndecidedError):
                ramified = algebra.extended(field).ramified_places(limit.remaining)
                return witnesses(dict.fromkeys(ramified, 2), self.writer, limit).places or None
        return None

    def entry(self, value: Element) -> Json:
        if self.quaternions is None:
            return self.writer.scalar(value)
        return self.writer.scalars(self.quaternions.lift(value).coordinates)

    def body(self, kind: str, label: str, family: dict[str, Json], failing: Case | None) -> Body:
        indices: Json = None
        if failing is not None:
            indices = [failing] if isinstance(failing, int) else [*failing]
        claim = {"relation": str(self.relation), "algebra": self.algebra, **family, "failing": indices}
        return Body(kind, label, self.writer.presentation(self.embedded), claim)


def _of_matrices(relation: str, matrices: Sequence[Matrix], failing: Case | None, deadline: Deadline) -> Body:
    label = f"{len(matrices)} matrices"
    ring = matrices[0].ring
    if isinstance(ring, PresentedAlgebra) and not (
        ring.is_commutative or isinstance(ring, QuaternionAlgebra)
    ):
        matrices = [ring.in_model(matrix, ring.regular_model) for matrix in matrices]
        label += f" in the regular model of {ring}"
    matrices, scaling = without_denominators(matrices, real=relation != Relation.ANTICOMMUTING)
    writer = _EntryWriter(common_ring(matrix.ring for matrix in matrices), relation, deadline)
    written: Json = [[[writer.entry(x) for x in row] for row in matrix.rows] for matrix in matrices]
    return writer.body("matrices", label + scaling, {"matrices": written}, failing)


def _head_and_tail(word: Word) -> tuple[Sequence[Run], Element] | None:
    """Its runs of our 2 x 2 letters, and the one entry that multiplies them. None if it has another form."""
    head = word.runs
    tail: Element = word.scalar
    if head and head[-1][0] not in _LETTERS:
        last, count = head[-1]
        if count > 1 or last.matrix.shape != (1, 1):
            return None
        head = head[:-1]
        tail = last.matrix[0, 0] * tail
    if not tail or any(letter not in _LETTERS for letter, _ in head):
        return None
    return head, tail


def written_words(heads: Sequence[Sequence[Run]], tails: Sequence[Json], padding: int) -> dict[str, Json]:
    return {
        "letters": [[[str(x) for x in row] for row in letter.matrix.rows] for letter in _LETTERS],
        "padding": str(fmpz(padding)),
        "words": [
            {"runs": [[_LETTERS.index(letter), count] for letter, count in head], "tail": tail}
            for head, tail in zip(heads, tails, strict=True)
        ],
    }


def _of_short_words(
    relation: str, words: Sequence[Word], failing: Case | None, deadline: Deadline
) -> Body | None:
    """None if the format for words cannot hold them."""
    parts = [part for part in map(_head_and_tail, words) if part is not None]
    lengths = {sum(count for _, count in head) for head, _ in parts}
    paddings = {word.padding for word in words}
    if len(parts) < len(words) or len(lengths) > 1 or len(paddings) > 1:
        return None
    ring = common_ring(tail.ring for _, tail in parts)
    scalars = scalars_of(ring)
    is_known_ring = ring.is_commutative or isinstance(ring, QuaternionAlgebra)
    if not (is_known_ring and scalars.is_field) or writer_for(scalars).relations:
        return None
    writer = _EntryWriter(ring, relation, deadline)
    tails = [writer.entry(tail) for _, tail in parts]
    family = written_words([head for head, _ in parts], tails, words[0].padding)
    label = f"{len(words)} words in {', '.join(letter.name for letter in _LETTERS)}"
    return writer.body("words", label, family, failing)


def _of_items(
    relation: str, elements: Sequence[Word | Matrix], failing: Case | None, deadline: Deadline
) -> Body:
    items = gathered(elements, as_written=True)
    if isinstance(items, Words):
        body = _of_short_words(relation, items.elements, failing, deadline)
        if body is not None:
            return body
    return _of_matrices(relation, in_common_ring(items.written_out().elements), failing, deadline)


def of_family(family: Family, deadline: Deadline) -> Body:
    return _of_items(family.relation, family.elements, None, deadline)


def of_result(result: RelationResult, deadline: Deadline) -> Body:
    if not result.exact:
        raise UndecidedError(ROUNDED)
    body = _of_items(result.relation, result.items, result.failing, deadline)
    return body if result.code is None else body._replace(label=body.label + reading_of(result.code))

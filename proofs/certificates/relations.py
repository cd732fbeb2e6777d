"""Certificates about families of matrices or words."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.words import Word
from algebra.rings.base import common_ring
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.certificates.places import witnesses
from proofs.certificates.rings import Body, without_denominators, writer_for
from proofs.relations.results import RelationResult

ROUNDED = "the answer rests on rounded decimals; give exact entries, or take them as written."
AS_WRITTEN = ", with the decimals as written"
_LETTERS = (IDENTITY, Z, Y, X)
_SECONDS_FOR_DIVISION = 5


class _Entries:
    """Scalars, or the elements of one quaternion algebra."""

    def __init__(self, ring: Any, relation: str, deadline: Deadline) -> None:
        self.ring, self.embedded = ring, relation != Relation.ANTICOMMUTING
        self.writer = writer_for(ring if ring.is_commutative else ring.base, self.embedded)
        self.algebra: dict[str, Any] | None = None
        if not ring.is_commutative:
            self.algebra = {"a": self.writer.scalar(ring.a), "b": self.writer.scalar(ring.b), "places": None}
        if self.algebra and isinstance(field := self.writer.ring, NumberField):
            limit = Deadline(min(deadline.remaining, _SECONDS_FOR_DIVISION))
            with suppress(UndecidedError):
                ramified = ring.extended(field).ramified_places(limit.remaining)
                self.algebra["places"] = witnesses(dict.fromkeys(ramified, 2), self.writer, limit)[0] or None

    def __call__(self, value: Any) -> Any:
        return (
            list(map(self.writer.scalar, self.ring(value).coordinates))
            if self.algebra
            else self.writer.scalar(value)
        )

    def body(self, kind: str, label: str, relation: str, failing: Any, **claim: Any) -> Body:
        failing = failing if failing is None else [failing] if isinstance(failing, int) else list(failing)
        claim = {"relation": str(relation), "algebra": self.algebra, **claim, "failing": failing}
        return Body(kind, label, self.writer.presentation(self.embedded), claim)


def _of_matrices(relation: str, matrices: Sequence[Matrix], failing: Any, deadline: Deadline) -> Body:
    label, ring = f"{len(matrices)} matrices", matrices[0].ring
    if not (ring.is_commutative or isinstance(ring, QuaternionAlgebra)):
        matrices, label = (
            [ring.in_model(x, ring.regular_model) for x in matrices],
            f"{label} in the regular model of {ring}",
        )
    matrices, scaling = without_denominators(matrices, relation != Relation.ANTICOMMUTING)
    entry = _Entries(common_ring(x.ring for x in matrices), relation, deadline)
    return entry.body(
        "matrices",
        label + scaling,
        relation,
        failing,
        matrices=[[list(map(entry, row)) for row in x.rows] for x in matrices],
    )


def of_words(relation: str, words: Sequence[Word], failing: Any, deadline: Deadline) -> Body:
    """The words of the families: 2 x 2 letters, then perhaps one element of an algebra."""
    heads = [word.runs[: -1 if word.runs and word.runs[-1][0] not in _LETTERS else None] for word in words]
    tails = [
        word.scalar if head == word.runs else word.runs[-1][0].matrix[0, 0] * word.scalar
        for word, head in zip(words, heads, strict=True)
    ]
    ring = common_ring(tail.ring for tail in tails)
    shapes = {
        (word.padding, sum(count for _, count in head)) for word, head in zip(words, heads, strict=True)
    }
    if (
        len(shapes) > 1
        or not all(tails)
        or not getattr(ring, "centre", ring).is_field
        or writer_for(getattr(ring, "centre", ring)).relations
    ):
        return _of_matrices(relation, in_common_ring([word.element() for word in words]), failing, deadline)
    entry = _Entries(ring, relation, deadline)
    return entry.body(
        "words",
        f"{len(words)} words in {', '.join(letter.name for letter in _LETTERS)}",
        relation,
        failing,
        letters=[[list(map(str, row)) for row in letter.matrix.rows] for letter in _LETTERS],
        padding=str(fmpz(words[0].padding)),
        words=[
            {"runs": [[_LETTERS.index(letter), count] for letter, count in head], "tail": entry(tail)}
            for head, tail in zip(heads, tails, strict=True)
        ],
    )


def of_result(result: RelationResult, deadline: Deadline) -> Body:
    if not result.exact:
        raise UndecidedError(ROUNDED)
    write = of_words if isinstance(result.items[0], Word) else _of_matrices
    body = write(result.relation, result.items, result.failing, deadline)
    return body._replace(label=body.label + AS_WRITTEN) if result.may_be_rounded else body

"""One frame's stages in exact arithmetic, where the floats leave an entry in doubt."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from algebra.deadline import Deadline
from algebra.formats.arrays.stored import Numbers
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from proofs.decoding.arrays import Floats
from proofs.decoding.enclosures import Enclosure
from proofs.decoding.search.exact import ball_of, eliminated, exact_gram, exact_matrix, fraction_of


class ExactStages:
    """Use it at the precision that the balls should have."""

    def __init__(self, basis: Sequence[Matrix[Scalar]], channel: Numbers) -> None:
        exact_channel = exact_matrix(channel)
        self._images = [exact_channel @ matrix for matrix in basis]

    def channel(self) -> Enclosure:
        columns = [
            [ball_of(part) for x in image.transpose().entries() for part in (x.real, x.imag)]
            for image in self._images
        ]
        return Enclosure.of_balls(list(zip(*columns, strict=True)))

    def gram(self) -> Enclosure:
        return Enclosure.of_balls(
            [list(map(ball_of, row)) for row in exact_gram(self._images, len(self._images))]
        )

    def triangle(self, height: int) -> Enclosure:
        """After a zero pivot, R is unique only if the rest of it is zero. What is not unique is NaN."""
        count = len(self._images)
        rows = eliminated(exact_gram(self._images, count), Deadline(None))
        has_pivot = [bool(row[i]) for i, row in enumerate(rows)]
        unique_rows = count if has_pivot == sorted(has_pivot, reverse=True) else has_pivot.index(False)
        triangle = [[arb(0)] * count for _ in range(height)]
        for i, row in enumerate(rows[:height]):
            root = ball_of(row[i]).sqrt() if i < unique_rows else arb.nan()
            triangle[i][i:] = [root, *(root * ball_of(x) for x in row[i + 1 :])]
        return Enclosure.of_balls(triangle)

    def metric(self, received: Numbers, coordinates: Floats) -> Enclosure:
        error = exact_matrix(received)
        for image, coordinate in zip(self._images, coordinates.tolist(), strict=True):
            error = error - image * fraction_of(coordinate)
        return Enclosure.of_balls([[ball_of(exact_gram([error], 1)[0][0])]])

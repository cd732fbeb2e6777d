"""A codebook, and the exact metric of a choice from it in one frame."""

from collections.abc import Sequence

from flint import acb_mat, arb, ctx, fmpq

from .matrices import Matrix, Rows, balls, combination, equal, paired_entries, read_matrices, shape, times
from .reading import Data, require
from .rings import Ring, Scalar, settled_sign

# The real and imaginary parts of each entry.
Samples = Rows[tuple[fmpq, fmpq]]


class Codebook:
    """Each run of `width` basis matrices takes the coordinates of one of the points."""

    def __init__(self, ring: Ring, unit: Data, basis: Data, points: Data) -> None:
        self.ring = ring
        self.unit = ring.scalar(unit)
        self.basis = read_matrices(basis.items(1, 512), ring.scalar)
        require(not self.unit * self.unit + ring.one, "the imaginary unit has square -1")
        require(settled_sign(lambda: self.unit.ball().imag) > 0, "the imaginary unit is i")
        listed = points.items(2, 16_384)
        self.width = len(listed[0].items(1, 2))
        self.points = [list(map(ring.scalar, point.items(self.width))) for point in listed]
        require(all(x.is_real() for point in self.points for x in point), "the points have real coordinates")
        distinct = {tuple(tuple(x.terms()) for x in point) for point in self.points}
        require(len(distinct) == len(self.points), "the points are distinct")
        points.expect(len(self.basis) % self.width == 0, "their coordinates must fill the basis")
        self.symbols = len(self.basis) // self.width
        self._balls: dict[int, tuple[list[acb_mat], Rows[arb]]] = {}

    def read_choice(self, data: Data) -> list[int]:
        return data.indices(len(self.points), self.symbols)

    def codeword(self, choice: Sequence[int]) -> Matrix:
        return combination([x for k in choice for x in self.points[k]], self.basis)

    def same_codeword(self, first: Sequence[int], second: Sequence[int]) -> bool:
        return all(equal(x, y) for x, y in paired_entries(self.codeword(first), self.codeword(second)))

    def balls(self) -> tuple[list[acb_mat], Rows[arb]]:
        """The basis and the points, at the present precision."""
        if ctx.prec not in self._balls:
            basis = list(map(balls, self.basis))
            points = [[x.ball().real for x in point] for point in self.points]
            self._balls[ctx.prec] = basis, points
        return self._balls[ctx.prec]


def _read_sample(data: Data) -> tuple[fmpq, fmpq]:
    real, imaginary = data.items(2)
    return real.rational(), imaginary.rational()


class Frame:
    def __init__(self, book: Codebook, channel: Data, received: Data) -> None:
        self.book = book
        (self.h,) = read_matrices([channel], _read_sample, most_rows=4096)
        (self.y,) = read_matrices([received], _read_sample, most_rows=4096)
        antennas, slots = shape(book.basis[0])
        receivers = len(self.y)
        fits = shape(self.h) == (receivers, antennas) and shape(self.y) == (receivers, slots)
        channel.expect(fits, "the shapes of H and Y do not fit the code")

    def _exact(self, samples: Samples) -> Matrix:
        constant = self.book.ring.constant
        return [[constant(re) + self.book.unit * constant(im) for re, im in row] for row in samples]

    def metric(self, choice: Sequence[int]) -> Scalar:
        signal = times(self._exact(self.h), self.book.codeword(choice))
        errors = [p - q for p, q in paired_entries(self._exact(self.y), signal)]
        return sum((x * x.star() for x in errors), self.book.ring.zero)

    def precision(self) -> int:
        """Enough for the smallest entry to show beside the largest. Too little would only slow the search."""
        parts = [part for row in self.h + self.y for sample in row for part in sample]
        sizes = [x.p.bit_length() - x.q.bit_length() for x in parts if x]
        spread = max(sizes, default=0) - min(sizes, default=0)
        bits = 256 + 8 * len(self.book.basis) + 2 * spread
        return 1 << bits.bit_length()

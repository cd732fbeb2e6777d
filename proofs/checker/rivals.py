"""The search, in ball arithmetic, for the choices that may be as good as a decision."""

from collections.abc import Iterator, Sequence
from itertools import chain

from flint import acb, acb_mat, arb, arb_mat

from .clock import check_time
from .codebooks import Frame, Samples
from .matrices import Rows

MOST_STEPS = 2_000_000
_STEPS_PER_COMPARISON = 200


def _balls(samples: Samples) -> acb_mat:
    return acb_mat([[acb(*sample) for sample in row] for row in samples])


def _real_vector(matrix: acb_mat) -> list[arb]:
    check_time()
    return [part for z in matrix.entries() for part in (z.real, z.imag)]


def _eliminate(rows: Rows[arb], shift: arb) -> None:
    """Turn [G | b] into the triangle of [G + shift | b]: pivots, and monic rows to the right of them."""
    for i, row in enumerate(rows):
        row[i] += shift
        monic = [x / row[i] for x in row]
        for m in range(i + 1, len(rows)):
            check_time()
            rows[m][m:] = [x - row[m] * z for x, z in zip(rows[m][m:], monic[m:], strict=True)]
        row[i + 1 :] = monic[i + 1 :]


class RivalSearch:
    """A cost is the metric plus a constant, as a sum of terms that are never negative.

    G is the Gram matrix of the channel's images of the basis. A shift makes it definite, and each point's
    `slack` takes the shift out again.
    """

    def __init__(self, frame: Frame) -> None:
        basis, self.points = frame.book.balls()
        self.width = frame.book.width
        self.complete = False

        h = _balls(frame.h)
        images = chain((h * matrix for matrix in basis), [_balls(frame.y)])
        columns = arb_mat(list(map(_real_vector, images)))
        self.rows: Rows[arb] = (columns * columns.transpose()).tolist()[:-1]
        sizes = [row[i] for i, row in enumerate(self.rows)]
        self.erased = [
            all(size.is_zero() for size in sizes[start : start + self.width])
            for start in range(0, len(sizes), self.width)
        ]

        largest = max(size.upper() for size in sizes)
        is_underdetermined = columns.ncols() < len(self.rows)
        shrink = 64 if is_underdetermined else 2**24
        shift = arb(1) if largest.is_zero() else largest / shrink
        _eliminate(self.rows, shift)
        top = max((x * x).upper() for point in self.points for x in point)
        self.slack = [shift * sum(top - x * x for x in point) for point in self.points]

    def _costs(self, tail: list[int], options: Sequence[int]) -> Iterator[arb]:
        """What each option costs for the symbol before those that `tail` fixes."""
        rows, points = self.rows, self.points
        fixed = [x for k in tail for x in points[k]]
        end = len(rows) - len(fixed)
        levels = range(end - self.width, end)
        centres = [
            rows[i][-1] - sum(r * x for r, x in zip(rows[i][end:-1], fixed, strict=True)) for i in levels
        ]
        for option in options:
            check_time()
            cost = self.slack[option]
            for k, i in enumerate(levels):
                error = centres[k] - points[option][k]
                if i + 1 < end:
                    error = error - rows[i][i + 1] * points[option][1]
                cost = cost + rows[i][i] * error * error
            yield cost

    def rivals(self, decision: list[int]) -> Iterator[list[int]]:
        """Every other choice whose metric may be as small, if `complete` is true afterwards.

        A branch is dropped only when its ball lies wholly above the decision's. Of a symbol that the channel
        erases, one change is enough.
        """
        radius = sum(next(self._costs(decision[k + 1 :], [point])) for k, point in enumerate(decision))
        for k, point in enumerate(decision):
            if self.erased[k]:
                another = 1 if point == 0 else 0
                yield [*decision[:k], another, *decision[k + 1 :]]
        pending: list[tuple[list[int], arb]] = [([], arb(0))]
        steps = 0
        while pending and steps < MOST_STEPS:
            check_time()
            tail, partial = pending.pop()
            if len(tail) == len(decision):
                steps += _STEPS_PER_COMPARISON
                if tail != decision:
                    yield tail
                continue
            symbol = len(decision) - len(tail) - 1
            options = [decision[symbol]] if self.erased[symbol] else range(len(self.points))
            steps += len(options)
            for option, cost in zip(options, self._costs(tail, options), strict=True):
                total = partial + cost
                # For balls that overlap, neither > nor <= holds.
                if not total > radius:
                    pending.append(([option, *tail], total))
        self.complete = not pending

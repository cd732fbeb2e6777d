"""A frame's metric as a sum of squares of integers, with a bound on the rounding from ball arithmetic."""

from collections.abc import Sequence
from itertools import chain
from math import isqrt
from typing import NamedTuple

from flint import acb, acb_mat, arb, arb_mat, ctx

from .clock import check_time
from .codebooks import Frame, Samples
from .matrices import Rows
from .reading import require


def _balls(samples: Samples) -> acb_mat:
    return acb_mat([[acb(*sample) for sample in row] for row in samples])


def _real_vector(matrix: acb_mat) -> list[arb]:
    check_time()
    return [part for z in matrix.entries() for part in (z.real, z.imag)]


def _factor(gram: Rows[arb], width: int) -> tuple[list[int], Rows[arb]]:
    """The symbols with the weakest first, and a row of [R | z] for each of their coordinates.

    The columns keep their places. Any order is sound, and this one keeps the search short.
    """
    waiting = list(range(len(gram) // width))
    order, factor = [], []
    while waiting:
        symbol = min(waiting, key=lambda k: gram[k * width][k * width].mid())
        waiting.remove(symbol)
        order.append(symbol)
        for i in range(symbol * width, (symbol + 1) * width):
            root = gram[i][i].sqrt()
            row = [x / root for x in gram[i]]
            factor.append(row)
            later = chain(
                range(i + 1, (symbol + 1) * width), (k * width + c for k in waiting for c in range(width))
            )
            for m in later:
                check_time()
                gram[m] = [x - row[m] * z for x, z in zip(gram[m], row, strict=True)]
    return order, factor


class Option(NamedTuple):
    """A point for one symbol, with what it takes from its own one or two rows and from those before."""

    point: int
    last: int
    before_last: int
    slack: int
    column: list[int]


class Sphere:
    """The cost of a choice is |z - Rs|^2 + shift (top - |s|^2), which is its metric plus a constant.

    R'R is the Gram matrix of the channel's images of the basis, plus the shift. The cost is the squared
    length of a vector. Here that vector is scaled and rounded to integers, which moves it by at most `doubt`.
    `noise` is a guess at N0, and changes only the time that a search takes.
    """

    def __init__(self, frame: Frame, noise: arb) -> None:
        basis, points = frame.book.balls()
        self.width = width = frame.book.width

        h = _balls(frame.h)
        images = chain((h * matrix for matrix in basis), [_balls(frame.y)])
        columns = arb_mat(list(map(_real_vector, images)))
        gram: Rows[arb] = (columns * columns.transpose()).tolist()[:-1]
        sizes = [row[i] for i, row in enumerate(gram)]
        self.erased = [
            all(size.is_zero() for size in sizes[start : start + width])
            for start in range(0, len(sizes), width)
        ]

        largest = max(size.upper() for size in sizes)
        energies = [sum((x * x for x in point), arb(0)) for point in points]
        top = max(energy.upper() for energy in energies)
        is_underdetermined = columns.ncols() < len(gram)
        least_shift = largest / (64 if is_underdetermined else 2**24)
        for_noise = min((noise * width / (4 * top)).mid(), largest)
        shift = arb(1) if largest.is_zero() else max(least_shift.mid(), for_noise)
        for i, row in enumerate(gram):
            row[i] += shift
        self.order, factor = _factor(gram, width)

        self._scale = (arb(2) ** (ctx.prec // 4) / ((largest + shift) * top).sqrt()).mid()
        self._worst_rounding = 0
        self.targets = [self._rounded(row[-1]) for row in factor]
        slacks = [
            self._rounded((shift * (top - energy)).nonnegative_part().sqrt()) ** 2 for energy in energies
        ]
        self.options = [
            self._options(factor[: (place + 1) * width], symbol, points, slacks)
            for place, symbol in enumerate(self.order)
        ]
        # Each entry of the vector sums a rounded number for z and for each symbol.
        self.doubt = 2 * len(gram) * (len(self.order) + 1) * self._worst_rounding

    def _rounded(self, value: arb) -> int:
        scaled = value * self._scale
        require(scaled.is_finite(), "the frame's Gram matrix can be factored in ball arithmetic")
        nearby = _ceiling(scaled.mid())
        self._worst_rounding = max(self._worst_rounding, _ceiling(abs(scaled - nearby)))
        return nearby

    def _options(
        self, rows: Rows[arb], symbol: int, points: Rows[arb], slacks: Sequence[int]
    ) -> list[Option]:
        first = symbol * self.width
        options = []
        for index, point in enumerate(points):
            check_time()
            taken = [sum((r * x for r, x in zip(row[first:], point, strict=False)), arb(0)) for row in rows]
            column = list(map(self._rounded, taken))
            last = column.pop()
            before_last = column.pop() if self.width == 2 else 0
            options.append(Option(index, last, before_last, slacks[index], column))
        return options

    def radius(self, cost: int, margin: arb) -> int:
        """The most that a choice can cost if its metric is within `margin` of one with this cost."""
        return (isqrt(cost + _ceiling(margin * self._scale**2)) + 1 + 2 * self.doubt) ** 2


def _ceiling(ball: arb) -> int:
    mantissa, exponent = map(int, ball.upper().man_exp())
    return mantissa << exponent if exponent >= 0 else -(-mantissa >> -exponent)

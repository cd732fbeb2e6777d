"""For one frame, a rounding that is fine enough to prove its verdict, and what checking it will cost Lean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from flint import fmpq

from algebra.deadline import check_time
from algebra.expressions.limits import LEAN_FRAME_BITS, LEAN_FRAME_STEPS
from algebra.formats.arrays.stored import Numbers
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.reading.evaluation import exact_number
from algebra.rings.scalars import Scalar
from proofs.decoding.arrays import Digits
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.exact import fraction_of
from proofs.decoding.totals.certification import KeptFrame
from proofs.decoding.verdicts import Verdict
from proofs.lean.frames.balls import Polynomial
from proofs.lean.frames.brackets import Brackets
from proofs.lean.frames.codebooks import CodebookText
from proofs.lean.frames.spheres import Choice, Rounded

_FIRST_BITS = 48
# With these, a coefficient's ball is at most an eighth of a unit wide on each side.
_SPARE_BITS = 3


@dataclass(frozen=True)
class Witness:
    """`bits` is the precision that the roots need. `steps` estimates Lean's work."""

    frame: KeptFrame
    decision: Choice
    rival: Choice
    rounded: Rounded
    bits: int
    steps: int


def slot_channels(frame: KeptFrame, antennas: int) -> list[Numbers]:
    """One for each slot, or one for all."""
    return list(np.hsplit(frame.channel, frame.channel.shape[1] // antennas))


class Witnesses:
    def __init__(self, text: CodebookText) -> None:
        book = text.book
        self._book = Codebook(book.code, book.constellation, book.scale, book.gain) if book.per_slot else book
        self._roots = text.roots
        self._formula_size = text.formula.size
        self._places = {digits: place for place, digits in enumerate(book.alphabet.digits_of_place)}
        self._points = [tuple(map(self._roots.field.lift, point)) for point in book.constellation.coordinates]
        self._point_polynomials = [tuple(map(self._roots.polynomial, point)) for point in self._points]
        self._basis = [[list(map(self._parts, row)) for row in matrix.rows] for matrix in self._book.basis]
        parts = (x for matrix in self._basis for row in matrix for entry in row for x in entry)
        self._terms = sum(len(self._roots.polynomial(x)) for x in parts)
        self.brackets = cache(partial(Brackets, self._roots))

    def _parts(self, entry: Scalar) -> tuple[AlgebraicNumber, AlgebraicNumber]:
        check_time()
        number = exact_number(entry)
        return self._roots.field.lift(number.real), self._roots.field.lift(number.imag)

    def _choice(self, digits: Digits) -> Choice:
        points = digits.reshape(-1, self._book.alphabet.width).tolist()
        return tuple(self._places[tuple(point)] for point in points)

    def _residual(
        self, received: complex, gains: Sequence[complex], slot: int
    ) -> list[list[AlgebraicNumber]]:
        """The real and the imaginary part of one entry of Y - H X."""
        check_time()
        field = self._roots.field
        reals, imaginaries = ([field.rational(fraction_of(x))] for x in (received.real, received.imag))
        exact_gains = [(fraction_of(gain.real), fraction_of(gain.imag)) for gain in gains]
        for matrix in self._basis:
            terms = [(a, b, *row[slot]) for (a, b), row in zip(exact_gains, matrix, strict=True)]
            # A real point's imaginary part plays no role.
            unused = [field.zero] * (2 - self._book.alphabet.width)
            reals += [sum((y * b - x * a for a, b, x, y in terms), field.zero), *unused]
            imaginaries += [-sum((y * a + x * b for a, b, x, y in terms), field.zero), *unused]
        return [reals, imaginaries]

    def _residuals(self, frame: KeptFrame) -> list[list[AlgebraicNumber]]:
        """In the order of `residuals` in the fixed text."""
        code = self._book.code
        channels = [channel.astype(complex).tolist() for channel in slot_channels(frame, code.antennas)]
        received = frame.received.astype(complex).tolist()
        rows = []
        for antenna in reversed(range(len(received))):
            for slot in reversed(range(code.slots)):
                rows += self._residual(received[antenna][slot], channels[slot % len(channels)][antenna], slot)
        return rows

    def _metric(self, rows: Sequence[Sequence[AlgebraicNumber]], choice: Choice) -> AlgebraicNumber:
        field = self._roots.field
        coordinates = [field.one, *(x for index in choice for x in self._points[index])]
        residuals = (sum((a * x for a, x in zip(row, coordinates, strict=True)), field.zero) for row in rows)
        return sum((residual * residual for residual in residuals), field.zero)

    def _rounded(self, rows: Sequence[Sequence[Polynomial]], bits: int) -> tuple[Rounded, int]:
        """With the precision that it asks of the roots."""
        polynomials = (x for lines in (rows, self._point_polynomials) for line in lines for x in line)
        weight = max(sum(map(abs, polynomial.values()), fmpq(1)) for polynomial in polynomials)
        needed = bits + weight.ceil().bit_length() + _SPARE_BITS
        # Frames then share their brackets.
        needed += -needed % 32
        nearest = partial(self.brackets(needed).rounded, unit=2**bits)
        points = [(nearest(x), nearest(y)) for x, y in self._point_polynomials]
        return Rounded(2**bits, points, [list(map(nearest, row)) for row in rows]), needed

    def _steps(self, frame: KeptFrame) -> tuple[int, int]:
        """Those before the search, and those of one exact metric. Trying a point in the search is one."""
        code = self._book.code
        rows, columns = 2 * len(frame.received) * code.slots, 2 * self._book.symbols + 1
        degree = len(self._roots.monomials)
        metric = (self._formula_size * 4 + rows * (4 * code.antennas + degree)) * (degree + 2)
        rounding = metric + rows * columns * (8 + 2 * degree) + 4 * len(frame.received) * self._terms
        rounding += 20 * len(self._points) * degree
        gram = 0 if frame.verdict is Verdict.NOT_ML else (rows + columns // 3) * columns**2 // 3
        return rounding + gram, metric

    def of(self, frame: KeptFrame) -> Witness:
        """Raises LimitError if Lean would need too many steps or digits."""
        first_steps, metric_steps = self._steps(frame)
        LEAN_FRAME_STEPS.enforce(first_steps, "the proof")
        decision = self._choice(frame.given)
        rival = decision if frame.verdict is Verdict.ML else self._choice(frame.rival)
        rows = self._residuals(frame)
        polynomials = [list(map(self._roots.polynomial, row)) for row in rows]
        metric = cache(partial(self._metric, rows))

        def search_steps(rounded: Rounded) -> int | None:
            """None if the rounding is too coarse. It stops counting at the limit."""
            if frame.verdict is Verdict.NOT_ML:
                return first_steps if rounded.shows_better(rival, decision) else None
            is_tie = frame.verdict is Verdict.TIE
            if is_tie and not rounded.tells_apart(rival, decision):
                return None
            steps = first_steps
            for start in rounded.visited(decision):
                if len(start) < len(decision):
                    steps += len(self._points) + 2 * (len(decision) - len(start))
                elif is_tie and metric(start) == metric(decision):
                    steps += metric_steps
                elif start != decision:
                    return None
                if steps > LEAN_FRAME_STEPS.most:
                    break
            return steps

        bits, was_too_long = _FIRST_BITS, False
        while bits <= LEAN_FRAME_BITS.most:
            rounded, needed = self._rounded(polynomials, bits)
            steps = search_steps(rounded)
            if steps is not None:
                if steps <= LEAN_FRAME_STEPS.most:
                    return Witness(frame, decision, rival, rounded, needed, steps)
                # A coarse rounding prunes less, so a search that is too long gets one more try.
                if was_too_long:
                    raise LEAN_FRAME_STEPS.exceeded("the proof")
                was_too_long = True
            bits *= 2
        raise LEAN_FRAME_BITS.exceeded("the proof")

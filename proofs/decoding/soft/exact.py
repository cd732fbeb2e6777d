"""One bit's LLR in exact arithmetic, where the floats leave it in doubt."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

from flint import arb, fmpq

from algebra.deadline import Deadline
from proofs.decoding.search.exact import Branching, ExactFrame, Real, ball_of, fraction_of, sign_of
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.verdicts import SoftKind

# A sum leaves out at most exp(-_DEPTH) of itself.
_DEPTH = 60


class ExactLlrs:
    """The LLRs of one frame. Use it at the precision that the balls should have."""

    def __init__(self, frame: ExactFrame, rule: SoftRule, noise: float, deadline: Deadline) -> None:
        self._frame = frame
        self._rule = rule
        self._noise = fraction_of(noise)
        self._deadline = deadline
        self._labels = {digits: label for label, digits in enumerate(rule.points)}
        # More than the logarithm of the number of codewords, if sums are wanted.
        self._log_count = len(rule.columns) if rule.kind is SoftKind.LOG_MAP else 0

    @cached_property
    def _ceiling(self) -> Real | None:
        """A bit is clipped if no codeword with one of its values costs less than this."""
        if self._rule.clip == math.inf:
            return None
        best = self._least(None, None)
        assert best is not None
        return best + (fraction_of(self._rule.clip) + self._log_count) * self._noise

    def _is_erased(self, bit: int) -> bool:
        """Whether its symbol has no effect on the metric, so that a search would meet only ties."""
        width = self._frame.alphabet.width
        first = bit // self._rule.bits_per_point * width
        return not any(self._frame.gram[level][level] for level in range(first, first + width))

    def _has(self, value: tuple[int, int] | None, level: int, digits: Sequence[int]) -> bool:
        """Whether a bit can still have its value, once the digits from this level up are fixed."""
        if value is None:
            return True
        bit, wanted = value
        symbol, place = divmod(bit, self._rule.bits_per_point)
        width = self._frame.alphabet.width
        if level != symbol * width:
            return True
        label = self._labels[tuple(digits[level : level + width])]
        return bool(self._rule.label_bits[label, place] == wanted)

    def _admits(
        self,
        value: tuple[int, int] | None,
        radius: Real | None,
        cost: Real,
        level: int,
        digits: Sequence[int],
    ) -> Branching:
        if radius is not None and sign_of(cost - radius) >= 0:
            return Branching.TOO_COSTLY
        return Branching.TAKEN if self._has(value, level, digits) else Branching.SKIPPED

    def _least(self, value: tuple[int, int] | None, ceiling: Real | None) -> Real | None:
        """The least cost of a codeword whose bit has this value, if that is below the ceiling."""
        least: Real | None = None

        def admits(cost: Real, level: int, digits: Sequence[int]) -> Branching:
            return self._admits(value, ceiling if least is None else least, cost, level, digits)

        for cost, _ in self._frame.sphere(self._deadline, admits):
            least = cost
        return least

    def _log_sum(self, value: tuple[int, int], least: Real) -> arb:
        """The logarithm of the sum of exp((least - cost)/N0) over the codewords whose bit has this value."""
        radius = least + self._noise * (self._log_count + _DEPTH)
        inside = self._frame.sphere(self._deadline, lambda *branch: self._admits(value, radius, *branch))
        total = sum((ball_of((least - cost) / self._noise).exp() for cost, _ in inside), arb(0))
        return (total + arb(0, arb(-_DEPTH).exp().upper())).log()

    def of_column(self, column: int) -> arb:
        """As the user writes it, clipped."""
        rule = self._rule
        bit = rule.columns[column]
        if self._is_erased(bit):
            return arb(0)
        of_zero, of_one = (self._least((bit, value), self._ceiling) for value in (0, 1))
        if of_zero is None or of_one is None:
            return arb(rule.clip) * (rule.sign if of_zero is None else -rule.sign)
        llr = ball_of((of_zero - of_one) * (fmpq(1) / self._noise))
        if rule.kind is SoftKind.LOG_MAP:
            llr += self._log_sum((bit, 1), of_one) - self._log_sum((bit, 0), of_zero)
        if rule.clip < math.inf:
            llr = llr.min(arb(rule.clip)).max(arb(-rule.clip))
        return llr * rule.sign

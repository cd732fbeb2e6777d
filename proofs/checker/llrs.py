"""Max-log LLRs that are within a tolerance of the right ones, or are not."""

from collections import Counter
from dataclasses import dataclass

from flint import arb, ctx, fmpq

from .clock import count_frames
from .codebooks import Codebook, Frame
from .facts import Llr, Llrs
from .findings import Findings, Source
from .frames import check_decisions, read_codebook, read_number
from .reading import Data, require
from .rings import Ring, Scalar
from .rivals import RivalSearch


@dataclass(frozen=True)
class _Rule:
    """A point's place in the list is its label, which has `bits` bits with the most significant first."""

    bits: int
    positive_bit: int
    clip: fmpq | None
    tolerance: fmpq


def _positive(data: Data) -> fmpq:
    value = data.rational()
    data.expect(value > 0, "a positive number is expected")
    return value


def _size(x: Scalar) -> Scalar:
    return x * x.ring.constant(x.sign())


class _RightLlrs:
    """Those of one frame. They count only while the search is complete."""

    def __init__(self, frame: Frame, rule: _Rule, noise: fmpq) -> None:
        self.search = RivalSearch(frame, arb(noise))
        self._book = frame.book
        self._rule = rule
        self._noise = noise
        self._best = self.search.least({})

    def of_bit(self, number: int) -> Scalar:
        rule, constant = self._rule, self._book.ring.constant
        if self._best is None:
            return constant(0)
        least, choice = self._best
        symbol, place = divmod(number, rule.bits)
        shift = rule.bits - 1 - place
        value = choice[symbol] >> shift & 1
        others = {label for label in range(len(self._book.points)) if label >> shift & 1 != value}
        bound = None if rule.clip is None else (choice, arb(rule.clip * self._noise))
        rival = self.search.least({symbol: others}, bound)
        size = constant(rule.clip or 0)
        if rival is not None:
            unclipped = (rival[0] - least) * constant(1 / self._noise)
            if rule.clip is None or (unclipped - size).sign() < 0:
                size = unclipped
        return size * constant(1 if value == rule.positive_bit else -1)


def _is_near(given: fmpq, right: Scalar, tolerance: fmpq) -> bool:
    ring = right.ring
    size = _size(right) if (_size(right) - ring.one).sign() > 0 else ring.one
    return (_size(right - ring.constant(given)) - size * ring.constant(tolerance)).sign() <= 0


def _check_frame(book: Codebook, rule: _Rule, data: Data, numbers: set[int], findings: Findings) -> list[Llr]:
    """The claims that are established."""
    numbered, channel, received, noise, listed = data.fields("frame", "H", "Y", "noise", "llrs")
    frame = Frame(book, channel, received)
    number = read_number(numbered, numbers)
    count = book.symbols * rule.bits
    bits: set[int] = set()
    established = []
    with ctx.workprec(frame.precision()):
        right = _RightLlrs(frame, rule, _positive(noise))
        for item in listed.items(1, count):
            bit, given, verdict = item.fields("bit", "given", "verdict")
            claim = Llr(number, bit.integer(0, count - 1), verdict.choice("right", "wrong") == "right")
            bit.expect(claim.bit not in bits, "this bit appears twice")
            bits.add(claim.bit)
            is_near = _is_near(given.rational(), right.of_bit(claim.bit), rule.tolerance)
            if right.search.complete:
                require(is_near == claim.is_right, f"in frame {number} {claim.clause}")
                established.append(claim)
            else:
                findings.trust(claim, Source.SEARCH)
    return established


def check_llrs(claim: Data, ring: Ring, findings: Findings) -> None:
    unit, basis, points, positive_bit, clip, tolerance, listed, decisions = claim.fields(
        "imaginary_unit", "basis", "points", "positive_bit", "clip", "tolerance", "frames", "decisions"
    )
    book = read_codebook(claim, ring, unit, basis, points)
    points.expect(len(book.points).bit_count() == 1, "their number must be a power of two")
    tolerance.expect(tolerance.rational() >= 0, "it must not be negative")
    bits = len(book.points).bit_length() - 1
    rule = _Rule(bits, positive_bit.integer(0, 1), _positive(clip) if clip else None, tolerance.rational())
    numbers: set[int] = set()
    established: list[Llr] = []
    for data in count_frames(listed.items(1, 100_000)):
        established += _check_frame(book, rule, data, numbers, findings)
    counts = Counter(llr.is_right for llr in established)
    first_wrong = next((llr for llr in established if not llr.is_right), None)
    findings.establish(
        Llrs(
            len(book.points), book.symbols, len(numbers), rule.positive_bit, rule.clip, rule.tolerance, counts
        )
    )
    if first_wrong:
        findings.establish(first_wrong)
    if decisions:
        check_decisions(book, decisions, findings)

"""Whether wrong LLRs are the right ones under another convention."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from algebra.codes.symbol_lists import order_of_wholes
from proofs.decoding.arrays import Flags, Floats
from proofs.decoding.hints.matching import best_match, bit_order_option, order_option, other_labellings
from proofs.decoding.input.frames import Chunk
from proofs.decoding.input.numbers import Noise
from proofs.decoding.judge import Judge
from proofs.decoding.soft.rule import SoftRule, digits_in_order
from proofs.decoding.soft.search import SoftSearch
from proofs.decoding.totals.certification import Hint, HintSubject
from proofs.decoding.totals.llr_tally import relative_errors
from proofs.decoding.verdicts import SoftKind

# For each search of the sample. A frame that it does not reach is left out.
_CALLS = 4
_FITTING_ROUNDS = 5
_FACTOR_OF_TWO = "N0 is the variance of a complex entry, which is twice that of its real part"
_TWO_CONVENTIONS = "the decisions do not follow this convention, so check them in a run of their own"


class _Guess(NamedTuple):
    """The user's LLRs times `llr_factor` may be those of this rule, for N0 times `noise_factor`."""

    rule: SoftRule
    labels_option: str = ""
    noise_factor: float = 1.0
    llr_factor: float = 1.0


def _tidied(factor: float) -> float:
    """A fitted factor as the power of two that it nearly is, or else with five digits."""
    power = 2.0 ** round(math.log2(factor))
    return power if abs(factor / power - 1) < 2e-3 else float(f"{factor:.5g}")


class _Sample:
    def __init__(self, judge: Judge, rule: SoftRule, chunk: Chunk) -> None:
        assert chunk.llr is not None and chunk.noise is not None
        self.judge = judge
        self.rule = rule
        self.chunk = chunk
        self.given = chunk.llr
        self.noise = chunk.noise
        self.plan = judge.engine.suited_to(chunk.H).plan(chunk.Y.shape[1])
        sizes = abs(self.given[np.isfinite(self.given)])
        self.top = float(sizes.max(initial=0.0))
        # Only a clip makes many LLRs equal the largest, as a list detector's default value does.
        is_clipped = np.count_nonzero(sizes == self.top) > max(3, len(rule.columns) // 2) and self.top > 0
        self.saturation = self.top if is_clipped else math.inf
        self._searched: dict[tuple[SoftRule, float], Floats] = {}

    def right(self, guess: _Guess) -> Floats:
        """NaN for the frames that take long. Signs, orders and, for max-log, N0 need no new search."""
        rule = guess.rule
        searched_factor = guess.noise_factor if rule.kind is SoftKind.LOG_MAP else 1.0
        plain = replace(rule, columns=tuple(sorted(rule.columns)), positive_bit=1, clip=math.inf)
        if (plain, searched_factor) not in self._searched:
            search = SoftSearch(self.plan, plain, self.chunk.H, self.chunk.Y, self.noise * searched_factor)
            search.first_pass(_CALLS)
            self._searched[plain, searched_factor] = search.enclosure().middle
        llrs = self._searched[plain, searched_factor] * (rule.sign * searched_factor / guess.noise_factor)
        return np.clip(llrs[:, list(rule.columns)], -rule.clip, rule.clip)

    def wrong(self, guess: _Guess) -> Flags:
        """A bit whose right value is unknown counts as wrong."""
        errors = relative_errors(self.given * guess.llr_factor, self.right(guess))
        return (errors > max(guess.rule.tolerance, 1e-9)) | (errors < 0)

    def _unclipped(self, guess: _Guess) -> Floats:
        return self.right(guess._replace(rule=replace(guess.rule, clip=math.inf)))

    def with_sign(self, guess: _Guess) -> _Guess:
        if np.nansum(np.sign(self.given) * np.sign(self._unclipped(guess))) >= 0:
            return guess
        return guess._replace(rule=replace(guess.rule, positive_bit=1 - guess.rule.positive_bit))

    def with_order(self, guess: _Guess) -> _Guess | None:
        """By the columns whose signs agree, or disagree, most."""
        signs = (np.nan_to_num(np.sign(x)) for x in (self.given, self._unclipped(guess)))
        match = best_match(abs(next(signs).T @ next(signs)))
        if match is None or match == sorted(match):
            return None
        return guess._replace(rule=replace(guess.rule, columns=tuple(guess.rule.columns[k] for k in match)))

    def _ratio(self, guess: _Guess) -> float:
        """Of the right LLRs to the given ones, where neither is small or clipped."""
        right = self._unclipped(guess)
        usable = (abs(self.given) < self.saturation) & (self.given * right > 0)
        if not usable.any():
            return 1.0
        usable &= abs(right) >= np.quantile(abs(right[usable]), 0.25)
        ratio = float(np.median(right[usable] / self.given[usable]))
        return ratio if 1e-100 < ratio < 1e100 else 1.0

    def with_factors(self, guess: _Guess) -> Iterator[_Guess]:
        yield guess
        ratio = _tidied(self._ratio(guess))
        if ratio == 1.0:
            return
        fitted = guess._replace(noise_factor=ratio)
        if guess.rule.kind is SoftKind.LOG_MAP:
            # These are not proportional to 1/N0, so another N0 and a factor are two different mistakes.
            yield guess._replace(llr_factor=ratio)
            yield guess._replace(noise_factor=2.0 ** round(math.log2(ratio)))
            for _ in range(_FITTING_ROUNDS):
                fitted = fitted._replace(noise_factor=_tidied(fitted.noise_factor * self._ratio(fitted)))
        yield fitted

    def with_clips(self, guess: _Guess) -> Iterator[_Guess]:
        for clip in dict.fromkeys((guess.rule.clip, self.saturation * guess.llr_factor, math.inf)):
            yield guess._replace(rule=replace(guess.rule, clip=clip))

    def _starts(self) -> Iterator[_Guess]:
        """The likelier mistakes come first."""
        judge = self.judge
        assert judge.labelling is not None
        tables = [("", self.rule.points)]
        tables += [
            (text, digits_in_order(judge.codebook, x.order)) for text, x in other_labellings(judge.labelling)
        ]
        kinds = sorted(SoftKind, key=lambda kind: kind is not self.rule.kind)
        plain = [
            _Guess(replace(self.rule, kind=kind, points=points), text)
            for kind in kinds
            for text, points in tables
        ]
        yield from plain
        yield from filter(None, map(self.with_order, plain))

    def guesses(self) -> Iterator[_Guess]:
        for start in self._starts():
            signed = self.with_sign(start)
            right = self._unclipped(signed)
            # No factor or clip mends the signs.
            if np.mean(self.given * right < 0) < 0.1:
                for scaled in self.with_factors(signed):
                    yield from self.with_clips(scaled)

    def _order_options(self, columns: tuple[int, ...], spare_decisions: bool) -> list[str]:
        """--order for whole symbols, and otherwise --bit-order on top of the order that was given."""
        bits = self.rule.bits_per_point
        layout = self.judge.reader.layout
        given_order = layout.order_of_points
        assert given_order is not None
        places = [
            [given_order.index(k // bits) * bits + k % bits for k in each]
            for each in (columns, self.rule.columns)
        ]
        symbols = order_of_wholes(columns, bits)
        if symbols is None or spare_decisions or places[1] != sorted(places[1]):
            return [bit_order_option(places[0], bits)]
        order = [symbol * layout.width + part for symbol in symbols for part in range(layout.width)]
        return [order_option(order, self.judge.codebook.code)]

    def options(self, guess: _Guess, noise: Noise, spare_decisions: bool) -> list[str]:
        rule, given = guess.rule, self.rule
        reader = self.judge.reader
        assert reader.soft is not None
        options = [guess.labels_option] if guess.labels_option else []
        if rule.kind is not given.kind:
            options.append(f"--soft {rule.kind}")
        if rule.positive_bit != given.positive_bit:
            options.append(f"--positive-bit {rule.positive_bit}")
        if rule.columns != given.columns:
            options += self._order_options(rule.columns, spare_decisions)
        if guess.noise_factor != 1.0:
            options.append(f"--noise {noise.times(guess.noise_factor)}")
        if guess.llr_factor != 1.0:
            options.append(f"--llr-scale {reader.soft.scale * guess.llr_factor:.6g}")
        if rule.clip != given.clip:
            options.append("(without --clip)" if rule.clip == math.inf else f"--clip {rule.clip:.6g}")
        return options


def _changes_decisions(judge: Judge, rule: SoftRule, guess: _Guess) -> bool:
    """Decisions as indices share their labels with the LLRs, and those as bits their order too."""
    labels = judge.reader.labels
    if labels is None:
        return False
    return bool(guess.labels_option) or (labels.bits > 0 and guess.rule.columns != rule.columns)


def explain_llrs(
    judge: Judge, rule: SoftRule, chunk: Chunk, noise: Noise, spare_decisions: bool
) -> list[Hint]:
    """The options under which clearly fewer of these LLRs are wrong, if there are any.

    With `spare_decisions`, there are decisions too, and no hint suggests reading them in another way.
    """
    with np.errstate(all="ignore"):
        sample = _Sample(judge, rule, chunk)
        best = _Guess(rule)
        is_known = np.isfinite(sample.right(best)).all(axis=1)
        before = wrong = sample.wrong(best)[is_known]
        if not before.any():
            return []
        for guess in sample.guesses():
            found = sample.wrong(guess)[is_known]
            if found.sum() < wrong.sum():
                best, wrong = guess, found
            if not wrong.any():
                break
    if 3 * wrong.sum() > 2 * before.sum():
        return []
    frames_before, frames_after = (int(flags.any(axis=1).sum()) for flags in (before, wrong))
    cause = _FACTOR_OF_TWO if best.noise_factor in (0.5, 2.0) else ""
    if spare_decisions and _changes_decisions(judge, rule, best):
        cause = _TWO_CONVENTIONS
    options = " ".join(sample.options(best, noise, spare_decisions))
    return [Hint(options, len(before), frames_before, frames_after, HintSubject.LLRS, cause)]

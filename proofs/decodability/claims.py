"""What a paper claims of a code: a partition into groups, or a count."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

from algebra.codes.code import Code
from algebra.codes.symbol_lists import SymbolNames
from algebra.errors import InputError, at, quoted
from proofs.decodability.conflicts import Pair
from proofs.decodability.count_parser import parse_count
from proofs.decodability.exponents import Exponent, NestedExponent
from proofs.evidence import Evidence, Keyword
from proofs.results import Record, Result, record, witness

# Text such as "s1,s2|Re s3", or groups of the symbols' names or indices.
Groups: TypeAlias = str | Collection[Iterable[str | SupportsIndex]]


class ClaimVerdict(Keyword):
    """What became of a claim. A count that is not explained may still be reached by other means."""

    HOLDS = "holds"
    WITH_ROUNDING = "holds with rounding"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    NOT_EXPLAINED = "not explained by mutual orthogonality in this basis"


@record
class Claim(Result):
    """The verdict on the groups or the count that a paper gives for a code.

    `failing` is a pair of symbols that breaks the partition. Exponents are of |S|, the real alphabet.
    `claimed_count` is the count as it was read, without constant factors and smaller terms.
    """

    verdict: ClaimVerdict
    failing: Pair | None
    reason: str
    claimed_exponent: float | None = None
    groups: list[list[int]] | None = None
    groups_exponent: int | None = None
    claimed_count: str | None = None
    exact_exponent: Fraction | None = witness(default=None)
    evidence: Evidence = witness(default=Evidence())

    __repr__ = Record.__repr__

    def _truth(self) -> bool | None:
        if self.verdict in (ClaimVerdict.UNDECIDED, ClaimVerdict.NOT_EXPLAINED):
            return None
        return self.verdict != ClaimVerdict.REFUTED


@record
class Count(Record):
    """The decoding complexity as papers write it, such as M^2.5, and the `convention` that gives it."""

    convention: str
    count: str


def counts(flat: Exponent, nested: NestedExponent, tied: bool) -> list[Count]:
    """The best counts found, as papers write them. M = |S|^2 is the size of the complex alphabet."""
    found = [Count("real alphabet", f"|S|^{flat.upper}"), Count("complex alphabet", f"M^{flat.upper / 2:g}")]
    if nested.upper < flat.upper:
        found.append(Count("conditioning inside groups", f"M^{nested.upper / 2:g}"))
    if not tied:
        found.append(Count("rounding the last symbol", f"M^{(nested.upper - 1) / 2:g}"))
    return found


def claimed_exponent(count: str | int, real_points: bool = False) -> Fraction:
    """The exponent of |S| in a count such as M^4.5, O(M^(5/2)), 2M^3 sqrt(M) or |S|^5."""
    with at("claim"):
        claimed = parse_count(str(count))
        if real_points and claimed.in_complex_points:
            raise InputError(
                "with a real constellation, M may be its size or the square of that.",
                "Write the count in its size |S|, as in |S|^4.",
            )
    return claimed.exponent


def exponent_text(exponent: Fraction) -> str:
    """As in 5, 2.5 or (7/3)."""
    return f"{float(exponent):.12g}" if 10**4 % exponent.denominator == 0 else f"({exponent})"


def parse_groups(groups: Groups, code: Code) -> list[list[int]]:
    """Each group as the indices of its real symbols."""
    names = SymbolNames(code, 'Write groups as in "s1,s2|Re s3".')
    with at("groups"):
        listed = [part.split(",") for part in groups.split("|")] if isinstance(groups, str) else groups
        if not (isinstance(listed, Collection) and all(isinstance(x, Iterable) for x in listed)):
            raise InputError(f"{quoted(groups)} is not a list of groups.", 'Write it as in "s1,s2|Re s3".')
        parsed = []
        for group in listed:
            items = [group] if isinstance(group, str) else group
            parsed.append([k for item in items for k in names.real_symbols(item)])
        if len(parsed) < 2 or not all(parsed):
            raise InputError(
                "a partition has two or more groups, and none is empty.", "Separate them with |."
            )
        names.refuse_repeats([k for group in parsed for k in group])
    return parsed


def _count_verdict(claimed: Fraction, found: int, necessary: int, tied: bool) -> tuple[ClaimVerdict, str]:
    saved_by_rounding = 0 if tied else 1
    if claimed >= found:
        return ClaimVerdict.HOLDS, f"exponent {found} is attained"
    if claimed >= found - saved_by_rounding:
        reason = f"exponent {found} is attained, and rounding the last symbol saves one"
        return ClaimVerdict.WITH_ROUNDING, reason
    if claimed >= necessary - saved_by_rounding:
        return ClaimVerdict.UNDECIDED, f"time ran out with the best exponent between {necessary} and {found}"
    reason = f"conditioning needs exponent {necessary}"
    if not tied:
        reason += ", or one less with rounding"
    return ClaimVerdict.NOT_EXPLAINED, reason


def _judge_groups(code: Code, conflicts: list[Pair], tied: bool, groups: list[list[int]]) -> Claim:
    """Symbols in no group are conditioned on."""

    def refuted(pair: Pair, why: str) -> Claim:
        first, second = (code.real_symbol_names[k] for k in pair)
        return Claim(ClaimVerdict.REFUTED, pair, f"{first} and {second} {why}", groups=groups)

    place = {symbol: k for k, group in enumerate(groups) for symbol in group}
    for i, j in conflicts:
        if i in place and j in place and place[i] != place[j]:
            return refuted((i, j), "are not mutually orthogonal")
    if tied:
        for k in range(0, code.real_symbols, 2):
            if place.get(k) != place.get(k + 1):
                return refuted((k, k + 1), "are tied by the constellation")
    own = code.real_symbols - len(place) + max(map(len, groups))
    reason = f"the groups decouple, with exponent {own}"
    return Claim(ClaimVerdict.HOLDS, None, reason, groups=groups, groups_exponent=own)


def judge_claim(
    code: Code,
    conflicts: list[Pair],
    nested: NestedExponent,
    tied: bool,
    groups: list[list[int]] | None,
    claimed: Fraction | None,
    evidence: Evidence,
) -> Claim:
    """A partition, a count, or both. A broken partition refutes the claim whatever the count."""
    claim = _judge_groups(code, conflicts, tied, groups) if groups else Claim(ClaimVerdict.HOLDS, None, "")
    claim = replace(claim, evidence=evidence)
    if claimed is None:
        return claim
    count = f"M^{exponent_text(claimed / 2)}"
    claim = replace(claim, claimed_exponent=float(claimed), claimed_count=count, exact_exponent=claimed)
    if claim.failing:
        return claim
    own = claim.groups_exponent
    attained = nested.upper if own is None else min(nested.upper, own)
    verdict, reason = _count_verdict(claimed, attained, nested.lower, tied)
    if groups:
        reason += f"; the given groups decouple, with exponent {own}"
    return replace(claim, verdict=verdict, reason=reason)

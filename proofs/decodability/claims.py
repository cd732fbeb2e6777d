"""What a paper claims of a code: a partition into groups, or a count."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from algebra.codes.code import Code
from algebra.errors import InputError, at, quoted, suggestion
from proofs.decodability.conflicts import Pair
from proofs.decodability.count_parser import parse_count
from proofs.decodability.exponents import Exponent, NestedExponent
from proofs.results import Record, Result, record, witness

HOLDS, WITH_ROUNDING, REFUTED, UNDECIDED = "holds", "holds with rounding", "refuted", "undecided"
NOT_EXPLAINED = "not explained by mutual orthogonality in this basis"


@record
class Claim(Result):
    """`failing` is a pair of symbols that breaks the partition. Exponents are of |S|, the real alphabet.

    `claimed_count` is the count as it was read, without constant factors and smaller terms.
    """

    verdict: str
    failing: Pair | None
    reason: str
    claimed_exponent: float | None = None
    groups: list[list[int]] | None = None
    groups_exponent: int | None = None
    claimed_count: str | None = None
    exact_exponent: Fraction | None = witness(default=None)

    __repr__ = Record.__repr__

    def _truth(self) -> bool | None:
        return {HOLDS: True, WITH_ROUNDING: True, REFUTED: False}.get(self.verdict)


@record
class Count(Record):
    convention: str
    count: str


def counts(flat: Exponent, nested: NestedExponent, tied: bool) -> list[Count]:
    """The best counts found, as papers write them. M = |S|^2 is the size of the complex alphabet."""
    found = [Count("real alphabet", f"|S|^{flat.upper}"), Count("complex alphabet", f"M^{flat.upper / 2:g}")]
    found += [Count("conditioning inside groups", f"M^{nested.upper / 2:g}")] * (nested.upper < flat.upper)
    return found + [Count("rounding the last symbol", f"M^{(nested.upper - 1) / 2:g}")] * (not tied)


def claimed_exponent(count: object, real_points: bool = False) -> Fraction:
    """The exponent of |S| in a count such as M^4.5, O(M^(5/2)), 2M^3 sqrt(M) or |S|^5."""
    with at("claim"):
        claimed = parse_count(count)
        if real_points and claimed.in_complex_points:
            raise InputError(
                "with a real constellation, M may be its size or the square of that.",
                "Write the count in its size |S|, as in |S|^4.",
            )
    return claimed.exponent


def exponent_text(exponent: Fraction) -> str:
    """As in 5, 2.5 or (7/3)."""
    return f"{float(exponent):.12g}" if 10**4 % exponent.denominator == 0 else f"({exponent})"


def parse_groups(groups: Any, code: Code) -> list[list[int]]:
    """From text such as "s1,s2|Re s3", or from lists of names or of indices."""
    width = len(code.symbol_kind.units)
    known = {name: [k] for k, name in enumerate(code.real_symbol_names)}
    known |= {name: list(range(k * width, (k + 1) * width)) for k, name in enumerate(code.symbols)}

    def plain(name: str) -> str:
        return re.sub(
            r"^(re|im)(?=[\s(])", lambda part: part[0].capitalize(), name.strip(), flags=re.IGNORECASE
        ).translate(dict.fromkeys(map(ord, " _(){}")))

    def symbols(item: Any) -> list[int]:
        if hasattr(item, "__index__") and 0 <= item < code.real_symbols:
            return [int(item)]
        name = str(item).strip()
        meant = [name] if name in known else [x for x in known if plain(x) == plain(name)]
        if len(meant) > 1:
            raise InputError(f"{quoted(name)} may be {' or '.join(meant[:4])}.", "Spell it as the code does.")
        if meant:
            return known[meant[0]]
        raise InputError(
            f"{quoted(name)} is not a symbol of the code.",
            suggestion(name, known) + 'Write groups as in "s1,s2|Re s3".',
        )

    with at("groups"):
        listed = [part.split(",") for part in groups.split("|")] if isinstance(groups, str) else groups
        if not (isinstance(listed, Collection) and all(isinstance(x, Iterable) for x in listed)):
            raise InputError(f"{quoted(groups)} is not a list of groups.", 'Write it as in "s1,s2|Re s3".')
        parsed = [
            [k for item in ([group] if isinstance(group, str) else group) for k in symbols(item)]
            for group in listed
        ]
        if len(parsed) < 2 or not all(parsed):
            raise InputError(
                "a partition has two or more groups, and none is empty.", "Separate them with |."
            )
        flat = [k for group in parsed for k in group]
        if twice := [k for k in flat if flat.count(k) > 1]:
            raise InputError(f"{code.real_symbol_names[twice[0]]} is listed twice.")
    return parsed


def _count_verdict(claimed: Fraction, found: int, necessary: int, tied: bool) -> tuple[str, str]:
    rounding = int(not tied)
    if claimed >= found:
        return HOLDS, f"exponent {found} is attained"
    if claimed >= found - rounding:
        return WITH_ROUNDING, f"exponent {found} is attained, and rounding the last symbol saves one"
    if claimed >= necessary - rounding:
        return UNDECIDED, f"time ran out with the best exponent between {necessary} and {found}"
    return (
        NOT_EXPLAINED,
        f"conditioning needs exponent {necessary}" + ", or one less with rounding" * rounding,
    )


def _judge_groups(code: Code, conflicts: list[Pair], tied: bool, groups: list[list[int]]) -> Claim:
    """Symbols in no group are conditioned on."""
    place = {symbol: k for k, group in enumerate(groups) for symbol in group}
    across = [(i, j) for i, j in conflicts if i in place and j in place and place[i] != place[j]]
    ties = [(k, k + 1) for k in range(0, code.real_symbols, 2)] if tied else []
    apart = [(i, j) for i, j in ties if place.get(i) != place.get(j)]
    if across or apart:
        why = "are not mutually orthogonal" if across else "are tied by the constellation"
        i, j = (across or apart)[0]
        names = code.real_symbol_names
        return Claim(REFUTED, (i, j), f"{names[i]} and {names[j]} {why}", groups=groups)
    own = code.real_symbols - len(place) + max(map(len, groups))
    return Claim(HOLDS, None, f"the groups decouple, with exponent {own}", groups=groups, groups_exponent=own)


def judge_claim(
    code: Code,
    conflicts: list[Pair],
    nested: NestedExponent,
    tied: bool,
    groups: list[list[int]] | None,
    claimed: Fraction | None,
) -> Claim:
    """A partition, a count, or both. A broken partition refutes the claim whatever the count."""
    claim = _judge_groups(code, conflicts, tied, groups) if groups else Claim(HOLDS, None, "")
    if claimed is None:
        return claim
    count = f"M^{exponent_text(claimed / 2)}"
    claim = replace(claim, claimed_exponent=float(claimed), claimed_count=count, exact_exponent=claimed)
    if claim.failing:
        return claim
    own = claim.groups_exponent
    verdict, reason = _count_verdict(claimed, min(nested.upper, own or nested.upper), nested.lower, tied)
    if groups:
        reason += f"; the given groups decouple, with exponent {own}"
    return replace(claim, verdict=verdict, reason=reason)

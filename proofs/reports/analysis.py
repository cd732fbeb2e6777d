"""The report of `analyze`."""

from __future__ import annotations

import math
from collections.abc import Sequence

from algebra.codes.descriptions import SymbolKind
from proofs.analysis import Analysis
from proofs.decodability.bounds import Bound
from proofs.decodability.claims import Claim, ClaimVerdict, exponent_text
from proofs.decodability.conflicts import ConflictCondition, Pair
from proofs.decodability.exponents import NestedExponent, OrthogonalSet
from proofs.evidence import Theorem
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, counted, formula, joined
from proofs.reports.phrases import all_zero, introduce

_SHOWN_CONDITIONS = 12
_SHOWN_PAIRS_OF_A_CONDITION = 4
_SHOWN_ROUNDED_PAIRS = 24
_LONGEST_SHOWN_ORDER = 32


def _power(exponent: int) -> Math:
    return Math(f"|S|^{exponent}", f"|S|^{{{exponent}}}")


def _title(bound: Bound) -> str:
    if bound.statement is Theorem.CLASSICAL_BOUND:
        return "Classical bound"
    return bound.statement.replace("-", " ").capitalize()


def _cited(bound: Bound) -> Prose:
    return Prose(f"{_title(bound)}: {bound.reason}, so {bound.conclusion}")


def _named(result: Analysis, symbols: Sequence[int]) -> Phrase:
    return joined(formula(result.symbol_names[k]) for k in symbols)


def _group(result: Analysis, symbols: Sequence[int]) -> Phrase:
    return ["{", *_named(result, symbols), "}"]


def _pairs(result: Analysis, pairs: Sequence[Pair], most: int) -> Phrase:
    # There may be thousands, so only those that are shown are typeset.
    phrase = joined(["(", *_named(result, pair), ")"] for pair in pairs[:most])
    if len(pairs) > most:
        phrase.append(f" and {len(pairs) - most} more")
    return phrase


def _alphabet(result: Analysis) -> Phrase:
    """What |S| counts, and how it is related to M."""
    size = formula("|S|")
    values = result.values
    root = Math("|S| = sqrt(M)", r"|S| = \sqrt{M}")
    kind = result.code.symbol_kind
    if result.tied:
        return [f"{result.constellation}, whose coordinates are tied, ", root]
    if values is not None:
        sizes = {len(values.coordinate(k)) for k in range(values.width)}
        if values.width == 2 and len(sizes) == 1:
            return [f"{values.name}, ", root]
        bound = "" if len(sizes) == 1 else "at most "
        return [
            f"{values.name}, with {bound}",
            formula(f"|S| = {max(sizes)}"),
            " values for each real symbol",
        ]
    if kind is SymbolKind.COMPLEX:
        return ["square M-QAM, ", root]
    if kind is SymbolKind.EISENSTEIN:
        return ["Eisenstein symbols whose two coordinates take ", size, " values each, ", root]
    return [size, "-PAM for each real symbol, ", root]


def _optimality(result: Analysis) -> Phrase:
    flat = result.exponent
    if flat.lower < flat.upper:
        return [" found; time ran out, and only ", _power(flat.lower), " is proved necessary"]
    return [", optimal for this basis" if result.exact else ", optimal if the decimals are rounded"]


def _partition(document: Document, result: Analysis) -> None:
    flat = result.exponent
    if len(flat.groups) == 1:
        document.item("no groups", "conditioning on any symbols leaves the others in one group")
        return
    groups = joined((_group(result, group) for group in flat.groups), " ")
    if flat.conditioned:
        document.item("condition on", *_named(result, flat.conditioned))
        document.item("then decode", *groups)
    else:
        document.item("decode", *groups)


def _complexity(document: Document, result: Analysis) -> None:
    context: Phrase = [" (", *_alphabet(result), "; brute force: ", _power(result.real_symbols), ")"]
    document.heading("Decoding complexity ", _power(result.exponent.upper), *_optimality(result), *context)
    _partition(document, result)
    if useful := [bound for bound in result.bounds if (bound.least_exponent or 0) > 1]:
        document.item("lower bound", _cited(max(useful, key=lambda bound: bound.least_exponent or 0)))
    else:
        document.item("lower bound", "by search alone")
    if result.values is None or result.values.width == 2:
        # The first count is the one in the heading.
        counts: list[Phrase] = [[formula(x.count), f" ({x.convention})"] for x in result.counts[1:]]
        document.item("in papers", *joined(counts, "; "))
    if result.transposed_exponent:
        better = _power(result.transposed_exponent)
        document.item("transpose", "it does better, with ", better, "; if the rows are time, use --transpose")


def _interval(search: NestedExponent | OrthogonalSet) -> str:
    if search.lower == search.upper:
        return str(search.upper)
    return f"between {search.lower} and {search.upper} (time ran out)"


def _conditions(document: Document, result: Analysis) -> None:
    found = result.conflict_conditions or []
    alike: dict[str, list[ConflictCondition]] = {}
    for each in found:
        alike.setdefault(str(each.conditions), []).append(each)
    for same in list(alike.values())[:_SHOWN_CONDITIONS]:
        pairs = _pairs(result, [x.pair for x in same], _SHOWN_PAIRS_OF_A_CONDITION)
        if conditions := same[0].conditions:
            document.item("vanish when", *all_zero(conditions), ": ", *pairs)
        else:
            document.item("never vanish", *pairs)
    if missing := len(result.conflicts) - len(found):
        document.item("time ran out", f"before the conditions of {counted(missing, 'conflict')} were found")


def _pattern_of_r(document: Document, result: Analysis) -> None:
    pattern = result.r_pattern
    zeros = counted(len(pattern.zeros), "zero")
    antennas = counted(pattern.receive, "receive antenna")
    phrase = joined(len(block) for block in pattern.blocks)
    phrase.append(f", with {zeros} above the diagonal for {antennas}")
    if pattern.error_probability:
        # The factor keeps this an upper bound when it is rounded to one digit.
        chance = formula(f"{pattern.error_probability * 1.5:.0e}")
        phrase += [" (random channels; error probability below ", chance, ")"]
    if not pattern.sampled:
        phrase.append(" (only those that the graph forces)")
    document.item("blocks of R", *phrase)
    if pattern.order != sorted(pattern.order) and result.real_symbols <= _LONGEST_SHOWN_ORDER:
        document.item("in the order", *_named(result, pattern.order))


def _structure(document: Document, result: Analysis) -> None:
    pairs = counted(math.comb(result.real_symbols, 2), "pair")
    document.heading(f"Conflict graph: {len(result.conflicts):,} of {pairs} not mutually orthogonal")
    document.item("nested", f"exponent {_interval(result.nested_exponent)}, conditioning again inside groups")
    largest = result.orthogonal_set
    document.item("most groups", f"{_interval(largest)}, such as ", *_group(result, largest.symbols))
    if limits := [bound for bound in result.bounds if bound.most_groups]:
        document.item("upper bound", _cited(min(limits, key=lambda bound: bound.most_groups or 0)))
    if result.parameters:
        parameters = joined(map(formula, result.parameters))
        document.item("generic in", *parameters, "; special values may have fewer conflicts")
        _conditions(document, result)
    _pattern_of_r(document, result)
    if result.rounded:
        document.item(
            "not exact",
            "these pairs are orthogonal only within the uncertainty of the decimals: ",
            *_pairs(result, result.rounded, _SHOWN_ROUNDED_PAIRS),
        )


def _bounds(document: Document, result: Analysis) -> None:
    if all(bound.applies is False for bound in result.bounds):
        reasons = dict.fromkeys(bound.reason for bound in result.bounds)
        document.heading(Prose(f"None of the paper's bounds applies: {'; '.join(reasons)}"))
        return
    document.heading("The paper's bounds")
    outcomes: dict[tuple[bool | None, str], list[str]] = {}
    for bound in result.bounds:
        outcomes.setdefault((bound.applies, bound.reason), []).append(_title(bound))
    labels = {True: "apply", False: "do not apply", None: "undecided"}
    for (applies, reason), titles in outcomes.items():
        document.item(labels[applies], Prose(f"{', '.join(titles)}: {reason}"))


def bound_report(bound: Bound) -> Document:
    document = Document()
    if bound.applies:
        document.line(Prose(f"{_title(bound)} applies: {bound.reason}, so {bound.conclusion}"))
    elif bound.applies is None:
        document.line(Prose(f"{_title(bound)} is undecided: {bound.reason}"))
    else:
        document.line(Prose(f"{_title(bound)} does not apply: {bound.reason}"))
    return document


def _claim(document: Document, claim: Claim) -> None:
    verb = "" if claim.verdict in (ClaimVerdict.HOLDS, ClaimVerdict.WITH_ROUNDING) else "is "
    document.heading(f"The claim {verb}{claim.verdict}: ", Prose(claim.reason))
    if claim.claimed_count is not None and claim.exact_exponent is not None:
        in_real_points = formula(f"|S|^{exponent_text(claim.exact_exponent)}")
        document.item(
            "read as", formula(claim.claimed_count), " = ", in_real_points, ", up to a constant factor"
        )


def claim_report(claim: Claim) -> Document:
    document = Document()
    _claim(document, claim)
    return document


def analysis_report(result: Analysis) -> Document:
    document = introduce(result.code)
    for note in result.notes:
        if note not in result.code.notes:
            document.line(note)
    if result.claim is not None:
        _claim(document, result.claim)
    _complexity(document, result)
    _structure(document, result)
    if result.diversity is not None:
        from proofs.reports.diversity import diversity_section

        diversity_section(document, result.diversity, result.code, result.constellation)
    _bounds(document, result)
    return document

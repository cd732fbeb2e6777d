"""Everything that is proved about one code."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues, for_points, notes_for_determinants, symbol_values
from algebra.deadline import DEFAULT_TIME_LIMIT, GRACE, Deadline, OutOfTimeError, time_limited
from algebra.errors import shortened
from algebra.loading import CodeSource, ConstellationSource, as_code, load_constellation
from algebra.rings.linear.relations import Relation
from proofs.decodability.bit_graphs import BitGraph
from proofs.decodability.bounds import Bound, Hypothesis, KnownAlgebra, bounds, invertibility
from proofs.decodability.claims import (
    Claim,
    ClaimVerdict,
    Count,
    Groups,
    claimed_exponent,
    counts,
    judge_claim,
    parse_groups,
)
from proofs.decodability.conflicts import (
    ConflictCondition,
    Pair,
    conflict_conditions,
    conflicting_pairs,
    graph_evidence,
)
from proofs.decodability.exponents import Exponent, NestedExponent, OrthogonalSet, best_exponent, solve
from proofs.decodability.r_pattern import RPattern, r_pattern
from proofs.evidence import Evidence
from proofs.relations.tolerances import nearly_related
from proofs.results import Result, record, witness

if TYPE_CHECKING:
    from proofs.diversity.results import Diversity

_SECONDS_FOR_THE_TRANSPOSE = 3
_SHARE_BEFORE_DIVERSITY = 0.25
_LONGEST_NAME = 24


@record
class Analysis(Result):
    """The decodability of a code in its given basis, for generic values of any `parameters`.

    `exact` is false if the pairs in `rounded` count as orthogonal only within their decimals.
    `may_be_rounded` says that the entries may be rounded, and `notes` lists the choices made in reading them.
    `recognized` says that the `code` has algebraic numbers in place of the decimals that were given.
    `max_groups` is None if time ran out; `orthogonal_set` then has the proved interval.
    `tied` says that the constellation joins each symbol's two coordinates, as PSK does.
    `transposed_exponent` is set if the transposed code was found to do better.
    The truth value is that of the `claim`.

    >>> analyze("silver")
    <analysis of silver: exponent 5, optimal>
    """

    name: str
    exact: bool
    antennas: int
    slots: int
    real_symbols: int
    symbol_names: list[str]
    parameters: list[str]
    constellation: str | None
    tied: bool
    invertible: bool | None
    conflicts: list[Pair]
    conflict_conditions: list[ConflictCondition] | None
    rounded: list[Pair]
    exponent: Exponent
    nested_exponent: NestedExponent
    max_groups: int | None
    orthogonal_set: OrthogonalSet
    counts: list[Count]
    transposed_exponent: int | None
    bounds: list[Bound]
    r_pattern: RPattern
    claim: Claim | None
    diversity: Diversity | None
    code: Code = witness()
    may_be_rounded: bool = False
    notes: list[str] = field(default_factory=list)
    values: SymbolValues | None = witness(default=None)
    recognized: bool = False

    @property
    def decided(self) -> bool:
        """Whether everything that was asked for has an answer."""
        diversity = self.diversity
        if diversity is not None:
            lacks_minimum = bool(self.constellation) and diversity.on_constellation is None
            if diversity.full is None or lacks_minimum:
                return False
        if self.claim is not None and self._truth() is None:
            return False
        return _searches_ended(self)

    @property
    def evidence(self) -> Evidence:
        """What the conflicts, exponents, bounds and diversity rest on. `r_pattern` has its own."""
        parts = [bound.evidence for bound in self.bounds]
        if self.diversity is not None:
            parts.append(self.diversity.evidence)
        return graph_evidence(self.code, self.exact).joined(*parts)

    def _truth(self) -> bool | None:
        return None if self.claim is None else self.claim._truth()

    def __repr__(self) -> str:
        answers = [_exponent_in_brief(self)]
        if self.claim is not None:
            is_unexplained = self.claim.verdict is ClaimVerdict.NOT_EXPLAINED
            answers.append("claim not explained" if is_unexplained else f"claim {self.claim.verdict}")
        if self.diversity is not None:
            verdicts = {True: "fully diverse", False: "not fully diverse", None: "diversity undecided"}
            answers.append(verdicts[self.diversity.full])
        text = "; ".join(answers)
        if not self.exact:
            text += " (rounded, not proved)"
        elif self.parameters:
            text += " (generic values)"
        elif self.may_be_rounded:
            text += " (decimals as written)"
        name = shortened(self.name, _LONGEST_NAME)
        return f"<analysis of {name}: {text}>"


def _exponent_in_brief(result: Analysis) -> str:
    exponent = result.exponent
    if exponent.lower < exponent.upper:
        return f"exponent between {exponent.lower} and {exponent.upper}"
    return f"exponent {exponent.upper}, optimal" if result.exact else f"exponent {exponent.upper}"


@dataclass(frozen=True)
class _Question:
    """What was asked beside the exponent, once it has been read."""

    values: SymbolValues | None
    groups: list[list[int]] | None
    exponent: Fraction | None
    receive: int | None


@dataclass(frozen=True)
class _GraphFacts:
    """What takes no search."""

    code: Code
    conflicts: list[Pair]
    rounded: list[Pair]
    invertible: Hypothesis
    notes: list[str]


def _searches_ended(result: Analysis) -> bool:
    conditions = result.conflict_conditions
    if conditions is not None and len(conditions) < len(result.conflicts):
        return False
    return all(x.lower == x.upper for x in (result.exponent, result.nested_exponent, result.orthogonal_set))


def _transposed_exponent(
    code: Code, conflicts: list[Pair], width: int, found: Exponent, deadline: Deadline
) -> int | None:
    if found.lower <= width or code.slots == 1:
        return None
    try:
        with time_limited(deadline.remaining, grace=GRACE / 10):
            others, _ = conflicting_pairs(code.transposed())
    except OutOfTimeError:
        return None
    if set(others) >= set(conflicts):
        return None
    limit = Deadline(min(deadline.remaining, _SECONDS_FOR_THE_TRANSPOSE))
    upper = best_exponent(code.real_symbols, others, width, limit)
    return upper if upper < found.lower else None


def analyze(
    code: CodeSource,
    *,
    constellation: ConstellationSource | None = None,
    groups: Groups | None = None,
    claim: str | int | None = None,
    diversity: bool = False,
    receive: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[Analysis], None] | None = None,
) -> Analysis:
    """The conflict graph of a code, its optimal exponents and the paper's bounds; with `diversity`, that too.

    `code` is a Code or anything that `load_code` takes. `groups` ("s1,s2|Re s3") and `claim` ("M^2.5") are
    what a paper says. `receive` is for the pattern of R. A search that outruns the limit gives an interval.
    `progress` is given the answer so far, before each stage of the work on diversity.

    >>> result = analyze("silver")
    >>> result.exponent.upper, result.exponent.groups, result.max_groups
    (5, [[0], [1], [2], [3]], 4)
    >>> result = analyze("golden", claim="M^2.5", diversity=True)
    >>> result.claim.verdict, result.diversity.min_det.lower
    ('holds with rounding', 1/5)
    """
    with time_limited(time_limit) as deadline:
        code = as_code(code)
        values = None
        has_real_points = False
        notes: list[str] = []
        if constellation is not None:
            points = load_constellation(constellation)
            code = for_points(code, points)
            values = symbol_values(code, points)
            has_real_points = not points.is_complex
            notes += notes_for_determinants(points) if diversity else points.notes
        question = _Question(
            values=values,
            groups=None if groups is None else parse_groups(groups, code),
            exponent=None if claim is None else claimed_exponent(claim, has_real_points),
            receive=receive,
        )
        facts = _graph_facts(code, code.notes + notes)
        if not diversity:
            return _decodability(facts, question, None, deadline)
        return _with_diversity(facts, question, deadline, progress)


def _graph_facts(code: Code, notes: list[str]) -> _GraphFacts:
    conflicts, rounded = conflicting_pairs(code)
    hints = nearly_related(code, Relation.ORTHOGONAL, conflicts)
    return _GraphFacts(code, conflicts, rounded, invertibility(code), notes + hints)


def _bounds(facts: _GraphFacts, diversity: Diversity | None) -> list[Bound]:
    algebra = None if diversity is None else diversity.algebra
    known = KnownAlgebra(algebra.degree, algebra.index) if algebra and algebra.index else None
    return bounds(facts.code, facts.invertible, not facts.rounded, known, was_sought=diversity is not None)


def _with_diversity(
    facts: _GraphFacts, question: _Question, deadline: Deadline, progress: Callable[[Analysis], None] | None
) -> Analysis:
    """The graph comes first, so that a slow determinant cannot cost its answer."""
    from proofs.diversity.results import OUT_OF_TIME
    from proofs.diversity.verdict import decide_diversity

    first_share = deadline.remaining * _SHARE_BEFORE_DIVERSITY
    result = _decodability(facts, question, OUT_OF_TIME, Deadline(first_share))

    def show(so_far: Diversity) -> None:
        if progress is not None:
            progress(replace(result, diversity=so_far))

    show(OUT_OF_TIME)
    with time_limited(deadline.remaining, grace=2 * GRACE / 3) as rest:
        diversity = decide_diversity(facts.code, facts.conflicts, question.values, rest, show)
    if not _searches_ended(result) and deadline.remaining > first_share:
        return _decodability(facts, question, diversity, deadline)
    return replace(result, diversity=diversity, bounds=_bounds(facts, diversity))


def _decodability(
    facts: _GraphFacts, question: _Question, diversity: Diversity | None, deadline: Deadline
) -> Analysis:
    code = facts.code
    conflicts = facts.conflicts
    values = question.values
    exact = not facts.rounded
    evidence = graph_evidence(code, exact)
    tied = values is not None and values.tied
    width = 2 if tied else 1
    cited = _bounds(facts, diversity)
    conditions = conflict_conditions(code, conflicts, deadline.share(0.3)) if code.parameters else None
    orthogonal, flat, nested = solve(
        code.real_symbols,
        conflicts,
        width,
        min(bound.most_groups or code.real_symbols for bound in cited),
        max(bound.least_exponent or 1 for bound in cited),
        deadline.share(0.9),
    )
    graph = BitGraph(code.real_symbols, conflicts)
    with time_limited(deadline.remaining, grace=GRACE / 3):
        pattern = r_pattern(code, graph, flat, nested, evidence, question.receive)
    claim = None
    if question.groups or question.exponent is not None:
        claim = judge_claim(code, conflicts, nested, tied, question.groups, question.exponent, evidence)
    return Analysis(
        name=code.name,
        exact=exact,
        antennas=code.antennas,
        slots=code.slots,
        real_symbols=code.real_symbols,
        symbol_names=list(code.real_symbol_names),
        parameters=list(code.parameters),
        constellation=values.name if values else None,
        tied=tied,
        invertible=facts.invertible.holds,
        conflicts=conflicts,
        conflict_conditions=conditions,
        rounded=facts.rounded,
        exponent=flat,
        nested_exponent=nested,
        max_groups=orthogonal.lower if orthogonal.lower == orthogonal.upper else None,
        orthogonal_set=orthogonal,
        counts=counts(flat, nested, tied),
        transposed_exponent=_transposed_exponent(code, conflicts, width, flat, deadline.share(0.5)),
        bounds=cited,
        r_pattern=pattern,
        claim=claim,
        diversity=diversity,
        code=code,
        may_be_rounded=code.may_be_rounded,
        recognized=code.recognized,
        notes=facts.notes,
        values=values,
    )

"""A code's conflicts, and both bounds on its exponent."""

from __future__ import annotations

from collections.abc import Iterator

from algebra.codes.code import Code
from algebra.expressions.limits import LEAN_MATRICES
from algebra.rings.linear.relations import Relation
from proofs.analysis import Analysis
from proofs.certificates.bodies import ROUNDED
from proofs.decodability.exponents import merged_graph
from proofs.lean import towers, written
from proofs.lean.cases import lower_bound
from proofs.lean.document import Export, NothingToExportError, Theorem, fixed, listed, wrapped
from proofs.lean.subjects import subject_of
from proofs.lean.tables import PairTable, Setting

_PLANS = (
    "A plan conditions on some symbols, and decodes groups of the others apart. Here two symbols count as "
    "apart if their matrices are mutually orthogonal. That this is what decoding needs, for every channel, "
    "is Theorem 1 of Berhuy, Markin and Sethuraman, which the file does not prove."
)


def setting_of(code: Code, labels: list[str]) -> Setting:
    LEAN_MATRICES.enforce(code.real_symbols, f"a code with {code.real_symbols} real symbols")
    return Setting(written.of_code(code, labels))


def only_at_sample(code: Code | None, subject: str) -> str:
    """What is left unproved when something that holds in general is shown at one point."""
    if code is not None and code.fixed_angles:
        return f"{subject} at the fixed angles themselves; another angle stands in for them."
    if code is not None and not code.parameters:
        return f"{subject} at the transcendental angle itself; another angle stands in for it."
    return f"{subject} at generic values of the parameters; one sample shows that they are not an identity."


class _Exponent:
    """The two bounds. Where the constellation ties real symbols in pairs, a pair counts as one."""

    def __init__(self, result: Analysis, setting: Setting) -> None:
        self._result = result
        self._setting = setting
        self.width = 2 if result.tied else 1
        self._graph = merged_graph(result.real_symbols, result.conflicts, self.width)
        self._count = self._graph.order
        self.upper = result.exponent.upper // self.width
        self.lower, self._argument = lower_bound(self._graph, result.exponent.lower // self.width)

    def statement(self, *, upper: bool, lower: bool) -> str:
        setting = self._setting
        j, k, matrix = setting.j, setting.k, setting.matrix
        apart, a, b = map(setting.written.names.local, ("apart", "a", "b"))
        if self._result.tied:
            meaning = f"∀ {a} < 2, ∀ {b} < 2, Orthogonal ({matrix} (2*{j} + {a})) ({matrix} (2*{k} + {b}))"
        else:
            meaning = f"Orthogonal ({matrix} {j}) ({matrix} {k})"
        bounds = [f"ExponentAtMost {self._count} {apart} {self.upper}"] if upper else []
        if lower:
            bounds.append(f"ExponentAtLeast {self._count} {apart} {self.lower}")
        return f"let {apart} ({j} {k} : Nat) := {meaning}\n{' ∧ '.join(bounds)}"

    @property
    def upper_proof(self) -> str:
        plan = ["none"] * self._count
        for number, group in enumerate(self._result.exponent.groups):
            for symbol in group:
                plan[symbol // self.width] = f"some {number}"
        covers = f"coversPairs {self._count}" if self._result.tied else "covers"
        return f"((shows hold).{covers}).atMost\n    {listed(plan, '    ')}\n    (by decide +kernel)"

    @property
    def lower_proof(self) -> str:
        bits = sum(near << (self._count * j) for j, near in enumerate(self._graph.neighbours))
        forced = f"isForcedOnPairs {self._count}" if self._result.tied else "isForced"
        return (
            f"((shows hold).{forced} rfl).atLeast {bits:#x}\n    {wrapped(self._argument, '      ')}\n"
            "    (by decide +kernel) (by decide +kernel)"
        )

    def count(self, exponent: int) -> str:
        return f"M^{exponent} = |S|^{2 * exponent}" if self._result.tied else f"|S|^{exponent}"

    @property
    def reading(self) -> str:
        if not self._result.tied:
            return "Each real symbol takes |S| values."
        return (
            "The constellation ties real symbols 2j and 2j + 1 into one symbol j, which takes M = |S|^2 "
            "values. So the claims count such pairs, and their exponents are half of those in the report."
        )


def _theorems(setting: Setting, table: PairTable, exponent: _Exponent) -> Iterator[Theorem]:
    exactly = "basis matrices are mutually orthogonal exactly if they are not listed as conflicting."
    some_plan = f"plan decodes in {exponent.count(exponent.upper)}"
    no_plan = f"no plan decodes in less than {exponent.count(exponent.lower)}"
    if not setting.has_parameters:
        yield table.exactly_unlisted_hold("conflicts", f"Two {exactly}")
        statement = exponent.statement(upper=True, lower=True)
        proof = f"And.intro\n  ({exponent.upper_proof})\n  ({exponent.lower_proof})"
        words = f"Some {some_plan}, and {no_plan}."
        yield setting.theorem(setting.general, "exponent", words, statement, proof)
        return
    always = "For all values of the constants,"
    words = f"{always} pairs that are not listed are mutually orthogonal."
    yield table.unlisted_hold("orthogonal_pairs", words)
    statement = exponent.statement(upper=True, lower=False)
    words = f"{always} some {some_plan}."
    yield setting.theorem(setting.general, "upper_bound", words, statement, exponent.upper_proof)
    if table.failing:
        yield table.exactly_unlisted_hold("conflicts", f"At the sample, two {exactly}")
        statement = exponent.statement(upper=False, lower=True)
        words = f"At the sample, {no_plan}. At other values, one may."
        yield setting.theorem(setting.sample, "lower_bound", words, statement, exponent.lower_proof)


def _omitted(result: Analysis, setting: Setting, exponent: _Exponent) -> Iterator[str]:
    if (proved := exponent.lower * exponent.width) < result.exponent.lower:
        bound = f"The lower bound {result.exponent.lower} on the exponent."
        yield f"{bound} It has too many cases, and {proved} is proved."
    if setting.has_parameters and result.conflicts:
        yield only_at_sample(result.code, "The conflicts and the lower bound")
    if result.conflict_conditions:
        yield "The values of the parameters at which a conflict goes away."
    if result.claim is not None:
        yield "The verdict on the groups or the count that were claimed."
    if result.diversity is not None:
        yield "Diversity, the code's algebra and the minimum determinant."
    if result.transposed_exponent is not None:
        yield "The exponent of the transposed code."
    yield "The nested exponent and its counts, the largest number of groups, and the pattern of R."
    yield "That the matrices are invertible or not, and the paper's bounds."


def of_analysis(result: Analysis) -> Export:
    if not result.exact:
        raise NothingToExportError(ROUNDED)
    code = result.code
    setting = setting_of(code, result.symbol_names)
    table = PairTable(setting, Relation.ORTHOGONAL, result.conflicts, "conflicting")
    exponent = _Exponent(result, setting)
    conflicting = table.definition(
        "For each real symbol, those with which it conflicts.", result.symbol_names
    )
    theorems = [*_theorems(setting, table, exponent), towers.model(setting.towers)]
    return Export(
        title=f"The conflicts and the decoding exponent of {subject_of(code)}.",
        definitions=[*map(fixed, ("Scalars", "Matrices", "Exponents")), *setting.definitions(), conflicting],
        theorems=theorems,
        lemmas=setting.lemmas("ExponentChecks"),
        readings=[_PLANS, exponent.reading, *code.notes, *setting.readings],
        omitted=list(_omitted(result, setting, exponent)),
    )

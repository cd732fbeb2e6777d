"""Every verdict of `prove` is judged by NumPy, which shares nothing with it."""

import copy
import json
import pickle
import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import UndecidedError, VerificationError
from algebra.words import completion
from algebra.words.facts import Fact, Rule, verify
from proofs import LineReason, Scope, Theorem, certificate, check, prove, report
from proofs.identities import counterexamples

ORTHOGONAL = "A*B' + B*A' = 0"
# It has no finite basis, and no matrices meet it, since a commutator has trace zero.
ENDLESS = ("A*B*C = C*B*A", ["A*B - B*A = I + C*A*C - A*C^2", "A*C*A = C*A*C + B*C - C*B"])


def pseudoinverse(a, x):
    return [f"{a}*{x}*{a} = {a}", f"{x}*{a}*{x} = {x}", f"({a}*{x})' = {a}*{x}", f"({x}*{a})' = {x}*{a}"]


def anticommuting(names):
    return [f"{a}*{b} = -{b}*{a}" for k, a in enumerate(names) for b in names[k + 1 :]]


def assert_certified(result):
    verdict = check(json.loads(json.dumps(certificate(result))))
    assert (verdict.accepted, verdict.trusted, verdict.evidence.is_proof) == (True, [], True)
    return verdict


class Floats:
    """A NumPy matrix with the operators of a statement, so that Python can work one out."""

    def __init__(self, array):
        self.array = np.array(array, complex)

    def of(self, other):
        return other.array if isinstance(other, Floats) else other * np.eye(len(self.array))

    def __add__(self, other):
        return Floats(self.array + self.of(other))

    def __sub__(self, other):
        return Floats(self.array - self.of(other))

    def __mul__(self, other):
        return Floats(self.array @ self.of(other))

    def __neg__(self):
        return Floats(-self.array)

    def __pow__(self, exponent):
        return Floats(np.linalg.matrix_power(self.array, exponent))

    @property
    def H(self):
        return Floats(self.array.conj().T)

    __radd__ = __add__
    __rmul__ = __mul__


def value(text, matrices):
    size = len(next(iter(matrices.values())))
    names = {name: Floats(rows) for name, rows in matrices.items()}
    names |= {"I": Floats(np.eye(size)), "i": 1j, "exp": np.exp, "pi": np.pi, "sqrt": np.emath.sqrt}
    return names["I"].of(eval(text.replace("'", ".H").replace("^", "**"), names))  # noqa: S307


def is_met(equation, matrices):
    return np.allclose(*(value(side, matrices) for side in equation.split("=")))


def assert_refuted(result, statement, assuming):
    matrices = {
        name: [list(map(complex, row)) for row in rows] for name, rows in result.counterexample.items()
    }
    assert all(is_met(equation, matrices) for equation in assuming)
    assert not is_met(statement, matrices)


TRUE = [
    ("(A^-1*B)' = -A^-1*B", [ORTHOGONAL]),
    ("(A + U*C*V)^-1 = A^-1 - A^-1*U*(C^-1 + V*A^-1*U)^-1*V*A^-1", []),
    ("A - (A^-1 + (B^-1 - A)^-1)^-1 = A*B*A", []),
    ("((A - i)*(A + i)^-1)'*(A - i)*(A + i)^-1 = I", ["A' = A"]),
    ("(A')^-1*(2*I)^-1 = (A^-1)'/2", []),
    ("(A + B)^3 = A^3 + B^3", ["A*B = exp(2*pi*i/3)*B*A"]),
    ("((A + B)/sqrt(2))^2 = I", ["A^2 = B^2 = I", "A*B = -B*A"]),
    ("B = C", pseudoinverse("A", "B") + pseudoinverse("A", "C")),
    ("X = Y*A'", pseudoinverse("A", "X") + pseudoinverse("(A'*A)", "Y")),
    ("B = I", ["A^-1*B^2*A = B^3", "B^-1*A^2*B = A^3"]),
    ("(A + B)^2 = A^2 + A*B + B*A + B^2", []),
    ("2 = 1 + 1", []),
]
ONLY_FOR_MATRICES = [
    ("B*A = I", ["A*B = I"], Theorem.ONE_SIDED_INVERSES),
    ("A*B = B*A", ["A + B = A*B"], Theorem.ONE_SIDED_INVERSES),
    ("(C + D)*(A + B) = 2", ["2 = (A + B)*(C + D)"], Theorem.ONE_SIDED_INVERSES),
    ("A*B = A*C", ["A'*A*B = A'*A*C"], Theorem.ZERO_NORM),
    ("B*A = 0", ["B*A*A' = 0"], Theorem.ZERO_NORM),
    ("A = 0", ["A^2 = 0", "A*A' = A'*A"], Theorem.ZERO_NORM),
    ("N'*B = B*N'", ["N*B = B*N", "N*N' = N'*N"], Theorem.ZERO_TRACE),
    ("A*A' = A'*A", ["A*(A*A' - A'*A) = (A*A' - A'*A)*A"], Theorem.ZERO_TRACE),
]
FALSE = [
    ("A'*B + B'*A = 0", [ORTHOGONAL]),
    ("(A + B)^-1 = A^-1 + B^-1", []),
    ("B*A = 0", ["A*B = 0"]),
    ("A^3 = 0", ["A^4 = 0"]),
    ("A = I", ["A^7 = I", "A'*A = I"]),
    ("A' = A", ["A*A' = 7*I"]),
    ("A' = A", ["A^3 = A + I"]),
    ("A*B = B*A", ["A*B*A = B*A*B"]),
    ("A*B = B*A", ["A*B = exp(2*pi*i/3)*B*A"]),
    ("A*A' = A'*A", ["A^2 = 5*A - 6*I"]),
    ("(P*Q)^2 = P*Q", ["P^2 = P", "P' = P", "Q^2 = Q", "Q' = Q"]),
    ("A*X = X*A", pseudoinverse("A", "X")),
    ("(A*B*C*D*E*F)^2 = A^2*B^2*C^2*D^2*E^2*F^2", anticommuting("ABCDEF")),
]


@pytest.mark.parametrize(("statement", "assuming"), TRUE)
def test_true_statements(statement, assuming):
    result = prove(statement, assuming)
    assert result and result.counterexample is None
    assert (result.evidence.scope, result.evidence.theorems) == (Scope.EVERY_SIZE, ())
    assert assert_certified(result).evidence.scope is Scope.EVERY_SIZE


@pytest.mark.parametrize(("statement", "assuming", "theorem"), ONLY_FOR_MATRICES)
def test_what_holds_only_for_matrices_cites_its_reason(statement, assuming, theorem):
    result = prove(statement, assuming)
    assert (
        result.holds and result.evidence.theorems == (theorem,) == assert_certified(result).evidence.theorems
    )


@pytest.mark.parametrize(("statement", "assuming"), FALSE)
def test_false_statements(statement, assuming):
    result = prove(statement, assuming)
    assert (result.holds, result.cofactors) == (False, None)
    assert_refuted(result, statement, assuming)
    assert "it is false that" in assert_certified(result).statement


def test_the_reference_statements(shared, cli):
    for name, case in json.loads((shared / "identities.json").read_text()).items():
        assumed = [f"--assume={equation}" for equation in case["assume"]]
        run = cli(
            "prove", case["statement"], *assumed, "--json", "--certificate", "c.json", "--time-limit", 30
        )
        assert run.json["holds"] in case["holds"], name
        assert run.code == (0 if run.json["holds"] else 1)
        verdict = check("c.json")
        assert (verdict.accepted, verdict.trusted) == (True, []), name


def test_the_cofactors_in_the_json_add_up():
    """The lines are zero only under the assumptions, so the sums are tested on matrices that meet none."""
    statement = "B - C"
    result = prove(f"{statement} = 0", pseudoinverse("A", "B") + pseudoinverse("A", "C")).to_json()
    draws = np.random.default_rng(0).normal(size=(3, 2, 3, 3))
    matrices = {name: x + 1j * y for name, (x, y) in zip("ABC", draws, strict=True)}
    lines = [value(line["zero"], matrices) for line in result["lines"]]

    def total(cofactors):
        return sum(
            int(c["coefficient"])
            * value(c["left"], matrices)
            @ lines[c["line"]]
            @ value(c["right"], matrices)
            for c in cofactors
        )

    assert np.allclose(total(result["cofactors"]), value(statement, matrices))
    for line, own in zip(result["lines"], lines, strict=True):
        if line["reason"] != LineReason.ASSUMED:
            assert np.allclose(total(line["cofactors"]), own if line["reason"] == "sum" else own.conj().T)


# Assumptions, each with matrices that meet it.
SCENES = [
    (["A*B + B*A"], {"A": [[1, 0], [0, -1]], "B": [[0, 2], [3j, 0]]}),
    (["A*B' + B*A'"], {"A": [[1, 2], [0, 1]], "B": [[-2 + 1j, 1], [-1, 0]]}),
    (["A^2 - A", "B*B' - I"], {"A": [[1, 5], [0, 0]], "B": [[0.6, 0.8j], [0.8j, 0.6]]}),
    (["A*B - i*B*A", "A' - A^3"], {"A": np.diag([1, 1j, -1, -1j]), "B": np.roll(np.eye(4), 1, axis=0) * 2}),
    (["A*B*A - B*A*B"], {"A": [[1, 1], [0, 1]], "B": [[1, 0], [-1, 1]]}),
]
WORDS = st.lists(st.sampled_from(["A", "B", "A'", "B'"]), max_size=2).map(lambda x: "*".join(["I", *x]))
COFACTORS = st.tuples(
    st.sampled_from(["1", "(-1)", "2", "i"]), WORDS, st.integers(0, 1), st.booleans(), WORDS
)


@settings(max_examples=60)
@given(st.sampled_from(SCENES), st.lists(COFACTORS, min_size=1, max_size=3), st.data())
def test_random_identities_and_their_changed_signs(scene, cofactors, data):
    zeros, matrices = scene
    assuming = [f"{zero} = 0" for zero in zeros]
    assert all(is_met(equation, matrices) for equation in assuming)
    terms = [
        f"{sign}{c}*{u}*({part}){chr(39) * is_adjoint}*{v}"
        for c, u, k, is_adjoint, v in cofactors
        for sign, part in re.findall(r"([-+]) (\S+)", f"+ {zeros[k % len(zeros)]}")
    ]
    true = prove(f"{' '.join(terms)} = 0", assuming)
    assert true.holds and is_met(true.statement, matrices)
    assert_certified(true)
    if true.cofactors:
        assert_changed_cofactors_are_rejected(certificate(true), data)

    place = data.draw(st.integers(0, len(terms) - 1))
    terms[place] = {"+": "-", "-": "+"}[terms[place][0]] + terms[place][1:]
    statement = f"{' '.join(terms)} = 0"
    changed = prove(statement, assuming)
    assert changed.holds is is_met(statement, matrices)
    assert_certified(changed)
    if not changed.holds:
        assert_refuted(changed, statement, assuming)


def assert_changed_cofactors_are_rejected(original, data):
    def doubled(cofactors, k):
        cofactors[k][0] = [[str(2 * Fraction(c)), *powers] for c, *powers in cofactors[k][0]]

    changes = [
        doubled,
        list.pop,
        lambda cofactors, k: cofactors[k][1].append(0),
        lambda x, k: x[k][3].append(1),
    ]
    for change in changes:
        mutant = copy.deepcopy(original)
        step = data.draw(st.sampled_from([mutant["claim"], *mutant["claim"]["lemmas"]]))
        change(step["cofactors"], data.draw(st.integers(0, len(step["cofactors"]) - 1)))
        assert not check(mutant).accepted


def test_the_checker_states_long_numbers_in_full():
    assert str(10**101 + 1) in assert_certified(prove("10^101*A = (10^101 + 1)*A")).statement


def test_numbers_may_be_a_cosine_and_a_sine():
    assert (
        prove("(c*A + s*B)^2 = I", ["c^2 + s^2 = 1", "A^2 = B^2 = I"], parameters=["c", "s"]).holds is False
    )


def test_an_orthogonal_design_is_one_on_both_sides_even_where_it_is_zero():
    result = prove("X'*X = t", ["X*X' = t"], parameters="t")
    assert result.lines[-1].reason is LineReason.ZERO_TRACE and "rotations" in report(result).text()
    assert_certified(result)


def test_a_wrong_step_is_withheld():
    given_fact = Fact({"a": 1})
    with pytest.raises(VerificationError):
        verify([Fact({"b": 1}, Rule.SUM, given_fact.alone())])


def test_floats_alone_refute_nothing(monkeypatch):
    """If the sifting passes every matrix, the exact check still lets no false counterexample through."""
    monkeypatch.setattr(
        counterexamples._Attempt, "_sifted", lambda self, index, floats, due: np.arange(len(floats))
    )
    assert prove("A = I", ["A^3 = I", "A' = A"], time_limit=1).holds is None


def test_a_search_that_does_not_end_is_undecided(cli):
    statement, assuming = ENDLESS
    result = prove(statement, assuming, time_limit=0.5)
    assert (result.holds, result.evidence.is_proof, "time limit" in result.undecided[0]) == (
        None,
        False,
        True,
    )
    for call in (bool, certificate):
        with pytest.raises(UndecidedError):
            call(result)
    run = cli("prove", statement, *(f"--assume={x}" for x in assuming), "--time-limit", 0.5)
    assert (run.code, run.out.startswith("Undecided")) == (3, True)


def test_a_search_stops_at_its_share_of_the_memory(monkeypatch):
    monkeypatch.setattr(completion, "_MOST_BYTES", 100_000)
    monkeypatch.setattr("proofs.identities.proving._ROUNDS_OF_REFUTING", 0)
    assert prove(*ENDLESS, time_limit=None).undecided == [
        "the searches ended without a proof or a counterexample."
    ]


def test_what_does_not_follow_by_algebra_is_not_refuted(monkeypatch):
    monkeypatch.setattr("proofs.identities.proving._ROUNDS_OF_REFUTING", 1)
    result = prove("A = I", ["A^3 = I", "A' = A"])
    assert result.holds is None and "may still hold" in result.undecided[1]


def test_contradictory_assumptions_are_pointed_out():
    result = prove("A = B", ["A^2 = I", "A^2 = 2*I"])
    assert result.holds and "contradict" in result.notes[0]
    assert prove("A^4 = I", ["A^2 = I"]).notes == []


def test_the_report_says_what_is_assumed_invertible(cli):
    run = cli("prove", "-(H'*H + I)^-1*H' = -H'*(H*H' + I)^-1")
    assert run.code == 0 and "H'*H + I is invertible" in run.out
    assert cli("prove", "A^-1*A = I", "--json").json["assumptions"] == ["A is invertible"]
    assert cli("prove", "A = A", "--asume", "A = B").code == 2


def test_a_long_proof_is_left_to_the_certificate():
    result = prove("(A + B)^11 = (A + B)^10*(2*A + B) - A*(A + B)^10", ["A*B = B*A"])
    assert "certificate" in report(result).text()
    assert_certified(result)


def test_the_same_statement_gets_the_same_answer():
    for statement, assuming in (TRUE[0], FALSE[0]):
        result = prove(statement, assuming)
        assert result == prove(statement, assuming) == pickle.loads(pickle.dumps(result))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_proofs_and_counterexamples_compile(tmp_path):
    cases = [
        *TRUE[:8],
        *(case[:2] for case in ONLY_FOR_MATRICES[:4]),
        *FALSE[:9],
        ("α_1*U_in = U_in*α_1", []),
    ]
    body = "\n".join(report(prove(*case)).latex() for case in cases)
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{start}\n{body}\n\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, check=False
    )
    assert done.returncode == 0

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import CyclicAlgebra, Matrix, change_basis, cyclic_code, exact, load_code, load_constellation
from algebra.deadline import Deadline
from algebra.errors import UndecidedError, VerificationError
from proofs import LeastDeterminant, Tool, analyze
from proofs.diversity import parts
from proofs.diversity.determinants import _reduced_plane, bound_by_coefficients, bound_by_order
from proofs.diversity.search import DeterminantSearch
from proofs.diversity.skewing import improve_by_skewing
from proofs.diversity.structure import algebra_of, normalised, singular_vector
from proofs.diversity.unit_products import attaining


def diversity(code, **options):
    return analyze(code, diversity=True, **options).diversity


def plain_delta(codeword):
    return (codeword @ codeword.adjoint()).det()


@pytest.mark.parametrize(
    ("name", "least", "algebra"),
    [
        ("alamouti", "1", ("Q", 2, 2)),
        ("silver", "4/7", ("Q(sqrt(-7))", 2, 2)),
        ("golden", "1/5", ("Q(i)", 2, 2)),
        ("perfect3", "1/49", ("Q(sqrt(-3))", 3, 3)),
        ("perfect4", "1/1125", ("Q(i)", 4, 4)),
    ],
)
def test_published_minimum_determinants(name, least, algebra):
    found = diversity(name)
    assert (found.full, str(found.min_det.lower), str(found.min_det.upper)) == (True, least, least)
    assert (found.algebra.centre, found.algebra.degree, found.algebra.index) == algebra
    assert found.cubic_shaping


@pytest.mark.parametrize("name", ["jafarkhani", "abba", "spatial-multiplexing-2x2", "mimo-2"])
def test_singular_codewords_are_singular(name):
    found = diversity(name)
    assert found.full is False
    assert any(found.singular_codeword)
    assert not plain_delta(load_code(name).codeword(found.singular_codeword))


@pytest.mark.parametrize("name", ["tarokh-g4", "ostbc-rate34", "ciod2", "jafarkhani-rotated"])
def test_designs_without_one_division_algebra_are_decided(name):
    found = diversity(name)
    assert found.full
    assert (
        found.min_det.lower
        == found.min_det.upper
        == plain_delta(load_code(name).codeword(found.min_det.codeword))
    )


def test_a_skewed_orthogonal_design_finds_its_short_vector():
    found = diversity(load_code([[["5"]], [["8 + I/9"]]]))
    grid = [(a, b) for a in range(-20, 21) for b in range(-20, 21) if a or b]
    assert (
        found.min_det.lower
        == found.min_det.upper
        == min((5 * a + 8 * b) ** 2 + Fraction(b, 9) ** 2 for a, b in grid)
    )


def test_diagonal_blocks_and_further_columns():
    blocks = load_code([["x + sqrt(2)*y", 0], [0, "x + sqrt(3)*y"]], kind="real")
    assert diversity(blocks).reason == parts.DiversityProof.DIVISION_BLOCKS
    wide = load_code([["x + sqrt(2)*y", 0, "x"], [0, "x - sqrt(2)*y", "y"]], kind="real")
    found = diversity(wide)
    assert (found.full, found.reason, found.min_det.lower) == (True, parts.DiversityProof.FULL_COLUMNS, 1)
    unfaithful = load_code([["1000*x + 999*y", 0], [0, "x + sqrt(3)*y"]], kind="real")
    assert diversity(unfaithful).full is not True


def test_a_split_algebra_gives_a_singular_codeword_that_no_short_search_meets():
    code = cyclic_code(CyclicAlgebra("Q", "x^2 - 1009", "-x", "1234^2 - 1009*7^2"))
    vector = singular_vector(code.basis, algebra_of(code.basis, Deadline()), Deadline())
    assert (any(vector), bool(code.codeword(vector).det())) == (True, False)
    assert diversity(code).full is False


def test_what_is_not_proved_is_undecided():
    found = diversity("mimo-3d", time_limit=1)
    assert (found.full, found.min_det.lower) == (None, 0)
    with pytest.raises(UndecidedError):
        bool(found)
    assert diversity(load_code([["x", "t*y"], ["y", "x"]], parameters="t")).full is None
    assert diversity(load_code([["x", "t*x"], ["y", "t*y"]], parameters="t")).full is False


def test_a_false_lower_bound_is_withheld(monkeypatch):
    monkeypatch.setattr(parts, "bound_by_order", lambda *_: exact(100))
    with pytest.raises(VerificationError):
        diversity("golden")


@pytest.mark.parametrize(("name", "points"), [("golden", "bpsk"), ("alamouti", "8psk"), ("ciod2", "qpsk")])
def test_the_minimum_on_a_constellation_equals_brute_force(name, points):
    basis, listed = load_code(name).to_numpy(), list(map(complex, load_constellation(points).points))
    steps = {np.round(p - q, 12) for p in listed for q in listed}
    vectors = np.array([v for v in itertools.product(steps, repeat=len(basis) // 2) if any(v)]).view(float)
    least = (abs(np.linalg.det(np.tensordot(vectors, basis, 1))) ** 2).min()
    assert float(diversity(name, constellation=points).on_constellation) == pytest.approx(least)


def test_golden_loses_diversity_on_8psk():
    found = diversity("golden", constellation="8psk")
    assert (found.full, found.on_constellation) == (True, 0)
    assert not load_code("golden").codeword(found.constellation_min_det.codeword).det()


@settings(max_examples=15)
@given(st.lists(st.integers(-3, 3), min_size=12, max_size=12), st.sampled_from(["sqrt(2)", "I", "1/10^12"]))
def test_the_float_search_equals_the_exact_one(entries, unit):
    rows = np.array(entries).reshape(3, 2, 2).tolist()
    basis = [Matrix(m) + Matrix([[0, k], [1, k]]) * exact(unit) for k, m in enumerate(rows)]
    vectors = [v for v in itertools.product((-1, 0, 1), repeat=3) if any(v)]
    least = min(plain_delta(sum(m * x for m, x in zip(basis, v, strict=True))) for v in vectors)
    found = DeterminantSearch(basis, [(1,), (-1,)]).least(Deadline(None))
    assert (found.value, found.complete) == (least, True)


@settings(max_examples=6)
@given(st.lists(st.integers(-2, 2), min_size=8, max_size=8), st.integers(1, 3))
def test_lower_bounds_hold_on_sublattices(first_row, last):
    rows = np.eye(8, dtype=int)
    rows[0], rows[7, 7] = [1, *first_row[1:]], last
    change = change_basis(load_code("golden"), rows.tolist())
    assert (change.index, change.same_lattice) == (last, last == 1)
    matrices = normalised(change.code.basis)
    least = DeterminantSearch(matrices, [(1,), (-1,)]).least(Deadline(None)).value
    assert 0 < bound_by_coefficients(matrices, Deadline(None)) <= least
    assert 0 < bound_by_order(matrices, algebra_of(matrices, Deadline(None)), Deadline(None)) <= least


def test_the_shortest_vector_of_a_plane_lattice():
    first, second = exact("7 + sqrt(2)*I"), exact("30 + 4*sqrt(2)*I + sqrt(3)")
    sizes = [
        abs(a * complex(first) + b * complex(second)) for a in range(-40, 41) for b in range(-9, 10) if a or b
    ]
    assert abs(complex(_reduced_plane(first, second)[0])) == pytest.approx(min(sizes))


def test_a_cyclic_algebra_becomes_a_code(cli):
    golden = ("--field", "y^2+1", "--extension", "x^2-x-1", "--sigma", "1-x", "--gamma", "y")
    basis = ("--basis", "1+y*(1-x), (1+y*(1-x))*x", "--gain", "1/sqrt(5)")
    assert cli("cyclic", *golden, *basis, "--output", "new.toml").code == 0
    run = cli("analyze", "new.toml", "--diversity", "--json")
    found = run.json["diversity"]
    assert (run.code, found["min_det"]["lower"], found["cubic_shaping"]) == (0, "1/5", True)
    assert "Fully diverse" in cli("analyze", "new.toml", "--diversity", "--constellation", "qpsk").out
    assert "singular at" in cli("analyze", "abba", "--diversity").out
    assert cli("analyze", "mimo-3d", "--diversity", "--time-limit", 1).code == 3


@pytest.mark.parametrize(
    ("code", "finding", "proofs", "tools"),
    [
        ("golden", "PROVED", ["DIVISION_ALGEBRA"], {Tool.EXACT_ARITHMETIC, Tool.PARI}),
        ("ostbc-rate34", "PROVED", ["DEFINITE_FORM"], {Tool.EXACT_ARITHMETIC, Tool.PARI}),
        ("tarokh-g4", "PROVED", ["DEFINITE_FORM"], {Tool.EXACT_ARITHMETIC}),
        ("abba", "SINGULAR", [], {Tool.EXACT_ARITHMETIC}),
        ([["x", "t*x"], ["y", "t*y"]], "ALWAYS_SINGULAR", [], {Tool.EXACT_ARITHMETIC}),
        ([["x", "t*y"], ["y", "x"]], "DEPENDS_ON_PARAMETERS", [], set()),
        ([["x", "0.7071*y"], ["y", "x"]], "MAY_BE_ROUNDED", [], set()),
    ],
)
def test_a_verdict_says_in_data_what_it_rests_on(code, finding, proofs, tools):
    has_parameter = "t*" in str(code)
    found = diversity(load_code(code, parameters="t" if has_parameter else None))
    assert (found.finding.name, [proof.name for proof in found.proofs]) == (finding, proofs)
    assert found.evidence.tools == tools
    assert found.rests_on == (str(found.evidence) if tools else None)
    assert found.to_json().keys().isdisjoint({"finding", "proofs", "evidence", "code"})


def test_a_verdict_prints_on_one_line():
    assert repr(diversity("golden")) == "<Diversity: fully diverse, min det 1/5>"
    assert repr(diversity("abba")) == "<Diversity: not fully diverse>"


def test_the_bounds_print_as_they_were_released():
    assert repr(diversity("alamouti").min_det) == "Minimum(lower=1, upper=1, codeword=[1, 0, 0, 0])"


@pytest.mark.parametrize(("name", "least"), [("mido-a4", "25/531441"), ("iterated-silver-m17", "1/2401")])
def test_a_rare_codeword_attains_the_lower_bound(name, least):
    bounds = diversity(name).min_det
    assert bounds.value == exact(least) == plain_delta(load_code(name).codeword(bounds.codeword))


def test_a_bound_that_nothing_attains_gets_no_codeword():
    basis = load_code("silver").basis
    assert attaining(basis, algebra_of(basis, Deadline()), exact("1/7"), Deadline()) is None


def test_skewing_finds_a_smaller_determinant_than_a_box_does():
    basis = load_code("iterated-silver-m17").basis
    start = LeastDeterminant(plain_delta(basis[0]), [1] + [0] * 15)
    found = improve_by_skewing(basis, start, exact(0), Deadline(None))
    assert (
        found.value == plain_delta(load_code("iterated-silver-m17").codeword(found.vector)) < Fraction(16, 49)
    )

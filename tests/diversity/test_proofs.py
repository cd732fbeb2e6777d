"""Descent at a prime, and low rank over a division algebra: what they prove, and what they must not."""

import itertools

import numpy as np
import pytest
from flint import fmpz_mpoly_ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import Matrix, change_basis, exact, load_code
from algebra.deadline import Deadline
from proofs import DiversityProof, Tool, analyze, certificate, check
from proofs.diversity.arguments import by_descent, by_layers
from proofs.diversity.descent import find_descent
from proofs.diversity.forms import determinant_forms
from proofs.diversity.layers import find_layers, transcendental_power
from proofs.diversity.structure import algebra_of

FOREVER = Deadline(None)


def diversity(code, **options):
    return analyze(code, diversity=True, **options).diversity


def layers_prove(basis):
    return by_layers(basis, algebra_of(basis, FOREVER), FOREVER) is not None


def has_singular_codeword(basis, radius):
    vectors = np.array(list(itertools.product(range(-radius, radius + 1), repeat=len(basis))))
    vectors = vectors[vectors.any(axis=1)]
    sizes = abs(np.linalg.det(np.tensordot(vectors, [matrix.to_numpy() for matrix in basis], 1)))
    suspects = vectors[sizes < 1e-7][:5].tolist()
    return any(not sum(m * x for m, x in zip(basis, vector, strict=True)).det() for vector in suspects)


def doubled(gamma):
    return load_code([["x", f"({gamma})*conj(y)"], ["y", "conj(x)"]])


def test_srinath_rajan_has_rank_two_over_a_division_algebra():
    found = diversity("srinath-rajan-4x2")
    assert (found.full, found.proofs, found.min_det.value) == (
        True,
        (DiversityProof.LOW_RANK,),
        exact("1/25"),
    )
    layers = find_layers(load_code("srinath-rajan-4x2").basis, FOREVER)
    assert (len(layers.ring), layers.rank, Tool.PARI in found.evidence.tools) == (8, 2, True)


def test_the_rank_is_seen_in_another_basis():
    rows = np.triu(np.ones((16, 16), int)).T @ np.triu(np.ones((16, 16), int))
    assert layers_prove(change_basis("srinath-rajan-4x2", rows.tolist()).code.basis)


def test_damens_code_descends_without_pari():
    found = diversity("damen-b2")
    assert (found.full, found.proofs) == (True, (DiversityProof.DESCENT,))
    assert found.evidence.tools == {Tool.EXACT_ARITHMETIC}


@pytest.mark.parametrize(
    ("name", "prime"), [("golden", 5), ("silver", 2), ("sezginer-sari", 2), ("perfect3", 7)]
)
def test_published_codes_descend(name, prime):
    assert by_descent(load_code(name).basis, FOREVER).prime == prime


@pytest.mark.parametrize("gamma", ["I", "1 + I", "sqrt(2)", "exp(I)", "2*exp(I/3) + 1"])
def test_a_doubling_by_a_number_that_is_not_rational_is_diverse(gamma):
    assert layers_prove(doubled(gamma).basis)
    assert check(certificate(analyze(doubled(gamma), diversity=True))).trusted == []


@pytest.mark.parametrize(
    ("gamma", "is_proved"), [("exp(I)", True), ("2^(1/3)", True), ("(1 + sqrt(2))^3", False), ("1", False)]
)
def test_three_layers(gamma, is_proved):
    """With a cube of Q(sqrt(2)) the algebra splits, and has a module no larger than two layers."""
    roots = ["2*cos(2*pi/7)", "2*cos(4*pi/7)", "2*cos(6*pi/7)"]
    numbers = [[f"({x}0 + {x}1*{root} + {x}2*({root})^2)" for root in roots] for x in "abc"]
    rows = [[f"({gamma if j > i else 1})*{numbers[(i - j) % 3][j]}" for j in range(3)] for i in range(3)]
    assert layers_prove(load_code(rows, kind="real").basis) == is_proved


@pytest.mark.parametrize(
    "code",
    [
        # Rank two over Q(i), but the algebra has a module of dimension 2.
        doubled("1"),
        doubled("1009"),
        # Rank two and a large module, but D has zero divisors.
        load_code([["a + b", "I*(c - d)"], ["c + d", "a - b"]], kind="real").transposed(),
        # One block has large modules, and the other has not.
        load_code("[x, i*y', 0, 0; y, x', 0, 0; 0, 0, x, 2*y'; 0, 0, y, x']"),
        # The step has transcendental entries, and yet algebraic eigenvalues.
        load_code("[x, 2*exp(-i)*y'; exp(i)*y, x']"),
        # The rank and the index of Srinath and Rajan's code, but for one angle.
        load_code("srinath-rajan-4x2", values={"w": "1"}),
        load_code("srinath-rajan-4x2", values={"w": "exp(I*pi/3)"}),
        load_code("srinath-rajan-4x2", values={"rot": "exp(I*atan(4)/2)"}),
        # Damen's code with an angle that lets two squares cancel.
        load_code("damen-b2", values={"q": "exp(I/2)"}),
        load_code("golden", values={"theta": "(1 + 3)/2", "theta_bar": "(1 - 3)/2"}),
    ],
)
def test_singular_codes_that_nearly_meet_the_hypotheses_get_no_proof(code):
    assert not layers_prove(code.basis)
    assert by_descent(code.basis, FOREVER) is None
    found = diversity(code)
    assert (found.full, bool(code.codeword(found.singular_codeword).det())) == (False, False)


def test_an_eigenvalue_that_is_algebraic_spoils_a_transcendental_step():
    assert transcendental_power(Matrix([[0, "exp(I)"], [1, 0]])) == 2
    assert transcendental_power(Matrix([["exp(I)", 0], [0, 1]])) is None
    assert transcendental_power(Matrix([["exp(I)", 0], [0, 0]])) is None


def test_forms_whose_only_zeros_are_large_do_not_descend():
    x, y, z = fmpz_mpoly_ctx.get(("s", 3), "lex").gens()
    assert find_descent([x**2 + y**2 - 3 * z**2], FOREVER).prime == 2
    assert find_descent([x**2 - 1009 * y**2 - (1234**2 - 1009 * 49) * z**2], FOREVER) is None
    # Selmer's cubic has zeros at every prime and none in integers, so it is rightly left undecided.
    assert find_descent([3 * x**3 + 4 * y**3 + 5 * z**3], FOREVER) is None
    # This has the zero (1024, 1024, 1), after many steps that seem to descend.
    assert find_descent([x**2 + y**2 - 2**21 * z**2], FOREVER) is None


small = st.integers(-3, 3)
units = st.sampled_from(["1", "I", "sqrt(2)", "sqrt(-3)", "exp(I)"])


@st.composite
def small_codes(draw):
    size = draw(st.integers(2, 3))
    unit = exact(draw(units))
    entries = st.builds(lambda a, b: a + b * unit * (b % 2), small, small)
    rows = st.lists(st.lists(entries, min_size=size, max_size=size), min_size=size, max_size=size)
    matrices = draw(st.lists(rows, min_size=2, max_size=4))
    return [Matrix(matrix, unit.ring) for matrix in matrices]


@settings(max_examples=60)
@given(small_codes(), st.lists(small, min_size=4, max_size=4))
def test_the_forms_add_up_to_the_determinant(basis, vector):
    vector = vector[: len(basis)]
    determinant = determinant_forms(basis, FOREVER)
    expected = sum(m * x for m, x in zip(basis, vector, strict=True)).det()
    assert (
        not expected
        if determinant is None
        else determinant.determinant(determinant.values(vector)) == expected
    )


def test_descent_agrees_with_brute_force_and_with_the_checker():
    choice = np.random.default_rng(1)
    outcomes = set()
    for trial in range(70):
        unit = exact(["1", "I", "sqrt(2)", "exp(I)"][trial % 4])
        parts = choice.integers(-2, 3, (2 + trial % 3, 2, 2, 2)) * [1, trial % 2]
        basis = [Matrix(m[..., 0].tolist(), unit.ring) + Matrix(m[..., 1].tolist()) * unit for m in parts]
        is_proved = by_descent(basis, FOREVER) is not None
        is_singular = has_singular_codeword(basis, 5)
        outcomes.add((is_proved, is_singular))
        if is_proved and trial < 30:
            assert check(certificate(analyze(basis, diversity=True))).accepted
    assert outcomes >= {(True, False), (False, True)}
    assert (True, True) not in outcomes


def test_low_rank_agrees_with_brute_force():
    """Doublings of Q(sqrt(d)), whose generator e has e^2 = a + b u and twists the field or does not."""
    choice = np.random.default_rng(2)
    outcomes = set()
    for trial in range(50):
        d = [-1, 2, -3, 5, 4][trial % 5]
        a, b = choice.integers(-3, 4, 2).tolist()
        root = exact(f"sqrt({d})")
        gamma = (a or 1) + b * exact(["0", "sqrt(7)", f"sqrt({d})"][trial % 3])
        one, field = Matrix.identity(2), Matrix([[root, 0], [0, root * (-1) ** (trial % 4 > 0)]])
        step = Matrix([[0, gamma], [1, 0]])
        basis = load_code([one, field, step, field @ step], allow_dependent=True).basis
        if d == 4 and trial % 4 == 0:
            continue
        outcomes.add((layers_prove(basis), has_singular_codeword(basis, 5)))
    assert outcomes >= {(True, False), (False, True)}
    assert (True, True) not in outcomes


def test_a_punctured_code_keeps_the_proof_of_the_whole():
    result = analyze(load_code("srinath-rajan-4x2", drop="s8, Im s3"), diversity=True)
    assert (result.diversity.full, result.diversity.min_det.value) == (True, exact("1/25"))
    assert check(certificate(result)).trusted == []

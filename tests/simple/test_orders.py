"""Orders, maximal orders and their codes."""

import itertools
import pickle
import random

import numpy as np
import pytest
from cypari import pari
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    InputError,
    LimitError,
    Matrix,
    MatrixAlgebra,
    QuaternionAlgebra,
    VerificationError,
    clifford_algebra,
    cyclic_code,
    exact,
    load_code,
    number_field,
    order_code,
    symbol_algebra,
    tensor_product,
)
from algebra.simple import enlargement
from proofs import Tool, analyze_cyclic, analyze_quaternion

HAMILTON = QuaternionAlgebra(-1, -1)
GOLDEN = CyclicAlgebra("Q(i)", "x^2 - 5", "-x", "I")
HURWITZ = [1, "e", "f", "(1 + e + f + e*f)/2"]
LARGE_PRIME = 2**89 - 1
ALGEBRAS = {
    "quaternions": QuaternionAlgebra("-3/4", "50/9"),
    "large prime": QuaternionAlgebra(-1, LARGE_PRIME**3),
    "class number 2": QuaternionAlgebra("y/2", "3*(1 + y)^2", "y^2 + 5"),
    "cubic centre": QuaternionAlgebra("y", -12, "y^3 - 3*y - 1"),
    "tower": QuaternionAlgebra("I + sqrt(2)", 3, "Q(i, sqrt(2))"),
    "cyclic": CyclicAlgebra("Q", "8*x^3 + 4*x^2 - 4*x - 1", "2*x^2 - 1", "4/13"),
    "degree 1": CyclicAlgebra("Q(sqrt(5))", "x", 0, 1),
    "matrices": MatrixAlgebra(number_field("Q(sqrt(-3))"), 2),
    "matrices of quaternions": HAMILTON.matrices(2),
    "tensor": tensor_product(HAMILTON, QuaternionAlgebra(-1, 3)),
    "symbol": symbol_algebra(2, 7, 3),
    "clifford": clifford_algebra([1, -2, 3, 5]),
    "generated": GeneratedAlgebra(load_code("alamouti").basis),
}


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_table_over_q_multiplies_as_the_algebra_does(name):
    algebra, choice = ALGEBRAS[name], random.Random(0)
    constants = algebra._over_q.constants
    x, y = (algebra._from_row(choice.choices(range(-2, 3), k=constants.dimension)) for _ in "xy")
    assert algebra._from_row(constants.times(algebra._to_row(x), algebra._to_row(y))) == x * y


@pytest.mark.parametrize("name", ALGEBRAS)
def test_a_maximal_order_by_plain_arithmetic(name):
    algebra = ALGEBRAS[name]
    order = algebra.maximal_order()
    assert algebra.one in order and order.is_maximal() and order.maximal_order() == order
    pairs = list(itertools.product(order.basis, repeat=2))
    assert all(x * y in order for x, y in random.Random(0).sample(pairs, min(len(pairs), 30)))
    assert order.basis[0] / 2 not in order
    if order.rank <= 9:
        field = algebra.number_field()
        traces = [field.lift(algebra.reduced_trace(x * y)).multiplication_matrix() for x, y in pairs]
        gram = np.array([sum(m[k, k] for k in range(field.degree)) for m in traces]).reshape(order.rank, -1)
        assert Matrix(gram.tolist()).det() == order.absolute_discriminant
    assert pickle.loads(pickle.dumps(order)) == order


@settings(max_examples=25)
@given(
    case=st.sampled_from(
        [
            ("y^2 + 1", "x^2 - y - 2", "-x"),
            ("y^2 + 5", "x^2 + 4", "-x"),
            ("y^2 - 2", "x^2 - y", "-x"),
            ("y^2 + y + 1", "x^3 - 2", "y*x"),
            ("y^2 + 1", "x^3 - 3*x + 1", "x^2 - 2"),
        ]
    ),
    a=st.integers(-40, 40),
    b=st.integers(-40, 40),
)
def test_pari_finds_the_same_discriminant(case, a, b):
    assume(a or b)
    field, extension, sigma = case
    gamma = f"{a} + ({b})*y"
    order = CyclicAlgebra(field, extension, sigma, gamma).maximal_order()
    theirs = pari(f"algdisc(alginit(rnfinit(nfinit({field}), {extension}), [{sigma}, {gamma}]))")
    assert abs(order.absolute_discriminant) * order.algebra.degree**order.rank == abs(int(theirs))


@settings(max_examples=20)
@given(st.lists(st.lists(st.integers(-6, 6), min_size=4, max_size=4), min_size=2, max_size=2))
def test_a_maximal_order_lies_above_any_order(rows):
    algebra = QuaternionAlgebra(-1, 3)
    x, y = map(algebra, rows)
    assume(x * y != y * x and (x * y - y * x).reduced_norm())
    small = algebra.order_generated_by([x, y])
    assert small == algebra.order_with_basis([1, x, y, x * y]) == algebra.right_order([1, x, y, x * y, 2 * x])
    large = small.maximal_order()
    assert x in large and y in large and large.discriminant_norm() == 36
    assert small.discriminant_norm() == 36 * small.index_in(large) ** 2 == 36 * small.index_in_maximal() ** 2


def test_membership_index_and_equality():
    lipschitz, hurwitz = HAMILTON.natural_order(), HAMILTON.order_with_basis(HURWITZ)
    assert hurwitz.basis == list(map(HAMILTON, HURWITZ)) and hurwitz.coordinates("e*f") == [-1, -1, -1, 2]
    assert lipschitz < hurwitz and not hurwitz <= lipschitz and lipschitz.index_in(hurwitz) == 2
    assert lipschitz.coordinates(HURWITZ[3]) is None and exact("sqrt(2)") not in hurwitz
    twin = QuaternionAlgebra(-1, -1).maximal_order()
    assert twin == hurwitz != lipschitz and hash(twin) == hash(hurwitz)
    assert hurwitz != QuaternionAlgebra(-1, -2).maximal_order() and hurwitz != 1
    with pytest.raises(InputError, match="not contained"):
        hurwitz.index_in(lipschitz)
    with pytest.raises(InputError, match="not an order"):
        hurwitz.index_in(HURWITZ)


def test_a_basis_over_the_centre_and_one_over_z():
    over_centre = GOLDEN.order_with_basis([1, "(1 + x)/2", "u", "u*(1 + x)/2"])
    assert over_centre == GOLDEN.natural_order() and over_centre.discriminant_norm() == 625
    # This one lacks i.
    smaller = GOLDEN.order_with_basis([1, *(2 * x for x in over_centre.basis[1:])])
    assert "I" not in smaller and smaller.discriminant_norm() == 625 * 4**7
    assert smaller.maximal_order().discriminant_norm() == 625
    assert order_code(smaller).symbol_kind == "real"


def test_orders_of_equal_generated_algebras():
    basis = load_code("alamouti").basis
    first, second = GeneratedAlgebra(basis), GeneratedAlgebra([x * 3 for x in basis[::-1]])
    assert first.order_with_basis(basis) == second.order_generated_by(basis)
    assert [[1, 0], [0, 2]] not in first.maximal_order()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: HAMILTON.order_with_basis([1, "e", "f", "2*e*f"]),
            "not closed under products: element 2 times element 3",
        ),
        (
            lambda: GOLDEN.order_with_basis([1, "x", "u/2", "u*x"]),
            "not closed under products: element 2 times element 3",
        ),
        (lambda: HAMILTON.order_with_basis([2, "2*e", "2*f", "2*e*f"]), "an order holds 1"),
        (lambda: HAMILTON.order_with_basis([1, "e", "f", "e + f"]), "dependent"),
        (lambda: HAMILTON.order_with_basis([1, "e", "f"]), "has 4 elements over Z, and not 3"),
        (lambda: HAMILTON.order_with_basis("1, e, f, e*f"), "not a list"),
        (lambda: HAMILTON.order_with_basis([1, "e", "f", "g"]), "element 4"),
        (lambda: HAMILTON.order_generated_by(["e/2", "f"]), "not integral"),
        (lambda: HAMILTON.order_generated_by(["e", "(3*e + 4*f)/5"]), "not integral"),
        (lambda: HAMILTON.order_generated_by(["e"]), "rank 2"),
        (lambda: HAMILTON.right_order(["e", "f"]), "full rank"),
        (lambda: HAMILTON.matrices(2).natural_order(), "only a quaternion or cyclic"),
        (lambda: GeneratedAlgebra([[[1, 0], [0, -1]]]).maximal_order(), "not simple"),
        (lambda: QuaternionAlgebra("a", "b").maximal_order(), "number field"),
        (lambda: QuaternionAlgebra(-1, -1, "R").maximal_order(), "number field"),
        (lambda: order_code(QuaternionAlgebra(-1, -1, "Q(sqrt(2))").maximal_order()), "no lattice code"),
        (lambda: clifford_algebra([1, -2, 3]).maximal_order(), "Leave out the last generator"),
        (lambda: "zz" in HAMILTON.natural_order(), "zz"),
        (lambda: order_code(HAMILTON), "not an order"),
        (lambda: order_code(HAMILTON.natural_order(), gain=0), "gain"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_large_algebras_are_refused_at_once():
    with pytest.raises(LimitError, match="128"):
        HAMILTON.matrices(6).maximal_order()


def test_an_order_that_is_not_maximal_is_noticed(monkeypatch):
    monkeypatch.setattr(enlargement, "_separating_ideals", lambda *_: ())
    with pytest.raises(VerificationError, match="not maximal"):
        QuaternionAlgebra(-1, 5).maximal_order()


def test_wrong_local_indices_are_noticed():
    algebra = QuaternionAlgebra(-1, -1)
    algebra._invariants = QuaternionAlgebra(-1, -3).invariants()
    with pytest.raises(VerificationError, match="contradicts"):
        algebra.maximal_order()


@pytest.mark.parametrize(
    ("algebra", "kind"),
    [
        (HAMILTON, "real"),
        (QuaternionAlgebra(-1, -1, "Q(sqrt(-7))"), "real"),
        (QuaternionAlgebra(3, "2 + I", "Q(i)"), "complex"),
        (CyclicAlgebra("y^2 + 1", "x^2 - y", "-x", "10*y - 6"), "complex"),
        (CyclicAlgebra("y^2 + y + 1", "x^3 - 2", "y*x", "y"), "eisenstein"),
    ],
    ids=str,
)
def test_the_code_of_an_order_is_that_ring(algebra, kind):
    order = algebra.maximal_order()
    code = order_code(order)
    assert (code.symbol_kind, code.real_symbols, code.antennas) == (kind, order.rank, algebra.degree)
    again = GeneratedAlgebra(code.basis).order_with_basis(code.basis)
    assert again.discriminant_norm() == order.discriminant_norm()
    if isinstance(algebra, CyclicAlgebra):
        assert all(x in again for x in cyclic_code(algebra).basis)
    assert order_code(order, gain="1/2").basis == tuple(x / 2 for x in code.basis)


def test_the_commands(cli):
    run = cli("quaternion", "--a", -11, "--b", -1, "--maximal-order", "--output", "q.toml", "--json")
    order = run.json["order"]
    assert (run.code, order["discriminant_norm"], order["natural_index"]) == (0, "121", 4)
    algebra = QuaternionAlgebra(-11, -1)
    assert load_code("q.toml").basis == tuple(algebra(x).matrix() for x in order["basis"])
    assert cli("quaternion", "--a", -11, "--b", -1, "--json").json["order"] is None

    options = ("cyclic", "--field", "y^2 + 1", "--extension", "x^2 - y", "--sigma", "-x", "--gamma", "2 + y")
    order = cli(*options, "--maximal-order", "--output", "c.toml", "--json").json["order"]
    assert (order["discriminant_norm"], order["natural_index"], len(order["basis"])) == ("100", 8, 8)
    algebra = CyclicAlgebra("y^2 + 1", "x^2 - y", "-x", "2 + y")
    assert load_code("c.toml").basis == tuple(algebra(x).matrix().transpose() for x in order["basis"])
    assert cli("analyze", "c.toml", "--diversity", "--json").json["diversity"]["order"]["maximal"]
    assert "maximal order" in cli(*options, "--maximal-order", "--latex").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("quaternion --a 2 --b 3 --output x.toml", "Add --maximal-order"),
        ("quaternion --a 2 --b 3 --maximal-order --gain 2", "Add --output"),
        ("quaternion --a 2 --b 3 --ring Z --maximal-order", "number field"),
        ("quaternion --a a --b 3 --maximal-order", "number field"),
        ("quaternion --a 2 --b 3 --field y^2-5 --maximal-order --output x.toml", "no lattice code"),
        (
            "cyclic --extension x^2+1 --sigma=-x --gamma 3 --maximal-order --basis 1,x --output x.toml",
            "--basis goes",
        ),
    ],
)
def test_bad_command_lines(cli, tmp_path, line, cause):
    run = cli(*line.split())
    assert (run.code, cause in run.err, (tmp_path / "x.toml").exists()) == (2, True, False)


def test_the_order_of_a_split_algebra_rests_on_pari_too():
    results = [analyze_quaternion(QuaternionAlgebra(2, 7), maximal_order=wanted) for wanted in (False, True)]
    assert [Tool.PARI in x.evidence.tools for x in results] == [False, True]


def test_out_of_time_keeps_the_rest(cli, tmp_path):
    result = analyze_quaternion(QuaternionAlgebra(-1, -3), maximal_order=True, time_limit=0)
    assert (result.order, result.division) == (None, True) and "a maximal order" in result.undecided[-1]
    assert (
        analyze_cyclic(CyclicAlgebra("Q", "x^2 + 1", "-x", -7), maximal_order=True, time_limit=0).order
        is None
    )
    run = cli("quaternion", "--a", -1, "--b", -3, "--maximal-order", "--time-limit", 0, "--output", "q.toml")
    assert (run.code, "was not written" in run.err, (tmp_path / "q.toml").exists()) == (3, True, False)

"""Algebras with symbols: their relations, generic elements, substitution and text."""

import random

import pytest

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    InputError,
    LimitError,
    Matrix,
    MatrixAlgebra,
    NotInvertibleError,
    QuaternionAlgebra,
    UndecidedError,
    clifford_algebra,
    crossed_product,
    cyclic_code,
    exact,
    number_field,
    quotient_ring,
    symbol_algebra,
    tensor_product,
)
from proofs import analyze_cyclic, verify_anticommuting

GOLDEN = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "g", parameters=["g"])
CUBIC = ("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2")
BIQUADRATIC = ("Q(i)", ["s^2 - 2", "t^2 - 5"], [{"s": "-s"}, {"t": "-t"}])
# The splitting field of s^3 - 2, with its group of order 6.
SEXTIC = (
    "Q",
    ["w^2 + w + 1", "s^3 - 2"],
    [{"s": f"w^{k}*s", "w": w} for w in ("w", "w^2") for k in range(3)],
)
SYMBOLIC = {
    "quaternion": QuaternionAlgebra("a", "b"),
    "golden": GOLDEN,
    "cubic": CyclicAlgebra(*CUBIC, "1/g", parameters="g"),
    "symbol": symbol_algebra("a", "b", 3),
    "clifford": clifford_algebra(["a", "b", -1, 2]),
    "odd clifford": clifford_algebra(["a", "b", 3]),
    "crossed": crossed_product(
        *BIQUADRATIC, powers=["a*t", "b*s"], commutators={(2, 1): "I"}, parameters="a b"
    ),
    "tensor": tensor_product(QuaternionAlgebra("a", -1), GOLDEN),
}
NUMERIC = {
    "over a polynomial": QuaternionAlgebra("y", 3, "y^3 - 2"),
    "over roots of unity": symbol_algebra(2, "zeta_4", 4, "Q(zeta_4)"),
    "cyclic over a polynomial": CyclicAlgebra("y^2 + 1", "x^2 - y", "-x", "2 + y"),
    "not abelian": crossed_product(
        *SEXTIC, [[-1 if min(g, h) > 2 else 1 for h in range(6)] for g in range(6)]
    ),
    "three factors": tensor_product(QuaternionAlgebra(), QuaternionAlgebra(2, 3), clifford_algebra([1, 5])),
    "matrices": QuaternionAlgebra().matrices(2),
    "plain matrices": MatrixAlgebra(number_field("y^2 - 5"), 2),
    "generated": GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -1], [1, 0]]]),
}
WITHOUT_SYMBOLS = {
    name: QuaternionAlgebra(2, 7, name) for name in ("Z", "Z[1/2]", "Q[t]", "R", "Q_3", "GF(25)")
}
WITHOUT_SYMBOLS["artin"] = QuaternionAlgebra("1 + y", 3, quotient_ring("y^2"))
VALUES = {"a": 2, "b": -7, "g": 3}


def drawn(algebra, seed):
    choice = random.Random(seed)
    terms = [x * choice.randint(1, 3) for x in choice.sample(list(algebra.basis), 3)]
    return sum(terms[1:], terms[0])


@pytest.mark.parametrize("name", [*SYMBOLIC, *NUMERIC, *WITHOUT_SYMBOLS])
def test_products_are_associative_and_read_back_from_their_text(name):
    algebra = (SYMBOLIC | NUMERIC | WITHOUT_SYMBOLS)[name]
    x, y, z = (drawn(algebra, seed) for seed in range(3))
    assert (x * y) * z == x * (y * z)
    for element in (x * y * z, x * 0, *algebra.basis[:20]):
        assert algebra(str(element)) == element


@pytest.mark.parametrize("name", [*SYMBOLIC, *NUMERIC])
def test_a_generic_element_reads_back_and_has_every_element_as_a_value(name):
    algebra = (SYMBOLIC | NUMERIC)[name]
    generic = algebra.generic_element("z")
    assert name == "generated" or algebra(str(generic)) == generic
    values = {f"z{k}": k % 3 for k in range(algebra.dimension)}
    assert generic.subs(values) == sum(
        (x * (k % 3) for k, x in enumerate(algebra.basis)), algebra.basis[0] * 0
    )


@pytest.mark.parametrize("name", SYMBOLIC)
def test_substitution_is_a_homomorphism(name):
    algebra = SYMBOLIC[name]
    x, y = drawn(algebra, 0) + "b" if "b" in algebra.parameters else drawn(algebra, 0), drawn(algebra, 1)
    special = algebra.subs(VALUES)
    assert special.parameters == () and x.subs(VALUES).ring == special
    assert (x * y).subs(VALUES) == x.subs(VALUES) * y.subs(VALUES)
    assert algebra(x.coordinates) == x and x * x.inverse() == 1
    if name != "odd clifford":
        assert [c.subs(VALUES) for c in x.reduced_charpoly()] == x.subs(VALUES).reduced_charpoly()


@pytest.mark.parametrize("name", [name for name in SYMBOLIC if name != "odd clifford"])
def test_the_reduced_polynomial_against_the_model(name):
    algebra = SYMBOLIC[name].subs(VALUES)
    x = drawn(algebra, 2)
    model = algebra.expand(Matrix([[x]]))
    at_five = sum(c * 5**k for k, c in enumerate(reversed(x.reduced_charpoly())))
    assert (Matrix.identity(model.shape[0]) * 5 - model).det() == at_five ** (
        model.shape[0] // algebra.degree
    )


@pytest.mark.parametrize(
    "algebra", [QuaternionAlgebra("a", 3), CyclicAlgebra(*CUBIC, 2), symbol_algebra(2, 3, 3)]
)
def test_matrices_over_an_algebra_against_the_table(algebra):
    matrices = algebra.matrices(2)
    x = matrices([[drawn(algebra, 2 * i + j) for j in range(2)] for i in range(2)])
    on_table = matrices.table.reduced_charpoly(matrices._to_table(x))
    assert x.reduced_charpoly() == matrices.reduced_charpoly(x) == on_table
    assert (x.reduced_trace(), x.reduced_norm()) == (-on_table[1], on_table[-1])


def test_norms_past_the_tables_limits():
    assert (Matrix.identity(10) * QuaternionAlgebra()("1 + e")).reduced_norm() == 2**10
    assert QuaternionAlgebra(2, 2, "GF(3)").matrices(2).reduced_norm([["e", 1], [0, "1 + f"]]) == 2


def test_a_symbolic_gamma():
    x, u = GOLDEN.generators
    assert (u * u, x * u, (1 + u).reduced_norm()) == (exact("g"), u * (1 - x), exact("1 - g"))
    assert GOLDEN.subs({"g": "I"}) == CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")
    assert (u * "t").matrix().subs({"g": "I", "t": 2}) == Matrix([[0, "2*I"], [2, 0]])
    assert (GOLDEN.centralizer([x]), GOLDEN.conjugator(x, 1 - x)) == ([1, x], u)
    assert GOLDEN.extended(number_field("Q(sqrt(11))")).subs({"g": "sqrt(11)"}).degree == 2
    assert analyze_cyclic(GOLDEN).division is None
    a, b = GOLDEN.generic_element("a"), GOLDEN.generic_element("b")
    assert GOLDEN.reduced_norm(a * b) == a.reduced_norm() * b.reduced_norm()
    assert len(GOLDEN.centralizer([a])) == 2


def test_a_centre_holds_no_number_that_only_served_to_compute_another():
    third = "exp(2*pi*I/3)"
    assert symbol_algebra("a", "b", 3).subs(VALUES).centre == number_field("Q(zeta_3)")
    with pytest.warns(UserWarning, match="taken to be real"):
        assert QuaternionAlgebra("a", -1).subs({"a": third}).centre == number_field("Q(zeta_3)")
    assert QuaternionAlgebra(f"a*{third}", -1).subs({"a": 1}).centre == number_field("Q(zeta_3)")


@pytest.mark.parametrize(("a", "b", "n"), [(2, 7, 3), (8, 7, 3), (2, 5, 4), (9, "2 + I", 4), (-1, 3, 2)])
def test_a_symbol_algebra_has_the_index_of_its_matrices(a, b, n):
    algebra = symbol_algebra(a, b, n)
    e, f = algebra.generators
    assert (e**n, f**n, e * f) == (exact(a), exact(b), algebra.zeta * f * e)
    generated = GeneratedAlgebra([algebra.expand(Matrix([[x]])) for x in (e, f, e * algebra.zeta)])
    assert generated.local_indices() == {place: x.q for place, x in algebra.invariants().items()}
    assert tensor_product(algebra, symbol_algebra(b, a, n, algebra.centre)).invariants() == {}


def test_clifford_algebras_have_period_eight():
    negative = [clifford_algebra([-1] * n, "R").index() for n in (2, 4, 6, 8)]
    positive = [clifford_algebra([1] * n).index() for n in (2, 4, 6, 8)]
    assert (negative, positive) == ([2, 2, 1, 1], [1, 2, 2, 1])
    generators = clifford_algebra(["a", "b", "c", 2, -1]).generators
    assert verify_anticommuting(generators) and [x * x for x in generators] == ["a", "b", "c", 2, -1]


def test_a_clifford_algebra_of_odd_rank():
    pauli = clifford_algebra([1, 1, 1])
    assert (pauli.dimension, pauli.dimension_over_q, pauli.degree, pauli.index()) == (8, 8, 2, 1)
    assert pauli.centralizer(pauli.generators) == [1, pauli("e1*e2*e3")]
    model = {"e1": [[0, 1], [1, 0]], "e2": [[0, "-I"], ["I", 0]], "e3": [[1, 0], [0, -1]]}
    e1, e2, e3 = map(Matrix, model.values())
    assert pauli("2*e1 + e3 + 3*e1*e2 + e1*e2*e3").reduced_charpoly() == (
        (2 * e1 + e3 + 3 * e1 @ e2 + e1 @ e2 @ e3).charpoly()
    )
    doubled = clifford_algebra([-1, -1, -1])
    with pytest.raises(NotInvertibleError):
        doubled("1 + e1*e2*e3").inverse()
    with pytest.raises(UndecidedError):
        doubled.is_division()


def test_crossed_products():
    algebra = SYMBOLIC["crossed"]
    s, t, u1, u2 = algebra.generators
    assert (u1 * u1, u2 * u1, s * u1, t * u1) == (t * "a", u1 * u2 * "I", -u1 * s, u1 * t)
    # The algebra of Berhuy and Oggier's 4 x 4 code.
    assert algebra.subs({"a": 1, "b": 1}).is_division()
    cyclic = crossed_product(*CUBIC[:2], [CUBIC[2]], powers=[2])
    assert cyclic.table == CyclicAlgebra(*CUBIC, 2).table
    assert cyclic.ramified_places() == CyclicAlgebra(*CUBIC, 2).ramified_places()
    inflated = NUMERIC["not abelian"]
    assert inflated.table.centre_basis() == [inflated.table.one]
    quadratic = crossed_product("Q", "x^2 + 1", ["x", "-x"], [[1, 1], [1, 3]])
    assert quadratic.invariants() == QuaternionAlgebra(-1, 3).invariants()
    assert quadratic.extended(number_field("Q(sqrt(3))")).index() == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: CyclicAlgebra(*CUBIC, "g"), "Declare it as a parameter"),
        (lambda: CyclicAlgebra(*CUBIC, "u", parameters="u"), "generators"),
        (lambda: CyclicAlgebra(*CUBIC, "j", parameters="j"), "imaginary unit"),
        (lambda: CyclicAlgebra(*CUBIC, "g*x", parameters="g"), "gamma: .* is not in"),
        (lambda: GOLDEN.subs({"g": 0}), "is zero at these values"),
        (lambda: GOLDEN.subs({"g": "sqrt(5)"}), "is not in"),
        (lambda: GOLDEN("u") * exact("x"), "generators"),
        (lambda: GOLDEN("t*u"), "is not in"),
        (lambda: GOLDEN((1, 2)), "4 scalar coordinates"),
        (lambda: cyclic_code(GOLDEN), "subs"),
        (lambda: symbol_algebra(2, 3, 3, "Q"), "Q.zeta_3."),
        (lambda: symbol_algebra(2, 3, 4, zeta=-1), "not a primitive root"),
        (lambda: symbol_algebra(0, 3, 3), "not an invertible"),
        (lambda: symbol_algebra("e", 3, 3), "generators"),
        (lambda: symbol_algebra(2, 3, 1), "2 or more"),
        (lambda: clifford_algebra([]), "not a list"),
        (lambda: clifford_algebra("ab"), "not a list"),
        (lambda: clifford_algebra([1, 0]), "square 2"),
        (lambda: clifford_algebra([1, 1])("e3"), "not a generator"),
        (lambda: clifford_algebra([1, 1])("e1e2"), "not a generator"),
        (lambda: clifford_algebra([1, 1]).generic_element("e"), "already has a meaning"),
        (lambda: clifford_algebra([1, 1, 1]).matrices(2), "central"),
        (lambda: tensor_product(clifford_algebra([1, 1, 1]), GOLDEN), "central"),
        (lambda: WITHOUT_SYMBOLS["R"].generic_element(), "takes no symbols"),
        (lambda: crossed_product(*BIQUADRATIC, powers=["s", 3]), "not associative"),
        (lambda: crossed_product(*BIQUADRATIC, powers=[1, 0]), "must not be zero"),
        (lambda: crossed_product(*BIQUADRATIC, powers=[1]), "2 entries"),
        (lambda: crossed_product(*BIQUADRATIC, powers=[1, 1], commutators={(1, 2): -1}), "j > k"),
        (lambda: crossed_product(*BIQUADRATIC), "either a cocycle"),
        (lambda: crossed_product(*BIQUADRATIC, [[1, 1], [1, 1]]), "whole group"),
        (lambda: crossed_product(*BIQUADRATIC[:2], [{"s": "-s"}] * 2, powers=[1, 1]), "each once"),
        (lambda: crossed_product(*BIQUADRATIC[:2], [{"s": "t"}], powers=[1]), "no automorphism"),
        (lambda: crossed_product(*BIQUADRATIC[:2], ["-s"], powers=[1]), "which variable"),
        (lambda: crossed_product(*BIQUADRATIC[:2], [{"r": 1}], powers=[1]), "not a variable"),
        (lambda: crossed_product(*SEXTIC[:2], SEXTIC[2][1:4:2], powers=[1, 1]), "abelian"),
        (lambda: crossed_product("Q", ["s^2 - 2", "t^2 - 8"], [], powers=[]), "reducible"),
        (lambda: crossed_product("Q", "s*t - 2", [], powers=[]), "one new variable"),
        (lambda: crossed_product("Q", "x^2 + 1", ["-x", "x"], [[1, 1], [1, 1]]), "identity"),
        (lambda: crossed_product("Q", "x^2 + 1", ["x", "-x"], [[2, 2], [2, 1]]), "first row"),
        (lambda: SYMBOLIC["tensor"]("1 + e ⊗ u"), "Add brackets"),
        (lambda: SYMBOLIC["tensor"]("e ⊗ u ⊗ x"), "more than one"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("call", [lambda: clifford_algebra([1] * 9), lambda: symbol_algebra(2, 3, 10**9)])
def test_limits(call):
    with pytest.raises(LimitError):
        call()


def test_a_lone_argument_is_not_the_discriminant():
    with pytest.warns(UserWarning, match="with_discriminant"):
        algebra = QuaternionAlgebra(15)
    assert algebra == QuaternionAlgebra(15, -1) and "discriminant" in algebra.notes[0]
    assert QuaternionAlgebra(15, -1).notes == QuaternionAlgebra(-3).notes == []
    assert [place.prime for place in QuaternionAlgebra.with_discriminant(30).ramified_places()] == [
        0,
        2,
        3,
        5,
    ]
    with pytest.raises(InputError, match="squarefree"):
        QuaternionAlgebra.with_discriminant(12)


def test_only_the_coordinates_of_a_generic_element_are_new_names():
    algebra = QuaternionAlgebra(-1, -1)
    x = algebra.generic_element("x")
    assert algebra(str(x * x)) == x * x
    for text in ("e1", "sqrt2*e", "x4"):
        with pytest.raises(InputError):
            algebra(text)


def test_gamma_is_conjugated_over_a_centre_that_is_not_real():
    u = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "g", parameters="g")("u").matrix()
    assert (u.adjoint() @ u).subs({"g": "I"}) == Matrix.identity(2)
    assert CyclicAlgebra("Q", "x^2 + 1", "-x", "g", parameters="g").gamma.is_real()
    with pytest.raises(InputError, match="only gamma"):
        CyclicAlgebra("Q", "x^2 - d", "-x", "g", parameters=["g", "d"])


def test_a_symbol_algebra_names_its_root_of_unity():
    algebra = symbol_algebra("zeta_3", 2, 3)
    assert algebra.a == algebra.zeta == exact("exp(2*pi*I/3)")
    assert symbol_algebra(2, 3, 11).zeta ** 11 == 1
    assert "read as a symbol" in QuaternionAlgebra("zeta_3", -1).notes[0]


def test_a_matrix_algebra_takes_values():
    assert QuaternionAlgebra("a", 3).matrices(2).subs({"a": 2}) == QuaternionAlgebra(2, 3).matrices(2)


def test_a_generic_norm_that_is_too_long_is_refused():
    with pytest.raises(LimitError):
        symbol_algebra(2, 3, 6).generic_element().reduced_norm()
    with pytest.raises(LimitError):
        symbol_algebra(2, 3, 3).matrices(2).generic_element().reduced_norm()


def test_a_quaternion_algebra_maps_only_to_another():
    with pytest.raises(InputError, match="not a QuaternionAlgebra"):
        QuaternionAlgebra().isomorphism(CyclicAlgebra("Q", "x^2 + 1", "-x", -1))

"""Algebras, and what they make, are values."""

import copy
import gc
import multiprocessing
import pickle
import weakref

import pytest
import sympy

from algebra import (
    CyclicAlgebra,
    Family,
    GeneratedAlgebra,
    InputError,
    Matrix,
    QuaternionAlgebra,
    anticommuting_family,
    clifford_algebra,
    crossed_product,
    exact,
    load_code,
    number_field,
    orthogonal_family,
    places,
    quaternion_pairs,
    quotient_ring,
    split_product,
    symbol_algebra,
    tensor_product,
)
from algebra.lattices.lattice import Lattice
from proofs import analyze
from tests.simple.test_central_simple import twisted_family

ROOT_FIVE, GOLDEN_RATIO = "Q(sqrt(5))", "y^2 - y - 1"


def golden(gamma="I"):
    return CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", gamma)


def product():
    return tensor_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3))


def generated(name):
    basis = load_code(name).basis
    return GeneratedAlgebra([basis[0].inverse() @ matrix for matrix in basis])


BUILDERS = {
    "quaternion algebra": lambda: QuaternionAlgebra(-1, -7),
    "isomorphic algebra": lambda: QuaternionAlgebra(-7, -1),
    "larger centre": lambda: QuaternionAlgebra(-1, -7, ROOT_FIVE),
    "symbolic algebra": lambda: QuaternionAlgebra("a", "b"),
    "algebra over a ring": lambda: QuaternionAlgebra("1 + y", 3, quotient_ring("y^2")),
    "modular algebra": lambda: QuaternionAlgebra(2, 7, quotient_ring("Z/15")),
    "quaternion": lambda: QuaternionAlgebra(-1, -7)("1 + e"),
    "other quaternion": lambda: QuaternionAlgebra(-1, -1)("1 + e"),
    "cyclic algebra": golden,
    "symbolic cyclic algebra": lambda: golden(exact("g")),
    "generic element": lambda: golden(exact("g")).generic_element(),
    "cyclic map": lambda: golden(-1).splitting(),
    "symbol algebra": lambda: symbol_algebra("a", 2, 3),
    "Clifford algebra": lambda: clifford_algebra([-1, -7]),
    "odd Clifford algebra": lambda: clifford_algebra([-1, -7, "c"]),
    "crossed product": lambda: crossed_product("Q", "x^2 + 1", ["-x"], powers=[-7]),
    "algebra over Z": lambda: QuaternionAlgebra(-1, -7, "Z"),
    "algebra over R": lambda: QuaternionAlgebra(-1, -7, "R"),
    "algebra over a finite field": lambda: QuaternionAlgebra(-1, "y", "GF(9)"),
    "quaternion over a finite field": lambda: QuaternionAlgebra(-1, "y", "GF(9)")("y + e"),
    "other cyclic algebra": lambda: golden("-I"),
    "cyclic element": lambda: golden()("1 + x"),
    "other cyclic element": lambda: golden("-I")("1 + x"),
    "tensor product": product,
    "tensor element": lambda: product().tensor("e", "1 + f"),
    "matrix algebra": lambda: QuaternionAlgebra(-1, -7).matrices(2),
    "generated algebra": lambda: generated("golden"),
    "other generated algebra": lambda: generated("silver"),
    "triangular algebra": lambda: GeneratedAlgebra([[[1, 1], [0, 2]], [[0, 1], [0, 0]]]),
    "table": lambda: golden().table,
    "rational table": lambda: generated("alamouti").table,
    "artin ring": lambda: quotient_ring("y^2*(y - 1)"),
    "other artin ring": lambda: quotient_ring("y^3"),
    "artin element": lambda: quotient_ring("y^2*(y - 1)")("1 + y"),
    "other artin element": lambda: quotient_ring("y^3")("1 + y"),
    "fibre": lambda: quotient_ring("y^2*(y - 1)").fibres[1],
    "other fibre": lambda: quotient_ring("y^2*(y - 1)").fibres[0],
    "place": lambda: places("Q(i)", 5)[0],
    "other place": lambda: places("Q(i)", 5)[1],
    "isomorphism": lambda: QuaternionAlgebra(-1, -1).isomorphism(QuaternionAlgebra(-1, -2)),
    "splitting": lambda: QuaternionAlgebra(2, 7).splitting(),
    "split product": lambda: split_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, -7)),
    "pairs": lambda: quaternion_pairs(anticommuting_family(1)),
    "twisted pairs": lambda: quaternion_pairs(twisted_family()),
    "word": lambda: orthogonal_family(1)[1],
    "word over an algebra": lambda: anticommuting_family(1)[3],
    "letter": lambda: anticommuting_family(1).letters[1],
    "family": lambda: anticommuting_family(1),
    "family of matrices": lambda: Family("anticommuting", anticommuting_family(1).matrices()),
    "lattice": lambda: Lattice([[2, 0], [1, 1]]),
    "diversity": lambda: analyze("golden", diversity=True, constellation="bpsk").diversity,
}


@pytest.fixture(scope="module")
def values():
    return {name: build() for name, build in BUILDERS.items()}


@pytest.mark.parametrize("name", BUILDERS)
def test_a_value_equals_its_twins_and_nothing_else(name, values):
    value = values[name]
    twins = [BUILDERS[name](), pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)]
    assert [(twin == value, twin != value, hash(twin), repr(twin)) for twin in twins] == [
        (True, False, hash(value), repr(value))
    ] * 4
    assert [other for other in values if values[other] == value] == [name]


def hash_and_value(name):
    value = BUILDERS[name]()
    return hash(value), value


def test_another_process_makes_the_same_values(values):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.map_async(hash_and_value, values).get(200)
    assert dict(zip(values, found, strict=True)) == {name: (hash(x), x) for name, x in values.items()}


def test_what_comes_from_a_pickle_still_works(values):
    back = pickle.loads(pickle.dumps(values))
    assert back["cyclic element"] * golden()("u") == golden()("u*(2 - x)")
    assert (back["cyclic algebra"].index(), back["generated algebra"].index()) == (2, 2)
    assert back["generated algebra"].reduced_norm(back["generated algebra"].one * 3) == 9
    assert len(back["triangular algebra"].central_idempotents()) == 1
    assert back["artin element"] * values["artin element"] == values["artin ring"]("(1 + y)^2")
    assert back["fibre"].reduce("y") == values["fibre"].reduce("y")
    assert back["splitting"]("e*f") == values["splitting"]("e*f")
    square = back["twisted pairs"].algebras[0].a
    assert back["twisted pairs"].embed(square) == values["twisted pairs"].pairs[0][0] ** 2
    assert back["family"].expand() == values["family of matrices"].expand()


@pytest.mark.parametrize("build", [lambda: QuaternionAlgebra(-1, -7), golden, product])
def test_scalars_equal_their_numbers(build):
    algebra = build()
    assert {algebra(2), exact(2), 2} == {2}
    assert algebra.basis[1] not in (2, exact("sqrt(11)"), "sqrt(11)", exact("t"), quotient_ring("y^2")("y"))
    assert algebra(2) != exact("sqrt(11)")


def test_elements_of_different_algebras_do_not_combine():
    with pytest.raises(InputError, match="cannot be combined"):
        golden()("u") + golden("-I")("u")


@pytest.mark.parametrize(
    "build",
    [
        lambda field: QuaternionAlgebra("sqrt(5)", -3, field),
        lambda field: CyclicAlgebra(field, "x^2 + x + 3 + sqrt(5)", "-1 - x", "2 + sqrt(5)"),
        lambda field: tensor_product(QuaternionAlgebra("sqrt(5)", 2, field), QuaternionAlgebra(-1, -1)),
        lambda field: quotient_ring("z^2 - sqrt(5)*z, w^2 - z", field),
    ],
)
def test_equal_fields_with_other_generators_give_equal_rings(build):
    first, second = build(ROOT_FIVE), build(GOLDEN_RATIO)
    assert first == second and hash(first) == hash(second)

    def element(ring):
        names = ring.variables.values() if ring.is_commutative else ring.basis[1:3]
        return sum(x * f"{k} + sqrt(5)" for k, x in enumerate(names))

    x, y = element(first), element(second)
    assert x == y and hash(x) == hash(y)
    assert x * y == y * x == x * x == y * y != x * (y + 1)


def test_each_of_two_equal_fields_gets_an_extension_of_its_own():
    algebra = QuaternionAlgebra(-1, 3)
    fields = [number_field(ROOT_FIVE), number_field(GOLDEN_RATIO)]
    extended = [algebra.extended(field) for field in fields]
    assert [each.base is field for each, field in zip(extended, fields, strict=True)] == [True, True]
    assert extended[0]("e") == algebra("e") and hash(extended[0]("e")) == hash(algebra("e"))


def test_rings_with_other_variables_or_relations_differ():
    assert quotient_ring("y^2") not in (quotient_ring("z^2"), quotient_ring("(y - 1)^2"))
    assert quotient_ring("y^2 - sqrt(5)", ROOT_FIVE) != quotient_ring("y^2 + sqrt(5)", "z^2 - z - 1")


def test_generated_algebras_are_equal_when_they_hold_the_same_matrices():
    first = GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -1], [1, 0]]])
    over_larger_field = [Matrix([[0, "I"], ["I", 0]]).over(number_field("y^4 + 1")), [[1, -2], [2, 1]]]
    second = GeneratedAlgebra(over_larger_field)
    isomorphic = GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -2], ["1/2", 0]]])
    assert first == second != isomorphic and hash(first) == hash(second)


def test_nothing_keeps_a_discarded_algebra_or_its_field():
    lasting = QuaternionAlgebra(-1, 3)
    field = number_field("y^3 - y - 11")
    algebra = lasting.extended(field)
    assert algebra.ramified_places() and algebra.conjugator("e", "-e") and places(field, 7)
    references = [weakref.ref(field), weakref.ref(algebra)]
    del field, algebra
    gc.collect()
    assert [reference() for reference in references] == [None, None]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("quaternion algebra", r"\left(-1, -7\right)"),
        ("cyclic algebra", r"\left(\mathbb{Q}\left(i, "),
        ("tensor product", r"\left(-1, -1\right) \otimes \left(-1, 3\right)"),
        ("matrix algebra", r"M_{2}\left(\left(-1, -7\right)\right)"),
        ("generated algebra", r"\mathbb{Q}\left[\begin{pmatrix}"),
        ("word", r"i X \otimes I_{2}"),
        ("family", r"\begin{aligned}A_{1} &= X \otimes 1"),
        ("family of matrices", r"\begin{aligned}A_{1} &= \begin{pmatrix}"),
    ],
)
def test_sympy_typesets_them(name, start, values):
    assert sympy.latex(values[name]).startswith(start)

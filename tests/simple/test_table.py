"""What is written once, on the table, against each algebra's own model by matrices."""

import itertools
import random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    InputError,
    LimitError,
    Matrix,
    MatrixAlgebra,
    QuaternionAlgebra,
    TableAlgebra,
    UndecidedError,
    VerificationError,
    crossed_product,
    exact,
    load_code,
    number_field,
    quotient_ring,
    tensor_product,
)
from algebra.rings.finite.structure_constants import StructureConstants
from algebra.rings.linear.elimination import characteristic_coefficients
from algebra.simple import table as table_module

HAMILTON = QuaternionAlgebra(-1, -1)
GOLDEN = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")
CUBIC = CyclicAlgebra("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2", 2)
UPPER_TRIANGULAR = GeneratedAlgebra([[[1, 0], [0, 0]], [[0, 1], [0, 0]]])


def algebra_of_code(name):
    basis = load_code(name).basis
    return GeneratedAlgebra([basis[0].inverse() @ matrix for matrix in basis])


OVER_FIELDS = {
    "quaternion": QuaternionAlgebra(-1, -7),
    "split quaternion": QuaternionAlgebra("y", "1 - y", "y^2 - 5"),
    "symbolic": QuaternionAlgebra("a", "b"),
    "golden": GOLDEN,
    "cubic": CUBIC,
    "tensor": tensor_product(HAMILTON, QuaternionAlgebra(2, 5)),
    "matrices": HAMILTON.matrices(2),
    "plain matrices": MatrixAlgebra(number_field("Q(i)"), 3),
    "symbolic cyclic": CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "g", parameters="g"),
    "crossed": crossed_product("Q", ["s^2 - 2", "t^2 - 3"], [{"s": "-s"}, {"t": "-t"}], powers=[-1, 5]),
    "generated": algebra_of_code("golden"),
    "generated cubic": algebra_of_code("perfect3"),
}
OVER_RINGS = {
    "artin": QuaternionAlgebra("1 + y", 3, quotient_ring("y^2")),
    "not azumaya": QuaternionAlgebra("y", 3, quotient_ring("y^2")),
    "modular": QuaternionAlgebra(2, 7, quotient_ring("Z/45")),
}
ALGEBRAS = OVER_FIELDS | OVER_RINGS


def drawn(algebra, choice):
    return sum((x * choice.randint(-2, 2) for x in algebra.basis[1:]), algebra.basis[0] * 3)


def in_model(element):
    matrix = element if isinstance(element, Matrix) else Matrix([[element]])
    return matrix if matrix.ring.is_commutative else matrix.ring.expand(matrix)


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_table_multiplies_as_the_algebra_does(name):
    algebra, choice = ALGEBRAS[name], random.Random(name)
    x, y = drawn(algebra, choice), drawn(algebra, choice)
    table = algebra.table
    assert len(algebra.basis) == algebra.dimension == table.dimension
    assert algebra._from_table(table.product(algebra._to_table(x), algebra._to_table(y))) == x * y
    assert algebra._from_table(table.one) == algebra.one
    assert list(map(algebra._from_table, table.basis)) == list(algebra.basis)


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_reduced_polynomial_is_that_of_the_model(name):
    algebra, choice = ALGEBRAS[name], random.Random(name)
    for x in (drawn(algebra, choice), algebra.basis[-1], algebra.one * 0):
        model = in_model(x)
        assert algebra.reduced_charpoly(x) == characteristic_coefficients(model.rows, model.ring.one)
        assert (algebra.reduced_trace(x), algebra.reduced_norm(x)) == (model.trace(), model.det())
        if not isinstance(x, Matrix):
            assert (x.reduced_trace(), x.reduced_norm()) == (model.trace(), model.det())
            assert x.reduced_charpoly() == algebra.reduced_charpoly(x)


@pytest.mark.parametrize("unit", ["I", "-I", "1 - 2*I", "-sqrt(2)", "(1 - sqrt(-3))/2", "-exp(2*pi*I/5)"])
def test_a_scalar_matrix_keeps_its_value_in_the_centre(unit):
    x = Matrix([[unit, 1], [0, 1]])
    algebra = GeneratedAlgebra([x, [[0, 0], [1, 0]]])
    if x[0, 0] in algebra.centre:
        assert algebra.reduced_norm(x) == x.det()
    assert algebra.from_centre(algebra.reduced_norm(x)) == algebra.one * x.det()


@pytest.mark.parametrize("name", OVER_FIELDS)
def test_centralisers_commute_and_have_the_right_dimension(name):
    algebra = OVER_FIELDS[name]
    centre_dimension = algebra.dimension // algebra.dimension_over_centre
    x = drawn(algebra, random.Random(1))
    found = algebra.centralizer([x])
    assert all(c * x == x * c for c in found)
    assert len(found) == algebra.degree * centre_dimension
    assert len(algebra.table.centre_basis()) == len(algebra.centralizer(algebra.basis)) == centre_dimension
    assert algebra.centralizer([]) == list(algebra.basis)


@pytest.mark.parametrize("name", OVER_FIELDS)
def test_conjugate_elements_have_a_conjugator_and_others_have_none(name):
    algebra, choice = OVER_FIELDS[name], random.Random(name)
    x, unit = drawn(algebra, choice), drawn(algebra, choice)
    y = unit * x * unit.inverse()
    found = algebra.conjugator(x, y)
    assert found * x * found.inverse() == y
    assert algebra.conjugator(x, x) == algebra.one
    assert algebra.conjugator(x, y + algebra.one) is None


@settings(max_examples=30)
@given(*[st.lists(st.sampled_from([0, 0, 1]), min_size=6, max_size=6)] * 2)
def test_matrices_are_conjugate_when_their_jordan_forms_agree(first, second):
    x, y = ([[c[0], c[1], c[2]], [0, c[3], c[4]], [0, 0, c[5]]] for c in (first, second))

    def ranks(rows):
        return [((sympy.Matrix(rows) - k * sympy.eye(3)) ** p).rank() for k in (0, 1) for p in (1, 2, 3)]

    found = MatrixAlgebra(number_field("Q"), 3).conjugator(x, y)
    assert (found is not None) == (ranks(x) == ranks(y))


def test_equal_polynomials_do_not_make_elements_conjugate():
    algebra = HAMILTON.matrices(2)
    diagonal, jordan = [["e", 0], [0, "e"]], [["e", 1], [0, "e"]]
    assert algebra.reduced_charpoly(diagonal) == algebra.reduced_charpoly(jordan)
    assert algebra.conjugator(diagonal, jordan) is None
    assert algebra.conjugator(diagonal, [["e", "f"], [0, "-e"]]) is None
    assert algebra.conjugator(diagonal, [["e", "f"], [0, "e"]]) is not None


def test_an_algebra_that_is_not_simple_has_centralisers_and_no_reduced_norm():
    algebra, corner = UPPER_TRIANGULAR, [[1, 0], [0, 0]]
    assert len(algebra.centralizer([corner])) == 2
    assert algebra.conjugator(corner, [[0, 0], [0, 1]]) is None
    unit = algebra.conjugator(corner, [[1, 5], [0, 0]])
    assert unit in algebra and unit @ Matrix(corner) @ unit.inverse() == Matrix([[1, 5], [0, 0]])
    assert algebra.dimension_over_q == 3
    for ask in (algebra.reduced_norm, algebra.reduced_charpoly, lambda _: algebra.dimension_over_centre):
        with pytest.raises(InputError, match="not simple"):
            ask(corner)
    with pytest.raises(InputError, match="not central simple"):
        algebra.table.reduced_trace(algebra.table.one)


def test_a_search_that_fails_proves_nothing(monkeypatch):
    monkeypatch.setattr(TableAlgebra, "_candidates", lambda self, space: iter(()))
    with pytest.raises(UndecidedError, match="not proved"):
        HAMILTON.conjugator("e", "f")


def test_a_wrong_conjugator_or_polynomial_is_withheld(monkeypatch):
    monkeypatch.setattr(TableAlgebra, "_candidates", lambda self, space: iter([self.one]))
    with pytest.raises(VerificationError):
        HAMILTON.conjugator("e", "f")
    with pytest.raises(VerificationError):
        TableAlgebra(HAMILTON._constants, 1).reduced_charpoly([0, 1, 0, 0])


@pytest.mark.parametrize("algebra", [OVER_FIELDS["generated"], UPPER_TRIANGULAR], ids=str)
def test_flint_and_the_plain_table_agree(algebra):
    fast = algebra.closure.constants
    plain = StructureConstants(fast.scalars, fast.products, fast.one)
    x = algebra._to_table(drawn(algebra, random.Random(0)))
    row = table_module.rational_coordinates(x)
    basis = algebra.table.basis
    assert fast.left(row).tolist() == [list(plain.multiply(x, each)) for each in basis]
    assert fast.right(row).tolist() == [list(plain.multiply(each, x)) for each in basis]
    assert TableAlgebra(fast, None).centralizer([x]) == TableAlgebra(plain, None).centralizer([x])


@given(st.lists(st.lists(st.integers(-1, 1), min_size=3, max_size=3), min_size=1, max_size=5))
def test_rational_and_plain_elimination_agree(rows):
    field = number_field("Q(sqrt(2))")
    rational, scaled = ([tuple(field(c) * x for x in row) for row in rows] for c in (1, "sqrt(2)"))
    assert table_module._relations(rational, field) == table_module._relations(scaled, field)


def test_the_table_of_a_tensor_product_is_its_products():
    algebra = tensor_product(HAMILTON, CyclicAlgebra("Q", "x^2 - x - 1", "1 - x", 2))
    for (i, x), (j, y) in itertools.product(enumerate(algebra.basis), repeat=2):
        assert algebra.structure[i][j] == [(k, c) for k, c in enumerate((x * y).coordinates) if c]


@pytest.mark.parametrize(
    ("name", "dimensions"),
    [("golden", (4, 4, 8)), ("generated", (8, 4, 8)), ("matrices", (16, 16, 16)), ("artin", (4, 4, 8))],
)
def test_dimensions(name, dimensions):
    algebra = ALGEBRAS[name]
    assert (algebra.dimension, algebra.dimension_over_centre, algebra.dimension_over_q) == dimensions


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: OVER_RINGS["artin"].centralizer(["e"]), "over a field"),
        (lambda: OVER_RINGS["modular"].conjugator("e", "e"), "over a field"),
        (lambda: OVER_RINGS["modular"].matrices(2).table.reduced_norm([1] * 16), "divides by 3"),
        (lambda: OVER_RINGS["modular"].dimension_over_q, "no finite dimension"),
        (lambda: OVER_FIELDS["symbolic"].dimension_over_q, "no finite dimension"),
        (lambda: HAMILTON.centralizer("e"), "not a list"),
        (lambda: HAMILTON.centralizer(["e", GOLDEN("u")]), "element 2"),
        (lambda: HAMILTON.conjugator("e", exact("sqrt(2)")), "y: .* is not in"),
        (lambda: HAMILTON.matrices(2).reduced_norm([[1]]), "is not in"),
        (lambda: UPPER_TRIANGULAR.centralizer([[[0, 0], [1, 0]]]), "not in the algebra"),
        (lambda: HAMILTON.table.product([1], [1]), "4 coordinates"),
        (lambda: GeneratedAlgebra("golden"), "load_code"),
        (lambda: GeneratedAlgebra(load_code("golden")), "load_code"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_table_that_is_too_large_is_refused_at_once():
    with pytest.raises(LimitError):
        HAMILTON.matrices(1000).table  # noqa: B018


@pytest.mark.parametrize(
    "text", ["I*2^(1/4)", "2^(1/3)*exp(2*pi*I/3)", "-2^(1/3)", "exp(4*pi*I/5)", "-sqrt(2)"]
)
def test_the_reduced_norm_over_scalar_matrices_is_the_determinant_itself(text):
    matrix = Matrix([[text, 1], [0, 3]])
    algebra = GeneratedAlgebra([matrix, [[0, 1], [1, 0]]])
    assert (algebra.reduced_norm(matrix), algebra.reduced_trace(matrix)) == (matrix.det(), matrix.trace())
    assert algebra.index() == 1


def test_a_symbols_name_stays_out_of_the_markup():
    root = exact(sympy.sqrt(1 + sympy.Symbol("a}$ <b>x</b> $", real=True) ** 2))
    for ring in (root.ring, root.ring.base):
        assert not set("$<>") & set(MatrixAlgebra(ring, 2).latex())

"""A statement has one reading, or it is refused."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, LimitError, Matrix, NotInvertibleError
from algebra.words.formulas import value_of
from algebra.words.printing import formula_latex, formula_text
from algebra.words.problems import Problem
from algebra.words.reading import read_statement
from proofs import prove

A, B = Matrix([[1, "2*I"], [3, 5]]), Matrix([["I", 1], [4, -2]])
ONE = Matrix.identity(2)


def left_side(text):
    return read_statement(f"{text} = 0").goal.left


@pytest.mark.parametrize(
    ("spellings", "value"),
    [
        (["A'", "A^*", "A^H", "A^{*}", "A^{H}", "Aᴴ", "A’", "adjoint(A)", "A'''"], A.adjoint()),
        (["A^-1", "A^(-1)", "A^{-1}", "A**-1", "A⁻¹", "inv(A)"], A.inverse()),
        (["A^-1'", "A'^-1", "A^-H", "A^-*", "A^{-*}", "A^-1^H", "A^H^-1", "(A^-1)^*"], A.inverse().adjoint()),
        (["A'*B", "A'B", "A^*B", "A^* * B", "A^**B", "A^HB", "A' B", "A' @ B", "A'·B"], A.adjoint() @ B),
        (["A^2B", "A²B", "A A B", "A**2 * B", "(A)(A)B"], A @ A @ B),
        (["-A^2", "-(A^2)", "0 - A*A", "+-A*A"], -(A @ A)),
        (["2i*A", "2*i*A", "2j*A", "i(A + A)", "A*2*sqrt(-1)", "2 i A"], A * "2*I"),
        (["A/2*B", "1/2*A*B", "0.5*A*B", "A*B/2", "2^-1*A*B"], A @ B / 2),
        (["(i*A)'", "-i*A'", "i'*A'"], A.adjoint() * "-I"),
        (["A + 1", "A + I", "A + I'", "A + A^0", "A + I^-1"], A + ONE),
        (["A - (B - A)", "A - B + A", "A + -B + A"], 2 * A - B),
        (["A*2^(1/3)", "cbrt(2)*A"], A * "2^(1/3)"),
    ],
)
def test_spellings(spellings, value):
    for text in spellings:
        assert value_of(left_side(text), {"A": A, "B": B}, 2) == value, text


ATOMS = st.sampled_from(["A", "B", "I", "2", "i", "(1/2)", "(1 - i)", "(-3)", "sqrt(2)", "(-i/2)"])
FORMS = ["({} + {})", "({} - {})", "({}*{})", "(-{}*{})", "({}'*{})", "({}^2 - {})", "(-{} + {}^-1)"]
TEXTS = st.recursive(ATOMS, lambda x: st.builds(str.format, st.sampled_from(FORMS), x, x), max_leaves=8)


@given(TEXTS)
def test_what_is_printed_reads_back_and_expands_to_the_same_value(text):
    try:
        problem = Problem(read_statement(f"{text} = 0"))
        value = value_of(left_side(text), {"A": A, "B": B}, 2)
    except NotInvertibleError:
        return
    for formula in (problem.statement.goal.left, problem.formula_of(problem.goal)):
        assert value_of(left_side(formula_text(formula)), {"A": A, "B": B}, 2) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("AB = BA", "one matrix or a product"),
        ("A1A2 = I", "one matrix or a product"),
        ("xy = yx", "one matrix or a product"),
        ("iA = B", "one matrix or a product"),
        ("Ax = A*x", "one matrix or a product"),
        ("A_1B = I", "one matrix or a product"),
        ("Q'*y = Rx", "one matrix or a product"),
        ("Hxy = H*x*y", "one matrix or a product"),
        ("Tr (A*B) = Tr (B*A)", "a matrix or a function"),
        ("Inv (A)*A = I", "a matrix or a function"),
        ("Im A = 0", "a matrix or a function"),
        ("𝐀*𝐈 = 𝐀", "plain Latin or Greek"),
        ("A*\N{GREEK CAPITAL LETTER IOTA} = A", "plain Latin or Greek"),
        ("A - A = O", "may be zero"),
        ("A1*A_1 = A_1*A1", "one name or two"),
        ("alpha = α", "one name or two"),
        ("R^-1/2*R*R^-1/2 = I", "may be an exponent"),
        ("A^3/2 = I", "may be an exponent"),
        ("A* + A = 0", "adjoint or a product"),
        ("A*B* = 0", "adjoint or a product"),
        ("A* B = 0", "adjoint or a product"),
        ("(A*)*B = 0", "adjoint or a product"),
        ("A^T = A", "transpose"),
        ("A.' = A", "transpose"),
        ("A† = A", "pseudoinverse"),
        ("A^+ = A", "pseudoinverse"),
        ("conj(A) = A", "only inv and adjoint"),
        ("tr(A*B) = tr(B*A)", "only inv and adjoint"),
        ("A(B + C) = 0", "product with \\*"),
        ("exp(2*pi*I/3)*A = 0", "only inv and adjoint"),
        ("A/B = I", "either side"),
        ("1/2A = I", "denominator"),
        ("A^2^3 = I", "Add brackets"),
        ("A^n = I", "whole number"),
        ("A^(1/2) = I", "whole number"),
        ("A^1.5 = I", "unexpected"),
        ("2e3*A = I", "part of a number"),
        ("A 2 = I", "without a sign"),
        ("j*A = A", "imaginary unit"),
        ("A*B = I_n", "may be the identity"),
        ("A*B = Id", "may be the identity"),
        ("pi*A = A", "not an algebraic number"),
        ("A != B", "not an equation"),
        ("A >= 0", "not an equation"),
        ("A*B", "not an equation"),
        ("A = B = C", "more than one equals sign"),
        ("A = B, B = C", "on its own"),
        ("(A = B", "unexpected"),
        ("A = (B", "is missing"),
        ("", "empty"),
        ("(A - A)^-1 = I", "has no inverse"),
        ("A/0 = I", "divides by zero"),
        ("__import__('os') = 0", "unexpected"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        prove(text)


def test_an_error_names_its_assumption():
    with pytest.raises(InputError, match=r"^assumption 2: "):
        prove("A = B", ["A = C", "C = "])


@pytest.mark.parametrize(
    ("statement", "assuming"),
    [
        ("A + " * 3000 + "A = 0", []),
        ("(" * 500 + "A" + "+B)" * 500 + " = 0", []),
        ("A" + "'" * 5000 + " = A", []),
        ("(A + B + C)^40 = 0", []),
        ("A^1000000000 = 0", []),
        ("((A^400)^400)^400 = 0", []),
        ("(10^200*A)^400 = 0", []),
        (" + ".join(f"A{k}" for k in range(65)) + " = 0", []),
        (" + ".join(f"(A + {k})^-1" for k in range(70)) + " = 0", []),
        ("A = 0", ["A = A"] * 501),
    ],
    ids=range(10),
)
def test_limits(statement, assuming):
    with pytest.raises(LimitError):
        prove(statement, assuming)


def test_names_that_are_one_word():
    result = prove("Sigma*U_in*A12*Hinv*α = α*Hinv*A12*U_in*Sigma")
    assert sorted(result.counterexample) == ["A12", "Hinv", "Sigma", "U_in", "α"]


def test_small_letters_are_matrices_unless_they_are_declared():
    as_matrix = prove("t*A = A*t")
    assert as_matrix.holds is False and "--parameters" in as_matrix.notes[0]
    assert prove("(t*A)' = A'/t*t^2", parameters="t").holds
    assert prove("(t*A)' = t*A'", scalars="t").holds is False
    assert prove("(t*A)' = t'*A'", scalars="t").holds


def test_a_number_may_be_zero():
    result = prove("A = 0", ["t*A = 0"], parameters="t")
    assert (result.holds, result.matrices["t"]) == (False, 0)


@pytest.mark.parametrize(
    "options", [{"parameters": "s"}, {"parameters": "t", "scalars": "t"}, {"scalars": "i"}]
)
def test_bad_declarations(options):
    with pytest.raises(InputError):
        prove("t*A = A*t", **options)


def test_sympys_non_commutative_symbols():
    a, b = sympy.symbols("A B", commutative=False)
    orthogonal = a * b.adjoint() + b * a.adjoint()
    c = a**-1 * b
    assert prove(sympy.Eq(c.adjoint(), -c), [orthogonal]).holds
    assert prove((c.adjoint(), c), [sympy.Eq(orthogonal, 0)]).holds is False
    assert prove("(i*A)^2 = I", [a**2 + 1]).holds
    assert prove((sympy.I * a) ** 2 - 1, "A^2 = -I").holds
    hermitian = sympy.Symbol("H", commutative=False, hermitian=True)
    assert prove("H' = H", [hermitian**2 - 1]).holds


def test_sympys_matrix_symbols_and_scalars():
    n = sympy.Symbol("n")
    h, t = sympy.MatrixSymbol("H", n, n), sympy.Symbol("t", real=True)
    identity = sympy.Identity(n)
    left = (h.adjoint() * h + t * identity).inverse() * h.adjoint()
    result = prove((left, h.adjoint() * (h * h.adjoint() + t * identity).inverse()))
    assert (result.holds, result.numbers) == (True, ["t"])


def test_what_sympys_numbers_were_declared_to_be_is_kept():
    a, b = sympy.symbols("A B", commutative=False)
    p, n, z = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True), sympy.Symbol("z")
    assert prove((a, 0), [(p * a, 0)]).holds
    assert prove((a, 0), [(n * a, 0)]).matrices["n"] == 0
    assert prove((a, 0), [(2 * n * a, a)], time_limit=1).holds is not False
    assert prove((a, 0), [((p + 1) * a, 0)], time_limit=1).holds is not False
    assert prove((z.conjugate() * a, z * a), parameters="z").holds
    with pytest.raises(InputError, match="both real and complex"):
        prove((p * a, a), scalars="p")
    with pytest.raises(InputError, match="or two assumptions"):
        prove((a, 0), assuming=(a, b))


def test_typeset_numbers_do_not_run_together():
    assert formula_latex(left_side("2*(1/2)*A*3")) == r"2 \cdot \frac{1}{2}\,A \cdot 3"


def test_what_sympy_has_already_misread_is_refused():
    a, b = sympy.symbols("A B", commutative=False)
    x, y = sympy.symbols("x y")
    tall = sympy.MatrixSymbol("T", 3, 2)
    twin = sympy.Symbol("A", commutative=False, hermitian=True)
    for statement in (
        a * b == b * a,
        sympy.Eq(x * y, y * x),
        (x + y) ** 2 - x**2,
        a.conjugate() - a,
        a.transpose() - a,
    ):
        with pytest.raises(InputError):
            prove(statement)
    for statement in (tall.adjoint() * tall, a - twin, sympy.Symbol("a b", commutative=False), sympy.sqrt(a)):
        with pytest.raises(InputError):
            prove(statement)

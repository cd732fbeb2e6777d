"""Each form of the Wolfram language that is read, with the value that the language's rules give it."""

import re

import pytest

from algebra import InputError, load_code
from algebra.formats.notations.core.syntax import Source
from algebra.formats.notations.interpreter.values import Array, Calculator
from algebra.formats.notations.mathematica.evaluation import MathematicaFormulas
from algebra.formats.notations.mathematica.lists import members
from algebra.formats.notations.mathematica.parser import MathematicaParser
from algebra.rings.reading.evaluation import exact

PRELUDE = "m = {{1, 2}, {3, 4}}; n = {{0, 1}, {I, 0}}; v = {5, 6}; "

FUNCTIONS = [
    ("Sqrt[{4, -9}]", [2, "3*I"]),
    ("Exp[I Pi {1, 1/2}]", [-1, "I"]),
    ("{Cos[Pi/3], Sin[30 Degree], Tan[Pi/4]}", ["1/2", "1/2", 1]),
    ("{Abs[3 + 4 I], Re[3 + 4 I], Im[3 + 4 I]}", [5, 3, 4]),
    ("Exp[I {ArcTan[1], ArcSin[-1], ArcCos[-1]}]", ["(1+I)/sqrt(2)", "-I", -1]),
    ("Conjugate[n]", [[0, 1], ["-I", 0]]),
    ("{Complex[1, 2], Rational[1, 2], GoldenRatio, E^(I Pi)}", ["1+2*I", "1/2", "(1+sqrt(5))/2", -1]),
    ("{Surd[-8, 3], Surd[16, 4], (-8)^(1/3)}", [-2, 2, "1+sqrt(3)*I"]),
    ("Surd[{-8, 27}, 3]", [-2, 3]),
    ("Power[m, 2]", [[1, 4], [9, 16]]),
    ("MatrixPower[m, 2]", [[7, 10], [15, 22]]),
    ("MatrixPower[m, -1]", [[-2, 1], ["3/2", "-1/2"]]),
    ("Inverse[m]", [[-2, 1], ["3/2", "-1/2"]]),
    ("Inverse[{{2}}]", [["1/2"]]),
    ("Transpose[m]", [[1, 3], [2, 4]]),
    ("Transpose[v]", [5, 6]),
    ("Transpose[{v}]", [[5], [6]]),
    ("Transpose[{m, n}]", [[[1, 2], [0, 1]], [[3, 4], ["I", 0]]]),
    ("ConjugateTranspose[n]", [[0, "-I"], [1, 0]]),
    ("KroneckerProduct[{1, 2}, {3, 4, 5}]", [[3, 4, 5], [6, 8, 10]]),
    ("KroneckerProduct[{{1}, {2}}, v]", [[5, 6], [10, 12]]),
    ("KroneckerProduct[{{1, 2}}, m]", [[1, 2, 2, 4], [3, 4, 6, 8]]),
    ("KroneckerProduct[{{1, 2}}, {{1}, {3}}, {{2}}]", [[2, 4], [6, 12]]),
    ("IdentityMatrix[2]", [[1, 0], [0, 1]]),
    ("IdentityMatrix[{1, 2}]", [[1, 0]]),
    ("DiagonalMatrix[v]", [[5, 0], [0, 6]]),
    ("DiagonalMatrix[{7}, 1]", [[0, 7], [0, 0]]),
    ("DiagonalMatrix[{7}, -1]", [[0, 0], [7, 0]]),
    ("ArrayFlatten[{{m, 0}, {0, {{7}}}}]", [[1, 2, 0], [3, 4, 0], [0, 0, 7]]),
    ("ArrayFlatten[{{m, 9}}]", [[1, 2, 9], [3, 4, 9]]),
    ("{PauliMatrix[0], PauliMatrix[4]}", [[[1, 0], [0, 1]]] * 2),
    ("PauliMatrix[1] + 2 PauliMatrix[2] + 3 PauliMatrix[3]", [[3, "1-2*I"], ["1+2*I", -3]]),
    ('{Norm[{3, 4 I}], Norm[-2], Norm[m, "Frobenius"]}', [5, 2, "sqrt(30)"]),
    ("{Simplify[2], FullSimplify[3], Expand[4]}", [2, 3, 4]),
]

# These have no meaning of their own in Mathematica, or only change how a value is shown.
CONVENTIONS = [
    ("N[v] // MatrixForm // TraditionalForm", [5, 6]),
    ("{SuperStar[I], I^*, SuperDagger[I]}", ["-I"] * 3),
    ("SuperDagger[n]", [[0, "-I"], [1, 0]]),
    ("{{1, 2}} ⊗ {{1, 3}}", [[1, 3, 2, 6]]),
    (r"{{1, 1, 0, 0}} {{1, 2}} \[CircleTimes] {{1, 3}}", [[1, 3, 0, 0]]),
]

OPERATORS = [
    ("m n", [[0, 2], ["3*I", 0]]),
    ("v m", [[5, 10], [18, 24]]),
    ("m + v", [[6, 7], [9, 10]]),
    ("1 + 12/m", [[13, 7], [5, 4]]),
    ("{1, 2} {m, m}", [[[1, 2], [3, 4]], [[2, 4], [6, 8]]]),
    ("2^v", [32, 64]),
    ("m.v", [17, 39]),
    ("v.m", [23, 34]),
    ("v.v", 61),
    ("{v}.v", [61]),
    ("m.{{1}, {1}}", [[3], [7]]),
    ("{1, 2}.{m, n}", [[1, 4], ["3+2*I", 4]]),
    ("{m, n}.v", [[17, 39], [6, "5*I"]]),
    ("m m.v", [[17, 34], [117, 156]]),
    ("k = 2; m^k.v", [29, 141]),
    ("{2^3^2, -2^2, 2^-1 4, 1/2 4, 8/2/2, 1 - -1, 2 3^2}", [512, -4, 2, 2, 2, 2, 18]),
    (r"{\[Sqrt]4 9, √(-2)^2, 2 \[Times] 3}", [18, 2, 6]),
    ("Sqrt@4^3 + Conjugate@n[[2, 1]]", "8-I"),
    ("1 + 3 // Sqrt", 2),
    (r"n\[Transpose] + 2 n\[Conjugate] + 4 n\[ConjugateTranspose]", [[0, "2-3*I"], ["5-2*I", 0]]),
    (r"{2*^2, 1.5`20, .5, \[ImaginaryI], Cos[\[Pi]]}", [200, "3/2", "1/2", "I", -1]),
    ("2 (* a (* nested *) remark *) 3", 6),
    ("x = 1 +\n2\n-5\nx", 3),
    ("m[[2]]", [3, 4]),
    ("{m[[2, 1]], v[[-1]], m[[-1, -2]]}", [3, 6, 3]),
    ("m[[{2, 1}]]", [[3, 4], [1, 2]]),
    ("m[[{1, 2}, 1]]", [1, 3]),
    ("m[[1, {2, 1}]]", [2, 1]),
    ("m[[{1}, {2}]]", [[2]]),
    ("v[[{2, 1}]].m", [21, 32]),
    ("m[[1]] = v; m[[2, 2]] = 0; m", [[5, 6], [3, 0]]),
]

DEFINITIONS = [
    ("t = 1; f[x_] := t x; t = 2; f[3]", 6),
    ("t = 1; f[x_] = t x; t = 2; f[3]", 3),
    ("t = 1; y := t; a = y; t = 2; {a, y}", [1, 2]),
    ("t = 1; y := t; z := y; t = 2; z", 2),
    ("y = t + 1; t = 2; y", 3),
    ("f[x_] := g[x]; g[x_] := x; a = f[1]; g[x_] := 2 x; {a, f[1]}", [1, 2]),
    ("x = 7; f[x_] := x; f[1]", 1),
    ("y := x; x = 7; f[x_] := y; f[1]", 7),
    ("f[1] = 5; f[x_] := x f[x - 1]; f[3]", 30),
    ("f[x_] := 1; f[x_, y_] := 2; {f[0], f[0, 0]}", [1, 2]),
    ("f[{x_, y_}] := x - y; f[v]", -1),
    ("k = 2; a[k] = 3; a[0] = 4; {a[2], a[0]}", [3, 4]),
    ("a[1] = a[2] = 3; Subscript[a, 1] = 4; {a[1], a[2], Subscript[a, 1]}", [3, 3, 4]),
    ("b = 1; a = b = b + 1; {a, b}", [2, 2]),
    ("{a, b} = m; {a, b} = {b, a}; a", [3, 4]),
    ("a = 1; With[{a = 2, b = a}, {a, b}]", [2, 1]),
    ("a = 1; Module[{a = 2, b = a}, {a, b}]", [2, 1]),
    ("a = 1; Block[{a = 2, b = a}, {a, b}]", [2, 1]),
    ("a = 1; {Module[{a}, a = 2; a = a + 1], a}", [3, 1]),
    ("t = 1; f[] := t; {With[{t = 2}, f[]], Module[{t = 2}, f[]], Block[{t = 2}, f[]], f[]}", [1, 1, 2, 1]),
    ("Module[{t = 1, f, y}, f[x_] := t x; y := t; t = 2; {f[3], y}]", [6, 2]),
    ("f[x_] := Module[{}, y = 2 x; y]; f[3]", 6),
    (r"\[Alpha]\[Beta] = 2; \[Alpha] = 3; {αβ, α}", [2, 3]),
    (r"\[Phi] = 2; \[CurlyPhi] = 3; {φ, ϕ}", [3, 2]),
    (r"pi = 3; Π = 2; {Cos[π], pi, \[CapitalPi]}", [-1, 3, 2]),
    ("{1.5`+2, 2 \\\n 3, 2 +\\\n3}", ["3/2", 6, 5]),
]

REFUSED = [
    ("KroneckerProduct[v, m]", "a row or a column"),
    ("v ⊗ v", "only for a matrix"),
    ("{1} + v", "cannot be combined"),
    ("{{2}} m", "cannot be combined"),
    ("{{2}}.m", "cannot be multiplied"),
    ("Transpose[2]", "a list is expected"),
    ("DiagonalMatrix[m]", "only for a vector"),
    ("IdentityMatrix[2, 3]", "2 arguments"),
    ("ArrayFlatten[{{m, {{1}, {2}}}, {{{1}}, {{1, 2}}}}]", "do not fit"),
    ("ArrayFlatten[{{}}]", "empty"),
    ("f[x_] := With[{x = 1}, x]; f[2]", "already local"),
    (r"Sqrt@v\[Conjugate]", "the argument of @"),
    ("Norm[m]", "only for a vector"),
    ("Surd[-4, 2]", "no real root"),
    ("v[1]", "double brackets"),
    ("v[[1, 1]]", "a list is expected"),
    ("v[[3]] = 1", "outside 1 to 2"),
    ("{a, b, c, d} = m", "different shapes"),
    ("{{s_1, s_2}}", "is a pattern"),
    ("f[x] := 2 x; f[y]", "no definition"),
    ("f[{x_, y_}] := 1; f[x_] := 2; f[v]", "several definitions"),
    ("x = 3; f[x_] = x^2", "the pattern x_"),
    ("y = x^2; f[x_] = y", "the pattern x_"),
    ("t = 1; y = f[1]; t = 2; f[x_] := t x", "changes"),
    ("y = a + v; a = {1, 2}", "not a list yet"),
    ("t = 1; Module[{}, t = 2; t]", "belongs to what is round it"),
    ("With[{t = 1}, t = 2; t]", "exactly one value"),
    ("t = 1; Module[{t}, t]", "has no value"),
    ("y = t; Block[{t = 2}, y]", "Block would change"),
    ("I = IdentityMatrix[2]", "does not let"),
    (r"alpha = 1; \[Alpha]", "two different names"),
    (r"v \[Cross] v", "is not read"),
    ("a--b", "not expected"),
    ("a = 1;;3", "not expected"),
    ("(1, 2)", "one value"),
    ("0.70710678118\\\n65475", "broken inside a number"),
    ("s\\\n  1", "broken inside a number"),
    ("{1, Nothing, 2}", "Nothing is not read"),
    ("1.5``-2", "is not read"),
    ("2*^3.5", "is not read"),
]


def last_value(text):
    """As nested lists of exact numbers."""
    parser = MathematicaParser(Source(PRELUDE + text))
    statements = parser.statements()
    formulas = MathematicaFormulas(parser, statements, Calculator(allowance=0))
    *_, last = (formulas.values_of(number) for number in range(len(statements)))

    def nested(value):
        return (
            list(map(nested, members(value)))
            if isinstance(value, Array | list)
            else formulas.as_written(value)
        )

    return nested(last[None])


def exact_lists(value):
    return list(map(exact_lists, value)) if isinstance(value, list) else exact(value)


@pytest.mark.parametrize(("text", "value"), [*FUNCTIONS, *CONVENTIONS, *OPERATORS, *DEFINITIONS])
def test_the_value_of_each_form(text, value):
    assert last_value(text) == exact_lists(value)


def test_every_function_and_constant_has_a_case():
    used = {word for text, _ in (*FUNCTIONS, *CONVENTIONS) for word in re.findall(r"\w+", text)}
    assert used >= {*MathematicaParser.functions, *MathematicaParser.constants} - {"pi"}


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        last_value(text)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("t = 1; f[x_] := t x; t = 2; X = {{f[a], b}}", [["2*a", "b"]]),
        ("t = 1; X := {{t a, b}}; t = 2", [["2*a", "b"]]),
        ("a = 5; t = 1; f[a_, b_] := {{t a, b}}; t = 2", [["2*a", "b"]]),
        ("t = 1; f[a_, b_] = {{t a, b}}; t = 2", [["a", "b"]]),
        ("With[{a = 2 b, c = a}, {{a, c}}]", [["2*b", "a"]]),
        ("Module[{a, b}, {{a, 2 b}}]", [["a", "2*b"]]),
        ("X[a, b] = {{a, 2 b}}", [["a", "2*b"]]),
        ("X = A a + B b; A = {{1, 0}}; B = {{0, 2}}", [["a", "2*b"]]),
        ("s[1] = a; s[3] = 0; X = {{s[1], s[2], s[3]}}", [["a", "b", 0]]),
        ("A[1] = {{1, 0}}; A[2] := I A[1]", [["a", 0]]),
        ("f[p_] := Module[{}, X = {{p, 0}}; X]; X = f[a]", [["a", 0]]),
        ("X[1, 1] = a; X[1, 2] = 2 b", [["a", "2*b"]]),
        ("A[2] = {{I, 0}}; A[1] = {{1, 0}}", [["a", 0]]),
    ],
)
def test_whole_codes(write, text, rows):
    assert load_code(write("code.wl", text)).basis == load_code(rows).basis


def test_a_delayed_constant_can_be_set(write):
    code = load_code(write("code.wl", "t := 2; X = {{t a, b}}"), values={"t": 3})
    assert code.basis == load_code([["3*a", "b"]]).basis


def test_a_number_is_as_uncertain_as_its_marks_say():
    def uncertainty(text):
        return MathematicaParser(Source(text)).statements()[0].value.node.uncertainty

    assert uncertainty("7071*^-4") is None
    assert uncertainty("0.123456``3") * 1000 == uncertainty("0.123456`20") * 10**6 == 1
    assert float(uncertainty("0.123456`3")) == pytest.approx(0.123456e-3)


def test_a_centre_dot_multiplies_numbers_and_is_refused_between_lists():
    assert load_code("X = 2·{{a, 3·b}}") == load_code("[2*a 6*b]")
    with pytest.raises(InputError, match="Dot or Times"):
        load_code("m = {{1, 2}, {3, 4}}; X = m·{{a, b}, {c, d}}")


def test_two_forms_of_an_index_are_not_one_symbol():
    with pytest.raises(InputError, match="two forms"):
        load_code("X = {{Subscript[a, 1], a[1], b}}")

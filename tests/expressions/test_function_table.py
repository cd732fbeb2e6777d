"""One table of functions serves every notation. These tests walk it, so that no notation can drift."""

import cmath
import io
import itertools
import math

import pytest
import sympy
from flint import acb

from algebra import InputError, exact, load_code, save
from algebra.expressions.balls import BallEvaluator
from algebra.expressions.functions import FUNCTIONS, ONLY_IN_FORMULAS, PRIMITIVES, function_named
from algebra.expressions.parser import parse
from algebra.expressions.printing import to_latex, to_text
from algebra.expressions.sympy_bridge import to_sympy
from algebra.formats.notations.plain.parser import PlainParser
from algebra.formats.notations.table import NOTATIONS
from algebra.rings.reading.evaluation import exact_number

# For each function: its arguments, a frame that makes the result algebraic, and the value by Python's floats.
CASES = {
    "sqrt": (["5"], "{}", math.sqrt(5)),
    "cbrt": (["2"], "{}", math.cbrt(2)),
    "exp": (["I*pi/3"], "{}", cmath.exp(1j * math.pi / 3)),
    "cos": (["pi/5"], "{}", math.cos(math.pi / 5)),
    "sin": (["pi/3"], "{}", math.sin(math.pi / 3)),
    "tan": (["pi/6"], "{}", math.tan(math.pi / 6)),
    "atan": (["2"], "exp(I*{})", cmath.exp(1j * math.atan(2))),
    "asin": (["3/5"], "exp(I*{})", cmath.exp(1j * math.asin(0.6))),
    "acos": (["3/5"], "exp(I*{})", cmath.exp(1j * math.acos(0.6))),
    "abs": (["1 + 2*I"], "{}", abs(1 + 2j)),
    "conjugate": (["3 + 2*I"], "{}", 3 - 2j),
    "re": (["3 + 2*I"], "{}", 3),
    "im": (["3 + 2*I"], "{}", 2),
    "cosd": (["30"], "{}", math.cos(math.radians(30))),
    "sind": (["30"], "{}", math.sin(math.radians(30))),
    "tand": (["60"], "{}", math.tan(math.radians(60))),
    "deg2rad": (["45"], "exp(I*{})", cmath.exp(1j * math.radians(45))),
    "pow": (["2", "3/2"], "{}", 2**1.5),
    "rootof": (["y^2 - y - 1", "-1"], "{}", (1 - math.sqrt(5)) / 2),
}
# What plain text has beyond the table, because it takes matrices or does nothing.
MATRIX_FUNCTIONS = (
    "transpose ctranspose norm kron eye zeros ones cell hadamard dftmtx blkdiag reshape repmat cat horzcat "
    "vertcat fliplr flipud circshift size numel length inv diag mpower sym double simplify expand "
    "Matrix array"
).split()
SPELLINGS = [
    (name, case(word))
    for name, function in FUNCTIONS.items()
    for word in (name, *function.aliases)
    for case in (str.lower, str.capitalize, str.upper)
]


def written(name, word=None):
    arguments, frame, _ = CASES[name]
    return frame.format(f"{word or name}({', '.join(arguments)})")


def factor_of(source, **options):
    return load_code(source, **options).basis[0][0, 0]


def in_plain_text(text, **options):
    return factor_of(f"X = [({text})*s, u]", **options)


def in_code_file(text):
    return factor_of(io.StringIO(f'symbols = ["s"]\nmatrix = [["({text})*s"]]'))


def test_every_function_and_notation_is_walked():
    assert CASES.keys() == FUNCTIONS.keys()
    assert [notation.name for notation in NOTATIONS] == ["LaTeX", "Mathematica", "MATLAB", "plain text"]


@pytest.mark.parametrize(("name", "word"), SPELLINGS)
def test_each_spelling_works_in_expressions_files_options_and_plain_text(name, word):
    text = written(name, word)
    value = exact(text)
    assert complex(value) == pytest.approx(CASES[name][2])
    assert in_code_file(text) == value
    assert factor_of([["t*s"]], values={"t": text}) == value
    assert in_plain_text(text) == value


def test_plain_text_has_no_scalar_function_of_its_own():
    beyond = {word for word in PlainParser.functions if function_named(word) is None}
    assert beyond == {*MATRIX_FUNCTIONS, *ONLY_IN_FORMULAS}
    for word, instead in ONLY_IN_FORMULAS.items():
        with pytest.raises(InputError) as refusal:
            exact(f"{word}(1, 3)")
        assert instead in refusal.value.remedy


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.matlab])
def test_matlab_takes_its_own_spelling_alone(write, name):
    word = FUNCTIONS[name].matlab
    assert factor_of(write("a.m", f"X = [{written(name, word)}*s, u];")) == exact(written(name))
    with pytest.raises(InputError, match="neither defined nor a function"):
        load_code(write("b.m", f"X = [{written(name, word.capitalize())}*s, u];"))


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.mathematica])
def test_mathematica_takes_its_own_spelling_alone(write, name):
    def text(word):
        formula = written(name, word).replace("exp(I*", "Exp(I*") if name != "exp" else written(name, word)
        return "X = {{" + formula.replace("(", "[").replace(")", "]").replace("pi", "Pi") + " s, u}}"

    word = FUNCTIONS[name].mathematica
    assert factor_of(write("a.wl", text(word))) == exact(written(name))
    with pytest.raises(InputError):
        load_code(write("b.wl", text(word.lower())))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_what_is_printed_reads_back(write, name):
    node = parse(written(name))
    assert exact(to_text(node)) == exact(node)
    formula = rf"X = \begin{{pmatrix}} \left({to_latex(node)}\right) s & u \end{{pmatrix}}"
    assert factor_of(write("a.tex", formula)) == exact(node)


def test_a_principal_cube_root_keeps_its_value_in_a_latex_export(tmp_path):
    code = load_code([["cbrt(-2)*a", "0.7071*b + cbrt(2)*a"]])
    save(code, tmp_path / "a.tex")
    assert load_code(tmp_path / "a.tex") == code


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.latex])
def test_latex_takes_its_macro(write, name):
    arguments, frame, _ = CASES[name]
    called = rf"\{FUNCTIONS[name].latex}({', '.join(to_latex(parse(x)) for x in arguments)})"
    formula = frame.replace("exp(I*", r"\exp(i ").format(called)
    assert factor_of(write("a.tex", rf"\begin{{pmatrix}} ({formula}) s & u \end{{pmatrix}}")) == exact(
        written(name)
    )


@pytest.mark.parametrize("name", PRIMITIVES)
def test_balls_and_sympy_agree_with_floats(name):
    node = parse(written(name))
    assert complex(BallEvaluator({}, root=acb)(node)) == pytest.approx(CASES[name][2])
    assert complex(to_sympy(node)) == pytest.approx(CASES[name][2])
    unevaluated = getattr(sympy, PRIMITIVES[name].sympy or name)(
        *map(to_sympy, map(parse, CASES[name][0])), evaluate=False
    )
    framed = unevaluated if CASES[name][1] == "{}" else sympy.exp(sympy.I * unevaluated, evaluate=False)
    assert exact(framed) == exact(node)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_one_argument_too_many_is_refused(name):
    text = f"{name}({', '.join(['1'] * (FUNCTIONS[name].arity + 1))})"
    for read in (exact, in_plain_text):
        with pytest.raises(InputError, match="argument"):
            read(text)


def test_a_name_that_the_text_uses_otherwise_is_no_function():
    assert factor_of("X = [Abs(1 - 3)*s, u]; Abs = 5") == -10
    assert load_code("[RE(1), RE(2)]").symbols == ("RE1", "RE2")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2(1+I)", "2*(1+I)"),
        ("(1+I)(2-I)", "(1+I)*(2-I)"),
        ("(1+I)2", "(1+I)*2"),
        ("3Sqrt(5)/2", "3*sqrt(5)/2"),
        ("sqrt(2)sqrt(3)", "sqrt(6)"),
        ("I(1+I)^2", "-2"),
        ("2i(1+I)", "2*I*(1+I)"),
        ("-2I", "-2*I"),
        ("2i²", "-2"),
        ("i√3", "I*sqrt(3)"),
        ("√2(1+I)", "sqrt(2)*(1+I)"),
        ("½(1+I)", "(1+I)/2"),
        ("3²(1+I)", "9*(1+I)"),
        ("2^(3)(1+I)", "8*(1+I)"),
        ("1/2*3(1+I)", "3*(1+I)/2"),
        ("1/2+3(1+I)", "1/2+3*(1+I)"),
        ("1/(2(1+I))", "1/(2*(1+I))"),
        ("cos(2pi/5)", "cos(2*pi/5)"),
        ("2im(3I)", "6"),
    ],
)
def test_factors_that_touch_are_a_product(text, meant):
    assert exact(text) == in_code_file(text) == in_plain_text(text) == exact(meant)


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("1/2(1+I)", "1/2*(1+I)", "1/(2*(1+I))"),
        ("1/sqrt(2)s+1", "1/sqrt(2)*s+1", "1/(sqrt(2)*s)+1"),
        ("1/-2x", "1/-2*x", "1/(-2*x)"),
        ("x^2y", "x^2*y", "x^(2*y)"),
        ("√2x", "√2*x", "√(2*x)"),
        ("(1+√3i)/2", "(1+√3*i)/2", "(1+√(3i))/2"),
        ("2√3i", "2√3*i", "2√(3i)"),
        ("2js1", "2*js1", "2*j*s1"),
        ("2πt", "2*πt", "2*π*t"),
        ("1d3", "1*d3", "1d3"),
        ("2J", "2*J", "2J"),
        ("2I^2", "2*I^2", "2I"),
        ("√I(1+I)", "√I*(1+I)", "√(I*(1+I))"),
        ("0x10", "0*x10", "0x10"),
        ("0.1(6)", "0.1*(6)", "0.1(6)"),
        ("1+" * 40 + "1/2x", "1/2*x", "1/(2*x)"),
    ],
)
def test_a_product_with_two_readings_is_refused_with_both(text, first, second):
    with pytest.raises(InputError, match="two readings") as refusal:
        exact(text)
    one, other = refusal.value.cause.rpartition(": ")[2].split(" and ")
    assert one.endswith(f'{first}"') and other.endswith(f'{second}".')


def test_what_is_no_product(write):
    for read in (exact, in_plain_text):
        with pytest.raises(InputError, match="function"):
            read("foo(2)")
    with pytest.raises(InputError, match="a factor or a function"):
        exact("f(x)")
    with pytest.raises(InputError, match=r"\(a/b\)\*c or a/\(b\*c\)"):
        in_plain_text("1/2(1+I)")
    with pytest.raises(InputError, match="not expected"):
        load_code(write("a.m", "X = [2(1+1i)*s, u];"))
    with pytest.raises(InputError, match="unexpected"):
        load_code(write("a.txt", "(1+2j)(3+4j)\n"), shape="1x1")


def test_what_an_expression_reads_has_the_same_value_in_plain_text():
    pieces = ["2", "3i", "2I", "(1+I)", "Sqrt(5)", "√(2)", "²", "^2", "/", "-"]
    compared = 0
    for text in map("".join, itertools.product(pieces, repeat=3)):
        try:
            value = exact_number(text)
        except InputError:
            continue
        assert in_plain_text(text, allow_dependent=True) == value, text
        compared += 1
    assert compared > 100


def test_the_difference_that_the_manual_lists():
    assert exact("cbrt(-8)") == exact("1 + I*sqrt(3)")
    assert in_plain_text("cbrt(-8)") == -2

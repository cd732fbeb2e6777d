"""MATLAB's rules, with the values that Octave gives."""

import itertools
import math
import re

import pytest

from algebra import InputError, Matrix, load_code
from algebra.deadline import OutOfTimeError, time_limited
from algebra.formats.notations.core.syntax import Source
from algebra.formats.notations.interpreter.formulas import Formulas
from algebra.formats.notations.interpreter.values import Calculator
from algebra.formats.notations.matlab.parser import MatlabParser
from algebra.formats.notations.table import MATHEMATICA, MATLAB
from tests.matlab_snippets import BINARY, POWERS, Snippets, snippets
from tests.octave_comparison import AGREED, DIFFERED, OCTAVE, WE_REFUSED, compare, same

GRID = "C = {[1 0], [0 1]; [1 1], [1 -1]};\n"
PAGES = "P = cat(3, [1 2; 3 4], [5 6; 7 8], [9 0; 1 2]);\n"

READ = [
    ("X = [a b];\n%{\n%{\nold\n%}\nX = [b a];\n%}\n", [["a", "b"]]),
    ("X = [a b];\n#{\n#{\n#}\nX = [b a];\n#}\n", [["a", "b"]]),
    ("X = [a b]; %{\nX = [b a];\n%}\n", [["b", "a"]]),
    ("X = [a b];\n%{\n%} not alone\nX = [b a];\n  %}\n", [["a", "b"]]),
    (GRID + "X = C{2}*a + C{1}*b;", [["a + b", "a"]]),
    (GRID + "X = C{2, 1}*a + C{end}*b;", [["a + b", "a - b"]]),
    (GRID + "X = [numel(C), length(C), size(C)]*a;", [["4*a", "2*a", "2*a", "2*a"]]),
    ("C = cell(2, 3); X = [numel(C), length(C)]*a;", [["6*a", "3*a"]]),
    ("C = cell(1, 3); C{end} = [a b]; X = C{3};", [["a", "b"]]),
    ("C = {[a b], 2}; X = C{1}*C{2};", [["2*a", "2*b"]]),
    (
        PAGES + "X = [numel(P), length(P), size(P, 3), P(2), P(end)]*a;",
        [["12*a", "3*a", "3*a", "3*a", "2*a"]],
    ),
    (PAGES + "[m, n] = size(P); X = [m n P(1, end)]*a;", [["2*a", "6*a", "0"]]),
    (PAGES + "P(:, :, 2) = 3; X = P(:, :, 2)*a;", [["3*a", "3*a"], ["3*a", "3*a"]]),
    ("P(:, :, 1) = [1 2]; X = numel(P)*[a b];", [["2*a", "2*b"]]),
    ("a = b; X = a([1 1]);", [["b", "b"]]),
    ("v = [a; b]; X = v([2 1]);", [["b"], ["a"]]),
    ("M = [a b; c d]; X = M([1; 2; 3; 4]).';", [["a", "c", "b", "d"]]),
    ("v = [a b c d]; X = v([1 2; 3 4]);", [["a", "b"], ["c", "d"]]),
    ("X = [a, b, ...\n% c\n];", [["a", "b"]]),
    ("X = [a b]; X(end) = c;", [["a", "c"]]),
    ("X = [a 0; 0 b]; X(2) = c;", [["a", "0"], ["c", "b"]]),
    ("X = ([1 2]*2.\\[4 8]).*[a b];", [["2*a", "2*b"]]),
    ("t = 1; u = t = t + 1; X = [u*a, t*b];", [["2*a", "2*b"]]),
    ("t = 2; f = @(a, b) [t*a, b]; t = 3;", [["2*a", "b"]]),
    ("a = 2; f = @(a, b) [a, b];", [["a", "b"]]),
    ("X = [abs(-2)*a, b]; abs = 7;", [["2*a", "b"]]),
    ("a = 2; syms a b\nX = [a b];", [["a", "b"]]),
    ("a = 2; x = sym('a'); X = [x b];", [["a", "b"]]),
    ("syms i k\nX = [i, 1i*k];", [["a", "I*b"]]),
    ("function X = f(i, j)\nX = [i, 2*j];", [["a", "2*b"]]),
    ("function X = f(a, b)\nX = [a, b]; b = 0;", [["a", "b"]]),
    ("function X = f(s)\ns(2) = 2*s(2);\nX = [s(1), s(2)];", [["a", "2*b"]]),
    (
        "function X = f(a)\nt = 1;\nfunction y = g(x)\ny = t*x;\nend\nt = 2;\nX = [g(a), a];\nend",
        [["2*a", "a"]],
    ),
]

REFUSED = [
    ("X = [a b];\n%{\n#}\nX = [b a];\n%}\n", "Octave takes this as the mark"),
    ("X = [a b ...\n% remark\n c d];", "line of comment inside a continued line"),
    ("X = [a -...\nb];", "whether this sign starts an entry"),
    ("X = [2^-1^-2^3*a, b];", "where this exponent ends"),
    (GRID + "X = C(2)*a;", "not text or a cell array"),
    ("C = {[a b], [b a]}/2;", "not text or a cell array"),
    ("C = {[a b], [b a]; [a a]};", "differ in length"),
    ("C = cell(1, 2); C{2} = eye(2);", "never filled"),
    ("M = [a b]; X = [M{1}, b];", "only a cell array"),
    ("P = cat(3, eye(2), [1 2]);", "cannot be joined"),
    ("A{end+1} = eye(2);", "an array that is defined"),
    ("A(1) = eye(2);", "do not fit"),
    ("X = [a b; c d]; X(5) = a;", "only a vector grows"),
    ("X = [a b]; X(1) = [];", "empty"),
    ("M = [a b]; X = M([true false]);", "a logical index is not read"),
    ("X = [a, b; Inf, c];", '"Inf" is not read'),
    ("X = a/[1 1; 0 1];", "cannot be divided"),
    ("X = [1 2]^0*a;", "not square"),
    ("X = e^[0 0; 0 0]*a;", "a number is expected"),
    ("X = (a, b);", "one value"),
    ("X = [nthroot(-4, 2)*a, b];", "no real root"),
    ("X = sym('s', [1+1 2]);", "plain numbers"),
    ("X = [s(2), s(1, 2), s(2, 1)];", "different numbers of indices"),
    ("function X = f(a)\nt = 2; X = g(a);\nend\nfunction y = g(x)\ny = [t*x, x];\nend", "does not see"),
    ("function X = f(a)\nX = [g(a), a];\nend\nfunction y = g(x)\nz = x;\nend", "never assigned"),
    ("function X = f(a)\nt = 1;\nfunction y = g(x)\nt = 2; y = x;\nend\nX = [g(a), t*a];\nend", "nested"),
    ("function X = f(a, b)\nX = [a b];\nend\nX = [b a];", "only other functions"),
]


@pytest.mark.parametrize(("text", "rows"), READ)
def test_what_is_read(write, text, rows):
    assert load_code(write("code.m", text.encode())).basis == load_code(rows).basis


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_what_is_refused(write, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        load_code(write("code.m", text.encode()))


def test_a_grid_of_cells_is_a_basis_down_its_columns(write):
    code = load_code(write("code.m", "A = {[1 0], [0 1]; [1i 0], [0 1i]};"))
    assert code.basis == load_code([["a", "b"]]).basis


def test_text_without_an_extension_numbers_cells_in_the_same_way():
    assert load_code(GRID + "X = C{2}*a + C{1}*b").basis == load_code([["a + b", "a"]]).basis
    with pytest.raises(InputError, match="along its lines or down its columns"):
        load_code(GRID.replace("; ", ",\n") + "X = C{2}*a + C{1}*b")


def test_an_odd_root_is_real_whatever_gives_the_sign(write):
    rounded = load_code(write("a.m", "X = [nthroot(-0.343, 3)*a, b];"), as_written=True)
    later = load_code(write("b.m", "X = [cbrt(t)*a, b];"), values={"t": "-343/1000"})
    assert rounded.basis == later.basis == load_code([["-7*a/10", "b"]]).basis


def test_the_definitions_that_were_worked_into_the_matrix_are_known():
    parser = MatlabParser(Source("k = 1; n = k + 1; t = 3; u = 4; X = u*inv([1 t; 0 1])*eye(n);"))
    formulas = Formulas(parser, parser.statements(), Calculator(allowance=0))
    formulas.values_of(4)
    assert formulas.fixed_names() == {"k", "n", "t"}


def test_an_entry_and_a_name_that_become_one_symbol_are_noted(write):
    notes = load_code(write("code.m", "X = [s(1), 1i*s1', s(2)];")).description.notes
    assert "Entry 1 of s was taken to be the symbol s1." in notes


@pytest.mark.parametrize("notation", [MATLAB, MATHEMATICA], ids=["MATLAB", "Mathematica"])
def test_each_stage_stops_at_the_time_limit(notation):
    rules, notation = notation.rules, notation.parser
    source = Source("x = 1")
    unread, parser = notation(source), notation(source)
    formulas = rules(parser, parser.statements(), Calculator(allowance=0))
    for stage in (lambda: notation(source), unread.statements, lambda: formulas.values_of(0)):
        with time_limited(0, grace=0), pytest.raises(OutOfTimeError):
            stage()


def test_the_generator_has_every_function_and_operator():
    assert Snippets(0).calls.keys() == MatlabParser.functions.keys()
    assert {*MatlabParser.products, "+", "-"} - {"⊗"} == set(BINARY)


@pytest.mark.skipif(not OCTAVE, reason="Octave is not installed")
def test_generated_snippets_agree_with_octave():
    outcomes = compare(snippets(600, seed=0))
    assert outcomes[DIFFERED] == []
    assert len(outcomes[WE_REFUSED]) < 80
    agreed = "".join(text for text, _, _ in outcomes[AGREED])
    assert set(re.findall(r"(\w+)\(", agreed)) >= MatlabParser.functions.keys()
    assert all(operator in agreed for operator in (*BINARY, *POWERS))


@pytest.mark.skipif(not OCTAVE, reason="Octave is not installed")
def test_every_small_assignment_to_a_new_array_agrees_with_octave():
    kinds = (":", "2", "[2 1]", "[1; 2; 3]")
    places = [", ".join(chosen) for count in (1, 2, 3) for chosen in itertools.product(kinds, repeat=count)]
    shapes = itertools.product((1, 2, 3), repeat=3)
    parts = [f"reshape(1:{math.prod(shape)}, {list(shape)})" for shape in shapes]
    outcomes = compare([f"X({place}) = {part};" for place in places for part in parts])
    assert outcomes[DIFFERED] == []
    assert len(outcomes[AGREED]) > 400


def test_a_colon_after_a_list_needs_an_array_that_exists():
    assignment = "X([2 1], :, :) = [a b; c d];"
    with pytest.raises(InputError, match="no clear length"):
        load_code(f"% new\n{assignment}")
    made_first = load_code(f"% made first\nX = zeros(2, 2);\n{assignment}")
    assert made_first.basis == load_code([["c", "d"], ["a", "b"]]).basis


def test_the_comparison_sees_another_shape_or_value():
    row = ((1, 2), [1j, 2j])
    assert same(row, row)
    assert not same(row, ((2, 1), [1j, 2j]))
    assert not same(row, ((1, 2), [1j, 2.001j]))
    assert not same(((1, 1), [row]), ((1, 1), [1j]))


def test_a_value_that_goes_into_a_size_is_set_before_the_reading():
    program = "% two antennas\nn = 2; g = 3; X = g*eye(n)*a/n;"
    assert load_code(program, values={"g": 2}) == load_code("[a 0; 0 a]")
    assert load_code(program, values={"n": 3}) == load_code("[a 0 0; 0 a 0; 0 0 a]")
    turned = load_code("% m\nt = 1; u = 1; X = [exp(1i*atan2(0, t + u))*a, t*b];", values={"t": -3})
    assert turned == load_code([["-a", "-3*b"]])
    with pytest.raises(InputError, match="gone into a size"):
        load_code(load_code(program), values={"n": 3})


def test_complex_takes_the_real_parts_of_its_arguments():
    assert load_code("% Octave\nX = [complex(a, b), imag(a), imag(b)];").basis[1] == Matrix([[0, 1, 0]])
    turned = load_code(
        "% real\nX = exp(complex(0, 2*pi*t))*[complex(a, b)];", kind="real", values={"t": "1/4"}
    )
    assert turned.basis == (Matrix([["I"]]), Matrix([[-1]]))


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("{[0 1; 1 0], [1 0; 0 -1]}", None),
        ("{[0,1;1,0] [1,0;0,-1]}", None),
        ("{[0 1;\n 1 0],\n [1 0;\n 0 -1]}", None),
        ("{[0;1;1;0], [1;0;0;-1]}", "2x2"),
    ],
)
def test_a_bare_cell_of_matrices_is_a_basis(text, shape):
    assert load_code(text, shape=shape) == load_code("A = [0 1; 1 0]; B = [1 0; 0 -1]")

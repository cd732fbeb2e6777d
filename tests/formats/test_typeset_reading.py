"""LaTeX and plain text mean what a reader of the page sees, or are refused."""

import pytest

from algebra import InputError, load_code
from algebra.formats.notations.reading import describe_text

VALUES = r"\theta = \frac18, \phi = \frac\pi3, \alpha = 1 + i, \rho = 3, k = 2, t = 2"
MACROS = (
    r"\def\z{a+b} \newcommand{\cj}[1]{#1^*} \newcommand{\f}[2]{\frac{#1}{#2}} \def\R{{\mathbb{R}}}" + "\n"
)


def in_latex(entry):
    return rf"{MACROS}\[X = \begin{{pmatrix}} {entry} \end{{pmatrix}}\] ${VALUES}$"


def in_plain_text(entry):
    return f"X = [{entry}, 0] where θ = 1/2, α = 1 + i, k = 2"


def matrices(source, symbols):
    return load_code(source, symbols=symbols, allow_dependent=True).basis


@pytest.mark.parametrize(
    ("entry", "meant"),
    [
        (r"\cos 2\pi\theta\, a", "a/sqrt(2)"),
        (r"\cos 2\pi\theta a", "a/sqrt(2)"),
        (r"\sin k\phi\, a", "sqrt(3)/2*a"),
        (r"\sin 2\pi k\theta\, a", "a"),
        (r"a\sin\frac12\phi", "a/2"),
        (r"a\exp j4\pi\theta", "I*a"),
        (r"\cos\phi a + \sin\phi j b", "a/2 + sqrt(3)/2*I*b"),
        (r"\cos\phi\alpha a", "(1+I)*a/2"),
        (r"\cos\phi\,\alpha a", "(1+I)*a/2"),
        (r"\cos\phi\cdot\alpha a", "(1+I)*a/2"),
        (r"\cos{\phi}\alpha a", "(1+I)*a/2"),
        (r"{\cos\phi}\alpha a", "(1+I)*a/2"),
        (r"\cos{\left(\phi\right)}\alpha a", "(1+I)*a/2"),
        (r"\cos\phi\cos\phi e^{j\pi}(a + b)", "-(a + b)/4"),
        (r"\cos^22\phi\, a + \cos^2{\phi} b", "(a + b)/4"),
        (r"\cos{\pi/3} a + \sin(\sin^{-1}\theta) b", "a/2 + b/8"),
        (r"\Re a\sqrt2 + \Im b j", "sqrt(2)*re(a) + I*im(b)"),
        (r"{\rm Re}(a) + j\,\mathrm{Im}\, b + \Re{jb}", "re(a) + I*im(b) - im(b)"),
        (r"{ja}^*", "I*conj(a)"),
        (r"{a+b}\rho", "a + 3*b"),
        (r"2{a+b}", "2*a + b"),
        (r"-{a-b}", "-a - b"),
        (r"a{-b}", "a - b"),
        (r"a{}+b{}^*", "a + conj(b)"),
        (r"{2\rho}^2 a", "18*a"),
        (r"{-1}^2 a", "-a"),
        (r"2\z", "2*a + b"),
        (r"\cj{a+b}", "a + conj(b)"),
        (r"\frac\z2 + \bar\z", "(a + b)/2 + conj(a + b)"),
        (r"\f12 a", "a/2"),
        (r"2\mathbf{a+b}^*", "2*a + conj(b)"),
        (r"2{\bf a+b} + {\bf 12}a", "14*a + b"),
        (r"2\textcolor{red}{a+b} + \ensuremath{a-b}\rho", "3*a - 2*b"),
        (r"\frac{\bf a+b}{2} + {a \over 1+1}", "a + b/2"),
        (r"2\overline{a+b} + 2{(a+b)}^*", "4*conj(a + b)"),
        (r"\boxed{a+b}", "a + b"),
        (r"a/{2\sqrt3} + {\rho/2}\sqrt3 b", "a/(2*sqrt(3)) + 3*sqrt(3)/2*b"),
        (r"a/{2+b}", "a/2 + b"),
        (r"a/{2/3}", "a/6"),
        (r"\frac{a}{\rho(1+k)}", "a/9"),
        (r"\sqrt 2a + \frac12 3b", "sqrt(2)*a + 3*b/2"),
        (r"\rho^2 3a + 1/2b", "27*a + b/2"),
        (r"1\,000a + 12\,345\,678.5b", "1000*a + 24691357/2*b"),
        (r"2\frac{\rho}{4}a + 2\cdot\frac12 b", "3*a/2 + b"),
        (r"\phantom{\frac{1}{2}}a \phantom- +b \\ [ 2 pt ]", "a + b"),
        (r"a \\*[\jot]", "a"),
    ],
)
def test_latex_is_read_as_it_looks(entry, meant):
    assert matrices(in_latex(entry), "a b") == matrices([[meant]], "a b")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (r"\cos\phi\rho a", "argument ends"),
        (r"\cos\omega k a", "argument ends"),
        (r"\cos\phi\rho(a + b)", "argument ends"),
        (r"a\cos 2t", "argument ends"),
        (r"a\cos 2(\phi + \pi)", "argument ends"),
        (r"a\cos\phi\sqrt2", "argument ends"),
        (r"a\cos\frac\pi4\theta", "argument ends"),
        (r"a\cos 2\cdot\phi", "argument ends"),
        (r"a\cos{2\pi}\theta", "argument ends"),
        (r"a\cos 2\pi\,\theta", "argument ends"),
        (r"\Re ja", "argument ends"),
        (r"\Re a e^{j\phi}", "argument ends"),
        (r"\Re\rho\sqrt2 a", "argument ends"),
        (r"a\cos{\phi+\pi}", "as a whole"),
        (r"\Re{a+b}", "as a whole"),
        (r"2\underbrace{a+b}_{c}", "as a whole"),
        (r"\underbrace{a+b}_{c}\rho", "one factor"),
        (r"\boxed{a+b}^*", "as a whole"),
        (r"s_12", "first character of 12"),
        (r"2^10 a", "first character of 10"),
        (r"\sqrt10 a", "first character of 10"),
        (r"2 3 a", "one number or a product"),
        (r"{2}{3} a", "one number or a product"),
        (r"1{,}000 a", "thousands or decimals"),
        (r"3\frac12 a", "added to it or multiply"),
        (r"\rho^t a", "exponent or a transpose"),
        (r"a\,{}^t b", "what follows"),
        (r"a \pm b", "two values"),
        (r"\left|\begin{matrix} 1 & -2 \\ 3 & 4 \end{matrix}\right| a", "determinant"),
        (r"a \quad -b", "part two entries"),
        (r"[a \; -b]", "part two entries"),
        (r"\sum_{n=1}^2 s_{2n}", "cannot be given its values"),
        (r"\sum_{n=1}^2 a_n + b_n", "takes in"),
    ],
)
def test_latex_with_two_readings_is_refused(entry, cause):
    with pytest.raises(InputError, match=rf"line 2, column \d+: .*{cause}"):
        load_code(in_latex(entry))


def test_a_decimal_comma_does_not_end_a_definition():
    with pytest.raises(InputError, match="comma before this number"):
        load_code(r"c = 1,5, \begin{pmatrix} c s \end{pmatrix}")


def test_a_long_formula_in_prose_is_passed_over():
    text = in_latex("a") + " $" + r"\alpha\beta " * 50 + "$"
    assert load_code(text).symbols == ("a",)


def test_sums_over_two_indices():
    code = load_code(
        r"\begin{pmatrix} \sum_{k=1}^2 \sum_{l=1}^2 k s_{k,l} \end{pmatrix}", allow_dependent=True
    )
    assert code.symbols == ("s1_1", "s1_2", "s2_1", "s2_2")
    assert [matrix[0, 0] for matrix in code.basis[::2]] == [1, 1, 2, 2]


@pytest.mark.parametrize("place", [r"\R", r"{\mathbb R}", r"\mathbb{Z}", r"\mathbf{Q}"])
def test_every_way_to_say_that_symbols_are_real(place):
    code = load_code(in_latex("a & b") + rf" with $\mathbf{{a}}, b \in {place}$")
    assert code.symbol_kind == "real"


@pytest.mark.parametrize(
    ("entry", "meant"),
    [
        ("(1+√3i)a", "(1 + sqrt(3)*I)*a"),
        ("2i²a", "-2*a"),
        ("√2a + 1/2b", "sqrt(2)*a + b/2"),
        ("α^2a + 2^2 θb", "2*I*a + 2*b"),
        ("2* a + α * b", "2*a + (1+I)*b"),
    ],
)
def test_plain_text_is_read_as_it_looks(entry, meant):
    assert matrices(in_plain_text(entry), "a b") == matrices([[meant, 0]], "a b")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("e^jθ a", "exponent ends"),
        ("α^2k a", "exponent ends"),
        ("1 000 a", "one number, two entries"),
        ("α* a", "conjugate or a product"),
        ("Re a", "needs brackets"),
        ("cosθ a", "needs brackets"),
        ("2d1 a + d1", "multiple of d1"),
        ("a/√2i", "denominator ends"),
    ],
)
def test_plain_text_with_two_readings_is_refused(entry, cause):
    with pytest.raises(InputError, match=cause):
        load_code(in_plain_text(entry))


@pytest.mark.parametrize(
    ("text", "extension", "note"),
    [
        (in_latex("{ja}^*"), ".tex", "Line 2: braces do not show"),
        (in_latex("a") + r"$a \in \mathbb{Z}[\omega], c = 1$", ".tex", "conditions on a were not used"),
        (in_latex("a") + " $x$" * 7, ".tex", "2 more formulas define nothing"),
        (in_latex(r"\sum_{i=1}^2 i s_i"), ".tex", "not read as the index"),
        (r"\begin{pmatrix} a \end{pmatrix}, 2a", ".tex", "Line 1: a formula defines nothing"),
        ("".join(f"c{k} = 1; " for k in range(10)) + "X = [a b]", ".m", "c8, c9 were not used"),
        (in_latex("c a") + r"$c = \sqrt2 = 1.414$", ".tex", "only the last side"),
        ("X = [2^3^2*a, b]", "", "read as plain text"),
        ("X = [a -b, c']", "", "read as MATLAB"),
        ("X = {{a, b}}", ".m", "read as Mathematica"),
    ],
)
def test_a_choice_in_reading_is_noted(text, extension, note):
    assert any(note in each for each in describe_text(text, "code", extension).notes)


@pytest.mark.parametrize("text", ["[a -b'; b a']", r"\pmatrix{{a+b} & {a}^* & \mathbf{b}_1}"])
def test_nothing_is_noted_where_nothing_was_chosen(text):
    assert describe_text(text, "code").notes == ()

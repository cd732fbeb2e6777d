"""What reports print as mathematics, and what they keep as text."""

import io
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from algebra import Family, QuaternionAlgebra, catalogue_names, load_code
from proofs import analyze, certify, plot, report
from proofs.diversity.results import OUT_OF_TIME
from proofs.reports.codes import code_report
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Prose, formula, ring_name


def line(*parts):
    document = Document()
    document.line(*parts)
    return document


@pytest.mark.parametrize(
    ("part", "typeset"),
    [
        (formula("M^2.5"), "$M^{2.5}$"),
        (formula("|S|^5"), "$|S|^5$"),
        (formula("det(XX*)"), r"$\det(XX^*)$"),
        (formula("2^(l+1)*I2^⊗3"), r"$2^{l+1} I_{2}^{\otimes 3}$"),
        (formula("1.5e-07"), r"$1.5\cdot{10^{-7}}$"),
        (ring_name("Q(I, sqrt(7))"), r"$\mathbb{Q}(i,\sqrt{7})$"),
        (
            Prose("a 2 x 2 matrix (for n >= 2), by Theorem 5"),
            r"a $2 \times 2$ matrix (for $n \ge 2$), by Theorem 5",
        ),
        (Prose("at most 2 nu_2(n) + 4 units"), r"at most $2 \nu_2(n) + 4$ units"),
        ("my_code^2 $x$", r"my\_code\textasciicircum{}2 \$x\$"),
    ],
)
def test_the_kind_of_a_part_changes_only_the_latex(part, typeset):
    assert line(part).text() == str(part)
    assert line(part).latex().endswith(" " + typeset)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_any_text_compiles_as_any_kind_of_part(tmp_path, write):
    pieces = [*"\\{}$%&#^_~'\"*()[]|⊗é θx1-, ", "sqrt(", "input", "Q(", "1e-3", "Re", "s1"]
    random = np.random.default_rng(0)
    texts = ["".join(random.choice(pieces, 8)) for _ in range(500)]
    body = "\n".join(line(kind(text)).latex() for text in texts for kind in (formula, ring_name, Prose))
    assert r"\input" not in body
    write(
        "all.tex",
        "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n" + body + "\\end{document}",
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False
    )
    assert done.returncode == 0, done.stdout[-600:]


@pytest.mark.parametrize(
    "command",
    [
        "analyze silver --claim M^2.5",
        "quaternion --a 1+y --b 3 --ring y^2 --tensor -1 y+2",
        "paper theorem-5",
    ],
)
def test_no_exponent_is_printed_as_text(cli, command):
    printed = cli(*command.split(), "--latex").out
    assert ("^2" in printed, "textasciicircum" in printed) == (True, False)


@pytest.mark.parametrize("name", [name.replace("-N", "-3") for name in catalogue_names()])
def test_a_code_is_printed_with_its_definitions(name):
    code = load_code(name)
    text = code_report(code).text()
    assert max(map(len, text.splitlines())) <= 120
    assert all(f" {defined} = " in text for defined in code.description.definitions)


def test_the_printed_latex_of_a_code_means_that_code():
    code = load_code("srinath-rajan-4x2")
    formulas = re.findall(r"(?s)\\\[.*?\\\]|\$[^$\n]* = [^$\n]*\$", code_report(code).latex())
    assert load_code(io.StringIO("\n".join(formulas))) == code


def test_the_json_of_a_code_says_how_it_was_read(cli, write):
    data = cli("codes", write("a.m", "H = [h1 h2]; X = [0.7071*s1, s2; s2, s1/sqrt(2)];"), "--json").json
    assert data["may_be_rounded"]
    assert "The code was taken to be X, passing over H." in data["notes"]


@pytest.mark.parametrize("gaps", [[0.003, 0.5, 20], [3e-9, 4e-7], [0.31], [1e-300, 1e200]])
def test_the_axis_of_the_gaps_shows_numbers(tmp_path, gaps):
    code = load_code("mimo-1")
    code = replace(code, description=replace(code.description, name=r"$\broken$"))
    failed = certify(code, [[1]], [0.5] * len(gaps), [-1] * len(gaps), "bpsk")
    result = replace(failed, failure_gaps=np.array(gaps))
    (axes,) = plot(result, tmp_path / "gaps.png").axes
    low, high = axes.get_xlim()
    labels = [x.get_text() for x in axes.get_xticklabels() if low <= x.get_position()[0] <= high]
    assert len(set(labels)) == len(labels) > 1
    assert all(re.fullmatch("[0-9.×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", label) for label in labels)


def test_a_family_of_matrices_is_printed_in_full():
    family = Family("anticommuting", [[["t", 0], [0, "-t"]], [[0, 1], [1, 0]]])
    assert report(family).text().splitlines() == [
        "2 invertible, pairwise anticommuting matrices of size 2",
        "  verified       all 1 pair, exactly, by their products",
        "  symbols        t: the matrices are invertible for generic values",
        "",
        "Elements",
        "  A1 = [ t  0  ]",
        "       [ 0  -t ]",
        "  A2 = [ 0  1 ]",
        "       [ 1  0 ]",
    ]


def test_a_family_of_quaternions_has_their_size():
    shown = report(Family("anticommuting", QuaternionAlgebra(2, 3).generators))
    assert "of size 1 over the quaternion algebra (2, 3) over Q" in shown.text()
    assert r"$$A_{2} = \begin{pmatrix} f \end{pmatrix}$$" in shown.markdown()


@pytest.mark.parametrize(("code", "constellation"), [("golden", "4qam"), ("jafarkhani", None)])
def test_diversity_alone_reads_as_it_does_in_the_analysis(code, constellation):
    result = analyze(code, diversity=True, constellation=constellation)
    introduction, section = report(result.diversity).text().split("\n\n")
    assert {introduction, section} < set(report(result).text().split("\n\n"))


def test_diversity_that_was_never_looked_at_has_a_report():
    assert report(OUT_OF_TIME).text() == "Full diversity is undecided: time ran out"


def test_a_bound_that_does_not_apply_states_no_conclusion():
    bound = next(x for x in analyze("alamouti").bounds if x.statement == "theorem-5")
    assert report(bound).text() == "Theorem 5 does not apply: 4 real symbols are not full rate"

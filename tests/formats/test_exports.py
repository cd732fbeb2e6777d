"""What we write comes back, and opens in the programs that it is for."""

import io
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.io import savemat

from algebra import (
    CyclicAlgebra,
    InputError,
    QuaternionAlgebra,
    anticommuting_family,
    catalogue_names,
    cyclic_code,
    load_code,
    save,
)
from proofs.decodability.conflicts import conflicting_pairs

ODD_NAME = 'name = "100% \\\\input{x} [red] \\"; quit(3); \\" #$&_é\\n"\n'


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def run(folder, *command, **options):
    return subprocess.run(
        command, cwd=folder, check=True, capture_output=True, text=True, errors="replace", **options
    ).stdout


@pytest.mark.parametrize("name", [name.replace("-N", "-3") for name in catalogue_names()])
def test_the_catalogue_comes_back_with_the_same_graph(tmp_path, name):
    code = load_code(name)
    conflicts = conflicting_pairs(code)[0]
    for extension in (".toml", ".tex", ".npz", ".mat"):
        save(code, path := tmp_path / f"code{extension}")
        again = load_code(path)
        assert conflicting_pairs(again)[0] == conflicts, extension
        assert extension in (".npz", ".mat") or again.basis == code.basis


@pytest.mark.parametrize(
    "code",
    [
        lambda: load_code(
            [["θ_1*exp(I*phi) + b_x", "amp*conj(b_x)"]], symbols="b_x θ_1", parameters="phi amp"
        ),
        lambda: cyclic_code(CyclicAlgebra("y^2 + 1", "x^2 - x - 1", "1 - x", "y")),
        lambda: load_code(load_code("golden").to_numpy().round(5)),
        lambda: load_code("c = 0.7071; [c*s1, s2; -s2', s1'/sqrt(2)]"),
    ],
)
def test_parameters_roots_and_decimals_survive_latex(tmp_path, code):
    save(first := code(), tmp_path / "a.tex")
    assert conflicting_pairs(load_code(tmp_path / "a.tex")) == conflicting_pairs(first)


TRICKY_NAMES = (
    "s1 s_1 s_1_2 s1_2 s_12 x x1 x1I x1Q x_I x_Q x_k e E i j I2 I_2 X A1 T H t θ theta θ1 ϑ "
    "iota sigma varphi ell Re cos and where amp zbar z zprime _ _a a_ a__b é Α 𝑠 x٣ name pi_1 rootof y"
).split()
NAMES = st.sampled_from(TRICKY_NAMES) | st.from_regex(r"[a-eijsxIθΩé_][a-cIQR0-2θ_]{0,5}", fullmatch=True)


def named_code(names, constant):
    """Each name stands where a reader could take it for more than a name."""
    a, b, c, angle, real, defined, whole = names
    lines = [
        f'symbols = ["{a}", "{b}", "{c}"]',
        f'parameters = ["{angle}", "{real}"]',
        f'matrix = [["{a}*(1 + I) + conj({b})*exp(I*{angle})", "{real}^2*{b} + {real}*({b} + {c})"],',
        f'          ["conj({defined})*{c}", "2^{whole}*re({a})"]]',
        f'[let]\n"{defined}" = "{constant} + sqrt(2)"\n"{whole}" = "2"',
    ]
    return load_code(io.StringIO("\n".join(lines)))


@given(st.lists(NAMES.filter(lambda x: x != "I"), min_size=7, max_size=7, unique=True), st.booleans())
@example(["s_1_2", "s1_2", "e", "i", "sigma", "j", "T"], True)
@example(["x1I", "x1Q", "X", "theta", "θ", "A1", "x_k"], True)
@example(["s_1", "s1", "i", "I2", "e", "𝑠", "_"], False)
def test_every_name_comes_back(tmp_path, names, rounded):
    code = named_code(names, "0.123" if rounded else "3")
    for extension in (".tex", ".toml"):
        save(code, path := tmp_path / f"code{extension}")
        again = load_code(path)
        assert (again.symbols, set(again.parameters)) == (code.symbols, set(code.parameters))
        assert (again.basis, again.may_be_rounded) == (code.basis, rounded)


def test_an_export_without_the_comment_on_names_is_read(write):
    text = r"""
        % symbols = b_x theta1
        % symbol_kind = complex
        \[ X = \begin{pmatrix} 2 \frac{1}{2} \theta_{1} & \overline{b_{x}} \end{pmatrix} \]"""
    code = load_code(write("a.tex", text))
    assert code == load_code([["t", "conj(b)"]])


@pytest.mark.parametrize("extension", [".tex", ".toml"])
@pytest.mark.parametrize(
    "code",
    [
        lambda: load_code(load_code("golden").to_numpy()),
        lambda: load_code(load_code("golden").to_numpy() * 1e-20),
        lambda: load_code(load_code("golden").to_numpy() * 1e20),
        lambda: load_code(load_code("golden").to_numpy().astype(np.complex64)),
        lambda: load_code(load_code("silver").to_numpy().round(3)),
        lambda: load_code("[7.071e4*a, 1e5*b/sqrt(2); 1.414e-9*b, a]"),
        lambda: load_code([[["0.707*p", 1]], [[1, "I*p"]]], parameters="p"),
    ],
)
def test_a_rounded_code_comes_back_rounded(tmp_path, code, extension):
    save(first := code(), path := tmp_path / f"code{extension}")
    again = load_code(path)
    assert (first.may_be_rounded, again.may_be_rounded) == (True, True)
    assert conflicting_pairs(again)[0] == conflicting_pairs(first)[0]


@pytest.mark.parametrize("name", ["code.tex", "code.toml"])
def test_a_tolerance_comes_back(tmp_path, name):
    save(load_code("alamouti", tolerance=1e-9), path := tmp_path / name)
    assert (load_code(path).may_be_rounded, load_code(path).description.tolerance) == (True, 1e-9)


def test_basis_arrays(tmp_path):
    basis = load_code("alamouti").to_numpy()
    cells = np.empty(4, dtype=object)
    cells[:] = list(basis)
    np.save(tmp_path / "a.npy", basis.astype(np.complex64))
    np.savez(tmp_path / "other.npz", basis=basis, snr=[1, 2])
    np.savez(tmp_path / "apart.npz", *basis)
    np.savez(tmp_path / "parts.npz", A_re=basis.real, A_im=basis.imag)
    savemat(tmp_path / "cells.mat", {"B": cells, "n": 2})
    for path in tmp_path.iterdir():
        assert load_code(path).basis == load_code("alamouti").basis, path.name
    np.save(tmp_path / "last.npy", np.moveaxis(basis, 0, -1))
    assert "--shape 2x2" in load_code(tmp_path / "last.npy").description.notes[0]
    assert load_code(tmp_path / "last.npy", shape="2x2").basis == load_code("alamouti").basis


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"A": np.eye(2)}, "three axes"),
        ({"B": np.ones((1, 2, 2)), "C": np.ones((1, 2, 2))}, "not clear which"),
        ({"A": np.ones((513, 1, 1))}, "512"),
        ({"A": np.ones((0, 1, 1))}, "empty"),
        ({"A": np.full((1, 1, 1), np.nan)}, "finite"),
        ({"A": np.full((1, 1, 1), None)}, "never loaded"),
    ],
)
def test_bad_basis_arrays(tmp_path, arrays, message):
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(InputError, match=message):
        load_code(tmp_path / "a.npz")


def test_a_size_that_is_only_declared_is_not_believed(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<c16", "fortran_order": False, "shape": (10**6,) * 3}
    )
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("A.npy", header.getvalue())
    with pytest.raises(InputError, match="declares"):
        load_code(tmp_path / "a.npz")


@needs("octave-cli")
def test_octave_opens_our_files_and_we_open_its(tmp_path):
    save(load_code("silver"), tmp_path / "a.mat")
    script = (
        "load a.mat; B = num2cell(A, [1 2]); save -v7 v7.mat B; save -text text.mat B; save -hdf5 h5.mat "
        "B; disp(size(A))"
    )
    assert run(tmp_path, "octave-cli", "--eval", script).split() == ["2", "2", "8"]
    for name in ("v7", "text", "h5"):
        assert np.array_equal(
            load_code(tmp_path / f"{name}.mat").to_numpy(), load_code("silver").to_numpy()
        ), name


@needs("gp")
def test_gp_opens_our_files(tmp_path, write):
    save(
        load_code(write("odd.toml", ODD_NAME + 'matrix = [["rootof(y^3 - 2, 1)*x", "exp(2*pi*I/5)*z"]]')),
        tmp_path / "a.gp",
    )
    save(anticommuting_family(1, QuaternionAlgebra("a", "quit")), tmp_path / "b.gp")
    script = """read("a.gp"); print(name); print(#A, " ", norml2(subst(lift(A_exact), 'y, root) - A) < 1e-20)
    read("b.gp"); B = A(2, 3); print(norml2(B[3]*B[4] + B[4]*B[3]) < 1e-20, " ", round(B[4]^2)[1, 1])"""
    name, *checks = run(tmp_path, "gp", "-q", "-f", input=script).splitlines()
    assert ('"; quit(3); "' in name, checks) == (True, ["4 1", "1 3"])


@needs("pdflatex")
def test_latex_compiles_every_report(cli, tmp_path, write, root):
    write("odd.toml", ODD_NAME + 'parameters = ["t"]\nmatrix = [["x_a*exp(I*t)", "θ2"], ["θ2", "x_a"]]')
    commands = [
        "analyze odd.toml",
        "analyze golden --diversity --constellation qpsk --certificate c.json",
        "check c.json",
        "codes",
        "codes odd.toml --output code.tex",
        "relations odd.toml --orthogonal",
        "construct anticommuting --ell 2 --a a --b b",
        "construct orthogonal --ell 3 --expand",
        "quaternion --a 1+y --b 3 --ring y^2 --tensor -1 y+2",
        "cyclic --field y^2+1 --extension x^2-5 --sigma=-x --gamma y",
        "paper example-4 corollary-5 lemma-4",
        f"certify golden {root}/examples/golden-k-best.npz --constellation 16qam --scale unit",
    ]
    fragments = [cli(*command.split(), "--latex").out for command in commands]
    assert all(fragments)
    write(
        "all.tex",
        "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n"
        + "\n".join(fragments)
        + "\\input{code}\\end{document}",
    )
    assert "Output written" in run(
        tmp_path, "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"
    )

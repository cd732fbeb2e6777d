"""Encoders as functions, and the recipes for those in other languages."""

import shutil
import subprocess

import numpy as np
import pytest
import sympy

from algebra import InputError, LimitError, QuaternionAlgebra, load_code
from algebra.formats.recipes import RECIPES
from tests.octave_comparison import OCTAVE

SILVER = load_code("silver")


def silver(s):
    z1, z2 = np.array([[1 + 1j, -1 + 2j], [1 + 2j, 1 - 1j]]) @ s[2:] / np.sqrt(7)
    return np.array([[s[0] + z1, -np.conj(s[1] + z2)], [s[1] - z2, np.conj(s[0] - z1)]])


def test_an_encoder_gives_its_code():
    code = load_code(silver, symbols=4, recognize=True)
    assert (code, code.name, code.symbols) == (SILVER, "silver", ("s1", "s2", "s3", "s4"))
    assert "not proved" in code.notes[0]
    assert load_code(silver, symbols=np.int64(4)).may_be_rounded


def test_kinds_names_and_ways_to_call():
    real = load_code(lambda x: [[x[0], -x[1]], [x[1], x[0]]], symbols=2, kind="real")
    assert real == load_code("[a -b; b a]", kind="real")
    spread = load_code(lambda a, b: sympy.Matrix([[a, -b.conjugate()], [b, a.conjugate()]]), symbols="a b")
    assert (spread, spread.symbols) == (load_code("alamouti"), ("a", "b"))
    hexagonal = load_code(lambda s: [s], symbols=1, kind="eisenstein", recognize=True)
    assert hexagonal == load_code([["a"]], kind="eisenstein")


def test_an_encoder_that_reuses_its_buffer():
    buffer = np.zeros((1, 2), dtype=np.complex64)

    def encode(s):
        buffer[0] = s
        return buffer

    assert load_code(encode, symbols=2) == load_code([["a", "b"]])


@pytest.mark.parametrize(
    ("encoder", "cause"),
    [
        (lambda s: [s / np.linalg.norm(s)], "not linear"),
        (lambda s: [[s[0], s[1] + s[0] * s[1]]], "row 1, column 2"),
        (lambda s: [s + 1], "not linear"),
        (lambda s: [s.real.clip(-9, 9) + 1j * s.imag], "not linear"),
        (lambda s: [s + 1e-9 * s**2], "not linear"),
        (lambda s: [[s[2]]], "failed on .* IndexError"),
        (lambda s: s, "two axes"),
        (lambda s: None, "no matrix of numbers"),
        (lambda s: [["1", "2"]], "no matrix of numbers"),
        (lambda s: [[np.nan]], "not a finite"),
        (lambda s: [s[s != 0]], "and then"),
        (lambda s: [s.real], "does not depend on Im s1"),
    ],
)
def test_what_is_no_linear_encoder_is_refused(encoder, cause):
    with pytest.raises(InputError, match=cause):
        load_code(encoder, symbols=2)


def test_the_number_of_symbols_is_needed_and_bounded():
    with pytest.raises(InputError, match="symbols=4"):
        load_code(silver)
    with pytest.raises(LimitError):
        load_code(silver, symbols=10**9)
    with pytest.raises(InputError):
        load_code("alamouti", symbols=2)


def test_codewords_of_complex_symbols_and_of_batches():
    assert SILVER.codeword([1 + 2j, "I", 0, 3]) == SILVER.codeword([1, 2, 0, 1, 0, 0, 3, 0])
    assert SILVER.codeword([[1, 0, 0, 0], [0, 1j, 0, 0]]) == [SILVER.basis[0], SILVER.basis[3]]
    batch = np.random.default_rng(0).standard_normal((5, 8))
    expected = [silver(s) for s in batch.view(complex)]
    assert np.allclose(SILVER.codeword(batch.view(complex)), expected)
    assert np.allclose(SILVER.codeword(batch), expected)
    hexagonal = load_code([["a", "conj(a)"]], kind="eisenstein")
    assert hexagonal.codeword(["I"]) == load_code([[["I", "-I"]]]).basis[0]
    assert np.allclose(hexagonal.codeword(np.array([[1j]])), [[[1j, -1j]]])
    with pytest.raises(InputError, match="8 real symbols or 4 complex ones, not 3"):
        SILVER.codeword([1, 2, 3])


@pytest.mark.parametrize(
    ("name", "text", "language"),
    [
        ("a.m", "X = my_encoder(bits);", "MATLAB"),
        ("a.m", "X = [a*b, a];", "MATLAB"),
        ("a.py", "X = my_encoder(bits)", "Python"),
        ("a.wl", "X = Encode[a]", "Mathematica"),
        ("a.cpp", 'A = "1 0;" "0 1"; // two rows', "C++"),
        ("a.jl", "function f(s)\n  [s[1] s[2]]\nend", "Julia"),
        ("a.rs", "fn main() {}", "Rust"),
    ],
)
def test_a_refused_program_ends_with_the_recipe_for_its_language(write, name, text, language):
    with pytest.raises(InputError) as refusal:
        load_code(write(name, text))
    assert str(refusal.value).count(f"Any {language} encoder can be probed") == 1


@pytest.mark.skipif(not OCTAVE, reason="Octave is not installed")
def test_the_matlab_recipe_in_octave(tmp_path):
    (tmp_path / "encode.m").write_text(
        "function X = encode(s)\nz = [1+1i, -1+2i; 1+2i, 1-1i]*s(3:4)/sqrt(7);\n"
        "X = [s(1) + z(1), -(s(2) + z(2))'; s(2) - z(2), (s(1) - z(1))'];\n"
    )
    (tmp_path / "probe.m").write_text(RECIPES["MATLAB"].lines)
    subprocess.run([OCTAVE, "--norc", "probe.m"], cwd=tmp_path, check=True, capture_output=True)
    assert load_code(tmp_path / "code.mat", kind="complex", recognize=True) == SILVER


@pytest.mark.skipif(not shutil.which("g++"), reason="there is no C++ compiler")
def test_the_cpp_recipe_with_a_small_matrix_class(tmp_path):
    (tmp_path / "probe.cpp").write_text(
        """#include <complex>
        #include <cstdio>
        using Z = std::complex<double>;
        struct M {
          Z z[4];
          Z &operator()(int r, int c = 0) { return z[r + 2 * c]; }
          int rows() { return 2; }
          int cols() { return 2; }
        };
        namespace itpp { using cvec = M; M zeros_c(int) { return M(); } }
        M encode(M s) { s(1) = -conj(s(1)) / sqrt(2.0); return s; }
        int main() {"""
        + RECIPES["C++"].lines
        + "}"
    )
    subprocess.run(["g++", "probe.cpp", "-o", "probe"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "probe"], cwd=tmp_path, check=True)
    code = load_code(tmp_path / "code.txt", kind="complex", recognize=True)
    assert code == load_code([["a", "c"], ["-conj(b)/sqrt(2)", "d"]])


@pytest.mark.parametrize("symbols", [None, 4])
def test_an_algebra_is_not_taken_for_an_encoder(symbols):
    with pytest.raises(InputError, match="an algebra, and not a code"):
        load_code(QuaternionAlgebra(-1, -1), symbols=symbols)

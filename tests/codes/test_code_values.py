"""Codes and errors are Python values, and a call that takes a code takes its name."""

import copy
import gc
import multiprocessing
import pickle
import weakref

import numpy as np
import pytest
import sympy

import algebra
from algebra import AzumayaError, InputError, catalogue_names, change_basis, load_code, save
from algebra.errors import at, first_few
from algebra.rings.functions.angles import NotAlgebraicError

a, b = sympy.symbols("a b")
t = sympy.Symbol("t", real=True)
SOURCES = {
    **{name: name.replace("-N", "-3") for name in catalogue_names()},
    "MATLAB": "g = nthroot(-8, 3); X = [s1 -g*s2'; s2 s1'];",
    "LaTeX": r"\begin{pmatrix} \cos\theta t & -s^* \\ s & \sqrt{5} t^* \end{pmatrix}",
    "Mathematica": "f[x_] := Sqrt[2] x; X = {{f[a], -Conjugate[b]}, {b, a}}",
    "plain text": "[s₁ −s₂*; 2(1+I)s₂ s₁*]",
    "number list": "1 0\n0 1\n\n0 0.7071i\n1 0\n",
    "decimals": [["0.7071*a", "b + 0.7071*a"]],
    "floats": np.array([[[1 / 3, 0.1]], [[1j / 7, 2]]]),
    "SymPy": sympy.Matrix([[a, sympy.exp(sympy.I * t) * sympy.conjugate(b)], [b, a]]),
    "parameters": [["a*cos(t)", "b*exp(I*u)*rootof(y^3 - 2, 1.26)"]],
}


def copies(value):
    return pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)


@pytest.mark.parametrize("name", SOURCES)
def test_a_code_survives_pickling_and_copying(name):
    code = load_code(SOURCES[name])
    for twin in (*copies(code), load_code(SOURCES[name])):
        assert twin == code and hash(twin) == hash(code)
        assert (twin.name, twin.notes, twin.real_symbol_names) == (
            code.name,
            code.notes,
            code.real_symbol_names,
        )
    # Building it again goes through the restored trees.
    assert load_code(pickle.loads(pickle.dumps(code))) == code


def test_deep_and_shared_trees_pickle():
    # Each step is the matrix before it, twice: written out, the tree would never end.
    code = load_code("X = [a, b];\n" + "X = (X + X)/2;\n" * 400)
    assert code == load_code("[a, b]")
    for twin in copies(code):
        assert load_code(twin) == code
    polynomial = "y^2 - 2 + " + "(0*y + " * 190 + "0" + ")" * 190
    rooted = load_code([[f"rootof({polynomial}, 1)*a"]]).description
    assert len(pickle.loads(pickle.dumps(rooted)).all_nodes) == len(rooted.all_nodes)


def test_a_restored_code_still_knows_what_its_reading_took_for_granted():
    code = pickle.loads(pickle.dumps(load_code("X = [1/2t, b]")))
    with pytest.raises(InputError, match="line 1, column 9: it is not clear where the denominator ends"):
        load_code(code, parameters="t", symbols="b")


def test_what_counts_in_equality():
    code = load_code("[0.707*a + b, a]")
    assert code == load_code("[y + x*0.707, x]")
    assert load_code("alamouti") == load_code(load_code("alamouti").basis)
    others = [
        load_code("[0.707*a + b, a]", as_written=True),
        load_code("[0.707*a + b, a]", tolerance=0.01),
        load_code("[0.70700*a + b, a]"),
    ]
    assert all(other == code and other.rounding != code.rounding for other in others)
    assert len({code, *others, load_code("[0.707*a + b, a]", symbols="b a")}) == 2
    assert code != "alamouti" and code != code.basis


def test_sympy_typesets_the_codeword():
    assert sympy.latex(load_code("[a -b'; b a']")) == (
        "\\begin{pmatrix}\na & -\\overline{b} \\\\\nb & \\overline{a}\n\\end{pmatrix}"
    )


def test_a_discarded_code_frees_its_field():
    code = load_code("X = [sqrt(1009)*a, cbrt(1013)*b]")
    hash(code)
    field = weakref.ref(code.ring)
    del code
    gc.collect()
    assert field() is None


class ErrorWithItsOwnArguments(InputError):
    def __init__(self, count, *, unit):
        super().__init__(f"{count} {unit} are too many.", "Take fewer.")
        self.count = count


def test_every_error_pickles():
    errors = [NotAlgebraicError("pi"), ErrorWithItsOwnArguments(3, unit="rows")]
    exported = [getattr(algebra, name) for name in algebra.__all__ if name.endswith("Error")]
    errors += [kind("a cause.") for kind in exported]
    for error in errors:
        with pytest.raises(AzumayaError), at("a file"), at("line 2"):
            raise error
        for twin in copies(error):
            assert (type(twin), str(twin), twin.args, vars(twin)) == (
                type(error),
                str(error),
                error.args,
                vars(error),
            )


def test_codes_and_errors_cross_a_pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        here = [load_code("golden"), load_code(SOURCES["decimals"])]
        assert pool.map(load_code, ["golden", SOURCES["decimals"]]) == here
        assert pool.map(hash, here) == list(map(hash, here))
        with pytest.raises(InputError) as refusal:
            pool.map(load_code, [[["a", "pi*b"]]])
    assert refusal.value.place == ["matrix row 1, column 2"]
    assert (
        refusal.value.cause.startswith('"pi*b" is not an algebraic') and "exp(I*...)" in refusal.value.remedy
    )


def test_a_name_or_a_file_stands_for_its_code(tmp_path):
    path = tmp_path / "golden.toml"
    save("golden", path)
    save(path, tmp_path / "golden.tex")
    assert load_code(tmp_path / "golden.tex") == load_code("golden")
    shear = np.eye(8, dtype=int) + np.eye(8, k=1, dtype=int)
    assert (
        change_basis("golden", shear) == change_basis(path, shear) == change_basis(load_code("golden"), shear)
    )
    with pytest.raises(InputError, match="also an input"):
        save(path, path)
    with pytest.raises(InputError, match='Did you mean "golden"'):
        save("goldne", tmp_path / "other.toml")
    assert not (tmp_path / "other.toml").exists()


def test_a_long_list_of_names_is_cut():
    assert first_few("abcdefgh", ", ...") == "a, b, c, d, e, f, g, h"
    assert first_few("abcdefghi", ", ...") == "a, b, c, d, e, f, g, h, ..."


def test_values_reach_the_entries_of_a_changed_basis():
    changed = change_basis(load_code("[x + t*y, y]", kind="real", parameters="t"), [[1, 0], [1, 1]]).code
    assert load_code(changed, values={"t": 2}) == load_code([[[1, 0]], [[3, 1]]])

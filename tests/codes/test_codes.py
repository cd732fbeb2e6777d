import numpy as np
import pytest
import sympy

from algebra import InputError, Matrix, catalogue_names, change_basis, load_code, load_constellation, save
from proofs import analyze

ALAMOUTI = 'symbols = ["s1", "s2"]\nmatrix = [["s1", "-conj(s2)"], ["s2", "conj(s1)"]]\n'


@pytest.mark.parametrize(
    "content",
    [
        ALAMOUTI.encode("utf-8-sig"),
        ALAMOUTI.encode("utf-16"),
        ALAMOUTI.encode("utf-16-be"),
        ("# Código\n" + ALAMOUTI).replace("\n", "\r\n").encode("cp1252"),
        ALAMOUTI.replace("symbols", "Symbols").replace("s1", "s₁").replace("-conj", "−conjugate").encode(),
        b'matrix = [["s1", "-re(s2) + i*im(s2)"], ["s2", "z"]]\n[let]\nz = "w"\nw = "conj(s1)"',
        b'basis = [[[1,0],[0,1]], [["I",0],[0,"-I"]], [[0,-1],[1,0]], [[0,"1j"],["I",0.0]]]',
    ],
)
def test_spellings_of_one_code(write, content):
    assert load_code(write("code.toml", content)).basis == load_code("alamouti").basis


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('symbols = ["a", "b"]\nmatrix = [["a", "a*b"]]', 'matrix row 1, column 2: "a.b" is not linear'),
        ('symbols = ["a"]\nmatrix = [["a"], ["1/a"]]', "row 2, column 1.*not linear"),
        ('symbols = ["a"]\nmatrix = [["a + 1"]]', "constant term"),
        ('symbols = ["a"]\nmatrix = [["gama*a"]]\n[let]\ngamma = "2"', 'Did you mean "gamma"'),
        ('symbols = ["a", "b"]\nmatrix = [["a + sqrt(2)*b"]]', "linearly dependent"),
        ('symbols = ["a"]\nmatrix = [["re(a)"]]', "does not depend on Im a"),
        ('symbols = ["a", "a"]\nmatrix = [["a"]]', "declared twice"),
        ('symbols = ["I"]\nmatrix = [["I"]]', "constant"),
        ('symbol = ["a"]\nmatrix = [["a"]]', 'Did you mean "symbols"'),
        ('symbol_kind = "reel"\nmatrix = [["a"]]', "not a kind"),
        ('matrix = [["x*s"]]\n[let]\nx = "y"\ny = "x"', "defined through itself"),
        ('[let]\nx = "1"\nmatrix = [["a"]]', "Move .let. to the end"),
        ("basis = [[[1]], [[1, 2]]]", "basis matrix 2 is 1 x 2"),
        ("basis = [[[true]]]", "not a number"),
        ("basis = []", "one or more"),
        ("name = 'empty'", "either a matrix or a basis"),
        ("matrix = [[s1]]", "not valid TOML"),
        ("matrix = " + "[" * 2000, "nesting"),
        (b"\x01\x02\x00\x03", "not text"),
    ],
)
def test_bad_files_name_the_file_the_place_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=f"(?s)bad.toml.*{message}"):
        load_code(write("bad.toml", content))


def test_options(write):
    path = write("turned.toml", 'symbols = ["x", "y"]\nparameters = ["t"]\nmatrix = [["x", "exp(I*t)*y"]]')
    assert load_code(path).parameters == ("t",)
    code = load_code(path, values={"t": "pi/2"}, transpose=True, symbols="y,x", kind="real", shape="1x2")
    assert code.basis == (Matrix([[0], ["I"]]), Matrix([[1], [0]]))
    assert load_code(path, kind="eisenstein").basis[1] == Matrix([["exp(2*pi*I/3)", 0]])
    for options in ({"values": {"u": 1}}, {"shape": "2x2"}, {"shape": "two"}, {"values": {"t": "1 +"}}):
        with pytest.raises(InputError):
            load_code(path, **options)


def test_sympy_matrices_and_arrays():
    s2, s10, theta = sympy.symbols("s2 s10 theta")
    code = load_code(
        sympy.Matrix([[s2, -sympy.conjugate(s10)], [s10, sympy.conjugate(s2)]]) * sympy.exp(sympy.I * theta)
    )
    assert (code.symbols, code.parameters, analyze(code).conflicts) == (("s2", "s10"), ("theta",), [])
    golden = load_code("golden")
    assert load_code(golden.to_sympy()).basis == golden.basis
    assert golden.codeword([0, 2, 0, 0, 0, 0, 0, 0]) == golden.basis[1] * 2
    assert analyze(load_code("alamouti").to_numpy()).exact


@pytest.mark.parametrize("rounded", [lambda a: a, lambda a: a.astype(np.complex64), lambda a: a.round(4)])
def test_rounded_arrays_give_the_true_graph_and_say_that_it_is_not_exact(rounded):
    truth = analyze("golden")
    basis = rounded(load_code("golden").to_numpy() @ np.array([[0.6, 0.8j], [0.8j, 0.6]]) * np.exp(0.3j))
    result = analyze(basis)
    assert (result.exact, result.conflicts, result.exponent.upper) == (False, truth.conflicts, 6)
    assert all(bound.applies is not True for bound in result.bounds)
    assert len(analyze(load_code(basis, as_written=True)).conflicts) == len(truth.conflicts) + len(
        result.rounded
    )


def test_a_small_exact_entry_is_a_conflict(write):
    text = 'symbol_kind = "real"\nmatrix = [["a + (I + {})*b"]]'
    assert analyze(write("a.toml", text.format("1/10^30"))).conflicts == [(0, 1)]
    assert analyze(write("b.toml", text.format("0.002"))).conflicts == [(0, 1)]
    assert analyze(write("c.toml", text.format("0.001"))).conflicts == [(0, 1)]
    assert analyze(write("d.toml", text.format("0.708 - 0.707"))).rounded == [(0, 1)]


@pytest.mark.parametrize("name", [*catalogue_names()[:-1], "mimo-3"])
def test_catalogue_codes_survive_saving(tmp_path, name):
    code = load_code(name)
    save(code, tmp_path / "copy.toml")
    copy = load_code(tmp_path / "copy.toml")
    assert (copy.basis, copy.name, copy.symbols, copy.source) == (code.basis, name, code.symbols, code.source)


def test_saving_keeps_decimals_uncertain(tmp_path):
    save(load_code(load_code("golden").to_numpy().round(5)), tmp_path / "rounded.toml")
    assert analyze(tmp_path / "rounded.toml").exponent.upper == 6


def test_a_failed_write_loses_nothing(write):
    path = write("kept.npz", b"precious")
    with pytest.raises(InputError, match="not set"):
        save(load_code([["t*s"]], parameters="t"), path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"precious", [path])


@pytest.mark.parametrize(
    ("name", "count", "energy"),
    [
        ("BPSK", 2, 1),
        ("4-pam", 4, 5),
        ("qpsk", 4, 2),
        ("QAM16", 16, 10),
        ("32qam", 32, 20),
        ("128qam", 128, 82),
        ("8psk", 8, 1),
        ("4hex", 4, 2),
        ("16hex", 16, "35/4"),
    ],
)
def test_constellations(name, count, energy):
    constellation = load_constellation(name)
    assert len({complex(point) for point in constellation.points}) == count
    assert constellation.unit_scale() ** -2 == energy


def test_constellation_files(write):
    expected = load_constellation([1, "I*sqrt(2)", "-1/2 - I"]).points
    for text in (
        "1\n# note\nsqrt(2)*i\n\n-0.5-1j\n",
        "My points\nRe;Im\n1;0\n0;sqrt(2)\n-0,5;-1\n",
        "im,re\n0,1\nsqrt(2),0\n-1,-0.5",
    ):
        assert load_constellation(write("points.csv", text)).points == expected
    for text, message in (
        ("1\n2/2", "points 1 and 2"),
        ("1,2,3", "3 numbers"),
        ("1\nx", "line 2"),
        ("1", "at least two"),
    ):
        with pytest.raises(InputError, match=message):
            load_constellation(write("points.csv", text))


def test_codes_are_equal_when_their_bases_are():
    alamouti = load_code("alamouti")
    assert {alamouti, load_code("[a -b'; b a']")} == {alamouti}
    assert alamouti != alamouti.transposed()


@pytest.mark.parametrize("derived", [load_code, lambda code: change_basis(code, np.eye(4, dtype=int)).code])
def test_the_note_on_guessed_parameters_lists_only_those_without_a_value(derived):
    text = "[x, exp(i*theta)*y; exp(i*phi)*y, x]"
    on_symbols = "The symbols were taken to be x, y."
    code = derived(load_code(text))
    assert code.notes == ["The parameters were taken to be phi, theta, all real.", on_symbols]
    one_left = load_code(code, values={"theta": "pi/4"})
    assert one_left.notes == ["The parameters were taken to be phi, all real.", on_symbols]
    assert one_left.notes == load_code(text, values={"theta": "pi/4"}).notes
    assert load_code(one_left, values={"phi": 0}).notes == [on_symbols]
    assert load_code(code, values={"phi": 0, "theta": 0}).notes == [on_symbols]


def test_the_note_on_guessed_symbols_goes_once_they_are_given():
    code = load_code("[x, y]")
    assert code.notes == ["The symbols were taken to be x, y."]
    assert load_code(code, symbols="y x").notes == load_code("[x, y]", symbols="y x").notes == []

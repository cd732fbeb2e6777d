"""Claims, constellations, the pattern of R, conditions and pictures."""

import numpy as np
import pytest

from algebra import InputError, catalogue_names, change_basis, load_code
from proofs import analyze, plot
from proofs.decodability.claims import ClaimVerdict, claimed_exponent


@pytest.mark.parametrize(
    ("code", "options", "status", "verdict", "failing"),
    [
        ("silver", ["--groups", "s1|s2"], 0, "holds", None),
        ("silver", ["--groups", "s1,s2|Re s3"], 1, "refuted", [0, 4]),
        ("silver", ["--groups", "Re s1|Im s1", "--constellation", "8psk"], 1, "refuted", [0, 1]),
        ("golden", ["--claim", "M^3"], 0, "holds", None),
        ("golden", ["--claim", "M^2.5"], 0, "holds with rounding", None),
        ("golden", ["--claim", "M^2"], 3, ClaimVerdict.NOT_EXPLAINED, None),
        ("golden", ["--claim", "M^3.5", "--constellation", "8psk"], 3, ClaimVerdict.NOT_EXPLAINED, None),
    ],
)
def test_claims(cli, code, options, status, verdict, failing):
    run = cli("analyze", code, *options, "--json")
    assert (run.code, run.json["claim"]["verdict"], run.json["claim"]["failing"]) == (
        status,
        verdict,
        failing,
    )
    assert verdict in " ".join(cli("analyze", code, *options).out.split())


@pytest.mark.parametrize(
    ("text", "exponent"), [("M^4.5", 9), ("|S|^5", 5), (r"\mathcal{O}(M^{5/2})", 5), ("2M^3 sqrt(M)", 7)]
)
def test_counts_as_papers_write_them(text, exponent):
    assert claimed_exponent(text) == exponent


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": "s1"}, "two or more"),
        ({"groups": "s1|s9"}, "not a symbol"),
        ({"groups": "s1|Re s1"}, "twice"),
        ({"claim": "fast"}, "not a count"),
        ({"receive": 1}, "2 or more"),
    ],
)
def test_bad_questions(options, message):
    with pytest.raises(InputError, match=message):
        analyze("silver", **options)


@pytest.mark.parametrize(
    ("code", "points", "exponent"),
    [
        ("silver", "8psk", 6),
        ("golden", "16hex", 8),
        ("silver", "16qam", 5),
        ("silver", "32qam", 6),
        ("alamouti", "4pam", 1),
    ],
)
def test_tied_coordinates(code, points, exponent):
    result = analyze(code, constellation=points)
    assert (result.exponent.lower, result.exponent.upper) == (exponent, exponent)


@pytest.mark.parametrize(
    ("name", "blocks"),
    [
        ("silver", [1, 1, 1, 1]),
        ("golden", [2, 2]),
        ("srinath-rajan-4x2", [2, 2, 2, 2]),
        ("mimo-3", None),
        ("damen-b2", None),
    ],
)
def test_the_pattern_of_r_is_that_of_a_float_qr(name, blocks):
    code, result = load_code(name), analyze(name)
    pattern = result.r_pattern
    channel = np.random.default_rng(1).standard_normal((pattern.receive, 2 * code.antennas)).view(complex)
    r = np.linalg.qr((channel @ code.to_numpy()[pattern.order]).reshape(code.real_symbols, -1).view(float).T)[
        1
    ]
    assert pattern.zeros == [(i, j) for i, j in np.argwhere(abs(r) < 1e-10).tolist() if i < j]
    assert blocks in (None, list(map(len, pattern.blocks[len(result.exponent.groups) :])))
    assert pattern.error_probability < 1e-12


def test_rounded_codes_get_only_the_zeros_that_the_graph_predicts():
    result = analyze(load_code("golden").to_numpy().round(5))
    assert (result.exact, result.exponent.upper, result.r_pattern.error_probability) == (False, 6, 0)
    assert set(result.r_pattern.zeros) < set(analyze("golden").r_pattern.zeros)


def test_each_conflict_has_its_condition(cli, write):
    write("turned.toml", 'parameters = ["t"]\nbasis = [[[1]], [["exp(I*t)"]]]')
    run = cli("analyze", "turned.toml", "--json")
    assert run.json["conflict_conditions"] == [{"pair": [0, 1], "conditions": ["cos(t)"]}]
    assert "cos(t) = 0" in cli("analyze", "turned.toml").out


def test_a_better_transpose_is_pointed_out(cli):
    assert analyze(load_code("tarokh-g4", transpose=True)).transposed_exponent == 1
    assert analyze("golden").transposed_exponent is None
    run = cli("analyze", "mimo-3", "--json")
    assert run.json["transposed_exponent"] is None
    assert "--transpose" in cli("analyze", "tarokh-g4", "--transpose").out


def test_a_change_of_basis(cli):
    run = cli("codes", "mimo-1", "--change-basis", "1,1;0,1", "--output", "new.toml", "--json")
    assert (run.json["same_lattice"], analyze("new.toml").conflicts) == (True, [(0, 1)])
    for rows, message in (([[1, 1], [2, 2]], "zero"), ([[1, "1/2"], [0, 1]], "integers"), ([[1]], "2 real")):
        with pytest.raises(InputError, match=message):
            change_basis(load_code("mimo-1"), rows)


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_pictures(cli, write, tmp_path, name, start):
    write("odd.toml", 'name = "$\\\\frac{ 100% [red]"\nmatrix = [["x", "-conj(y)"], ["y", "conj(x)"]]')
    assert cli("analyze", "odd.toml", "--plot", name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_picture_shows_every_conflict():
    result = analyze("golden")
    graph = plot(result).axes[0]
    assert sum(len(lines.get_segments()) for lines in graph.collections[:2]) == len(result.conflicts)


def test_every_catalogue_code_has_a_source():
    assert all(load_code(name.replace("-N", "-2")).source for name in catalogue_names())


@pytest.mark.parametrize("groups", [5, [0, 1], "s1", "s1|s1"])
def test_what_is_no_partition_is_bad_input(groups):
    with pytest.raises(InputError, match="groups"):
        analyze("silver", groups=groups)

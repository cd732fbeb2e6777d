"""Decimals and floats: scaling, exports, what stays undecided, and --tolerance."""

from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

from algebra import InputError, Matrix, catalogue_names, load_code, save
from algebra.expressions.parser import parse
from algebra.expressions.printing import to_text
from proofs import analyze, certificate, verify_orthogonal, verify_skew_hermitian
from proofs.decodability.conflicts import conflicting_pairs

FIXED = [name for name in catalogue_names()[:-1] if not load_code(name).parameters]
SMALL = [name for name in FIXED if load_code(name).real_symbols <= 18]
ROUNDED_GOLDEN = "[a + 1.6180*b, c + 1.6180*d; 1i*(c - 0.6180*d), a - 0.6180*b]"

decimals = st.builds(
    "{}e{}".format, st.sampled_from(["1", "3", "1.1", "1.2", "7.07", "9.9", "1.234567"]), st.integers(-30, 30)
)
factors = st.one_of(
    decimals.map(float),
    st.floats(1e-250, 1e250),
    st.builds(complex, decimals.map(float), st.sampled_from([0.01, 0.12, 1.0])),
)


@cache
def true_graph(name):
    return conflicting_pairs(load_code(name))[0]


def graph(source, **options):
    return conflicting_pairs(load_code(source, **options))[0]


def scaled_formula(name, factor):
    code = load_code(name)
    rows = [[f"({factor})*({to_text(x, labels=False)})" for x in row] for row in code.entry_nodes()]
    return load_code(rows, symbols=code.symbols, kind=code.symbol_kind)


@given(st.sampled_from(SMALL), st.one_of(decimals, st.sampled_from(["1/10^400", "0.11 + 0.13*I", "-0.010"])))
@example("spatial-multiplexing-2x2", "0.01")
@example("silver", "1.2e-400")
def test_scaling_a_formula_keeps_its_graph(name, factor):
    assert conflicting_pairs(scaled_formula(name, factor)) == (true_graph(name), [])


@given(st.sampled_from(SMALL), factors)
@example("silver", 0.01)
@example("silver", 1e15)
@example("silver", 1e17)
@example("spatial-multiplexing-2x2", 0.12)
def test_scaling_floats_keeps_their_graph(name, factor):
    assert graph(load_code(name).to_numpy() * factor) == true_graph(name)


@given(st.sampled_from(SMALL), st.integers(-12, 12))
def test_scaling_single_floats_keeps_their_graph(name, power):
    single = (load_code(name).to_numpy() * 10.0**power).astype(np.complex64)
    assert graph(single) == true_graph(name)
    # Large ones are whole numbers, which a double holds exactly.
    assert power > 3 or graph(single.astype(complex)) == true_graph(name)


@given(st.integers(0, 10**6), factors)
def test_scaling_small_integers_keeps_their_graph(seed, factor):
    weights = np.random.default_rng(seed).integers(-3, 4, (3, 4)) + 7 * np.eye(3, 4, dtype=int)
    basis = np.tensordot(weights, load_code("alamouti").to_numpy(), 1)
    expected = [(i, j) for i, j in [(0, 1), (0, 2), (1, 2)] if weights[i] @ weights[j]]
    assert graph(basis * factor, allow_dependent=True) == expected


@pytest.mark.parametrize("factor", ["0.12", "0.7071", "(0.12 + 0.34*I)", "1e-9"])
def test_a_rounded_factor_does_not_hide_a_small_conflict(factor):
    assert graph([[f"{factor}*(a + (I + 1/10^30)*b)"]], kind="real") == [(0, 1)]
    assert graph(f"X = {factor.replace('*I', 'i')}*{ROUNDED_GOLDEN};") == graph(ROUNDED_GOLDEN)


@pytest.mark.parametrize("places", [2, 3, 4, 8, 13])
@pytest.mark.parametrize("factor", [1, 0.01, 1e-9])
def test_a_visible_rounding_is_the_uncertainty(places, factor):
    basis = (load_code("golden").to_numpy() * np.exp(0.3j)).round(places) * factor
    assert graph(basis) == true_graph("golden")


@pytest.mark.parametrize("form", [".3e", ".5g", ".4f", "", ".18e"])
@pytest.mark.parametrize("factor", [1, 0.12, 1e3, 1e20])
def test_printed_tables_keep_their_graph(form, factor):
    def printed(matrix):
        return "\n".join(
            ", ".join(f"{z.real:{form}}{z.imag:+{form}}i" for z in row) for row in matrix.tolist()
        )

    assert graph("\n\n".join(map(printed, load_code("silver").to_numpy() * factor))) == true_graph("silver")


def test_floats_in_sympy_scale_a_code_too():
    for factor in (0.01, 0.12, 1e-9):
        assert graph(load_code("silver").to_sympy() * sympy.Float(factor)) == true_graph("silver")


@pytest.mark.parametrize("text", ["0.7070", "7.071e5", "707.1", "1.5e-30", "3.779644730092272e16"])
def test_a_decimal_is_as_uncertain_once_it_is_printed(text):
    first = parse(text)
    again = parse(to_text(first))
    assert first.uncertainty and (again.value, again.uncertainty) == (first.value, first.uncertainty)


def verdicts(result):
    diversity = result.diversity
    return {
        "invertible": result.invertible,
        "full": diversity.full,
        "cubic": diversity.cubic_shaping,
        "index": diversity.algebra and diversity.algebra.index,
        **{bound.statement: bound.applies for bound in result.bounds},
    }


@pytest.mark.parametrize("name", FIXED)
def test_no_export_gets_the_opposite_verdict(name, tmp_path):
    code = load_code(name)
    # The time limit spares the searches that end undecided.
    truth = verdicts(analyze(code, diversity=True, time_limit=2))
    for extension in ("toml", "tex", "npz", "mat"):
        save(code, path := tmp_path / f"code.{extension}")
        if (copy := load_code(path)) == code and not copy.may_be_rounded:
            continue
        result = analyze(copy, diversity=True, time_limit=2)
        assert (result.may_be_rounded, result.conflicts) == (True, true_graph(name))
        assert not [note for note in result.notes if "--tolerance" in note]
        for key, verdict in verdicts(result).items():
            assert None in (verdict, truth[key]) or verdict == truth[key], (extension, key)


def test_nothing_that_a_small_change_overturns_is_decided(cli):
    cli("codes", "silver", "--output", "silver.npz")
    run = cli("analyze", "silver.npz", "--diversity", "--certificate", "c.json", "--json")
    found = run.json["diversity"]
    assert (run.code, run.json["exact"], run.json["may_be_rounded"]) == (3, True, True)
    assert [found[key] for key in ("full", "algebra", "cubic_shaping", "singular_codeword")] == [None] * 4
    assert certificate(analyze("silver.npz", diversity=True))["claim"]["diversity"] is None
    assert (
        cli("analyze", "silver.npz", "--diversity", "--as-written", "--json").json["diversity"]["full"]
        is False
    )
    assert analyze(ROUNDED_GOLDEN, diversity=True).diversity.full is None


@pytest.mark.parametrize(
    ("formula", "invertible"),
    [
        ("[0.7071*s, s; s/2, 0.7071*s]", None),
        ("[0.7071*s, s; s, 0.7071*s]", True),
        ("[0.71*s, t; s, 0]", False),
    ],
)
def test_singularity_is_decided_only_where_rounding_cannot_matter(formula, invertible):
    assert analyze(formula).invertible is invertible


@pytest.mark.parametrize("factor", ["0.01", "0.125", "1.0000", "1e-9"])
def test_short_decimals_alone_are_exact(factor):
    result = analyze(f"X = {factor}*[s1 -s2'; s2 s1'];", diversity=True)
    assert (result.may_be_rounded, result.diversity.full) == (False, True)


def test_noise_gets_a_hint_and_the_tolerance_that_it_names_helps(cli):
    silver = load_code("silver").to_numpy()
    np.save("noisy.npy", silver + 1e-12 * np.random.default_rng(0).standard_normal(silver.shape))
    run = cli("analyze", "noisy.npy", "--json")
    (hint,) = [note for note in run.json["notes"] if "--tolerance" in note]
    assert run.json["exponent"]["upper"] > 5 and hint in run.err
    again = cli("analyze", "noisy.npy", "--tolerance", hint.split()[-1].rstrip("."), "--json").json
    assert (again["exponent"]["upper"], again["exact"]) == (5, False)
    assert again["conflicts"] == list(map(list, true_graph("silver")))


def test_relations_get_the_hint_and_the_tolerance():
    skew = load_code("alamouti").to_numpy()[1:] + 1e-9 * np.random.default_rng(0).standard_normal((3, 2, 2))
    for verify in (verify_orthogonal, verify_skew_hermitian):
        assert not verify(skew).holds and "--tolerance" in verify(skew).notes[-1]
        assert verify(load_code(skew, tolerance=1e-8)).holds


def test_a_fixed_point_table_is_exact_and_gets_the_hint():
    result = analyze((load_code("golden").to_numpy() * np.exp(0.3j) * 4096).round())
    assert not result.may_be_rounded and "--tolerance" in result.notes[-1]


@pytest.mark.parametrize("tolerance", [-1, 0.5, float("nan"), "1e-9", True])
def test_bad_tolerances_are_refused(tolerance):
    with pytest.raises(InputError, match="from 0 to"):
        load_code("silver", tolerance=tolerance)


def test_a_tolerance_contradicts_as_written():
    with pytest.raises(InputError, match="contradict"):
        load_code("silver", tolerance=1e-9, as_written=True)


def test_floats_whose_digits_were_cut_off_are_rounded_too():
    basis = load_code("golden").to_numpy() * np.exp(0.3j)
    assert graph(np.trunc(basis.view(float) * 1e4).view(complex) / 1e4) == true_graph("golden")
    assert verify_orthogonal([[[0.707, 0.707]], [[0.707, -0.7072]]]).rounded == [(0, 1)]


def test_a_matrix_of_floats_is_rounded_as_its_array_is():
    basis = load_code("alamouti").to_numpy() @ np.array([[0.6, 0.8j], [0.8j, 0.6]]) * np.exp(0.3j)
    result = verify_orthogonal([Matrix(matrix) for matrix in basis])
    assert result.holds and result.may_be_rounded


@pytest.mark.parametrize("name", ["code.toml", "code.tex"])
def test_a_text_export_is_as_uncertain_as_its_code(tmp_path, name):
    save(load_code((load_code("golden").to_numpy() * 1e6).astype(np.complex64)), tmp_path / name)
    assert graph(tmp_path / name) == true_graph("golden")
    exact = load_code("[s1 -0.7071*s2'; 0.7072*s2 s1']", as_written=True)
    save(exact, tmp_path / name)
    assert (copy := load_code(tmp_path / name)) == exact and not copy.may_be_rounded

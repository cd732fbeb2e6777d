"""--drop: a code without some of its symbols, whose others keep their names."""

import pickle

import numpy as np
import pytest

from algebra import InputError, change_basis, load_code, load_constellation, save
from algebra.codes.symbol_values import symbol_values, with_real_symbols
from proofs import analyze, crosscheck
from proofs.decodability.conflicts import conflicting_pairs

LEFT = ("Re s1", "Im s1", "Re s2", "Im s2", "Re s3")
ROUNDED_GOLDEN = "[a + 1.6180*b, c + 1.6180*d; 1i*(c - 0.6180*d), a - 0.6180*b]"
HEXAGONAL = "[s1, s2; -s2', s1' + s3]"
GOLDEN_FLOATS = list(load_code("golden").to_numpy())

# The source, the options, what is dropped, and the indices of what is left.
CASES = [
    ("golden", {}, "s4, Im s3", [0, 1, 2, 3, 4]),
    ("golden", {"transpose": True}, ["re(s_1)", 5], [1, 2, 3, 4, 6, 7]),
    ("golden", {"tolerance": 1e-6}, "s2", [0, 1, 4, 5, 6, 7]),
    ("golden", {"kind": "real"}, "s2", [0, 2, 3]),
    (HEXAGONAL, {"kind": "eisenstein"}, "s1[w], s2[1]", [0, 3, 4, 5]),
    (HEXAGONAL, {"kind": "eisenstein"}, "s2", [0, 1, 4, 5]),
    (ROUNDED_GOLDEN, {}, "Re a, c", [1, 2, 3, 6, 7]),
    (ROUNDED_GOLDEN, {"as_written": True}, "Re a, c", [1, 2, 3, 6, 7]),
    (GOLDEN_FLOATS, {}, "s2, s3", [0, 3, 4, 5, 6, 7]),
    (GOLDEN_FLOATS, {"kind": "complex", "recognize": True}, "Im s1", [0, 2, 3, 4, 5, 6, 7]),
    ("[s1*exp(I*t), s2; s3, s1']", {}, "Re s2", [0, 1, 3, 4, 5]),
    ("[s1*exp(I*t), s2; s3, s1']", {"values": {"t": "pi/4"}}, "Re s2", [0, 1, 3, 4, 5]),
]


@pytest.mark.parametrize(("source", "options", "drop", "kept"), CASES)
def test_what_is_left_is_part_of_the_whole_code(source, options, drop, kept, tmp_path):
    whole = load_code(source, **options)
    code = load_code(source, drop=drop, **options)
    assert code.basis == tuple(whole.basis[k] for k in kept)
    assert code.real_symbol_names == tuple(whole.real_symbol_names[k] for k in kept)
    assert code.may_be_rounded == whole.may_be_rounded
    for pairs, whole_pairs in zip(conflicting_pairs(code), conflicting_pairs(whole), strict=True):
        assert [(kept[i], kept[j]) for i, j in pairs] == [x for x in whole_pairs if set(x) <= set(kept)]
    copies = [pickle.loads(pickle.dumps(code)), load_code(code, as_written=not code.may_be_rounded)]
    for extension in ("toml", "tex"):
        save(code, tmp_path / f"code.{extension}")
        copies.append(load_code(tmp_path / f"code.{extension}"))
    for copy in copies:
        assert (copy.real_symbol_names, copy.may_be_rounded) == (code.real_symbol_names, code.may_be_rounded)
        # Text holds the shortest digits of a float, and not its binary fraction.
        assert np.allclose(copy.to_numpy(), code.to_numpy()) if code.may_be_rounded else copy == code


def test_the_command_keeps_the_names(cli):
    answer = cli("analyze", "golden", "--drop", "s4, Im s3", "--groups", "Re s1|Im s1", "--json").json
    assert answer["symbol_names"] == list(LEFT)
    assert answer["claim"]["groups"] == [[0], [1]]
    assert any("Im s3, s4" in note for note in answer["notes"])
    assert "is not a symbol" in cli("analyze", "golden", "--drop", "s4", "--groups", "s1|s4").err
    assert analyze(load_code("golden", drop="s2, Im s3"), groups="s1|s3").claim.groups == [[0, 1], [2]]


def test_rebuilt_codes_keep_the_names(tmp_path):
    code = load_code("[s1*exp(I*t), s2; s3, s4]", drop="s4, Im s3")
    assert load_code(code, values={"t": "pi/2"}).real_symbol_names == LEFT
    assert load_code(code, drop="s3, Re s1").real_symbol_names == LEFT[1:4]
    changed = change_basis(code, np.triu(np.ones((5, 5), int)).tolist()).code
    assert changed.basis[3] == code.basis[3] + code.basis[4]
    assert (changed.real_symbol_names, changed.notes) == (LEFT, code.notes)
    assert with_real_symbols(load_code("golden", drop="s2")).real_symbol_names == ("s1", "s3", "s4")
    listed = load_code(GOLDEN_FLOATS, kind="complex", drop="s2")
    assert with_real_symbols(listed).basis == listed.basis[0::2]
    with pytest.raises(InputError, match="cannot be renamed"):
        load_code(listed, symbols="s4 s3 s2 s1")
    save(listed, tmp_path / "code.npz")
    assert load_code(tmp_path / "code.npz") == listed


def test_only_what_is_left_has_to_be_independent():
    with pytest.raises(InputError, match="dependent"):
        load_code("[a + b, c]")
    assert load_code("[a + b, c]", drop="b") == load_code("[a, c]")
    with pytest.raises(InputError, match="the matrix of Im b"):
        load_code("[a + b, c]", drop="Re b")


@pytest.mark.parametrize(
    ("drop", "message"),
    [
        ("s5", '"s5" is not a symbol'),
        ("s3 s4", "is not a symbol"),
        ("s4, Im s4", "Im s4 is listed twice"),
        ("s1, s2, s3, s4", "leaves no symbols"),
        (" ", "the list is empty"),
        ([], "the list is empty"),
        (3, "not a list of symbols"),
    ],
)
def test_bad_lists_are_refused(drop, message):
    with pytest.raises(InputError, match=f"drop: .*{message}"):
        load_code("golden", drop=drop)


@pytest.mark.parametrize(("source", "drop"), [("golden", "Im s1, Im s3"), (GOLDEN_FLOATS, "s2, s3")])
def test_halves_of_different_points_are_never_paired(source, drop):
    code = load_code(source, drop=drop)
    values = symbol_values(code, load_constellation("16qam"))
    assert sorted(float(x) for (x,) in values.points) == [-3, -1, 1, 3]
    for name, fault in (("8psk", "are tied"), ("8qam", "take different values")):
        with pytest.raises(InputError, match=fault):
            analyze(code, constellation=name)
    H = np.ones((1, 2, 2), complex)
    with pytest.raises(InputError, match="s_hat"):
        crosscheck(code, H=H, Y=H, s_hat=np.ones((1, 3), complex), metric=np.ones(1))


def test_whole_symbols_still_take_any_constellation():
    assert analyze(load_code("golden", drop="s2"), constellation="8psk").tied
    with pytest.raises(InputError, match="are tied"):
        analyze(load_code(HEXAGONAL, kind="eisenstein", drop="s1[w]"), constellation="16qam")


def test_decoders_take_pam_for_broken_pairs(cli):
    reading = ("--drop", "Im s1, Im s3")
    run = ("--receive", 2, "--snr", 10, "--frames", 3, "--output", "run.npz")
    refused = cli("simulate", "golden", *reading, "--constellation", "qpsk", *run)
    assert refused.code == 2 and "cannot take points in pairs" in refused.err
    assert cli("simulate", "golden", *reading, "--constellation", "4pam", *run).code == 0
    assert cli("certify", "golden", "run.npz", *reading, "--constellation", "4pam").code == 0

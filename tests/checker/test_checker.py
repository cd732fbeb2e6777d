"""The checker against false and malformed certificates. Those in tests/certificates must be read for ever."""

import copy
import json
import runpy
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import InputError
from proofs import analyze, certificate, check
from proofs.checker import graphs, rivals, verdicts
from tests.oracle import is_true

STORED = {
    path.stem: json.loads(path.read_text())
    for path in sorted((Path(__file__).parents[1] / "certificates").glob("*.json"))
}


def paths(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from paths(value[key], (*path, key))


def changed(name, *changes):
    """Each change is a dotted path and its new value, or a function of the old one."""
    result = copy.deepcopy(STORED[name])
    for path, new in changes:
        *way, last = (
            [int(x) if x.isdigit() else x for x in path.split(".")] if isinstance(path, str) else path
        )
        place = result
        for key in way:
            place = place[key]
        place[last] = new(place[last]) if callable(new) else new
    return result


def near(value):
    """Values that are likely to be well formed."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1, 0]
    if isinstance(value, list):
        return [value[:-1], value + value[-1:], value[::-1], None]
    if isinstance(value, str) and value[-1].isdigit():
        return ["0", "1", "2", "3", value[1:] if value[0] == "-" else f"-{value}", value + "1"]
    return [
        "ml",
        "tie",
        "not-ml",
        "orthogonal",
        "anticommuting",
        "skew-hermitian",
        "real",
        "unit",
        "complex",
        None,
        [],
        [0, 1],
        [0],
    ]


@pytest.mark.parametrize("name", STORED)
def test_stored_certificates_are_still_accepted(name):
    verdict = check(STORED[name])
    assert verdict.accepted
    assert is_true(STORED[name], verdict.statement)


def test_every_kind_is_stored():
    assert {each["kind"] for each in STORED.values()} == set(verdicts._KINDS)


@pytest.mark.parametrize("name", STORED)
@settings(max_examples=120)
@given(data=st.data())
def test_a_changed_certificate_is_refused_or_true(name, data):
    path = data.draw(st.sampled_from(list(paths(STORED[name]))[1:]))
    odd = st.sampled_from([True, 1.5, -1, 10**30, "1/0", "9" * 30, "٣", {}, [[]]])
    mutant = changed(name, (path, lambda old: data.draw(st.sampled_from(near(old)) | odd)))
    try:
        verdict = check(mutant)
    except InputError:
        return
    assert not verdict.accepted or is_true(mutant, verdict.statement)


@pytest.mark.parametrize(
    ("name", "changes", "step"),
    [
        ("matrices", [("claim.relation", "anticommuting")], "[0, 1] is anticommuting"),
        ("matrices", [("claim.failing", [0, 1])], "fails to be"),
        ("matrices", [("ring.embedding.conjugate", [["1", 1]])], "its complex conjugate"),
        ("matrices", [("ring.embedding.conjugate", [["1", 0]])], "conjugation respects"),
        ("matrices", [("ring.embedding.radius", "3")], "exactly one root"),
        ("matrices", [("ring.polynomial.0", "-1")], "irreducible"),
        ("words", [("claim.algebra.places.0.root", "2")], "Hensel"),
        ("words", [("claim.words.1.tail.0", [["1", 0]])], "is mutually orthogonal"),
        ("words", [("claim.letters.1.0.0", "2")], "up to sign"),
        ("analysis", [("claim.exponent.groups", [[0, 2], [1], [3]])], "no conflict joins"),
        ("analysis", [("claim.exponent", {"lower": 7, "groups": [[0], [1]]})], "exponent is at least 7"),
        (
            "analysis",
            [("claim.nested_exponent", {"lower": 8, "parents": [None, *range(7)]})],
            "nested exponent is at least 8",
        ),
        ("analysis", [("claim.nested_exponent.parents.7", 0)], "forest"),
        ("analysis", [("claim.groups", {"upper": 1, "symbols": [0]})], "at most 1"),
        ("analysis", [("claim.diversity.algebra.images", lambda x: [x[0], x[2], x[1]])], "relations"),
        (
            "analysis",
            [("claim.diversity", {"singular_codeword": ["1"] * 8, "algebra": None, "min_det": None})],
            "singular",
        ),
        ("quaternion-division", [("claim.b", [["13", 0]])], "ramifies"),
        ("quaternion-split", [("claim.b", [["3", 0]])], "norm 0"),
        ("quaternion-product", [("claim.product.d", [["1", 0, 0]])], "unit"),
        ("quaternion-product", [("ring.relations", [[["1", 0, 2]], [["1", 0, 1], ["1", 0, 0]]])], "Groebner"),
        ("cyclic-tame", [("claim.index", 1)], "the index is 1"),
        ("cyclic-tame", [("claim.sigma", [["1", 0, 1]])], "differ by units"),
        ("frames", [("claim.frames.0.decision", lambda x: [1 - x[0], x[1]])], "the only minimiser"),
        ("frames", [("claim.frames.1.verdict", "ml"), ("claim.frames.1.other", None)], "the only minimiser"),
        ("frames", [("claim.frames.2.verdict", "tie")], "several"),
        ("llrs", [("claim.frames.0.llrs.0.verdict", "right")], "is within the tolerance"),
        ("llrs", [("claim.frames.1.llrs.0.verdict", "wrong")], "is outside the tolerance"),
        ("llrs", [("claim.positive_bit", 0)], "is within the tolerance"),
        ("llrs", [("claim.clip", None)], "is within the tolerance"),
        ("llrs", [("claim.frames.1.noise", "1")], "is within the tolerance"),
        ("llrs", [("claim.tolerance", "9")], "is outside the tolerance"),
        ("llrs", [("claim.decisions.0.decision", [0, 0])], "the only minimiser"),
        ("identity", [("claim.cofactors.0.0", [["2", 0]])], "the left side less the right"),
        ("identity", [("claim.lemmas.0.cofactors.0.1", [0])], "lemma 0"),
        ("identity", [("claim.assumptions.0.1", ["name", 0])], "the cofactors give"),
        ("identity", [("claim.invertible.0.1", 1), ("claim.lemmas", [])], "listed as invertible"),
        (
            "identity-matrices",
            [("claim.lemmas.0.rule", "sum"), ("claim.lemmas.0.polynomials", lambda x: x[:1])],
            "lemma 0",
        ),
        ("identity-norm", [("claim.lemmas.0.rule", "sum")], "lemma 0"),
        ("identity-trace", [("claim.lemmas.1.rule", "zero norm")], "lemma 1"),
        ("identity-trace", [("claim.lemmas.1.cofactors", lambda x: x[:-1])], "lemma 1"),
        ("instance", [("claim.holds", True)], "the statement holds"),
        ("instance", [("claim.matrices.1.0.0", [["7", 0]])], "assumption 0 holds"),
        ("instance", [("claim.inverses", [])], "its inverse in the list"),
        ("instance-algebra", [("claim.holds", False)], "the statement fails"),
        ("frames", [("claim.imaginary_unit.0.0", "-1")], "is i"),
        ("largest", [("claim.upper", 4)], "at most 4 units"),
        ("largest", [("claim.words", lambda x: x[:2]), ("claim.upper", 3)], "at most 3 units"),
        ("largest", [("claim.padding", "2")], "at most 5 units"),
        ("largest", [("claim.words.3.tail", 1)], "[2, 3] is anticommuting"),
        ("largest", [("claim.words.0.runs", [[0, 1]])], "[0, 1] is anticommuting"),
        ("largest", [("claim.products", lambda x: x[:2])], "lie in the algebra"),
        ("largest", [("claim.units.1", [[[]] * 4] * 4)], "are invertible"),
        ("largest", [("claim.algebra.gamma", [["3", 0, 0]])], "satisfy the algebra's relations"),
        ("largest", [("claim.generators", lambda x: [*x, [[[["1", 1]]] * 4] * 4])], "in the cyclic algebra"),
        ("largest-code", [("claim.inverse.0.1", [["1", 0]])], "that of a codeword"),
        ("densest", [("claim.discriminant_norm", "99")], "the given norm"),
        ("densest", [("claim.unit", [["1", 0]])], "w is a root"),
        ("densest", [("claim.division.prime", "3")], "nilpotent modulo 3"),
        ("densest", [("claim.division.uniformiser", ["0"] * 8)], "is invertible"),
        ("densest", [("claim.division.uniformiser", ["4"] + ["0"] * 7)], "divides 2"),
        ("densest", [("claim.division.uniformiser", ["2"] + ["0"] * 7)], "a field"),
        ("densest", [("claim.division.generator", ["0"] * 8)], "a field"),
    ],
)
def test_false_certificates_exit_1_with_the_step(cli, write, name, changes, step):
    write("false.json", json.dumps(changed(name, *changes)))
    run = cli("check", "false.json", "--json")
    assert (run.code, run.json["accepted"], run.json["statement"]) == (1, False, None)
    assert step in run.json["failing"]
    assert cli("check", "false.json").out.startswith("Rejected")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"a": 1, "a": 2}', "twice"),
        ("[]", "not an azumaya certificate"),
        (json.dumps(changed("matrices", ("version", 2))), "version: this checker knows only 1"),
        (json.dumps(changed("matrices", ("claim.extra", 2))), "the keys must be"),
        (json.dumps(changed("matrices", ("ring.polynomial", ["1"] * 200))), "2 to 129"),
        (json.dumps(changed("matrices", ("ring.polynomial.0", "1" * 10_001))), "10,000 digits"),
        (json.dumps(changed("matrices", ("claim.matrices.0.0.0", [["1", 2]]))), "normal form"),
        (json.dumps(changed("identity", ("claim.names.0", "A = B and A"))), "a short name"),
        (json.dumps(changed("identity", ("claim.names", ["A", "A"]))), "appears twice"),
        (
            json.dumps(
                changed("matrices", ("ring.embedding.near", ["0", "0"]), ("ring.embedding.radius", "1"))
            ),
            "bits",
        ),
    ],
    ids=range(12),
)
def test_malformed_certificates_exit_2(cli, write, content, cause):
    run = cli("check", write("bad.json", content))
    assert (run.code, cause in run.err, "bad.json" in run.err) == (2, True, True)


def test_limits_of_size_and_time(cli, write, monkeypatch):
    write("c.json", json.dumps(STORED["analysis"]))
    assert "time limit" in cli("check", "c.json", "--time-limit", 0).err
    assert "cannot be read" in cli("check", "missing.json").err
    monkeypatch.setattr(verdicts, "MOST_BYTES", 10)
    assert "limit of 10 bytes" in cli("check", "c.json").err


def test_long_searches_are_trusted_and_not_established(monkeypatch):
    monkeypatch.setattr(graphs, "MOST_STEPS", 0)
    monkeypatch.setattr(rivals, "MOST_STEPS", 0)
    verdict = check(certificate(analyze("golden")))
    assert ("The exponent is at most 6." in verdict.statement, len(verdict.trusted)) == (True, 3)
    assert "The exponent is 5." in check(certificate(analyze("silver"))).statement
    verdict = check(STORED["frames"])
    assert ("only minimiser in 0" in verdict.statement, len(verdict.trusted)) == (True, 2)
    verdict = check(STORED["llrs"])
    assert ("0 are within it of L, and 0 are not" in verdict.statement, len(verdict.trusted)) == (True, 7)


def test_progress_counts_the_frames():
    calls = []
    assert check(STORED["frames"], progress=lambda *counts: calls.append(counts))
    assert calls == [(0, 3), (1, 3), (2, 3)]


def test_a_matrix_cannot_pass_for_the_identity():
    verdict = check(changed("identity", ("claim.names", ["I", "I_"])))
    assert verdict.accepted and "I__" in verdict.statement and "I*" not in verdict.statement


def test_the_label_is_not_part_of_the_statement():
    assert check(changed("matrices", ("label", "the Riemann hypothesis"))) == check(STORED["matrices"])


def test_the_checker_as_a_program(write, monkeypatch, capsys):
    false = write("false.json", json.dumps(changed("matrices", ("claim.failing", [0, 1]))))
    for arguments, code in (([write("true.json", json.dumps(STORED["words"]))], 0), ([false], 1), ([], 2)):
        monkeypatch.setattr("sys.argv", ["checker", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            runpy.run_module("proofs.checker")
        assert stopped.value.code == code
    assert '"accepted": true' in capsys.readouterr().out

"""Against answers that were computed without this project."""

import functools
import json

import numpy as np

from algebra import CyclicAlgebra, QuaternionAlgebra, load_code
from proofs import analyze, analyze_cyclic, analyze_quaternion, certificate, check
from tests.algebras.families import assert_anticommuting_units, most_units


def test_codes(shared):
    for name, expected in json.loads((shared / "codes/expected.json").read_text()).items():
        result = analyze(load_code(shared / f"codes/{name}.toml"), time_limit=None).to_json()
        assert result["conflicts"] == expected["conflicts"], name
        for key in ("exponent", "nested_exponent"):
            assert result[key]["lower"] == result[key]["upper"] == expected[key], name
        assert (result["max_groups"], result["invertible"]) == (
            expected["max_groups"],
            expected["invertible"],
        ), name


def test_minimum_determinants(shared):
    for name, expected in json.loads((shared / "codes/expected.json").read_text()).items():
        if expected["real_symbols"] <= 18 and "min_det_found" in expected:
            least = analyze(shared / f"codes/{name}.toml", diversity=True, time_limit=3).diversity.min_det
            assert float(least.lower) <= expected["min_det_found"] * (1 + 1e-8) + 1e-9, name


def test_frames(shared, cli):
    for name, expected in json.loads((shared / "frames/expected.json").read_text()).items():
        run = cli(
            "certify",
            expected["code"],
            shared / "frames" / name,
            *expected["options"].split(),
            "--json",
            "--output",
            "out.npz",
            "--certificate",
            "frames.json",
        )
        verdict = check("frames.json")
        assert (verdict.accepted, verdict.trusted) == (True, []), name
        assert {
            key: run.json[key] for key in ("frames", "not_ml_frames", "tie_frames")
        }.items() <= expected.items(), name
        assert (run.code, run.json["hints"], run.json["undecided_frames"]) == (
            int(bool(expected["not_ml_frames"])),
            [],
            [],
        ), name
        if "minimisers_as_odd_integers" in expected:
            scale = np.sqrt(10) if "--scale" in expected["options"] else 1
            found = (np.load("out.npz")["s_ml"][0] * scale).view(float).round().tolist()
            assert found in expected["minimisers_as_odd_integers"], name


def test_typed_codes_and_basis_lists(shared):
    graphs = json.loads((shared / "codes/expected.json").read_text())
    for name, code in json.loads((shared / "typed/expected.json").read_text()).items():
        assert analyze(shared / "typed" / name).to_json()["conflicts"] == graphs[code]["conflicts"], name
    for name, expected in json.loads((shared / "planewalker/expected.json").read_text()).items():
        result = analyze(shared / "planewalker" / name)
        assert (result.exponent.upper, result.exact) == (expected["exponent"], name != "goldencode.txt"), name


def test_bad_code_files(shared, cli):
    for path in (shared / "typed/bad").iterdir():
        run = cli("analyze", path)
        assert (run.code, run.out, run.err.count("error: "), path.name in run.err) == (2, "", 1, True)


def test_quaternion_algebras(shared):
    for case in json.loads((shared / "quaternion.json").read_text()):
        result = analyze_quaternion(QuaternionAlgebra(case["a"], case["b"], case["field"]))
        for key in ("division", "ramified_real", "ramified_norms"):
            assert getattr(result, key) == case[key], case
        assert result.division or result.zero_divisor
        assert check(certificate(result)), case


def test_cyclic_algebras(shared):
    for case in json.loads((shared / "cyclic.json").read_text()):
        result = analyze_cyclic(CyclicAlgebra(*(case[key] for key in ("base", "relative", "sigma", "gamma"))))
        assert (result.degree, result.index) == (case["degree"], case["index"]), case


def test_largest_families(shared, cli):
    for row in json.loads((shared / "cyclic.json").read_text()):
        options = {
            "field": row["base"],
            "extension": row["relative"],
            "sigma": row["sigma"],
            "gamma": row["gamma"],
        }
        given = [f"--{key}={value}" for key, value in options.items()]
        for size in (1, 2, 12):
            run = cli("construct", "largest", *given, "--size", size, "--output", "family.npz", "--json")
            degree = size * row["degree"]
            expected = most_units(degree, row["index"])
            assert (run.code, run.json["count"], run.json["upper"]) == (0, expected, expected), row
            assert (run.json["degree"], run.json["index"]) == (degree, row["index"]), row
            assert_anticommuting_units(np.load("family.npz")["A"], expected, degree)


def test_maximal_orders(shared):
    for row in json.loads((shared / "orders.json").read_text()):
        algebra = CyclicAlgebra(row["field"], row["extension"], row["sigma"], row["gamma"])
        found = analyze_cyclic(algebra, maximal_order=True).order
        assert str(found.discriminant_norm) == row["discriminant_norm"], row
        # The basis as it is printed, read again.
        again = algebra.order_with_basis(map(str, found.basis))
        assert again.discriminant_norm() == found.discriminant_norm, row


def test_inputs_that_are_easily_misread(shared, cli):
    folder = shared / "faults"
    for name, case in json.loads((folder / "cases.json").read_text()).items():
        run = cli(*(folder / x if (folder / x).is_file() else x for x in case["command"]), "--json")
        if run.code == 2 and case.get("or_refused"):
            continue
        assert run.code == case["status"] if "status" in case else run.code in (0, 1, 3), name
        for key, allowed in case.get("one_of", {}).items():
            assert functools.reduce(dict.get, key.split("."), run.json) in allowed, name
        if "absent" in case:
            assert case["absent"] not in run.out, name
        if "matrix" in case:
            assert load_code(run.json["matrix"]) == load_code(case["matrix"]), name


def test_programs_and_papers(shared, cli):
    for name, expected in json.loads((shared / "programs/expected.json").read_text()).items():
        run = cli("analyze", shared / "programs" / name, *expected["options"].split(), "--json")
        if "refuse" in expected:
            assert run.code == 2, name
            assert expected["refuse"] in run.err, name
        else:
            keys = ("antennas", "slots", "real_symbols", "conflicts")
            assert {key: run.json[key] for key in keys}.items() <= expected.items(), name


def test_llrs(shared, cli):
    for name, expected in json.loads((shared / "llrs/expected.json").read_text()).items():
        options = expected["options"].split()
        command = ("certify", expected["code"], shared / "llrs" / name, *options, "--json")
        keys = cli(*command, "--output", "out.npz").json
        assert (keys["frames"], keys["wrong_llr_frames"]) == (
            expected["frames"],
            expected["wrong_llr_frames"],
        )
        assert (keys["undecided_frames"], keys["hints"]) == ([], [])
        clip = keys["soft"]["clip"] or np.inf
        right = np.clip(expected["first_frame"], -clip, clip)
        np.testing.assert_allclose(np.load("out.npz")["llr"][0], right, rtol=1e-6, atol=1e-6)
        noise = options[options.index("--noise") + 1]
        for mistake, remedy in (
            ("--positive-bit=0", "--positive-bit 1"),
            (f"--noise=2*{noise}", f"--noise {noise}"),
        ):
            assert [hint["options"] for hint in cli(*command, mistake).json["hints"]] == [remedy]

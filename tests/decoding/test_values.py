"""Constellations and the results of decoding compare, hash, pickle and copy as values."""

import copy
import inspect
import multiprocessing
import os
import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from algebra import Constellation, InputError, exact, load_constellation
from proofs import (
    Certifier,
    ErrorCounts,
    FrameReason,
    Method,
    certificate,
    certify,
    certify_files,
    check,
    plot,
    simulate,
)
from proofs.decoding.arrays import content_key
from proofs.decoding.certifier import CertifierOptions
from proofs.decoding.judge import Judge, JudgeOptions

SETUP = {"constellation": "8psk", "scale": "1/sqrt(2)"}


def unpickled(value):
    return pickle.loads(pickle.dumps(value))


def frames(seed=0):
    """With a tie, a frame that is undecided, a decision that is no point, and a gap that overflows."""
    run = simulate("mimo-2", **SETUP, receive=2, snr=9, frames=40, seed=seed, decoder="zf")
    run["H"][0] = 0
    run["H"][1, 0, 0] = np.nan
    run["s_hat"][2] = 0
    run["H"][3] *= 1e200
    run["Y"][3] = -run["H"][3] @ run["s_hat"][3][:, None]
    return run


def certified(seed=0, **options):
    return certify("mimo-2", **frames(seed), **SETUP, **options)


def from_a_certifier():
    certifier = Certifier("mimo-2", **SETUP)
    certifier.add(**frames())
    return certifier.report()


BUILDERS = {
    "named constellation": lambda: load_constellation("16hex"),
    "listed constellation": lambda: load_constellation(["sqrt(2)", "I*sqrt(3)", 0.5]),
    "certification": certified,
    "stopped certification": lambda: certified(total_time_limit=0),
    "report": from_a_certifier,
    "verdicts": lambda: certified().per_frame,
    "codebook": lambda: certified().codebook,
    "alphabet": lambda: certified().codebook.alphabet,
    "kept frame": lambda: certified().kept[0],
    "failure": lambda: certified().failures[0],
    "error rates": lambda: certified().error_rates,
    "error counts": lambda: certified().decoder_errors,
}


@pytest.mark.parametrize("name", BUILDERS)
def test_a_value_equals_its_twin_and_its_copies(name):
    value = BUILDERS[name]()
    for other in (BUILDERS[name](), unpickled(value), copy.copy(value), copy.deepcopy(value)):
        assert (other == value, hash(other)) == (True, hash(value))
    assert value != name


def test_hashes_are_the_same_in_another_process(root):
    program = "from tests.decoding.test_values import BUILDERS as b; print([hash(f()) for f in b.values()])"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    done = subprocess.run([sys.executable, "-c", program], cwd=root, env=environment, capture_output=True)
    assert done.stdout.decode().strip() == str([hash(build()) for build in BUILDERS.values()])


def test_constellations_differ_by_their_points_and_not_by_their_fields():
    assert load_constellation(["sqrt(2)", 1]) == load_constellation(["sqrt(6)/sqrt(3)", "sqrt(5)^2/5"])
    assert (
        len({load_constellation(points) for points in ([0, "sqrt(2)"], [0, "sqrt(3)"], ["sqrt(2)", 0])}) == 3
    )


def test_coordinates_from_different_fields_are_refused():
    with pytest.raises(InputError, match="different fields"):
        Constellation("points", ((exact("sqrt(2)"), exact(0)), (exact("sqrt(3)"), exact(0))))


def test_results_with_the_same_counts_differ_by_their_frames_and_codebooks():
    def result(received=0.5, gain=1):
        return certify("mimo-1", [[1]], [received], [1], "bpsk", gain=gain)

    results = [result(), result(received=0.75), result(gain=2)]
    assert all(each.to_json() == results[0].to_json() for each in results)
    assert len(set(results)) == 3


def test_arrays_files_and_a_certifier_give_equal_results(tmp_path):
    np.savez(tmp_path / "run.npz", **frames())
    assert certify_files("mimo-2", tmp_path / "run.npz", **SETUP) == certified() == from_a_certifier()


def test_an_unpickled_result_still_gives_everything():
    result = certified()
    assert np.isnan(result.gap[2]) and np.isinf(result.gap[3])
    twin = unpickled(result)
    np.testing.assert_equal([twin.verdict, twin.s_ml, twin.gap], [result.verdict, result.s_ml, result.gap])
    assert (repr(twin), twin.to_json()) == (repr(result), result.to_json())
    assert certificate(twin) == certificate(result)
    assert check(certificate(twin))
    assert plot(twin).axes[0].get_title() == plot(result).axes[0].get_title() != ""


def test_the_key_of_an_array_is_its_shape_and_numbers():
    assert content_key(np.array([0.0, np.nan, 2], np.float32)) == content_key(
        np.array([-0.0, -np.nan, 2 + 0j])
    )
    others = ([1, 2], [[1, 2]], [2, 1], [1, np.inf], [1, np.nan], [1, 2j])
    assert len({content_key(np.array(each)) for each in others}) == len(others)


def test_simulations_compare_by_content():
    assert frames() == unpickled(frames()) == copy.deepcopy(frames()) != frames(seed=1)
    assert unpickled(frames()).frames == 40


def continued(certifier, run):
    certifier.add(**run)
    return certifier.report()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes(method):
    generate = partial(simulate, constellation="qpsk", receive=2, snr=5, frames=30, decoder="zf")
    decide = partial(certify, **generate("golden"), constellation="qpsk")
    codes = ["golden", "silver"]
    certifier = Certifier("mimo-2", **SETUP)
    certifier.add(**frames())
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(generate, codes) == list(map(generate, codes))
        assert pool.map(decide, codes) == list(map(decide, codes))
        assert pool.apply(continued, (certifier, frames(1))) == continued(certifier, frames(1))


def test_error_counts_add_up_to_those_of_the_whole_run():
    run = simulate("mimo-2", "16qam", receive=2, snr=12, frames=90, decoder="zf")
    parts = [{name: array[start : start + 30] for name, array in run.items()} for start in (0, 30, 60)]
    total = sum(certify("mimo-2", **part, constellation="16qam").decoder_errors for part in parts)
    wrong = run["s_hat"] != run["s_tx"]
    assert total == ErrorCounts(90, 180, wrong.any(axis=1).sum(), wrong.sum())
    assert total.symbol_error_rate == wrong.mean() > 0
    assert np.isnan(ErrorCounts().frame_error_rate)


def test_reasons_and_evidence_are_typed_and_read_as_text():
    result = certified()
    assert result.reasons[1] is FrameReason.NOT_FINITE
    assert repr(result.reasons) == "{1: 'H or Y holds a NaN or an infinity'}"
    assert result.evidence.is_proof and Method.ENTRIES_AS_GIVEN not in result.evidence.methods
    decimal = certify([["0.7071*s1"]], [[1]], [1], [1], "bpsk")
    assert Method.ENTRIES_AS_GIVEN in decimal.evidence.methods
    assert decimal.rests_on == (
        "H and Y as the binary fractions that they are, the code's floats or decimals exactly as given, "
        "a float search with a proved error bound, and exact arithmetic for close calls"
    )


def test_the_options_are_listed_alike_everywhere():
    def keywords(function):
        parameters = inspect.signature(function).parameters.values()
        return {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}

    assert keywords(Certifier) == keywords(Judge) | {"keep": None}
    assert keywords(Certifier).keys() == CertifierOptions.__optional_keys__
    assert keywords(Judge).keys() == JudgeOptions.__optional_keys__


def test_a_result_is_read_without_the_compiler(root):
    program = "import sys; from proofs import Certification; print('numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.stdout.strip() == "False"

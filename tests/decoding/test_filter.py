"""The certifier against brute force in rational arithmetic, on frames made to defeat floats."""

import itertools
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import Matrix, exact, load_code, load_constellation
from algebra.deadline import Deadline
from algebra.rings.scalars import real_sign
from proofs import Certifier, simulate
from proofs.decoding.judge import Judge
from proofs.decoding.search.compilation import read_only
from proofs.decoding.search.exact import ExactFrame
from proofs.decoding.search.filter.plan import UNIQUE
from proofs.decoding.search.filter.quick import confirm
from proofs.decoding.search.passes import LongSearch, float_parts, sift

TURNED = [["(s1 + exp(I/2)*s2)"], ["(s1 - exp(I/2)*s2)"]]
SETUPS = {
    "qam": ("mimo-2", "qpsk", "1/sqrt(2)"),
    "16qam": ("mimo-1", "16qam", 1),
    "pam": ("mimo-2", "4pam", "1/3"),
    "long pam": ("mimo-1", "20pam", 1),
    "cross": ("mimo-1", "32qam", 1),
    "psk": ("mimo-2", "4psk", 1),
    "8psk": ("mimo-1", "8psk", 1),
    "hex": ("mimo-2", "4hex", 1),
    "own": ("mimo-2", [0, 1, "2 + I/3"], "1 + I"),
    "golden": ("golden", "bpsk", 1),
    "alamouti": ("alamouti", "qpsk", 1),
    "transcendental": (TURNED, "bpsk", 1),
}
KINDS = ["noise", "midpoint", "ulp", "integers", "singular", "zero", "weak", "absorbed"]


@cache
def setup(name):
    source, points, scale = SETUPS[name]
    code, certifier = load_code(source), Certifier(source, points, scale=scale, workers=1)
    scaled = [point * exact(scale) for point in certifier._judge.codebook.constellation.points]
    symbols = list(itertools.product(scaled, repeat=len(code.symbols)))
    words = [code.codeword([part for s in each for part in (s.real, s.imag)]) for each in symbols]
    return certifier, np.array([[complex(s) for s in each] for each in symbols]), words


def frame(words, kind, receive, seed, power):
    generator = np.random.default_rng(seed)
    antennas, slots = words[0].shape
    channel = generator.standard_normal((receive, antennas, 2)).view(complex)[..., 0]
    noise = generator.standard_normal((receive, slots, 2)).view(complex)[..., 0]
    if kind == "integers":
        channel, noise = (2 * channel).round(), noise.round()
    channel[:, -1] = {"singular": channel[:, 0], "weak": channel[:, -1] * 1e-30}.get(kind, channel[:, -1])
    channel *= kind != "zero"
    signals = np.array([channel @ word.to_numpy() for word in words])
    first = generator.integers(len(words))
    nearest = np.argsort(np.linalg.norm(signals - signals[first], axis=(1, 2)))[1]
    received = noise if kind == "integers" else signals[first] + noise
    if kind in ("midpoint", "ulp"):
        received = (signals[first] + signals[nearest]) / 2
        received.real = np.nextafter(received.real, noise.real * 100) if kind == "ulp" else received.real
    if kind == "absorbed":
        received[0] = 1e40
    return channel * 10.0**power, received * 10.0 ** min(power, 260)


def minimisers(words, channel, received):
    def rational(array):
        return Matrix(
            [[exact(Fraction(z.real)) + exact("I") * Fraction(z.imag) for z in row] for row in array]
        )

    h, y = rational(channel), rational(received)
    metrics = [((error := y - h @ word) @ error.adjoint()).trace() for word in words]
    least = metrics[0]
    for metric in metrics:
        least = metric if real_sign(metric - least) < 0 else least
    return [k for k, metric in enumerate(metrics) if metric == least]


def wrong_verdicts(name, kind, receive, seed, power):
    """Every codeword is offered as the decision."""
    certifier, symbols, words = setup(name)
    channel, received = frame(words, kind, receive, seed, power)
    best = minimisers(words, channel, received)
    found = certifier.add(channel[None], np.repeat(received[None], len(words), axis=0), symbols)
    expected = [2 if k not in best else int(len(best) > 1) for k in range(len(words))]
    strays = sum(not any(np.allclose(row, symbols[k]) for k in best) for row in found.s_ml)
    return strays + int(np.sum(found.verdict != expected))


@settings(max_examples=250)
@given(
    st.sampled_from(sorted(SETUPS)),
    st.sampled_from(KINDS),
    st.integers(1, 3),
    st.integers(0, 10**6),
    st.sampled_from([0, 0, 0, -300, -160, -49, 49, 160, 300]),
)
def test_no_wrong_verdict(name, kind, receive, seed, power):
    assert wrong_verdicts(name, kind, receive, seed, power) == 0


def test_without_the_error_bound_the_same_check_fails(monkeypatch):
    engine = setup("qam")[0]._judge.engine
    monkeypatch.setitem(engine.plans, 2, engine.plan(2)._replace(error_factor=0.0))
    assert sum(wrong_verdicts("qam", "ulp", 2, seed, 0) for seed in range(10)) > 0


@given(st.sampled_from(sorted(SETUPS)), st.sampled_from(KINDS), st.integers(1, 2), st.integers(0, 10**6))
def test_the_exact_search_alone(name, kind, receive, seed):
    certifier, symbols, words = setup(name)
    channel, received = frame(words, kind, receive, seed, 0)
    best = minimisers(words, channel, received)
    minimum = ExactFrame(certifier._judge.codebook, channel, received).search(Deadline(None))
    assert any(
        np.allclose(certifier._judge.codebook.symbols_of(np.array(minimum.best)), symbols[k]) for k in best
    )
    assert (minimum.tying is not None) == (len(best) > 1)


@pytest.mark.parametrize("gain", ["10^200", "1/10^200"])
def test_extreme_gains(gain):
    size = float(exact(gain))
    found = Certifier("mimo-1", "4pam", gain=gain).add([[1.0]], [[[0.9 * size]], [[2.1 * size]]], [[1], [1]])
    assert (found.verdict.tolist(), found.s_ml.tolist()) == ([0, 2], [[1], [3]])


def test_a_dead_channel_ties_a_huge_codebook():
    assert Certifier("mimo-8", "64qam").add(
        np.zeros((8, 8)), np.ones(8), np.full(8, 1 + 1j)
    ).verdict.tolist() == [1]


def test_a_search_that_runs_out_of_time_is_not_a_proof():
    generator = np.random.default_rng(0)
    channel, received = (
        generator.standard_normal((24, 48)).view(complex),
        9 * generator.standard_normal(48).view(complex),
    )
    certifier = Certifier("mimo-24", "16qam", time_limit=0)
    poor = certifier.add(channel, received, np.full(24, 3 + 3j))
    assert (poor.verdict.tolist(), bool(np.isnan(poor.s_ml).all())) == ([2], True)
    sent = np.full(24, 1 + 1j)
    assert certifier.add(channel, channel @ sent + received / 4, sent).verdict.tolist() in ([2], [3])
    assert "time limit" in certifier.report().reasons[1]


@pytest.mark.parametrize(
    ("name", "points", "receive", "snr"),
    [
        ("golden", "16qam", 2, 14),
        ("golden", "64qam", 2, 5),
        ("mimo-3", "8pam", 1, 14),
        ("mimo-5", "16qam", 6, 14),
        ("mimo-9", "qpsk", 9, 10),
        ("silver", "1024qam", 3, 30),
        ("mimo-1", "bpsk", 1, 0),
    ],
)
@pytest.mark.parametrize("frames", [1, 13, 1001])
def test_the_quick_search_agrees_with_the_plain_one(name, points, receive, snr, frames):
    run = simulate(name, points, receive=receive, snr=snr, frames=frames, decoder="zf")
    engine = Judge(name, points).engine
    digits = engine.digits_of(run["s_hat"], receive)
    digits[5::7, 0] = -1
    problem = engine.plan(receive), *map(read_only, (float_parts(run["H"]), float_parts(run["Y"]), digits))
    quick, plain = confirm(*problem), sift(*problem, 1 << 30)
    settled = quick[0] == UNIQUE
    assert settled.sum() >= frames // 20
    assert np.all(plain[0][settled] == UNIQUE)
    assert np.array_equal(quick[1][settled], plain[1][settled])
    np.testing.assert_allclose(quick[2][settled], plain[2][settled], atol=1e-7)


@pytest.mark.parametrize(("name", "points", "receive"), [("mimo-5", "qpsk", 5), ("mimo-3", "8psk", 2)])
def test_sorted_columns_against_brute_force(name, points, receive):
    run = simulate(name, points, receive=receive, snr=4, frames=60)
    alphabet = np.array(list(map(complex, load_constellation(points).points)))
    words = np.array(list(itertools.product(alphabet, repeat=run["H"].shape[2])))
    nearest = np.linalg.norm(run["Y"] - run["H"] @ words.T, axis=1).argmin(axis=1)
    engine = Judge(name, points).engine
    given = engine.digits_of(run["s_tx"], receive)
    found = sift(engine.plan(receive), float_parts(run["H"]), float_parts(run["Y"]), given, 1 << 30)[1]
    np.testing.assert_allclose(engine.codebook.symbols_of(found), words[nearest])


@pytest.mark.parametrize(("name", "points", "receive"), [("mimo-6", "16qam", 5), ("mimo-4", "8psk", 3)])
@pytest.mark.parametrize("steps", [1, 7, 100])
def test_a_search_in_turns_agrees_with_one_in_a_single_call(name, points, receive, steps):
    run = simulate(name, points, receive=receive, snr=4, frames=10, decoder="zf")
    engine = Judge(name, points).engine
    given = engine.digits_of(run["s_hat"], receive)
    given[::3] = -1
    for k in range(len(given)):
        problem = engine.plan(receive), *(float_parts(run[x][k : k + 1]) for x in "HY"), given[k : k + 1]
        search = LongSearch(*problem, steps, room=50)
        while search.unfinished:
            search.advance()
        survivors = np.empty_like(search.survivors)
        *whole, met = sift(*problem, 1 << 40, survivors)
        np.testing.assert_equal(list(search.found), whole)
        assert (search.met, search.survivors[:met].tolist()) == (met, survivors[:met].tolist())


def test_the_exact_metric_is_the_same_in_blocks(monkeypatch):
    certifier, _, words = setup("golden")
    problem = certifier._judge.codebook, *frame(words, "noise", 2, 0, 0)
    whole = ExactFrame(*problem).gram
    monkeypatch.setattr("proofs.decoding.search.exact._PRODUCTS_PER_BLOCK", 16)
    assert ExactFrame(*problem).gram == whole

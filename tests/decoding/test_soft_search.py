"""Enclosures of LLRs against exact brute force, on frames made to defeat floats."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import Matrix, exact, load_code, load_constellation
from algebra.deadline import Deadline
from algebra.rings.scalars import real_sign
from proofs import certify, simulate
from proofs.decoding.judge import Judge
from proofs.decoding.search.exact import ExactFrame
from proofs.decoding.soft.exact import ExactLlrs
from proofs.decoding.soft.search import SoftSearch
from tests.decoding.test_filter import KINDS, TURNED, frame

SETUPS = {
    "qam": ("mimo-2", "qpsk", "1/sqrt(2)"),
    "16qam": ("mimo-1", "16qam", 1),
    "pam": ("mimo-2", "4pam", "1/3"),
    "three": ("mimo-3", "bpsk", 1),
    "cross": ("mimo-1", "32qam", 1),
    "8psk": ("mimo-1", "8psk", 1),
    "hex": ("mimo-2", "4hex", 1),
    "own": ("mimo-2", [0, 1, "2 + I/3", "-I"], "1 + I"),
    "golden": ("golden", "bpsk", 1),
    "alamouti": ("alamouti", "qpsk", 1),
    "transcendental": (TURNED, "bpsk", 1),
}
SOFT = st.sampled_from(["max-log", "log-map"])
NOISES = st.sampled_from([1e-18, 1e-6, 0.01, 0.3, 1.0, 50.0])
CLIPS = st.sampled_from([None, None, 0.5, 8.0])


@cache
def setup(name):
    """The labels are shuffled, so that no bit belongs to one coordinate."""
    source, points, scale = SETUPS[name]
    code, constellation = load_code(source), load_constellation(points)
    labels = [constellation.points[k] for k in np.random.default_rng(1).permutation(len(constellation))]
    symbols = itertools.product([point * exact(scale) for point in labels], repeat=len(code.symbols))
    words = [code.codeword([part for s in each for part in (s.real, s.imag)]) for each in symbols]
    options = {"constellation": points, "scale": scale, "labels": constellation.labelling(labels)}
    return source, words, options | {"workers": 1, "positive_bit": 1}


def brute_force(words, channel, received, soft, noise, clip):
    """As balls. A word's number, in binary, is its bits."""

    def rational(array):
        return Matrix(
            [[exact(Fraction(z.real)) + exact("I") * Fraction(z.imag) for z in row] for row in array]
        )

    def ball(value):
        return value.accurate_ball(300).real / arb(noise) if value else arb(0)

    h, y = rational(channel), rational(received)
    metrics = [((error := y - h @ word) @ error.adjoint()).trace() for word in words]
    llrs = []
    for shift in reversed(range(len(words).bit_length() - 1)):
        sides = [[m for k, m in enumerate(metrics) if k >> shift & 1 == value] for value in (0, 1)]
        least = [side[0] for side in sides]
        for value, side in enumerate(sides):
            for metric in side:
                least[value] = metric if real_sign(metric - least[value]) < 0 else least[value]
        llr = ball(least[0] - least[1])
        if soft == "log-map":
            zero, one = (sum(ball(m - x).exp() for x in side) for m, side in zip(least, sides, strict=True))
            llr += (one / zero).log()
        llrs.append(llr if clip is None else llr.min(arb(clip)).max(arb(-clip)))
    return llrs


def misses(name, kind, receive, seed, soft, noise, clip, change=lambda plan: plan):
    """How many of the search's enclosures do not hold the exact value."""
    source, words, options = setup(name)
    channel, received = frame(words, kind, receive, seed, 0)
    judge = Judge(source, soft=soft, clip=clip, **options)
    search = SoftSearch(
        change(judge.engine.plan(receive)), judge.rule, channel[None], received[None], np.array([noise])
    )
    search.first_pass()
    middles, radii = (row[0].tolist() for row in search.enclosure())
    assert kind == "zero" or not np.isnan(middles).any()
    with ctx.workprec(300):
        exact_llrs = brute_force(words, channel, received, soft, noise, clip)
        return sum(abs(llr - x) > radius for llr, x, radius in zip(exact_llrs, middles, radii, strict=True))


@settings(max_examples=250)
@given(
    st.sampled_from(sorted(SETUPS)),
    st.sampled_from(KINDS),
    st.integers(1, 3),
    st.integers(0, 10**6),
    SOFT,
    NOISES,
    CLIPS,
)
def test_every_enclosure_holds_the_exact_value(name, kind, receive, seed, soft, noise, clip):
    assert misses(name, kind, receive, seed, soft, noise, clip) == 0


@pytest.mark.parametrize("soft", ["max-log", "log-map"])
@pytest.mark.parametrize(("kind", "receive"), [("midpoint", 2), ("singular", 2), ("ulp", 1)])
def test_without_the_error_bound_the_same_check_fails(soft, kind, receive):
    def total(**change):
        return sum(misses("qam", kind, receive, seed, soft, 1e-18, None, **change) for seed in range(10))

    assert total() == 0 < total(change=lambda plan: plan._replace(error_factor=0.0))


def test_without_a_sphere_for_the_sums_the_same_check_fails(monkeypatch):
    reach = SoftSearch._reach
    monkeypatch.setattr(SoftSearch, "_reach", lambda search: reach(search)._replace(margin=1e-9))
    assert misses("qam", "noise", 2, 0, "log-map", 1.0, None) > 0


@settings(max_examples=120)
@given(
    st.sampled_from(sorted(SETUPS)),
    st.sampled_from(KINDS),
    st.integers(1, 2),
    st.integers(0, 10**6),
    SOFT,
    NOISES,
    CLIPS,
    st.sampled_from([0, 0, 0, -100, -49, 49, 100]),
)
def test_values_and_verdicts_through_certify(name, kind, receive, seed, soft, noise, clip, power):
    """The given LLRs lie just inside the tolerance in one frame, and just outside it in another."""
    source, words, options = setup(name)
    channel, received = frame(words, kind, receive, seed, power)
    noise *= 100.0**power
    with ctx.workprec(300):
        right = np.array(
            [float(llr.mid()) for llr in brute_force(words, channel, received, soft, noise, clip)]
        )
    room = 0.001 * np.maximum(1, abs(right)) * (-1) ** seed
    llr = [right + room * (1 - 1e-9), right + room * (1 + 1e-9)]
    result = certify(
        source, channel[None], [received] * 2, llr=llr, soft=soft, noise=noise, clip=clip, **options
    )
    assert (result.wrong_llr.tolist(), result.undecided_frames) == (
        [[False] * len(right), [True] * len(right)],
        [],
    )
    assert np.all(abs(result.llr - right) <= 1e-6 * np.maximum(1, abs(right)))


@given(st.sampled_from(sorted(SETUPS)), st.sampled_from(KINDS), st.integers(0, 10**6), SOFT, NOISES, CLIPS)
def test_the_exact_search_alone(name, kind, seed, soft, noise, clip):
    source, words, options = setup(name)
    channel, received = frame(words, kind, 1, seed, 0)
    judge = Judge(source, soft=soft, clip=clip, **options)
    with ctx.workprec(300):
        llrs = ExactLlrs(ExactFrame(judge.codebook, channel, received), judge.rule, noise, Deadline(None))
        for column, right in enumerate(brute_force(words, channel, received, soft, noise, clip)):
            found = llrs.of_column(column)
            assert found.overlaps(right) and found.rad() < 1e-20 * max(1, abs(right.mid()))


def plain_llrs(code, labelling, H, Y, soft, noise):
    points = labelling.to_numpy()
    words = load_code(code).codeword(
        np.array(list(itertools.product(points, repeat=len(load_code(code).symbols))))
    )
    scores = -(abs(Y[:, None] - H[:, None] @ words) ** 2).sum(axis=(2, 3)) / np.reshape(noise, (-1, 1))
    bits = np.arange(len(words))[:, None] >> np.arange(len(words).bit_length() - 1)[::-1] & 1
    reduce = np.maximum.reduce if soft == "max-log" else np.logaddexp.reduce
    return np.transpose(
        [reduce(scores[:, bit == 1], axis=1) - reduce(scores[:, bit == 0], axis=1) for bit in bits.T]
    )


@pytest.mark.parametrize("soft", ["max-log", "log-map"])
@pytest.mark.parametrize("clip", [None, 3])
@pytest.mark.parametrize(
    ("code", "points", "system", "receive", "snr"),
    [
        ("mimo-3", "16qam", "matlab", 3, 12),
        ("mimo-3", "16qam", "octave", 1, 30),
        ("golden", "8psk", "commpy", 2, 5),
        ("mimo-2", "64qam", "sionna", 2, 45),
        ("mimo-6", "qpsk", "sionna", 4, 0),
        ("mimo-10", "bpsk", "sionna", 6, 3),
    ],
)
def test_deeper_trees_against_brute_force_in_floats(code, points, system, receive, snr, soft, clip):
    run = simulate(code, points, receive=receive, snr=snr, frames=20, decoder="zf")
    noise = 20 * 10 ** (-snr / 10) * np.linspace(0.5, 2, 20)
    options = {"soft": soft, "noise": noise, "clip": clip, "labels": system, "positive_bit": 0}
    found = certify(code, run["H"], run["Y"], constellation=points, decode=True, **options)
    plain = -plain_llrs(code, load_constellation(points).labelling(system), run["H"], run["Y"], soft, noise)
    np.testing.assert_allclose(
        found.llr, plain if clip is None else plain.clip(-clip, clip), rtol=1e-6, atol=1e-6
    )


@pytest.mark.parametrize("soft", ["max-log", "log-map"])
def test_a_search_in_turns_agrees_with_one_in_a_single_call(monkeypatch, soft):
    run = simulate("mimo-3", "16qam", receive=3, snr=12, frames=12)
    options = {"soft": soft, "noise": 2.0, "labels": "sionna", "positive_bit": 0, "decode": True}
    whole = certify("mimo-3", run["H"], run["Y"], constellation="16qam", **options).llr
    monkeypatch.setattr("proofs.decoding.soft.search._VECTORS_PER_CALL", 8 * 37)
    assert np.array_equal(certify("mimo-3", run["H"], run["Y"], constellation="16qam", **options).llr, whole)


def test_the_library_has_the_accuracy_that_the_bound_assumes():
    """Compiled code calls the C library, as Python's math module does. The logarithm is NumPy's."""
    generator = np.random.default_rng(0)
    sums = np.exp(generator.uniform(-40, 40, 500))
    with ctx.workprec(120):
        for x in generator.uniform(-700, 600, 500).tolist():
            assert abs(arb(math.exp(x)) / arb(x).exp() - 1) < 2.0**-45
        for x, logarithm in zip(sums.tolist(), np.log(sums).tolist(), strict=True):
            assert abs(arb(logarithm) / arb(x).log() - 1) < 2.0**-45


def test_a_rule_with_other_columns_moves_the_enclosures():
    run = simulate("mimo-2", "qpsk", receive=2, snr=5, frames=5)
    judge = Judge("mimo-2", "qpsk", soft="max-log", labels="sionna", positive_bit=1)
    found = []
    for rule in (judge.rule, replace(judge.rule, columns=(2, 0, 3, 1), positive_bit=0)):
        search = SoftSearch(judge.engine.plan(2), rule, run["H"], run["Y"], np.ones(5))
        search.first_pass()
        found.append(search.enclosure().middle)
    assert np.array_equal(found[1], -found[0][:, [2, 0, 3, 1]])

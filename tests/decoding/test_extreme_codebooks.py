"""Points, scales and gains at the ends of the range of floats, against exact brute force."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, load_code, load_constellation
from proofs import Certifier, certify
from proofs.decoding.alphabet import Alphabet
from proofs.decoding.codebook import Codebook

TEN = Fraction(10)
TINY = TEN**-200
# Each point is its real and imaginary part.
CONSTELLATIONS = {
    "underflowing distance": [(0, 0), (TINY, 0), (1, 0)],
    "subnormal spread": [(0, 0), (1, TEN**-320)],
    "vanishing spread": [(0, 0), (1, TEN**-400), (-1, 0)],
    "underflowing point": [(TEN**-400, 0), (TINY, 0), (1, 0)],
    "tiny imaginary step": [(1, 0), (1, TINY), (-1, 0)],
    "neighbouring floats": [(1, 0), (1 + Fraction(2) ** -52, 0), (-1, 0)],
    "wide": [(Fraction(1, 3), 0), (TEN**25, 0), (-1, 1)],
    "plain": [(-3, 0), (-1, 0), (1, 0), (3, 0)],
}
TWINS = [(1, 0), (1 + TEN**-30, 0), (-1, 0)]


def expressions(points):
    return [f"{x} + {y}*I" for x, y in points]


def minimisers(points, factor, channel, received):
    h, y = Fraction(channel) * factor, (Fraction(received.real), Fraction(received.imag))
    metrics = [(y[0] - h * re) ** 2 + (y[1] - h * im) ** 2 for re, im in points]
    return [k for k, metric in enumerate(metrics) if metric == min(metrics)]


def frames(points, factor):
    """For channels of all sizes, what is received at each point and half way between two."""
    targets = [((a + c) / 2, (b + d) / 2) for a, b in points for c, d in points]
    for channel in (1.0, -0.3, 2.0**-600, 2.0**600):
        for target in targets:
            parts = [Fraction(channel) * factor * Fraction(part) for part in target]
            if max(map(abs, parts)) < 10**308:
                yield channel, complex(*map(float, parts))


def check_verdicts(points, scale, gain):
    cases = [(h, y, k) for h, y in frames(points, scale * gain) for k in range(len(points))]
    channels, received, _ = map(np.array, zip(*cases, strict=True))
    decided = [complex(*(float(scale * part) for part in points[k])) for _, _, k in cases]
    report = certify("mimo-1", channels, received, decided, expressions(points), scale=scale, gain=gain)
    best = [(k, minimisers(points, scale * gain, h, y)) for h, y, k in cases]
    assert report.invalid_frames == []
    assert report.verdict.tolist() == [2 if k not in least else int(len(least) > 1) for k, least in best]


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_verdicts_on_extreme_points(name):
    check_verdicts(CONSTELLATIONS[name], 1, 1)


@pytest.mark.parametrize(
    ("name", "scale", "gain"),
    [
        ("underflowing distance", Fraction(1, 3), 1),
        ("underflowing distance", TEN**200, 1),
        ("underflowing point", TEN**150, 1),
        ("wide", Fraction(1, 7), 3),
        ("plain", TEN**-295, 1),
        ("plain", TEN**295, TEN**-400),
        ("plain", TEN**-280, TEN**400),
        ("plain", 1, TEN**-400),
        ("plain", 1, TEN**400),
    ],
    ids=range(9),
)
def test_verdicts_at_extreme_scales_and_gains(name, scale, gain):
    check_verdicts(CONSTELLATIONS[name], scale, gain)


def test_points_with_one_float_are_decoded_but_not_guessed():
    report = certify("mimo-1", [[1]], [2.0, 1.0, 0.0], constellation=expressions(TWINS), decode=True)
    assert (report.verdict.tolist(), report.s_ml.ravel().tolist()[:2]) == ([0, 0, 1], [1, 1])
    with pytest.raises(InputError, match="cannot tell the points"):
        certify("mimo-1", [[1]], [2.0], [1.0], expressions(TWINS))
    with pytest.raises(InputError, match="cannot tell the points"):
        Certifier("mimo-1", expressions(TWINS), decisions="indices", index_base=0, labels=expressions(TWINS))


def test_symbols_near_crowded_points():
    codebook = Codebook(load_code("mimo-1"), load_constellation([0, TINY, 1]))
    symbols = np.array([[0], [1e-200], [1.1e-200], [5e-201], [1], [1 - 1e-16], [0.9], [np.nan]])
    assert codebook.digits_near(symbols).ravel().tolist() == [0, 1, 1, -1, 2, 2, -1, -1]


@pytest.mark.parametrize("scale", ["10^400", "10^-400", "10^290"])
def test_scaled_points_outside_the_floats_are_refused(scale):
    with pytest.raises(InputError, match="outside the range of floats"):
        Certifier("mimo-1", [0, 10**25], scale=scale)


@pytest.mark.parametrize("decision", [1e308, 1e-320, 1e308 + 1.7e308j])
def test_extreme_decisions_are_bad_input(decision):
    with pytest.raises(InputError, match="not points of"):
        certify("mimo-1", [[1]], [1.0], [decision], "qpsk")


@given(st.sets(st.tuples(st.integers(-9, 9), st.integers(1, 9)), min_size=2, max_size=12))
def test_the_least_distance_against_all_pairs(coordinates):
    points = [complex(*pair) for pair in coordinates]
    least = min(abs(p - q) for p in points for q in points if p != q)
    assert Alphabet(load_constellation(points)).least_distance == pytest.approx(least)


def test_labels_in_a_matrix_have_no_order():
    with pytest.raises(InputError, match="order of its points"):
        Certifier("mimo-1", "4pam", decisions="bits", labels=np.array([[-3, -1], [1, 3]]))


def test_indices_out_of_range_are_not_blamed_on_the_scale():
    options = {"decisions": "indices", "index_base": 1, "labels": "octave"}
    with pytest.raises(InputError, match="Check --decisions, --index-base"):
        certify("mimo-1", [[1]], [1, 1, 1], [0, 0, 1], "4pam", **options)

"""Minimum determinants over a constellation: by halves, at equal energy, and enclosed at a fixed angle."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from algebra import FixedAngle, Matrix, exact, load_code, load_constellation
from algebra.codes.fixed_angles import AngleRecord
from algebra.codes.symbol_values import symbol_values
from algebra.deadline import Deadline
from proofs import DiversityFinding, Tool, analyze, certificate, check, report
from proofs.diversity import constellations, halves
from proofs.diversity.differences import Differences, enclosed_minimum
from proofs.diversity.energy import mean_energy
from proofs.diversity.fixed_angles import keeps_generic_diversity
from proofs.diversity.search import DeterminantSearch

CIOD = "[real(x*exp(i*t)) + i*imag(y*exp(i*t)), 0; 0, real(y*exp(i*t)) + i*imag(x*exp(i*t))]"


def diversity(code, **options):
    return analyze(code, diversity=True, **options).diversity


def all_differences(code, points):
    everyone = list(itertools.pairwise(range(code.real_symbols)))
    return Differences.of(code, everyone, symbol_values(code, load_constellation(points)))


@pytest.mark.parametrize(
    ("code", "least"),
    [
        (lambda: "mimo-3d", 0.03180155),
        (lambda: "mido-a4", 0.7707347),
        (lambda: "djabba", 0.8304043),
        (lambda: load_code("djabba", values={"c": "cos(1/2)", "d": "sin(1/2)"}), 0.02219875),
    ],
)
def test_4x2_codes_get_their_exact_minimum(code, least):
    code = load_code(code())
    bounds = constellations.bounds_on_constellation(all_differences(code, "4qam"), exact(0), Deadline(None))
    assert float(bounds.value) == pytest.approx(least, rel=1e-6)
    determinant = code.codeword(bounds.codeword).det()
    assert determinant * determinant.conjugate() == bounds.value


@settings(max_examples=16)
@given(
    st.sampled_from([(1, 1), (2, 2), (2, 3), (3, 3), (4, 4)]),
    st.sampled_from(["sqrt(2)", "I", "exp(I)", "I/10^12", "10^9"]),
    st.sampled_from([("4pam", 3), ("qpsk", 6), ("8psk", 4), ("3psk", 6)]),
    st.integers(0, 1000),
)
def test_the_search_by_halves_equals_that_one_by_one(shape, unit, points, seed):
    name, count = points
    numbers = np.random.default_rng(seed).integers(-3, 4, (count, 2, *shape)).tolist()
    code = load_code([Matrix(a) + Matrix(b) * exact(unit) for a, b in numbers], allow_dependent=True)
    searched = all_differences(code, name)
    plain = DeterminantSearch(code.basis, searched.steps).least(Deadline(None))
    assume(plain.complete)
    with pytest.MonkeyPatch.context() as patch:
        # Several batches, nothing known beforehand, and the forms at once.
        patch.setattr(halves, "_LEFT_AT_ONCE", 16)
        patch.setattr(halves, "_RIGHT_AT_ONCE", 16)
        patch.setattr(constellations, "_FIRST_LOOK", 1)
        patch.setattr(constellations, "_DETERMINANTS_BEFORE_FORMS", 1)
        quick = constellations.bounds_on_constellation(searched, exact(0), Deadline(None))
        entries = [entry.ball() for matrix in code.basis for entry in matrix.entries()]
        enclosure = enclosed_minimum(entries, searched, Deadline(None))
    assert quick.value == plain.value
    least = plain.value.accurate_ball(200).real if plain.value else 0
    assert not enclosure.lower > least and not enclosure.upper < least


def test_a_near_tie_that_floats_cannot_see_is_decided():
    """The vector that is least by 1 in 10^30 comes last."""
    code = load_code("[a + 5*b + 25*c + 125*d + (157 - 1/10^30)*e]", kind="real", allow_dependent=True)
    bounds = constellations.bounds_on_constellation(all_differences(code, "bpsk"), exact(0), Deadline(None))
    assert bounds.value == 4 * exact("1 - 1/10^30") ** 2


def test_a_search_that_cannot_end_still_goes_through_the_shortest_differences(monkeypatch):
    monkeypatch.setattr(constellations, "_BUDGET", 1)
    searched = all_differences(load_code("mimo-3d"), "16qam")
    exact_bounds = constellations.bounds_on_constellation(searched, exact(0), Deadline(60))
    enclosure = constellations.enclosure_on_constellation(searched, Deadline(60))
    for bounds in (exact_bounds, enclosure):
        assert bounds.lower == 0 < float(bounds.upper) < 0.0318016


def test_points_and_entries_whose_common_field_is_too_large_get_an_enclosure():
    found = diversity("[x + 2^(1/31)*y, 0; 0, x - 2^(1/31)*y]", constellation="7psk")
    bounds = found.constellation_min_det
    assert 0 < float(bounds.lower) < float(bounds.upper) < float(bounds.lower) * (1 + 1e-8)


def test_golden_beats_silver_at_equal_energy():
    found = [diversity(name, constellation="16qam") for name in ("golden", "silver")]
    assert [str(each.on_constellation) for each in found] == ["16/5", "64/7"]
    assert [each.to_json()["normalised_min_det"] for each in found] == ["4/125", "4/175"]
    assert "equal energy   4/175" in report(found[1]).text()


@pytest.mark.parametrize(
    ("code", "points"),
    [
        (load_code("[x + y, 2*x'; i*y, x - y']"), "8qam"),
        (load_code("[x + y, 2*x'; i*y, x - y']"), [0, 1, "2 + I"]),
        (load_code("[x + y, 2*x'; i*y, x - y']", kind="eisenstein"), "4hex"),
        (load_code("[a + b, c; d, a - 3*d]", kind="real"), "3psk"),
    ],
)
def test_the_mean_energy_is_that_of_all_codewords(code, points):
    values = symbol_values(code, load_constellation(points))
    vectors = [sum(choice, ()) for choice in itertools.product(values.points, repeat=2)]
    energies = [(word @ word.adjoint()).trace() for word in map(code.codeword, vectors)]
    assert mean_energy(code, values) == sum(energies) / len(energies)


def test_the_value_at_equal_energy_does_not_depend_on_scale():
    scaled = load_code([matrix * exact("sqrt(3)") for matrix in load_code("golden").basis], kind="complex")
    points = [point / 7 for point in load_constellation("qpsk").points]
    assert diversity(scaled, constellation=points).normalised_min_det == Fraction(4, 5)


def test_a_fixed_angle_gets_enclosures():
    code = load_code(CIOD, values={"t": "31.7175*pi/180"})
    found = diversity(code, constellation="16qam")
    turn = np.exp(1j * np.radians(31.7175))
    steps = [complex(a, b) * turn for a in range(-6, 7, 2) for b in range(-6, 7, 2) if a or b]
    least = min((z.real * z.imag) ** 2 for z in steps)
    for bounds, expected in ((found.constellation_min_det, least), (found.normalised_bounds, least / 25)):
        assert (
            expected * (1 - 1e-8)
            < float(bounds.lower)
            <= expected
            <= float(bounds.upper)
            < expected * (1 + 1e-8)
        )
    assert (found.on_constellation, found.full, found.finding) == (
        None,
        None,
        DiversityFinding.MAY_BE_ROUNDED,
    )
    assert Tool.ARB in found.evidence.tools


def test_an_exact_angle_of_high_degree_keeps_the_generic_diversity():
    result = analyze(load_code(CIOD, values={"t": "317175*pi/1800000"}), diversity=True)
    assert (result.diversity.full, result.diversity.min_det.lower) == (True, 0)
    assert "diverse" not in str(check(certificate(result)).to_json())


def test_an_angle_whose_degree_the_code_reaches_is_not_taken_for_generic():
    """With z a primitive 131st root of unity, 1 + z + ... + z^130 is zero, though not for a generic z."""

    def code(power):
        plain = load_code(f"[x, exp(i*t)*y + exp({power}*i*t)*y]")
        angles = {"t": FixedAngle(exact("2/131").as_rational())}
        return replace(plain, angles=AngleRecord(angles, plain.description))

    assert (keeps_generic_diversity(code(3)), keeps_generic_diversity(code(130))) == (True, False)


def test_a_small_search_is_exact_however_the_entries_are_scaled():
    rows = [["x + sqrt(2)*y", "y/10^12", 0, 0], [0, "x - sqrt(2)*y", 0, 0]]
    rows += [[0, 0, "x + sqrt(3)*y", 0], [0, 0, 0, "x + sqrt(5)*y"]]
    searched = all_differences(load_code(rows), "qpsk")
    least = constellations.bounds_on_constellation(searched, exact(0), Deadline(None)).value
    assert float(least) == pytest.approx(209.608, abs=1e-3)


def test_many_points_cannot_cost_the_verdict(monkeypatch):
    monkeypatch.setattr(Differences, "of", lambda *_: Deadline(0).check())
    found = diversity("alamouti", constellation="32psk")
    assert (found.full, found.constellation_min_det) == (True, None)


@pytest.mark.parametrize(
    ("code", "points", "least", "floats_discard"),
    [
        ("golden", "qpsk", "16/5", True),
        ("golden", "8psk", "0", False),
        # The bound of the lattice is attained, so the search only finds the codeword.
        ("golden", "256qam", "16/5", False),
    ],
)
def test_an_exact_minimum_names_the_floats_that_it_needs(code, points, least, floats_discard):
    found = diversity(code, constellation=points)
    assert found.on_constellation == exact(least) and found.evidence.is_proof
    assert (Tool.FLOATS in found.evidence.tools) == ("proved error bound" in found.rests_on) == floats_discard


def test_the_searched_minimum_of_a_definite_form_names_floats():
    hexagonal = diversity([[[1]], [["(1 + I*sqrt(3))/2"]]])
    assert hexagonal.min_det.value == 1 and hexagonal.evidence.is_proof
    assert Tool.FLOATS in hexagonal.evidence.tools
    assert Tool.FLOATS not in diversity([[[1]], [["I"]]]).evidence.tools

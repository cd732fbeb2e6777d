"""The best value of a parameter, and the bound on all the others."""

import itertools
import math
import pickle

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import InputError, exact, load_code, load_constellation
from algebra.codes.symbol_values import symbol_values
from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from proofs import analyze, optimize_parameter, plot, report
from proofs.design import named_numbers
from proofs.design.envelopes import Landscape
from proofs.design.tuning_ranges import ball_of
from proofs.diversity.differences import Differences

CIOD = "[real(x*exp(i*t)) + i*imag(y*exp(i*t)), 0; 0, real(y*exp(i*t)) + i*imag(x*exp(i*t))]"
LINE = "[x + t*y, 0; 0, x - t*y]"


def jafarkhani():
    turned = {"x3": "exp(I*t)*s3", "x4": "exp(I*t)*s4"}
    return load_code("jafarkhani-rotated", values=turned, parameters="t")


def least_in_floats(basis, points):
    listed = load_constellation(points).to_numpy()
    steps = np.unique(np.round(listed[:, None] - listed, 12))
    vectors = np.array([v for v in itertools.product(steps, repeat=len(basis) // 2) if any(v)]).view(float)
    words = np.tensordot(vectors, basis, 1)
    return abs(np.linalg.det(words @ words.conj().swapaxes(1, 2))).min()


@pytest.mark.parametrize(
    ("code", "points", "value", "least"),
    [
        (lambda: CIOD, "16qam", "atan(2)/2", "16/5"),
        (jafarkhani, "4qam", "pi/4", "256"),
        (jafarkhani, "16qam", "pi/4", "256"),
        (jafarkhani, "8psk", "pi/8", "792 - 560*sqrt(2)"),
    ],
)
def test_published_angles_are_found_and_named(code, points, value, least):
    result = optimize_parameter(code(), "t", points)
    assert (result.best.value, str(result.best.lower), result.best.is_exact) == (value, least, True)
    assert bool(result) and result.evidence.is_proof
    assert result.best.lower <= result.best.upper <= result.best.lower * fmpq(1001, 1000)


def test_the_value_gives_the_lower_bound_when_it_is_set():
    best = optimize_parameter(CIOD, "t", "8psk").best
    code = load_code(CIOD, values={"t": best.value})
    assert analyze(code, diversity=True, constellation="8psk").diversity.on_constellation == best.lower
    assert 0 < best.approximately < math.pi / 8


@pytest.mark.parametrize(
    ("between", "value"),
    [(("0.6", "pi"), "pi/2 - atan(2)/2"), ((-1, 0), "-atan(2)/2"), ((0, "1/4"), "1/4")],
)
def test_the_value_stays_in_its_range(between, value):
    assert optimize_parameter(CIOD, "t", "qpsk", between=between).best.value == value


@settings(max_examples=6)
@given(st.integers(0, 1000), st.sampled_from(["exp(I*t)", "t", "sqrt(t)", "cos(2*t) + t"]), st.integers(2, 3))
def test_no_sampled_value_beats_the_bound(seed, function, slots):
    numbers = np.random.default_rng(seed).integers(-2, 3, (2, slots, 4)).tolist()
    rows = [
        [f"({a})*x + ({b})*conj(y) + ({function})*(({c})*y + ({d})*I*x)" for a, b, c, d in row]
        for row in numbers
    ]
    if function == "sqrt(t)":
        rows = [row[:2] for row in rows]
    options = {"symbols": "x, y", "parameters": "t", "allow_dependent": True}
    result = optimize_parameter(load_code(rows, **options), "t", "qpsk", between=(0, 3))

    landscape = Landscape(result._searched, "t")

    def least(value):
        with ctx.workprec(128):
            entries = landscape._entries(landscape.point(arb(value)))
        return least_in_floats(np.reshape(list(map(complex, entries)), (4, 2, -1)), "qpsk")

    assert result.optimal
    assert max(map(least, np.linspace(0, 3, 60))) <= float(result.best.upper) * (1 + 1e-9) + 1e-9
    assert least(result.best.approximately) == pytest.approx(float(result.best.lower), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("function", ["exp(3*I*t) + exp(I)*exp(-I*t)", "exp(I*pi*t/3)", "t^2 - 1"])
def test_a_bound_on_an_interval_holds_inside_it(function):
    code = load_code(f"[x + ({function})*y, y; x, 2*x - y]", parameters="t")
    searched = Differences.of(code, [(0, 1), (1, 2), (2, 3)], symbol_values(code, load_constellation("qpsk")))
    with ctx.workprec(128):
        landscape = Landscape(searched, "t")
        landscape.learn([[2, 0, -2, 2]])
        for low, high in itertools.combinations([fmpq(k, 4) for k in (-8, 0, 1, 2, 9)], 2):
            inside = [landscape.estimate(arb(low + (high - low) * k / 30))[0] for k in range(31)]
            assert max(inside) <= float(landscape.at_most(0, low, high)) * (1 + 1e-12)
        assert float(landscape.at_least(arb(0), Deadline(None))) <= landscape.estimate(arb(0))[0]


def test_a_defined_number_can_be_tuned_with_its_square_root():
    code = load_code("[c*x + sqrt(1 - c^2)*y, 0; 0, sqrt(1 - c^2)*x - c*y]", kind="real", values={"c": "1/2"})
    result = optimize_parameter(code, "c", "4pam", between=(0, "3/4"))
    assert (result.best.value, result.best.lower) == ("sin(atan(2)/2)", exact("16/5"))
    assert "The value that the code gives c was set aside." in result.notes


def test_an_angle_in_degrees():
    result = optimize_parameter(
        "[x + (cosd(t) + i*sind(t))*y, 0; 0, x - (cosd(t) + i*sind(t))*y]", "t", "qpsk"
    )
    assert (result.between, result.in_radians, result.best.lower) == (["0", "360"], False, 16)
    assert result.best.value == "45"


def test_a_code_that_is_always_singular():
    result = optimize_parameter("[x, t*x; y, t*y]", "t", "qpsk", between=(0, 1))
    assert (result.best.lower, result.best.upper, result.optimal) == (0, 0, True)
    assert "No value helps" in report(result).text()


def test_a_pole_gets_no_bound():
    result = optimize_parameter("[x/t, 0; 0, x]", "t", "qpsk", between=(-1, 1))
    assert (result.best.upper, result.optimal) == (None, None)
    assert "no bound" in report(result).text()
    with pytest.raises(UndecidedError):
        bool(result)


def test_with_no_time_the_bounds_are_still_true():
    result = optimize_parameter(load_code(CIOD), "t", "16qam", time_limit=0)
    assert (result.optimal, result.best.is_exact) == (None, False)
    assert result.best.lower <= exact("16/5") <= result.best.upper
    assert "a better one may exist" in " ".join(report(result).text().split())


@pytest.mark.parametrize(
    ("code", "name", "options", "cause"),
    [
        (CIOD, "u", {}, 'no parameter "u"'),
        ("srinath-rajan-4x2", "rot", {}, "not a real constant"),
        ("srinath-rajan-4x2", "y1", {}, "not a real constant"),
        (LINE, "t", {}, "--between"),
        (LINE, "t", {"between": (1, 1)}, "above the first"),
        (LINE, "t", {"between": (0, "I")}, "not a real number"),
        (LINE, "t", {"between": (0, "x")}, "not a number"),
        (LINE, "t", {"between": (0, "10^10")}, "past the limit"),
        (LINE, "t", {"between": (0, 1, 2)}, "not a pair"),
        ("[x*exp(i*t), y*exp(i*u)]", "t", {}, "u has no value"),
        ("[x*exp(i*t), 0.7071*y + x]", "t", {}, "may be rounded"),
        ("[x*exp(i*t); y]", "t", {}, "more antennas than slots"),
        ("[10^200*x*exp(i*t), y]", "t", {}, "10\\^200"),
        ("djabba", "c", {"between": (0, 1)}, "differences in one connected part"),
    ],
)
def test_bad_input_is_refused(code, name, options, cause):
    with pytest.raises(InputError, match=cause):
        optimize_parameter(code, name, "16qam", **options)


def test_every_name_has_its_value():
    listed = [*named_numbers.angles(-1, 2), *named_numbers.numbers(-1, 2)]
    assert len(listed) > 2000
    for named in listed[::7]:
        assert float(ball_of(named.text)) == pytest.approx(named.value, abs=1e-12)
        assert -1 - 1e-9 <= named.value <= 2 + 1e-9


def test_the_curve_peaks_at_the_best_value():
    result = pickle.loads(pickle.dumps(optimize_parameter(CIOD, "t", "qpsk", between=(0, "pi/4"))))
    values, determinants = np.array(result.curve(21)).T
    assert values[determinants.argmax()] == result.best.approximately
    assert determinants == pytest.approx(
        4 * np.minimum(np.sin(2 * values), 2 * np.cos(2 * values)) ** 2, abs=1e-9
    )
    assert plot(result).axes[0].get_xlabel() == "t (degrees)"


def test_the_range_of_an_angle_has_its_unit():
    angle = report(optimize_parameter(CIOD, "t", "qpsk", between=(0, 1))).text()
    number = report(optimize_parameter(LINE, "t", "bpsk", between=(0, 1))).text()
    assert ("from 0 to 1 radians," in angle, "from 0 to 1," in number) == (True, True)

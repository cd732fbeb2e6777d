"""The densest codes, and how far others are from them."""

import itertools
import math

import numpy as np
import pytest

from algebra import CyclicAlgebra, Matrix, load_code, number_field, order_code
from algebra.deadline import Deadline
from algebra.simple.discriminants import least_discriminant
from proofs import Tool, analyze, certificate, check, densest_code, report
from proofs.certificates.rings import writer_for


def at_unit_volume(code, least):
    vectors = code.to_numpy().reshape(code.real_symbols, -1).view(float)
    return least / np.linalg.det(vectors @ vectors.T) ** (code.antennas / code.real_symbols)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_the_densest_codes_over_the_gaussian_integers(cli, size):
    run = cli(
        "construct", "densest", "--size", size, "--output", "code.toml", "--certificate", "c.json", "--json"
    )
    expected = 10 ** (-(size - 1) / 2)
    assert (run.code, run.json["discriminant_norm"]) == (0, str(10 ** (size * (size - 1))))
    assert run.json["min_det_unit_volume"] == pytest.approx(expected, rel=1e-14)
    assert run.json["cubic_shaping"] == (size == 1)
    assert cli("check", "c.json", "--json").json["trusted"] == []

    code = load_code("code.toml")
    assert (code.real_symbols, code.symbol_kind) == (2 * size**2, "complex")
    assert at_unit_volume(code, 1) == pytest.approx(expected)
    symbols = np.random.default_rng(0).integers(-1, 2, (2000, code.real_symbols))
    determinants = np.linalg.det(code.codeword(symbols[symbols.any(axis=1)]))
    assert np.allclose(determinants, determinants.round(), atol=1e-6) and abs(determinants).min() > 0.99
    energy = (abs(code.to_numpy()) ** 2).sum() / code.real_symbols
    assert run.json["min_det_equal_energy"] == pytest.approx(energy**-size)

    definition = [f"--{key}={value}" for key, value in run.json["algebra"].items()]
    assert cli("cyclic", *definition, "--json").json["division"]


@pytest.mark.parametrize(
    ("size", "field"), [(2, "y^2 + 1"), (3, "Q(i)"), (2, "Q(sqrt(-3))"), (3, "Q(zeta_3)")]
)
def test_analysis_agrees(size, field):
    found = densest_code(size, field)
    diversity = analyze(found.code, diversity=True).diversity
    assert (diversity.full, diversity.min_det.lower, diversity.min_det.upper) == (True, 1, 1)
    assert diversity.min_det_unit_volume.lower == pytest.approx(found.min_det_unit_volume)
    assert (diversity.order.maximal, diversity.order.gap_db.upper, diversity.cubic_shaping) == (
        True,
        0,
        False,
    )
    assert check(certificate(found)).evidence.is_proof
    assert "not cubic" in report(found).text() and "this code is as dense" in report(diversity).text()


def test_decoders_take_the_code(cli):
    cli("construct", "densest", "--size", 2, "--output", "code.toml")
    options = ("code.toml", "--constellation", "4qam", "--receive", 2, "--snr", 8)
    assert cli("simulate", *options, "--frames", 10, "--output", "run.npz").code == 0
    assert cli("certify", "code.toml", "run.npz", "--constellation", "4qam").code == 0
    assert cli("curve", *options, "--errors", 5).code == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([0], "the size"),
        ([9], "limit of 8"),
        ([2, "--field", "Q"], "is not Q(i)"),
        ([2, "--field", "y^2 + 7"], "is not Q(i)"),
    ],
)
def test_refusals(cli, options, cause):
    run = cli("construct", "densest", "--size", *options)
    assert (run.code, cause in run.err) == (2, True)


def test_out_of_time_writes_nothing(cli, tmp_path):
    assert cli("construct", "densest", "--size", 4, "--time-limit", 0, "--output", "code.toml").code == 3
    assert not (tmp_path / "code.toml").exists()


def claim_for(code, data, **changes):
    writer = writer_for(code.ring)
    basis = [writer.matrix(x) for x in code.basis[::2]]
    claim = data["claim"] | {"unit": writer.scalar(code.ring("I")), "basis": basis} | changes
    return data | {"ring": writer.presentation(), "claim": claim}


def test_other_orders_get_no_certificate():
    data = certificate(densest_code(2))
    golden = order_code(CyclicAlgebra("Q(i)", "x^2 - 5", "-x", "I").maximal_order())
    assert "is the least" in check(claim_for(golden, data, discriminant_norm="625")).failing


def test_a_split_algebra_with_the_same_discriminant_is_rejected():
    """An Eichler order of level 1 + 3i has the discriminant norm 100, and zero divisors."""
    units = [[[1, 0], [0, 0]], [[0, 1], [0, 0]], [[0, 0], ["1 + 3*I", 0]], [[0, 0], [0, 1]]]
    code = load_code([Matrix(x) * factor for x in units for factor in (1, "I")])
    data = certificate(densest_code(2))
    steps = set()
    for pi, theta in itertools.product(
        ["00101000", "11101011", "20100020", "11000011"], ["10000000", "10101000"]
    ):
        division = {"prime": "2", "uniformiser": list(pi), "generator": list(theta)}
        steps.add(check(claim_for(code, data, division=division)).failing)
    assert None not in steps and any("a field" in step for step in steps)


def test_a_lattice_that_is_no_ring_is_rejected():
    found = densest_code(2)
    moved = load_code([Matrix([[1, 0], [0, -1]]) @ x for x in found.code.basis])
    assert not check(claim_for(moved, certificate(found)))
    # Its traces and its discriminant are right, but it lacks the identity.
    units = [[[1, 0], [0, 0]], [[0, "1/2"], [0, 0]], [[0, 0], ["2 + 6*I", 0]], [[0, "1/(1 + 3*I)"], [0, 1]]]
    skewed = load_code([Matrix(x) * factor for x in units for factor in (1, "I")])
    assert "a ring with 1" in check(claim_for(skewed, certificate(found))).failing


@pytest.mark.parametrize(
    ("name", "norm", "index", "least"),
    [
        ("golden", 625, 1, 100),
        ("alamouti", 16, 2, 4),
        ("perfect3", 7**12, 1, 12**6),
        ("silver", 2**16, 64, 16),
    ],
)
def test_the_right_orders_of_codes(name, norm, index, least):
    diversity = analyze(name, diversity=True).diversity
    order = diversity.order
    assert (order.discriminant_norm, order.index_in_maximal, order.maximal) == (norm, index, index == 1)
    assert order.order.index_in(order.order.maximal_order()) == index
    assert order.least_discriminant_norm == least
    ratio = order.best_min_det_unit_volume / diversity.min_det_unit_volume.lower
    assert order.gap_db.upper == pytest.approx(10 * math.log10(ratio) / load_code(name).antennas)
    assert diversity.to_json()["order"]["discriminant_norm"] == str(norm)


def test_the_order_does_not_depend_on_a_factor_in_front():
    moved = [Matrix([[2, "I"], [0, "sqrt(3)"]]) @ x for x in load_code("golden").basis]
    order = analyze(moved, diversity=True).diversity.order
    assert (order.discriminant_norm, order.maximal, round(order.gap_db.lower, 2)) == (625, True, 0.99)


def test_codes_without_an_order_or_a_density():
    assert analyze("srinath-rajan-4x2", diversity=True, time_limit=2).diversity.order is None
    assert analyze("jafarkhani", diversity=True).diversity.order is None
    doubled = [x.kronecker(Matrix.identity(2)) for x in load_code("alamouti").basis]
    order = analyze(doubled, diversity=True).diversity.order
    assert (order.discriminant_norm, order.gap_db) == (16, None)
    split = analyze("spatial-multiplexing-2x2", diversity=True).diversity
    assert (split.full, split.order.maximal, split.order.gap_db.lower) == (False, True, None)
    assert Tool.PARI in split.evidence.tools


def test_a_large_singular_basis_keeps_its_answer_and_gets_no_order():
    diversity = analyze([[f"s{8 * i + j}" for j in range(8)] for i in range(8)], diversity=True).diversity
    assert (diversity.full, diversity.order) == (False, None)


@pytest.mark.parametrize(
    ("field", "degree", "least"),
    [
        ("Q", 2, 2**2),
        ("Q", 3, 6**6),
        ("Q", 4, 6**12),
        ("Q", 6, 2**30 * 3**24),
        ("Q(i)", 6, 10**30),
        ("y^2 + 7", 2, 16),
        ("y^2 + 163", 2, 36**2),
        ("Q(i)", 1, 1),
    ],
)
def test_least_discriminants(field, degree, least):
    assert least_discriminant(number_field(field), degree, Deadline()) == least

"""The largest anticommuting family, in every kind of algebra."""

import itertools
import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import (
    CyclicAlgebra,
    FiniteField,
    GeneratedAlgebra,
    InputError,
    LimitError,
    Matrix,
    MatrixAlgebra,
    QuaternionAlgebra,
    VerificationError,
    anticommuting_family,
    clifford_algebra,
    crossed_product,
    load_code,
    number_field,
    quotient_ring,
    save,
    symbol_algebra,
    tensor_product,
)
from algebra.deadline import Deadline
from algebra.kronecker.families import family_over
from algebra.simple import commuting_pairs, unit_pairs, zero_divisors
from algebra.simple.quaternion_products import are_matrix_units
from algebra.simple.zero_divisors import matrix_units_from, zero_divisor
from proofs import Scope, Theorem, Tool, certificate, check, largest_family, report
from proofs.algebras import largest
from tests.algebras.families import assert_anticommuting_units, most_units

HAMILTON = QuaternionAlgebra(-1, -1)
FIFTH = ("Q", "x^4 + x^3 + x^2 + x + 1", "x^2")
SEVENTH = ("Q", "x^6 + x^5 + x^4 + x^3 + x^2 + x + 1", "x^3")
OCTIC = ("Q", "x^8 - 8*x^6 + 20*x^4 - 16*x^2 + 2", "x^3 - 3*x")
CUBIC = CyclicAlgebra("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2", 2)
FIFTH_OPTIONS = ("--extension", FIFTH[1], "--sigma", FIFTH[2])


def disguised(algebra):
    """The same algebra as matrices, in a basis that shows no generator."""
    matrices = [algebra.expand(Matrix([[x]])) for x in algebra.generators]
    size, choice = matrices[0].shape[0], random.Random(1)
    draws = (Matrix([choice.choices((-1, 0, 1), k=size) for _ in range(size)]) for _ in itertools.count())
    change = next(x for x in draws if x.is_invertible())
    return GeneratedAlgebra([change @ x @ change.inverse() for x in matrices])


# Each with its index.
ALGEBRAS = {
    "field": (lambda: MatrixAlgebra(number_field("Q(i)"), 4), 1),
    "degree 1": (lambda: CyclicAlgebra("Q", "x", 0, 1), 1),
    "quaternions": (lambda: HAMILTON.matrices(3), 2),
    "split quaternions": (lambda: QuaternionAlgebra(1, 3), 1),
    "odd degree": (lambda: CUBIC, 3),
    "4, split": (lambda: CyclicAlgebra(*FIFTH, 11), 1),
    "4, index 2": (lambda: CyclicAlgebra(*FIFTH, -(10007**2)), 2),
    "4, division": (lambda: CyclicAlgebra(*FIFTH, 2), 4),
    "4, over a tower": (lambda: CyclicAlgebra("Q(i, sqrt(2))", *FIFTH[1:], 49), None),
    "6, index 3": (lambda: CyclicAlgebra(*SEVENTH, 9), 3),
    "6, division": (lambda: CyclicAlgebra(*SEVENTH, 3), 6),
    "8, index 2": (lambda: CyclicAlgebra(*OCTIC, 49), 2),
    "8, index 4": (lambda: CyclicAlgebra(*OCTIC, 7), 4),
    "biquaternions": (lambda: tensor_product(HAMILTON, QuaternionAlgebra(-1, 3)), 2),
    "mixed product": (lambda: tensor_product(CUBIC, HAMILTON), 6),
    "product of index 4": (lambda: tensor_product(HAMILTON, CyclicAlgebra(*FIFTH, 2)), 4),
    "crossed": (
        lambda: crossed_product("Q", ["s^2 - 2", "t^2 - 3"], [{"s": "-s"}, {"t": "-t"}], powers=[-1, 5]),
        2,
    ),
    "disguised, index 2": (lambda: disguised(CyclicAlgebra(*FIFTH, -1)), 2),
    "disguised, division": (lambda: disguised(CyclicAlgebra(*FIFTH, 2)), 4),
}


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_count_is_the_formula(name):
    build, index = ALGEBRAS[name]
    algebra = build()
    result = largest_family(algebra, 2, time_limit=None)
    assert (result.degree, result.index) == (2 * algebra.degree, index or algebra.index())
    expected = most_units(result.degree, result.index)
    assert (result.count, result.upper, result.undecided) == (expected, expected, [])
    assert result and result.verified and result.evidence.is_proof
    assert_anticommuting_units(result.family.to_numpy(), expected, result.degree)
    assert (result.theorem is Theorem.THEOREM_7) == (result.index % 4 == 0)


@settings(max_examples=12)
@given(real=st.integers(-30, 30), imaginary=st.integers(1, 30), power=st.sampled_from([1, 2, 4]))
def test_random_algebras_of_degree_4(real, imaginary, power):
    algebra = CyclicAlgebra("Q(i)", "x^4 - 2", "I*x", f"({real} + {imaginary}*I)^{power}")
    result = largest_family(algebra, time_limit=None)
    assert result.count == most_units(4, algebra.index())
    units = [algebra(str(word)) for word in result.elements]
    assert all(x.reduced_norm() for x in units)
    assert not any(x * y + y * x for x, y in itertools.combinations(units, 2))


@pytest.mark.parametrize(
    ("name", "degree", "index"), [("golden", 2, 2), ("perfect3", 3, 3), ("perfect4", 4, 4), ("mido-a4", 4, 4)]
)
def test_the_algebras_of_codes(cli, name, degree, index):
    for size in (1, 2, 12):
        run = cli("construct", "largest", "--code", name, "--size", size, "--output", "family.npz", "--json")
        expected = most_units(size * degree, index)
        keys = [run.json[key] for key in ("count", "upper", "verified", "degree", "index")]
        assert (run.code, keys) == (0, [expected, expected, True, size * degree, index])
        assert len(run.json["elements"]) == expected
        assert_anticommuting_units(np.load("family.npz")["A"], expected, size * degree)


@pytest.mark.parametrize("name", ["perfect4", "spatial-multiplexing-2x2"])
def test_the_units_of_a_code_lie_in_its_algebra(name):
    result = largest_family(name)
    assert result.count == 3 and all(x in result.algebra for x in result.family.matrices())
    verdict = check(certificate(result))
    assert verdict.evidence.is_proof and "the family is a largest one" in verdict.statement


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_a_basis_without_units(size):
    def unit(i, j):
        return [[int((a, b) == (i, j)) for b in range(size)] for a in range(size)]

    algebra = GeneratedAlgebra([unit(k, (k + 1) % size) for k in range(size)])
    assert largest_family(algebra).count == most_units(size, 1)


@pytest.mark.parametrize("name", ["ostbc-rate34", "ren-fgd", "srinath-rajan-4x2"])
def test_codes_whose_algebras_are_no_division_algebras(name):
    result = largest_family(name)
    assert (result.count, result.upper, result.degree) == (5, 5, 4)


@pytest.mark.parametrize(
    "name", ["ciod2", "ciod4", "iterated-silver-m17", "[a, 0; 0, a]", "[a b 0 0; c d 0 0; 0 0 a b; 0 0 c d]"]
)
def test_exported_matrices_have_the_degree_as_their_size(cli, name):
    save(name, "code.toml")
    run = cli("construct", "largest", "--code", "code.toml", "--size", 2, "--output", "family.npz", "--json")
    assert run.json["degree"] < 2 * load_code(name).antennas
    assert_anticommuting_units(np.load("family.npz")["A"], run.json["count"], run.json["degree"])


def test_pari_is_named_only_where_it_is_used():
    results = [largest_family(QuaternionAlgebra(-1, -1, field)) for field in ("GF(7)", "R", "Q_2", "Q")]
    assert [Tool.PARI in x.evidence.tools for x in results] == [False, False, True, True]


def test_algebras_that_show_their_units():
    assert largest_family(clifford_algebra([1, 2, 3, 5, 7, -1, -1, 2])).count == 9
    assert largest_family(clifford_algebra([1, 1, 1])).count == 3
    assert largest_family(symbol_algebra(4, 3, 4)).count == 5
    assert largest_family(GeneratedAlgebra(anticommuting_family(1))).count == 5
    assert largest_family(symbol_algebra(2, 3, 4)).family.size == 16


def test_parameters_need_no_index_where_the_classical_bound_is_met():
    result = largest_family(QuaternionAlgebra("a", "b"), 4)
    assert (result.count, result.upper, result.index, result.undecided) == (7, 7, None, [])
    assert result.evidence.scope is Scope.GENERIC and check(certificate(result))
    short = largest_family(symbol_algebra("a", "b", 4))
    assert (short.count, short.upper) == (3, 5) and "needs a number field" in short.undecided[0]


def test_any_element_of_a_division_algebra_of_degree_4_leads_to_a_pair(monkeypatch):
    monkeypatch.setattr(unit_pairs, "_from_automorphisms", lambda *_: ())
    algebra = disguised(CyclicAlgebra(*FIFTH, 2))
    x = algebra._over_q.traceless(
        algebra.coordinates(algebra.basis[1] + algebra.basis[2] * 3 - algebra.basis[7])
    )
    assert algebra.reduced_charpoly(algebra._from_row(x))[3]
    odd = next(unit_pairs._from_conjugates(algebra._over_q, x))
    assert algebra.reduced_charpoly(algebra._from_row(odd))[1::2] == [0, 0]
    assert largest_family(algebra).count == 3


@pytest.mark.parametrize(("gamma", "sizes"), [(1, (2, 3, 6)), (9, (2,)), (-1, (3,))])
def test_a_zero_divisor_gives_matrix_units(gamma, sizes):
    algebra = CyclicAlgebra(*SEVENTH, gamma)
    form = algebra._over_q
    rows = matrix_units_from(form.constants, zero_divisor(form, Deadline(None)))
    assert len(rows) in sizes
    assert are_matrix_units([list(map(algebra._from_row, row)) for row in rows])


@pytest.mark.parametrize(("definition", "gamma"), [(OCTIC, 17), (OCTIC, 9), (SEVENTH, 9), (FIFTH, -49)])
def test_norm_equations_in_subfields_give_zero_divisors(monkeypatch, definition, gamma):
    monkeypatch.setattr(zero_divisors, "by_factoring", lambda *_: iter(()))
    algebra = CyclicAlgebra(*definition, gamma)
    divisor = algebra._from_row(zero_divisor(algebra._over_q, Deadline(None)))
    assert divisor and not divisor.reduced_norm()


def test_a_division_algebra_gives_no_zero_divisor():
    for algebra in (HAMILTON, CyclicAlgebra(*FIFTH, 2)):
        assert zero_divisor(algebra._over_q, Deadline(None)) is None


def test_an_automorphism_gives_an_element_that_is_conjugate_to_its_negative():
    algebra = CyclicAlgebra(*SEVENTH, 3)
    row = next(unit_pairs._from_automorphisms(algebra._over_q, algebra._to_row("x"), Deadline(None)))
    assert algebra._from_row(row) == algebra("x - x^6")


def test_a_maximal_order_is_searched_when_the_given_basis_shows_nothing(monkeypatch):
    search = commuting_pairs._on_this_basis
    algebra = CyclicAlgebra(*FIFTH, -1)

    def only_elsewhere(form, deadline):
        return () if form is algebra._over_q else search(form, deadline)

    monkeypatch.setattr(commuting_pairs, "_on_this_basis", only_elsewhere)
    assert largest_family(algebra).count == 5


def test_out_of_time_gives_what_was_proved(cli):
    run = cli("construct", "largest", *FIFTH_OPTIONS, "--gamma", -1, "--time-limit", 0, "--json")
    assert (run.code, run.json["count"], run.json["upper"], run.json["index"]) == (3, 3, 5, None)
    result = largest_family(CyclicAlgebra(*FIFTH, -1), time_limit=0)
    assert "there may be up to 5" in report(result).text() and "time limit" in result.undecided[1]
    verdict = check(certificate(result))
    assert "At most 5 units anticommute there." in verdict.statement and not verdict.trusted


def test_a_search_past_the_limit_gives_what_the_factors_show():
    factor = CyclicAlgebra("Q(i)", *FIFTH[1:], "I")
    result = largest_family(tensor_product(factor, factor))
    assert (result.count, result.upper) == (5, 9) and "dimension 256" in result.undecided[0]


def test_false_families_are_refused(monkeypatch):
    e, f = (Matrix([[x]]) for x in CyclicAlgebra(*FIFTH, 1).generators)
    with pytest.raises(VerificationError, match="not anticommuting"):
        family_over([e, f], 2)
    with pytest.raises(VerificationError, match="not invertible"):
        family_over([f - f**0], 1)
    outside = Matrix([[1, 0], [0, -1]]), Matrix([[0, 1], [1, 0]])
    monkeypatch.setattr(largest, "commuting_pairs", lambda *_: [outside])
    with pytest.raises(VerificationError, match="outside the algebra"):
        largest_family("alamouti")


def test_a_bound_that_no_place_shows_is_on_trust():
    data = certificate(largest_family(CyclicAlgebra(*FIFTH, 2)))
    assert check(data).evidence.is_proof
    for algebra in (data["claim"]["algebra"] | {"places": []}, None):
        verdict = check(data | {"claim": data["claim"] | {"algebra": algebra}})
        assert "At most" not in verdict.statement and verdict.trusted[0].startswith("At most 3")


@pytest.mark.parametrize(
    "name", ["field", "split quaternions", "biquaternions", "crossed", "disguised, division"]
)
def test_every_kind_of_algebra_has_a_certificate(name):
    verdict = check(certificate(largest_family(ALGEBRAS[name][0]())))
    assert "the family is a largest one" in verdict.statement and not verdict.trusted


def test_a_subalgebra_is_not_called_the_whole():
    data = certificate(largest_family(HAMILTON))
    claim = data["claim"] | {
        "products": [],
        "units": data["claim"]["units"][:1],
        "words": [{"runs": [], "tail": 0}],
    }
    assert "A lies in a copy of" in check(data | {"claim": claim}).statement


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (lambda: GeneratedAlgebra([[[1, 0], [0, -1]]]), "not simple: it is a product of 2"),
        (lambda: GeneratedAlgebra([[[0, 1], [0, 0]]]), "not simple: it has a nilpotent ideal"),
        (lambda: QuaternionAlgebra(-1, -1, quotient_ring("y^2")), "not known to be simple"),
        (lambda: clifford_algebra([1]), "not known to be simple"),
        (lambda: MatrixAlgebra(FiniteField(2, 2), 2), "no bound holds"),
        (lambda: "jafarkhani", "not simple"),
        (lambda: "tarokh-g4", "only a square code"),
        (lambda: load_code("[a, 0.70710678*b; b, a]"), "may be rounded"),
        (lambda: load_code("[a, exp(1i*t)*b; b, a]"), "algebraic numbers"),
        (lambda: load_code("[a, b; 0, 0]"), "no invertible codeword"),
        (lambda: [[1]], "neither an algebra nor a code"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        largest_family(given())


def test_the_size_has_limits():
    assert largest_family(HAMILTON, 3 * 2**500).count == 1003
    with pytest.raises(LimitError):
        largest_family(HAMILTON, 2**5000)
    with pytest.raises(InputError, match="the size"):
        largest_family(HAMILTON, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "exactly one algebra"),
        (["--a", 2], "exactly one algebra"),
        (["--a", 2, "--b", 3, "--code", "golden"], "exactly one algebra"),
        (["--a", 2, "--b", 3, "--transpose"], "go with --code"),
        (["--code", "golden", "--root", 1], "without --code"),
        (["--code", "abba"], "not simple"),
    ],
)
def test_bad_command_lines(cli, options, cause):
    run = cli("construct", "largest", *options)
    assert (run.code, cause in run.err) == (2, True)


def test_the_output_is_an_ordinary_code(cli):
    options = ("construct", "largest", *FIFTH_OPTIONS, "--gamma", -1)
    assert cli(*options, "--output", "five.toml", "--certificate", "five.json").code == 0
    assert cli("relations", "five.toml", "--anticommuting").code == 0
    assert cli("analyze", "five.toml", "--json").json["real_symbols"] == 5
    assert cli("check", "five.json", "--json").json["trusted"] == []
    assert len(json.loads(cli(*options, "--json", "--expand").out)["matrices"]) == 5
    # A sum is one factor of a word.
    assert r"\otimes (" in cli(*options, "--size", 2, "--latex").out

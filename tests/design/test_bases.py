import json
import random

import numpy as np
import pytest
from flint import fmpq_mat, fmpz_mat

from algebra import change_basis, load_code, save
from algebra.deadline import Deadline, can_be_cut_short
from algebra.errors import InputError, LimitError, VerificationError
from algebra.lattices.lattice import Lattice
from algebra.rings.linear.relations import Relation
from proofs import analyze, report
from proofs.decodability.conflicts import conflicting_pairs
from proofs.design import bases, basis_search, checked_bases
from proofs.design.bases import optimize_basis
from proofs.design.basis_bounds import LatticeBound, bound_by_right_angles, complement_dimension
from proofs.design.complements import Complements, PartialBasis
from proofs.design.expansions import defect_forms, expansion
from proofs.design.short_bases import unit_rows, vectors_of
from proofs.evidence import Scope, Theorem
from proofs.progress import watched_by

WITH_ANGLE = "[a*cos(t) + b*sin(t), -c'; c, a'*cos(t) - b'*sin(t) + I*b]"
WITH_ROOT = "[a*sqrt(1 + t^2), b/(1 + t); -b'/(1 + t), a'*sqrt(1 + t^2)]"


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(basis_search, "_ROUNDS", 2)
    monkeypatch.setattr(basis_search, "_WORK", 400_000)


def scrambled(code, steps, seed=0):
    code = load_code(code)
    choice = random.Random(seed)
    rows = np.identity(code.real_symbols, dtype=int).astype(object)
    for _ in range(steps):
        i, j = choice.sample(range(len(rows)), 2)
        rows[i] += choice.choice((-2, -1, 1, 2)) * rows[j]
    return change_basis(code, rows.tolist()).code


def decibels(code):
    return 10 * np.log10((abs(code.to_numpy()) ** 2).sum())


def assert_holds(result, start):
    """All that the result says of its basis, from the matrix alone."""
    change = change_basis(start, result.matrix)
    assert change.same_lattice
    assert change.code == result.code
    assert analyze(change.code).exponent.upper == result.exponent
    assert result.lower <= result.exponent <= result.original_exponent == analyze(start).exponent.upper
    assert result.exponent == len(result.conditioned) + max(map(len, result.groups))
    group_of = {symbol: k for k, group in enumerate(result.groups) for symbol in group}
    assert sorted([*group_of, *result.conditioned]) == list(range(start.real_symbols))
    for i, j in conflicting_pairs(change.code)[0]:
        assert i not in group_of or j not in group_of or group_of[i] == group_of[j]
    if not start.parameters:
        assert result.energy_db == pytest.approx(decibels(change.code) - decibels(start), abs=1e-6)


@pytest.mark.parametrize("steps", [5, 60, 2000])
@pytest.mark.parametrize("seed", range(3))
def test_silver_comes_back_at_its_own_energy(steps, seed):
    start = scrambled("silver", steps, seed)
    result = optimize_basis(start, seed=seed)
    assert_holds(result, start)
    assert (result.exponent, result.optimal, result.stopped_early) == (5, True, False)
    assert decibels(result.code) == pytest.approx(decibels(load_code("silver")))
    assert Theorem.THEOREM_5 in result.evidence.theorems
    assert result.evidence.is_proof


@pytest.mark.parametrize(
    ("name", "exponent", "lower"),
    [
        ("srinath-rajan-4x2", 10, 2),
        ("mido-a4", 12, 1),
        ("golden", 6, 5),
        ("jafarkhani", 2, 2),
        ("tarokh-g4", 1, 1),
        ("mimo-3", 5, 5),
    ],
)
def test_a_scrambled_code_comes_back(name, exponent, lower):
    start = scrambled(name, 150)
    result = optimize_basis(start)
    assert_holds(result, start)
    assert (result.exponent, result.lower, result.optimal) == (exponent, lower, exponent == lower)
    assert decibels(result.code) == pytest.approx(decibels(load_code(name)))


def test_perfect3_gains_three_and_pays_in_energy(tmp_path):
    result = optimize_basis("perfect3")
    assert_holds(result, load_code("perfect3"))
    assert (result.original_exponent, result.exponent, result.lower) == (18, 15, 10)
    assert result.energy_db > 0
    assert any("hexagon" in note for note in result.notes)
    save(result.code, tmp_path / "new.toml")
    assert load_code(tmp_path / "new.toml") == result.code
    text = str(report(result))
    assert "down from |S|^18" in text
    assert "not proved optimal" in text


def test_a_code_that_cannot_be_improved_is_left_alone():
    result = optimize_basis("damen-b2")
    assert result.matrix == np.identity(8, dtype=int).tolist()
    assert (result.exponent, result.energy_db, result.changed, result.optimal) == (7, 0.0, False, False)
    assert json.loads(json.dumps(result.to_json()))["matrix"] == result.matrix
    assert repr(result) == "<best basis of damen-b2: exponent 7, unchanged>"


def test_the_papers_bound_is_not_cited_where_another_basis_beats_it():
    rows = np.identity(8, dtype=int)
    plain = load_code("[a, b; c, d]")
    # Adding the opposite corner's matrix, twice one way and once the other, leaves every matrix invertible.
    for first, second in [(0, 6), (1, 7), (2, 4), (3, 5)]:
        rows[first] += rows[second]
        rows[second] += rows[first]
    start = change_basis(plain, rows.tolist()).code
    assert max(bound.least_exponent or 0 for bound in analyze(start).bounds) == 5
    result = optimize_basis(start)
    assert_holds(result, start)
    assert result.exponent == 4
    assert Theorem.THEOREM_5 not in result.evidence.theorems


@pytest.mark.parametrize(("antennas", "slots"), [(1, 1), (3, 1), (2, 2), (2, 4), (4, 3)])
def test_the_dimension_of_a_complement(antennas, slots):
    draw = np.random.default_rng(0)
    units = np.identity(antennas * slots).reshape(-1, antennas, slots)
    for rank in range(1, min(antennas, slots) + 1):
        left, right = (draw.normal(size=(size, 2 * rank)).view(complex) for size in (antennas, slots))
        x = left @ right.T
        defects = np.array([(x @ y.conj().T + y @ x.conj().T).ravel() for y in (*units, *(1j * units))])
        nullity = len(defects) - np.linalg.matrix_rank(defects.view(float))
        assert nullity == complement_dimension(antennas, slots, rank)


def test_a_conflict_excludes_exponent_one_only_at_right_angles():
    for code, lower in [(load_code("abba"), 2), (load_code("alamouti"), 1), (scrambled("alamouti", 9), 1)]:
        assert bound_by_right_angles(code, conflicting_pairs(code)[0]).lower == lower


@pytest.mark.parametrize("source", ["silver", "damen-b2", WITH_ANGLE, WITH_ROOT])
def test_the_forms_vanish_just_on_orthogonal_pairs(source):
    code = load_code(source, parameters=["t"] if "(" in source else None)
    size = code.real_symbols
    forms = defect_forms(expansion(code), random.Random(0))
    nonzero = [(i, j) for i in range(size) for j in range(i + 1, size) if forms[:, i, j].any()]
    assert nonzero == conflicting_pairs(code)[0]
    complements = Complements(forms, unit_rows(size))
    vector = (*[0] * (size - 2), 2, 3)
    members = vectors_of(complements.within(complements.whole, [vector]))
    assert members
    assert not any(Relation.ORTHOGONAL.defect(code.codeword(vector), code.codeword(y)) for y in members)


def test_a_partial_basis_takes_just_what_extends_to_a_basis():
    choice = random.Random(0)
    for _ in range(30):
        basis = PartialBasis(4)
        taken = []
        for _ in range(8):
            vector = tuple(choice.randint(-3, 3) for _ in range(4))
            rows = [*taken, vector]
            columns = Lattice(fmpq_mat(rows).transpose().tolist())
            extends = columns.rank == len(rows) and columns.covolume() == 1
            assert basis.take(vector) == extends
            taken = rows if extends else taken
            assert abs(fmpz_mat([*taken, *basis.rest]).det()) == 1


@pytest.mark.parametrize("source", [WITH_ANGLE, WITH_ROOT])
def test_with_parameters_the_energy_is_at_stated_values(source):
    plain = load_code(source, parameters=["t"])
    start = scrambled(plain, 20)
    result = optimize_basis(start)
    assert_holds(result, start)
    assert result.exponent <= analyze(plain).exponent.upper
    assert result.evidence.scope is Scope.GENERIC
    new, old = (load_code([x.subs(result.energy_at) for x in code.basis]) for code in (result.code, start))
    assert result.energy_db == pytest.approx(decibels(new) - decibels(old), abs=1e-6)
    assert "at t = 37/101" in str(report(result))


def test_one_seed_gives_one_answer_and_progress_only_improves():
    seen = []
    start = scrambled("golden", 30)
    result = optimize_basis(start, seed=3, progress=seen.append)
    assert result == optimize_basis(start, seed=3)
    scores = [(each.exponent, each.energy_db) for each in seen]
    assert scores == sorted(set(scores), reverse=True)
    assert not seen[0].changed
    assert seen[-1].matrix == result.matrix


def test_the_time_limit_leaves_the_best_so_far():
    start = scrambled("golden", 30)
    at_once = optimize_basis(start, time_limit=0)
    assert at_once.stopped_early
    assert not at_once.changed
    with can_be_cut_short() as cut_short, watched_by(lambda _, share: share is None or cut_short()):
        result = optimize_basis(start)
    assert_holds(result, start)
    assert (result.exponent, result.stopped_early) == (6, True)
    assert "stopped early" in str(report(result))


def test_a_false_grouping_a_sublattice_and_a_false_bound_are_not_believed(monkeypatch):
    given = checked_bases.given_basis(load_code("golden"), Deadline())
    rows = fmpz_mat([[int(j <= i) for j in range(8)] for i in range(8)])
    claimed = checked_bases.checked(given, rows, vectors_of(rows), Deadline())
    assert claimed.exponent.upper == analyze(claimed.code).exponent.upper > 6
    with pytest.raises(VerificationError, match="part of the lattice"):
        checked_bases.checked(given, 2 * rows, [], Deadline())
    monkeypatch.setattr(bases, "bound_by_shape", lambda _: LatticeBound(7, "a false reason"))
    with pytest.raises(VerificationError, match="below the bound"):
        optimize_basis("golden")


def test_an_unfinished_search_of_the_graph_is_said(monkeypatch):
    monkeypatch.setattr(checked_bases, "_STEPS_ON_A_GRAPH", 0)
    result = optimize_basis("ren-fgd")
    assert not result.stopped_early
    assert any("did not end" in note for note in result.notes)


def test_refusals():
    with pytest.raises(InputError, match="--as-written"):
        optimize_basis("[0.7071*a + 0.5774*b, b; 0.3162*b, a]")
    with pytest.raises(LimitError, match="128 real symbols"):
        optimize_basis("mimo-65")
    with pytest.raises(InputError, match="seed"):
        optimize_basis("silver", seed=1.5)
    with pytest.raises(InputError, match="t = 37/101"):
        optimize_basis(load_code("[a*(101*t - 37), b]", parameters=["t"]))

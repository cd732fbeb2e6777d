import itertools

import pytest
from flint import fmpq, fmpq_mat, fmpz_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from algebra import GeneratedAlgebra, InputError, Matrix, QuaternionAlgebra
from algebra.deadline import Deadline
from algebra.lattices.lattice import Lattice
from algebra.lattices.reduction import short_integral_basis, shortening_transform
from algebra.simple.orders import right_order


def rows(count, length, size=4):
    row = st.lists(st.integers(-size, size), min_size=length, max_size=length)
    return st.lists(row, min_size=count, max_size=count)


def dot(x, y):
    return sum(a * b for a, b in zip(x, y, strict=True))


def standard(size):
    return Lattice([[int(i == j) for j in range(size)] for i in range(size)])


@given(rows(2, 2, size=3))
def test_membership_and_index_agree_with_counting(generators):
    volume = abs(int(fmpz_mat(generators).det()))
    assume(volume)
    lattice = Lattice(generators)
    # The lattice holds volume * Z^2, so its points in that box are the combinations modulo the volume.
    box = list(itertools.product(range(volume), repeat=2))
    points = {tuple(dot(c, column) % volume for column in zip(*generators, strict=True)) for c in box}
    assert {point for point in box if point in lattice} == points
    assert lattice.index_in(standard(2)) == lattice.covolume() == len(box) // len(points)


@given(rows(3, 4), rows(2, 3))
def test_further_combinations_change_nothing(generators, combinations):
    thirds = [[fmpq(x, 3) for x in row] for row in generators]
    more = (fmpq_mat(combinations) * fmpq_mat(thirds)).tolist()
    lattice, same = Lattice(thirds), Lattice(more + thirds[::-1])
    assert lattice == same and hash(lattice) == hash(same)
    assert lattice.rank == fmpz_mat(generators).rank()
    for vector in more:
        assert (fmpq_mat(1, lattice.rank, lattice.coordinates(vector)) * lattice.matrix).entries() == vector


@given(st.integers(1, 3).flatmap(lambda count: rows(count, 3)))
def test_the_dual_pairs_perfectly_within_the_span(generators):
    lattice = Lattice(generators)
    dual = lattice.dual()
    pairing, denominator = (lattice.matrix * dual.matrix.transpose()).numer_denom()
    assert (abs(pairing.det()), denominator, dual.dual()) == (1, 1, lattice)
    assert Lattice([*generators, *dual.basis]).rank == lattice.rank


@given(rows(3, 3, size=30))
def test_a_reduced_basis_is_a_basis_and_is_short(generators):
    lattice = Lattice(generators)
    assume(lattice.rank == 3)
    reduced = lattice.reduced_basis()
    assert Lattice(reduced) == lattice
    x, y, z = (dot(row, row) for row in reduced)
    assert x * y * z <= 8 * lattice.covolume() ** 2


@given(rows(3, 2, size=50))
def test_the_shortening_transform_is_unimodular(vectors):
    assert abs(fmpz_mat(shortening_transform(vectors)).det()) == 1


def test_the_integer_vectors_of_a_span():
    found = short_integral_basis([[fmpq(2), fmpq(0), fmpq(2)], [fmpq(0), fmpq(1, 3), fmpq(1)]])
    assert Lattice(found.tolist()) == Lattice([[1, 0, 1], [0, 1, 3]])


def test_the_zero_lattice():
    zero = Lattice([[0, 0]])
    assert (zero.rank, zero.reduced_basis(), zero.dual(), zero.index_in(zero)) == (0, [], zero, 1)
    assert [0, 0] in zero and [0, 1] not in zero and zero != Lattice([[0]])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Lattice([]), "one or more"),
        (lambda: Lattice([[1], [1, 2]]), "same number"),
        (lambda: [1] in standard(2), "2 coordinates"),
        (lambda: standard(2).index_in(Lattice([[2, 0], [0, 1]])), "not contained"),
        (lambda: Lattice([[1, 0]]).index_in(standard(2)), "infinite"),
        (lambda: Lattice([[1, 0]]).covolume(), "full rank"),
        (lambda: right_order(MATRICES.closure.constants, standard(3), Deadline()), "full rank"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


MATRICES = GeneratedAlgebra([[[0, 1], [0, 0]], [[0, 0], [1, 0]]])


def order_of(algebra, elements):
    lattice = Lattice(list(map(algebra.coordinates, elements)))
    return lattice, right_order(algebra.closure.constants, lattice, Deadline())


@settings(max_examples=10)
@given(rows(4, 4, size=2))
def test_the_right_order_is_what_multiplies_the_lattice_into_itself(entries):
    assume(fmpz_mat(entries).det())
    elements = [Matrix([row[:2], row[2:]]) for row in entries]
    lattice, order = order_of(MATRICES, elements)

    def stabilises(coordinates):
        x = MATRICES.closure.matrix(coordinates)
        return all(MATRICES.coordinates(element @ x) in lattice for element in elements)

    assert MATRICES.closure.one in order and all(map(stabilises, order.basis))
    # A larger order would hold a vector of this one divided by a prime.
    for prime in (2, 3):
        for combination in list(itertools.product(range(prime), repeat=4))[1:]:
            assert not stabilises((fmpq_mat([combination]) * order.matrix / prime).entries())


def test_the_right_order_of_an_ideal_is_a_conjugate():
    quaternions = QuaternionAlgebra(-1, -1)
    algebra = GeneratedAlgebra(quaternions.generators)
    hurwitz = list(map(quaternions, ["1", "e", "f", "(1 + e + f + e*f)/2"]))
    x = quaternions("1 + 2*e")
    maximal, own_order = order_of(algebra, hurwitz)
    assert own_order == maximal == order_of(algebra, [x * each for each in hurwitz])[1]
    conjugate = order_of(algebra, [x.inverse() * each * x for each in hurwitz])[0]
    assert order_of(algebra, [each * x for each in hurwitz])[1] == conjugate != maximal

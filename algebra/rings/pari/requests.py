"""What PARI can be asked. Each function raises UndecidedError if no answer comes by the deadline.

A field is the coefficients of a monic integral polynomial in y, the constant first, and an element is the
coefficients of a polynomial in y. The ideals above a prime are numbered as `ideals_above` lists them.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from algebra.deadline import Deadline
from algebra.rings.pari.client import as_integer, as_list, as_rational, as_vector, as_vectors, ask_pari

Coefficients = Sequence[fmpq]


class PrimeIdeal(NamedTuple):
    """The ideal that a rational prime and `generator` generate."""

    generator: list[fmpq]
    ramification: int
    residue_degree: int


class PartialInvariant(NamedTuple):
    """The Hasse invariant at an ideal is `finite_part`, plus the real invariants of `stand_in`, if any.

    Those are the invariants of the cyclic algebra that has `stand_in` in place of gamma.
    """

    prime: int
    ideal_number: int
    finite_part: fmpq
    stand_in: list[fmpq] | None


class LocalDimension(NamedTuple):
    """At an ideal the algebra is M_k of a division algebra, and `matrix_dimension` is k^2."""

    prime: int
    ideal_number: int
    matrix_dimension: int


def start_pari(deadline: Deadline) -> None:
    """Have a process ready, so that a short share of the time is not spent on starting one."""
    prime_factors(1, deadline)


def prime_factors(number: int | fmpz, deadline: Deadline) -> list[fmpz]:
    return [prime.p for prime in as_vector(ask_pari("prime_factors", number, deadline=deadline))]


def norm(field: Coefficients, element: Sequence[fmpq | fmpz], deadline: Deadline) -> fmpq:
    return as_rational(ask_pari("norm", field, element, deadline=deadline))


def ideals_above(field: Coefficients, prime: int, deadline: Deadline) -> list[PrimeIdeal]:
    rows = map(as_list, as_list(ask_pari("ideals_above", field, prime, deadline=deadline)))
    return [PrimeIdeal(as_vector(generator), as_integer(e), as_integer(f)) for generator, e, f in rows]


def common_valuations(
    field: Coefficients, elements: Sequence[Coefficients], prime: int, deadline: Deadline
) -> list[int]:
    """At each ideal above the prime, the least valuation of these elements, which are not zero."""
    return list(
        map(as_integer, as_list(ask_pari("common_valuations", field, elements, prime, deadline=deadline)))
    )


def hilbert_symbols(
    field: Coefficients, a: Coefficients, b: Coefficients, primes: Sequence[fmpz], deadline: Deadline
) -> list[list[int]]:
    """For each prime, 1 or -1 at each ideal above it."""
    rows = as_list(ask_pari("hilbert_symbols", field, a, b, primes, deadline=deadline))
    return [list(map(as_integer, as_list(row))) for row in rows]


def simplified_field(field: Coefficients, deadline: Deadline) -> tuple[list[fmpq], list[fmpq]]:
    """A smaller polynomial for the field, and the old generator in terms of the new one."""
    polynomial, old_generator = as_vectors(ask_pari("simplified_field", field, deadline=deadline))
    return polynomial, old_generator


def padic_roots(field: Coefficients, prime: int, digits: int, deadline: Deadline) -> list[fmpq]:
    """The p-adic roots of the field's polynomial, to this many digits."""
    return as_vector(ask_pari("padic_roots", field, prime, digits, deadline=deadline))


def local_integers(field: Coefficients, prime: int, deadline: Deadline) -> list[list[fmpq]]:
    """A basis of an order that is maximal at the prime."""
    return as_vectors(ask_pari("local_integers", field, prime, deadline=deadline))


def integral_basis(field: Coefficients, deadline: Deadline) -> list[list[fmpq]]:
    """A basis of the ring of integers."""
    return as_vectors(ask_pari("integral_basis", field, deadline=deadline))


def automorphisms(field: Coefficients, deadline: Deadline) -> list[list[fmpq]]:
    """The image of y under each automorphism."""
    return as_vectors(ask_pari("automorphisms", field, deadline=deadline))


def solve_norm(
    field: Coefficients, a: Coefficients, target: Coefficients, deadline: Deadline
) -> list[list[fmpq]] | None:
    """u and v with u^2 - a v^2 = target. None rests on GRH, so it proves nothing."""
    answer = ask_pari("solve_norm", field, a, target, deadline=deadline)
    return None if answer is None else as_vectors(answer)


def relative_norm(
    field: Coefficients, extension: Sequence[Coefficients], target: Coefficients, deadline: Deadline
) -> list[list[fmpq]] | None:
    """In a Galois extension by a root x, a polynomial in x with this norm. None proves nothing."""
    answer = ask_pari("relative_norm", field, extension, target, deadline=deadline)
    return None if answer is None else as_vectors(answer)


def common_slot(
    field: Coefficients, slots: Sequence[Coefficients], deadline: Deadline
) -> list[list[list[fmpq]]]:
    """For slots a, b, c, d: pure quaternions of (a, b) and of (c, d) with one non-zero square."""
    return list(map(as_vectors, as_list(ask_pari("common_slot", field, *slots, deadline=deadline))))


def prescribed_slots(
    field: Coefficients, finite: Sequence[tuple[int, int]], real: Sequence[bool], deadline: Deadline
) -> list[list[fmpq]]:
    """a and b for which (a, b) ramifies at these (prime, ideal number) pairs and the marked real places."""
    return as_vectors(ask_pari("prescribed_slots", field, finite, list(map(int, real)), deadline=deadline))


def cyclic_extension(
    field: Coefficients,
    degree: int,
    finite: Sequence[tuple[int, int, int]],
    real: Sequence[bool],
    deadline: Deadline,
) -> list[list[list[fmpq]]] | None:
    """A polynomial in x and the image of x, or None if none is found. The marked real places become complex.

    `finite` has a prime, an ideal's number, and a number that is to divide the local degree there.
    """
    answer = ask_pari("cyclic_extension", field, degree, finite, list(map(int, real)), deadline=deadline)
    return None if answer is None else list(map(as_vectors, as_list(answer)))


def units_outside(field: Coefficients, primes: Sequence[int], deadline: Deadline) -> list[list[fmpq]]:
    """Under GRH, they generate the numbers that are units at every ideal above the other primes."""
    return as_vectors(ask_pari("units_outside", field, primes, deadline=deadline))


def solve_modulo(
    rows: Sequence[Sequence[int]], right: Sequence[int], modulus: int, deadline: Deadline
) -> list[int] | None:
    """A solution of linear congruences. FLINT has none for a modulus that is no prime."""
    answer = ask_pari("solve_modulo", rows, right, modulus, deadline=deadline)
    return None if answer is None else list(map(as_integer, as_list(answer)))


def cyclic_invariants(
    field: Coefficients,
    extension: Sequence[Coefficients],
    sigma_powers: Sequence[Sequence[Coefficients]],
    gamma: Coefficients,
    deadline: Deadline,
) -> list[PartialInvariant]:
    """At every ideal that may ramify. The extension and the images of x are polynomials in x."""
    answer = ask_pari("cyclic_invariants", field, extension, sigma_powers, gamma, deadline=deadline)
    found = []
    for prime, number, finite_part, near in map(as_list, as_list(answer)):
        stand_in = None if near is None else as_vector(near)
        found.append(
            PartialInvariant(as_integer(prime), as_integer(number), as_rational(finite_part), stand_in)
        )
    return found


def local_dimensions(
    field: Coefficients, table: Sequence[Sequence[Sequence[Coefficients]]], deadline: Deadline
) -> list[LocalDimension]:
    """At every ideal that may ramify. `table` has integral left multiplication matrices, 1 first."""
    rows = as_list(ask_pari("local_dimensions", field, table, deadline=deadline))
    return [LocalDimension(*map(as_integer, as_list(row))) for row in rows]

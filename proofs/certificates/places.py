"""Witnesses of local indices that the checker can recompute: real places and primes of degree one."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.pari.requests import local_integers, padic_roots
from algebra.rings.scalars import Scalar
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.places import Place
from proofs.certificates.rings import FieldWriter, Terms
from proofs.results import Json

_DIGITS = 40
_DRAWS = 200


def _valuation(value: fmpq, prime: int) -> int:
    if not value:
        return _DIGITS
    count = 0
    while value.p % prime == 0:
        value /= prime
        count += 1
    while value.q % prime == 0:
        value *= prime
        count -= 1
    return count


def relative_norm(algebra: CyclicAlgebra, element: AlgebraicNumber) -> AlgebraicNumber:
    """From L to the centre."""
    return math.prod((power(element) for power in algebra.sigma_powers), start=algebra.extension.one)


class _Completion:
    """Approximate valuations. The checker repeats what matters exactly."""

    def __init__(self, place: Place, deadline: Deadline) -> None:
        self.field = absolute(place.field)
        self.prime = place.prime
        needed = 2 * _valuation(self.field.polynomial.discriminant(), self.prime) + 1
        roots = padic_roots(self.field.modulus, self.prime, needed + _DIGITS, deadline)
        for root in roots:
            self.root = root
            if place.generator is None or self.valuation(place.generator) > 0:
                break
        self.short_root = self.root.p % fmpz(self.prime) ** needed

    def valuation(self, number: Scalar) -> int:
        return _valuation(fmpq_poly(self.field.coefficients(number))(self.root), self.prime)


class CyclicWriter(FieldWriter):
    """The extension L = K[x]/(g) of a cyclic algebra."""

    def __init__(self, algebra: CyclicAlgebra) -> None:
        super().__init__(algebra.number_field())
        self.algebra = algebra
        self.ring = algebra.extension
        self.add_variable("x")
        self.relations.append(self._polynomial(algebra._minimal))

    def _polynomial(self, coefficients: Iterable[Scalar]) -> Terms:
        return {
            key: c for k, number in enumerate(coefficients) for key, c in self.in_field(number, (k,)).items()
        }

    def terms(self, value: Scalar) -> Terms:
        return self._polynomial(self.algebra.over_centre(self.algebra.extension.lift(value)))

    def _telling_element(self, local: _Completion, deadline: Deadline) -> AlgebraicNumber | None:
        """An integer of L that generates the residue ring, or a uniformiser in the tame ramified case."""
        algebra = self.algebra
        zero = algebra.extension.zero
        choice = random.Random(0)
        field = absolute(algebra.extension)
        integers = list(map(field.element, local_integers(field.modulus, local.prime, deadline)))

        def is_norm_valuation(element: AlgebraicNumber, wanted: int) -> bool:
            return local.valuation(relative_norm(algebra, element)) == wanted

        for draw in range(_DRAWS):
            deadline.check()
            size = 1 + draw // 20
            element = sum((x * choice.randint(-size, size) for x in integers), zero)
            if all(is_norm_valuation(element - power(element), 0) for power in algebra.sigma_powers[1:]):
                return element
            trace = sum((power(element) for power in algebra.sigma_powers), zero)
            traceless = element * algebra.degree - trace
            if (local.prime - 1) % algebra.degree == 0 and is_norm_valuation(traceless, 1):
                return traceless
        return None

    def witness(self, local: _Completion, deadline: Deadline) -> Json:
        """The `element` of a place, or None if none is found. A Hilbert symbol needs none."""
        if self.algebra.degree == 2:
            return []
        element = self._telling_element(local, deadline)
        return None if element is None else self.scalar(element)


def _written_place(place: Place, writer: FieldWriter, deadline: Deadline) -> Json:
    """None if the checker could not recompute the local index there."""
    if place.ramification * place.residue_degree > 1:
        return None
    element: Json = []
    if place.is_real:
        root = fmpz(place.number)
    else:
        local = _Completion(place, deadline)
        root = local.short_root
        if isinstance(writer, CyclicWriter):
            element = writer.witness(local, deadline)
    if element is None:
        return None
    return {"prime": str(fmpz(place.prime)), "root": str(root), "element": element}


@dataclass(frozen=True)
class Witnesses:
    """The `places` show that `index` divides the algebra's index."""

    places: list[Json]
    index: int


def witnesses(indices: Mapping[Place, int], writer: FieldWriter, deadline: Deadline) -> Witnesses:
    """As few places as give the largest index that can be shown in time."""
    places: list[Json] = []
    reached = 1
    with suppress(UndecidedError):
        for place in sorted(indices, key=lambda place: (-indices[place], place)):
            if reached % indices[place] == 0:
                continue
            written = _written_place(place, writer, deadline)
            if written is not None:
                places.append(written)
                reached = math.lcm(reached, indices[place])
    return Witnesses(places, reached)

"""Witnesses of local indices that the checker can recompute: real places and primes of degree one."""

import math
import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.rings.numbers.absolute import absolute
from algebra.rings.pari.requests import local_integers, padic_roots
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.places import Place
from proofs.certificates.rings import FieldWriter, Terms

_DIGITS, _DRAWS = 40, 200


def _valuation(value: fmpq, prime: int) -> int:
    count = 0
    while value and value.p % prime == 0:
        value, count = value / prime, count + 1
    while value.q % prime == 0:
        value, count = value * prime, count - 1
    return count if value else _DIGITS


def relative_norm(algebra: CyclicAlgebra, element: Any) -> Any:
    """From L to the centre."""
    return math.prod(power(element) for power in algebra.sigma_powers)


class _Completion:
    """Approximate valuations. The checker repeats what matters exactly."""

    def __init__(self, place: Place, deadline: Deadline) -> None:
        self.field, self.prime = absolute(place.field), place.prime
        needed = 2 * _valuation(self.field.polynomial.discriminant(), self.prime) + 1
        roots = padic_roots(self.field.modulus, self.prime, needed + _DIGITS, deadline)
        for self.root in roots:
            if self.valuation(place.generator) > 0:
                break
        self.short_root = self.root.p % fmpz(self.prime) ** needed

    def valuation(self, number: Any) -> int:
        return _valuation(fmpq_poly(self.field.coefficients(number))(self.root), self.prime)


class CyclicWriter(FieldWriter):
    """The extension L = K[x]/(g) of a cyclic algebra."""

    def __init__(self, algebra: CyclicAlgebra) -> None:
        super().__init__(algebra.base)
        self.algebra, self.ring = algebra, algebra.extension
        self.add_variable("x")
        self.relations.append(self._polynomial(algebra.extension.minimal))

    def _polynomial(self, coefficients: Any) -> Terms:
        return {
            key: c for k, number in enumerate(coefficients) for key, c in self.in_field(number, (k,)).items()
        }

    def terms(self, value: Any) -> Terms:
        return self._polynomial(self.algebra.over_centre(value))

    def _telling_element(self, local: _Completion, deadline: Deadline) -> Any:
        """An integer of L that generates the residue ring, or a uniformiser in the tame ramified case."""
        algebra, choice, field = self.algebra, random.Random(0), absolute(self.algebra.extension)
        integers = list(map(field.element, local_integers(field.modulus, local.prime, deadline)))

        def is_norm_valuation(element: Any, wanted: int) -> bool:
            return local.valuation(relative_norm(algebra, element)) == wanted

        for draw in range(_DRAWS):
            deadline.check()
            element: Any = sum(x * choice.randint(-1 - draw // 20, 1 + draw // 20) for x in integers)
            if all(is_norm_valuation(element - power(element), 0) for power in algebra.sigma_powers[1:]):
                return element
            element = element * algebra.degree - sum(
                (power(element) for power in algebra.sigma_powers), algebra.extension.zero
            )
            if (local.prime - 1) % algebra.degree == 0 and is_norm_valuation(element, 1):
                return element
        return None

    def witness(self, local: _Completion, deadline: Deadline) -> list[Any] | None:
        if self.algebra.degree == 2:
            return []
        element = self._telling_element(local, deadline)
        return element and self.scalar(element)


def _witnessed(
    indices: Mapping[Place, int], writer: FieldWriter, deadline: Deadline
) -> Iterator[tuple[int, Any]]:
    reached = 1
    for place, index in sorted(indices.items(), key=lambda item: (-item[1], item[0])):
        if reached % index == 0 or place.ramification * place.residue_degree > 1:
            continue
        root, element = place.number, list[Any]()
        if not place.is_real:
            root = (local := _Completion(place, deadline)).short_root
            if isinstance(writer, CyclicWriter):
                if (found := writer.witness(local, deadline)) is None:
                    continue
                element = found
        reached = math.lcm(reached, index)
        yield index, {"prime": str(fmpz(place.prime)), "root": str(root), "element": element}


def witnesses(indices: Mapping[Place, int], writer: FieldWriter, deadline: Deadline) -> tuple[list[Any], int]:
    """As few places as give the largest index that can be shown in time, and that index."""
    found = []
    with suppress(UndecidedError):
        for each in _witnessed(indices, writer, deadline):
            found.append(each)
    return [place for _, place in found], math.lcm(*(index for index, _ in found))

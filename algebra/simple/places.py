"""The real places and the prime ideals of a number field."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted, whole_number
from algebra.rings.base import cached_on_ring
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.precision import rising_precision
from algebra.rings.reading.field_names import number_field


@dataclass(frozen=True, order=True)
class Place:
    """The real place (`prime` 0) or the ideal above `prime` that has this `number`, counted from 0.

    Equal places are one place of one subfield of the complex numbers, whichever generators describe it.
    """

    prime: int
    number: int
    field: NumberField = dataclasses.field(compare=False)
    generator: Any = dataclasses.field(compare=False, default=None)
    ramification: int = dataclasses.field(compare=False, default=1)
    residue_degree: int = dataclasses.field(compare=False, default=1)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Place):
            return NotImplemented
        if self._kind() != other._kind():
            return False
        if self.field is other.field:
            return self.number == other.number
        if not all(generator in self.field for generator in other.field.generators):
            return False
        return self._is_same_embedding(other) if self.is_real else self._is_same_ideal(other)

    def __hash__(self) -> int:
        return hash(self._kind())

    def _kind(self) -> tuple[int, int, int, int]:
        return self.prime, self.field.degree, self.ramification, self.residue_degree

    def _is_same_embedding(self, other: Place) -> bool:
        """The other's number is the rank of its generator's value among those at all real places."""
        if self.field.degree == 1:
            return True
        for bits in rising_precision():
            values = absolute(self.field).real_values(absolute(other.field).generator, bits)
            own = values.pop(self.number)
            if not any(own.overlaps(value) for value in values):
                break
        return sum(value < own for value in values) == other.number

    def _is_same_ideal(self, other: Place) -> bool:
        """By Gauss's lemma, g and h share an ideal above p if and only if p divides the norm of gX - h."""
        if self.residue_degree * self.ramification == self.field.degree:
            return True
        g, h = self.generator, self.field.lift(other.generator)
        norm = (h / g).multiplication_matrix().charpoly() * g.multiplication_matrix().det()
        return all(coefficient.p % self.prime == 0 for coefficient in norm.coeffs())

    @property
    def is_real(self) -> bool:
        return not self.prime

    @property
    def norm(self) -> int | None:
        return None if self.is_real else self.prime**self.residue_degree

    def __repr__(self) -> str:
        if not self.is_real:
            inert = self.residue_degree == self.field.degree
            return f"({fmpz(self.prime)})" if inert else f"({fmpz(self.prime)}, {self.generator})"
        values = absolute(self.field).real_images[self.number]
        images = [f"{g} -> {value:.10g}" for g, value in zip(self.field.generators, values, strict=True)]
        return f"real ({', '.join(images)})" if images else "real"

    def describe(self) -> dict[str, Any]:
        finite = {
            "prime": self.prime,
            "generator": self.generator,
            "norm": self.norm,
            "ramification": self.ramification,
        }
        return {"name": str(self), "real": self.is_real, **({} if self.is_real else finite)}


def real_places(centre: NumberField) -> list[Place]:
    return [Place(0, number, centre) for number in range(absolute(centre).real_places)]


@cached_on_ring
def _known_ideals(centre: NumberField) -> dict[int, list[Place]]:
    return {}


def ideals_above(centre: NumberField, prime: Any, deadline: Deadline) -> list[Place]:
    known = _known_ideals(centre)
    key = int(prime)
    if key not in known:
        rows = pari.ideals_above(absolute(centre).modulus, prime, deadline=deadline)
        known[key] = [
            Place(key, k, centre, absolute(centre).element(g), int(e), int(f))
            for k, (g, e, f) in enumerate(rows)
        ]
    return list(known[key])


def places_meant(centre: NumberField, given: object, deadline: Deadline) -> list[Place]:
    """The places above a prime or "real", or the one that equals a given place."""
    if isinstance(given, Place):
        above = real_places(centre) if given.is_real else ideals_above(centre, given.prime, deadline)
        if given not in above:
            raise InputError(
                f"the place {given} of {given.field} does not belong to the field {centre}.",
                "Give the field that it came from.",
            )
        return [above[above.index(given)]]
    if given == "real":
        return real_places(centre)
    prime = whole_number(given, "a prime", least=2)
    if not fmpz(prime).is_probable_prime():
        raise InputError(f"{quoted(fmpz(prime))} is not a prime.")
    return ideals_above(centre, prime, deadline)


def places(centre: Any, below: Any) -> list[Place]:
    """The prime ideals of a number field above a rational prime, or for "real" its real places.

    >>> [place.norm for place in places("Q(i)", 5)], places("Q", "real")
    ([5, 5], [real])
    """
    return places_meant(number_field(centre), below, Deadline())

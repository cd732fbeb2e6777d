"""One place of a number field, from the way people name it."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, first_few, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node, holds_float
from algebra.expressions.inputs import Expression, is_sympy
from algebra.expressions.limits import RING_DIMENSION
from algebra.rings.base import Element, NumberLike
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.reading.evaluation import Evaluator, exact_number
from algebra.rings.reading.field_names import split_arguments
from algebra.simple.places import Place, ideals_above, places_meant, real_places

# A place, a prime, generators of a prime ideal, a decimal near a real root, "real", or {"real": root}.
PlaceName: TypeAlias = "Place | NumberLike | Sequence[NumberLike] | Mapping[str, Expression]"

_INFINITY = ("real", "oo", "inf", "infinity", "∞")
_FORMS = 'Give a prime, generators such as "2 + I" or "2, 1 + y", or a decimal near a real root.'
# A decimal names a root if it is this close, relative to the root's size or to 1.
_NEAR = 0.25


class PlaceReader:
    """`names` has the variable of the field's polynomial, if it was given by one."""

    def __init__(self, field: NumberField, names: Mapping[str, AlgebraicNumber], deadline: Deadline) -> None:
        self.field = field
        self.names = names
        self.deadline = deadline

    def __call__(self, given: PlaceName) -> Place:
        if isinstance(given, Place):
            return places_meant(self.field, given, self.deadline)[0]
        if isinstance(given, Mapping):
            if list(given) != ["real"]:
                raise InputError(f"{quoted(given)} does not name a place.", _FORMS)
            return self._near(given["real"])
        if isinstance(given, Sequence) and not isinstance(given, str):
            return self._generated_by(given)
        text = str(given).strip() if isinstance(given, str | float) or is_sympy(given) else ""
        if text.lower() in _INFINITY or (type(given) is int and given in (0, -1)):
            return self._only(real_places(self.field), "real place", "a decimal near its root")
        if holds_float(given) or re.fullmatch(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+)", text):
            self._refuse_whole_decimal(given)
            return self._near(given)
        return self._generated_by(
            split_arguments(self._unbracketed(given)) if isinstance(given, str) else [given]
        )

    @staticmethod
    def _unbracketed(text: str) -> str:
        """A place prints as (2, 1 + y)."""
        inner = text.strip()[1:-1]
        is_list = text.strip()[:1] + text.strip()[-1:] in ("()", "[]") and len(split_arguments(text)) == 1
        return inner if is_list and len(split_arguments(inner)) > 1 else text

    def _only(self, places: Sequence[Place], kind: str, remedy: str) -> Place:
        if not places:
            raise InputError(f"{self.field.name} has no {kind}.")
        if len(places) > 1:
            listed = first_few(places, " and {} more")
            raise InputError(f"there is more than one {kind}: {listed}.", f"Name one by {remedy}.")
        return places[0]

    def _refuse_whole_decimal(self, given: PlaceName) -> None:
        value = float(given) if isinstance(given, str | numbers.Real) else math.nan
        if value.is_integer() and fmpz(int(value)).is_probable_prime():
            raise InputError(
                f"{quoted(given)} may be a prime or a real root.",
                f'Write {value:.0f}, or {{"real": {value}}}.',
            )

    def _generator_values(self) -> list[float]:
        """At each real place."""
        if len(self.names) == 1:
            (generator,) = self.names.values()
        elif len(self.field.generators) <= 1:
            generator = (*self.field.generators, self.field.zero)[0]
        else:
            raise InputError(
                f"{self.field} has several generators, so one root does not name a place.",
                'Choose from places(field, "real").',
            )
        if not generator:
            return [0.0]
        return list(map(float, absolute(self.field).real_values(generator, 64)))

    def _near(self, given: NumberLike) -> Place:
        point = exact_number(given)
        places = real_places(self.field)
        if not places or not point.is_real():
            raise InputError(f"{quoted(given)} is near no real root of {self.field.name}.", _FORMS)
        roots = self._generator_values()
        distances = sorted((abs(root - float(point)), k) for k, root in enumerate(roots))
        least, nearest = distances[0]
        is_clear = len(distances) == 1 or 2 * least < distances[1][0]
        if not is_clear or least > _NEAR * max(1, abs(roots[nearest])):
            listed = first_few(roots, " and {} more", lambda root: f"{root:.10g}")
            raise InputError(f"{quoted(given)} is not clearly near one real root.", f"They are {listed}.")
        return places[nearest]

    def _number(self, given: NumberLike) -> AlgebraicNumber:
        if isinstance(given, Element):
            return self.field.lift(given)
        node = exact_node(given)
        number = self.field.lift(Evaluator(self.names, (), self.field)(node))
        is_spelled_out = not tree.unknown_names([node]) and number.as_rational() is None
        if is_spelled_out and number.is_real():
            # Q(sqrt(2)) has no other name for its generator, so there sqrt(2) is an element. -sqrt(2) may not
            # be.
            own = () if number in self.field.generators else self.field.generators
            polynomials = [generator.minimal_polynomial() for generator in self.names.values() or own]
            if number.minimal_polynomial() in polynomials:
                raise InputError(
                    f"{quoted(given)} may be a real root or the generator of an ideal.",
                    f'Write {{"real": {float(number):.6g}}}, or {quoted(number if self.names else -number)}.',
                )
        return number

    def _generated_by(self, given: Sequence[NumberLike]) -> Place:
        RING_DIMENSION.enforce(len(given), "the list of generators")
        generators = [number for number in map(self._number, given) if number]
        subject = f"the ideal ({', '.join(map(str, generators)) or 0})"
        no_prime = InputError(f"{subject} is not a prime ideal of {self.field.name}.", _FORMS)
        polynomials = [number.minimal_polynomial() for number in generators]
        if not generators or any(polynomial.denom() != 1 for polynomial in polynomials):
            raise no_prime
        common = math.gcd(*(int(polynomial[0].p) for polynomial in polynomials))
        primes = pari.prime_factors(common, self.deadline)
        if [abs(x.as_rational() or 0) for x in generators] == primes[:1] == [common]:
            return self._only(
                ideals_above(self.field, common, self.deadline), "place above it", "its generators"
            )
        field = absolute(self.field)
        elements = list(map(field.coefficients, generators))
        factors = []
        for prime in map(int, primes):
            exponents = pari.common_valuations(field.modulus, elements, prime, self.deadline)
            for place, exponent in zip(
                ideals_above(self.field, prime, self.deadline), exponents, strict=True
            ):
                factors += [place] * min(exponent, 2)
        if len(factors) != 1:
            raise no_prime
        return factors[0]

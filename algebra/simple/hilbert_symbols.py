"""The Hilbert symbol at one place."""

from __future__ import annotations

from flint import fmpz

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, at
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.rings.base import Element, NumberLike
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.pari import requests as pari
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.reading.field_names import FieldLike, named_field
from algebra.simple.place_names import PlaceName, PlaceReader
from algebra.simple.places import Place


def symbol_at(place: Place, a: AlgebraicNumber, b: AlgebraicNumber, deadline: Deadline) -> int:
    field = absolute(place.field)
    if place.is_real:
        return -1 if place.number in field.negative_at(a) & field.negative_at(b) else 1
    first, second = field.coefficients(a), field.coefficients(b)
    (above,) = pari.hilbert_symbols(field.modulus, first, second, [fmpz(place.prime)], deadline)
    return above[place.number]


def hilbert_symbol(
    a: NumberLike,
    b: NumberLike,
    place: PlaceName,
    field: FieldLike = "Q",
    *,
    root: Expression | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> int:
    """1 if (a, b) splits at this place of the number field, and -1 if it is a division algebra there.

    The place is a `Place`, a prime with one place above it, the generators of a prime ideal, or a decimal
    near a real root of the field's polynomial. "real" will do where there is one real place. At a prime the
    answer is PARI's, and at a real place it comes from exact signs.

    >>> hilbert_symbol(-1, -1, 2), hilbert_symbol(-1, -1, 3), hilbert_symbol(-1, -1, "real")
    (-1, 1, -1)
    >>> hilbert_symbol("I", 5, "2 + I", "Q(i)"), hilbert_symbol("y", -1, 4.8, "y^2 - 23")
    (-1, 1)
    """
    with time_limited(time_limit) as deadline:
        with at("field"):
            centre, names = named_field(field, root)
        evaluate = Evaluator(names, (), centre)
        slots = []
        for name, value in (("a", a), ("b", b)):
            with at(name):
                slots.append(
                    centre.lift(value if isinstance(value, Element) else evaluate(exact_node(value)))
                )
                if not slots[-1]:
                    raise InputError("it must not be zero.")
        with at("place"):
            chosen = PlaceReader(centre, names, deadline)(place)
        return symbol_at(chosen, slots[0], slots[1], deadline)

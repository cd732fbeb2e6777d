"""Reading the scalars that define an algebra, such as the a and b of (a, b), and their ring."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.parser import name_list
from algebra.rings.base import Element, NumberLike, Ring, SeparateRingsError, common_ring
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.functions.function_fields import FunctionField, parameter
from algebra.rings.named.base import NamedElement, NamedRing
from algebra.rings.named.names import named_ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.reading.field_names import generated_field, named_field, refuse_other_root
from algebra.rings.reading.least_rings import in_least_ring
from algebra.rings.scalars import Scalar, commutative


class Slots(NamedTuple):
    """The `values` lie in `base`. Text may use `names` for its elements, and `notes` says how it was read."""

    values: list[Scalar]
    base: Ring[Scalar]
    names: Mapping[str, Element]
    notes: list[str]


def _given_ring(
    field: Ring | Expression | None, root: Expression | None
) -> tuple[Ring[Scalar], Mapping[str, Element]]:
    """The ring of the scalars, and the names that stand for its elements."""
    if field is None and root is not None:
        raise InputError("a root was given without a field.")
    with at("field"):
        given = field if isinstance(field, Ring) else named_ring(field) or field
        if not isinstance(given, Ring):
            return named_field("Q" if given is None else given, root)
        ring = commutative(given)
        refuse_other_root(ring, root)
        return ring, ring.names


def refuse_clashes(
    parameters: Iterable[str], generators: Collection[str], field_names: Collection[str]
) -> None:
    for name in parameters:
        if name in generators:
            raise SeparateRingsError(
                f"{quoted(name)} would be a commuting symbol here, but it is among the algebra's generators.",
                f'Give a symbol another name, such as {name}0. For the generator, write A("{name}").',
            )
        if name in field_names:
            raise SeparateRingsError(
                f"{quoted(name)} would be both a symbol and the generator of the field.",
                "Give the symbol another name.",
            )


def _slot(value: NumberLike, evaluator: Evaluator[Element], base: Ring[Scalar], has_field: bool) -> Scalar:
    slot = value if isinstance(value, Element) else evaluator(exact_node(value))
    if not isinstance(slot, Scalar):
        raise InputError(f"{quoted(value)} is not an invertible scalar.")
    if has_field and isinstance(slot, NamedElement):
        slot = slot.value
    if has_field and isinstance(slot.ring, FiniteField) and not isinstance(base, FiniteField):
        raise SeparateRingsError(f"{quoted(value)} lies in {slot.ring}, and not in {base}.")
    number = slot.as_number() if slot.ring.is_field and not isinstance(slot, NamedElement) else None
    if number is not None:
        slot = base.lift(number) if has_field else number.lowest()
    elif isinstance(base, NamedRing):
        slot = base.lift(slot)
    if not slot and (base.join(slot.ring).is_field or isinstance(base, NamedRing)):
        raise InputError(
            f"{quoted(value)} is not an invertible scalar.", f"It is zero in {base}, and must not be zero."
        )
    return slot


def read_slots(
    given: Mapping[str, NumberLike],
    generators: Collection[str],
    field: Ring | Expression | None,
    root: Expression | None = None,
    parameters: Sequence[str] | None = None,
    constants: Mapping[str, Element] | None = None,
) -> Slots:
    """Each value is under its place, for errors. Without a field, any name is a symbol.

    That leaves out i, j and the `constants`.
    """
    ring, names = _given_ring(field, root)
    declared = name_list(parameters or ())
    refuse_clashes(declared, generators, names)
    units = {name: parameter(name) for name in declared if tree.Name(name).may_be_imaginary_unit}
    allowed = None if field is None else (*declared, *ring.parameters)
    evaluator = Evaluator({**(constants or {}), **names, **units}, allowed, ring._numbers)
    values = []
    for place, value in given.items():
        with at(place):
            values.append(_slot(value, evaluator, ring, has_field=field is not None))
    numbers = [value for value in values if isinstance(value, AlgebraicNumber)]
    if field is None and len(numbers) == len(values):
        # Numbers that come as elements keep their field; expressions get the least one.
        kept = [value.ring for value in given.values() if isinstance(value, AlgebraicNumber)]
        base: Ring[Scalar] = common_ring([generated_field(numbers), *kept])
    else:
        pairs = zip(values, given.values(), strict=True)
        values = [
            x if isinstance(source, Element) else in_least_ring(x, ring._numbers) for x, source in pairs
        ]
        base = common_ring([ring, *(value.ring for value in values)])
    under = base.constants if isinstance(base, FunctionField) else base
    refuse_clashes(base.parameters, generators, under.names)
    notes = decimal_notes({**given, "field": field})
    notes += (
        f"{name} is read as a symbol. For the root of unity, give the field Q({name})."
        for name in base.parameters
        if re.fullmatch("(zeta|ζ)_?[0-9]+", name) and name not in declared
    )
    if isinstance(base, FiniteField) and base.polynomial:
        notes.append(f"field: in {base}, y is a root of {base.polynomial}.")
    return Slots(list(map(base.lift, values)), base, names, notes)


def ring_after(base: Ring[Scalar], values: Iterable[Scalar]) -> Ring[Scalar]:
    """Where an algebra over `base` lies once its parameters have values, and these are its new slots."""
    return common_ring([base._numbers, *(value.ring for value in values)])

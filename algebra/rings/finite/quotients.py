"""Rings from their presentations: K[x, y, ...] modulo some polynomials, and Z/n."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz

from algebra.deadline import check_time
from algebra.errors import InputError, LimitError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression, is_number_like
from algebra.expressions.limits import DIGITS, RING_DIMENSION
from algebra.expressions.parser import name_list, parse
from algebra.expressions.printing import excerpt, to_text
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.integers_modulo import IntegersModulo, integers_modulo
from algebra.rings.functions.function_fields import FunctionField, function_field
from algebra.rings.functions.groebner import groebner_basis, normal_form
from algebra.rings.functions.indeterminates import Indeterminate
from algebra.rings.numbers.algebraic_numbers import Monomial
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.rational_linear import identity
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.reading.field_names import RATIONAL_NAMES, FieldLike, number_field, split_arguments
from algebra.rings.reading.lookalikes import not_a_ring, refuse_lookalike_relations
from algebra.rings.scalars import Scalar


def polynomial_in(node: tree.Node, ring: FunctionField, values: Mapping[str, Scalar]) -> fmpq_mpoly:
    """A tree as a polynomial in the ring's indeterminates, with coefficients among its constants."""
    value = ring.lift(Evaluator(values, ring.parameters, ring.constants)(node))
    if not value.denominator.is_one():
        raise InputError(f"{excerpt(node)} is not a polynomial.")
    return value.numerator


def polynomial_ring(constants: NumberField, names: Sequence[str]) -> FunctionField:
    return function_field(constants, tuple(map(Indeterminate, names)))


def _standard_monomials(basis: list[fmpq_mpoly], count: int, subject: str) -> list[Monomial]:
    leading = [tuple(map(int, poly.monoms()[0])) for poly in basis]
    if (0,) * count in leading:
        raise InputError(f"{subject} is the zero ring.")
    if not all(any(monomial[k] == sum(monomial) for monomial in leading) for k in range(count)):
        raise InputError(f"{subject} has infinite dimension.", "Give enough relations, such as x^2, y^2.")
    found = set()
    pending = [(0,) * count]
    while pending:
        monomial = pending.pop()
        if monomial not in found and not any(all(map(int.__ge__, monomial, lead)) for lead in leading):
            found.add(monomial)
            RING_DIMENSION.enforce(len(found), subject)
            pending += [(*monomial[:k], monomial[k] + 1, *monomial[k + 1 :]) for k in range(count)]
    return sorted(found)


def _presented(polynomials: list[fmpq_mpoly], ring: FunctionField, title: str) -> ArtinRing:
    constants = ring.constants
    names = ring.parameters
    height = constants.height

    def ordered(poly: fmpq_mpoly) -> dict[Monomial, fmpq]:
        # With the field's generators last, its own basis comes first among the standard monomials.
        return {(*monomial[height:], *monomial[:height]): c for monomial, c in poly.terms()}

    relations = [*polynomials, *ring.relations]
    basis = groebner_basis(map(ordered, relations), height + len(names))
    if basis is None:
        raise LimitError(f"the relations of {quoted(title)} are too large to solve.")
    monomials = _standard_monomials(basis, height + len(names), quoted(title))
    context = basis[0].context()

    positions = {monomial: k for k, monomial in enumerate(monomials)}

    def action(variable: fmpq_mpoly) -> fmpq_mat:
        """Row j is the variable times basis element j."""
        matrix = fmpq_mat(len(monomials), len(monomials))
        for row, monomial in enumerate(monomials):
            for image, coefficient in normal_form(variable * context.from_dict({monomial: 1}), basis).terms():
                matrix[row, positions[tuple(map(int, image))]] = coefficient
        return matrix

    actions = list(map(action, context.gens()))
    table = [identity(len(monomials))]
    for monomial in monomials[1:]:
        check_time()
        k = next(k for k, exponent in enumerate(monomial) if exponent)
        divisor = (*monomial[:k], monomial[k] - 1, *monomial[k + 1 :])
        table.append(table[positions[divisor]] * actions[k])
    letters = [*map(tree.Name, names), *(root.node for root in constants.roots)]
    return ArtinRing(
        table,
        [tree.multiply(*map(tree.power, letters, monomial)) for monomial in monomials],
        title,
        constants,
        {name: [actions[k][0, j] for j in range(len(table))] for k, name in enumerate(names)},
    )


def _relations(given: Expression | Sequence[Expression]) -> tuple[list[tree.Node], set[str] | None]:
    """The relations, and the variables if they are listed, as in Q[x, y]/(x^2, y^2)."""
    if isinstance(given, list | tuple):
        return list(map(exact_node, given)), None
    if not is_number_like(given):
        raise not_a_ring(str(given))
    if not isinstance(given, str):
        return [exact_node(given)], None
    spelled = re.fullmatch(r"\s*QQ?\[([^\]]*)\]\s*/\s*\((.*)\)\s*", given)
    try:
        nodes = list(map(parse, split_arguments(spelled[2] if spelled else given)))
    except InputError as error:
        raise not_a_ring(given, error) from None
    return nodes, set(name_list(spelled[1])) if spelled else None


def _require_same_variables(text: str, listed: set[str], found: set[str]) -> None:
    if unlisted := sorted(found - listed):
        raise InputError(f"{quoted(unlisted[0])} is not among the variables of {quoted(text)}.")
    if free := sorted(listed - found):
        if tree.Name(free[0]).may_be_imaginary_unit:
            raise InputError(f"{quoted(free[0])} is the imaginary unit.", "Give the variable another name.")
        raise InputError(f"{quoted(text)} has infinite dimension.", f"Give a relation for {free[0]}.")


def quotient_ring(
    relations: Expression | Sequence[Expression], field: FieldLike = "Q"
) -> ArtinRing | IntegersModulo:
    """Z/n for an odd n, or the polynomials over a number field modulo some relations.

    The variables are the names in the relations.

    >>> ring = quotient_ring("(y^2 + 1)^2*(y - 1)")
    >>> ring.dimension, len(ring.radical), ring.fibres
    (5, 2, [y = 1, y^2 + 1 = 0])
    >>> quotient_ring("x^2, y^2").radical
    [y, x, x*y]
    >>> quotient_ring("x^2, y^2")("1/(1 + x + y)"), quotient_ring("Z/45").local_rings
    (1 - y - x + 2*x*y, [Z/9, Z/5])
    """
    with at("field"):
        constants = number_field(field)
    text = relations.strip() if isinstance(relations, str) else ""
    modular = re.fullmatch(r"Z\s*/\s*\(?([0-9]+)\)?Z?", text)
    if (modular or text in RATIONAL_NAMES) and constants.degree > 1:
        raise InputError(f"{quoted(text)} is not a ring over {constants}.", "Leave out the field.")
    if modular:
        DIGITS.enforce(len(modular[1]), "the modulus")
        return integers_modulo(int(fmpz(modular[1])))
    if text in RATIONAL_NAMES:
        return ArtinRing([fmpq_mat([[1]])], [tree.number(1)], "Q")
    nodes, listed = _relations(relations)
    found = set(tree.unknown_names(nodes)) - constants.names.keys()
    if listed is not None:
        _require_same_variables(text, listed - constants.names.keys(), found)
    names = sorted(found)
    if not names:
        raise InputError("the relations have no variable.", "Write, for example, y^2, or x^2, y^2, or Z/15.")
    ring = polynomial_ring(constants, names)
    written = ", ".join(map(to_text, nodes))
    try:
        polynomials = [polynomial_in(node, ring, constants.names) for node in nodes]
    except InputError as error:
        raise not_a_ring(text, error) from None
    if listed is None:
        refuse_lookalike_relations(text or written, nodes, list(map(ring.polynomial, polynomials)))
    return _presented(polynomials, ring, f"{constants}[{', '.join(names)}]/({written})")

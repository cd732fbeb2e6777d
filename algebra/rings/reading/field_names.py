"""Number fields from the way people name them."""

from __future__ import annotations

import cmath
import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import TypeAlias

from flint import acb, ctx, fmpq_poly, fmpz, fmpz_poly

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression, as_node, is_number_like, is_sympy
from algebra.expressions.limits import FIELD_DEGREE
from algebra.expressions.parser import parse
from algebra.expressions.printing import excerpt, to_text
from algebra.rings.base import Ring
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.numbers.adjoining import adjoin
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.complex_roots import complex_roots
from algebra.rings.numbers.number_fields import RATIONALS, NumberField, Root
from algebra.rings.numbers.polynomials import Polynomial, may_vanish_at
from algebra.rings.numbers.radicals import root_of
from algebra.rings.precision import rising_precision
from algebra.rings.reading.evaluation import exact, exact_number, rational_polynomial
from algebra.rings.reading.lookalikes import is_lookalike, not_a_field

RATIONAL_NAMES = ("Q", "QQ", "ℚ")

# A field, a form such as "Q(i)", or an irreducible polynomial.
FieldLike: TypeAlias = "NumberField | Expression"


def split_arguments(text: str) -> list[str]:
    """The parts between the commas that no bracket encloses."""
    parts = [""]
    depth = 0
    for character in text:
        if character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def generated_field(numbers: Sequence[AlgebraicNumber]) -> NumberField:
    """The field of the numbers themselves, which may be smaller than the one that computed them."""
    field = RATIONALS
    for number in map(AlgebraicNumber.lowest, numbers):
        minimal = number.minimal_polynomial()
        if number.ring.degree == minimal.degree():
            field = field.join(number.ring)
        else:
            coefficients = [RATIONALS.rational(c) for c in minimal.coeffs()]
            field = adjoin(field, coefficients, Root(number.node(), number.ball)).ring
    return field


def polynomial_node(polynomial: fmpq_poly, variable: str) -> tree.Node:
    terms = [
        tree.multiply(tree.Number(c), tree.power(tree.Name(variable), k))
        for k, c in enumerate(polynomial.coeffs())
    ]
    return tree.add(reversed(terms))


def preferred(roots: Sequence[acb]) -> acb:
    """The largest real root, or else the one with the largest imaginary part."""
    return max(roots, key=lambda z: (z.imag.is_zero(), float(z.imag.mid()), z.real.mid()))


def _decimal_near(chosen: acb, roots: Sequence[acb]) -> tree.Node | None:
    """A short decimal that is nearer to one root than to the others, unless the balls are too wide."""
    gap = min((abs(chosen - other).lower() for other in roots if other is not chosen), default=1)
    if not gap > 0:
        return None
    places = next(k for k in itertools.count(4) if gap * 10**k > 10)
    scaled = [part * 10**places for part in (chosen.real, chosen.imag)]
    if not all(part.rad() < 2**-20 for part in scaled):
        return None
    real, imaginary = (tree.number((x.mid() + 0.5).mid().floor().unique_fmpz(), 10**places) for x in scaled)
    return tree.add([real, tree.multiply(imaginary, tree.IMAGINARY_UNIT)])


def near_preferred_root(polynomial: fmpq_poly, factor: Polynomial | None = None) -> tree.Node:
    """A decimal near the preferred root of a squarefree polynomial, or of its factor over a number field."""
    for precision in rising_precision():
        with ctx.workprec(2 * precision):
            roots = candidates = list(complex_roots(polynomial))
            if factor is not None:
                candidates = [root for root in roots if may_vanish_at(factor, root)]
            is_settled = factor is None or len(candidates) == len(factor) - 1
            if is_settled and (near := _decimal_near(preferred(candidates), roots)) is not None:
                return near
    raise AssertionError("the precision rises without end")


def isolating_precision(polynomial: fmpq_poly) -> int:
    """Enough bits to tell the roots apart, by Mahler's bound on their separation."""
    return 128 + polynomial.degree() * (
        polynomial.numer().height_bits() + 2 * polynomial.degree().bit_length()
    )


def field_of_polynomial(
    polynomial: fmpq_poly, variable: str, root: Expression | None = None
) -> AlgebraicNumber:
    """A root of an irreducible polynomial, which prints as `variable` and generates its `ring`."""
    near = near_preferred_root(polynomial) if root is None else as_node(root)
    return root_of(
        polynomial, exact_number(near), tree.RootOf(polynomial_node(polynomial, variable), near, variable)
    )


def _root_of_unity(text: str) -> tuple[str, AlgebraicNumber] | None:
    """For a name such as zeta_5: that name, and exp(2 pi i/5), which prints under it."""
    form = re.fullmatch(r"(zeta|ζ)_?(\{?)([0-9]{1,9})(\}?)", unicodedata.normalize("NFKC", text).strip())
    if form is None or len(form[2]) != len(form[4]) or not int(form[3]):
        return None
    name, order = re.sub("[{}]", "", form[0]), int(form[3])
    FIELD_DEGREE.enforce(int(fmpz(order).euler_phi()), quoted(name))
    near = cmath.exp(2j * cmath.pi / order)
    polynomial = fmpq_poly(fmpz_poly.cyclotomic(order))
    return name, field_of_polynomial(polynomial, name, f"{near.real:.6f} + {near.imag:.6f}*I")


def _generated_by_form(arguments: Sequence[str]) -> tuple[NumberField, dict[str, AlgebraicNumber]]:
    """The field Q(...), and the roots of unity that it names."""
    roots = list(map(_root_of_unity, arguments))
    numbers = [root[1] if root else _generator(text) for root, text in zip(roots, arguments, strict=True)]
    field = generated_field(numbers)
    return field, {name: field.lift(value) for name, value in filter(None, roots)}


def _generator(text: str) -> AlgebraicNumber:
    """One of the numbers inside Q(...)."""
    node = parse(text)
    if unknown := tree.unknown_names([node]):
        raise InputError(
            f"{quoted(unknown[0])} is not defined, and a number field is generated by numbers.",
            "Write a root of unity as zeta_5. For a symbol, give the field without it, "
            "and declare it as a parameter.",
        )
    if isinstance(node, tree.Number) and node.value not in (0, 1):
        raise InputError(
            f"{quoted(text.strip())} is rational, so it adds nothing to Q.",
            "Write a square root as sqrt(5), and a root of unity as zeta_5.",
        )
    return exact_number(node)


def refuse_other_root(field: Ring, root: Expression | None) -> None:
    """A field that is already built has its embedding, which a root can only confirm."""
    if root is None:
        return
    if isinstance(field, NumberField) and len(field.names) == 1:
        (generator,) = field.names.values()
        if field_of_polynomial(generator.minimal_polynomial(), "y", root) == generator:
            return
    raise InputError(
        f"the root cannot change the embedding of {field}.",
        "Give it with the field's polynomial, or leave it out.",
    )


def _field_of_expression(
    name: Expression, root: Expression | None
) -> tuple[NumberField, dict[str, AlgebraicNumber]]:
    if not is_number_like(name) or isinstance(name, bool):
        # SymPy's domains and sets print as their names.
        if str(name) in (*RATIONAL_NAMES, "Rationals"):
            return named_field("Q", root)
        raise not_a_field(str(name))
    try:
        node = exact_node(name)
        value = exact(node)
        polynomial = rational_polynomial(node, value)
    except InputError as error:
        raise not_a_field(name, error) if isinstance(name, str) else error from None
    assert isinstance(value, RationalFunction)
    if polynomial.degree() == 1 and is_lookalike(value):
        raise not_a_field(name if isinstance(name, str) else to_text(node))
    FIELD_DEGREE.enforce(polynomial.degree(), excerpt(node))
    if [count for _, count in polynomial.factor()[1]] != [1]:
        reducible = InputError(
            f"{excerpt(node)} is reducible over Q, so it does not define a field.",
            "For the quotient ring, use --ring or quotient_ring.",
        )
        raise not_a_field(to_text(node), reducible)
    variable = value.used()[0].name
    generator = field_of_polynomial(polynomial, variable, root)
    return generator.ring, {variable: generator}


def named_field(
    name: FieldLike, root: Expression | None = None
) -> tuple[NumberField, dict[str, AlgebraicNumber]]:
    """A field, and the value of its polynomial's variable if it was given by one."""
    if isinstance(name, NumberField):
        refuse_other_root(name, root)
        return name, name.names
    if isinstance(name, str) and (form := re.fullmatch(r"\s*(?:QQ?|ℚ)\s*(?:\((.*)\)\s*)?", name, re.DOTALL)):
        if root is not None:
            raise InputError(f"{quoted(name)} already names its embedding.", "Leave out the root.")
        return _generated_by_form(split_arguments(form[1]) if form[1] else [])
    if is_sympy(name, "Symbol") and str(name) in RATIONAL_NAMES:
        return named_field(str(name), root)
    return _field_of_expression(name, root)


def number_field(name: FieldLike = "Q", root: Expression | None = None) -> NumberField:
    """The field of a form such as `Q(i, sqrt(5))` or `Q(zeta_8)`, or of an irreducible polynomial.

    `root` is a value near the root that the variable stands for. Without it, the largest real root is taken,
    or else the one with the largest imaginary part.

    >>> number_field("Q(i, sqrt(5))").degree, number_field("y^3 - 2")("1/y")
    (4, y^2/2)
    """
    return named_field(name, root)[0]

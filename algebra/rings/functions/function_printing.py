"""A rational function as an expression tree, with angles as exponentials or as sines and cosines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from algebra.expressions import tree
from algebra.rings.functions.indeterminates import Indeterminate
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.radicals import imaginary_unit

Terms = Mapping[Monomial, AlgebraicNumber]


def _polynomial_node(indeterminates: Sequence[Indeterminate], terms: Terms) -> tree.Node:
    summands = []
    for exponents, coefficient in terms.items():
        pairs = list(zip(indeterminates, exponents, strict=True))
        powers = [tree.power(t.node(), k) for t, k in pairs if not t.is_angle]
        angle = tree.add(tree.multiply(tree.number(k), t.node()) for t, k in pairs if t.is_angle)
        mirror = tuple(-k if t.is_angle else k for t, k in pairs)
        waves: list[tuple[AlgebraicNumber, tree.Node]]
        if mirror == exponents:
            waves = [(coefficient, tree.number(1))]
        elif mirror not in terms:
            waves = [(coefficient, tree.Call("exp", tree.multiply(tree.IMAGINARY_UNIT, angle)))]
        elif exponents > mirror:
            odd = (coefficient - terms[mirror]) * imaginary_unit(coefficient.ring)
            waves = [(coefficient + terms[mirror], tree.Call("cos", angle)), (odd, tree.Call("sin", angle))]
        else:
            continue
        summands += [tree.multiply(factor.node(), *powers, wave) for factor, wave in waves]
    return tree.add(summands)


def quotient_node(indeterminates: Sequence[Indeterminate], numerator: Terms, denominator: Terms) -> tree.Node:
    # Centring the denominator's frequencies removes it when it is a plain exponential.
    columns = zip(indeterminates, zip(*denominator, strict=True), strict=True)
    centre = [(min(column) + max(column)) // 2 if each.is_angle else 0 for each, column in columns]

    def centred(terms: Terms) -> tree.Node:
        shifted = {tuple(k - c for k, c in zip(key, centre, strict=True)): x for key, x in terms.items()}
        return _polynomial_node(indeterminates, shifted)

    above, below = centred(numerator), centred(denominator)
    return above if tree.is_literally(below, 1) else tree.multiply(above, tree.power(below, -1))

"""Exact numbers and formulas as Lean terms, in named real roots."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

from algebra.expressions import tree
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from proofs.lean.frames.balls import Polynomial
from proofs.lean.frames.formulas import FUNCTIONS, Exact, Reciprocal
from proofs.lean.frames.roots import RealRoots, Root
from proofs.lean.frames.terms import IMAGINARY_UNIT, Term, integer, local, rational, total
from proofs.lean.names import Names


def _whole(polynomial: Polynomial, variables: Sequence[Term]) -> Term:
    """For integer coefficients."""
    terms = []
    for monomial, coefficient in sorted(polynomial.items()):
        powers = [variable**k for variable, k in zip(variables, monomial, strict=True) if k]
        terms.append(reduce(Term.__mul__, reversed(powers), integer(coefficient.p)))
    return total(terms)


def _name(root: Root, names: Names) -> str:
    if root.radicand is not None and root.radicand < 10**6:
        return names.fresh(f"sqrt{root.radicand}")
    return names.numbered("r", always=True)


class Spelling:
    """`root_names` lists the oldest root first."""

    def __init__(self, roots: RealRoots, names: Names) -> None:
        self.roots = roots
        self._names = names
        self.root_names = [_name(root, names) for root in roots.roots]
        self._variables = [Term(name, f"(.root {k})") for k, name in enumerate(reversed(self.root_names))]

    def side(self, index: int) -> Term:
        """The right side of a root's relation."""
        names = reversed(self.root_names[: index + 1])
        return _whole(
            self.roots.roots[index].side, [Term(name, f"(.var {k})") for k, name in enumerate(names)]
        )

    def _real(self, number: AlgebraicNumber) -> Term:
        polynomial = self.roots.polynomial(number)
        denominator = math.lcm(*(int(c.q) for c in polynomial.values()))
        return _whole({m: c * denominator for m, c in polynomial.items()}, self._variables).divided(
            denominator
        )

    def parts(self, real: AlgebraicNumber, imaginary: AlgebraicNumber) -> Term:
        terms = [self._real(real)] if real else []
        if imaginary:
            terms.append(self._real(imaginary) * IMAGINARY_UNIT)
        return total(terms)

    def number(self, value: AlgebraicNumber) -> Term:
        return self.parts(value.real, value.imag)

    def formula(self, node: tree.Node) -> Term:
        """Of a tree in a `Formula`."""
        match node:
            case tree.Number():
                return rational(node.value)
            case tree.Name():
                return local(self._names[node.name])
            case Exact():
                return self.number(node.value)
            case tree.Sum():
                return total(map(self.formula, node.terms))
            case tree.Product():
                return reduce(self._times, node.factors, integer(1))
            case Reciprocal():
                return self._times(integer(1), node)
            case tree.Power(exponent=tree.Number(value=exponent)):
                return self.formula(node.base) ** int(exponent.p)
            case tree.Call():
                return self.formula(node.argument).applied(FUNCTIONS[node.function])
        return IMAGINARY_UNIT

    def _times(self, product: Term, factor: tree.Node) -> Term:
        if isinstance(factor, Reciprocal):
            return product.over(self.formula(factor.base), self.number(factor.value))
        if isinstance(factor, tree.Number) and factor.value.p == 1:
            return product.divided(factor.value.q)
        return product * self.formula(factor)

"""Trees to and from SymPy, object by object. No text passes through SymPy's parser."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import sympy
from flint import fmpq

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.decimals import DOUBLE_BITS, binary_float, decimal
from algebra.expressions.functions import PRIMITIVES
from algebra.expressions.limits import NESTING
from algebra.expressions.tree import Call, Name, Node, Number, Power, Product, RootOf, Sum

_FUNCTIONS = {name: getattr(sympy, function.sympy or name) for name, function in PRIMITIVES.items()}
_FUNCTION_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_CONSTANTS = {sympy.I: tree.IMAGINARY_UNIT, sympy.pi: tree.PI}


def symbol_name(symbol: sympy.Symbol) -> str:
    return f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else str(symbol)


def _symbol(symbol: sympy.Symbol) -> Name:
    if symbol.is_imaginary or not symbol.is_commutative:
        raise InputError(
            f"the symbol {quoted(symbol)} is declared imaginary or non-commutative.",
            "Symbols stand for real or complex numbers; write an imaginary one as I times a real one.",
        )
    return Name(symbol_name(symbol), bool(symbol.is_extended_real), symbol)


def _float(value: sympy.Float) -> Number:
    # SymPy's exponent has no bounds, and float() would make 1e-400 zero.
    if value._prec <= DOUBLE_BITS and (value.is_zero or 0 < abs(float(value)) < math.inf):
        return binary_float(float(value))
    size = decimal(str(abs(value)))
    return Number(-size.value if value < 0 else size.value, size.uncertainty)


def floats_in(expression: sympy.Basic) -> set[sympy.Float]:
    return set(expression.atoms(sympy.Float))


def with_floats_replaced(expression: sympy.Basic, meaning: Callable[[sympy.Float], Fraction]) -> sympy.Basic:
    return expression.xreplace({each: sympy.Rational(meaning(each)) for each in floats_in(expression)})


def _polynomial_at(coefficients: Sequence[sympy.Rational], point: Node) -> Node:
    """SymPy lists the coefficients from the highest power down."""
    rising = enumerate(reversed(coefficients))
    return tree.add(tree.multiply(from_sympy(c), tree.power(point, k)) for k, c in rising)


def _root(root: sympy.CRootOf) -> RootOf:
    return RootOf(_polynomial_at(root.poly.all_coeffs(), Name("y")), from_sympy(root.eval_approx(50)))


def from_sympy(expression: sympy.Expr, depth: int = 0) -> Node:
    NESTING.enforce(depth, "the expression")
    if expression in _CONSTANTS:
        return _CONSTANTS[expression]
    if expression.is_Rational:
        return Number(fmpq(int(expression.p), int(expression.q)))
    if expression.is_Float:
        return _float(expression)
    if isinstance(expression, sympy.Symbol | sympy.Indexed):
        return _symbol(expression)
    if isinstance(expression, sympy.CRootOf):
        return _root(expression)
    if isinstance(expression, sympy.AlgebraicNumber):
        # Its alias is only a way to print the generator.
        return _polynomial_at(expression.coeffs(), from_sympy(expression.root, depth + 1))
    if expression is sympy.GoldenRatio:
        return from_sympy(expression.rewrite(sympy.sqrt))
    if not (expression.func in (sympy.Add, sympy.Mul, sympy.Pow) or expression.func in _FUNCTION_NAMES):
        raise InputError(
            f"{quoted(expression)} is outside the expression syntax.",
            f"The functions are {', '.join(PRIMITIVES)}.",
        )
    parts = tuple(from_sympy(argument, depth + 1) for argument in expression.args)
    if expression.is_Add:
        return Sum(parts)
    if expression.is_Mul:
        return Product(parts)
    return Call(_FUNCTION_NAMES[expression.func], parts[0]) if len(parts) == 1 else Power(*parts)


def _approximate(value: sympy.Expr) -> sympy.Expr:
    """SymPy's evalf bisects for a complex root, which takes seconds."""
    return value.xreplace({root: root.eval_approx(60) for root in value.atoms(sympy.CRootOf)})


def _combine(node: Node, parts: list[sympy.Expr]) -> sympy.Expr:
    match node:
        case Number():
            return sympy.Rational(int(node.value.p), int(node.value.q))
        case Name() if node.origin is not None:
            return node.origin
        case Name():
            return sympy.Symbol(node.name, real=True) if node.real else sympy.Symbol(node.name)
        case Sum():
            return sympy.Add(*parts)
        case Product():
            return sympy.Mul(*parts)
        case Power():
            return sympy.Pow(*parts)
        case Call():
            return _FUNCTIONS[node.function](parts[0])
        case RootOf():
            near = to_sympy(node.near)
            roots = sympy.Poly(to_sympy(node.polynomial)).all_roots(radicals=False)
            return min(roots, key=lambda root: abs((_approximate(root) - near).evalf(60)))
    return sympy.pi if node is tree.PI else sympy.I


def to_sympy(node: Node) -> sympy.Expr:
    return tree.fold(node, _combine)

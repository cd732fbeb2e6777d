"""Equations in SymPy's non-commutative symbols or matrix symbols, as the trees that the parser makes."""

from __future__ import annotations

import sympy

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.limits import STATEMENT_DEPTH, STATEMENT_LENGTH
from algebra.words.names import refuse_unusable_name


class SympyReader:
    """Remembers what the symbols were declared to be, over all the equations of a statement."""

    def __init__(self) -> None:
        self.symbols: dict[str, sympy.Expr] = {}
        self.sizes: set[sympy.Expr] = set()
        self._nodes = 0

    def tree_of(self, expression: sympy.Expr) -> tree.Node:
        self._nodes = 0
        return self._tree(expression, 0)

    def _name(self, symbol: sympy.Expr) -> tree.Node:
        name = str(symbol.name)
        refuse_unusable_name(name)
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are named {quoted(name)}.")
        return tree.Name(name, origin=symbol)

    def _require_one_size(self, matrix: sympy.Expr) -> None:
        self.sizes.update(matrix.shape)
        if len(self.sizes) > 1:
            raise InputError("the matrices must be square and of one size.")

    def _tree(self, expression: sympy.Expr, depth: int) -> tree.Node:
        STATEMENT_DEPTH.enforce(depth, "the equation")
        # SymPy shares subexpressions, so a small object can be a huge formula.
        self._nodes += 1
        STATEMENT_LENGTH.enforce(self._nodes, "the equation")
        if isinstance(expression, sympy.MatrixSymbol | sympy.Identity | sympy.ZeroMatrix):
            self._require_one_size(expression)
        if isinstance(expression, sympy.Identity | sympy.ZeroMatrix):
            return tree.number(int(isinstance(expression, sympy.Identity)))
        if isinstance(expression, sympy.Symbol | sympy.MatrixSymbol):
            return self._name(expression)
        if expression.is_number:
            return exact_node(expression)
        is_adjoint = isinstance(expression, sympy.adjoint | sympy.Adjoint) or (
            isinstance(expression, sympy.conjugate) and expression.is_commutative
        )
        if is_adjoint:
            return tree.Call("conjugate", self._tree(expression.args[0], depth + 1))
        if not isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow | sympy.MatPow):
            raise InputError(
                f"{quoted(expression)} is not read.",
                "A statement has symbols and numbers, with sums, products, whole powers and adjoints.",
            )
        parts = tuple(self._tree(argument, depth + 1) for argument in expression.args)
        if isinstance(expression, sympy.Add):
            return tree.Sum(parts)
        return tree.Product(parts) if isinstance(expression, sympy.Mul) else tree.Power(*parts)

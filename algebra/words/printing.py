"""Formulas in matrices as text that reads back, and as LaTeX. I is the identity, and i the imaginary unit."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, assert_never

from algebra.expressions import tree
from algebra.expressions.printing import to_latex, to_text
from algebra.rings.scalars import Scalar
from algebra.words.formulas import Adjoint, Equation, Formula, Inverse, Multiple, Named, Power, Product, Sum


class _Style(NamedTuple):
    scalar: Callable[[tree.Node], str]
    times: str
    adjoint: str
    power: str


_TEXT = _Style(to_text, "*", "'", "^{}")
_LATEX = _Style(to_latex, r"\,", "^{*}", "^{{{}}}")


def _number_node(value: Scalar) -> tree.Node:
    return tree.replaced(value.node(), lambda node: tree.Name("i") if node is tree.IMAGINARY_UNIT else None)


def number_text(value: Scalar) -> str:
    return to_text(_number_node(value))


def _name(name: str, style: _Style) -> str:
    # A proof refers to its lines as [1], [2] and so on.
    is_label = name[0] == "[" and name[-1] == "]" and name[1:-1].isdecimal()
    return name if is_label else style.scalar(tree.Name(name))


def _factor(formula: Formula, style: _Style) -> str:
    if isinstance(formula, Multiple) and formula.value != 1:
        node = _number_node(formula.value)
        text = style.scalar(node)
        return f"({text})" if isinstance(node, tree.Sum) or (style is _TEXT and "/" in text) else text
    text = _printed(formula, style)
    return f"({text})" if isinstance(formula, Sum) else text


def _times_before(factor: str, style: _Style) -> str:
    """In print, numbers side by side would read as one."""
    is_number = factor[0].isdigit() or factor.startswith(r"\frac")
    return r" \cdot " if style is _LATEX and is_number else style.times


def _product(factors: tuple[Formula, ...], style: _Style) -> str:
    first, *others = factors
    if isinstance(first, Multiple) and others:
        if first.value == -1:
            rest = _product(tuple(others), style)
            return f"-({rest})" if rest.startswith("-") else f"-{rest}"
        if number_text(first.value).startswith("-") and not isinstance(first.value.node(), tree.Sum):
            return "-" + _product((Multiple(-first.value), *others), style)
    texts = [_factor(factor, style) for factor in factors]
    later = (f"({x})" if x.startswith("-") else x for x in texts[1:])
    return texts[0] + "".join(_times_before(x, style) + x for x in later)


def _marked(operand: Formula, mark: str, style: _Style) -> str:
    text = _printed(operand, style)
    return text + mark if isinstance(operand, Named) or text == "I" else f"({text}){mark}"


def _printed(formula: Formula, style: _Style) -> str:
    match formula:
        case Named(name):
            return _name(name, style)
        case Multiple(value):
            if not value:
                return "0"
            return "I" if value == 1 else _product((formula, Named("I")), style)
        case Sum(terms):
            first, *others = (_factor(x, style) if isinstance(x, Sum) else _printed(x, style) for x in terms)
            return first + "".join(f" - {x[1:]}" if x.startswith("-") else f" + {x}" for x in others)
        case Product(factors):
            return _product(factors, style)
        case Power(Inverse(operand), exponent) if exponent:
            return _marked(operand, style.power.format(-exponent), style)
        case Power(operand, exponent):
            return _marked(operand, style.power.format(exponent), style)
        case Adjoint(operand):
            return _marked(operand, style.adjoint, style)
        case Inverse(operand):
            return _marked(operand, style.power.format(-1), style)
    assert_never(formula)


def _formula_or_equation(subject: Formula | Equation, style: _Style) -> str:
    if isinstance(subject, Equation):
        return " = ".join(_printed(side, style) for side in subject)
    return _printed(subject, style)


def formula_text(subject: Formula | Equation) -> str:
    return _formula_or_equation(subject, _TEXT)


def formula_latex(subject: Formula | Equation) -> str:
    return _formula_or_equation(subject, _LATEX)

"""Entries of a codeword as linear forms in the real symbols."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeAlias

from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.functions import REAL_LINEAR
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element
from algebra.rings.functions.angles import Angle, NotAlgebraicError
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator, Intermediate, limited_product

CONSTANT = -1
LINEAR_REMEDY = "Each term of a space-time code has one symbol, its conjugate, or its real or imaginary part."


class LinearForm(dict[int, Element]):
    """The non-zero coefficient of each real symbol, and under CONSTANT any term without one."""

    @classmethod
    def of(cls, value: Intermediate | LinearForm, node: tree.Node) -> LinearForm:
        """The value was met in `node`, which an error names."""
        if isinstance(value, Angle):
            raise NotAlgebraicError(excerpt(node))
        if isinstance(value, LinearForm):
            return value
        return cls({CONSTANT: value} if value else {})


# What a part of a codeword's entry evaluates to.
FormOrConstant: TypeAlias = LinearForm | Intermediate


def _simplest(coefficients: Mapping[int, Element]) -> FormOrConstant:
    form = LinearForm({index: value for index, value in coefficients.items() if value})
    return form if form.keys() - {CONSTANT} else form.get(CONSTANT, RATIONALS.zero)


def _sum(node: tree.Node, terms: Sequence[FormOrConstant]) -> FormOrConstant:
    total: dict[int, Element] = {}
    for term in terms:
        for index, value in LinearForm.of(term, node).items():
            total[index] = total[index] + value if index in total else value
    return _simplest(total)


class FormEvaluator(Evaluator):
    """An evaluator whose names may stand for linear forms. Each gets its meaning before it is used."""

    def __init__(self, names: Iterable[str], parameters: Collection[str] | None) -> None:
        # The plain evaluator only needs to know that these names are taken.
        super().__init__(dict.fromkeys(names, RATIONALS.zero), parameters)
        self.meanings: dict[str, FormOrConstant] = {}
        self._known_forms: dict[tree.Node, FormOrConstant] = {}

    def undefined_remedy(self) -> str:
        return "List it in symbols or parameters, or define it under [let]."

    def form_or_constant(self, node: tree.Node) -> FormOrConstant:
        return tree.fold(node, self._combine_forms, self._known_forms)

    def _coefficient(self, node: tree.Node, parts: Sequence[Intermediate]) -> Element:
        value = self._named_errors(node, parts)
        if isinstance(value, Angle):
            raise NotAlgebraicError(excerpt(node))
        return value

    def _combine_forms(self, node: tree.Node, parts: list[FormOrConstant]) -> FormOrConstant:
        if isinstance(node, tree.Name) and node.name in self.meanings:
            return self.meanings[node.name]
        constants = [part for part in parts if not isinstance(part, LinearForm)]
        if len(constants) == len(parts):
            return self._named_errors(node, constants)
        if isinstance(node, tree.Sum):
            return _sum(node, parts)
        form, *other_forms = [part for part in parts if isinstance(part, LinearForm)]
        if isinstance(node, tree.Product) and not other_forms:
            scale = self._coefficient(node, [RATIONALS.one, *constants])
            return _simplest({index: limited_product(scale, value) for index, value in form.items()})
        if isinstance(node, tree.Call) and node.function in REAL_LINEAR:
            return _simplest({index: self._coefficient(node, [value]) for index, value in form.items()})
        if isinstance(node, tree.Power) and tree.is_literally(node.exponent, 1):
            return form
        raise InputError(f"{excerpt(node)} is not linear in the symbols.", LINEAR_REMEDY)

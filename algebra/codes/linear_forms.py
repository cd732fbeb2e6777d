"""Entries of a codeword as linear forms in the real symbols."""

from __future__ import annotations

from typing import Any

from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.printing import excerpt
from algebra.rings.functions.angles import Angle, NotAlgebraicError
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator, limited_product

CONSTANT = -1
LINEAR_REMEDY = "Each term of a space-time code has one symbol, its conjugate, or its real or imaginary part."


class LinearForm(dict[int, Any]):
    """The non-zero coefficient of each real symbol, and under CONSTANT any term without one."""

    @classmethod
    def of(cls, value: Any) -> LinearForm:
        if isinstance(value, Angle):
            raise NotAlgebraicError
        return value if isinstance(value, LinearForm) else cls({CONSTANT: value} if value else {})


def _simplest(coefficients: dict[int, Any]) -> Any:
    form = LinearForm({index: value for index, value in coefficients.items() if value})
    return form if form.keys() - {CONSTANT} else form.get(CONSTANT, RATIONALS.zero)


class FormEvaluator(Evaluator):
    """An evaluator whose names may stand for linear forms."""

    def undefined_remedy(self) -> str:
        return "List it in symbols or parameters, or define it under [let]."

    def combine(self, node: tree.Node, parts: list[Any]) -> Any:
        forms = [part for part in parts if isinstance(part, LinearForm)]
        if not forms:
            return super().combine(node, parts)
        if isinstance(node, tree.Sum):
            total: dict[int, Any] = {}
            for part in parts:
                for index, value in LinearForm.of(part).items():
                    total[index] = total[index] + value if index in total else value
            return _simplest(total)
        if isinstance(node, tree.Product) and len(forms) == 1:
            scale = super().combine(node, [RATIONALS.one, *(part for part in parts if part is not forms[0])])
            if isinstance(scale, Angle):
                raise NotAlgebraicError
            return _simplest({index: limited_product(scale, value) for index, value in forms[0].items()})
        if isinstance(node, tree.Call) and node.function in ("conjugate", "re", "im"):
            return _simplest({index: Evaluator.combine(self, node, [x]) for index, x in forms[0].items()})
        if isinstance(node, tree.Power) and tree.is_literally(node.exponent, 1):
            return forms[0]
        raise InputError(f"{excerpt(node)} is not linear in the symbols.", LINEAR_REMEDY)

"""Values in place of parameters."""

from __future__ import annotations

import warnings
from collections.abc import Mapping

from algebra.errors import InputError, NotInvertibleError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import is_sympy
from algebra.expressions.parser import parse_name
from algebra.rings.base import Element, NumberLike, Ring, Values
from algebra.rings.functions.angles import Angle
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.functions.indeterminates import Role
from algebra.rings.functions.lowest_terms import lowest_terms
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.reading.least_rings import in_least_ring
from algebra.rings.scalars import Scalar, scalars_of


def _name_of(key: object) -> str:
    if is_sympy(key, "Symbol"):
        from algebra.expressions.sympy_bridge import symbol_name

        return symbol_name(key)
    return parse_name(key)


def _value_of(given: NumberLike, ring: Ring) -> Scalar | Angle:
    if isinstance(given, Element):
        value: Element | Angle = given
    else:
        value = Evaluator(ring.names).intermediate(ring.tree_of(exact_node(given)))
    if isinstance(value, Scalar | Angle):
        return value
    scalar = value._lowered()
    if scalar is None:
        raise InputError(f"{quoted(value)} is not a scalar, and a parameter commutes with everything.")
    return scalar


def _warn_if_not_real(values: Mapping[str, Scalar | Angle], ring: Ring) -> None:
    """A conjugate that was taken earlier has left a real parameter as it was."""
    scalars = scalars_of(ring)
    for name, value in values.items():
        number = value.as_number() if isinstance(value, Scalar) else None
        if number is None or number.is_real():
            continue
        if any(each.name == name and each.role is Role.REAL for each in indeterminates_of(scalars)):
            warnings.warn(
                f"{name} was taken to be real, so no conjugate or adjoint so far has conjugated it. "
                "If one was taken, give the value first.",
                stacklevel=2,
            )


class Substitution:
    """Replaces some parameters all at once. Text among the values may use the names of `ring`."""

    def __init__(self, values: Values, ring: Ring) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"{quoted(values)} is not a dictionary.", 'Write, for example, {"t": 2}.')
        self.values: dict[str, Scalar | Angle] = {}
        for key, given in values.items():
            name = _name_of(key)
            if name in ring.names and name not in ring.parameters:
                raise InputError(f"{quoted(name)} is a generator of {ring}, and no parameter.")
            if name in self.values:
                raise InputError(f"{quoted(name)} is given two values.")
            with at(name):
                self.values[name] = _value_of(given, ring)
        _warn_if_not_real(self.values, ring)
        self._constants = ring._numbers
        self._evaluator = Evaluator(self.values, field=self._constants)

    def __call__(self, value: Scalar) -> Scalar:
        if not self.values.keys() & value.ring.parameters:
            return value
        if isinstance(value, RationalFunction):
            # The stored denominator may have zeros that are no poles.
            above, below = lowest_terms(value)
            node = tree.multiply(above.node(), tree.power(below.node(), -1))
        else:
            node = value.node()
        try:
            result = self._evaluator(node)
        except NotInvertibleError:
            raise NotInvertibleError(f"{quoted(value)} divides by zero at these values.") from None
        return in_least_ring(result, self._constants)

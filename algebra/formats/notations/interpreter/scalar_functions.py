"""The scalar functions that formulas can call, under the names that the parsers translate to.

Those of `algebra.expressions.functions` apply entry by entry. The ones here need exact values.
"""

import inspect
import sys
from collections.abc import Callable, Sequence

from flint import fmpq

from algebra.codes.provisos import Unclear
from algebra.errors import InputError, LimitError
from algebra.expressions import tree
from algebra.expressions.functions import FUNCTIONS
from algebra.expressions.limits import FIELD_DEGREE
from algebra.formats.notations.core.doubts import Doubt
from algebra.formats.notations.interpreter.values import (
    Calculator,
    Value,
    as_scalar,
    negated,
    times,
)
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.reading.evaluation import Intermediate
from algebra.rings.scalars import Scalar

_CHECK_VALUES = "Check the values that are set."


Method = Callable[..., Value]


def _arity(method: Method) -> range:
    """The numbers of arguments that it takes."""
    parameters = inspect.signature(method).parameters.values()
    named = [x for x in parameters if x.kind is not x.VAR_POSITIONAL]
    least = sum(x.default is x.empty for x in named)
    return range(least, len(named) + 1 if len(named) == len(parameters) else sys.maxsize)


class ScalarFunctions:
    """`constant` gives the exact value of a tree, or None if it has symbols or rounded numbers.

    `as_written` does the same, but takes decimals at their word. `not_known` words the refusal of a tree
    whose value is needed.
    """

    def __init__(
        self,
        calculator: Calculator,
        constant: Callable[[tree.Node], Intermediate | None],
        as_written: Callable[[tree.Node], Intermediate | None],
        not_known: Callable[[tree.Node, str], InputError] = lambda _, cause: InputError(cause),
    ) -> None:
        self.not_known = not_known
        self.calculator = calculator
        self.constant = constant
        self.as_written = as_written
        self._methods = self._own_methods()
        self._arities: dict[str, range] = {}
        # The trees that were replaced by their values.
        self.fixed: list[tree.Node] = []
        # What calls took for granted about values that options can change. The caller empties it.
        self.doubts: list[tuple[tree.Node, Doubt]] = []

    def entrywise(self, function: Callable[..., tree.Node], *values: Value) -> Value:
        return self.calculator.entrywise(function, *values)

    def _own_methods(self) -> dict[str, Method]:
        """These come before the functions of the same name in the table."""
        return {
            "atan2": self._atan2,
            "cbrt": self._cbrt,
            "complex": self._complex,
            "negative": self._negative,
            "nthroot": self._nthroot,
            "real cube root": self._real_cube_root,
            "real root": self._real_root,
            "rootof": self._rootof,
            "same": self._same,
        }

    def _takes(self, name: str, count: int) -> bool:
        if name not in self._methods:
            return count == FUNCTIONS[name].arity
        if name not in self._arities:
            self._arities[name] = _arity(self._methods[name])
        return count in self._arities[name]

    def __call__(self, name: str, arguments: Sequence[Value]) -> Value:
        if not self._takes(name, len(arguments)):
            raise InputError(f"this function is not read with {len(arguments)} arguments.")
        if name in self._methods:
            return self._methods[name](*arguments)
        return self.entrywise(FUNCTIONS[name].applied, *arguments)

    def _algebraic(self, value: Value) -> AlgebraicNumber | None:
        exact = self.constant(as_scalar(value))
        return exact.as_number() if isinstance(exact, Scalar) else None

    def _written_number(self, node: tree.Node) -> AlgebraicNumber | None:
        value = self.as_written(node)
        return value.as_number() if isinstance(value, Scalar) else None

    def _refuse_later(self, node: tree.Node, doubt: Doubt) -> None:
        if tree.names([node]):
            self.doubts.append((node, doubt))

    def _require_real(self, node: tree.Node, function: str) -> None:
        cause = f"{function} takes only real numbers."
        number = self._written_number(node)
        if number is not None and not number.is_real():
            raise InputError(cause)
        self._refuse_later(node, Doubt(Unclear.NOT_REAL, cause, _CHECK_VALUES))

    def _require_sign(self, node: tree.Node, refused: Unclear) -> None:
        """The formula for a call was chosen by the sign of this argument."""
        cause = "a value that is set changes the sign of an argument here, and the reading depends on it."
        self._refuse_later(node, Doubt(refused, cause, "Write the value in the file."))

    def rational(self, value: Value) -> fmpq | None:
        number = self._algebraic(value)
        return None if number is None else number.as_rational()

    def whole_number(self, value: Value) -> int | None:
        rational = self.rational(value)
        return int(rational.p) if rational is not None and rational.q == 1 else None

    def integer(self, value: Value) -> int:
        number = self.whole_number(value)
        if number is None:
            raise self.not_known(as_scalar(value), "a whole number is expected here.")
        self.fixed.append(as_scalar(value))
        return number

    def _same(self, value: Value) -> Value:
        return value

    def _atan2(self, y: Value, x: Value) -> tree.Node:
        across, up = self._algebraic(x), self._algebraic(y)
        if across is None or up is None or not (across.is_real() and up.is_real()):
            raise InputError("atan2 is read only with exact real numbers.")
        if not across:
            self.fixed += [as_scalar(y), as_scalar(x)]
            return tree.multiply(tree.number(up.sign(), 2), tree.PI)
        if not up:
            # The quotient is zero, so x leaves no trace in it that could be checked later.
            self.fixed.append(as_scalar(x))
        self._require_real(as_scalar(y), "atan2")
        self._require_sign(as_scalar(x), Unclear.NOT_POSITIVE if across > 0 else Unclear.NOT_NEGATIVE)
        if across < 0:
            self._require_sign(as_scalar(y), Unclear.NOT_NEGATIVE if up < 0 else Unclear.NEGATIVE)
        half_turns = 0
        if across < 0:
            half_turns = -1 if up < 0 else 1
        return tree.sum_of(
            [tree.Call("atan", self._quotient(y, x)), tree.multiply(tree.number(half_turns), tree.PI)]
        )

    def _negative(self, value: Value) -> Value:
        return self.entrywise(negated, value)

    def _complex(self, real: Value, imaginary: Value) -> Value:
        def real_part(node: tree.Node) -> tree.Node:
            """Of a complex symbol Octave takes the real part, and MATLAB takes none."""
            cause = "complex takes only real numbers."
            try:
                number = self._written_number(node)
            except LimitError as error:
                if not FIELD_DEGREE.caused(error):
                    raise
                # The building of the code tells whether it is real, with its large angles as parameters.
                self.doubts.append((node, Doubt(Unclear.NOT_REAL, cause, "")))
                number = None
            if number is not None and not number.is_real():
                raise InputError(cause)
            can_change = number is None or bool(tree.names([node]))
            return tree.Call("re", node) if can_change else node

        def entry(x: tree.Node, y: tree.Node) -> tree.Node:
            return tree.sum_of([real_part(x), times(tree.IMAGINARY_UNIT, real_part(y))])

        return self.entrywise(entry, real, imaginary)

    def _quotient(self, above: Value, below: Value) -> tree.Node:
        return times(as_scalar(above), tree.power(as_scalar(below), -1))

    def _nthroot(self, value: Value, index: Value) -> tree.Node:
        """The real root, where there is one."""
        radicand = as_scalar(value)
        n = self.integer(index)
        if n < 1:
            raise InputError("a root's index must be positive.")
        number = self._written_number(radicand)
        if n % 2 and number and number.is_real() and number < 0:
            self._require_sign(radicand, Unclear.NOT_NEGATIVE)
            return negated(tree.Power(negated(radicand), tree.number(1, n)))
        if n % 2 and n > 1:
            self._require_sign(radicand, Unclear.NEGATIVE)
        return tree.Power(radicand, tree.number(1, n))

    def _real_root(self, value: Value, index: Value) -> Value:
        """As `_nthroot`, but a root that is not real is an error."""
        n = self.integer(index)

        def root(radicand: tree.Node) -> tree.Node:
            self._require_real(radicand, "a real root")
            number = self._written_number(radicand)
            if n % 2 == 0:
                cause = "a negative number has no real root of even index."
                if number is not None and number < 0:
                    raise InputError(cause)
                self._refuse_later(radicand, Doubt(Unclear.NEGATIVE, cause, _CHECK_VALUES))
            if number is None and n % 2 and n > 1:
                # The sign is not known until the parameters have values.
                return times(radicand, tree.Power(tree.Call("abs", radicand), tree.number(1 - n, n)))
            return self._nthroot(radicand, index)

        return self.entrywise(root, value)

    def _cbrt(self, value: Value) -> tree.Node:
        return self._nthroot(value, tree.number(3))

    def _real_cube_root(self, value: Value) -> Value:
        return self._real_root(value, tree.number(3))

    def _rootof(self, polynomial: Value, near: Value) -> tree.Node:
        return FUNCTIONS["rootof"].applied(as_scalar(polynomial), as_scalar(near))

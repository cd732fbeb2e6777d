"""Whether two given numbers, matrices or elements of an algebra are equal, and where they are if not."""

from __future__ import annotations

from collections.abc import Iterable

from algebra.deadline import DEFAULT_TIME_LIMIT, time_limited
from algebra.errors import first_few
from algebra.expressions import tree
from algebra.rings.base import Element, Ring
from algebra.rings.functions.conditions import denominators, vanishing_conditions
from algebra.rings.functions.function_fields import FunctionField, RationalFunction, function_field
from algebra.rings.functions.indeterminates import Indeterminate, Role, merged
from algebra.rings.functions.lowest_terms import lowest_terms
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from algebra.simple.matrix_algebras import MatrixAlgebra
from proofs.evidence import Evidence, Method, Scope
from proofs.identities.sides import SideLike, Sides, read_sides
from proofs.relations.zero_tests import theorems_about
from proofs.results import Result, record, witness


@record
class IdentityResult(Result):
    """Whether `left` equals `right`. `holds`, which is also the truth value, means for all `parameters`.

    They are equal exactly where all `conditions` are zero, provided that nothing in `nonzero` is.
    `conditions` is None if no values make them equal. `difference` is the left side less the right.

    >>> verify_identity("(t + 1)^2", "t^2 + 1")
    <identity: fails in general; holds where t = 0>
    """

    holds: bool
    left: Element | Matrix
    right: Element | Matrix
    difference: Element | Matrix
    conditions: list[Scalar] | None
    nonzero: list[Scalar]
    parameters: list[str]
    notes: list[str]
    rests_on: str
    evidence: Evidence = witness()
    _sides: Sides = witness()

    def _truth(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        if self.holds:
            scope = f" for all {first_few(self.parameters, ' and {} more')}" if self.parameters else ""
            return f"<identity: holds{scope}>"
        if not self.conditions:
            return "<identity: fails>"
        where = f"{self.conditions[0]} = 0"
        if len(self.conditions) > 1 or len(where) > 60:
            where = "its conditions vanish"
        return f"<identity: fails in general; holds where {where}>"


def _components(elements: Iterable[Element]) -> list[Scalar]:
    return [part for element in elements if element for part in element.components() if part]


def _taken_as_real(sides: Sides) -> set[str]:
    """The names under a function whose value was worked out for real ones."""
    calls = (part for side in sides.given for part in side.parts if isinstance(part, tree.Call))
    return {*tree.unknown_names(x for x in calls if x.function in ("conjugate", "re", "im", "abs"))}


def _with_complex_parameters(value: Scalar, real: set[str]) -> Scalar:
    """So that no condition is dropped or split for having no real zeros. Angles stay real too."""
    if not isinstance(value, RationalFunction):
        return value
    source: FunctionField = value.ring
    real = real | {each.name for each in source.indeterminates if each.is_angle}
    names = [x.name for x in source.indeterminates if x.role is Role.REAL and x.name not in real]
    kept = [each for each in source.indeterminates if each.name not in names]
    complex_ones = [Indeterminate(name, role) for name in names for role in (Role.COMPLEX, Role.CONJUGATE)]
    target = function_field(source.constants, merged([*kept, *complex_ones]))
    places = {(each.name, each.role): k for k, each in enumerate(target.indeterminates)}
    keys = ((each.name, Role.COMPLEX if each.name in names else each.role) for each in source.indeterminates)
    images = [target.variables[places[key]] for key in keys]
    inclusion = source.constants.embedding_of(source.constants)
    return target.fraction(*(target.substituted(part, inclusion, images) for part in value.parts))


def _divided_by(sides: Sides) -> list[Scalar]:
    """Both sides, and the quotients inside their formulas, whose denominators may have cancelled."""
    inner = [
        x
        for side in sides.given
        for part, x in side.parts.items()
        if isinstance(part, tree.Power | tree.Call)
    ]
    return _components([*sides.left.entries(), *sides.right.entries(), *inner])


def _away_from(poles: list[Scalar], conditions: list[Scalar] | None) -> list[Scalar] | None:
    """Without the factors that vanish only where a side is not defined."""

    def cancelled(condition: Scalar) -> Scalar:
        for pole in poles:
            if isinstance(pole, RationalFunction) and isinstance(condition, RationalFunction):
                condition = lowest_terms(condition / pole)[0]
        return condition

    if not poles or not conditions:
        return conditions
    return vanishing_conditions(map(cancelled, conditions))


def verify_identity(
    left: SideLike,
    right: SideLike,
    algebra: Ring | MatrixAlgebra | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> IdentityResult:
    """Whether two numbers, matrices or elements of an algebra are equal, and if not, where they are.

    Text may use the generators of `algebra`, or of the other side's. Beside a square matrix, a number is that
    multiple of the identity. Among numbers and their matrices, a parameter is real unless it was made
    complex. In an algebra it stands for any scalar, so its `conditions` are those for complex values.

    >>> from algebra import QuaternionAlgebra
    >>> quaternions = QuaternionAlgebra("a", "b")
    >>> verify_identity("(e + f)^2", "a + b", quaternions)
    <identity: holds for all a, b>
    >>> verify_identity("(e*f)^2", 1, quaternions).conditions
    [a*b + 1]
    """
    with time_limited(time_limit):
        sides = read_sides(left, right, algebra)
        ring = sides.left.ring
        difference = sides.left - sides.right
        defects, quotients = _components(difference.entries()), _divided_by(sides)
        if not ring.is_commutative:
            real = _taken_as_real(sides)
            defects = [_with_complex_parameters(each, real) for each in defects]
            quotients = [_with_complex_parameters(each, real) for each in quotients]
        holds = not defects
        nonzero = denominators(quotients)
        conditions: list[Scalar] | None = [] if holds else None
        if defects and ring.parameters:
            conditions = _away_from(nonzero, vanishing_conditions(defects))
    scope = Scope.GENERIC if ring.parameters and not holds else Scope.INPUT
    evidence = Evidence.of(Method.EXACT_ARITHMETIC, theorems=theorems_about([ring]), scope=scope)
    is_matrix = any(isinstance(side.value, Matrix) for side in sides.given)
    values = [matrix if is_matrix else matrix[0, 0] for matrix in (sides.left, sides.right, difference)]
    return IdentityResult(
        holds=holds,
        left=values[0],
        right=values[1],
        difference=values[2],
        conditions=conditions,
        nonzero=nonzero,
        parameters=sorted(ring.parameters),
        notes=sides.notes,
        rests_on=str(evidence),
        evidence=evidence,
        _sides=sides,
    )

"""Whether given matrices or algebra elements anticommute, are mutually orthogonal, or are skew-Hermitian."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.errors import InputError
from algebra.kronecker.signs import failing_word_pairs, have_signs
from algebra.rings.functions.conditions import denominators, vanishing_conditions
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.relations.items import ItemsSource, Matrices, Words, gathered
from proofs.relations.results import SKEW_HERMITIAN, Case, Property, RelationResult
from proofs.relations.tolerances import nearly_related, nearly_skew_hermitian, split_rounded
from proofs.relations.zero_tests import theorems_about


def _components(matrix: Matrix) -> list[Scalar]:
    return [part for entry in matrix.entries() if entry for part in entry.components() if part]


def _defect(relation: Property, items: Words | Matrices, case: Case) -> Matrix:
    """The matrix that would be zero if the relation held in this case."""
    if isinstance(case, int):
        matrix = items.matrix(case)
        return matrix + matrix.adjoint()
    i, j = case
    return Relation(relation).defect(items.matrix(i), items.matrix(j))


def _evidence(relation: Property, items: Words | Matrices, exact: bool, scope: Scope) -> Evidence:
    theorems = theorems_about(items.rings)
    if not exact:
        methods = [Method.ROUNDED_DECIMALS]
    elif isinstance(items, Words) and isinstance(relation, Relation) and have_signs(items.elements, relation):
        methods = [Method.KRONECKER_FACTORS, Method.MIXED_PRODUCT_RULE]
        theorems += (Theorem.MIXED_PRODUCT,)
    elif all(ring.is_commutative for ring in items.rings) or relation is Relation.ANTICOMMUTING:
        methods = [Method.EXACT_ARITHMETIC]
    else:
        methods = [Method.EXACT_ARITHMETIC, Method.QUATERNION_ADJOINT]
    return Evidence.of(*methods, theorems=theorems, scope=scope)


def _involution_notes(relation: Property, items: Words | Matrices) -> list[str]:
    """Only for a < 0 and b = -1 is the quaternions' adjoint the conjugate transpose of their 2 x 2 model."""
    algebra = next((ring for ring in items.rings if isinstance(ring, QuaternionAlgebra)), None)
    if algebra is None or relation is Relation.ANTICOMMUTING:
        return []
    a = algebra.a.as_number()
    used = "The adjoint is the involution that negates e, f and ef and conjugates scalars"
    if a is not None and a.is_real() and a < 0 and algebra.b == -1:
        return [f"{used}. In the 2 x 2 model of {algebra}, that is the conjugate transpose."]
    return [
        f"{used}. That is not the conjugate transpose in the 2 x 2 model of {algebra}, so the complex "
        "matrices may have another answer. For theirs, pass x.matrix() or A.expand(M)."
    ]


def _conditions(
    relation: Property, items: Words | Matrices, failures: Sequence[Case], has_parameters: bool
) -> list[Scalar] | None:
    if not failures:
        return []
    if not (has_parameters and items.can_be_written_out):
        return None
    defects = (_defect(relation, items, case) for case in failures)
    return vanishing_conditions(x for defect in defects for x in _components(defect))


def _result(
    relation: Property,
    items: Words | Matrices,
    failures: Sequence[Case],
    rounded: Sequence[Case],
    hints: list[str],
) -> RelationResult:
    code = items.code
    count = len(items.elements)
    parameters = sorted({name for ring in items.rings for name in ring.parameters})
    nonzero = []
    if parameters and isinstance(items, Matrices):
        nonzero = denominators(x for matrix in items.elements for x in _components(matrix))
    if code is None or code.description.is_basis:
        names = tuple(f"A{k + 1}" for k in (range(count) if code is None else code.description.kept))
    else:
        names = code.real_symbol_names
    # A relation that holds does so for all values, but one that fails may hold at special ones.
    scope = Scope.GENERIC if parameters and failures else Scope.INPUT
    evidence = _evidence(relation, items, not rounded, scope)
    return RelationResult(
        relation=str(relation),
        holds=not failures,
        count=count,
        failing=failures[0] if failures else None,
        failures=list(failures),
        conditions=_conditions(relation, items, failures, bool(parameters)),
        nonzero=nonzero,
        parameters=parameters,
        exact=not rounded,
        rounded=list(rounded),
        rests_on=str(evidence),
        items=items.elements,
        names=names,
        defect=_defect(relation, items, failures[0]) if failures and items.can_be_written_out else None,
        may_be_rounded=code is not None and code.may_be_rounded,
        recognized=code is not None and code.recognized,
        notes=_involution_notes(relation, items) if code is None else code.notes + hints,
        code=code,
        evidence=evidence,
    )


def _require_square(matrix: Matrix, relation: Property) -> None:
    if not matrix.is_square:
        height, width = matrix.shape
        raise InputError(f"only square matrices can be {relation}, and these are {height} x {width}.")


def _verify_pairs(source: ItemsSource, relation: Relation, as_written: bool) -> RelationResult:
    items = gathered(source, as_written)
    if isinstance(items, Words):
        pairs = failing_word_pairs(items.elements, relation)
    else:
        if relation is Relation.ANTICOMMUTING:
            _require_square(items.elements[0], relation)
        pairs = relation.failing_pairs(items.elements)
    failures, rounded = split_rounded(items.code, relation, pairs)
    hints = [] if items.code is None else nearly_related(items.code, relation, failures)
    return _result(relation, items, failures, rounded, hints)


def verify_anticommuting(items: ItemsSource, *, as_written: bool = False) -> RelationResult:
    """Whether AB + BA = 0 for every two of the matrices, algebra elements or words, or of a code's basis.

    `items` is a list of them, a family, or a code, its name or its file. With `as_written`, decimals are
    exact.

    >>> result = verify_anticommuting([[[1, 0], [0, "t"]], [[0, 1], [1, 0]]])
    >>> result.holds, result.failing, result.conditions
    (False, (0, 1), [t + 1])
    """
    return _verify_pairs(items, Relation.ANTICOMMUTING, as_written)


def verify_orthogonal(items: ItemsSource, *, as_written: bool = False) -> RelationResult:
    """Whether AB* + BA* = 0 for every two of the items, given as for `verify_anticommuting`.

    For quaternions, * is the involution `Quaternion.star`, which their complex matrices may not have. The
    result's `notes` say whether they do.

    >>> verify_orthogonal("alamouti").holds
    True
    """
    return _verify_pairs(items, Relation.ORTHOGONAL, as_written)


def verify_skew_hermitian(items: ItemsSource, *, as_written: bool = False) -> RelationResult:
    """Whether A* = -A for each of the items, given as for `verify_anticommuting`.

    >>> verify_skew_hermitian("alamouti").failing
    0
    """
    matrices = gathered(items, as_written).written_out()
    _require_square(matrices.elements[0], SKEW_HERMITIAN)
    code = matrices.code
    rounding = None if code is None else code.rounding
    failures = []
    rounded = []
    for index, matrix in enumerate(matrices.elements):
        if not matrix + matrix.adjoint():
            continue
        if rounding is not None and rounding.may_be_skew_hermitian(index):
            rounded.append(index)
        else:
            failures.append(index)
    hints = [] if code is None else nearly_skew_hermitian(code, failures)
    return _result(SKEW_HERMITIAN, matrices, failures, rounded, hints)

"""Whether given matrices or algebra elements anticommute, are mutually orthogonal, or are skew-Hermitian."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any

from algebra.codes.code import Code
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.inputs import as_node, is_number_like
from algebra.expressions.limits import MATRIX_SIZE
from algebra.kronecker.families import Family
from algebra.kronecker.signs import failing_word_pairs
from algebra.kronecker.words import Word
from algebra.loading import load_code
from algebra.rings.base import Element
from algebra.rings.functions.conditions import denominators, vanishing_conditions
from algebra.rings.linear.matrices import Matrix, as_matrix, in_common_ring, table
from algebra.rings.linear.relations import Relation
from proofs.relations.results import SKEW_HERMITIAN, RelationResult
from proofs.relations.tolerances import nearly_related, nearly_skew_hermitian


def _holds_decimals(item: Any) -> bool:
    if isinstance(item, Matrix):
        return item.float_rows is not None
    if isinstance(item, Word | Element) or is_number_like(item):
        return False
    nodes = [as_node(x) for row in table(item) for x in row if is_number_like(x) and type(x) is not int]
    return any(isinstance(node, tree.Number) and node.uncertainty for node in tree.walk(nodes))


def _gathered(source: Any, as_written: bool) -> tuple[list[Any], Code | None]:
    """Words or matrices of one shape, and the code that they came from if there is one."""
    if isinstance(source, Family):
        return list(source), None
    if isinstance(source, Code | str | os.PathLike):
        if isinstance(source, Code) and not (as_written and source.may_be_rounded):
            return list(source.basis), source
        code = load_code(source, allow_dependent=True, as_written=as_written)
        return list(code.basis), code
    if not isinstance(source, Iterable) or hasattr(source, "is_Matrix") or not (items := list(source)):
        raise InputError(f"{quoted(source)} is not a list of one or more matrices or algebra elements.")
    if all(isinstance(item, Word) for item in items):
        return items, None
    matrices, rounded = [], False
    for index, item in enumerate(items):
        with at(f"matrix {index + 1}"):
            scalar = isinstance(item, Element) or is_number_like(item)
            matrices.append(
                item.element() if isinstance(item, Word) else as_matrix([[item]] if scalar else item)
            )
            rounded = rounded or _holds_decimals(item)
            if matrices[-1].shape != matrices[0].shape:
                sizes = (*matrices[-1].shape, *matrices[0].shape)
                raise InputError("it is {} x {}, but the first is {} x {}.".format(*sizes))
    matrices = in_common_ring(matrices)
    if rounded and not as_written and matrices[0].ring.is_commutative:
        return matrices, load_code(items, allow_dependent=True)
    return matrices, None


def _components(matrix: Matrix) -> list[Any]:
    return [part for entry in matrix.entries() if entry for part in entry.components() if part]


def _rests_on(items: Sequence[Any], relation: str) -> str:
    if isinstance(items[0], Word) and relation != SKEW_HERMITIAN:
        return "exact products of the Kronecker factors, and the mixed-product rule"
    if isinstance(items[0], Word) or items[0].ring.is_commutative or relation == Relation.ANTICOMMUTING:
        return "exact arithmetic"
    return "exact arithmetic; the adjoint negates e, f and ef, conjugates scalars and transposes"


def _result(
    relation: str, items: list[Any], code: Code | None, failures: list[Any], rounded: list[Any]
) -> RelationResult:
    def defect(failure: Any) -> Matrix:
        chosen = [items[k] for k in (failure if isinstance(failure, tuple) else [failure])]
        matrices = [item.element() if isinstance(item, Word) else item for item in chosen]
        return (
            matrices[0] + matrices[0].adjoint()
            if relation == SKEW_HERMITIAN
            else Relation(relation).defect(*matrices)
        )

    words = isinstance(items[0], Word)
    rings = (
        {x.ring for w in items for x in (w.scalar, *(r[0].matrix for r in w.runs))}
        if words
        else {items[0].ring}
    )
    parameters = sorted({name for ring in rings for name in ring.parameters})
    writable = not words or items[0].size <= MATRIX_SIZE.most
    conditions: list[Any] | None = None if failures else []
    if failures and parameters and writable:
        conditions = vanishing_conditions(x for failure in failures for x in _components(defect(failure)))
    nonzero = denominators(x for item in items for x in _components(item)) if parameters and not words else []
    notes = code.notes if code else []
    if code and relation == SKEW_HERMITIAN:
        notes += nearly_skew_hermitian(code, failures)
    elif code:
        notes += nearly_related(code, Relation(relation), failures)
    return RelationResult(
        relation=str(relation),
        holds=not failures,
        count=len(items),
        failing=failures[0] if failures else None,
        failures=failures,
        conditions=conditions,
        nonzero=nonzero,
        parameters=parameters,
        exact=not rounded,
        rounded=rounded,
        rests_on="rounded decimals, so this is not a proof" if rounded else _rests_on(items, relation),
        items=tuple(items),
        names=code.real_symbol_names
        if code and not code.description.is_basis
        else tuple(f"A{k + 1}" for k in range(len(items))),
        defect=defect(failures[0]) if failures and writable else None,
        may_be_rounded=code is not None and code.may_be_rounded,
        notes=notes,
    )


def _require_square(items: list[Any], relation: str) -> None:
    if isinstance(items[0], Matrix) and not items[0].is_square:
        raise InputError(
            "only square matrices can be {}, and these are {} x {}.".format(relation, *items[0].shape)
        )


def split_rounded(
    code: Code | None, relation: Relation, pairs: Iterable[tuple[int, int]]
) -> tuple[list[Any], list[Any]]:
    """Of pairs that fail as written: those that fail for certain, and those that the decimals excuse."""
    certain: list[Any] = []
    excused: list[Any] = []
    for i, j in pairs:
        close = code and code.rounding and code.rounding.may_vanish(i, j, relation is Relation.ORTHOGONAL)
        (excused if close else certain).append((i, j))
    return certain, excused


def _verify_pairs(source: Any, relation: Relation, as_written: bool) -> RelationResult:
    items, code = _gathered(source, as_written)
    if relation is Relation.ANTICOMMUTING:
        _require_square(items, relation)
    pairs = (
        failing_word_pairs(items, relation) if isinstance(items[0], Word) else relation.failing_pairs(items)
    )
    return _result(relation, items, code, *split_rounded(code, relation, pairs))


def verify_anticommuting(items: Any, *, as_written: bool = False) -> RelationResult:
    """Whether AB + BA = 0 for every two of the matrices, algebra elements or words, or of a code's basis.

    >>> result = verify_anticommuting([[[1, 0], [0, "t"]], [[0, 1], [1, 0]]])
    >>> result.holds, result.failing, result.conditions
    (False, (0, 1), [t + 1])
    """
    return _verify_pairs(items, Relation.ANTICOMMUTING, as_written)


def verify_orthogonal(items: Any, *, as_written: bool = False) -> RelationResult:
    """Whether AB* + BA* = 0 for every two of them.

    >>> verify_orthogonal("alamouti").holds
    True
    """
    return _verify_pairs(items, Relation.ORTHOGONAL, as_written)


def verify_skew_hermitian(items: Any, *, as_written: bool = False) -> RelationResult:
    """Whether A* = -A for each of them.

    >>> verify_skew_hermitian("alamouti").failing
    0
    """
    items, code = _gathered(items, as_written)
    items = [item.element() if isinstance(item, Word) else item for item in items]
    _require_square(items, SKEW_HERMITIAN)
    failing = [index for index, matrix in enumerate(items) if matrix + matrix.adjoint()]
    rounding = code.rounding if code else None
    rounded = [index for index in failing if rounding and rounding.may_be_skew_hermitian(index)]
    return _result(SKEW_HERMITIAN, items, code, [index for index in failing if index not in rounded], rounded)

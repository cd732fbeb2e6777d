"""The space-time code of an order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar, cast

from flint import fmpq_mat, fmpz_mat

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.descriptions import Description, SymbolKind
from algebra.codes.formulas import gain_node, named, root_definitions
from algebra.deadline import DEFAULT_TIME_LIMIT, check_time, time_limited
from algebra.errors import InputError, VerificationError, quoted
from algebra.expressions import tree
from algebra.kronecker.words import in_model
from algebra.lattices.reduction import shortening_floats
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.reading.evaluation import exact_number
from algebra.rings.scalars import Scalar
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.discriminants import has_discrete_integers
from algebra.simple.matrix_lists import SquareLike, as_square, combination
from algebra.simple.orders import Order

Member = TypeVar("Member")
Given = TypeVar("Given")


class ShortBasis(NamedTuple, Generic[Member, Given]):
    """An order on a basis of little energy, with its matrices. A symbol of this `kind` takes one or two."""

    order: Order[Member, Given]
    matrices: list[Matrix[Scalar]]
    kind: SymbolKind


def require_discrete(centre: NumberField) -> None:
    if not has_discrete_integers(centre):
        raise InputError(
            f"an order over {centre} has codewords as near to 0 as one likes, so it is no lattice code.",
            "The centre has to be Q or an imaginary quadratic field.",
        )


def _codeword(order: Order[Member, Given], element: Member) -> Matrix[Scalar]:
    check_time()
    matrix = in_model(as_square(cast("SquareLike", element)))
    # As in `cyclic_code`, so that the code of a larger order holds that one.
    return matrix.transpose() if isinstance(order.algebra, CyclicAlgebra) else matrix


def _scalar_action(order: Order[Member, Given], kind: SymbolKind) -> fmpz_mat | None:
    """Multiplication by i, or by the cube root of 1, if the order holds that scalar matrix."""
    form = order.algebra._over_q
    unit = exact_number(kind.units[-1])
    if kind is SymbolKind.REAL or unit not in form.field:
        return None
    row = form.row_of(unit)
    matrix = _codeword(order, order.algebra._from_row(row))
    action, denominator = (order._matrix * form.constants.left(row) * order._inverse).numer_denom()
    return action if denominator == 1 and matrix == matrix**0 * unit else None


def _symbol_kind(order: Order[Member, Given]) -> SymbolKind:
    kinds = (SymbolKind.COMPLEX, SymbolKind.EISENSTEIN)
    return next((kind for kind in kinds if _scalar_action(order, kind) is not None), SymbolKind.REAL)


def _shortening(
    order: Order[Member, Given], matrices: Sequence[Matrix[Scalar]], kind: SymbolKind
) -> fmpz_mat:
    import numpy as np

    from algebra.lattices.complex_bases import leading_entry, short_complex_basis

    vectors = np.array([matrix.to_numpy().ravel() for matrix in matrices])
    rows = shortening_floats(vectors)
    shorter = np.array(rows, float) @ vectors
    action = _scalar_action(Order(order.algebra, fmpq_mat(rows) * order._matrix), kind)
    if action is not None:
        return short_complex_basis(shorter, action, complex(exact_number(kind.units[1]))) * fmpz_mat(rows)
    signs = [-1 if leading_entry(vector).real < 0 else 1 for vector in shorter]
    return fmpz_mat([[sign * x for x in row] for sign, row in zip(signs, rows, strict=True)])


def short_basis(order: Order[Member, Given]) -> ShortBasis[Member, Given]:
    require_discrete(order.algebra.number_field())
    matrices = in_common_ring([_codeword(order, element) for element in order.basis])
    kind = _symbol_kind(order)
    if order._has_short_codewords:
        return ShortBasis(order, matrices, kind)
    change = _shortening(order, matrices, kind)
    if abs(change.det()) != 1:
        raise VerificationError("the short basis spans another lattice.")
    reduced = Order(order.algebra, fmpq_mat(change) * order._matrix)
    reduced._has_short_codewords = True
    return ShortBasis(reduced, [combination(row, matrices) for row in change.tolist()], kind)


def code_on(basis: ShortBasis[Member, Given], gain: NumberLike, name: str, source: str = "") -> Code:
    matrices: Sequence[Matrix[Scalar]] = basis.matrices[:: len(basis.kind.units)]
    symbols = tuple(f"s{k + 1}" for k in range(len(matrices)))
    factor = gain_node(gain)
    definitions = root_definitions(cast("NumberField", matrices[0].ring))

    def entry(i: int, j: int) -> tree.Node:
        pairs = zip((matrix[i, j] for matrix in matrices), symbols, strict=True)
        terms = (tree.multiply(named(x, definitions), tree.Name(symbol)) for x, symbol in pairs if x)
        return tree.multiply(factor, tree.add(terms))

    indices = range(matrices[0].shape[0])
    grid = tuple(tuple(entry(i, j) for j in indices) for i in indices)
    description = Description(name, (grid,), False, symbols, basis.kind, (), definitions, source)
    return build_code(description, as_written=True)


def order_code(
    order: Order[Member, Given],
    gain: NumberLike = 1,
    name: str = "order",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Code:
    """The code whose codewords are the matrices of an order, in a reduced basis. `gain` multiplies them.

    The centre is Q or imaginary quadratic. The symbols are complex if the order holds i, Eisenstein if it
    holds a cube root of 1, and otherwise real.

    >>> order_code(CyclicAlgebra("Q(i)", "x^2 - 2 - I", "-x", "I").maximal_order())
    <code order: 2 x 2, 8 real symbols>
    """
    if not isinstance(order, Order):
        raise InputError(f"{quoted(order)} is not an order.", "Give one such as algebra.maximal_order().")
    with time_limited(time_limit):
        return code_on(short_basis(order), gain, name)

"""The space-time code of a cyclic algebra."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.descriptions import Description, SymbolKind
from algebra.codes.formulas import gain_node, named, root_definitions
from algebra.errors import InputError, at
from algebra.expressions import tree
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import integral_multiplier
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.reading.field_names import split_arguments
from algebra.simple.cyclic import CyclicAlgebra


def _symbol_ring(centre: NumberField) -> tuple[SymbolKind, list[AlgebraicNumber]]:
    """The kind of the symbols, and the numbers of the centre that get a symbol each."""
    for kind in (SymbolKind.COMPLEX, SymbolKind.EISENSTEIN):
        if kind.units[1] in centre:
            return kind, [centre.one]
    nonreal = [g * integral_multiplier(g.minimal_polynomial()) for g in centre.generators if not g.is_real()]
    return SymbolKind.REAL, [centre.one, *nonreal[:1]]


def _checked_basis(algebra: CyclicAlgebra, basis: str | Sequence[NumberLike] | None) -> list[AlgebraicNumber]:
    if basis is None:
        return [algebra.number("x") ** k for k in range(algebra.degree)]
    numbers = list(map(algebra.number, split_arguments(basis) if isinstance(basis, str) else basis))
    if len(numbers) != algebra.degree:
        raise InputError(f"it has {len(numbers)} elements, but the extension has degree {algebra.degree}.")
    if not Matrix(list(map(algebra.over_centre, numbers))).is_invertible():
        raise InputError("its elements are linearly dependent over the centre.")
    return numbers


def cyclic_code(
    algebra: CyclicAlgebra,
    basis: str | Sequence[NumberLike] | None = None,
    gain: NumberLike = 1,
    name: str = "cyclic",
) -> Code:
    """Row i holds sigma^i of the layers, moved i places to the right, and gamma multiplies what wraps round.

    Each layer is a combination of `basis` (by default the powers of x). The symbols are complex if the centre
    holds i, Eisenstein if it holds a cube root of 1, and otherwise real. `gain` multiplies the codeword.

    >>> cyclic_code(CyclicAlgebra("Q(i)", "x^2 - 5", "-x", "I"))
    <code cyclic: 2 x 2, 8 real symbols>
    """
    if algebra.parameters:
        raise InputError("the algebra has parameters.", "Give them values with subs.")
    centre = algebra.number_field()
    with at("basis"):
        numbers = _checked_basis(algebra, basis)
    factor = gain_node(gain)
    n = algebra.degree
    kind, multipliers = _symbol_ring(centre)
    numbers = [number * multiplier for number in numbers for multiplier in multipliers]
    symbols = tuple(f"s{k + 1}" for k in range(n * len(numbers)))
    roots = root_definitions(algebra.extension)
    definitions = roots | {"gamma": named(centre.lift(algebra.gamma), roots)}
    for i, power in enumerate(algebra.sigma_powers):
        definitions |= {f"b{k + 1}_{i}": named(power(number), roots) for k, number in enumerate(numbers)}

    def entry(i: int, j: int) -> tree.Node:
        own = symbols[(j - i) % n * len(numbers) :][: len(numbers)]
        layer = tree.add(tree.multiply(tree.Name(f"b{k + 1}_{i}"), tree.Name(s)) for k, s in enumerate(own))
        if j < i:
            return tree.multiply(factor, tree.Name("gamma"), layer)
        return tree.multiply(factor, layer)

    grid = tuple(tuple(entry(i, j) for j in range(n)) for i in range(n))
    return build_code(Description(name, (grid,), False, symbols, kind, (), definitions), as_written=True)

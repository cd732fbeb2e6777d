"""From a description to exact basis matrices."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from algebra.codes.code import Code
from algebra.codes.degrees import Degrees
from algebra.codes.descriptions import Description, Grid, mapped_entries
from algebra.codes.linear_forms import CONSTANT, LINEAR_REMEDY, FormEvaluator, LinearForm
from algebra.codes.provisos import Proviso, Unclear
from algebra.codes.uncertainty import radii_of
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.parser import parse
from algebra.rings.base import Ring, common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS, AlgebraicNumber


def _evaluator(description: Description) -> FormEvaluator:
    assert description.symbols and description.kind
    evaluator = FormEvaluator(dict.fromkeys(description.definitions), description.parameters)
    symbols = () if description.is_basis else description.symbols
    units = [parse(unit) for unit in description.kind.units] if symbols else []
    evaluator.values |= dict.fromkeys(symbols)
    evaluator.prepare([*units, *description.nodes()])
    for index, symbol in enumerate(symbols):
        evaluator.values[symbol] = LinearForm(enumerate(map(evaluator, units), index * len(units)))
    for name in in_dependency_order(description.definitions):
        with at(f"definition of {name}"):
            evaluator.values[name] = evaluator.intermediate(description.definitions[name])
    return evaluator


def _provisos_in_force(description: Description) -> list[Proviso]:
    """Those on operands that the code may hold: it has all of their names."""
    if not description.provisos:
        return []
    names = {x.name for x in description.used_names()}
    # An undefined name gets an error of its own.
    names -= description.undefined_names().keys()
    known: dict[tree.Node, bool] = {}

    def is_held(node: tree.Node, parts: list[bool]) -> bool:
        return node.name in names if isinstance(node, tree.Name) else all(parts)

    return [x for x in description.provisos if tree.fold(x.operand, is_held, known)]


def _check_provisos(description: Description) -> None:
    """A name that passed for a symbol in reading may have become a parameter, or got a value."""
    if not (provisos := _provisos_in_force(description)):
        return
    degrees = Degrees(description.symbols or (), description.definitions)
    evaluator = cache(partial(_evaluator, description))

    def value(node: tree.Node) -> object:
        return evaluator().intermediate(node)

    for proviso in provisos:
        if any(degrees(proviso.operand)):
            is_unclear = proviso.unclear is Unclear.NOT_A_REAL_CONSTANT
        else:
            is_unclear = proviso.unclear.holds_for_constant(partial(value, proviso.operand))
        if is_unclear:
            raise proviso.refusal()


def _advice_on_constants(description: Description) -> str:
    """A value alone does not help a letter that would then have two readings."""
    advice = "\nUndefined names count as symbols. For a constant, use --set or --parameters."
    for proviso in _provisos_in_force(description):
        name = proviso.operand.name if isinstance(proviso.operand, tree.Name) else ""
        is_about_constants = proviso.unclear in (Unclear.CONSTANT, Unclear.REAL_CONSTANT)
        if is_about_constants and name.isalpha() and name in (description.symbols or ()):
            return f"{advice}\nIf {name} at {proviso.place()} is one, {proviso.cause} {proviso.remedy}"
    return advice


def _lowest(value: Any) -> Any:
    check_time()
    number = value.as_number()
    return number.lowest() if isinstance(number, AlgebraicNumber) else value


def _matrices(grids: list[Grid]) -> tuple[Matrix, ...]:
    values = {id(x): _lowest(x) for x in {id(x): x for grid in grids for row in grid for x in row}.values()}
    ring: Ring = common_ring(value.ring for value in values.values())
    lifted = {key: ring.lift(value) for key, value in values.items()}
    return tuple(Matrix.of_elements(ring, ([lifted[id(x)] for x in row] for row in grid)) for grid in grids)


def _basis(description: Description) -> tuple[Matrix, ...]:
    assert description.symbols and description.kind
    evaluator = _evaluator(description)

    def value(entry: Any) -> Any:
        return evaluator(entry) if isinstance(entry, tree.Node) else entry

    def form(entry: Any) -> LinearForm:
        if CONSTANT in (result := LinearForm.of(value(entry))):
            raise InputError(f"the constant term {quoted(result[CONSTANT])} has no symbol.", LINEAR_REMEDY)
        return result

    if not description.is_basis:
        forms = mapped_entries(description.grids[0], form, "matrix")
        indices = range(len(description.symbols) * len(description.kind.units))
        return _matrices(
            [tuple(tuple(x.get(k, RATIONALS.zero) for x in row) for row in forms) for k in indices]
        )
    shapes = [f"{len(grid)} x {len(grid[0])}" for grid in description.grids]
    for index, shape in enumerate(shapes):
        if shape != shapes[0]:
            raise InputError(f"basis matrix {index + 1} is {shape}, but basis matrix 1 is {shapes[0]}.")
    return _matrices(
        [mapped_entries(grid, value, description.place(k)) for k, grid in enumerate(description.grids)]
    )


def require_independence(code: Code) -> None:
    if (index := code.dependent_symbol) is None:
        return
    name = code.real_symbol_names[index]
    if not code.basis[index]:
        raise InputError(
            f"the codeword does not depend on {name}.", "Remove the symbol, or check the kind of the symbols."
        )
    raise InputError(
        f"the basis is linearly dependent: the matrix of {name} is a real combination of those before it.",
        "Different symbols would give the same codeword. Look for a repeated or mistyped symbol.",
    )


def build_code(description: Description, as_written: bool = False) -> Code:
    guessed, description = description.symbols is None, description.completed()
    _check_provisos(description)
    try:
        basis = _basis(description)
    except InputError as error:
        if guessed and error.remedy == LINEAR_REMEDY:
            error.remedy += _advice_on_constants(description)
        raise
    radii = {} if as_written else radii_of(description)
    if as_written or not (radii or description.tolerance):
        return Code(basis, description)
    from algebra.codes.rounding import rounding_of

    return Code(basis, description, rounding_of(description, radii))

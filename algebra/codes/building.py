"""From a description to exact basis matrices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from algebra.codes.code import Code
from algebra.codes.degrees import Degrees
from algebra.codes.descriptions import Description, Entry, mapped_entries
from algebra.codes.linear_forms import CONSTANT, LINEAR_REMEDY, FormEvaluator, LinearForm
from algebra.codes.provisos import Proviso, Unclear
from algebra.codes.uncertainty import radii_of
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.parser import parse
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, common_ring
from algebra.rings.functions.angles import NotAlgebraicError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Intermediate
from algebra.rings.scalars import Scalar, commutative


def _evaluator(description: Description) -> FormEvaluator:
    symbols = () if description.is_basis else description.symbol_names
    evaluator = FormEvaluator([*description.definitions, *symbols], description.parameters)
    units = [parse(unit) for unit in description.units] if symbols else []
    evaluator.prepare([*units, *description.nodes()])
    for index, symbol in enumerate(symbols):
        evaluator.meanings[symbol] = LinearForm(enumerate(map(evaluator, units), index * len(units)))
    for name in in_dependency_order(description.definitions):
        with at(f"definition of {name}"):
            evaluator.meanings[name] = evaluator.form_or_constant(description.definitions[name])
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
    provisos = _provisos_in_force(description)
    if not provisos:
        return
    degrees = Degrees(description.symbol_names, description.definitions)
    evaluator = cache(partial(_evaluator, description))

    def value(node: tree.Node) -> Intermediate | None:
        found = evaluator().form_or_constant(node)
        return None if isinstance(found, LinearForm) else found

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
        if is_about_constants and name.isalpha() and name in description.symbol_names:
            return f"{advice}\nIf {name} at {proviso.place()} is one, {proviso.cause} {proviso.remedy}"
    return advice


def _lowest(value: Element) -> Element:
    check_time()
    number = value.as_number() if isinstance(value, Scalar) else None
    return value if number is None else number.lowest()


def _matrices(grids: Sequence[Sequence[Sequence[Element]]]) -> tuple[Matrix[Scalar], ...]:
    """Over the smallest ring that holds all entries. An entry that occurs many times is moved there once."""
    distinct = {id(x): x for grid in grids for row in grid for x in row}
    lowest = {key: _lowest(value) for key, value in distinct.items()}
    ring = commutative(common_ring(value.ring for value in lowest.values()))
    lifted = {key: ring.lift(value) for key, value in lowest.items()}
    return tuple(Matrix.of_elements(ring, ([lifted[id(x)] for x in row] for row in grid)) for grid in grids)


def _basis_of_codeword(description: Description) -> tuple[Matrix[Scalar], ...]:
    evaluator = _evaluator(description)

    def form(entry: Entry) -> LinearForm:
        if isinstance(entry, tree.Node):
            found = LinearForm.of(evaluator.form_or_constant(entry), entry)
        else:
            found = LinearForm({CONSTANT: entry} if entry else {})
        if CONSTANT in found:
            raise InputError(f"the constant term {quoted(found[CONSTANT])} has no symbol.", LINEAR_REMEDY)
        return found

    forms = mapped_entries(description.grids[0], form, "matrix")
    indices = range(len(description.symbol_names) * len(description.units))
    return _matrices([[[x.get(k, RATIONALS.zero) for x in row] for row in forms] for k in indices])


def _listed_basis(description: Description) -> tuple[Matrix[Scalar], ...]:
    evaluator = _evaluator(description)

    def value(entry: Entry) -> Element:
        if not isinstance(entry, tree.Node):
            return entry
        found = evaluator.form_or_constant(entry)
        # The names of a list's symbols have no meaning in it, so only an angle can fail here.
        if not isinstance(found, Element):
            raise NotAlgebraicError(excerpt(entry))
        return found

    shapes = [f"{len(grid)} x {len(grid[0])}" for grid in description.grids]
    for index, shape in enumerate(shapes):
        if shape != shapes[0]:
            raise InputError(f"basis matrix {index + 1} is {shape}, but basis matrix 1 is {shapes[0]}.")
    return _matrices(
        [mapped_entries(grid, value, description.place(k)) for k, grid in enumerate(description.grids)]
    )


def require_independence(code: Code) -> None:
    index = code.dependent_symbol
    if index is None:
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
    guessed = description.symbols is None
    description = description.completed()
    _check_provisos(description)
    try:
        basis = _listed_basis(description) if description.is_basis else _basis_of_codeword(description)
    except InputError as error:
        if guessed and error.remedy == LINEAR_REMEDY:
            error.remedy += _advice_on_constants(description)
        raise
    radii = {} if as_written else radii_of(description)
    if as_written or not (radii or description.tolerance):
        return Code(basis, description)
    from algebra.codes.rounding import rounding_of

    return Code(basis, description, rounding_of(description, radii))

"""From a description to exact basis matrices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING

from algebra.codes.angles.rewriting import angle_records, needs_parameters, needs_true_value
from algebra.codes.code import Code
from algebra.codes.degrees import Degrees
from algebra.codes.descriptions import Description, Entry, mapped_entries
from algebra.codes.fixed_angles import AngleRecord, angles_text
from algebra.codes.linear_forms import CONSTANT, LINEAR_REMEDY, FormEvaluator, LinearForm
from algebra.codes.provisos import Proviso, Unclear
from algebra.codes.puncturing import punctured
from algebra.codes.symbol_lists import SymbolOrder
from algebra.codes.uncertainty import Radii, radii_of
from algebra.deadline import check_time
from algebra.errors import InputError, LimitError, at, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.functions import is_angle_function
from algebra.expressions.limits import FIELD_DEGREE
from algebra.expressions.parser import parse
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, common_ring
from algebra.rings.functions.angles import NotAlgebraicError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Intermediate
from algebra.rings.scalars import Scalar, commutative

if TYPE_CHECKING:
    from algebra.codes.rounding import Rounding


def form_evaluator(description: Description) -> FormEvaluator:
    """One that knows the symbols and the definitions."""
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
    nodes = set(description.all_nodes)

    def is_held(node: tree.Node, parts: list[bool]) -> bool:
        # A constant angle that the code does not have belongs to another matrix, and may be too large.
        if is_angle_function(node) and node not in nodes and not tree.unknown_names([node]):
            return False
        return node.name in names if isinstance(node, tree.Name) else all(parts)

    return [x for x in description.provisos if tree.fold(x.operand, is_held, known)]


def _check_provisos(description: Description, provisos: Sequence[Proviso]) -> None:
    """A name that passed for a symbol in reading may have become a parameter, or got a value."""
    if not provisos:
        return
    degrees = Degrees(description.symbol_names, description.definitions)
    evaluator = cache(partial(form_evaluator, description))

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
    evaluator = form_evaluator(description)

    def form(entry: Entry) -> LinearForm:
        if isinstance(entry, tree.Node):
            found = LinearForm.of(evaluator.form_or_constant(entry), entry)
        else:
            found = LinearForm({CONSTANT: entry} if entry else {})
        if CONSTANT in found:
            raise InputError(f"the constant term {quoted(found[CONSTANT])} has no symbol.", LINEAR_REMEDY)
        return found

    forms = mapped_entries(description.grids[0], form, "matrix")
    return _matrices([[[x.get(k, RATIONALS.zero) for x in row] for row in forms] for k in description.kept])


def _listed_basis(description: Description) -> tuple[Matrix[Scalar], ...]:
    evaluator = form_evaluator(description)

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
    grids = [mapped_entries(grid, value, description.place(k)) for k, grid in enumerate(description.grids)]
    return _matrices([grids[k] for k in description.kept])


def _require_independence_at_angles(code: Code) -> None:
    from algebra.codes.angles.true_values import is_independent

    if not is_independent(code.description, code.basis, code.fixed_angles):
        raise InputError(
            f"at {angles_text(code.fixed_angles)}, the basis is dependent, or too nearly so to tell.",
            "Different symbols would give the same codeword.",
        )


def require_independence(code: Code) -> None:
    index = code.dependent_symbol
    if index is None:
        if code.fixed_angles:
            _require_independence_at_angles(code)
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


def _basis(description: Description, provisos: Sequence[Proviso]) -> tuple[Matrix[Scalar], ...]:
    _check_provisos(description, provisos)
    return _listed_basis(description) if description.is_basis else _basis_of_codeword(description)


def _rounding(description: Description, radii: Radii, as_written: bool) -> Rounding | None:
    if as_written or not (radii or description.tolerance):
        return None
    from algebra.codes.rounding import rounding_of

    return rounding_of(description, radii)


def _exact_code(description: Description, as_written: bool) -> Code:
    basis = _basis(description, _provisos_in_force(description))
    radii = {} if as_written else radii_of(description)
    return Code(basis, description, _rounding(description, radii, as_written))


def _code_in_angles(written: Description, record: AngleRecord, as_written: bool) -> Code:
    from algebra.codes.angles.true_values import require_agreement

    generic = record.with_free_angles()
    basis = _basis(generic, generic.provisos)
    require_agreement(written, basis, record.fixed)
    # The decimals that only the angles had are gone from it.
    radii = {} if as_written else radii_of(generic.with_needed_definitions())
    record = replace(record, description=record.description.with_needed_definitions())
    return Code(basis, written, _rounding(written, radii, as_written), record)


def _with_fixed_angles(description: Description, as_written: bool, refusal: InputError) -> Code:
    """`refusal` is that of the field. It stands if parameters in place of the angles do not help."""
    in_force = replace(description, provisos=tuple(_provisos_in_force(description)))
    for record in angle_records(in_force, {} if as_written else radii_of(description)):
        if (root := needs_true_value(record)) is not None:
            refusal.remedy = (
                f"With {angles_text(record.fixed)} kept as a parameter, {excerpt(root)} would have no "
                "definite sign. Write it without a root or an absolute value."
            )
            break
        try:
            return _code_in_angles(description, record, as_written)
        except NotAlgebraicError as error:
            refusal.remedy = f"With {angles_text(record.fixed)} kept as a parameter, {error.cause}"
        except LimitError as error:
            if not FIELD_DEGREE.caused(error):
                raise
            refusal = error
    raise refusal


def _code(description: Description, as_written: bool) -> Code:
    # A large field can take minutes to build, so one that is sure to be refused is not begun.
    if needs_parameters(description):
        refusal = FIELD_DEGREE.exceeded("the field that the code's angles and roots need")
        return _with_fixed_angles(description, as_written, refusal)
    try:
        return _exact_code(description, as_written)
    except LimitError as error:
        if not FIELD_DEGREE.caused(error):
            raise
        refusal = error
    return _with_fixed_angles(description, as_written, refusal)


def build_code(description: Description, as_written: bool = False, drop: SymbolOrder | None = None) -> Code:
    guessed = description.symbols is None
    description = punctured(description.completed(), drop)
    try:
        return _code(description, as_written)
    except InputError as error:
        if guessed and error.remedy == LINEAR_REMEDY:
            error.remedy += _advice_on_constants(description)
        raise

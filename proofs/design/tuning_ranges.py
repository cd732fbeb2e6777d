"""The parameter that is to be tuned, and the range in which its best value is sought."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from flint import arb, fmpq

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.errors import InputError, at, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.inputs import Expression, as_node
from algebra.expressions.limits import TUNED_RANGE
from algebra.expressions.printing import to_text
from algebra.rings.functions.indeterminates import Role
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import is_sequence
from algebra.rings.reading.evaluation import ball_evaluator


def ball_of(text: str) -> arb:
    """Of a real number that has been read once already."""
    return ball_evaluator()(as_node(text)).real


def _require_real_constant(code: Code, name: str) -> None:
    description = code.description
    depends_on_symbols = set(description.symbol_names)
    evaluate = ball_evaluator()
    evaluate.values |= dict.fromkeys(description.parameters or (), evaluate(tree.number(fmpq(37, 41))))
    for each in in_dependency_order(description.definitions):
        node = description.definitions[each]
        evaluate.values[each] = evaluate(node)
        if any(used.name in depends_on_symbols for used in tree.names([node])):
            depends_on_symbols.add(each)
    if name in depends_on_symbols or not evaluate.values[name].imag.contains(0):
        raise InputError(
            f"{quoted(name)} is not a real constant, and only a real parameter can be tuned.",
            f'To tune a rotation, add --set "{name}=exp(I*t)" --parameters t --parameter t.',
        )


def loaded_with(name: str, load: Callable[[str | None], Code]) -> Code:
    """A formula does not say which of its names is a parameter, so `load` is told if it fails without.

    It should allow a dependent basis, since independence depends on the value.
    """
    try:
        return load(None)
    except InputError as error:
        with suppress(InputError):
            return load(name)
        raise error from None


def with_free_parameter(code: Code, name: str) -> Code:
    """A name that the code defines as a real number loses that value."""
    description = code.description
    if name in description.fixed:
        raise InputError(
            f"{quoted(name)} cannot vary: its value has gone into a size, an index or an inverse."
        )
    if name in description.definitions:
        _require_real_constant(code, name)
        freed = replace(
            description,
            definitions={key: node for key, node in description.definitions.items() if key != name},
            parameters=(*(description.parameters or ()), name),
            notes=(*description.notes, f"The value that the code gives {name} was set aside."),
        )
        code = build_code(freed, code._is_as_written)
    if name not in code.parameters:
        if name in (code.description.parameters or ()):
            raise InputError(f"the codeword does not depend on {quoted(name)}.")
        known = list(dict.fromkeys([*code.parameters, *description.definitions]))
        hint = suggestion(name, known) + f"It has {', '.join(known) or 'none'}."
        raise InputError(f"the code has no parameter {quoted(name)}.", hint)
    if others := [each for each in code.parameters if each != name and each not in code.fixed_angles]:
        raise InputError(f"one parameter is tuned at a time, and {others[0]} has no value.", "Use --set.")
    if code.may_be_rounded:
        raise InputError(
            "the entries may be rounded, so no bound on their determinants can be proved.",
            "Give exact ones, or use --recognize or --as-written.",
        )
    return code


class Range(NamedTuple):
    """The ends as text, and rational numbers just outside them.

    An angle is `in_radians`, or else in a unit of which `half_turn` make pi.
    """

    ends: tuple[str, str]
    low: fmpq
    high: fmpq
    in_radians: bool
    half_turn: fmpq | None


def _end(given: Expression) -> tuple[str, arb]:
    node = as_node(given)
    if names := tree.names([node]):
        raise InputError(f"{quoted(names[0].name)} is not a number.")
    ball = ball_evaluator()(node)
    if not (ball.is_finite() and ball.imag.contains(0)):
        raise InputError(f"{quoted(to_text(node))} is not a real number.")
    if not abs(ball) <= TUNED_RANGE.most:
        raise TUNED_RANGE.exceeded(quoted(to_text(node)))
    return to_text(node), ball.real


def _one_period(code: Code, name: str) -> Sequence[Expression]:
    own = [each for each in indeterminates_of(code.ring) if each.name == name]
    if len(own) != 1 or not own[0].is_angle:
        raise InputError(f"{name} is not just an angle, so its range has to be given.", "Use --between A B.")
    unit = tree.PI if own[0].role is Role.RADIANS else tree.number(1)
    return "0", to_text(tree.multiply(tree.number(2 / own[0].step), unit))


def range_of(code: Code, name: str, between: Sequence[Expression] | None) -> Range:
    """By default, one period of an angle."""
    ends = _one_period(code, name) if between is None else between
    with at("--between"):
        if not is_sequence(ends) or len(ends) != 2:
            raise InputError(f"{quoted(ends)} is not a pair of numbers.")
        (first, low), (second, high) = map(_end, ends)
        if not (high - low) * TUNED_RANGE.most >= 1:
            raise InputError(f"the second end has to be above the first, by 1/{TUNED_RANGE.most:,} or more.")
    steps = {each.role: each.step for each in indeterminates_of(code.ring) if each.name == name}
    half_turn = 1 / steps[Role.HALF_TURNS] if Role.HALF_TURNS in steps else None
    return Range((first, second), low.lower().fmpq(), high.upper().fmpq(), Role.RADIANS in steps, half_turn)

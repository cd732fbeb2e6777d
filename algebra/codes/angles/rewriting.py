"""A description with names in place of its large angles."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from flint import fmpq

from algebra.codes.angles.field_sizes import degree_with_i, is_measured, is_past_limit, root_degree
from algebra.codes.angles.multiples import Multiple, Multiples
from algebra.codes.angles.sharing import SMALL_DEGREE, Combination, combination_of
from algebra.codes.degrees import Degrees
from algebra.codes.descriptions import Description
from algebra.codes.fixed_angles import AngleRecord, FixedAngle
from algebra.expressions import tree
from algebra.expressions.limits import FIXED_ANGLES

# Beside parameters, a field of this degree is still quick to build and to compute in.
_QUICK_DEGREE = 48


def _thresholds(calls: Mapping[tree.Call, Multiple]) -> list[int]:
    """The degrees up to which angles stay exact: first as many as is quick, then only the small ones."""
    degrees = {call: root_degree(angle.half_turns) for call, angle in calls.items()}
    quick = SMALL_DEGREE
    for most in sorted({x for x in degrees.values() if x > SMALL_DEGREE}):
        if degree_with_i({call: calls[call] for call in calls if degrees[call] <= most}) > _QUICK_DEGREE:
            break
        quick = most
    largest = max(degrees.values(), default=0)
    return [most for most in dict.fromkeys((quick, SMALL_DEGREE)) if most < largest]


def _fresh_names(description: Description) -> Iterator[str]:
    taken = {*description.definitions, *description.symbol_names, *(description.parameters or ())}
    taken |= {x.name for x in description.used_names()}
    names = itertools.chain(["theta"], (f"theta{k}" for k in itertools.count(2)))
    return (name for name in names if name not in taken)


def _named_angles(description: Description, multiples: Multiples) -> dict[str, fmpq]:
    """Those that were written out come before those that were made from them, and then the least first.

    So the choice does not depend on the order of a file.
    """

    def rank(name: str) -> tuple[bool, fmpq, str]:
        used = tree.names([description.definitions[name]])
        is_derived = any(x.name in large for x in used)
        return is_derived, abs(large[name]), name

    large = {k: x.half_turns for k, x in multiples.named.items() if root_degree(x.half_turns) > SMALL_DEGREE}
    return {name: large[name] for name in sorted(large, key=rank)}


def _parameter_values(description: Description, multiples: Multiples, most: int) -> dict[str, fmpq]:
    """Enough parameters for each angle whose degree is above `most`."""
    named = _named_angles(description, multiples)
    sizes = sorted({abs(x.half_turns) for x in multiples.calls.values()})
    fresh = _fresh_names(description)
    values: dict[str, fmpq] = {}
    for angle in (*named.values(), *sizes):
        if root_degree(angle) <= most or combination_of(angle, values):
            continue
        equal = (name for name, value in named.items() if value == angle)
        related = (name for name, value in named.items() if combination_of(angle, {name: value}))
        name = next(itertools.chain(equal, related, fresh))
        values[name] = named.get(name, angle)
        FIXED_ANGLES.enforce(len(values), "the code")
    return values


def _combinations(multiples: Multiples, values: Mapping[str, fmpq]) -> dict[tree.Call, Combination]:
    """An angle that could stay exact is rewritten too if it is related, or the relation would be lost."""
    angles = {x.half_turns for x in multiples.calls.values()}
    found = {x: combination_of(x, values) for x in angles if root_degree(x) > SMALL_DEGREE}
    return {call: made for call, x in multiples.calls.items() if (made := found.get(x.half_turns))}


def _rewritten_call(call: tree.Call, rest: tree.Node | None, combination: Combination) -> tree.Call:
    terms = [tree.multiply(tree.Number(x), tree.Name(name)) for name, x in combination.weights.items()]
    angle = tree.sum_of([*terms, tree.multiply(tree.Number(combination.offset), tree.PI)])
    if call.function == "exp":
        angle = tree.multiply(tree.IMAGINARY_UNIT, angle)
    return tree.Call(call.function, angle if rest is None else tree.Sum((rest, angle)))


def _definition(half_turns: fmpq, decimals: Collection[tree.Number]) -> tree.Node:
    """It keeps a decimal of the angle, so that the angle is as uncertain when it is read again."""
    if not decimals:
        return FixedAngle(half_turns).node()
    decimal = min(decimals, key=lambda x: x.value)
    return tree.multiply(tree.Number(half_turns / decimal.value), decimal, tree.PI)


def _is_root(node: tree.Node) -> bool:
    if not isinstance(node, tree.Power):
        return isinstance(node, tree.Call) and node.function in ("sqrt", "cbrt", "abs")
    # An exponent shows a fraction as a number, or as a division.
    parts = tree.walk([node.exponent])
    return any(isinstance(x, tree.Power) or (isinstance(x, tree.Number) and x.value.q != 1) for x in parts)


def _record(
    description: Description, multiples: Multiples, most: int, rounded: Collection[tree.Number]
) -> AngleRecord:
    values = _parameter_values(description, multiples, most)
    combinations = _combinations(multiples, values)
    decimals: dict[str, set[tree.Number]] = {}
    for call, combination in combinations.items():
        for name in combination.weights:
            found = {x for x in multiples.calls[call].decimals if x in rounded and x.value}
            decimals.setdefault(name, set()).update(found)
    fixed = {name: FixedAngle(values[name], bool(decimals[name])) for name in sorted(decimals)}

    def replacement(node: tree.Node) -> tree.Node | None:
        if isinstance(node, tree.Call) and node in combinations:
            return _rewritten_call(node, multiples.calls[node].rest, combinations[node])
        # Any other use of such a name keeps the meaning that it had.
        if isinstance(node, tree.Name) and node.name in fixed:
            return multiples.written_out(node)
        return None

    rewritten = description.replaced(replacement)
    definitions = {name: _definition(values[name], decimals[name]) for name in fixed}
    return AngleRecord(fixed, replace(rewritten, definitions={**rewritten.definitions, **definitions}))


def needs_true_value(record: AngleRecord) -> tree.Node | None:
    """A root or a sign that is taken of a function of the angles. A generic angle gives it no branch."""
    generic = record.with_free_angles()
    degrees = Degrees(record.fixed.keys(), generic.definitions)
    signed = [x.operand for x in generic.provisos if x.unclear.needs_sign]
    roots = filter(_is_root, generic.all_nodes)
    return next((node for node in (*roots, *signed) if any(degrees(node))), None)


def needs_parameters(description: Description) -> bool:
    """Whether a completed description has large angles, and its field is sure to be refused."""
    if tree.PI not in description.all_nodes:
        return False
    calls = Multiples(description).calls
    has_large_angles = any(root_degree(x.half_turns) > SMALL_DEGREE for x in calls.values())
    return has_large_angles and is_past_limit(description, calls)


def angle_records(description: Description, rounded: Collection[tree.Number]) -> Iterator[AngleRecord]:
    """The ways to read a completed description's angles as parameters, the one with the fewest first."""
    needed = description.with_needed_definitions()
    multiples = Multiples(needed)
    if not all(is_measured(angle.half_turns) for angle in multiples.calls.values()):
        return
    for most in _thresholds(multiples.calls):
        yield _record(needed, multiples, most, rounded)

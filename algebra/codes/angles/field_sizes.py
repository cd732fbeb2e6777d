"""The degree of the field that some angles need, found without building it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flint import fmpq, fmpz

from algebra.codes.angles.multiples import Multiple
from algebra.codes.descriptions import Description, SymbolKind
from algebra.expressions import tree
from algebra.expressions.limits import FIELD_DEGREE

# Since phi(n) is at least sqrt(n/2), the cosine of a larger order is past the limit by itself.
_LARGEST_ORDER = 8 * FIELD_DEGREE.most**2


class _Generator(NamedTuple):
    """A root of unity of this order, or its real part."""

    order: int
    is_real: bool


_IMAGINARY_UNIT = _Generator(4, is_real=False)


def _order(half_turns: fmpq) -> int:
    return int((half_turns / 2).q)


def root_degree(half_turns: fmpq) -> int:
    """The degree of exp(I*pi*half_turns). Far past the limit it is only a large number."""
    order = _order(half_turns)
    return _LARGEST_ORDER if order > _LARGEST_ORDER else int(fmpz(order).euler_phi())


def is_measured(half_turns: fmpq) -> bool:
    """Whether only its decimals, degrees or minutes can make an angle too large.

    A root of unity of a large prime order is chosen for its algebra, which a generic angle does not have.
    """
    order = _order(half_turns)
    rest = order // math.gcd(order, 30 ** order.bit_length())
    return root_degree(fmpq(2, rest)) <= FIELD_DEGREE.most


def _generators(function: str, half_turns: fmpq) -> list[_Generator]:
    if function == "exp":
        return [_IMAGINARY_UNIT, _Generator(_order(half_turns), is_real=False)]
    cosine = _Generator(_order(half_turns), is_real=True)
    sine = _Generator(_order(fmpq(1, 2) - half_turns), is_real=True)
    return {"cos": [cosine], "sin": [sine], "tan": [cosine, sine]}[function]


def _degree(generators: Iterable[_Generator]) -> int:
    """Exact up to the limit. The field is the part of Q(zeta_n) that some of the maps zeta -> zeta^k fix."""
    modulus = 1
    fixing = [1]
    degree = 1
    for order, is_real in generators:
        if order > _LARGEST_ORDER or fmpz(order).euler_phi() > 2 * FIELD_DEGREE.most:
            return _LARGEST_ORDER
        allowed = {1 % order, -1 % order} if is_real else {1 % order}
        larger = math.lcm(modulus, order)
        fixing = [
            k for first in fixing for k in range(first, first + larger, modulus) if k % order in allowed
        ]
        modulus = larger
        degree = int(fmpz(modulus).euler_phi()) // len(fixing)
        if degree > FIELD_DEGREE.most:
            break
    return degree


def _generators_of(calls: Mapping[tree.Call, Multiple]) -> set[_Generator]:
    return {x for call, angle in calls.items() for x in _generators(call.function, angle.half_turns)}


def degree_with_i(calls: Mapping[tree.Call, Multiple]) -> int:
    return _degree([_IMAGINARY_UNIT, *_generators_of(calls)])


def _new_square_roots(description: Description, conductor: int) -> int:
    """How many roots of integers are sure to double the field: each has a prime that is not ramified yet."""
    roots = (x.argument for x in description.all_nodes if isinstance(x, tree.Call) and x.function == "sqrt")
    radicands = {x.value.p for x in roots if isinstance(x, tree.Number) and x.value.q == 1 and x.value > 0}
    ramified = fmpz(2 * conductor)
    count = 0
    for radicand in sorted(radicands)[: FIELD_DEGREE.most]:
        while (common := radicand.gcd(ramified)) > 1:
            radicand //= common
        if not radicand.is_square():
            count += 1
        ramified *= radicand
    return count


def is_past_limit(description: Description, calls: Mapping[tree.Call, Multiple]) -> bool:
    """Whether the field of a completed description is sure to be too large. If not, it still may be."""
    generators = _generators_of({call: angle for call, angle in calls.items() if angle.rest is None})
    if not generators:
        return False
    has_complex_symbols = not description.is_basis and description.symbol_kind is not SymbolKind.REAL
    if has_complex_symbols or tree.IMAGINARY_UNIT in description.all_nodes:
        generators.add(_IMAGINARY_UNIT)
    degree = _degree(generators)
    if degree <= FIELD_DEGREE.most:
        degree <<= _new_square_roots(description, math.lcm(*(x.order for x in generators)))
    return degree > FIELD_DEGREE.most

"""A crossed product from its polynomials, automorphisms and factors."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.expressions.parser import name_list
from algebra.expressions.printing import excerpt, to_text
from algebra.rings.base import NumberLike
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import is_sequence, table
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import Homomorphism
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.reading.field_names import FieldLike, named_field
from algebra.rings.scalars import Scalar
from algebra.simple.cocycles import (
    AbelianRelations,
    failing_triple,
    followed_by,
    group_table,
    order_of,
    require_whole_group,
)
from algebra.simple.crossed_products import CrossedProduct
from algebra.simple.layers import monic_polynomial, root_of_irreducible, with_indeterminates

# The images of the variables that move, or the one image if there is one variable.
Automorphism: TypeAlias = "Mapping[str, NumberLike] | NumberLike"


def _read_extension(algebra: CrossedProduct, polynomials: Sequence[Expression]) -> None:
    algebra.extension = algebra._field
    variables: dict[str, AlgebraicNumber] = {}
    for polynomial in map(exact_node, polynomials):
        new = sorted(set(tree.unknown_names([polynomial])) - {*algebra._values, *variables})
        if len(new) != 1 or re.fullmatch("u[0-9]+", new[0]):
            raise InputError(
                f"{excerpt(polynomial)} does not have one new variable.",
                'Write, for example, ["s^2 - 2", "t^2 - 5"]. The names u1, u2, ... are taken.',
            )
        monic = monic_polynomial(algebra.extension, {**algebra._values, **variables}, polynomial, new[0])
        if len(monic) == 2:
            raise InputError(f"{excerpt(polynomial)} has degree 1, so it adds nothing.")
        ALGEBRA_DIMENSION.enforce(
            ((len(monic) - 1) * algebra.extension.degree // algebra._field.degree) ** 2, "it"
        )
        variables[new[0]] = root_of_irreducible(monic, polynomial, new[0])
        algebra.extension = variables[new[0]].ring
    algebra._variables = {name: algebra.extension.lift(x) for name, x in variables.items()}


def _read_automorphism(algebra: CrossedProduct, given: Automorphism) -> Homomorphism:
    if not isinstance(given, Mapping):
        if len(algebra._variables) > 1:
            raise InputError(f"{quoted(given)} does not say which variable moves.", 'Write {"s": "-s"}.')
        given = dict.fromkeys(algebra._variables, given)
    given = {str(name): image for name, image in given.items()}
    if unknown := [name for name in given if name not in algebra._variables]:
        raise InputError(f"{quoted(unknown[0])} is not a variable of the extension.")
    field = algebra.extension
    images = [algebra.number(given.get(name, x)) for name, x in algebra._variables.items()]
    automorphism = Homomorphism(field, field, [*algebra._field.generators, *images])
    for name, step, image in zip(algebra._variables, field.tower[-len(images) :], images, strict=True):
        if value_at([automorphism(c) for c in step.minimal], image):
            raise InputError(
                f"{name} -> {quoted(image)} is no automorphism: it breaks the polynomial of {name}."
            )
    return automorphism


def _read_factor(algebra: CrossedProduct, given: NumberLike, declared: Sequence[str]) -> Scalar:
    factor = algebra._read_in_extension(given, declared)
    if not factor:
        raise InputError("a factor must not be zero.")
    return factor


def _read_cocycle(
    algebra: CrossedProduct,
    group: list[Homomorphism],
    cocycle: Sequence[Sequence[NumberLike]],
    declared: Sequence[str],
) -> list[list[Scalar]]:
    degree = algebra.extension.degree // algebra._field.degree
    with at("automorphisms"):
        require_whole_group(group, degree, "With a cocycle, list the whole group.")
        if order_of(group[0]) != 1:
            raise InputError("the first has to be the identity.", "Write it as {}.")
    with at("cocycle"):
        factors = [[_read_factor(algebra, c, declared) for c in row] for row in table(cocycle)]
        if (len(factors), len(factors[0])) != (degree, degree):
            raise InputError(f"it has to have {degree} rows and columns.")
        if any(c != 1 for c in (*factors[0], *(row[0] for row in factors))):
            raise InputError("its first row and column have to be 1, so that the first u is the identity.")
    algebra._automorphisms = group
    algebra._named_layers = {f"u{k}": k for k in range(1, degree)}
    algebra._layer_nodes = [tree.number(1), *map(tree.Name, algebra._named_layers)]
    return factors


def _read_abelian(
    algebra: CrossedProduct,
    generators: list[Homomorphism],
    powers: Sequence[NumberLike],
    commutators: Mapping[tuple[int, int], NumberLike],
    declared: Sequence[str],
) -> list[list[Scalar]]:
    count = len(generators)
    with at("powers"):
        if not is_sequence(powers) or len(powers) != count:
            raise InputError(f"it has to be a list with {count} entries, one for each automorphism.")
        own_powers = [_read_factor(algebra, power, declared) for power in powers]
    pairs = {(j + 1, k + 1): (j, k) for j in range(count) for k in range(j)}
    with at("commutators"):
        if not isinstance(commutators, Mapping) or not commutators.keys() <= pairs.keys():
            raise InputError("a key is a pair (j, k) with j > k >= 1.", "{(2, 1): c} says u2*u1 = u1*u2*c.")
        swaps = {pairs[key]: _read_factor(algebra, value, declared) for key, value in commutators.items()}
    orders = list(map(order_of, generators))
    relations = AbelianRelations(generators, orders, own_powers, swaps)
    field = algebra.extension
    degree = field.degree // algebra._field.degree
    with at("automorphisms"):
        remedy = (
            "With powers, the group has to be the direct product of the cyclic groups that they generate."
        )
        commute = all(
            followed_by(g, h).images == followed_by(h, g).images for g in generators for h in generators
        )
        if not commute or 1 in orders or math.prod(orders) != degree:
            raise InputError(f"they are no basis of an abelian group of order {degree}.", remedy)
        algebra._automorphisms = relations.group(Homomorphism(field, field, field.generators))
        require_whole_group(algebra._automorphisms, degree, remedy)
    algebra._named_layers = {f"u{k + 1}": math.prod(orders[:k]) for k in range(count)}
    names = list(map(tree.Name, algebra._named_layers))
    algebra._layer_nodes = [tree.multiply(*map(tree.power, names, each)) for each in relations.exponents]
    used = [each for c in (*own_powers, *swaps.values()) for each in indeterminates_of(c.ring)]
    return relations.factors(with_indeterminates(field, used).one)


def crossed_product(
    field: FieldLike,
    extension: Expression | Sequence[Expression],
    automorphisms: Sequence[Automorphism],
    cocycle: Sequence[Sequence[NumberLike]] | None = None,
    *,
    powers: Sequence[NumberLike] | None = None,
    commutators: Mapping[tuple[int, int], NumberLike] | None = None,
    root: Expression | None = None,
    parameters: Sequence[str] | None = None,
) -> CrossedProduct:
    """The algebra of the sums of u_g l_g over a Galois extension L of `field`, in which l u_g = u_g g(l).

    `extension` has a polynomial for each of L's variables. An automorphism has the images of those that move.

    For an abelian group, list independent generators. Each has its u1, u2, ..., whose power of that order is
    in `powers`, and `commutators` {(2, 1): c} says u2 u1 = u1 u2 c. For any group, list it whole, the
    identity first, and give the `cocycle`: u_g u_h = u_gh cocycle[g][h], where gh is g followed by h. The
    factors lie in L and may hold `parameters`. A product that would not be associative is refused.

    >>> fields, group = ("Q(i)", ["s^2 - 2", "t^2 - 5"]), [{"s": "-s"}, {"t": "-t"}]
    >>> swaps = {(2, 1): -1}
    >>> algebra = crossed_product(*fields, group, powers=["a", "b"], commutators=swaps, parameters="a b")
    >>> algebra("(u1 + u2)^2"), algebra("t*u2")
    (a + b, -u2*t)
    """
    if (cocycle is None) == (powers is None) or (cocycle is not None and commutators is not None):
        raise InputError("give either a cocycle, or powers with any commutators.")
    algebra = CrossedProduct()
    declared = name_list(parameters or ())
    with at("field"):
        algebra._field, algebra._values = named_field(field, root)
    with at("extension"):
        polynomials = (
            [extension] if isinstance(extension, str) or not isinstance(extension, Sequence) else extension
        )
        if not polynomials:
            raise InputError("there is no polynomial.")
        _read_extension(algebra, polynomials)
    if not isinstance(automorphisms, list | tuple):
        raise InputError(f"{quoted(automorphisms)} is not a list of automorphisms.")
    group = []
    for number, given in enumerate(automorphisms, 1):
        with at(f"automorphism {number}"):
            group.append(_read_automorphism(algebra, given))
    if cocycle is not None:
        factors = _read_cocycle(algebra, group, cocycle, declared)
    else:
        factors = _read_abelian(algebra, group, powers or (), commutators or {}, declared)
    algebra._declare(
        declared, (c for row in factors for c in row), [*algebra._variables, *algebra._named_layers]
    )
    algebra.cocycle = [list(map(algebra._layer_ring.lift, row)) for row in factors]
    algebra._table = group_table(algebra._automorphisms)
    if triple := failing_triple(algebra._automorphisms, algebra._table, algebra.cocycle):
        x, y, z = (f"({to_text(algebra._layer_nodes[k])})" for k in triple)
        raise InputError(f"the product is not associative: ({x}*{y})*{z} is not {x}*({y}*{z}).")
    algebra.notes = decimal_notes({"field": field})
    return algebra

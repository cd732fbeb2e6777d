"""Finding a root in a number field, or extending the field by it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from flint import acb, ctx

from algebra.expressions.tree import Call
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.factoring import minimal_factor, vanishing_factor
from algebra.rings.numbers.number_fields import Homomorphism, NumberField, Root
from algebra.rings.numbers.polynomials import Polynomial, divide, value_at


def _is_the_root(candidate: AlgebraicNumber, polynomial: Polynomial, root: Root) -> bool:
    with ctx.workprec(64):
        if not candidate.ball().overlaps(root.ball()):
            return False
    if value_at(polynomial, candidate):
        return False
    linear = [-candidate, candidate.ring.one]
    return vanishing_factor([linear, divide(polynomial, linear)[0]], root) is linear


def adjoin(
    field: NumberField, polynomial: Polynomial, root: Root, guesses: Iterable[AlgebraicNumber] = ()
) -> AlgebraicNumber:
    """`root` as an element of `field` or of its least extension. The polynomial is monic and squarefree."""
    polynomial = [field.lift(coefficient) for coefficient in polynomial]
    for source in (field.generators, guesses):
        for guess in map(field.lift, source):
            if _is_the_root(guess, polynomial, root):
                return guess
    minimal = minimal_factor(field, polynomial, root)
    if len(minimal) == 2:
        return -minimal[0]
    return NumberField(minimal, root).generators[-1]


def extend_homomorphism(
    below: Homomorphism, source: NumberField, image: Root, guesses: Iterable[AlgebraicNumber] = ()
) -> Homomorphism:
    """Extend a map on the field below `source`, so that the newest generator goes to `image`."""
    if image.rebuild:
        found = image.rebuild(below.target)
    else:
        found = adjoin(below.target, [below(coefficient) for coefficient in source.minimal], image, guesses)
    return Homomorphism(source, found.ring, (*below.images, found))


def _conjugate_ball(root: Root) -> acb:
    return root.ball().conjugate()


def conjugation_of(field: NumberField) -> Homomorphism:
    parent = field.tower[-2]
    root = field.roots[0]
    generator = field.generators[-1]
    target = field.embedding_of(parent.closure).target
    below = Homomorphism(parent, target, parent.conjugation.images)

    def guesses() -> Iterator[AlgebraicNumber]:
        yield -generator
        yield -generator - field.minimal[-2]
        yield generator.inverse()

    image = Root(Call("conjugate", root.node), partial(_conjugate_ball, root))
    return extend_homomorphism(below, field, image, guesses())

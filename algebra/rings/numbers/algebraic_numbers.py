"""The elements of a number field, as reduced polynomials in its generators."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from flint import acb, ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from algebra.errors import InputError, LimitError, NotInvertibleError, VerificationError, quoted
from algebra.expressions import tree
from algebra.rings.base import NumberLike
from algebra.rings.numbers.complex_roots import are_one_root
from algebra.rings.numbers.hashing import leading_bits
from algebra.rings.scalars import Scalar, real_sign

if TYPE_CHECKING:
    from algebra.rings.numbers.number_fields import NumberField

# The exponents of a field's generators, the newest first.
Monomial = tuple[int, ...]


class AlgebraicNumber(Scalar):
    """An exact complex number. Real ones compare with `<` and have a `sign`.

    >>> from algebra import exact
    >>> x = exact("sqrt(2) + sqrt(3)")
    >>> x.minimal_polynomial(), x > 3, x in {exact("sqrt(5 + 2*sqrt(6))")}
    (x^4 + (-10)*x^2 + 1, True, True)
    """

    __slots__ = ("poly", "ring")
    ring: NumberField

    def __init__(self, field: NumberField, reduced: fmpq_mpoly) -> None:
        self.ring = field
        self.poly = reduced

    def __reduce__(self) -> tuple[Callable[..., AlgebraicNumber], tuple[object, ...]]:
        return self.ring.from_terms, (dict(self.terms()),)

    def _add(self, other: AlgebraicNumber) -> AlgebraicNumber:
        return AlgebraicNumber(self.ring, self.poly + other.poly)

    def _multiply(self, other: AlgebraicNumber) -> AlgebraicNumber:
        return self.ring.reduce(self.poly * other.poly)

    def __neg__(self) -> AlgebraicNumber:
        return AlgebraicNumber(self.ring, -self.poly)

    def __bool__(self) -> bool:
        return not self.poly.is_zero()

    def _lowered(self) -> None:
        return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicNumber):
            return super().__eq__(other)
        if other.ring is self.ring:
            return self.poly == other.poly
        if not (self.ring.is_built_on(other.ring) or other.ring.is_built_on(self.ring)):
            # Disjoint balls spare the search for a field that holds both.
            with ctx.workprec(64):
                if not self.ball().overlaps(other.ball()):
                    return False
        try:
            return super().__eq__(other)
        except LimitError:
            minimal = self.minimal_polynomial()
            return minimal == other.minimal_polynomial() and are_one_root(minimal, self.ball, other.ball)

    def __hash__(self) -> int:
        if self.poly.is_constant():
            return hash(self.as_rational())
        terms = self.terms()
        mean = self.ring._mean_of_terms(terms)
        # Without the rational part, the leading bits also tell 10^50 + sqrt(2) from 10^50 + sqrt(3).
        bits, may_be_imaginary = leading_bits(lambda: self.ring._ball_of_terms(terms) - mean)
        if may_be_imaginary:
            imaginary = (self - mean)._rational_multiple_of_i(is_positive=bits.mantissa > 0)
            if imaginary is not None and _is_float(mean) and _is_float(imaginary):
                return hash(complex(int(mean.p) / int(mean.q), int(imaginary.p) / int(imaginary.q)))
        return hash((int(mean.p), int(mean.q), bits))

    def _rational_multiple_of_i(self, is_positive: bool) -> fmpq | None:
        """The q of this sign for which this irrational number is q*I, if there is one."""
        square = self._multiply(self).as_rational()
        if square is None or square > 0 or not (-square.p * square.q).is_square():
            return None
        modulus = fmpq((-square.p).isqrt(), square.q.isqrt())
        return modulus if is_positive else -modulus

    def as_number(self) -> AlgebraicNumber:
        return self

    def as_rational(self) -> fmpq | None:
        if not self.poly.is_constant():
            return None
        return self.poly.leading_coefficient() if self else fmpq(0)

    def terms(self) -> list[tuple[Monomial, fmpq]]:
        """The exponents of each basis element that occurs, with its coefficient."""
        return [(tuple(map(int, monomial)), c) for monomial, c in self.poly.terms()]

    def coordinates(self) -> list[fmpq]:
        """The rational coefficients on the field's basis."""
        vector = [fmpq(0)] * self.ring.degree
        for monomial, coefficient in self.terms():
            vector[self.ring.monomials[monomial]] = coefficient
        return vector

    def lowest(self) -> AlgebraicNumber:
        """The same number in the lowest field of its tower that holds it."""
        unused = sum(1 for _ in itertools.takewhile(lambda degree: degree <= 0, self.poly.degrees()))
        field = self.ring.tower[-1 - unused]
        return AlgebraicNumber(field, self.poly.project_to_context(field.context)) if unused else self

    def size(self) -> tuple[int, int, int]:
        return 1, max((c.height_bits() for c in self.poly.coeffs()), default=0), 0

    def multiplication_matrix(self) -> fmpq_mat:
        """The rational matrix that multiplies a column of coordinates by this number."""
        return fmpq_mat([self._multiply(element).coordinates() for element in self.ring.basis]).transpose()

    def minimal_polynomial(self) -> fmpq_poly:
        """The monic minimal polynomial over Q, as a FLINT `fmpq_poly`."""
        low = self.lowest()
        if low.ring.height == 1 and low.poly == low.ring.generators[0].poly:
            return over_rationals(low.ring.minimal)
        return low.multiplication_matrix().minpoly()

    def inverse(self) -> AlgebraicNumber:
        if not self:
            raise NotInvertibleError("division by zero.")
        if (value := self.as_rational()) is not None:
            return self.ring.rational(1 / value)
        low = self.lowest()
        one = fmpq_mat(low.ring.degree, 1, low.ring.one.coordinates())
        solution = low.multiplication_matrix().solve(one).entries()
        return self.ring.lift(low.ring.from_coordinates(solution))

    def conjugate(self) -> AlgebraicNumber:
        low = self.lowest()
        image = low.ring.conjugation(low)
        return self.ring.join(image.ring).lift(image)

    def ball(self) -> acb:
        """A ball that contains the number, at FLINT's working precision."""
        return self.ring._ball_of_terms(self.terms())

    def is_real(self) -> bool:
        imaginary = self.accurate_ball(32).imag
        return imaginary.is_zero() or (imaginary.contains(0) and self == self.conjugate())

    def sign(self) -> int:
        """-1, 0 or 1. Zero is tested exactly; otherwise a ball that excludes zero gives the sign."""
        if not self.is_real():
            raise InputError(f"{quoted(str(self))} is not real, so it has no sign.")
        return real_sign(self)

    def _compare(self, other: NumberLike) -> int:
        difference = self - other
        number = difference.as_number() if isinstance(difference, Scalar) else None
        if number is None or not self.is_real():
            raise InputError(f"{quoted(str(self))} and {quoted(str(other))} are not both real numbers.")
        return number.sign()

    def __lt__(self, other: NumberLike) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: NumberLike) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: NumberLike) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: NumberLike) -> bool:
        return self._compare(other) >= 0

    def __abs__(self) -> AlgebraicNumber:
        from algebra.rings.numbers.radicals import principal_root

        if self.is_real():
            return self if self.sign() >= 0 else -self
        return principal_root(self * self.conjugate(), 2)

    def node(self) -> tree.Node:
        def term(monomial: Monomial, coefficient: fmpq) -> tree.Node:
            powers = [tree.power(root.node, k) for root, k in zip(self.ring.roots, monomial, strict=True)]
            return tree.multiply(tree.Number(coefficient), *reversed(powers))

        return tree.add(term(*pair) for pair in reversed(self.terms()))


def _is_float(value: fmpq) -> bool:
    """Whether a float64 holds it exactly."""
    try:
        return (int(value.p) / int(value.q)).as_integer_ratio() == (int(value.p), int(value.q))
    except OverflowError:
        return False


def over_rationals(polynomial: Sequence[AlgebraicNumber]) -> fmpq_poly:
    """A polynomial whose coefficients, the constant first, are known to be rational."""
    rationals = [value for coefficient in polynomial if (value := coefficient.as_rational()) is not None]
    if len(rationals) < len(polynomial):
        raise VerificationError("a coefficient is not rational.")
    return fmpq_poly(rationals)

"""The quaternion algebra (a, b): e^2 = a, f^2 = b and fe = -ef, over a commutative ring."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, NotInvertibleError, VerificationError, quoted, shortened, whole_number
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.square_roots import formal_square_root, square_root
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.base import NamedElement, NamedRing
from algebra.rings.named.domains import Domain
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.absolute import absolute, multiplier_of_root
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.reading.field_names import (
    FieldLike,
    number_field,
)
from algebra.rings.scalars import Scalar, scalars_of
from algebra.simple import isomorphisms
from algebra.simple.central import Invariants
from algebra.simple.completions import local_invariants
from algebra.simple.places import Place, PlaceLike, places_meant, real_places
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from algebra.simple.ramification import ramified_places
from algebra.simple.slots import read_slots, refuse_clashes, ring_after

if TYPE_CHECKING:
    from sympy import Expr

_E, _F = tree.Name("e"), tree.Name("f")
_BASIS_NODES = (tree.number(1), _E, _F, tree.multiply(_E, _F))
_GENERATOR_NAMES = ("e", "f", "ef", "fe")


class _Omitted(int):
    """A default that can be told from the same number when it is given."""


_OMITTED = _Omitted(-1)


def _discriminant_note(a: Scalar) -> str | None:
    """To Sage and Magma, a lone argument is the discriminant."""
    value = a.as_rational()
    if value is None or value.q != 1 or value < 2:
        return None
    return (
        f"b was not given, so this is the algebra ({shortened(a)}, -1). For the one of that discriminant, "
        f"use QuaternionAlgebra.with_discriminant({shortened(a)})."
    )


class Quaternion(AlgebraElement):
    """An element of a quaternion algebra, with `coordinates` on 1, e, f, ef.

    >>> x = QuaternionAlgebra(-1, -7)("1 + e + f")
    >>> x.conjugate(), x.reduced_norm(), x.reduced_charpoly()
    (1 - e - f, 9, [1, -2, 9])
    """

    __slots__ = ()
    ring: QuaternionAlgebra

    def conjugate(self) -> Quaternion:
        """The canonical involution, which negates e, f and ef and leaves scalars alone."""
        return Quaternion(self.ring, (self.coordinates[0], *(-x for x in self.coordinates[1:])))

    def star(self) -> Quaternion:
        """The canonical involution with complex conjugation. For a = b = -1, it is the model's adjoint."""
        if not self.ring._has_real_slots:
            raise InputError(
                f"{self.ring} has no adjoint, because a and b are not both known to be real.",
                "Declare SymPy symbols with real=True, or work in the 2 x 2 model.",
            )
        return self.ring.element(*(x.conjugate() for x in self.conjugate().coordinates))

    def reduced_trace(self) -> Scalar:
        """The element plus its conjugate."""
        return 2 * self.coordinates[0]

    def reduced_norm(self) -> Scalar:
        """The element times its conjugate."""
        x0, x1, x2, x3 = self.coordinates
        return x0 * x0 - self.ring.a * x1 * x1 - self.ring.b * (x2 * x2 - self.ring.a * x3 * x3)

    def is_unit(self) -> bool:
        return self.reduced_norm().is_unit()

    def inverse(self) -> Quaternion:
        try:
            return self.conjugate() * self.reduced_norm().inverse()
        except NotInvertibleError:
            raise NotInvertibleError(f"{quoted(self)} has no inverse: its reduced norm has none.") from None

    def matrix(self, size: int = 2) -> Matrix[Scalar]:
        """The element in the 2 x 2 or the 4 x 4 model."""
        return self.ring.expand(self._as_matrix(), size)

    def to_sympy(self) -> Expr:
        """An expression in the non-commuting SymPy symbols e and f."""
        import sympy

        e, f = sympy.symbols("e f", commutative=False)
        return sum(x.to_sympy() * y for x, y in zip(self.coordinates, (1, e, f, e * f), strict=True))


class QuaternionAlgebra(PresentedAlgebra[Quaternion]):
    """The algebra with basis 1, e, f, ef, where e^2 = `a` and f^2 = `b`. Those may be numbers or symbols.

    `field` is a ring, a polynomial in y (with `root` near the root that y stands for), a form such as
    "Q(sqrt(5))" or "Q(zeta_8)", or one of R, C, Q_p, GF(q), Z, Z[1/n] and Q[t]. With a field, any other name
    has to be listed in `parameters`. In the text of an element, e and f are the generators. `notes` says how
    the input was read. Two algebras are equal when their a, their b and their rings are.

    A lone argument is a, with b = -1, and not the discriminant; for that, see `with_discriminant`.

    >>> e, f = QuaternionAlgebra("a", "b").generators
    >>> (e * f) ** 2, (1 + e).reduced_norm()
    (-a*b, -a + 1)
    >>> QuaternionAlgebra(-1, 3).ramified_places(), QuaternionAlgebra(-1, 3, "Q(sqrt(3))").is_division()
    ([(2), (3)], False)
    """

    element_type = Quaternion

    def __init__(
        self,
        a: NumberLike = -1,
        b: NumberLike = _OMITTED,
        field: Ring | Expression | None = None,
        *,
        root: Expression | None = None,
        parameters: Sequence[str] | None = None,
    ) -> None:
        slots = read_slots({"a": a, "b": b}, _GENERATOR_NAMES, field, root, parameters)
        (self.a, self.b), self.base, self._values, self.notes = slots
        if b is _OMITTED and (note := _discriminant_note(self.a)):
            self.notes.append(note)
            warnings.warn(note, stacklevel=2)

    @classmethod
    def with_discriminant(
        cls, discriminant: int, time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> QuaternionAlgebra:
        """The algebra over Q that ramifies at the primes of this squarefree number, and at no other prime.

        >>> QuaternionAlgebra.with_discriminant(15).ramified_places()
        [(3), (5)]
        """
        number = whole_number(discriminant, "the discriminant", least=1)
        deadline = Deadline(time_limit)
        primes: list[PlaceLike] = list(map(int, pari.prime_factors(number, deadline)))
        if any(isinstance(prime, int) and number % prime**2 == 0 for prime in primes):
            raise InputError(f"the discriminant {shortened(number)} is not squarefree.")
        return cls.ramified_at([*primes, "real"] if len(primes) % 2 else primes, "Q", deadline.remaining)

    @classmethod
    def ramified_at(
        cls, where: Iterable[PlaceLike], field: FieldLike = "Q", time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> QuaternionAlgebra:
        """An algebra that ramifies at exactly these places.

        A prime, or "real", stands for all places above it.

        >>> QuaternionAlgebra.ramified_at([7, "real"]).ramified_places()
        [real, (7)]
        """
        centre = number_field(field)
        deadline = Deadline(time_limit)
        wanted = sorted({place for each in where for place in places_meant(centre, each, deadline)})
        if len(wanted) % 2:
            raise InputError(
                f"no quaternion algebra over {centre} ramifies at exactly {quoted(wanted)}.",
                "The places must be even in number.",
            )
        finite = [(place.prime, place.number) for place in wanted if not place.is_real]
        real = [place in wanted for place in real_places(centre)]
        if wanted:
            slots = pari.prescribed_slots(absolute(centre).modulus, finite, real, deadline)
            a, b = map(absolute(centre).element, slots)
        else:
            a = b = centre.one
        algebra = cls(a, b, centre)
        if algebra.ramified_places(deadline.remaining) != wanted:
            raise VerificationError("the algebra that was found ramifies elsewhere.")
        return algebra

    def __repr__(self) -> str:
        return f"({self.a}, {self.b}) over {self.base}"

    def latex(self) -> str:
        """The pair (a, b) in LaTeX, without dollar signs."""
        return rf"\left({self.a.latex()}, {self.b.latex()}\right)"

    @property
    def _relations(self) -> tuple[object, ...]:
        return self.a, self.b

    @property
    def basis_nodes(self) -> Sequence[tree.Node]:
        return _BASIS_NODES

    @property
    def degree(self) -> int:
        return 2

    @property
    def generators(self) -> tuple[Quaternion, Quaternion]:
        """e and f."""
        return self.basis[1], self.basis[2]

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        a, b = self.a, self.b
        x0, x1, x2, x3 = left
        y0, y1, y2, y3 = right
        return (
            x0 * y0 + a * (x1 * y1 - b * x3 * y3) + b * x2 * y2,
            x0 * y1 + x1 * y0 + b * (x3 * y2 - x2 * y3),
            x0 * y2 + x2 * y0 + a * (x1 * y3 - x3 * y1),
            x0 * y3 + x3 * y0 + x1 * y2 - x2 * y1,
        )

    @cached_property
    def _generator_names(self) -> dict[str, Element]:
        e, f = self.generators
        return dict(zip(_GENERATOR_NAMES, (e, f, e * f, f * e), strict=True))

    def _check_name(self, name: tree.Name) -> None:
        super()._check_name(name)
        if name.origin is not None:
            refuse_clashes([name.name], _GENERATOR_NAMES, ())
        has_meaning = name.real is not None or name.name in (*self._scalar_names, *self.parameters)
        if has_meaning or name.name not in ("i", "j", "k"):
            return
        if name.name != "i" or not self._holds_imaginary_unit:
            scalar = 'exact("k") for a symbol' if name.name == "k" else "I for the imaginary unit"
            raise InputError(
                f"{quoted(name.name)} could be a quaternion or a commuting scalar.",
                f"Write e, f and e*f for the quaternions i, j and k, and {scalar}.",
            )

    @cached_property
    def _holds_imaginary_unit(self) -> bool:
        return tree.IMAGINARY_UNIT in self.base

    def _over(self, base: Ring[Scalar]) -> Self:
        larger = type(self)(self.a, self.b, base)
        larger.notes = self.notes
        return larger

    def _beside(self, scalars: Ring) -> Self:
        return self._with_scalars(scalars)

    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        a, b = (self._nonzero(value_of(slot), slot) for slot in (self.a, self.b))
        return type(self)(a, b, ring_after(self.base, (a, b)))

    @cached_property
    def _has_real_slots(self) -> bool:
        return self.a.is_real() and self.b.is_real()

    @cached_property
    def _plain(self) -> QuaternionAlgebra:
        """Over Z, R and the like, the same algebra over plain numbers, where sqrt(a) has a conjugate."""
        if isinstance(self.a, NamedElement) and isinstance(self.b, NamedElement):
            return QuaternionAlgebra(self.a.value, self.b.value)
        return self

    @cached_property
    def model_2x2(self) -> tuple[Matrix[Scalar], ...]:
        """The images of 1, e, f, ef over R(sqrt(a)): e is diag(sqrt(a), -sqrt(a)), f is [[0, b], [1, 0]]."""
        if self._plain is not self:
            return self._plain.model_2x2
        complex_valued = isinstance(self.base, NumberField | FunctionField)
        root = square_root(self.a, formal=True) if complex_valued else formal_square_root(self.a)
        e = Matrix([[root, 0], [0, -root]], root.ring)
        f = Matrix([[0, self.b], [1, 0]], self.base)
        return Matrix.identity(2), e, f, e @ f

    @property
    def model_4x4(self) -> tuple[Matrix[Scalar], ...]:
        """The images of 1, e, f, ef over R itself: left multiplication on that basis."""
        return self.regular_model

    def expand(self, matrix: Matrix, block: int = 2) -> Matrix[Scalar]:
        """A matrix over the algebra with each entry replaced by its 2 x 2 or 4 x 4 model."""
        if block not in (2, 4):
            raise InputError(f"there is no model of size {quoted(block)}.", "The sizes are 2 and 4.")
        algebra = self._with_scalars(scalars_of(self.join(matrix.ring)))
        if block == 2 and isinstance(algebra.base, NamedRing):
            lower = algebra.base._plain
            return algebra._plain.expand(
                matrix.over(algebra).map(lambda x: algebra._plain.element(*map(lower, x.components())))
            )
        return algebra.in_model(matrix.over(algebra), algebra.model_2x2 if block == 2 else algebra.model_4x4)

    def _matrix_charpoly(self, matrix: Matrix[Quaternion]) -> list[Scalar]:
        # The model needs no division, so it also serves over Z and in small characteristic.
        return list(map(self.base.lift, self.expand(matrix).charpoly()))

    def reduced_trace(self, element: NumberLike) -> Scalar:
        """The element plus its conjugate."""
        return self._holding([element])(element).reduced_trace()

    def reduced_norm(self, element: NumberLike) -> Scalar:
        """The element times its conjugate."""
        return self._holding([element])(element).reduced_norm()

    def reduced_charpoly(self, element: NumberLike) -> list[Scalar]:
        """1, minus the reduced trace, and the reduced norm."""
        x = self._holding([element])(element)
        return [x.ring.base.one, -x.reduced_trace(), x.reduced_norm()]

    def is_azumaya(self) -> bool:
        """Whether every fibre is central simple, which is when 2, a and b are units."""
        return (2 * self.a * self.b).is_unit()

    def non_azumaya_primes(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> list[Scalar]:
        """Over Z, Z[1/n] or Q[t]: the primes of 2ab, modulo which the algebra is not central simple.

        >>> QuaternionAlgebra(-1, 15, "Z").non_azumaya_primes()
        [2, 3, 5]
        """
        if not isinstance(self.base, Domain):
            raise InputError(f"this is for algebras over Z, Z[1/n] or Q[t], and not over {self.base}.")
        deadline = Deadline(time_limit)
        found = (self.base._primes_of(x, deadline) for x in (self.base.rational(2), self.a, self.b))
        return sorted({prime for primes in found for prime in primes}, key=lambda x: (len(str(x)), str(x)))

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        if isinstance(self.base, LocalField):
            return local_invariants(self.base, self.a, self.b, deadline)
        field = self.number_field()
        return dict.fromkeys(ramified_places(field.lift(self.a), field.lift(self.b), deadline), fmpq(1, 2))

    def _natural_basis(self, deadline: Deadline) -> list[Quaternion]:
        field = self.number_field()
        pairs = zip(self.generators, (self.a, self.b), strict=True)
        e, f = (x * multiplier_of_root(field.lift(square), 2) for x, square in pairs)
        return [self.one, e, f, e * f]

    def discriminant(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> list[Place]:
        """The prime ideals whose product is the reduced discriminant."""
        return [place for place in self.ramified_places(time_limit) if not place.is_real]

    def splitting(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> isomorphisms.QuaternionMap | None:
        """An isomorphism with the 2 x 2 matrices over the centre, or None for a division algebra."""
        deadline = Deadline(time_limit)
        return None if self.is_division(time_limit) else isomorphisms.splitting(self, deadline)

    def zero_divisor(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Quaternion | None:
        """A non-zero element whose square is zero, or None for a division algebra."""
        split = self.splitting(time_limit)
        return None if split is None else isomorphisms.zero_divisor(split)

    def isomorphism(
        self, other: QuaternionAlgebra, time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> isomorphisms.QuaternionMap | None:
        """An isomorphism onto another algebra over the same field, or None if there is none.

        >>> QuaternionAlgebra(-1, -1).isomorphism(QuaternionAlgebra(-2, -3)).e ** 2
        -1
        """
        if not isinstance(other, QuaternionAlgebra):
            raise InputError(f"{quoted(other)} is not a QuaternionAlgebra.")
        deadline = Deadline(time_limit)
        if self.number_field() != other.number_field():
            raise InputError(f"{self} and {other} have different centres.")
        target = QuaternionAlgebra(other.a, other.b, self.base)
        if self.ramified_places(deadline.remaining) != target.ramified_places(deadline.remaining):
            return None
        return isomorphisms.isomorphism(self, target, deadline)

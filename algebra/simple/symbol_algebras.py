"""Symbol algebras (a, b)_n: e^n = a, f^n = b and e f = zeta f e."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted, whole_number
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.rings.base import NotInRingError, NumberLike, Ring
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.reading.evaluation import exact
from algebra.rings.reading.field_names import named_field
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants
from algebra.simple.cyclic import VARIABLE, CyclicAlgebra
from algebra.simple.monomials import MonomialAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.slots import read_slots

_GENERATORS = ("e", "f")


class SymbolAlgebra(MonomialAlgebra):
    """The algebra with e^n = `a`, f^n = `b` and e f = `zeta` f e. Build one with `symbol_algebra`.

    >>> symbol_algebra(2, 7, 3).index()
    3
    """

    @property
    def _labels(self) -> Sequence[str]:
        return _GENERATORS

    @property
    def a(self) -> Scalar:
        """The n-th power of e."""
        return self.powers[0]

    @property
    def b(self) -> Scalar:
        """The n-th power of f."""
        return self.powers[1]

    def __repr__(self) -> str:
        return f"({self.a}, {self.b})_{self.order} with zeta = {self.zeta} over {self.base}"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        return rf"\left({self.a.latex()}, {self.b.latex()}\right)_{{{self.order}}}"

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        """If a = c^d, then (a, b)_n is a matrix algebra over the cyclic algebra of a root of c."""
        if self.order == 2:
            return QuaternionAlgebra(self.a, self.b, self.base).invariants(deadline.remaining)
        field = self.number_field()
        root = principal_root(field.lift(self.a), self.order)
        degree = next(k for k in range(1, self.order + 1) if root**k in field)
        x = tree.Name(VARIABLE)
        extension = tree.add([tree.power(x, degree), field.lift(-(root**degree)).node()])
        sigma = tree.multiply((self.zeta ** (self.order // degree)).node(), x)
        return CyclicAlgebra(field, extension, sigma, self.b).invariants(deadline.remaining)


def symbol_algebra(
    a: NumberLike,
    b: NumberLike,
    n: int,
    field: Ring | Expression | None = None,
    *,
    zeta: NumberLike | None = None,
    root: Expression | None = None,
    parameters: Sequence[str] | None = None,
) -> SymbolAlgebra:
    """The algebra (a, b)_n of degree n, whose generators have e^n = a, f^n = b and e f = zeta f e.

    `zeta` is a primitive n-th root of unity, by default exp(2 pi i/n), which prints as zeta_n. The other
    arguments are as for `QuaternionAlgebra`, and a `field` has to hold zeta.

    >>> algebra = symbol_algebra("a", "b", 3)
    >>> e, f = algebra.generators
    >>> (e + f) ** 3, e * f == algebra.zeta * f * e
    (a + b, True)
    """
    order = whole_number(n, "n", least=2)
    ALGEBRA_DIMENSION.enforce(order**2, "the symbol algebra")
    name = f"zeta_{order}"
    usual = {2: exact(-1), 4: exact("I")}.get(order) or named_field(f"Q({name})")[1][name]
    given = {"a": a, "b": b, "zeta": usual if zeta is None else zeta}
    try:
        slots = read_slots(given, _GENERATORS, field, root, parameters, {name: usual})
    except NotInRingError as error:
        if error.place == ["zeta"]:
            error.remedy = f"The field has to hold a primitive root of unity, as Q(zeta_{order}) does."
        raise
    *powers, unit = slots.values
    if unit**order != 1 or not all((unit**k - 1).is_unit() for k in range(1, order)):
        raise InputError(f"zeta: {quoted(unit)} is not a primitive root of unity of order {order}.")
    algebra = SymbolAlgebra(slots.base, powers, order, unit)
    algebra._values = slots.names
    algebra.notes = slots.notes
    return algebra

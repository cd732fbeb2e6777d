"""Clifford algebras of diagonal quadratic forms."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import CLIFFORD_RANK
from algebra.rings.base import NumberLike, Ring
from algebra.rings.finite.structure_constants import Coordinates
from algebra.rings.functions.square_roots import formal_square_root
from algebra.rings.linear.matrices import is_sequence
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants, added_invariants
from algebra.simple.monomials import MonomialAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.slots import read_slots
from algebra.simple.table import TableAlgebra


class CliffordAlgebra(MonomialAlgebra):
    """The generators e1, e2, ... anticommute, and square to the `powers`. Build one with `clifford_algebra`.

    With an odd number of them, their product z is central. `basis`, `dimension` and `table` are still over
    the scalars, `base`. But `centre` also has a square root of z^2, which stands for z, and reduced norms lie
    there.

    >>> pauli = clifford_algebra([1, 1, 1])
    >>> pauli.dimension, pauli.centre, pauli.degree, pauli("1 + e1*e2*e3").reduced_trace()
    (8, Q(i), 2, 2 + 2*I)
    """

    def __repr__(self) -> str:
        return f"Cl({', '.join(map(str, self.powers))}) over {self.base}"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        return rf"\operatorname{{Cl}}\left({', '.join(power.latex() for power in self.powers)}\right)"

    def _check_name(self, name: tree.Name) -> None:
        super()._check_name(name)
        has_meaning = name.name in self.names or name.name in self.parameters
        if re.fullmatch(r"(?:e_?[0-9]+)+", name.name) and not has_meaning:
            raise InputError(
                f"{quoted(name.name)} is not a generator of {self}.",
                f"They are {', '.join(self._labels)}, and a product is written e1*e2.",
            )

    @cached_property
    def _central_root(self) -> Scalar:
        """In odd rank, it stands for the product of all generators. It is formal unless it makes a field."""
        _, square = self._product(self.dimension - 1, self.dimension - 1)
        if isinstance(self.base, NumberField):
            root = principal_root(self.base.lift(square), 2)
            if root not in self.base:
                return self.base.join(root.ring).lift(root)
        return formal_square_root(square)

    @property
    def centre(self) -> Ring[Scalar]:
        """The scalars, and in odd rank the root that stands for the product of all generators."""
        return self.base if self._is_central else self._central_root.ring

    @property
    def dimension_over_q(self) -> int:
        """The dimension over the rational numbers. With parameters, or modulo n, there is none."""
        if isinstance(self.base, NumberField):
            return self.dimension * self.base.degree
        return super().dimension_over_q

    @cached_property
    def _central_form(self) -> CliffordAlgebra:
        """In odd rank: the same algebra over its centre, without the last generator."""
        return CliffordAlgebra(self.centre, self.powers[:-1], 2, self.zeta)

    def _over_centre(self, element: NumberLike) -> tuple[TableAlgebra, Coordinates]:
        if self._is_central:
            return super()._over_centre(element)
        form = self._central_form
        coordinates = self._to_table(element)
        half = form.dimension
        # The product w of the others has w^2 in the scalars, and the last generator is z/w.
        _, square = form._product(half - 1, half - 1)
        last = form.basis[-1] * (self._central_root / square)
        return form.table, (
            form.element(*coordinates[:half]) + form.element(*coordinates[half:]) * last
        ).coordinates

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        """Cl(a, b, c, ...) is (a, b) ⊗ Cl(-abc, ...)."""
        rest = list(map(self.centre.lift, self.powers))
        parts = []
        while len(rest) > 1:
            a, b, *others = rest
            parts.append(QuaternionAlgebra(a, b, self.centre).invariants(deadline.remaining))
            rest = [-a * b * each for each in others]
        return added_invariants(*parts)


def clifford_algebra(
    squares: Sequence[NumberLike],
    field: Ring | Expression | None = None,
    *,
    root: Expression | None = None,
    parameters: Sequence[str] | None = None,
) -> CliffordAlgebra:
    """The algebra of anticommuting generators e1, e2, ..., each of which squares to its entry in `squares`.

    Some books have the opposite sign. The other arguments are as for `QuaternionAlgebra`.

    >>> e1, e2, e3 = clifford_algebra(["a", "b", "c"]).generators
    >>> (e1 + e2 + e3) ** 2, (e1 * e2 * e3) ** 2
    (a + b + c, -a*b*c)
    """
    if not is_sequence(squares) or not len(squares):
        raise InputError(f"{quoted(squares)} is not a list of squares.", "Write, for example, [1, 1, -1].")
    CLIFFORD_RANK.enforce(len(squares), "the Clifford algebra")
    given = {f"square {k}": square for k, square in enumerate(squares, 1)}
    slots = read_slots(given, [f"e{k + 1}" for k in range(len(squares))], field, root, parameters)
    algebra = CliffordAlgebra(slots.base, slots.values, 2, -slots.base.one)
    algebra._values = slots.names
    algebra.notes = slots.notes
    return algebra

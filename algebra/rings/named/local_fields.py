"""The completions of Q, and the complex numbers."""

from __future__ import annotations

from algebra.errors import InputError, quoted
from algebra.rings.base import Element, NotInRingError
from algebra.rings.named.base import NamedRing
from algebra.rings.scalars import Scalar


class LocalField(NamedRing):
    """Q_p for a `prime` p, R for the prime 0, and C for None.

    >>> from algebra import QuaternionAlgebra
    >>> QuaternionAlgebra(-1, -1, "Q_2").base.prime
    2
    """

    is_field = True

    def __init__(self, prime: int | None) -> None:
        self.prime = prime

    def __repr__(self) -> str:
        return {None: "C", 0: "R"}.get(self.prime, f"Q_{self.prime}")

    def _latex(self, printer: object = None) -> str:
        return rf"\mathbb{{Q}}_{{{self.prime}}}" if self.prime else rf"\mathbb{{{self}}}"

    def _holds(self, value: Scalar) -> bool:
        number = value.as_number()
        if number is None:
            return False
        if self.prime:
            return number.as_rational() is not None
        return self.prime is None or number.is_real()

    def _lacks(self, element: Element) -> InputError:
        if element.ring.parameters:
            return NotInRingError(f"{quoted(element)} has a symbol, and {self} takes none.", "Work over Q.")
        if not self.prime:
            return super()._lacks(element)
        return NotInRingError(
            f"{quoted(element)} is not rational, so it names no one element of {self}.",
            "Use hilbert_symbol at a place of its number field.",
        )

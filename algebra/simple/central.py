"""What follows from a central simple algebra's local invariants (Albert, Brauer, Hasse and Noether)."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import UndecidedError, VerificationError
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.places import Place

Invariants = dict[Place, fmpq]


def two_adic_valuation(number: int) -> int:
    return (number & -number).bit_length() - 1


def normalised(invariants: Invariants) -> Invariants:
    """The non-zero ones, modulo 1 and in order. Those of an algebra add up to a whole number."""
    if sum(invariants.values(), fmpq(0)).q != 1:
        raise VerificationError("the local invariants do not add up to zero.")
    return {
        place: x - x.floor() for place, x in sorted(invariants.items(), key=lambda item: item[0]) if x.q != 1
    }


class CentralSimple(ABC):
    """The methods that search raise UndecidedError at the time limit."""

    _invariants: Invariants | None = None

    @property
    @abstractmethod
    def centre(self) -> Any: ...

    @property
    @abstractmethod
    def degree(self) -> int: ...

    @abstractmethod
    def _find_invariants(self, deadline: Deadline) -> Invariants: ...

    def number_field(self) -> NumberField:
        if not isinstance(self.centre, NumberField):
            raise UndecidedError(f"the centre {self.centre} is not a number field.")
        return self.centre

    def invariants(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Invariants:
        """The Hasse invariant at each place where it is not zero."""
        self.number_field()
        if self._invariants is None:
            self._invariants = normalised(self._find_invariants(Deadline(time_limit)))
        return dict(self._invariants)

    def index(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """The degree of the division algebra over which this is a matrix algebra."""
        return math.lcm(*(int(invariant.q) for invariant in self.invariants(time_limit).values()))

    def is_division(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> bool:
        return self.index(time_limit) == self.degree

    def anticommuting_bound(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """Theorem 7: no more units than this anticommute pairwise."""
        return 2 * two_adic_valuation(self.degree // self.index(time_limit)) + 3

    def orthogonal_bound(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """Corollary 16: no more units than this are mutually orthogonal, in any complex model."""
        return self.anticommuting_bound(time_limit) + 1

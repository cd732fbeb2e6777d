"""Whether quaternion algebras are division algebras, within a time limit."""

from __future__ import annotations

import itertools
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import UndecidedError
from algebra.rings.pari.requests import start_pari
from algebra.simple.central import normalised
from algebra.simple.places import Place
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from algebra.simple.ramification import ramified_places


@dataclass(frozen=True)
class Ramification:
    """Places that ramify, in order. They are all of them, unless the search was `stopped`."""

    places: list[Place]
    stopped: UndecidedError | None = None


def ramification(algebra: QuaternionAlgebra, deadline: Deadline) -> Ramification:
    """Over a number field. A complete list is checked by the product formula."""
    field = algebra.number_field()
    found: list[Place] = []
    try:
        for place in ramified_places(field.lift(algebra.a), field.lift(algebra.b), deadline):
            found.append(place)
    except UndecidedError as error:
        return Ramification(sorted(found), error)
    return Ramification(list(normalised(dict.fromkeys(found, fmpq(1, 2)))))


def evident_zero_divisor(algebra: QuaternionAlgebra) -> Quaternion | None:
    """A sum of some of 1, e, f and ef whose norm is zero."""
    a, b = algebra.a, algebra.b
    norms = (algebra.base.one, -a, -b, a * b)
    for size in (2, 3, 4):
        for chosen in itertools.combinations(range(4), size):
            if not sum(norms[k] for k in chosen):
                return algebra.element(*(int(k in chosen) for k in range(4)))
    return None


def _is_division(algebra: QuaternionAlgebra, deadline: Deadline) -> bool:
    """Over a number field. One ramified place settles it, even if the search for the others does not end."""
    found = ramification(algebra, deadline)
    if found.places:
        return True
    if found.stopped is None or evident_zero_divisor(algebra):
        return False
    raise found.stopped


def _difficulty(algebra: QuaternionAlgebra) -> int:
    _, bits, _ = (algebra.a * algebra.b).size()
    return algebra.number_field().degree * bits


def decide_all(
    algebras: dict[int, QuaternionAlgebra], deadline: Deadline
) -> dict[int, bool | UndecidedError]:
    """Which are division algebras. They share the time, and the slow ones share what the quick ones leave."""
    answers: dict[int, bool | UndecidedError] = {}
    pending = sorted(algebras, key=lambda key: _difficulty(algebras[key]))
    # The first round holds time back, or a slow algebra at its end would leave none for a second.
    reserved = len(pending) - 1
    while pending:
        for position, key in enumerate(pending):
            with suppress(UndecidedError):
                start_pari(deadline)
            try:
                share = deadline.share(1 / (len(pending) - position + reserved))
                answers[key] = _is_division(algebras[key], share)
            except UndecidedError as error:
                answers[key] = error
        reserved = 0
        pending = [key for key in pending if deadline.remaining and isinstance(answers[key], OutOfTimeError)]
    return answers

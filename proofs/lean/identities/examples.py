"""Small matrices that meet a statement's assumptions. They are counterexamples to "all is zero"."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import LimitError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.words.formulas import Adjoint, Equation, Formula, Multiple, Named, Product, Sum
from algebra.words.problems import Problem
from algebra.words.reading import Statement
from proofs.identities.derivations import Derivations
from proofs.lean.identities.formulas import inverses_in

_SECONDS_FOR_A_SEARCH = 3.0
_WORK_ON_A_CONTRADICTION = 30_000
_ONE = Multiple(RATIONALS.one)


def _soon() -> Deadline:
    """It leaves most of the time for writing the file."""
    return Deadline(min(_SECONDS_FOR_A_SEARCH, Deadline(None).remaining / 4))


def _denying(statement: Statement, formula: Formula) -> Problem:
    """The same assumptions, with the goal that this formula is zero."""
    # Those keep the names and the inverses that only the old goal had.
    parts: list[Formula] = [*map(Named, statement.names), *inverses_in(*statement.goal)]
    kept = [Equation(part, part) for part in parts]
    goal = Equation(formula, Multiple(RATIONALS.zero))
    return Problem(replace(statement, goal=goal, assumptions=(*statement.assumptions, *kept)))


def _not_to_vanish(statement: Statement) -> Iterator[Formula]:
    """At best no name is zero. Failing that, not all of them are."""
    names = list(map(Named, statement.names))
    if len(names) > 1:
        yield Product(tuple(names))
    if names:
        yield Sum(tuple(Product((Adjoint(name), name)) for name in names))
    yield _ONE


def example_for(statement: Statement, suits: Callable[[Matrix], bool]) -> dict[str, Matrix] | None:
    """Matrices that suit and meet the assumptions, with all inverses, if a short search finds some."""
    # This loads NumPy.
    from proofs.identities.counterexamples import Search

    for formula in _not_to_vanish(statement):
        with suppress(OutOfTimeError, LimitError):
            found = Search(_denying(statement, formula)).round(0, _soon())
            if found is not None and all(map(suits, found.matrices.values())):
                return found.matrices
    return None


def is_contradictory(statement: Statement) -> bool:
    """Whether a short derivation leads from the assumptions to I = 0."""
    with suppress(OutOfTimeError, LimitError):
        return Derivations(_denying(statement, _ONE)).advance(_WORK_ON_A_CONTRADICTION, _soon()) is not None
    return False

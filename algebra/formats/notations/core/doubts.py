"""Operands that have one reading or two, depending on what their names turn out to mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from algebra.codes.provisos import Unclear
from algebra.formats.notations.core.syntax import Term


class Doubt(NamedTuple):
    unclear: Unclear
    cause: str
    remedy: str


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class DoubtTerm(Term):
    doubt: Doubt


def doubtful(term: Term, doubt: Doubt) -> Term:
    """The same operand, which is refused if its value is unclear."""
    return DoubtTerm("doubt", term.position, parts=(term,), doubt=doubt)

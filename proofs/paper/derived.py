"""Claims that `prove` derives, in the notation of the paper."""

from __future__ import annotations

import re

from algebra.words.printing import formula_text
from proofs.identities.proving import prove
from proofs.identities.results import ProofResult
from proofs.paper.statements import Working


def _as_in_the_paper(text: str) -> str:
    """There, factors touch and a star is the adjoint."""
    spaced = re.sub(r"(\^-?[0-9]+|')\*", r"\1 ", text)
    return spaced.replace("*", "").replace("'", "*")


def _derivation(result: ProofResult) -> str:
    """The left side less the right, as multiples of formulas that are zero."""
    problem = result._problem
    goal = result._facts[-1]
    if not goal.uses:
        return "Both sides multiply out to the same terms."
    total = problem.sum_of(goal.uses, lambda fact: problem.formula_of(fact.polynomial))
    return f"The sides differ by {_as_in_the_paper(formula_text(total))}."


def derive(w: Working, statement: str, *assuming: str) -> None:
    """The claim that the statement follows for every size. It fails if there is a counterexample."""
    result = prove(statement, assuming)
    holds = bool(result)
    claim = _as_in_the_paper(result.statement)
    if result.assumptions:
        claim = f"If {' and '.join(map(_as_in_the_paper, result.assumptions))}, then {claim}"
    w.claim(f"{claim}. {_derivation(result) if holds else 'There is a counterexample.'}", holds)

"""A derivation as a Lean proof, in the steps of text/SquareSteps.lean."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from copy import copy

from algebra.deadline import check_time
from algebra.words.facts import Fact, Rule, Use, expanded, premise
from algebra.words.formulas import Formula, Inverse, Named
from algebra.words.polynomials import Coefficient, Polynomial, Word, difference, number_of, rotations
from proofs.identities.derivations import Given
from proofs.identities.results import ProofResult
from proofs.lean.document import listed
from proofs.lean.identities.formulas import FormulaWriter
from proofs.lean.identities.numbers import Parameters, quick_formula
from proofs.lean.identities.tactics import CHECK, chained, tactics

_TERMS_IN_A_LIST = 24
_LEMMAS = {
    Rule.SUM: "S.by_sum",
    Rule.ADJOINT: "S.by_adjoint",
    Rule.SWAP: "S.by_other_side",
    Rule.CANCEL: "S.by_zero_norm definite",
    Rule.TRACE: "S.by_zero_trace definite",
}


def _lists(items: Iterable[str]) -> str:
    remaining = iter(items)
    batches = iter(lambda: list(itertools.islice(remaining, _TERMS_IN_A_LIST)), [])
    return listed(map(listed, batches))


class Derivation:
    """In Lean a name that is a number is part of the coefficient, so the facts about numbers drop out."""

    def __init__(self, result: ProofResult, formulas: FormulaWriter, parameters: Parameters) -> None:
        # A problem counts its expansions against a limit, and ours are not to be charged to the result's.
        self._problem = problem = copy(result._problem)
        self._formulas = formulas
        self._parameters = parameters
        self._facts = result._facts
        first = len(problem.assumptions)
        second = first + len(problem.of_numbers)
        given = result._given
        self._given = Given(given[:first], given[first:second], given[second:])
        self._inverses = [Inverse(formula) for formula, _ in problem.inverted]
        self._letters: list[Formula] = [*map(Named, problem.names), *self._inverses]
        self._labels: dict[Fact, str] = {}

    def _term(self, coefficient: Coefficient, *words: Word) -> list[str]:
        """Its coefficient, and each of the words."""
        numbers = []
        lists = []
        for word in words:
            codes = []
            for index, is_adjoint in (divmod(ord(character), 2) for character in word):
                letter = self._letters[index]
                if letter in self._formulas.atoms:
                    codes.append(2 * self._formulas.atoms[letter] + is_adjoint)
                else:
                    numbers.append((self._problem.names[index], bool(is_adjoint)))
            lists.append(str(codes))
        number = quick_formula(number_of(coefficient), self._parameters.tower)
        return [self._parameters.times(number, numbers), *lists]

    def _polynomial(self, polynomial: Polynomial) -> str:
        return _lists(f"⟨{', '.join(self._term(c, word))}⟩" for word, c in polynomial.items())

    def _cofactors(self, uses: Sequence[Use]) -> str:
        places: dict[str, int] = {}
        items = []
        for coefficient, left, fact, right in uses:
            if fact in self._labels:
                number, before, after = self._term(coefficient, left, right)
                place = places.setdefault(self._labels[fact], len(places))
                items.append(f"⟨{number}, {before}, {place}, {after}⟩")
        return _checked(list(places), _lists(items))

    def _commutators(self, fact: Fact) -> str:
        """Those by which the premise differs from the sum of the uses."""
        items = []
        for word, c in difference(premise(fact), expanded(fact.uses)).items():
            cut = (word + word).index(rotations(word)[0])
            items.append(f"⟨{', '.join(self._term(c, word[:cut], word[cut:]))}⟩")
        return _lists(items)

    def _inverse(self, inverse: Inverse, hypothesis: str) -> list[str]:
        index = self._formulas.atoms[inverse]
        given = f"(S.is_term {self._formulas.copy(inverse.operand)}) {hypothesis}"
        if inverse in self._inverses:
            place = self._inverses.index(inverse)
            right, left = self._given.of_inverses[2 * place : 2 * place + 2]
            self._labels |= {right: f"inverse{place}.1", left: f"inverse{place}.2"}
            return [
                f"have is{index} := S.is_atom {index}",
                f"have inverse{place} := S.inverse {given} is{index}",
            ]
        value = self._problem.expanded(inverse)
        (word,) = value
        proof = _checked([], "[]")
        if word:
            letter, is_adjoint = divmod(ord(word), 2)
            name = f"inverse{letter - len(self._problem.names)}"
            proof = _checked([f"(S.mirrored {name}.2)" if is_adjoint else f"{name}.1"], "[[⟨1, [], 0, []⟩]]")
        return [f"have is{index} := S.known_inverse {given} {self._polynomial(value)} {proof}"]

    def _lemma(self, fact: Fact) -> str:
        operands = list(map(self._polynomial, fact.factors or [fact.polynomial]))
        if fact.rule is Rule.TRACE:
            operands.append(self._commutators(fact))
        return " ".join([_LEMMAS[fact.rule], *operands, self._cofactors(fact.uses)])

    def _steps(self) -> list[str]:
        formulas = self._formulas
        statement = self._problem.statement
        atoms = [f"m{k}" for k in range(len(formulas.matrices))]
        steps = [f"have is{k} := S.is_atom {k}" for k in range(len(atoms))]
        for k, inverse in enumerate(formulas.inverses):
            atoms.append(f"inverseOf invertible{k}")
            steps += self._inverse(inverse, f"invertible{k}")
        setting = f"have S := Words.Setting.mk (atoms := ({listed(atoms)} : List (Square K n)))"
        steps.insert(0, f"{setting} ({self._parameters.fits()})")

        *lines, goal = self._facts
        assumed = {fact: k for k, fact in enumerate(self._given.assumed)}
        for number, fact in enumerate(lines, 1):
            check_time()
            if fact in assumed:
                k = assumed[fact]
                proof = f"S.assumed {formulas.copy(*statement.assumptions[k])} assumed{k}"
            elif fact.rule is Rule.GIVEN:
                continue
            else:
                proof = self._lemma(fact)
            self._labels[fact] = f"line{number}"
            steps.append(f"have line{number} := {proof}")
        return [*steps, f"exact S.concluded {formulas.copy(*statement.goal)} {self._cofactors(goal.uses)}"]

    def proof(self, hypotheses: Sequence[str]) -> str:
        """The hypotheses are named as the steps expect: m0, invertible0, assumed0, definite and so on."""
        return tactics([f"intro {' '.join(hypotheses)}", *self._steps()], self._parameters.tower)


def _checked(facts: Sequence[str], uses: str) -> str:
    return f"(S.cofactors {chained(facts)} {uses} {CHECK})"

"""What a check collects: facts that it established, theorems that it used, and facts taken on trust."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Protocol


class Fact(Protocol):
    """Something about the certificate's data. It is put into words only when the check has ended."""

    def words(self) -> str:
        """A sentence without its full stop."""


class Theorem(Enum):
    """A published theorem that the checker uses without proving it."""

    LINDEMANN = "Lindemann: exp(ri) is transcendental for rational r other than 0"
    BUCHBERGER = "Buchberger's criterion"
    MIXED_PRODUCT = "the mixed-product rule for Kronecker products"
    THEOREM_3 = "Berhuy, Markin and Sethuraman, Theorem 3"
    THEOREM_5 = "Berhuy, Markin and Sethuraman, Theorem 5"
    THEOREM_7 = "Berhuy, Markin and Sethuraman, Theorem 7"
    CLASSICAL_BOUND = "at most 2 nu_2(n) + 1 invertible complex matrices anticommute"
    AZUMAYA_CRITERION = "(a, b) is an Azumaya algebra exactly when ab is a unit"
    EQUAL_RANK = "a homomorphism between Azumaya algebras of equal rank is an isomorphism"
    WEDDERBURN = "Wedderburn's structure theorem"
    HILBERT_SYMBOLS = "the formulas for Hilbert symbols over R and Q_p"
    LOCAL_NORMS = "the norm groups of unramified, tame and quadratic local extensions"
    LOCAL_INDEX = "a local index divides the index"
    BRAUER_HASSE_NOETHER = "over a number field, the index is the order of gamma modulo norms"
    INTEGRAL_NORMS = "the reduced norms in an order are integers of the centre"
    LEAST_DISCRIMINANT = "Vehkalahti, Hollanti, Lahtonen and Ranto's least discriminant of a division algebra"
    ONE_SIDED_INVERSES = "for square matrices, PQ = I gives QP = I"
    ZERO_NORM = "for complex matrices, P'P = 0 gives P = 0"
    ZERO_TRACE = "for complex square matrices, tr(PQ) = tr(QP), and tr(P'P) = 0 gives P = 0"


class Source(Enum):
    """Where a fact comes from that the checker could not establish."""

    PARI = "from PARI"
    PARI_FOR_QUATERNIONS = "from PARI; no place in the certificate shows it"
    PARI_FOR_A_CODE = "from PARI: that is a division algebra, but no place here shows it"
    DEGREE_AND_INDEX = "from the algebra's degree and PARI's index, which the certificate does not show"
    SEARCH = "from a search too long to repeat"
    SEARCH_OR_PARI = "from a search too long to repeat, or from the paper's bound for an index that PARI gave"
    SEARCH_AND_BOUND = "from a search and a bound, which are not in the certificate"
    PART_LEFT_OUT = "from a proof that is not in the certificate, and may rest on PARI's local invariants"
    BOUND_LEFT_OUT = "from full diversity and a lower bound, which the certificate does not show together"
    # The format does not say which proof of diversity was left out, so this names all that one can rest on.
    PROOF_LEFT_OUT = (
        "the proof is not in the certificate: it rests on a definite form, on a descent, or on PARI's local "
        "invariants of an algebra that holds the code, its connected parts, its diagonal blocks or some of "
        "its columns"
    )

    @property
    def may_be_pari(self) -> bool:
        return self not in (Source.SEARCH, Source.SEARCH_AND_BOUND, Source.BOUND_LEFT_OUT)


@dataclass(frozen=True)
class Trusted:
    fact: Fact
    source: Source

    def words(self) -> str:
        return f"{self.fact.words()} ({self.source.value})"


@dataclass
class Findings:
    established: list[Fact] = field(default_factory=list)
    theorems: list[Theorem] = field(default_factory=list)
    trusted: list[Trusted] = field(default_factory=list)

    def establish(self, *facts: Fact) -> None:
        self.established += facts

    def cite(self, *theorems: Theorem) -> None:
        for theorem in theorems:
            if theorem not in self.theorems:
                self.theorems.append(theorem)

    def trust(self, fact: Fact, source: Source) -> None:
        self.trusted.append(Trusted(fact, source))

"""A basis of a code's lattice with a lower decoding exponent, and what it costs in energy."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from contextlib import suppress

from flint import fmpz_mat

from algebra.codes.code import Code
from algebra.codes.descriptions import SymbolKind
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError, time_limited
from algebra.errors import VerificationError, shortened, whole_number
from algebra.expressions.limits import BASIS_SEARCH_SYMBOLS
from algebra.expressions.printing import to_text
from algebra.loading import CodeSource, as_code
from proofs.decodability.conflicts import graph_evidence
from proofs.design.basis_bounds import (
    LatticeBound,
    bound_by_diversity,
    bound_by_right_angles,
    bound_by_shape,
    bound_if_fully_diverse,
    diversity_by,
    strongest,
)
from proofs.design.basis_search import BasisSearch, Candidate, Score
from proofs.design.checked_bases import CheckedBasis, checked, given_basis
from proofs.design.energies import Energies, energies, parameter_values
from proofs.design.expansions import defect_forms, expansion
from proofs.design.short_bases import energy, unit_rows, vectors_of
from proofs.evidence import Evidence
from proofs.progress import show_progress
from proofs.results import Result, record, witness

_LONGEST_NAME = 24
_DECIBEL_PLACES = 9
# Past this, full diversity can take minutes, and is examined only if it would show the exponent optimal.
_SYMBOLS_FOR_DIVERSITY = 32


@record
class BestBasis(Result):
    """The best basis that was found for a code's lattice. Row i of `matrix` gives its matrix i in the old.

    In the new `code`, fixing the `conditioned` symbols and decoding the `groups` apart attains `exponent`.
    No basis of the lattice goes below `lower`, for the reason in `bound`, and `optimal` says that they meet.
    `energy_db` compares the new basis's sum of |A_k|^2 with the old one's. That is the change in mean energy
    for independent real symbols with mean zero and one variance. It is rounded, and not proved least.
    With parameters the exponents are for generic values, and the energy is for those in `energy_at`.
    `stopped_early` says that the time limit cut the work short.

    >>> optimize_basis("silver")
    <best basis of silver: exponent 5, optimal, unchanged>
    """

    name: str
    exponent: int
    original_exponent: int
    lower: int
    optimal: bool
    bound: str
    matrix: list[list[int]]
    changed: bool
    energy_db: float
    energy_at: dict[str, str]
    groups: list[list[int]]
    conditioned: list[int]
    stopped_early: bool
    notes: list[str]
    rests_on: str
    code: Code = witness()
    original: Code = witness()
    evidence: Evidence = witness()

    def __repr__(self) -> str:
        answers = [f"exponent {self.exponent}"]
        if self.exponent < self.original_exponent:
            answers[0] += f" from {self.original_exponent}"
        if self.optimal:
            answers.append("optimal")
        answers.append(f"{self.energy_db:+.2f} dB" if self.changed else "unchanged")
        if self.stopped_early:
            answers.append("stopped early")
        return f"<best basis of {shortened(self.name, _LONGEST_NAME)}: {', '.join(answers)}>"


def _notes(given: CheckedBasis, best: CheckedBasis) -> list[str]:
    code = given.code
    notes = list(code.notes)
    if given.exponent.lower < given.exponent.upper:
        notes.append("The search of the given basis's graph did not end, so its exponent may be lower.")
    if best is given:
        return notes
    if best.exponent.lower < best.exponent.upper:
        notes.append("The search of the new basis's graph did not end, so its exponent may be lower.")
    notes.append("The lattice is the same, but a finite constellation gives other codewords than before.")
    if code.symbol_kind is SymbolKind.EISENSTEIN:
        notes.append(
            "The energy and the exponent take an Eisenstein symbol's two coordinates to be independent, "
            "as in a parallelogram of points and not in a hexagon."
        )
    return notes


class _Optimization:
    """What is established so far. It is a complete answer between any two steps."""

    def __init__(self, code: Code, deadline: Deadline, progress: Callable[[BestBasis], None] | None) -> None:
        self._deadline = deadline
        self._progress = progress
        self._given = self._best = given_basis(code, deadline.share(0.5))
        self._values = parameter_values(code)
        self._energy_db = 0.0
        self._bound = bound_by_shape(code)
        self._if_diverse = bound_if_fully_diverse(code).lower
        self._has_examined_diversity = False

    def result(self, stopped_early: bool = False) -> BestBasis:
        given = self._given
        best = self._best
        if best.exponent.upper < self._bound.lower:
            raise VerificationError("a basis has an exponent below the bound for all bases.")
        evidence = graph_evidence(given.code, exact=True).joined(self._bound.evidence)
        return BestBasis(
            name=given.code.name,
            exponent=best.exponent.upper,
            original_exponent=given.exponent.upper,
            lower=self._bound.lower,
            optimal=best.exponent.upper == self._bound.lower,
            bound=self._bound.reason,
            matrix=list(map(list, best.matrix)),
            changed=best is not given,
            energy_db=self._energy_db,
            energy_at={name: to_text(value) for name, value in self._values.items()},
            groups=best.exponent.groups,
            conditioned=best.exponent.conditioned,
            stopped_early=stopped_early,
            notes=_notes(given, best),
            rests_on=str(evidence),
            code=best.code,
            original=given.code,
            evidence=evidence,
        )

    def announce(self) -> None:
        if self._progress is not None:
            self._progress(self.result())

    def _add_bound(self, bound: LatticeBound) -> None:
        self._bound = strongest(self._bound, bound)

    def _examine_diversity(self, basis: CheckedBasis, deadline: Deadline) -> None:
        """Once, and not if an exponent below its bound has already ruled it out."""
        can_help = self._bound.lower < self._if_diverse <= self._best.exponent.upper
        if can_help and not self._has_examined_diversity:
            show_progress(f"exponent {self._best.exponent.upper}; looking for a bound on all bases")
            diversity = diversity_by(basis.code, basis.conflicts, deadline)
            self._add_bound(bound_by_diversity(basis.code, diversity))
            self._has_examined_diversity = bool(deadline.remaining)

    def _candidate(self, basis: CheckedBasis, lattice: Energies) -> Candidate:
        """In the coordinates of the reduced basis."""
        rows = fmpz_mat(basis.matrix) * lattice.inverse
        vectors = vectors_of(rows)
        groups = [[vectors[k] for k in group] for group in basis.exponent.groups]
        score = Score(basis.exponent.upper, energy(rows, lattice.gram))
        return Candidate(rows, groups if len(groups) > 1 else [], score)

    def _check(self, proposed: Candidate, lattice: Energies) -> CheckedBasis:
        """Keep the basis if its exact graph shows it to be the best so far."""
        grouped = [x for group in proposed.groups for x in vectors_of(fmpz_mat(group) * lattice.short)]
        basis = checked(self._given, proposed.rows * lattice.short, grouped, self._deadline.share(0.5))
        score = self._candidate(basis, lattice).score
        if score.beats(self._candidate(self._best, lattice).score):
            before = energy(lattice.inverse, lattice.gram)
            decibels = 10 * (math.log10(score.energy) - math.log10(before))
            self._best = basis
            # Adding zero takes the sign from -0.0.
            self._energy_db = round(decibels, _DECIBEL_PLACES) + 0.0
            self.announce()
        return basis

    def _is_settled(self, shortest: CheckedBasis, lattice: Energies) -> bool:
        """Whether the exponent meets the bound, with no more energy than the shortest basis known."""
        score = self._candidate(self._best, lattice).score
        if score.exponent == self._if_diverse:
            self._examine_diversity(shortest, self._deadline.share(0.5))
        ideal = Score(self._bound.lower, self._candidate(shortest, lattice).score.energy)
        return not ideal.beats(score)

    def run(self, choice: random.Random) -> None:
        code = self._given.code
        size = code.real_symbols
        self._deadline.check()
        show_progress(f"exponent {self._best.exponent.upper}; reducing the lattice")
        expanded = expansion(code)
        lattice = energies(expanded, self._values)
        units = unit_rows(size)
        shortest = self._check(Candidate(units, [], Score(size, energy(units, lattice.gram))), lattice)
        if self._bound.lower == 1:
            self._add_bound(bound_by_right_angles(shortest.code, shortest.conflicts))
        if self._is_settled(shortest, lattice):
            return
        forms = defect_forms(expanded.in_basis(lattice.short), choice)
        search = BasisSearch(forms, lattice.gram, self._candidate(self._best, lattice), choice)
        for done in range(search.rounds):
            self._deadline.check()
            words = f"exponent {self._best.exponent.upper} at {self._energy_db:+.2f} dB"
            show_progress(words, done / search.rounds)
            # What a round has found at the time limit is checked within the grace.
            with suppress(OutOfTimeError):
                search.run_round(self._deadline)
            if search.best.score.beats(self._candidate(self._best, lattice).score):
                self._check(search.best, lattice)
                search.best = self._candidate(self._best, lattice)
            if self._is_settled(shortest, lattice):
                return
        self._deadline.check()
        if size <= _SYMBOLS_FOR_DIVERSITY:
            self._examine_diversity(shortest, self._deadline)
        self._deadline.check()


def optimize_basis(
    code: CodeSource,
    *,
    seed: int = 0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[BestBasis], None] | None = None,
) -> BestBasis:
    """Search the bases of a code's lattice for the least exponent, and among those for the least energy.

    `code` is a Code or anything that `load_code` takes. The search does a fixed amount of work, so one `seed`
    gives one answer unless the time limit cuts it short. Each basis is checked on its exact conflict graph.
    `progress` is given the result for the starting basis, and for each improvement.

    >>> from algebra import change_basis
    >>> mixed = change_basis("alamouti", [[1, 2, 0, 0], [0, 1, 2, 0], [0, 0, 1, 2], [0, 0, 0, 1]]).code
    >>> result = optimize_basis(mixed)
    >>> result.original_exponent, result.exponent, result.optimal, round(result.energy_db, 2)
    (3, 1, True, -6.02)
    """
    seed = whole_number(seed, "the seed")
    with time_limited(time_limit) as deadline:
        code = as_code(code)
        BASIS_SEARCH_SYMBOLS.enforce(code.real_symbols, "the code")
        optimization = _Optimization(code, deadline, progress)
        optimization.announce()
        with suppress(OutOfTimeError):
            optimization.run(random.Random(seed))
            return optimization.result()
        return optimization.result(stopped_early=True)

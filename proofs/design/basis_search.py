"""A seeded search for mutually orthogonal groups of lattice vectors that together extend to a basis.

It keeps part of a grouping, or nothing, and grows it again from short vectors in the complements.
What it finds is a candidate, which the caller has to check.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_mat

from algebra.deadline import Deadline
from algebra.lattices.integer_arrays import Integers
from proofs.design.complements import Complements, PartialBasis, plus_multiple
from proofs.design.short_bases import Vector, completed, energy, reduced, vectors_of

Groups = list[list[Vector]]

# The caller checks the best candidate after each round, which takes seconds for a large code.
_LARGE = 40
_ROUNDS = 20
_ROUNDS_IF_LARGE = 5
_WORK = 9_000_000
_WORK_IF_LARGE = 18_000_000
_MOST_TRIALS_IN_A_ROUND = 150
# A walk that has not improved for this many trials starts afresh.
_PATIENCE = 150
_DRAWS = 12
# On a reduced basis. Longer vectors would cost some 60 dB, and make the work of a trial unpredictable.
_LARGEST_COORDINATE = 1000
# Energies are rounded, so one is lower than another only by more than this part of it.
_NOISE_BITS = 36


@dataclass(frozen=True)
class Score:
    exponent: int
    energy: int

    def beats(self, other: Score) -> bool:
        if self.exponent != other.exponent:
            return self.exponent < other.exponent
        return self.energy + (self.energy >> _NOISE_BITS) < other.energy


@dataclass(frozen=True)
class Candidate:
    """A basis, and the groups among its `rows`."""

    rows: fmpz_mat
    groups: Groups
    score: Score


def _saving(groups: Groups) -> int:
    """What the groups take off the exponent."""
    sizes = sorted(map(len, groups))
    return sum(sizes[:-1])


class _Growth:
    """One trial. The room of a group is what is orthogonal to all others. The last group is still empty."""

    def __init__(self, groups: Groups, complements: Complements, choice: random.Random) -> None:
        self._complements = complements
        self._choice = choice
        # Each trial has its own taste for sums of vectors, for the shortest ones, and for new groups.
        self._longer = choice.choice((0.0, 0.2, 0.5))
        self._thrift = choice.choice((1, 3))
        self._opening = choice.choice((0.0, 0.3, 1.0))
        self.basis = PartialBasis(complements.whole.nrows())
        self.groups = [*map(list, groups), []]
        for group in groups:
            for vector in group:
                self.basis.take(vector)
        self._rooms = [complements.whole for _ in self.groups]
        # A room is narrowed only when it is needed. These vectors have still to be taken into account.
        self._pending = [
            [x for other in self.groups if other is not own for x in other] for own in self.groups
        ]
        self._full: set[int] = set()

    def _next_group(self) -> int | None:
        """A smallest group that may still grow, or a new one. The only largest one gains nothing."""
        *sizes, _ = map(len, self.groups)
        new = len(sizes)
        growing = [
            k for k, size in enumerate(sizes) if k not in self._full and size <= sorted([0, *sizes])[-2]
        ]
        if new not in self._full and (not growing or self._choice.random() < self._opening):
            return new
        self._choice.shuffle(growing)
        return min(growing, key=sizes.__getitem__, default=None)

    def _short_vector(self, basis: Sequence[Vector], longer: float) -> Vector:
        # A reduced basis starts with its shortest vectors.
        vector = basis[int(len(basis) * self._choice.random() ** self._thrift)]
        while self._choice.random() < longer:
            vector = plus_multiple(vector, self._choice.choice((-1, 1)), self._choice.choice(basis))
        return vector

    def _taken_from(self, room: fmpz_mat) -> Vector | None:
        self._complements.work += 30 + room.ncols() ** 2 // 4
        if not self.basis.can_take_from(room):
            return None
        basis = vectors_of(room)
        for draw in range(2 * _DRAWS):
            vector = self._short_vector(basis, self._longer if draw < _DRAWS else 0.6)
            if max(map(abs, vector)) <= _LARGEST_COORDINATE and self.basis.take(vector):
                return vector
        return None

    def grow(self, deadline: Deadline) -> Groups:
        while (index := self._next_group()) is not None:
            deadline.check()
            room = self._complements.within(self._rooms[index], self._pending[index])
            self._rooms[index] = room
            self._pending[index] = []
            vector = self._taken_from(room)
            if vector is None:
                self._full.add(index)
                continue
            if not self.groups[index]:
                self.groups.append([])
                self._rooms.append(room)
                self._pending.append([])
            self.groups[index].append(vector)
            for other, pending in enumerate(self._pending):
                if other != index:
                    pending.append(vector)
        return self.groups[:-1]


class BasisSearch:
    """`best` is the best candidate so far. Vectors have the coordinates of `forms` and `gram`."""

    def __init__(self, forms: Integers, gram: fmpz_mat, start: Candidate, choice: random.Random) -> None:
        self._complements = Complements(forms, gram)
        self._gram = gram
        self._choice = choice
        self._walk: Groups = []
        self._walk_score: Score | None = None
        self._idle = 0
        is_large = gram.nrows() > _LARGE
        self.rounds = _ROUNDS_IF_LARGE if is_large else _ROUNDS
        self._work_in_a_round = (_WORK_IF_LARGE if is_large else _WORK) // self.rounds
        self.best = start

    def _offer(self, candidate: Candidate) -> None:
        if not self.best.score.beats(candidate.score):
            self.best = candidate

    def _part_of(self, groups: Groups) -> Groups:
        """Without one group, or without some vectors of each."""
        if len(groups) > 2 and self._choice.random() < 0.3:
            return self._choice.sample(groups, len(groups) - 1)
        share = self._choice.uniform(0.3, 0.9)
        kept = ([x for x in group if self._choice.random() < share] for group in groups)
        return [group for group in kept if group]

    def _grown(self, start: Groups, deadline: Deadline) -> tuple[Groups, Score]:
        """The groups of one trial, with their exponent and their own energy. A good basis is kept."""
        size = self._gram.nrows()
        growth = _Growth(start, self._complements, self._choice)
        groups = [vectors_of(reduced(fmpz_mat(group), self._gram)) for group in growth.grow(deadline)]
        grouped = [x for group in groups for x in group]
        own = Score(size - _saving(groups), energy(fmpz_mat(grouped), self._gram))
        self._complements.work += 100 + len(grouped) * size
        if len(groups) > 1 and own.beats(self.best.score):
            self._complements.work += 200 + 2 * size**2 + size**3 // 16
            rows = completed(grouped, growth.basis.rest, self._gram)
            self._offer(Candidate(rows, groups, Score(own.exponent, energy(rows, self._gram))))
        return groups, own

    def _trial(self, deadline: Deadline) -> None:
        if self._choice.random() < 0.3:
            self._grown(self._part_of(self.best.groups), deadline)
            return
        groups, score = self._grown(self._part_of(self._walk), deadline)
        last = self._walk_score
        has_fallen = last is None or score.exponent < last.exponent
        self._idle = 0 if has_fallen else self._idle + 1
        if self._idle > _PATIENCE:
            self._walk = []
            self._walk_score = None
        # The walk may gain some energy, but must not drift to ever longer vectors.
        elif last is None or score.beats(Score(last.exponent, last.energy * 9 // 8)):
            self._walk = groups
            self._walk_score = score

    def run_round(self, deadline: Deadline) -> None:
        end = self._complements.work + self._work_in_a_round
        for _ in range(_MOST_TRIALS_IN_A_ROUND):
            self._trial(deadline)
            if self._complements.work >= end:
                return

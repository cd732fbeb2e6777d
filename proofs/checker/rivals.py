"""The search for the choices whose metric may be least."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from operator import sub

from flint import arb

from .clock import check_time
from .codebooks import Frame
from .rings import Scalar
from .spheres import Option, Sphere

MOST_STEPS = 20_000_000
_STEPS_PER_COMPARISON = 2_000
_STEPS_BETWEEN_CLOCKS = 4_096
# The points that some symbols are held to.
Limits = Mapping[int, Collection[int]]


class RivalSearch:
    """A branch is dropped only when it is proved worse. `complete` is false once a search has given up."""

    def __init__(self, frame: Frame, noise: arb) -> None:
        self.frame = frame
        self.sphere = Sphere(frame, noise)
        self.complete = True
        self._radius: float = inf
        self._steps = 0

    def _options(self, limits: Limits) -> list[list[Option]]:
        """Of a symbol that the channel erases, one point is enough."""
        sphere = self.sphere
        allowed = []
        for symbol, options in zip(sphere.order, sphere.options, strict=True):
            kept = [option for option in options if symbol not in limits or option.point in limits[symbol]]
            allowed.append(kept[:1] if sphere.erased[symbol] else kept)
        return allowed

    def _within_radius(self, limits: Limits) -> Iterator[tuple[int, list[int]]]:
        """Choices with their costs, cheap branches first. The radius may shrink meanwhile."""
        order, is_wide = self.sphere.order, self.sphere.width == 2
        allowed = self._options(limits)
        choice = [0] * len(order)
        # A branch has its cost, its point, its place in the order, what was left of z, and what it takes.
        root = self.sphere.targets
        pending = [(0, 0, len(order), root, [0] * len(root))]
        next_look = 0
        while pending:
            if self._steps >= next_look:
                check_time()
                next_look = self._steps + _STEPS_BETWEEN_CLOCKS
                if self._steps >= MOST_STEPS:
                    self.complete = False
                    return
            partial, point, place, left, taken = pending.pop()
            room = self._radius - partial if self._radius != inf else inf
            if room < 0:
                continue
            if place < len(order):
                choice[order[place]] = point
            if not place:
                self._steps += _STEPS_PER_COMPARISON
                yield partial, list(choice)
                continue
            place -= 1
            left = list(map(sub, left, taken))
            target, other = left[-1], left[-2] if is_wide else 0
            self._steps += len(allowed[place])
            branches = []
            for point, last, before_last, cost, column in allowed[place]:
                error = target - last
                cost += error * error
                if is_wide and cost <= room:
                    error = other - before_last
                    cost += error * error
                if cost <= room:
                    branches.append((partial + cost, point, place, left, column))
            branches.sort(reverse=True)
            pending += branches

    def _cost(self, choice: Sequence[int]) -> int:
        self._radius = inf
        # Only a search that has given up finds nothing.
        return next(self._within_radius({k: [point] for k, point in enumerate(choice)}), (0, []))[0]

    def rivals(self, decision: list[int]) -> Iterator[list[int]]:
        """Every other choice whose metric may be as small. Of an erased symbol, one change is enough."""
        erased = {k: [point] for k, point in enumerate(decision) if self.sphere.erased[k]}
        for k in erased:
            another = 1 if decision[k] == 0 else 0
            yield [*decision[:k], another, *decision[k + 1 :]]
        self._radius = self.sphere.radius(self._cost(decision), arb(0))
        yield from (choice for _, choice in self._within_radius(erased) if choice != decision)

    def least(
        self, limits: Limits, bound: tuple[list[int], arb] | None = None
    ) -> tuple[Scalar, list[int]] | None:
        """The least metric, with its choice. It may be None if that is past a choice's plus a margin."""
        self._steps = 0
        self._radius = inf if bound is None else self.sphere.radius(self._cost(bound[0]), bound[1])
        met = []
        for cost, choice in self._within_radius(limits):
            met.append((cost, choice))
            self._radius = min(self._radius, self.sphere.radius(cost, arb(0)))
        least = None
        for choice in (choice for cost, choice in met if cost <= self._radius):
            metric = self.frame.metric(choice)
            if least is None or (metric - least[0]).sign() < 0:
                least = metric, choice
        return least

"""A code's conflict graph, its exponents and its number of groups."""

from collections.abc import Callable
from itertools import combinations

from flint import acb_mat, ctx

from .clock import check_time
from .diversity import Pairs, check_diversity, check_proved_diversity
from .facts import Bounded, Conflicts, GivenMatrices, Over, Plain, Quantity
from .findings import Findings, Source, Theorem
from .graphs import Graph
from .local import two_adic_valuation
from .matrices import Matrix, adjoint, balls, read_matrices, shape, vanishes
from .reading import Data, require
from .rings import Ring


def _is_invertible(matrix: acb_mat) -> bool:
    check_time()
    return not matrix.det().contains(0)


def _meets_the_papers_hypotheses(basis: list[Matrix]) -> bool:
    """Square of size 2 or more, invertible, and independent over the reals. A ball without zero proves it."""
    height, width = shape(basis[0])
    if not height == width >= 2:
        return False
    with ctx.workprec(2048):
        values = list(map(balls, basis))
        rows = acb_mat([matrix.entries() for matrix in values])
        gram = rows * rows.conjugate().transpose()
        return all(map(_is_invertible, [*values, gram + gram.transpose()]))


def _conflicts(basis: list[Matrix], adjoints: list[Matrix]) -> Pairs:
    return [
        (i, j)
        for i, j in combinations(range(len(basis)), 2)
        if not vanishes((basis[i], adjoints[j]), (basis[j], adjoints[i]))
    ]


def _partition_cost(data: Data, count: int, width: int, conflicts: Pairs) -> int:
    groups = [group.indices(count, 1, count) for group in data.items(1, count)]
    place = {symbol: g for g, group in enumerate(groups) for symbol in group}
    require(len(place) == sum(map(len, groups)), "the groups are disjoint")
    require(all(place.get(k) == place.get(k - k % width) for k in range(count)), "tied symbols stay together")
    require(
        all(place[i] == place[j] for i, j in conflicts if i in place and j in place),
        "no conflict joins two groups",
    )
    return count - len(place) + max(map(len, groups))


def _tree_height(data: Data, count: int, edges: Pairs) -> int:
    parents = [x.integer(0, count - 1) if x else None for x in data.items(count)]
    paths = [[k] for k in range(count)]
    for path in paths:
        while (parent := parents[path[-1]]) is not None:
            require(len(path) < count, "the parents form a forest")
            path.append(parent)
    above = [set(path) for path in paths]
    require(
        all(i in above[j] or j in above[i] for i, j in edges), "every conflict joins a symbol to an ancestor"
    )
    return max(map(len, paths))


class _Decodability:
    """The claims about one conflict graph. Each vertex stands for `width` real symbols."""

    def __init__(self, basis: list[Matrix], conflicts: Pairs, width: int, findings: Findings) -> None:
        self.size = len(basis[0])
        self.count = len(basis)
        self.width = width
        self.conflicts = conflicts
        self.edges = [(i // width, j // width) for i, j in conflicts]
        self.order = self.count // width
        self.graph = Graph(self.order, self.edges)
        self.paper_applies = _meets_the_papers_hypotheses(basis)
        self.findings = findings

    def _theorem_for_exponent(self, least: int) -> Theorem | None:
        if not self.paper_applies:
            return None
        square = self.size**2
        if self.count == 2 * square:
            return Theorem.THEOREM_5 if square + 1 >= least else None
        return Theorem.THEOREM_3 if self.count - square >= least else None

    def _theorem_for_groups(self, most: int) -> Theorem | None:
        if self.paper_applies and 2 * two_adic_valuation(self.size) + 2 <= most:
            return Theorem.CLASSICAL_BOUND
        return None

    def _settle(
        self,
        quantity: Quantity,
        attained: int,
        limit: int,
        theorem: Theorem | None,
        can_be_beaten: Callable[[], bool],
        source: Source,
    ) -> None:
        """`attained` has a witness. The `limit` needs a theorem, or a search that finds nothing beyond it."""
        claim = Bounded(quantity, None, limit)
        require(limit <= attained if quantity.is_minimum else limit >= attained, claim.clause())
        if theorem is not None:
            self.findings.cite(theorem)
            beaten: bool | None = False
        else:
            beaten = self.graph.answer(can_be_beaten)
        if beaten is None:
            self.findings.establish(Bounded(quantity, attained, None))
            self.findings.trust(claim, source)
        else:
            require(not beaten, claim.clause())
            self.findings.establish(Bounded(quantity, attained, limit))

    def check_exponent(self, data: Data) -> None:
        lower, groups = data.fields("lower", "groups")
        limit = lower.integer(1, self.count)
        self._settle(
            Quantity.EXPONENT,
            _partition_cost(groups, self.count, self.width, self.conflicts),
            limit,
            self._theorem_for_exponent(limit),
            lambda: self.graph.has_exponent((limit - 1) // self.width),
            Source.SEARCH_OR_PARI,
        )

    def check_nested_exponent(self, data: Data) -> None:
        lower, parents = data.fields("lower", "parents")
        limit = lower.integer(1, self.count)
        self._settle(
            Quantity.NESTED_EXPONENT,
            self.width * _tree_height(parents, self.order, self.edges),
            limit,
            None,
            lambda: self.graph.has_tree_depth((limit - 1) // self.width),
            Source.SEARCH,
        )

    def check_groups(self, data: Data) -> None:
        upper, symbols = data.fields("upper", "symbols")
        limit = upper.integer(1, self.count)
        chosen = set(symbols.indices(self.order, 1, self.count))
        require(
            not any(self.graph.joins(i, j) for i in chosen for j in chosen),
            "the chosen symbols have no conflict",
        )
        self._settle(
            Quantity.GROUPS,
            len(chosen),
            limit,
            self._theorem_for_groups(limit),
            lambda: self.graph.has_independent_set(limit + 1),
            Source.SEARCH_OR_PARI,
        )


def _check_decodability(claim: Data, ring: Ring, findings: Findings) -> tuple[Data, list[Matrix], Pairs]:
    """Gives the claim on diversity, with the basis and the conflicts that it speaks of."""
    keys = ("basis", "tied", "conflicts", "exponent", "nested_exponent", "groups", "diversity")
    listed, tied, claimed, exponent, nested, groups, diversity = claim.fields(*keys)
    claim.expect(
        ring.is_domain and ring.is_embedded, "a code needs an embedding, and a ring without relations"
    )
    basis = read_matrices(listed.items(1, 512), ring.scalar)
    count = len(basis)
    is_tied = tied.choice(False, True)
    width = 2 if is_tied else 1
    adjoints = list(map(adjoint, basis))
    tied.expect(count % width == 0, "tied symbols come in pairs")
    conflicts = _conflicts(basis, adjoints)
    claimed_pairs = [tuple(pair.indices(count, 2)) for pair in claimed.items(0, count**2)]
    require(claimed_pairs == conflicts, "the conflicts are as listed")
    given = GivenMatrices(count, *shape(basis[0]), Over.RING)
    findings.establish(Conflicts(given, len(conflicts), is_tied), Plain.AS_WRITTEN)

    decodability = _Decodability(basis, conflicts, width, findings)
    decodability.check_exponent(exponent)
    decodability.check_nested_exponent(nested)
    decodability.check_groups(groups)
    return diversity, basis, conflicts


def check_analysis(claim: Data, ring: Ring, findings: Findings) -> None:
    diversity, basis, conflicts = _check_decodability(claim, ring, findings)
    if diversity:
        check_diversity(diversity, basis, conflicts, findings)


def check_diverse_code(claim: Data, ring: Ring, findings: Findings) -> None:
    check_proved_diversity(*_check_decodability(claim, ring, findings), findings)

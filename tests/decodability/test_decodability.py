import itertools
from functools import cache

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import Matrix, UndecidedError, load_code
from algebra.deadline import Deadline
from proofs import analyze, conflict_graph
from proofs.decodability.bit_graphs import BitGraph
from proofs.decodability.exponents import exponent, nested_exponent, orthogonal_set
from proofs.paper.linear import real_basis


@st.composite
def graphs(draw):
    order, density, seed = draw(st.integers(1, 10)), draw(st.integers(1, 9)), draw(st.integers(0, 10**6))
    return nx.gnp_random_graph(order, density / 10, seed)


def brute_force(graph):
    @cache
    def parts(vertices):
        return list(map(frozenset, nx.connected_components(graph.subgraph(vertices))))

    @cache
    def depth(vertices):
        if len(parts(vertices)) != 1:
            return max(map(depth, parts(vertices)), default=0)
        return 1 + min(depth(vertices - {v}) for v in vertices)

    subsets = [frozenset(c) for k in range(1, len(graph) + 1) for c in itertools.combinations(graph, k)]
    flat = min(len(graph) - len(kept) + max(map(len, parts(kept))) for kept in subsets)
    return flat, depth(frozenset(graph)), max(len(kept) for kept in subsets if len(parts(kept)) == len(kept))


def solved(graph, seconds):
    bits = BitGraph(len(graph), graph.edges)
    flat = exponent(bits, 1, Deadline(seconds))
    return (
        flat,
        nested_exponent(bits, flat, Deadline(seconds)),
        orthogonal_set(bits, len(graph), Deadline(seconds)),
    )


@settings(max_examples=150)
@given(graphs())
def test_solvers_equal_brute_force_and_stay_honest_without_time(graph):
    truth = brute_force(graph)
    assert [(x.lower, x.upper) for x in solved(graph, None)] == [(value, value) for value in truth]
    assert all(x.lower <= value <= x.upper for x, value in zip(solved(graph, 0), truth, strict=True))


def numbers(result):
    return result.exponent.upper, result.nested_exponent.upper, result.max_groups


@pytest.mark.parametrize(
    ("name", "expected"),
    [("alamouti", (1, 1, 4)), ("silver", (5, 5, 4)), ("golden", (6, 6, 2)), ("mimo-3", (5, 5, 2))],
)
def test_published_complexities(name, expected):
    assert numbers(analyze(name)) == expected


@settings(max_examples=12)
@given(st.sampled_from(["silver", "golden"]), st.permutations(range(8)), st.integers(2, 9))
def test_the_graph_survives_permutation_and_multiplication(name, order, k):
    left, right = (
        Matrix([[k, "I"], ["sqrt(2)", 1]]),
        Matrix([[f"cos(atan({k}))", f"I*sin(atan({k}))"], [f"I*sin(atan({k}))", f"cos(atan({k}))"]]),
    )
    code = load_code(name)
    changed, plain = analyze([left @ code.basis[index] @ right for index in order]), analyze(code)
    assert sorted(tuple(sorted((order[i], order[j]))) for i, j in changed.conflicts) == plain.conflicts
    assert numbers(changed) == numbers(plain)


def applies(result):
    return {bound.statement: bound.applies for bound in result.bounds}


def test_a_bound_is_cited_only_with_its_hypotheses():
    assert applies(analyze("silver"))["theorem-5"] is True
    assert applies(analyze("silver"))["corollary-17"] is None
    assert applies(analyze("alamouti"))["theorem-5"] is False
    singular = analyze(real_basis(2))
    assert (singular.exponent.upper, singular.invertible, set(applies(singular).values())) == (
        4,
        False,
        {False},
    )
    scalar = analyze("mimo-1")
    assert (scalar.exponent.upper, applies(scalar)["theorem-5"], applies(scalar)["corollary-12"]) == (
        1,
        False,
        False,
    )
    assert analyze("mimo-2").invertible is None


def test_an_analysis_has_no_truth_value():
    with pytest.raises(UndecidedError):
        bool(analyze("alamouti"))


def test_the_graph_for_networkx():
    graph = conflict_graph("silver")
    assert nx.is_isomorphic(graph, nx.complete_bipartite_graph(4, 4))
    assert graph.nodes[3]["name"] == "Im s2"

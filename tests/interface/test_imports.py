"""Import circles stay small and inside one folder. Imports inside functions count too."""

import grimp
import networkx as nx

MOST_IN_A_CIRCLE = 5


def tangled(imports):
    circles = nx.strongly_connected_components(nx.DiGraph(imports))
    return [
        sorted(circle)
        for circle in circles
        if len(circle) > MOST_IN_A_CIRCLE or len({module.rpartition(".")[0] for module in circle}) > 1
    ]


def test_no_circle_at_run_time_is_large_or_crosses_a_folder():
    graph = grimp.build_graph("algebra", "proofs", exclude_type_checking_imports=True, cache_dir=None)
    imports = [(x, y) for x in graph.modules for y in graph.find_modules_directly_imported_by(x)]
    assert len(imports) > 1000 and tangled(imports) == []


def test_such_circles_are_noticed():
    assert tangled([("a.x", "b.y"), ("b.y", "a.x"), ("a.u", "a.v"), ("a.v", "a.u")]) == [["a.x", "b.y"]]
    assert len(tangled([(f"a.m{k}", f"a.m{(k + 1) % 6}") for k in range(6)])) == 1

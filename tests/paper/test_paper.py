from dataclasses import replace

import pytest

from algebra import Matrix, UndecidedError, load_code
from algebra.deadline import OutOfTimeError, time_limited
from proofs import verify_paper
from proofs.paper import counting, examples, instances
from proofs.paper.review import all_statements
from proofs.paper.statements import STATEMENTS, Strength

FALSIFIED = {
    "example-1": {"corner": "I"},
    "example-2": {"exponent": 4},
    "example-3": {"extra": 4},
    "example-4": {"extra": 5},
    "example-5": {"spare": -1},
    "example-6": {"sign": 1},
    **{
        name: {"sign": -1}
        for name in ("lemma-1", "lemma-2", "corollary-3", "theorem-1", "lemma-7", "lemma-8", "lemma-9")
    },
    **{name: {"lift": "1 + y/2"} for name in ("theorem-11", "proposition-21")},
    "invertibility": {"shift": "0"},
    "lemma-4": {"factor": 0},
    "theorem-2": {"finer": True},
    "corollary-5": {"offset": 0},
    "theorem-3": {"spare": -1},
    "corollary-10": {"extra": 1},
    "corollary-11": {"groups": 2},
    "theorem-4": {"sign": 1},
    "corollary-12": {"spare": -1},
    "lemma-13": {"left": 0},
    "corollary-14": {"saved": 2},
    "theorem-5": {"extra": 2},
    "theorem-6": {"least": 1},
    "lemma-15": {"shared": "2*p - 2"},
    "theorem-7": {"extra": 2},
    "remark-8": {"sizes": (2,)},
    "corollary-16": {"extra": 3},
    "theorem-8": {"extra": 3},
    "corollary-17": {"groups": 5},
    "appendix-c": {"extra": 2},
    "corollary-18": {"last": 1},
    "theorem-10": {"total": 0},
    "proposition-19": {"steps": 2},
    "lemma-20": {"faithful": False},
    "proposition-22": {"sign": 1},
}
CHECKED = [name for name, statement in all_statements().items() if statement.evidence != Strength.CITED]


@pytest.mark.parametrize("name", CHECKED)
def test_each_check_comes_out_as_recorded_and_fails_when_falsified(name):
    statement = all_statements()[name]
    assert statement.run().as_recorded
    assert not statement.run(**FALSIFIED[name]).as_recorded


def failing_steps(name, **changes):
    return [step.text for step in all_statements()[name].run(**changes).working if step.holds is False]


def by_theorem_3(square, sizes):
    return sum(sizes) <= square + min(sizes)


@pytest.mark.parametrize(
    ("name", "changes", "step"),
    [
        ("example-2", {"exponent": 6}, "does better"),
        ("example-5", {"spare": -1}, "In Q[y]/(y^2),"),
        ("example-6", {"power": 7}, "have determinant"),
        ("theorem-3", {"spare": -2}, "published codes"),
        ("corollary-12", {"sign": -1}, "is skew-Hermitian"),
        ("corollary-12", {"spare": -1}, "largest mutually orthogonal set"),
        ("corollary-14", {"saved": 2}, "that Lemma 13 allows"),
        ("corollary-14", {"premise": by_theorem_3}, "that Lemma 13 allows"),
        ("theorem-5", {"extra": 2}, "both are needed"),
        ("theorem-6", {"premise": by_theorem_3}, "adds up to 2N"),
        ("corollary-16", {"extra": 3}, "are in that relation"),
    ],
)
def test_single_steps_reject_what_is_false(name, changes, step):
    assert any(step in text for text in failing_steps(name, **changes))
    assert not any(step in text for text in failing_steps(name))


def test_a_conclusion_that_needs_no_premise_is_no_counting_step():
    assert not counting.implies([counting.by_lemma_13], lambda square, sizes: sum(sizes) <= 2 * square)


def test_example_2_would_find_a_partition_that_beats_theorem_5(monkeypatch):
    """Silver's matrices with the graph of a code that has exponent 4."""
    graph = instances.searched(load_code("jafarkhani").basis).graph
    monkeypatch.setattr(examples, "searched", lambda basis: replace(instances.searched(basis), graph=graph))
    assert any("does better" in text for text in failing_steps("example-2"))


def test_a_code_that_is_best_conditioned_need_not_be_connected():
    star = [[[1, 0], [0, 1]], [[1, 0], [0, 0]], [[0, 0], [0, 1]], [["I", 0], [0, "I"]]]
    code = instances.searched(list(map(Matrix, star)))
    assert (code.exponent, code.is_connected) == (2, False)


def test_evidence_is_no_stronger_than_what_a_statement_assumes():
    evidence = {name: each.evidence for name, each in all_statements().items()}
    assert {evidence[name] for name in ("lemma-15", "corollary-16", "corollary-17")} == {"instances"}
    assert {evidence[name] for name in ("corollary-10", "corollary-11", "corollary-14")} == {"generic"}


def test_without_time_nothing_holds(cli):
    review = verify_paper(time_limit=0)
    assert {each.verdict for each in review.statements} == {"undecided", "not-checked"}
    for result in (review, review.statements[0]):
        with pytest.raises(UndecidedError):
            bool(result)
    table, working = cli("paper", "--time-limit", 0), cli("paper", "lemma-1", "--time-limit", 0)
    assert (table.code, "40 undecided" in table.out, "!" in table.out) == (3, True, False)
    assert (working.code, "unfinished" in working.out) == (3, True)


def test_finished_statements_and_steps_outlive_the_time_limit(cli, monkeypatch):
    def interrupted(w):
        w.claim("The first step.", True)
        with time_limited(0, grace=0):
            w.claim("A step that ended too late.", False)

    monkeypatch.setitem(STATEMENTS, "lemma-8", replace(all_statements()["lemma-8"], check=interrupted))
    interrupted.__module__ = all_statements.__module__.replace("review", "full_rate")
    run = cli("paper", "lemma-7", "lemma-8", "--json")
    finished, unfinished = run.json["statements"]
    assert (run.code, run.json["as_recorded"]) == (3, None)
    assert (finished["verdict"], unfinished["verdict"]) == ("holds", "undecided")
    assert [step["text"] for step in unfinished["working"]] == ["The first step."]


def test_a_search_that_was_cut_short_is_not_used(monkeypatch):
    solve = instances.solve

    def cut_short(*arguments):
        chosen, flat, nested = solve(*arguments)
        return chosen, replace(flat, lower=1), nested

    monkeypatch.setattr(instances, "solve", cut_short)
    with pytest.raises(OutOfTimeError):
        instances.searched(load_code("silver").basis)


def test_the_whole_paper_and_its_errata(cli):
    run = cli("paper", "--json")
    by_verdict = {}
    for each in run.json["statements"]:
        by_verdict.setdefault(each["verdict"], set()).add(each["id"])
    assert (run.code, len(run.json["statements"])) == (0, 42)
    assert by_verdict["false-as-printed"] == {
        "example-4",
        "proposition-21",
        "theorem-11",
        "invertibility",
        "appendix-c",
    }
    assert by_verdict["needs-hypothesis"] == {
        "corollary-5",
        "corollary-12",
        "corollary-17",
        "theorem-4",
        "theorem-5",
        "theorem-6",
    }
    assert by_verdict["not-checked"] == {"corollary-6", "theorem-9"}


def test_example_4_shows_its_failing_pairs():
    (result,) = verify_paper("example-4").statements
    assert result.verdict == "false-as-printed"
    assert [step.text.split(". ")[1].split()[0] for step in result.working if step.holds is False] == [
        "3",
        "9",
        "15",
    ]


def test_latex_sets_the_working_as_mathematics(cli):
    out = cli("paper", "lemma-8", "corollary-10", "--latex").out
    assert "textasciicircum" not in out
    assert "(A^{-1})^*" in out

import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, LimitError, load_code
from algebra.expressions.limits import Limit
from proofs import analyze, to_lean
from proofs.decodability.bit_graphs import BitGraph
from proofs.lean import cases

# Each name is a keyword of Lean, or one that the statement itself uses.
AWKWARD = """
    name = "a -/ b /- c\\ntheorem"
    symbols = ["fun", "K", "A"]
    parameters = ["k"]
    matrix = [["fun + at*K", "-conjugate(A)*exp(I*k)"], ["A*exp(-I*k)", "conjugate(fun) + matrices*re(K)"]]

    [let]
    at = "k/(1 + sqrt(2))"
    matrices = "cos(pi/4)"
"""
ROTATED = "[a*exp(I*atan(2)/2) + b/(-3), im(a)*sqrt(8); -conj(b)/(1 + I)^2, c*exp(I*pi/4)^3]"


def statement(result):
    return to_lean(result).text.partition("\nnamespace Proof\n")[0]


def test_the_statement_has_the_formula_as_it_was_written():
    top = statement(analyze("silver"))
    assert "def codeword (i sqrt7 s1 s2 s3 s4 : K)" in top
    assert "let z1 : K := ((1 + i)*s3 + (-1 + 2*i)*s4)/sqrt7" in top
    assert "[[s1 + z1, -conj s2 - conj z2]," in top
    assert "sqrt7^2 = 7 ∧ conj sqrt7 = sqrt7" in top
    assert "ExponentAtMost 8 apart 5 ∧ ExponentAtLeast 8 apart 5" in top
    assert "[4, 5, 6, 7],  -- 1: Im s1" in top


@pytest.mark.parametrize(
    ("options", "subject"),
    [
        (["--drop", "s3,s4"], "golden (without s3, s4)"),
        (["--transpose"], "golden (transposed)"),
        (["--set", "theta=sqrt(2)"], "golden (with the values that were set for theta)"),
    ],
)
@pytest.mark.parametrize("command", [["analyze"], ["relations", "--orthogonal"]])
def test_the_title_says_what_was_done_to_the_code(cli, tmp_path, command, options, subject):
    cli(*command, "golden", *options, "--lean", "Changed.lean")
    header = (tmp_path / "Changed.lean").read_text(encoding="utf-8").replace("\n-- ", " ")
    assert subject in header.partition("\n")[0]


def test_the_comment_on_a_constant_needs_no_name_that_the_file_lacks(write):
    path = write("rotated.m", "th = atan(2)/2;\nX = [a*cos(th), b*sin(th)];")
    assert '-- "cos(atan(2)/2)"' in statement(analyze(path))


def test_a_sample_is_not_taken_at_a_pole():
    assert "t = 3 ∧" in statement(analyze(load_code("[a/(t - 2) + b, b]", parameters="t")))


def test_a_sample_says_that_it_takes_an_angle_and_its_cosine_apart():
    assert "algebraically independent" in statement(analyze("[a*t + b*cos(t), b]"))
    assert "algebraically independent" not in statement(analyze("[a + b*cos(t), b]"))


def test_a_second_root_is_not_named_like_another_number():
    assert "sqrt2_1^2 = 2" in statement(analyze("[sqrt2*sqrt(2), b]"))


def test_a_generator_takes_the_name_that_the_user_gave_it():
    top = statement(analyze("perfect3"))
    assert "t0^3 = 1 + 2*t0 - t0^2" in top
    assert "let t1 : K := -2 + t0^2" in top


def test_the_command_writes_the_file_and_lists_what_it_leaves_out(cli, tmp_path):
    run = cli("analyze", "golden", "--diversity", "--claim", "M^2.5", "--lean", "Golden.lean")
    text = (tmp_path / "Golden.lean").read_text(encoding="utf-8")
    assert run.code == 0
    assert "wrote Golden.lean" in run.err
    for omission in ("Diversity, the code's algebra", "The verdict on the groups or the count"):
        assert f"not proved in Lean: {omission}" in run.err
        assert f"-- * {omission}" in text
    assert text.endswith("#print axioms hypotheses_can_be_met\n")
    assert not re.search(r"sorry|native_decide|^import|^axiom", text, re.MULTILINE)


def test_an_answer_that_rests_on_rounding_is_refused_and_still_printed(cli, write, tmp_path):
    path = write("rounded.m", "X = [0.7071*a, -0.70711*b'; 0.70710678*b, 0.707107*a'];")
    run = cli("analyze", path, "--lean", "Rounded.lean")
    assert run.code == 2
    assert "--lean: the answer rests on rounded decimals" in run.err
    assert "Decoding complexity" in run.out
    assert not (tmp_path / "Rounded.lean").exists()


def test_the_file_does_not_take_the_place_of_its_input(cli, write):
    path = write("code.txt", "[a, b]")
    assert cli("analyze", path, "--lean", path).code == 2
    assert path.read_text() == "[a, b]"


def test_what_has_no_export_is_refused():
    with pytest.raises(InputError, match="cannot be written for Lean"):
        to_lean(load_code("silver"))


def test_a_code_past_the_limits_is_refused():
    with pytest.raises(LimitError, match="128 matrices in a Lean file"):
        to_lean(analyze(load_code([[f"s{k}" for k in range(65)]]), time_limit=5))
    with pytest.raises(LimitError, match="degree 64"):
        to_lean(analyze("[a*exp(2*pi*I/41), b]"))


def test_names_stay_names(write):
    top = statement(analyze(write("awkward.toml", AWKWARD)))
    assert "«fun» K' A : K)" in top
    assert "let «at» : K := k/(1 + sqrt2)" in top
    assert "K is written K'" in top
    assert "-- The conflicts and the decoding exponent of a - / b / - c theorem." in top


def test_with_parameters_the_lower_bound_is_for_a_sample():
    written = to_lean(analyze(load_code("[a + t*b, c; b, a]", parameters="t")))
    assert written.theorems[:4] == ["orthogonal_pairs", "upper_bound", "conflicts", "lower_bound"]
    assert "generic values" in written.omitted[0]


def test_a_sample_at_which_a_conflict_goes_away_is_passed_over():
    top = statement(analyze(load_code("[a + (t - 2)*b, b]", parameters="t")))
    assert "t = 3 ∧ conj t = t" in top


@pytest.mark.parametrize(
    ("code", "omission"),
    [("damen-b2", "the transcendental angle itself"), ("[a*cosd(31.7175) + b, b]", "the fixed angles")],
)
def test_an_angle_that_is_no_generator_is_named_as_left_out(code, omission):
    assert omission in to_lean(analyze(code)).omitted[0]


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("[a/(1 + t^2), b]", "multiplied by t^2 + 1"),
        (f"[{'(1 + t*' * 40}t{')' * 40}*a, b]", "is multiplied out"),
    ],
)
def test_a_formula_that_lean_cannot_follow_is_multiplied_out(formula, reading):
    top = statement(analyze(load_code(formula, parameters="t")))
    assert reading in top
    assert "def codeword" not in top


def test_shared_parts_of_a_program_are_written_once(write):
    steps = "\n".join("x = (x + conj(x)*2i)/3;" for _ in range(12))
    path = write("encoder.m", f"function X = encoder(a, b)\nx = a;\n{steps}\nX = [x, b];\nend\n")
    assert len(statement(analyze(path))) < 8000


def test_a_lower_bound_with_too_many_cases_gives_way_to_a_lesser_one(monkeypatch):
    monkeypatch.setattr(cases, "LEAN_CASES", Limit(16, "{} cases"))
    written = to_lean(analyze("golden"))
    proved = int(re.search(r"ExponentAtLeast 8 apart (\d)", written.text)[1])
    assert proved < 6
    assert f"The lower bound 6 on the exponent. It has too many cases, and {proved} is" in written.omitted[0]


@given(st.sets(st.sampled_from(list(itertools.combinations(range(7), 2)))))
def test_the_argument_by_cases_reaches_the_exponent_and_no_further(edges):
    graph = BitGraph(7, edges)
    costs = (7 - kept.bit_count() + max(map(int.bit_count, graph.components(kept))) for kept in range(1, 128))
    assert cases.lower_bound(graph, 7)[0] == min(costs)


def test_lean_accepts_silver(lean):
    assert lean.accepts(to_lean(analyze("silver")).text)


@pytest.mark.parametrize(
    ("old", "new", "theorem"),
    [
        ("ExponentAtMost 8 apart 5", "ExponentAtMost 8 apart 4", "exponent"),
        ("ExponentAtLeast 8 apart 5", "ExponentAtLeast 8 apart 6", "exponent"),
        ("-conj s2 - conj z2", "conj s2 - conj z2", "conflicts"),
    ],
)
def test_lean_rejects_a_false_statement_about_silver(lean, changed, old, new, theorem):
    assert lean.rejects(changed(to_lean(analyze("silver")).text, old, new, in_proofs_too=True), theorem)


def test_lean_rejects_hypotheses_that_nothing_meets(lean, changed):
    text = to_lean(analyze("[a*sqrt(7), b]")).text
    text = changed(text, "conj sqrt7 = sqrt7", "conj sqrt7 = 2*sqrt7")
    assert lean.rejects(text.replace("(conj sqrt7, sqrt7)", "(conj sqrt7, 2*sqrt7)"), "hypotheses_can_be_met")


def test_lean_accepts_awkward_names_with_a_parameter_and_an_angle(lean, write):
    assert lean.accepts(to_lean(analyze(write("awkward.toml", AWKWARD))).text)


def test_lean_accepts_nested_roots_and_tied_symbols(lean):
    written = to_lean(analyze(ROTATED, constellation="8psk"))
    assert "half of those in the report" in written.text.replace("\n-- ", " ")
    assert lean.accepts(written.text)


def test_lean_accepts_eisenstein_symbols_with_one_dropped(lean):
    code = load_code("[a, -conj(b), c; b, conj(a), 0]", kind="eisenstein", drop="c")
    assert lean.accepts(to_lean(analyze(code)).text)

import itertools
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from algebra import exact, load_code
from algebra.errors import InputError
from algebra.expressions.limits import Limit
from proofs import Certifier, certify, simulate, to_lean
from proofs.decoding.stopping import Cause
from proofs.lean.frames import formulas, selection, witnesses
from proofs.lean.frames.balls import Ball, enclosure, slope
from proofs.lean.frames.brackets import Brackets
from proofs.lean.frames.codebooks import CodebookText
from proofs.lean.frames.roots import RealRoots
from proofs.lean.frames.spheres import Rounded

MODEL = "hypotheses_can_be_met"
SOFT = {"labels": [1, -1], "soft": "max-log", "noise": 1, "positive_bit": 0}
ODD_CODE = """
name = "odd -/ code"
symbols = ["fun", "K", "sqrt2", "p1"]
symbol_kind = "real"
matrix = [
  ["fun + scale*K", "-(p1 - conj(Term*sqrt2))/3"],
  ["sqrt2/(1 - sqrt(2))^2 + re(scale*p1)", "2*cos(2*pi/7)*i*im(scale*K) - -0.25*fun"],
]

[let]
t = "pi/4"
scale = "exp(I*t)"
Term = "1/(2 + I)"
"""


def noise(*shape):
    rng = np.random.default_rng(sum(shape))
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def decoded(code, constellation="qpsk", receive=1, **options):
    code = load_code(code) if isinstance(code, str) else code
    H, Y = noise(1, receive, code.antennas), noise(1, receive, code.slots)[..., ::-1]
    return certify(code, H, Y, None, constellation, decode=True, **options)


def statement(result):
    text = to_lean(result).text
    return " ".join(text[text.index("/-! # The code") : text.index("namespace Proof\n")].split())


def scalar_frames(received, decisions, **options):
    certifier = Certifier("mimo-1", "bpsk", **options)
    certifier.add([[1]], received, decisions)
    return certifier.report()


@pytest.fixture(scope="module")
def golden():
    """Frame 0 is ML, frame 1 is not, and in frame 2 nothing arrives, so s ties with -s."""
    run = simulate("golden", "qpsk", receive=2, snr=15, frames=3, seed=1, scale="unit")
    Y = run["Y"] * [[[1]], [[1]], [[0]]]
    best = certify("golden", run["H"], Y, None, "qpsk", scale="unit", decode=True).s_ml
    return certify("golden", run["H"], Y, best * [[1], [-1], [1]], "qpsk", scale="unit")


# With Lean


def test_lean_accepts_each_verdict_and_rejects_a_false_one(lean, golden, changed):
    text = to_lean(golden).text
    assert lean.accepts(text)

    # Each frame is made false in its own way, and the proofs are changed to match, so that only the
    # arithmetic can object: another decision, an ML decision called beaten, and a tie broken by 2^-900.
    points = ["-1 - I", "-1 + I", "1 - I", "1 + I"]
    first = int(re.search(r"triangle0 \[(\d)", text)[1])
    false = changed(text, f"frame0\n      [{points[first]}", f"frame0\n      [{points[first ^ 1]}")
    false = false.replace(f"triangle0 [{first}", f"triangle0 [{first ^ 1}")
    false = re.sub(r"(frame1\n)(      \[.*\n)(      \[.*\n)", r"\1\3\2", false)
    false = re.sub(r"(rounded1) (\[.*\]) (\[.*\])", r"\1 \3 \2", false)
    false = changed(false, "[[(0, 0), (0, 0)],", "[[(1 / twoTo 900, 0), (0, 0)],")
    # A sign in the code parts it from the copy that the proofs use, which is one more error.
    false = changed(false, "(1 + sqrt5) / 2", "(1 - sqrt5) / 2")
    verdict = lean.run(false)
    assert verdict.output.count("error: unsolved goals") == 1, verdict.output
    assert verdict.output.count("error: Tactic `decide`") == 3, verdict.output
    assert [name for name, axioms in verdict.axioms.items() if "sorryAx" not in axioms] == [MODEL]


def test_lean_accepts_odd_names_real_symbols_and_a_channel_for_each_slot(lean, write):
    H, Y = noise(1, 2, 1, 2) * 1e-200, noise(1, 1, 2)
    options = {"axes": {"H": "frame,slot,rx,tx"}, "scale": "1 + I", "gain": -2, "decode": True}
    result = certify(write("odd.toml", ODD_CODE), H, Y, None, "3psk", **options)
    assert lean.accepts(to_lean(result).text)


# The statement


def test_each_frame_gets_a_theorem_that_names_its_verdict(golden):
    written = to_lean(golden)
    assert written.theorems == ["frame_0_is_ml", "frame_1_is_not_ml", "frame_2_is_tied", MODEL]
    assert written.omitted == ["That a better codeword is itself ML, and the size of the gap."]
    assert not re.search(r"sorry|native|axiom |import|unsafe", written.text)


def test_the_code_stands_as_it_was_written(golden):
    text = statement(golden)
    assert "(sqrt5 ^ 2 = 5 ∧ Between 2 sqrt5 3) ∧ (sqrt2 ^ 2 = 2 ∧ Between 1 sqrt2 2)" in text
    assert "let theta : Complex K := (1 + sqrt5) / 2" in text
    assert "[[alpha * (s1 + theta * s2) / sqrt5," in text
    assert "let scale : Complex K := sqrt2 / 2 codeword sqrt5 sqrt2 (scale * p1)" in text


def test_the_decision_comes_first_and_floats_are_exact():
    result = certify("mimo-1", [[0.1]], [2.0**70], [-1], "bpsk")
    text = statement(result)
    assert Fraction(0.1) == Fraction(3602879701896397, 2**55)
    assert "H _ := [[(3602879701896397 / twoTo 55, 0)]] Y := [[(1 * twoTo 70, 0)]]" in text
    assert "∀ (K : Type) [Reals K], IsNotML (codebook : Codebook K) frame0 [-1] [1]" in text


def test_odd_names_stay_names(write):
    result = decoded(load_code(write("odd.toml", ODD_CODE)), gain=3)
    text = statement(result)
    assert "(«fun» K' sqrt2 p1 : Complex K)" in text
    assert "sqrt2' ^ 2 = 2" in text
    assert "-- cos(2*pi/7) is written r1 / 2." in text
    assert "(Re p1) (Im p1) (Re p2) (Im p2)).map (List.map fun x => gain * x)" in text
    header = to_lean(result).text.partition("set_option")[0]
    assert "-/" not in header
    assert "gives its two parts to two of them" in header


def test_each_slot_has_its_own_channel():
    H = np.array([[[[1, 2]], [[3, 0.5]]]])
    result = certify("alamouti", H, noise(1, 1, 2), None, "qpsk", axes={"H": "frame,slot,rx,tx"}, decode=True)
    assert "H | 0 => [[(1, 0), (2, 0)]] | _ => [[(3, 0), (1 / 2, 0)]]" in statement(result)


@pytest.mark.parametrize(
    "code, constellation, expected",
    [
        (load_code(load_code("alamouti").basis), "qpsk", "[[s1 + I * s2, -s3 + I * s4],"),
        (load_code("silver", drop=["s3", "s4"]), "qpsk", "[[s1, -conj s2], [s2, conj s1]]"),
        (load_code("alamouti", drop=["Im s2"]), "4pam", "[[«Re s1» + I * «Im s1», -«Re s2»],"),
        (load_code("[exp(I/2)*a*exp(-I/2); b]"), "qpsk", "[[a], [b]]"),
        (load_code("[(a - a + 2)*b; a]"), "qpsk", "[[2 * b], [a]]"),
    ],
)
def test_a_code_without_a_usable_formula_is_written_out(code, constellation, expected):
    result = decoded(code, constellation)
    assert expected in statement(result)
    assert "written out as a sum of constants times symbols" in to_lean(result).text


def test_a_long_formula_is_written_out_and_a_longer_one_refused(monkeypatch):
    result = decoded("[a + a + a - a - a + a - a; b]")
    monkeypatch.setattr(formulas, "LEAN_CODEWORD_SIZE", Limit(10, "{} signs"))
    assert "[[a], [b]]" in statement(result)
    monkeypatch.setattr(formulas, "LEAN_CODEWORD_SIZE", Limit(2, "{} signs"))
    with pytest.raises(InputError, match="the codeword is past the limit of 2 signs"):
        to_lean(result)


def test_the_header_says_what_was_done_to_decimals():
    rounded = load_code("golden").to_numpy().round(9)
    assert "are taken as exact" in to_lean(decoded(load_code(rounded))).text
    assert "recognised from rounded" in to_lean(decoded(load_code(rounded, recognize=True))).text


# Which frames go in


def test_by_default_the_first_failures_and_the_closest_calls_go_in():
    written = to_lean(
        scalar_frames([3, 1e-3, 2, 1e-4, 1, 1, 1, 0, np.nan, 1], [1] * 4 + [-1] * 3 + [1, 1, 7])
    )
    frames = ["1_is_ml", "3_is_ml", "4_is_not_ml", "5_is_not_ml", "7_is_tied"]
    assert written.theorems == [*(f"frame_{frame}" for frame in frames), MODEL]
    assert written.omitted[:2] == [
        "Frame 8: the verdict is undecided.",
        "Frame 9: the decision is no codeword.",
    ]
    assert "5 of the 10 frames" in written.omitted[2]


def test_all_selected_frames_go_in_up_to_the_limit():
    received = [np.nan, *[1] * 119]
    written = to_lean(scalar_frames(received, [1, 7, *[1] * 118], keep=[*range(55), *range(60, 120, 2)]))
    assert written.theorems == [*(f"frame_{k}_is_ml" for k in range(2, 52)), MODEL]
    assert written.omitted[:2] == [
        "Frame 0: the verdict is undecided.",
        "Frame 1: the decision is no codeword.",
    ]
    assert written.omitted[2].startswith("Frames 52-54, 60, 62,")
    assert written.omitted[2].endswith(
        "96 and 11 more: the selection is past the limit of 50 frames in a Lean file."
    )


def test_the_work_of_a_file_is_bounded(monkeypatch, golden):
    monkeypatch.setattr(selection, "LEAN_FILE_STEPS", Limit(5_000, "{} steps"))
    written = to_lean(replace(golden, kept_are_selected=True))
    assert written.theorems == ["frame_0_is_ml", MODEL]
    assert written.omitted[0] == "Frames 1-2: the selection is past the limit of 5,000 steps."


def test_a_frame_with_too_many_ties_is_left_out():
    H = np.stack([np.zeros((2, 2)), np.eye(2)])
    written = to_lean(certify("golden", H, noise(2, 2, 2), None, "qpsk", decode=True))
    assert written.theorems == ["frame_1_is_ml", MODEL]
    assert written.omitted[0] == "Frame 0: the proof is past the limit of 90,000 steps for one frame in Lean."


def test_error_rates_llrs_and_an_early_stop_are_listed():
    result = certify("mimo-1", [[1]], [1], [1], "bpsk", s_tx=[1], llr=[4], **SOFT)
    stopped, *others = to_lean(replace(result, stopped=Cause.INTERRUPT)).omitted
    assert "stopped early" in stopped
    assert others == ["The error rates.", "The LLRs."]


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: decoded("damen-b2"), "not algebraic"),
        (lambda: decoded("mimo-1", scale="exp(I/2)"), "not algebraic"),
        (lambda: decoded("mimo-1", "4096qam"), "limit of 1,024 points"),
        (lambda: decoded("[2^(1/5)*a + 2^(1/7)*b*I; b]"), "limit of real degree 32"),
        (lambda: scalar_frames([np.nan], [1]), "no frame can be written for Lean. Frame 0: the verdict"),
        (
            lambda: certify("mimo-1", [[1]], [1], None, "bpsk", llr=[4], **SOFT),
            "LLRs, but no decisions",
        ),
    ],
)
def test_what_cannot_be_exported_is_refused(make, cause):
    result = make()
    with pytest.raises(InputError, match=cause):
        to_lean(result)


def test_the_command_exports_the_selected_frames(cli, tmp_path):
    np.savez(tmp_path / "run.npz", H=np.ones((5, 1, 1)), Y=np.ones((5, 1, 1)), s_hat=np.ones((5, 1)))
    options = ["--constellation", "bpsk", "--lean", "Run.lean", "--certificate-frames", "0,2-4"]
    run = cli("certify", "mimo-1", "run.npz", *options)
    assert run.code == 0
    assert re.findall(r"^theorem frame_(\d)", (tmp_path / "Run.lean").read_text("utf-8"), re.M) == list(
        "0234"
    )
    assert "not proved in Lean: The totals: the file has 4 of the 5 frames." in run.err


# The witnesses


def test_a_close_call_gets_more_bits_up_to_the_limit(monkeypatch):
    result = scalar_frames([1e-300, 1e-300], [1, -1])
    finder = witnesses.Witnesses(CodebookText(result.codebook))
    assert [finder.of(frame).rounded.unit for frame in result.kept] == [2**1536] * 2
    monkeypatch.setattr(witnesses, "LEAN_FRAME_BITS", Limit(1000, "{} bits"))
    with pytest.raises(InputError, match="Frames 0-1: the proof is past the limit of 1,000 bits"):
        to_lean(result)


def test_a_false_verdict_finds_no_witness(golden):
    beaten = golden.kept[1]
    for false in (replace(beaten, verdict=golden.kept[0].verdict), replace(beaten, rival=beaten.given)):
        with pytest.raises(InputError, match="no frame can be written"):
            to_lean(replace(golden, kept=[false]))


@pytest.mark.parametrize("rows", [1, 3, 6])
def test_the_search_keeps_every_choice_that_is_as_good(rows):
    rng = np.random.default_rng(rows)
    unit = 2**30
    points = [(x * unit, y * unit) for x in (-1, 0, 1) for y in (-1, 1)]
    rounded = Rounded(unit, points, (rng.integers(-3, 4, (rows, 5)) * unit).tolist())
    choices = list(itertools.product(range(len(points)), repeat=2))
    for decision in choices[::5]:
        plain = [each for each in choices if rounded.estimate(each) <= rounded.estimate(decision)]
        assert [start for start in rounded.visited(decision) if len(start) == 2] == plain


@pytest.mark.parametrize(
    "numbers, degrees",
    [
        (["exp(I*atan(2)/2)"], [2, 2]),
        (["exp(2*pi*I/7)"], [3, 2]),
        (["sqrt(2)", "sqrt((sqrt(2) - 1)^201)"], [2, 2]),
        (["rootof(x^5 - 2*(10^12*x - 1)^2, 0)"], [5]),
        (["1/sqrt(10)", "sqrt(2)", "sqrt(5)/3"], [2, 2]),
        (["rootof(3*x^3 - 10^6*x^2 + 2000*x - 1, 0)"], [3]),
    ],
)
def test_roots_have_integer_relations_and_generate_the_numbers(numbers, degrees):
    values = list(map(exact, numbers))
    roots = RealRoots(values)
    assert [root.degree for root in roots.roots] == degrees
    newest_first = [root.value for root in reversed(roots.roots)]

    def value(polynomial):
        terms = (
            c * np.prod([x**k for x, k in zip(newest_first[-len(m) :], m, strict=True)])
            for m, c in polynomial.items()
        )
        return sum(terms)

    assert all(
        value(roots.polynomial(x.real)) + value(roots.polynomial(x.imag)) * exact("I") == x for x in values
    )
    for root, bracket in zip(roots.roots, Brackets(roots, 64).brackets, strict=True):
        assert value(root.polynomial) == 0
        assert all(c.q == 1 for c in root.side.values())
        assert bracket.low <= bracket.lower < root.value < bracket.upper <= bracket.high


def test_balls_hold_values_and_slopes():
    polynomial = {(3, 0): fmpq(1), (1, 1): fmpq(-2), (0, 2): fmpq(5)}
    box = [Ball.between(fmpq(-1), fmpq(2)), Ball.between(fmpq(3), fmpq(4))]
    values, slopes = enclosure(polynomial, box), slope(polynomial, box, fmpq(7))
    for x, y in itertools.product([-1, 0, 2], [3, 4]):
        assert abs(x**3 - 2 * x * y + 5 * y**2 - values.middle) <= values.radius
        assert abs(x**2 + 7 * x + 49 - 2 * y - slopes.middle) <= slopes.radius
    assert [ball.sign for ball in (*box, Ball.at(-1))] == [0, 1, -1]

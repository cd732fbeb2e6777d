"""Angles whose field is too large, kept as parameters with known values."""

import pickle

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import InputError, LimitError, change_basis, load_code, save
from algebra.codes.angles.field_sizes import degree_with_i, is_past_limit
from algebra.codes.angles.multiples import Multiples
from algebra.codes.angles.true_values import require_agreement
from algebra.codes.fixed_angles import FixedAngle
from algebra.codes.symbol_values import with_real_symbols
from algebra.formats.objects import describe_object
from algebra.rings.reading.evaluation import Evaluator
from proofs import verify_orthogonal
from proofs.decodability.conflicts import conflicting_pairs

HALF_TURNS = fmpq(317175, 1800000)
RADIANS = np.deg2rad(31.7175)
ROTATED = """
symbols = ["s1", "s2"]
matrix = [["re(x1) + I*im(x2)", 0], [0, "re(x2) + I*im(x1)"]]
[let]
x1 = "exp(I*phi)*s1"
x2 = "(cos(phi) + I*sin(phi))*s2"
phi = "degrees*pi/180"
degrees = "31.7175"
"""


@pytest.mark.parametrize(
    ("extension", "text", "name"),
    [
        ("txt", "[s1*cos(31.7175*pi/180), s2]", "theta"),
        ("m", "X = [s1*cosd(31.7175) s2]", "theta"),
        ("m", "t = deg2rad(31.7175); X = [s1*real(exp(sqrt(-1)*t)) s2]", "t"),
        ("m", "t = deg2rad(31.7175); X = [s1*real(complex(cos(t), sin(t))) s2]", "t"),
        ("py", "import numpy as np\nX = np.array([[s1*np.cos(np.deg2rad(31.7175)), s2]])", "theta"),
        ("tex", r"$X = \begin{pmatrix} s_1 \cos 31.7175^\circ & s_2 \end{pmatrix}$", "theta"),
        ("wl", "{{s1 Cos[31.7175 Degree], s2}}", "theta"),
    ],
)
def test_each_notation_gives_the_angle(write, extension, text, name):
    code = load_code(write(f"code.{extension}", text))
    assert code.fixed_angles == {name: FixedAngle(HALF_TURNS, may_be_rounded=True)}
    assert code.parameters == (name,) and not code.may_be_rounded
    assert code.to_numpy()[0, 0, 0] == pytest.approx(np.cos(RADIANS), rel=1e-15)


def test_only_decimals_may_be_rounded():
    assert load_code("[s1*exp(I*pi*317175/1800000), s2]").fixed_angles == {"theta": FixedAngle(HALF_TURNS)}
    literal = load_code(ROTATED, as_written=True)
    assert literal.fixed_angles == load_code(literal).fixed_angles == {"phi": FixedAngle(HALF_TURNS)}
    assert not load_code("[s1*cosd(31.7175), 0.125*s2]").may_be_rounded
    assert load_code("[s1*cosd(31.7175), 0.7071*s2]").may_be_rounded


def test_angles_whose_field_fits_stay_exact():
    assert not load_code("[s1*exp(I*pi*31/180), s2]").parameters
    code = load_code("[s1*cosd(31.7175), s2*cosd(45), s2*exp(2*pi*I/7)]")
    assert code.parameters == ("theta",)
    assert code.basis[2][0, 1] ** 2 * 2 == 1


@pytest.mark.parametrize(
    ("second", "count"),
    [("-31.7175", 1), ("63.435", 1), ("15.85875", 1), ("58.2825", 1), ("151.7175", 1), ("12.3456", 2)],
)
def test_related_angles_share_a_parameter(second, count):
    code = load_code(f"[s1*cosd(31.7175), s2*exp(I*deg2rad({second}))]")
    assert len(code.fixed_angles) == count
    assert code.to_numpy()[2, 0, 1] == pytest.approx(np.exp(1j * np.deg2rad(float(second))))


def test_orthogonality_through_a_complement_or_a_sum_is_kept():
    rotation = "[s1*cosd(31.7175) + s2*cosd(58.2825); s2*cosd(31.7175) - s1*sind(31.7175)].'"
    assert load_code(rotation) == load_code(rotation.replace("cosd(58.2825)", "sind(31.7175)"))
    a, b, total = (f"exp(I*deg2rad({x}))" for x in ("31.7175", "12.3456", "44.0631"))
    assert verify_orthogonal(f"[{a}*s1, -{total}*s2'; s2, {b}*s1']").holds
    assert conflicting_pairs(load_code(f"[{a}*s1, -{a}*s2'; s2, {b}*s1']"))[0]


degrees = st.sampled_from(["31.7175", "58.2825", "63.435", "-13.1", "26.2", "0.5", "1", "45", "100.05"])
terms = st.tuples(st.sampled_from(["cos({})", "sin({})", "tan({})", "exp(1j*({}))"]), degrees)


@settings(max_examples=20)
@given(st.lists(terms, min_size=1, max_size=4))
def test_the_values_give_the_code_as_written(listed):
    functions = {"cos": np.cos, "sin": np.sin, "tan": np.tan, "exp": lambda x: np.exp(1j * x)}
    listed = [("cos({})", "31.7175"), *listed]
    code = load_code([[f"s*{form.format(f'{x}*pi/180')}" for form, x in listed]])
    expected = [functions[form[:3]](np.deg2rad(float(x))) for form, x in listed]
    assert np.allclose(code.to_numpy()[0, 0], expected, rtol=1e-13)


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.sampled_from(["cos({})", "sin({})", "exp(I*{})"]), st.integers(1, 9)),
        min_size=1,
        max_size=2,
    )
)
def test_the_predicted_degree_is_that_of_the_field(listed):
    entries = ["I", *(form.format(f"pi/{q}") for form, q in listed)]
    description = describe_object([[entries]]).completed()
    evaluator = Evaluator()
    for node in description.nodes():
        evaluator(node)
    calls = Multiples(description).calls
    assert degree_with_i(calls) == evaluator.field.degree
    assert not is_past_limit(description, calls)


@pytest.mark.parametrize(("root", "is_past"), [(5, False), (49, False), (7, True), (14, True)])
def test_square_roots_count_only_if_they_are_new(root, is_past):
    description = describe_object([[["exp(I*pi/180)", f"sqrt({root})"]]]).completed()
    assert is_past_limit(description, Multiples(description).calls) == is_past


@pytest.mark.parametrize("options", [{}, {"as_written": True}, {"drop": "Im s2"}, {"tolerance": 1e-6}])
def test_the_record_survives_rebuilding(options, tmp_path):
    code = load_code(ROTATED, **options)
    copies = [load_code(code), pickle.loads(pickle.dumps(code)), load_code(code.transposed(), transpose=True)]
    if not code.may_be_rounded:
        copies.append(change_basis(code, np.eye(code.real_symbols, dtype=int).tolist()).code)
    for extension in ("toml", "tex"):
        save(copies[-1], tmp_path / f"code.{extension}")
        copies.append(load_code(tmp_path / f"code.{extension}"))
    for copy in copies:
        assert copy == code and hash(copy) == hash(code)
        assert copy.fixed_angles == code.fixed_angles
        assert sum("31.7175 degrees" in note for note in copy.notes) == 1
    assert with_real_symbols(code).fixed_angles == code.fixed_angles
    save(code, tmp_path / "code.mat")
    assert np.array_equal(load_code(tmp_path / "code.mat").to_numpy(), code.to_numpy())
    save(code, tmp_path / "code.gp")
    assert "phi" not in (tmp_path / "code.gp").read_text()


def test_other_values_give_other_codes():
    code = load_code(ROTATED)
    other = load_code(code, values={"degrees": "31.7176"})
    assert other.basis == code.basis and other != code
    exact = load_code(code, values={"phi": "pi/6"})
    assert exact == load_code(ROTATED, values={"degrees": 30})
    assert not exact.fixed_angles and not any("generic" in note for note in exact.notes)
    inline = load_code("[s1*cosd(31.7175), s2*cosd(58.2825), s2*cosd(112.3456)]")
    moved = load_code(inline, values={"theta": "pi/6"})
    assert moved.basis[2][0, 1] * 2 == 1
    assert moved.fixed_angles == {"theta2": inline.fixed_angles["theta2"]}


def test_what_holds_only_for_generic_angles_is_not_taken_for_the_code():
    # The cosines of 11 evenly spaced angles add up to 0, but the angles do not count as related.
    zero = " + ".join(f"cos(31.7175*pi/180 + {k}*2*pi/11)" for k in range(11))
    with pytest.raises(InputError, match="could not be shown to have values"):
        load_code(f"[s1/({zero}), s2]")
    with pytest.raises(InputError, match="the basis is dependent"):
        load_code(f"[s1 + s2, s2*({zero})]", kind="real")
    code = load_code(ROTATED)
    with pytest.raises(InputError):
        require_agreement(code.description, code.basis, {"phi": FixedAngle(HALF_TURNS + fmpq(1, 10**20))})


def test_two_readings_are_still_refused(write):
    formula = r"$X = \begin{pmatrix} s_1 & \cos\theta c s_2 \end{pmatrix}$, $\theta = 31.7^\circ$, $c = %s$"
    assert load_code(write("a.tex", formula % r"e^{j\theta}")).parameters == ("theta",)
    with pytest.raises(InputError, match="where the function's argument ends"):
        load_code(write("b.tex", formula % r"\sin\theta"))
    barred = r"$X = \begin{pmatrix} s_1 & \bar c s_2 \end{pmatrix}$, where $c = %s$"
    assert load_code(write("c.tex", barred % r"e^{j 31.7^\circ}")).to_numpy()[2, 0, 1].imag < 0
    with pytest.raises(InputError, match="Galois conjugate"):
        load_code(write("d.tex", barred % r"\cos 31.7^\circ"))
    with pytest.raises(InputError, match="only real numbers"):
        load_code(write("c.m", "X = [s1*complex(exp(1i*31.7*pi/180), 1) s2]"))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("abs(cosd(131.7175))", "no definite sign"),
        ("exp(2*pi*I/1009)", "field degree 128"),
        ("2^(1/131)*cosd(31.7175)", "field degree 128"),
        ("+".join(f"cosd({pow(1234567, k + 1, 8999993)}/10^5)" for k in range(17)), "16 unrelated angles"),
    ],
)
def test_what_parameters_cannot_help_is_refused(entry, message):
    with pytest.raises(LimitError, match=message):
        load_code([[f"s1*({entry})", "s2"]])


def test_commands_say_what_the_angle_is_and_what_helps(cli, write):
    path = write("rotated.toml", ROTATED)
    assert "phi = 31.7175 degrees" in cli("codes", path).out
    assert cli("codes", path, "--json").json["fixed_angles"] == {"phi": "4229*pi/24000"}
    assert "not mutually orthogonal in general" in cli("relations", path, "--orthogonal").out
    assert "atan(2)/2" in cli("construct", "largest", "--code", path).err
    run = ("--constellation", "qpsk", "--receive", 1, "--snr", 10, "--frames", 2, "--output", "run.npz")
    assert "--set phi=553575/1000000" in cli("simulate", path, *run).err
    assert cli("simulate", path, *run, "--set", "phi=553575/1000000").code == 0


def test_a_large_angle_beside_the_code_has_no_effect(write):
    path = write("code.m", "W = [s1*complex(cosd(31.7), 1) s2];\nX = [s1 -s2'; s2 s1'];")
    assert load_code(path) == load_code("alamouti")

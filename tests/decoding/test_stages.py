"""A receiver's stages, computed here by plain loops, with and without planted errors."""

import itertools
import shlex

import numpy as np
import pytest
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io

from algebra import InputError, Matrix, exact, load_code
from proofs import Stage, crosscheck, simulate
from proofs.decoding.stages.comparing import Batch, Model

FRAMES = 30


def channel_matrices(code, H, axes="slot rx part", conjugated=()):
    images = (H[:, None] @ load_code(code).to_numpy()).astype(complex)
    images[..., list(conjugated)] = images[..., list(conjugated)].conj()
    parts = np.stack([images.real, images.imag], axis=-1)
    order = [{"rx": 2, "slot": 3, "part": 4}[axis] for axis in axes.split()]
    return parts.transpose(0, *order, 1).reshape(len(H), -1, images.shape[1])


def stages(code, receive=2, frames=FRAMES, dtype=np.float64, snr=15):
    run = simulate(code, "16qam", receive=receive, snr=snr, frames=frames, decoder="zf")
    complex_type = np.result_type(dtype, np.complex64)
    H, Y = run["H"].astype(complex_type), run["Y"].astype(complex_type)
    T = channel_matrices(code, H).astype(dtype)
    signs = np.random.default_rng(0).choice([-1, 1], (frames, min(T.shape[1:]), 1)).astype(dtype)
    metric = (abs(Y - H @ load_code(code).codeword(run["s_hat"]).astype(complex_type)) ** 2).sum(axis=(1, 2))
    R = signs * np.linalg.qr(T, mode="r")
    return {
        "H": H,
        "Y": Y,
        "s_hat": run["s_hat"],
        "T": T,
        "G": T.swapaxes(1, 2) @ T,
        "R": R,
        "metric": metric,
    }


@pytest.mark.parametrize("snr", [10, 50, np.inf])
@pytest.mark.parametrize(
    ("code", "receive"), [("golden", 2), ("silver", 3), ("alamouti", 1), ("mimo-4", 4), ("golden", 1)]
)
def test_right_stages_in_single_precision_pass(code, receive, snr):
    result = crosscheck(code, stages(code, receive, 300, np.float32, snr))
    assert (result.holds, [check.name for check in result.checks], result.missing_zeros) == (
        True,
        list(Stage),
        [],
    )


@pytest.mark.parametrize(
    ("name", "place"),
    [("T", (6, 1)), ("G", (2, 5)), ("R", (1, 6)), ("R", (7, 7)), ("R", (5, 2)), ("metric", ())],
)
def test_a_planted_error_is_found_at_its_entry(cli, name, place):
    arrays = stages("silver", dtype=np.float32)
    right = float(arrays[name][(11, *place)])
    arrays[name][(11, *place)] += 0.001 * abs(arrays[name][11]).max()
    np.savez("run.npz", **arrays)
    result = cli("crosscheck", "silver", "run.npz", "--json")
    keys = result.json
    assert (result.code, keys["holds"], keys["first_wrong"], keys["missing_zeros"], keys["hints"]) == (
        1,
        False,
        name,
        [],
        [],
    )
    assert {x["name"]: x["wrong_frames"] for x in keys["checks"]} == {
        x: [11] if x == name else [] for x in Stage
    }
    worst = next(x["worst"] for x in keys["checks"] if x["name"] == name)
    assert (worst["frame"], worst["row"], worst["column"]) == (11, *(place or (0, 0)))
    assert worst["right"] == pytest.approx(right, abs=1e-5)
    assert cli("crosscheck", "silver", "run.npz", "--check-tolerance", "0.01").code == 0


def test_the_first_wrong_stage_is_named(cli):
    arrays = stages("golden")
    arrays["G"][4, 0, 3] = arrays["R"][2, 0, 3] = np.nan
    io.savemat("run.mat", {name: np.moveaxis(x, 0, -1) for name, x in arrays.items()})
    printed = cli("crosscheck", "golden", "run.mat").out
    assert "first wrong stage is the Gram matrix G, at frame 4, row 0, column 3: no finite number" in printed


def test_one_entry_with_the_wrong_sign_is_no_sign_of_a_row():
    arrays = stages("golden")
    arrays["R"][3, 0, 0] *= -1
    worst = crosscheck("golden", arrays).checks[2].worst
    assert (worst.frame, worst.row, worst.column, worst.right) == (3, 0, 0, pytest.approx(-worst.given))


@pytest.mark.parametrize("order", [range(8), [0, 2, 4, 6, 1, 3, 5, 7], [7, 2, 5, 0, 1, 3, 6, 4]])
@pytest.mark.parametrize("code", ["silver", "golden"])
def test_missing_zeros_are_those_of_the_users_order(code, order):
    arrays = stages(code)
    R = np.linalg.qr(arrays["T"][..., order], mode="r")
    zeros = [(i, j) for i, j in itertools.combinations(range(8), 2) if abs(R[:, i, j]).max() < 1e-9]
    names = [load_code(code).real_symbol_names[k] for k in order]
    assert crosscheck(code, H=arrays["H"], R=R, order=names)
    assert crosscheck(code, H=arrays["H"], R=R + 0.1, order=names).missing_zeros == zeros != []


@pytest.mark.parametrize("conjugated", [(), (1,)])
@pytest.mark.parametrize("axes", [" ".join(axes) for axes in itertools.permutations(["slot", "rx", "part"])])
def test_orders_of_rows_are_recognised_and_named(axes, conjugated):
    H = stages("golden", receive=3)["H"]
    T = channel_matrices("golden", H, axes, conjugated)
    T[5, 7, 2] += 1
    check = crosscheck("golden", H, T=T).checks[0]
    assert (check.wrong_frames, check.worst.row, check.worst.column) == ([5], 7, 2)
    assert ("column by column" in check.rows) == (axes.index("slot") < axes.index("rx"))
    assert ("alternating" in check.rows, "conjugated in slot 1" in check.rows) == (
        axes.endswith("part"),
        bool(conjugated),
    )


@pytest.mark.parametrize(
    ("remedy", "name", "change"),
    [
        (
            '--order "s3, s1, s2, s4"',
            "T",
            lambda H: channel_matrices("golden", H, "part rx slot")[..., [4, 5, 0, 1, 2, 3, 6, 7]],
        ),
        (
            '--order "Re s1, Re s2, Re s3, Re s4, Im s1, Im s2, Im s3, Im s4"',
            "R",
            lambda H: channel_matrices("golden", H)[..., [0, 2, 4, 6, 1, 3, 5, 7]],
        ),
        ("--gain 1/sqrt(10)", "G", lambda H: channel_matrices("golden", H) / 10**0.5),
        ("--axes H=frame,tx,rx", "T", lambda H: channel_matrices("golden", H.swapaxes(1, 2))),
        ("--conjugate H --gain sqrt(2)", "R", lambda H: channel_matrices("golden", H.conj()) * 2**0.5),
    ],
)
def test_a_convention_is_named_and_its_remedy_works(cli, remedy, name, change):
    H = stages("golden")["H"]
    T = change(H)
    np.savez(
        "run.npz", H=H, **{name: {"T": T, "G": T.swapaxes(1, 2) @ T, "R": np.linalg.qr(T, mode="r")}[name]}
    )
    assert [hint["options"] for hint in cli("crosscheck", "golden", "run.npz", "--json").json["hints"]] == [
        remedy
    ]
    assert cli("crosscheck", "golden", "run.npz", *shlex.split(remedy)).code == 0


def test_other_meanings_of_the_metric_are_named():
    arrays = stages("golden")
    metric, energy = arrays["metric"], (abs(arrays["Y"]) ** 2).sum(axis=(1, 2))
    for given_metric, cause in (
        (metric**0.5, "not squared"),
        (metric - energy, "lacks"),
        (metric / 4, "by 0.25"),
    ):
        assert cause in crosscheck("golden", arrays | {"metric": given_metric}).hints[0].cause


def test_real_symbols_follow_the_order_and_complex_ones_do_not():
    arrays = {name: x for name, x in stages("golden").items() if name not in "TGR"}
    order = [7, 2, 5, 0, 1, 3, 6, 4]
    assert crosscheck("golden", arrays, order=order)
    assert crosscheck("golden", arrays | {"s_hat": arrays["s_hat"].view(float)[:, order]}, order=order)
    assert not crosscheck("golden", arrays | {"s_hat": arrays["s_hat"].view(float)}, order=order)


def test_a_channel_for_each_slot():
    H = np.random.default_rng(0).standard_normal((9, 2, 3, 2, 2)).view(complex)[..., 0]
    halves = [channel_matrices("silver", H[:, slot])[:, 6 * slot : 6 * slot + 6] for slot in range(2)]
    T = np.concatenate(halves, axis=1)
    assert crosscheck("silver", H=H, T=T, R=np.linalg.qr(T, mode="complete").R)


def test_an_r_that_is_not_unique_is_undecided_unless_it_is_wrong(cli):
    H = np.array([[[0, 1], [0, 2]], [[1, 0], [2, 0]], [[0, 0], [0, 0]], [[1, np.inf], [0, 1]]], complex)
    R = np.linalg.qr(channel_matrices("mimo-2", np.nan_to_num(H, posinf=0)), mode="r")
    np.savez("run.npz", H=H, R=R)
    result = cli("crosscheck", "mimo-2", "run.npz", "--json")
    check = result.json["checks"][0]
    assert (result.code, result.json["holds"], check["undecided_frames"]) == (3, None, [0, 3])
    assert "not unique" in check["reasons"]["0"]
    R[0, 3, 0] = R[1, 3, 3] = R[2, 0, 0] = 1
    assert crosscheck("mimo-2", H=H, R=R).checks[0].wrong_frames == [0, 1, 2]


def misses(code, receive, seed, weakness, power):
    """How many exact entries lie outside their enclosures."""
    generator = np.random.default_rng(seed)
    loaded = load_code(code)
    H = generator.standard_normal((1, receive, loaded.antennas, 2)).view(complex)[..., 0]
    H[..., -1] = H[..., 0] + weakness * H[..., -1]
    H *= 10.0**power
    symbols = generator.standard_normal((1, loaded.real_symbols))
    Y = H @ loaded.codeword(symbols) * (1 + weakness)
    shape = np.zeros((1, loaded.real_symbols, loaded.real_symbols))
    piece = {"H": H, "Y": Y, "s_hat": symbols, "R": shape, "T": loaded.equivalent_channel(H)}
    batch = Batch(Model(loaded, exact(1), tuple(range(loaded.real_symbols))), piece, 1e-4)
    count = 0
    with np.errstate(all="ignore"), ctx.workprec(256):
        for stage in Stage:
            found, right = batch.right(stage), batch._exactly_right(stage, 0)
            middle = found.middle
            if stage is Stage.TRIANGLE:
                middle = middle * np.where(middle.diagonal(0, 1, 2) < 0, -1, 1)[..., None]
            count += int((abs(middle - right.middle) > found.radius + right.radius).sum())
    return count


@settings(max_examples=60)
@given(
    st.sampled_from(["golden", "mimo-3", "alamouti", "damen-b2"]),
    st.integers(1, 3),
    st.integers(0, 10**6),
    st.sampled_from([1, 1e-2, 1e-4, 1e-5, 1e-9, 0]),
    st.sampled_from([0, 0, -160, -60, 60, 140]),
)
def test_every_enclosure_holds_the_exact_value(code, receive, seed, weakness, power):
    assert misses(code, receive if code != "damen-b2" else 1, seed, weakness, power) == 0


@pytest.mark.parametrize("module", ["stages.floats", "metrics"])
def test_without_the_error_bound_the_same_check_fails(monkeypatch, module):
    monkeypatch.setattr(f"proofs.decoding.{module}.UNIT_ROUNDOFF", 0.0)
    assert sum(misses("golden", 2, seed, 1e-4, 0) for seed in range(3)) > 0


def test_the_edge_of_the_tolerance_is_decided_exactly():
    verdicts = [
        crosscheck("mimo-1", H=[[2]], G=[[4, 0], [0, 5 + x]], check_tolerance=0.25).holds
        for x in (-1e-14, 1e-14)
    ]
    assert verdicts == [True, False]
    assert crosscheck("mimo-1", H=[[2]], T=[[2, 0], [0, 2]], check_tolerance=0)


def test_the_equivalent_channel_is_exact_for_a_matrix():
    golden = load_code("golden")
    T = golden.equivalent_channel(Matrix([[1, "I"]]))
    np.testing.assert_allclose(T.to_numpy(), channel_matrices("golden", np.array([[[1, 1j]]]))[0], atol=1e-15)
    np.testing.assert_allclose(T.to_numpy(), golden.equivalent_channel([[1, 1j]]), atol=1e-15)
    with pytest.raises(InputError, match=r"needs \(rx, 2\)"):
        golden.equivalent_channel(np.ones((2, 3)))


def test_other_variables_of_these_names_are_passed_over_with_a_note(cli):
    arrays = stages("golden")
    np.savez("run.npz", H=arrays["H"], T=2, r=arrays["Y"], G=arrays["G"], factor=arrays["R"])
    keys = cli("crosscheck", "golden", "run.npz", "--json").json
    assert ([x["name"] for x in keys["checks"]], len(keys["notes"])) == (["G"], 2)
    assert len(cli("crosscheck", "golden", "run.npz", "--var", "R=factor", "--json").json["checks"]) == 2


def test_a_dictionary_is_read_as_strictly_as_a_file():
    arrays = stages("golden")
    source = {"H": arrays["H"], "G": arrays["G"], "r": arrays["R"]}
    assert "r was passed over" in crosscheck("golden", source).notes[0]
    assert len(crosscheck("golden", source, variables={"R": "r"}).checks) == 2
    with pytest.raises(InputError, match="G is given twice"):
        crosscheck("golden", source, G=arrays["G"])
    with pytest.raises(InputError, match="there is none"):
        crosscheck("golden", **arrays, variables={"R": "r"})


def test_no_stage_is_claimed_for_frames_that_lack_it(cli):
    arrays = stages("golden")
    np.savez("all.npz", **arrays)
    np.savez("some.npz", H=arrays["H"], T=arrays["T"])
    np.save("factor.npy", arrays["R"])
    assert "some.npz: it has T, but" in cli("crosscheck", "golden", "all.npz", "some.npz").err
    assert "read from factor.npy" in cli("crosscheck", "golden", "some.npz", "factor.npy").err
    assert cli("crosscheck", "golden", "some.npz", "factor.npy", "--var", "R=factor.npy").code == 0
    assert "Y was not read" in cli("crosscheck", "golden", "some.npz", "--var", "Y=y").out


def test_a_wrong_metric_does_not_pass_for_being_tiny():
    assert crosscheck("mimo-1", H=[[1e-150]], Y=[[0.0]], s_hat=[1], metric=[5e-300]).holds is not True


def test_a_time_limit_proves_nothing_of_unread_frames():
    result = crosscheck("golden", stages("golden"), time_limit=0)
    assert (result.holds, result.stopped, result.frames) == (None, "time limit", 0)


@pytest.mark.parametrize(
    ("names", "more", "message"),
    [
        ("H Y", (), "no T, G, R or metric"),
        ("T", (), 'no variable "H"'),
        ("H Y metric", (), 'no variable "s_hat"'),
        ("H Y", ("--var", "T=Y"), "T (frames, 4 rx, 8)"),
        ("H T", ("--order", "s1, s2"), "leaves out Re s3"),
        ("H T", ("--order", "s1, s2, s3, s4, Re s1"), "listed twice"),
        ("H T", ("--order", "s1, s2, s3, s5"), '"s5" is not a symbol'),
        ("H T", ("--check-tolerance", "-1"), "the tolerance"),
    ],
)
def test_bad_input(cli, names, more, message):
    arrays = stages("golden")
    np.savez("run.npz", **{name: arrays[name] for name in names.split()})
    result = cli("crosscheck", "golden", "run.npz", *more)
    assert (result.code, message in result.err) == (2, True), result.err

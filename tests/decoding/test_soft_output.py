"""LLRs as users give them: files, options, hints and certificates."""

import json
import pickle
import shlex

import numpy as np
import pytest
from scipy import io

from algebra import InputError, UndecidedError, load_constellation
from proofs import Certifier, certificate, certify, check, plot, simulate
from tests.decoding.test_soft_search import plain_llrs

FRAMES = 40
NOISE = 2.0
SOFT = {"soft": "max-log", "noise": NOISE, "positive_bit": 1, "labels": "sionna"}


def command(*more, file="run.npz", **changes):
    options = [(f"--{name.replace('_', '-')}", x) for name, x in (SOFT | changes).items() if x is not None]
    return "certify", "mimo-2", file, "--constellation", "16qam", *sum(options, ()), *more


def llrs_of(run, soft="max-log", noise=NOISE, labels="sionna"):
    return plain_llrs(
        "mimo-2", load_constellation("16qam").labelling(labels), run["H"], run["Y"], soft, noise
    )


@pytest.fixture(scope="module")
def run():
    frames = simulate("mimo-2", "16qam", receive=2, snr=10, frames=FRAMES)
    return {"H": frames["H"], "Y": frames["Y"], "llr": llrs_of(frames)}


def planted(run):
    llr = run["llr"].copy()
    llr[3, 5] += 79
    llr[30, 0] *= -1
    return run | {"llr": llr}


def test_wrong_llrs_are_found_and_measured(cli, run):
    np.savez("run.npz", **planted(run))
    result = cli(*command("--json", "--output", "out.npz", "--plot", "llr.svg"))
    keys = result.json
    assert (result.code, keys["wrong_llr_frames"], keys["holds"], keys["all_ml"], keys["hints"]) == (
        1,
        [3, 30],
        False,
        None,
        [],
    )
    right = run["llr"][3, 5]
    assert keys["worst_llr"] == pytest.approx({"frame": 3, "bit": 5, "given": right + 79, "right": right})
    errors = keys["llr_errors"]
    assert (errors["bits"], errors["wrong_bits"], errors["sign_errors"]) == (8 * FRAMES, 2, 1 + (right < 0))
    saved = np.load("out.npz")
    np.testing.assert_allclose(saved["llr"], run["llr"], atol=1e-6)
    assert np.argwhere(saved["wrong_llr"]).tolist() == [[3, 5], [30, 0]]
    assert "Wrong LLRs in 2 of 40 frames" in cli(*command()).out


def csv_text(arrays):
    columns = {f"H{r + 1}{c + 1}": arrays["H"][:, r, c] for r in range(2) for c in range(2)}
    columns |= {f"Y{r + 1}1": arrays["Y"][:, r, 0] for r in range(2)}
    columns |= {f"llr{k + 1}": arrays["llr"][:, k] for k in range(8)} | {"N0": arrays["N0"]}
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "\n".join([",".join(columns), *(",".join(repr(x).strip("()") for x in row) for row in rows)])


@pytest.mark.parametrize("form", ["flat.npz", "symbols.npz", "last.mat", "bits-first.mat", "table.csv"])
def test_shapes_with_an_n0_for_each_frame(cli, write, run, form):
    noise = np.linspace(1, 3, FRAMES)
    arrays = planted(run | {"llr": llrs_of(run, noise=noise)}) | {"N0": noise / 2}
    if form in ("symbols.npz", "bits-first.mat"):
        arrays["llr"] = arrays["llr"].reshape(FRAMES, 2, 4)
    if form.endswith(".mat"):
        io.savemat(
            form, {name: x.T if name == "llr" else np.moveaxis(x, 0, -1) for name, x in arrays.items()}
        )
    elif form.endswith(".csv"):
        write(form, csv_text(arrays))
    else:
        np.savez(form, **arrays)
    assert cli(*command("--json", file=form, noise="2*N0")).json["wrong_llr_frames"] == [3, 30]
    assert cli(*command("--json", file=form, noise="N0")).json["hints"][0]["options"] == "--noise 2*N0"


def test_bits_and_symbols_of_equal_number_are_not_guessed(cli):
    frames = simulate("mimo-2", "qpsk", receive=2, snr=5, frames=9)
    right = plain_llrs(
        "mimo-2", load_constellation("qpsk").labelling("sionna"), frames["H"], frames["Y"], "max-log", NOISE
    )
    io.savemat(
        "run.mat",
        {"H": np.moveaxis(frames["H"], 0, -1), "Y": frames["Y"][..., 0].T, "llr": right.reshape(9, 2, 2).T},
    )
    arguments = command("--constellation", "qpsk", file="run.mat")
    assert "ambiguous" in cli(*arguments).err
    assert [cli(*arguments, "--axes", f"llr={axes},frame").code for axes in ("bit,symbol", "symbol,bit")] == [
        0,
        1,
    ]


MISTAKES = {
    "--positive-bit 0": lambda run: -run["llr"],
    "--noise 4": lambda run: run["llr"] / 2,
    "--noise 1": lambda run: run["llr"] * 2,
    "--positive-bit 0 --noise 1.3863": lambda run: -run["llr"] / np.log(2),
    "--clip 2.5": lambda run: run["llr"].clip(-2.5, 2.5),
    "--soft log-map": lambda run: llrs_of(run, "log-map"),
    "--soft log-map --noise 1": lambda run: llrs_of(run, "log-map", 1.0),
    "--soft log-map --llr-scale 0.25": lambda run: llrs_of(run, "log-map") * 4,
    "--labels matlab": lambda run: llrs_of(run, labels="matlab"),
    "--labels octave --positive-bit 0": lambda run: -llrs_of(run, labels="octave"),
    "--bit-order lsb-first": lambda run: run["llr"][:, [3, 2, 1, 0, 7, 6, 5, 4]],
    "--bit-order 1,2,0,3": lambda run: run["llr"][:, [1, 2, 0, 3, 5, 6, 4, 7]],
    "--bit-order 0,4,1,5,2,6,3,7": lambda run: run["llr"][:, [0, 4, 1, 5, 2, 6, 3, 7]],
    '--order "s2, s1"': lambda run: run["llr"][:, [4, 5, 6, 7, 0, 1, 2, 3]],
    "--conjugate H": lambda run: llrs_of(run | {"H": run["H"].conj()}),
}


@pytest.mark.parametrize("remedy", MISTAKES)
def test_a_convention_is_named_and_its_remedy_works(cli, remedy):
    frames = simulate("mimo-2", "16qam", receive=2, snr=14, frames=FRAMES)
    run = {"H": frames["H"].conj() if "conj" in remedy else frames["H"], "Y": frames["Y"]}
    np.savez("run.npz", **run, llr=MISTAKES[remedy](run | {"llr": llrs_of(run)}).astype(np.float32))
    assert [hint["options"] for hint in cli(*command("--json")).json["hints"]] == [remedy]
    assert cli(*command(*shlex.split(remedy))).code == 0


def test_decisions_and_llrs_are_both_checked_and_certified(cli, run):
    bits = (run["llr"] > 0).astype(int)
    bits[7, 2] ^= 1
    np.savez("run.npz", **planted(run), s_hat=bits)
    result = cli(*command("--decisions", "bits", "--certificate", "proof.json", "--plot", "both.png"))
    assert "Not ML: 1 of 40 frames have a better codeword. Wrong LLRs in 2 of 40 frames" in result.out
    verdict = check("proof.json")
    assert verdict.accepted and not verdict.trusted
    assert "0 are within it of L, and 2 are not" in verdict.statement
    assert "not a minimiser in 1" in verdict.statement


@pytest.mark.parametrize(
    "options", [{}, {"clip": 1.5}, {"positive_bit": 0, "bit_order": "lsb-first", "order": "s2,s1"}]
)
def test_certificates_agree_with_the_checker(run, options):
    frames = run["H"][:4], run["Y"][:4]
    options = SOFT | options | {"constellation": "16qam"}
    right = certify("mimo-2", *frames, decode=True, **options).llr
    assert (
        "32 are within it of L, and 0 are not"
        in check(certificate(certify("mimo-2", *frames, llr=right, **options))).statement
    )
    proof = certificate(certify("mimo-2", *frames, llr=right * 1.01 + 0.01, keep=[1, 2], **options))
    assert "0 are within it of L, and 2 are not" in check(proof).statement
    proof["claim"]["frames"][1]["llrs"][0]["verdict"] = "right"
    assert "in frame 2" in check(proof).failing


def test_log_map_has_no_certificate(run):
    result = certify("mimo-2", **run, constellation="16qam", **SOFT | {"soft": "log-map"})
    with pytest.raises(UndecidedError, match="only max-log"):
        certificate(result)


@pytest.mark.parametrize(("soft", "note"), [("log-map", "only max-log"), ("max-log", "only finite")])
def test_a_certificate_says_which_llrs_it_leaves_out(cli, caplog, run, soft, note):
    llr = run["llr"].copy()
    llr[5, 0] = np.nan
    np.savez("run.npz", **run | {"llr": llr}, s_hat=run["llr"] > 0)
    result = cli(*command("--decisions", "bits", "--certificate", "proof.json", soft=soft))
    assert (result.code, note in caplog.text, check("proof.json").accepted) == (1, True, True)


def test_frames_with_different_answers_do_not_share_a_total(cli, run):
    np.savez("run.npz", **run)
    np.savez("more.npz", **run, s_hat=run["llr"] < 0)
    assert "more.npz: these frames have s_hat and llr" in cli(*command("more.npz", "--decisions", "bits")).err
    certifier = Certifier("mimo-2", "16qam", **SOFT)
    certifier.add(**run)
    with pytest.raises(InputError, match="nothing to check"):
        certifier.add(**run, decode=True)


def test_a_hint_on_llrs_spares_right_decisions(cli, run):
    best = certify("mimo-2", **run, constellation="16qam", **SOFT).s_ml
    swapped = run | {"llr": np.roll(run["llr"], 4, axis=1)}
    np.savez("run.npz", **swapped, s_hat=best)
    (hint,) = cli(*command("--json")).json["hints"]
    assert cli(*command(*shlex.split(hint["options"]))).code == 0
    np.savez("run.npz", **swapped, s_hat=run["llr"] > 0)
    (hint,) = cli(*command("--decisions", "bits", "--json")).json["hints"]
    assert "the decisions do not follow" in hint["cause"]


def test_named_axes_of_symbols_and_bits_need_their_lengths(run):
    arrays = run | {"llr": run["llr"].reshape(FRAMES, 2, 4)}
    assert certify("mimo-2", **arrays, constellation="16qam", axes={"llr": "frame,symbol,bit"}, **SOFT)
    with pytest.raises(InputError, match="2 bits, and not 4"):
        certify("mimo-2", **arrays, constellation="16qam", axes={"llr": "frame,bit,symbol"}, **SOFT)


def test_npy_files_may_hold_the_noise_and_the_labels(cli, run):
    np.savez("run.npz", **run)
    np.save("no.npy", NOISE)
    np.save("table.npy", load_constellation("16qam").labelling("sionna").to_numpy())
    assert cli(*command("no.npy", "table.npy", noise="no", labels="table")).code == 0
    assert "nothing would be read from no.npy" in cli(*command("no.npy")).err


@pytest.mark.parametrize("option", ["clip", "positive_bit", "llr_tolerance", "llr_scale", "allow_gap"])
def test_an_array_is_refused_where_one_number_belongs(run, option):
    with pytest.raises(InputError):
        certify("mimo-2", **run, constellation="16qam", **SOFT | {option: np.ones(2)})


def test_numbers_that_are_not_finite(run):
    channels, llr = run["H"].copy(), run["llr"].copy()
    channels[1, 0, 0] = np.nan
    llr[2, 0], llr[4, 7] = np.nan, np.inf
    result = certify("mimo-2", channels, run["Y"], llr=llr, constellation="16qam", **SOFT)
    assert (result.wrong_llr_frames, result.undecided_frames, result.worst_llr.given) == ([2, 4], [1], None)
    assert np.isnan(result.llr[1]).all() and "NaN" in result.reasons[1]
    assert json.dumps(result.to_json(), allow_nan=False) and len(plot(result).axes) == 1


def test_a_search_that_runs_out_of_time_proves_nothing():
    frames = simulate("mimo-16", "16qam", receive=16, snr=20, frames=1, decoder="zf")
    options = SOFT | {"constellation": "16qam", "time_limit": 0, "soft": "log-map"}
    result = certify("mimo-16", frames["H"], frames["Y"], llr=np.zeros(64), **options)
    assert (result.holds, result.undecided_frames, result.wrong_llr_frames) == (None, [0], [])
    assert np.isnan(result.llr).all()


def test_a_dead_channel_has_llrs_of_zero():
    options = SOFT | {"constellation": "64qam", "soft": "log-map", "llr_tolerance": 0}
    assert certify("mimo-8", np.zeros((8, 8)), np.ones(8), llr=np.zeros(48), **options)


def test_a_tolerance_of_zero_is_decided_exactly():
    options = {"soft": "max-log", "noise": "1/4", "labels": [1, -1], "positive_bit": 0, "llr_tolerance": 0}
    result = certify(
        "mimo-1", [[1]], [0.5, 0.5], llr=[8, np.nextafter(8, 9)], constellation="bpsk", **options
    )
    assert (result.wrong_llr_frames, result.undecided_frames, result.exact_frames) == ([1], [], 2)


def test_the_totals_do_not_depend_on_chunks_or_workers(run, monkeypatch):
    arrays = planted(run)
    whole = certify("mimo-2", **arrays, constellation="16qam", workers=1, **SOFT)
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 100)
    assert certify("mimo-2", **arrays, constellation="16qam", workers=2, **SOFT) == whole
    certifier = Certifier("mimo-2", "16qam", **SOFT | {"noise": None})
    for part in (slice(7), slice(7, None)):
        certifier = pickle.loads(pickle.dumps(certifier))
        certifier.add(**{name: x[part] for name, x in arrays.items()}, noise=NOISE)
    assert certifier.report() == whole
    assert np.array_equal(certifier.decode(run["H"], run["Y"]), whole.s_ml)


@pytest.mark.parametrize(
    ("changes", "more", "message"),
    [
        ({"soft": "maxlog"}, (), 'Did you mean "max-log"'),
        ({"soft": None}, (), "--noise is only for LLRs"),
        ({"noise": None}, (), "LLRs need N0"),
        ({"noise": "0"}, (), "not a number from"),
        ({"noise": "I"}, (), "not a number from"),
        ({"noise": "sigma"}, (), 'no variable "sigma"'),
        ({"noise": "1+2*bad"}, (), "not a multiple of one variable"),
        ({"noise": "bad^2"}, (), "2*sigma2"),
        ({"noise": "bad*bad"}, (), "not a multiple of one variable"),
        ({"noise": "bad"}, (), "bad: it makes N0 -1"),
        ({"noise": "H"}, (), "one N0 or one for each frame"),
        ({"positive_bit": None}, (), "need a sign"),
        ({"positive_bit": 2}, (), "need a sign"),
        ({"labels": None}, (), "LLRs need labels"),
        ({}, ("--clip", "-1"), "clip: "),
        ({}, ("--var", "llr=Y"), "llr (frames, 8)"),
        ({}, ("--var", "llr=turned"), "complex numbers"),
        ({}, ("--var", "llr=nothing"), "--decode"),
        ({}, ("--bit-order", "0,1,1,2"), "not an order of bits"),
        ({}, ("--order", "Im s1, Re s1, s2"), "use --bit-order"),
    ],
)
def test_bad_options(cli, run, changes, more, message):
    np.savez("run.npz", **run, bad=-1, turned=1j * run["llr"])
    result = cli(*command(*more, **changes))
    assert (result.code, message in result.err) == (2, True), result.err


def test_llrs_are_not_passed_over_in_silence(cli, run):
    with pytest.raises(InputError, match="kind of soft output"):
        certify("mimo-2", **run, constellation="16qam")
    with pytest.raises(InputError, match="there are no LLRs"):
        certify("mimo-2", run["H"], run["Y"], np.full((FRAMES, 2), 1 + 1j), "16qam", **SOFT)
    np.savez("run.npz", **run)
    assert "use --soft" in cli("certify", "mimo-2", "run.npz", "--constellation", "16qam").err
    np.savez("run.npz", **run, s_hat=certify("mimo-2", **run, constellation="16qam", **SOFT).s_ml)
    assert "were not checked" in cli("certify", "mimo-2", "run.npz", "--constellation", "16qam").out

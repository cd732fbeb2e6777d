"""Decisions in other orders and labels, further shapes and files, and an allowed gap."""

import itertools
import shlex
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import io

from algebra import InputError, load_code, load_constellation
from proofs import Certifier, certificate, certify, check, simulate

GOLDEN = ("certify", "golden", "run.npz", "--constellation", "16qam")
FIELDS = ("--var", "H=run.in.H", "--var", "Y=run.in.Y", "--var", "s_hat=run.s")


@pytest.fixture(scope="module")
def run():
    arrays = simulate("golden", "16qam", receive=2, snr=16, frames=120)
    return {name: arrays[name] for name in ("H", "Y", "s_hat")}


def labels_of(symbols, system):
    return abs(symbols[..., None] - load_constellation("16qam").labelling(system).to_numpy()).argmin(axis=-1)


def bits_of(symbols, system, places=(3, 2, 1, 0)):
    return (labels_of(symbols, system)[..., None] >> np.array(places) & 1).reshape(len(symbols), -1)


BITS = "--decisions bits --labels sionna"
INDICES = "--decisions indices --index-base 0 --labels sionna"
MISTAKES = {
    '--order "s2, s3, s1, s4"': ("", lambda s: s[:, [1, 2, 0, 3]]),
    '--order "Im s1, Re s1, Im s2, Re s2, Im s3, Re s3, Im s4, Re s4"': ("", lambda s: 1j * s.conj()),
    '--order "Re s1, Re s2, Re s3, Re s4, Im s1, Im s2, Im s3, Im s4"': (
        "",
        lambda s: np.hstack([s.real, s.imag]),
    ),
    '--order "s4, s2, s3, s1"': ("--order s2,s3,s1,s4", lambda s: s[:, [3, 1, 2, 0]]),
    "--labels matlab": (INDICES, lambda s: labels_of(s, "matlab")),
    "--labels commpy": (BITS, lambda s: bits_of(s, "commpy")),
    "--bit-order lsb-first": (BITS, lambda s: bits_of(s, "sionna", (0, 1, 2, 3))),
    '--labels octave --order "s1, s2, s4, s3"': (INDICES, lambda s: labels_of(s[:, [0, 1, 3, 2]], "octave")),
}


@pytest.mark.parametrize("remedy", MISTAKES)
def test_a_mistake_is_named_and_its_remedy_works(cli, run, remedy):
    options, change = MISTAKES[remedy]
    np.savez("run.npz", **run | {"s_hat": change(run["s_hat"])})
    assert [hint["options"] for hint in cli(*GOLDEN, *options.split(), "--json").json["hints"]] == [remedy]
    assert cli(*GOLDEN, *options.split(), *shlex.split(remedy)).code == 0


@pytest.mark.parametrize(
    ("points", "change", "order"),
    [
        ("8psk", lambda s: s[:, ::-1], "s2, s1"),
        ("4pam", lambda s: s[:, ::-1], "s2, s1"),
        ("32qam", lambda s: 1j * s.conj(), "Im s1, Re s1, Im s2, Re s2"),
    ],
)
def test_orders_with_other_constellations(points, change, order):
    run = simulate("mimo-2", points, receive=2, snr=15, frames=100)
    frames = "mimo-2", run["H"], run["Y"], change(run["s_hat"]), points
    assert [hint.options for hint in certify(*frames).hints] == [f'--order "{order}"']
    assert certify(*frames, order=order)


def test_labels_that_no_system_has_are_listed(cli, write, run):
    shuffled = np.random.default_rng(0).permutation(16)
    np.savez("run.npz", **run | {"s_hat": shuffled[labels_of(run["s_hat"], "sionna")]})
    hint = cli(*GOLDEN, *INDICES.split(), "--json").json["hints"][0]
    write("FILE", hint["cause"].split("points ")[1].split(";")[0].replace(", ", "\n"))
    assert cli(*GOLDEN, *INDICES.split(), *hint["options"].split()).code == 0


def test_ordinary_loss_gets_no_hint_and_shows_both_codewords():
    run = simulate("golden", "16qam", receive=2, snr=12, frames=500, decoder="zf")
    result = certify("golden", run["H"], run["Y"], run["s_hat"], "16qam")
    assert result.hints == []
    for failure in result.failures[:20]:
        assert list(map(complex, failure.decision)) == run["s_hat"][failure.frame].tolist()
        assert list(map(complex, failure.points)) == result.s_ml[failure.frame].tolist()


@pytest.mark.parametrize(("code", "points"), [("golden", "16qam"), ("mimo-2", "4pam"), ("perfect3", "4hex")])
def test_real_decisions(code, points):
    run = simulate(code, points, receive=3, snr=10, frames=20)
    symbols = run["s_hat"].astype(complex)
    seconds = symbols.imag / 0.75**0.5
    reals = (
        np.stack([symbols.real + seconds / 2, seconds], -1).reshape(20, -1)
        if code == "perfect3"
        else symbols.view(float)
    )
    assert np.allclose(load_code(code).codeword(reals), load_code(code).codeword(symbols))
    reals[3] = reals[4]
    assert certify(code, run["H"], run["Y"], reals, points).not_ml_frames == [3]


@pytest.fixture(scope="module")
def fading():
    """H is (frames, slots, rx, tx), and the decisions are by brute force."""
    generator = np.random.default_rng(0)
    H = generator.standard_normal((50, 2, 2, 2, 2)).view(complex)[..., 0]
    symbols = np.array(list(itertools.product([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j], repeat=4)))
    signals = np.einsum("ftra,kat->fkrt", H, load_code("golden").codeword(symbols))
    Y = signals[:, 77] + 0.7 * generator.standard_normal((50, 2, 2, 2)).view(complex)[..., 0]
    metrics = (abs(Y[:, None] - signals) ** 2).sum(axis=(2, 3))
    return H, Y, symbols[metrics.argmin(axis=1)], metrics


def test_a_channel_for_each_slot(cli, fading):
    H, Y, best, metrics = fading
    decided = best.copy()
    decided[9] *= -1
    io.savemat("run.mat", {"H": H.transpose(2, 3, 1, 0), "Y": np.moveaxis(Y, 0, -1), "s_hat": decided.T})
    keys = cli(
        "certify", "golden", "run.mat", "--constellation", "qpsk", "--json", "--certificate", "a.json"
    ).json
    assert (keys["not_ml_frames"], keys["layouts"][0]["H"]) == ([9], "rx,tx,slot,frame")
    assert "only minimiser in 49" in check("a.json").statement
    turned = certify("golden", H.transpose(0, 2, 3, 1), Y, best, "qpsk")
    assert [hint.options for hint in turned.hints] == ["--axes H=frame,rx,tx,slot"]
    assert certify("golden", H.transpose(0, 2, 3, 1), Y, best, "qpsk", axes={"H": "frame,rx,tx,slot"})
    soft = {"soft": "max-log", "noise": 1, "labels": "sionna", "positive_bit": 1}
    llr = certify("golden", H, Y, constellation="qpsk", decode=True, **soft).llr
    np.testing.assert_allclose(
        llr[:, 0], metrics[:, :128].min(axis=1) - metrics[:, 128:].min(axis=1), atol=1e-6
    )


def test_one_certificate_holds_both_kinds_of_channel(fading):
    H, Y, best, _ = fading
    certifier = Certifier("golden", "qpsk")
    certifier.add(H[:5], Y[:5], best[:5])
    certifier.add(H[:6, 0], Y[:6], certifier.decode(H[:6, 0], Y[:6]))
    assert "only minimiser in 11" in check(certificate(certifier.report())).statement


def test_too_few_channels_are_not_taken_for_those_of_the_slots(run):
    with pytest.raises(InputError, match="do not fit"):
        certify("golden", run["H"][:2], run["Y"], run["s_hat"], "16qam")


@pytest.mark.parametrize("unit_axes", [(), (3,), (0,)])
def test_a_missing_slot_is_not_taken_for_one_frame_with_many_antennas(run, unit_axes):
    with pytest.raises(InputError, match="do not fit"):
        certify("golden", np.expand_dims(run["H"], unit_axes), run["Y"][..., :1], None, "16qam", decode=True)


def test_a_channel_for_each_slot_needs_its_four_axes_or_their_names(fading):
    H, Y, best, _ = fading
    with pytest.raises(InputError, match="do not fit"):
        certify("golden", H[0], Y[0], best[0], "qpsk")
    assert certify("golden", H[:1], Y[0], best[0], "qpsk")
    assert certify("golden", H[0], Y[0], best[0], "qpsk", axes={"H": "slot,rx,tx"})


def test_npy_files(cli, run):
    def frames(*files):
        result = cli("certify", "golden", *files, "--constellation", "16qam", "--json")
        return result.json.get("ml_count", result.err)

    for folder, name in itertools.product("ab", run):
        Path(folder).mkdir(exist_ok=True)
        np.save(f"{folder}/{name}.npy", run[name])
    np.save("chan.npy", run["H"])
    np.savez("both.npz", H=run["H"], Y=run["Y"])
    assert frames("a/H.npy", "a/Y.npy", "b/s_hat.npy") == frames("both.npz", "a/s_hat.npy") == 120
    assert frames("chan.npy", "a/Y.npy", "a/s_hat.npy", "--var", "H=chan.npy") == 120
    assert frames(*(f"{folder}/{name}.npy" for name in run for folder in "ab")) == 240
    assert "nothing would be read from chan.npy" in frames("both.npz", "a/s_hat.npy", "chan.npy")
    assert 'also has a variable "H"' in frames("both.npz", "a/H.npy")
    assert "not clear which frames" in frames("both.npz", "both.npz", "a/s_hat.npy")
    assert 'a/H.npy, a/Y.npy: there is no variable "s_hat"' in frames("a/H.npy", "a/Y.npy")


def fields_are_read(cli, path, *options):
    result = cli("certify", "golden", path, "--constellation", "16qam", *options, "--json")
    return result.json.get("ml_count", result.err)


@pytest.mark.parametrize("compressed", [False, True])
def test_fields_of_a_struct(cli, run, compressed):
    H, Y, s = (np.moveaxis(run[name], 0, -1) for name in run)
    content = {"note": "text", "in": {"empty": [], "H_re": H.real, "H_im": H.imag, "Y": Y}, "s": s}
    io.savemat("run.mat", {"run": content}, do_compression=compressed)
    assert fields_are_read(cli, "run.mat", *FIELDS) == 120
    assert "Look at run.in. It holds empty" in fields_are_read(
        cli, "run.mat", *FIELDS[2:], "--var", "H=run.in.G"
    )
    assert "run.note is text" in fields_are_read(cli, "run.mat", *FIELDS[2:], "--var", "H=run.note")


def test_a_struct_inside_an_array_of_structs_is_named_as_that(cli):
    io.savemat("run.mat", {"each": np.array([({"H": 1.0},)] * 2, dtype=[("p", object)])})
    assert "p is a struct inside an array" in fields_are_read(cli, "run.mat", "--var", "H=each.p.H")


@pytest.mark.parametrize("from_matlab", [False, True])
def test_members_of_hdf5_groups(cli, run, from_matlab):
    with h5py.File("run.h5", "w") as file:
        for name, x in zip(("run/in/H", "run/in/Y", "run/s"), run.values(), strict=True):
            file[name] = np.ascontiguousarray(np.moveaxis(x, 0, -1).T) if from_matlab else x
        for name in ("run", "run/in") if from_matlab else ():
            file[name].attrs["MATLAB_class"] = np.bytes_("struct")
    assert fields_are_read(cli, "run.h5", *FIELDS) == 120


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_structs_as_octave_saves_them(cli, run):
    io.savemat("plain.mat", {name: np.moveaxis(x, 0, -1) for name, x in run.items()})
    forms = ("-text", "-v6", "-v7", "-hdf5")
    script = "load plain.mat; run.f = {1, 'a'}; run.in.H = H; run.in.Y = Y; run.s = s_hat;"
    script += "for k = 1:120, each(k).H = H(:, :, k); each(k).Y = Y(:, :, k); each(k).s = s_hat(:, k); end;"
    script += "".join(f"save {form} run{form}.mat run each;" for form in forms)
    subprocess.run(["octave-cli", "--norc", "--eval", script], capture_output=True, check=True)
    of_array = ("--var", "H=each.H", "--var", "Y=each.Y", "--var", "s_hat=each.s")
    assert [fields_are_read(cli, f"run{form}.mat", *x) for form in forms for x in (FIELDS, of_array)] == [
        120
    ] * 8


def test_an_allowed_gap(cli):
    arrays = simulate("golden", "16qam", receive=2, snr=18, frames=200, decoder="zf")
    np.savez("run.npz", **arrays)
    gaps = certify("golden", **arrays, constellation="16qam").gap
    result = cli(*GOLDEN, "--allow-gap", 0.5, "--json")
    assert result.json["allowed_frames"] == np.flatnonzero((gaps > 0) & (gaps <= 0.5)).tolist() != []
    assert (result.code, result.json["not_ml_frames"]) == (1, np.flatnonzero(gaps > 0.5).tolist())
    result = cli(*GOLDEN, "--allow-gap", gaps.max() + 1, "--json")
    assert (result.code, result.json["holds"], result.json["all_ml"], result.json["failures"]) == (
        0,
        True,
        False,
        [],
    )
    assert "proved ML or within 1000 of it" in cli(*GOLDEN, "--allow-gap", 1000).out


def test_a_gap_is_compared_exactly():
    received = [0.25, np.nextafter(0.25, 1), np.nextafter(0.25, 0), 0.1]
    result = certify("mimo-1", [[1]], received, [-1, -1, -1, 0], "bpsk", allow_gap=1)
    assert (result.allowed_frames, result.not_ml_frames) == ([0, 2], [1, 3])

"""Frames in every layout, format and convention."""

import shutil
import subprocess

import h5py
import numpy as np
import pytest
from scipy import io

from algebra import InputError, UndecidedError, load_constellation
from proofs import Certifier, certify, certify_files, simulate

FRAMES = 60
OPTIONS = ("--constellation", "16qam")


@pytest.fixture(scope="module")
def run():
    """Zero-forcing decisions, and the frames on which they are not ML by brute force."""
    arrays = simulate("mimo-2", "16qam", receive=3, snr=10, frames=FRAMES, seed=3, decoder="zf")
    points = [complex(x, y) for x in (-3, -1, 1, 3) for y in (-3, -1, 1, 3)]
    book = np.array([(p, q) for p in points for q in points])
    best = book[np.linalg.norm(arrays["Y"] - arrays["H"] @ book.T, axis=1).argmin(axis=1)]
    wrong = np.flatnonzero((best != arrays["s_hat"]).any(axis=1)).tolist()
    assert wrong
    return arrays, best, wrong


def last(arrays):
    return {name: np.moveaxis(x, 0, -1) for name, x in arrays.items()}


def matlab_hdf5(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, x in last(arrays).items():
            file[name] = np.ascontiguousarray(x.T).view([("real", float), ("imag", float)])
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


def octave_text(path, arrays):
    blocks = (
        f"# name: {name}\n# type: complex matrix\n# ndims: {x.ndim}\n {' '.join(map(str, x.shape))}\n"
        + "".join(f" ({z.real!r},{z.imag!r})\n" for z in x.ravel(order="F").tolist())
        for name, x in last(arrays).items()
    )
    path.write_text(
        "# Created by Octave\n" + "# name: note\n# type: string\n# elements: 1\nhi\n" + "\n".join(blocks)
    )


def csv_text(arrays, delimiter=",", unit="j"):
    columns = {f"H{r + 1}{c + 1}": arrays["H"][:, r, c] for c in range(2) for r in range(3)}
    columns |= {f"Y{r + 1}1": arrays["Y"][:, r, 0] for r in range(3)}
    columns |= {f"s{k + 1}": arrays["s_hat"][:, k] for k in range(2)}
    rows = ([f"{z.real!r}{z.imag:+}{unit}" for z in row] for row in np.array([*columns.values()]).T.tolist())
    return "\n".join(map(delimiter.join, [list(columns), *rows])) + "\n"


WRITERS = {
    "plain.npz": lambda path, x: np.savez(path, **x),
    "last.npz": lambda path, x: np.savez_compressed(path, **last(x)),
    "fortran.npz": lambda path, x: np.savez(path, **{k: np.asfortranarray(v) for k, v in x.items()}),
    "squeezed.npz": lambda path, x: np.savez(path, **{k: v.squeeze() for k, v in x.items()}),
    "pairs.npz": lambda path, x: np.savez(
        path, H_re=x["H"].real, H_im=x["H"].imag, Y=x["Y"], s_hat=x["s_hat"]
    ),
    "single.npz": lambda path, x: np.savez(path, **{k: v.astype(np.complex64) for k, v in x.items()}),
    "v6.mat": lambda path, x: io.savemat(path, last(x)),
    "v7.mat": lambda path, x: io.savemat(path, last(x), do_compression=True),
    "v73.mat": matlab_hdf5,
    "text.mat": octave_text,
    "plain.csv": lambda path, x: path.write_text(csv_text(x)),
    "tabs.csv": lambda path, x: path.write_text(csv_text(x, "\t", "i").upper(), encoding="utf-16"),
    "excel.csv": lambda path, x: path.write_bytes(
        ("Messung März\n\n" + csv_text(x, ";", "i").replace(".", ",") + ";;\n")
        .replace("\n", "\r\n")
        .encode("cp1252")
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_container_gives_the_brute_force_answer(cli, tmp_path, run, name, monkeypatch):
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 200)
    arrays, best, wrong = run
    WRITERS[name](tmp_path / name, arrays)
    result = cli("certify", "mimo-2", name, name, *OPTIONS, "--json", "--output", "out.npz")
    assert (result.code, result.json["not_ml_frames"]) == (1, wrong + [FRAMES + k for k in wrong])
    saved = np.load("out.npz")
    assert np.array_equal(saved["s_ml"][FRAMES:], best)
    assert np.flatnonzero(saved["gap"][:FRAMES] > 0).tolist() == wrong


def test_named_axes_and_variables(cli, run):
    arrays, _, wrong = run
    np.savez(
        "sionna.npz",
        chan=arrays["H"].swapaxes(1, 2).reshape(6, 10, 2, 3),
        Y=arrays["Y"].reshape(6, 10, 3),
        s_hat=arrays["s_hat"].reshape(6, 10, 2),
    )
    axes = (
        "--axes",
        "H=frame,frame,tx,rx",
        "--axes",
        "Y=frame,frame,rx",
        "--axes",
        "s_hat=frame,frame,symbol",
    )
    assert (
        cli("certify", "mimo-2", "sionna.npz", *OPTIONS, "--var", "H=chan", *axes, "--json").json[
            "not_ml_frames"
        ]
        == wrong
    )
    assert "chan (6, 10, 2, 3)" in cli("certify", "mimo-2", "sionna.npz", *OPTIONS).err


def test_an_ambiguous_frame_axis_is_refused(cli):
    np.savez("two.npz", H=np.ones((2, 2, 2)), Y=np.ones((2, 2, 2)), s_hat=np.ones((2, 2)) * (1 + 1j))
    result = cli("certify", "alamouti", "two.npz", *OPTIONS)
    assert (result.code, "ambiguous" in result.err, "--axes H=frame,rx,tx" in result.err) == (2, True, True)


# The first labels of 16-QAM, as each system's modulator gives them.
@pytest.mark.parametrize(
    ("system", "points"),
    [
        ("matlab", [-3 + 3j, -3 + 1j, -3 - 3j, -3 - 1j, -1 + 3j]),
        ("octave", [-3 + 3j, -3 + 1j, -3 - 1j, -3 - 3j, -1 + 3j]),
        ("sionna", [1 + 1j, 1 + 3j, 3 + 1j, 3 + 3j, 1 - 1j]),
        ("commpy", [-3 - 3j, -3 - 1j, -3 + 3j, -3 + 1j, -1 - 3j]),
    ],
)
def test_labellings(system, points):
    received, labels = np.reshape(points, (5, 1, 1)), np.arange(5)[:, None]

    def verdicts(decided, **options):
        return certify("mimo-1", [[1]], received, decided, "16qam", labels=system, **options).not_ml_frames

    assert verdicts(labels + 1, decisions="indices", index_base=1) == []
    assert verdicts(labels >> np.arange(4)[::-1] & 1, decisions="bits") == []
    assert verdicts(labels + 1, decisions="indices", index_base=0) == [0, 1, 2, 3, 4]


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
@pytest.mark.parametrize(("family", "count"), [("qam", 4), ("qam", 64), ("pam", 8), ("psk", 8)])
def test_octaves_labels_against_octave(cli, family, count):
    script = (
        f"pkg load communications; s_hat = 0:{count - 1}; Y = {family}mod(s_hat, {count}); H = 1; "
        "save -v7 run.mat H Y s_hat"
    )
    if subprocess.run(["octave-cli", "--eval", script], capture_output=True).returncode:
        pytest.skip("Octave's communications package is not installed")
    options = "--decisions", "indices", "--index-base", "0", "--labels", "octave", "--json"
    result = cli("certify", "mimo-1", "run.mat", "--constellation", f"{count}{family}", *options)
    assert result.json["ml_count"] == count


@pytest.mark.parametrize(("system", "points"), [("matlab", "8psk"), ("octave", "bpsk"), ("sionna", "32qam")])
def test_a_labelling_that_is_not_settled_is_refused(system, points):
    with pytest.raises(InputError, match="no single default"):
        Certifier("mimo-1", points, decisions="bits", labels=system)


def test_labels_from_a_variable_and_from_a_file(cli, write):
    np.savez("own.npz", H=[[1.0]], Y=[-1.0, 1.0, 1.0], s_hat=[1, 0, 1], order=[1, -1])
    write("order.txt", "1\n-1\n")
    for labels in ("order", "order.txt"):
        options = ("--decisions", "indices", "--index-base", 0, "--labels", labels)
        assert cli("certify", "mimo-1", "own.npz", "--constellation", "bpsk", *options, "--json").json[
            "not_ml_frames"
        ] == [2]


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        (lambda x: {"H": x["H"] * 2**0.5}, "--gain 1/sqrt(2)"),
        (lambda x: {"H": x["H"].swapaxes(1, 2)}, "--axes H=frame,tx,rx"),
        (lambda x: {"H": x["H"].conj()}, "--conjugate H"),
    ],
)
def test_a_convention_is_named_and_its_remedy_works(cli, change, remedy):
    arrays = simulate("golden", "qpsk", receive=2, snr=10, frames=1500)
    np.savez("run.npz", **arrays | change(arrays))
    command = ("certify", "golden", "run.npz", "--constellation", "qpsk")
    assert f"{remedy}: then 0 of" in cli(*command).out
    assert cli(*command, *remedy.split()).code == 0


def test_a_wrong_scale_is_bad_input(run):
    arrays = run[0]
    with pytest.raises(InputError, match="--scale unit"):
        certify("mimo-2", arrays["H"], arrays["Y"], arrays["s_hat"] / 10**0.5, "16qam")


@pytest.mark.parametrize(
    ("constellation", "sent_at", "given", "noted"),
    [
        ("qpsk", "unit", 1, "--scale unit"),
        ("qpsk", 1, "1.25", "--scale 1."),
        ("bpsk", "1/sqrt(2)", 1, "--scale 1/sqrt(2)"),
        ("qpsk", "unit", "unit", None),
        ("qpsk", "unit", "0.707", None),
    ],
)
def test_a_scale_that_only_nearly_fits_is_noted(constellation, sent_at, given, noted):
    arrays = simulate("alamouti", constellation, scale=sent_at, receive=1, snr=10, frames=20)
    result = certify("alamouti", **arrays, constellation=constellation, scale=given)
    assert result.all_ml
    assert [noted in note for note in result.notes] == ([True] if noted else [])


def test_frames_in_the_place_of_the_code_are_told_so(cli, run):
    np.savez("run.npz", **run[0])
    refused = cli("certify", "run.npz", "mimo-2", "--constellation", "16qam")
    assert (refused.code, "name their code first" in refused.err) == (2, True)


def test_broken_frames_leave_the_others_alone(run):
    arrays, best, _ = run
    channels, decided = arrays["H"].copy(), best.copy()
    channels[3, 0, 0], channels[4, 1, 1], decided[7, 0] = np.nan, np.inf, 0
    report = certify("mimo-2", channels, arrays["Y"], decided, "16qam")
    assert (report.undecided_frames, report.not_ml_frames, report.invalid_frames) == ([3, 4], [7], [7])
    assert ("NaN" in report.reasons[3], report.ml_count) == (True, FRAMES - 3)
    with pytest.raises(UndecidedError):
        Certifier("mimo-2", "16qam").decode(channels, arrays["Y"])


def test_the_certifier_in_a_loop(run):
    arrays, best, wrong = run
    certifier = Certifier("mimo-2", "16qam")
    for k in range(FRAMES):
        certifier.add(*(arrays[name][k] for name in ("H", "Y", "s_hat", "s_tx")))
    report = certifier.report()
    assert report.not_ml_frames == wrong
    assert report.error_rates.ml_symbol_error_rate == np.mean(best != arrays["s_tx"])
    assert report.error_rates.decoder_symbol_error_rate == np.mean(arrays["s_hat"] != arrays["s_tx"])
    assert np.array_equal(certifier.decode(arrays["H"], arrays["Y"]), best)


def test_ctrl_c_keeps_what_is_proved(tmp_path, run, monkeypatch):
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 200)
    np.savez(tmp_path / "run.npz", **run[0])

    def interrupt(frames):
        if frames > 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        certify_files(
            "mimo-2", tmp_path / "run.npz", "16qam", output=tmp_path / "out.npz", progress=interrupt
        )
    report = stopped.value.report
    assert (report.interrupted, 20 < report.frames < FRAMES) == (True, True)
    assert report.not_ml_frames == [k for k in run[2] if k < report.frames]
    assert len(np.load(tmp_path / "out.npz")["verdict"]) == report.frames


@pytest.mark.parametrize("name", ["run.npz", "run.mat"])
def test_simulate_writes_what_certify_reads(cli, tmp_path, name):
    common = ("ostbc-rate34", "--constellation", "8psk")
    assert cli("simulate", *common, "--receive", 1, "--snr", 5, "--frames", 50, "--output", name).code == 0
    assert cli("certify", *common, name, "--plot", "gaps.png").code == 0
    assert "Proved ML decisions" in cli("certify", *common, name, "--decode", "--output", "out.mat").out
    assert io.loadmat("out.mat")["s_ml"].shape == (3, 50)
    assert cli("certify", *common, name, "--output", name).code == 2


def test_the_snr_is_as_defined():
    arrays = simulate("mimo-2", "16qam", receive=2, snr=7, frames=20000, decoder="zf")
    signal = arrays["H"] @ arrays["s_tx"][..., None]
    assert np.linalg.norm(signal) / np.linalg.norm(arrays["Y"] - signal) == pytest.approx(
        10 ** (7 / 20), rel=0.02
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npz", b"", "empty"),
        ("a.npz", b"PK\x03\x04 broken", "not a valid"),
        ("a.mat", b"MATLAB 5.0 broken", "not a valid"),
        ("a.csv", b"1,2,3\n", "no header"),
        ("a.csv", b"H11,Y11,s1\n1,one,1\n", 'line 2, column Y11: "one"'),
        ("a.csv", b"H11,Y11,s1\n1,5,1,5,1\n", "semicolons"),
        ("a.csv", b"H11,Y11,s1\n", "no frames"),
        ("a.csv", b"H11,Y11,s1\n1,1,1\n#DIV/0!,1,1\n", "line 3, column H11"),
        ("a.csv", b"H11,Y11,s1\n1,(1.5),1\n", "negative"),
        ("a.csv", b"H11,Y11\n1,1\n", "--decode"),
    ],
)
def test_bad_frames_files(cli, write, name, content, message):
    result = cli("certify", "mimo-1", write(name, content), "--constellation", "bpsk")
    assert (result.code, message in result.err, name in result.err) == (2, True, True)


def test_many_frames_are_not_taken_for_many_antennas(cli):
    frames = simulate("golden", "qpsk", receive=2, snr=10, frames=30)
    np.savez("plain.npz", H=frames["H"], Y=frames["Y"])
    result = cli(
        "certify", "golden", "plain.npz", "--constellation", "qpsk", "--decode", "--output", "ml.npz"
    )
    assert result.code == 0
    assert np.array_equal(np.load("ml.npz")["s_ml"], frames["s_hat"])


def test_frames_in_cell_arrays(cli):
    frames, cells = simulate("golden", "qpsk", receive=3, snr=10, frames=5), np.empty((2, 5), object)
    cells[0], cells[1] = ([*x] for x in (frames["H"], frames["Y"]))
    io.savemat("cells.mat", {"H": cells[0], "Y": cells[1], "s_hat": frames["s_hat"].T})
    assert cli("certify", "golden", "cells.mat", "--constellation", "qpsk", "--json").json["ml_count"] == 5


@pytest.mark.parametrize("option", ["--conjugate H", "--transpose"])
def test_a_hint_never_advises_an_option_that_was_given(cli, option):
    cli(*"simulate golden --constellation 16qam --receive 2 --snr 25 --frames 200 --output run.npz".split())
    run = cli("certify", "golden", "run.npz", "--constellation", "16qam", *option.split(), "--json")
    assert [hint["options"] for hint in run.json["hints"]] == [f"(without {option})"]


def test_a_file_that_is_named_as_a_psk_has_its_default_labels(write):
    listed = load_constellation(write("my8psk", "\n".join(f"exp({k}*pi*I/4)" for k in range(8))))
    assert listed.labelling("octave").points == load_constellation("8psk").labelling("octave").points

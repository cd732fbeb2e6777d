"""Error rates against closed forms, and their intervals against known rates."""

import csv
import itertools
import math
import os
import signal
from pathlib import Path

import numpy as np
import pytest

from algebra import InputError, load_constellation
from algebra.codes.labellings import gray_labelling
from proofs import Certifier, curve, plot, report
from proofs.decoding.curves.counts import ErrorCounter
from proofs.decoding.curves.snrs import parse_snrs

ALAMOUTI = ("curve", "alamouti", "--constellation", "qpsk", "--receive", 1)


def closed_form(snr, branches):
    """The BER of maximal-ratio combining, where each branch has a quarter of the SNR for a bit."""
    mean = 10 ** (snr / 10) / 4
    p = (1 - math.sqrt(mean / (1 + mean))) / 2
    return p**branches * sum(math.comb(branches - 1 + k, k) * (1 - p) ** k for k in range(branches))


@pytest.mark.parametrize(("receive", "snrs"), [(1, "0:2:20"), (2, "-4:2:12")])
def test_alamouti_matches_its_closed_form(receive, snrs):
    def points(seed):
        return curve("alamouti", "qpsk", receive=receive, snr=snrs, seed=seed).curves[0].points

    def share_inside(shift):
        return np.mean(
            [x.ber_interval[0] <= closed_form(x.snr + shift, 2 * receive) <= x.ber_interval[1] for x in found]
        )

    found = [point for seed in range(4) for point in points(seed)]
    assert share_inside(0) >= 0.9 > 0.2 > share_inside(3)
    assert np.mean([x.ber / closed_form(x.snr, 2 * receive) for x in found]) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize(
    ("rate", "frames", "wanted"), [(0.02, 20_000, 200), (0.9, 300, 200), (0.01, 300, 200), (0.1, 999, 10)]
)
def test_intervals_allow_for_bursts(rate, frames, wanted):
    """A wrong frame has one wrong bit of 16, or eight."""
    generator = np.random.default_rng(0)
    inside = []
    for _ in range(400):
        counter = ErrorCounter(wanted, 16)
        counter.add(generator.choice([0, 1, 8], frames, p=[1 - rate, rate / 2, rate / 2]))
        point = counter.point(0)
        pairs = (point.fer_interval, rate), (point.ber_interval, rate * 4.5 / 16)
        inside.append([low <= truth <= high for (low, high), truth in pairs])
    assert np.mean(inside, axis=0).min() >= 0.92


def test_without_errors_there_is_only_an_upper_limit():
    counter = ErrorCounter(5, 16)
    counter.add(np.zeros(1000, int))
    point = counter.point(0)
    assert point.ber_interval == point.fer_interval == pytest.approx([0, 1 - 0.025**0.001])


def test_the_command_writes_a_table_and_a_plot(cli, write):
    write("=odd $name.m", "X = [s1; s2];")
    arguments = ("--constellation", "16qam", "--receive", 2, "--snr", "5:5:15", "--errors", 30, "--seed", 3)
    result = cli(
        "curve", "golden", "=odd $name.m", *arguments, "--json", "--output", "a.csv", "--plot", "a.svg"
    )
    curves = result.json["curves"]
    assert (result.code, [[x["frame_errors"] for x in each["points"]] for each in curves]) == (
        0,
        [[30] * 3] * 2,
    )
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [row["name"] for row in rows] == ["golden"] * 3 + ["'=odd $name"] * 3
    point = curves[0]["points"][1]
    assert float(rows[1]["ber"]) == point["ber"] == point["bit_errors"] / (16 * point["frames"])
    assert "</svg>" in Path("a.svg").read_text()
    alone = cli("curve", "golden", *arguments, "--snr", "10", "--workers", 1, "--json").json
    assert alone["curves"][0]["points"] == [point]


def test_a_users_decoder_gets_the_same_frames():
    ml = Certifier("mimo-2", "qpsk", scale="unit").decode
    noises = set()

    def worse(H, Y, noise):
        """Twice the noise's variance, which is 3 dB."""
        noises.add(round(noise, 9))
        extra = np.random.default_rng(len(H)).standard_normal((*Y.shape, 2)).view(complex)[..., 0]
        return ml(H, Y + extra * (noise / 2) ** 0.5)

    result = curve(
        "mimo-2",
        "qpsk",
        scale="unit",
        receive=2,
        snr=[0, 4, 8, 12],
        errors=600,
        decoder={"same": ml, "worse": worse},
    )
    of_ml, same, other = result.curves
    assert [x.bit_errors for x in same.points] == [x.bit_errors for x in of_ml.points]
    assert (same.loss_db, other.loss_db) == (pytest.approx(0), pytest.approx(3, abs=0.5))
    assert (other.points[0].loss_db, max(noises)) == (None, 2)
    assert f"loses {other.loss_db:.1f} dB" in plot(result).axes[0].get_legend().get_texts()[2].get_text()
    assert "loss, dB" in report(result).text()


@pytest.mark.parametrize(
    ("decoder", "message"),
    [
        (lambda H, Y: None, "returned nothing"),
        (lambda H, Y: H, "do not fit"),
        (lambda H, Y: 0 * Y, "not points"),
        ("zf", "not a function"),
        (lambda H: H, "not a function of H and Y"),
        (lambda H, Y, sigma: H, "need defaults"),
    ],
)
def test_a_decoder_that_gives_no_decisions_is_refused(decoder, message):
    with pytest.raises(InputError, match=message):
        curve("mimo-2", "qpsk", receive=2, snr=5, decoder=decoder)


@pytest.mark.parametrize("name", ["bpsk", "8pam", "qpsk", "8qam", "64qam", "4psk", "16psk"])
def test_gray_labels_differ_in_one_bit_between_neighbours(name):
    points = gray_labelling(load_constellation(name)).to_numpy()
    pairs = list(itertools.combinations(range(len(points)), 2))
    least = min(abs(points[a] - points[b]) for a, b in pairs)
    assert {(a ^ b).bit_count() for a, b in pairs if abs(points[a] - points[b]) < 1.001 * least} == {1}


def test_bits_are_not_counted_without_gray_labels(cli):
    result = cli(
        "curve", "mimo-1", "--constellation", "32qam", "--receive", 1, "--snr", 9, "--json", "--plot", "a.png"
    )
    point = result.json["curves"][0]["points"][0]
    assert (result.code, point["ber"], point["frame_errors"], "--labels" in result.err) == (
        0,
        None,
        200,
        True,
    )


def test_a_point_stops_at_its_share_of_the_time(cli):
    result = curve("alamouti", "qpsk", receive=2, snr=[0, 90, 100], time_limit=3)
    assert [(x.is_complete, x.frames > 0) for x in result.curves[0].points] == [
        (True, True),
        (False, True),
        (False, True),
    ]
    assert result.stopped is None and len(plot(result).axes) == 2
    hard = cli(
        "curve",
        "mimo-32",
        "--constellation",
        "64qam",
        "--receive",
        32,
        "--snr",
        9,
        "--time-limit",
        1,
        "--json",
    )
    assert (hard.code, hard.json["stopped"]) == (3, "time limit")


def test_an_snr_may_be_an_array_without_axes_but_not_bytes():
    assert curve("mimo-1", "bpsk", receive=1, snr=np.array(3.0)).curves[0].points[0].snr == 3
    with pytest.raises(InputError, match="not a signal-to-noise"):
        curve("mimo-1", "bpsk", receive=1, snr=b"ab")


def test_ctrl_c_keeps_the_finished_points(tmp_path):
    def interrupt(done, total):
        if done > 1:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as stopped:
        curve("alamouti", "qpsk", receive=1, snr=[0, 100], progress=interrupt, output=tmp_path / "a.csv")
    result = stopped.value.report
    assert (result.stopped, [x.is_complete for x in result.curves[0].points]) == ("interrupt", [True, False])
    assert (tmp_path / "a.csv").read_text() == result.csv()


def test_ranges_of_snrs():
    assert parse_snrs("0:0.1:0.3") == [0, 0.1, 0.2, 0.3]
    assert parse_snrs("10:-4:1") == parse_snrs(" 2, 10,6") == parse_snrs(np.arange(2, 11, 4)) == [2, 6, 10]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (("--snr", "0:20"), "not a range"),
        (("--snr", "0:20:2"), "already past its end"),
        (("--snr", "0:0:2"), "never reach"),
        (("--snr", "0:0.0001:20"), "1,000 points"),
        (("--snr", "nan"), "not a range"),
        (("--snr", "5", "--errors", 0), "1 or more"),
        (("--snr", "5", "--output", "a.npz"), ".csv"),
    ],
)
def test_bad_input(cli, more, message):
    result = cli(*ALAMOUTI, *more)
    assert (result.code, message in result.err) == (2, True), result.err

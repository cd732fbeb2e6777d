"""A small receiver in single precision, whose results `azumaya` can check. Running it writes two files.

It has two faults. Its soft output keeps only a short list of candidates, and its R loses a zero in one frame.
"""

import itertools
from pathlib import Path

import numpy as np

from algebra import load_code, load_constellation
from proofs import simulate

FOLDER = Path(__file__).parent
NOISE = 0.2
CLIP = 12.0


def list_llrs(H, Y, kept):
    """Max-log LLRs of two 16-QAM symbols from the `kept` best candidates, positive for bit 1."""
    points = load_constellation("16qam").labelling("sionna").to_numpy() / 10**0.5
    candidates = np.array(list(itertools.product(points, repeat=2)), np.complex64)
    bits = np.array(list(itertools.product((False, True), repeat=8)))
    metrics = (abs(Y - H @ candidates.T) ** 2).sum(axis=1)
    metrics[metrics > np.sort(metrics)[:, kept - 1, None]] = np.inf
    of_zero, of_one = (np.where(side, metrics[..., None], np.inf).min(axis=1) for side in (~bits, bits))
    return np.clip((of_zero - of_one) / NOISE, -CLIP, CLIP)


def write_llrs():
    run = simulate("mimo-2", "16qam", scale="unit", receive=2, snr=10, frames=100)
    H, Y = run["H"].astype(np.complex64), run["Y"].astype(np.complex64)
    np.savez(FOLDER / "list-detector.npz", H=H, Y=Y, llr=list_llrs(H, Y, kept=32))


def write_stages():
    H = simulate("silver", "16qam", receive=2, snr=18, frames=20)["H"].astype(np.complex64)
    T = load_code("silver").equivalent_channel(H).astype(np.float32)
    R = np.linalg.qr(T, mode="r")
    R[7, 0, 2] = 0.25
    np.savez(FOLDER / "silver-stages.npz", H=H, T=T, G=T.swapaxes(1, 2) @ T, R=R)


if __name__ == "__main__":
    write_llrs()
    write_stages()

"""The program that fills Numba's cache. The kernels for hard decisions come first."""

import numpy as np

from proofs.decoding.judge import Judge
from proofs.decoding.search.compilation import compile_here, read_only
from proofs.decoding.search.filter.decisions import refute, snap
from proofs.decoding.search.filter.depth_first import sift
from proofs.decoding.search.filter.quick import confirm
from proofs.decoding.search.filter.soft import soften
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.soft.search import SoftSearch
from proofs.decoding.verdicts import SoftKind


def compile_all() -> None:
    """Each kernel, for arguments of the types that a real call has."""
    plan = Judge("mimo-1", "bpsk").engine.plan(1)
    digits = np.zeros((1, 1), np.int16)
    frames = np.ones((1, 1, 1), complex)
    floats = read_only(frames.view(float))
    compile_here(snap, (plan, read_only(frames[0]), 1j, frames[0, 0], digits, 1.0))
    compile_here(confirm, (plan, floats, floats, read_only(digits)))
    compile_here(sift, (plan, floats, floats, read_only(digits), 0, digits, np.empty((0, 0)), np.zeros(1)))
    compile_here(refute, (digits, digits, np.empty(0, np.int8), np.empty(0), 0))
    rule = SoftRule(SoftKind.MAX_LOG, ((0,), (1,)), columns=(0,), positive_bit=0)
    compile_here(soften, SoftSearch(plan, rule, frames, frames, np.ones(1)).arguments(slice(1), 0))


if __name__ == "__main__":
    compile_all()

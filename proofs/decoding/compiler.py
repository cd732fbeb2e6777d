"""The program that fills Numba's cache. The kernels for hard decisions come first."""

import numpy as np

from proofs.decoding.judge import Judge
from proofs.decoding.search.compilation import compile_here
from proofs.decoding.search.filter.soft import soften
from proofs.decoding.search.passes import example_calls
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.soft.search import SoftSearch
from proofs.decoding.verdicts import SoftKind


def compile_all() -> None:
    plan = Judge("mimo-1", "bpsk").engine.plan(1)
    for kernel, arguments in example_calls(plan):
        compile_here(kernel, arguments)
    frames = np.ones((1, 1, 1), complex)
    rule = SoftRule(SoftKind.MAX_LOG, ((0,), (1,)), columns=(0,), positive_bit=0)
    compile_here(soften, SoftSearch(plan, rule, frames, frames, np.ones(1)).arguments(slice(1), 0))


if __name__ == "__main__":
    compile_all()

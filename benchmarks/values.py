"""Hashing and pickling exact numbers."""

import pickle
from collections.abc import Sequence

from algebra import Scalar, exact
from benchmarks.measuring import Table, least_time

_COUNT = 10_000


def _row(label: str, numbers: list[Scalar]) -> Sequence[str]:
    assert len(set(numbers)) == _COUNT
    hashing = least_time(lambda: set(numbers))
    pickling = least_time(lambda: pickle.dumps(numbers))
    return label, f"{hashing:.2f}", f"{pickling:.2f}"


def table() -> Table:
    yield f"{_COUNT:,} irrational numbers", "Set, s", "Pickle, s"
    root = exact("sqrt(2)")
    yield _row("k + sqrt(2)", [k + root for k in range(_COUNT)])
    yield _row("k*sqrt(2)", [k * root for k in range(1, _COUNT + 1)])
    unit = exact("I")
    yield _row("Gaussian integers", [k % 100 + (k // 100 + 1) * unit for k in range(_COUNT)])
    dense = exact("(1 + exp(2*pi*I/17))^20")
    yield _row("16 terms each, in degree 16", [k * dense + 1 for k in range(1, _COUNT + 1)])
    roots = [exact(f"sqrt({4 * k + 2})") for k in range(_COUNT)]
    yield _row("sqrt(4k + 2), in thousands of fields", roots)

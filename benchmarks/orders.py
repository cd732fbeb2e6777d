"""Maximal orders of cyclic algebras, beside PARI's alginit. Both are started before they are timed."""

import time
from functools import partial

from cypari import pari

from algebra import CyclicAlgebra
from benchmarks.measuring import Table, least_time

_REAL_QUARTIC = ("x^4 - x^3 - 4*x^2 + 4*x + 1", "x^2 - 2")
_FIFTH_ROOTS = ("x^4 + x^3 + x^2 + x + 1", "x^2")
_ALGEBRAS = (
    ("y^2 + 1", "x^2 - 5", "-x", "10*y - 6"),
    ("y^2 + 1", "x^3 + x^2 - 2*x - 1", "x^2 - 2", "8*y - 10"),
    ("y^2 + 1", "x^4 - y", "y*x", "5*y + 17"),
    ("y^2 + 1", "x^4 - y", "y*x", "11*y - 15"),
    ("y^2 + 1", *_REAL_QUARTIC, "11*y - 2"),
    ("y^2 + 1", *_REAL_QUARTIC, "2*y - 1"),
    ("y^2 - 2", *_FIFTH_ROOTS, "8*y + 6"),
    ("y^2 - 2", *_FIFTH_ROOTS, "12*y - 16"),
    ("y^2 + 1", *_FIFTH_ROOTS, "y"),
    ("y", *_FIFTH_ROOTS, "-1"),
    ("y^2 + y + 1", "x^6 - 7*x^4 + 14*x^2 - 7", "x^5 - 5*x^3 + 5*x", "-1"),
)


def _in_pari(field: str, extension: str, sigma: str, gamma: str) -> object:
    return pari(f"alginit(rnfinit(nfinit({field}), {extension}), [{sigma}, {gamma}])")


def _here(field: str, extension: str, sigma: str, gamma: str) -> object:
    return CyclicAlgebra(field, extension, sigma, gamma).maximal_order().discriminant_norm()


def table() -> Table:
    yield "Centre", "Extension", "γ", "azumaya, ms", "PARI, ms", "Over PARI"
    pari.allocatemem(1 << 28, silent=True)
    _here(*_ALGEBRAS[0])
    for algebra in _ALGEBRAS:
        ours, theirs = (least_time(partial(x, *algebra), 3, time.perf_counter) for x in (_here, _in_pari))
        field, extension, _, gamma = algebra
        times = (f"{1000 * seconds:.0f}" for seconds in (ours, theirs))
        yield f"`{field}`", f"`{extension}`", f"`{gamma}`", *times, f"{ours / theirs:.1f}"

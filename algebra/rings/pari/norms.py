"""Norm equations u^2 - a v^2 = b over a number field."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache

from cypari import pari
from cypari._pari import Gen

from algebra.rings.pari.fields import (
    Coefficients,
    Field,
    coefficients_of,
    denominator_of,
    element_of,
    maximal_order,
    polynomial,
)


def _square_root(field: Field, element: Gen) -> Gen:
    if not element.norm().issquare():
        return None
    roots = polynomial(field).nfroots(polynomial([-element, 0, 1], "x"))
    return element_of(field, coefficients_of(field, roots[0])) if len(roots) else None


@lru_cache(maxsize=16)
def _norm_tables(field: Field, radicand: Field) -> Gen:
    return polynomial(field).rnfisnorminit(polynomial([-polynomial(radicand), 0, 1], "x"), 1)


def norm_solution(field: Field, a: Gen, target: Gen) -> tuple[Gen, Gen] | None:
    """u and v with u^2 - a v^2 = target. None rests on GRH, so it is never reported as a proof."""
    if (root := _square_root(field, target)) is not None:
        return root, root * 0
    if (root := _square_root(field, a)) is not None:
        return (target + 1) / 2, (target - 1) / (2 * root)
    if (root := _square_root(field, -target / a)) is not None:
        return root * 0, root
    if len(field) == 2:
        return _over_rationals(field, a, target)
    m, n = (maximal_order(field).nfalgtobasis(x).content().denominator() for x in (a, target))
    found = _by_descent(field, a * m**2, target * n**2)
    if found is None:
        return None
    u, v = found
    return u / n, v * m / n


def _over_rationals(field: Field, a: Gen, target: Gen) -> tuple[Gen, Gen] | None:
    form = pari([1, *(-coefficients_of(field, x)[0] for x in (a, target))]).matdiagonal()
    found = (form / form.content()).qfsolve()
    if found.type() != "t_COL":
        return None
    zero = a * 0
    return zero + found[0] / found[2], zero + found[1] / found[2]


def _by_descent(field: Field, a: Gen, b: Gen) -> tuple[Gen, Gen] | None:
    """Legendre's descent comes first, because PARI's solver needs a class group that grows with a."""
    if abs(a.norm()) > abs(b.norm()):
        swapped = norm_solution(field, b, a)
        if swapped is None:
            return None
        u, v = swapped
        return u / v, 1 / v
    short = _short_multiple(field, a, b)
    if short is None:
        return None
    x, y = short
    smaller = (x * x - a * y * y) / b
    if abs(smaller.norm()) >= abs(b.norm()):
        return _by_class_group(field, a, b)
    found = norm_solution(field, a, smaller)
    if found is None:
        return None
    u, v = found
    return (x * u - a * y * v) / smaller, (y * u - x * v) / smaller


def _by_class_group(field: Field, a: Gen, b: Gen) -> tuple[Gen, Gen] | None:
    scale = denominator_of(a)
    solution, rest = b.rnfisnorm(_norm_tables(field, tuple(coefficients_of(field, a * scale**2))))
    u, v = (element_of(field, coefficients_of(field, solution.liftall().polcoef(k, "x"))) for k in (0, 1))
    return (u, v * scale) if rest == 1 else None


def _multiples_of(field: Field, a: Gen, b: Gen) -> list[tuple[Gen, Gen]] | None:
    """A basis of a lattice of pairs x, y for which b divides x^2 - a y^2."""
    order = maximal_order(field)
    one = a**0
    # The ideal of b is half^2 * odd, and `root` is a square root of a modulo odd.
    half = odd = order.idealhnf(1)
    moduli = []
    roots = []
    for ideal, exponent in zip(*order.idealfactor(b), strict=True):
        half = order.idealmul(half, order.idealpow(ideal, int(exponent) // 2))
        if exponent % 2:
            residues = order.nfmodprinit(ideal)
            residue = order.nfmodpr(a, residues)
            if not residue.issquare():
                return None
            odd = order.idealmul(odd, ideal)
            moduli += [ideal, 1]
            roots.append(order.nfmodprlift(residue.sqrt(), residues))
    root = order.nfbasistoalg(order.idealchinese(pari.matrix(len(roots), 2, moduli), roots)) if roots else 0
    rows = [(order.nfbasistoalg(w) * one, one * 0) for w in order.idealmul(odd, half)]
    rows += [(order.nfbasistoalg(w) * root * one, order.nfbasistoalg(w) * one) for w in half]
    return rows


def _short_multiple(field: Field, a: Gen, b: Gen) -> tuple[Gen, Gen] | None:
    """x and y for which x^2 - a y^2 is a small multiple of b, by lattice reduction."""
    rows = _multiples_of(field, a, b)
    if rows is None:
        return None
    bits = 256 + 8 * sum(len(str(x.lift())) for x in (a, b))
    places = polynomial(field).polroots(precision=bits)

    def at(element: Gen) -> list[Gen]:
        return [element.lift().subst("y", place) for place in places]

    weights = [abs(x).sqrt(precision=bits) for x in (*(1 / z for z in at(b)), *at(a / b))]
    images = [[z * w for z, w in zip(at(x) + at(y), weights, strict=True)] for x, y in rows]
    entries = [
        (part * 2 ** (bits // 2)).round(True)[0]
        for image in images
        for z in image
        for part in (z.real(), z.imag())
    ]
    change = pari.matrix(len(rows), 2 * len(rows), entries).mattranspose().qflll()
    short = [
        [sum(c * row[k] for c, row in zip(column, rows, strict=True)) for k in (0, 1)] for column in change
    ]
    sums = (
        [p + sign * q for p, q in zip(*pair, strict=True)]
        for pair in itertools.combinations(short, 2)
        for sign in (1, -1)
    )
    x, y = min(itertools.chain(short, sums), key=lambda v: abs((v[0] ** 2 - a * v[1] ** 2).norm()))
    return x, y


def solve_norm(field: Field, a: Coefficients, target: Coefficients) -> list[Coefficients] | None:
    found = norm_solution(field, element_of(field, a), element_of(field, target))
    return None if found is None else [coefficients_of(field, x) for x in found]


def relative_norm(
    field: Field, extension: Sequence[Coefficients], target: Coefficients
) -> list[Coefficients] | None:
    """For a monic polynomial in x that defines a Galois extension: a polynomial in x with this norm."""
    coefficients = [element_of(field, c) for c in extension]
    degree = len(coefficients) - 1
    # PARI wants an integral generator, which is `scale` times ours.
    scale = pari([denominator_of(c) for c in coefficients]).lcm()
    integral = polynomial([(c * scale ** (degree - k)).lift() for k, c in enumerate(coefficients)], "x")
    solution, rest = element_of(field, target).rnfisnorm(polynomial(field).rnfisnorminit(integral, 1))
    if rest != 1:
        return None
    return [coefficients_of(field, solution.liftall().polcoef(k, "x") * scale**k) for k in range(degree)]

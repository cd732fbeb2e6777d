"""Groebner bases over Q from FLINT, with a limit on the work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly_ctx, fmpz_mpoly_vec

from algebra.deadline import check_time

Terms = Mapping[tuple[int, ...], fmpq]
# Polynomials, terms and bits.
_LIMITS = (60, 400, 2000)


def groebner_basis(polynomials: Iterable[Terms], variables: int) -> list[fmpq_mpoly] | None:
    """The reduced basis in lexicographic order, or None if it grows past the limits."""
    names = tuple(f"v{k}" for k in range(variables))
    context = fmpz_mpoly_ctx.get(names, "lex")
    generators = []
    for terms in filter(None, polynomials):
        scale = fmpz(1)
        for coefficient in terms.values():
            scale = scale.lcm(coefficient.q)
        generators.append(context.from_dict({monomial: (c * scale).p for monomial, c in terms.items()}))
    if len(generators) > _LIMITS[0]:
        return None
    if not generators:
        return []
    check_time()
    basis, finished = fmpz_mpoly_vec(generators, context).buchberger_naive(limits=_LIMITS)
    if not finished:
        return None
    rational = fmpq_mpoly_ctx.get(names, "lex")
    return [rational.from_dict(poly.to_dict()) for poly in basis.autoreduction()]  # type: ignore[attr-defined]


def normal_form(poly: fmpq_mpoly, basis: list[fmpq_mpoly]) -> fmpq_mpoly:
    while True:
        check_time()
        before = poly
        for relation in basis:
            poly = poly % relation
        if poly == before:
            return poly

"""A quaternion algebra over Q: a zero divisor, or that it is a division algebra."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from algebra.errors import UndecidedError, VerificationError, shortened
from algebra.expressions.limits import LEAN_PRIME_DIGITS
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.rings.scalars import Scalar
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from proofs.algebras.quaternions import QuaternionAnalysis, analyze_quaternion
from proofs.lean.document import Export, NothingToExportError, Theorem, fixed


class _Argument(NamedTuple):
    """A claim, and the names of the fixed texts that its proof uses."""

    theorem: Theorem
    lemmas: Sequence[str]


def is_over_rationals(algebra: QuaternionAlgebra) -> bool:
    return isinstance(algebra.base, NumberField) and algebra.base.degree == 1


def _require_rationals(algebra: QuaternionAlgebra) -> None:
    if not is_over_rationals(algebra):
        raise NothingToExportError(
            f"a quaternion algebra can be written for Lean over Q, and this one is over {algebra.base}.",
            "A certificate covers other rings: use --certificate.",
        )


def _rational(number: Scalar) -> fmpq:
    value = number.as_rational()
    assert value is not None
    return value


def _written(element: Quaternion) -> str:
    return f"⟨{', '.join(str(_rational(x)) for x in element.coordinates)}⟩"


def _zero_divisor(divisor: Quaternion) -> _Argument:
    partner = divisor.conjugate() if divisor * divisor else divisor
    theorem = Theorem(
        "zero_divisor",
        f"It is no division algebra: p = {shortened(divisor)} is a zero divisor.",
        f"let p : Quaternion a b := {_written(divisor)}\n"
        f"let q : Quaternion a b := {_written(partner)}\n"
        "p ≠ 0 ∧ q ≠ 0 ∧ p * q = 0",
        "by\n  unfold Claim.zero_divisor\n  decide +kernel",
    )
    return _Argument(theorem, ())


def _division(steps: Sequence[str], lemmas: Sequence[str]) -> _Argument:
    theorem = Theorem(
        "division_algebra",
        "It is a division algebra: every element but 0 has a two-sided inverse.",
        "∀ q : Quaternion a b, q ≠ 0 → ∃ p, p * q = 1 ∧ q * p = 1",
        "\n  ".join(["by", "apply Anisotropic.division", *steps]),
    )
    return _Argument(theorem, ("NormForm", *lemmas))


def _without_squares(value: fmpq, prime: fmpz) -> tuple[fmpz, fmpq]:
    """An integer that the prime divides at most once, and the number whose square makes it the value."""
    integer = value.p * value.q
    root = fmpq(1, value.q)
    while not integer % prime**2:
        integer //= prime**2
        root *= prime
    return integer, root


def _ramified(a: fmpq, b: fmpq, prime: fmpz) -> _Argument:
    """Change the generators until the prime divides b once, and a is no square modulo it."""

    def divides(value: fmpq) -> bool:
        return not _without_squares(value, prime)[0] % prime

    steps = []
    if not divides(b):
        a, b = b, a
        steps.append("apply Anisotropic.swap")
    elif divides(a):
        a = -a * b
        steps.append("apply Anisotropic.twist (by decide +kernel)")
    unit, root_of_a = _without_squares(a, prime)
    multiple, root_of_b = _without_squares(b, prime)
    if not divides(b) or unit.jacobi(prime) != -1:
        raise VerificationError(f"the algebra does not ramify at {shortened(prime)}.")
    half = prime // 2
    twos = two_adic_valuation(int(half))
    steps += [
        f"have reduced := ramified ({unit}) ({multiple // prime}) {prime} {twos} {half >> twos}",
        f"exact (reduced (by decide +kernel)).scale ({root_of_a}) ({root_of_b}) (by decide +kernel)",
    ]
    return _division(steps, ("Fermat", "RamifiedNorm"))


def _argument(result: QuaternionAnalysis) -> _Argument:
    a, b = _rational(result.a), _rational(result.b)
    if result.zero_divisor is not None:
        return _zero_divisor(result.algebra.element(*result.zero_divisor))
    if a < 0 and b < 0:
        return _division(["exact definite (by decide +kernel)"], ("DefiniteNorm",))
    # The ramified places are even in number, so without the real one there is an odd prime among them.
    places = result.ramified_places or result.ramified_so_far or ()
    odd_primes = [fmpz(place.norm) for place in places if place.norm and place.norm != 2]
    if not odd_primes:
        raise UndecidedError("neither a zero divisor nor an odd ramified prime was found in time.")
    prime = min(odd_primes)
    LEAN_PRIME_DIGITS.enforce(len(str(prime)), "the least odd ramified prime")
    return _ramified(a, b, prime)


def _omitted(result: QuaternionAnalysis) -> list[str]:
    omitted = []
    if result.ramified_places or result.ramified_so_far:
        omitted.append("The places at which the algebra ramifies.")
    if result.ramified_places == []:
        omitted.append("That the algebra ramifies nowhere.")
    if result.splitting is not None:
        omitted.append("That the product with the second algebra is M_2 of (c, d).")
    if result.order is not None:
        omitted.append("The maximal order.")
    return omitted


def _export(result: QuaternionAnalysis, omitted: Sequence[str]) -> Export:
    theorem, lemmas = _argument(result)
    return Export(
        title=f"The quaternion algebra ({shortened(result.a)}, {shortened(result.b)}) over the rationals.",
        definitions=[
            fixed("Quaternions"),
            f"def a : Rat := {_rational(result.a)}\ndef b : Rat := {_rational(result.b)}",
        ],
        theorems=[theorem],
        lemmas=[fixed(name) for name in ("QuaternionRules", *lemmas)],
        readings=["Rat is Lean's own field of rational numbers."],
        omitted=omitted,
    )


def of_analysis(result: QuaternionAnalysis) -> Export:
    _require_rationals(result.algebra)
    return _export(result, _omitted(result))


def of_algebra(algebra: QuaternionAlgebra) -> Export:
    _require_rationals(algebra)
    return _export(analyze_quaternion(algebra, time_limit=None), ())

"""The rings that people know by name."""

from __future__ import annotations

import re
import unicodedata

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted
from algebra.expressions.inputs import is_number_like
from algebra.expressions.limits import FACTORED_DIGITS, FIELD_DEGREE, NAMED_RING_DIGITS
from algebra.expressions.parser import parse_name
from algebra.rings.base import Ring
from algebra.rings.finite.finite_fields import FiniteField, finite_field
from algebra.rings.named.domains import Integers, Polynomials
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar

_ORDER = r"[0-9]+(?:(?:\^|\*\*)[0-9]+)?"
_FINITE = rf"(?:F|FF|GF)(?:_?({_ORDER})|_?\{{({_ORDER})\}}|\(({_ORDER})\))"
_P_ADIC = r"QQ?(?:_?([0-9]+)|_\{([0-9]+)\}|_?p\(([0-9]+)\))"
_INVERTED = r"ZZ?\[(1/[0-9]+(?:,1/[0-9]+)*)\]"
# Q[i] and Q[zeta] are number fields, so the variable is one letter, and none that names a number.
_POLYNOMIALS = r"QQ?\[((?![ijIπζω])[^\W\d_][0-9]*)\]"


def _whole(digits: str, name: str) -> int:
    NAMED_RING_DIGITS.enforce(len(digits), f"the number in {quoted(name)}")
    return int(digits)


def _finite_field(order: str, name: str) -> FiniteField:
    digits, _, exponent = order.replace("**", "^").partition("^")
    prime, degree = fmpz(_whole(digits, name)), _whole(exponent or "1", name)
    for root in range(prime.bit_length(), 1, -1):
        if prime.root(root) ** root == prime:
            prime, degree = prime.root(root), degree * root
    if not degree or not prime.is_prime():
        raise InputError(
            f"{quoted(name)} is no field, since {quoted(order)} is not a power of a prime.",
            "For the integers modulo an odd n, use --ring Z/n.",
        )
    if prime == 2:
        raise InputError(
            f"{quoted(name)} has characteristic 2.", "Quaternion algebras (a, b) need an odd one."
        )
    FIELD_DEGREE.enforce(degree, quoted(name))
    NAMED_RING_DIGITS.enforce(len(str(prime**degree)), f"the order of {quoted(name)}")
    return finite_field(int(prime), degree)


def _p_adic_field(digits: str, name: str) -> LocalField:
    prime = _whole(digits, name)
    if not fmpz(prime).is_prime():
        raise InputError(f"{quoted(name)} is no p-adic field, since {prime} is not a prime.")
    return LocalField(prime)


def _with_inverses(fractions: str, name: str) -> Integers:
    integers = Integers()
    primes = set()
    for fraction in fractions.split(","):
        digits = fraction.removeprefix("1/")
        FACTORED_DIGITS.enforce(len(digits), f"a denominator in {quoted(name)}")
        denominator = int(digits)
        if not denominator:
            raise InputError(f"{quoted(name)} divides by zero.")
        primes |= set(map(int, integers._primes_of(RATIONALS.rational(denominator), Deadline())))
    return Integers(tuple(sorted(primes)))


def named_ring(given: object) -> Ring[Scalar] | None:
    """R, C, Q_p, GF(q), Z, Z[1/n] or Q[t], by its name or as a domain of SymPy. None for anything else."""
    if is_number_like(given) and not isinstance(given, str):
        return None
    # This also makes ℚ₅ into Q5. A raised digit has to stay an exponent.
    marked = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", str(given))
    name = re.sub(r"(?<![0-9\s])\s+|\s+(?![0-9\s])", "", unicodedata.normalize("NFKC", marked).strip())
    if name in ("R", "RR", "Reals"):
        return LocalField(0)
    if name in ("C", "CC", "Complexes"):
        return LocalField(None)
    if name in ("Z", "ZZ", "Integers"):
        return Integers()
    if form := re.fullmatch(_FINITE, name):
        return _finite_field(form[form.lastindex or 0], name)
    if form := re.fullmatch(_P_ADIC, name):
        return _p_adic_field(form[form.lastindex or 0], name)
    if form := re.fullmatch(_INVERTED, name):
        return _with_inverses(form[1], name)
    if form := re.fullmatch(_POLYNOMIALS, name):
        return Polynomials(parse_name(form[1]))
    return None

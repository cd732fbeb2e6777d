"""Local indices at real places and at primes of degree one."""

import math
from collections.abc import Sequence

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx

from .clock import check_time
from .facts import Plain
from .findings import Findings, Source, Theorem
from .reading import Data, require
from .rings import Ring, Scalar, settled_sign


def in_field(scalar: Scalar) -> fmpq_poly:
    require(scalar.is_constant(), f"{scalar} lies in the centre")
    coefficients = {exponents[0]: c for exponents, c in scalar.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(scalar.ring.polynomial.degree())])


def two_adic_valuation(number: int) -> int:
    return (number & -number).bit_length() - 1


class RealPlace:
    def __init__(self, ring: Ring, root: Data) -> None:
        self.ring = ring
        self.number = root.whole()
        require(0 <= self.number < len(self._roots()), "the field has that real place")

    def _roots(self) -> list[arb]:
        # Arb isolates the roots, and gives the real ones an imaginary part of exactly zero.
        real_roots = [z.real for z in self.ring.roots() if z.imag.is_zero()]
        return sorted(real_roots, key=arb.mid)

    def _is_negative(self, scalar: Scalar) -> bool:
        return settled_sign(lambda: arb_poly(in_field(scalar))(self._roots()[self.number])) < 0

    def hilbert_symbol(self, a: Scalar, b: Scalar) -> int:
        """Neither is zero."""
        return -1 if self._is_negative(a) and self._is_negative(b) else 1


def _residue(value: fmpq, modulus: int) -> int:
    return int(value.p) * pow(int(value.q), -1, modulus) % modulus


class Prime:
    """The embedding of the field in Q_p that Hensel's lemma gives for an approximate root."""

    def __init__(self, ring: Ring, prime: Data, root: Data) -> None:
        self.p = prime.whole()
        self.root = fmpq(root.whole())
        prime.expect(self.p < 10**300, "it is past the limit of 300 digits")
        require(self.p > 1 and bool(fmpz(self.p).is_prime()), "the place lies over a prime")
        self.f = fmpq_poly(ring.polynomial)
        slope = self.f.derivative()(self.root)
        require(
            self.valuation(self.f(self.root)) > 2 * self.valuation(slope),
            f"the root modulo {self.p} meets Hensel's condition",
        )
        self.order_of_slope = self.order(slope)

    def order(self, value: fmpq) -> int:
        """The exponent of p in a number that is not zero."""
        require(value != 0, "a number whose order is taken is not zero")
        count = 0
        for part, step in ((value.p, 1), (value.q, -1)):
            while part % self.p == 0:
                check_time()
                part //= self.p
                count += step
        return count

    def valuation(self, value: fmpq) -> float:
        """The same, and infinite for zero."""
        return self.order(value) if value else math.inf

    def value(self, scalar: Scalar) -> fmpq:
        """A rational number that agrees with the image in its first three digits."""
        poly = in_field(scalar)
        while scalar:
            error = self.f(self.root)
            if not error:
                break
            check_time()
            digits = self.order(error) - self.order_of_slope
            if self.valuation(fmpq_poly(poly.numer())(self.root)) + 3 <= digits:
                break
            newton_step = self.root - error / self.f.derivative()(self.root)
            self.root = fmpq(_residue(newton_step, self.p ** (2 * digits)))
        return poly(self.root)

    def _order_and_unit(self, scalar: Scalar) -> tuple[int, int]:
        """It is p^order times a unit, whose residue decides whether that is a square."""
        value = self.value(scalar)
        order = self.order(value)
        return order, _residue(value / fmpq(self.p) ** order, 8 if self.p == 2 else self.p)

    def hilbert_symbol(self, a: Scalar, b: Scalar) -> int:
        """Neither is zero."""
        i, u = self._order_and_unit(a)
        j, v = self._order_and_unit(b)
        if self.p == 2:
            exponent = (u - 1) * (v - 1) // 4 + i * (v * v - 1) // 8 + j * (u * u - 1) // 8
            return -1 if exponent % 2 else 1
        tame_symbol = (-1) ** (i * j % 2) * u ** (j % 2) * v ** (i % 2)
        return 1 if pow(tame_symbol, (self.p - 1) // 2, self.p) == 1 else -1

    def cyclic_index(self, characteristic: Sequence[Scalar], gamma: Scalar) -> int:
        """The order of gamma, which is not zero, modulo norms.

        The polynomial shows L unramified, or tame and Eisenstein.
        """
        p = self.p
        n = len(characteristic) - 1
        coefficients = list(map(self.value, characteristic))
        valuations = list(map(self.valuation, coefficients))
        target = self.value(gamma)
        order = self.order(target)
        require(min(valuations) >= 0, f"the element at {p} is integral")
        _, factors = fmpz_mod_poly_ctx(p)([_residue(c, p) for c in coefficients]).factor()
        if all(count == 1 for _, count in factors):
            residue_degree = factors[0][0].degree()
            return residue_degree // math.gcd(residue_degree, order)
        eisenstein = valuations[0] == 1 and min(valuations[:-1]) >= 1
        require(
            eisenstein and (p - 1) % n == 0,
            f"the element at {p} is separable modulo {p}, or tame and Eisenstein",
        )
        norm_of_element = (-1) ** n * coefficients[0]
        unit = _residue(target / norm_of_element**order, p)
        return next(k for k in range(1, n + 1) if pow(unit, k * (p - 1) // n, p) == 1)


def read_place(data: Data, ring: Ring) -> tuple[RealPlace | Prime, Scalar]:
    prime, root, element = data.fields("prime", "root", "element")
    place = Prime(ring, prime, root) if prime.whole() else RealPlace(ring, root)
    return place, ring.scalar(element)


def establish_quaternion_division(places: Data, a: Scalar, b: Scalar, findings: Findings) -> None:
    places.expect(a.ring.is_number_field, "places need a number field")
    require(bool(a) and bool(b), "a and b are not zero")
    listed = places.items(0, 64)
    for k, data in enumerate(listed):
        place, _ = read_place(data, a.ring)
        require(place.hilbert_symbol(a, b) == -1, f"the algebra ramifies at place {k}")
    if listed:
        findings.establish(Plain.DIVISION_ALGEBRA)
        findings.cite(Theorem.HILBERT_SYMBOLS, Theorem.LOCAL_INDEX)
    else:
        findings.trust(Plain.DIVISION_ALGEBRA, Source.PARI_FOR_QUATERNIONS)

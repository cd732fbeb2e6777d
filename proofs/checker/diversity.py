"""Whether det(XX*) is non-zero for every non-zero integer combination X of a basis."""

import math
from typing import NamedTuple

from .determinants import least_square
from .facts import CodeInAlgebra, DiverseParts, LeastDeterminant, Plain
from .findings import Findings, Source
from .full_rank import definite_form, has_full_rank, holding_algebra, shows_full_rank
from .matrices import Matrix, adjoint, combination, determinant, shape, times
from .reading import Data, require
from .rings import Ring, Scalar
from .spans import integer_coordinates

Pairs = list[tuple[int, int]]


def _lies_in_division_algebra(data: Data, basis: list[Matrix], findings: Findings) -> bool:
    algebra = holding_algebra(data, basis, findings)
    findings.establish(CodeInAlgebra(algebra.degree, algebra.ring.polynomial.degree()))
    return algebra.divisor == algebra.degree


def _require_ordered(low: Scalar, high: Scalar) -> None:
    require(low.is_real() and high.is_real(), "the bounds on the least det(XX*) are real")
    require(
        low.sign() >= 0 and (high - low).sign() >= 0,
        "the bounds on the least det(XX*) are in order, from 0 up",
    )


def _trust_least_determinant(bounds: Data, ring: Ring, findings: Findings) -> None:
    low, high = map(ring.scalar, bounds.items(2))
    bounds.expect(low.is_constant() and high.is_constant(), "numbers without variables are expected")
    _require_ordered(low, high)
    findings.trust(LeastDeterminant(low, high), Source.SEARCH_AND_BOUND)


def check_diversity(data: Data, basis: list[Matrix], conflicts: Pairs, findings: Findings) -> None:
    singular, algebra, bounds = data.fields("singular_codeword", "algebra", "min_det")
    ring = basis[0][0][0].ring
    findings.establish(Plain.INTEGER_CODEWORDS)
    if singular:
        data.expect(not (algebra or bounds), "a singular codeword stands alone")
        vector = [ring.constant(x.whole()) for x in singular.items(len(basis))]
        codeword = combination(vector, basis)
        require(any(vector) and not has_full_rank(codeword), "the codeword is singular")
        findings.establish(Plain.NOT_FULLY_DIVERSE)
        return
    if algebra and _lies_in_division_algebra(algebra, basis, findings):
        findings.establish(Plain.DIVERSE_BY_DIVISION)
    elif not conflicts:
        # XX* is then a sum of positive definite matrices.
        require(all(map(has_full_rank, basis)), "every basis matrix has full rank")
        findings.establish(Plain.FULLY_DIVERSE)
    elif algebra:
        findings.trust(Plain.FULLY_DIVERSE, Source.PARI_FOR_A_CODE)
    else:
        findings.trust(Plain.FULLY_DIVERSE, Source.PROOF_LEFT_OUT)
    if bounds:
        _trust_least_determinant(bounds, ring, findings)


def _gram_determinant(a: Matrix) -> Scalar:
    return determinant(times(a, adjoint(a)), a[0][0].ring)


class _Part(NamedTuple):
    """Some of the symbols. `basis` has their matrices, or a square of consecutive columns of each."""

    symbols: list[int]
    basis: list[Matrix]
    proof: Data
    group: Data

    @classmethod
    def read(cls, data: Data, whole: list[Matrix]) -> "_Part":
        listed, first_column, proof, group = data.fields("symbols", "first_column", "proof", "group")
        symbols = listed.indices(len(whole), 1, len(whole))
        basis = [whole[k] for k in symbols]
        height, width = shape(basis[0])
        if first_column:
            # Further columns add a positive semidefinite matrix to XX*, which cannot lower its determinant.
            start = first_column.integer(0, width - height)
            basis = [[row[start : start + height] for row in a] for a in basis]
        return cls(symbols, basis, proof, group)

    def _least_of_form(self) -> Scalar:
        """With t = tr(XX*), det(XX*) is det(A_1 A_1*) times the n-th power of t over that of A_1.

        The group's member is a share of that of A_1, and every t is a whole multiple of it.
        """
        (given,) = self.group.items(1)
        first = self.basis[0]
        ring = first[0][0].ring
        share = ring.scalar(given)
        coefficients = definite_form(self.basis)
        require(share.is_real() and share.sign() > 0, "the form's least value is positive")
        unit = [[share * coefficients[0]]]
        integer_coordinates(
            [unit], [[[each]] for each in coefficients], "the form's values are whole multiples"
        )
        return math.prod([share] * len(first), start=_gram_determinant(first))

    def least_determinant(self) -> Scalar:
        """A lower bound, given that no combination is singular."""
        height, width = shape(self.basis[0])
        if self.group:
            return least_square(self.group, self.basis) if height == width else self._least_of_form()
        if len(self.basis) == 1:
            return _gram_determinant(self.basis[0])
        return self.basis[0][0][0].ring.zero


def _read_parts(data: Data, basis: list[Matrix], conflicts: Pairs) -> list[_Part]:
    """XX* is the sum of that matrix over the parts, so its determinant is at least that of each."""
    parts = [_Part.read(item, basis) for item in data.items(1, len(basis))]
    listed = sorted(k for part in parts for k in part.symbols)
    require(listed == list(range(len(basis))), "each symbol lies in one part")
    place = {k: number for number, part in enumerate(parts) for k in part.symbols}
    require(all(place[i] == place[j] for i, j in conflicts), "no conflict joins two parts")
    return parts


def check_proved_diversity(data: Data, basis: list[Matrix], conflicts: Pairs, findings: Findings) -> None:
    keys = ("singular_codeword", "algebra", "min_det", "codeword", "parts")
    singular, algebra, bounds, attaining, listed = data.fields(*keys)
    singular.expect(not singular, "null is expected")
    ring = basis[0][0][0].ring
    data.expect(all(variable.is_angle for variable in ring.variables), "the code may have no parameters")
    findings.establish(Plain.INTEGER_CODEWORDS)
    parts = _read_parts(listed, basis, conflicts)
    is_division = bool(algebra) and _lies_in_division_algebra(algebra, basis, findings)
    # An algebra makes the matrices square, so then every part has all of their columns.
    shown = [shows_full_rank(part.proof, part.basis, findings) or is_division for part in parts]
    if is_division:
        findings.establish(Plain.DIVERSE_BY_DIVISION)
    elif all(shown):
        findings.establish(DiverseParts([str(part.proof.items(2)[0].value) for part in parts]))
    else:
        findings.trust(Plain.FULLY_DIVERSE, Source.PARI_FOR_A_CODE if algebra else Source.PART_LEFT_OUT)
    if not bounds:
        return

    low, high = map(ring.scalar, bounds.items(2))
    _require_ordered(low, high)
    vector = [ring.constant(x.whole()) for x in attaining.items(len(basis))]
    attained = _gram_determinant(combination(vector, basis))
    require(bool(attained) and not attained - high, "the codeword attains the upper bound, which is not 0")
    slacks = [part.least_determinant() - low for part in parts]
    if not low or (all(shown) and all(slack.sign() >= 0 for slack in slacks)):
        findings.establish(LeastDeterminant(low, high))
    else:
        findings.establish(LeastDeterminant(ring.zero, high))
        findings.trust(LeastDeterminant(low, high), Source.BOUND_LEFT_OUT)

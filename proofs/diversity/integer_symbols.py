"""Full diversity and the minimum determinant of a whole code, over all integer symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb, acb_mat, fmpq

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.symbol_values import Values
from algebra.deadline import Deadline, time_limited
from algebra.errors import InputError, LimitError, UndecidedError, VerificationError
from algebra.loading import load_code
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.precision import refined
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.generated import GeneratedAlgebra
from proofs.decodability.conflicts import Pair
from proofs.diversity.arguments import uses_pari
from proofs.diversity.codewords import Basis, by_size, delta, gram_matrix, has_cubic_shaping
from proofs.diversity.components import connected_parts, spread
from proofs.diversity.constellations import (
    enclosure_on_constellation,
)
from proofs.diversity.differences import Differences
from proofs.diversity.fixed_angles import has_only_fixed_angles, keeps_generic_diversity
from proofs.diversity.orders import order_of
from proofs.diversity.parts import always_singular_vector, examine, inside_larger_code
from proofs.diversity.results import (
    CodeAlgebra,
    ComponentProof,
    DeterminantBounds,
    Diversity,
    DiversityFinding,
    DiversityProof,
)
from proofs.diversity.structure import algebra_of, index_of
from proofs.evidence import Evidence, Method, Theorem
from proofs.relations.zero_tests import theorems_about

Parts = Sequence[tuple[list[int], ComponentProof]]

_FLOAT_BITS = 60
EXACT = Evidence.of(Method.EXACT_ARITHMETIC)
ENCLOSED = Evidence.of(Method.ENCLOSED_DETERMINANTS)
_WITH_PARI = Evidence.of(
    Method.EXACT_ARITHMETIC, Method.LOCAL_INDICES, theorems=(Theorem.BRAUER_HASSE_NOETHER,)
)


def _described(algebra: GeneratedAlgebra | None, deadline: Deadline) -> CodeAlgebra | None:
    if algebra is None or not algebra.is_central_simple:
        return None
    index = index_of(algebra, deadline)
    ramified = None if index is None else sorted(algebra.local_indices())
    return CodeAlgebra(algebra.number_field().name, algebra.degree, index, ramified, algebra)


def _with_parameters(code: Code, deadline: Deadline) -> Diversity:
    reason = f"it depends on {', '.join(code.parameters)}; set a value"
    undecided = Diversity(None, reason, finding=DiversityFinding.DEPENDS_ON_PARAMETERS)
    values = {name: f"{k + 37}/41" for k, name in enumerate(code.parameters)}
    try:
        sample = load_code(code, values=values, as_written=True)
    except InputError:
        return undecided
    vector = always_singular_vector(code.basis, sample.to_numpy(), deadline)
    if vector is None:
        return undecided
    return Diversity(
        False,
        "a codeword is singular for all values of the parameters",
        vector,
        min_det=DeterminantBounds(RATIONALS.zero, RATIONALS.zero, vector),
        rests_on=str(EXACT),
        finding=DiversityFinding.ALWAYS_SINGULAR,
        evidence=EXACT,
    )


def _before_dropping(code: Code) -> Basis:
    """Empty if that code is no use."""
    with suppress(InputError):
        whole = build_code(replace(code.description, dropped=()), as_written=True)
        if not whole.parameters and whole.dependent_symbol is None:
            return whole.basis
    return []


def _examined_parts(
    code: Code, conflicts: Sequence[Pair], algebra: GeneratedAlgebra | None, deadline: Deadline
) -> Parts:
    """Each connected part in turn, until one has a singular codeword."""
    connected = connected_parts(code.real_symbols, conflicts)
    own_algebra = algebra if len(connected) == 1 else None
    parts = []
    for k, symbols in enumerate(connected):
        share = deadline.share(1 / (len(connected) - k))
        basis = [code.basis[j] for j in symbols]
        part = examine(basis, own_algebra, share)
        if part.least.value and part.proof is None and code.description.dropped:
            part = inside_larger_code(basis, part, _before_dropping(code), share)
        parts.append((symbols, part))
        if not part.least.value:
            break
    return parts


def _proofs_of_parts(parts: Parts) -> tuple[DiversityProof, ...]:
    """The distinct proofs, if every part has one."""
    proofs = [part.proof for _, part in parts if part.proof is not None]
    return tuple(dict.fromkeys(proofs)) if len(proofs) == len(parts) else ()


def resting_on(result: Diversity, more: Evidence) -> Diversity:
    evidence = result.evidence.joined(more)
    return replace(result, evidence=evidence, rests_on=str(evidence))


def _evidence(algebra: CodeAlgebra | None, parts: Parts) -> Evidence:
    has_index = algebra is not None and algebra.index is not None
    parts_use_pari = any(part._argument is not None and uses_pari(part._argument) for _, part in parts)
    evidence = _WITH_PARI if has_index or parts_use_pari else EXACT
    return evidence.joined(ENCLOSED) if any(part._is_by_search for _, part in parts) else evidence


def _on_lattice(code: Code, conflicts: Sequence[Pair], deadline: Deadline) -> Diversity:
    generated = algebra_of(code.basis, deadline.share(0.6))
    algebra = _described(generated, deadline.share(0.7))
    parts = _examined_parts(code, conflicts, generated, deadline)
    is_division = algebra is not None and algebra.index == algebra.degree
    proofs = (DiversityProof.DIVISION_ALGEBRA,) if is_division else _proofs_of_parts(parts)

    symbols, worst = min(parts, key=lambda pair: by_size(pair[1].least.value))
    vector = list(map(int, spread(worst.least.vector, symbols, code.real_symbols)))
    upper = worst.least.value
    lower = min((part.lower for _, part in parts), key=by_size)
    is_attained = any(vector) and delta(code.codeword(vector)) == upper
    if not is_attained or real_sign(upper - lower) < 0 or (proofs and not upper):
        raise VerificationError("the bounds on the minimum determinant contradict each other.")

    full: bool | None = None
    if not upper:
        full = False
        finding = DiversityFinding.SINGULAR
        reason = "a codeword is singular"
    elif proofs:
        full = True
        finding = DiversityFinding.PROVED
        reason = ", or ".join(proofs)
        if len(parts) > 1 and not is_division:
            reason = f"in each connected part of the conflict graph, {reason}"
    elif not deadline.remaining:
        finding = DiversityFinding.OUT_OF_TIME
        reason = "time ran out before a proof or a singular codeword was found"
    else:
        finding = DiversityFinding.NO_PROOF_APPLIES
        reason = "no proof applies, and a bounded search met no singular codeword"
    evidence = _evidence(algebra, parts).joined(Evidence(theorems=theorems_about([code.ring])))
    return Diversity(
        full,
        reason,
        None if upper else vector,
        algebra,
        DeterminantBounds(lower, upper, vector),
        parts=parts,
        rests_on=str(evidence),
        finding=finding,
        proofs=proofs,
        evidence=evidence,
    )


def _volume_ball(code: Code, gram: Matrix[Scalar]) -> acb:
    """The Gram determinant. Over a large field the exact one takes minutes, and only a float is wanted."""
    if gram.ring is RATIONALS or code.dependent_symbol is not None:
        return gram.det().accurate_ball(_FLOAT_BITS)
    return refined(lambda: acb_mat([[x.ball() for x in row] for row in gram.rows]).det(), _FLOAT_BITS)


def _with_normalisations(code: Code, result: Diversity) -> Diversity:
    """The shaping, and the bounds for odd points and for unit volume."""
    gram = gram_matrix(code.basis)
    result = replace(result, cubic_shaping=has_cubic_shaping(code, gram))
    lower, upper = result.min_det.lower, result.min_det.upper
    if lower is None or upper is None or code.parameters:
        return result
    at_unit_volume = DeterminantBounds(0.0, 0.0)
    if upper:
        volume = abs(_volume_ball(code, gram)) ** fmpq(code.antennas, code.real_symbols)

        def scaled(bound: Scalar) -> float:
            return float(abs(bound.accurate_ball(_FLOAT_BITS)) / volume) if bound else 0.0

        at_unit_volume = DeterminantBounds(scaled(lower), scaled(upper))
    # The differences of odd points are even, which doubles X.
    factor = 4**code.antennas
    return replace(
        result,
        min_det_odd_qam=DeterminantBounds(lower * factor, upper * factor),
        min_det_unit_volume=at_unit_volume,
    )


def _with_order(code: Code, result: Diversity, deadline: Deadline) -> Diversity:
    try:
        with time_limited(deadline.remaining, grace=0):
            order = order_of(code, result, deadline)
    except (UndecidedError, LimitError):
        return result
    if order is None or order.maximal is None:
        return replace(result, order=order)
    return resting_on(replace(result, order=order), _WITH_PARI)


def _at_fixed_angles(code: Code, conflicts: Sequence[Pair], deadline: Deadline) -> Diversity:
    """A transcendental angle, such as 1, behaves as a generic one does."""
    result = _with_parameters(code, deadline.share(0.2))
    if result.full is False:
        return result
    units: list[Values] = [(RATIONALS.one,), (-RATIONALS.one,)]
    small = Differences(code, units, connected_parts(code.real_symbols, conflicts))
    bounds = replace(enclosure_on_constellation(small, deadline.share(0.1)), lower=RATIONALS.zero)
    reason = "the angle's field is too large, and no proof for a generic angle carries over"
    result = resting_on(replace(result, reason=reason, min_det=bounds), ENCLOSED)
    if not keeps_generic_diversity(code):
        return result
    (name,) = code.parameters
    generic = _on_lattice(load_code(code, values={name: 1}, as_written=True), conflicts, deadline)
    if not generic.full:
        return result
    if code.fixed_angles[name].may_be_rounded:
        reason = "it holds at the angle as written, which may be rounded; --as-written takes it as exact"
        return replace(result, reason=reason, finding=DiversityFinding.MAY_BE_ROUNDED)
    reason = f"for a generic angle, {generic.reason}; the code's own has too high a degree to be an exception"
    proved = replace(result, full=True, reason=reason, finding=generic.finding, proofs=generic.proofs)
    return resting_on(proved, generic.evidence)


def lattice_stages(code: Code, conflicts: Sequence[Pair], deadline: Deadline) -> Iterator[Diversity]:
    """The verdict, and then the same with more that is known of the lattice."""
    if not code.parameters:
        result = _on_lattice(code, conflicts, deadline)
    elif has_only_fixed_angles(code):
        result = _at_fixed_angles(code, conflicts, deadline)
    else:
        result = _with_parameters(code, deadline)
    yield result
    result = _with_normalisations(code, result)
    yield result
    yield _with_order(code, result, deadline.share(0.5))

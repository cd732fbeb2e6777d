"""Full diversity and minimum determinants of a whole code."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb, acb_mat, fmpq

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues
from algebra.deadline import Deadline, OutOfTimeError, time_limited
from algebra.errors import InputError, LimitError, UndecidedError, VerificationError
from algebra.loading import load_code
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.precision import refined
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.generated import GeneratedAlgebra
from proofs.decodability.conflicts import Pair
from proofs.diversity.codewords import delta, gram_matrix, has_cubic_shaping
from proofs.diversity.components import connected_parts, spread
from proofs.diversity.constellations import bounds_on_constellation
from proofs.diversity.orders import order_of
from proofs.diversity.parts import always_singular_vector, by_size, examine
from proofs.diversity.results import (
    OUT_OF_TIME,
    CodeAlgebra,
    ComponentProof,
    DeterminantBounds,
    Diversity,
    DiversityFinding,
    DiversityProof,
)
from proofs.diversity.structure import algebra_of, index_of
from proofs.evidence import Evidence, Method, Theorem

Parts = Sequence[tuple[list[int], ComponentProof]]

_FLOAT_BITS = 60
_EXACT = Evidence.of(Method.EXACT_ARITHMETIC)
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
        rests_on=str(_EXACT),
        finding=DiversityFinding.ALWAYS_SINGULAR,
        evidence=_EXACT,
    )


def _examined_parts(
    code: Code, conflicts: Sequence[Pair], algebra: GeneratedAlgebra | None, deadline: Deadline
) -> Parts:
    """Each connected part in turn, until one has a singular codeword."""
    connected = connected_parts(code.real_symbols, conflicts)
    own_algebra = algebra if len(connected) == 1 else None
    parts = []
    for k, symbols in enumerate(connected):
        share = deadline.share(1 / (len(connected) - k))
        part = examine([code.basis[j] for j in symbols], own_algebra, share)
        parts.append((symbols, part))
        if not part.least.value:
            break
    return parts


def _proofs_of_parts(parts: Parts) -> tuple[DiversityProof, ...]:
    """The distinct proofs, if every part has one."""
    proofs = [part.proof for _, part in parts if part.proof is not None]
    return tuple(dict.fromkeys(proofs)) if len(proofs) == len(parts) else ()


def _evidence(algebra: CodeAlgebra | None, parts: Parts) -> Evidence:
    has_index = algebra is not None and algebra.index is not None
    parts_use_pari = any(part.proof is not None and part.proof.uses_pari for _, part in parts)
    return _WITH_PARI if has_index or parts_use_pari else _EXACT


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
    evidence = _evidence(algebra, parts)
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
    evidence = result.evidence.joined(_WITH_PARI)
    return replace(result, order=order, evidence=evidence, rests_on=str(evidence))


def _decided(
    code: Code, conflicts: Sequence[Pair], values: SymbolValues | None, deadline: Deadline
) -> Diversity:
    if code.description.tolerance:
        reason = "a change within the tolerance could alter it; give exact entries"
        return Diversity(None, reason, finding=DiversityFinding.WITHIN_TOLERANCE)
    if code.may_be_rounded:
        reason = "the entries may be rounded; give exact ones, or use --recognize or --as-written"
        return Diversity(None, reason, finding=DiversityFinding.MAY_BE_ROUNDED)
    result = OUT_OF_TIME
    # Each stage adds to what is proved, so the last one that was finished is the answer.
    with suppress(OutOfTimeError):
        if code.parameters:
            result = _with_parameters(code, deadline)
        else:
            result = _on_lattice(code, conflicts, deadline.share(1 if values is None else 0.7))
        result = _with_normalisations(code, result)
        result = _with_order(code, result, deadline.share(0.5 if values is None else 0.3))
        if values is not None and not code.parameters:
            bounds = bounds_on_constellation(code, conflicts, values, result.min_det.lower, deadline)
            minimum = bounds.upper if bounds.lower == bounds.upper else None
            result = replace(result, on_constellation=minimum, constellation_min_det=bounds)
    return result


def decide_diversity(
    code: Code, conflicts: Sequence[Pair], values: SymbolValues | None, deadline: Deadline
) -> Diversity:
    """All that can be proved by the deadline. `values` adds the minimum over a constellation."""
    result = _decided(code, conflicts, values, deadline)
    return replace(result, code=code, constellation=None if values is None else values.name)

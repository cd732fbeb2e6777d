"""The report on full diversity: alone, or as the section that `--diversity` adds to that of `analyze`."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from flint import ctx, fmpz

from algebra.codes.code import Code
from algebra.codes.descriptions import SymbolKind
from algebra.rings.scalars import Scalar
from proofs.diversity.results import CodeAlgebra, CodeOrder, DeterminantBounds, Diversity
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, formula, joined, ring_name
from proofs.reports.phrases import introduce, is_named_by_polynomial

_LONGEST_EXACT = 70
_BALL_BITS = 128
_DIGITS_OF_AN_ENCLOSURE = 10
_ANSWERS = {True: "Fully diverse", False: "Not fully diverse", None: "Full diversity is undecided"}
_ODD_POINTS = {SymbolKind.COMPLEX: "odd QAM", SymbolKind.REAL: "odd PAM", SymbolKind.EISENSTEIN: "odd points"}


def number(value: Scalar | float) -> Phrase:
    if not value:
        return [formula("0")]
    if isinstance(value, float):
        return ["about ", formula(f"{value:.6g}")]
    text = str(value)
    if len(text) > _LONGEST_EXACT:
        return ["about ", formula(f"{float(value):.9g}"), " (exact in --json)"]
    if text.isdigit():
        return [value]
    return [value, " (", formula(f"{float(value):.6g}"), ")"]


def decimal(value: Scalar, rounding: str = ROUND_HALF_EVEN, digits: int = 4) -> Math:
    """In few digits. A bound has to be rounded so that it still holds."""
    if not value:
        return formula("0")
    rational = value.as_rational()
    if rational is None:
        with ctx.workprec(_BALL_BITS):
            ball = value.accurate_ball(_BALL_BITS).real
            rational = (ball.upper() if rounding == ROUND_CEILING else ball.lower()).fmpq()
    context = Context(prec=digits, rounding=rounding)
    rounded = context.divide(Decimal(int(rational.p)), Decimal(int(rational.q))).normalize(context)
    return formula(f"{rounded:f}" if -4 <= rounded.adjusted() < 12 else f"{rounded:e}")


def _is_narrow(lower: Scalar, upper: Scalar) -> bool:
    """Such bounds are an enclosure of one number, and their exact forms say nothing."""
    return float(lower) > float(upper) * (1 - 1e-4)


def _bounds(least: DeterminantBounds[Scalar] | DeterminantBounds[float]) -> Phrase:
    if least.lower is None or least.upper is None:
        return ["not searched: too many points"]
    if least.lower == least.upper:
        return number(least.upper)
    if (
        isinstance(least.lower, Scalar)
        and isinstance(least.upper, Scalar)
        and _is_narrow(least.lower, least.upper)
    ):
        lower = decimal(least.lower, ROUND_FLOOR, digits=_DIGITS_OF_AN_ENCLOSURE)
        return [
            "between ",
            lower,
            " and ",
            decimal(least.upper, ROUND_CEILING, digits=_DIGITS_OF_AN_ENCLOSURE),
        ]
    return ["between ", *number(least.lower), " and ", *number(least.upper)]


def _codeword(code: Code, vector: Sequence[int | Scalar]) -> Phrase:
    symbols = zip(code.real_symbol_names, vector, strict=True)
    nonzero: list[Phrase] = [[formula(name), " = ", value] for name, value in symbols if value]
    phrase = joined(nonzero)
    if len(nonzero) < len(vector):
        phrase.append(", the others 0")
    return phrase


def _algebra(algebra: CodeAlgebra) -> Phrase:
    centre = algebra.centre
    if is_named_by_polynomial(algebra.generated.number_field()):
        centre = f"Q[y]/({centre})"
    index = algebra.index or "undecided"
    phrase: Phrase = ["centre ", ring_name(centre), f", degree {algebra.degree}, index {index}"]
    if algebra.ramified_places:
        phrase += ["; ramified at ", *joined(map(ring_name, algebra.ramified_places))]
    return phrase


def _order(order: CodeOrder) -> Phrase:
    phrase: Phrase = ["discriminant norm ", formula(str(order.discriminant_norm))]
    if order.maximal:
        phrase.append(", maximal")
    elif order.index_in_maximal is not None:
        phrase += [", not maximal: of index ", formula(str(fmpz(order.index_in_maximal))), " in one that is"]
    return phrase


def _gap(gap: DeterminantBounds[float]) -> str:
    """A code whose lattice is no order may be the denser one."""
    if gap.lower is None:
        return ""
    if gap.lower != gap.upper:
        most = "or more" if gap.upper is None else f"to {gap.upper:.2f}"
        return f"; this code is {gap.lower:.2f} {most} dB behind"
    if not gap.lower:
        return "; this code is as dense"
    return f"; this code is {abs(gap.lower):.2f} dB {'behind' if gap.lower > 0 else 'ahead'}"


def _density(document: Document, order: CodeOrder) -> None:
    document.item("right order", *_order(order))
    if order.best_min_det_unit_volume is not None and order.gap_db is not None:
        best = number(order.best_min_det_unit_volume)
        document.item("densest order", *best, " at unit volume, for this size and centre", _gap(order.gap_db))


def _answer(document: Document, diversity: Diversity) -> None:
    document.heading(f"{_ANSWERS[diversity.full]}: ", Prose(diversity.reason))


def diversity_section(
    document: Document, diversity: Diversity, code: Code, constellation: str | None
) -> None:
    _answer(document, diversity)
    if diversity.singular_codeword:
        document.item("singular at", *_codeword(code, diversity.singular_codeword))
    if diversity.algebra is not None:
        document.item("algebra", *_algebra(diversity.algebra))
    if diversity.min_det.upper:
        document.item(Prose("min det(XX*)"), *_bounds(diversity.min_det), " over integer symbols")
    # Time may have run out before these.
    if diversity.min_det_odd_qam.upper:
        on_odd_points = _bounds(diversity.min_det_odd_qam)
        document.item(_ODD_POINTS[code.symbol_kind], *on_odd_points, ", if the constellation is large enough")
        document.item("unit volume", *_bounds(diversity.min_det_unit_volume))
    if diversity.order is not None:
        _density(document, diversity.order)
    least = diversity.constellation_min_det
    if least is not None:
        document.item(f"on {constellation}", *_bounds(least), " over the differences of unscaled points")
        if least.codeword and not least.upper:
            document.item("singular at", *_codeword(code, least.codeword))
    if diversity.normalised_bounds is not None and diversity.normalised_bounds.upper:
        mean = Prose(f", once the mean of |X|^2 is {code.antennas * code.slots}")
        document.item("equal energy", *_bounds(diversity.normalised_bounds), mean)
    if diversity.cubic_shaping is not None:
        document.item("shaping", "cubic" if diversity.cubic_shaping else "not cubic in this basis")
    if diversity.rests_on:
        document.item("rests on", diversity.rests_on)


def diversity_report(diversity: Diversity) -> Document:
    if diversity.code is None:
        # Time ran out before the code was looked at.
        document = Document()
        _answer(document, diversity)
        return document
    document = introduce(diversity.code)
    diversity_section(document, diversity, diversity.code, diversity.constellation)
    return document

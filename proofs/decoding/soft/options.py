"""From the options for soft output to a rule."""

from __future__ import annotations

import math
import numbers

from algebra.codes.labellings import SYSTEMS, Labelling
from algebra.errors import InputError, quoted, suggestion
from algebra.rings.base import NumberLike
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.decisions import BitOrder, SymbolLayout, parse_bit_order
from proofs.decoding.input.numbers import nearest_float
from proofs.decoding.soft.rule import DEFAULT_LLR_TOLERANCE, SoftRule, digits_in_order
from proofs.decoding.verdicts import SoftKind


def refuse_without_soft(**options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(
                f"--{name.replace('_', '-')} is only for LLRs.", "Add --soft max-log or --soft log-map."
            )


def _kind(soft: str) -> SoftKind:
    word = str(soft).strip().lower()
    if word not in tuple(SoftKind):
        remedy = suggestion(word, SoftKind) + "Use max-log or log-map."
        raise InputError(f"{quoted(soft)} is not a kind of soft output.", remedy)
    return SoftKind(word)


def soft_rule(
    codebook: Codebook,
    soft: str,
    labelling: Labelling | None,
    layout: SymbolLayout,
    *,
    positive_bit: int | None,
    bit_order: BitOrder | None,
    clip: NumberLike | None,
    tolerance: NumberLike | None,
) -> SoftRule:
    kind = _kind(soft)
    if labelling is None:
        raise InputError("LLRs need labels.", f"Use --labels {'|'.join(SYSTEMS)}|FILE.")
    if not isinstance(positive_bit, numbers.Integral) or positive_bit not in (0, 1):
        raise InputError(
            "LLRs need a sign: the value of a bit, 0 or 1, for which they are positive.",
            "Use --positive-bit 1 for Sionna, and --positive-bit 0 for IT++ and MATLAB.",
        )
    symbols = layout.order_of_points
    if symbols is None:
        raise InputError(
            "the order takes a point apart, so it says nothing of its bits.", "For LLRs, use --bit-order."
        )
    bits = labelling.bits_per_point
    places = (divmod(place, bits) for place in parse_bit_order(bit_order, codebook.symbols, bits))
    is_unclipped = isinstance(clip, numbers.Real) and clip == math.inf
    return SoftRule(
        kind=kind,
        points=digits_in_order(codebook, labelling.order),
        columns=tuple(symbols[symbol] * bits + bit for symbol, bit in places),
        positive_bit=int(positive_bit),
        clip=math.inf if clip is None or is_unclipped else nearest_float(clip, "clip"),
        tolerance=nearest_float(
            DEFAULT_LLR_TOLERANCE if tolerance is None else tolerance, "the LLRs' tolerance", allow_zero=True
        ),
    )

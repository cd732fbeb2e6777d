"""The report of `optimize --parameter`."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

from algebra.expressions.parser import parse
from algebra.expressions.printing import to_latex
from proofs.design.tuning import BestParameter
from proofs.reports.diversity import decimal, number
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, formula
from proofs.reports.phrases import introduce, symbol_list

_DIGITS_OF_A_BOUND = 8


def _expression(text: str) -> Math:
    return Math(text, to_latex(parse(text)))


def _value(result: BestParameter) -> Phrase:
    best = result.best
    phrase: Phrase = [*symbol_list([result.parameter]), " = ", _expression(best.value)]
    if result.in_radians:
        radians = formula(f"{best.approximately:.6g}")
        return [
            *phrase,
            " (",
            radians,
            " radians, ",
            formula(f"{math.degrees(best.approximately):.6g}"),
            " degrees)",
        ]
    if best.value.lstrip("-").isdigit():
        return phrase
    return [*phrase, " (", formula(f"{best.approximately:.6g}"), ")"]


def parameter_report(result: BestParameter) -> Document:
    best = result.best
    document = introduce(result.code)
    for note in result.notes[len(result.code.notes) :]:
        document.line(note)
    if best.upper is not None and not best.upper:
        document.heading(f"No value helps on {result.constellation}: some difference is always singular")
    else:
        found = "Best value" if result.optimal else "Best value found"
        document.heading(f"{found} on {result.constellation}: ", *_value(result))
    lower = (
        number(best.lower)
        if best.is_exact
        else ["at least ", decimal(best.lower, ROUND_FLOOR, digits=_DIGITS_OF_A_BOUND)]
    )
    document.item(Prose("min det(XX*)"), *lower, " over the differences of unscaled points")
    low, high = map(_expression, result.between)
    span: Phrase = ["from ", low, " to ", high, " radians" if result.in_radians else ""]
    if best.upper is None:
        document.item("no bound", "none was found for all values ", *span)
    else:
        upper = decimal(best.upper, ROUND_CEILING, digits=_DIGITS_OF_A_BOUND)
        standing = "none is better by more than 0.1%" if result.optimal else "a better one may exist"
        document.item("at most", upper, " for every value ", *span, f", so {standing}")
    document.item("rests on", result.rests_on)
    return document

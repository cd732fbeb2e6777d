"""The signal-to-noise ratios of a curve."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

import numpy as np

from algebra.errors import InputError, quoted
from algebra.expressions.limits import CURVE_POINTS
from proofs.decoding.rayleigh import check_snr

# One, several, or text such as "10:2:26" or "0,5,12".
Snrs: TypeAlias = str | float | Iterable[float]

_DECIMAL = r"\s*([-+]?(?:[0-9]{1,6}(?:\.[0-9]{0,12})?|\.[0-9]{1,12}))\s*"
_FORMS = "Write FROM:STEP:TO in dB, as in 10:2:26, or a list such as 0,5,12."


def _from_text(text: str) -> list[Fraction]:
    text = text.replace("−", "-")
    if steps := re.fullmatch(":".join([_DECIMAL] * 3), text):
        first, step, last = map(Fraction, steps.groups())
        if not step or (last - first) / step < 0:
            raise InputError(f"the steps of {quoted(text)} never reach its end.", _FORMS)
        if abs(step) > abs(last - first) > 0:
            raise InputError(f"the first step of {quoted(text)} is already past its end.", _FORMS)
        count = math.floor((last - first) / step) + 1
        CURVE_POINTS.enforce(count, quoted(text))
        return [first + k * step for k in range(count)]
    if not all(re.fullmatch(_DECIMAL, item) for item in text.split(",")):
        raise InputError(f"{quoted(text)} is not a range of SNRs.", _FORMS)
    return list(map(Fraction, text.split(",")))


def parse_snrs(given: Snrs) -> list[float]:
    """In rising order, each once."""
    listed: list[object]
    if isinstance(given, str):
        listed = list(_from_text(given))
    elif isinstance(given, np.ndarray) and given.ndim == 0:
        listed = [given.item()]
    elif isinstance(given, Iterable) and not isinstance(given, bytes | bytearray):
        listed = list(islice(given, CURVE_POINTS.most + 1))
    else:
        listed = [given]
    CURVE_POINTS.enforce(len(listed), "the list of SNRs")
    if not listed:
        raise InputError("there is no SNR.", _FORMS)
    snrs = set()
    for snr in listed:
        check_snr(snr)
        assert isinstance(snr, numbers.Real)
        if float(snr) >= 1000:
            raise InputError(f"{quoted(snr)} dB is too high for a curve.")
        snrs.add(float(snr) + 0.0)
    return sorted(snrs)

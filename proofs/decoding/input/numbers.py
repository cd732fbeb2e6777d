"""The numbers among the options: N0, tolerances and limits. Each is taken as its nearest float."""

from __future__ import annotations

import math
import numbers
import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.parser import parse
from algebra.formats.arrays.stored import Numbers
from algebra.rings.base import NumberLike
from algebra.rings.reading.evaluation import exact
from algebra.rings.scalars import Scalar
from proofs.decoding.arrays import Floats

# A number, text for `Noise.read`, or an array with a number for each frame.
NoiseSource: TypeAlias = "NumberLike | Numbers | list[float] | tuple[float, ...]"
_VARIABLE = re.compile(r"(?:(?P<factor>.+)\*)?\s*(?P<name>[^\W\d][\w.]*)\s*(?:/(?P<divisor>[^*/+-]+))?")
_LEAST, _MOST = 1e-250, 1e250


def real_numbers(array: Numbers, name: str) -> Floats:
    if np.iscomplexobj(array) and (array.imag != 0).any():
        with at(name):
            raise InputError("it holds complex numbers, where real ones belong.")
    return np.asarray(array.real, float)


def nearest_float(value: NumberLike, name: str, *, allow_zero: bool = False) -> float:
    """Of a positive number or expression."""
    with at(name):
        if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
            number = float(value)
        else:
            element = exact(value)
            is_number = isinstance(element, Scalar) and not element.ring.parameters and element.is_real()
            number = float(element) if isinstance(element, Scalar) and is_number else math.nan
        if not (_LEAST <= number <= _MOST or (allow_zero and number == 0)):
            wanted = "0 or a number" if allow_zero else "a number"
            raise InputError(f"{quoted(value)} is not {wanted} from {_LEAST:g} to {_MOST:g}.")
    return number


def _is_constant(text: str) -> bool:
    try:
        return not tree.names([parse(text)])
    except InputError:
        return False


def _is_factor(text: str | None) -> bool:
    return text is None or (_is_constant(text) and not isinstance(parse(text), tree.Sum))


@dataclass(frozen=True)
class Noise:
    """N0 is `factor` times a variable of the frames, or `factor` itself if there is no `variable`."""

    factor: float
    variable: str | None = None

    @classmethod
    def read(cls, given: NumberLike) -> Noise:
        """From a number, or from text such as 1/8, N0, 2*sigma2 or run.no/2."""
        if not isinstance(given, str) or _is_constant(given):
            return cls(nearest_float(given, "noise"))
        form = _VARIABLE.fullmatch(given.strip())
        if form is None or not all(map(_is_factor, form.group("factor", "divisor"))):
            raise InputError(
                f"the noise {quoted(given)} is not a number, and not a multiple of one variable.",
                "Write it as in 0.125, N0, 2*sigma2 or no/2.",
            )
        factor, divisor = (nearest_float(form[part] or 1, "noise") for part in ("factor", "divisor"))
        return cls(factor / divisor, form["name"])

    def of_frames(self, stored: Numbers | None, frames: int) -> Floats:
        if stored is None:
            return np.full(frames, self.factor)
        with np.errstate(all="ignore"):
            values = real_numbers(stored, self.variable or "noise") * self.factor
        unfit = values[~((values >= _LEAST) & (values <= _MOST))]
        if len(unfit):
            with at(self.variable or "noise"):
                raise InputError(f"it makes N0 {unfit[0]:g}, which is not from {_LEAST:g} to {_MOST:g}.")
        return np.broadcast_to(values, frames).copy()

    def times(self, factor: float) -> str:
        """The option's value for this multiple of N0."""
        product = self.factor * factor
        if self.variable is None:
            return f"{product:.6g}"
        return self.variable if math.isclose(product, 1) else f"{product:.6g}*{self.variable}"

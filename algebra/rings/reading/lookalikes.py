"""Names of fields and rings that also read as polynomials.

C is a polynomial of degree one in the variable C, and so is Z/5. Taken so, both would define Q.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.rings.base import NotInRingError
from algebra.rings.functions.function_fields import RationalFunction

# Alone, these are polynomials. Any other letter more likely names a field, a ring or a number.
_PLAIN_VARIABLES = frozenset("xytXYT")
_RING_NAME = re.compile(r"(?:[CFHKLNQRZ]|CC|FF|GF|QQ|RR|ZZ)(?:_?(?:[0-9]+|[inpq]|bar))?")

_NUMBER_FIELDS = 'Give Q, a form such as Q(i) or Q(sqrt(5)), or a polynomial such as "y^2 + 1".'
_RINGS = 'Give relations such as y^2 or "x^2, y^2", or Z/n for an odd n in digits.'
# What a name most likely stands for, and what would help. The first that matches counts.
_LIKELY = (
    (
        r"C|CC|Complexes|QQ?_?bar",
        "the complex numbers",
        "Every algebra splits over them. For algebraic entries, name their field, as in Q(i, sqrt(5)).",
    ),
    (
        r"R|RR|Reals",
        "the real numbers",
        "Work over Q or another real number field, and look for a real place among those that ramify.",
    ),
    (r"QQ?_?[ij]|QQ?\[[ij]\]", "the field Q(i)", 'Write "Q(i)", as the field.'),
    (
        r"QQ?_?\{?(?:[0-9]+|p)\}?|QQ?p\(.*\)",
        "a p-adic field",
        "A quaternion algebra takes one with its prime, as in Q_5. Elsewhere, work over Q.",
    ),
    (
        r"(?:F|FF|GF)(?:_?\{?(?:[0-9][0-9^]*|[pq])\}?|\(.*\))|ZZ?/.*|ZZ?_?\{?(?:[0-9]+|[np])\}?",
        "a finite field or a ring of residues",
        'A quaternion algebra takes GF(9), and --ring Z/n, or quotient_ring("Z/n") in Python, for an odd n.',
    ),
    (
        r"ZZ?(?:_?i|\[.*\])?|Integers",
        "a ring of integers",
        "A quaternion algebra takes Z and Z[1/n]. For any other, work over its field of fractions.",
    ),
    (
        r"QQ?\[[^\]]*\]",
        "a ring of polynomials, or a number field",
        "A number field has round brackets, as in Q(sqrt(5)). For a symbol t, give Q with t as a parameter.",
    ),
    (r"QQ?\[.*\]/.*", "a quotient ring", "Give it to --ring, or to quotient_ring in Python."),
)


def _plain(text: str) -> str:
    """With ℂ as C and ₅ as 5, and without spaces."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def _known_by_name(text: str, wanted: str) -> InputError | None:
    for pattern, meaning, remedy in _LIKELY:
        if re.fullmatch(pattern, _plain(text), re.IGNORECASE):
            return InputError(
                f"{quoted(text)} looks like {meaning}, and is not accepted as {wanted}.", remedy
            )
    return None


def _with_remedy(error: InputError | None, unknown: InputError) -> InputError:
    if error is not None and type(error) in (InputError, NotInRingError) and not error.remedy:
        error.remedy = unknown.remedy
    return error or unknown


def not_a_field(text: str, otherwise: InputError | None = None) -> InputError:
    """The refusal of a name that is given for a number field. `otherwise` is for an unknown one."""
    unknown = InputError(f"{quoted(text)} does not name a number field.", _NUMBER_FIELDS)
    return _known_by_name(text, "the field") or _with_remedy(otherwise, unknown)


def not_a_ring(text: str, otherwise: InputError | None = None) -> InputError:
    if re.fullmatch(r"QQ?(?:\(.*\)|_?[ij])", _plain(text)):
        return InputError(f"{quoted(text)} names a field.", "Give it as the field, as in --field Q(i).")
    unknown = InputError(f"{quoted(text)} names no ring that is supported.", _RINGS)
    if re.fullmatch(r"QQ?\[.*\]/\(.*\)", _plain(text)):
        return otherwise or unknown
    if "]/" in _plain(text):
        return InputError(unknown.cause, "A quotient is over Q, with brackets, as in Q[x]/(x^2).")
    return _known_by_name(text, "a ring") or _with_remedy(otherwise, unknown)


def _names_a_ring(name: str) -> bool:
    return _RING_NAME.fullmatch(_plain(name)) is not None


def is_lookalike(polynomial: RationalFunction, alone: bool = True) -> bool:
    """Whether it more likely names a field or a ring, as K, 2*C, Z/5, Z^2 and Q + Q*i do."""
    names = [each.name for each in polynomial.used()]
    degrees = [sum(monomial) for monomial in polynomial.ring.coefficients(polynomial.numerator)]
    if names and all(map(_names_a_ring, names)):
        return max(degrees) == 1 or (alone and len(degrees) == 1)
    return alone and degrees == [1] and names[0] not in _PLAIN_VARIABLES


def refuse_lookalike_relations(
    text: str, nodes: Sequence[tree.Node], polynomials: Sequence[RationalFunction]
) -> None:
    # Beside X or Y, a capital letter is one more variable.
    if {x.name for x in tree.names(nodes)} & {"X", "Y"}:
        return
    if any(is_lookalike(polynomial, alone=len(polynomials) == 1) for polynomial in polynomials):
        raise not_a_ring(text)

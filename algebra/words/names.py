"""Which names of matrices have one reading. To a reader of papers, AB is a product."""

from __future__ import annotations

import re
from collections.abc import Collection

from algebra.errors import InputError, quoted
from algebra.expressions.printing import GREEK

_LONGEST = 40
_SUBSCRIPT = r"[0-9]*(?:_(?:[0-9]+|[A-Z]|[a-z]+)[0-9]*)*"
_LIKE_THE_IDENTITY = r"I(?:_?[0-9]+|_[A-Za-z]+|_?n|d)|Identity"


def _is_one_word(stem: str) -> bool:
    return len(stem) == 1 or stem in GREEK or (stem.isascii() and stem.istitle() and stem[1:].islower())


def refuse_unclear_name(name: str, others: Collection[str]) -> None:
    """For a name in text that was not declared to be a number."""
    if name == "j":
        raise InputError('"j" may be a matrix or the imaginary unit.', "Write i for that, or J for a matrix.")
    if re.fullmatch(_LIKE_THE_IDENTITY, name):
        raise InputError(
            f"{quoted(name)} may be the identity or another matrix.",
            "Write I for the identity, or choose another name.",
        )
    form = re.fullmatch(rf"([^\W\d_]+){_SUBSCRIPT}", name)
    splits = any(name[:k] in others and name[k:] in (*others, "i") for k in range(1, len(name)))
    if form is None or not _is_one_word(form[1]) or splits:
        raise InputError(
            f"{quoted(name)} may be one matrix or a product.",
            "Write a product with *, and a name as A, A1, A_in or Sigma.",
        )


def refuse_unusable_name(name: str) -> None:
    """For any name, also that of a SymPy symbol. Reports and certificates have to be able to print it."""
    if name in ("I", "i", "pi"):
        raise InputError(f"{quoted(name)} has a fixed meaning in a statement.", "Choose another name.")
    if not name.isidentifier() or len(name) > _LONGEST:
        raise InputError(
            f"{quoted(name)} is not a name.", f"A name has up to {_LONGEST} letters, digits or _."
        )

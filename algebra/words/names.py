"""Which names of matrices have one reading. To a reader of papers, AB is a product."""

from __future__ import annotations

import re
from collections.abc import Collection

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.functions import function_named
from algebra.expressions.printing import GREEK, to_latex

_LONGEST = 40
_SUBSCRIPT = r"[0-9]*(?:_(?:[0-9]+|[A-Z]|[a-z]+)[0-9]*)*"
_LIKE_THE_IDENTITY = r"I(?:_?[0-9]+|_[A-Za-z]+|_?n|d)|Identity"
_GREEK_LETTERS = "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_MATRIX_FUNCTIONS = (
    "adj adjoint ctranspose det diag expm eye inv inverse kron log norm pinv rank tr trace transpose vec"
).split()


def _is_one_word(stem: str) -> bool:
    """Not Hx, which is mostly a product, and no letter that only looks like a Latin one."""
    if not stem.isascii():
        return len(stem) == 1 and stem in _GREEK_LETTERS
    return len(stem) == 1 or stem in GREEK or (len(stem) > 2 and stem.istitle())


def _is_made_of(name: str, others: Collection[str]) -> bool:
    splits = any(name[:k] in others and name[k:] in (*others, "i") for k in range(1, len(name)))
    return splits or (len(name) > 1 and all(letter in others for letter in name))


def refuse_unclear_name(name: str, others: Collection[str]) -> None:
    """For a name in text that was not declared to be a number."""
    if name == "j":
        raise InputError('"j" may be a matrix or the imaginary unit.', "Write i for that, or J for a matrix.")
    if name == "O":
        raise InputError('"O" may be zero or another matrix.', "Write 0, or choose another name.")
    if re.fullmatch(_LIKE_THE_IDENTITY, name):
        raise InputError(
            f"{quoted(name)} may be the identity or another matrix.",
            "Write I for the identity, or choose another name.",
        )
    if name.lower() in _MATRIX_FUNCTIONS or function_named(name.lower()):
        raise InputError(
            f"{quoted(name)} may be a matrix or a function.",
            "Of a matrix, only inv(A) and adjoint(A) are read. For a matrix, choose another name.",
        )
    form = re.fullmatch(rf"([^\W\d_]+){_SUBSCRIPT}", name)
    if form is not None and len(form[1]) == 1 and not _is_one_word(form[1]):
        raise InputError(
            f"{quoted(name)} has a letter that is not read.", "Use plain Latin or Greek letters."
        )
    if form is None or not _is_one_word(form[1]) or _is_made_of(name, others):
        raise InputError(
            f"{quoted(name)} may be one matrix or a product.",
            "Write a product with *, and a name as A, A1, A_in or Sigma.",
        )


def refuse_twins(names: Collection[str]) -> None:
    """A1 and A_1 may be meant as one, and they are typeset alike."""
    spelled: dict[str, str] = {}
    for name in sorted(names):
        twin = spelled.setdefault(to_latex(tree.Name(name)), name)
        if twin != name:
            raise InputError(
                f"{quoted(twin)} and {quoted(name)} may be one name or two.", "Write one name in one way."
            )


def refuse_unusable_name(name: str) -> None:
    """For any name, also that of a SymPy symbol. Reports and certificates have to be able to print it."""
    if name in ("I", "i", "pi"):
        raise InputError(f"{quoted(name)} has a fixed meaning in a statement.", "Choose another name.")
    if not name.isidentifier() or len(name) > _LONGEST:
        raise InputError(
            f"{quoted(name)} is not a name.", f"A name has up to {_LONGEST} letters, digits or _."
        )

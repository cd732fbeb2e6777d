"""The pure tensors in the text of an element, such as 1 + 2*(e ⊗ f)."""

from __future__ import annotations

import re

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.limits import NESTING
from algebra.expressions.parser import parse

TENSOR = "⊗"


def _groups(text: str) -> list[tuple[int, int, int]]:
    """Each outermost pair of brackets that holds a tensor sign: where it starts, its sign and its end."""
    groups: list[tuple[int, int, int]] = []
    open_groups: list[tuple[int, list[int]]] = []
    for mark in re.finditer(f"[(){TENSOR}]", text):
        if mark[0] == "(":
            open_groups.append((mark.start(), []))
            NESTING.enforce(len(open_groups), quoted(text))
        elif not open_groups:
            raise InputError(f'a "(" is missing in {quoted(text)}.')
        elif mark[0] == TENSOR:
            open_groups[-1][1].append(mark.start())
        else:
            start, signs = open_groups.pop()
            if len(signs) > 1:
                raise InputError(
                    f"{quoted(text[start + 1 : mark.start()])} has more than one {TENSOR}.",
                    f"Put each product of two in brackets, as in 1 + ((e {TENSOR} f) {TENSOR} e).",
                )
            if signs:
                groups = [*(group for group in groups if group[0] < start), (start, signs[0], mark.start())]
    return groups


def _refuse_bare_sum(side: str) -> None:
    """In 1 + e ⊗ f, the 1 may be a term of the factor or of the whole."""
    flat = side
    while (shorter := re.sub(r"\w*\([^()]*\)", "x", flat)) != flat:
        flat = shorter
    if isinstance(parse(flat), tree.Sum):
        raise InputError(
            f"the sum {quoted(side.strip())} stands beside {TENSOR}, which may take all of it or one term.",
            "Add brackets.",
        )


def split_tensors(text: str) -> tuple[str, dict[str, tuple[str, str]]]:
    """The text with a new name in place of each pure tensor, and the two factors under each name."""
    whole = f"({text})"
    stem = "tensor"
    while stem in text:
        stem += "_"
    pieces = []
    pairs = {}
    done = 0
    for number, (start, sign, end) in enumerate(_groups(whole)):
        factors = whole[start + 1 : sign], whole[sign + 1 : end]
        for factor in factors:
            _refuse_bare_sum(factor)
        pairs[f"{stem}{number}"] = factors
        pieces += [whole[done:start], f"({stem}{number})"]
        done = end + 1
    return "".join([*pieces, whole[done:]]), pairs

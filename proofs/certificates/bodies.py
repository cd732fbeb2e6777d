"""What each kind of certificate supplies."""

from __future__ import annotations

from typing import NamedTuple

from algebra.codes.code import Code
from proofs.results import Json

ROUNDED = "the answer rests on rounded decimals; give exact entries, recognise them, or take them as written."


def reading_of(code: Code) -> str:
    """What a label has to add to the name of a code that was given with decimals or fixed angles."""
    if code.fixed_angles:
        return ", with generic angles in place of the fixed ones"
    if code.recognized:
        return ", as recognised from its decimals"
    return ", with the decimals as written" if code.may_be_rounded else ""


class Body(NamedTuple):
    """`kind` is its key in the checker's table. docs/certificates.md has the format of the `claim`."""

    kind: str
    label: str
    ring: dict[str, Json]
    claim: dict[str, Json]

"""What each kind of certificate supplies."""

from __future__ import annotations

from typing import NamedTuple

from proofs.results import Json

ROUNDED = "the answer rests on rounded decimals; give exact entries, or take them as written."
AS_WRITTEN = ", with the decimals as written"


class Body(NamedTuple):
    """`kind` is its key in the checker's table. docs/certificates.md has the format of the `claim`."""

    kind: str
    label: str
    ring: dict[str, Json]
    claim: dict[str, Json]

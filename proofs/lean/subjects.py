"""What a file says that it is about, so that nobody takes a changed code for the published one."""

from __future__ import annotations

from algebra.codes.code import Code
from algebra.errors import first_few, shortened
from proofs.certificates.bodies import reading_of


def subject_of(code: Code) -> str:
    """Its name, with all that was done to it in reading.

    >>> from algebra import load_code
    >>> subject_of(load_code("silver", drop="s3,s4").transposed())
    'silver (transposed; without s3, s4)'
    """
    description = code.description
    changes = []
    if description.is_transposed:
        changes.append("transposed")
    if description.dropped:
        changes.append(f"without {first_few(description.dropped, ' and {} more')}")
    if given := sorted(description.given | description.settings):
        changes.append(f"with the values that were set for {first_few(given, ' and {} more')}")
    if reading := reading_of(code):
        changes.append(reading.removeprefix(", "))
    name = shortened(code.name)
    return f"{name} ({'; '.join(changes)})" if changes else name

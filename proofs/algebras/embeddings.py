"""Which complex numbers a result speaks of."""

from __future__ import annotations

from typing import Any

from algebra.rings.numbers.number_fields import NumberField


def embedding_of(ring: Any) -> dict[str, str]:
    """Which complex number each named root stands for."""
    names = ring.names if isinstance(ring, NumberField) else {}
    values = {name: complex(value) for name, value in names.items()}
    return {
        name: (f"{z.real:.10g}" + f"{z.imag:+.10g}*I" * bool(z.imag)).removeprefix("0+")
        for name, z in values.items()
    }

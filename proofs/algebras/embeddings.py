"""Which complex numbers a result speaks of."""

from algebra.rings.base import Ring
from algebra.rings.numbers.number_fields import NumberField


def _text(z: complex) -> str:
    if not z.imag:
        return f"{z.real:.10g}"
    return f"{z.real:.10g}{z.imag:+.10g}*I".removeprefix("0+")


def embedding_of(ring: Ring) -> dict[str, str]:
    """Which complex number each named root stands for."""
    if not isinstance(ring, NumberField):
        return {}
    return {name: _text(complex(value)) for name, value in ring.names.items()}

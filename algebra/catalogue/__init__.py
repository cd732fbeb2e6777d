"""Published codes, as ordinary code files."""

from __future__ import annotations

import re
from importlib.resources import files
from typing import TypedDict

from algebra.codes.descriptions import Description, SymbolKind
from algebra.expressions.limits import MATRIX_SIZE
from algebra.expressions.tree import Name
from algebra.formats.code_files import parse_code_file

PLAIN_CHANNEL = "mimo-N"
_PLAIN_NAME = re.compile(r"mimo-([1-9][0-9]{0,30})")


def catalogue_names() -> list[str]:
    """The names that `load_code` knows. In `mimo-N`, N stands for a number.

    >>> "golden" in catalogue_names()
    True
    """
    stored = (
        entry.name.removesuffix(".toml")
        for entry in files(__name__).iterdir()
        if entry.name.endswith(".toml")
    )
    return [*sorted(stored), PLAIN_CHANNEL]


def _plain_channel(antennas: int) -> Description:
    MATRIX_SIZE.enforce(antennas, f"mimo-{antennas}")
    symbols = tuple(f"s{k + 1}" for k in range(antennas))
    column = tuple((Name(symbol),) for symbol in symbols)
    source = "The plain channel y = Hs, with one complex symbol for each antenna."
    return Description(f"mimo-{antennas}", (column,), False, symbols, SymbolKind.COMPLEX, (), source=source)


def is_named(name: str) -> bool:
    plain = name.strip().lower()
    return bool(_PLAIN_NAME.fullmatch(plain)) or plain in catalogue_names()


def describe_named(name: str) -> Description | None:
    name = name.strip().lower()
    if plain := _PLAIN_NAME.fullmatch(name):
        return _plain_channel(int(plain[1]))
    if name not in catalogue_names():
        return None
    return parse_code_file(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"), name)


class CatalogueRow(TypedDict):
    """One code as `azumaya codes` lists it. The sizes that depend on N are None."""

    name: str
    antennas: int | None
    slots: int
    real_symbols: int | None
    source: str
    reconstructed: bool


def _row(name: str) -> CatalogueRow:
    has_one_size = name != PLAIN_CHANNEL
    code = (describe_named(name) or _plain_channel(1)).completed()
    return CatalogueRow(
        name=name,
        antennas=len(code.grids[0]) if has_one_size else None,
        slots=len(code.grids[0][0]),
        real_symbols=len(code.symbol_names) * len(code.units) if has_one_size else None,
        source=code.source,
        reconstructed=code.reconstructed,
    )


def catalogue_rows() -> list[CatalogueRow]:
    return [_row(name) for name in catalogue_names()]

"""A code's symbols as users name them, in groups or in an order."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import SupportsIndex, TypeAlias

from algebra.codes.code import Code
from algebra.codes.descriptions import SymbolList
from algebra.errors import InputError, at, first_few, quoted, suggestion

# Names with commas between them, or a list of names and of indices of real symbols.
SymbolOrder: TypeAlias = str | Iterable[str | SupportsIndex]


def _plain(name: str) -> str:
    """Without the marks in which spellings of one symbol differ, as in re(s_1) and Re s1."""
    capitalised = re.sub(r"(?i)^(re|im)(?=[\s(])", lambda part: part[0].capitalize(), name.strip())
    return re.sub(r"[ _(){}]", "", capitalised)


class SymbolNames:
    """`example` shows, in an error, how to write the whole list."""

    def __init__(self, code: Code | SymbolList, example: str) -> None:
        self._symbols = code.description.remaining if isinstance(code, Code) else code
        self._example = example
        self._known = {name: [k] for k, name in enumerate(self._symbols.real_symbol_names)}
        self._known |= self._symbols.wholes

    def real_symbols(self, item: str | SupportsIndex) -> list[int]:
        """The real symbols that an index or a name stands for."""
        if isinstance(item, SupportsIndex):
            # An array passes for an index until it is used as one.
            with suppress(TypeError):
                index = operator.index(item)
                if 0 <= index < self._symbols.real_symbols:
                    return [index]
        name = str(item).strip()
        meant = [name] if name in self._known else [x for x in self._known if _plain(x) == _plain(name)]
        if len(meant) > 1:
            raise InputError(f"{quoted(name)} may be {' or '.join(meant[:4])}.", "Spell it as the code does.")
        if not meant:
            raise InputError(
                f"{quoted(name)} is not a symbol of the code.", suggestion(name, self._known) + self._example
            )
        return self._known[meant[0]]

    def refuse_repeats(self, listed: Sequence[int]) -> None:
        twice = [k for k, count in Counter(listed).items() if count > 1]
        if twice:
            raise InputError(f"{self._symbols.real_symbol_names[twice[0]]} is listed twice.")


def parse_order(order: SymbolOrder | None, code: Code) -> tuple[int, ...]:
    """The real symbol at each place. The name of a complex symbol stands for its two real ones."""
    if order is None:
        return tuple(range(code.real_symbols))
    example = f"List them all, as in {quoted(', '.join(code.real_symbol_names))}."
    names = SymbolNames(code, example)
    with at("order"):
        if not isinstance(order, Iterable):
            raise InputError(f"{quoted(order)} is not a list of symbols.", example)
        items = order.split(",") if isinstance(order, str) else order
        listed = [k for item in items for k in names.real_symbols(item)]
        names.refuse_repeats(listed)
        if missing := [name for k, name in enumerate(code.real_symbol_names) if k not in listed]:
            raise InputError(f"it leaves out {first_few(missing, ' and {} more')}.", example)
    return tuple(listed)


def order_of_wholes(order: Sequence[int], width: int) -> list[int] | None:
    """The same order for runs of `width` real symbols, unless it breaks one up."""
    wholes = [first // width for first in order[::width]]
    return wholes if list(order) == [k * width + part for k in wholes for part in range(width)] else None


def order_text(order: Sequence[int], code: Code) -> str:
    """As `parse_order` reads it."""
    wholes = order_of_wholes(order, len(code.symbol_kind.units))
    if wholes is None:
        return ", ".join(code.real_symbol_names[k] for k in order)
    return ", ".join(code.symbols[k] for k in wholes)

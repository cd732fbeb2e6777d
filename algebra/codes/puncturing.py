"""A code without some of its symbols. The description keeps them, and lists them as dropped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from algebra.codes.descriptions import Description
from algebra.codes.symbol_lists import SymbolNames, SymbolOrder
from algebra.errors import InputError, at, quoted


def _without(description: Description, listed: SymbolOrder) -> Description:
    """The list is in the names that the code has now."""
    current = description.remaining
    example = f"List what to drop, as in {quoted(', '.join(current.real_symbol_names[-2:]))}."
    if not isinstance(listed, Iterable):
        raise InputError(f"{quoted(listed)} is not a list of symbols.", example)
    if isinstance(listed, str):
        listed = listed.split(",") if listed.strip() else []
    names = SymbolNames(current, example)
    places = [k for item in listed for k in names.real_symbols(item)]
    if not places:
        raise InputError("the list is empty.", example)
    names.refuse_repeats(places)
    if len(places) == current.real_symbols:
        raise InputError("it leaves no symbols.")
    kept = [index for k, index in enumerate(description.kept) if k not in places]
    return replace(description, dropped=_left_out(description, kept))


def _left_out(description: Description, kept: Sequence[int]) -> tuple[str, ...]:
    """A symbol by its own name if nothing is left of it, and otherwise its missing coordinate."""
    width = len(description.units)
    dropped: list[str] = []
    for index, symbol in enumerate(description.symbol_names):
        coordinates = enumerate(description.symbol_kind.coordinate_names(symbol), index * width)
        missing = [name for k, name in coordinates if k not in kept]
        dropped += [symbol] if len(missing) == width else missing
    return tuple(dropped)


def punctured(description: Description, drop: SymbolOrder | None) -> Description:
    """A completed description without the symbols that it lists itself, and then without those in `drop`."""
    with at("drop"):
        if description.dropped:
            description = _without(replace(description, dropped=()), description.dropped)
        return description if drop is None else _without(description, drop)

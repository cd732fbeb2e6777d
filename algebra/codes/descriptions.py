"""A code as it was written: names and expression trees, before anything is evaluated."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from numbers import Real
from typing import TypeAlias, TypeVar

from algebra.codes.degrees import HIGHER, Degrees
from algebra.codes.provisos import Proviso
from algebra.deadline import check_time
from algebra.errors import InputError, at, first_few, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.functions import angles_in
from algebra.expressions.inputs import as_node
from algebra.expressions.limits import REAL_SYMBOLS
from algebra.expressions.parser import DECIMAL
from algebra.rings.base import Element, NumberLike
from algebra.rings.linear.matrices import MatrixLike, table
from algebra.rings.scalars import Scalar
from algebra.values import without_caches

_MOST_TOLERANCE = 0.1

# Entries are trees, or elements that are exact already.
Entry: TypeAlias = tree.Node | Scalar
Grid: TypeAlias = tuple[tuple[Entry, ...], ...]

Given = TypeVar("Given")
Made = TypeVar("Made")


def node_of(entry: Entry) -> tree.Node:
    return entry if isinstance(entry, tree.Node) else entry.node()


class SymbolKind(StrEnum):
    """What a code's symbols range over. A complex or Eisenstein symbol counts as two real ones.

    >>> SymbolKind("complex").coordinate_names("s")
    ('Re s', 'Im s')
    """

    COMPLEX = "complex"
    REAL = "real"
    EISENSTEIN = "eisenstein"

    @classmethod
    def named(cls, name: object) -> SymbolKind:
        """The kind that a word names, in any case."""
        word = str(name).strip().lower()
        if word not in tuple(cls):
            hint = suggestion(word, cls) + "The kinds are complex, real and eisenstein."
            raise InputError(f"{quoted(name)} is not a kind of symbol.", hint)
        return cls(word)

    @property
    def units(self) -> tuple[str, ...]:
        """What a symbol's real coordinates multiply."""
        return {"real": ("1",), "complex": ("1", "I"), "eisenstein": ("1", "(-1 + I*sqrt(3))/2")}[self]

    def coordinate_names(self, symbol: str) -> tuple[str, ...]:
        """What reports call the real coordinates of a symbol."""
        patterns = {"real": ("{}",), "complex": ("Re {}", "Im {}"), "eisenstein": ("{}[1]", "{}[w]")}[self]
        return tuple(pattern.format(symbol) for pattern in patterns)


@dataclass(frozen=True)
class SymbolList:
    """The symbols that a code has once some are dropped. If one lost a coordinate, they all count as real.

    `wholes` gives the real symbols that are left of each symbol as it was written.
    """

    symbols: tuple[str, ...]
    kind: SymbolKind
    real_symbol_names: tuple[str, ...]
    wholes: Mapping[str, list[int]]

    @property
    def real_symbols(self) -> int:
        return len(self.real_symbol_names)


class GridReader:
    """Turns rows of values into grids, parsing each distinct entry once."""

    def __init__(self) -> None:
        self._nodes: dict[tuple[type, Hashable], tree.Node] = {}

    def _entry(self, value: NumberLike) -> Entry:
        if isinstance(value, Scalar):
            return value
        if isinstance(value, Element) or not isinstance(value, Hashable):
            raise InputError(f"{quoted(value)} is not a complex number or an expression.")
        key = (type(value), value)
        if key not in self._nodes:
            self._nodes[key] = as_node(value)
        return self._nodes[key]

    def __call__(self, matrix: MatrixLike, place: str) -> Grid:
        with at(place):
            rows = table(matrix)
        return mapped_entries(rows, self._entry, place)


def mapped_entries(
    rows: Sequence[Sequence[Given]], function: Callable[[Given], Made], place: str
) -> tuple[tuple[Made, ...], ...]:
    """Apply a function to each entry, and name the entry's place if it is bad input."""
    result: list[list[Made]] = []
    try:
        for row in rows:
            check_time()
            result.append([])
            for entry in row:
                result[-1].append(function(entry))
    except InputError as error:
        error.place.insert(0, f"{place} row {len(result)}, column {len(result[-1]) + 1}")
        raise
    return tuple(map(tuple, result))


def checked_tolerance(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= _MOST_TOLERANCE:
        raise InputError(f"the tolerance must be a number from 0 to {_MOST_TOLERANCE}, not {quoted(value)}.")
    return float(value)


def tolerance_in(text: str) -> float | None:
    """The tolerance that a file states."""
    return checked_tolerance(float(text) if re.fullmatch(DECIMAL, text) else text) or None


def _natural_order(name: str) -> list[tuple[int, str]]:
    """s2 comes before s10. Letters and digits alternate, and a longer run of digits is a larger number."""
    parts = re.split(r"0*(\d+)", name)
    return [(len(part) if k % 2 else 0, part) for k, part in enumerate(parts)]


def _note_on_symbols(names: Sequence[str]) -> str:
    return f"The symbols were taken to be {', '.join(names)}."


def _note_on_parameters(names: Sequence[str]) -> str:
    return f"The parameters were taken to be {', '.join(names)}, all real."


@dataclass(frozen=True, eq=False)
class Description:
    """Either one matrix that is linear in the symbols, or a basis with one matrix for each real symbol."""

    name: str
    grids: tuple[Grid, ...]
    is_basis: bool
    symbols: tuple[str, ...] | None = None
    kind: SymbolKind | None = None
    parameters: tuple[str, ...] | None = None
    definitions: Mapping[str, tree.Node] = field(default_factory=dict)
    source: str = ""
    # The formula was rebuilt from descriptions of the code, and not compared with its source.
    reconstructed: bool = False
    # The uncertainty of every entry, relative to the largest of its matrix, if the user has said it.
    tolerance: float | None = None
    notes: tuple[str, ...] = ()
    # The grids are the transposes of those in the source.
    is_transposed: bool = False
    # Names whose values were needed in reading, as for a size, and so cannot be set afterwards.
    fixed: frozenset[str] = frozenset()
    # Those of them that were given their values before the reading, by --set.
    settings: frozenset[str] = frozenset()
    # What the reading of a text took for granted, such as that the t of cos 2t is a symbol.
    provisos: tuple[Proviso, ...] = ()
    # Its rounded numbers have been replaced by the algebraic numbers that they round.
    is_recognised: bool = False
    # The language of the program that it was read from, if it was.
    language: str = ""
    # The symbols, or coordinates such as Im s3, that are set to zero and are no part of the code.
    dropped: tuple[str, ...] = ()
    # The parameters and definitions that got their values after the reading.
    given: frozenset[str] = frozenset()
    # The parameters that nobody declared and that have no value yet. A note lists them.
    guessed_parameters: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[object, ...]:
        # Pickling recurses, and a tree may be thousands of levels deep. So the nodes go first, leaves up.
        nodes = tree.pickling_order([*self.nodes(), *(proviso.operand for proviso in self.provisos)])
        return _with_nodes_first, (nodes,), without_caches(self)

    @property
    def symbol_names(self) -> tuple[str, ...]:
        """Empty until they are given or `completed`."""
        return self.symbols or ()

    @property
    def symbol_kind(self) -> SymbolKind:
        return self.kind or SymbolKind.COMPLEX

    @property
    def units(self) -> tuple[str, ...]:
        return self.symbol_kind.units

    @cached_property
    def _kept_coordinates(self) -> list[tuple[int, str, str]]:
        """The index, the symbol and the name of each real symbol that is not dropped."""
        names = self.symbol_kind.coordinate_names
        coordinates = ((symbol, name) for symbol in self.symbol_names for name in names(symbol))
        dropped = set(self.dropped)
        return [(k, *pair) for k, pair in enumerate(coordinates) if dropped.isdisjoint(pair)]

    @cached_property
    def kept(self) -> list[int]:
        """Among the real symbols as they were written, those that are not dropped."""
        return [index for index, _, _ in self._kept_coordinates]

    @cached_property
    def remaining(self) -> SymbolList:
        names = tuple(name for _, _, name in self._kept_coordinates)
        wholes: dict[str, list[int]] = {}
        for place, (_, symbol, _) in enumerate(self._kept_coordinates):
            wholes.setdefault(symbol, []).append(place)
        if len(names) == len(wholes) * len(self.units):
            return SymbolList(tuple(wholes), self.symbol_kind, names, wholes)
        return SymbolList(names, SymbolKind.REAL, names, wholes)

    @property
    def breaks_pairs(self) -> bool:
        """Whether a real symbol was dropped without the one that shares a complex point with it."""
        kept = set(self.kept)
        return bool(self.dropped) and any(index ^ 1 not in kept for index in kept)

    def place(self, index: int) -> str:
        return f"basis matrix {index + 1}," if self.is_basis else "matrix"

    def nodes(self) -> Iterator[tree.Node]:
        entries = dict.fromkeys(
            x for grid in self.grids for row in grid for x in row if isinstance(x, tree.Node)
        )
        yield from entries
        yield from self.definitions.values()

    @cached_property
    def all_nodes(self) -> list[tree.Node]:
        """Every node of every entry and definition, once."""
        return tree.walk(self.nodes())

    @cached_property
    def decimals(self) -> list[tree.Number]:
        """The numbers that may be rounded, as far as each one alone shows."""
        return [x for x in self.all_nodes if isinstance(x, tree.Number) and x.uncertainty is not None]

    def has_rounded_numbers(self) -> bool:
        return bool(self.decimals)

    def used_names(self) -> list[tree.Name]:
        return [x for x in self.all_nodes if isinstance(x, tree.Name)]

    def undefined_names(self) -> dict[str, tree.Name]:
        found = {x.name: x for x in self.used_names() if not x.may_be_imaginary_unit}
        known = {*self.definitions, *self.symbol_names, *(self.parameters or ())}
        return {name: found[name] for name in sorted(found.keys() - known, key=_natural_order)}

    def rewritten_grids(self, rewritten: Callable[[tree.Node], tree.Node]) -> tuple[Grid, ...]:
        """With each tree exchanged for another. Entries that are exact already stay."""

        def entry(value: Entry) -> Entry:
            return rewritten(value) if isinstance(value, tree.Node) else value

        return tuple(mapped_entries(grid, entry, "matrix") for grid in self.grids)

    def rewritten(self, rewritten: Callable[[tree.Node], tree.Node]) -> Description:
        """The same for its definitions and provisos too."""
        return replace(
            self,
            grids=self.rewritten_grids(rewritten),
            definitions={name: rewritten(node) for name, node in self.definitions.items()},
            provisos=tuple(x._replace(operand=rewritten(x.operand)) for x in self.provisos),
        )

    def replaced(self, replacement: Callable[[tree.Node], tree.Node | None]) -> Description:
        """With each node exchanged for its replacement, where it has one. Shared parts stay shared."""
        known: dict[tree.Node, tree.Node] = {}
        return self.rewritten(lambda node: tree.replaced(node, replacement, known))

    def with_needed_definitions(self) -> Description:
        entries = (x for grid in self.grids for row in grid for x in row if isinstance(x, tree.Node))
        return replace(self, definitions=needed_definitions(self.definitions, entries))

    def transposed(self) -> Description:
        grids = tuple(tuple(zip(*grid, strict=True)) for grid in self.grids)
        return replace(self, grids=grids, is_transposed=not self.is_transposed)

    def reshaped(self, rows: int, columns: int) -> Description:
        """Check the shape, or fill it row by row from matrices that are written on one line."""
        grids = []
        for grid in self.grids:
            if len(grid) == 1 and len(grid[0]) == rows * columns:
                grid = tuple(grid[0][start : start + columns] for start in range(0, rows * columns, columns))
            if (len(grid), len(grid[0])) != (rows, columns):
                raise InputError(f"the code is {len(grid)} x {len(grid[0])}, not {rows} x {columns}.")
            grids.append(grid)
        return replace(self, grids=tuple(grids))

    def with_values(self, values: Mapping[str, tree.Node]) -> Description:
        """Give values to parameters, or new values to definitions."""
        settable = [*(self.parameters or ()), *self.definitions, *self.undefined_names()]
        for name in values:
            if name in self.fixed:
                raise InputError(
                    f"{quoted(name)} cannot be set: its value has gone into a size, an index or an inverse.",
                    "Change it in the file.",
                )
            if name not in settable:
                hint = suggestion(name, settable) + f"It has {', '.join(settable) or 'none'}."
                raise InputError(f"the code has no parameter {quoted(name)} to set.", hint)
        parameters = self.parameters
        if parameters is not None:
            parameters = tuple(name for name in parameters if name not in values)

        def written_out(entry: Entry) -> Entry:
            """A definition reaches only into trees, and not into entries that are exact already."""
            is_affected = isinstance(entry, Scalar) and not values.keys().isdisjoint(entry.ring.parameters)
            return node_of(entry) if is_affected else entry

        grids = tuple(mapped_entries(grid, written_out, "matrix") for grid in self.grids)
        definitions = {**self.definitions, **values}
        settled = self._not_guessing(values)
        given = self.given.union(values)
        return replace(settled, grids=grids, parameters=parameters, definitions=definitions, given=given)

    def _not_guessing(self, names: Container[str]) -> Description:
        """The note on the guessed parameters loses these names, and goes with the last."""
        guessed = tuple(name for name in self.guessed_parameters if name not in names)
        outdated = _note_on_parameters(self.guessed_parameters)
        notes = tuple(
            _note_on_parameters(guessed) if note == outdated else note
            for note in self.notes
            if guessed or note != outdated
        )
        return replace(self, guessed_parameters=guessed, notes=notes)

    def with_symbols(self, symbols: tuple[str, ...]) -> Description:
        """They replace any that were guessed, and the note on those."""
        outdated = _note_on_symbols(self.symbol_names)
        return replace(self, symbols=symbols, notes=tuple(note for note in self.notes if note != outdated))

    def completed(self) -> Description:
        """With the symbols, their kind and the parameters filled in where they were not given."""
        if self.is_basis:
            self._refuse_symbols_in_basis()
        result = self if self.parameters is not None else self._with_guessed_parameters()
        symbols = result.symbols
        kind = result.kind
        notes = result.notes
        if self.is_basis:
            paired = symbols is not None and 2 * len(symbols) == len(self.grids)
            kind = kind or (SymbolKind.COMPLEX if paired else SymbolKind.REAL)
            symbols = symbols or _fresh_symbols(result, len(self.grids) // len(kind.units))
            if len(symbols) * len(kind.units) != len(self.grids):
                raise InputError(
                    f"{len(self.grids)} basis matrices do not match {len(symbols)} {kind} symbols."
                )
        elif symbols is None:
            symbols = tuple(result.undefined_names())
            notes += (_note_on_symbols(symbols),)
        declared = [x.real for x in self.used_names() if x.name in symbols]
        kind = kind or (SymbolKind.REAL if declared and all(declared) else SymbolKind.COMPLEX)
        if not symbols:
            raise InputError("the code has no symbols.")
        count = len(symbols) * len(kind.units)
        REAL_SYMBOLS.enforce(count, f"a code with {count} real symbols")
        for name, uses in Counter([*symbols, *(result.parameters or ()), *self.definitions]).items():
            if uses > 1:
                raise InputError(
                    f"{quoted(name)} is declared twice among the symbols, parameters and definitions."
                )
        return replace(result, symbols=symbols, kind=kind, notes=notes)

    def _refuse_symbols_in_basis(self) -> None:
        """If every term of a list has an undeclared name, its members look like the parts of a codeword."""
        names = {*self.undefined_names(), *self.symbol_names} & {x.name for x in self.used_names()}
        if names:
            names -= angles_in(self.nodes())
        if not names:
            return
        degrees = Degrees(names, self.definitions)
        found: set[int] = set()
        for entry in (x for grid in self.grids for row in grid for x in row):
            if isinstance(entry, tree.Node):
                found |= degrees(entry)
            elif entry:
                found.add(0)
        are_rows = all(len(grid) == 1 for grid in self.grids)
        are_vectors = are_rows or all(len(grid[0]) == 1 for grid in self.grids)
        if 0 in found or 1 not in found or (HIGHER in found and not are_vectors):
            return
        listed = first_few(sorted(names, key=_natural_order), ", ...")
        if are_vectors:
            remedy = f"Stack them as the {'rows' if are_rows else 'columns'} of one matrix."
        else:
            remedy = "Write the codeword as one matrix."
        raise InputError(
            f"the members of the list may be parts of a codeword in {listed}, and not a basis.",
            f"{remedy} If they are a basis, declare these names with --parameters.",
        )

    def _with_guessed_parameters(self) -> Description:
        names = self.undefined_names()
        if self.symbols is None and not self.is_basis:
            angles = angles_in(self.nodes())
            mixed = not all(x.real for name, x in names.items() if name not in angles)
            names = {name: x for name, x in names.items() if name in angles or (mixed and x.real)}
        guessed = tuple(names)
        notes = (_note_on_parameters(guessed),) if guessed else ()
        return replace(self, parameters=guessed, guessed_parameters=guessed, notes=self.notes + notes)


def _with_nodes_first(nodes: list[tree.Node]) -> Description:
    """An empty description, which pickle fills in once it has the nodes."""
    return object.__new__(Description)


def _fresh_symbols(description: Description, count: int) -> tuple[str, ...]:
    taken = {*description.definitions, *(description.parameters or ()), *description.undefined_names()}
    stem = "s"
    while True:
        names = tuple(f"{stem}{k + 1}" for k in range(count))
        if taken.isdisjoint(names):
            return names
        stem += "s"

"""The comments of a LaTeX file that say what a formula cannot, such as `% symbol_kind = real`."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.parser import parse_name
from algebra.formats.notations.core.syntax import Statement, Term, literal

NAMES_COMMENT = re.compile(r"(?m)^(% *names *=(?: +\w+:\w+)+ *)$")
_OPTION = re.compile(r"(?m)^% *(symbols|symbol_kind|parameters|dropped_symbols) *= *(.*?) *$")
_TOLERANCE = re.compile(r"(?m)^% *tolerance *= *([-+.0-9eE]+) *$")


@dataclass(frozen=True)
class Comments:
    """`names` takes a name as the formulas spell it to the name that is meant, as in `% names = s1:s_1`.

    A name in it has no special meaning: e is not Euler's number, and x_{1I} is not a coordinate of x_1.
    """

    options: dict[str, str]
    names: dict[str, str]
    # The true names of the symbols and parameters.
    variables: frozenset[str]

    @classmethod
    def of(cls, text: str) -> Comments:
        pairs = [pair for line in NAMES_COMMENT.findall(text) for pair in re.findall(r"(\w+):(\w+)", line)]
        names = {written: parse_name(meant) for written, meant in pairs}
        if len(set(names.values())) < len(pairs):
            raise InputError(f"the comment {quoted('% names')} gives a name twice.")
        options = dict(_OPTION.findall(text))
        if tolerance := _TOLERANCE.search(text):
            options["tolerance"] = tolerance[1]
        variables: list[str] = []
        for key in options.keys() & {"symbols", "parameters"}:
            listed = [names.get(x, x) for x in options[key].replace(",", " ").split()]
            options[key] = " ".join(listed)
            variables += listed
        return cls(options, names, frozenset(variables))

    def with_true_names(self, statement: Statement) -> Statement:
        if not self.names:
            return statement
        target, value = statement
        return Statement(self._renamed(target) if target else None, self._renamed(value))

    def _renamed(self, term: Term) -> Term:
        if term.kind == "name" and term.word in self.names:
            name = self.names[term.word]
            if name in self.variables:
                return literal(term.position, tree.Name(name, real=False))
            return replace(term, word=name)
        if term.is_call("rootof"):
            # Its variable is its own.
            return term
        return replace(term, parts=tuple(map(self._renamed, term.parts)))

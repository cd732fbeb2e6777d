"""Writes api.md from the docstrings of all that `algebra` and `proofs` export. Run it with `make api`."""

from __future__ import annotations

import dataclasses
import inspect
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cached_property
from pathlib import Path

import algebra
import proofs

PAGE = Path(__file__).with_name("api.md")
EXPORTS = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (algebra, proofs)
    for name in package.__all__
}

# An export stands under the first title that lists the start of its module's name.
_CHAPTERS = {
    "Codes": (
        "algebra.codes",
        "algebra.loading",
        "algebra.saving",
        "algebra.basis_change",
        "algebra.catalogue",
    ),
    "Numbers, rings and matrices": ("algebra.rings", "algebra.lattices"),
    "Algebras": ("algebra.simple", "proofs.algebras"),
    "Families and relations": ("algebra.kronecker", "proofs.relations"),
    "Decodability and diversity": ("proofs.analysis", "proofs.decodability", "proofs.diversity"),
    "Comparing and tuning codes": ("proofs.design",),
    "Decoders": ("proofs.decoding",),
    "The paper": ("proofs.paper",),
    "Results, evidence and certificates": ("proofs",),
}
_ERRORS = "Errors"
# Members that serve the package's own computations. They keep working, but are not for new programs.
_INTERNAL = {
    "AlgebraicNumber": "terms lowest",
    "Analysis": "values",
    "ArtinRing": "nodes flat_table action_of",
    "Certification": "codebook kept rule kept_llrs llr_pairs",
    "Crosscheck": "code",
    "Certifier": "codebook",
    "Code": "description rounding angles entry_nodes",
    "CyclicAlgebra": "layer_matrix complex_above real_invariants",
    "Element": "size node",
    "FixedAngle": "node",
    "FunctionField": "indeterminates reduced polynomial fraction substituted coefficients rationalised",
    "GeneratedAlgebra": "closure central_action",
    "Homomorphism": "of_monomial",
    "IntegersModulo": "easy_fibres find_fibres",
    "Matrix": "slices of_elements",
    "NumberField": "roots reduce from_terms monomials reduced_monomial is_built_on recall",
    "PresentedAlgebra": "basis_nodes",
    "RationalFunction": "parts used is_entire is_evidently_non_negative",
    "Ring": "tree_of",
    "SquareRootRing": "chosen",
}

_INTRODUCTION = """\
# API reference

<!-- Made by `make api` from the docstrings. Edit those, not this page. -->

Every name that `algebra` and `proofs` export. [Python](python.md) introduces them by example. The
examples here assume these imports:

```pycon
>>> from algebra import *
>>> from proofs import *

```

| In a signature | Stands for |
|---|---|
| `Expression` | An integer, a fraction, a float, text such as `"sqrt(2)"`, or a SymPy expression |
| `NumberLike` | That, or an `Element` |
| `FieldLike` | A `NumberField`, or what `number_field` reads |
| `MatrixLike` | A `Matrix`, a list of rows, or a matrix of NumPy or SymPy |
| `CodeSource`, `ConstellationSource` | A code or a constellation, its name, or whatever loads as one |
| `SquareLike` | A square matrix, an element of an algebra, or a Kronecker word |
| `ItemsSource` | A code, a family, or a list of matrices, elements or words |
| `PlaceLike`, `Invariants` | A `Place`, a prime or `"real"`; a dictionary from places to fractions |
| `Names` | Names, in one string or in a list |
| `ArraySource`, `Points`, `ShortFloats` | Anything that NumPy reads as an array; an array of points; one of `float32` |
| `Certifiable`, `Plottable` | What `certificate` and `plot` say that they take |
| `Coordinates`, `SymbolVector`, `Point` | A tuple of scalars on a basis; values of the real symbols; a real and an imaginary part |
| `Case`, `Entry`, `Pair` | An index or two; a row and a column; two indices, or in an algebra two elements |
| `Run`, `Size` | A letter with its number of repeats; an exact value, or at unit volume a float |
| `E`, `E_co`, `Member_co`, `Given_contra` | The class of the elements; for the last, whatever converts to one |
| `Json` | Lists, dictionaries, text, numbers and None |
| `fmpz`, `fmpq`, `fmpq_poly`, `acb` | python-flint's integers, rationals, polynomials and balls |
"""


def internal_members(kind: type) -> set[str]:
    return {name for base in kind.__mro__ for name in _INTERNAL.get(base.__name__, "").split()}


def _chapter(value: object) -> str:
    if isinstance(value, type) and issubclass(value, Exception):
        return _ERRORS
    return next(title for title, modules in _CHAPTERS.items() if value.__module__.startswith(modules))


def _signature(name: str, function: Callable[..., object], is_constructor: bool = False) -> str:
    signature = inspect.signature(function)
    parameters = [each for each in signature.parameters.values() if each.name not in ("self", "cls")]
    returns = signature.empty if is_constructor else signature.return_annotation
    text = str(signature.replace(parameters=parameters, return_annotation=returns))
    # Annotations are kept as text, which prints in quotes.
    return name + re.sub(r"""(: | -> )(['"])(.*?)\2""", r"\1\3", text)


def _prose(text: str) -> str:
    """Outside code, the stars of A* and the angle brackets of i < j are not markup."""
    pieces = re.split(r"(`[^`]*`)", text)
    return "".join(x if x.startswith("`") else re.sub(r"([*<_])", r"\\\1", x) for x in pieces)


def _paragraphs(docstring: str) -> Iterator[str]:
    for paragraph in docstring.split("\n\n"):
        yield f"```pycon\n{paragraph}\n\n```" if paragraph.startswith(">>>") else _prose(paragraph)


def _own_docstring(value: object) -> str:
    return inspect.cleandoc(value.__doc__ or "")


def _definitions(kind: type) -> dict[str, object]:
    """A class's members, with those that it inherits from classes which have no entry of their own."""
    documented = [base for base in kind.__mro__[1:] if base in EXPORTS.values()]
    found: dict[str, object] = {}
    for base in kind.__mro__:
        is_ours = base.__module__.startswith(("algebra.", "proofs."))
        if is_ours and not any(issubclass(other, base) for other in documented):
            found |= {name: member for name, member in vars(base).items() if name not in found}
    hidden = internal_members(kind)
    return {name: x for name, x in found.items() if not name.startswith("_") and name not in hidden}


def _members(kind: type) -> Iterator[str]:
    """One item for each property or method that has a docstring. The others are for the package's own use."""
    for name, member in _definitions(kind).items():
        if isinstance(member, classmethod | staticmethod):
            name = f"{kind.__name__}.{name}"
            member = member.__func__
        if not isinstance(member, property | cached_property) and not inspect.isfunction(member):
            continue
        if member.__doc__:
            title = _signature(name, member) if inspect.isfunction(member) else name
            text = "\n\n".join(_paragraphs(_own_docstring(member)))
            yield f"- `{title}`: " + re.sub(r"\n(?=.)", "\n  ", text)


def _enum_value(member: Enum) -> str:
    if isinstance(member, proofs.Method):
        return f"`{member.name}` ({_prose(member.wording)})"
    return f"`{member.name} = {member.value!r}`"


def _class_facts(kind: type) -> Iterator[str]:
    exported = [base for base in kind.__mro__[1:] if base in EXPORTS.values()]
    nearest = [x for x in exported if not any(x is not y and issubclass(y, x) for y in exported)]
    bases = [f"[`{x.__name__}`](#{x.__name__.lower()})" for x in nearest]
    if bases:
        yield f"A kind of {' and '.join(bases)}."
    if issubclass(kind, Enum):
        yield "Values: " + ", ".join(map(_enum_value, kind)) + "."
    elif dataclasses.is_dataclass(kind):
        public = (x for x in dataclasses.fields(kind) if not x.name.startswith("_"))
        names = [f"`{x.name}: {x.type}`" for x in public if x.name not in internal_members(kind)]
        yield "Attributes: " + ", ".join(names) + "."
    members = list(_members(kind))
    if members:
        yield "\n".join(members)


def _is_built_by_users(kind: type) -> bool:
    """Its examples call it. Other classes are only received, and their constructors are the package's own."""
    return not issubclass(kind, Enum) and bool(re.search(rf">>> .*\b{kind.__name__}\(", kind.__doc__ or ""))


def _entry(full_name: str, value: Callable[..., object]) -> Iterator[str]:
    yield f"### {value.__name__}"
    if not isinstance(value, type):
        yield f"`{_signature(full_name, value)}`"
    elif _is_built_by_users(value):
        yield f"`class {_signature(full_name, value.__init__, is_constructor=True)}`"
    else:
        yield f"`class {full_name}`"
    yield from _paragraphs(_own_docstring(value))
    if isinstance(value, type):
        yield from _class_facts(value)


def page() -> str:
    chapters: dict[str, list[str]] = defaultdict(list)
    # Functions come first, since they are the way in.
    for name in sorted(EXPORTS, key=lambda name: (isinstance(EXPORTS[name], type), name.split(".")[1])):
        chapters[_chapter(EXPORTS[name])].append(name)
    blocks = [_INTRODUCTION.rstrip()]
    for title in (*_CHAPTERS, _ERRORS):
        short_names = [name.split(".")[1] for name in chapters[title]]
        blocks += [f"## {title}", " · ".join(f"[{name}](#{name.lower()})" for name in short_names)]
        for name in chapters[title]:
            blocks += _entry(name, EXPORTS[name])
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")

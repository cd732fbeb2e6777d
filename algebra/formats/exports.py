"""Codes and families as LaTeX and as code files, which read back as what they were."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from algebra.codes.code import Code
from algebra.codes.descriptions import Description, node_of
from algebra.codes.uncertainty import radii_of
from algebra.expressions import tree
from algebra.expressions.printing import latex_printer, matrix_latex, to_latex
from algebra.formats.code_files import format_code_file
from algebra.formats.latex_names import Spelling, spellings_of
from algebra.formats.objects import describe_object
from algebra.kronecker.family import Family


def _display(equations: list[str]) -> str:
    return "".join(f"\\[ {equation} \\]\n" for equation in equations)


def family_latex(family: Family, expand: bool = False) -> str:
    """An amsmath fragment, with one display for each element so that pages can break between them."""
    if expand:
        return _display([f"A_{{{k}}} = {matrix.latex()}" for k, matrix in enumerate(family.expand(), 1)])
    letters = [f"{x.latex()} = {x.matrix.latex()}" for x in family.letters if x.matrix.shape != (1, 1)]
    if algebra := family.algebra:
        letters.append(rf"e^2 = {algebra.a.latex()}, \quad f^2 = {algebra.b.latex()}, \quad fe = -ef")
    return _display([*letters, *(f"A_{{{k}}} = {word.latex()}" for k, word in enumerate(family, 1))])


def _tolerance(code: Code) -> float | None:
    """What the digits in a text would not show: a stated tolerance, or the precision of narrow floats."""
    if code.rounding is None:
        return None
    return code.description.tolerance or code.rounding.narrow_noise


def _as_understood(code: Code) -> Description:
    """A description that is as exact or as uncertain as the code when it is read again."""
    written = code.description
    if not (code._is_as_written and radii_of(written)):
        return replace(written, tolerance=_tolerance(code))

    def with_fractions(node: tree.Node) -> tree.Node:
        return tree.replaced(node, lambda x: tree.Number(x.value) if isinstance(x, tree.Number) else None)

    return written.rewritten(with_fractions)


def _comments(code: Code, spellings: Mapping[str, Spelling]) -> str:
    """What the formulas do not show."""
    written = code.description
    renamed = [f"{x.read}:{name}" for name, x in spellings.items() if x.needs_comment(name)]
    tolerance = _tolerance(code)
    lists: dict[str, list[str]] = {
        "symbols": [spellings[name].read for name in written.symbol_names],
        "symbol_kind": [written.symbol_kind],
        "parameters": [spellings[name].read for name in _parameters(code)],
        "names": renamed,
        "tolerance": [repr(tolerance)] if tolerance else [],
        "dropped_symbols": [", ".join(written.dropped)] if written.dropped else [],
    }
    return "".join(f"% {key} = {' '.join(words)}\n" for key, words in lists.items() if words)


def _keeps_formula(code: Code) -> bool:
    """The basis shows neither the digits of rounded decimals nor the values of fixed angles."""
    return code.may_be_rounded or bool(code.fixed_angles)


def _parameters(code: Code) -> tuple[str, ...]:
    """A formula as it was written may have a parameter that cancels."""
    written = code.description.parameters if _keeps_formula(code) else None
    free = (name for name in code.parameters if name not in code.fixed_angles)
    return tuple(dict.fromkeys((*free, *(written or ()))))


def _free_title(letter: str, spellings: Mapping[str, Spelling]) -> str:
    """A name for the matrices that, with or without a number, nothing else has."""
    taken = {text.rstrip("0123456789") for name, x in spellings.items() for text in (name, x.read)}
    while letter in taken:
        letter += letter[0]
    return to_latex(tree.Name(letter))


def code_latex(code: Code) -> str:
    """Rounded decimals and fixed angles are kept as written, and so are definitions that may hold them."""
    keeps_formula = _keeps_formula(code)
    written = _as_understood(code) if keeps_formula else code.description
    grids = written.grids if keeps_formula else (tuple(map(tuple, code.entry_nodes())),)
    definitions = written.definitions if keeps_formula else {}
    spellings = spellings_of([*written.symbol_names, *_parameters(code), *definitions])
    # A bar on a defined name could be read as a Galois conjugate.
    printer = latex_printer({name: x.typeset for name, x in spellings.items()}, starred=definitions)
    matrices = [matrix_latex([[printer(node_of(x)) for x in row] for row in grid]) for grid in grids]
    if keeps_formula and written.is_basis:
        title = _free_title("A", spellings)
        equations = [f"{title}_{{{k}}} = {matrix}" for k, matrix in enumerate(matrices, 1)]
    else:
        equations = [f"{_free_title('X', spellings)} = {matrices[0]}"]
    equations += [f"{spellings[name].typeset} = {printer(node)}" for name, node in definitions.items()]
    return _comments(code, spellings) + _display(equations)


def code_toml(code: Code) -> str:
    return format_code_file(_as_understood(code))


def family_toml(family: Family) -> str:
    return format_code_file(replace(describe_object(family), parameters=()).completed())

"""Matrices as a script for PARI/GP. Users' names enter it only as a string or as single letters."""

import re
from collections.abc import Callable, Mapping, Sequence

from algebra.codes.fixed_angles import FixedAngle, with_true_angles
from algebra.errors import printable
from algebra.expressions import tree
from algebra.expressions.functions import PRIMITIVES
from algebra.expressions.printing import to_text
from algebra.rings.base import Element
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import NumberField


def _nearest_root(root: tree.RootOf) -> str:
    in_x = tree.replaced(root.polynomial, lambda x: tree.Name("'x") if isinstance(x, tree.Name) else None)
    near = _expression(root.near, {"i": "I", "j": "I"})
    return f"vecsort(polroots({to_text(in_x)}), w -> abs(w - ({near})))[1]"


def _expression(root: tree.Node, names: Mapping[str, str]) -> str:
    def translated(node: tree.Node, parts: list[tree.Node]) -> tree.Node:
        match node:
            case tree.RootOf():
                return tree.Name(_nearest_root(node))
            case tree.Call():
                return tree.Call(PRIMITIVES[node.function].gp or node.function, parts[0])
            case tree.Name():
                return tree.Name(names[node.name])
        return tree.Name("Pi") if node is tree.PI else tree.rebuilt(node, parts)

    return to_text(tree.fold(root, translated))


def _vector(matrices: Sequence[Matrix], entry: Callable[[Element], str]) -> str:
    bodies = (
        "; ".join(", ".join(entry(x) if x else "0" for x in row) for row in matrix.rows)
        for matrix in matrices
    )
    return "{[\n" + ",\n".join(f"  Mat([{body}])" for body in bodies) + "\n]};\n"


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'


def format_gp(name: str, matrices: Sequence[Matrix], fixed: Mapping[str, FixedAngle] | None = None) -> str:
    """`A` holds the complex matrices, as a function of any parameters. `A_exact` has them in Q[y]/(field)."""
    matrices = in_common_ring(matrices)
    ring = matrices[0].ring
    angles = fixed or {}
    free = [x for x in ring.parameters if x not in angles]
    names = {x: x if re.fullmatch("[a-v]", x) else f"p{k}" for k, x in enumerate(free, 1)}
    text = f"name = {_string(name)};\n"
    if names:
        text += f"parameters = [{', '.join(map(_string, names))}];\n"
        text += f"A({', '.join(names.values())}) = "
    else:
        text += "A = "
    text += _vector(matrices, lambda x: _expression(with_true_angles(x.node(), angles), names))
    if isinstance(ring, NumberField):
        field = absolute(ring)
        text += f"field = Polrev([{', '.join(map(str, field.modulus))}], 'y);\n"
        text += f"root = {_expression(field.generator.node(), {})};\n"

        def residue(entry: Element) -> str:
            coefficients = ", ".join(map(str, field.coefficients(ring.lift(entry))))
            return f"Mod(Polrev([{coefficients}], 'y), field)"

        text += "A_exact = " + _vector(matrices, residue)
    return text

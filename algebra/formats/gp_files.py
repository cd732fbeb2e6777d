"""Matrices as a script for PARI/GP. Users' names enter it only as a string or as single letters."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from algebra.errors import printable
from algebra.expressions import tree
from algebra.expressions.printing import to_text
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.absolute import absolute

_FUNCTIONS = {"conjugate": "conj", "re": "real", "im": "imag"}


def _expression(root: tree.Node, names: Mapping[str, str]) -> str:
    def translated(node: tree.Node, parts: list[tree.Node]) -> tree.Node:
        if isinstance(node, tree.RootOf):
            polynomial = to_text(
                tree.replaced(
                    node.polynomial, lambda x: tree.Name("'x") if isinstance(x, tree.Name) else None
                )
            )
            return tree.Name(
                f"vecsort(polroots({polynomial}), w -> abs(w - "
                f"({_expression(node.near, {'i': 'I', 'j': 'I'})})))[1]"
            )
        if isinstance(node, tree.Call):
            return tree.Call(_FUNCTIONS.get(node.function, node.function), parts[0])
        return (
            tree.Name("Pi")
            if node is tree.PI
            else tree.Name(names[node.name])
            if isinstance(node, tree.Name)
            else tree.rebuilt(node, parts)
        )

    return to_text(tree.fold(root, translated))


def _vector(matrices: Sequence[Matrix], entry: Callable[[Any], str]) -> str:
    bodies = (
        "; ".join(", ".join(entry(x) if x else "0" for x in row) for row in matrix.rows)
        for matrix in matrices
    )
    return "{[\n" + ",\n".join(f"  Mat([{body}])" for body in bodies) + "\n]};\n"


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'


def format_gp(name: str, matrices: Sequence[Matrix]) -> str:
    """`A` holds the complex matrices, as a function of any parameters. `A_exact` has them in Q[y]/(field)."""
    matrices = in_common_ring(matrices)
    ring = matrices[0].ring
    names = {x: x if re.fullmatch("[a-v]", x) else f"p{k}" for k, x in enumerate(ring.parameters, 1)}
    text = f"name = {_string(name)};\n"
    text += (
        f"parameters = [{', '.join(map(_string, names))}];\nA({', '.join(names.values())}) = "
        if names
        else "A = "
    )
    text += _vector(matrices, lambda x: _expression(x.node(), names))
    if matrices[0].is_numeric:
        field = absolute(ring)
        text += f"field = Polrev([{', '.join(map(str, field.modulus))}], 'y);\n"
        text += f"root = {_expression(field.generator.node(), {})};\n"
        text += "A_exact = " + _vector(
            matrices, lambda x: f"Mod(Polrev([{', '.join(map(str, field.coefficients(x)))}], 'y), field)"
        )
    return text

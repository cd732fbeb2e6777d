"""The grammar of equations between matrices.

It differs from that of scalars: I is the identity, marks such as ^-1 and ' may follow each other, and a
star may be an adjoint. In the trees, the call `conjugate` is the adjoint.
"""

from __future__ import annotations

import re
from functools import cache
from itertools import pairwise
from typing import cast

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken, v_args

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.decimals import decimal
from algebra.expressions.functions import function_named
from algebra.expressions.limits import STATEMENT_LENGTH
from algebra.expressions.parser import FROM_SUPERSCRIPT

IDENTITY = "I"

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–·⋅×∗@’′", "0123456789--*****''")
_GRAMMAR = r"""
sides: sum (_EQUALS sum)*
?sum: signed term*
term: ADD signed -> sign
?signed: product | ADD signed -> sign
?product: marked factor*
factor: MULTIPLY? marked
?marked: atom mark*
?mark: ADJOINT | INVERSE_ADJOINT | EXPONENT | _POWER "(" sum ")"
?atom: DECIMAL -> decimal
     | IMAGINARY -> imaginary
     | NAME -> name
     | CALL sum ")" -> call
     | "(" sum ")"
_EQUALS: "==" | "="
ADD: "+" | "-"
MULTIPLY: "*" | "/"
ADJOINT.3: /'|\^(?:[*H]|\{[*H]\}|\([*H]\))/
INVERSE_ADJOINT.3: /\^(?:-[*H]|\{-[*H]\}|\(-[*H]\))/
EXPONENT.3: /(?:\^|\*\*)\s*(?:-?[0-9]+(?![0-9.])|\{-?[0-9]+\})/
_POWER.2: "^" | "**"
IMAGINARY.2: /[0-9]+(?:\.[0-9]*)?j\b/
DECIMAL: /[0-9]+(?:\.[0-9]*)?|\.[0-9]+/
CALL.2: /(?!i\()[^\W\d_]\w*\(/
NAME: /[^\W\d_]\w*/
%ignore /\s+/
"""

_ADJOINTS = "Write the adjoint as A', A^* or A^H."
# What people write, and why it is not read. The first that matches counts.
_REFUSED = (
    (r"[!~/<>]=|[<>≠≤≥]", "is not an equation", "Only equations are proved or assumed."),
    (
        r"\^\s*[{(]?-?(?:[Tt]\b|\\top|⊤)|\.'|\.T\b|ᵀ",
        "has a transpose",
        f"Only the conjugate transpose is known. {_ADJOINTS}",
    ),
    (
        r"†|\\dag|\^\s*[{(]?\+",
        "has a mark that may be the adjoint or the pseudoinverse",
        f"{_ADJOINTS} For a pseudoinverse, name it and assume its four equations.",
    ),
    (
        r"(?<![\^*{(-])\*\s*(?:[-+=)]|$)|[\w)]\*\s+[\w(*]",
        "has a star that may be an adjoint or a product",
        f"{_ADJOINTS} Write a product as A*B or A*(-B).",
    ),
    (
        r"(?<![\w.^])[0-9.]+[eE][-+]?[0-9]",
        "has an e that may be a matrix or part of a number",
        "Write 2*10^3, or 2*E3.",
    ),
    (
        r"(?:\^|\*\*)\s*(?:-?[0-9]+|\([^()]*\)|\{-?[0-9]+\})\s*(?:\^|\*\*)\s*[({]?-?[0-9]",
        "has a power of a power, or a power as an exponent",
        "Add brackets.",
    ),
    (
        r"(?:\^|\*\*)\s*-?(?:1\s*/\s*[0-9]|[0-9]*[13579]\s*/\s*2(?![0-9]))",
        "has a fraction that may be an exponent",
        "Write (A^-1)/2. For a root, name it and assume its equation, such as R^2 = A.",
    ),
)


def _adjoint(node: tree.Node) -> tree.Node:
    return tree.Call("conjugate", node)


def _inverse(node: tree.Node) -> tree.Node:
    return tree.Power(node, tree.number(-1))


@v_args(inline=True)
class _TreeBuilder(Transformer[Token, tree.Node]):
    """One method for each rule of the grammar."""

    def sides(self, *sides: tree.Node) -> tuple[tree.Node, ...]:
        return sides

    def sum(self, *terms: tree.Node) -> tree.Node:
        return tree.Sum(terms)

    def sign(self, sign: Token, operand: tree.Node) -> tree.Node:
        if sign == "+":
            return operand
        factors = operand.factors if isinstance(operand, tree.Product) else (operand,)
        return tree.Product((tree.number(-1), *factors))

    def factor(self, *parts: Token | tree.Node) -> tuple[str, tree.Node]:
        *operator, operand = parts
        return "".join(map(str, operator)), cast(tree.Node, operand)

    def product(self, first: tree.Node, *factors: tuple[str, tree.Node]) -> tree.Node:
        for (before, _), (operator, operand) in pairwise([("", first), *factors]):
            if not operator and before == "/":
                raise InputError("a factor after a denominator may belong to it or not.", "Add brackets.")
            if not operator and isinstance(operand, tree.Number):
                raise InputError("a number follows a factor without a sign.", "Write a product with *.")
        operands = (tree.Call("divide", x) if operator == "/" else x for operator, x in factors)
        return tree.Product((first, *operands))

    def marked(self, node: tree.Node, *marks: Token | tree.Node) -> tree.Node:
        for mark in marks:
            if isinstance(mark, tree.Node):
                node = tree.Power(node, mark)
            elif mark.type == "EXPONENT":
                size = decimal(mark.strip("^*{}- \t\n\r\f\v"))
                node = tree.Power(node, tree.Number(-size.value) if "-" in mark else size)
            else:
                node = _adjoint(node if mark.type == "ADJOINT" else _inverse(node))
        return node

    def decimal(self, digits: Token) -> tree.Node:
        return decimal(digits)

    def imaginary(self, digits: Token) -> tree.Node:
        return tree.Product((decimal(digits[:-1]), tree.IMAGINARY_UNIT))

    def name(self, word: Token) -> tree.Node:
        constants = {"i": tree.IMAGINARY_UNIT, "pi": tree.PI, "π": tree.PI}
        return constants.get(word) or tree.Name(str(word))

    def call(self, opening: Token, argument: tree.Node) -> tree.Node:
        word = opening[:-1]
        if word in ("inv", "inverse"):
            return _inverse(argument)
        if word in ("adjoint", "ctranspose"):
            return _adjoint(argument)
        function = function_named(word)
        if function is None or function.arity != 1 or tree.names([argument]):
            raise InputError(
                f"{quoted(opening + '...)')} is not read: of a matrix, only inv and adjoint are functions.",
                f"Write a product with *. {_ADJOINTS} Numbers may use sqrt, exp and the like.",
            )
        return function.applied(argument)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sides", parser="lalr", lexer="basic", transformer=_TreeBuilder())


def _syntax_error(text: str, error: UnexpectedInput) -> InputError:
    position = error.pos_in_stream or 0
    found = str(error.token) if isinstance(error, UnexpectedToken) else text[position]
    if not found:
        remedy = 'A ")" is missing.' if text.count("(") > text.count(")") else ""
        return InputError(f"{quoted(text)} ends too early.", remedy)
    remedy = ""
    if text[:position].rstrip().endswith(("^", "**")):
        remedy = f"An exponent is a whole number. {_ADJOINTS}"
    elif found in ",;":
        remedy = "Give each equation on its own."
    return InputError(
        f"{quoted(text)} has an unexpected {quoted(found)} at character {position + 1}.", remedy
    )


def _plain(text: str) -> str:
    """With the marks of print as those of a keyboard."""
    raised = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*[⁰¹²³⁴⁵⁶⁷⁸⁹ᴴ]", lambda run: "^" + run[0].translate(FROM_SUPERSCRIPT), text)
    return raised.replace("ᴴ", "H").translate(_PLAIN).strip()


def parse_sides(text: str) -> tuple[tree.Node, ...]:
    """The trees of what stands between the equals signs. A quotient's divisor is in the call `divide`."""
    STATEMENT_LENGTH.enforce(len(text), "the equation")
    plain = _plain(text)
    if not plain:
        raise InputError("the equation is empty.")
    for pattern, fault, remedy in _REFUSED:
        if found := re.search(pattern, plain):
            raise InputError(f"{quoted(plain)} {fault}, at character {found.start() + 1}.", remedy)
    try:
        # Lark's types do not know that its transformer has made the trees.
        return cast(tuple[tree.Node, ...], _parser().parse(plain))
    except UnexpectedInput as error:
        raise _syntax_error(plain, error) from None

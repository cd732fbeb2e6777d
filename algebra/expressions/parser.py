"""The one expression grammar. Text becomes a tree; nothing is evaluated here."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache
from typing import cast

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken, v_args

from algebra.errors import InputError, quoted, suggestion
from algebra.expressions.decimals import decimal
from algebra.expressions.functions import FUNCTIONS, ONLY_IN_FORMULAS, function_named
from algebra.expressions.limits import NESTING
from algebra.expressions.products import UnwrittenProducts
from algebra.expressions.tree import (
    CONSTANTS,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    number,
)

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FRACTIONS = "¼½¾"
_NAME = rf"[^\W\d{_SUPERSCRIPTS}{_FRACTIONS}][^\W{_SUPERSCRIPTS}{_FRACTIONS}]*"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# One character for one, so that positions in messages stay true.
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–·⋅×∗", "0123456789--****")
FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS + "⁻", "0123456789-")

_GRAMMAR = rf"""
?sum: product term*
term: ADD product -> sign
?product: signed factor*
factor: MULTIPLY signed
?signed: power | ADD signed -> sign
?power: root | root _POWER signed | root SUPERSCRIPT -> superscript | root _CONJUGATE -> conjugate
?root: atom | "√" root -> square_root
?atom: DECIMAL -> decimal
     | IMAGINARY -> imaginary
     | FRACTION -> fraction
     | NAME -> name
     | NAME "(" sum ("," sum)* ")" -> call
     | "(" sum ")"
ADD: "+" | "-"
MULTIPLY: "*" | "/"
_POWER.2: "^" | "**"
_CONJUGATE.3: "^*" | "'"
SUPERSCRIPT: /⁻?[{_SUPERSCRIPTS}]+/
IMAGINARY.2: /{DECIMAL}[ij](?!\w)/
DECIMAL: /{DECIMAL}/
FRACTION: /[{_FRACTIONS}]/
NAME: /{_NAME}/
%ignore /\s+/
"""


def _negative(node: Node) -> Node:
    if isinstance(node, Number):
        return Number(-node.value, node.uncertainty)
    return Product((number(-1), *(node.factors if isinstance(node, Product) else (node,))))


def vulgar_fraction(character: str) -> Number:
    """The value of ¼, ½ or ¾."""
    return number(_FRACTIONS.index(character) + 1, 4)


def _not_a_function(word: str) -> InputError:
    if instead := ONLY_IN_FORMULAS.get(word.lower()):
        return InputError(f"{quoted(word)} is not a function in an expression.", f"Write {instead}.")
    *others, last = FUNCTIONS
    return InputError(
        f"{quoted(word)} is not a function.",
        suggestion(word, FUNCTIONS)
        + "A name before a bracket may be a factor or a function. "
        + f"Write a product with *. The functions are {', '.join(others)} and {last}.",
    )


@v_args(inline=True)
class _TreeBuilder(Transformer[Token, Node]):
    """One method for each rule of the grammar."""

    def sum(self, *terms: Node) -> Node:
        return Sum(terms)

    def product(self, *factors: Node) -> Node:
        return Product(factors)

    def sign(self, sign: Token, operand: Node) -> Node:
        return _negative(operand) if sign == "-" else operand

    def factor(self, operator: Token, operand: Node) -> Node:
        return Power(operand, number(-1)) if operator == "/" else operand

    def power(self, base: Node, exponent: Node) -> Node:
        return Power(base, exponent)

    def superscript(self, base: Node, raised: Token) -> Node:
        digits = raised.translate(FROM_SUPERSCRIPT)
        exponent = decimal(digits.lstrip("-"))
        return Power(base, _negative(exponent) if digits[0] == "-" else exponent)

    def conjugate(self, operand: Node) -> Node:
        return Call("conjugate", operand)

    def square_root(self, operand: Node) -> Node:
        return Call("sqrt", operand)

    def decimal(self, digits: Token) -> Node:
        return decimal(digits)

    def imaginary(self, digits: Token) -> Node:
        return Product((decimal(digits[:-1]), Name(digits[-1])))

    def fraction(self, character: Token) -> Node:
        return vulgar_fraction(character)

    def name(self, word: Token) -> Node:
        text = str(word)
        return CONSTANTS.get("pi" if text == "π" else text) or Name(text)

    def call(self, word: Token, *arguments: Node) -> Node:
        function = function_named(word)
        if function is None:
            raise _not_a_function(word)
        if len(arguments) != function.arity:
            wanted = "1 argument" if function.arity == 1 else f"{function.arity} arguments"
            raise InputError(f"{function.name} takes {wanted}, not {len(arguments)}.")
        return function.applied(*arguments)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_TreeBuilder())


def _enforce_nesting(text: str) -> None:
    depth = 0
    for bracket in re.finditer("[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        NESTING.enforce(depth, quoted(text) if depth > NESTING.most else "")
    # Runs of signs and towers of powers nest without brackets.
    for run in re.finditer(r"(?:[-+√]\s*){2,}|(?:(?:\^|\*\*)[-+\s]*[\w.]+\s*){2,}", text):
        NESTING.enforce(len(re.findall(r"[-+√^]|\*\*", run[0])), quoted(text))


def _syntax_error(text: str, error: UnexpectedInput) -> InputError:
    position = error.pos_in_stream or 0
    if not isinstance(error, UnexpectedToken):
        return InputError(
            f"{quoted(text)} has an unexpected {quoted(text[position])} at character {position + 1}."
        )
    found = error.token
    remedy = ""
    if found.type == "$END":
        if text.count("(") > text.count(")"):
            remedy = 'A ")" is missing.'
        elif text.endswith("*"):
            remedy = "Write a conjugate as conj(s) or s^*."
        return InputError(f"{quoted(text)} ends too early.", remedy)
    if found[0].isalnum() or found[0] in "(√":
        remedy = "Write a product with *."
    elif found == ",":
        remedy = "Decimals take a point."
    return InputError(
        f"{quoted(text)} has an unexpected {quoted(found)} at character {position + 1}.", remedy
    )


def _with_written_products(text: str) -> Node:
    # Lark's types do not know that its transformer has made a Node.
    return cast(Node, _parser().parse(text))


def _with_unwritten_products(text: str) -> Node:
    products = UnwrittenProducts(text)
    reader = _parser().parse_interactive(text)
    # Each token is shown here before the parser takes it.
    for token in reader.iter_parse():
        if products.stands_before(token):
            reader.feed_token(Token("MULTIPLY", "*"))
    tree: Node = reader.feed_token(Token("$END", ""))
    return tree


def parse(text: str, *, signs_required: bool = False) -> Node:
    """The tree of an expression. With `signs_required`, factors that touch are no product.

    >>> from algebra.expressions.printing import to_text
    >>> to_text(parse("2(1+I)Sqrt(5)"))
    '2*(1 + I)*sqrt(5)'
    """
    plain = text.translate(_PLAIN).strip()
    if not plain:
        raise InputError("the expression is empty.")
    _enforce_nesting(plain)
    if "√" in plain:
        UnwrittenProducts(plain).refuse_rooted_imaginary()
    try:
        if signs_required:
            return _with_written_products(plain)
        # Most texts have all their signs, and this way is quicker for them.
        with suppress(UnexpectedInput, InputError):
            return _with_written_products(plain)
        return _with_unwritten_products(plain)
    except UnexpectedInput as error:
        raise _syntax_error(plain, error) from None


def parse_name(text: object) -> str:
    """A name that users may give to a symbol, a parameter or a definition, spelled as in a tree."""
    name = str(text).translate(_PLAIN).strip()
    if not re.fullmatch(_NAME, name):
        raise InputError(f"{quoted(text)} is not a name.", "A name is a letter, then letters, digits or _.")
    if name in CONSTANTS or name == "π":
        raise InputError(f"{quoted(name)} is a constant and cannot be redefined.", "Choose another name.")
    return name


def name_list(value: object) -> tuple[str, ...]:
    """Names from a list, or from one string with commas or spaces between them."""
    names = value.replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{quoted(value)} is not a list of names.", 'Write, for example, ["s1", "s2"].')
    return tuple(map(parse_name, names))

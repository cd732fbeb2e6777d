"""The Wolfram language: lists, assignments and functions with patterns such as f[a_, b_]."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import ClassVar

from flint import fmpq

from algebra.deadline import check_time
from algebra.errors import quoted
from algebra.expressions import tree
from algebra.expressions.functions import DEGREE, spellings
from algebra.expressions.limits import DIGITS
from algebra.formats.notations.core.parsing import MatrixForm, Parser, nesting_step, scan
from algebra.formats.notations.core.syntax import (
    NUMBER,
    Statement,
    Term,
    Token,
    as_term,
    call,
    product_of,
    spelled,
)
from algebra.formats.notations.mathematica.definitions import local_name

_SUFFIXES = {
    r"\[Conjugate]": "conjugate",
    r"\[Transpose]": "transpose",
    r"\[ConjugateTranspose]": "adjoint",
    r"\[HermitianConjugate]": "adjoint",
}
_SIGNS = {
    r"\[Times]": "*",
    r"\[InvisibleTimes]": "*",
    r"\[CircleTimes]": "⊗",
    r"\[Sqrt]": "√",
    r"\[Minus]": "-",
}
_GREEK = (
    "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma Tau "
    "Upsilon Phi Chi Psi Omega"
).split()
# The characters with names that count as letters. The others are operators or spaces.
_LETTER = (
    rf"\\\[(?:(?:Capital|Curly)?(?:{'|'.join(_GREEK)})|(?:Script|Gothic|DoubleStruck)(?:Capital)?[A-Z]"
    r"|Imaginary[IJ]|ExponentialE|Degree)\]"
)
_TOKENS = re.compile(
    # A backslash at the end of a line joins what stands on both sides of it into one word.
    r"(?P<joint>(?<=[\w.`])\\\n[ \t]*(?=[\w.`]|\*\^|\\\[))"
    r"|(?P<comment>\(\*)|(?P<skip>[^\S\n]+|\\\n|\\\[InvisibleSpace\]|In\[[0-9]+\]:=|Out\[[0-9]+\](?://\w+)?=)"
    rf"|(?P<text>\"[^\"\n]*+\")|(?P<number>{NUMBER}(?:``?(?:[+-]?{NUMBER})?)?(?:\*\^[+-]?{NUMBER})?)"
    rf"|(?P<name>(?:{_LETTER}|[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹])(?:{_LETTER}|[^\W_⁰¹²³⁴⁵⁶⁷⁸⁹])*+)|(?P<character>\\\[\w+\])"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|†)|(?P<mark>:=|//|;;|\+\+|--|[-+*/^=,;_@.()\[\]{}\n√⊗])"
)
_COMMENT_MARKS = re.compile(r"\(\*|\*\)")
_NAMED = {
    "ImaginaryI": "I",
    "ImaginaryJ": "I",
    "ExponentialE": "E",
    "Pi": "Pi",
    "Degree": "Degree",
    "π": "Pi",
    "Π": "capitalpi",
    "ϖ": "curlypi",
    "ⅈ": "I",
    "ⅉ": "I",
    "ⅇ": "E",
}
# Unicode's plain phi and epsilon are Mathematica's curly ones.
_VARIANTS = {
    r"\[Phi]": "ϕ",
    r"\[CurlyPhi]": "φ",
    r"\[Epsilon]": "ϵ",
    r"\[CurlyEpsilon]": "ε",
    r"\[CurlyTheta]": "ϑ",
    r"\[CurlyPi]": "ϖ",
    r"\[CurlyRho]": "ϱ",
    r"\[CurlyKappa]": "ϰ",
}
_UNREAD = (
    "GoldenAngle Catalan EulerGamma Glaisher Khinchin Infinity ComplexInfinity Indeterminate Nothing".split()
)
_OPERATORS = ("+", "-", "*", "/", "^", "=", ":=", ".", "@", "//", "√", "⊗", "·")


def _letters(name: str) -> str:
    """The same for α and \\[Alpha], which are one name to Mathematica, but not for alpha."""

    def character(found: re.Match[str]) -> str:
        size = "CAPITAL" if found[1] else "SMALL"
        word = found[2].upper().replace("LAMBDA", "LAMDA")
        return unicodedata.lookup(f"GREEK {size} LETTER {word}")

    for written, letter in _VARIANTS.items():
        name = name.replace(written, letter)
    return re.sub(rf"\\\[(Capital)?({'|'.join(_GREEK)})\]", character, name)


class MathematicaParser(Parser):
    language = "Mathematica"
    functions: Mapping[str, str] = spellings(lambda function: function.mathematica) | {
        **dict.fromkeys(("MatrixForm", "Simplify", "FullSimplify", "Expand", "N", "TraditionalForm"), "same"),
        "Transpose": "transpose",
        "Inverse": "inverse",
        "Complex": "complex",
        "SuperStar": "conjugate",
        "SuperDagger": "dagger",
        "Rational": "rational",
        "Surd": "surd",
        "ConjugateTranspose": "adjoint",
        "KroneckerProduct": "kron",
        "IdentityMatrix": "identity",
        "DiagonalMatrix": "diagonal",
        "ArrayFlatten": "blocks",
        "MatrixPower": "power",
        "PauliMatrix": "pauli",
        "Norm": "norm",
    }
    constants: ClassVar = {
        "I": tree.IMAGINARY_UNIT,
        "E": tree.Call("exp", tree.number(1)),
        "Pi": tree.PI,
        "pi": tree.PI,
        "Degree": DEGREE,
        "GoldenRatio": tree.multiply(
            tree.number(1, 2), tree.add([tree.number(1), tree.Call("sqrt", tree.number(5))])
        ),
    }
    separators: ClassVar = (";", "\n")
    # Times works entry by entry. Dot, the matrix product, binds most tightly, and then ⊗.
    products: Mapping[str, str] = {"*": ".*", "/": "./", "·": "center dot"}
    juxtaposition: ClassVar = (".*", ".*")
    matrix_form = MatrixForm("{", ", ", ", ", "}")
    chained_kinds = ("name", "apply", "subscript")
    broadcasts = True
    is_strict = True
    started = False

    def _end_of_comment(self, opening: re.Match[str]) -> int:
        depth = 0
        for mark in _COMMENT_MARKS.finditer(self.source.text, opening.start()):
            check_time()
            depth += 1 if mark[0] == "(*" else -1
            if not depth:
                return mark.end()
        raise self.source.error(opening.start(), "the comment is not closed.")

    def _character(self, token: Token) -> Token:
        if token.text not in (*_SUFFIXES, *_SIGNS):
            raise self.source.error(token.position, f"the character {quoted(token.text)} is not read.")
        return token._replace(kind=_SIGNS.get(token.text, "suffix"))

    def _spelled(self, token: Token, words: dict[str, str], owners: dict[str, str]) -> Token:
        """Each name has one spelling in plain letters, and no other name has the same."""
        if token.text in _UNREAD:
            raise self.source.error(token.position, f"Mathematica's {token.text} is not read.")
        word = re.sub(r"\\\[(\w+)\]", lambda x: _NAMED.get(x[1]) or x[1].lower(), token.text)
        letters = _letters(token.text)
        word = words.setdefault(letters, spelled(_NAMED.get(word, word)))
        if owners.setdefault(word, letters) != letters and word not in self.constants:
            raise self.source.error(
                token.position, f"two different names would both be called {quoted(word)}.", "Rename one."
            )
        return token._replace(text=word)

    def tokenise(self) -> Iterator[Token]:
        """A line ends a statement only if the statement is complete."""
        depth = 0
        last = ";"
        words: dict[str, str] = {}
        owners: dict[str, str] = {}
        for token in scan(self.source, _TOKENS, end_of_comment=self._end_of_comment):
            depth += nesting_step(token)
            if token.kind == "joint":
                raise self.source.error(
                    token.position, "the line is broken inside a number or a name.", "Join the two lines."
                )
            if token.kind == "character":
                token = self._character(token)
            elif token.kind == "*" and self.source.typed.startswith(("·", "⋅"), token.position):
                token = token._replace(kind="·")
            elif token.kind == "name":
                token = self._spelled(token, words, owners)
            if token.kind != "\n" or not (depth or last in _OPERATORS):
                last = token.kind
                yield token

    def value_of(self, token: Token) -> tree.Number:
        """1.23456`3 is known to three digits, and 1.23456``3 to three places."""
        mantissa, _, shift = token.text.partition("*^")
        digits, _, precision = mantissa.partition("`")
        known = precision.lstrip("`")
        if "." in shift or (known and not 1 <= float(known) <= DIGITS.most):
            raise self.source.error(token.position, f"the number {quoted(token.text)} is not read.")
        number = super().value_of(token._replace(text=f"{digits}e{shift}" if shift else digits))
        if mantissa.isdigit():
            return tree.Number(number.value)
        if not known or not number.uncertainty:
            return number
        scale = 1 if precision.startswith("`") else number.value
        doubt = scale * fmpq(10) ** -int(float(known))
        return tree.Number(number.value, max(doubt, number.uncertainty))

    def _definitions(self) -> list[Statement]:
        found = super().statement()
        if found[0].target or not (sign := self.take(":=")):
            return found
        return [Statement(found[0].value, Term("delayed", sign.position, parts=(self.expression(),)))]

    def statement(self) -> list[Statement]:
        """Clearing names changes nothing before the first definition."""
        if self.next.text in ("Clear", "ClearAll") and not self.started:
            self.expression()
            return []
        self.started = True
        return self._definitions()

    def expression(self) -> Term:
        term = super().expression()
        while self.take("//"):
            name = self.expect("name")
            term = Term("apply", name.position, name.text, (term,))
        return term

    def _joined(self, sign: str, operator: str, operand: Callable[[], Term]) -> Term:
        factors = [operand()]
        while self.take(sign):
            factors.append(operand())
        return product_of(factors[0].position, [operator] * len(factors[1:]), factors)

    def _dotted(self) -> Term:
        return self._joined(".", "dot", super().unary)

    def unary(self) -> Term:
        if self.ahead(-1).kind == "/":
            term = self._dotted()
            if self.next.kind == "⊗":
                raise self.source.error(
                    self.next.position, "it is not clear where the denominator ends.", "Add brackets."
                )
            return term
        return self._joined("⊗", "circle times", self._dotted)

    def _exponent(self) -> Term:
        """A sign takes in a dot that follows, and a plain exponent does not."""
        with self.inside():
            return self._dotted() if self.next.kind in ("+", "-") else self.power()

    def postfix(self, term: Term) -> Term | None:
        if token := self.take("suffix"):
            return call(_SUFFIXES[token.text], token.position, term)
        if (self.next.kind, self.ahead().kind) == ("^", "*"):
            self.index += 2
            return call("conjugate", term.position, term)
        if token := self.take("^"):
            return call("pow", token.position, term, self._exponent())
        raised = super().postfix(term)
        if raised is None:
            return None
        return replace(raised, word="pow" if raised.word == "power" else "dagger")

    def _declarations(self) -> Term:
        """The list {a = 1, b} of local variables."""
        opening = self.expect("{")
        found = self.listed("}", self._declaration)
        if len(set(map(local_name, found))) != len(found):
            raise self.source.error(opening.position, "a local variable is listed twice.")
        return Term("declarations", opening.position, parts=found)

    def _declaration(self) -> Term:
        first, *others = self._definitions()
        if others or (first.target or first.value).kind != "name":
            raise self.source.error(first.value.position, "a local variable is listed as x or x = value.")
        return as_term(first)

    def _local(self, name: Term) -> Term:
        """Module[{a = 1, b}, b = 2; result], after its opening bracket."""
        with self.inside():
            declarations = self._declarations()
            self.expect(",")
            steps = self._definitions()
            while self.take(";"):
                steps += self._definitions()
            self.expect("]")
        return Term("module", name.position, name.word, (declarations, *map(as_term, steps)))

    def own_operand(self) -> Term | None:
        if token := self.take("text"):
            return Term("text", token.position, token.text[1:-1])
        if token := self.take("√"):
            with self.inside():
                return call("sqrt", token.position, self.power())
        if token := self.take("{"):
            return Term("braces", token.position, parts=self.listed("}"))
        if self.next.kind != "name" or self.ahead().kind not in ("[", "@", "_"):
            return None
        name = self.name()
        if self.take("_"):
            return replace(name, kind="pattern")
        if self.take("@"):
            with self.inside():
                argument = self.primary()
            if self.next.kind == "suffix" and self.functions.get(name.word) not in _SUFFIXES.values():
                raise self.source.error(
                    self.next.position, "it is not clear where the argument of @ ends.", "Add brackets."
                )
            return Term("apply", name.position, name.word, (argument,))
        self.expect("[")
        if name.word in ("Module", "With", "Block"):
            return self._local(name)
        part = self.take("[")
        arguments = self.listed("]")
        if part:
            self.expect("]")
        if name.word == "Subscript" and arguments[1:] and arguments[0].kind == "name":
            return Term("subscript", name.position, arguments[0].word, arguments[1:])
        return Term("part" if part else "apply", name.position, name.word, arguments)

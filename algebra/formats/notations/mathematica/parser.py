"""The Wolfram language: lists, assignments and functions with patterns such as f[a_, b_]."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from typing import ClassVar

from flint import fmpq

from algebra.deadline import check_time
from algebra.errors import quoted
from algebra.expressions import tree
from algebra.expressions.limits import DIGITS
from algebra.formats.notations.core.parsing import Parser, call, nesting_step, scan
from algebra.formats.notations.core.syntax import NUMBER, Statement, Term, Token, spelled
from algebra.formats.notations.interpreter.functions import DEGREE
from algebra.formats.notations.mathematica.definitions import as_term, local_name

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
_NUMBER_PARTS = re.compile(r"(?P<digits>[0-9.]+)(?:(?P<mark>`+)(?P<known>[^*]*))?(?:\*\^(?P<shift>.*))?")
_CAPITALISED = "Sqrt Exp Cos Sin Tan Abs Re Im Conjugate Transpose Inverse Complex".split()
_OPERATORS = ("+", "-", "*", "/", "^", "=", ":=", ".", "@", "//", "√", "⊗", "·")


def _letters(name: str) -> str:
    """The same for α and \\[Alpha], which are one name to Mathematica, but not for alpha."""

    def character(found: re.Match[str]) -> str:
        size, word = "CAPITAL" if found[1] else "SMALL", found[2].upper().replace("LAMBDA", "LAMDA")
        return unicodedata.lookup(f"GREEK {size} LETTER {word}")

    for written, letter in _VARIANTS.items():
        name = name.replace(written, letter)
    return re.sub(rf"\\\[(Capital)?({'|'.join(_GREEK)})\]", character, name)


class MathematicaParser(Parser):
    functions: ClassVar = {
        **{name: name.lower() for name in _CAPITALISED},
        **dict.fromkeys(("MatrixForm", "Simplify", "FullSimplify", "Expand", "N", "TraditionalForm"), "same"),
        "ArcTan": "atan",
        "ArcSin": "asin",
        "ArcCos": "acos",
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
        "Power": "entrywise power",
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
    broadcasts = is_wolfram = True
    started = False

    def _end_of_comment(self, opening: re.Match[str]) -> int:
        depth = 0
        for mark in _COMMENT_MARKS.finditer(self.source.text, opening.start()):
            check_time()
            if not (depth := depth + (1 if mark[0] == "(*" else -1)):
                return mark.end()
        raise self.source.error(opening.start(), "the comment is not closed.")

    def _character(self, token: Token) -> Token:
        if token.text not in (*_SUFFIXES, *_SIGNS):
            raise self.source.error(token.position, f"the character {quoted(token.text)} is not read.")
        return token._replace(kind=_SIGNS.get(token.text, "suffix"))

    def _spelled(self, token: Token, spellings: dict[str, str], owners: dict[str, str]) -> Token:
        """Each name has one spelling in plain letters, and no other name has the same."""
        if token.text in _UNREAD:
            raise self.source.error(token.position, f"Mathematica's {token.text} is not read.")
        word = re.sub(r"\\\[(\w+)\]", lambda x: _NAMED.get(x[1]) or x[1].lower(), token.text)
        letters = _letters(token.text)
        word = spellings.setdefault(letters, spelled(_NAMED.get(word, word)))
        if owners.setdefault(word, letters) != letters and word not in self.constants:
            raise self.source.error(
                token.position, f"two different names would both be called {quoted(word)}.", "Rename one."
            )
        return token._replace(text=word)

    def tokenise(self) -> Iterator[Token]:
        """A line ends a statement only if the statement is complete."""
        depth, last = 0, ";"
        spellings: dict[str, str] = {}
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
                token = self._spelled(token, spellings, owners)
            if token.kind != "\n" or not (depth or last in _OPERATORS):
                last = token.kind
                yield token

    def number(self, token: Token) -> Term:
        """1.23456`3 is known to three digits, and 1.23456``3 to three places."""
        parts = _NUMBER_PARTS.fullmatch(token.text)
        assert parts is not None
        known, shift = parts["known"], parts["shift"] or "0"
        if "." in shift or (known and not 1 <= float(known) <= DIGITS.most):
            raise self.source.error(token.position, f"the number {quoted(token.text)} is not read.")
        term = super().number(token._replace(text=parts["digits"] + (f"e{shift}" if parts["shift"] else "")))
        value = term.value.value
        if parts["digits"].isdigit() and not parts["mark"]:
            return term._replace(value=tree.Number(value))
        if not known or not term.value.uncertainty:
            return term
        doubt = (value if parts["mark"] == "`" else 1) * fmpq(10) ** -int(float(known))
        return term._replace(value=tree.Number(value, max(doubt, term.value.uncertainty)))

    def _definitions(self) -> list[Statement]:
        found = super().statement()
        if found[0].target or not (sign := self.take(":=")):
            return found
        return [Statement(found[0].value, Term("delayed", sign.position, None, (self.expression(),)))]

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
        if not factors[1:]:
            return factors[0]
        return Term("product", factors[0].position, [operator] * len(factors[1:]), tuple(factors))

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
            return call("entrywise power", token.position, term, self._exponent())
        if (raised := super().postfix(term)) is None:
            return None
        return raised._replace(value="entrywise power" if raised.value == "power" else "dagger")

    def _declarations(self) -> Term:
        """The list {a = 1, b} of local variables."""
        opening = self.expect("{")
        found = self.listed("}", self._declaration)
        if len(set(map(local_name, found))) != len(found):
            raise self.source.error(opening.position, "a local variable is listed twice.")
        return Term("declarations", opening.position, None, found)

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
        return Term("module", name.position, name.value, (declarations, *map(as_term, steps)))

    def special(self) -> Term | None:
        if token := self.take("text"):
            return Term("text", token.position, token.text[1:-1])
        if token := self.take("√"):
            with self.inside():
                return call("sqrt", token.position, self.power())
        if token := self.take("{"):
            return Term("braces", token.position, None, self.listed("}"))
        if self.next.kind != "name" or self.ahead().kind not in ("[", "@", "_"):
            return None
        name = self.name()
        if self.take("_"):
            return name._replace(kind="pattern")
        if self.take("@"):
            with self.inside():
                argument = self.primary()
            if self.next.kind == "suffix" and self.functions.get(name.value) not in _SUFFIXES.values():
                raise self.source.error(
                    self.next.position, "it is not clear where the argument of @ ends.", "Add brackets."
                )
            return Term("apply", name.position, name.value, (argument,))
        self.expect("[")
        if name.value in ("Module", "With", "Block"):
            return self._local(name)
        part = self.take("[")
        arguments = self.listed("]")
        if part:
            self.expect("]")
        if name.value == "Subscript" and arguments[1:] and arguments[0].kind == "name":
            return Term("subscript", name.position, arguments[0].value, arguments[1:])
        return Term("part" if part else "apply", name.position, name.value, arguments)

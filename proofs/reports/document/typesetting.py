"""LaTeX for text, and for formulas in the plain notation of the reports. No input acts as markup."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby

from algebra.errors import printable
from algebra.expressions.printing import GREEK, to_latex
from algebra.expressions.tree import Name

_TEXT_SPECIALS = {
    **{character: "\\" + character for character in "%&#$_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': "''",
    "⊗": r"$\otimes$",
}
_ACCENTS = {"\u0301": "'", "\u0300": "`", "\u0302": "^", "\u0308": '"', "\u0303": "~"}

_SIGNS = {
    **{sign: sign for sign in "+-=<>/,;:|!'.()[] "},
    "{": r"\{",
    "}": r"\}",
    "!=": r"\ne ",
    "<=": r"\le ",
    ">=": r"\ge ",
    "->": r"\mapsto ",
    "...": r"\dots ",
    "⊗": r"\otimes ",
}
_OPERATORS = {
    **{name: rf"\{name} " for name in "det min max dim ker gcd log exp cos sin tan".split()},
    **{name: rf"\operatorname{{{name}}}" for name in "Re Im re im tr diag rank ind rootof abs".split()},
    **{f"a{name}": rf"\arc{name} " for name in ("cos", "sin", "tan")},
}
_ENCLOSING = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "conjugate": r"\overline{%s}",
    "conj": r"\overline{%s}",
    "floor": r"\lfloor %s\rfloor ",
    "ceil": r"\lceil %s\rceil ",
}
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|[^\W\d_]+[0-9]*|[!<>]=|->|\.\.\.|.")
# Deeper brackets are printed as they stand, since TeX limits the nesting of groups.
_DEEPEST = 40
# What no ordinary sentence has.
_SURELY_MATHEMATICS = re.compile(r"[\^_=<>⊗*|]|\w[(\[]|\S [-+] \S|Z/[0-9]|[0-9] x [0-9]|[(\[]-[0-9]")
_ABBREVIATIONS = ("ML", "QAM", "PAM", "PSK", "GP")


def _text_character(character: str) -> str:
    if character.isascii() or character in _TEXT_SPECIALS:
        return _TEXT_SPECIALS.get(character, character)
    decomposed = unicodedata.normalize("NFD", character)
    letter = decomposed[0]
    accent = _ACCENTS.get(decomposed[1:])
    if accent and letter.isascii():
        return f"\\{accent}{{{letter}}}"
    return f"U+{ord(character):04X}"


def latex_text(text: str) -> str:
    escaped = "".join(map(_text_character, printable(text)))
    # Two hyphens, as in the name of an option, would become a dash.
    return re.sub("-(?=-)", "-{}", escaped)


def _own_script(token: str) -> str:
    """The kind of script that an operand is printed with, as s1 is with a subscript."""
    if token == "'":
        return "^"
    return "_" if re.fullmatch(r"\D+[0-9]+", token) else ""


class _FormulaTypesetter:
    def __init__(self, text: str, letters: dict[str, str]) -> None:
        self.tokens = _TOKEN.findall(printable(text))
        self.letters = letters
        self.index = 0

    def _peek(self, steps: int = 0) -> str:
        position = self.index + steps
        return self.tokens[position] if 0 <= position < len(self.tokens) else ""

    def typeset(self, depth: int = 0) -> str:
        """Up to the end or, inside brackets, up to and past the closing one."""
        pieces: list[str] = []
        # The scripts that the last operand has, since TeX refuses a second of the same kind.
        scripts = ""
        while token := self._peek():
            self.index += 1
            if token == ")" and depth:
                break
            script = self._script(token, depth)
            if script is None:
                pieces.append("{}'" if token == "'" else self._operand(token, depth))
                if pieces[-1].strip():
                    scripts = _own_script(token)
            else:
                pieces.append("{}" + script if script[0] in scripts else script)
                scripts += script[0]
        return "".join(pieces)

    def _script(self, token: str, depth: int) -> str | None:
        if token == "*" and self._peek(-2) != " " and self._peek() in ("", *" ),;=+|"):
            return "^*"
        if token not in ("^", "_") or not self._peek():
            return None
        sign = ""
        if self._peek() in ("-", "⊗"):
            sign = _SIGNS[self._peek()]
            self.index += 1
        argument = self._peek()
        self.index += 1
        if argument == "(" and depth < _DEEPEST:
            return f"{token}{{{sign}{self.typeset(depth + 1)}}}"
        body = sign + ("*" if argument == "*" else self._single(argument))
        return token + body if re.fullmatch(r"[\w*]", body) else f"{token}{{{body}}}"

    def _operand(self, token: str, depth: int) -> str:
        if token in _ENCLOSING and self._peek() == "(" and depth < _DEEPEST:
            self.index += 1
            return _ENCLOSING[token] % self.typeset(depth + 1)
        if token == "(" and depth < _DEEPEST:
            return f"({self.typeset(depth + 1)})"
        if token == "*":
            return r"\cdot " if self._peek() == " " or self._peek()[:1].isdigit() else " "
        if token == " " and self._peek(-2) == ",":
            return ""
        if token == "x" and self._peek(-3).isdigit() and self._peek(-2) == " " and self._peek(1).isdigit():
            return r"\times "
        if token in ("Q", "Z") and self._peek() in ("(", "[", "/"):
            return rf"\mathbb{{{token}}}"
        return self._single(token)

    def _single(self, token: str) -> str:
        for table in (self.letters, _SIGNS, _OPERATORS):
            if token in table:
                return table[token]
        if re.fullmatch(_NUMBER, token):
            digits, _, exponent = token.partition("e")
            return rf"{digits}\cdot{{10^{{{int(exponent)}}}}}" if exponent else digits
        if re.fullmatch("i?[A-Z]+|[a-z]{2}", token) and token not in GREEK:
            return token
        if token[:1].isalpha():
            name = to_latex(Name(token))
            return name + " " if name[1:].isalpha() else name
        return rf"\text{{{latex_text(token)}}}"


def latex_formula(text: str, letters: dict[str, str] | None = None) -> str:
    r"""What stands between the dollars. `letters` gives the LaTeX of names that have a meaning of their own.

    >>> print(latex_formula("det(XX*) >= M^2.5"))
    \det(XX^*) \ge M^{2.5}
    """
    typeset = _FormulaTypesetter(text, letters or {}).typeset()
    return re.sub(r" +(?=[ (^_)}]|$)(?<![-+=<>] )", "", typeset)


def _may_be_mathematics(word: str) -> bool:
    if word.startswith("--") or '"' in word or re.search(r"[A-Za-z]'s\b", word):
        return False
    if re.match(r"\(?(?:\w|[A-Za-z]+)(?:\^|_\w+\()", word) or re.fullmatch(r"i[A-Z]\W?", word):
        return True
    stems = re.findall(r"[^\W\d_]+", re.sub(r"_\w+", "", word))
    applied = re.findall(r"[^\W\d_]+(?=[0-9]*\()", word)
    is_product = bool(_SURELY_MATHEMATICS.search(word))
    return bool(word) and all(
        len(stem) == 1
        or stem in (*GREEK, "Re", "Im", "det", *applied)
        or (len(stem) <= 4 and stem.isupper() and stem not in _ABBREVIATIONS)
        or (len(stem) == 2 and is_product)
        for stem in stems
    )


def _runs(sentence: str) -> Iterator[tuple[str, bool]]:
    """Runs of words, and whether they may be mathematics. Punctuation outside brackets ends a run."""
    for mathematical, group in groupby(sentence.split(" "), _may_be_mathematics):
        run: list[str] = []
        depth = 0
        for word in group:
            run.append(word)
            depth += word.count("(") + word.count("[") - word.count(")") - word.count("]")
            if mathematical and depth <= 0 and word[-1] in ",;:.":
                yield " ".join(run), mathematical
                run = []
                depth = 0
        if run:
            yield " ".join(run), mathematical


def _trimmed(run: str) -> tuple[int, int]:
    """The span of a formula, without the articles, punctuation and brackets of the sentence round it."""
    start = len("a ") if re.match(r"a [\w(|]", run) else 0
    end = len(run)
    while start < end:
        unclosed = run.count("(", start, end) - run.count(")", start, end)
        if run[end - 1] in ",;:. " or (unclosed < 0 and run[end - 1] == ")"):
            end -= 1
        elif unclosed > 0 and run[start] == "(":
            start += 1
        elif unclosed > 0:
            end = run.rindex("(", start, end)
        elif unclosed < 0:
            end = run.rindex(")", start, end)
        else:
            break
    return start, end


def split_prose(sentence: str) -> Iterator[tuple[str, bool]]:
    """One of our own sentences in pieces, and whether each is a formula.

    >>> [text for text, is_formula in split_prose("full rate (so at least n^2 + 1 = 5)") if is_formula]
    ['n^2 + 1 = 5']
    """
    for index, (run, mathematical) in enumerate(_runs(printable(sentence))):
        if index:
            yield " ", False
        start, end = _trimmed(run) if mathematical else (0, 0)
        if _SURELY_MATHEMATICS.search(run[start:end]):
            yield run[:start], False
            yield run[start:end], True
            yield run[end:], False
        else:
            yield run, False

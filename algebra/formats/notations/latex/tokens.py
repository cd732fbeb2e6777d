"""From a LaTeX fragment or document to the tokens of its formulas."""

import re
from collections.abc import Iterator
from functools import partial

from algebra.errors import quoted
from algebra.expressions.printing import GREEK
from algebra.formats.notations.core.parsing import nesting_step, scan
from algebra.formats.notations.core.syntax import Source, Token, spelled
from algebra.formats.notations.latex.clauses import BETWEEN, Declarations, without_clauses
from algebra.formats.notations.latex.macros import expanded, own_macros

_DISPLAYS = (
    r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|IEEEeqnarray|dmath)\*?"
)
_DELIMITER = re.compile(rf"\\\\|\\[$%]|%.*|(?P<mark>\$\$?|\\[][()]|\\(?:begin|end)\{{{_DISPLAYS}\}})")

_COLUMNS = re.compile(r"\{\w+\}")
_SHORT_GROUP = r"\{(?:[^{}]|\{[^{}]{0,40}\})*+\}"
_GAP = r"~|\\[,;: \n]|\\hspace\*?\{[^{}]*\}"
_LENGTH = (
    r"[-+]? *+(?:[0-9.,]+ *(?:pt|mm|cm|in|ex|em|bp|pc|mu|sp|dd|cc)|[0-9.]* *\\[a-z]*(?:jot|skip|amount|sep))"
)
_IGNORED = (
    r"[^\S\n]+|%.*|\\!|\\(?:left|right)\."
    rf"|\\(?:label|tag\*?|eqno|(?:text)?color|vspace\*?|[hv]?phantom)\s*{_SHORT_GROUP}|\\[hv]?phantom\s*[-+0-9]"
    r"|\\(?:ensuremath|xspace|left|middle|right|[bB]igg?[lmr]?|(?:display|text|script)style|(?:no)?limits"
    r"|nonumber|notag|hline|hfill?|mathstrut|small|footnotesize|forall)(?![A-Za-z])"
)
_MOST_NOTES = 5
_WORDS = "where|with|and|for all|for"
_TOKENS = re.compile(
    rf"(?P<skip>{_IGNORED})|(?P<gap>{_GAP})|(?P<row>\\\\\*?(?: *\[ *+{_LENGTH} *\])?|\\cr(?![A-Za-z]))"
    r"|(?P<soft>\n|\\q?quad(?![A-Za-z])|\\(?:begin|end)\{(?:aligned|split|gathered|subequations)\})"
    rf"|(?P<word>\\(?:text|textrm|mbox|mathrm)\s*\{{[\s~\\,]*(?:{_WORDS})[\s~\\,]*\}}"
    rf"|(?<![A-Za-z\\])(?:{_WORDS})(?![A-Za-z_^]))"
    r"|(?P<defined>\\(?:stackrel|overset)\s*\{(?:[^{}]|\{[^{}]{0,40}\}){0,40}\}\s*(?:\{=\}|=))"
    r"|(?P<begin>\\begin\s*\{[A-Za-z*]+\})|(?P<close>\\end\s*\{[A-Za-z*]+\})|(?P<macro>\\[A-Za-z]+)"
    r"|(?P<number>[0-9]*\.[0-9]+|[0-9]+)|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|†)|(?P<name>[^\W\d_])"
    r"|(?P<mark>:=|#[1-9]|\\[{}]|[-+*/^_=,;.&|'()\[\]{}√⊗<>:@!])"
)
_MARKS = {
    "cdot": "*",
    "times": "*",
    "otimes": "⊗",
    "triangleq": "=",
    "coloneqq": "=",
    "equiv": "=",
    "doteq": "=",
    "mapsto": ";",
    "longmapsto": ";",
    "mid": ":",
    "colon": ":",
    "vert": "|",
    "over": "over",
    "lbrack": "[",
    "rbrack": "]",
    "ast": "*",
    "star": "*",
    "lbrace": r"\{",
    "rbrace": r"\}",
}
LETTERS = (
    {name: name for name in GREEK}
    | {f"var{name}": f"var{name}" for name in ("phi", "theta", "epsilon", "rho", "sigma")}
    | {"ell": "ell"}
)

_SAYS_SOMETHING = (
    r"=|\\in[\s{]*(?:\\math\w+\s*\{?R|\\\{\s*[0-9])|\\(?:triangleq|coloneqq|equiv|doteq|approx|p?matrix)"
    r"|^(?:[\w\s,{}]|\\[a-z]++){1,200}\\in[\s{]*(?:\\math\w+\s*\{?[ZQ]|\\(?:RR?|ZZ?|QQ?|Re|[Rr]eals?))[\s}.,]*$"
    r"|\\begin\s*\{(?:\w*matrix|array)"
)


def _body(text: str) -> tuple[int, int]:
    """The span between the marks of a document, where it has them."""
    opening = text.find(r"\begin{document}")
    closing = text.find(r"\end{document}")
    start = 0 if opening < 0 else opening + len(r"\begin{document}")
    return start, len(text) if closing < 0 else closing


def _formulas(source: Source, notes: list[str], declared: Declarations) -> Iterator[tuple[int, int]]:
    """Where the formulas are. Prose is what has no equals sign and no matrix."""
    text = source.text
    start, end = _body(text)
    skipped = 0
    marks = [x for x in _DELIMITER.finditer(text, start, end) if x["mark"]]
    edges = [start, *(edge for mark in marks for edge in mark.span()), end]
    for k, (left, right) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        is_formula = k % 2 == 1
        columns = _COLUMNS.match(text, left)
        if is_formula and columns and re.search("alignat|IEEE", marks[k - 1][0]):
            left = columns.end()
        content = re.sub(r"(?<!\\)%.*", "", text[left:right])
        if not marks or re.search(_SAYS_SOMETHING, content):
            yield left, right
        elif is_formula and content.strip():
            declared.remarked.update(
                re.findall(r"(?<![A-Za-z_])[i-n](?![A-Za-z])", re.sub(r"_\{.*?\}", "", content[:200]))
            )
            skipped += 1
            if skipped <= _MOST_NOTES:
                notes.append(
                    f"Line {source.line(left)}: {quoted(content.strip())} defines nothing, and was not used."
                )
    if skipped > _MOST_NOTES:
        notes.append(f"{skipped - _MOST_NOTES} more formulas define nothing, and were not used.")


def _scanned(source: Source, start: int, end: int) -> Iterator[Token]:
    """A token is `spaced` if a gap shows before it, which spaces in the source do not make."""
    gap = False
    for token in scan(source, _TOKENS, start, end):
        if token.kind != "gap":
            yield token._replace(spaced=gap)
        gap = token.kind == "gap" or (token.kind == "soft" and (gap or token.text.endswith("quad")))


def _parts_entries(tokens: list[Token], index: int, last: str, bracket: str) -> bool:
    """Whether a gap inside brackets looks like the space between two entries, as in [a \\quad -b]."""
    token = tokens[index]
    if not token.spaced or last not in ("name", "number", ")", "}", "*"):
        return False
    if last == "*" and tokens[index - 2].kind != "^" and tokens[index - 3].kind != "^":
        return False
    is_sign = token.kind in ("+", "-") and not any(x.spaced for x in tokens[index + 1 : index + 2])
    if tokens[index - 1].text.endswith("quad") and tokens[index - 2].kind not in BETWEEN:
        return is_sign or (bracket in ("(", "[") and token.kind in ("name", "number"))
    return is_sign and bracket == "[" and tokens[index - 1].kind not in BETWEEN


def _renamed(token: Token) -> Token:
    word = token.text[1:] if token.kind == "macro" else ""
    if word in _MARKS or token.kind in (":=", "defined"):
        return token._replace(kind=_MARKS.get(word, "="))
    if word in LETTERS or token.kind == "name":
        return token._replace(kind="name", text=LETTERS.get(word) or spelled(token.text))
    return token._replace(kind=",") if token.kind == "word" else token


def _starts_equation(tokens: list[Token], start: int) -> bool:
    """Whether a short left side follows, and then an equals sign."""
    depth = 0
    gap = False
    for k, token in enumerate(tokens[start : start + 120]):
        if not depth and (
            token.kind in ("=", "+", "-", ",", ";", ".") or (gap and token.kind not in BETWEEN)
        ):
            return token.kind == "=" and any(x.kind not in BETWEEN for x in tokens[start : start + k])
        gap |= not depth and token.kind in BETWEEN
        depth += nesting_step(token)
    return False


def latex_tokens(source: Source, notes: list[str], declared: Declarations) -> Iterator[Token]:
    """Outside brackets, a break ends a statement only if another equation follows it."""
    macros, text = own_macros(source.text)
    for start, end in _formulas(Source(text), notes, declared):
        raw = expanded(list(_scanned(Source(text), start, end)), macros, partial(_scanned, source), source)
        tokens = without_clauses(list(map(_renamed, raw)), declared)
        depth = 0
        last = ";"
        brackets: list[str] = []
        for k, token in enumerate(tokens):
            if brackets and _parts_entries(tokens, k, last, brackets[-1]):
                raise source.error(
                    token.position, "the space before this may part two entries.", "Put a comma or & there."
                )
            step = nesting_step(token)
            depth += step
            if step > 0:
                brackets.append(token.kind)
            elif step < 0:
                del brackets[-1:]
            if token.kind not in BETWEEN or (depth and token.kind != "soft"):
                yield token
                last = token.kind
            elif not depth and last not in ("=", "+", "-", "*", "/") and _starts_equation(tokens, k + 1):
                yield token._replace(kind=";")
    if declared.unused:
        notes.append(
            f"The conditions on {', '.join(declared.unused)} were not used: a symbol is real or complex."
        )

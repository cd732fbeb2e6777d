"""Users' names as Lean identifiers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from algebra.errors import printable

_KEYWORDS = frozenset(
    """
    Prop Sort StateRefT Type abbrev at attribute axiom bif break by calc catch class coinductive continue
    def deriving do dsimproc elab else end example exists export extends finally for forall from fun
    generalizing have haveI hiding idbg if import in include inductive inferInstanceAs infix infixl infixr
    initialize instance let letI local logNamedError logNamedErrorAt logNamedWarning logNamedWarningAt macro
    match matches meta mut mutual namespace nofun nomatch noncomputable nonrec notation omit opaque open
    partial postfix prefix private protected public renaming repeat reprove return scoped seal section show
    simproc sorry structure suffices syntax then theorem throwError throwErrorAt throwNamedError
    throwNamedErrorAt try universe unless unsafe unseal until using variable where while with
    """.split()
)
# Of the keywords with an underscore, such as set_option, the part before it.
_FIRST_WORDS = frozenset(
    """
    add assert binder builtin by cbv coinductive dbg declare decreasing def deprecated docs dsimproc elab
    eval grind include inductive init leading let macro match max mod nat no norm partial recommended
    register run set show simproc tactic termination test trailing unif unlock with without
    """.split()
)
# Lambda and the capitals Pi and Sigma are signs of Lean's own.
_PLAIN = re.compile(r"[A-Za-zα-κμ-ωΑ-ΟΡΤ-Ω][A-Za-z0-9_α-κμ-ωΑ-ΟΡΤ-Ω₀-₉]*'*")


def identifier(name: str) -> str:
    """The name as it is, or between the quotes that make any text a name.

    >>> identifier("s1"), identifier("fun"), identifier("Re s1")
    ('s1', '«fun»', '«Re s1»')
    """
    first_word, underscore, _ = name.partition("_")
    may_be_keyword = first_word in (_FIRST_WORDS if underscore else _KEYWORDS)
    if _PLAIN.fullmatch(name) and not may_be_keyword:
        return name
    return f"«{name}»"


class Names:
    """The local names of one statement. No two are alike, and none hides one of the `reserved` names.

    Ask for the user's names first, so that ours give way to them.

    >>> names = Names(["conj"])
    >>> names["K"], names["conj"], names.fresh("K"), names["K"]
    ('K', "conj'", "K'", 'K')
    """

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        # Even in quotes, Lean takes an underscore for a hole.
        self._taken = {"_", "", *reserved}
        self._of_user: dict[str, str] = {}

    def fresh(self, wish: str) -> str:
        """A new identifier: the wish, with primes if that is taken."""
        name = printable(wish).replace("«", "<").replace("»", ">")
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return identifier(name)

    def numbered(self, stem: str, always: bool = False) -> str:
        """A new identifier: the stem, with a number if that is taken or `always`."""
        # The second sqrt2 must not look like the root of 21.
        gap = "_" if stem[-1:].isdigit() else ""
        wishes = (f"{stem}{gap}{number}" if number else stem for number in itertools.count(int(always)))
        return self.fresh(next(wish for wish in wishes if wish not in self._taken))

    def local(self, wish: str) -> str:
        """An identifier that hides no other, and that may be used again."""
        while wish in self._taken:
            wish += "'"
        return identifier(wish)

    def keep(self, names: Iterable[str]) -> None:
        """Take these names of the user's now, so that ours give way to them."""
        for name in names:
            if name not in self._of_user:
                self._of_user[name] = self.fresh(name)

    def __getitem__(self, name: str) -> str:
        self.keep([name])
        return self._of_user[name]

    @property
    def readings(self) -> list[str]:
        """A sentence on the user's names that had to change, if any did."""
        changed = [f"{old} is written {new}" for old, new in self._of_user.items() if new != identifier(old)]
        return [f"To keep the names apart, {', '.join(changed)}."] if changed else []

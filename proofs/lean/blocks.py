"""Words whose last letters are the units of any algebra, as in a largest family.

Only the units are multiplied out. The mixed-product rule then gives the whole family, at any size.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from flint import fmpz

from algebra.kronecker.words import Word
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from proofs.lean import written
from proofs.lean.document import Export, Theorem, fixed
from proofs.lean.relations import of_matrices
from proofs.lean.spellings import BY_WITH_POWERS, Spelled, bracketed, is_identity, one_a_line, spelled_words
from proofs.lean.tables import Setting
from proofs.lean.words import NOTATION

_DEFINITIONS = ("Kronecker", "Anticommuting", "Blocks", "Letters")
_LEMMAS = ("KroneckerRules", "Signs", "Spellings", "AnticommutingWords", "BlockRules", "Sealed")
# What the claims on the family name, and a parameter would hide.
_RESERVED = frozenset(("family", "HasShape", "Anticommuting", "HasInverse"))


class Blocks(NamedTuple):
    """Each of the `heads` but the last stands before an identity, and the last before each of the `units`."""

    heads: Spelled
    units: list[Matrix[Scalar]]
    padding: int


def blocks_of(words: Sequence[Word]) -> Blocks | None:
    """None unless the anticommuting words have this form."""
    if not all(word.runs and word.runs[-1][1] == 1 for word in words):
        return None
    if len(words[0].runs) == 1 and words[0].padding == 1:
        return None
    heads = [Word(word.scalar, word.runs[:-1]) for word in words]
    letters = [word.runs[-1][0] for word in words]
    front = heads.index(heads[-1])
    has_form = all(map(is_identity, letters[:front])) and all(head == heads[-1] for head in heads[front:])
    if not has_form or len({word.padding for word in words}) > 1:
        return None
    spelled = spelled_words(heads[: front + 1], Relation.ANTICOMMUTING)
    if spelled is None or spelled.scalars or spelled.algebra is not None or spelled.padding > 1:
        return None
    units = in_common_ring([letter.in_model() for letter in letters[front:]])
    return (
        None if _RESERVED.intersection(units[0].ring.parameters) else Blocks(spelled, units, words[0].padding)
    )


def _definition(blocks: Blocks) -> str:
    *front, last = (bracketed(each.written()) for each in blocks.heads.spellings)
    padding = f" ⊙ I {fmpz(blocks.padding)}" if blocks.padding > 1 else ""
    members = [f"{head} ⊙ I {blocks.units[0].shape[0]}{padding}" for head in front]
    members += [f"{last} ⊙ ofRows (A {k}){padding}" for k in range(len(blocks.units))]
    return f"def family (A : Nat → Matrix K) : List (Mat K) :=\n{one_a_line(members)}"


def _lemmas(blocks: Blocks) -> list[str]:
    """The family, as `extended` gives it."""
    count, size = len(blocks.units), blocks.units[0].shape[0]
    return [
        *blocks.heads.sign_checks(),
        "def heads : List (Mat K) := spellings.map (Spelling.matrix [] 1)",
        "theorem split_heads (A : Nat → Matrix K) :\n"
        "    (heads : List (Mat K)) = heads.dropLast ++ [heads.getLastD (I 1)] := rfl",
        "theorem family_eq (A : Nat → Matrix K) :\n"
        "    family A = extended heads.dropLast (heads.getLastD (I 1))\n"
        f"      (blocks A {count}) {size} {fmpz(blocks.padding)} :=\n"
        "  rfl",
    ]


def _theorems(blocks: Blocks, is_invertible: bool) -> list[Theorem]:
    """They follow from the theorems `relation` and `invertible` on the units."""
    # This is the setting that `of_matrices` has, so it has the same names and hypotheses.
    setting = Setting(written.of_matrices(blocks.units, [""] * len(blocks.units)))
    tower = setting.general
    family = f"family {setting.matrix}"
    member = setting.written.names.fresh("M")
    unit_count, unit_size = len(blocks.units), blocks.units[0].shape[0]

    def theorem(name: str, words: str, statement: str, reason: str) -> Theorem:
        steps = [
            BY_WITH_POWERS,
            "intro A",
            f"have squares : ∀ k < {unit_count}, Words.IsSquare {unit_size} (A k) :=",
            f"  {'Nat.forall_lt_succ_right.2 ⟨' * unit_count}nofun{', rfl⟩' * unit_count}",
            "have words := Words.heads_hold Words.signs_agree (by decide +kernel) (Words.split_heads A)",
            "rw [Words.family_eq]",
            f"exact {reason}",
        ]
        return setting.theorem(tower, name, words, statement, "\n  ".join(steps))

    count = len(blocks.heads.spellings) - 1 + unit_count
    block = f"({unit_size} * {fmpz(blocks.padding)})" if blocks.padding > 1 else unit_size
    size = f"2 ^ {blocks.heads.length} * {block}"
    given = f"_ {tower.plain_arguments} hold"
    anticommuting = theorem(
        "family_anticommutes",
        f"The {count} matrices of the family have size {size}, and any two of them anticommute.",
        f"HasShape ({family}) {count} ({size}) ∧ Anticommuting ({family})",
        f"Words.extended_anticommuting _ words.1\n"
        f"    (Words.blocks_anticommuting squares (_root_.relation {given}))",
    )
    invertible = theorem(
        "family_is_invertible",
        "Each matrix of the family has a two-sided inverse.",
        f"∀ {member} ∈ {family}, HasInverse {member}",
        f"Words.extended_invertible _ _ words.2\n"
        f"    (Words.blocks_invertible squares (_root_.invertible {given}))",
    )
    return [anticommuting, invertible] if is_invertible else [anticommuting]


def of_blocks(title: str, blocks: Blocks) -> Export:
    units = of_matrices(title, Relation.ANTICOMMUTING, blocks.units, invertible=True, stem="last letter ")
    *on_units, model = units.theorems
    on_units = [replace(theorem, words=f"The last letters. {theorem.words}") for theorem in on_units]
    is_invertible = any(theorem.name == "invertible" for theorem in on_units)
    reading = (
        f"`matrices` are the last letters of your words, in their order, and A k is number k. {NOTATION}"
    )
    return replace(
        units,
        definitions=[*units.definitions, *map(fixed, _DEFINITIONS), _definition(blocks)],
        theorems=[*on_units, *_theorems(blocks, is_invertible), model],
        lemmas=[*units.lemmas, "namespace Words", *map(fixed, _LEMMAS), *_lemmas(blocks), "end Words"],
        readings=[*units.readings, reading],
    )

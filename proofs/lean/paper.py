"""Examples 3 and 4 of the paper, for every ell. Their Lean text follows the paper's definitions."""

from __future__ import annotations

from collections.abc import Sequence

from proofs.lean.document import Export, NothingToExportError, Theorem, fixed
from proofs.paper.review import PaperReview
from proofs.paper.statements import StatementResult

_PAPER = (
    "G. Berhuy, N. Markin and B. A. Sethuraman, Bounds on fast decodability of space-time block codes, "
    "skew-Hermitian matrices, and Azumaya algebras"
)
_DEFINITIONS = ("Kronecker", "Quaternions", "QuaternionMatrices", "Examples")
_LEMMAS = ("KroneckerRules", "Signs", "QuaternionRules", "TensorRules", "ExampleWords")

_CLOSED_FORM = Theorem(
    "closed_form_of_the_product",
    "U₁⋯U₂ₗ is the Kronecker word that azumaya prints for it, with Z for H₁.",
    "∀ (K : Type) [CommRing K] (ℓ : Nat), (W ℓ : Mat K) = (-1 : K) ^ ℓ • H₁ ^⊙ ℓ",
    "fun _ _ => W_closed",
)

_EXAMPLE_3 = Export(
    title="Example 3",
    definitions=("Anticommuting", "Example3"),
    theorems=(
        Theorem(
            "example_3_anticommutes",
            "Example 3: for every ℓ, every commutative ring and all a and b, the 2ℓ + 3 matrices of size 2^ℓ "
            "over the quaternion algebra (a, b) anticommute in pairs.",
            "∀ (K : Type) [CommRing K] (a b : K) (ℓ : Nat),\n"
            "  HasShape (example3 a b ℓ) (2 * ℓ + 3) (2 ^ ℓ) ∧ Anticommuting (example3 a b ℓ)",
            "fun _ _ => example3_anticommuting",
        ),
        Theorem(
            "example_3_is_invertible",
            "Each of them has a two-sided inverse whenever a and b are units.",
            "∀ (K : Type) [CommRing K] (a b : K), IsUnit a → IsUnit b →\n"
            "  ∀ ℓ : Nat, ∀ A ∈ example3 a b ℓ, HasInverse A",
            "fun _ _ => example3_invertible",
        ),
    ),
    lemmas=("Example3Proofs",),
    readings=("Example 3 is stated over every commutative ring K, where the paper has a field k.",),
    omitted=("example-3: the closing remark on which of the matrices are symmetric.",),
)

_WITH_I = "∀ (K : Type) [ConjRing K] (i : K), i * i = -1 → conj i = -i →"
_EXAMPLE_4 = Export(
    title="Example 4",
    definitions=("MutuallyOrthogonal", "QuaternionAdjoints", "Example4"),
    theorems=(
        Theorem(
            "example_4_fails_as_printed",
            "Example 4 is false as printed, for every ℓ ≥ 0. Its matrix A = U₁⋯U₂ₗ ⊙ iH₋₁ is Hermitian, so "
            "it is not orthogonal to the identity, and the 2ℓ + 4 matrices are not mutually orthogonal.",
            f"{_WITH_I} (2 : K) ≠ 0 → ∀ ℓ : Nat,\n"
            "  let n := 2 ^ (ℓ + 1)\n"
            "  let A : Mat K := W ℓ ⊙ (i • H₋₁)\n"
            "  Aᴴ = A ∧ I n * Aᴴ + A * (I n)ᴴ ≠ O n ∧ ¬MutuallyOrthogonal (printed i ℓ)",
            "fun _ _ => printed_fails",
        ),
        Theorem(
            "example_4_corrected",
            "For every ℓ, the 2ℓ + 4 corrected matrices of size 2^(ℓ + 1) are mutually orthogonal and "
            "invertible.",
            f"{_WITH_I} ∀ ℓ : Nat,\n"
            "  HasShape (corrected i ℓ) (2 * ℓ + 4) (2 ^ (ℓ + 1)) ∧ MutuallyOrthogonal (corrected i ℓ) ∧\n"
            "    ∀ A ∈ corrected i ℓ, HasInverse A",
            "fun _ _ => corrected_holds",
        ),
        Theorem(
            "example_4_repaired",
            "So are the 2ℓ + 4 matrices of size 2^ℓ over the quaternion algebra (-1, -1), with √-7 for i.",
            "∀ (K : Type) [ConjRing K] (r : K), r * r = -7 → conj r = -r → IsUnit r → ∀ ℓ : Nat,\n"
            "  HasShape (repaired r ℓ) (2 * ℓ + 4) (2 ^ ℓ) ∧ MutuallyOrthogonal (repaired r ℓ) ∧\n"
            "    ∀ A ∈ repaired r ℓ, HasInverse A",
            "fun _ _ r _ negated unit => repaired_holds r unit negated",
        ),
    ),
    lemmas=("AdjointRules", "TensorAdjointRules", "Example4Proofs", "QuadraticModel"),
    readings=("Example 4 is stated over every commutative ring K with a conjugation. ℂ is one.",),
    omitted=(
        "example-4: how many pairs fail, and how many of the printed matrices are Hermitian.",
        "example-4: that the corrected matrices lie outside the algebra if its centre is real.",
        "example-4: that the repaired matrices stay orthogonal when they are written as complex ones.",
        "example-4: that (-1, -1) over Q(sqrt(-7)) is a division algebra, so that Corollary 16 is sharp.",
    ),
)

# Their definitions and lemmas are the names of fixed texts.
_EXAMPLES = {"example-3": _EXAMPLE_3, "example-4": _EXAMPLE_4}

# For each example, the hypotheses of its claims with a ring that meets them.
_MODELS = {
    "example-3": [
        (
            "∃ (K : Type) (_ : CommRing K) (a b : K), IsUnit a ∧ IsUnit b ∧ (0 : K) ≠ 1",
            "⟨Rat, inferInstance, -1, -1, isUnit_sign true, isUnit_sign true, by decide⟩",
        )
    ],
    "example-4": [
        (
            "∃ (K : Type) (_ : ConjRing K) (i : K), i * i = -1 ∧ conj i = -i ∧ (2 : K) ≠ 0",
            "⟨Quadratic 1, inferInstance, .root, by decide +kernel⟩",
        ),
        (
            "∃ (K : Type) (_ : ConjRing K) (r : K), r * r = -7 ∧ conj r = -r ∧ IsUnit r ∧ (0 : K) ≠ 1",
            "⟨Quadratic 7, inferInstance, .root, Quadratic.square, rfl, Quadratic.unit, by decide⟩",
        ),
    ],
}


def _model(ids: Sequence[str]) -> Theorem:
    statements, proofs = zip(*(model for each in ids for model in _MODELS[each]), strict=True)
    return Theorem(
        "hypotheses_can_be_met",
        "The claims are not empty: rings that meet their hypotheses exist.",
        " ∧\n".join(f"({statement})" for statement in statements),
        "by\n  and_intros" + "".join(f"\n  · exact {proof}" for proof in proofs),
    )


def _of_statements(statements: Sequence[StatementResult]) -> Export:
    asked = dict.fromkeys(statement.id for statement in statements)
    ids = [each for each in _EXAMPLES if each in asked]
    others = [each for each in asked if each not in _EXAMPLES]
    if not ids:
        raise NothingToExportError(
            "of the paper's statements, only example-3 and example-4 can be written for Lean.",
            "Ask for one of them.",
        )
    parts = [_EXAMPLES[each] for each in ids]
    own_definitions = [name for part in parts for name in part.definitions]
    own_lemmas = [name for part in parts for name in part.lemmas]
    omitted = [line for part in parts for line in part.omitted]
    if others:
        omitted.append(f"The other statements that were checked: {', '.join(others)}.")
    return Export(
        title=f"{' and '.join(part.title for part in parts)} of {_PAPER}.",
        definitions=[fixed(name) for name in (*_DEFINITIONS, *own_definitions)],
        theorems=[*(theorem for part in parts for theorem in part.theorems), _CLOSED_FORM, _model(ids)],
        lemmas=[fixed(name) for name in (*_LEMMAS, *own_lemmas, "Sealed")],
        readings=[line for part in parts for line in part.readings],
        omitted=omitted,
    )


def of_review(review: PaperReview) -> Export:
    return _of_statements(review.statements)


def of_statement(statement: StatementResult) -> Export:
    return _of_statements([statement])

/-! # The matrices of Example 3 -/

section
variable {K : Type} [CommRing K]

def H₁ : Mat K := twoByTwo 1 0 0 (-1)
def Hminus₁ : Mat K := twoByTwo 0 (-1) 1 0
notation "H₋₁" => Hminus₁

/-- The paper's U₂ₚ₋₁ and U₂ₚ. They are used only for 1 ≤ p ≤ ℓ. -/
def Uodd (ℓ p : Nat) : Mat K := H₁ ^⊙ (p - 1) ⊙ (H₁ * H₋₁) ⊙ (I 2) ^⊙ (ℓ - p)
def Ueven (ℓ p : Nat) : Mat K := H₁ ^⊙ (p - 1) ⊙ H₋₁ ⊙ (I 2) ^⊙ (ℓ - p)

/-- The lists for p = 1, …, ℓ, one after the other. -/
def forEach {α : Type} (ℓ : Nat) (members : Nat → List α) : List α := (List.range' 1 ℓ).flatMap members

/-- The product U₁ ⋯ U₂ₗ, which is the identity matrix for ℓ = 0. -/
def W (ℓ : Nat) : Mat K := (forEach ℓ fun p => [Uodd ℓ p, Ueven ℓ p]).foldl (· * ·) (I (2 ^ ℓ))
end

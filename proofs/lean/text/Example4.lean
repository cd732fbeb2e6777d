/-! # The matrices of Example 4 -/

section
variable {K : Type} [CommRing K]

/-- As printed: the identity, and the 2ℓ + 3 matrices that are said to be skew-Hermitian. -/
def printed (i : K) (ℓ : Nat) : List (Mat K) :=
  [I (2 ^ (ℓ + 1))] ++ forEach ℓ (fun p => [Uodd ℓ p ⊙ I 2, Ueven ℓ p ⊙ (i • I 2)]) ++
    [W ℓ ⊙ (i • H₁), W ℓ ⊙ (i • H₋₁), W ℓ ⊙ (i • (H₁ * H₋₁))]

/-- Corrected: i moves from U₂ₚ to U₂ₚ₋₁, and H₋₁ loses it. -/
def corrected (i : K) (ℓ : Nat) : List (Mat K) :=
  [I (2 ^ (ℓ + 1))] ++ forEach ℓ (fun p => [Uodd ℓ p ⊙ (i • I 2), Ueven ℓ p ⊙ I 2]) ++
    [W ℓ ⊙ (i • H₁), W ℓ ⊙ H₋₁, W ℓ ⊙ (i • (H₁ * H₋₁))]

/-- The repair inside the matrices over the quaternion algebra (-1, -1), where r is √-7. -/
def repaired (r : K) (ℓ : Nat) : List (Mat (Quaternion (-1 : K) (-1))) :=
  [I (2 ^ ℓ) ⊗ 1] ++ forEach ℓ (fun p => [r • Uodd ℓ p ⊗ 1, Ueven ℓ p ⊗ 1]) ++ [W ℓ ⊗ e, W ℓ ⊗ f, W ℓ ⊗ ef]
end

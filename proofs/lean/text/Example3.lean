/-- U₁ ⊗ 1, …, U₂ₗ ⊗ 1, U₁⋯U₂ₗ ⊗ e, U₁⋯U₂ₗ ⊗ f and U₁⋯U₂ₗ ⊗ ef. -/
def example3 {K : Type} [CommRing K] (a b : K) (ℓ : Nat) : List (Mat (Quaternion a b)) :=
  forEach ℓ (fun p => [Uodd ℓ p ⊗ 1, Ueven ℓ p ⊗ 1]) ++ [W ℓ ⊗ e, W ℓ ⊗ f, W ℓ ⊗ ef]

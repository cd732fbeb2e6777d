/-! ## A matrix has one inverse at most -/

theorem inverse_spec {n} {A : Square K n} (invertible : Invertible A) : A * A⁻¹ = I ∧ A⁻¹ * A = I :=
  Classical.epsilon_spec invertible

open Matrices in
theorem inverse_unique {n} {A X : Square K n} (invertible : Invertible A) (right : A * X = I) : X = A⁻¹ := by
  rw [← one_mul X, ← (inverse_spec invertible).2, mul_assoc, right, mul_one]

/-- The inverse that a hypothesis speaks of. -/
abbrev inverseOf {n} {A : Square K n} (_ : Invertible A) : Square K n := A⁻¹

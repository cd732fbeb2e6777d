/-- As in ℂ, a sum of squares of absolute values is zero only if each of them is. -/
def Definite (K : Type) [Scalars K] : Prop :=
  ∀ xs : List K, (xs.map fun x => conj x * x).sum = 0 → ∀ x ∈ xs, x = 0

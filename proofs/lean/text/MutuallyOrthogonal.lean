/-! # Mutually orthogonal matrices -/

class Conj (α : Type) where
  conj : α → α
export Conj (conj)

/-- A commutative ring with a conjugation, such as ℂ. -/
class ConjRing (K : Type) extends CommRing K, Conj K where
  conj_add : ∀ x y : K, conj (x + y) = conj x + conj y
  conj_mul : ∀ x y : K, conj (x * y) = conj x * conj y
  conj_conj : ∀ x : K, conj (conj x) = x

section
variable {α : Type} [OfNat α 0] [Add α] [Mul α] [Conj α]

/-- Aᴴ is the conjugate transpose. -/
def adjoint (A : Mat α) : Mat α := .of A.size fun i j => conj (A.get j i)
postfix:max "ᴴ" => adjoint

/-- A Bᴴ + B Aᴴ = 0 whenever A comes before B in the list. -/
def MutuallyOrthogonal (family : List (Mat α)) : Prop :=
  family.Pairwise fun A B => A * Bᴴ + B * Aᴴ = O A.size
end

/-- All that is asked of the numbers. ℂ has it, as does every field of characteristic 0 with an involution. -/
class Scalars (K : Type) extends CommRing K, Div K where
  conj : K → K
  conj_add : ∀ x y : K, conj (x + y) = conj x + conj y
  conj_mul : ∀ x y : K, conj (x * y) = conj x * conj y
  conj_one : conj (1 : K) = 1
  conj_conj : ∀ x : K, conj (conj x) = x
  zero_ne_one : (0 : K) ≠ 1
  /-- It contains the rationals. -/
  has_fractions : ∀ n : Int, n ≠ 0 → ∃ y : K, (n : K) * y = 1
  /-- To divide is to multiply by the inverse, where there is one. -/
  div_eq : ∀ x y z : K, y * z = 1 → x / y = x * z

export Scalars (conj)
variable {K : Type} [Scalars K]

-- An exponent is a natural number. Saying so spares Lean a slow search in long formulas.
local macro_rules | `($x ^ $n:num) => `(rightact% HPow.hPow $x ($n : Nat))

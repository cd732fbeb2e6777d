/-! ## A ring that meets the hypotheses -/

/-- ⟨x, y⟩ is x + y √-d, with rational x and y. -/
@[ext] structure Quadratic (d : Nat) where
  (x y : Rat)

namespace Quadratic
variable {d : Nat}

def mul (p q : Quadratic d) : Quadratic d := ⟨p.x * q.x - d * (p.y * q.y), p.x * q.y + p.y * q.x⟩

def power (p : Quadratic d) : Nat → Quadratic d
  | 0 => ⟨(1 : Nat), 0⟩
  | n + 1 => (power p n).mul p

instance : Add (Quadratic d) := ⟨fun p q => ⟨p.x + q.x, p.y + q.y⟩⟩
instance : Mul (Quadratic d) := ⟨mul⟩
instance : Neg (Quadratic d) := ⟨fun p => ⟨-p.x, -p.y⟩⟩
instance (n) : OfNat (Quadratic d) n := ⟨⟨n, 0⟩⟩
instance : Conj (Quadratic d) := ⟨fun p => ⟨p.x, -p.y⟩⟩

theorem add_eq (p q : Quadratic d) : p + q = ⟨p.x + q.x, p.y + q.y⟩ := rfl
theorem mul_eq (p q : Quadratic d) : p * q = ⟨p.x * q.x - d * (p.y * q.y), p.x * q.y + p.y * q.x⟩ := rfl
theorem neg_eq (p : Quadratic d) : -p = ⟨-p.x, -p.y⟩ := rfl
theorem numeral_eq (n) : (no_index (OfNat.ofNat n) : Quadratic d) = ⟨n, 0⟩ := rfl
theorem conj_eq (p : Quadratic d) : conj p = ⟨p.x, -p.y⟩ := rfl

/-- Check a law in each of the two coordinates. -/
macro "in_both" : tactic => `(tactic|
  (intros; ext <;> simp only [add_eq, mul_eq, neg_eq, numeral_eq, conj_eq] <;> grobner))

instance : ConjRing (Quadratic d) where
  natCast := ⟨fun n => ⟨n, 0⟩⟩
  intCast := ⟨fun n => ⟨n, 0⟩⟩
  nsmul := ⟨fun n p => ⟨n, 0⟩ * p⟩
  zsmul := ⟨fun n p => ⟨n, 0⟩ * p⟩
  npow := ⟨power⟩
  sub p q := p + -q
  add_zero := by in_both
  add_comm := by in_both
  add_assoc := by in_both
  mul_assoc := by in_both
  mul_comm := by in_both
  mul_one := by in_both
  one_mul := by in_both
  left_distrib := by in_both
  right_distrib := by in_both
  zero_mul := by in_both
  mul_zero := by in_both
  pow_zero _ := rfl
  pow_succ _ _ := rfl
  ofNat_succ := by in_both
  neg_add_cancel := by in_both
  sub_eq_add_neg _ _ := rfl
  neg_zsmul n p := by
    show (⟨(-n : Int), 0⟩ * p : Quadratic d) = -(⟨n, 0⟩ * p)
    in_both
  conj_add := by in_both
  conj_mul := by in_both
  conj_conj := by in_both

instance : DecidableEq (Quadratic d) := fun _ _ => decidable_of_iff' _ Quadratic.ext_iff

def root : Quadratic d := ⟨0, 1⟩

theorem square : (root * root : Quadratic d) = -⟨d, 0⟩ := by
  unfold root
  in_both

theorem unit [positive : NeZero d] : IsUnit (root : Quadratic d) := by
  have inverse := Rat.mul_inv_cancel d (by simpa using positive.ne)
  refine ⟨⟨0, -(d : Rat)⁻¹⟩, ?_⟩
  unfold root
  generalize (d : Rat)⁻¹ = c at inverse
  in_both

end Quadratic

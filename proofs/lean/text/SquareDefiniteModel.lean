/-! ## Definite scalars: the rationals, with square roots of some whole numbers -/

/-- ⟨x, y⟩ is x + y √d. -/
@[ext] structure Extension (K : Type) (d : Int) where
  (x y : K)
  deriving DecidableEq

namespace Extension
variable {d : Int}

def mul (p q : Extension K d) : Extension K d := ⟨p.x * q.x + d * (p.y * q.y), p.x * q.y + p.y * q.x⟩

instance : Add (Extension K d) := ⟨fun p q => ⟨p.x + q.x, p.y + q.y⟩⟩
instance : Mul (Extension K d) := ⟨mul⟩
instance : Neg (Extension K d) := ⟨fun p => ⟨-p.x, -p.y⟩⟩
instance (n) : OfNat (Extension K d) n := ⟨⟨OfNat.ofNat n, 0⟩⟩

/-- The root of a negative number changes its sign. -/
def bar (p : Extension K d) : Extension K d := ⟨conj p.x, if d < 0 then -conj p.y else conj p.y⟩

theorem add_eq (p q : Extension K d) : p + q = ⟨p.x + q.x, p.y + q.y⟩ := rfl
theorem mul_eq (p q : Extension K d) : p * q = ⟨p.x * q.x + d * (p.y * q.y), p.x * q.y + p.y * q.x⟩ := rfl
theorem neg_eq (p : Extension K d) : -p = ⟨-p.x, -p.y⟩ := rfl
theorem zero_eq : (0 : Extension K d) = ⟨0, 0⟩ := rfl
theorem one_eq : (1 : Extension K d) = ⟨1, 0⟩ := rfl

/-- Check a law in each of the two coordinates. -/
macro "in_coordinates" : tactic => `(tactic|
  (intros
   ext <;>
    simp only [add_eq, mul_eq, neg_eq, zero_eq, one_eq, bar, Scalars.conj_add, Scalars.conj_mul, conj_int,
      conj_zero, conj_neg, Scalars.conj_one, Scalars.conj_conj, Ring.intCast_neg, apply_ite conj] <;>
    grind only))

@[implicit_reducible] def ring : CommRing (Extension K d) where
  natCast := ⟨fun n => OfNat.ofNat n⟩
  intCast := ⟨fun k => ⟨k, 0⟩⟩
  nsmul := ⟨fun n p => OfNat.ofNat n * p⟩
  zsmul := ⟨fun k p => ⟨k, 0⟩ * p⟩
  npow := ⟨fun p n => Nat.rec 1 (fun _ power => power * p) n⟩
  sub p q := p + -q
  add_zero := by in_coordinates
  add_comm := by in_coordinates
  add_assoc := by in_coordinates
  mul_assoc := by in_coordinates
  mul_comm := by in_coordinates
  mul_one := by in_coordinates
  one_mul := by in_coordinates
  left_distrib := by in_coordinates
  right_distrib := by in_coordinates
  zero_mul := by in_coordinates
  mul_zero := by in_coordinates
  neg_add_cancel := by in_coordinates
  pow_zero _ := rfl
  pow_succ _ _ := rfl
  sub_eq_add_neg _ _ := rfl
  ofNat_succ n := Extension.ext (Semiring.ofNat_succ n) (Semiring.add_zero 0).symm
  intCast_ofNat n := Extension.ext (Ring.intCast_ofNat n) rfl
  intCast_neg k := Extension.ext (Ring.intCast_neg k) AddCommGroup.neg_zero.symm
  zsmul_natCast_eq_nsmul n p := congrArg (fun x => Extension.mk x 0 * p) (Ring.intCast_ofNat n)
  neg_zsmul k p := by
    show (⟨(-k : Int), 0⟩ * p : Extension K d) = -(⟨k, 0⟩ * p)
    in_coordinates

theorem fractions (k : Int) (nonzero : k ≠ 0) : ∃ q : Extension K d, ⟨k, 0⟩ * q = 1 := by
  obtain ⟨y, inverse⟩ := Scalars.has_fractions (K := K) k nonzero
  exact ⟨⟨y, 0⟩, by in_coordinates⟩

instance : Scalars (Extension K d) :=
  { @plainScalars _ ring (fun equal => Scalars.zero_ne_one (congrArg x equal)) fractions with
    conj := bar
    conj_add := by in_coordinates
    conj_mul := by in_coordinates
    conj_one := by in_coordinates
    conj_conj := by in_coordinates }

end Extension

/-- Each x has a rational part, and that of conj x * x is positive unless x is zero. -/
structure Positive (part : K → Rat) : Prop where
  add : ∀ x y, part (x + y) = part x + part y
  norm : ∀ x, x ≠ 0 → 0 < part (conj x * x)

namespace Positive
variable {part : K → Rat} (positive : Positive part)
include positive

theorem zero : part 0 = 0 := by
  have twice := positive.add 0 0
  rw [Semiring.add_zero] at twice
  grind only

theorem multiple (m : Nat) (x : K) : part ((m : Int) * x) = m * part x := by
  induction m with
  | zero =>
    rw [Int.natCast_zero, Ring.intCast_zero, Semiring.zero_mul, positive.zero, Rat.natCast_ofNat,
      Rat.zero_mul]
  | succ m ih =>
    rw [Int.natCast_succ, Ring.intCast_add, Semiring.right_distrib, positive.add, ih, Ring.intCast_one,
      Semiring.one_mul, Rat.natCast_add, Rat.add_mul, Rat.natCast_ofNat, Rat.one_mul]

theorem nonneg (x : K) : 0 ≤ part (conj x * x) := by
  by_cases vanishes : x = 0
  · rw [vanishes, Semiring.mul_zero, positive.zero]
    exact Rat.le_refl
  · exact Rat.le_of_lt (positive.norm x vanishes)

theorem extend (d : Int) (nonzero : d ≠ 0) : Positive fun p : Extension K d => part p.x := by
  refine ⟨fun _ _ => positive.add .., fun ⟨x, y⟩ apart => ?_⟩
  show 0 < part (conj x * x + d * ((if d < 0 then -conj y else conj y) * y))
  have size : d * ((if d < 0 then -conj y else conj y) * y) = (d.natAbs : Int) * (conj y * y) := by
    split
    · rw [(by omega : (d.natAbs : Int) = -d), Ring.intCast_neg, Ring.neg_mul, Ring.neg_mul, Ring.mul_neg]
    · rw [(by omega : (d.natAbs : Int) = d)]
  have large : (0 : Rat) < d.natAbs := Rat.natCast_pos.mpr (Int.natAbs_pos.mpr nonzero)
  rw [size, positive.add, positive.multiple]
  by_cases vanishes : y = 0
  · rw [vanishes, Semiring.mul_zero, positive.zero, Rat.mul_zero, Rat.add_zero]
    exact positive.norm x fun also => apart (Extension.ext also vanishes)
  · have first := positive.nonneg x
    have second := Rat.mul_pos large (positive.norm y vanishes)
    generalize (d.natAbs : Rat) * _ = b at second
    grind only

theorem definite : Definite K := by
  have bound (xs : List K) : 0 ≤ part (xs.map fun x => conj x * x).sum ∧
      ∀ x ∈ xs, part (conj x * x) ≤ part (xs.map fun x => conj x * x).sum := by
    induction xs with
    | nil => exact ⟨positive.zero ▸ Rat.le_refl, fun _ member => nomatch member⟩
    | cons y ys ih =>
      have first := positive.nonneg y
      simp only [List.map_cons, List.sum_cons, positive.add, List.forall_mem_cons]
      exact ⟨Rat.add_nonneg first ih.1, by grind only, fun x member => by have := ih.2 x member; grind only⟩
  intro xs zero x member
  have below := (bound xs).2 x member
  rw [zero, positive.zero] at below
  exact Classical.byContradiction fun nonzero => Rat.not_lt.mpr below (positive.norm x nonzero)

end Positive

theorem square_positive {x : Rat} (nonzero : x ≠ 0) : 0 < x * x := by
  rcases (by grind only : 0 < x ∨ 0 < -x) with plus | minus
  · exact Rat.mul_pos plus plus
  · exact (by grind only : -x * -x = x * x) ▸ Rat.mul_pos minus minus

instance : Scalars Rat :=
  plainScalars Rat (by decide) fun k nonzero =>
    ⟨_, Rat.mul_inv_cancel _ (mt Rat.intCast_eq_zero_iff.mp nonzero)⟩

theorem Positive.rationals : Positive fun x : Rat => x := ⟨fun _ _ => rfl, fun _ => square_positive⟩

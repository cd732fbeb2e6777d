/-! ## A model of the laws, with the roots

Bounded sequences of rationals, where xₙ ≤ yₙ + O(1/n) counts as x ≤ y. -/

namespace Model

def IsBounded (x : Nat → Rat) : Prop := ∃ c, ∀ n, -c ≤ x n ∧ x n ≤ c

def step (n : Nat) : Rat := ((n + 1 : Nat) : Rat)⁻¹

theorem step_positive (n) : 0 < step n := Rat.inv_pos.2 (Rat.natCast_pos.2 n.succ_pos)

theorem mul_step (n : Nat) : ((n + 1 : Nat) : Rat) * step n = 1 :=
  Rat.mul_inv_cancel _ (Rat.ne_of_gt (Rat.natCast_pos.2 n.succ_pos))

theorem step_nonneg (n) : 0 ≤ step n := Rat.le_of_lt (step_positive n)

theorem step_le (n) : step n ≤ 1 := by
  have bound := Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 (Nat.le_add_left 1 n))
    (step_nonneg n)
  rwa [mul_step, Rat.natCast_ofNat, Rat.one_mul] at bound

/-- xₙ ≥ -O(1/n). -/
def IsNonneg (x : Nat → Rat) : Prop := ∃ c, 0 ≤ c ∧ ∀ n, 0 ≤ x n + c * step n

variable {x y : Nat → Rat}

theorem IsNonneg.of_all (h : ∀ n, 0 ≤ x n) : IsNonneg x :=
  ⟨0, Rat.le_refl, fun n => by rw [Rat.zero_mul, Rat.add_zero]; exact h n⟩

theorem IsNonneg.either (hx : IsNonneg x) (h : ∀ n, x n = y n ∨ 0 ≤ y n) : IsNonneg y :=
  hx.imp fun _ hc => ⟨hc.1, fun n =>
    (h n).elim (· ▸ hc.2 n) (Rat.add_nonneg · (Rat.mul_nonneg hc.1 (step_nonneg n)))⟩

theorem IsNonneg.same (hx : IsNonneg x) (h : ∀ n, x n = y n := by grind only) : IsNonneg y := funext h ▸ hx

theorem IsNonneg.add (hx : IsNonneg x) (hy : IsNonneg y) : IsNonneg fun n => x n + y n := by
  obtain ⟨c, hc, hx⟩ := hx
  obtain ⟨d, hd, hy⟩ := hy
  refine ⟨c + d, Rat.add_nonneg hc hd, fun n => ?_⟩
  have sum := Rat.add_nonneg (hx n) (hy n)
  clear hx hy
  grind only

theorem IsBounded.nonneg {c : Rat} (h : ∀ n, -c ≤ x n ∧ x n ≤ c) : 0 ≤ c := by
  have first := h 0
  clear h
  grind only

theorem IsBounded.mul (hx : IsBounded x) (hy : IsBounded y) : IsBounded fun n => x n * y n := by
  obtain ⟨a, hx⟩ := hx
  obtain ⟨b, hy⟩ := hy
  refine ⟨a * b, fun n => ?_⟩
  obtain ⟨x₁, x₂⟩ := (hx n).imp (Rat.le_iff_sub_nonneg _ _).1 (Rat.le_iff_sub_nonneg _ _).1
  obtain ⟨y₁, y₂⟩ := (hy n).imp (Rat.le_iff_sub_nonneg _ _).1 (Rat.le_iff_sub_nonneg _ _).1
  have lower := Rat.add_nonneg (Rat.mul_nonneg x₁ y₁) (Rat.mul_nonneg x₂ y₂)
  have upper := Rat.add_nonneg (Rat.mul_nonneg x₁ y₂) (Rat.mul_nonneg x₂ y₁)
  clear hx hy x₁ x₂ y₁ y₂
  grind only

theorem IsNonneg.mul (hx : IsNonneg x) (hy : IsNonneg y) (x_bounded : IsBounded x) (y_bounded : IsBounded y) :
    IsNonneg fun n => x n * y n := by
  obtain ⟨c, hc, hx⟩ := hx
  obtain ⟨d, hd, hy⟩ := hy
  obtain ⟨a, ha⟩ := x_bounded
  obtain ⟨b, hb⟩ := y_bounded
  refine ⟨a * d + b * c + c * d, ?_, fun n => ?_⟩
  · exact Rat.add_nonneg (Rat.add_nonneg (Rat.mul_nonneg (IsBounded.nonneg ha) hd)
      (Rat.mul_nonneg (IsBounded.nonneg hb) hc)) (Rat.mul_nonneg hc hd)
  have first := Rat.mul_nonneg (hx n) (hy n)
  have second := Rat.mul_le_mul_of_nonneg_left (ha n).2 (Rat.mul_nonneg hd (step_nonneg n))
  have third := Rat.mul_le_mul_of_nonneg_left (hb n).2 (Rat.mul_nonneg hc (step_nonneg n))
  have fourth := Rat.mul_le_mul_of_nonneg_left (step_le n)
    (Rat.mul_nonneg (Rat.mul_nonneg hc hd) (step_nonneg n))
  clear hx hy ha hb hc hd
  grind only

theorem IsNonneg.cancel (hx : IsNonneg fun n => x n - 1) (product : IsNonneg fun n => x n * y n)
    (bounded : IsBounded y) : IsNonneg y := by
  obtain ⟨c, hc, hx⟩ := hx
  obtain ⟨d, hd, product⟩ := product
  obtain ⟨b, hb⟩ := bounded
  have nonneg := Rat.add_nonneg hd (Rat.mul_nonneg hc (IsBounded.nonneg hb))
  refine ⟨d + c * b, nonneg, fun n => ?_⟩
  obtain positive | negative := Rat.le_total (a := 0) (b := y n)
  · exact Rat.add_nonneg positive (Rat.mul_nonneg nonneg (step_nonneg n))
  have first := product n
  have second := Rat.mul_le_mul_of_nonneg_left negative (hx n)
  have third := Rat.mul_le_mul_of_nonneg_left (hb n).1 (Rat.mul_nonneg hc (step_nonneg n))
  clear hx product hb hc hd nonneg negative
  grind only

theorem not_nonneg : ¬IsNonneg fun _ => -1 := by
  intro ⟨c, _, h⟩
  let n := c.floor.toNat
  have large : c < ((n + 1 : Nat) : Rat) := by
    have below : ((c.floor + 1 : Int) : Rat) ≤ ((n + 1 : Nat) : Int) := Rat.intCast_le_intCast.2 (by omega)
    exact Std.lt_of_lt_of_le (Rat.lt_floor_add_one c) below
  have small := Rat.mul_lt_mul_of_pos_right large (step_positive n)
  rw [mul_step] at small
  have nonneg : 0 ≤ -1 + c * step n := h n
  clear h large
  grind only

structure Sequence where
  term : Nat → Rat
  bounded : IsBounded term

namespace Sequence

def const (q : Rat) : Sequence := ⟨fun _ => q, if 0 ≤ q then q else -q, fun _ => by grind only⟩

def add (x y : Sequence) : Sequence where
  term n := x.term n + y.term n
  bounded := by
    obtain ⟨a, hx⟩ := x.bounded
    obtain ⟨b, hy⟩ := y.bounded
    refine ⟨a + b, fun n => ?_⟩
    have both := And.intro (hx n) (hy n)
    clear hx hy
    grind only

def mul (x y : Sequence) : Sequence := ⟨fun n => x.term n * y.term n, x.bounded.mul y.bounded⟩

def Le (x y : Sequence) : Prop := IsNonneg fun n => y.term n - x.term n

theorem Le.of_all {x y : Sequence} (h : ∀ n, x.term n ≤ y.term n) : x.Le y :=
  IsNonneg.of_all fun n => (Rat.le_iff_sub_nonneg _ _).1 (h n)

theorem Le.trans {x y z : Sequence} (first : x.Le y) (second : y.Le z) : x.Le z :=
  (IsNonneg.add first second).same

theorem Le.mul {x y : Sequence} (up : x.Le y) (down : y.Le x) (z : Sequence) : (x.mul z).Le (y.mul z) := by
  obtain ⟨b, hb⟩ := z.bounded
  have gap (x y : Sequence) : IsBounded fun n => y.term n - x.term n := by
    simpa only [add, Sequence.mul, const, Rat.neg_mul, Rat.one_mul, Rat.sub_eq_add_neg]
      using (y.add ((const (-1)).mul x)).bounded
  have first := IsNonneg.mul up (.of_all fun n => (Rat.le_iff_sub_nonneg _ _).1 (hb n).1) (gap ..)
    (gap (const (-b)) z)
  have second := IsNonneg.mul down (.of_all fun _ => IsBounded.nonneg hb) (gap ..) (const b).bounded
  exact (first.add second).same (by clear hb gap; simp only [Sequence.mul]; grind only)

instance same : Setoid Sequence where
  r x y := x.Le y ∧ y.Le x
  iseqv.refl _ := ⟨.of_all fun _ => Rat.le_refl, .of_all fun _ => Rat.le_refl⟩
  iseqv.symm := And.symm
  iseqv.trans first second := ⟨first.1.trans second.1, second.2.trans first.2⟩

end Sequence

def Number : Type := Quotient Sequence.same

def limit (x : Sequence) : Number := Quotient.mk _ x

theorem limit_eq {x y : Sequence} (h : ∀ n, x.term n = y.term n) : limit x = limit y :=
  Quotient.sound ⟨.of_all fun n => h n ▸ Rat.le_refl, .of_all fun n => h n ▸ Rat.le_refl⟩

def add : Number → Number → Number :=
  have mono {x y z w : Sequence} (first : x.Le z) (second : y.Le w) : (x.add y).Le (z.add w) :=
    (IsNonneg.add first second).same (by simp only [Sequence.add]; grind only)
  Quotient.lift₂ (fun x y => limit (x.add y)) fun _ _ _ _ first second =>
    Quotient.sound ⟨mono first.1 second.1, mono first.2 second.2⟩

def mul : Number → Number → Number :=
  have left {x y : Sequence} (h : x ≈ y) (z) : limit (x.mul z) = limit (y.mul z) :=
    Quotient.sound ⟨h.1.mul h.2 z, h.2.mul h.1 z⟩
  have swap (x y : Sequence) : limit (x.mul y) = limit (y.mul x) := limit_eq fun _ => Rat.mul_comm ..
  Quotient.lift₂ (fun x y => limit (x.mul y)) fun _ _ _ _ first second => by
    rw [left first, swap, left second, swap]

def rational (q : Rat) : Number := limit (.const q)

theorem all {p : Number → Prop} (h : ∀ x, p (limit x)) : ∀ x, p x := Quotient.ind h

instance ring : CommRing Number where
  add := add
  mul := mul
  neg := mul (rational (-1))
  sub x y := add x (mul (rational (-1)) y)
  natCast := ⟨fun n => rational n⟩
  ofNat n := ⟨rational n⟩
  intCast := ⟨fun n => rational n⟩
  nsmul := ⟨fun n => mul (rational n)⟩
  zsmul := ⟨fun n => mul (rational n)⟩
  npow := ⟨fun x n => n.repeat (mul · x) (rational 1)⟩
  add_zero := all fun _ => limit_eq fun _ => Rat.add_zero _
  add_comm := all fun _ => all fun _ => limit_eq fun _ => Rat.add_comm ..
  add_assoc := all fun _ => all fun _ => all fun _ => limit_eq fun _ => Rat.add_assoc ..
  mul_comm := all fun _ => all fun _ => limit_eq fun _ => Rat.mul_comm ..
  mul_assoc := all fun _ => all fun _ => all fun _ => limit_eq fun _ => Rat.mul_assoc ..
  mul_one := all fun _ => limit_eq fun _ => Rat.mul_one _
  one_mul := all fun _ => limit_eq fun _ => Rat.one_mul _
  left_distrib := all fun _ => all fun _ => all fun _ => limit_eq fun _ => Rat.mul_add ..
  right_distrib := all fun _ => all fun _ => all fun _ => limit_eq fun _ => Rat.add_mul ..
  zero_mul := all fun _ => limit_eq fun _ => Rat.zero_mul _
  mul_zero := all fun _ => limit_eq fun _ => Rat.mul_zero _
  pow_zero _ := rfl
  pow_succ _ _ := rfl
  ofNat_succ n := limit_eq fun _ => Rat.natCast_add n 1
  neg_add_cancel := all fun x => limit_eq fun n => show -1 * x.term n + x.term n = 0 by grind only
  sub_eq_add_neg _ _ := rfl
  neg_zsmul k := all fun x => limit_eq fun n => show (-k : Int) * x.term n = -1 * (k * x.term n) by
    rw [Rat.intCast_neg, Rat.neg_mul, Rat.neg_mul, Rat.one_mul]
  intCast_neg k := limit_eq fun _ => show ((-k : Int) : Rat) = -1 * k by
    rw [Rat.intCast_neg, Rat.neg_mul, Rat.one_mul]

instance : LE Number where
  le := Quotient.lift₂ Sequence.Le fun _ _ _ _ first second =>
    propext ⟨fun h => (first.2.trans h).trans second.1, fun h => (first.1.trans h).trans second.2⟩

theorem nonneg_iff (x : Sequence) : 0 ≤ limit x ↔ IsNonneg x.term :=
  have same (n) : x.term n - 0 = x.term n := by grind only
  ⟨fun h => IsNonneg.same h same, fun h => h.same fun n => (same n).symm⟩

open Classical in
instance reals : Reals Number where
  lt x y := x ≤ y ∧ x ≠ y
  div x y := x * if h : ∃ z, y * z = 1 then h.choose else 0
  le_iff := all fun x => all fun y => by
    refine .trans (?_ : IsNonneg _ ↔ IsNonneg fun n => y.term n + -1 * x.term n)
      (nonneg_iff (y.add (.mul (.const (-1)) x))).symm
    simp only [Rat.neg_mul, Rat.one_mul, Rat.sub_eq_add_neg]
  lt_iff _ _ := .rfl
  eq_iff := all fun _ => all fun _ => ⟨Quotient.exact, fun h => Quotient.sound h⟩
  zero_lt_one := ⟨Sequence.Le.of_all fun _ => show (0 : Rat) ≤ 1 by decide,
    fun h => not_nonneg (IsNonneg.same (Quotient.exact h).2 fun _ =>
      show (0 - 1 : Rat) = -1 by decide +kernel)⟩
  add_nonneg := all fun x => all fun y hx hy =>
    (nonneg_iff (x.add y)).2 (((nonneg_iff x).1 hx).add ((nonneg_iff y).1 hy))
  mul_nonneg := all fun x => all fun y hx hy =>
    (nonneg_iff (x.mul y)).2 (((nonneg_iff x).1 hx).mul ((nonneg_iff y).1 hy) x.bounded y.bounded)
  nonneg_of_mul := all fun x => all fun y large product =>
    (nonneg_iff y).2 (IsNonneg.cancel large ((nonneg_iff (x.mul y)).1 product) y.bounded)
  has_inverse n positive :=
    ⟨rational (n : Rat)⁻¹, limit_eq fun _ => Rat.mul_inv_cancel _ (Rat.ne_of_gt (Rat.intCast_pos.2 positive))⟩
  div_eq x y z inverse := by
    have unit : ∃ z, y * z = 1 := ⟨z, inverse⟩
    show x * dite .. = _
    rw [dif_pos unit]
    have chosen := unit.choose_spec
    generalize unit.choose = w at chosen
    clear unit
    grind only

theorem ofRat_eq (q : Rat) : ofRat q = rational q := by
  refine eq_cancel (den_positive q) ((den_mul_ofRat q).trans (limit_eq fun _ => ?_))
  show (q.num : Rat) = q.den * q
  conv => rhs; rhs; rw [← Rat.mkRat_self q, Rat.mkRat_eq_div]
  rw [Rat.mul_comm, Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 q.den_pos))]

/-- The function acts on each term of a sequence separately. -/
def IsTermwise (F : Number → Number) : Prop :=
  ∃ f : Nat → Rat → Rat, ∀ x, ∃ y, F (limit x) = limit y ∧ ∀ n, y.term n = f n (x.term n)

theorem termwise_const : ∀ c : Number, IsTermwise fun _ => c :=
  all fun c => ⟨fun n _ => c.term n, fun _ => ⟨c, rfl, fun _ => rfl⟩⟩

theorem termwise_poly (p : Poly) (v : List Number) : IsTermwise fun x => p.eval (x :: v) := by
  induction p with
  | zero => exact termwise_const _
  | const k => exact termwise_const _
  | horner a b _ ih =>
    obtain ⟨f, ih⟩ := ih
    obtain ⟨c, constant⟩ : ∃ c, limit c = a.eval v := Quotient.exists_rep _
    refine ⟨fun n x => c.term n + x * f n x, fun x => ?_⟩
    obtain ⟨y, value, terms⟩ := ih x
    refine ⟨c.add (x.mul y), ?_, fun n => congrArg (c.term n + x.term n * ·) (terms n)⟩
    show a.eval v + limit x * b.eval (limit x :: v) = _
    rw [← constant, show b.eval (limit x :: v) = _ from value]
    rfl

/-- On a grid, some step goes from a value that is not positive to one that is not negative. -/
theorem crossing (g : Nat → Rat) (n : Nat) : ∃ k, k ≤ n ∧ (k = 0 ∨ g k ≤ 0) ∧ (k = n ∨ 0 ≤ g (k + 1)) := by
  induction n with
  | zero => exact ⟨0, Nat.le_refl 0, .inl rfl, .inl rfl⟩
  | succ n ih =>
    obtain ⟨k, small, left, right⟩ := ih
    obtain up | down := Rat.le_total (a := 0) (b := g (n + 1))
    · exact ⟨k, Nat.le_succ_of_le small, left, .inr (right.elim (· ▸ up) id)⟩
    · exact ⟨n + 1, Nat.le_refl _, .inr down, .inl rfl⟩

/-- Point k of the grid with n + 1 steps from a to b. -/
def grid (a b : Rat) (n k : Nat) : Rat := a + (b - a) * (k * step n)

theorem grid_between {a b : Rat} (ordered : a ≤ b) {n k : Nat} (small : k ≤ n + 1) :
    a ≤ grid a b n k ∧ grid a b n k ≤ b := by
  have width := (Rat.le_iff_sub_nonneg _ _).1 ordered
  have share := mul_step n ▸ Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 small) (step_nonneg n)
  have lower := Rat.mul_nonneg width (Rat.mul_nonneg (Rat.natCast_nonneg (a := k)) (step_nonneg n))
  have upper := Rat.mul_le_mul_of_nonneg_left share width
  unfold grid
  clear small share width
  generalize (k : Rat) * step n = t at lower upper
  grind only

def onGrid {a b : Rat} (ordered : a ≤ b) (k : Nat → Nat) (small : ∀ n, k n ≤ n + 1) : Sequence where
  term n := grid a b n (k n)
  bounded := ⟨if -a ≤ b then b else -a, fun n => by
    have between := grid_between ordered (small n)
    clear small
    grind only⟩

/-- The intermediate value theorem. -/
theorem has_zero {F : Number → Number} (termwise : IsTermwise F) {a b : Rat} (ordered : a ≤ b)
    (below : F (rational a) ≤ 0) (above : 0 ≤ F (rational b)) :
    ∃ x : Sequence, F (limit x) = 0 ∧ ∀ n, a ≤ x.term n ∧ x.term n ≤ b := by
  obtain ⟨f, termwise⟩ := termwise
  obtain ⟨k, found⟩ := Classical.skolem.mp fun n => crossing (fun k => f n (grid a b n k)) n
  let left := onGrid ordered k fun n => Nat.le_succ_of_le (found n).1
  let right := onGrid ordered (k · + 1) fun n => Nat.succ_le_succ (found n).1
  have width := (Rat.le_iff_sub_nonneg _ _).1 ordered
  have apart (n) : right.term n - left.term n = (b - a) * step n := by
    simp only [left, right, onGrid, grid, Rat.natCast_add, Rat.natCast_ofNat]
    clear found termwise left right
    grind only
  have same : limit left = limit right := by
    refine Quotient.sound ⟨.of_all fun n => ?_, b - a, width, fun n => ?_⟩
    · exact (Rat.le_iff_sub_nonneg _ _).2 (apart n ▸ Rat.mul_nonneg width (step_nonneg n))
    · show 0 ≤ left.term n - right.term n + _
      rw [← apart]
      generalize left.term n = x, right.term n = y
      clear apart left right found termwise
      grind only
  refine ⟨left, (Reals.eq_iff _ _).2 ⟨?_, ?_⟩, fun n => grid_between ordered (Nat.le_succ_of_le (found n).1)⟩
  · obtain ⟨y, value, terms⟩ := termwise left
    obtain ⟨z, first, firsts⟩ := termwise (.const a)
    rw [rational, first] at below
    rw [value]
    refine IsNonneg.either below fun n => (found n).2.1.imp (fun start => ?_) fun sign => ?_
    · simp [terms, firsts, left, onGrid, grid, start, Sequence.const, Rat.add_zero]
    · exact (Rat.le_iff_sub_nonneg _ _).1 (terms n ▸ sign)
  · obtain ⟨y, value, terms⟩ := termwise right
    obtain ⟨z, last, lasts⟩ := termwise (.const b)
    rw [rational, last, nonneg_iff] at above
    rw [same, value, nonneg_iff]
    refine above.either fun n => (found n).2.2.imp (fun finish => ?_) fun sign => terms n ▸ sign
    simp only [terms, lasts, right, onGrid, grid, finish, mul_step, Rat.mul_one, Sequence.const]
    rw [Rat.add_comm, Rat.sub_add_cancel]

theorem has_roots {roots : Tower} (checked : roots.check) : ∃ v : List Number, roots.Holds v := by
  induction roots with
  | nil => exact ⟨[], trivial⟩
  | cons r roots ih =>
    simp only [Tower.check, Bool.and_eq_true, decide_eq_true_eq] at checked
    obtain ⟨v, holds⟩ := ih checked.1
    obtain ⟨below, above⟩ := checked.2.signs (Tower.sound checked.1 holds).1
    obtain ⟨low, ordered, high⟩ := checked.2.ordered
    rw [ofRat_eq] at below above
    have below := le_of_nonneg (y := 0) below (by rw [Ring.sub_eq_add_neg, AddCommMonoid.zero_add])
    obtain ⟨x, zero, between⟩ := has_zero (termwise_poly r.poly v) ordered below above
    refine ⟨limit x :: v, holds, (r.poly_eq_zero ..).1 zero, ?_⟩
    rw [Between, ofRat_eq, ofRat_eq]
    exact ⟨Sequence.Le.of_all fun n => Rat.le_trans low (between n).1,
      Sequence.Le.of_all fun n => Rat.le_trans (between n).2 high⟩

end Model

/-! ## Adjoining roots

Polynomials act on sequences, with x as the shift. Take a sequence that obeys the recurrence of a monic f, and
identify the polynomials that do the same to it. That gives a ring in which f(x) = 0, and yet 0 ≠ 1. -/

inductive Operator (R : Type)
  | const (c : R)
  | shift
  | add (p q : Operator R)
  | mul (p q : Operator R)

namespace Operator
variable {R : Type} [CommRing R]

def act : Operator R → (Nat → R) → Nat → R
  | const c, s => fun n => c * s n
  | shift, s => fun n => s (n + 1)
  | add p q, s => fun n => p.act s n + q.act s n
  | mul p q, s => p.act (q.act s)

theorem act_add (p : Operator R) (s t : Nat → R) :
    p.act (fun n => s n + t n) = fun n => p.act s n + p.act t n := by
  induction p generalizing s t with
  | const c => exact funext fun n => Semiring.left_distrib ..
  | shift => rfl
  | add p q hp hq => simp only [act, hp, hq, Semiring.add_assoc, AddCommMonoid.add_left_comm]
  | mul p q hp hq => simp only [act, hp, hq]

theorem act_comm (p q : Operator R) (s : Nat → R) : p.act (q.act s) = q.act (p.act s) := by
  induction p generalizing s with
  | add a b ha hb => simp only [act, act_add, ha, hb]
  | mul a b ha hb => simp only [act, ha, hb]
  | const c =>
    induction q generalizing s with
    | const k => exact funext fun n => CommSemiring.mul_left_comm ..
    | shift => rfl
    | add a b ha hb => exact (act_add ..).trans (by simp only [ha, hb]; rfl)
    | mul a b ha hb => exact (ha _).trans (congrArg a.act (hb s))
  | shift =>
    induction q generalizing s with
    | add a b ha hb => exact (act_add shift ..).trans (by simp only [ha, hb]; rfl)
    | mul a b ha hb => exact (ha _).trans (congrArg a.act (hb s))
    | _ => rfl

end Operator

/-- What the operators make of the sequence `s`. Each value stands for all operators that give it. -/
def Adjoined {R : Type} [CommRing R] (s : Nat → R) := { t : Nat → R // ∃ p : Operator R, p.act s = t }

namespace Adjoined
variable {R : Type} [CommRing R] {s : Nat → R}

def of (p : Operator R) : Adjoined s := ⟨p.act s, p, rfl⟩
def const (c : R) : Adjoined s := of (.const c)
def operator (x : Adjoined s) : Operator R := x.2.choose

theorem act_operator (p : Operator R) : (of p : Adjoined s).operator.act s = p.act s := (of p).2.choose_spec

theorem ind {motive : Adjoined s → Prop} (h : ∀ p, motive (of p)) : ∀ x, motive x
  | ⟨_, p, rfl⟩ => h p

theorem of_eq {p q : Operator R} (same : ∀ n, p.act s n = q.act s n) : (of p : Adjoined s) = of q :=
  Subtype.ext (funext same)

instance : Add (Adjoined s) := ⟨fun x y => of (.add x.operator y.operator)⟩
instance : Mul (Adjoined s) := ⟨fun x y => of (.mul x.operator y.operator)⟩

theorem of_add (p q : Operator R) : (of p + of q : Adjoined s) = of (.add p q) :=
  of_eq fun n => by simp only [Operator.act, act_operator]

theorem of_mul (p q : Operator R) : (of p * of q : Adjoined s) = of (.mul p q) :=
  of_eq fun n => by simp only [Operator.act, act_operator, Operator.act_comm _ q]

theorem const_add (a b : R) : (const (a + b) : Adjoined s) = const a + const b :=
  (of_eq (q := .add (.const a) (.const b)) fun _ => Semiring.right_distrib ..).trans (of_add ..).symm

theorem const_mul (a b : R) : (const (a * b) : Adjoined s) = const a * const b :=
  (of_eq (q := .mul (.const a) (.const b)) fun _ => Semiring.mul_assoc ..).trans (of_mul ..).symm

theorem mul_comm : ∀ x y : Adjoined s, x * y = y * x :=
  fun _ _ => of_eq (congrFun (Operator.act_comm ..))

theorem mul_assoc : ∀ x y z : Adjoined s, x * y * z = x * (y * z) :=
  ind fun p => ind fun q => ind fun r => by simp only [of_mul]; rfl

theorem one_mul : ∀ x : Adjoined s, const 1 * x = x :=
  ind fun _ => (of_mul ..).trans (of_eq fun _ => Semiring.one_mul _)

theorem zero_mul : ∀ x : Adjoined s, const 0 * x = const 0 :=
  ind fun _ => (of_mul ..).trans (of_eq fun _ => (Semiring.zero_mul _).trans (Semiring.zero_mul _).symm)

theorem right_distrib : ∀ x y z : Adjoined s, (x + y) * z = x * z + y * z :=
  ind fun p => ind fun q => ind fun r => by simp only [of_mul, of_add]; rfl

theorem const_neg (c : R) : (const (-c) : Adjoined s) = const (-1) * const c := by
  rw [← const_mul, Ring.neg_mul, Semiring.one_mul]

instance : CommRing (Adjoined s) where
  natCast := ⟨fun n => const (OfNat.ofNat n)⟩
  ofNat n := ⟨const (OfNat.ofNat n)⟩
  intCast := ⟨fun k => const (k : R)⟩
  nsmul := ⟨fun n x => const (OfNat.ofNat n) * x⟩
  zsmul := ⟨fun k x => const (k : R) * x⟩
  npow := ⟨fun x n => Nat.rec (const 1) (fun _ power => power * x) n⟩
  neg x := const (-1) * x
  sub x y := x + const (-1) * y
  add_zero := ind fun _ => (of_add ..).trans <| of_eq fun _ => by
    simp only [Operator.act, Semiring.zero_mul, Semiring.add_zero]
  add_comm _ _ := of_eq fun _ => Semiring.add_comm ..
  add_assoc := ind fun p => ind fun q => ind fun r => by
    simp only [of_add]
    exact of_eq fun _ => Semiring.add_assoc ..
  mul_comm := mul_comm
  mul_assoc := mul_assoc
  one_mul := one_mul
  mul_one x := (mul_comm ..).trans (one_mul x)
  zero_mul := zero_mul
  mul_zero x := (mul_comm ..).trans (zero_mul x)
  right_distrib := right_distrib
  left_distrib x y z := by simp only [mul_comm x, right_distrib]
  pow_zero _ := rfl
  pow_succ _ _ := rfl
  sub_eq_add_neg _ _ := rfl
  neg_add_cancel x := by
    have sum := right_distrib (const (-1)) (const 1) x
    rw [← const_add, Ring.neg_add_cancel, zero_mul, one_mul] at sum
    exact sum.symm
  ofNat_succ n := (congrArg const (Semiring.ofNat_succ n)).trans (const_add ..)
  intCast_ofNat n := congrArg const (Ring.intCast_ofNat n)
  intCast_neg k := (congrArg const (Ring.intCast_neg k)).trans (const_neg _)
  zsmul_natCast_eq_nsmul n x := congrArg (const · * x) (Ring.intCast_ofNat n)
  neg_zsmul k x := by
    show const ((-k : Int) : R) * x = const (-1) * (const (k : R) * x)
    rw [Ring.intCast_neg, const_neg, mul_assoc]

theorem eval_const (p : Poly) (w : List R) : p.eval (w.map (const (s := s))) = const (p.eval w) := by
  induction p generalizing w with
  | horner a b ha hb =>
    simp only [Poly.eval, ← List.map_tail, ha, hb, const_add, const_mul]
    cases w <;> rfl
  | _ => rfl

theorem const_pow (c : R) (n : Nat) : (const c : Adjoined s) ^ n = const (c ^ n) := by
  induction n with
  | zero => exact congrArg const (Semiring.pow_zero c).symm
  | succ n ih => rw [Semiring.pow_succ, Semiring.pow_succ, ih, const_mul]

theorem hold_const {rules : Poly.Rules} {w : List R} (hold : rules.Hold w) :
    rules.Hold (w.map (const (s := s))) := by
  induction rules generalizing w with
  | nil => trivial
  | cons rule rules ih =>
    refine ⟨?_, List.map_tail .. ▸ ih hold.2⟩
    rw [eval_const, ← hold.1, ← const_pow]
    cases w <;> rfl

theorem val_add : ∀ (x y : Adjoined s) (n), (x + y).1 n = x.1 n + y.1 n :=
  ind fun p => ind fun q n => by rw [of_add]; rfl

theorem val_shift : ∀ (x : Adjoined s) (n), (of .shift * x).1 n = x.1 (n + 1) :=
  ind fun p n => by rw [of_mul]; rfl

theorem val_power (d n : Nat) : ((of .shift : Adjoined s) ^ d).1 n = s (n + d) := by
  induction d generalizing n with
  | zero => exact Semiring.one_mul _
  | succ d ih => rw [Semiring.pow_succ, mul_comm, val_shift, ih, Nat.add_right_comm, Nat.add_assoc]

end Adjoined

namespace Poly
variable {R : Type} [CommRing R]

/-- The degree in x₀ is below d. -/
def isBelow : Poly → Nat → Bool
  | zero, _ => true
  | _, 0 => false
  | const _, _ + 1 => true
  | horner _ b, d + 1 => b.isBelow d

/-- Its action on a sequence, where the variables after x₀ are `w`. -/
def act (w : List R) (s : Nat → R) : Poly → Nat → R
  | zero, n => 0 * s n
  | const k, n => (k : R) * s n
  | horner a b, n => a.eval w * s n + b.act w s (n + 1)

theorem val_eval (w : List R) (s : Nat → R) (p : Poly) (n : Nat) :
    (p.eval (.of .shift :: w.map (Adjoined.const (s := s)))).1 n = p.act w s n := by
  induction p generalizing n with
  | horner a b _ hb =>
    simp only [eval, act, List.tail_cons, List.headD_cons, Adjoined.eval_const]
    rw [Adjoined.val_add, Adjoined.val_shift, hb]
    rfl
  | _ => rfl

theorem act_congr (w : List R) {s t : Nat → R} (p : Poly) (d n : Nat) (below : p.isBelow d)
    (same : ∀ m < n + d, s m = t m) : p.act w s n = p.act w t n := by
  induction p generalizing d n with
  | zero => simp only [act, Semiring.zero_mul]
  | const k =>
    cases d
    · cases below
    · rw [act, act, same n (by omega)]
  | horner a b _ hb =>
    cases d with
    | zero => cases below
    | succ d => rw [act, act, same n (by omega), hb d (n + 1) below fun m h => same m (by omega)]

/-- The sequence that starts with ones, and goes on by the rule (d, r). -/
def solution (w : List R) (d : Nat) (r : Poly) (m : Nat) : R :=
  if m < d then 1 else r.act w (fun j => if j < m then solution w d r j else 0) (m - d)

def Rules.areMonic (rules : Rules) : Bool := rules.all fun rule => 0 < rule.1 && rule.2.isBelow rule.1

/-- Monic rules hold in some ring that contains the rationals. -/
theorem Rules.have_roots (rules : Rules) (monic : rules.areMonic) :
    ∃ (L : Type) (_ : CommRing L) (w : List L),
      rules.Hold w ∧ (0 : L) ≠ 1 ∧ ∀ n : Int, n ≠ 0 → ∃ y : L, (n : L) * y = 1 := by
  induction rules with
  | nil =>
    refine ⟨Rat, inferInstance, [], trivial, by decide, fun n nonzero => ⟨(n : Rat)⁻¹, ?_⟩⟩
    exact Rat.mul_inv_cancel _ (mt Rat.intCast_eq_zero_iff.mp nonzero)
  | cons rule rules ih =>
    obtain ⟨d, r⟩ := rule
    obtain ⟨first, others⟩ := Bool.and_eq_true_iff.mp monic
    obtain ⟨positive, below⟩ := Bool.and_eq_true_iff.mp first
    obtain ⟨R, _, w, hold, nontrivial, fractions⟩ := ih others
    refine ⟨Adjoined (solution w d r), inferInstance, .of .shift :: w.map .const,
      ⟨Subtype.ext (funext fun n => ?_), Adjoined.hold_const hold⟩, fun equal => ?_, fun n nonzero => ?_⟩
    · rw [List.headD_cons, Adjoined.val_power, val_eval, solution, if_neg (by omega), Nat.add_sub_cancel]
      exact act_congr w r d n below fun m earlier => if_pos earlier
    · have start : (0 : R) * solution w d r 0 = 1 * solution w d r 0 := congrArg (·.1 0) equal
      rw [solution, if_pos (decide_eq_true_iff.mp positive), Semiring.mul_one, Semiring.mul_one] at start
      exact nontrivial start
    · obtain ⟨y, inverse⟩ := fractions n nonzero
      exact ⟨.const y, (Adjoined.const_mul ..).symm.trans (congrArg _ inverse)⟩

end Poly

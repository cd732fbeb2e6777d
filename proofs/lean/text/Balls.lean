/-! ## Inequalities, and balls with rational centres -/

theorem nonneg_of_eq {x y : K} (h : 0 ≤ x) (same : x = y) : 0 ≤ y := same ▸ h

theorem le_of_nonneg {x y z : K} (h : 0 ≤ z) (same : z = y - x) : x ≤ y := (Reals.le_iff x y).2 (same ▸ h)

theorem nonneg_add {x y : K} (hx : 0 ≤ x) (hy : 0 ≤ y) : 0 ≤ x + y := Reals.add_nonneg x y hx hy

theorem nonneg_mul {x y : K} (hx : 0 ≤ x) (hy : 0 ≤ y) : 0 ≤ x * y := Reals.mul_nonneg x y hx hy

theorem nonneg_int {n : Int} (h : 0 ≤ n) : (0 : K) ≤ n := by
  obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le h
  clear h
  induction n with
  | zero => exact ((Reals.eq_iff _ _).1 Ring.intCast_zero).2
  | succ n ih =>
    rw [Int.natCast_succ, Ring.intCast_add, Ring.intCast_one]
    exact nonneg_add ih ((Reals.lt_iff _ _).1 Reals.zero_lt_one).1

theorem nonneg_cancel {n : Int} {x : K} (positive : 0 < n) (h : 0 ≤ n * x) : 0 ≤ x := by
  refine Reals.nonneg_of_mul _ _ (le_of_nonneg (nonneg_int (n := n - 1) (by omega)) ?_) h
  rw [Ring.intCast_sub, Ring.intCast_one]

theorem eq_cancel {n : Int} {x y : K} (positive : 0 < n) (h : n * x = n * y) : x = y := by
  obtain ⟨z, inverse⟩ := Reals.has_inverse (K := K) n positive
  grind

/-- A difference is positive if a multiple of it is at least 1. -/
theorem lt_of_gap {n : Int} {x y : K} (positive : 0 < n) (gap : 0 ≤ n * (y - x) - 1) : x < y := by
  obtain ⟨one, nontrivial⟩ := (Reals.lt_iff (0 : K) 1).1 Reals.zero_lt_one
  refine (Reals.lt_iff x y).2 ⟨le_of_nonneg (nonneg_cancel positive ?_) rfl, fun same => nontrivial ?_⟩
  · exact nonneg_of_eq (nonneg_add gap one) AddCommGroup.sub_add_cancel
  · refine (Reals.eq_iff _ _).2 ⟨one, le_of_nonneg gap ?_⟩
    rw [same, AddCommGroup.sub_self, Semiring.mul_zero]

theorem den_positive (q : Rat) : (0 : Int) < q.den := Int.natCast_pos.2 q.den_pos

theorem den_mul_ofRat (q : Rat) : ((q.den : Int) : K) * ofRat q = q.num := by
  obtain ⟨z, inverse⟩ := Reals.has_inverse (K := K) q.den (den_positive q)
  rw [ofRat, Reals.div_eq _ _ z inverse, CommSemiring.mul_left_comm, inverse, Semiring.mul_one]

def size (n : Int) : Int := Int.ofNat n.natAbs

theorem size_eq (n : Int) : size n = n.natAbs := rfl

/-- |x| ≤ r. -/
def Small (x : K) (r : Int) : Prop := 0 ≤ r + x ∧ 0 ≤ r - x

theorem Small.int (n : Int) : Small (n : K) (size n) := by
  rw [Small, ← Ring.intCast_add, ← Ring.intCast_sub, size_eq]
  exact ⟨nonneg_int (by omega), nonneg_int (by omega)⟩

/-- Restate the number, and perhaps weaken the bound. -/
theorem Small.to {x y : K} {r s : Int} (h : Small x r) (same : x = y) (weaker : r ≤ s) : Small y s := by
  have room : (0 : K) ≤ (s - r : Int) := nonneg_int (by omega)
  rw [Ring.intCast_sub] at room
  subst same
  exact ⟨nonneg_of_eq (nonneg_add room h.1) (by grind only),
    nonneg_of_eq (nonneg_add room h.2) (by grind only)⟩

theorem Small.add {x y : K} {r s : Int} (hx : Small x r) (hy : Small y s) : Small (x + y) (r + s) := by
  rw [Small, Ring.intCast_add]
  exact ⟨nonneg_of_eq (nonneg_add hx.1 hy.1) (by grind only),
    nonneg_of_eq (nonneg_add hx.2 hy.2) (by grind only)⟩

theorem Small.mul {x y : K} {r s : Int} (hx : Small x r) (hy : Small y s) : Small (x * y) (r * s) := by
  have half {z : K} (h : 0 ≤ 2 * z) : 0 ≤ z :=
    nonneg_cancel (n := 2) (by decide) (by rwa [Ring.intCast_ofNat])
  rw [Small, Ring.intCast_mul]
  constructor <;> apply half <;> clear half
  · exact nonneg_of_eq (nonneg_add (nonneg_mul hx.1 hy.1) (nonneg_mul hx.2 hy.2)) (by grind only)
  · exact nonneg_of_eq (nonneg_add (nonneg_mul hx.1 hy.2) (nonneg_mul hx.2 hy.1)) (by grind only)

theorem Small.cancel {n : Int} {x : K} (positive : 0 < n) (h : Small (n * x) n) : Small x 1 := by
  rw [Small, Ring.intCast_one]
  exact ⟨nonneg_cancel positive (nonneg_of_eq h.1 (by grind only)),
    nonneg_cancel positive (nonneg_of_eq h.2 (by grind only))⟩

/-- |x - m| ≤ r. -/
def Close (x : K) (m r : Int) : Prop := Small (x - m) r

theorem Close.int (n : Int) : Close (n : K) n 0 :=
  (Small.int 0).to (by rw [Ring.intCast_zero, AddCommGroup.sub_self]) (by decide)

theorem Close.zero : Close (0 : K) 0 0 := Ring.intCast_zero (α := K) ▸ Close.int 0

theorem Close.to {x y : K} {m r s : Int} (h : Close x m r) (same : x = y) (weaker : r ≤ s) : Close y m s :=
  Small.to h (same ▸ rfl) weaker

theorem Close.add {x y : K} {m n r s : Int} (hx : Close x m r) (hy : Close y n s) :
    Close (x + y) (m + n) (r + s) :=
  (Small.add hx hy).to (by rw [Ring.intCast_add]; grind only) (Int.le_refl _)

theorem Close.mul {x y : K} {m n r s : Int} (hx : Close x m r) (hy : Close y n s) :
    Close (x * y) (m * n) (size m * s + size n * r + r * s) :=
  ((((Small.int m).mul hy).add ((Small.int n).mul hx)).add (Small.mul hx hy)).to
    (by rw [Ring.intCast_mul]; grind only) (Int.le_refl _)

theorem Close.scale {x : K} {m r : Int} (k : Int) (h : Close x m r) : Close (k * x) (k * m) (size k * r) :=
  ((Close.int k).mul h).to rfl (by simp)

/-- Numbers compare as their approximations do, if these are far enough apart. -/
theorem Close.lt {x y : K} {k m n r s : Int} (positive : 0 < k) (hx : Close (k * x) m r)
    (hy : Close (k * y) n s) (apart : m + r + s < n) : x < y := by
  have room : (0 : K) ≤ (n - m - r - s - 1 : Int) := nonneg_int (by omega)
  simp only [Ring.intCast_sub, Ring.intCast_one] at room
  exact lt_of_gap positive
    (nonneg_of_eq (nonneg_add room (nonneg_add hx.2 hy.1)) (by clear apart; grind only))

/-- The numbers x with |den x - mid| ≤ rad. -/
structure Ball where (mid rad den : Int)

namespace Ball

def Has (b : Ball) (x : K) : Prop := Close (b.den * x) b.mid b.rad

def add (a b : Ball) : Ball :=
  ⟨.add (.mul b.den a.mid) (.mul a.den b.mid), .add (.mul (size b.den) a.rad) (.mul (size a.den) b.rad),
    .mul a.den b.den⟩

def mul (a b : Ball) : Ball :=
  ⟨.mul a.mid b.mid, .add (.add (.mul (size a.mid) b.rad) (.mul (size b.mid) a.rad)) (.mul a.rad b.rad),
    .mul a.den b.den⟩

def int (n : Int) : Ball := ⟨n, 0, 1⟩

def isPositive (b : Ball) : Bool := 0 < b.den && b.rad < b.mid

theorem has_int (n : Int) : (int n).Has (n : K) :=
  (Close.int n).to (by simp only [int, Ring.intCast_one, Semiring.one_mul]) (Int.le_refl _)

theorem has_zero : (int 0).Has (0 : K) := Ring.intCast_zero (α := K) ▸ has_int 0

theorem Has.add {a b : Ball} {x y : K} (hx : a.Has x) (hy : b.Has y) : (a.add b).Has (x + y) := by
  refine ((Close.scale b.den hx).add (Close.scale a.den hy)).to ?_ (Int.le_refl _)
  show _ = ((a.den * b.den : Int) : K) * _
  rw [Ring.intCast_mul]
  grind only

theorem Has.mul {a b : Ball} {x y : K} (hx : a.Has x) (hy : b.Has y) : (a.mul b).Has (x * y) := by
  refine (Close.mul hx hy).to ?_ (Int.le_refl _)
  show _ = ((a.den * b.den : Int) : K) * _
  rw [Ring.intCast_mul]
  grind only

theorem Has.positive {b : Ball} {x : K} (h : b.Has x) (check : b.isPositive) : 0 < b.den ∧ 1 ≤ b.den * x := by
  simp only [isPositive, Bool.and_eq_true, decide_eq_true_eq] at check
  have room : (0 : K) ≤ (b.mid - b.rad - 1 : Int) := nonneg_int (by omega)
  simp only [Ring.intCast_sub, Ring.intCast_one] at room
  exact ⟨check.1, le_of_nonneg (nonneg_add room h.1) (by clear check; grind only)⟩

theorem Has.nonneg {b : Ball} {x : K} (h : b.Has x) (check : b.isPositive) : 0 ≤ x := by
  obtain ⟨positive, large⟩ := h.positive check
  have sum := nonneg_add ((Reals.le_iff _ _).1 large) (nonneg_int (n := 1) (by decide))
  rw [Ring.intCast_one, AddCommGroup.sub_add_cancel] at sum
  exact nonneg_cancel positive sum

end Ball

/-- A ball for each variable. -/
def Box : List Ball → List K → Prop
  | [], [] => True
  | b :: box, x :: v => b.Has x ∧ Box box v
  | _, _ => False

theorem Box.parts {box : List Ball} {v : List K} (h : Box box v) :
    (box.headD (.int 0)).Has (v.headD 0) ∧ Box box.tail v.tail :=
  match box, v, h with
  | [], [], _ => ⟨Ball.has_zero, trivial⟩
  | _ :: _, _ :: _, h => h

def enclose (p : Poly) : List Ball → Ball :=
  Poly.rec (fun _ => .int 0) (fun k _ => .int k)
    (fun _ _ a b box => (a box.tail).add ((box.headD (.int 0)).mul (b box))) p

theorem enclose_has (p : Poly) {box : List Ball} {v : List K} (h : Box box v) :
    (enclose p box).Has (p.eval v) := by
  induction p generalizing box v with
  | zero => exact Ball.has_zero
  | const k => exact Ball.has_int k
  | horner a b ha hb => exact (ha h.parts.2).add (h.parts.1.mul (hb h))

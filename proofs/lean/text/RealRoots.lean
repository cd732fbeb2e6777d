/-! ## Real roots

A root lies in the narrow ball at whose ends its polynomial changes sign, if that is monotone. -/

/-- The right side of a relation, as it is written. -/
inductive Side
  | num (n : Nat)
  | var (k : Nat)
  | neg (a : Side)
  | add (a b : Side)
  | sub (a b : Side)
  | mul (a b : Side)
  | pow (a : Side) (n : Nat)

def Side.eval (v : List K) : Side → K
  | num n => OfNat.ofNat n
  | var k => v.getD k 0
  | neg a => -a.eval v
  | add a b => a.eval v + b.eval v
  | sub a b => a.eval v - b.eval v
  | mul a b => a.eval v * b.eval v
  | pow a n => a.eval v ^ n

def Side.poly : Side → Poly
  | num n => .ofInt n
  | var k => .var k
  | neg a => a.poly.scale (-1)
  | add a b => a.poly.add b.poly
  | sub a b => a.poly.add (b.poly.scale (-1))
  | mul a b => a.poly.mul b.poly
  | pow a n => n.repeat a.poly.mul (.const 1)

theorem eval_negated (p : Poly) (v : List K) : (p.scale (-1)).eval v = -p.eval v := by
  rw [Poly.eval_scale, Ring.intCast_neg, Ring.intCast_one, Ring.neg_mul, Semiring.one_mul]

theorem Side.eval_poly (v : List K) (a : Side) : a.poly.eval v = a.eval v := by
  induction a with
  | num n => exact (Poly.eval_ofInt _ _).trans (Ring.intCast_ofNat n)
  | var k => exact Poly.eval_var k v
  | pow a n ih =>
    induction n with
    | zero => exact Ring.intCast_one.trans (Semiring.pow_zero _).symm
    | succ n hn =>
      show (a.poly.mul (pow a n).poly).eval v = _
      rw [Poly.eval_mul, hn, ih, CommSemiring.mul_comm]
      exact (Semiring.pow_succ _ _).symm
  | _ => simp only [poly, eval, Poly.eval_add, Poly.eval_mul, eval_negated, Ring.sub_eq_add_neg, *]

/-- The x with x ^ degree = side between `low` and `high`. In fact it is between `lower` and `upper`. -/
structure Root where
  (degree : Nat) (side : Side) (isRising : Bool) (low high lower upper : Rat)

def ballBetween (a b : Rat) : Ball :=
  ⟨b.num * a.den + a.num * b.den, b.num * a.den - a.num * b.den, 2 * a.den * b.den⟩

theorem ballBetween_has {a b : Rat} {x : K} (h : Between a x b) : (ballBetween a b).Has x := by
  have factor : (0 : K) ≤ (2 * a.den * b.den : Int) :=
    nonneg_int (Int.le_of_lt (Int.mul_pos (Int.mul_pos (by decide) (den_positive a)) (den_positive b)))
  have left := nonneg_mul factor ((Reals.le_iff _ _).1 h.1)
  have right := nonneg_mul factor ((Reals.le_iff _ _).1 h.2)
  simp only [Ball.Has, Close, Small, ballBetween, Ring.intCast_mul, Ring.intCast_add, Ring.intCast_sub,
    Ring.intCast_ofNat, ← den_mul_ofRat (K := K)] at left right ⊢
  exact ⟨nonneg_of_eq left (by grind only), nonneg_of_eq right (by grind only)⟩

def ballAt (q : Rat) : Ball := ⟨q.num, 0, q.den⟩

theorem ballAt_has (q : Rat) : (ballAt q).Has (ofRat q : K) :=
  (Close.int q.num).to (den_mul_ofRat q).symm (Int.le_refl _)

/-- A ball for (p(x) - p(y)) / (x - y), where x is the first variable of the box. -/
def slope (box : List Ball) (y : Ball) : Poly → Ball
  | .horner _ b => (enclose b box).add (y.mul (slope box y b))
  | _ => .int 0

theorem slope_has {box : List Ball} {ball : Ball} {x y : K} {v : List K} (hx : Box box (x :: v))
    (hy : ball.Has y)
    (p : Poly) : ∃ q, (slope box ball p).Has q ∧ p.eval (x :: v) - p.eval (y :: v) = q * (x - y) := by
  induction p with
  | horner a b _ ih =>
    obtain ⟨q, has, difference⟩ := ih
    refine ⟨_, (enclose_has b hx).add (hy.mul has), ?_⟩
    simp only [Poly.eval, List.tail, List.headD]
    grind only
  | _ => exact ⟨0, Ball.has_zero, (AddCommGroup.sub_self _).trans (Semiring.zero_mul _).symm⟩

theorem nonneg_of_slope {b : Ball} {q x : K} (has : b.Has q) (check : b.isPositive) (h : 0 ≤ q * x) :
    0 ≤ x := by
  obtain ⟨positive, large⟩ := has.positive check
  refine Reals.nonneg_of_mul _ _ large ?_
  rw [Semiring.mul_assoc]
  exact nonneg_mul (nonneg_int (Int.le_of_lt positive)) h

namespace Root

/-- It rises through 0 at the root. -/
def poly (r : Root) : Poly :=
  (if r.isRising then Side.sub (.pow (.var 0) r.degree) r.side else .sub r.side (.pow (.var 0) r.degree)).poly

theorem poly_eq_zero (r : Root) (x : K) (v : List K) :
    r.poly.eval (x :: v) = 0 ↔ x ^ r.degree = r.side.eval (x :: v) := by
  rw [poly, Side.eval_poly]
  split
  · exact AddCommGroup.sub_eq_zero_iff
  · exact AddCommGroup.sub_eq_zero_iff.trans eq_comm

def Holds (r : Root) (x : K) (v : List K) : Prop :=
  x ^ r.degree = r.side.eval (x :: v) ∧ Between r.low x r.high

structure IsRight (r : Root) (box : List Ball) : Prop where
  ordered : r.low ≤ r.lower ∧ r.lower ≤ r.upper ∧ r.upper ≤ r.high
  below : (enclose (r.poly.scale (-1)) (ballAt r.lower :: box)).isPositive
  above : (enclose r.poly (ballAt r.upper :: box)).isPositive
  rises : ∀ y ∈ [r.lower, r.upper], (slope (ballBetween r.low r.high :: box) (ballAt y) r.poly).isPositive

instance (r : Root) (box : List Ball) : Decidable (r.IsRight box) :=
  decidable_of_iff (_ ∧ _ ∧ _ ∧ _) ⟨fun ⟨a, b, c, d⟩ => ⟨a, b, c, d⟩, fun h => ⟨h.1, h.2, h.3, h.4⟩⟩

theorem IsRight.signs {r : Root} {box : List Ball} {v : List K} (right : r.IsRight box) (h : Box box v) :
    0 ≤ -r.poly.eval (ofRat r.lower :: v) ∧ 0 ≤ r.poly.eval (ofRat r.upper :: v) := by
  have at_end (q : Rat) : Box (ballAt q :: box) (ofRat q :: v) := ⟨ballAt_has q, h⟩
  rw [← eval_negated]
  exact ⟨(enclose_has _ (at_end _)).nonneg right.below, (enclose_has _ (at_end _)).nonneg right.above⟩

theorem IsRight.narrow {r : Root} {box : List Ball} {x : K} {v : List K} (right : r.IsRight box)
    (h : Box box v) (holds : r.Holds x v) : Between r.lower x r.upper := by
  have wide : Box (ballBetween r.low r.high :: box) (x :: v) := ⟨ballBetween_has holds.2, h⟩
  have zero := (r.poly_eq_zero x v).2 holds.1
  obtain ⟨below, above⟩ := right.signs h
  constructor
  · obtain ⟨q, has, difference⟩ := slope_has wide (ballAt_has r.lower) r.poly
    refine le_of_nonneg (nonneg_of_slope has (right.rises _ (.head _)) (nonneg_of_eq below ?_)) rfl
    grind only
  · obtain ⟨q, has, difference⟩ := slope_has wide (ballAt_has r.upper) r.poly
    refine le_of_nonneg (nonneg_of_slope has (right.rises _ (.tail _ (.head _))) (nonneg_of_eq above ?_)) rfl
    grind only

end Root

/-- Roots, each over those after it. -/
abbrev Tower := List Root

namespace Tower

def box (roots : Tower) : List Ball := roots.map fun r => ballBetween r.lower r.upper

def rules (roots : Tower) : Poly.Rules := roots.map fun r => (r.degree, r.side.poly)

def Holds : Tower → List K → Prop
  | [], [] => True
  | r :: roots, x :: v => Holds roots v ∧ r.Holds x v
  | _, _ => False

def check : Tower → Bool
  | [] => true
  | r :: roots => check roots && r.IsRight (box roots)

theorem sound {roots : Tower} {v : List K} (checked : roots.check) (holds : roots.Holds v) :
    Box roots.box v ∧ roots.rules.Hold v := by
  induction roots generalizing v with
  | nil => cases v <;> first | exact ⟨trivial, trivial⟩ | cases holds
  | cons r roots ih =>
    obtain _ | ⟨x, v⟩ := v
    · cases holds
    simp only [check, Bool.and_eq_true, decide_eq_true_eq] at checked
    obtain ⟨box, rules⟩ := ih checked.1 holds.1
    exact ⟨⟨ballBetween_has (checked.2.narrow box holds.2), box⟩,
      holds.2.1.trans (Side.eval_poly _ _).symm, rules⟩

end Tower

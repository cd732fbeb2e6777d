/-! ## Exact linear forms

The variables z of a form are 1 and the real coordinates of the points. Its coefficients are polynomials in
the roots v. A form with denominator 0 stands for any number, so that is how an operation gives up. -/

structure Form where
  polys : List Poly
  den : Int

def combination (v : List K) : List Poly → List K → K
  | [], _ => 0
  | p :: polys, z => p.eval v * z.headD 0 + combination v polys z.tail

/-- Entry by entry. The shorter list counts as ending in zeros. -/
def merge {α : Type} (f : α → α → α) (a : List α) : List α → List α :=
  List.rec (fun b => b) (fun x xs rest b => List.rec (x :: xs) (fun y ys _ => f x y :: rest ys) b) a

def each {α β : Type} (f : α → β) (a : List α) : List β := List.rec [] (fun x _ rest => f x :: rest) a

theorem each_eq {α β : Type} (f : α → β) (a : List α) : each f a = a.map f := by
  induction a with
  | nil => rfl
  | cons x a ih => exact congrArg (f x :: ·) ih

theorem combination_merge (v : List K) (a b z) :
    combination v (merge Poly.add a b) z = combination v a z + combination v b z := by
  induction a generalizing b z with
  | nil => exact (AddCommMonoid.zero_add _).symm
  | cons p a ih =>
    obtain _ | ⟨q, b⟩ := b
    · exact (Semiring.add_zero _).symm
    show combination v (p.add q :: merge Poly.add a b) z = _
    simp only [combination, ih, Poly.eval_add]
    clear ih
    grind only

theorem combination_each (v : List K) (f : Poly → Poly) (c : K) (h : ∀ p, (f p).eval v = c * p.eval v) (a z) :
    combination v (each f a) z = c * combination v a z := by
  rw [each_eq]
  induction a generalizing z with
  | nil => exact (Semiring.mul_zero _).symm
  | cons p a ih => simp only [List.map, combination, ih, h, Semiring.left_distrib, Semiring.mul_assoc]

namespace Form

def Is (f : Form) (v z : List K) (x : K) : Prop := f.den * x = combination v f.polys z

def unknown : Form := ⟨[], 0⟩

def constant (p : Poly) (den : Int) : Form := Bool.rec ⟨[p], den⟩ ⟨[], den⟩ p.isZero

def coordinate (k : Nat) : Form := ⟨List.replicate k .zero ++ [.const 1], 1⟩

def neg (f : Form) : Form := ⟨each (Poly.scale (-1)) f.polys, f.den⟩

def addScaled (a b : Int) (f g : Form) : Form :=
  ⟨merge Poly.add (each (Poly.scale a) f.polys) (each (Poly.scale b) g.polys), .mul a f.den⟩

def add (f g : Form) : Form := addScaled (g.den / f.den.gcd g.den) (f.den / f.den.gcd g.den) f g

def isConstant (f : Form) : Bool := f.polys.tail.isEmpty

/-- The product, if `c` is constant. -/
def times (rules : Poly.Rules) (c f : Form) : Form :=
  Poly.rec ⟨[], .mul c.den f.den⟩
    (fun k => ⟨each (Poly.scale k) f.polys, .mul c.den f.den⟩)
    (fun a b _ _ => ⟨each (fun p => (p.mul (.horner a b)).reduce rules) f.polys, .mul c.den f.den⟩)
    (c.polys.headD .zero)

def mul (rules : Poly.Rules) (f g : Form) : Form :=
  bif f.isConstant then times rules f g else bif g.isConstant then times rules g f else unknown

def isZero (f : Form) : Bool := 0 < f.den && f.polys.all Poly.isZero

variable {v z : List K} {x y : K} {f g : Form} {rules : Poly.Rules}

theorem unknown_is : unknown.Is v z x := by
  simp only [Is, unknown, combination, Ring.intCast_zero, Semiring.zero_mul]

theorem constant_is {p : Poly} {den : Int} (h : den * x = p.eval v) : (constant p den).Is v (1 :: z) x := by
  cases p
  · exact h
  all_goals exact h.trans ((Semiring.add_zero _).trans (Semiring.mul_one _)).symm

theorem coordinate_is (k : Nat) : (coordinate k).Is v z (z.getD k 0) := by
  simp only [Is, coordinate, Ring.intCast_one, Semiring.one_mul]
  induction k generalizing z with
  | zero =>
    show _ = ((1 : Int) : K) * z.headD 0 + 0
    rw [Ring.intCast_one, Semiring.one_mul, Semiring.add_zero]
    cases z <;> rfl
  | succ k ih =>
    show _ = 0 * _ + combination v (List.replicate k .zero ++ _) z.tail
    rw [← ih, Semiring.zero_mul, AddCommMonoid.zero_add]
    cases z <;> rfl

theorem Is.neg (h : f.Is v z x) : f.neg.Is v z (-x) := by
  simp only [Is, Form.neg, combination_each v _ _ (Poly.eval_scale _ · v)]
  rw [← h, Ring.intCast_neg, Ring.intCast_one, Ring.neg_mul, Semiring.one_mul, Ring.mul_neg]

theorem Is.addScaled {a b : Int} (hx : f.Is v z x) (hy : g.Is v z y) (common : a * f.den = b * g.den) :
    (addScaled a b f g).Is v z (x + y) := by
  show ((a * f.den : Int) : K) * _ = combination v (merge ..) z
  simp only [combination_merge, combination_each v _ _ (Poly.eval_scale _ · v)]
  rw [← hx, ← hy, ← Semiring.mul_assoc, ← Semiring.mul_assoc, ← Ring.intCast_mul, ← Ring.intCast_mul, common,
    Semiring.left_distrib]

theorem Is.add (hx : f.Is v z x) (hy : g.Is v z y) : (f.add g).Is v z (x + y) := by
  refine hx.addScaled hy ?_
  rw [← Int.mul_ediv_assoc' _ (Int.gcd_dvd_right ..), ← Int.mul_ediv_assoc' _ (Int.gcd_dvd_left ..),
    Int.mul_comm]

theorem Is.value (h : f.Is v (1 :: z) x) (constant : f.isConstant) :
    f.den * x = (f.polys.headD .zero).eval v := by
  obtain ⟨_ | ⟨p, _ | _⟩, den⟩ := f
  · exact h
  · exact h.trans ((Semiring.add_zero _).trans (Semiring.mul_one _))
  · cases constant

theorem Is.times (hold : rules.Hold v) (hx : f.Is v (1 :: z) x) (constant : f.isConstant)
    (hy : g.Is v (1 :: z) y) :
    (times rules f g).Is v (1 :: z) (x * y) := by
  have product : ((f.den * g.den : Int) : K) * (x * y) = (f.den * x) * (g.den * y) := by
    rw [Ring.intCast_mul]
    grind only
  rw [hx.value constant, hy] at product
  unfold Form.times
  generalize f.polys.headD .zero = c at product
  cases c <;> refine product.trans ?_
  · exact Semiring.zero_mul _
  · exact (combination_each v _ _ (Poly.eval_scale _ · v) ..).symm
  · refine (combination_each v _ _ (fun p => ?_) ..).symm
    rw [Poly.eval_reduce hold, Poly.eval_mul, CommSemiring.mul_comm]

theorem Is.mul (hold : rules.Hold v) (hx : f.Is v (1 :: z) x) (hy : g.Is v (1 :: z) y) :
    (mul rules f g).Is v (1 :: z) (x * y) := by
  unfold Form.mul
  cases first : f.isConstant
  · cases second : g.isConstant
    · exact unknown_is
    · exact CommSemiring.mul_comm y x ▸ hy.times hold second hx
  · exact hx.times hold first hy

theorem Is.eq_zero (h : f.Is v z x) (check : f.isZero) : x = 0 := by
  simp only [isZero, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at check
  refine eq_cancel check.1 (h.trans ?_)
  have zeros := check.2
  clear h check
  rw [Semiring.mul_zero]
  generalize f.polys = polys at zeros
  induction polys generalizing z with
  | nil => rfl
  | cons p polys ih =>
    rw [combination, Poly.eval_of_isZero (zeros p (.head _)), ih fun q h => zeros q (.tail _ h),
      Semiring.zero_mul,
      Semiring.add_zero]

end Form

/-- The real and imaginary part of a complex number. -/
structure Forms where (re im : Form)

namespace Forms

def Is (f : Forms) (v z : List K) (x : Complex K) : Prop := f.re.Is v (1 :: z) x.re ∧ f.im.Is v (1 :: z) x.im

def unknown : Forms := ⟨.unknown, .unknown⟩

def real (f : Form) : Forms := ⟨f, .constant .zero 1⟩

def neg (f : Forms) : Forms := ⟨f.re.neg, f.im.neg⟩

def add (f g : Forms) : Forms := ⟨f.re.add g.re, f.im.add g.im⟩

def mul (rules : Poly.Rules) (f g : Forms) : Forms :=
  ⟨(f.re.mul rules g.re).add (f.im.mul rules g.im).neg, (f.re.mul rules g.im).add (f.im.mul rules g.re)⟩

def ofRat (q : Rat) : Form := .constant (.ofInt q.num) q.den

def ofNat (n : Nat) : Forms := real (.constant (.ofInt n) 1)

def isOne (f : Forms) : Bool := (f.re.add (ofNat 1).re.neg).isZero && f.im.isZero

variable {v z : List K} {x y : Complex K} {f g : Forms} {rules : Poly.Rules}

theorem unknown_is : unknown.Is v z x := ⟨Form.unknown_is, Form.unknown_is⟩

theorem real_is {f : Form} {x : K} (h : f.Is v (1 :: z) x) : (real f).Is v z ⟨x, 0⟩ :=
  ⟨h, Form.constant_is (Semiring.mul_zero _)⟩

theorem ofRat_is (q : Rat) : (ofRat q).Is v (1 :: z) (_root_.ofRat q) :=
  Form.constant_is ((den_mul_ofRat q).trans (Poly.eval_ofInt ..).symm)

theorem ofNat_is (n : Nat) : (ofNat n).Is v z (OfNat.ofNat n) := by
  refine real_is (Form.constant_is ?_)
  rw [Poly.eval_ofInt, Ring.intCast_one, Semiring.one_mul]
  exact (Ring.intCast_ofNat n).symm

theorem Is.neg (h : f.Is v z x) : f.neg.Is v z (-x) := ⟨h.1.neg, h.2.neg⟩

theorem Is.add (hx : f.Is v z x) (hy : g.Is v z y) : (f.add g).Is v z (x + y) :=
  ⟨hx.1.add hy.1, hx.2.add hy.2⟩

theorem Is.mul (hold : rules.Hold v) (hx : f.Is v z x) (hy : g.Is v z y) :
    (mul rules f g).Is v z (x * y) := by
  refine ⟨?_, (hx.1.mul hold hy.2).add (hx.2.mul hold hy.1)⟩
  show Form.Is _ _ _ (_ - _)
  rw [Ring.sub_eq_add_neg]
  exact (hx.1.mul hold hy.1).add (hx.2.mul hold hy.2).neg

theorem Is.div_eq {w : Complex K} (h : f.Is v z (y * w)) (check : f.isOne) : x / y = x * w := by
  simp only [isOne, Bool.and_eq_true] at check
  have re : y.re * w.re - y.im * w.im + -1 = 0 := (h.1.add (ofNat_is 1).1.neg).eq_zero check.1
  have im : y.re * w.im + y.im * w.re = 0 := h.2.eq_zero check.2
  clear h check
  have inverse : 1 / absSquared y = 1 * absSquared w := Reals.div_eq _ _ _ (by unfold absSquared; grind only)
  show x * conj y * ⟨1 / absSquared y, 0⟩ = _
  rw [inverse]
  clear inverse
  show Complex.mk ((_ - _) * _ - (_ + _) * _) ((_ - _) * _ + (_ + _) * _) = .mk _ _
  simp only [conj, absSquared, Complex.mk.injEq]
  constructor <;> grind only

end Forms

/-! ## Formulas

A `Term` is a copy of a formula as syntax. A quotient comes with the inverse of its denominator. -/

inductive Term
  | num (n : Nat)
  | parts (re im : Rat)
  | i
  | root (k : Nat)
  | symbol (k : Nat)
  | re (a : Term)
  | im (a : Term)
  | conj (a : Term)
  | neg (a : Term)
  | add (a b : Term)
  | sub (a b : Term)
  | mul (a b : Term)
  | div (a b inverse : Term)
  | pow (a : Term) (n : Nat)

namespace Term

def eval (v : List K) (s : List (Complex K)) : Term → Complex K
  | num n => OfNat.ofNat n
  | parts a b => ⟨ofRat a, ofRat b⟩
  | i => I
  | root k => ⟨v.getD k 0, 0⟩
  | symbol k => s.getD k 0
  | re a => Re (a.eval v s)
  | im a => Im (a.eval v s)
  | conj a => _root_.conj (a.eval v s)
  | neg a => -a.eval v s
  | add a b => a.eval v s + b.eval v s
  | sub a b => a.eval v s - b.eval v s
  | mul a b => a.eval v s * b.eval v s
  | div a b _ => a.eval v s / b.eval v s
  | pow a n => a.eval v s ^ n

def forms (rules : Poly.Rules) (symbols : Nat → Forms) (t : Term) : Forms :=
  Term.rec
    (num := .ofNat)
    (parts := fun a b => ⟨Forms.ofRat a, Forms.ofRat b⟩)
    (i := ⟨(Forms.ofNat 0).re, (Forms.ofNat 1).re⟩)
    (root := fun k => .real (.constant (.var k) 1))
    (symbol := symbols)
    (re := fun _ a => .real a.re)
    (im := fun _ a => .real a.im)
    (conj := fun _ a => ⟨a.re, a.im.neg⟩)
    (neg := fun _ a => a.neg)
    (add := fun _ _ a b => a.add b)
    (sub := fun _ _ a b => a.add b.neg)
    (mul := fun _ _ a b => a.mul rules b)
    (div := fun _ _ _ a b inverse => bif (b.mul rules inverse).isOne then a.mul rules inverse else .unknown)
    (pow := fun _ n a => n.repeat (·.mul rules a) (.ofNat 1))
    t

theorem forms_is {rules : Poly.Rules} {symbols : Nat → Forms} {v z : List K} {s : List (Complex K)}
    (hold : rules.Hold v) (right : ∀ k, (symbols k).Is v z (s.getD k 0)) (t : Term) :
    (t.forms rules symbols).Is v z (t.eval v s) := by
  induction t with
  | num n => exact Forms.ofNat_is n
  | parts a b => exact ⟨Forms.ofRat_is a, Forms.ofRat_is b⟩
  | i => exact ⟨(Forms.ofNat_is 0).1, (Forms.ofNat_is 1).1⟩
  | root k => exact Forms.real_is (Form.constant_is
    (by rw [Poly.eval_var, Ring.intCast_one, Semiring.one_mul]))
  | symbol k => exact right k
  | re _ a => exact Forms.real_is a.1
  | im _ a => exact Forms.real_is a.2
  | conj _ a => exact ⟨a.1, a.2.neg⟩
  | neg _ a => exact a.neg
  | add _ _ a b => exact a.add b
  | sub _ _ a b => exact a.add b.neg
  | mul _ _ a b => exact a.mul hold b
  | div x y w a b inverse =>
    show Forms.Is (bif ((y.forms rules symbols).mul rules (w.forms rules symbols)).isOne then _ else _) v z
      (_ / _)
    cases check : Forms.isOne _
    · exact Forms.unknown_is
    · exact (b.mul hold inverse).div_eq check ▸ a.mul hold inverse
  | pow _ n a =>
    induction n with
    | zero => exact Forms.ofNat_is 1
    | succ n ih => exact ih.mul hold a

end Term

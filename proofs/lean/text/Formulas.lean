/-! ## Facts about scalars -/

theorem conj_zero : conj (0 : K) = 0 := by
  have twice := Scalars.conj_add (0 : K) 0
  rw [Semiring.add_zero] at twice
  grind

theorem conj_neg (x : K) : conj (-x) = -conj x := by
  have sum := Scalars.conj_add (-x) x
  rw [Ring.neg_add_cancel, conj_zero] at sum
  grind

theorem conj_nat (n : Nat) : conj ((n : Int) : K) = ((n : Int) : K) := by
  induction n with
  | zero => simp only [Int.natCast_zero, Ring.intCast_zero, conj_zero]
  | succ n ih =>
    simp only [Int.natCast_succ, Ring.intCast_add, Scalars.conj_add, ih, Ring.intCast_one, Scalars.conj_one]

theorem conj_int (k : Int) : conj (k : K) = k := by
  rcases Int.eq_nat_or_neg k with ⟨n, rfl | rfl⟩
  · exact conj_nat n
  · rw [Ring.intCast_neg, conj_neg, conj_nat]

theorem eq_zero_of_int_mul {k : Int} (nonzero : k ≠ 0) {x : K} (product : (k : K) * x = 0) : x = 0 := by
  obtain ⟨y, inverse⟩ := Scalars.has_fractions (K := K) k nonzero
  rw [← Semiring.one_mul x, ← inverse, CommSemiring.mul_comm _ y, Semiring.mul_assoc, product,
    Semiring.mul_zero]

theorem conj_eval (p : Poly) (w : List K) : conj (p.eval w) = p.eval (w.map conj) := by
  induction p generalizing w with
  | zero => exact conj_zero
  | const k => exact conj_int k
  | horner a b ha hb =>
    simp only [Poly.eval, Scalars.conj_add, Scalars.conj_mul, ha, hb, List.map_tail]
    cases w <;> simp only [List.map, List.headD, conj_zero]

/-! ## A polynomial over a whole number -/

structure Frac where
  num : Poly
  den : Nat

namespace Frac

/-- `f` is x, where the variables are `w`. With the denominator 0 this says nothing of x. -/
def Is (f : Frac) (w : List K) (x : K) : Prop := ((f.den : Int) : K) * x = f.num.eval w

def unknown : Frac := ⟨.zero, 0⟩
def whole (p : Poly) : Frac := ⟨p, 1⟩
def neg (f : Frac) : Frac := ⟨f.num.scale (.negSucc 0), f.den⟩
def isZero (f : Frac) : Bool := Bool.rec false (Nat.ble 1 f.den) f.num.isZero

def times (n : Nat) (p : Poly) : Poly := Bool.rec (p.scale (.ofNat n)) p (Nat.beq n 1)

def plainAdd (f g : Frac) : Frac :=
  let common := Nat.gcd f.den g.den
  ⟨(times (Nat.div g.den common) f.num).add (times (Nat.div f.den common) g.num),
    Nat.mul f.den (Nat.div g.den common)⟩

/-- Most entries are zero, so that case comes first, here and in `mul`. -/
def add (f g : Frac) : Frac := Bool.rec (Bool.rec (plainAdd f g) f g.isZero) g f.isZero

def mul (rules : Poly.Rules) (f g : Frac) : Frac :=
  Bool.rec (Bool.rec ⟨(f.num.mul g.num).reduce rules, Nat.mul f.den g.den⟩ f f.isZero) g g.isZero

/-- The whole number that `p` is, or else 0. -/
def constant (p : Poly) : Int := Poly.rec 0 (fun k => k) (fun _ _ _ _ => 0) p

/-- By the first of the `cofactors` that turns the numerator of `g` into a positive whole number. -/
def div (rules : Poly.Rules) (cofactors : List Poly) (f g : Frac) : Frac :=
  List.rec unknown
    (fun cofactor _ otherwise =>
      let n := (constant ((g.num.mul cofactor).reduce rules)).toNat
      Bool.rec (mul rules f ⟨times g.den cofactor, n⟩) otherwise (Nat.beq n 0))
    cofactors

def subst (rules : Poly.Rules) (p : Poly) : List Frac → Frac :=
  Poly.rec (fun _ => whole .zero) (fun k _ => whole (.const k))
    (fun _ _ a b images => add (a images.tail) (mul rules (images.headD unknown) (b images))) p

def conj (rules : Poly.Rules) (images : List Frac) (f : Frac) : Frac :=
  let numerator := subst rules f.num images
  ⟨numerator.num, Nat.mul numerator.den f.den⟩

variable {w : List K} {x y : K} {f g : Frac} {rules : Poly.Rules}

theorem is_unknown : unknown.Is w x := (congrArg (· * x) Ring.intCast_zero).trans (Semiring.zero_mul x)

theorem is_whole {p : Poly} (value : p.eval w = x) : (whole p).Is w x :=
  ((congrArg (· * x) Ring.intCast_one).trans (Semiring.one_mul x)).trans value.symm

theorem is_neg (hf : f.Is w x) : f.neg.Is w (-x) := by
  show ((f.den : Int) : K) * -x = (f.num.scale (-1)).eval w
  rw [Poly.eval_scale, ← hf, Ring.intCast_neg_one, Ring.neg_mul, Ring.mul_neg, Semiring.one_mul]

theorem eq_zero (hf : f.Is w x) (zero : f.isZero) : x = 0 := by
  unfold isZero at zero
  cases numerator : f.num.isZero <;> rw [numerator] at zero
  · cases zero
  · have positive := Nat.le_of_ble_eq_true zero
    exact eq_zero_of_int_mul (by omega) (hf.trans (Poly.eval_of_isZero numerator w))

theorem eval_times (n p) : (times n p).eval w = ((n : Int) : K) * p.eval w := by
  unfold times
  cases one : Nat.beq n 1
  · exact Poly.eval_scale ..
  · cases Nat.eq_of_beq_eq_true one
    exact (is_whole rfl).symm

theorem is_plainAdd (hf : f.Is w x) (hg : g.Is w y) : (plainAdd f g).Is w (x + y) := by
  show ((f.den * (g.den / f.den.gcd g.den) : Nat) : Int) * (x + y) =
    ((times (g.den / f.den.gcd g.den) f.num).add (times (f.den / f.den.gcd g.den) g.num)).eval w
  have left := Nat.mul_div_cancel' (Nat.gcd_dvd_left f.den g.den)
  have right := Nat.mul_div_cancel' (Nat.gcd_dvd_right f.den g.den)
  rw [Poly.eval_add, eval_times, eval_times, ← hf, ← hg]
  generalize f.den / f.den.gcd g.den = a, g.den / f.den.gcd g.den = b at left right
  generalize f.den.gcd g.den = common at left right
  simp only [← left, ← right, Int.natCast_mul, Ring.intCast_mul]
  generalize ((a : Int) : K) = a', ((b : Int) : K) = b', ((common : Int) : K) = common'
  clear hf hg left right
  grind

theorem is_add (hf : f.Is w x) (hg : g.Is w y) : (add f g).Is w (x + y) := by
  unfold add
  cases first : f.isZero
  · cases second : g.isZero
    · exact is_plainAdd hf hg
    · rwa [eq_zero hg second, Semiring.add_zero]
  · rwa [eq_zero hf first, AddCommMonoid.zero_add]

theorem is_mul (hold : rules.Hold w) (hf : f.Is w x) (hg : g.Is w y) : (mul rules f g).Is w (x * y) := by
  unfold mul
  cases second : g.isZero
  · cases first : f.isZero
    · show ((f.den * g.den : Nat) : Int) * (x * y) = ((f.num.mul g.num).reduce rules).eval w
      rw [Poly.eval_reduce hold, Poly.eval_mul, ← hf, ← hg, Int.natCast_mul, Ring.intCast_mul]
      simp only [Semiring.mul_assoc, CommSemiring.mul_left_comm x]
    · cases eq_zero hf first
      rwa [Semiring.zero_mul]
  · cases eq_zero hg second
    rwa [Semiring.mul_zero]

theorem eval_of_constant {p : Poly} (nonzero : constant p ≠ 0) : p.eval w = (constant p : K) := by
  cases p <;> first | rfl | exact absurd rfl nonzero

theorem is_div (hold : rules.Hold w) (hf : f.Is w x) (hg : g.Is w y) (cofactors) :
    (div rules cofactors f g).Is w (x / y) := by
  induction cofactors with
  | nil => exact is_unknown
  | cons cofactor others ih =>
    let product := (g.num.mul cofactor).reduce rules
    show Is (Bool.rec (mul rules f ⟨times g.den cofactor, (constant product).toNat⟩) (div rules others f g)
      (Nat.beq (constant product).toNat 0)) w _
    cases zero : Nat.beq (constant product).toNat 0
    case true => exact ih
    have positive := Nat.ne_of_beq_eq_false zero
    have value : product.eval w = _ := eval_of_constant (by omega)
    obtain ⟨z, inverse⟩ := Scalars.has_fractions (K := K) (constant product) (by omega)
    have of_y : y * ((times g.den cofactor).eval w * z) = 1 := by
      rw [← inverse, ← value, Poly.eval_reduce hold, Poly.eval_mul, ← hg, eval_times]
      simp only [Semiring.mul_assoc, CommSemiring.mul_left_comm y]
    rw [Scalars.div_eq x y _ of_y]
    refine is_mul hold hf ?_
    show (((constant product).toNat : Int) : K) * _ = _
    rw [Int.toNat_of_nonneg (by omega), CommSemiring.mul_left_comm, inverse, Semiring.mul_one]

theorem is_subst (hold : rules.Hold w) (p : Poly) (images : List Frac) (values : List K)
    (each : ∀ k, (images.getD k unknown).Is w (values.getD k 0)) :
    (subst rules p images).Is w (p.eval values) := by
  induction p generalizing images values with
  | horner a b ha hb =>
    have first : (images.headD unknown).Is w (values.headD 0) := by
      cases images <;> cases values <;> exact each 0
    have others (k) : (images.tail.getD k unknown).Is w (values.tail.getD k 0) := by
      cases images <;> cases values <;> exact each (k + 1)
    exact is_add (ha _ _ others) (is_mul hold first (hb _ _ each))
  | _ => exact is_whole rfl

theorem is_conj (hold : rules.Hold w) {images : List Frac}
    (each : ∀ k, (images.getD k unknown).Is w ((w.map Scalars.conj).getD k 0)) (hf : f.Is w x) :
    (conj rules images f).Is w (Scalars.conj x) := by
  have numerator := is_subst hold f.num images _ each
  rw [← conj_eval, ← hf, Scalars.conj_mul, conj_nat] at numerator
  show ((_ * f.den : Nat) : Int) * Scalars.conj x = _
  rw [Int.natCast_mul, Ring.intCast_mul, Semiring.mul_assoc]
  exact numerator

end Frac

/-! ## Formulas, and their normal forms

A definition over the scalars is written once more over `Formula`, and Lean sees by itself that the value of
the copy is the original. -/

inductive Formula
  | number (n : Nat)
  | generator (k : Nat)
  | poly (p : Poly)
  | add (a b : Formula)
  | sub (a b : Formula)
  | mul (a b : Formula)
  | div (a b : Formula)
  | neg (a : Formula)
  | pow (a : Formula) (n : Nat)
  | conj (a : Formula)

/-- The value of each generator, and of each polynomial. -/
structure Values (K : Type) where
  generator : Nat → K
  poly : Poly → K

/-- How to compute. Variable k is generator k times its scale, so that the rules need no fractions. -/
structure Context where
  scales : List Nat
  rules : Poly.Rules
  /-- The conjugate of each variable. -/
  images : List Frac
  /-- For the divisors that occur. -/
  cofactors : List Poly

def Context.generator (C : Context) (k : Nat) : Frac :=
  let scale := C.scales.getD k 0
  Bool.rec ⟨(Poly.var k).reduce C.rules, scale⟩ .unknown (Nat.beq scale 0)

/-- What the context says is true, where its variables are `w`. -/
structure Context.Fits (C : Context) (v : Values K) (w : List K) : Prop where
  rules : C.rules.Hold w
  scales : ∀ k, C.scales.getD k 0 ≠ 0 → ((C.scales.getD k 0 : Nat) : Int) * v.generator k = w.getD k 0
  images : ∀ k, (C.images.getD k .unknown).Is w ((w.map conj).getD k 0)
  poly : ∀ p, p.eval w = v.poly p

namespace Formula

instance {n : Nat} : OfNat Formula n := ⟨number n⟩
instance : Add Formula := ⟨add⟩
instance : Sub Formula := ⟨sub⟩
instance : Mul Formula := ⟨mul⟩
instance : Div Formula := ⟨div⟩
instance : Neg Formula := ⟨neg⟩
instance : HPow Formula Nat Formula := ⟨pow⟩

def eval (v : Values K) (e : Formula) : K :=
  Formula.rec (fun n => OfNat.ofNat n) v.generator v.poly
    (fun _ _ x y => x + y) (fun _ _ x y => x - y) (fun _ _ x y => x * y) (fun _ _ x y => x / y)
    (fun _ x => -x) (fun _ n x => x ^ n) (fun _ x => Scalars.conj x) e

def normal (C : Context) (e : Formula) : Frac :=
  Formula.rec (fun n => .whole (.ofInt (.ofNat n))) C.generator .whole
    (fun _ _ f g => f.add g)
    (fun _ _ f g => f.add g.neg)
    (fun _ _ f g => f.mul C.rules g)
    (fun _ _ f g => f.div C.rules (.const 1 :: C.cofactors) g)
    (fun _ f => f.neg)
    (fun _ n f => Nat.rec (.whole (.const 1)) (fun _ power => power.mul C.rules f) n)
    (fun _ f => f.conj C.rules C.images)
    e

variable {C : Context} {v : Values K} {w : List K}

theorem normal_is (fits : C.Fits v w) (e : Formula) : (e.normal C).Is w (e.eval v) := by
  induction e with
  | number n => exact Frac.is_whole ((Poly.eval_ofInt _ _).trans (Ring.intCast_ofNat n))
  | generator k =>
    show Frac.Is (Bool.rec _ .unknown (Nat.beq (C.scales.getD k 0) 0)) w _
    cases zero : Nat.beq (C.scales.getD k 0) 0
    · refine (fits.scales k (Nat.ne_of_beq_eq_false zero)).trans ?_
      exact ((Poly.eval_reduce fits.rules _).trans (Poly.eval_var k w)).symm
    · exact Frac.is_unknown
  | poly p => exact Frac.is_whole (fits.poly p)
  | add a b ha hb => exact Frac.is_add ha hb
  | sub a b ha hb =>
    show Frac.Is _ w (a.eval v - b.eval v)
    rw [Ring.sub_eq_add_neg]
    exact Frac.is_add ha (Frac.is_neg hb)
  | mul a b ha hb => exact Frac.is_mul fits.rules ha hb
  | div a b ha hb => exact Frac.is_div fits.rules ha hb (.const 1 :: C.cofactors)
  | neg a ha => exact Frac.is_neg ha
  | pow a n ha =>
    show Frac.Is _ w (a.eval v ^ n)
    induction n with
    | zero => exact Frac.is_whole (Ring.intCast_one.trans (Semiring.pow_zero _).symm)
    | succ n ih =>
      rw [Semiring.pow_succ]
      exact Frac.is_mul fits.rules ih ha
  | conj a ha => exact Frac.is_conj fits.rules fits.images ha

def isZero (C : Context) (e : Formula) : Bool := (e.normal C).isZero

def isEqual (C : Context) (a b : Formula) : Bool := (sub a b).isZero C

/-- The `cofactor` turns it into a rational number that is not zero. -/
def isUnit (C : Context) (cofactor : Poly) (e : Formula) : Bool :=
  Frac.constant (((e.normal C).num.mul cofactor).reduce C.rules) != 0

theorem eq_zero (fits : C.Fits v w) {e : Formula} (zero : e.isZero C) : e.eval v = 0 :=
  Frac.eq_zero (normal_is fits e) zero

theorem eq_of_isEqual (fits : C.Fits v w) {a b : Formula} (equal : isEqual C a b) : a.eval v = b.eval v :=
  AddCommGroup.sub_eq_zero_iff.mp (eq_zero fits equal)

theorem ne_zero (fits : C.Fits v w) {e : Formula} {cofactor : Poly} (unit : e.isUnit C cofactor) :
    e.eval v ≠ 0 := by
  intro zero
  have nonzero := bne_iff_ne.mp unit
  have value := Frac.eval_of_constant (w := w) nonzero
  rw [Poly.eval_reduce fits.rules, Poly.eval_mul, ← normal_is fits e, zero, Semiring.mul_zero,
    Semiring.zero_mul] at value
  exact Scalars.zero_ne_one (eq_zero_of_int_mul nonzero ((Semiring.mul_one _).trans value.symm)).symm

end Formula

/-! ## From the hypotheses on the generators to a context -/

abbrev Equations := List (Formula × Formula)

/-- Their conjunction, in the form in which a person writes it. -/
def Equations.Hold (v : Values K) : Equations → Prop
  | [] => True
  | [(left, right)] => left.eval v = right.eval v
  | (left, right) :: others => left.eval v = right.eval v ∧ Equations.Hold v others

theorem Equations.hold_iff {v : Values K} {equations : Equations} :
    equations.Hold v ↔ ∀ sides ∈ equations, sides.1.eval v = sides.2.eval v := by
  induction equations with
  | nil => simp [Hold]
  | cons first others ih => cases others <;> simp_all [Hold]

/-- The right side of the equation for the conjugate of generator k. -/
def Equations.conjugate (k : Nat) : Equations → Formula
  | [] => .conj (.generator k)
  | (.conj (.generator j), right) :: others => if j = k then right else Equations.conjugate k others
  | _ :: others => Equations.conjugate k others

theorem Equations.eval_conjugate {v : Values K} {equations : Equations} (k)
    (hold : ∀ sides ∈ equations, sides.1.eval v = sides.2.eval v) :
    (equations.conjugate k).eval v = conj (v.generator k) := by
  fun_induction Equations.conjugate k equations with
  | case1 => rfl
  | case2 => exact (hold _ (.head _)).symm
  | case3 _ _ _ _ ih => exact ih fun sides member => hold sides (.tail _ member)
  | case4 _ _ _ ih => exact ih fun sides member => hold sides (.tail _ member)

def Poly.power : Nat → Poly
  | 0 => .const 1
  | d + 1 => .horner .zero (Poly.power d)

def Poly.leading (p : Poly) : Int := Poly.rec 0 (fun k => k) (fun _ b a rest => cond b.isZero a rest) p

/-- `q` is a rational multiple of `p`. -/
def Poly.divides (p q : Poly) : Bool :=
  p.leading != 0 && ((q.scale p.leading).add (p.scale (-q.leading))).isZero

theorem Poly.eval_of_divides {p q : Poly} {w : List K} (multiple : p.divides q) (zero : p.eval w = 0) :
    q.eval w = 0 := by
  obtain ⟨nonzero, difference⟩ := Bool.and_eq_true_iff.mp multiple
  have value := eval_of_isZero difference w
  rw [eval_add, eval_scale, eval_scale, zero, Semiring.mul_zero, Semiring.add_zero] at value
  exact eq_zero_of_int_mul (bne_iff_ne.mp nonzero) value

theorem Formula.numerator_eq_zero {C : Context} {v : Values K} {w : List K} (fits : C.Fits v w) {e : Formula}
    (zero : e.eval v = 0) : (e.normal C).num.eval w = 0 := by
  rw [← normal_is fits e, zero, Semiring.mul_zero]

/-- Each rule as a polynomial that is zero. -/
def Poly.Rules.polys : Poly.Rules → List Poly
  | [] => []
  | (d, r) :: rules => (Poly.power d).add (r.scale (-1)) :: (Poly.Rules.polys rules).map (.join · .zero)

theorem Poly.Rules.hold_of_polys {rules : Poly.Rules} {w : List K} (zero : ∀ p ∈ rules.polys, p.eval w = 0) :
    rules.Hold w := by
  induction rules generalizing w with
  | nil => trivial
  | cons rule rules ih =>
    have power (d) : (Poly.power d).eval w = w.headD 0 ^ d := by
      induction d with
      | zero => exact Ring.intCast_one.trans (Semiring.pow_zero _).symm
      | succ d ih => simp only [Poly.power, eval, ih, AddCommMonoid.zero_add, Semiring.pow_succ,
        CommSemiring.mul_comm]
    constructor
    · have first := zero _ (.head _)
      rw [eval_add, eval_scale, power, Ring.intCast_neg_one, Ring.neg_mul, Semiring.one_mul,
        ← Ring.sub_eq_add_neg] at first
      exact AddCommGroup.sub_eq_zero_iff.mp first
    · refine ih fun p member => ?_
      have shifted := zero _ (.tail _ (List.mem_map_of_mem member))
      simpa only [eval_join, eval, Semiring.mul_zero, Semiring.add_zero] using shifted

/-- The generators' `equations` as the statement has them, and the same in the form that is quick to use. -/
structure Tower where
  equations : Equations
  scales : List Nat
  rules : Poly.Rules
  cofactors : List Poly

namespace Tower

def bare (T : Tower) : Context := ⟨T.scales, [], [], []⟩

def image (T : Tower) (k : Nat) : Frac :=
  (Formula.mul (.number (T.scales.getD k 0)) (T.equations.conjugate k)).normal T.bare

def context (T : Tower) : Context :=
  ⟨T.scales, T.rules, (List.range T.scales.length).map T.image, T.cofactors⟩

/-- Each rule says nothing, as for a parameter, or is a multiple of one of the equations. -/
def isSound (T : Tower) : Bool :=
  T.rules.polys.all fun rule => rule.isZero || T.equations.any fun sides =>
    ((Formula.sub sides.1 sides.2).normal T.bare).num.divides rule

def variables (T : Tower) (generators : List K) : List K :=
  (List.range T.scales.length).map fun k => ((T.scales.getD k 0 : Nat) : Int) * generators.getD k 0

def values (T : Tower) (generators : List K) : Values K :=
  ⟨(generators.getD · 0), (·.eval (T.variables generators))⟩

theorem fits (T : Tower) (generators : List K) (hold : T.equations.Hold (T.values generators))
    (sound : T.isSound) : T.context.Fits (T.values generators) (T.variables generators) := by
  have hold := Equations.hold_iff.mp hold
  have bare : T.bare.Fits (T.values generators) (T.variables generators) := by
    refine ⟨trivial, fun k nonzero => ?_, fun _ => Frac.is_unknown, fun _ => rfl⟩
    have inside : k < T.scales.length := Nat.lt_of_not_le fun outside => by simp [bare, outside] at nonzero
    simp [variables, values, bare, inside]
  refine ⟨Poly.Rules.hold_of_polys fun rule member => ?_, bare.scales, fun k => ?_, bare.poly⟩
  · rcases Bool.or_eq_true_iff.mp (List.all_eq_true.mp sound rule member) with empty | implied
    · exact Poly.eval_of_isZero empty _
    obtain ⟨sides, listed, multiple⟩ := List.any_eq_true.mp implied
    refine Poly.eval_of_divides multiple (Formula.numerator_eq_zero bare ?_)
    exact AddCommGroup.sub_eq_zero_iff.mpr (hold sides listed)
  · by_cases inside : k < T.scales.length
    · have image : (T.image k).Is (T.variables generators)
          (OfNat.ofNat (T.scales.getD k 0) * (T.equations.conjugate k).eval (T.values generators)) :=
        Formula.normal_is bare _
      rw [Equations.eval_conjugate k hold, ← Ring.intCast_ofNat] at image
      have listed : T.context.images.getD k .unknown = T.image k := by simp [context, inside]
      have conjugated : ((T.variables generators).map conj).getD k 0 =
          conj (((T.scales.getD k 0 : Nat) : Int) * generators.getD k 0) := by simp [variables, inside]
      rw [listed, conjugated, Scalars.conj_mul, conj_nat]
      exact image
    · have missing : T.context.images.getD k .unknown = .unknown := by simp [context, inside]
      rw [missing]
      exact Frac.is_unknown

end Tower

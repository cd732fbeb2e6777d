/-! ## A model of the hypotheses on the generators

Let L be a ring in which their relations have roots. In L × L, conjugation exchanges the two sides, and a
generator is the pair of its root and the root that stands for its conjugate. -/

open Classical in
/-- With the identity as conjugation. -/
@[implicit_reducible] def plainScalars (L : Type) [CommRing L] (nontrivial : (0 : L) ≠ 1)
    (fractions : ∀ n : Int, n ≠ 0 → ∃ y : L, (n : L) * y = 1) : Scalars L where
  div x y := if unit : ∃ z, y * z = 1 then x * unit.choose else 0
  conj x := x
  conj_add _ _ := rfl
  conj_mul _ _ := rfl
  conj_one := rfl
  conj_conj _ := rfl
  zero_ne_one := nontrivial
  has_fractions := fractions
  div_eq x y z inverse := by
    have unit : ∃ z, y * z = 1 := ⟨z, inverse⟩
    refine (dif_pos unit).trans (congrArg (x * ·) ?_)
    rw [← Semiring.mul_one unit.choose]
    refine (congrArg (unit.choose * ·) inverse.symm).trans ?_
    rw [← Semiring.mul_assoc, CommSemiring.mul_comm _ y, unit.choose_spec, Semiring.one_mul]

@[ext] structure Pair (L : Type) where
  left : L
  right : L

instance {L : Type} [Scalars L] : Scalars (Pair L) where
  add x y := ⟨x.left + y.left, x.right + y.right⟩
  sub x y := ⟨x.left - y.left, x.right - y.right⟩
  mul x y := ⟨x.left * y.left, x.right * y.right⟩
  div x y := ⟨x.left / y.left, x.right / y.right⟩
  neg x := ⟨-x.left, -x.right⟩
  natCast := ⟨fun n => ⟨OfNat.ofNat n, OfNat.ofNat n⟩⟩
  ofNat n := ⟨⟨OfNat.ofNat n, OfNat.ofNat n⟩⟩
  intCast := ⟨fun k => ⟨k, k⟩⟩
  nsmul := ⟨fun n x => ⟨OfNat.ofNat n * x.left, OfNat.ofNat n * x.right⟩⟩
  zsmul := ⟨fun k x => ⟨(k : L) * x.left, (k : L) * x.right⟩⟩
  npow := ⟨fun x n => ⟨x.left ^ n, x.right ^ n⟩⟩
  conj x := ⟨x.right, x.left⟩
  add_zero _ := Pair.ext (Semiring.add_zero _) (Semiring.add_zero _)
  add_comm _ _ := Pair.ext (Semiring.add_comm ..) (Semiring.add_comm ..)
  add_assoc _ _ _ := Pair.ext (Semiring.add_assoc ..) (Semiring.add_assoc ..)
  mul_comm _ _ := Pair.ext (CommSemiring.mul_comm ..) (CommSemiring.mul_comm ..)
  mul_assoc _ _ _ := Pair.ext (Semiring.mul_assoc ..) (Semiring.mul_assoc ..)
  mul_one _ := Pair.ext (Semiring.mul_one _) (Semiring.mul_one _)
  one_mul _ := Pair.ext (Semiring.one_mul _) (Semiring.one_mul _)
  zero_mul _ := Pair.ext (Semiring.zero_mul _) (Semiring.zero_mul _)
  mul_zero _ := Pair.ext (Semiring.mul_zero _) (Semiring.mul_zero _)
  left_distrib _ _ _ := Pair.ext (Semiring.left_distrib ..) (Semiring.left_distrib ..)
  right_distrib _ _ _ := Pair.ext (Semiring.right_distrib ..) (Semiring.right_distrib ..)
  pow_zero _ := Pair.ext (Semiring.pow_zero _) (Semiring.pow_zero _)
  pow_succ _ _ := Pair.ext (Semiring.pow_succ ..) (Semiring.pow_succ ..)
  neg_add_cancel _ := Pair.ext (Ring.neg_add_cancel _) (Ring.neg_add_cancel _)
  sub_eq_add_neg _ _ := Pair.ext (Ring.sub_eq_add_neg ..) (Ring.sub_eq_add_neg ..)
  ofNat_succ n := Pair.ext (Semiring.ofNat_succ n) (Semiring.ofNat_succ n)
  intCast_ofNat n := Pair.ext (Ring.intCast_ofNat n) (Ring.intCast_ofNat n)
  intCast_neg k := Pair.ext (Ring.intCast_neg k) (Ring.intCast_neg k)
  zsmul_natCast_eq_nsmul n x :=
    Pair.ext (congrArg (· * x.left) (Ring.intCast_ofNat n)) (congrArg (· * x.right) (Ring.intCast_ofNat n))
  neg_zsmul k x :=
    have side (y : L) : ((-k : Int) : L) * y = -((k : L) * y) := by rw [Ring.intCast_neg, Ring.neg_mul]
    Pair.ext (side _) (side _)
  conj_add _ _ := rfl
  conj_mul _ _ := rfl
  conj_one := rfl
  conj_conj _ := rfl
  zero_ne_one equal := Scalars.zero_ne_one (congrArg Pair.left equal)
  has_fractions n nonzero :=
    have ⟨y, inverse⟩ := Scalars.has_fractions (K := L) n nonzero
    ⟨⟨y, y⟩, Pair.ext inverse inverse⟩
  div_eq _ _ _ inverse :=
    Pair.ext (Scalars.div_eq _ _ _ (congrArg Pair.left inverse))
      (Scalars.div_eq _ _ _ (congrArg Pair.right inverse))

/-- The two sides of a formula's value, as formulas over L. -/
def Formula.sides (conjugate : Nat → Formula) : Formula → Pair Formula
  | number n => ⟨number n, number n⟩
  | generator k => ⟨generator k, conjugate k⟩
  | poly p => ⟨poly p, poly p⟩
  | add a b => both add (a.sides conjugate) (b.sides conjugate)
  | sub a b => both sub (a.sides conjugate) (b.sides conjugate)
  | mul a b => both mul (a.sides conjugate) (b.sides conjugate)
  | div a b => both div (a.sides conjugate) (b.sides conjugate)
  | neg a => ⟨neg (a.sides conjugate).left, neg (a.sides conjugate).right⟩
  | pow a n => ⟨pow (a.sides conjugate).left n, pow (a.sides conjugate).right n⟩
  | conj a => ⟨(a.sides conjugate).right, (a.sides conjugate).left⟩
where
  both (f : Formula → Formula → Formula) (x y : Pair Formula) : Pair Formula :=
    ⟨f x.left y.left, f x.right y.right⟩

def Values.paired (v : Values K) (conjugate : Nat → Formula) : Values (Pair K) :=
  ⟨fun k => ⟨v.generator k, (conjugate k).eval v⟩, fun p => ⟨v.poly p, v.poly p⟩⟩

theorem Formula.eval_paired (v : Values K) (conjugate : Nat → Formula) (e : Formula) :
    e.eval (v.paired conjugate) = ⟨(e.sides conjugate).left.eval v, (e.sides conjugate).right.eval v⟩ := by
  induction e with
  | add a b ha hb => exact congr (congrArg HAdd.hAdd ha) hb
  | sub a b ha hb => exact congr (congrArg HSub.hSub ha) hb
  | mul a b ha hb => exact congr (congrArg HMul.hMul ha) hb
  | div a b ha hb => exact congr (congrArg HDiv.hDiv ha) hb
  | neg a ha => exact congrArg Neg.neg ha
  | pow a n ha => exact congrArg (· ^ n) ha
  | conj a ha => exact congrArg Scalars.conj ha
  | _ => rfl

/-- Each of these equations holds on both sides, wherever the rules hold. -/
def Tower.satisfies (T : Tower) (equations : Equations) : Bool :=
  let C : Context := ⟨T.scales, T.rules, [], []⟩
  equations.all fun equation =>
    let a := equation.1.sides (T.equations.conjugate ·)
    let b := equation.2.sides (T.equations.conjugate ·)
    Formula.isEqual C a.left b.left && Formula.isEqual C a.right b.right

theorem Tower.has_model (T : Tower) (monic : T.rules.areMonic) :
    ∃ (K : Type) (_ : Scalars K) (v : Values K), ∀ equations, T.satisfies equations → equations.Hold v := by
  obtain ⟨L, _, w, hold, nontrivial, fractions⟩ := T.rules.have_roots monic
  letI := plainScalars L nontrivial fractions
  let v : Values L := ⟨fun k => w.getD k 0 / (((T.scales.getD k 0 : Nat) : Int) : L), (·.eval w)⟩
  have fits : Context.Fits ⟨T.scales, T.rules, [], []⟩ v w := by
    refine ⟨hold, fun k nonzero => ?_, fun _ => Frac.is_unknown, fun _ => rfl⟩
    obtain ⟨y, inverse⟩ := fractions (T.scales.getD k 0 : Nat) (Int.natCast_ne_zero.mpr nonzero)
    refine (congrArg _ (Scalars.div_eq _ _ y inverse)).trans ?_
    exact (CommSemiring.mul_left_comm ..).trans ((congrArg _ inverse).trans (Semiring.mul_one _))
  refine ⟨Pair L, inferInstance, v.paired (T.equations.conjugate ·), fun equations checked => ?_⟩
  refine Equations.hold_iff.mpr fun equation member => ?_
  obtain ⟨left, right⟩ := Bool.and_eq_true_iff.mp (List.all_eq_true.mp checked equation member)
  rw [Formula.eval_paired, Formula.eval_paired, Formula.eq_of_isEqual fits left,
    Formula.eq_of_isEqual fits right]

/-! ## The steps of a derivation

A fact is a polynomial whose value is 0. Long sums come as lists of short lists, which nest less deeply. -/

namespace Words
open Matrices
variable {n : Nat} {α : Type} (C : Context)

def arithmetic : Arithmetic Words := ⟨zero, one, neg, add, mul C, fun c => scale C (c.normal C), adjoint C⟩

def sumOf (f : α → Words) (items : List α) : Words := List.rec zero (fun a _ rest => add (f a) rest) items

/-- A number times a word. -/
structure Monomial where
  number : Formula
  word : List Nat

/-- A number times a word, times the fact with this index, times another word. -/
structure Use where
  number : Formula
  left : List Nat
  fact : Nat
  right : List Nat

def monomial (c : Formula) (word : List Nat) : Words := after word (ofFrac (c.normal C))

def polynomial (terms : List (List Monomial)) : Words :=
  sumOf (sumOf fun t => monomial C t.number t.word) terms

def combination (facts : List Words) (uses : List (List Use)) : Words :=
  sumOf (sumOf fun u => after u.left (mul C (facts.getD u.fact zero) (monomial C u.number u.right))) uses

def lessOne (p q : Words) : Words := (mul C p q).add one.neg

/-- Any value that it has is zero. -/
def Vanishes (w : List K) (atoms : List (Square K n)) (p : Words) : Prop := ∀ X, p.Is w atoms X → X = 0

inductive Facts (w : List K) (atoms : List (Square K n)) : List Words → Prop
  | nil : Facts w atoms []
  | cons {p facts} : Is w atoms p 0 → Facts w atoms facts → Facts w atoms (p :: facts)

/-- The scalars meet the context. Its type also tells each step which matrices the letters stand for. -/
structure Setting (v : Values K) (w : List K) (atoms : List (Square K n)) : Prop where
  fits : C.Fits v w

variable {C} {v : Values K} {w : List K} {atoms : List (Square K n)} {p : Words} {facts : List Words}

theorem Facts.getD (known : Facts w atoms facts) (k) : (facts.getD k zero).Is w atoms 0 := by
  induction known generalizing k with
  | nil => exact .zero
  | cons first _ ih => cases k <;> first | exact first | exact ih _

/-- What passes from matrices to their sums holds for the value of a sum. -/
theorem sumOf_has {P : Square K n → Prop} (of_zero : P 0) (of_add : ∀ {X Y}, P X → P Y → P (X + Y))
    {f : α → Words} (each : ∀ a, ∃ X, (f a).Is w atoms X ∧ P X) (items) :
    ∃ X, (sumOf f items).Is w atoms X ∧ P X := by
  induction items with
  | nil => exact ⟨0, .zero, of_zero⟩
  | cons a _ ih =>
    obtain ⟨X, first, hX⟩ := each a
    obtain ⟨Y, rest, hY⟩ := ih
    exact ⟨X + Y, first.add rest, of_add hX hY⟩

theorem sumOf_zero {f : α → Words} (each : ∀ a, (f a).Is w atoms 0) (items) : (sumOf f items).Is w atoms 0 :=
  items.rec .zero fun a _ rest => ((each a).add rest).as (add_zero 0)

namespace Setting
variable (S : Setting C v w atoms) {names : List Words} {matrices : List (Square K n)}
include S

theorem is_term (each : Each (Is w atoms) names matrices) (t : Term) :
    (t.compute (arithmetic C) names).Is w atoms (t.eval v matrices) :=
  t.compute_is (each := each)
    ⟨.zero, is_one, .neg, .add, .mul S.fits, fun c => .scale S.fits (c.normal_is S.fits), .adjoint S.fits⟩

theorem is_atom (k) : (atom k).Is w atoms (atoms.getD k 0) := Words.is_atom w atoms k

theorem is_monomial (c word) : (monomial C c word).Is w atoms (c.eval v • product atoms word) :=
  ((is_ofFrac (c.normal_is S.fits)).after word).as (by rw [times_smul, mul_one])

theorem has_value (terms) : ∃ X, (polynomial C terms).Is w atoms X := by
  refine (sumOf_has (P := fun _ => True) trivial (fun _ _ => trivial) ?_ terms).imp fun _ => And.left
  exact sumOf_has trivial (fun _ _ => trivial) fun t : Monomial => ⟨_, S.is_monomial .., trivial⟩

theorem combination_zero (known : Facts w atoms facts) (uses) : (combination C facts uses).Is w atoms 0 := by
  refine sumOf_zero (sumOf_zero fun u => ?_) uses
  exact (((known.getD _).mul S.fits (S.is_monomial ..)).after _).as (by rw [zero_mul, mul_zero])

/-- A sum of multiples of facts is zero. -/
theorem cofactors (known : Facts w atoms facts) (uses)
    (checked : (p.add (combination C facts uses).neg).isZero) : Vanishes w atoms p :=
  fun _ value => eq_of_sub ((value.sub (S.combination_zero known uses)).eq_zero checked)

theorem assumed (each : Each (Is w atoms) names matrices) (left right : Term)
    (equal : left.eval v matrices = right.eval v matrices) :
    ((left.sub right).compute (arithmetic C) names).Is w atoms 0 :=
  (S.is_term each _).as ((congrArg (· - _) equal).trans (sub_self _))

theorem concluded (each : Each (Is w atoms) names matrices) (left right : Term)
    (zero : Vanishes w atoms ((left.sub right).compute (arithmetic C) names)) :
    left.eval v matrices = right.eval v matrices :=
  eq_of_sub (zero _ (S.is_term each _))

theorem mirrored (fact : p.Is w atoms 0) : (adjoint C p).Is w atoms 0 := (fact.adjoint S.fits).as adjoint_zero

theorem by_sum (terms) (zero : Vanishes w atoms (polynomial C terms)) : (polynomial C terms).Is w atoms 0 :=
  have ⟨X, value⟩ := S.has_value terms
  value.as (zero X value)

theorem by_adjoint (terms) (zero : Vanishes w atoms (adjoint C (polynomial C terms))) :
    (polynomial C terms).Is w atoms 0 :=
  S.by_sum terms fun X value => by rw [← adjoint_adjoint X, zero _ (value.adjoint S.fits), adjoint_zero]

theorem product_is_one {p q P Q} (hp : Is w atoms p P) (hq : Is w atoms q Q)
    (zero : Vanishes w atoms (lessOne C p q)) : P * Q = I :=
  eq_of_sub (zero _ ((hp.mul S.fits hq).sub is_one))

theorem lessOne_zero {p q P Q} (hp : Is w atoms p P) (hq : Is w atoms q Q) (inverse : P * Q = I) :
    (lessOne C p q).Is w atoms 0 :=
  ((hp.mul S.fits hq).sub is_one).as (by rw [inverse, sub_self])

end Setting
end Words

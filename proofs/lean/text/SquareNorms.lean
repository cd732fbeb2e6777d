/-! ## P is zero if PᴴP has trace zero -/

namespace Matrices
variable {n : Nat}

def trace (A : Square K n) : K := total (List.finRange n) fun j => A j j

theorem trace_zero : trace (0 : Square K n) = 0 := total_zero _
theorem trace_add (A B : Square K n) : trace (A + B) = trace A + trace B := total_add ..

theorem trace_comm (A B : Square K n) : trace (A * B) = trace (B * A) := by
  simp only [trace, mul_at]
  rw [total_swap]
  simp only [CommSemiring.mul_comm]

theorem total_append {α} (l m) (f : α → K) : total (l ++ m) f = total l f + total m f := by
  induction l <;>
    simp only [List.nil_append, List.cons_append, total_nil, total_cons, AddCommMonoid.zero_add,
      Semiring.add_assoc, *]

theorem total_flatMap {α β} (l : List α) (g : α → List β) (f : β → K) :
    total (l.flatMap g) f = total l fun a => total (g a) f := by
  induction l <;> simp only [List.flatMap_nil, List.flatMap_cons, total_nil, total_cons, total_append, *]

theorem zero_trace (definite : Definite K) {P : Square K n} (zero : trace (Pᴴ * P) = 0) : P = 0 := by
  let entries := (List.finRange n).flatMap fun k => (List.finRange n).map fun j => P j k
  have squares : total entries (fun x => conj x * x) = 0 := by
    rw [total_flatMap, ← zero]
    simp only [trace, mul_at, total, List.map_map]
    rfl
  refine ext fun j k => definite entries squares _ ?_
  exact List.mem_flatMap.mpr ⟨k, List.mem_finRange k, List.mem_map_of_mem (List.mem_finRange j)⟩

end Matrices

namespace Words
open Matrices
variable {n : Nat} (C : Context)

/-- A number times uv - vu, for the words u and v. -/
structure Commutator where
  number : Formula
  first : List Nat
  second : List Nat

def commutators (terms : List (List Commutator)) : Words :=
  sumOf (sumOf fun t =>
    add (after t.first (monomial C t.number t.second))
      (after t.second (monomial C t.number t.first)).neg) terms

def norm (p : Words) : Words := mul C (adjoint C p) p

variable {C} {v : Values K} {w : List K} {atoms : List (Square K n)} (S : Setting C v w atoms)
include S

theorem Setting.commutators_trace (terms) : ∃ X, (commutators C terms).Is w atoms X ∧ trace X = 0 := by
  have of_add {X Y : Square K n} (hX : trace X = 0) (hY : trace Y = 0) : trace (X + Y) = 0 := by
    rw [trace_add, hX, hY, Semiring.add_zero]
  refine sumOf_has trace_zero of_add (sumOf_has trace_zero of_add fun t => ?_) terms
  refine ⟨_, ((S.is_monomial ..).after _).sub ((S.is_monomial ..).after _), ?_⟩
  rw [sub_eq, trace_add, trace_comm, smul_times, ← times_smul, ← trace_add, ← sub_eq, sub_self, trace_zero]

theorem Setting.by_zero_trace (definite : Definite K) (terms rotations)
    (zero : Vanishes w atoms ((norm C (polynomial C terms)).add (commutators C rotations).neg)) :
    (polynomial C terms).Is w atoms 0 := by
  refine S.by_sum terms fun P value => zero_trace definite ?_
  obtain ⟨X, hX, traceless⟩ := S.commutators_trace rotations
  rwa [eq_of_sub (zero _ (((value.adjoint S.fits).mul S.fits value).sub hX))]

theorem Setting.by_zero_norm (definite : Definite K) (terms)
    (zero : Vanishes w atoms (norm C (polynomial C terms))) : (polynomial C terms).Is w atoms 0 := by
  refine S.by_sum terms fun P value => zero_trace definite ?_
  rw [zero _ ((value.adjoint S.fits).mul S.fits value), trace_zero]

end Words

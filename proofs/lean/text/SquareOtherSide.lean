/-! ## PQ = I gives QP = I

This is Vasconcelos's argument, which needs no determinant and no division. Some I - GP has all its multiples
in the span of a list of matrices. The list can be made shorter until it is empty, and then GP = I. -/

namespace Matrices
variable {n : Nat} {P Q : Square K n}

/-- C commutes with all that commutes with P. Such matrices are a commutative ring. -/
def Central (P C : Square K n) : Prop := ∀ X, P * X = X * P → C * X = X * C

theorem Central.self : Central P P := fun _ commutes => commutes
theorem Central.one : Central P I := fun X _ => by rw [one_mul, mul_one]

theorem Central.comm {C D} (hC : Central P C) (hD : Central P D) : C * D = D * C := hC D (hD P rfl).symm

theorem Central.smul {C} (c : K) (hC : Central P C) : Central P (c • C) := fun X h => by
  rw [smul_times, times_smul, hC X h]

theorem Central.add {C D} (hC : Central P C) (hD : Central P D) : Central P (C + D) := fun X h => by
  rw [add_mul, mul_add, hC X h, hD X h]

theorem Central.mul {C D} (hC : Central P C) (hD : Central P D) : Central P (C * D) := fun X h => by
  rw [mul_assoc, hD X h, ← mul_assoc, hC X h, mul_assoc]

/-- X is a combination of the matrices in the list, with central coefficients. -/
def Spans (P : Square K n) : List (Square K n) → Square K n → Prop
  | [], X => X = 0
  | E :: others, X => ∃ C Y, Central P C ∧ Spans P others Y ∧ X = C * E + Y

theorem Spans.combine {l C D X Y} (hC : Central P C) (hD : Central P D) (hX : Spans P l X)
    (hY : Spans P l Y) : Spans P l (C * X + D * Y) := by
  induction l generalizing X Y with
  | nil => rw [Spans, hX, hY, mul_zero, mul_zero, add_zero]
  | cons E others ih =>
    obtain ⟨F, X, hF, hX, rfl⟩ := hX
    obtain ⟨G, Y, hG, hY, rfl⟩ := hY
    refine ⟨_, _, (hC.mul hF).add (hD.mul hG), ih hX hY, ?_⟩
    simp only [mul_add, add_mul, mul_assoc, add_assoc, add_left_comm]

/-- The matrix whose only entry is a 1 in this place. -/
def unit (place : Fin n × Fin n) : Square K n := fun j k => if (j, k) = place then 1 else 0

theorem units_span (places : List (Fin n × Fin n)) (X : Square K n)
    (support : ∀ j k, (j, k) ∉ places → X j k = 0) : Spans P (places.map unit) X := by
  induction places generalizing X with
  | nil => exact ext fun j k => support j k List.not_mem_nil
  | cons place others ih =>
    let rest : Square K n := fun j k => if (j, k) = place then 0 else X j k
    refine ⟨X place.1 place.2 • I, rest, .smul _ .one, ih rest fun j k outside => ?_, ext fun j k => ?_⟩
    · exact ite_eq_left_iff.mpr fun other => support j k (List.not_mem_cons_of_ne_of_not_mem other outside)
    · rw [smul_times, one_mul, add_at, smul_at]
      simp only [unit, rest]
      split
      · subst place
        rw [Semiring.mul_one, Semiring.add_zero]
      · rw [Semiring.mul_zero, AddCommMonoid.zero_add]

theorem left_inverse (inverse : P * Q = I) (l : List (Square K n)) (S G : Square K n) (hS : Central P S)
    (unity : S + G * P = I) (spans : ∀ X, Spans P l (S * X)) : ∃ G, G * P = I := by
  induction l generalizing S G with
  | nil => exact ⟨G, by rw [← unity, ← mul_one S, spans I, zero_add]⟩
  | cons E others ih =>
    obtain ⟨C, Y, hC, hY, parts⟩ := spans (Q * E)
    -- T = S - CP takes E into the span of the others.
    let T := S + (-1 : K) • (C * P)
    have hT : Central P T := hS.add ((hC.mul .self).smul _)
    have restored : T + C * P = S := by simp only [T, ← neg_eq, ← sub_eq, sub_add_cancel]
    have moved : T * E = P * Y := by
      have whole : S * E = P * (C * E + Y) := by
        rw [← parts, ← mul_assoc, Central.self.comm hS, mul_assoc, ← mul_assoc P, inverse, one_mul]
      rw [add_mul, whole, mul_add, ← mul_assoc, Central.self.comm hC, smul_times, add_comm (C * P * E),
        add_assoc, ← neg_eq, ← sub_eq, sub_self, add_zero]
    refine ih (T * S) (T * G + (C + G)) (hT.mul hS) ?_ fun X => ?_
    · rw [add_mul _ _ P, add_mul C, ← add_assoc, mul_assoc, ← mul_add, unity, mul_one, ← add_assoc, restored,
        unity]
    · obtain ⟨D, Z, hD, hZ, parts⟩ := spans X
      rw [mul_assoc, parts, mul_add, ← mul_assoc, hT.comm hD, mul_assoc, moved, ← mul_assoc]
      exact .combine (hD.mul .self) hT hY hZ

theorem other_side (inverse : P * Q = I) : Q * P = I := by
  let places := (List.finRange n).flatMap fun j => (List.finRange n).map fun k => (j, k)
  have all (j k) : (j, k) ∈ places :=
    List.mem_flatMap.mpr ⟨j, List.mem_finRange j, List.mem_map_of_mem (List.mem_finRange k)⟩
  obtain ⟨G, left⟩ := left_inverse inverse (places.map unit) I 0 .one (by rw [zero_mul, add_zero])
    fun X => units_span places _ fun j k outside => absurd (all j k) outside
  rw [← one_mul Q, ← left, mul_assoc G, inverse, mul_one]

end Matrices

open Words in
theorem Words.Setting.by_other_side {n C v w} {atoms : List (Square K n)} (S : Setting C v w atoms) (p q)
    (zero : Vanishes w atoms (lessOne C (polynomial C p) (polynomial C q))) :
    (lessOne C (polynomial C q) (polynomial C p)).Is w atoms 0 :=
  have ⟨_, hp⟩ := S.has_value p
  have ⟨_, hq⟩ := S.has_value q
  S.lessOne_zero hq hp (Matrices.other_side (S.product_is_one hp hq zero))

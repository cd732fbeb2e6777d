/-! ## Square matrices are a ring -/

namespace Matrices
open Square
variable {n : Nat} {α β : Type}

/-- The sum of `f` over a list. -/
def total (l : List α) (f : α → K) : K := (l.map f).sum

theorem total_nil (f : α → K) : total [] f = 0 := rfl
theorem total_cons (a l) (f : α → K) : total (a :: l) f = f a + total l f := rfl

theorem total_zero (l : List α) : total l (fun _ => (0 : K)) = 0 := by
  induction l <;> simp only [total_nil, total_cons, Semiring.add_zero, *]

theorem total_add (l) (f g : α → K) : total l (fun a => f a + g a) = total l f + total l g := by
  induction l <;>
    simp only [total_nil, total_cons, Semiring.add_zero, Semiring.add_assoc, AddCommMonoid.add_left_comm, *]

theorem mul_total (l c) (f : α → K) : c * total l f = total l fun a => c * f a := by
  induction l <;> simp only [total_nil, total_cons, Semiring.mul_zero, Semiring.left_distrib, *]

theorem total_mul (l c) (f : α → K) : total l f * c = total l fun a => f a * c := by
  simp only [CommSemiring.mul_comm _ c, mul_total]

theorem conj_total (l) (f : α → K) : conj (total l f) = total l fun a => conj (f a) := by
  induction l <;> simp only [total_nil, total_cons, conj_zero, Scalars.conj_add, *]

theorem total_swap (l m) (f : α → β → K) :
    total l (fun a => total m (f a)) = total m fun b => total l (f · b) := by
  induction l <;> simp only [total_nil, total_cons, total_zero, total_add, *]

theorem total_single (j : Fin n) (f : Fin n → K) :
    total (List.finRange n) (fun k => if k = j then f k else 0) = f j := by
  induction n with
  | zero => exact j.elim0
  | succ n ih =>
    rw [List.finRange_succ, total_cons, total, List.map_map]
    cases j using Fin.cases with
    | zero => exact (congrArg _ (total_zero _)).trans (Semiring.add_zero _)
    | succ j =>
      simp only [Function.comp_def, Fin.succ_inj, (Fin.succ_ne_zero j).symm, if_false]
      exact (AddCommMonoid.zero_add _).trans (ih j _)

theorem ext {A B : Square K n} (same : ∀ j k, A j k = B j k) : A = B := funext fun j => funext (same j)

variable (A B C : Square K n) (c d : K)

theorem add_at (j k) : (A + B) j k = A j k + B j k := rfl
theorem mul_at (j k) : (A * B) j k = total (List.finRange n) fun m => A j m * B m k := rfl
theorem smul_at (j k) : (c • A) j k = c * A j k := rfl
theorem zero_at (j k) : (0 : Square K n) j k = 0 := rfl
theorem adjoint_at (j k) : Aᴴ j k = conj (A k j) := rfl

theorem add_zero : A + 0 = A := ext fun _ _ => Semiring.add_zero _
theorem zero_add : 0 + A = A := ext fun _ _ => AddCommMonoid.zero_add _
theorem add_comm : A + B = B + A := ext fun _ _ => Semiring.add_comm ..
theorem add_assoc : A + B + C = A + (B + C) := ext fun _ _ => Semiring.add_assoc ..
theorem add_left_comm : A + (B + C) = B + (A + C) := ext fun _ _ => AddCommMonoid.add_left_comm ..
theorem neg_eq : -A = (-1 : K) • A := ext fun _ _ => Ring.neg_eq_neg_one_mul _
theorem sub_eq : A - B = A + -B := ext fun _ _ => Ring.sub_eq_add_neg ..
theorem sub_self : A - A = 0 := ext fun _ _ => AddCommGroup.sub_self _
theorem sub_add_cancel : A - B + B = A := ext fun _ _ => AddCommGroup.sub_add_cancel
theorem zero_smul : (0 : K) • A = 0 := ext fun _ _ => Semiring.zero_mul _
theorem smul_zero : c • (0 : Square K n) = 0 := ext fun _ _ => Semiring.mul_zero _
theorem one_smul : (1 : K) • A = A := ext fun _ _ => Semiring.one_mul _
theorem add_smul : (c + d) • A = c • A + d • A := ext fun _ _ => Semiring.right_distrib ..
theorem smul_add : c • (A + B) = c • A + c • B := ext fun _ _ => Semiring.left_distrib ..
theorem mul_smul : (c * d) • A = c • d • A := ext fun _ _ => Semiring.mul_assoc ..

theorem eq_of_sub {A B : Square K n} (zero : A - B = 0) : A = B := by
  rw [← sub_add_cancel A B, zero, zero_add]

theorem mul_assoc : A * B * C = A * (B * C) := ext fun _ _ => by
  simp only [mul_at, total_mul, mul_total, Semiring.mul_assoc]
  exact total_swap ..

theorem mul_add : A * (B + C) = A * B + A * C := ext fun _ _ => by
  simp only [mul_at, add_at, Semiring.left_distrib, total_add]

theorem add_mul : (A + B) * C = A * C + B * C := ext fun _ _ => by
  simp only [mul_at, add_at, Semiring.right_distrib, total_add]

theorem smul_times : c • A * B = c • (A * B) := ext fun _ _ => by
  simp only [mul_at, smul_at, mul_total, Semiring.mul_assoc]

theorem times_smul : A * c • B = c • (A * B) := ext fun _ _ => by
  simp only [mul_at, smul_at, mul_total, CommSemiring.mul_left_comm c]

theorem zero_mul : 0 * A = 0 := by rw [← zero_smul A, smul_times, zero_smul, zero_smul]
theorem mul_zero : A * 0 = 0 := by rw [← zero_smul A, times_smul, zero_smul, zero_smul]

theorem mul_one : A * I = A := ext fun j k => by
  rw [mul_at, ← total_single k (A j)]
  refine congrArg _ (funext fun m => ?_)
  exact (apply_ite (A j m * ·) ..).trans (by rw [Semiring.mul_one, Semiring.mul_zero])

theorem adjoint_adjoint : Aᴴᴴ = A := ext fun _ _ => Scalars.conj_conj _
theorem adjoint_zero : (0 : Square K n)ᴴ = 0 := ext fun _ _ => conj_zero
theorem adjoint_add : (A + B)ᴴ = Aᴴ + Bᴴ := ext fun _ _ => Scalars.conj_add ..
theorem adjoint_smul : (c • A)ᴴ = conj c • Aᴴ := ext fun _ _ => Scalars.conj_mul ..

theorem adjoint_one : (I : Square K n)ᴴ = I := ext fun j k => by
  simp only [adjoint_at, I, apply_ite conj, conj_zero, Scalars.conj_one, eq_comm (a := j)]

theorem adjoint_mul : (A * B)ᴴ = Bᴴ * Aᴴ := ext fun _ _ => by
  simp only [adjoint_at, mul_at, conj_total, Scalars.conj_mul, CommSemiring.mul_comm]

theorem one_mul : I * A = A := by
  rw [← adjoint_adjoint (I * A), adjoint_mul, adjoint_one, mul_one, adjoint_adjoint]

end Matrices

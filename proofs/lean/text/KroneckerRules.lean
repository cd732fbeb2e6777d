/-! ## The rules of matrices and Kronecker products -/

section
variable {α : Type} [OfNat α 0] [OfNat α 1] [Add α] [Mul α] {K : Type} [CommRing K]

theorem get_of {n i j} (f : Nat → Nat → α) (hi : i < n) (hj : j < n) : (Mat.of n f).get i j = f i j :=
  dif_pos ⟨hi, hj⟩

theorem get_outside {A : Mat α} {i j} (outside : ¬(i < A.size ∧ j < A.size)) : A.get i j = 0 :=
  dif_neg outside

theorem matrix_ext {A B : Mat α} (sizes : A.size = B.size)
    (entries : ∀ i j, i < A.size → j < A.size → A.get i j = B.get i j) : A = B := by
  obtain ⟨n, f⟩ := A
  obtain ⟨m, g⟩ := B
  cases sizes
  congr
  funext i j
  simpa [Mat.get] using entries i j i.2 j.2

theorem of_congr {n} {f g : Nat → Nat → α} (entries : ∀ i j, i < n → j < n → f i j = g i j) :
    Mat.of n f = Mat.of n g :=
  congrArg (Mat.mk n) (funext fun i => funext fun j => entries i j i.2 j.2)

@[simp] theorem size_I (n) : (I n : Mat α).size = n := rfl
@[simp] theorem size_mul (A B : Mat α) : (A * B).size = A.size := rfl
@[simp] theorem size_scale (c : K) (A : Mat K) : (c • A).size = A.size := rfl
@[simp] theorem size_kronecker (A B : Mat K) : (A ⊙ B).size = A.size * B.size := rfl

theorem get_I {n i j} (hi : i < n) (hj : j < n) : (I n : Mat α).get i j = if i = j then 1 else 0 :=
  get_of _ hi hj

theorem get_mul {A B : Mat α} {i j} (hi : i < A.size) (hj : j < A.size) :
    (A * B).get i j = sum (fun k => A.get i k * B.get k j) A.size :=
  get_of _ hi hj

theorem get_scale (c : K) (A : Mat K) (i j) : (c • A).get i j = c * A.get i j := by
  by_cases inside : i < A.size ∧ j < A.size
  · exact get_of _ inside.1 inside.2
  · rw [get_outside inside, get_outside (A := c • A) inside, Semiring.mul_zero]

theorem get_kronecker (A B : Mat K) (i j) :
    (A ⊙ B).get i j = A.get (i / B.size) (j / B.size) * B.get (i % B.size) (j % B.size) := by
  by_cases inside : i < A.size * B.size ∧ j < A.size * B.size
  · exact get_of _ inside.1 inside.2
  rw [get_outside (A := A ⊙ B) inside]
  by_cases positive : 0 < B.size
  · rw [get_outside (A := A) (by simpa only [Nat.div_lt_iff_lt_mul positive]), Semiring.zero_mul]
  · rw [get_outside (A := B) (by omega), Semiring.mul_zero]

theorem sum_congr {f g : Nat → α} {n} (terms : ∀ k, k < n → f k = g k) : sum f n = sum g n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [sum, sum, ih fun k _ => terms k (by omega), terms n (by omega)]

theorem sum_scale (c : K) (f : Nat → K) (n) : sum (fun k => c * f k) n = c * sum f n := by
  induction n with
  | zero => exact (Semiring.mul_zero c).symm
  | succ n ih => rw [sum, sum, ih, Semiring.left_distrib]

theorem sum_add (f : Nat → K) (m n) : sum f (m + n) = sum f m + sum (fun k => f (m + k)) n := by
  induction n with
  | zero => exact (Semiring.add_zero _).symm
  | succ n ih => rw [← Nat.add_assoc, sum, sum, ih, Semiring.add_assoc]

theorem sum_mul_sum (f g : Nat → K) (m n) :
    sum (fun k => f (k / n) * g (k % n)) (m * n) = sum f m * sum g n := by
  induction m with
  | zero => rw [Nat.zero_mul, sum, sum, Semiring.zero_mul]
  | succ m ih =>
    rw [Nat.succ_mul, sum_add, ih, sum, Semiring.right_distrib, ← sum_scale (f m)]
    refine congrArg _ (sum_congr fun k small => ?_)
    rw [Nat.mul_comm m n, Nat.mul_add_div (by omega), Nat.mul_add_mod]
    rw [Nat.div_eq_of_lt small, Nat.mod_eq_of_lt small, Nat.add_zero]

theorem mul_swap_middle (p q r s : K) : p * q * (r * s) = p * r * (q * s) := by grind

theorem quotient_lt {i m n : Nat} (small : i < m * n) : i / n < m :=
  Nat.div_lt_of_lt_mul (Nat.mul_comm m n ▸ small)

theorem remainder_lt {i m n : Nat} (small : i < m * n) : i % n < n :=
  Nat.mod_lt _ (Nat.pos_of_lt_mul_left small)

/-- The mixed-product rule. -/
theorem kronecker_mul {A B C D : Mat K} (sizes : D.size = B.size) :
    (A ⊙ B) * (C ⊙ D) = (A * C) ⊙ (B * D) := by
  refine of_congr fun i j hi hj => ?_
  simp only [get_kronecker, size_mul, size_kronecker, sizes]
  rw [get_mul (quotient_lt hi) (quotient_lt hj), get_mul (remainder_lt hi) (remainder_lt hj), ← sum_mul_sum]
  exact sum_congr fun _ _ => mul_swap_middle ..

theorem one_scale (A : Mat K) : (1 : K) • A = A :=
  matrix_ext rfl fun _ _ _ _ => by rw [get_scale, Semiring.one_mul]

theorem scale_scale (c d : K) (A : Mat K) : c • d • A = (c * d) • A :=
  of_congr fun _ _ _ _ => by rw [get_scale, Semiring.mul_assoc]

theorem scale_mul_scale (c d : K) (A B : Mat K) : (c • A) * (d • B) = (c * d) • (A * B) := by
  refine of_congr fun i j hi hj => ?_
  rw [get_mul (A := A) hi hj, ← sum_scale]
  exact sum_congr fun _ _ => by rw [get_scale, get_scale, mul_swap_middle]

theorem scale_mul (c : K) (A B : Mat K) : (c • A) * B = c • (A * B) := by
  simpa only [one_scale, Semiring.mul_one] using scale_mul_scale c 1 A B

theorem mul_scale (c : K) (A B : Mat K) : A * (c • B) = c • (A * B) := by
  simpa only [one_scale, Semiring.one_mul] using scale_mul_scale 1 c A B

theorem scale_kronecker (c : K) (A B : Mat K) : (c • A) ⊙ B = c • (A ⊙ B) :=
  of_congr fun _ _ _ _ => by rw [get_scale, get_kronecker, Semiring.mul_assoc]

theorem kronecker_scale (c : K) (A B : Mat K) : A ⊙ (c • B) = c • (A ⊙ B) :=
  of_congr fun _ _ _ _ => by rw [get_scale, get_kronecker, CommSemiring.mul_left_comm, size_scale]

theorem kronecker_assoc (A B C : Mat K) : (A ⊙ B) ⊙ C = A ⊙ B ⊙ C := by
  refine matrix_ext (Nat.mul_assoc ..) fun i j _ _ => ?_
  simp only [get_kronecker, size_kronecker, Semiring.mul_assoc, Nat.div_div_eq_div_mul, Nat.mod_mul_left_mod]
  simp only [Nat.mod_mul_left_div_self, Nat.mul_comm C.size]

theorem one_kronecker (A : Mat K) : I 1 ⊙ A = A := by
  refine matrix_ext (Nat.one_mul _) fun i j hi hj => ?_
  simp only [size_kronecker, size_I, Nat.one_mul] at hi hj
  rw [get_kronecker, Nat.div_eq_of_lt hi, Nat.div_eq_of_lt hj, Nat.mod_eq_of_lt hi, Nat.mod_eq_of_lt hj]
  exact Semiring.one_mul _

theorem kronecker_one (A : Mat K) : A ⊙ I 1 = A := by
  refine matrix_ext (Nat.mul_one _) fun i j _ _ => ?_
  simp only [get_kronecker, size_I, Nat.div_one, Nat.mod_one]
  exact Semiring.mul_one _

theorem I_kronecker_I (m n) : (I m ⊙ I n : Mat K) = I (m * n) := by
  refine of_congr fun i j hi hj => ?_
  simp only [size_I] at hi hj ⊢
  rw [get_I (quotient_lt hi) (quotient_lt hj), get_I (remainder_lt hi) (remainder_lt hj)]
  by_cases equal : i = j
  · simp only [equal, if_true, Semiring.mul_one]
  by_cases quotients : i / n = j / n
  · have remainders : i % n ≠ j % n := fun same => equal (Nat.ext_div_mod quotients same)
    rw [if_neg remainders, if_neg equal, Semiring.mul_zero]
  · rw [if_neg quotients, if_neg equal, Semiring.zero_mul]

theorem I_mul {n} {A : Mat K} (size : A.size = n) : I n * A = A := by
  refine matrix_ext size.symm fun i j hi hj => ?_
  have partial_sums (m) (small : m ≤ n) :
      sum (fun k => (I n).get i k * A.get k j) m = if i < m then A.get i j else 0 := by
    induction m with
    | zero => rfl
    | succ m ih =>
      rw [sum, ih (by omega), get_I (n := n) hi small]
      clear ih size hi hj small
      grind
  rw [get_mul (A := I n) hi hj]
  exact (partial_sums n (Nat.le_refl n)).trans (if_pos hi)

theorem mul_I (A : Mat K) : A * I A.size = A := by
  refine matrix_ext rfl fun i j (hi : i < A.size) (hj : j < A.size) => ?_
  let transpose : Mat K := .of A.size fun i j => A.get j i
  calc (A * I A.size).get i j
    _ = (I A.size * transpose).get j i := by
      rw [get_mul hi hj, get_mul (A := I A.size) hj hi]
      refine sum_congr fun k hk => ?_
      rw [get_I hk hj, get_I hj hk, get_of _ hk hi, CommSemiring.mul_comm]
      simp only [eq_comm (a := k)]
    _ = A.get i j := by rw [I_mul (n := A.size) (A := transpose) rfl, get_of _ hj hi]

theorem add_negative (A : Mat K) : (-1 : K) • A + A = O A.size :=
  of_congr fun _ _ _ _ => by rw [get_scale, Ring.neg_mul, Semiring.one_mul, Ring.neg_add_cancel]

theorem I_two : (I 2 : Mat K) = twoByTwo 1 0 0 1 :=
  of_congr fun | 0, 0, _, _ | 0, 1, _, _ | 1, 0, _, _ | 1, 1, _, _ => rfl

theorem twoByTwo_scale (c p q r s : K) : c • twoByTwo p q r s = twoByTwo (c * p) (c * q) (c * r) (c * s) :=
  of_congr (n := 2) fun | 0, 0, _, _ | 0, 1, _, _ | 1, 0, _, _ | 1, 1, _, _ => rfl

theorem twoByTwo_mul (p q r s t u v w : K) : twoByTwo p q r s * twoByTwo t u v w =
    twoByTwo (0 + p * t + q * v) (0 + p * u + q * w) (0 + r * t + s * v) (0 + r * u + s * w) :=
  of_congr (n := 2) fun | 0, 0, _, _ | 0, 1, _, _ | 1, 0, _, _ | 1, 1, _, _ => rfl
end

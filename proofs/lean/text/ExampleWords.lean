/-! ## The matrices of Example 3, as words -/

section
open List (replicate)
variable {K : Type} [CommRing K]

/-- The letter x, after p letters Z and before r letters I. -/
def generator (p : Nat) (x : Letter) (r : Nat) : List Letter := replicate p .Z ++ x :: replicate r .I

@[simp] theorem length_generator (p x r) : (generator p x r).length = p + r + 1 := by
  simp [generator, Nat.add_assoc]

@[simp] theorem opposed_identities : ∀ n v, opposed (replicate n .I) v = false
  | 0, _ | _ + 1, [] => rfl
  | n + 1, _ :: v => (Bool.false_xor _).trans (opposed_identities n v)

@[simp] theorem opposed_after_Z (u v) : ∀ n, opposed (replicate n .Z ++ u) (replicate n .Z ++ v) = opposed u v
  | 0 => rfl
  | n + 1 => (Bool.false_xor _).trans (opposed_after_Z u v n)

@[simp] theorem skew_identities : ∀ n, skew (replicate n .I) = false
  | 0 => rfl
  | n + 1 => (Bool.false_xor _).trans (skew_identities n)

@[simp] theorem skew_after_Z (u) : ∀ n, skew (replicate n .Z ++ u) = skew u
  | 0 => rfl
  | n + 1 => (Bool.false_xor _).trans (skew_after_Z u n)

@[simp] theorem skew_generator (p x r) : skew (generator p x r) = x.skew := by simp [generator, skew]

@[simp] theorem opposed_same_place (p x y r s) :
    opposed (generator p x r) (generator p y s) = x.opposed y := by
  simp [generator, opposed]

theorem opposed_more_Z {p n} (more : p < n) (x r v) :
    opposed (generator p x r) (replicate n .Z ++ v) = x.opposed .Z := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le more
  rw [Nat.succ_add_eq_add_succ, ← List.replicate_append_replicate, List.append_assoc, generator]
  simp [List.replicate_succ, opposed]

theorem opposed_later_place {p q} (later : p < q) (x y r s) :
    opposed (generator p x r) (generator q y s) = x.opposed .Z :=
  opposed_more_Z later ..

theorem word_identities (n) : (word 1 (replicate n .I) : Mat K) = I (2 ^ n) := by
  induction n with
  | zero => rfl
  | succ n ih => rw [List.replicate_succ, word, ih, Letter.matrix, I_kronecker_I, Nat.pow_succ']

theorem word_generator (p x r) :
    (word 1 (generator p x r) : Mat K) = word 1 (replicate p .Z) ⊙ x.matrix ⊙ I (2 ^ r) := by
  rw [generator, ← word_append, word, word_identities]

theorem H₁_mul_H : (H₁ * H₋₁ : Mat K) = Letter.X.matrix := by
  rw [H₁, Hminus₁]
  multiply_out

theorem spelled_U (x : Letter) (p r) :
    (Letter.Z.matrix ^⊙ p ⊙ x.matrix ⊙ Letter.I.matrix ^⊙ r : Mat K) = word 1 (generator p x r) := by
  rw [word_power, word_power, word_generator, word_identities]

theorem Uodd_word (ℓ p) : (Uodd ℓ p : Mat K) = word 1 (generator (p - 1) .X (ℓ - p)) := by
  rw [Uodd, H₁_mul_H]
  exact spelled_U ..

theorem Ueven_word (ℓ p) : (Ueven ℓ p : Mat K) = word 1 (generator (p - 1) .Y (ℓ - p)) := spelled_U .Y ..

/-- Multiplying by U₂ₚ₊₁ and U₂ₚ₊₂ turns one more factor into -Z. -/
theorem product_step (p r) :
    (word 1 (generator p .I r) * word 1 (generator p .X r) * word 1 (generator p .Y r) : Mat K) =
      (-1 : K) • word 1 (generator p .Z r) := by
  have middle : (Letter.I.matrix * Letter.X.matrix * Letter.Y.matrix : Mat K) =
      (-1 : K) • Letter.Z.matrix := by
    multiply_out
  have symmetric : skew (replicate p .Z) = false := by simpa [skew] using skew_after_Z [] p
  simp only [word_generator]
  rw [kronecker_mul (by simp), kronecker_mul (by simp), kronecker_mul rfl, kronecker_mul (by rfl), middle]
  simp only [I_mul (A := (I (2 ^ r) : Mat K)) (n := 2 ^ r) rfl]
  simp only [word_square, symmetric, sign, cond, one_scale, I_mul rfl, scale_kronecker, kronecker_scale]

theorem partial_product (p r) :
    (forEach p fun k => [Uodd (p + r) k, Ueven (p + r) k]).foldl (· * ·) (I (2 ^ (p + r))) =
      (-1 : K) ^ p • (word 1 (replicate p .Z ++ replicate r .I) : Mat K) := by
  induction p generalizing r with
  | zero => simp [forEach, Semiring.pow_zero, one_scale, word_identities]
  | succ p ih =>
    have earlier := ih (r + 1)
    rw [forEach, show p + (r + 1) = p + 1 + r by omega] at earlier
    rw [forEach, List.range'_concat, List.flatMap_append, List.foldl_append, earlier]
    simp only [List.flatMap_singleton, List.foldl, Uodd_word, Ueven_word, scale_mul]
    rw [show 1 + 1 * p - 1 = p by omega, show p + 1 + r - (1 + 1 * p) = r by omega]
    refine (congrArg _ (product_step p r)).trans ?_
    rw [scale_scale, Semiring.pow_succ, List.replicate_succ', List.append_assoc]
    rfl

theorem W_word (ℓ) : (W ℓ : Mat K) = (-1 : K) ^ ℓ • word 1 (replicate ℓ .Z ++ []) := partial_product ℓ 0

theorem W_closed (ℓ) : (W ℓ : Mat K) = (-1 : K) ^ ℓ • H₁ ^⊙ ℓ := by
  rw [W_word, List.append_nil, ← word_power]
  rfl

theorem power_is_sign : ∀ ℓ : Nat, ∃ s, (-1 : K) ^ ℓ = sign s
  | 0 => ⟨false, Semiring.pow_zero _⟩
  | ℓ + 1 =>
    have ⟨s, earlier⟩ := power_is_sign ℓ
    ⟨s ^^ true, by rw [Semiring.pow_succ, earlier, ← sign_mul]; rfl⟩

/-- The members c U₂ₚ₋₁ and U₂ₚ, each followed by `extra` letters I. -/
def generators (c : K) (imaginary : Bool) (ℓ extra : Nat) : List (Member K) :=
  forEach ℓ fun p =>
    [⟨c, imaginary, generator (p - 1) .X (ℓ - p + extra), .I⟩,
      ⟨1, false, generator (p - 1) .Y (ℓ - p + extra), .I⟩]

variable {c : K} {imaginary : Bool} {ℓ extra : Nat}

@[simp] theorem length_generators : (generators c imaginary ℓ extra).length = 2 * ℓ := by
  simp [generators, forEach, List.map_const', Nat.mul_comm]

theorem forall_generators {P : Member K → Prop}
    (each : ∀ p r, p < ℓ → p + r + 1 = ℓ + extra →
      P ⟨c, imaginary, generator p .X r, .I⟩ ∧ P ⟨1, false, generator p .Y r, .I⟩) :
    ∀ m ∈ generators c imaginary ℓ extra, P m := by
  refine List.forall_mem_flatMap.2 fun p mem => ?_
  have bounds := List.mem_range'_1.1 mem
  simpa using each (p - 1) (ℓ - p + extra) (by omega) (by omega)

/-- The generators pass a test for which two opposed words of their kinds are enough. -/
theorem generators_pass {test : Member K → Member K → Bool} (unit : IsUnit c) (kind : Member K → Prop)
    (kinds : ∀ m ∈ generators c imaginary ℓ extra, kind m)
    (enough : ∀ m m', kind m → kind m' → m.opposed m' → test m m') :
    Passes test (ℓ + extra) (generators c imaginary ℓ extra) where
  lengths := forall_generators fun _ _ _ length => by simp [length]
  units := forall_generators fun _ _ _ _ => ⟨unit, isUnit_one⟩
  pairs := by
    refine List.Pairwise.imp_of_mem (fun mem mem' => enough _ _ (kinds _ mem) (kinds _ mem')) ?_
    refine List.pairwise_flatMap.2 ⟨by simp [Member.opposed, Letter.opposed], ?_⟩
    refine (List.pairwise_lt_range' 1).imp_of_mem fun {p q} mem _ less => ?_
    have later : p - 1 < q - 1 := by have := List.mem_range'_1.1 mem; omega
    simp [Member.opposed, opposed_later_place later, Letter.opposed]

theorem Passes.append {test : Member K → Member K → Bool} {n first second} (h : Passes test n first)
    (h' : Passes test n second) (across : ∀ m ∈ first, ∀ m' ∈ second, test m m') :
    Passes test n (first ++ second) :=
  ⟨List.forall_mem_append.2 ⟨h.lengths, h'.lengths⟩, List.forall_mem_append.2 ⟨h.units, h'.units⟩,
    List.pairwise_append.2 ⟨h.pairs, h'.pairs, across⟩⟩

/-- W ⊗ e, W ⊗ f and W ⊗ ef, where W has the sign s. -/
def volumes (s : Bool) (ℓ : Nat) : List (Member K) :=
  [Letter.X, .Y, .Z].map fun tail => ⟨sign s, false, replicate ℓ .Z ++ [], tail⟩
end

/-! ## Example 4 -/

section
open List (replicate)
variable {K : Type} [ConjRing K]

/-- The identity, then the generators, then more members that are skew-Hermitian and opposed to them. -/
theorem with_identity {c : K} {ℓ extra last} (unit : IsUnit c)
    (passes : Passes Member.orthogonal (ℓ + extra) last)
    (each : ∀ m ∈ last, m.skewHermitian ∧ ∃ v, m.letters = replicate ℓ .Z ++ v) :
    Passes Member.orthogonal (ℓ + extra)
      ([⟨1, false, replicate (ℓ + extra) .I, .I⟩] ++ (generators c true ℓ extra ++ last)) := by
  have skews : ∀ m ∈ generators c true ℓ extra, m.skewHermitian :=
    forall_generators fun _ _ _ _ => by simp [Member.skewHermitian, Letter.skew]
  refine .append ⟨by simp, by simp [isUnit_one], by simp⟩ (.append ?_ passes ?_) ?_
  · exact generators_pass unit (·.skewHermitian) skews fun _ _ h h' o => by simp [Member.orthogonal, h, h', o]
  · refine forall_generators fun p r less _ => ⟨fun m mem => ?_, fun m mem => ?_⟩
    all_goals
      obtain ⟨negative, v, letters⟩ := each m mem
      rw [Member.orthogonal, negative, Member.opposed, letters, opposed_more_Z less]
      simp [Member.skewHermitian, Letter.skew, Letter.opposed]
  · refine List.forall_mem_singleton.2 fun m mem => ?_
    rw [Member.orthogonal, (List.mem_append.1 mem).elim (skews m) fun mem => (each m mem).1]
    simp [Member.skewHermitian, Member.opposed, Letter.opposed]

theorem generators_conjugate {c : K} (negated : conj c = -c) (ℓ extra) :
    ∀ m ∈ generators c true ℓ extra, Conjugates m.scalar m.imaginary :=
  forall_generators fun _ _ _ _ => ⟨imaginary negated, real conj_one⟩

theorem generator_then_I (p x r) :
    (word 1 (generator p x r) ⊙ I 2 : Mat K) = word 1 (generator p x (r + 1)) := by
  rw [word_generator, word_generator, kronecker_assoc, kronecker_assoc, I_kronecker_I, Nat.pow_succ]

theorem W_then (ℓ) (x : Letter) :
    (W ℓ ⊙ x.matrix : Mat K) = (-1 : K) ^ ℓ • word 1 (replicate ℓ .Z ++ [x]) := by
  rw [W_word, scale_kronecker, word_letter, word_append, List.append_nil]

theorem corrected_holds (i : K) (square : i * i = -1) (negated : conj i = -i) (ℓ) :
    HasShape (corrected i ℓ) (2 * ℓ + 4) (2 ^ (ℓ + 1)) ∧ MutuallyOrthogonal (corrected i ℓ) ∧
      ∀ A ∈ corrected i ℓ, HasInverse A := by
  obtain ⟨s, signed⟩ := power_is_sign (K := K) ℓ
  have unit := isUnit_of_square square
  have passes := with_identity (ℓ := ℓ) (extra := 1) unit
    (last := [⟨sign s * i, true, replicate ℓ .Z ++ [.Z], .I⟩, ⟨sign s, false, replicate ℓ .Z ++ [.Y], .I⟩,
      ⟨sign s * i, true, replicate ℓ .Z ++ [.X], .I⟩])
    ⟨by simp, by simp [isUnit_sign, IsUnit.mul, unit], by
      simp [Member.orthogonal, Member.opposed, Member.skewHermitian, opposed, skew, Letter.opposed,
        Letter.skew]⟩
    (by simp [Member.skewHermitian, skew, Letter.skew])
  have holds := And.intro (passes.shape 1) <|
      And.intro (passes.orthogonal ?kinds ?plain 1) (passes.invertible 1)
  case kinds =>
    simpa [or_imp, _root_.forall_and, real conj_one, real (conj_sign s), (imaginary negated).signed]
      using generators_conjugate negated ℓ 1
  case plain =>
    have plain : ∀ m ∈ generators i true ℓ 1, m.tail = .I := forall_generators fun _ _ _ _ => ⟨rfl, rfl⟩
    simpa [or_imp, _root_.forall_and] using plain
  rw [show List.map _ _ = corrected i ℓ from ?same] at holds
  case same =>
    rw [corrected, H₁_mul_H, show (H₁ : Mat K) = Letter.Z.matrix from rfl]
    rw [show (H₋₁ : Mat K) = Letter.Y.matrix from rfl]
    simp [generators, forEach, List.map_flatMap, Member.matrix, one_scale, word_identities, Uodd_word,
      Ueven_word, kronecker_scale, generator_then_I, W_then, signed, scale_scale, CommSemiring.mul_comm i]
  simpa using holds

theorem repaired_holds (r : K) (unit : IsUnit r) (negated : conj r = -r) (ℓ) :
    HasShape (repaired r ℓ) (2 * ℓ + 4) (2 ^ ℓ) ∧ MutuallyOrthogonal (repaired r ℓ) ∧
      ∀ A ∈ repaired r ℓ, HasInverse A := by
  obtain ⟨s, signed⟩ := power_is_sign (K := K) ℓ
  have passes := with_identity (ℓ := ℓ) (extra := 0) (last := volumes s ℓ) unit
    ⟨by simp [volumes], by simp [volumes, isUnit_sign], by
      simp [volumes, Member.orthogonal, Member.opposed, Member.skewHermitian, opposed, skew, Letter.opposed,
        -List.append_nil]⟩
    (by simp [volumes, Member.skewHermitian, skew, -List.append_nil])
  have minus_one : IsUnit (-1 : K) := isUnit_sign true
  have holds := And.intro (passes.shape_over (a := -1) (b := -1) 1) <|
    And.intro (passes.orthogonal_over (a := -1) (b := -1) ?kinds 1)
      (passes.invertible_over 1 minus_one minus_one)
  case kinds =>
    simpa [volumes, or_imp, _root_.forall_and, real conj_one, real (conj_sign s)]
      using generators_conjugate negated ℓ 0
  rw [show List.map _ _ = repaired r ℓ from ?same] at holds
  case same =>
    simp [repaired, generators, volumes, forEach, List.map_flatMap, Member.over, Member.matrix, one_scale,
      Letter.quaternion, word_identities, Uodd_word, Ueven_word, W_word, signed]
  simpa [volumes] using holds

/-- A Hermitian matrix whose square is I is not orthogonal to I. -/
theorem not_orthogonal {A : Mat K} (two : (2 : K) ≠ 0) (positive : 0 < A.size) (hermitian : Aᴴ = A)
    (square : A * A = I A.size) : I A.size * Aᴴ + A * (I A.size)ᴴ ≠ O A.size := by
  rw [hermitian, adjoint_I, I_mul rfl, mul_I]
  intro vanishes
  have doubled : (2 : K) • A = (0 : K) • A :=
    (of_congr fun _ _ _ _ => by grobner).trans (vanishes.trans (of_congr fun _ _ _ _ => by grobner))
  have corner := congrArg (fun B => (B * A).get 0 0) doubled
  simp only [scale_mul, square, get_scale] at corner
  rw [get_I positive positive, if_pos rfl, Semiring.mul_one, Semiring.mul_one] at corner
  exact two corner

theorem printed_fails (i : K) (square : i * i = -1) (negated : conj i = -i) (two : (2 : K) ≠ 0) (ℓ) :
    let A : Mat K := W ℓ ⊙ (i • H₋₁)
    Aᴴ = A ∧ I (2 ^ (ℓ + 1)) * Aᴴ + A * (I (2 ^ (ℓ + 1)))ᴴ ≠ O (2 ^ (ℓ + 1)) ∧
      ¬MutuallyOrthogonal (printed i ℓ) := by
  intro A
  obtain ⟨s, signed⟩ := power_is_sign (K := K) ℓ
  let m : Member K := ⟨sign s * i, true, replicate ℓ .Z ++ [.Y], .I⟩
  have spelled : A = m.matrix 1 := by
    show W ℓ ⊙ (i • Letter.Y.matrix) = _
    rw [kronecker_scale, W_then, signed, scale_scale, CommSemiring.mul_comm]
    rfl
  have size : A.size = 2 ^ (ℓ + 1) := by simp [spelled, Member.matrix, m]
  have negative : skew m.letters = true := skew_after_Z _ ℓ
  have hermitian : Aᴴ = A := by
    rw [spelled, Member.adjoint 1 ((imaginary negated).signed s), negative]
    exact one_scale _
  have involution : A * A = I A.size := by
    rw [spelled, Member.matrix, scale_mul_scale, word_square, scale_scale, negative]
    rw [mul_swap_middle, sign_mul, square, Bool.xor_self]
    multiply_out
    exact one_scale _
  have fails := not_orthogonal two (size ▸ Nat.two_pow_pos _) hermitian involution
  rw [size] at fails
  exact ⟨hermitian, fails, fun all => fails ((List.pairwise_cons.1 all).1 A (by simp [A]))⟩
end

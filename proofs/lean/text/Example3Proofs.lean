/-! ## Example 3 -/

section
variable {K : Type} [CommRing K]

theorem example3_members (a b : K) (ℓ) : ∃ members,
    Passes Member.opposed ℓ members ∧ members.length = 2 * ℓ + 3 ∧
      example3 a b ℓ = members.map (Member.over a b 1) := by
  obtain ⟨s, signed⟩ := power_is_sign (K := K) ℓ
  refine ⟨generators 1 false ℓ 0 ++ volumes s ℓ, .append ?_ ⟨?_, ?_, ?_⟩ ?_, by simp [volumes], ?_⟩
  · exact generators_pass (K := K) (extra := 0) isUnit_one (fun _ => True) (fun _ _ => trivial)
      fun _ _ _ _ => id
  · simp [volumes]
  · simp [volumes, isUnit_sign]
  · simp [volumes, Member.opposed, opposed, Letter.opposed, -List.append_nil]
  · refine forall_generators fun p r less _ => ?_
    simp [volumes, Member.opposed, opposed_more_Z less, Letter.opposed, -List.append_nil]
  · simp [example3, generators, volumes, forEach, List.map_flatMap, Member.over, Member.matrix, one_scale,
      Letter.quaternion, Uodd_word, Ueven_word, W_word, signed]

theorem example3_anticommuting (a b : K) (ℓ) :
    HasShape (example3 a b ℓ) (2 * ℓ + 3) (2 ^ ℓ) ∧ Anticommuting (example3 a b ℓ) := by
  obtain ⟨members, passes, count, same⟩ := example3_members a b ℓ
  rw [same, ← count, ← Nat.mul_one (2 ^ ℓ)]
  exact ⟨passes.shape_over 1, passes.anticommuting_over 1⟩

theorem example3_invertible (a b : K) (ha : IsUnit a) (hb : IsUnit b) (ℓ) :
    ∀ A ∈ example3 a b ℓ, HasInverse A := by
  obtain ⟨members, passes, _, same⟩ := example3_members a b ℓ
  exact same ▸ passes.invertible_over 1 ha hb
end

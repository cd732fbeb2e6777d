/-- With negative a and b, the norm is a sum of four terms that are not negative. -/
theorem definite {a b : Rat} (signs : 0 < -a ∧ 0 < -b) : Anisotropic a b := by
  have positive {c : Rat} (hc : 0 < c) (t : Rat) : 0 ≤ c * (t * t) ∧ (c * (t * t) = 0 → t = 0) :=
    ⟨Rat.mul_nonneg (Rat.le_of_lt hc) (Semiring.pow_two t ▸ OrderedRing.sq_nonneg),
      by simp [Rat.mul_eq_zero, Rat.ne_of_gt hc]⟩
  have each {p q r s : Rat} :
      p + q + r + s = 0 → 0 ≤ p → 0 ≤ q → 0 ≤ r → 0 ≤ s → p = 0 ∧ q = 0 ∧ r = 0 ∧ s = 0 := by
    clear positive signs
    grind
  intro w x y z norm
  have total : 1 * (w * w) + -a * (x * x) + -b * (y * y) + -a * -b * (z * z) = 0 := by
    clear positive each signs
    grobner
  have hw := positive (c := 1) (by decide) w
  have hx := positive signs.1 x
  have hy := positive signs.2 y
  have hz := positive (Rat.mul_pos signs.1 signs.2) z
  have ⟨first, second, third, fourth⟩ := each total hw.1 hx.1 hy.1 hz.1
  exact ⟨hw.2 first, hx.2 second, hy.2 third, hz.2 fourth⟩

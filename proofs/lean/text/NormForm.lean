/-! ## The norm form -/

/-- The norm of the algebra (a, b) is 0 only at 0. -/
def Anisotropic {K : Type} [CommRing K] (a b : K) : Prop :=
  ∀ w x y z : K, w * w - a * (x * x) = b * (y * y - a * (z * z)) → w = 0 ∧ x = 0 ∧ y = 0 ∧ z = 0

namespace Anisotropic
variable {a b : Rat}

/-- The inverse is the conjugate, divided by the norm. -/
theorem division (anisotropic : Anisotropic a b) (q : Quaternion a b) (nonzero : q ≠ 0) :
    ∃ p, p * q = 1 ∧ q * p = 1 := by
  obtain ⟨w, x, y, z⟩ := q
  have norm : w * w - a * (x * x) - b * (y * y - a * (z * z)) ≠ 0 := fun vanishes => nonzero <| by
    obtain ⟨rfl, rfl, rfl, rfl⟩ := anisotropic w x y z (AddCommGroup.sub_eq_zero_iff.1 vanishes)
    rfl
  have inverse := Rat.mul_inv_cancel _ norm
  generalize (w * w - a * (x * x) - b * (y * y - a * (z * z)))⁻¹ = d at inverse
  clear anisotropic nonzero norm
  refine ⟨⟨w * d, -x * d, -y * d, -z * d⟩, ?_⟩
  coordinates
  and_intros <;> grobner

theorem swap (anisotropic : Anisotropic b a) : Anisotropic a b := fun w x y z norm =>
  have ⟨hw, hy, hx, hz⟩ := anisotropic w y x z (by clear anisotropic; grobner)
  ⟨hw, hx, hy, hz⟩

/-- Use ef in place of e. -/
theorem twist (nonzero : b ≠ 0) (anisotropic : Anisotropic (-(a * b)) b) : Anisotropic a b := by
  intro w x y z norm
  have zeros := anisotropic (b * w) (b * z) (b * y) x (by clear anisotropic nonzero; grobner)
  simp only [Rat.mul_eq_zero, nonzero, false_or] at zeros
  exact ⟨zeros.1, zeros.2.2.2, zeros.2.2.1, zeros.2.1⟩

/-- Square factors of a and b do not matter. -/
theorem scale {c d : Rat} (s t : Rat) (anisotropic : Anisotropic c d)
    (squares : s ≠ 0 ∧ t ≠ 0 ∧ a = c * (s * s) ∧ b = d * (t * t)) : Anisotropic a b := by
  obtain ⟨hs, ht, rfl, rfl⟩ := squares
  intro w x y z norm
  have zeros := anisotropic w (s * x) (t * y) (s * t * z) (by clear anisotropic hs ht; grobner)
  simpa only [Rat.mul_eq_zero, hs, ht, false_or] using zeros

end Anisotropic

/-! ## Quaternions, coordinate by coordinate -/

section
variable {K : Type} [CommRing K] {a b : K}

theorem quaternion_zero : (0 : Quaternion a b) = ⟨0, 0, 0, 0⟩ := rfl
theorem quaternion_one : (1 : Quaternion a b) = ⟨1, 0, 0, 0⟩ := rfl
theorem quaternion_add (p q : Quaternion a b) : p + q = ⟨p.w + q.w, p.x + q.x, p.y + q.y, p.z + q.z⟩ := rfl
theorem quaternion_mul (p q : Quaternion a b) : p * q =
    { w := p.w * q.w + a * p.x * q.x + b * p.y * q.y - a * b * p.z * q.z
      x := p.w * q.x + p.x * q.w - b * p.y * q.z + b * p.z * q.y
      y := p.w * q.y + p.y * q.w + a * p.x * q.z - a * p.z * q.x
      z := p.w * q.z + p.z * q.w + p.x * q.y - p.y * q.x } := rfl

instance [DecidableEq K] : DecidableEq (Quaternion a b) :=
  fun ⟨_, _, _, _⟩ ⟨_, _, _, _⟩ => decidable_of_iff' _ (Eq.to_iff (Quaternion.mk.injEq ..))

/-- Turn an equation between quaternions into four between their coordinates. -/
macro "coordinates" : tactic => `(tactic|
  simp only [quaternion_zero, quaternion_one, quaternion_add, quaternion_mul, Quaternion.mk.injEq])
end

/-- The conjugate of a quaternion: negate e, f and ef, and conjugate the coefficients. -/
instance {K : Type} [ConjRing K] {a b : K} : Conj (Quaternion a b) :=
  ⟨fun q => ⟨conj q.w, -conj q.x, -conj q.y, -conj q.z⟩⟩

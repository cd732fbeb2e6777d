/-! # Quaternion algebras -/

/-- ⟨w, x, y, z⟩ is w + x e + y f + z ef in the algebra (a, b), where e² = a, f² = b and fe = -ef. -/
structure Quaternion {K : Type} (a b : K) where
  (w x y z : K)

section
variable {K : Type} [CommRing K] {a b : K}

instance : OfNat (Quaternion a b) 0 := ⟨⟨0, 0, 0, 0⟩⟩
instance : OfNat (Quaternion a b) 1 := ⟨⟨1, 0, 0, 0⟩⟩
instance : Add (Quaternion a b) := ⟨fun p q => ⟨p.w + q.w, p.x + q.x, p.y + q.y, p.z + q.z⟩⟩
instance : Mul (Quaternion a b) := ⟨fun p q =>
  { w := p.w * q.w + a * p.x * q.x + b * p.y * q.y - a * b * p.z * q.z
    x := p.w * q.x + p.x * q.w - b * p.y * q.z + b * p.z * q.y
    y := p.w * q.y + p.y * q.w + a * p.x * q.z - a * p.z * q.x
    z := p.w * q.z + p.z * q.w + p.x * q.y - p.y * q.x }⟩
end

section
variable {K : Type} [CommRing K] {a b : K}

def e : Quaternion a b := ⟨0, 1, 0, 0⟩
def f : Quaternion a b := ⟨0, 0, 1, 0⟩
def ef : Quaternion a b := ⟨0, 0, 0, 1⟩

def Quaternion.scale (c : K) (q : Quaternion a b) : Quaternion a b := ⟨c * q.w, c * q.x, c * q.y, c * q.z⟩
/-- A ⊗ q is the matrix over the quaternion algebra whose entries are those of A, times q. -/
def tensor (A : Mat K) (q : Quaternion a b) : Mat (Quaternion a b) :=
  .of A.size fun i j => q.scale (A.get i j)
infixl:65 " ⊗ " => tensor
end

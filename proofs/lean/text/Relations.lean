def column (A : Matrix K) (q : Nat) : List K := A.map (·.getD q 0)

/-- A B + B A = 0. -/
def Anticommute (A B : Matrix K) : Prop :=
  IsZero (max A.length B.length) fun p q => dot (row A p) (column B q) + dot (row B p) (column A q)

/-- A + Aᴴ = 0. -/
def SkewHermitian (A : Matrix K) : Prop :=
  IsZero A.length fun p q => (row A p).getD q 0 + conj ((row A q).getD p 0)

/-- A B = I. -/
def ProductIsIdentity (A B : Matrix K) : Prop :=
  IsZero (max A.length B.length) fun p q => dot (row A p) (column B q) - if p = q then 1 else 0

def Invertible (A : Matrix K) : Prop := ∃ B, ProductIsIdentity A B ∧ ProductIsIdentity B A

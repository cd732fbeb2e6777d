/-- A matrix is the list of its rows. Rows, columns and matrices are counted from 0. -/
abbrev Matrix (K : Type) := List (List K)

def row {α : Type} (A : List (List α)) (p : Nat) : List α := A.getD p []

/-- u₀v₀ + u₁v₁ + … -/
def dot : List K → List K → K
  | x :: u, y :: v => x * y + dot u v
  | _, _ => 0

/-- The n × n matrix with these entries is zero. -/
def IsZero (n : Nat) (entry : Nat → Nat → K) : Prop := ∀ p < n, ∀ q < n, entry p q = 0

/-- A Bᴴ + B Aᴴ = 0. -/
def Orthogonal (A B : Matrix K) : Prop :=
  IsZero (max A.length B.length) fun p q =>
    dot (row A p) ((row B q).map conj) + dot (row B p) ((row A q).map conj)

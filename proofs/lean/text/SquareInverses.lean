def Invertible {n : Nat} (A : Square K n) : Prop := ∃ X, A * X = I ∧ X * A = I

/-- A⁻¹ is that X. Nothing is known of it if there is none, so a claim says `Invertible` of all it inverts. -/
instance Square.inverse {n : Nat} : Inv (Square K n) :=
  ⟨fun A => @Classical.epsilon _ ⟨A⟩ fun X => A * X = I ∧ X * A = I⟩

/-- AB + BA = 0 whenever A comes before B in the list. -/
def Anticommuting {α : Type} [OfNat α 0] [Add α] [Mul α] (family : List (Mat α)) : Prop :=
  family.Pairwise fun A B => A * B + B * A = O A.size

/-- The matrix with these rows. It is only ever given n rows of n entries. -/
def Square.ofRows {n : Nat} (rows : List (List K)) : Square K n :=
  fun j k => (rows.getD j []).getD k 0

/-! ## Comparing two matrices of formulas -/

section
variable {C : Context} {v : Values K} {w : List K}

def evalMatrix (v : Values K) (rows : List (List Formula)) : List (List K) :=
  rows.map (·.map (Formula.eval v))

/-- The lists have one length, and the test holds in each place. -/
def pairwise {α : Type} (test : α → α → Bool) : List α → List α → Bool
  | [], [] => true
  | x :: xs, y :: ys => test x y && pairwise test xs ys
  | _, _ => false

theorem map_eq_of_pairwise {α β : Type} {test : α → α → Bool} {f : α → β}
    (sound : ∀ x y, test x y → f x = f y) (xs ys : List α) (checked : pairwise test xs ys) :
    xs.map f = ys.map f := by
  fun_induction pairwise test xs ys with
  | case1 => rfl
  | case2 x xs y ys ih =>
    obtain ⟨first, others⟩ := Bool.and_eq_true_iff.mp checked
    rw [List.map_cons, List.map_cons, sound x y first, ih others]
  | case3 => cases checked

theorem rows_equal (fits : C.Fits v w) (left right : List (List Formula))
    (checked : pairwise (pairwise (Formula.isEqual C)) left right) :
    evalMatrix v left = evalMatrix v right :=
  have entries (a b) : Formula.isEqual C a b → a.eval v = b.eval v := Formula.eq_of_isEqual fits
  map_eq_of_pairwise (map_eq_of_pairwise entries) left right checked

/-- The entries are counted row by row. The cofactor shows that those in this place differ. -/
theorem rows_differ (fits : C.Fits v w) (left right : List (List Formula)) (place : Nat) (cofactor : Poly)
    (checked : (Formula.sub (left.flatten.getD place 0) (right.flatten.getD place 0)).isUnit C cofactor) :
    evalMatrix v left ≠ evalMatrix v right := by
  have entry (rows : List (List Formula)) :
      (rows.flatten.getD place 0).eval v = (evalMatrix v rows).flatten.getD place (Formula.eval v 0) := by
    simp only [evalMatrix, ← List.map_flatten, List.getD_eq_getElem?_getD, List.getElem?_map,
      Option.getD_map]
  refine fun equal => Formula.ne_zero fits checked (AddCommGroup.sub_eq_zero_iff.mpr ?_)
  exact (entry left).trans (equal ▸ (entry right).symm)

end

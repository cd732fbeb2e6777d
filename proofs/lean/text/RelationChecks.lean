/-! ## Anticommuting, skew-Hermitian and invertible matrices -/

section
variable {C : Context} {v : Values K} {w : List K}

def entryFormula (u : List Formula) (q : Nat) : Formula := u.getD q (.number 0)

theorem entry_eval (u : List Formula) (q) : (u.map (Formula.eval v)).getD q 0 = (entryFormula u q).eval v :=
  getD_map (Formula.eval v) u q (.number 0)

def productFormula (A B : Matrix Formula) (p q : Nat) : Formula :=
  dotFormula (row A p) (B.map (entryFormula · q))

theorem eval_product (A B : Matrix Formula) (p q) :
    dot (row (evalMatrix v A) p) (column (evalMatrix v B) q) = (productFormula A B p q).eval v := by
  rw [productFormula, eval_dot, row_eval]
  simp only [column, evalMatrix, List.map_map, Function.comp_def, entry_eval]

def anticommutePrime (A : Matrix Formula) : Matrix Formula :=
  (List.range A.length).map fun q => A.map (entryFormula · q)

theorem describes_anticommute : Describes v anticommutePrime Anticommute := by
  intro A B heights
  have primed (A q) (hq : q < A.length) :
      row (evalMatrix v (anticommutePrime A)) q = column (evalMatrix v A) q := by
    have listed : row (anticommutePrime A) q = A.map (entryFormula · q) := by simp [row, anticommutePrime, hq]
    rw [row_eval, listed]
    simp only [column, evalMatrix, List.map_map, Function.comp_def, entry_eval]
  simp only [Anticommute, length_eval, ← heights, Nat.max_self]
  refine forall₂_congr fun p _ => forall₂_congr fun q hq => ?_
  simp only [primed A q hq, primed B q (heights ▸ hq)]

theorem anticommute_symm (A B : Matrix K) (related : Anticommute A B) : Anticommute B A :=
  fun p hp q hq => (Semiring.add_comm ..).trans (related p (by omega) q (by omega))

def skewDefect (A : Matrix Formula) (p q : Nat) : Formula :=
  .add (entryFormula (row A p) q) (.conj (entryFormula (row A q) p))

theorem skew_iff (A : Matrix Formula) :
    SkewHermitian (evalMatrix v A) ↔ IsZero A.length fun p q => (skewDefect A p q).eval v := by
  simp only [SkewHermitian, length_eval, row_eval, entry_eval]
  rfl

/-- An entry that is not zero, and a cofactor that shows it. -/
abbrev Witness := Nat × Nat × Poly

def someUnit (C : Context) (n : Nat) (entry : Nat → Nat → Formula) : Witness → Bool
  | (p, q, cofactor) => p < n && q < n && (entry p q).isUnit C cofactor

theorem not_isZero_of_someUnit (fits : C.Fits v w) {n entry witness} (checked : someUnit C n entry witness) :
    ¬IsZero n fun p q => (entry p q).eval v := by
  simp only [someUnit, Bool.and_eq_true, decide_eq_true_eq] at checked
  exact fun zero => Formula.ne_zero fits checked.2 (zero _ checked.1.1 _ checked.1.2)

def checkSkew (C : Context) (written : List (Matrix Formula)) (n : Nat) (failing : List Nat) : Bool :=
  (List.range n).all fun k =>
    failing.contains k || allZero C (written.getD k []).length (skewDefect (written.getD k []))

def checkNotSkew (C : Context) (written : List (Matrix Formula)) (failing : List Nat)
    (witnesses : List Witness) : Bool :=
  failing.all fun k =>
    someUnit C (written.getD k []).length (skewDefect (written.getD k [])) (witnesses.getD k (0, 0, .zero))

variable {matrices : List (Matrix K)} {written : List (Matrix Formula)}

theorem getD_copy (copy : matrices = written.map (evalMatrix v)) (k) :
    matrices.getD k [] = evalMatrix v (written.getD k []) :=
  copy ▸ getD_map _ written k []

theorem skew_of_check (fits : C.Fits v w) (copy : matrices = written.map (evalMatrix v)) {n failing}
    (checked : checkSkew C written n failing) :
    ∀ k < n, k ∉ failing → SkewHermitian (matrices.getD k []) := by
  intro k hk absent
  rw [getD_copy copy, skew_iff]
  rcases Bool.or_eq_true_iff.mp (List.all_eq_true.mp checked k (List.mem_range.mpr hk)) with present | zero
  · exact absurd (List.contains_iff_mem.mp present) absent
  · exact isZero_of_allZero fits zero

theorem not_skew_of_check (fits : C.Fits v w) (copy : matrices = written.map (evalMatrix v))
    {failing witnesses} (checked : checkNotSkew C written failing witnesses) :
    ∀ k ∈ failing, ¬SkewHermitian (matrices.getD k []) := by
  intro k present
  rw [getD_copy copy, skew_iff]
  exact not_isZero_of_someUnit fits (List.all_eq_true.mp checked k present)

def checkInverse (C : Context) (A B : Matrix Formula) : Bool :=
  allZero C (max A.length B.length) fun p q =>
    .sub (productFormula A B p q) (.number (if p = q then 1 else 0))

theorem identity_of_check (fits : C.Fits v w) {A B : Matrix Formula} (checked : checkInverse C A B) :
    ProductIsIdentity (evalMatrix v A) (evalMatrix v B) := by
  simp only [ProductIsIdentity, length_eval, eval_product]
  intro p hp q hq
  refine Eq.trans (congrArg (_ - ·) ?_) (isZero_of_allZero fits checked p hp q hq)
  split <;> rfl

def Inverted (C : Context) (written : List (Matrix Formula)) (n : Nat) : Prop :=
  ∀ k < n, ∃ B, checkInverse C (written.getD k []) B && checkInverse C B (written.getD k [])

theorem Inverted.start : Inverted C written 0 := fun _ impossible => nomatch impossible

theorem Inverted.next {k : Nat} (earlier : Inverted C written k) (B)
    (checked : checkInverse C (written.getD k []) B && checkInverse C B (written.getD k [])) :
    Inverted C written (k + 1) :=
  Nat.forall_lt_succ_right.mpr ⟨earlier, B, checked⟩

theorem Inverted.invertible {n : Nat} (inverted : Inverted C written n) (fits : C.Fits v w)
    (copy : matrices = written.map (evalMatrix v)) : ∀ k < n, Invertible (matrices.getD k []) := by
  intro k hk
  obtain ⟨B, checked⟩ := inverted k hk
  obtain ⟨right, left⟩ := Bool.and_eq_true_iff.mp checked
  rw [getD_copy copy]
  exact ⟨evalMatrix v B, identity_of_check fits right, identity_of_check fits left⟩

end

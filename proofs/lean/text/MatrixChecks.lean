/-! ## Deciding a relation between matrices of formulas -/

def dotFormula (u : List Formula) : List Formula → Formula :=
  List.rec (fun _ => .number 0)
    (fun x _ rest others => List.rec (.number 0) (fun y tail _ => .add (.mul x y) (rest tail)) others) u

section
variable {C : Context} {v : Values K} {w : List K}

theorem eval_dot (a b : List Formula) :
    (dotFormula a b).eval v = dot (a.map (Formula.eval v)) (b.map (Formula.eval v)) := by
  induction a generalizing b with
  | nil => rfl
  | cons x a ih =>
    cases b with
    | nil => rfl
    | cons y b => exact congrArg (x.eval v * y.eval v + ·) (ih b)

theorem getD_map {α β : Type} (f : α → β) (list : List α) (k : Nat) (default : α) :
    (list.map f).getD k (f default) = f (list.getD k default) := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map, Option.getD_map]

theorem row_eval (A : Matrix Formula) (p) : row (evalMatrix v A) p = (row A p).map (Formula.eval v) :=
  getD_map _ A p []

theorem length_eval (A : Matrix Formula) : (evalMatrix v A).length = A.length := List.length_map ..

/-- The relation is A B′ + B A′ = 0, where `primed B` lists the columns of B′. -/
def Describes (v : Values K) (primed : Matrix Formula → Matrix Formula) (R : Matrix K → Matrix K → Prop) :=
  ∀ A B, A.length = B.length → (R (evalMatrix v A) (evalMatrix v B) ↔ IsZero A.length fun p q =>
    dot (row (evalMatrix v A) p) (row (evalMatrix v (primed B)) q) +
    dot (row (evalMatrix v B) p) (row (evalMatrix v (primed A)) q))

def defect (A A' B B' : Matrix Formula) (p q : Nat) : Formula :=
  .add (dotFormula (row A p) (row B' q)) (dotFormula (row B p) (row A' q))

theorem eval_defect (A A' B B' : Matrix Formula) (p q) : (defect A A' B B' p q).eval v =
    dot (row (evalMatrix v A) p) (row (evalMatrix v B') q) +
    dot (row (evalMatrix v B) p) (row (evalMatrix v A') q) := by
  simp only [row_eval, ← eval_dot]
  rfl

def isSame (C : Context) : Matrix Formula → Matrix Formula → Bool := pairwise (pairwise (Formula.isEqual C))

def allZero (C : Context) (n : Nat) (entry : Nat → Nat → Formula) : Bool :=
  (List.range n).all fun p => (List.range n).all fun q => (entry p q).isZero C

theorem isZero_of_allZero (fits : C.Fits v w) {n entry} (checked : allZero C n entry) :
    IsZero n fun p q => (entry p q).eval v := by
  simp only [allZero, List.all_eq_true, List.mem_range] at checked
  exact fun p hp q hq => Formula.eq_zero fits (checked p hp q hq)

/-- The matrices as the statement has them and multiplied out, and for each those with which it fails. -/
structure Table where
  context : Context
  prime : Matrix Formula → Matrix Formula
  height : Nat
  written : List (Matrix Formula)
  expanded : List (Matrix Formula)
  primed : List (Matrix Formula)
  failing : List (List Nat)
  /-- Numbers with cofactors that show them not to be zero. Few are distinct, and each row checks its own. -/
  units : List (List (Poly × Poly))
  /-- Whether the failures are to be shown, or only the pairs that hold. -/
  isExact : Bool

/-- An entry (p, q), and the row and the place of a unit that is a rational multiple of it. -/
abbrev Failure := Nat × Nat × Nat × Nat

def Table.checkFailure (T : Table) (k : Nat) (entry : Nat → Nat → Formula) : Failure → Bool
  | (p, q, unitRow, place) =>
    p < T.height && q < T.height && unitRow ≤ k &&
      (row T.units unitRow)[place]?.any fun unit => ((entry p q).normal T.context).num.divides unit.1

/-- Matrix k, and its pairs with the earlier ones. -/
def Table.checkRow (T : Table) (k : Nat) (witnesses : List Failure) : Bool :=
  let B := T.expanded.getD k []
  let B' := T.primed.getD k []
  (isSame T.context (T.written.getD k []) B && isSame T.context (T.prime B) B' && B.length == T.height &&
    (row T.units k).all fun unit => (Formula.poly unit.1).isUnit T.context unit.2) &&
  (List.range k).all fun j =>
    let entry := defect (T.expanded.getD j []) (T.primed.getD j []) B B'
    let fails := (row T.failing k).contains j
    fails == (row T.failing j).contains k &&
      cond fails
        (!T.isExact || T.checkFailure k entry (witnesses.getD j (0, 0, 0, 0)))
        (allZero T.context T.height entry)

def Table.Checked (T : Table) (n : Nat) : Prop := ∀ k < n, ∃ witnesses, T.checkRow k witnesses

theorem Table.start {T : Table} : T.Checked 0 := fun _ impossible => nomatch impossible

theorem Table.next {T : Table} {k : Nat} (earlier : T.Checked k) (witnesses)
    (checked : T.checkRow k witnesses) : T.Checked (k + 1) :=
  Nat.forall_lt_succ_right.mpr ⟨earlier, witnesses, checked⟩

theorem Table.not_isZero (T : Table) (fits : T.context.Fits v w) {n k : Nat} (checked : T.Checked n)
    (hk : k < n) {entry failure} (fails : T.checkFailure k entry failure) :
    ¬IsZero T.height fun p q => (entry p q).eval v := by
  obtain ⟨p, q, unitRow, place⟩ := failure
  simp only [checkFailure, Bool.and_eq_true, decide_eq_true_eq, Option.any_eq_true] at fails
  obtain ⟨⟨⟨hp, hq⟩, earlier⟩, unit, listed, multiple⟩ := fails
  obtain ⟨_, rowChecked⟩ := checked unitRow (by omega)
  have units := (Bool.and_eq_true_iff.mp (Bool.and_eq_true_iff.mp rowChecked).1).2
  refine fun zero => Formula.ne_zero fits (List.all_eq_true.mp units unit (List.mem_of_getElem? listed)) ?_
  have numerator := Formula.numerator_eq_zero fits (zero p hp q hq)
  exact (fits.poly _).symm.trans (Poly.eval_of_divides multiple numerator)

/-- What a checked table shows of the relation R among n matrices. -/
structure Table.Shows (T : Table) (n : Nat) (R : Nat → Nat → Prop) : Prop where
  holds : ∀ j < n, ∀ k < n, j ≠ k → k ∉ row T.failing j → R j k
  fails : T.isExact → ∀ j < n, ∀ k < n, j ≠ k → R j k → k ∉ row T.failing j

theorem Table.Shows.iff {T : Table} {n R} (shows : T.Shows n R) (exact : T.isExact) :
    ∀ j < n, ∀ k < n, j ≠ k → (R j k ↔ k ∉ row T.failing j) :=
  fun j hj k hk apart => ⟨shows.fails exact j hj k hk apart, shows.holds j hj k hk apart⟩

theorem Table.shows {T : Table} {n : Nat} {R : Matrix K → Matrix K → Prop} {matrices : List (Matrix K)}
    (fits : T.context.Fits v w) (describes : Describes v T.prime R) (symm : ∀ A B, R A B → R B A)
    (copy : matrices = T.written.map (evalMatrix v)) (checked : T.Checked n) :
    T.Shows n fun j k => R (matrices.getD j []) (matrices.getD k []) := by
  have expanded (k) (hk : k < n) : matrices.getD k [] = evalMatrix v (T.expanded.getD k []) ∧
      evalMatrix v (T.prime (T.expanded.getD k [])) = evalMatrix v (T.primed.getD k []) ∧
      (T.expanded.getD k []).length = T.height := by
    obtain ⟨_, rowChecked⟩ := checked k hk
    simp only [checkRow, Bool.and_eq_true, beq_iff_eq] at rowChecked
    obtain ⟨⟨⟨⟨same, primed⟩, height⟩, _⟩, _⟩ := rowChecked
    refine ⟨?_, rows_equal fits _ _ primed, height⟩
    exact copy ▸ (getD_map _ T.written k []).trans (rows_equal fits _ _ same)
  have ordered (j k) (hjk : j < k) (hk : k < n) : (j ∈ row T.failing k ↔ k ∈ row T.failing j) ∧
      (j ∉ row T.failing k → R (matrices.getD j []) (matrices.getD k [])) ∧
      (T.isExact → R (matrices.getD j []) (matrices.getD k []) → j ∉ row T.failing k) := by
    obtain ⟨witnesses, rowChecked⟩ := checked k hk
    have pair := List.all_eq_true.mp (Bool.and_eq_true_iff.mp rowChecked).2 j (List.mem_range.mpr hjk)
    obtain ⟨mirrored, decided⟩ := Bool.and_eq_true_iff.mp pair
    obtain ⟨sameA, primedA, heightA⟩ := expanded j (by omega)
    obtain ⟨sameB, primedB, heightB⟩ := expanded k hk
    rw [sameA, sameB, describes _ _ (heightA.trans heightB.symm), primedA, primedB, heightA]
    simp only [← eval_defect]
    refine ⟨by simp only [← List.contains_iff_mem, beq_iff_eq.mp mirrored], fun absent => ?_, ?_⟩
    · rw [Bool.eq_false_iff.mpr (mt List.contains_iff_mem.mp absent)] at decided
      exact isZero_of_allZero fits decided
    · intro exact zero present
      rw [List.contains_iff_mem.mpr present, exact] at decided
      exact T.not_isZero fits checked hk decided zero
  constructor
  · intro j hj k hk distinct absent
    rcases Nat.lt_or_gt_of_ne distinct with order | order
    · exact (ordered j k order hk).2.1 (mt (ordered j k order hk).1.mp absent)
    · exact symm _ _ ((ordered k j order hj).2.1 absent)
  · intro exact j hj k hk distinct related
    rcases Nat.lt_or_gt_of_ne distinct with order | order
    · exact mt (ordered j k order hk).1.mpr ((ordered j k order hk).2.2 exact related)
    · exact (ordered k j order hj).2.2 exact (symm _ _ related)

def orthogonalPrime (A : Matrix Formula) : Matrix Formula := A.map (·.map .conj)

theorem describes_orthogonal : Describes v orthogonalPrime Orthogonal := by
  intro A B heights
  have primed (A q) : row (evalMatrix v (orthogonalPrime A)) q = (row (evalMatrix v A) q).map conj := by
    rw [row_eval, row_eval, show row (orthogonalPrime A) q = _ from getD_map _ A q [],
      List.map_map, List.map_map]
    rfl
  simp only [Orthogonal, primed, length_eval, heights, Nat.max_self]

theorem orthogonal_symm (A B : Matrix K) (related : Orthogonal A B) : Orthogonal B A :=
  fun p hp q hq => (Semiring.add_comm ..).trans (related p (by omega) q (by omega))

end

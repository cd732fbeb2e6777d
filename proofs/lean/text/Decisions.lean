/-! ## From a metric to integers, and from there to a verdict -/

/-- A codebook as syntax. -/
structure Copy where
  roots : Tower
  (length antennas slots : Nat)
  points : List Term
  matrix : List (List Term)

structure Copy.Is (c : Copy) (C : Codebook K) (v : List K) : Prop where
  checked : c.roots.check
  holds : c.roots.Holds v
  length : C.length = c.length
  antennas : C.antennas = c.antennas
  slots : C.slots = c.slots
  points : C.points = c.points.map (Term.eval v [])
  send : ∀ s, s.length = c.length → C.send s = c.matrix.map (List.map (Term.eval v s))

/-- Turns the copy of a formula back into the formula. -/
macro "evaluate_copy" : tactic =>
  `(tactic| simp only [List.map_cons, List.map_nil, Term.eval, List.getD_cons_zero, List.getD_cons_succ])

instance : Add Term := ⟨.add⟩
instance : OfNat Term 0 := ⟨.num 0⟩

def Term.entry (M : List (List Term)) (row column : Nat) : Term := (M.getD row []).getD column (.num 0)

def Term.ofParts (M : List (List (Rat × Rat))) : List (List Term) := M.map (List.map fun p => .parts p.1 p.2)

theorem getD_map {α β : Type} (f : α → β) (a : List α) (k : Nat) (x : α) :
    (a.map f).getD k (f x) = f (a.getD k x) := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map, Option.getD_map]

theorem entry_eval (v : List K) (s M r t) :
    entry (M.map (List.map (Term.eval v s))) r t = (Term.entry M r t).eval v s := by
  rw [Term.entry, ← getD_map (Term.eval v s), ← getD_map (List.map (Term.eval v s))]
  rfl

theorem ofParts_eval (v : List K) (s M) : ofParts M = (Term.ofParts M).map (List.map (Term.eval v s)) := by
  simp only [ofParts, Term.ofParts, List.map_map, Function.comp_def, Term.eval]

theorem sum_eval (v : List K) (s n) (f : Nat → Term) :
    (sum n f).eval v s = sum n fun k => (f k).eval v s := by
  induction n with
  | zero => rfl
  | succ n ih => exact congrArg (· + (f n).eval v s) ih

def collect {α : Type} (f : Nat → List α) : Nat → List α
  | 0 => []
  | n + 1 => f n ++ collect f n

/-- The metric is the sum of the squares of their real parts. -/
def residuals (c : Copy) (F : Frame) : List Term :=
  F.Y.length |> collect fun r => c.slots |> collect fun t =>
    let received := sum c.antennas fun a => .mul (.entry (Term.ofParts (F.H t)) r a) (.entry c.matrix a t)
    let residual := Term.sub (.entry (Term.ofParts F.Y) r t) received
    [residual, .im residual]

def squares {α : Type} (value : α → K) : List α → K
  | [] => 0
  | x :: others => value x * value x + squares value others

theorem squares_collect {α : Type} (value : α → K) (f n) :
    squares value (collect f n) = sum n fun k => squares value (f k) := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [collect, sum, ← ih, Semiring.add_comm]
    induction f n with
    | nil => exact (AddCommMonoid.zero_add _).symm
    | cons x a ih => simp only [List.cons_append, squares, ih, Semiring.add_assoc]

variable {c : Copy} {C : Codebook K} {v : List K} {F : Frame}

theorem Copy.Is.metric (copy : c.Is C v) {s} (length : s.length = c.length) :
    metric C F s = squares (fun t => (t.eval v s).re) (residuals c F) := by
  simp only [_root_.metric, residuals, squares_collect, squares, Term.eval, sum_eval, copy.send s length,
    copy.slots,
    copy.antennas, ofParts_eval v s, entry_eval, absSquared, Im, Semiring.add_zero]

/-! ### Choices of points -/

def chosen (C : Codebook K) (choice : List Nat) : List (Complex K) := choice.map (C.points.getD · 0)

theorem Copy.Is.point (copy : c.Is C v) (k) : C.points.getD k 0 = (c.points.getD k (.num 0)).eval v [] :=
  copy.points ▸ getD_map (Term.eval v []) c.points k (.num 0)

theorem Copy.Is.has (copy : c.Is C v) {choice} (valid : IsChoice c.points.length c.length choice) :
    C.Has (chosen C choice) := by
  refine ⟨by rw [chosen, List.length_map, valid.1, copy.length], List.forall_mem_map.2 fun k member => ?_⟩
  have small : k < C.points.length := by simpa only [copy.points, List.length_map] using valid.2 k member
  exact List.getElem_eq_getD (h := small) 0 ▸ List.getElem_mem small

theorem Copy.Is.choice (copy : c.Is C v) {s} (has : C.Has s) :
    ∃ choice, IsChoice c.points.length c.length choice ∧ s = chosen C choice := by
  obtain ⟨length, members⟩ := has
  rw [← copy.length, ← length, show c.points.length = C.points.length by rw [copy.points, List.length_map]]
  clear length
  induction s with
  | nil => exact ⟨[], ⟨rfl, nofun⟩, rfl⟩
  | cons p s ih =>
    obtain ⟨choice, valid, rfl⟩ := ih fun q member => members q (.tail _ member)
    obtain ⟨k, small, rfl⟩ := List.getElem_of_mem (members p (.head _))
    exact ⟨k :: choice, ⟨congrArg (· + 1) valid.1, List.forall_mem_cons.2 ⟨small, valid.2⟩⟩,
      congrArg (· :: _) (List.getElem_eq_getD 0)⟩

def Copy.constant (c : Copy) (t : Term) : Forms := t.forms c.roots.rules fun _ => .unknown

theorem Copy.Is.constant (copy : c.Is C v) (t z) : (c.constant t).Is v z (t.eval v []) :=
  Term.forms_is (Tower.sound copy.checked copy.holds).2 (fun _ => Forms.unknown_is) t

def coordinates : List (Complex K) → List K
  | [] => []
  | p :: s => p.re :: p.im :: coordinates s

def Copy.linear (c : Copy) (t : Term) : Forms :=
  t.forms c.roots.rules fun k => ⟨.coordinate (2 * k + 1), .coordinate (2 * k + 2)⟩

theorem Copy.Is.linear (copy : c.Is C v) (t s) : (c.linear t).Is v (coordinates s) (t.eval v s) := by
  refine Term.forms_is (Tower.sound copy.checked copy.holds).2 (fun k => ?_) t
  have parts : s.getD k 0 = ⟨(coordinates s).getD (2 * k) 0, (coordinates s).getD (2 * k + 1) 0⟩ := by
    induction s generalizing k with
    | nil => rfl
    | cons p s ih => cases k <;> first | rfl | exact ih _
  exact parts ▸ ⟨Form.coordinate_is (2 * k + 1), Form.coordinate_is (2 * k + 2)⟩

/-! ### Exact metrics, for ties -/

def Copy.exact (c : Copy) (F : Frame) (choice : List Nat) : Form :=
  let symbols := choice.map fun k => c.constant (c.points.getD k (.num 0))
  (residuals c F).foldr (init := .constant .zero 1) fun t total =>
    let residual := (t.forms c.roots.rules (symbols.getD · .unknown)).re
    (residual.mul c.roots.rules residual).add total

theorem Copy.Is.exact (copy : c.Is C v) {choice : List Nat} (length : choice.length = c.length) :
    (c.exact F choice).Is v [1] (_root_.metric C F (chosen C choice)) := by
  have hold := (Tower.sound copy.checked copy.holds).2
  rw [copy.metric (s := chosen C choice) ((List.length_map _).trans length), Copy.exact]
  have symbols (k) : ((choice.map fun k => c.constant (c.points.getD k (.num 0))).getD k .unknown).Is v []
      ((chosen C choice).getD k 0) := by
    clear length
    induction choice generalizing k with
    | nil => exact Forms.unknown_is
    | cons j choice ih =>
      obtain _ | k := k
      · exact (copy.point j ▸ copy.constant _ _ : Forms.Is _ v [] (C.points.getD j 0))
      · exact ih k
  induction residuals c F with
  | nil => exact Form.constant_is (Semiring.mul_zero _)
  | cons t others ih => exact ((Term.forms_is hold symbols t).1.mul hold
    (Term.forms_is hold symbols t).1).add ih

def Copy.ties (c : Copy) (F : Frame) (a b : List Nat) : Bool := ((c.exact F a).add (c.exact F b).neg).isZero

theorem Copy.Is.tie (copy : c.Is C v) {a b : List Nat} (first : a.length = c.length)
    (second : b.length = c.length)
    (check : c.ties F a b) : _root_.metric C F (chosen C a) = _root_.metric C F (chosen C b) := by
  have zero := ((copy.exact (F := F) first).add (copy.exact second).neg).eq_zero check
  rwa [← Ring.sub_eq_add_neg, AddCommGroup.sub_eq_zero_iff] at zero

/-! ### Rounding -/

/-- Whether unit * p / den is within 1 of n. -/
def isNear (box : List Ball) (unit den : Int) (p : Poly) (n : Int) : Bool :=
  let b := enclose p box
  0 < den * b.den && size unit * b.rad + size (unit * b.mid - den * b.den * n) ≤ den * b.den

theorem isNear_sound {box unit den p n} {x : K} (h : Box box v) (value : (den : Int) * x = p.eval v)
    (check : isNear box unit den p n) : Close (unit * x) n 1 := by
  simp only [isNear, Bool.and_eq_true, decide_eq_true_eq] at check
  refine Small.cancel check.1 ((Small.add (Close.scale unit (enclose_has p h)) (Small.int _)).to ?_ check.2)
  simp only [Ring.intCast_sub, Ring.intCast_mul, ← value]
  clear check value
  grind only

def areNear (box : List Ball) (unit den : Int) : List Int → List Poly → Bool
  | [], polys => polys.isEmpty
  | n :: row, polys => isNear box unit den (polys.headD .zero) n && areNear box unit den row polys.tail

/-- Each coordinate, times the unit, is within 1 of an integer. -/
inductive Rounds (unit : Int) : List K → List Int → Prop
  | nil : Rounds unit [] []
  | cons {x : K} {n z w} : Close (unit * x) n 1 → Rounds unit z w → Rounds unit (x :: z) (n :: w)

theorem Rounds.parts {unit} {z : List K} {w} (h : Rounds unit z w) :
    Close (unit * z.headD 0) (w.headD 0) 1 ∧ Rounds unit z.tail w.tail := by
  cases h with
  | nil => exact ⟨Close.zero.to (Semiring.mul_zero _).symm (by decide), .nil⟩
  | cons first others => exact ⟨first, others⟩

def rowError (most : Nat) (row : List Int) : Nat := weight row + row.length * (most + 1)

theorem areNear_sound {box unit den row polys most w} {z : List K} {inverse : K} (h : Box box v)
    (inverts : (den : Int) * inverse = 1) (rounds : Rounds unit z w) (bounded : Bounded most w)
    (check : areNear box unit den row polys) :
    Close (unit * unit * (inverse * combination v polys z)) (dot row w) (rowError most row) := by
  induction row generalizing polys z w with
  | nil =>
    obtain rfl := List.isEmpty_iff.1 check
    exact Close.zero.to (by simp only [combination, Semiring.mul_zero]) (Int.natCast_nonneg _)
  | cons n row ih =>
    simp only [areNear, Bool.and_eq_true] at check
    have first := isNear_sound (x := inverse * (polys.headD .zero).eval v) h
      (by rw [← Semiring.mul_assoc, inverts, Semiring.one_mul]) check.1
    have split : combination v polys z = (polys.headD .zero).eval v * z.headD 0
      + combination v polys.tail z.tail := by
      cases polys
      · exact ((Semiring.add_zero _).trans (Semiring.zero_mul _)).symm
      · rfl
    refine ((first.mul rounds.parts.1).add (ih rounds.parts.2 bounded.parts.2 check.2)).to ?_ ?_
    · rw [split]
      clear ih first split check inverts
      grind only
    · have small := bounded.parts.1
      show _ ≤ ((n.natAbs + weight row + (row.length + 1) * (most + 1) : Nat) : Int)
      rw [size_eq, size_eq, rowError, Nat.succ_mul]
      omega

/-- Whether the two lists are equally long, and `f` holds at each place. -/
def pairwise {α β : Type} (f : α → β → Bool) : List α → List β → Bool
  | [], [] => true
  | x :: a, y :: b => f x y && pairwise f a b
  | _, _ => false

theorem pairwise_sound {α β : Type} {f : α → β → Bool} {a b} (h : pairwise f a b) (x y) :
    b.length = a.length ∧ ∀ k < a.length, f (a.getD k x) (b.getD k y) := by
  fun_induction pairwise with
  | case1 => exact ⟨rfl, nofun⟩
  | case2 _ a _ b ih =>
    rw [Bool.and_eq_true] at h
    refine ⟨congrArg (· + 1) (ih h.2).1, fun k small => ?_⟩
    obtain _ | k := k
    · exact h.1
    · exact (ih h.2).2 k (Nat.lt_of_succ_lt_succ small)
  | case3 => cases h

/-- The `points` and the residuals' coefficients (`rows`), times `unit`. No coordinate is above `most`. -/
structure Rounded where
  (unit most : Nat)
  points : List (Int × Int)
  rows : List (List Int)

namespace Rounded

def squaresError (most : Nat) : List (List Int) → Nat
  | [] => 0
  | row :: rows => (2 * (weight row * most) + rowError most row) * rowError most row + squaresError most rows

def error (r : Rounded) : Nat := squaresError r.most r.rows

/-- The metric times unit⁴, up to the error. -/
def estimate (r : Rounded) (choice : List Nat) : Int :=
  squaresAt (r.unit :: coordinatesOf r.points choice) r.rows

def fitsConstant (r : Rounded) (c : Copy) (f : Form) (n : Int) : Bool :=
  f.isConstant && isNear c.roots.box r.unit f.den (f.polys.headD .zero) n && n.natAbs ≤ r.most

def fitsPoint (r : Rounded) (c : Copy) (t : Term) (p : Int × Int) : Bool :=
  r.fitsConstant c (c.constant t).re p.1 && r.fitsConstant c (c.constant t).im p.2

def fitsRow (r : Rounded) (c : Copy) (t : Term) (row : List Int) : Bool :=
  0 < (c.linear t).re.den && areNear c.roots.box r.unit (c.linear t).re.den row (c.linear t).re.polys

abbrev Fits (r : Rounded) (c : Copy) (F : Frame) : Prop :=
  0 < r.unit ∧ r.unit ≤ r.most ∧ pairwise (r.fitsPoint c) c.points r.points ∧
  pairwise (r.fitsRow c) (residuals c F) r.rows

variable {r : Rounded}

theorem Fits.rounds (fits : r.Fits c F) (copy : c.Is C v) {choice}
    (valid : ∀ k ∈ choice, k < c.points.length) :
    Rounds r.unit (coordinates (chosen C choice)) (coordinatesOf r.points choice) ∧
    Bounded r.most (r.unit :: coordinatesOf r.points choice) := by
  have box := (Tower.sound copy.checked copy.holds).1
  simp only [Bounded, List.forall_mem_cons, Int.natAbs_natCast, fits.2.1, true_and]
  induction choice with
  | nil => exact ⟨.nil, nofun⟩
  | cons k choice ih =>
    obtain ⟨small, others⟩ := List.forall_mem_cons.1 valid
    have check := (pairwise_sound fits.2.2.1 (.num 0) (0, 0)).2 k small
    simp only [fitsPoint, fitsConstant, Bool.and_eq_true, decide_eq_true_eq] at check
    obtain ⟨re, im⟩ := copy.point k ▸ copy.constant (c.points.getD k (.num 0)) []
    exact ⟨.cons (isNear_sound box (re.value check.1.1.1) check.1.1.2)
        (.cons (isNear_sound box (im.value check.2.1.1) check.2.1.2) (ih others).1),
      List.forall_mem_cons.2 ⟨check.1.2, List.forall_mem_cons.2 ⟨check.2.2, (ih others).2⟩⟩⟩

theorem Fits.close (fits : r.Fits c F) (copy : c.Is C v) {choice}
    (valid : IsChoice c.points.length c.length choice) :
    Close ((r.unit * r.unit * (r.unit * r.unit) : Int) * metric C F (chosen C choice))
      (r.estimate choice) r.error := by
  obtain ⟨rounds, bounded⟩ := fits.rounds copy valid.2
  have rounds := Rounds.cons ((Close.int r.unit).to (Semiring.mul_one _).symm Int.one_nonneg) rounds
  have check := fits.2.2.2
  rw [copy.metric (s := chosen C choice) ((List.length_map _).trans valid.1), estimate, error]
  generalize residuals c F = terms, r.rows = rows at check
  clear fits valid
  fun_induction pairwise with
  | case1 => exact Close.zero.to (Semiring.mul_zero _).symm (Int.le_refl _)
  | case3 => cases check
  | case2 t terms row rows ih =>
    simp only [fitsRow, Bool.and_eq_true, decide_eq_true_eq] at check
    obtain ⟨inverse, inverts⟩ := Reals.has_inverse (K := K) _ check.1.1
    have near := areNear_sound (Tower.sound copy.checked copy.holds).1 inverts rounds bounded check.1.2
    rw [← (copy.linear t _).1, ← Semiring.mul_assoc inverse, CommSemiring.mul_comm inverse, inverts,
      Semiring.one_mul] at near
    refine ((near.mul near).add (ih check.2)).to ?_ ?_
    · simp only [squares, Ring.intCast_mul]
      clear ih near check inverts
      grind only
    · have small := Nat.mul_le_mul_right (rowError r.most row) (dot_le bounded row)
      rw [size_eq, squaresError, Nat.add_mul, Nat.mul_assoc 2, ← Int.natCast_mul, ← Int.natCast_mul]
      omega

theorem Fits.lt (fits : r.Fits c F) (copy : c.Is C v) {a b} (first : IsChoice c.points.length c.length a)
    (second : IsChoice c.points.length c.length b) (apart : r.estimate a + r.error + r.error < r.estimate b) :
    metric C F (chosen C a) < metric C F (chosen C b) :=
  have unit : (0 : Int) < r.unit := Int.natCast_pos.2 fits.1
  Close.lt (Int.mul_pos (Int.mul_pos unit unit) (Int.mul_pos unit unit)) (fits.close copy first)
    (fits.close copy second) apart

/-- Whether each choice is `allowed`, or so far off that its metric is larger than the decision's. -/
def searches (r : Rounded) (length : Nat) (triangle : List (List Int)) (decision : List Nat)
    (allowed : List Nat → Bool) : Bool :=
  searchAll r.points length r.unit triangle allowed
    ((r.estimate decision).natAbs + 2 * r.error + distance r.most r.rows triangle)

theorem Fits.search (fits : r.Fits c F) (copy : c.Is C v) {triangle decision allowed choice}
    (first : IsChoice c.points.length c.length decision) (second : IsChoice c.points.length c.length choice)
    (check : r.searches c.length triangle decision allowed) :
    metric C F (chosen C decision) < metric C F (chosen C choice) ∨ allowed choice := by
  have count := (pairwise_sound fits.2.2.1 (.num 0) (0, 0)).1
  refine (searchAll_sound check (count ▸ second)).imp (fun far => fits.lt copy first second ?_) id
  have near : _ ≤ r.estimate choice + _ := distance_le (fits.rounds copy second.2).2 r.rows triangle
  omega

/-- Whether two lists of rounded coordinates are too far apart to stand for the same numbers. -/
def differ : List Int → List Int → Bool
  | m :: a, n :: b => 2 < (m - n).natAbs || differ a b
  | _, _ => false

theorem differ_sound {unit a b} {z : List K} (first : Rounds unit z a) (second : Rounds unit z b) :
    ¬differ a b := by
  induction first generalizing b with
  | nil => nofun
  | @cons x m _ _ close _ ih =>
    obtain _ | @⟨_, n, _, _, other, rest⟩ := second
    have not_above {m n} (hm : Close (unit * x) m 1) (hn : Close (unit * x) n 1) : ¬m + 1 + 1 < n :=
      fun apart =>
      have same : (unit : K) * x = (1 : Int) * (unit * x) := by rw [Ring.intCast_one, Semiring.one_mul]
      ((Reals.lt_iff _ _).1 (Close.lt Int.one_pos (same ▸ hm) (same ▸ hn) apart)).2 rfl
    have both := And.intro (not_above close other) (not_above other close)
    simp only [differ, Bool.or_eq_true, decide_eq_true_eq, _root_.not_or]
    exact ⟨by omega, ih rest⟩

end Rounded

/-! ### The three verdicts -/

abbrev ShowsOnlyML (c : Copy) (F : Frame) (r : Rounded) (triangle : List (List Int)) (decision : List Nat) :
    Prop :=
  IsChoice c.points.length c.length decision ∧ r.Fits c F ∧
  r.searches c.length triangle decision (· == decision)

theorem Copy.Is.isOnlyML (copy : c.Is C v) {r triangle decision s}
    (shown : ShowsOnlyML c F r triangle decision) (same : s = chosen C decision) : IsOnlyML C F s := by
  obtain ⟨valid, fits, check⟩ := shown
  subst same
  refine ⟨copy.has valid, fun s has different => ?_⟩
  obtain ⟨choice, other, rfl⟩ := copy.choice has
  exact (fits.search copy valid other check).resolve_right fun same => different (eq_of_beq same ▸ rfl)

abbrev ShowsTiedML (c : Copy) (F : Frame) (r : Rounded) (triangle : List (List Int))
    (decision other : List Nat) :
    Prop :=
  IsChoice c.points.length c.length decision ∧ IsChoice c.points.length c.length other ∧ r.Fits c F ∧
  Rounded.differ (coordinatesOf r.points other) (coordinatesOf r.points decision) ∧ c.ties F other decision ∧
  r.searches c.length triangle decision (c.ties F · decision)

theorem Copy.Is.isTiedML (copy : c.Is C v) {r triangle decision other s t}
    (shown : ShowsTiedML c F r triangle decision other) (first : s = chosen C decision)
      (second : t = chosen C other) :
    IsTiedML C F s t := by
  obtain ⟨valid, also, fits, differ, tie, check⟩ := shown
  subst first second
  refine ⟨copy.has valid, fun s has => ?_, copy.has also, fun same => ?_, copy.tie also.1 valid.1 tie⟩
  · obtain ⟨choice, any, rfl⟩ := copy.choice has
    obtain less | tie := fits.search copy valid any check
    · exact ((Reals.lt_iff _ _).1 less).1
    · exact ((Reals.eq_iff _ _).1 (copy.tie any.1 valid.1 tie)).2
  · exact Rounded.differ_sound (same ▸ (fits.rounds copy also.2).1) (fits.rounds copy valid.2).1 differ

abbrev ShowsNotML (c : Copy) (F : Frame) (r : Rounded) (decision better : List Nat) : Prop :=
  IsChoice c.points.length c.length decision ∧ IsChoice c.points.length c.length better ∧ r.Fits c F ∧
  r.estimate better + r.error + r.error < r.estimate decision

theorem Copy.Is.isNotML (copy : c.Is C v) {r decision better s t} (shown : ShowsNotML c F r decision better)
    (first : s = chosen C decision) (second : t = chosen C better) : IsNotML C F s t := by
  obtain ⟨valid, also, fits, apart⟩ := shown
  subst first second
  exact ⟨copy.has valid, copy.has also, fits.lt copy also valid apart⟩

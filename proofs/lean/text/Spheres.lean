/-! ## A search in a sum of squares of integers -/

def dot (a : List Int) : List Int → Int :=
  List.rec (fun _ => 0) (fun x _ rest b => .add (.mul x (b.headD 0)) (rest b.tail)) a

theorem dot_nil (b) : dot [] b = 0 := rfl

theorem dot_cons (x a b) : dot (x :: a) b = x * b.headD 0 + dot a b.tail := rfl

def squaresAt (z : List Int) : List (List Int) → Int
  | [] => 0
  | row :: rows => dot row z * dot row z + squaresAt z rows

theorem squaresAt_nonneg (z rows) : 0 ≤ squaresAt z rows := by
  induction rows with
  | nil => exact Int.le_refl 0
  | cons row rows ih => exact Int.add_nonneg (Int.natAbs_mul_self ▸ Int.natCast_nonneg _) ih

theorem squaresAt_each {f : List Int → List Int} {z w : List Int}
    (h : ∀ row, dot (f row) z = dot row w) (rows) :
    squaresAt z (each f rows) = squaresAt w rows := by
  rw [each_eq]
  induction rows with
  | nil => rfl
  | cons row rows ih => simp only [List.map, squaresAt, h, ih]

/-! ### Two sums of squares are close if their coefficients are -/

/-- Row k has the coefficients of zₖ zₖ, zₖ zₖ₊₁, … -/
abbrev Quadratic := List (List Int)

def Quadratic.at : Quadratic → List Int → Int
  | [], _ => 0
  | row :: rows, z => z.headD 0 * dot row z + Quadratic.at rows z.tail

def multiple (k : Int) (row : List Int) : List Int := bif k.natAbs.beq 0 then [] else each (Int.mul k) row

theorem dot_multiple (k row z) : dot (multiple k row) z = k * dot row z := by
  unfold multiple
  cases zero : k.natAbs.beq 0
  · rw [cond_false, each_eq]
    induction row generalizing z with
    | nil => exact (Int.mul_zero k).symm
    | cons x row ih => simp only [List.map, dot_cons, ih, Int.mul_add, Int.mul_def, Int.mul_assoc]
  · rw [Int.natAbs_eq_zero.1 (Nat.eq_of_beq_eq_true zero), Int.zero_mul]
    rfl

theorem dot_merge (a b z) : dot (merge Int.add a b) z = dot a z + dot b z := by
  induction a generalizing b z with
  | nil => exact (Int.zero_add _).symm
  | cons x a ih =>
    obtain _ | ⟨y, b⟩ := b
    · exact (Int.add_zero _).symm
    show dot ((x + y) :: merge Int.add a b) z = _
    simp only [dot_cons, ih, Int.add_mul]
    omega

theorem Quadratic.at_merge (a b z) :
    Quadratic.at (merge (merge Int.add) a b) z = Quadratic.at a z + Quadratic.at b z := by
  induction a generalizing b z with
  | nil => exact (Int.zero_add _).symm
  | cons x a ih =>
    obtain _ | ⟨y, b⟩ := b
    · exact (Int.add_zero _).symm
    show Quadratic.at (merge Int.add x y :: merge (merge Int.add) a b) z = _
    simp only [Quadratic.at, ih, dot_merge, Int.mul_add]
    omega

/-- `sign` times the square of a linear form. -/
def square (sign : Int) (row : List Int) : Quadratic :=
  List.rec [] (fun x xs rest => (.mul (.mul sign x) x :: multiple (.mul 2 (.mul sign x)) xs) :: rest) row

theorem at_square (sign row z) : (square sign row).at z = sign * (dot row z * dot row z) := by
  induction row generalizing z with
  | nil => exact (Int.mul_zero _).symm
  | cons x row ih =>
    show Quadratic.at ((sign * x * x :: multiple (2 * (sign * x)) row) :: square sign row) z = _
    simp only [Quadratic.at, dot_cons, dot_multiple, ih]
    clear ih
    grind only

def addSquares (sign : Int) (start : Quadratic) : List (List Int) → Quadratic
  | [] => start
  | row :: rows => merge (merge Int.add) (square sign row) (addSquares sign start rows)

theorem at_addSquares (sign start rows z) :
    (addSquares sign start rows).at z = start.at z + sign * squaresAt z rows := by
  induction rows with
  | nil => simp only [addSquares, squaresAt, Int.mul_zero, Int.add_zero]
  | cons row rows ih =>
    simp only [addSquares, Quadratic.at_merge, at_square, ih, squaresAt, Int.mul_add]
    omega

def weight (row : List Int) : Nat := List.rec 0 (fun x _ rest => Nat.add x.natAbs rest) row

def Quadratic.weight : Quadratic → Nat
  | [] => 0
  | row :: rows => Proof.weight row + Quadratic.weight rows

def Bounded (most : Nat) (z : List Int) : Prop := ∀ x ∈ z, x.natAbs ≤ most

theorem Bounded.parts {most z} (h : Bounded most z) : (z.headD 0).natAbs ≤ most ∧ Bounded most z.tail :=
  match z with
  | [] => ⟨Nat.zero_le _, h⟩
  | x :: _ => ⟨h x (.head _), fun y member => h y (.tail _ member)⟩

theorem dot_le {most z} (h : Bounded most z) (row) : (dot row z).natAbs ≤ weight row * most := by
  induction row generalizing z with
  | nil => exact Nat.zero_le _
  | cons x row ih =>
    show _ ≤ (x.natAbs + weight row) * most
    rw [dot_cons, Nat.add_mul]
    refine Nat.le_trans (Int.natAbs_add_le ..) (Nat.add_le_add ?_ (ih h.parts.2))
    exact Int.natAbs_mul .. ▸ Nat.mul_le_mul_left _ h.parts.1

theorem Quadratic.at_le {most z} (h : Bounded most z) (q : Quadratic) :
    (q.at z).natAbs ≤ most * (q.weight * most) := by
  induction q generalizing z with
  | nil => exact Nat.zero_le _
  | cons row q ih =>
    rw [Quadratic.at, Quadratic.weight, Nat.add_mul, Nat.mul_add]
    refine Nat.le_trans (Int.natAbs_add_le ..) (Nat.add_le_add ?_ (ih h.parts.2))
    exact Int.natAbs_mul .. ▸ Nat.mul_le_mul h.parts.1 (dot_le h row)

def distance (most : Nat) (a b : List (List Int)) : Nat :=
  most * ((addSquares 1 (addSquares (-1) [] b) a).weight * most)

theorem distance_le {most z} (h : Bounded most z) (a b) :
    squaresAt z b ≤ squaresAt z a + distance most a b := by
  have bound : _ ≤ distance most a b := Quadratic.at_le h (addSquares 1 (addSquares (-1) [] b) a)
  rw [at_addSquares, at_addSquares, Quadratic.at] at bound
  omega

/-! ### The search

A choice is a list of indices of points. Each point completes two more rows of a triangular matrix. -/

def coordinatesOf (points : List (Int × Int)) : List Nat → List Int
  | [] => []
  | k :: choice => (points.getD k (0, 0)).1 :: (points.getD k (0, 0)).2 :: coordinatesOf points choice

def IsChoice (count length : Nat) (choice : List Nat) : Prop :=
  choice.length = length ∧ ∀ k ∈ choice, k < count

instance (count length choice) : Decidable (IsChoice count length choice) :=
  inferInstanceAs (Decidable (_ ∧ _))

/-- Give the first two variables after the constant the values x and y. -/
def putPoint (x y : Int) (row : List Int) : List Int :=
  .add (row.headD 0) (.add (.mul (row.tail.headD 0) x) (.mul (row.tail.tail.headD 0) y)) :: row.tail.tail.tail

theorem dot_split (row z) : dot row z = row.headD 0 * z.headD 0 + dot row.tail z.tail := by
  cases row
  · simp [dot_nil]
  · rfl

theorem dot_putPoint (x y z row) : dot (putPoint x y row) (1 :: z) = dot row (1 :: x :: y :: z) := by
  rw [dot_split row, dot_split row.tail, dot_split row.tail.tail]
  simp only [putPoint, dot_cons, List.headD_cons, List.tail_cons, Int.add_def, Int.mul_def]
  omega

/-- True if u² is more than the budget, and else `next` of what is left. -/
def spend (u : Int) (budget : Nat) (next : Nat → Bool) : Bool :=
  Bool.rec true (next (Nat.sub budget (Nat.mul u.natAbs u.natAbs)))
    (Nat.ble (Nat.mul u.natAbs u.natAbs) budget)

theorem spend_sound {u budget next} (h : spend u budget next) :
    budget < u * u ∨ ∃ left : Nat, next left ∧ budget = left + u * u := by
  rw [← Int.natAbs_mul_self]
  unfold spend at h
  cases fits : Nat.ble (Nat.mul u.natAbs u.natAbs) budget <;> rw [fits] at h
  · have : ¬u.natAbs * u.natAbs ≤ budget := Nat.not_le_of_not_ble_eq_true (ne_true_of_eq_false fits)
    omega
  · have : u.natAbs * u.natAbs ≤ budget := Nat.le_of_ble_eq_true fits
    exact .inr ⟨budget - u.natAbs * u.natAbs, h, by omega⟩

def every {α : Type} (f : α → Bool) (a : List α) : Bool :=
  List.rec true (fun x _ rest => Bool.rec false rest (f x)) a

theorem every_sound {α : Type} {f : α → Bool} {a : List α} (h : every f a) : ∀ x ∈ a, f x := by
  induction a with
  | nil => nofun
  | cons y a ih =>
    change Bool.rec false (every f a) (f y) = true at h
    cases first : f y <;> rw [first] at h
    · cases h
    · exact List.forall_mem_cons.2 ⟨first, ih h⟩

/-- Whether every choice whose sum of squares is within the budget is `allowed`. -/
def search (points : List ((Int × Int) × Nat)) : Nat → List (List Int) → (List Nat → Bool) → Nat → Bool
  | 0, _, allowed, _ => allowed []
  | n + 1, [a, b] :: [c, d, e] :: rows, allowed, budget =>
    every (a := points) fun p =>
      spend (.add a (.mul b p.1.1)) budget fun left =>
        spend (.add (.add c (.mul d p.1.1)) (.mul e p.1.2)) left
          (search points n (each (putPoint p.1.1 p.1.2) rows) fun choice => allowed (p.2 :: choice))
  | _, _, _, _ => false

theorem search_sound {points : List (Int × Int)} {n rows allowed budget choice}
    (h : search points.zipIdx n rows allowed budget) (valid : IsChoice points.length n choice) :
    budget < squaresAt (1 :: coordinatesOf points choice) rows ∨ allowed choice := by
  induction choice generalizing n rows allowed budget with
  | nil =>
    obtain rfl : 0 = n := valid.1
    exact .inr h
  | cons k choice ih =>
    obtain rfl : choice.length + 1 = n := valid.1
    obtain ⟨small, others⟩ := List.forall_mem_cons.1 valid.2
    have member : (points.getD k (0, 0), k) ∈ points.zipIdx := by
      simp [List.mem_zipIdx_iff_getElem?, small]
    unfold search at h
    split at h
    · contradiction
    case h_3 => cases h
    rename_i n a b c d e rows same
    have step := every_sound h _ member
    rw [coordinatesOf]
    generalize points.getD k (0, 0) = p at step
    simp only [squaresAt, dot_cons, dot_nil, List.headD_cons, List.tail_cons, Int.mul_one, Int.add_zero,
      ← Int.add_assoc, ← squaresAt_each (dot_putPoint p.1 p.2 _) rows]
    simp only [Int.add_def, Int.mul_def] at step
    have rest := squaresAt_nonneg (1 :: coordinatesOf points choice) (each (putPoint p.1 p.2) rows)
    have second := Int.natAbs_mul_self (a := c + d * p.1 + e * p.2)
    obtain far | ⟨_, step, _⟩ := spend_sound step
    · omega
    obtain far | ⟨_, step, _⟩ := spend_sound step
    · omega
    exact (ih step ⟨Nat.succ.inj same, others⟩).imp (by omega) id

/-- The search, where the first variable is `unit`, and the first row has no other. -/
def searchAll (points : List (Int × Int)) (n : Nat) (unit : Int) (rows : List (List Int))
    (allowed : List Nat → Bool) (budget : Nat) : Bool :=
  match rows with
  | [a] :: rows =>
    spend (a * unit) budget
      (search points.zipIdx n (each (fun row => row.headD 0 * unit :: row.tail) rows) allowed)
  | _ => false

theorem searchAll_sound {points n unit rows allowed budget choice}
    (h : searchAll points n unit rows allowed budget) (valid : IsChoice points.length n choice) :
    budget < squaresAt (unit :: coordinatesOf points choice) rows ∨ allowed choice := by
  unfold searchAll at h
  split at h
  case h_2 => cases h
  rename_i a rows
  have scaled (z row) : dot (row.headD 0 * unit :: row.tail) (1 :: z) = dot row (unit :: z) := by
    rw [dot_split row, dot_cons, List.headD_cons, Int.mul_one]
    rfl
  have rest := squaresAt_nonneg (unit :: coordinatesOf points choice) rows
  rw [squaresAt, dot_cons, dot_nil, List.headD_cons, Int.add_zero]
  obtain far | ⟨_, step, _⟩ := spend_sound h
  · omega
  refine (search_sound step valid).imp ?_ id
  rw [squaresAt_each (scaled _)]
  omega

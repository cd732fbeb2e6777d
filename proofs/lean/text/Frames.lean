/-- The laws of the real numbers that are used. Every ordered field has them, and so ℝ does. -/
class Reals (K : Type) extends CommRing K, Div K, LE K, LT K where
  le_iff (x y : K) : x ≤ y ↔ 0 ≤ y - x
  lt_iff (x y : K) : x < y ↔ x ≤ y ∧ x ≠ y
  eq_iff (x y : K) : x = y ↔ x ≤ y ∧ y ≤ x
  zero_lt_one : (0 : K) < 1
  add_nonneg (x y : K) : 0 ≤ x → 0 ≤ y → 0 ≤ x + y
  mul_nonneg (x y : K) : 0 ≤ x → 0 ≤ y → 0 ≤ x * y
  nonneg_of_mul (x y : K) : 1 ≤ x → 0 ≤ x * y → 0 ≤ y
  has_inverse (n : Int) : 0 < n → ∃ z : K, n * z = 1
  div_eq (x y z : K) : y * z = 1 → x / y = x * z

variable {K : Type} [Reals K]

/-- Exact fractions, and their values in K. -/
def twoTo (n : Nat) : Rat := 2 ^ n
def ofRat (q : Rat) : K := (q.num : K) / ((q.den : Int) : K)
def Between (low : Rat) (x : K) (high : Rat) : Prop := ofRat low ≤ x ∧ x ≤ ofRat high

/-- Complex numbers, as pairs. A root in a complex formula stands for the pair (root, 0). -/
structure Complex (K : Type) where (re im : K)

set_option hygiene false in notation "I" => (⟨0, 1⟩ : Complex K)
def Re (z : Complex K) : Complex K := ⟨z.re, 0⟩
def Im (z : Complex K) : Complex K := ⟨z.im, 0⟩
def conj (z : Complex K) : Complex K := ⟨z.re, -z.im⟩
def absSquared (z : Complex K) : K := z.re * z.re + z.im * z.im
instance : Coe K (Complex K) := ⟨fun x => ⟨x, 0⟩⟩
instance {n : Nat} : OfNat (Complex K) n := ⟨⟨OfNat.ofNat n, 0⟩⟩
instance : Neg (Complex K) := ⟨fun z => ⟨-z.re, -z.im⟩⟩
instance : Add (Complex K) := ⟨fun z w => ⟨z.re + w.re, z.im + w.im⟩⟩
instance : Sub (Complex K) := ⟨fun z w => z + -w⟩
instance : Mul (Complex K) := ⟨fun z w => ⟨z.re * w.re - z.im * w.im, z.re * w.im + z.im * w.re⟩⟩
instance : Div (Complex K) := ⟨fun z w => z * conj w * ⟨1 / absSquared w, 0⟩⟩
instance : NatPow (Complex K) := ⟨fun z n => n.repeat (· * z) 1⟩

/-- f 0 + … + f (n - 1). -/
def sum {α : Type} [Add α] [OfNat α 0] (n : Nat) (f : Nat → α) : α :=
  match n with
  | 0 => 0
  | n + 1 => sum n f + f n

/-- A matrix is a list of rows. Indices count from 0, and none below goes past a matrix's edge. -/
def entry (M : List (List (Complex K))) (row column : Nat) : Complex K := (M.getD row []).getD column 0

/-- The matrix with these real and imaginary parts. -/
def ofParts (M : List (List (Rat × Rat))) : List (List (Complex K)) :=
  M.map fun row => row.map fun parts => ⟨ofRat parts.1, ofRat parts.2⟩

/-- `H t` is the channel in time slot t, and `Y` is what was received. Their rows are receive antennas. -/
structure Frame where
  H : Nat → List (List (Rat × Rat))
  Y : List (List (Rat × Rat))

/-- For a list of `length` of the `points`, `send` gives the matrix X, of size `antennas` × `slots`. -/
structure Codebook (K : Type) where
  (length antennas slots : Nat)
  points : List (Complex K)
  send : List (Complex K) → List (List (Complex K))

/-- The list s is a choice of points. -/
def Codebook.Has (C : Codebook K) (s : List (Complex K)) : Prop := s.length = C.length ∧ ∀ p ∈ s, p ∈ C.points

/-- |Y - H X|², where X is sent for the points s. -/
def metric (C : Codebook K) (F : Frame) (s : List (Complex K)) : K :=
  sum F.Y.length fun r => sum C.slots fun t =>
    let HX := sum C.antennas fun a => entry (ofParts (F.H t)) r a * entry (C.send s) a t
    absSquared (entry (ofParts F.Y) r t - HX)

/-- Every other choice of points has a larger metric. -/
def IsOnlyML (C : Codebook K) (F : Frame) (decision : List (Complex K)) : Prop :=
  C.Has decision ∧ ∀ s, C.Has s → s ≠ decision → metric C F decision < metric C F s

/-- No choice of points has a smaller metric, and another has the same. -/
def IsTiedML (C : Codebook K) (F : Frame) (decision other : List (Complex K)) : Prop :=
  C.Has decision ∧ (∀ s, C.Has s → metric C F decision ≤ metric C F s) ∧
  C.Has other ∧ other ≠ decision ∧ metric C F other = metric C F decision

/-- Another choice of points has a smaller metric. -/
def IsNotML (C : Codebook K) (F : Frame) (decision better : List (Complex K)) : Prop :=
  C.Has decision ∧ C.Has better ∧ metric C F better < metric C F decision

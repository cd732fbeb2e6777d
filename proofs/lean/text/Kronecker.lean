/-! # Square matrices and Kronecker products -/

/-- A square matrix. Its size is part of it, and the claims say that the sizes agree. -/
structure Mat (α : Type) where
  size : Nat
  entry : Fin size → Fin size → α

section
variable {α : Type} [OfNat α 0] [OfNat α 1] [Add α] [Mul α] {K : Type} [CommRing K]

/-- The n × n matrix that has `f i j` in row i and column j, counted from 0. -/
def Mat.of (n : Nat) (f : Nat → Nat → α) : Mat α := ⟨n, fun i j => f i j⟩
/-- The entry in row i and column j, or 0 outside the matrix. -/
def Mat.get (A : Mat α) (i j : Nat) : α :=
  if inside : i < A.size ∧ j < A.size then A.entry ⟨i, inside.1⟩ ⟨j, inside.2⟩ else 0
/-- f 0 + … + f (n - 1). -/
def sum (f : Nat → α) : Nat → α
  | 0 => 0
  | n + 1 => sum f n + f n

/-- The zero and the identity matrix of size n, and the matrix with the rows (p, q) and (r, s). -/
def O (n : Nat) : Mat α := .of n fun _ _ => 0
def I (n : Nat) : Mat α := .of n fun i j => if i = j then 1 else 0
def twoByTwo (p q r s : α) : Mat α :=
  .of 2 fun i j => if i = 0 then (if j = 0 then p else q) else (if j = 0 then r else s)

instance : Add (Mat α) := ⟨fun A B => .of A.size fun i j => A.get i j + B.get i j⟩
instance : Mul (Mat α) := ⟨fun A B => .of A.size fun i j => sum (fun k => A.get i k * B.get k j) A.size⟩
/-- c • A is the matrix A times the number c. -/
def Mat.scale (c : K) (A : Mat K) : Mat K := .of A.size fun i j => c * A.get i j
infixr:73 (priority := high) " • " => Mat.scale
instance : Neg (Mat K) := ⟨fun A => (-1) • A⟩

/-- The Kronecker product A ⊙ B. Here `/` and `%` are the quotient and the remainder. -/
def kronecker (A B : Mat K) : Mat K :=
  .of (A.size * B.size) fun i j => A.get (i / B.size) (j / B.size) * B.get (i % B.size) (j % B.size)
infixr:70 " ⊙ " => kronecker
/-- A ^⊙ t is the Kronecker product of t copies of A. -/
def kroneckerPower (A : Mat K) : Nat → Mat K
  | 0 => I 1
  | t + 1 => A ⊙ kroneckerPower A t
infixl:75 " ^⊙ " => kroneckerPower

def HasInverse (A : Mat α) : Prop := ∃ B : Mat α, B.size = A.size ∧ A * B = I A.size ∧ B * A = I A.size
def IsUnit (c : K) : Prop := ∃ d, c * d = 1
/-- The list has `count` matrices, each of size n. -/
def HasShape (family : List (Mat α)) (count n : Nat) : Prop :=
  family.length = count ∧ ∀ A ∈ family, A.size = n
end

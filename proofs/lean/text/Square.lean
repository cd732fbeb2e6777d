/-- The matrices with n rows and n columns. `A j k` is the entry in row j and column k. -/
def Square (K : Type) (n : Nat) := Fin n → Fin n → K

namespace Square
variable {n : Nat}

/-- f 0 + f 1 + … + f (n - 1) -/
def sum (f : Fin n → K) : K := ((List.finRange n).map f).sum

def I : Square K n := fun j k => if j = k then 1 else 0
def zero : Square K n := fun j k => 0
def neg (A : Square K n) : Square K n := fun j k => -A j k
def add (A B : Square K n) : Square K n := fun j k => A j k + B j k
def sub (A B : Square K n) : Square K n := fun j k => A j k - B j k
def mul (A B : Square K n) : Square K n := fun j k => sum fun m => A j m * B m k
def scale (c : K) (A : Square K n) : Square K n := fun j k => c * A j k
def adjoint (A : Square K n) : Square K n := fun j k => conj (A k j)
def pow (A : Square K n) : Nat → Square K n
  | 0 => I
  | e + 1 => mul (pow A e) A

-- The signs for these: 0, -A, A + B, A - B, A * B, c • A, Aᴴ and A ^ e.
instance : OfNat (Square K n) 0 := ⟨zero⟩
instance : Neg (Square K n) := ⟨neg⟩
instance : Add (Square K n) := ⟨add⟩
instance : Sub (Square K n) := ⟨sub⟩
instance : Mul (Square K n) := ⟨mul⟩
instance : SMul K (Square K n) := ⟨scale⟩
postfix:max "ᴴ" => adjoint
instance : Pow (Square K n) Nat := ⟨pow⟩

end Square
export Square (I)

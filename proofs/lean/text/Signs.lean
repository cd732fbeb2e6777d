/-! ## The sign rule

Two words in I, X, Y and Z commute up to a sign, which is the product of the signs of their letters. -/

inductive Letter
  | I | X | Y | Z

/-- Whether two letters anticommute. -/
def Letter.opposed : Letter → Letter → Bool
  | .X, .Y | .X, .Z | .Y, .X | .Y, .Z | .Z, .X | .Z, .Y => true
  | _, _ => false

/-- Whether a letter is skew-symmetric. Its square is then -I, and otherwise I. -/
def Letter.skew : Letter → Bool
  | .Y => true
  | _ => false

def opposed : List Letter → List Letter → Bool
  | x :: u, y :: v => x.opposed y ^^ opposed u v
  | _, _ => false

def skew : List Letter → Bool
  | [] => false
  | x :: u => x.skew ^^ skew u

/-- A scalar, times a word, times one of the quaternions 1, e, f and ef, which I, X, Y and Z stand for. -/
structure Member (K : Type) where
  scalar : K
  imaginary : Bool
  letters : List Letter
  tail : Letter

section
variable {K : Type} [CommRing K]

def sign (negative : Bool) : K := bif negative then -1 else 1

theorem sign_mul (s t : Bool) : (sign s * sign t : K) = sign (s ^^ t) := by
  cases s <;> cases t <;> simp [sign, Ring.neg_mul, Semiring.one_mul, AddCommGroup.neg_neg]

theorem IsUnit.mul {c d : K} : IsUnit c → IsUnit d → IsUnit (c * d)
  | ⟨c', hc⟩, ⟨d', hd⟩ => ⟨c' * d', by rw [mul_swap_middle, hc, hd, Semiring.mul_one]⟩

theorem isUnit_sign (s) : IsUnit (sign s : K) := ⟨sign s, by rw [sign_mul, Bool.xor_self]; rfl⟩

theorem isUnit_one : IsUnit (1 : K) := isUnit_sign false

theorem isUnit_of_square {i : K} (square : i * i = -1) : IsUnit i :=
  ⟨-i, by rw [Ring.mul_neg, square, AddCommGroup.neg_neg]⟩

def Letter.matrix : Letter → Mat K
  | .I => _root_.I 2
  | .X => twoByTwo 0 (-1) (-1) 0
  | .Y => twoByTwo 0 (-1) 1 0
  | .Z => twoByTwo 1 0 0 (-1)

/-- Multiply out products of 0, 1 and -1. -/
macro "multiply_out" : tactic => `(tactic|
  simp only [Letter.matrix, Letter.opposed, Letter.skew, sign, cond, I_two, twoByTwo_mul, twoByTwo_scale,
    Semiring.mul_zero, Semiring.zero_mul, Semiring.mul_one, Semiring.one_mul, Ring.mul_neg, Ring.neg_mul,
    Semiring.add_zero, AddCommMonoid.zero_add, AddCommGroup.neg_neg, AddCommGroup.neg_zero])

@[simp] theorem Letter.size (x : Letter) : (x.matrix : Mat K).size = 2 := by cases x <;> rfl

theorem Letter.swap (x y : Letter) :
    (x.matrix * y.matrix : Mat K) = (sign (x.opposed y) : K) • (y.matrix * x.matrix) := by
  cases x <;> cases y <;> multiply_out

theorem Letter.square (x : Letter) : (x.matrix * x.matrix : Mat K) = (sign x.skew : K) • _root_.I 2 := by
  cases x <;> multiply_out

/-- The Kronecker product of the letters and of the identity matrix of size `padding`. -/
def word (padding : Nat) : List Letter → Mat K
  | [] => I padding
  | x :: u => x.matrix ⊙ word padding u

@[simp] theorem size_word (n u) : (word n u : Mat K).size = 2 ^ u.length * n := by
  induction u with
  | nil => exact (Nat.one_mul n).symm
  | cons x u ih => rw [word, size_kronecker, Letter.size, ih, List.length_cons, Nat.pow_succ', Nat.mul_assoc]

theorem word_append (n u v) : (word 1 u ⊙ word n v : Mat K) = word n (u ++ v) := by
  induction u with
  | nil => exact one_kronecker _
  | cons x u ih => rw [word, kronecker_assoc, ih]; rfl

theorem word_letter (x : Letter) : (x.matrix : Mat K) = word 1 [x] := (kronecker_one _).symm

theorem word_power (x : Letter) (t) : (x.matrix ^⊙ t : Mat K) = word 1 (.replicate t x) := by
  induction t with
  | zero => rfl
  | succ t ih => exact congrArg (x.matrix ⊙ ·) ih

theorem word_swap (n) : ∀ {u v : List Letter}, u.length = v.length →
    (word n u * word n v : Mat K) = (sign (opposed u v) : K) • (word n v * word n u)
  | [], [], _ => (one_scale _).symm
  | x :: u, y :: v, lengths => by
    have lengths : u.length = v.length := Nat.succ.inj lengths
    rw [word, word, kronecker_mul (by simp [lengths]), kronecker_mul (by simp [lengths])]
    rw [x.swap y, word_swap n lengths, scale_kronecker, kronecker_scale, scale_scale, sign_mul, opposed]

theorem word_square (n u) :
    (word n u * word n u : Mat K) = (sign (skew u) : K) • I (word n u : Mat K).size := by
  induction u with
  | nil => exact (I_mul (n := n) (A := I n) rfl).trans (one_scale (I n : Mat K)).symm
  | cons x u ih =>
    rw [word, kronecker_mul rfl, x.square, ih, scale_kronecker, kronecker_scale, scale_scale, sign_mul]
    rw [I_kronecker_I, size_kronecker, Letter.size, skew]

namespace Member

def matrix (n : Nat) (m : Member K) : Mat K := m.scalar • word n m.letters

theorem swap (n) {m m' : Member K} (lengths : m.letters.length = m'.letters.length) :
    m.matrix n * m'.matrix n = (sign (opposed m.letters m'.letters) : K) • (m'.matrix n * m.matrix n) := by
  simp only [matrix, scale_mul_scale]
  rw [word_swap n lengths, scale_scale, scale_scale, CommSemiring.mul_comm, CommSemiring.mul_comm m.scalar]

theorem square (n) {m : Member K} (unit : IsUnit m.scalar) :
    ∃ c : K, IsUnit c ∧ m.matrix n * m.matrix n = c • I (m.matrix n).size :=
  ⟨_, IsUnit.mul (IsUnit.mul unit unit) (isUnit_sign (skew m.letters)), by
    rw [matrix, scale_mul_scale, word_square, scale_scale, size_scale]⟩

/-- Whether the words and the quaternions of two members give the sign -1 together. -/
nonrec def opposed (m m' : Member K) : Bool := opposed m.letters m'.letters ^^ m.tail.opposed m'.tail

/-- Whether the conjugate transpose is the negative. -/
def skewHermitian (m : Member K) : Bool := m.imaginary ^^ skew m.letters ^^ !(m.tail matches .I)

def orthogonal (m m' : Member K) : Bool := m.opposed m' ^^ m.skewHermitian ^^ m'.skewHermitian

end Member

/-- The words have this length and units as scalars, and every two of them pass the test. -/
structure Passes (test : Member K → Member K → Bool) (length : Nat) (members : List (Member K)) : Prop where
  lengths : ∀ m ∈ members, m.letters.length = length
  units : ∀ m ∈ members, IsUnit m.scalar
  pairs : members.Pairwise (test · ·)

section
variable {test : Member K → Member K → Bool} {length : Nat} {members : List (Member K)}

theorem Passes.shape (passes : Passes test length members) (n) :
    HasShape (members.map (Member.matrix n)) members.length (2 ^ length * n) :=
  ⟨List.length_map _, List.forall_mem_map.2 fun m mem => passes.lengths m mem ▸ size_word n m.letters⟩

theorem Passes.invertible (passes : Passes test length members) (n) :
    ∀ A ∈ members.map (Member.matrix n), HasInverse A := by
  refine List.forall_mem_map.2 fun m mem => ?_
  obtain ⟨c, ⟨d, inverse⟩, square⟩ := Member.square n (passes.units m mem)
  refine ⟨d • m.matrix n, rfl, ?_⟩
  simp only [mul_scale, scale_mul, square, scale_scale, CommSemiring.mul_comm d, inverse, one_scale, and_self]

/-- What holds for two members that pass the test holds for all pairs of the family. -/
theorem Passes.pairwise {α : Type} {value : Member K → α} {R : α → α → Prop}
    (passes : Passes test length members)
    (pair : ∀ m ∈ members, ∀ m' ∈ members,
      m.letters.length = m'.letters.length → test m m' → R (value m) (value m')) :
    (members.map value).Pairwise R :=
  List.pairwise_map.2 <| passes.pairs.imp_of_mem fun mem mem' =>
    pair _ mem _ mem' ((passes.lengths _ mem).trans (passes.lengths _ mem').symm)

theorem Member.sizes (n) {m m' : Member K} (lengths : m.letters.length = m'.letters.length) :
    (m.matrix n).size = (m'.matrix n).size := by
  simp only [Member.matrix, size_scale, size_word, lengths]
end
end

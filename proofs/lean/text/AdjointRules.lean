/-! ## Conjugate transposes of words -/

section
variable {K : Type} [ConjRing K]

theorem conj_zero : conj (0 : K) = 0 := by
  have double := ConjRing.conj_add (0 : K) 0
  rw [Semiring.add_zero] at double
  grind

theorem conj_one : conj (1 : K) = 1 := by
  have product := ConjRing.conj_mul (1 : K) (conj 1)
  rwa [Semiring.one_mul, ConjRing.conj_conj, Semiring.mul_one, eq_comm] at product

theorem conj_neg (x : K) : conj (-x) = -conj x := by
  have total := ConjRing.conj_add (-x) x
  rw [Ring.neg_add_cancel, conj_zero] at total
  grind

theorem conj_sign (s) : conj (sign s : K) = sign s := by
  cases s <;> simp only [sign, cond, conj_neg, conj_one]

theorem get_adjoint (A : Mat K) (i j) : Aᴴ.get i j = conj (A.get j i) := by
  by_cases inside : i < A.size ∧ j < A.size
  · exact get_of _ inside.1 inside.2
  · rw [get_outside (A := Aᴴ) inside, get_outside (A := A) (inside ·.symm), conj_zero]

theorem adjoint_scale (c : K) (A : Mat K) : (c • A)ᴴ = conj c • Aᴴ :=
  of_congr fun _ _ _ _ => by rw [get_scale, get_adjoint, ConjRing.conj_mul]

theorem adjoint_kronecker (A B : Mat K) : (A ⊙ B)ᴴ = Aᴴ ⊙ Bᴴ :=
  of_congr fun _ _ _ _ => by rw [get_kronecker, get_adjoint, get_adjoint, ConjRing.conj_mul]; rfl

theorem adjoint_I (n) : (I n : Mat K)ᴴ = I n :=
  of_congr (n := n) fun i j hi hj => by
    rw [get_I hj hi, apply_ite conj, conj_one, conj_zero]
    simp only [eq_comm (a := j)]

theorem adjoint_twoByTwo (p q r s : K) : (twoByTwo p q r s)ᴴ = twoByTwo (conj p) (conj r) (conj q) (conj s) :=
  of_congr (n := 2) fun | 0, 0, _, _ | 0, 1, _, _ | 1, 0, _, _ | 1, 1, _, _ => rfl

theorem Letter.adjoint (x : Letter) : (x.matrix : Mat K)ᴴ = (sign x.skew : K) • x.matrix := by
  cases x <;> simp only [Letter.matrix, I_two, adjoint_twoByTwo, conj_neg, conj_one, conj_zero]
  all_goals multiply_out

theorem adjoint_word (n u) : (word n u : Mat K)ᴴ = (sign (skew u) : K) • word n u := by
  induction u with
  | nil => exact (adjoint_I n).trans (one_scale _).symm
  | cons x u ih =>
    rw [word, adjoint_kronecker, x.adjoint, ih, scale_kronecker, kronecker_scale, scale_scale, sign_mul, skew]

/-- The number is imaginary, or else real. -/
def Conjugates (c : K) (imaginary : Bool) : Prop := conj c = sign imaginary * c

theorem real {c : K} (fixed : conj c = c) : Conjugates c false := fixed.trans (Semiring.one_mul c).symm

theorem imaginary {c : K} (negated : conj c = -c) : Conjugates c true :=
  negated.trans (Ring.neg_eq_neg_one_mul c)

theorem Conjugates.signed {c : K} {s} (kind : Conjugates c s) (t) : Conjugates (sign t * c) s := by
  rw [Conjugates, ConjRing.conj_mul, conj_sign, kind, CommSemiring.mul_left_comm]

theorem Member.adjoint (n) {m : Member K} (kind : Conjugates m.scalar m.imaginary) :
    (m.matrix n)ᴴ = (sign (m.imaginary ^^ skew m.letters) : K) • m.matrix n := by
  rw [Member.matrix, adjoint_scale, adjoint_word, kind, scale_scale, scale_scale, ← sign_mul]
  rw [Semiring.mul_assoc, Semiring.mul_assoc, CommSemiring.mul_comm m.scalar]

theorem add_opposite (s) (A : Mat K) : (sign (!s) : K) • A + (sign s : K) • A = O A.size :=
  of_congr fun _ _ _ _ => by
    cases s <;> simp only [get_scale, sign, cond, Bool.not] <;> grind

theorem Passes.orthogonal {length} {members : List (Member K)}
    (passes : Passes Member.orthogonal length members)
    (kinds : ∀ m ∈ members, Conjugates m.scalar m.imaginary) (plain : ∀ m ∈ members, m.tail = .I) (n) :
    MutuallyOrthogonal (members.map (Member.matrix n)) := by
  refine passes.pairwise fun m mem m' mem' lengths passed => ?_
  rw [Member.adjoint n (kinds m mem), Member.adjoint n (kinds m' mem'), mul_scale, mul_scale]
  rw [Member.swap n lengths, scale_scale, sign_mul, Member.sizes n lengths]
  refine Eq.trans ?_ (add_opposite (m.imaginary ^^ skew m.letters) (m'.matrix n * m.matrix n))
  congr 3
  simp only [Member.orthogonal, Member.opposed, Member.skewHermitian, plain m mem, plain m' mem'] at passed
  generalize (m.imaginary ^^ skew m.letters) = s, (m'.imaginary ^^ skew m'.letters) = t at passed
  generalize opposed m.letters m'.letters = o at passed
  revert s t o
  decide
end

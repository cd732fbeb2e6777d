/-! ## Polynomials over the integers

The operations are written with recursors, which Lean's kernel evaluates much faster than pattern matching. -/

/-- m - (n + 1). -/
def difference (m n : Nat) : Int :=
  Bool.rec (.ofNat (Nat.sub m (Nat.add n 1))) (.negSucc (Nat.sub n m)) (Nat.ble m n)

def intAdd (a b : Int) : Int :=
  Int.rec
    (fun m => Int.rec (fun n => .ofNat (Nat.add m n)) (fun n => difference m n) b)
    (fun m => Int.rec (fun n => difference n m) (fun n => .negSucc (Nat.add (Nat.add m n) 1)) b)
    a

/-- -n. -/
def negative (n : Nat) : Int := Bool.rec (.negSucc (Nat.sub n 1)) (.ofNat 0) (Nat.beq n 0)

def intMul (a b : Int) : Int :=
  Int.rec
    (fun m => Int.rec (fun n => .ofNat (Nat.mul m n)) (fun n => negative (Nat.mul m (Nat.add n 1))) b)
    (fun m => Int.rec (fun n => negative (Nat.mul (Nat.add m 1) n))
      (fun n => .ofNat (Nat.mul (Nat.add m 1) (Nat.add n 1))) b)
    a

theorem difference_eq (m n : Nat) : difference m n = Int.ofNat m + Int.negSucc n := by
  unfold difference
  cases small : Nat.ble m n
  · have := Nat.not_le_of_not_ble_eq_true (Bool.eq_false_iff.mp small)
    show ((m - (n + 1) : Nat) : Int) = m + Int.negSucc n
    omega
  · have := Nat.le_of_ble_eq_true small
    show Int.negSucc (n - m) = m + Int.negSucc n
    omega

theorem intAdd_eq : ∀ a b : Int, intAdd a b = a + b
  | .ofNat _, .ofNat _ | .negSucc _, .negSucc _ => rfl
  | .ofNat m, .negSucc n => difference_eq m n
  | .negSucc m, .ofNat n => (difference_eq n m).trans (Int.add_comm ..)

theorem negative_eq : ∀ n, negative n = Int.negOfNat n
  | 0 | _ + 1 => rfl

theorem intMul_eq : ∀ a b : Int, intMul a b = a * b
  | .ofNat _, .ofNat _ | .negSucc _, .negSucc _ => rfl
  | .ofNat _, .negSucc _ | .negSucc _, .ofNat _ => negative_eq _

/-- In Horner form: `horner a b` is a(x₁, x₂, …) + x₀ b(x₀, x₁, …). -/
inductive Poly
  | zero
  | const (k : Int)
  | horner (a b : Poly)

namespace Poly
variable {K : Type} [CommRing K]

/-- The value where the variables are `v`. -/
def eval : Poly → List K → K
  | zero, _ => 0
  | const k, _ => k
  | horner a b, v => a.eval v.tail + v.headD 0 * b.eval v

/-- `const`, except that 0 has only the form `zero`. -/
def ofInt (k : Int) : Poly :=
  Int.rec (fun n => Bool.rec (const (.ofNat n)) zero (Nat.beq n 0)) (fun n => const (.negSucc n)) k

/-- `horner`, except that a constant stays one. -/
def join (a b : Poly) : Poly :=
  Poly.rec
    (Poly.rec zero (fun k => const k) (fun x y _ _ => horner (horner x y) zero) a)
    (fun k => horner a (const k))
    (fun x y _ _ => horner a (horner x y))
    b

def isZero (p : Poly) : Bool := Poly.rec true (fun _ => false) (fun _ _ _ _ => false) p

def addInt (k : Int) (p : Poly) : Poly :=
  Poly.rec (ofInt k) (fun m => ofInt (intAdd k m)) (fun _ b sum _ => join sum b) p

def add (p : Poly) : Poly → Poly :=
  Poly.rec (fun q => q) addInt
    (fun a b addA addB q =>
      Poly.rec (horner a b) (fun k => join (addInt k a) b) (fun x y _ _ => join (addA x) (addB y)) q)
    p

def scale (k : Int) (p : Poly) : Poly :=
  Poly.rec zero (fun m => const (intMul k m)) (fun _ _ a b => horner a b) p

/-- Apply `f` to the coefficient of each power of x₀. -/
def mapCoefficients (f : Poly → Poly) (p : Poly) : Poly :=
  Poly.rec zero (fun k => join (f (const k)) zero) (fun a _ _ rest => join (f a) rest) p

def mul (p : Poly) : Poly → Poly :=
  Poly.rec (fun _ => zero) scale
    (fun a b mulA mulB q =>
      Bool.rec
        (Bool.rec (add (mapCoefficients mulA q) (join zero (mulB q))) (mapCoefficients mulA q) b.isZero)
        (join zero (mulB q))
        a.isZero)
    p

def var : Nat → Poly
  | 0 => horner zero (const 1)
  | n + 1 => horner (var n) zero

/-- Put polynomials in place of the variables. -/
def subst (p : Poly) : List Poly → Poly :=
  Poly.rec (fun _ => zero) (fun k _ => const k) (fun _ _ a b s => add (a s.tail) (mul (b s) (s.headD zero))) p

theorem eval_of_isZero {p : Poly} (h : p.isZero) (v : List K) : p.eval v = 0 := by
  cases p <;> first | rfl | cases h

theorem eval_ofInt (k) (v : List K) : (ofInt k).eval v = k := by
  rcases k with (_ | n) | n
  · exact Ring.intCast_zero.symm
  all_goals rfl

theorem eval_join (a b) (v : List K) : (join a b).eval v = a.eval v.tail + v.headD 0 * b.eval v := by
  cases b
  · cases a <;> simp only [join, eval] <;> grind
  all_goals rfl

theorem eval_addInt (k p) (v : List K) : (addInt k p).eval v = k + p.eval v := by
  induction p generalizing v with
  | zero => exact (eval_ofInt k v).trans (Semiring.add_zero _).symm
  | const m => exact (eval_ofInt _ _).trans (intAdd_eq k m ▸ Ring.intCast_add k m)
  | horner a b ha _ =>
    show (join (addInt k a) b).eval v = _
    simp only [eval_join, ha, eval, Semiring.add_assoc]

theorem eval_add (p q) (v : List K) : (add p q).eval v = p.eval v + q.eval v := by
  induction p generalizing q v with
  | zero => exact (AddCommMonoid.zero_add _).symm
  | const m => exact eval_addInt ..
  | horner a b ha hb =>
    cases q with
    | zero => exact (Semiring.add_zero _).symm
    | const k =>
      show (join (addInt k a) b).eval v = _
      simp only [eval_join, eval_addInt, eval]
      clear ha hb
      grind
    | horner x y =>
      show (join (add a x) (add b y)).eval v = _
      simp only [eval_join, ha, hb, eval]
      clear ha hb
      grind

theorem eval_scale (k p) (v : List K) : (scale k p).eval v = k * p.eval v := by
  induction p generalizing v with
  | zero => exact (Semiring.mul_zero _).symm
  | const m => exact (congrArg Int.cast (intMul_eq k m)).trans (Ring.intCast_mul k m)
  | horner a b ha hb =>
    show (horner (scale k a) (scale k b)).eval v = _
    simp only [eval, ha, hb]
    clear ha hb
    grind

theorem eval_mapCoefficients (f : Poly → Poly) (z : K) (v : List K)
    (hf : ∀ p, (f p).eval v.tail = z * p.eval v.tail) (p) : (mapCoefficients f p).eval v = z * p.eval v := by
  induction p with
  | zero => exact (Semiring.mul_zero _).symm
  | const k =>
    show (join (f (const k)) zero).eval v = _
    simp only [eval_join, hf, eval, Semiring.mul_zero, Semiring.add_zero]
  | horner a b _ hb =>
    show (join (f a) (mapCoefficients f b)).eval v = _
    simp only [eval_join, hf, hb, eval]
    clear hf hb
    grind

theorem eval_mul (p q) (v : List K) : (mul p q).eval v = p.eval v * q.eval v := by
  induction p generalizing q v with
  | zero => exact (Semiring.zero_mul _).symm
  | const m => exact eval_scale ..
  | horner a b ha hb =>
    have first := eval_mapCoefficients (mul a) _ v (ha · _) q
    have second : (join zero (mul b q)).eval v = v.headD 0 * b.eval v * q.eval v := by
      simp only [eval_join, hb, eval, AddCommMonoid.zero_add, Semiring.mul_assoc]
    show eval (Bool.rec (Bool.rec (add (mapCoefficients (mul a) q) (join zero (mul b q)))
      (mapCoefficients (mul a) q) b.isZero) (join zero (mul b q)) a.isZero) v = (_ + _) * _
    cases zeroA : a.isZero
    · cases zeroB : b.isZero
      · simp only [eval_add, first, second, Semiring.right_distrib]
      · simp only [first, eval_of_isZero zeroB, Semiring.mul_zero, Semiring.add_zero]
    · simp only [second, eval_of_isZero zeroA, AddCommMonoid.zero_add]

theorem eval_var (n) (v : List K) : (var n).eval v = v.getD n 0 := by
  induction n generalizing v with
  | zero =>
    simp only [var, eval, Ring.intCast_one, Semiring.mul_one, AddCommMonoid.zero_add]
    cases v <;> rfl
  | succ n ih =>
    simp only [var, eval, ih, Semiring.mul_zero, Semiring.add_zero]
    cases v <;> rfl

theorem eval_subst (p s) (v : List K) : (subst p s).eval v = p.eval (s.map (eval · v)) := by
  induction p generalizing s with
  | horner a b ha hb =>
    show (add (subst a s.tail) (mul (subst b s) (s.headD zero))).eval v = _
    simp only [eval_add, eval_mul, ha, hb, eval, List.map_tail]
    rw [CommSemiring.mul_comm]
    cases s <;> rfl
  | _ => rfl

/-! ### Reducing by relations

The rule `(d, r)` in place k says that xₖ^d is r(xₖ, xₖ₊₁, …). Variables after the last rule are free. -/

abbrev Rules := List (Nat × Poly)

def Rules.Hold : Rules → List K → Prop
  | [], _ => True
  | (d, r) :: rules, v => v.headD 0 ^ d = r.eval v ∧ Rules.Hold rules v.tail

/-- The remainder on division by x₀^d. -/
def low (d : Nat) : Poly → Poly :=
  Nat.rec (fun _ => zero) (fun _ next p => Poly.rec zero const (fun a b _ _ => join a (next b)) p) d

/-- The quotient on division by x₀^d. -/
def high (d : Nat) : Poly → Poly :=
  Nat.rec (fun p => p) (fun _ next p => Poly.rec zero (fun _ => zero) (fun _ b _ _ => next b) p) d

def reduceOnce (d : Nat) (r p : Poly) : Poly :=
  Poly.rec p
    (fun k => add (low d p) (scale k r))
    (fun x y _ _ => add (low d p) (mul (horner x y) r))
    (high d p)

def reduceFirst (d : Nat) (r p : Poly) : Poly :=
  Poly.rec zero const (fun a _ _ rest => reduceOnce d r (join a rest)) p

def reduce (rules : Rules) : Poly → Poly :=
  List.rec (fun p => p) (fun rule _ others p => mapCoefficients others (reduceFirst rule.1 rule.2 p)) rules

theorem eval_low_high (d p) (v : List K) :
    p.eval v = (low d p).eval v + v.headD 0 ^ d * (high d p).eval v := by
  induction d generalizing p with
  | zero =>
    show _ = 0 + _ * p.eval v
    rw [Semiring.pow_zero, Semiring.one_mul, AddCommMonoid.zero_add]
  | succ d ih =>
    cases p with
    | zero =>
      show (0 : K) = 0 + _ * 0
      rw [Semiring.mul_zero, Semiring.add_zero]
    | const k =>
      show (k : K) = k + _ * 0
      rw [Semiring.mul_zero, Semiring.add_zero]
    | horner a b =>
      show _ = (join a (low d b)).eval v + _ * (high d b).eval v
      rw [eval, eval_join, ih b, Semiring.pow_succ]
      clear ih
      grind

theorem eval_reduceOnce (d r p) (v : List K) (rule : v.headD 0 ^ d = eval r v) :
    (reduceOnce d r p).eval v = p.eval v := by
  have parts := eval_low_high d p v
  rw [rule, CommSemiring.mul_comm] at parts
  unfold reduceOnce
  generalize high d p = quotient at parts
  cases quotient
  · rfl
  · simp only [parts, eval_add, eval_scale, eval]
  · simp only [parts, eval_add, eval_mul]

theorem eval_reduce {rules : Rules} {v : List K} (hold : rules.Hold v) (p) :
    (reduce rules p).eval v = p.eval v := by
  induction rules generalizing v p with
  | nil => rfl
  | cons rule rules ih =>
    obtain ⟨d, r⟩ := rule
    show (mapCoefficients (reduce rules) (reduceFirst d r p)).eval v = _
    rw [eval_mapCoefficients _ 1 v (fun p => by rw [ih hold.2, Semiring.one_mul]), Semiring.one_mul]
    induction p with
    | horner a b _ hb =>
      show (reduceOnce d r (join a (reduceFirst d r b))).eval v = _
      rw [eval_reduceOnce _ _ _ _ hold.1, eval_join, hb]
      rfl
    | _ => rfl

end Poly

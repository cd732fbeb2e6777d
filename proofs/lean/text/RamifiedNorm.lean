/-! ## An odd number at which the algebra ramifies

Let b = nc with c prime to n. Let (n - 1)/2 = 2ˢt with t odd, and let a^((n - 1)/2) be -1 modulo n. A prime
factor of n is then 1 modulo 2ˢ⁺¹, and 1 modulo 2ˢ⁺² if a is a square modulo it. If the norm has a zero, then
a is a square modulo each prime whose exponent in n is odd. So n would be 1 modulo 2ˢ⁺², which it is not.
Nothing has to show that n is a prime. -/

section
variable {F : Type} [CommRing F]

theorem power_of_power (u : F) (m n : Nat) : u ^ (m * n) = (u ^ m) ^ n := by
  induction n with
  | zero => rw [Nat.mul_zero, Semiring.pow_zero, Semiring.pow_zero]
  | succ n ih => rw [Nat.mul_succ, Semiring.pow_add, ih, Semiring.pow_succ]

theorem even_of_power (odd : (-1 : F) ≠ 1) {k : Nat} (one : (-1 : F) ^ k = 1) : 2 ∣ k := by
  have square : (-1 : F) ^ 2 = 1 := by clear odd one; grobner
  rw [← Nat.div_add_mod k 2, Semiring.pow_add, power_of_power, square] at one
  rw [Semiring.one_pow, Semiring.one_mul] at one
  false_or_by_contra
  rw [show k % 2 = 1 by omega, Semiring.pow_one] at one
  exact odd one

/-- If u^(2ˢ) = -1, then the order of u is 2ˢ⁺¹. -/
theorem order_divides (odd : (-1 : F) ≠ 1) {m : Nat} :
    ∀ (s : Nat) {u : F}, u ^ 2 ^ s = -1 → u ^ m = 1 → 2 ^ (s + 1) ∣ m := by
  have doubled (s : Nat) {u : F} (half : u ^ 2 ^ s = -1) (one : u ^ m = 1) : 2 ^ s ∣ m → 2 ^ (s + 1) ∣ m := by
    rintro ⟨k, rfl⟩
    rw [power_of_power, half] at one
    exact Nat.mul_dvd_mul_left _ (even_of_power odd one)
  intro s
  induction s with
  | zero => exact fun half one => doubled 0 half one (Nat.one_dvd m)
  | succ s ih =>
    refine fun {u} half one => doubled _ half one (ih (u := u ^ 2) ?_ ?_)
    · rwa [← power_of_power, ← Nat.pow_succ']
    · rw [← power_of_power, Nat.mul_comm, power_of_power, one, Semiring.one_pow]
end

section
variable (F : Type) [CommRing F] {q s t : Nat} [IsCharP F q] {a : Int}

theorem vanishes (x : Int) : (q : Int) ∣ x ↔ (x : F) = 0 := by
  rw [IsCharP.intCast_eq_zero_iff q, Int.dvd_iff_emod_eq_zero]

theorem Prime.fermat_in (prime : Prime q) {x : Int} (unit : (x : F) ≠ 0) : (x : F) ^ (q - 1) = 1 := by
  have multiple := (vanishes F _).1 (prime.fermat_int (mt (vanishes F x).1 unit))
  rwa [Ring.intCast_sub, Ring.intCast_pow, Ring.intCast_one, AddCommGroup.sub_eq_zero_iff] at multiple

theorem Prime.order_in (prime : Prime q) (odd : q ≠ 2) (positive : 0 < t)
    (half : (a : F) ^ (t * 2 ^ s) = -1) :
    2 ^ (s + 1) ∣ q - 1 := by
  have signs : (-1 : F) ≠ 1 := fun equal => by
    have two : ((1 + 1 : Int) : F) = 0 := by
      rw [Ring.intCast_add, Ring.intCast_one]
      exact (congrArg (· + 1) equal).symm.trans (Ring.neg_add_cancel 1)
    have most := Int.le_of_dvd (by decide) ((vanishes F (q := q) _).2 two)
    have least := prime.1
    omega
  have unit : (a : F) ≠ 0 := fun zero => signs <| by
    rw [← Nat.sub_add_cancel (Nat.mul_pos positive (Nat.two_pow_pos s)), Semiring.pow_succ, zero] at half
    rw [Semiring.mul_zero] at half
    clear zero odd positive prime
    grobner
  refine order_divides signs s (u := (a : F) ^ t) (by rwa [← power_of_power]) ?_
  rw [← power_of_power, Nat.mul_comm, power_of_power, prime.fermat_in F unit, Semiring.one_pow]

include F in
/-- An odd prime q that divides a^(2ˢ t) + 1 is 1 modulo 2ˢ⁺¹, and modulo 2ˢ⁺² if a is a square modulo q. -/
theorem Prime.orders (prime : Prime q) (odd : q ≠ 2) (positive : 0 < t)
    (euler : (q : Int) ∣ a ^ (t * 2 ^ s) + 1) :
    2 ^ (s + 1) ∣ q - 1 ∧
      ∀ x y : Int, (q : Int) ∣ x * x - a * (y * y) → ¬(q : Int) ∣ y → 2 ^ (s + 2) ∣ q - 1 := by
  have half : (a : F) ^ (t * 2 ^ s) = -1 := by
    rw [vanishes F, Ring.intCast_add, Ring.intCast_pow, Ring.intCast_one] at euler
    rwa [← AddCommGroup.sub_eq_zero_iff, Ring.sub_eq_add_neg, AddCommGroup.neg_neg]
  refine ⟨prime.order_in F odd positive half, fun x y square unit => ?_⟩
  have inverse := prime.fermat_in F (mt (vanishes F y).2 unit)
  rw [show q - 1 = q - 2 + 1 by have := prime.1; omega, Semiring.pow_succ] at inverse
  refine prime.order_in F (a := x * y ^ (q - 2)) (s := s + 1) odd positive (Eq.trans ?_ half)
  rw [Nat.pow_succ, ← Nat.mul_assoc, Nat.mul_comm _ 2, power_of_power _ 2]
  congr 1
  simp only [vanishes F, Ring.intCast_sub, Ring.intCast_mul, Ring.intCast_pow] at square ⊢
  generalize (y : F) ^ (q - 2) = d, (x : F) = x, (y : F) = y, (a : F) = a at square inverse
  clear half euler unit prime odd positive
  grobner
end

/-- The descent: if a is no square modulo q, then q divides a zero of the norm again and again. -/
theorem Prime.anisotropic {q : Nat} {a c : Int} (prime : Prime q) (once : ¬(q : Int) ∣ c)
    (nonsquare : ∀ x y : Int, (q : Int) ∣ x * x - a * (y * y) → (q : Int) ∣ y) : Anisotropic a (q * c) := by
  have large := prime.1
  have both {x y : Int} (norm : (q : Int) ∣ x * x - a * (y * y)) : (q : Int) ∣ x ∧ (q : Int) ∣ y := by
    have second := nonsquare x y norm
    have square := Int.dvd_add norm
        (Int.dvd_mul_of_dvd_right (b := a) (Int.dvd_mul_of_dvd_right (b := y) second))
    rw [Int.sub_add_cancel] at square
    exact ⟨Classical.byContradiction fun unit => unit (prime.cancel_int unit square), second⟩
  have cancel {x y : Int} : q * x = q * y → x = y := Int.eq_of_mul_eq_mul_left (by omega)
  have scaled (x y : Int) : q * x * (q * x) - a * (q * y * (q * y)) = q * (q * (x * x - a * (y * y))) := by
    clear both cancel nonsquare once large prime
    grobner
  suffices bounded : ∀ (n : Nat) (w x y z : Int), w.natAbs + x.natAbs + y.natAbs + z.natAbs ≤ n →
      w * w - a * (x * x) = q * (c * (y * y - a * (z * z))) → w = 0 ∧ x = 0 ∧ y = 0 ∧ z = 0 from
    fun w x y z norm => bounded _ w x y z (Nat.le_refl _) (norm.trans (Int.mul_assoc ..))
  intro n
  induction n with
  | zero => intros; omega
  | succ n ih =>
    intro w x y z bound norm
    obtain ⟨⟨w, rfl⟩, ⟨x, rfl⟩⟩ := both ⟨_, norm⟩
    have reduced := cancel (scaled w x ▸ norm)
    obtain ⟨⟨y, rfl⟩, ⟨z, rfl⟩⟩ := both (prime.cancel_int once ⟨_, reduced.symm⟩)
    rw [scaled, Int.mul_left_comm c, Int.mul_left_comm c] at reduced
    simp only [Int.natAbs_mul, Int.natAbs_natCast, ← Nat.mul_add] at bound
    have halved := Nat.le_trans (Nat.mul_le_mul_right _ large) bound
    obtain ⟨rfl, rfl, rfl, rfl⟩ :=
      ih w x y z (by simp only [Nat.succ_eq_add_one] at halved; omega) (cancel reduced)
    simp

theorem Anisotropic.square_factor {a b k : Int} (nonzero : k ≠ 0) (anisotropic : Anisotropic a b) :
    Anisotropic a (k * (k * b)) := fun w x y z norm => by
  have zeros := anisotropic w x (k * y) (k * z) (by clear anisotropic nonzero; grobner)
  simpa only [Int.mul_eq_zero, nonzero, false_or] using zeros

theorem odd_square (p d j : Nat) :
    (p * 2 * d + 1) * ((p * 2 * d + 1) * j) = p * 2 * 2 * ((p * d + 1) * d * j) + j := by
  grobner

/-- Unless the norm is anisotropic, a divisor m of n is 1 modulo 2ˢ⁺². By induction on its prime factors. -/
theorem anisotropic_or_one {n s t : Nat} {a : Int} (odd : ¬2 ∣ n) (positive : 0 < t)
    (euler : (n : Int) ∣ a ^ (t * 2 ^ s) + 1) (m : Nat) :
    m ∣ n → ∀ c : Int, Nat.Coprime m c.natAbs →
      Anisotropic a (m * c) ∨ m % 2 ^ (s + 2) = 1 % 2 ^ (s + 2) := by
  induction m using Nat.strongRecOn with | _ m ih
  intro divides c coprime
  have nonzero : 0 < m := Nat.pos_of_dvd_of_pos divides (by omega)
  by_cases one : m = 1
  · exact .inr (by rw [one])
  obtain ⟨q, prime, k, rfl⟩ := exists_prime m (by omega)
  have large := prime.1
  have factor : q ∣ n := Nat.dvd_trans (Nat.dvd_mul_right q k) divides
  have : NeZero q := ⟨by omega⟩
  obtain ⟨⟨d, always⟩, if_square⟩ := prime.orders (Fin q) (fun two => odd (two ▸ factor)) positive
    (Int.dvd_trans (Int.natCast_dvd_natCast.2 factor) euler)
  have smaller : k < q * k := by
    have := Nat.mul_le_mul_right k (show 2 ≤ q from large)
    have := Nat.pos_of_mul_pos_left nonzero
    omega
  have rest : k ∣ n := Nat.dvd_trans (Nat.dvd_mul_left k q) divides
  by_cases twice : q ∣ k
  · obtain ⟨j, rfl⟩ := twice
    refine (ih j (Nat.lt_of_le_of_lt (Nat.le_mul_of_pos_left j (by omega)) smaller)
      (Nat.dvd_trans (Nat.dvd_mul_left j q) rest) c coprime.coprime_mul_left.coprime_mul_left).imp ?_ ?_
    · simpa only [Int.natCast_mul, Int.mul_assoc] using Anisotropic.square_factor (k := q) (by omega)
    · have square : q * (q * j) = 2 ^ (s + 2) * ((2 ^ s * d + 1) * d * j) + j := by
        rw [show q = 2 ^ (s + 1) * d + 1 by omega]
        exact odd_square (2 ^ s) d j
      rw [square, Nat.mul_add_mod]
      exact id
  rw [Int.natCast_mul, Int.mul_assoc]
  by_cases nonsquare : ∀ x y : Int, (q : Int) ∣ x * x - a * (y * y) → (q : Int) ∣ y
  · refine .inl (prime.anisotropic (fun multiple => ?_) nonsquare)
    rw [Int.ofNat_dvd_left, Int.natAbs_mul] at multiple
    have := coprime.coprime_mul_right.eq_one_of_dvd (prime.cancel twice multiple)
    omega
  obtain ⟨x, y, square, unit⟩ : ∃ x y : Int, (q : Int) ∣ x * x - a * (y * y) ∧ ¬(q : Int) ∣ y := by
    simpa using nonsquare
  obtain ⟨e, closer⟩ := if_square x y square unit
  have apart : Nat.Coprime q k :=
    (prime.2 _ (Nat.gcd_dvd_left q k)).resolve_right fun whole => twice (whole ▸ Nat.gcd_dvd_right q k)
  refine (ih k smaller rest (q * c) (Int.natAbs_mul .. ▸ apart.symm.mul_right coprime.coprime_mul_left))
    |>.imp ?_ ?_
  · rw [Int.mul_left_comm]
    exact id
  · rw [show q = 2 ^ (s + 2) * e + 1 by omega, Nat.succ_mul, Nat.mul_assoc, Nat.mul_add_mod]
    exact id

/-- Clear the denominators. -/
theorem Anisotropic.rational {a b : Int} (anisotropic : Anisotropic a b) : Anisotropic (a : Rat) b := by
  have fraction (x : Rat) : ∃ n d : Int, (d : Rat) ≠ 0 ∧ (n : Rat) = x * d := by
    have nonzero : ((x.den : Int) : Rat) ≠ 0 := by simp [x.den_nz]
    refine ⟨x.num, x.den, nonzero, ?_⟩
    conv => rhs; lhs; rw [← Rat.num_divInt_den x, Rat.divInt_eq_div]
    exact (Rat.div_mul_cancel nonzero).symm
  intro w x y z norm
  obtain ⟨n₁, d₁, h₁, e₁⟩ := fraction w
  obtain ⟨n₂, d₂, h₂, e₂⟩ := fraction x
  obtain ⟨n₃, d₃, h₃, e₃⟩ := fraction y
  obtain ⟨n₄, d₄, h₄, e₄⟩ := fraction z
  have zeros := anisotropic (n₁ * d₂ * d₃ * d₄) (d₁ * n₂ * d₃ * d₄) (d₁ * d₂ * n₃ * d₄) (d₁ * d₂ * d₃ * n₄)
  simp only [← Rat.intCast_inj, Rat.intCast_mul, Rat.intCast_sub, e₁, e₂, e₃, e₄, Rat.intCast_zero,
    Rat.mul_eq_zero, h₁, h₂, h₃, h₄, or_false, false_or] at zeros
  apply zeros
  clear zeros fraction anisotropic e₁ e₂ e₃ e₄ h₁ h₂ h₃ h₄
  grobner

/-- aᵏ modulo n, by squaring. With too few `steps` it is only slow. -/
def powerModulo (a n : Int) : (steps k : Nat) → Int
  | 0, k => a ^ k % n
  | steps + 1, k => powerModulo a n steps (k / 2) ^ 2 * a ^ (k % 2) % n

theorem powerModulo_eq (a n steps k) : powerModulo a n steps k = a ^ k % n := by
  induction steps generalizing k with
  | zero => rfl
  | succ steps ih =>
    conv => rhs; rw [← Nat.div_add_mod' k 2, Int.pow_add, Int.pow_mul]
    rw [powerModulo, ih, Semiring.pow_two, Semiring.pow_two, Int.mul_emod, ← Int.mul_emod (a ^ (k / 2))]
    exact (Int.mul_emod ..).symm

theorem ramified (a c : Int) (n s t : Nat)
    (checks : ¬2 ∣ n ∧ 0 < t ∧ n % 2 ^ (s + 2) ≠ 1 % 2 ^ (s + 2) ∧ n.gcd c.natAbs = 1 ∧
      (powerModulo a n n.log2 (t * 2 ^ s) + 1) % n = 0) : Anisotropic (a : Rat) (n * c : Int) := by
  obtain ⟨odd, positive, other, coprime, euler⟩ := checks
  rw [powerModulo_eq, Int.emod_add_emod] at euler
  have cases := anisotropic_or_one odd positive (Int.dvd_of_emod_eq_zero euler) n (Nat.dvd_refl n) c coprime
  exact (cases.resolve_right other).rational

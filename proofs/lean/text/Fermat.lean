/-! ## Primes, and Fermat's little theorem -/

def Prime (q : Nat) : Prop := 1 < q ∧ ∀ d, d ∣ q → d = 1 ∨ d = q

theorem exists_prime (n : Nat) (large : 1 < n) : ∃ q, Prime q ∧ q ∣ n := by
  induction n using Nat.strongRecOn with | _ n ih
  by_cases prime : Prime n
  · exact ⟨n, prime, Nat.dvd_refl n⟩
  obtain ⟨d, divides, proper⟩ : ∃ d, d ∣ n ∧ d ≠ 1 ∧ d ≠ n := by simpa [Prime, large] using prime
  have most := Nat.le_of_dvd (by omega) divides
  have least := Nat.pos_of_dvd_of_pos divides (by omega)
  obtain ⟨q, prime, factor⟩ := ih d (by omega) (by omega)
  exact ⟨q, prime, Nat.dvd_trans factor divides⟩

theorem Prime.cancel {q m n : Nat} (prime : Prime q) (other : ¬q ∣ m) (divides : q ∣ m * n) : q ∣ n := by
  rcases prime.2 _ (Nat.gcd_dvd_left q m) with coprime | whole
  · exact Nat.Coprime.dvd_of_dvd_mul_left coprime divides
  · exact absurd (whole ▸ Nat.gcd_dvd_right q m) other

theorem Prime.cancel_int {q : Nat} {m n : Int} (prime : Prime q) (other : ¬(q : Int) ∣ m)
    (divides : (q : Int) ∣ m * n) : (q : Int) ∣ n := by
  simp only [Int.ofNat_dvd_left, Int.natAbs_mul] at *
  exact prime.cancel other divides

def choose : Nat → Nat → Nat
  | _, 0 => 1
  | 0, _ + 1 => 0
  | n + 1, k + 1 => choose n k + choose n (k + 1)

theorem choose_succ : ∀ n k, (k + 1) * choose (n + 1) (k + 1) = (n + 1) * choose n k
  | 0, 0 | 0, _ + 1 => by simp [choose]
  | n + 1, 0 => by
    have earlier := choose_succ n 0
    simp only [choose] at earlier ⊢
    omega
  | n + 1, k + 1 => by
    have left := choose_succ n k
    have right := choose_succ n (k + 1)
    rw [choose, Nat.mul_add, right, Nat.succ_mul (k + 1), left, Nat.succ_mul (n + 1), choose, Nat.mul_add]
    omega

theorem choose_self : ∀ n, choose n n = 1
  | 0 => rfl
  | n + 1 => Nat.eq_of_mul_eq_mul_left n.succ_pos (by rw [choose_succ, choose_self n])

/-- The first m terms of the binomial expansion of (1 + x)ⁿ. -/
def expansion (x n : Nat) : Nat → Nat
  | 0 => 0
  | m + 1 => expansion x n m + choose n m * x ^ m

theorem expansion_succ (x n m) :
    expansion x (n + 1) (m + 1) = expansion x n (m + 1) + expansion x n m * x := by
  induction m with
  | zero => simp [expansion, choose]
  | succ m ih =>
    rw [expansion, ih]
    simp only [expansion, choose, Nat.pow_succ, Nat.add_mul, Nat.mul_assoc]
    omega

theorem binomial (x) : ∀ n m, n < m → expansion x n m = (x + 1) ^ n
  | 0, 1, _ => rfl
  | 0, m + 2, _ => by rw [expansion, binomial x 0 (m + 1) (by omega), choose]; omega
  | n + 1, m + 1, _ => by
    rw [expansion_succ, binomial x n _ (by omega), binomial x n _ (by omega), Nat.pow_succ, Nat.mul_succ]
    omega

theorem Prime.fermat {q} (prime : Prime q) (x : Nat) : x ^ q % q = x % q := by
  obtain ⟨n, rfl⟩ : ∃ n, q = n + 1 := ⟨q - 1, by have := prime.1; omega⟩
  induction x with
  | zero => simp
  | succ x ih =>
    have inner_terms (m) (small : m ≤ n) : ∃ k, expansion x (n + 1) (m + 1) = (n + 1) * k + 1 := by
      induction m with
      | zero => exact ⟨0, rfl⟩
      | succ m ih =>
        obtain ⟨k, earlier⟩ := ih (by omega)
        obtain ⟨c, multiple⟩ :=
          prime.cancel (Nat.not_dvd_of_pos_of_lt (by omega) (by omega)) ⟨_, choose_succ n m⟩
        exact ⟨k + c * x ^ (m + 1), by rw [expansion, earlier, multiple, Nat.mul_add, Nat.mul_assoc]; omega⟩
    obtain ⟨k, inner⟩ := inner_terms n (Nat.le_refl n)
    rw [← binomial x (n + 1) (n + 2) (by omega), expansion, inner, choose_self, Nat.one_mul, Nat.add_assoc]
    rw [Nat.mul_add_mod, Nat.add_comm 1, Nat.add_mod, ih, ← Nat.add_mod]

theorem Prime.fermat_int {q} (prime : Prime q) {x : Int} (unit : ¬(q : Int) ∣ x) :
    (q : Int) ∣ x ^ (q - 1) - 1 := by
  have large := prime.1
  obtain ⟨r, remainder⟩ := Int.eq_ofNat_of_zero_le (Int.emod_nonneg x (b := q) (by omega))
  have powers (n : Nat) : x ^ n % q = (r : Int) ^ n % q := by
    induction n with
    | zero => rw [Int.pow_zero, Int.pow_zero]
    | succ n ih =>
      rw [Int.pow_succ, Int.mul_emod, ih, ← Int.emod_emod x, remainder, ← Int.mul_emod, Int.pow_succ]
  refine prime.cancel_int unit (Int.dvd_of_emod_eq_zero ?_)
  rw [Int.mul_sub, Int.mul_one, ← Int.pow_succ', Nat.sub_add_cancel (by omega)]
  rw [← Int.emod_eq_emod_iff_emod_sub_eq_zero, powers, ← Int.emod_emod x, remainder]
  exact_mod_cast prime.fermat r

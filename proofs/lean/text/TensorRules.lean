/-! ## Words over a quaternion algebra -/

section
variable {K : Type} [CommRing K] {a b : K}

theorem scale_mul_quaternions (c d : K) (p q : Quaternion a b) :
    p.scale c * q.scale d = (p * q).scale (c * d) := by
  simp only [Quaternion.scale]
  coordinates
  refine ⟨?_, ?_, ?_, ?_⟩ <;> grobner

theorem scale_add_scale (c d : K) (q : Quaternion a b) : q.scale c + q.scale d = q.scale (c + d) := by
  simp only [Quaternion.scale, quaternion_add, Semiring.right_distrib]

theorem scale_by_zero (q : Quaternion a b) : q.scale 0 = 0 := by
  simp only [Quaternion.scale, quaternion_zero, Semiring.zero_mul]

theorem get_tensor (A : Mat K) (q : Quaternion a b) (i j) : (A ⊗ q).get i j = q.scale (A.get i j) := by
  by_cases inside : i < A.size ∧ j < A.size
  · exact get_of _ inside.1 inside.2
  · rw [get_outside (A := A ⊗ q) inside, get_outside inside, scale_by_zero]

theorem tensor_mul (A B : Mat K) (p q : Quaternion a b) : (A ⊗ p) * (B ⊗ q) = (A * B) ⊗ (p * q) := by
  refine of_congr (n := A.size) fun i j hi hj => ?_
  simp only [get_mul hi hj, get_tensor, scale_mul_quaternions]
  show sum _ A.size = _
  induction A.size with
  | zero => exact (scale_by_zero _).symm
  | succ n ih => rw [sum, sum, ih, scale_add_scale]

theorem tensor_scale (c : K) (A : Mat K) (q : Quaternion a b) : A ⊗ q.scale c = (c • A) ⊗ q :=
  of_congr fun _ _ _ _ => by
    simp only [get_scale, Quaternion.scale, CommSemiring.mul_comm c (A.get ..), Semiring.mul_assoc]

theorem tensor_opposite {s t} (differ : s ^^ t) (A : Mat K) (q : Quaternion a b) :
    ((sign s : K) • A ⊗ q) + ((sign t : K) • A ⊗ q) = O A.size := by
  refine of_congr fun i j _ _ => ?_
  have cancel : (sign s + sign t : K) = 0 := by
    cases s <;> cases t <;> cases differ
    · exact AddCommGroup.add_neg_cancel 1
    · exact Ring.neg_add_cancel 1
  simp only [get_tensor, get_scale, scale_add_scale, ← Semiring.right_distrib, cancel]
  rw [Semiring.zero_mul, scale_by_zero]

theorem I_tensor_one (n) : I n ⊗ (1 : Quaternion a b) = I n := by
  refine of_congr (n := n) fun i j hi hj => ?_
  rw [get_I hi hj]
  split
  · simp only [Quaternion.scale, quaternion_one, Semiring.one_mul]
  · exact scale_by_zero _

def Letter.quaternion (a b : K) : Letter → Quaternion a b
  | .I => 1
  | .X => e
  | .Y => f
  | .Z => ef

/-- Multiply out products of 1, e, f and ef. -/
macro "multiply_quaternions" : tactic => `(tactic|
  simp only [Letter.quaternion, Letter.opposed, e, f, ef, sign, cond, Quaternion.scale, quaternion_mul,
    quaternion_one, Semiring.mul_zero, Semiring.zero_mul, Semiring.mul_one, Semiring.one_mul, Ring.mul_neg,
    Ring.neg_mul, Ring.sub_eq_add_neg, Semiring.add_zero, AddCommMonoid.zero_add, AddCommGroup.neg_neg,
    AddCommGroup.neg_zero])

theorem quaternion_swap (x y : Letter) :
    x.quaternion a b * y.quaternion a b =
      (y.quaternion a b * x.quaternion a b).scale (sign (x.opposed y)) := by
  cases x <;> cases y <;> multiply_quaternions

theorem quaternion_square (ha : IsUnit a) (hb : IsUnit b) :
    ∀ x : Letter, ∃ c, IsUnit c ∧ x.quaternion a b * x.quaternion a b = Quaternion.scale c 1
  | .I => ⟨1, isUnit_one, by multiply_quaternions⟩
  | .X => ⟨a, ha, by multiply_quaternions⟩
  | .Y => ⟨b, hb, by multiply_quaternions⟩
  | .Z => ⟨sign true * (a * b), IsUnit.mul (isUnit_sign _) (IsUnit.mul ha hb), by multiply_quaternions⟩

def Member.over (a b : K) (n : Nat) (m : Member K) : Mat (Quaternion a b) :=
  m.matrix n ⊗ m.tail.quaternion a b

variable {test : Member K → Member K → Bool} {length : Nat} {members : List (Member K)}

theorem Passes.shape_over (passes : Passes test length members) (n) :
    HasShape (members.map (Member.over a b n)) members.length (2 ^ length * n) :=
  ⟨List.length_map _, List.forall_mem_map.2 fun m mem => passes.lengths m mem ▸ size_word (K := K) n _⟩

theorem Passes.invertible_over (passes : Passes test length members) (n) (ha : IsUnit a) (hb : IsUnit b) :
    ∀ A ∈ members.map (Member.over a b n), HasInverse A := by
  refine List.forall_mem_map.2 fun m mem => ?_
  obtain ⟨c, hc, square⟩ := Member.square n (passes.units m mem)
  obtain ⟨c', hc', square'⟩ := quaternion_square ha hb m.tail
  obtain ⟨d, inverse⟩ := IsUnit.mul hc hc'
  have inverse : c' * (d * c) = 1 := by rw [← inverse]; clear square square' inverse; grobner
  refine ⟨d • m.matrix n ⊗ m.tail.quaternion a b, rfl, ?_⟩
  simp only [Member.over, tensor_mul, mul_scale, scale_mul, square, square', tensor_scale, scale_scale]
  rw [inverse, one_scale, I_tensor_one]
  exact ⟨rfl, rfl⟩

theorem Passes.anticommuting_over (passes : Passes Member.opposed length members) (n) :
    (members.map (Member.over a b n)).Pairwise fun A B => A * B + B * A = O A.size := by
  refine passes.pairwise fun m _ m' _ lengths passed => ?_
  simp only [Member.over, tensor_mul]
  rw [Member.swap n lengths, quaternion_swap, tensor_scale, scale_scale, sign_mul]
  conv => lhs; rhs; rw [← one_scale (m'.matrix n * m.matrix n)]
  refine (tensor_opposite (t := false) ?_ _ _).trans (congrArg O (Member.sizes n lengths).symm)
  rwa [Bool.xor_false, Bool.xor_comm]
end

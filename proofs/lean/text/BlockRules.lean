/-! ## Words that end in a matrix -/

section
variable {K : Type} [CommRing K]

theorem anticommutes_iff {A B : Mat K} (sizes : A.size = B.size) :
    A * B + B * A = O A.size ↔ A * B = (-1) • (B * A) := by
  refine ⟨fun total => matrix_ext sizes fun i j hi hj => ?_, fun swap => swap ▸ sizes ▸ add_negative _⟩
  have entry : (A * B).get i j + (B * A).get i j = 0 :=
    (get_of _ hi hj).symm.trans ((congrArg (·.get i j) total).trans (get_of _ hi hj))
  rw [get_scale]
  clear total sizes hi hj
  grobner

theorem anticommuting_left {A B C D : Mat K} (sizes : A.size = B.size) (others : C.size = D.size)
    (anticommute : A * B + B * A = O A.size) (commute : C * D = D * C) :
    (A ⊙ C) * (B ⊙ D) + (B ⊙ D) * (A ⊙ C) = O (A ⊙ C).size := by
  rw [anticommutes_iff (by simp [sizes, others]), kronecker_mul others.symm, kronecker_mul others]
  rw [(anticommutes_iff sizes).1 anticommute, commute, scale_kronecker]

theorem anticommuting_right (A : Mat K) {C D : Mat K} (sizes : C.size = D.size)
    (anticommute : C * D + D * C = O C.size) : (A ⊙ C) * (A ⊙ D) + (A ⊙ D) * (A ⊙ C) = O (A ⊙ C).size := by
  rw [anticommutes_iff (by simp [sizes]), kronecker_mul sizes.symm, kronecker_mul sizes]
  rw [(anticommutes_iff sizes).1 anticommute, kronecker_scale]

theorem inverse_of_kronecker {A C : Mat K} : HasInverse A → HasInverse C → HasInverse (A ⊙ C)
  | ⟨B, size, right, left⟩, ⟨D, size', right', left'⟩ =>
    ⟨B ⊙ D, by simp [size, size'], by rw [kronecker_mul size', right, right', I_kronecker_I]; rfl,
      by rw [kronecker_mul size'.symm, left, left', I_kronecker_I]; rfl⟩

theorem inverse_of_I (n) : HasInverse (I n : Mat K) := ⟨I n, rfl, I_mul (n := n) rfl, I_mul (n := n) rfl⟩

def padded (padding : Nat) (C : Mat K) : Mat K := bif padding == 1 then C else C ⊙ I padding

theorem padded_eq (padding) (C : Mat K) : padded padding C = C ⊙ I padding := by
  cases one : padding == 1
  · rw [padded, one]; rfl
  · cases eq_of_beq one
    exact (kronecker_one C).symm

/-- Each head but the last is followed by an identity, and the last one by each of the blocks. -/
def extended (heads : List (Mat K)) (last : Mat K) (blocks : List (Mat K)) (n padding : Nat) : List (Mat K) :=
  heads.map (· ⊙ padded padding (I n)) ++ blocks.map (last ⊙ padded padding ·)

variable {heads blocks : List (Mat K)} {last : Mat K} {count count' m n : Nat}

theorem heads_hold {length spellings} {list : List (Mat K)}
    (all : Spelling.AllPass Spelling.opposed length spellings)
    (plain : spellings.all (·.tail matches .I)) (same : spellings.map (Spelling.matrix [] 1) = list) :
    (HasShape list list.length (2 ^ length) ∧ Anticommuting list) ∧ ∀ A ∈ list, HasInverse A := by
  have passes := Spelling.passes ([] : List K) [] (Spelling.opposed_eq _ _) (List.forall_mem_nil _) all
  refine Spelling.written [] [] 1 (fun A _ => A) ?_ same
    (P := fun list =>
      (HasShape list list.length (2 ^ length) ∧ Anticommuting list) ∧ ∀ A ∈ list, HasInverse A)
  exact ⟨⟨⟨rfl, (unpadded (passes.shape 1)).2⟩, passes.anticommuting (Spelling.plain _ _ plain) 1⟩,
    passes.invertible 1⟩

theorem extended_anticommuting (padding)
    (words : HasShape (heads ++ [last]) count m ∧ Anticommuting (heads ++ [last]))
    (tails : HasShape blocks count' n ∧ Anticommuting blocks) :
    HasShape (extended heads last blocks n padding) (heads.length + count') (m * (n * padding)) ∧
      Anticommuting (extended heads last blocks n padding) := by
  obtain ⟨of_heads, of_last⟩ := List.forall_mem_append.1 words.1.2
  obtain ⟨among, _, across⟩ := List.pairwise_append.1 words.2
  have of_last := of_last last (.head _)
  have of_blocks := tails.1.2
  simp only [extended, padded_eq]
  refine ⟨⟨by simp [tails.1.1], List.forall_mem_append.2 ⟨?_, ?_⟩⟩, List.pairwise_append.2 ⟨?_, ?_, ?_⟩⟩
  · exact List.forall_mem_map.2 fun A mem => by simp [of_heads A mem]
  · exact List.forall_mem_map.2 fun C mem => by simp [of_last, of_blocks C mem]
  · refine List.pairwise_map.2 (among.imp_of_mem fun mem mem' pair => ?_)
    exact anticommuting_left ((of_heads _ mem).trans (of_heads _ mem').symm) rfl pair rfl
  · refine List.pairwise_map.2 (tails.2.imp_of_mem fun mem mem' pair => ?_)
    have sizes := (of_blocks _ mem).trans (of_blocks _ mem').symm
    exact anticommuting_right last (by simp [sizes]) (anticommuting_left sizes rfl pair rfl)
  · refine List.forall_mem_map.2 fun A mem => List.forall_mem_map.2 fun C mem' => ?_
    cases of_blocks C mem'
    refine anticommuting_left ((of_heads A mem).trans of_last.symm) rfl (across A mem last (.head _)) ?_
    rw [I_kronecker_I]
    exact (I_mul (A := C ⊙ I padding) rfl).trans (mul_I (C ⊙ I padding)).symm

theorem extended_invertible (n padding) (words : ∀ A ∈ heads ++ [last], HasInverse A)
    (tails : ∀ C ∈ blocks, HasInverse C) : ∀ A ∈ extended heads last blocks n padding, HasInverse A := by
  obtain ⟨of_heads, of_last⟩ := List.forall_mem_append.1 words
  simp only [extended, padded_eq]
  refine List.forall_mem_append.2 ⟨List.forall_mem_map.2 fun A mem => ?_,
    List.forall_mem_map.2 fun C mem => ?_⟩
  · exact inverse_of_kronecker (of_heads A mem) (inverse_of_kronecker (inverse_of_I n) (inverse_of_I _))
  · exact inverse_of_kronecker (of_last _ (.head _)) (inverse_of_kronecker (tails C mem) (inverse_of_I _))
end

/-! ## From lists of rows to square matrices -/

section
variable {K : Type} [Scalars K] {n count : Nat}

def IsSquare (n : Nat) (A : Matrix K) : Prop := A.map List.length = .replicate n n

theorem IsSquare.height {A : Matrix K} (square : IsSquare n A) : A.length = n := by
  simpa using congrArg List.length square

theorem IsSquare.width {A : Matrix K} (square : IsSquare n A) (p) : (row A p).length ≤ n := by
  rw [row, List.getD_eq_getElem?_getD]
  cases found : A[p]?
  · exact Nat.zero_le n
  · exact Nat.le_of_eq (List.eq_of_mem_replicate (square ▸ List.mem_map_of_mem (List.mem_of_getElem? found)))

theorem dot_eq_sum (n) : ∀ u v : List K, u.length ≤ n ∨ v.length ≤ n →
    dot u v = sum (fun k => u.getD k 0 * v.getD k 0) n := by
  induction n with
  | zero => exact fun | [], _, _ | _ :: _, [], _ => rfl
  | succ n ih =>
    intro u v short
    have later := ih u.tail v.tail (by simp only [List.length_tail]; omega)
    have step : dot u v = u.getD 0 0 * v.getD 0 0 + dot u.tail v.tail := by
      cases u <;> cases v <;> simp [dot, Semiring.mul_zero, Semiring.zero_mul, Semiring.add_zero]
    rw [Nat.add_comm, sum_add, step, later]
    simp [sum, AddCommMonoid.zero_add, Nat.add_comm 1]

/-- The first n rows and columns. -/
def corner (n : Nat) (A : Matrix K) : Mat K := .of n fun i j => (row A i).getD j 0

theorem get_product {A B : Matrix K} {p q} (short : (row A p).length ≤ n ∨ B.length ≤ n) (hp : p < n)
    (hq : q < n) :
    (corner n A * corner n B).get p q = dot (row A p) (column B q) := by
  rw [get_mul (A := corner n A) hp hq, dot_eq_sum n _ _ (by simpa [column] using short)]
  refine sum_congr fun k (hk : k < n) => ?_
  rw [corner, corner, get_of _ hp hk, get_of _ hk hq]
  exact congrArg _ (getD_map (·.getD q 0) B k []).symm

theorem IsSquare.corner {A : Matrix K} (square : IsSquare n A) : ofRows A = corner n A := square.height ▸ rfl

def blocks (A : Nat → Matrix K) (count : Nat) : List (Mat K) := (List.range count).map fun k => ofRows (A k)

variable {A : Nat → Matrix K} (squares : ∀ k < count, IsSquare n (A k))
include squares

theorem blocks_anticommuting (pairs : ∀ j < count, ∀ k < count, j ≠ k → Anticommute (A j) (A k)) :
    HasShape (blocks A count) count n ∧ Anticommuting (blocks A count) := by
  refine ⟨⟨by simp [blocks], List.forall_mem_map.2 fun k mem => (squares k (List.mem_range.1 mem)).height⟩,
    ?_⟩
  refine List.pairwise_map.2 (List.pairwise_lt_range.imp_of_mem fun {j k} hj hk less => ?_)
  rw [List.mem_range] at hj hk
  rw [(squares j hj).corner, (squares k hk).corner]
  refine of_congr (n := n) fun p q hp hq => ?_
  rw [get_product (.inl ((squares j hj).width p)) hp hq, get_product (.inl ((squares k hk).width p)) hp hq]
  have height := (squares j hj).height
  exact pairs j hj k hk (by omega) p (by omega) q (by omega)

theorem blocks_invertible (each : ∀ k < count, Invertible (A k)) : ∀ C ∈ blocks A count, HasInverse C := by
  refine List.forall_mem_map.2 fun k mem => ?_
  have square := squares k (List.mem_range.1 mem)
  have height := square.height
  obtain ⟨B, right, left⟩ := each k (List.mem_range.1 mem)
  rw [square.corner]
  refine ⟨corner n B, rfl, ?_, ?_⟩ <;> refine matrix_ext rfl fun p q (hp : p < n) (hq : q < n) => ?_
  · rw [get_product (.inl (square.width p)) hp hq, get_I (n := (corner n (A k)).size) hp hq]
    exact AddCommGroup.sub_eq_zero_iff.1 (right p (by omega) q (by omega))
  · rw [get_product (.inr (Nat.le_of_eq height)) hp hq, get_I (n := (corner n (A k)).size) hp hq]
    exact AddCommGroup.sub_eq_zero_iff.1 (left p (by omega) q (by omega))
end

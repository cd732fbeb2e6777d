/-! ## Conjugate transposes over a quaternion algebra -/

section
variable {K : Type} [ConjRing K] {a b : K}

theorem quaternion_conj (q : Quaternion a b) : conj q = ⟨conj q.w, -conj q.x, -conj q.y, -conj q.z⟩ := rfl

theorem adjoint_tensor (A : Mat K) (q : Quaternion a b) : (A ⊗ q)ᴴ = Aᴴ ⊗ conj q :=
  of_congr fun _ _ _ _ => by
    simp only [get_tensor, get_adjoint, quaternion_conj, Quaternion.scale, ConjRing.conj_mul, Ring.mul_neg]

theorem conj_quaternion (x : Letter) :
    conj (x.quaternion a b) = (x.quaternion a b).scale (sign !(x matches .I)) := by
  cases x <;> simp only [Bool.not, quaternion_conj] <;> multiply_quaternions <;>
    simp only [conj_one, conj_zero, AddCommGroup.neg_zero]

theorem Member.adjoint_over (n) {m : Member K} (kind : Conjugates m.scalar m.imaginary) :
    (m.over a b n)ᴴ = (sign m.skewHermitian : K) • m.matrix n ⊗ m.tail.quaternion a b := by
  rw [Member.over, adjoint_tensor, Member.adjoint n kind, conj_quaternion, tensor_scale, scale_scale]
  rw [sign_mul, Bool.xor_comm]
  rfl

theorem Passes.orthogonal_over {length} {members : List (Member K)}
    (passes : Passes Member.orthogonal length members)
    (kinds : ∀ m ∈ members, Conjugates m.scalar m.imaginary) (n) :
    MutuallyOrthogonal (members.map (Member.over a b n)) := by
  refine passes.pairwise fun m mem m' mem' lengths passed => ?_
  rw [Member.adjoint_over n (kinds m mem), Member.adjoint_over n (kinds m' mem')]
  simp only [Member.over, tensor_mul, mul_scale]
  rw [Member.swap n lengths, quaternion_swap, tensor_scale, scale_scale, scale_scale, sign_mul, sign_mul]
  refine (tensor_opposite ?_ _ _).trans (congrArg O (Member.sizes n lengths).symm)
  rw [← passed, Member.orthogonal, Member.opposed]
  simp only [Bool.xor_comm, Bool.xor_left_comm, Bool.xor_assoc]
end

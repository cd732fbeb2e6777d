/-! ## Inverses in a derivation -/

namespace Words.Setting
variable {n : Nat} {C : Context} {v : Values K} {w : List K} {atoms : List (Square K n)}
  (S : Setting C v w atoms) {p x : Words} {P : Square K n}
include S

/-- The two facts about an inverse that has a letter of its own. -/
theorem inverse (hp : p.Is w atoms P) (invertible : Invertible P) (hx : x.Is w atoms P⁻¹) :
    (lessOne C p x).Is w atoms 0 ∧ (lessOne C x p).Is w atoms 0 :=
  ⟨S.lessOne_zero hp hx (inverse_spec invertible).1, S.lessOne_zero hx hp (inverse_spec invertible).2⟩

/-- Any other inverse is a number, another inverse, or the adjoint of one. -/
theorem known_inverse (hp : p.Is w atoms P) (invertible : Invertible P) (terms)
    (zero : Vanishes w atoms (lessOne C p (polynomial C terms))) : (polynomial C terms).Is w atoms P⁻¹ :=
  have ⟨_, value⟩ := S.has_value terms
  value.as (inverse_unique invertible (S.product_is_one hp value zero))

end Words.Setting

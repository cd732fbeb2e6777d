/-! ## Explicit inverses -/

open Grid in
theorem Grid.Setting.inverse {C v w n a} {A : Square K n} (S : Setting C v w n) (ha : Is w a A) (rows)
    (checked : let o := arithmetic C n
      areEqual n (o.mul a (read C n rows)) o.one && areEqual n (o.mul (read C n rows) a) o.one) :
    Invertible A ∧ (read C n rows).Is w A⁻¹ := by
  obtain ⟨right, left⟩ := Bool.and_eq_true_iff.mp checked
  have hx := S.is_rows rows
  have right := (S.sound.mul ha hx).equal S.sound.one right
  have invertible : Invertible A := ⟨_, right, (S.sound.mul hx ha).equal S.sound.one left⟩
  exact ⟨invertible, inverse_unique invertible right ▸ hx⟩

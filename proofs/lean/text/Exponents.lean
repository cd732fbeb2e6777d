/-- A decoder's plan for symbol k: `none` conditions on it, and `some g` decodes it in group g. -/
abbrev Plan := Nat → Option Nat

/-- Among n symbols, any two in different groups can be decoded `apart`. -/
def Works (n : Nat) (apart : Nat → Nat → Prop) (plan : Plan) : Prop :=
  ∀ j < n, ∀ k < n, plan j ≠ none → plan k ≠ none → plan j ≠ plan k → apart j k

/-- The number of symbols that are conditioned on or lie in group g. If each takes N values, decoding that
group takes N^cost. -/
def cost (n : Nat) (plan : Plan) (g : Nat) : Nat :=
  (List.range n).countP fun k => plan k = none ∨ plan k = some g

/-- Some plan decodes in N^e. -/
def ExponentAtMost (n : Nat) (apart : Nat → Nat → Prop) (e : Nat) : Prop :=
  ∃ plan, Works n apart plan ∧ ∀ g, cost n plan g ≤ e

/-- No plan decodes in less than N^e. -/
def ExponentAtLeast (n : Nat) (apart : Nat → Nat → Prop) (e : Nat) : Prop :=
  ∀ plan, Works n apart plan → ∃ g, e ≤ cost n plan g

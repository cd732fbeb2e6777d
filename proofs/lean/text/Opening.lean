set_option autoImplicit false
set_option linter.unusedVariables false
set_option linter.constructorNameAsVariable false
set_option maxRecDepth 100000
set_option maxHeartbeats 0
open Lean.Grind -- Lean's own classes of rings and fields
attribute [local instance] Ring.intCast
noncomputable section

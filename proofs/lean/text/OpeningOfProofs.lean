/-! # Proofs

Lean checks all that follows, so nobody has to read it. -/

namespace Proof
set_option linter.unusedSectionVars false
set_option linter.unusedSimpArgs false

section
variable {K : Type} [ConjRing K]

/-- Each scalar is real or imaginary, as its kind says. -/
def AllConjugate : List K → List Bool → Prop
  | [], [] => True
  | c :: values, kind :: kinds => Conjugates c kind ∧ AllConjugate values kinds
  | _, _ => False

theorem AllConjugate.get : ∀ {values : List K} {kinds}, AllConjugate values kinds →
    ∀ k, Conjugates (values.getD k 1) (kinds.getD k false)
  | [], [], _, _ => real conj_one
  | _ :: _, _ :: _, all, 0 => all.1
  | _ :: _, _ :: _, all, k + 1 => all.2.get k

theorem Spelling.conjugates {values : List K} {kinds} (all : AllConjugate values kinds)
    {spellings : List Spelling} :
    ∀ m ∈ spellings.map (Spelling.member values kinds), Conjugates m.scalar m.imaginary := by
  refine List.forall_mem_map.2 fun ⟨_, scalar, _, _⟩ _ => .signed ?_ _
  cases scalar
  · exact real conj_one
  · exact all.get _
end

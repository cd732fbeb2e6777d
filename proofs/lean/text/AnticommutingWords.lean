theorem Passes.anticommuting {K : Type} [CommRing K] {length} {members : List (Member K)}
    (passes : Passes Member.opposed length members) (plain : ∀ m ∈ members, m.tail = .I) (n) :
    Anticommuting (members.map (Member.matrix n)) := by
  refine passes.pairwise fun m mem m' _ lengths passed => ?_
  have negative : opposed m.letters m'.letters = true := by
    simpa [Member.opposed, plain m mem, Letter.opposed] using passed
  rw [Member.swap n lengths, negative, Member.sizes n lengths]
  exact add_negative _

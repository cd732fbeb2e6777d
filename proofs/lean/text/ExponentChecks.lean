/-! ## Bounds on the exponent, from the graph of conflicts -/

/-- Whether j and k conflict. -/
abbrev Graph := Nat → Nat → Bool

def listedGraph (conflicts : List (List Nat)) : Graph := fun j k => (row conflicts j).contains k

/-- The same for symbols that each hold two real ones. -/
def pairedGraph (conflicts : List (List Nat)) : Graph := fun j k =>
  (List.range 2).any fun a => (List.range 2).any fun b => listedGraph conflicts (2 * j + a) (2 * k + b)

section
variable {T : Table} {n : Nat} {R apart : Nat → Nat → Prop} {graph : Graph}

def Covers (n : Nat) (graph : Graph) (apart : Nat → Nat → Prop) : Prop :=
  ∀ j < n, ∀ k < n, j ≠ k → graph j k = false → apart j k

def IsForced (n : Nat) (graph : Graph) (apart : Nat → Nat → Prop) : Prop :=
  ∀ j < n, ∀ k < n, j ≠ k → apart j k → graph j k = false

theorem listedGraph_false (conflicts j k) : listedGraph conflicts j k = false ↔ k ∉ row conflicts j := by
  rw [listedGraph, ← List.contains_iff_mem, Bool.not_eq_true]

theorem pairedGraph_false (conflicts j k) :
    pairedGraph conflicts j k = false ↔ ∀ a < 2, ∀ b < 2, 2 * k + b ∉ row conflicts (2 * j + a) := by
  simp only [pairedGraph, List.any_eq_false, List.mem_range, Bool.not_eq_true, listedGraph_false]

theorem Table.Shows.covers (shows : T.Shows n R) : Covers n (listedGraph T.failing) R :=
  fun j hj k hk distinct free => shows.holds j hj k hk distinct ((listedGraph_false ..).mp free)

theorem Table.Shows.isForced (shows : T.Shows n R) (exact : T.isExact) :
    IsForced n (listedGraph T.failing) R :=
  fun j hj k hk distinct related => (listedGraph_false ..).mpr (shows.fails exact j hj k hk distinct related)

theorem Table.Shows.coversPairs (m : Nat) (shows : T.Shows (2 * m) R) :
    Covers m (pairedGraph T.failing) fun j k => ∀ a < 2, ∀ b < 2, R (2 * j + a) (2 * k + b) :=
  fun _ _ _ _ _ free a ha b hb =>
    shows.holds _ (by omega) _ (by omega) (by omega) ((pairedGraph_false ..).mp free a ha b hb)

theorem Table.Shows.isForcedOnPairs (m : Nat) (shows : T.Shows (2 * m) R) (exact : T.isExact) :
    IsForced m (pairedGraph T.failing) fun j k => ∀ a < 2, ∀ b < 2, R (2 * j + a) (2 * k + b) :=
  fun _ _ _ _ _ related => (pairedGraph_false ..).mpr fun a ha b hb =>
    shows.fails exact _ (by omega) _ (by omega) (by omega) (related a ha b hb)

/-- The groups of the plan are numbered below n. -/
def checkPlan (n : Nat) (graph : Graph) (e : Nat) (plan : Plan) : Bool :=
  ((List.range n).all fun j => (plan j).all (· < n) && (List.range n).all fun k =>
    (plan j).isNone || (plan k).isNone || plan j == plan k || !graph j k) &&
  (List.range (n + 1)).all fun g => cost n plan g ≤ e

theorem Covers.atMost (covers : Covers n graph apart) {e : Nat} (groups : List (Option Nat))
    (checked : checkPlan n graph e (groups.getD · none)) : ExponentAtMost n apart e := by
  generalize (groups.getD · none) = plan at checked
  simp only [checkPlan, Bool.and_eq_true, List.all_eq_true, List.mem_range, decide_eq_true_eq] at checked
  obtain ⟨pairs, costs⟩ := checked
  refine ⟨plan, fun j hj k hk keptJ keptK different => ?_, fun g => ?_⟩
  · refine covers j hj k hk (mt (congrArg plan) different) ?_
    simpa [keptJ, keptK, different] using (pairs j hj).2 k hk
  · by_cases used : g < n
    · exact costs g (by omega)
    · refine Nat.le_trans (List.countP_mono_left fun k member counted => ?_) (costs n (by omega))
      rcases decide_eq_true_iff.mp counted with conditioned | grouped
      · exact decide_eq_true (.inl conditioned)
      · exact absurd (by simpa [grouped] using (pairs k (List.mem_range.mp member)).1) used

/-- An argument by cases that no plan is cheap. -/
inductive Cases
  /-- Too many symbols are conditioned on. -/
  | many
  /-- These symbols are connected and not conditioned on, so they and their neighbours count for one group. -/
  | connected (root : Nat) (others : List Nat)
  /-- Either this symbol is conditioned on, or it is not. -/
  | split (symbol : Nat) (conditioned kept : Cases)

/-- All are kept, and each conflicts with a later one or with the root. -/
def isConnected (graph : Graph) (kept : List Nat) (root : Nat) : List Nat → Bool
  | [] => kept.contains root
  | k :: others => kept.contains k && (root :: others).any (graph k) && isConnected graph kept root others

def Cases.check (n : Nat) (graph : Graph) (e : Nat) : Cases → List Nat → List Nat → Bool
  | many, conditioned, _ => e ≤ (List.range n).countP conditioned.contains
  | connected root others, conditioned, kept =>
    isConnected graph kept root others && e ≤ (List.range n).countP fun k =>
      (root :: others).any (graph k) || (root :: others).contains k || conditioned.contains k
  | split k first second, conditioned, kept =>
    first.check n graph e (k :: conditioned) kept && second.check n graph e conditioned (k :: kept)

variable {plan : Plan} (together : ∀ j k, graph j k → plan j ≠ none → plan k ≠ none → plan j = plan k)
include together

theorem one_group {kept : List Nat} (areKept : ∀ k ∈ kept, plan k ≠ none) {root : Nat} (others : List Nat)
    (checked : isConnected graph kept root others) :
    plan root ≠ none ∧ ∀ k ∈ root :: others, plan k = plan root := by
  induction others with
  | nil => exact ⟨areKept _ (List.contains_iff_mem.mp checked), by simp⟩
  | cons k others ih =>
    simp only [isConnected, Bool.and_eq_true, List.any_eq_true, List.contains_iff_mem] at checked
    obtain ⟨⟨isKept, j, member, conflict⟩, rest⟩ := checked
    obtain ⟨rootKept, same⟩ := ih rest
    have new := together k j conflict (areKept k isKept) (same j member ▸ rootKept)
    exact ⟨rootKept, by simpa [new, same j member] using same⟩

theorem Cases.sound {e : Nat} (argument : Cases) (conditioned kept : List Nat)
    (areConditioned : ∀ k ∈ conditioned, plan k = none) (areKept : ∀ k ∈ kept, plan k ≠ none)
    (checked : argument.check n graph e conditioned kept) : ∃ g, e ≤ cost n plan g := by
  induction argument generalizing conditioned kept with
  | many =>
    refine ⟨0, Nat.le_trans (decide_eq_true_iff.mp checked) (List.countP_mono_left fun k _ member => ?_)⟩
    exact decide_eq_true (.inl (areConditioned k (List.contains_iff_mem.mp member)))
  | split k first second ihFirst ihSecond =>
    obtain ⟨checkedFirst, checkedSecond⟩ := Bool.and_eq_true_iff.mp checked
    by_cases choice : plan k = none
    · exact ihFirst _ _ (List.forall_mem_cons.mpr ⟨choice, areConditioned⟩) areKept checkedFirst
    · exact ihSecond _ _ areConditioned (List.forall_mem_cons.mpr ⟨choice, areKept⟩) checkedSecond
  | connected root others =>
    obtain ⟨joined, counted⟩ := Bool.and_eq_true_iff.mp checked
    obtain ⟨rootKept, same⟩ := one_group together areKept others joined
    obtain ⟨g, group⟩ := Option.ne_none_iff_exists'.mp rootKept
    refine ⟨g, Nat.le_trans (decide_eq_true_iff.mp counted) (List.countP_mono_left fun k _ reason => ?_)⟩
    simp only [Bool.or_eq_true, List.any_eq_true, List.contains_iff_mem] at reason
    refine decide_eq_true (Classical.or_iff_not_imp_left.mpr fun isKept => group ▸ ?_)
    rcases reason with (⟨j, member, conflict⟩ | member) | member
    · exact (together k j conflict isKept (same j member ▸ rootKept)).trans (same j member)
    · exact same k member
    · exact absurd (areConditioned k member) isKept

omit together

/-- A graph on n symbols whose edges are the bits of one number, which is quick to look into. -/
def bitGraph (n bits : Nat) : Graph := fun j k =>
  Nat.blt j n && Nat.blt k n && Nat.testBit bits (Nat.add (Nat.mul j n) k)

theorem IsForced.atLeast (forced : IsForced n graph apart) {e : Nat} (bits : Nat) (argument : Cases)
    (edges : (List.range n).all fun j => (List.range n).all fun k => !bitGraph n bits j k || graph j k)
    (checked : argument.check n (bitGraph n bits) e [] []) : ExponentAtLeast n apart e := by
  intro plan works
  refine argument.sound (fun j k edge keptJ keptK => ?_) [] [] (fun _ => nofun) (fun _ => nofun) checked
  obtain ⟨⟨hj, hk⟩, _⟩ : (j < n ∧ k < n) ∧ _ := by
    simpa only [bitGraph, Bool.and_eq_true, Nat.blt_eq] using edge
  refine Classical.byContradiction fun different => ?_
  have free := forced j hj k hk (mt (congrArg plan) different) (works j hj k hk keptJ keptK different)
  have listed := List.all_eq_true.mp (List.all_eq_true.mp edges j (List.mem_range.mpr hj)) k
    (List.mem_range.mpr hk)
  rw [edge, free] at listed
  cases listed

end

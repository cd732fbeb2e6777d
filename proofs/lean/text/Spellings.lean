/-! ## Words as they are written

A word is kept as runs of equal letters, so that the sign of two words takes a few steps, however long
they are. -/

abbrev Runs := List (Letter × Nat)

def Runs.letters (runs : Runs) : List Letter := runs.flatMap fun run => .replicate run.2 run.1

def isOdd (n : Nat) : Bool := Nat.beq (Nat.mod n 2) 1

/-- `^^` and `&&`, written with recursors, which Lean's kernel evaluates much faster. -/
def differ (s t : Bool) : Bool := Bool.rec t (Bool.rec true false t) s
def both (s t : Bool) : Bool := Bool.rec false t s

theorem differ_eq (s t) : differ s t = (s ^^ t) := by cases s <;> cases t <;> rfl
theorem both_eq (s t) : both s t = (s && t) := by cases s <;> rfl

/-- `opposed`, for n letters x and then a word whose sign against any runs is `rest`. -/
def opposedRun (x : Letter) (rest : Runs → Bool) (runs : Runs) : Nat → Bool :=
  List.rec (fun _ => false)
    (fun run others next n => Prod.rec (fun y m => Bool.rec
      (differ (both (x.opposed y) (isOdd m)) (next (Nat.sub n m)))
      (differ (both (x.opposed y) (isOdd n)) (rest ((y, Nat.sub m n) :: others)))
      (Nat.ble n m)) run)
    runs

def opposedRuns (runs : Runs) : Runs → Bool :=
  List.rec (fun _ => false) (fun run _ rest others => Prod.rec (opposedRun · rest others) run) runs

def skewRuns : Runs → Bool
  | [] => false
  | (x, n) :: runs => (x.skew && isOdd n) ^^ skewRuns runs

theorem odd_times (s t : Bool) (n) : (s ^^ ((s && isOdd n) ^^ t)) = ((s && isOdd (n + 1)) ^^ t) := by
  have flips : isOdd (n + 1) = !isOdd n := by
    show Nat.beq ((n + 1) % 2) 1 = !Nat.beq (n % 2) 1
    rcases Nat.mod_two_eq_zero_or_one n with parity | parity <;> rw [Nat.add_mod, parity] <;> rfl
  rw [flips]
  cases s <;> cases t <;> cases isOdd n <;> rfl

theorem zero_times (s t : Bool) : t = ((s && isOdd 0) ^^ t) := by cases s <;> cases t <;> rfl

theorem opposed_replicate (x y u v) :
    ∀ n, opposed (.replicate n x ++ u) (.replicate n y ++ v) = ((x.opposed y && isOdd n) ^^ opposed u v)
  | 0 => zero_times ..
  | n + 1 => (congrArg _ (opposed_replicate x y u v n)).trans (odd_times ..)

theorem skew_replicate (x u) : ∀ n, skew (.replicate n x ++ u) = ((x.skew && isOdd n) ^^ skew u)
  | 0 => zero_times ..
  | n + 1 => (congrArg _ (skew_replicate x u n)).trans (odd_times ..)

theorem skewRuns_eq : ∀ runs, skew (Runs.letters runs) = skewRuns runs
  | [] => rfl
  | (x, n) :: runs => (skew_replicate x _ n).trans (congrArg _ (skewRuns_eq runs))

theorem split_run {n m} (shorter : n ≤ m) (x : Letter) (u) :
    List.replicate m x ++ u = .replicate n x ++ (.replicate (m - n) x ++ u) := by
  rw [← List.append_assoc, List.replicate_append_replicate, Nat.add_sub_cancel' shorter]

theorem opposedRun_eq {u rest} (later : ∀ runs, opposed u (Runs.letters runs) = rest runs) (x runs n) :
    opposed (.replicate n x ++ u) (Runs.letters runs) = opposedRun x rest runs n := by
  induction runs generalizing n with
  | nil => cases List.replicate n x ++ u <;> rfl
  | cons run runs ih =>
    obtain ⟨y, m⟩ := run
    show opposed _ (.replicate m y ++ Runs.letters runs) =
      Bool.rec (differ _ (opposedRun x rest runs _)) _ (Nat.ble n m)
    simp only [differ_eq, both_eq]
    cases shorter : Nat.ble n m
    · rw [split_run (Nat.le_of_not_le (Nat.not_le_of_not_ble_eq_true (ne_true_of_eq_false shorter))) x]
      exact (opposed_replicate ..).trans (congrArg _ (ih _))
    · rw [split_run (Nat.le_of_ble_eq_true shorter) y]
      exact (opposed_replicate ..).trans (congrArg _ (later ((y, m - n) :: runs)))

theorem opposedRuns_eq : ∀ u v, opposed (Runs.letters u) (Runs.letters v) = opposedRuns u v
  | [], _ => rfl
  | (x, n) :: u, v => opposedRun_eq (opposedRuns_eq u) x v n

/-- A member of a family. Its `scalar`, if it has one, is a place in a list of scalars. -/
structure Spelling where
  negative : Bool
  scalar : Option Nat
  runs : Runs
  tail : Letter

section
variable {K : Type} [CommRing K]

def factor : Letter × Nat → Mat K
  | (x, 1) => x.matrix
  | (x, n) => x.matrix ^⊙ n

def product (padding : Nat) : Runs → Mat K
  | [] => I padding
  | [run] => bif padding == 1 then factor run else factor run ⊙ I padding
  | run :: runs => factor run ⊙ product padding runs

theorem factor_word (x n) : (factor (x, n) : Mat K) = word 1 (.replicate n x) := by
  match n with
  | 1 => exact word_letter x
  | 0 | _ + 2 => exact word_power ..

theorem product_word (n) : ∀ runs, (product n runs : Mat K) = word n (Runs.letters runs)
  | [] => rfl
  | [(x, k)] => by
    refine Eq.trans ?_ (word_append n (.replicate k x) [])
    rw [product, factor_word]
    cases padded : n == 1
    · rfl
    · cases eq_of_beq padded
      exact (kronecker_one _).symm
  | (x, k) :: run :: runs => by
    refine Eq.trans ?_ (word_append n (.replicate k x) _)
    exact congr (congrArg _ (factor_word x k)) (product_word n (run :: runs))

namespace Spelling
-- The scalars, and which of them are imaginary.
variable (values : List K) (kinds : List Bool)

/-- The matrix, in the very form that the claims have. -/
def matrix (padding : Nat) (s : Spelling) : Mat K :=
  let scaled : Mat K := match s.scalar with
    | none => product padding s.runs
    | some k => values.getD k 1 • product padding s.runs
  bif s.negative then -scaled else scaled

def imaginary (s : Spelling) : Bool := s.scalar.elim false (kinds.getD · false)

def member (s : Spelling) : Member K :=
  ⟨sign s.negative * s.scalar.elim 1 (values.getD · 1), s.imaginary kinds, s.runs.letters, s.tail⟩

theorem matrix_eq (n) (s : Spelling) : s.matrix values n = (s.member values kinds).matrix n := by
  simp only [matrix, member, Member.matrix, product_word, ← scale_scale]
  cases s.negative <;> cases s.scalar <;> simp only [sign, cond, Option.elim, one_scale] <;> rfl

def skewHermitian (s : Spelling) : Bool := s.imaginary kinds ^^ skewRuns s.runs ^^ !(s.tail matches .I)

def opposed (s t : Spelling) : Bool := differ (opposedRuns s.runs t.runs) (s.tail.opposed t.tail)

def orthogonal (s t : Spelling) : Bool :=
  differ (differ (s.opposed t) (s.skewHermitian kinds)) (t.skewHermitian kinds)

theorem opposed_eq (s t : Spelling) : (s.member values kinds).opposed (t.member values kinds) = s.opposed t :=
  (congrArg (· ^^ _) (opposedRuns_eq ..)).trans (differ_eq ..).symm

theorem orthogonal_eq (s t : Spelling) :
    (s.member values kinds).orthogonal (t.member values kinds) = s.orthogonal kinds t := by
  rw [Member.orthogonal, opposed_eq, orthogonal, differ_eq, differ_eq]
  simp only [Member.skewHermitian, member, skewRuns_eq]
  rfl

/-- Test one word against those after it. -/
def passesAgainst (test : Spelling → Spelling → Bool) (length : Nat) (s : Spelling) (later : List Spelling) :
    Bool :=
  (s.runs.map (·.2)).sum == length && List.rec true (fun t _ rest => both (test s t) rest) later

/-- Test the first `count` words. The caller goes through a long list in parts, to save memory. -/
def firstPass (test : Spelling → Spelling → Bool) (length : Nat) : Nat → List Spelling → Bool
  | count + 1, s :: later => s.passesAgainst test length later && firstPass test length count later
  | _, _ => true

def AllPass (test : Spelling → Spelling → Bool) (length : Nat) : List Spelling → Prop
  | [] => True
  | s :: later => s.passesAgainst test length later ∧ AllPass test length later

theorem allPass {test length} : ∀ count {spellings : List Spelling}, firstPass test length count spellings →
    AllPass test length (spellings.drop count) → AllPass test length spellings
  | 0, _, _, rest | _ + 1, [], _, rest => rest
  | count + 1, _ :: _, first, rest =>
    have ⟨head, others⟩ := Bool.and_eq_true_iff.1 first
    ⟨head, allPass count others rest⟩

theorem passes {quick test length}
    (same : ∀ s t, test (member values kinds s) (member values kinds t) = quick s t)
    (units : ∀ c ∈ values, IsUnit c) {spellings} (all : AllPass quick length spellings) :
    Passes test length (spellings.map (member values kinds)) := by
  induction spellings with
  | nil => exact ⟨nofun, nofun, .nil⟩
  | cons s later ih =>
    obtain ⟨lengths, scalars, pairs⟩ := ih all.2
    obtain ⟨long, against⟩ := Bool.and_eq_true_iff.1 all.1
    refine ⟨List.forall_mem_cons.2 ⟨?_, lengths⟩, List.forall_mem_cons.2 ⟨?_, scalars⟩, .cons ?_ pairs⟩
    · simpa [member, Runs.letters] using long
    · refine IsUnit.mul (isUnit_sign _) ?_
      rcases s.scalar with _ | k
      · exact isUnit_one
      show IsUnit (values[k]?.getD 1)
      cases found : values[k]?
      · exact isUnit_one
      · exact units _ (List.mem_of_getElem? found)
    · clear ih all lengths scalars pairs
      induction later with
      | nil => nofun
      | cons t later ih =>
        have ⟨first, rest⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans against)
        exact List.forall_mem_cons.2 ⟨(same s t).trans first, ih rest⟩

theorem plain {spellings : List Spelling} (all : spellings.all (·.tail matches .I)) :
    ∀ m ∈ spellings.map (member values kinds), m.tail = .I := by
  refine List.forall_mem_map.2 fun s mem => ?_
  have tail := List.all_eq_true.1 all s mem
  split at tail <;> trivial

/-- Carry a claim about the members over to the matrices as they are written. -/
theorem written {α : Type} {P : List α → Prop} {family : List α} {spellings : List Spelling} (n)
    (place : Mat K → Letter → α)
    (holds : P ((spellings.map (member values kinds)).map fun m => place (m.matrix n) m.tail))
    (same : spellings.map (fun s => place (s.matrix values n) s.tail) = family) : P family := by
  rw [List.map_map] at holds
  simp only [← same, matrix_eq values kinds]
  exact holds

end Spelling
end

theorem unpadded {α : Type} {family : List (Mat α)} {count n} (shape : HasShape family count (n * 1)) :
    HasShape family count n :=
  Nat.mul_one n ▸ shape

theorem isUnit_rat {c : Rat} (nonzero : c ≠ 0) : IsUnit c := ⟨c⁻¹, Rat.mul_inv_cancel c nonzero⟩

/-! ## Explicit matrices -/

abbrev Grid := List (List Frac)

namespace Grid
open Matrices
variable (C : Context) (n : Nat)

def zero : Frac := .whole .zero

def entry (a : Grid) (j k : Nat) : Frac := (a.getD j []).getD k zero

def of (f : Nat → Nat → Frac) : Grid := (List.range n).map fun j => (List.range n).map (f j)

def dot (f : Nat → Frac) (places : List Nat) : Frac := List.rec zero (fun m _ rest => (f m).add rest) places

def arithmetic : Arithmetic Grid where
  zero := []
  one := of n fun j k => if j = k then .whole (.const 1) else zero
  neg a := of n fun j k => (a.entry j k).neg
  add a b := of n fun j k => (a.entry j k).add (b.entry j k)
  mul a b := of n fun j k => dot (fun m => (a.entry j m).mul C.rules (b.entry m k)) (List.range n)
  scale c a := of n fun j k => (c.normal C).mul C.rules (a.entry j k)
  adjoint a := of n fun j k => (a.entry k j).conj C.rules C.images

def read (rows : List (List Formula)) : Grid := of n fun j k => ((rows.getD j []).getD k 0).normal C

def areEqual (a b : Grid) : Bool :=
  (List.range n).all fun j => (List.range n).all fun k => ((a.entry j k).add (b.entry j k).neg).isZero

/-- The cofactor turns the difference of the entries in this place into a rational number that is not zero. -/
def differAt (a b : Grid) (j k : Nat) (cofactor : Formula) : Bool :=
  let product := ((a.entry j k).add (b.entry j k).neg).mul C.rules (cofactor.normal C)
  j < n && k < n && Frac.constant product.num != 0

def Is {n : Nat} (w : List K) (a : Grid) (A : Square K n) : Prop := ∀ j k : Fin n, (a.entry j k).Is w (A j k)

/-- The scalars meet the context. Its type also tells each step the size of the matrices. -/
structure Setting (v : Values K) (w : List K) (n : Nat) : Prop where
  fits : C.Fits v w

variable {C n} {v : Values K} {w : List K} {A B : Square K n} {a b : Grid}

theorem is_of {f : Nat → Nat → Frac} (each : ∀ j k : Fin n, (f j k).Is w (A j k)) : (of n f).Is w A := by
  intro j k
  simpa only [entry, of, List.getD_eq_getElem?_getD, List.getElem?_map, List.getElem?_range, Fin.is_lt,
    Option.map_some, Option.getD_some] using each j k

theorem is_dot {f : Nat → Frac} {g : Fin n → K} (each : ∀ m : Fin n, (f m).Is w (g m)) :
    (dot f (List.range n)).Is w (Square.sum g) := by
  have places : List.range n = (List.finRange n).map (·.val) := List.ext_getElem (by simp) (by simp)
  rw [places, Square.sum]
  exact (List.finRange n).rec (Frac.is_whole rfl) fun m _ rest => Frac.is_add (each m) rest

theorem Is.difference (ha : a.Is w A) (hb : b.Is w B) (j k : Fin n) :
    ((a.entry j k).add (b.entry j k).neg).Is w (A j k - B j k) :=
  Ring.sub_eq_add_neg (A j k) _ ▸ Frac.is_add (ha j k) (Frac.is_neg (hb j k))

theorem Is.equal (ha : a.Is w A) (hb : b.Is w B) (checked : areEqual n a b) : A = B := ext fun j k => by
  simp only [areEqual, List.all_eq_true, List.mem_range] at checked
  exact AddCommGroup.sub_eq_zero_iff.mp (Frac.eq_zero (ha.difference hb j k) (checked j j.2 k k.2))

namespace Setting
variable (S : Setting C v w n)
include S

theorem sound : (arithmetic C n).Sound v (Is (n := n) w) where
  zero _ _ := Frac.is_whole rfl
  one := is_of fun j k => by
    simp only [I, Fin.val_inj]
    split
    · exact Frac.is_whole Ring.intCast_one
    · exact Frac.is_whole rfl
  neg ha := is_of fun j k => Frac.is_neg (ha j k)
  add ha hb := is_of fun j k => Frac.is_add (ha j k) (hb j k)
  mul ha hb := is_of fun j k => is_dot fun m => Frac.is_mul S.fits.rules (ha j m) (hb m k)
  scale c _ _ ha := is_of fun j k => Frac.is_mul S.fits.rules (c.normal_is S.fits) (ha j k)
  adjoint ha := is_of fun j k => Frac.is_conj S.fits.rules S.fits.images (ha k j)

theorem is_term {names matrices} (each : Each (Is (n := n) w) names matrices) (t : Term) :
    (t.compute (arithmetic C n) names).Is w (t.eval v matrices) :=
  t.compute_is S.sound each

theorem is_rows (rows : List (List Formula)) :
    (read C n rows).Is w (Square.ofRows (rows.map (·.map (Formula.eval v))) : Square K n) := by
  refine is_of fun j k => ?_
  have mapped {α β : Type} (f : α → β) (l : List α) (m : Nat) (a) :
      (l.map f).getD m (f a) = f (l.getD m a) := by
    simp only [List.getD_eq_getElem?_getD, List.getElem?_map, Option.getD_map]
  have row := mapped (·.map (Formula.eval v)) rows j []
  have value := (congrArg (·.getD k 0) row).trans (mapped (Formula.eval v) _ k 0)
  exact (congrArg _ value).mpr (Formula.normal_is S.fits _)

theorem equal {names matrices} (each : Each (Is (n := n) w) names matrices) (left right : Term)
    (checked : areEqual n (left.compute (arithmetic C n) names) (right.compute (arithmetic C n) names)) :
    left.eval v matrices = right.eval v matrices :=
  (S.is_term each left).equal (S.is_term each right) checked

theorem different {names matrices} (each : Each (Is (n := n) w) names matrices) (left right : Term)
    (j k cofactor) (checked :
      differAt C n (left.compute (arithmetic C n) names) (right.compute (arithmetic C n) names)
        j k cofactor) :
    left.eval v matrices ≠ right.eval v matrices := by
  intro equal
  simp only [differAt, Bool.and_eq_true, decide_eq_true_eq, bne_iff_ne] at checked
  obtain ⟨⟨row, column⟩, nonzero⟩ := checked
  have difference := (S.is_term each left).difference (S.is_term each right) ⟨j, row⟩ ⟨k, column⟩
  have product := Frac.is_mul S.fits.rules difference (cofactor.normal_is S.fits)
  rw [Frac.Is, equal, AddCommGroup.sub_self, Semiring.zero_mul, Semiring.mul_zero,
    Frac.eval_of_constant nonzero] at product
  exact Scalars.zero_ne_one (eq_zero_of_int_mul nonzero ((Semiring.mul_one _).trans product.symm)).symm

end Setting
end Grid

/-! ## Formulas in matrices

Each formula of a claim is written once more as a `Term`. Lean sees that its value is the original. -/

inductive Term
  | name (k : Nat)
  | zero
  | one
  | neg (a : Term)
  | add (a b : Term)
  | sub (a b : Term)
  | mul (a b : Term)
  | scale (c : Formula) (a : Term)
  | pow (a : Term) (e : Nat)
  | adjoint (a : Term)

/-- A way to compute with matrices: as polynomials in letters, or entry by entry. -/
structure Arithmetic (α : Type) where
  zero : α
  one : α
  neg : α → α
  add : α → α → α
  mul : α → α → α
  scale : Formula → α → α
  adjoint : α → α

/-- `Is a A` says that a stands for the matrix A, and each operation keeps that true. -/
structure Arithmetic.Sound {α n} (o : Arithmetic α) (v : Values K) (Is : α → Square K n → Prop) : Prop where
  zero : Is o.zero 0
  one : Is o.one I
  neg {a A} : Is a A → Is (o.neg a) (-A)
  add {a A b B} : Is a A → Is b B → Is (o.add a b) (A + B)
  mul {a A b B} : Is a A → Is b B → Is (o.mul a b) (A * B)
  scale (c : Formula) {a A} : Is a A → Is (o.scale c a) (c.eval v • A)
  adjoint {a A} : Is a A → Is (o.adjoint a) Aᴴ

/-- Each item of one list stands for that of the other. -/
inductive Each {α β : Type} (Is : α → β → Prop) : List α → List β → Prop
  | nil : Each Is [] []
  | cons {a b as bs} : Is a b → Each Is as bs → Each Is (a :: as) (b :: bs)

theorem Each.getD {α β} {Is : α → β → Prop} {as bs a b} (each : Each Is as bs) (default : Is a b) (k) :
    Is (as.getD k a) (bs.getD k b) := by
  induction each generalizing k with
  | nil => exact default
  | cons first _ ih => cases k <;> first | exact first | exact ih _

namespace Term
variable {α : Type} {n : Nat}

def eval (v : Values K) (names : List (Square K n)) (t : Term) : Square K n :=
  Term.rec (names.getD · 0) 0 I (fun _ A => -A) (fun _ _ A B => A + B) (fun _ _ A B => A - B)
    (fun _ _ A B => A * B) (fun c _ A => c.eval v • A) (fun _ e A => A ^ e) (fun _ A => Aᴴ) t

def compute (o : Arithmetic α) (names : List α) (t : Term) : α :=
  Term.rec (names.getD · o.zero) o.zero o.one (fun _ => o.neg) (fun _ _ => o.add)
    (fun _ _ a b => o.add a (o.neg b)) (fun _ _ => o.mul) (fun c _ => o.scale c)
    (fun _ e a => Nat.rec o.one (fun _ power => o.mul power a) e) (fun _ => o.adjoint) t

theorem compute_is {o : Arithmetic α} {v : Values K} {Is : α → Square K n → Prop} (sound : o.Sound v Is)
    {names matrices} (each : Each Is names matrices) (t : Term) :
    Is (t.compute o names) (t.eval v matrices) := by
  induction t with
  | name k => exact each.getD sound.zero k
  | zero => exact sound.zero
  | one => exact sound.one
  | neg _ a => exact sound.neg a
  | add _ _ a b => exact sound.add a b
  | sub _ _ a b => exact (congrArg _ (Matrices.sub_eq ..)).mpr (sound.add a (sound.neg b))
  | mul _ _ a b => exact sound.mul a b
  | scale c _ a => exact sound.scale c a
  | pow _ e a => exact Nat.rec sound.one (fun _ power => sound.mul power a) e
  | adjoint _ a => exact sound.adjoint a

end Term

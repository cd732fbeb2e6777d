/-! ## Polynomials in letters that do not commute

Letter 2k is matrix k, and letter 2k + 1 its adjoint. The operations are written with recursors, for speed. -/

/-- `branch l p q` is letter l times p, plus q. The letters fall along q, so equal polynomials look alike. -/
inductive Words
  | zero
  | const (c : Frac)
  | branch (letter : Nat) (after others : Words)

namespace Words
open Matrices
variable {n : Nat} (C : Context)

def mirror (l : Nat) : Nat := Bool.rec (Nat.sub l 1) (Nat.add l 1) (Nat.beq (Nat.mod l 2) 0)

def letter (atoms : List (Square K n)) (l : Nat) : Square K n :=
  if l % 2 = 0 then atoms.getD (l / 2) 0 else (atoms.getD (l / 2) 0)ᴴ

/-- The polynomial has this value, where the scalars' variables are `w` and the matrices are `atoms`. -/
inductive Is (w : List K) (atoms : List (Square K n)) : Words → Square K n → Prop
  | zero : Is w atoms zero 0
  | const {c x} : Frac.Is c w x → Is w atoms (const c) (x • I)
  | branch (l) {p q X Y} :
    Is w atoms p X → Is w atoms q Y → Is w atoms (branch l p q) (letter atoms l * X + Y)

def one : Words := const (.whole (.const 1))

/-- `const`, except that 0 has only the form `zero`. -/
def ofFrac (c : Frac) : Words := Bool.rec (const c) zero c.isZero

/-- `branch`, except that a term that is zero is dropped. -/
def join (l : Nat) (p q : Words) : Words :=
  Words.rec q (fun c => branch l (const c) q) (fun m a b _ _ => branch l (branch m a b) q) p

def addConst (c : Frac) (p : Words) : Words :=
  Words.rec (const c) (fun d => ofFrac (c.add d)) (fun l a _ _ sum => branch l a sum) p

def add (p : Words) : Words → Words :=
  Words.rec (fun q => q) addConst
    (fun l a b addA addB q =>
      Words.rec (branch l a b) (fun c => branch l a (addConst c b))
        (fun m x y _ addY =>
          Bool.rec (Bool.rec (branch l a (addB (branch m x y))) (branch m x addY) (Nat.ble l m))
            (join l (addA x) (addB y)) (Nat.beq l m))
        q)
    p

def scale (c : Frac) (p : Words) : Words :=
  Words.rec zero (fun d => ofFrac (c.mul C.rules d)) (fun l _ _ a b => join l a b) p

def neg (p : Words) : Words := Words.rec zero (fun c => const c.neg) (fun l _ _ a b => branch l a b) p

def mul (p q : Words) : Words :=
  Words.rec zero (fun c => scale C c q) (fun l _ _ a b => add (join l a zero) b) p

/-- The word times `p`. -/
def after (word : List Nat) (p : Words) : Words := List.rec p (fun l _ rest => join l rest zero) word

/-- The adjoint of `p`, times the word. -/
def adjointBefore (p : Words) : List Nat → Words :=
  Words.rec (fun _ => zero) (fun c word => after word (ofFrac (c.conj C.rules C.images)))
    (fun l _ _ a b word => add (a (mirror l :: word)) (b word)) p

def adjoint (p : Words) : Words := adjointBefore C p []

def isZero (p : Words) : Bool := Words.rec true (fun _ => false) (fun _ _ _ _ _ => false) p

variable {C} {v : Values K} {w : List K} {atoms : List (Square K n)} {p q : Words} {X Y : Square K n}
  {c : Frac} {x : K}

theorem letter_mirror (l) : letter atoms (mirror l) = (letter atoms l)ᴴ := by
  unfold mirror letter
  cases parity : Nat.beq (Nat.mod l 2) 0
  · have odd : l % 2 ≠ 0 := Nat.ne_of_beq_eq_false parity
    have place : (l - 1) % 2 = 0 ∧ (l - 1) / 2 = l / 2 := by omega
    simp only [Nat.sub_eq, odd, place, if_true, if_false, adjoint_adjoint]
  · have even : l % 2 = 0 := Nat.eq_of_beq_eq_true parity
    have place : (l + 1) % 2 ≠ 0 ∧ (l + 1) / 2 = l / 2 := by omega
    simp only [Nat.add_eq, even, place, if_true, if_false]

theorem Is.as (hp : p.Is w atoms X) (same : X = Y) : p.Is w atoms Y := same ▸ hp

theorem is_one : one.Is w atoms I := (Is.const (Frac.is_whole Ring.intCast_one)).as (one_smul _)

theorem is_ofFrac (hc : c.Is w x) : (ofFrac c).Is w atoms (x • I) := by
  unfold ofFrac
  cases vanishes : c.isZero
  · exact .const hc
  · exact Is.zero.as (by rw [Frac.eq_zero hc vanishes, zero_smul])

theorem Is.join (l) (hp : p.Is w atoms X) (hq : q.Is w atoms Y) :
    (join l p q).Is w atoms (letter atoms l * X + Y) := by
  cases hp with
  | zero => exact hq.as (by rw [mul_zero, zero_add])
  | const hc => exact .branch l (.const hc) hq
  | branch m ha hb => exact .branch l (.branch m ha hb) hq

theorem Is.addConst (hc : c.Is w x) (hp : p.Is w atoms X) : (addConst c p).Is w atoms (x • I + X) := by
  induction hp with
  | zero => exact (Is.const hc).as (add_zero _).symm
  | const hd => exact (is_ofFrac (Frac.is_add hc hd)).as (add_smul ..)
  | branch l ha _ _ sum => exact (Is.branch l ha sum).as (add_left_comm ..)

theorem Is.add (hp : p.Is w atoms X) (hq : q.Is w atoms Y) : (add p q).Is w atoms (X + Y) := by
  induction hp generalizing q Y with
  | zero => exact hq.as (zero_add _).symm
  | const hc => exact .addConst hc hq
  | @branch l a b A B ha hb addA addB =>
    induction hq with
    | zero => exact (Is.branch l ha hb).as (add_zero _).symm
    | const hc => exact (Is.branch l ha (.addConst hc hb)).as (by rw [add_assoc, add_comm B])
    | @branch m x y X Y hx hy _ addY =>
      show Is w atoms (Bool.rec (Bool.rec _ _ (Nat.ble l m)) _ (Nat.beq l m)) _
      cases same : Nat.beq l m
      · cases Nat.ble l m
        · exact (Is.branch l ha (addB (.branch m hx hy))).as (add_assoc ..).symm
        · exact (Is.branch m hx addY).as (add_left_comm ..)
      · cases Nat.eq_of_beq_eq_true same
        exact (Is.join l (addA hx) (addB hy)).as (by simp only [mul_add, add_assoc, add_left_comm])

theorem Is.scale (fits : C.Fits v w) (hc : c.Is w x) (hp : p.Is w atoms X) :
    (scale C c p).Is w atoms (x • X) := by
  induction hp with
  | zero => exact Is.zero.as (smul_zero _).symm
  | const hd => exact (is_ofFrac (Frac.is_mul fits.rules hc hd)).as (mul_smul ..)
  | branch l _ _ a b => exact (Is.join l a b).as (by rw [smul_add, times_smul])

theorem Is.neg (hp : p.Is w atoms X) : (neg p).Is w atoms (-X) := by
  induction hp with
  | zero => exact Is.zero.as (by rw [neg_eq, smul_zero])
  | const hc => exact (Is.const (Frac.is_neg hc)).as (ext fun _ _ => Ring.neg_mul ..)
  | branch l _ _ a b => exact (Is.branch l a b).as (by simp only [neg_eq, smul_add, times_smul])

theorem Is.sub (hp : p.Is w atoms X) (hq : q.Is w atoms Y) : (p.add q.neg).Is w atoms (X - Y) :=
  (hp.add hq.neg).as (sub_eq ..).symm

theorem Is.mul (fits : C.Fits v w) (hp : p.Is w atoms X) (hq : q.Is w atoms Y) :
    (mul C p q).Is w atoms (X * Y) := by
  induction hp with
  | zero => exact Is.zero.as (zero_mul _).symm
  | const hc => exact (hq.scale fits hc).as (by rw [smul_times, one_mul])
  | branch l _ _ a b => exact ((Is.join l a .zero).add b).as (by rw [add_zero, add_mul, mul_assoc])

/-- The product of the letters. -/
def product (atoms : List (Square K n)) : List Nat → Square K n
  | [] => I
  | l :: word => letter atoms l * product atoms word

theorem Is.after (word) (hp : p.Is w atoms X) : (after word p).Is w atoms (product atoms word * X) := by
  induction word with
  | nil => exact hp.as (one_mul _).symm
  | cons l word ih => exact (Is.join l ih .zero).as (by rw [add_zero, product, mul_assoc])

theorem Is.adjoint (fits : C.Fits v w) (hp : p.Is w atoms X) : (adjoint C p).Is w atoms Xᴴ := by
  suffices ∀ word, (adjointBefore C p word).Is w atoms (Xᴴ * product atoms word) from (this []).as (mul_one _)
  induction hp with
  | zero => exact fun _ => Is.zero.as (by rw [adjoint_zero, zero_mul])
  | const hc =>
    refine fun word => ((is_ofFrac (Frac.is_conj fits.rules fits.images hc)).after word).as ?_
    rw [adjoint_smul, adjoint_one, smul_times, times_smul, mul_one, one_mul]
  | branch l _ _ a b =>
    refine fun word => ((a (mirror l :: word)).add (b word)).as ?_
    rw [product, letter_mirror, adjoint_add, adjoint_mul, add_mul, mul_assoc]

theorem Is.eq_zero (hp : p.Is w atoms X) (vanishes : p.isZero) : X = 0 := by
  cases hp <;> first | rfl | cases vanishes

/-- Matrix k. -/
def atom (k : Nat) : Words := branch (2 * k) one zero

theorem is_atom (w : List K) (atoms : List (Square K n)) (k) : (atom k).Is w atoms (atoms.getD k 0) := by
  refine (Is.branch (2 * k) is_one .zero).as ?_
  rw [add_zero, mul_one, letter, Nat.mul_mod_right, if_pos rfl, Nat.mul_div_cancel_left k Nat.two_pos]

end Words

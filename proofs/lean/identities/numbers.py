"""The numbers of a statement, as its claim shows them and as its proof does."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flint import fmpq

from algebra.rings.base import Element
from algebra.rings.named.base import NamedElement
from algebra.rings.scalars import Scalar
from proofs.lean import terms, towers
from proofs.lean.document import listed
from proofs.lean.identities.tactics import CHECK
from proofs.lean.terms import Term
from proofs.lean.towers import Tower

NO_TOWER = "def tower : Tower := ⟨[], [], [], []⟩"


class Number(NamedTuple):
    """The same arithmetic over the scalars, and as a `Formula`."""

    shown: Term
    copy: Term

    def negated(self) -> Number:
        return Number(*(term._replace(is_negated=not term.is_negated) for term in self))


def scalar_of(element: Element) -> Scalar:
    """An entry of a matrix over a commutative ring. An element of Z or R counts as the number that it is."""
    assert isinstance(element, Scalar)
    return element.value if isinstance(element, NamedElement) else element


def generator(place: int) -> Term:
    return terms.call("Formula.generator", Term(str(place)))


def constant(value: Element, tower: Tower | None) -> Number:
    """A rational number needs no tower."""
    if (rational := value.as_rational()) is not None:
        return Number(terms.multiple(rational), terms.multiple(rational))
    assert tower is not None
    poly = tower.generators.polynomial(scalar_of(value))
    variables = list(map(generator, range(len(tower.members))))
    return Number(tower.generators.written(poly), terms.polynomial(poly, variables))


def _rational_formula(value: fmpq) -> str:
    size = f".number {abs(value.p)}"
    if value.q != 1:
        size = f".div ({size}) (.number {value.q})"
    return f".neg ({size})" if value < 0 else size


def quick_formula(value: Element, tower: Tower | None) -> str:
    """A `Formula` that no claim shows. It has no signs of arithmetic, which Lean is slow to read."""
    if (rational := value.as_rational()) is not None:
        return _rational_formula(rational)
    assert tower is not None
    return tower.formula(tower.generators.polynomial(scalar_of(value)))


class Parameters:
    """The names that are numbers, as free generators after those of the tower. `is_real` has them in order.

    In the proof they are called t0, t1 and so on. The conjugate of a complex one is a generator too.
    """

    def __init__(self, is_real: Mapping[str, bool], tower: Tower | None) -> None:
        self.tower = tower
        self.places: dict[str, int] = {}
        self._values = [] if tower is None else tower.plain_arguments.split()[::-1]
        self._conjugates: list[tuple[int, int]] = []
        self._proofs: list[str] = []
        for k, name in enumerate(is_real):
            place = self.places[name] = len(self._values)
            if is_real[name]:
                self._values.append(f"t{k}")
                self._conjugates.append((place, place))
                self._proofs.append(f"real{k}")
            else:
                self._values += [f"t{k}", f"conj t{k}"]
                self._conjugates += [(place, place + 1), (place + 1, place)]
                self._proofs += ["rfl", f"Scalars.conj_conj t{k}"]

    def times(self, formula: str, factors: Iterable[tuple[str, bool]]) -> str:
        """The formula times these names, each conjugated or not."""
        for name, is_conjugated in factors:
            factor = f".generator {self.places[name]}"
            formula = f".mul ({formula}) ({f'.conj ({factor})' if is_conjugated else factor})"
        return formula

    def definitions(self) -> list[str]:
        """They define `numbers`, in the namespace of the tower if there is one."""
        equations = listed(f"(.conj (.generator {a}), .generator {b})" for a, b in self._conjugates)
        extended = (
            "def numbers : Tower :=\n"
            f"  {{ tower with\n"
            f"    equations := {equations} ++ tower.equations\n"
            f"    scales := tower.scales ++ List.replicate {len(self._conjugates)} 1 }}"
        )
        if self.tower is None:
            return [NO_TOWER, extended]
        return towers.in_namespace(self.tower, [*self.tower.definitions(), extended])

    def fits(self) -> str:
        """The proof that the context of `numbers` is true, from `hold` and the hypotheses real0 and so on."""
        *others, hold = [*self._proofs, *([] if self.tower is None else ["hold"])] or ["trivial"]
        for proof in reversed(others):
            hold = f"And.intro ({proof}) ({hold})"
        return f"numbers.fits (K := K) {listed(self._values)} ({hold}) {CHECK}"

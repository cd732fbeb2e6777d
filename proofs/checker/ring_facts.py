"""The facts that introduce a certificate's ring."""

from dataclasses import dataclass

from flint import fmpq

from .facts import Over, Plain
from .findings import Findings, Theorem
from .rings import Ring, Scalar, settled
from .variables import Variable, VariableKind


@dataclass(frozen=True)
class LetRing:
    ring: Ring

    def words(self) -> str:
        ring = self.ring
        parts = [self._constants()]
        parts += [f"with {self._variable(variable)}" for variable in ring.variables]
        if ring.relations:
            parts.append(f"modulo {', '.join(str(Scalar(ring, x)) for x in ring.relations)}")
        return f"Let R be {', '.join(parts)}"

    def _constants(self) -> str:
        ring = self.ring
        if ring.modulus:
            # Python refuses to print very long integers, and FLINT does not.
            return f"Z/{fmpq(ring.modulus)}"
        degree = ring.polynomial.degree()
        if degree == 1:
            return "Q"
        modulo = Scalar(ring, ring.basis[0]).text(if_long=f"the given polynomial of degree {degree}")
        field = f"Q[y]/({modulo})"
        if not ring.is_embedded:
            return field
        y = settled(ring.point)[0]
        real, imaginary = (part.mid().str(6, radius=False) for part in (y.real, y.imag))
        return f"{field}, y near {real} + {imaginary}i (the root in the given disc)"

    def _variable(self, variable: Variable) -> str:
        name = variable.name
        partner = {
            VariableKind.REAL: "",
            VariableKind.COMPLEX: f" and its conjugate {name}_bar",
            VariableKind.UNIT: f" and its inverse {name}_bar",
        }[variable.kind]
        if variable.is_angle:
            return f"{name} = exp({variable.radians} i){partner}"
        adjectives = "formal" if self.ring.relations else "generic"
        if self.ring.is_embedded or variable.kind is VariableKind.UNIT:
            adjectives += f" {variable.kind}"
        return f"a {adjectives} {name}{partner}"


def introduce(ring: Ring, findings: Findings) -> None:
    findings.establish(LetRing(ring))
    if any(variable.is_angle for variable in ring.variables):
        findings.cite(Theorem.LINDEMANN)
    if ring.relations:
        findings.cite(Theorem.BUCHBERGER)
    if ring.is_embedded and ring.modulus:
        findings.establish(Plain.CONJUGATION_IS_IDENTITY)
    if ring.is_embedded and ring.relations:
        findings.establish(Plain.CONJUGATION_IS_FORMAL)


def fractions_of(ring: Ring) -> Over:
    """The field of fractions, or the ring itself if it is a field or may have none."""
    return Over.FRACTIONS if ring.is_domain and ring.variables else Over.RING

"""Certificates about quaternion and cyclic algebras."""

from __future__ import annotations

import itertools
import math
from contextlib import suppress

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.rings.finite.artin import ArtinElement
from algebra.rings.finite.integers_modulo import Residue
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.rational_linear import kernel
from algebra.rings.scalars import Scalar
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.cyclic_maps import with_norm
from algebra.simple.isomorphisms import QuaternionMap, zero_divisor
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from algebra.simple.quaternion_products import ProductSplitting
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.cyclic import CyclicAnalysis, analyze_cyclic
from proofs.algebras.quaternions import QuaternionAnalysis, analyze_quaternion
from proofs.certificates.bodies import Body
from proofs.certificates.places import CyclicWriter, relative_norm, witnesses
from proofs.certificates.rings import FieldWriter, writer_for
from proofs.results import Json

_SHORT_ELEMENTS = 3000


def _as_quaternions(algebra: PresentedAlgebra) -> QuaternionAlgebra:
    if not isinstance(algebra, QuaternionAlgebra):
        raise UndecidedError(f"a certificate of a map cannot hold {algebra}.")
    return algebra


def _inverse(value: Scalar, writer: FieldWriter) -> Json:
    """In a ring without relations, the checker needs none."""
    return None if value.ring.is_field and not writer.relations else writer.scalar(value.inverse())


def _annihilator(value: Scalar) -> Scalar:
    """A non-zero element whose product with this one is zero."""
    if isinstance(value, Residue):
        modulus = fmpz(value.ring.modulus)
        return value.ring.rational(modulus // modulus.gcd(value.value))
    if isinstance(value, ArtinElement):
        return value.ring.from_coordinates(kernel(value.multiplication_matrix().transpose())[0])
    raise UndecidedError(f"a certificate cannot show that ab is not a unit of {value.ring}.")


def _product(split: ProductSplitting, writer: FieldWriter) -> Json:
    def element(x: AlgebraElement) -> Json:
        return [writer.scalars(x.coordinates[k : k + 4]) for k in range(0, 16, 4)]

    first = _as_quaternions(split.product.left)
    second = _as_quaternions(split.product.right)
    slots = {"a": second.a, "b": second.b, "c": split.c, "d": split.d}
    return {
        **{key: writer.scalar(value) for key, value in slots.items()},
        "inverse": _inverse(math.prod(slots.values(), start=first.a * first.b), writer),
        "generators": [element(x) for x in split.generators],
        "matrix_units": [[element(x) for x in row] for row in split.matrix_units],
    }


def _quaternion_body(algebra: QuaternionAlgebra, writer: FieldWriter, **found: Json) -> Body:
    product = algebra.a * algebra.b
    is_unit = algebra.is_azumaya()
    claim: dict[str, Json] = {
        "a": writer.scalar(algebra.a),
        "b": writer.scalar(algebra.b),
        "inverse": _inverse(product, writer) if is_unit else None,
        "annihilator": None if is_unit else writer.scalar(_annihilator(product)),
        "zero_divisor": None,
        "places": None,
        "isomorphism": None,
        "product": None,
    }
    return Body("quaternion", str(algebra), writer.presentation(), claim | found)


def of_quaternion_analysis(result: QuaternionAnalysis, deadline: Deadline) -> Body:
    writer = writer_for(result.algebra.base)
    ramified = result.ramified_places or result.ramified_so_far
    return _quaternion_body(
        result.algebra,
        writer,
        zero_divisor=None if result.zero_divisor is None else writer.scalars(result.zero_divisor),
        places=witnesses(dict.fromkeys(ramified, 2), writer, deadline).places if ramified else None,
        product=None if result.splitting is None else _product(result.splitting, writer),
    )


def of_quaternion_algebra(algebra: QuaternionAlgebra, deadline: Deadline) -> Body:
    return of_quaternion_analysis(analyze_quaternion(algebra, time_limit=deadline.remaining), deadline)


def of_product(split: ProductSplitting, deadline: Deadline) -> Body:
    writer = writer_for(split.product.base)
    return _quaternion_body(_as_quaternions(split.product.left), writer, product=_product(split, writer))


def of_map(found: QuaternionMap, deadline: Deadline) -> Body:
    writer = writer_for(found.source.base)
    if isinstance(found.e, Matrix) or isinstance(found.f, Matrix):
        divisor = writer.scalars(zero_divisor(found).coordinates)
        return _quaternion_body(found.source, writer, zero_divisor=divisor)
    target = _as_quaternions(found.e.ring)
    isomorphism: Json = {
        "a": writer.scalar(target.a),
        "b": writer.scalar(target.b),
        "e": writer.scalars(found.e.coordinates),
        "f": writer.scalars(found.f.coordinates),
    }
    return _quaternion_body(found.source, writer, isomorphism=isomorphism)


def _with_norm(algebra: CyclicAlgebra, index: int, deadline: Deadline) -> AlgebraicNumber | None:
    """An element of L whose norm is gamma^index, if one is easy to find."""
    centre = algebra.number_field()
    target = centre.lift(algebra.gamma) ** index
    if algebra.degree == 2:
        return with_norm(algebra.extension, centre, target, deadline)
    basis = algebra.extension.basis
    vectors = (v[::-1] for v in itertools.product((0, 1, -1, 2, -2), repeat=len(basis)))
    for vector in itertools.islice(vectors, _SHORT_ELEMENTS):
        deadline.check()
        element = algebra.extension.from_coordinates(vector)
        if relative_norm(algebra, element) == target:
            return element
    return None


def cyclic_data(algebra: CyclicAlgebra, writer: CyclicWriter, places: list[Json]) -> dict[str, Json]:
    return {
        "sigma": writer.scalar(algebra._sigma_of_x),
        "gamma": writer.scalar(algebra.gamma),
        "places": places,
    }


def of_cyclic_analysis(result: CyclicAnalysis, deadline: Deadline) -> Body:
    if result.index is None:
        raise UndecidedError("the index is undecided.")
    algebra = result.algebra
    writer = CyclicWriter(algebra)
    invariants = result.invariants or result.invariants_so_far or ()
    indices = {each.place: int(each.invariant.q) for each in invariants}
    places = witnesses(indices, writer, deadline).places
    norm = None
    if not result.division:
        with suppress(UndecidedError):
            norm = _with_norm(algebra, result.index, deadline)
    claim = cyclic_data(algebra, writer, places)
    claim["index"] = result.index
    claim["norm"] = None if norm is None else writer.scalar(norm)
    return Body("cyclic", str(algebra), writer.presentation(), claim)


def of_cyclic_algebra(algebra: CyclicAlgebra, deadline: Deadline) -> Body:
    return of_cyclic_analysis(analyze_cyclic(algebra, time_limit=deadline.remaining), deadline)

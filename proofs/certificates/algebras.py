"""Certificates about quaternion and cyclic algebras."""

import itertools
import math
from contextlib import suppress
from typing import Any

from flint import fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.linear.matrices import Matrix
from algebra.rings.rational_linear import kernel
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.isomorphisms import QuaternionMap, zero_divisor
from algebra.simple.quaternion_products import ProductSplitting
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.ramification import solve_norm
from proofs.algebras.cyclic import CyclicAnalysis
from proofs.algebras.quaternions import QuaternionAnalysis
from proofs.certificates.places import CyclicWriter, relative_norm, witnesses
from proofs.certificates.rings import Body, FieldWriter, writer_for

_SHORT_ELEMENTS = 3000


def _inverse(value: Any, writer: FieldWriter) -> Any:
    return None if value.ring.is_field and not writer.relations else writer.scalar(value.inverse())


def _annihilator(value: Any) -> Any:
    ring = value.ring
    if isinstance(ring, IntegersModulo):
        return ring.rational(ring.modulus // fmpz(ring.modulus).gcd(value.value))
    return ring.from_coordinates(kernel(value.multiplication_matrix().transpose())[0])


def _product(split: ProductSplitting, writer: FieldWriter) -> dict[str, Any]:
    def element(x: Any) -> list[Any]:
        return [list(map(writer.scalar, x.coordinates[k : k + 4])) for k in range(0, 16, 4)]

    first: Any = split.product.left
    second: Any = split.product.right
    slots = {"a": second.a, "b": second.b, "c": split.c, "d": split.d}
    return {
        **{key: writer.scalar(value) for key, value in slots.items()},
        "inverse": _inverse(math.prod(slots.values(), start=first.a * first.b), writer),
        "generators": list(map(element, split.generators)),
        "matrix_units": [list(map(element, row)) for row in split.matrix_units],
    }


def _quaternion(algebra: Any, writer: FieldWriter, **found: Any) -> Body:
    product, unit = algebra.a * algebra.b, algebra.is_azumaya()
    claim = {
        "a": writer.scalar(algebra.a),
        "b": writer.scalar(algebra.b),
        "inverse": _inverse(product, writer) if unit else None,
        "annihilator": None if unit else writer.scalar(_annihilator(product)),
        **dict.fromkeys(("zero_divisor", "places", "isomorphism", "product")),
    }
    return Body("quaternion", str(algebra), writer.presentation(), claim | found)


def of_quaternion(result: QuaternionAnalysis, deadline: Deadline) -> Body:
    writer, ramified = writer_for(result.algebra.base), result.ramified_places or result.ramified_so_far
    return _quaternion(
        result.algebra,
        writer,
        zero_divisor=result.zero_divisor and list(map(writer.scalar, result.zero_divisor)),
        places=witnesses(dict.fromkeys(ramified, 2), writer, deadline)[0] if ramified else None,
        product=result.splitting and _product(result.splitting, writer),
    )


def of_product(split: ProductSplitting) -> Body:
    writer = writer_for(split.product.base)
    return _quaternion(split.product.left, writer, product=_product(split, writer))


def of_map(found: QuaternionMap) -> Body:
    writer = writer_for(found.source.base)
    if isinstance(found.e, Matrix):
        return _quaternion(
            found.source, writer, zero_divisor=list(map(writer.scalar, zero_divisor(found).coordinates))
        )
    target: QuaternionAlgebra = found.e.ring
    images = {key: list(map(writer.scalar, x.coordinates)) for key, x in (("e", found.e), ("f", found.f))}
    return _quaternion(
        found.source,
        writer,
        isomorphism={"a": writer.scalar(target.a), "b": writer.scalar(target.b), **images},
    )


def _with_norm(algebra: CyclicAlgebra, index: int, deadline: Deadline) -> Any:
    """An element of L whose norm is gamma^index, if one is easy to find."""
    target, x = algebra.gamma**index, algebra.extension.generators[-1]
    if algebra.degree == 2:
        root = x - algebra.sigma_powers[1](x)
        u, v = solve_norm(algebra.base.lift(root * root), target, deadline)
        return root * v + u
    basis = algebra.extension.basis
    vectors = (v[::-1] for v in itertools.product((0, 1, -1, 2, -2), repeat=len(basis)))
    for vector in itertools.islice(vectors, _SHORT_ELEMENTS):
        deadline.check()
        element = algebra.extension.from_coordinates(vector)
        if relative_norm(algebra, element) == target:
            return element
    return None


def cyclic_data(algebra: CyclicAlgebra, writer: CyclicWriter, places: list[Any]) -> dict[str, Any]:
    return {
        "sigma": writer.scalar(algebra.sigma_powers[1].images[-1]),
        "gamma": writer.scalar(algebra.gamma),
        "places": places,
    }


def of_cyclic(result: CyclicAnalysis, deadline: Deadline) -> Body:
    if result.index is None:
        raise UndecidedError("the index is undecided.")
    algebra, writer, norm = result.algebra, CyclicWriter(result.algebra), None
    indices = {x.place: int(x.invariant.q) for x in result.invariants or result.invariants_so_far or ()}
    places = witnesses(indices, writer, deadline)[0]
    with suppress(UndecidedError):
        norm = None if result.division else _with_norm(algebra, result.index, deadline)
    claim = cyclic_data(algebra, writer, places) | {
        "index": result.index,
        "norm": norm and writer.scalar(norm),
    }
    return Body("cyclic", str(algebra), writer.presentation(), claim)

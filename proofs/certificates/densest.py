"""The certificate of a densest code. It shows a division algebra from the order alone."""

from __future__ import annotations

import random
from collections.abc import Callable

from flint import nmod_mat

from algebra.deadline import Deadline
from algebra.rings.reading.evaluation import exact_number
from algebra.simple.discriminants import smallest_ideals
from proofs.algebras.densest import DensestCode
from proofs.certificates.bodies import Body
from proofs.certificates.rings import writer_for
from proofs.results import Json


def _division(result: DensestCode, deadline: Deadline) -> Json:
    """The smallest prime ideal has degree 1, and is the only one above its prime p.

    So the order modulo its radical there is the field of p^n elements.
    """
    # These load NumPy, which other certificates do not need.
    from algebra.lattices.integer_arrays import Integers, integers, product, residues, scalar_matrix, to_flint
    from algebra.simple.enlargement import radical_of
    from algebra.simple.integral_tables import IntegralTable

    (ideal,) = smallest_ideals(result.algebra.number_field(), 1, deadline)
    prime = ideal.prime
    table = IntegralTable.of(result.algebra._over_q, result.order._matrix)
    choice = random.Random(0)

    def element(space: Integers, is_suitable: Callable[[nmod_mat], bool]) -> Json:
        """A random one of those that the rows span, until its matrix modulo p will do."""
        while True:
            deadline.check()
            weights = integers(choice.choices(range(prime), k=table.size), 1, table.size)
            row = residues(product(weights, space), prime)
            if is_suitable(nmod_mat(to_flint(table.left(row)[0]), prime)):
                return list(map(str, row[0].tolist()))

    def generates_the_radical(left: nmod_mat) -> bool:
        return left.rank() == table.size - result.size

    def generates_the_field(left: nmod_mat) -> bool:
        return [factor.degree() for factor, _ in left.charpoly().factor()[1]] == [result.size]

    return {
        "prime": str(prime),
        "uniformiser": element(radical_of(table, prime), generates_the_radical),
        "generator": element(scalar_matrix(1, table.size), generates_the_field),
    }


def of_densest(result: DensestCode, deadline: Deadline) -> Body:
    code = result.code
    writer = writer_for(code.ring)
    claim: dict[str, Json] = {
        "unit": writer.scalar(exact_number(code.symbol_kind.units[1])),
        "basis": list(map(writer.matrix, code.basis[::2])),
        "division": _division(result, deadline),
        "discriminant_norm": str(result.discriminant_norm),
    }
    return Body("densest", code.name, writer.presentation(), claim)

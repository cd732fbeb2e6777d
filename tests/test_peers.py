"""Against the values in the tests and manuals of Sage, PARI, Hecke and Magma."""

import itertools
import json
import math
from fractions import Fraction

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    QuaternionAlgebra,
    exact,
    hilbert_symbol,
    places,
    tensor_product,
)


def quaternions(row, field=None):
    return QuaternionAlgebra(row["a"], row["b"], field or row.get("field", "Q"))


def discriminant_norm(algebra):
    return math.prod(place.norm for place in algebra.discriminant())


def hilbert(row):
    if row["at"] == "global":
        return -1 if quaternions(row).is_division() else 1
    place = row["at"]["real"] if isinstance(row["at"], dict) else row["at"]
    return hilbert_symbol(row["a"], row["b"], place, row["field"])


def hilbert_table(row):
    first, last = row["range"]
    return [hilbert_symbol(a, b, row["p"]) for a, b in itertools.product(range(first, last + 1), repeat=2)]


def isomorphic(row):
    first, second = (QuaternionAlgebra(*row[key], row["field"]) for key in "AB")
    return first.isomorphism(second) is not None


def cyclic_pair(row):
    return [CyclicAlgebra(*row[key]) for key in "AB"]


def cyclic_isomorphic(row):
    first, second = cyclic_pair(row)
    return first.isomorphism(second) is not None


def generated(row):
    algebra = GeneratedAlgebra(row["matrices"])
    return [algebra.dimension, algebra.index()]


def tensor_invariants(row):
    return sorted([place.norm, str(x)] for place, x in tensor_product(*cyclic_pair(row)).invariants().items())


def reduced_charpoly(row):
    algebra = quaternions(row)
    variable = row["expected"][0]
    coefficients = reversed(algebra(row["element"]).reduced_charpoly())
    polynomial = sum(c * exact(variable) ** k for k, c in enumerate(coefficients))
    return row["expected"] if polynomial == algebra.base.read(row["expected"]) else polynomial


def skolem_noether(row):
    algebra = quaternions(row)
    x = algebra("1 + e + y*f")
    y = algebra("2 + f") * x / algebra("2 + f")
    c = algebra.conjugator(x, y)
    return c * x / c == y != x


def algebra_from_invariants(row):
    above = places(row["field"], row["invariants"][0][0])
    wanted = {place: value for place, (_, value) in zip(above, row["invariants"], strict=True)}
    algebra = CyclicAlgebra.with_invariants(wanted, row["field"], row["degree"])
    assert {place: str(x) for place, x in algebra.invariants().items()} == wanted
    return algebra.index()


def has_zero_divisor(algebra):
    divisor = algebra.zero_divisor()
    return bool(divisor) and not divisor.reduced_norm()


def in_convention_of_source(row, order):
    """Sage gives the reduced discriminant, and PARI the absolute one for the unreduced trace."""
    if row["source"].startswith("PARI"):
        return order.absolute_discriminant * order.algebra.degree**order.rank
    return order.discriminant_norm().sqrt()


ANSWERS = {
    "order_from_basis_disc": lambda row: in_convention_of_source(
        row, quaternions(row).order_with_basis(row["basis"])
    ),
    "maximal_order_disc": lambda row: in_convention_of_source(row, quaternions(row).maximal_order()),
    "hilbert": hilbert,
    "hilbert_table": hilbert_table,
    "disc_norm": lambda row: discriminant_norm(quaternions(row)),
    "from_disc": lambda row: discriminant_norm(QuaternionAlgebra.with_discriminant(row["d"])),
    "index": lambda row: quaternions(row).index(),
    "isomorphic": isomorphic,
    "zero_divisor": lambda row: has_zero_divisor(quaternions(row)),
    "split_mod_p": lambda row: quaternions(row, f"GF({row['p']})").splitting() is not None,
    "finite_field": lambda row: has_zero_divisor(quaternions(row, f"GF({row['q']})")),
    "real_ramified_count": lambda row: sum(place.is_real for place in quaternions(row).ramified_places()),
    "generated": generated,
    "cyclic_index": lambda row: CyclicAlgebra(*row["algebra"]).index(),
    "cyclic_degree": lambda row: CyclicAlgebra(*row["algebra"]).degree,
    "cyclic_same_invariants": cyclic_isomorphic,
    "tensor_invariants": tensor_invariants,
    "invariants_sum": lambda row: (
        sum(Fraction(str(x)) for x in CyclicAlgebra(*row["algebra"]).invariants().values()) % 1
    ),
    "reduced_charpoly": reduced_charpoly,
    "norm_gram": lambda row: [(x * x.conjugate()).reduced_trace() for x in quaternions(row).basis],
    "cyclic_splitting_map": lambda row: CyclicAlgebra(*row["algebra"]).splitting() is not None,
    "cyclic_isomorphism_map": cyclic_isomorphic,
    "skolem_noether": skolem_noether,
    "algebra_from_invariants": algebra_from_invariants,
}
# Fields of functions over a finite field.
NOT_OFFERED = {"function_field_division"}


def test_every_row_agrees(shared):
    for row in json.loads((shared / "peers.json").read_text()):
        kind = row.get("feature", row["kind"])
        if kind not in NOT_OFFERED:
            assert ANSWERS[kind](row) == row["expected"], row

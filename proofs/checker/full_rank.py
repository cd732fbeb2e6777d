"""Proofs that every rational combination of some matrices has full rank, but the one with no terms."""

from itertools import accumulate, combinations_with_replacement

from .cyclic import CyclicAlgebra
from .descent import require_descent
from .findings import Findings
from .images import read_image
from .matrices import Matrix, adjoint, combination, diagonal, is_singular, read_matrices, shape, times, trace
from .reading import Data, require
from .rings import Scalar
from .spans import rank, spans

_MOST_MATRICES = 512
_MOST_LAYERS = 64


def has_full_rank(a: Matrix) -> bool:
    return not is_singular(times(a, adjoint(a)), a[0][0].ring)


def holding_algebra(data: Data, basis: list[Matrix], findings: Findings) -> CyclicAlgebra:
    """The images of y, x and u give a homomorphism, and the matrices lie in A_1 times its image."""
    algebra, image = read_image(data, basis[0], findings)
    require(
        not is_singular(basis[0], basis[0][0][0].ring) and rank(basis) == len(basis),
        "A_1 is invertible, and the basis is independent",
    )
    require(spans([times(basis[0], each) for each in image], basis), "the code lies in A_1 times the algebra")
    return algebra


def definite_form(basis: list[Matrix]) -> list[Scalar]:
    """The coefficients of the quadratic form tr(XX*), once XX* is shown to be a number times A_1 A_1*.

    That number is zero only if X is.
    """
    ring = basis[0][0][0].ring
    require(
        has_full_rank(basis[0]) and rank(basis) == len(basis),
        "A_1 has full rank, and the basis is independent",
    )
    adjoints = list(map(adjoint, basis))
    first = times(basis[0], adjoints[0])
    coefficients = []
    for i, j in combinations_with_replacement(range(len(basis)), 2):
        products = [times(basis[a], adjoints[b]) for a, b in {(i, j), (j, i)}]
        both = combination([ring.one] * len(products), products)
        coefficients.append(trace(both))
        difference = combination([trace(first), ring.zero - trace(both)], [both, first])
        require(not any(map(any, difference)), "XX* is a multiple of A_1 A_1*")
    return coefficients


def _read_like(items: list[Data], like: Matrix) -> list[Matrix]:
    matrices = read_matrices(items, like[0][0].ring.scalar)
    items[0].expect(shape(matrices[0]) == shape(like), "it must have the code's shape")
    return matrices


def _layers(ring: list[Matrix], step: Matrix, count: int) -> list[Matrix]:
    """D, De, De^2 and so on."""
    one = diagonal(step[0][0].ring.one, len(step))
    return [
        times(element, power)
        for power in accumulate([step] * (count - 1), times, initial=one)
        for element in ring
    ]


def _require_no_algebraic_eigenvalue(data: Data, step: Matrix) -> None:
    ring = step[0][0].ring
    exponent, given_factor, given_matrix = data.fields("exponent", "factor", "matrix")
    factor = ring.scalar(given_factor)
    (matrix,) = _read_like([given_matrix], step)
    *_, power = accumulate([step] * exponent.integer(1, len(step)), times)
    difference = combination([ring.constant(-1), factor], [power, matrix])
    require(not any(map(any, difference)), "the power of e is the given multiple of the given matrix")
    is_algebraic = all(entry.is_constant() for row in matrix for entry in row)
    require(
        is_algebraic and not factor.is_constant() and not is_singular(matrix, ring),
        "the matrix is algebraic and invertible, and the factor is transcendental",
    )


def _by_layers(data: Data, basis: list[Matrix], findings: Findings) -> bool:
    """Let X be a polynomial of degree j > 0 in e over D, and A the algebra of all such polynomials.

    Dividing by X shows that A/AX has at most j times the dimension of D. So AX meets a larger space of units,
    and X is invertible. Or else a vector in the kernel of X would give e an algebraic eigenvalue.
    """
    keys = ("first", "ring", "ring_proof", "step", "rank", "units", "power")
    given_first, given_ring, ring_proof, given_step, given_rank, units, power = data.fields(*keys)
    data.expect(bool(units) != bool(power), "either units or a power is expected")
    scalars = basis[0][0][0].ring
    first, step = _read_like([given_first, given_step], basis[0])
    ring = _read_like(given_ring.items(1, _MOST_MATRICES), first)
    layers = given_rank.integer(2, _MOST_LAYERS)
    products = [times(x, y) for x in ring for y in ring]
    require(spans(ring, [diagonal(scalars.one, len(first)), *products]), "D is a ring with 1")
    require(spans(_layers(ring, step, 2), [times(step, x) for x in ring]), "eD lies in D + De")
    require(
        not is_singular(first, scalars) and rank(basis) == len(basis),
        "the first codeword is invertible, and the basis is independent",
    )
    polynomials = [times(first, x) for x in _layers(ring, step, layers)]
    require(spans(polynomials, basis), "the code lies in the first codeword times the layers")
    is_division = shows_full_rank(ring_proof, ring, findings, may_nest=False)
    if power:
        _require_no_algebraic_eigenvalue(power, step)
        return is_division
    listed, reach, proof = units.fields("basis", "layers", "proof")
    space = _read_like(listed.items(1, _MOST_MATRICES), first)
    require(len(space) > (layers - 1) * len(ring), "the space of units is larger than A/AX can be")
    require(spans(_layers(ring, step, reach.integer(1, _MOST_LAYERS)), space), "the units lie in the layers")
    return shows_full_rank(proof, space, findings, may_nest=False) and is_division


def shows_full_rank(proof: Data, basis: list[Matrix], findings: Findings, may_nest: bool = True) -> bool:
    """False if the proof is left out, or has an algebra whose places do not show enough."""
    if not proof:
        return False
    name, witness = proof.items(2)
    rule = name.choice("form", "algebra", "descent", "layers")
    name.expect(may_nest or rule != "layers", "layers cannot stand inside layers")
    if rule == "form":
        witness.expect(not witness, "null is expected")
        definite_form(basis)
        return True
    height, width = shape(basis[0])
    proof.expect(height == width, "this rule needs square matrices")
    if rule == "algebra":
        algebra = holding_algebra(witness, basis, findings)
        return algebra.divisor == algebra.degree
    if rule == "descent":
        require_descent(witness, basis)
        return True
    return _by_layers(witness, basis, findings)

"""Whether a certificate's claim is true, by a computation that uses neither the checker nor the witnesses."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import sympy

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    Matrix,
    QuaternionAlgebra,
    exact,
    number_field,
    quotient_ring,
    tensor_product,
)
from algebra.deadline import Deadline
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import real_sign
from algebra.words.printing import number_text
from proofs import prove, verify_anticommuting, verify_orthogonal, verify_skew_hermitian
from proofs.decodability.exponents import solve

VERIFIERS = {
    "anticommuting": verify_anticommuting,
    "orthogonal": verify_orthogonal,
    "skew-hermitian": verify_skew_hermitian,
}


class Decoder:
    def __init__(self, data, quotient=True):
        near = data["embedding"] and "{} + ({})*I".format(*data["embedding"]["near"])
        polynomial = " + ".join(f"({c})*y^{k}" for k, c in enumerate(data["polynomial"]))
        self.ring = number_field(polynomial, near)
        self.names = [f"({(self.ring.names and 'y') or -int(data['polynomial'][0])})"]
        for k, each in enumerate(data["variables"]):
            angle = each["radians"] or f"t{k}"
            self.names += {
                "real": ["x" if k == 0 else f"t{k}"],
                "unit": [f"exp(I*({angle}))", f"exp(-I*({angle}))"],
                "complex": [f"(t{k} + I*u{k})", f"(t{k} - I*u{k})"],
            }[each["kind"]]
        self.free = bool(data["variables"]) and not data["relations"]
        if data["modulus"]:
            self.ring = quotient_ring(f"Z/{data['modulus']}")
        elif data["relations"] and quotient:
            self.ring = quotient_ring(list(map(self.text, data["relations"])), self.ring)

    def text(self, terms):
        products = (
            "*".join([f"({c})", *(f"{x}^{k}" for x, k in zip(self.names, powers, strict=True) if k)])
            for c, *powers in terms
        )
        return " + ".join(products) or "0"

    def __call__(self, terms):
        return self.ring.one * self.text(terms) if self.free else self.ring(self.text(terms))

    def matrix(self, rows, entry=None):
        return Matrix([list(map(entry or self, row)) for row in rows])


def _head(claim, word):
    product = Matrix([[1]])
    for letter, count in word["runs"]:
        for _ in range(count):
            product = product.kronecker(Matrix(claim["letters"][letter]))
    return product


def _relation(claim, scalar):
    entry, true = scalar, True
    if slots := claim["algebra"]:
        algebra = QuaternionAlgebra(
            scalar(slots["a"]), scalar(slots["b"]), None if scalar.free else scalar.ring
        )
        true = not slots["places"] or algebra.is_division()

        def entry(parts):
            return algebra.element(*map(scalar, parts))

    def expanded(word):
        return _head(claim, word) * entry(word["tail"])

    items = (
        list(map(expanded, claim["words"]))
        if "words" in claim
        else [scalar.matrix(x, entry) for x in claim["matrices"]]
    )
    chosen = items if claim["failing"] is None else [items[k] for k in claim["failing"]]
    return true and VERIFIERS[claim["relation"]](chosen).holds == (claim["failing"] is None)


def _diversity(claim, basis, scalar, statement):
    """By brute force in floats, on a box that holds the singular codewords of small codes."""
    radius = 3 if len(basis) <= 4 else 1
    vectors = [v for v in itertools.product(range(-radius, radius + 1), repeat=len(basis)) if any(v)]
    if claim["diversity"]["min_det"]:
        vectors.append(list(map(int, claim["diversity"]["codeword"])))
    words = np.tensordot(vectors, [matrix.to_numpy() for matrix in basis], 1)
    least = abs(np.linalg.det(words @ words.conj().swapaxes(1, 2))).min()
    if "is fully diverse" in statement and least < 1e-9:
        return False
    if "The least det" not in statement:
        return True
    low, high = (complex(scalar(each)).real for each in claim["diversity"]["min_det"])
    is_low_claimed = "lies between 0 and" not in statement
    return (not is_low_claimed or low <= least * (1 + 1e-9)) and least <= high * (1 + 1e-9)


def _analysis(claim, scalar, statement):
    basis, width = list(map(scalar.matrix, claim["basis"])), 1 + claim["tied"]
    conflicts = list(Relation.ORTHOGONAL.failing_pairs(basis))
    groups, flat, nested = solve(len(basis), conflicts, width, len(basis), 1, Deadline(None))
    for name, value in (
        ("The exponent", flat.upper),
        ("The nested exponent", nested.upper),
        ("number of groups", groups.lower),
    ):
        words = statement.split(f"{name} is ")[1].split(".")[0].split()
        limits = [(words[k - 1] if k else "", int(x)) for k, x in enumerate(words) if x.isdigit()]
        if not all({"least": value >= x, "most": value <= x, "": value == x}[side] for side, x in limits):
            return False
    if "is not fully diverse" in statement:
        word = sum(x * int(k) for x, k in zip(basis, claim["diversity"]["singular_codeword"], strict=True))
        return word.rank() < word.shape[0]
    if "parts" in (claim["diversity"] or {}):
        return list(map(list, conflicts)) == claim["conflicts"] and _diversity(
            claim, basis, scalar, statement
        )
    if "is fully diverse" in statement and nx.Graph(conflicts).number_of_edges():
        return GeneratedAlgebra([basis[0].inverse() @ x for x in basis]).is_division()
    if "is fully diverse" in statement and any(x.rank() < x.shape[0] for x in basis):
        return False
    return list(map(list, conflicts)) == claim["conflicts"]


def _quaternion(claim, scalar):
    def algebra(a, b):
        return QuaternionAlgebra(scalar(a), scalar(b), scalar.ring)

    own = algebra(claim["a"], claim["b"])
    true = own.is_azumaya() == (claim["annihilator"] is None)
    if claim["zero_divisor"] or claim["places"]:
        true &= own.is_division() == bool(claim["places"])
    if other := claim["isomorphism"]:
        true &= own.ramified_places() == algebra(other["a"], other["b"]).ramified_places()
    if other := claim["product"]:
        three = own, algebra(other["a"], other["b"]), algebra(other["c"], other["d"])
        for fibre in scalar.ring.fibres:
            true &= (
                tensor_product(
                    *(QuaternionAlgebra(fibre.reduce(x.a), fibre.reduce(x.b), fibre.field) for x in three)
                ).index()
                == 1
            )
    return true


def _cyclic(claim, ring, statement):
    scalar = Decoder(ring, quotient=False)
    index = CyclicAlgebra(
        scalar.ring, *map(scalar.text, (ring["relations"][0], claim["sigma"], claim["gamma"]))
    ).index()
    if "It has index" in statement:
        return index == claim["index"]
    low, high = (
        int(statement.split(words)[1].split()[0].strip(".")) for words in ("multiple of ", "divides ")
    )
    return index % low == high % index == 0


def _metrics(frame, basis, points, choices, scalar):
    h, y = (scalar.matrix(frame[key], lambda z: exact("I") * Fraction(z[1]) + Fraction(z[0])) for key in "HY")
    metrics = {}
    for choice in choices:
        error = y - h @ sum(m * x for m, x in zip(basis, (x for k in choice for x in points[k]), strict=True))
        metrics[choice] = (error @ error.adjoint()).trace()
    return metrics


def _frames(claim, scalar):
    basis, points = (
        list(map(scalar.matrix, claim["basis"])),
        [list(map(scalar, point)) for point in claim["points"]],
    )
    for frame in claim["frames"]:
        choices = itertools.product(range(len(points)), repeat=len(frame["decision"]))
        metrics = _metrics(frame, basis, points, choices, scalar)
        own = metrics.pop(tuple(frame["decision"]))
        least = min((real_sign(x - own) for x in metrics.values()), default=math.inf)
        if frame["verdict"] != ("not-ml", "tie", "ml")[least + 1]:
            return False
    return True


def _llrs(claim, scalar):
    basis, points = list(map(scalar.matrix, claim["basis"])), [list(map(scalar, x)) for x in claim["points"]]
    choices = list(itertools.product(range(len(points)), repeat=len(basis) // len(points[0])))
    bits = len(points).bit_length() - 1
    for frame in claim["frames"]:
        metrics = _metrics(frame, basis, points, choices, scalar)
        for llr in frame["llrs"]:
            symbol, place = divmod(llr["bit"], bits)
            sides = [[], []]
            for choice, metric in metrics.items():
                sides[choice[symbol] >> (bits - 1 - place) & 1].append(metric.as_number())
            right = (
                (min(sides[0]) - min(sides[1])) * (2 * claim["positive_bit"] - 1) / Fraction(frame["noise"])
            )
            if claim["clip"]:
                right = max(exact(-Fraction(claim["clip"])), min(exact(Fraction(claim["clip"])), right))
            is_near = abs(right - Fraction(llr["given"])) <= max(exact(1), abs(right)) * Fraction(
                claim["tolerance"]
            )
            if is_near != (llr["verdict"] == "right"):
                return False
    return claim["decisions"] is None or _frames(claim | {"frames": claim["decisions"]}, scalar)


def _formula(data, scalar):
    """As text in the names A0, A1 and so on. The stored identities have their numbers in Q(i)."""
    operation, operand = data
    if operation == "name":
        return f"A{operand}"
    if operation == "number":
        return f"({number_text(number_field('Q(i)')(scalar(operand)))})"
    if operation in ("sum", "product"):
        return (
            "(" + {"sum": " + ", "product": "*"}[operation].join(_formula(x, scalar) for x in operand) + ")"
        )
    if operation == "power":
        return f"({_formula(operand[0], scalar)}^{operand[1]})"
    return f"({_formula(operand, scalar)}" + {"adjoint": "')", "inverse": "^-1)"}[operation]


def _identity(claim, scalar):
    """As far as a search for counterexamples can tell."""
    statement, *assumed = (
        " = ".join(_formula(side, scalar) for side in each)
        for each in (claim["statement"], *claim["assumptions"])
    )
    assumed += [f"{_formula(x, scalar)}^-1*{_formula(x, scalar)} = I" for x in claim["invertible"]]
    return prove(statement, assumed, time_limit=5).holds is not False


def _instance(claim, scalar):
    matrices = list(map(scalar.matrix, claim["matrices"]))

    def value(data):
        operation, operand = data
        if operation == "name":
            return matrices[operand]
        if operation == "number":
            return Matrix.identity(matrices[0].shape[0] if matrices else 1) * scalar(operand)
        if operation in ("sum", "product"):
            first, *others = map(value, operand)
            return sum(others, first) if operation == "sum" else math.prod(others, start=first)
        if operation == "power":
            return value(operand[0]) ** operand[1]
        return value(operand).adjoint() if operation == "adjoint" else value(operand).inverse()

    *assumed, stated = (
        value(left) == value(right) for left, right in (*claim["assumptions"], claim["statement"])
    )
    return all(assumed) and stated == claim["holds"]


def _largest(claim, scalar, statement):
    generators = list(map(scalar.matrix, claim["generators"]))
    if claim["inverse"]:
        generators = [scalar.matrix(claim["inverse"]) @ x for x in generators]
    algebra = GeneratedAlgebra(generators)
    units = [scalar.matrix(claim["units"][word["tail"]]) for word in claim["words"]]
    heads = [_head(claim, word) for word in claim["words"]]
    words = [head.kronecker(unit) for head, unit in zip(heads, units, strict=True)]
    if not (all(x in algebra and x.is_invertible() for x in units) and verify_anticommuting(words)):
        return False
    if "At most" not in statement or not algebra.is_central_simple:
        return True
    room = heads[0].shape[0] * int(claim["padding"]) * algebra.degree // algebra.index()
    return claim["upper"] >= 2 * sympy.multiplicity(2, room) + (1 if algebra.index() % 2 else 3)


def _densest(claim, scalar):
    basis = list(map(scalar.matrix, claim["basis"]))
    lattice = basis + [x * scalar(claim["unit"]) for x in basis]
    algebra = GeneratedAlgebra(lattice)
    order = algebra.order_with_basis(lattice)
    return (
        algebra.is_division()
        and order.is_maximal()
        and order.discriminant_norm() == int(claim["discriminant_norm"])
    )


def is_true(certificate, statement):
    kind, claim = certificate["kind"], certificate["claim"]
    if kind == "cyclic":
        return _cyclic(claim, certificate["ring"], statement)
    scalar = Decoder(certificate["ring"])
    if kind in ("analysis", "diversity"):
        return _analysis(claim, scalar, statement)
    if kind == "largest":
        return _largest(claim, scalar, statement)
    judges = {
        "densest": _densest,
        "quaternion": _quaternion,
        "frames": _frames,
        "llrs": _llrs,
        "identity": _identity,
        "instance": _instance,
        "matrices": _relation,
        "words": _relation,
    }
    return judges[kind](claim, scalar)

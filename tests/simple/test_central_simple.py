import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    InputError,
    Matrix,
    QuaternionAlgebra,
    anticommuting_family,
    cyclic_code,
    load_code,
    matrix_units,
    number_field,
    quaternion_pairs,
    quotient_ring,
    split_product,
    tensor_product,
)
from algebra.errors import VerificationError
from proofs import analyze_cyclic

GOLDEN = ("y^2 + 1", "x^2 - x - 1", "1 - x")
CUBIC = ("y", "x^3 + x^2 - 2*x - 1", "x^2 - 2")
QUARTIC = ("y", "x^4 + x^3 + x^2 + x + 1", "x^2")
small = st.integers(-4, 4)


@given(
    st.sampled_from([GOLDEN, CUBIC, QUARTIC]),
    st.integers(-30, 30).filter(bool),
    st.tuples(small, small).filter(any),
)
def test_a_norm_does_not_change_the_invariants(extension, gamma, c):
    algebra = CyclicAlgebra(*extension, gamma)
    norm = (c[0] + c[1] * algebra.generators[0]).reduced_norm()
    other = CyclicAlgebra(*extension, norm * gamma)
    assert list(map(str, other.invariants().items())) == list(map(str, algebra.invariants().items()))


@given(st.integers(-30, 30).filter(bool), st.integers(1, 5))
def test_the_index_ignores_the_defining_polynomial(gamma, k):
    scaled = CyclicAlgebra("y", CUBIC[1].replace("x", f"({k}*x)"), f"({k}*x)^2/{k} - 2/{k}", gamma)
    assert scaled.index() == CyclicAlgebra(*CUBIC, gamma).index()


@given(st.sampled_from([-1, 2, -3, 5, 6, -7]), st.integers(-40, 40).filter(bool))
def test_cyclic_algebras_of_degree_two_are_quaternion_algebras(a, b):
    assert CyclicAlgebra("y", f"x^2 - {a}", "-x", b).invariants() == QuaternionAlgebra(a, b).invariants()


@given(st.lists(small, min_size=18, max_size=18))
def test_the_matrix_embedding_is_a_homomorphism(c):
    algebra = CyclicAlgebra(*CUBIC, 2)
    p, q = algebra.element(*c[:9]), algebra.element(*c[9:])
    assert (p * q).matrix() == p.matrix() @ q.matrix()
    assert (p * q).reduced_norm() == p.reduced_norm() * q.reduced_norm()


def test_the_ninth_cyclotomic_field_with_gamma_minus_one_has_index_two():
    result = analyze_cyclic(CyclicAlgebra("y", "x^6 + x^3 + 1", "x^2", -1))
    assert (result.index, [str(x.place) for x in result.invariants]) == (2, ["real", "(3)"])


def test_an_algebra_built_from_its_places_reports_them():
    assert list(map(str, QuaternionAlgebra.ramified_at([3, 5]).invariants().values())) == ["1/2", "1/2"]


@pytest.mark.parametrize(
    ("extension", "sigma", "gamma", "words"),
    [
        ("x^4 + 1", "x^3", 3, "not a generator"),
        ("x^3 - 2", "x^2", 3, "not an automorphism"),
        ("x^2 - 4", "-x", 3, "reducible"),
        ("x^2 - 2", "-x", 0, "zero"),
        ("x^2 - 2", "-x", "x", "not in"),
    ],
)
def test_bad_cyclic_algebras(cli, extension, sigma, gamma, words):
    run = cli("cyclic", "--field", "y", "--extension", extension, "--sigma", sigma, "--gamma", gamma)
    assert run.code == 2 and words in run.err


def test_the_command_writes_the_golden_code(cli):
    options = dict(zip(("field", "extension", "sigma"), GOLDEN, strict=True))
    options |= {
        "gamma": "y",
        "basis": "1 + y - y*x, (1 + y - y*x)*x",
        "gain": "1/sqrt(5)",
        "output": "g.toml",
    }
    run = cli("cyclic", *(f"--{key}={value}" for key, value in options.items()), "--json")
    assert (run.json["index"], [x["invariant"] for x in run.json["invariants"]]) == (2, ["1/2", "1/2"])
    assert load_code("g.toml").basis == load_code("golden").basis


def test_a_cyclic_algebra_out_of_time_keeps_its_real_places(cli):
    hard = "-(2^521 - 1)*(2^607 - 1)*(10^60 + 7)"
    run = cli("cyclic", "--extension", "x^2 + 1", "--sigma", "-x", "--gamma", hard, "--time-limit", 0.3)
    assert run.code == 3 and "Index 2" in run.out and "1/2 at real" in run.out


@pytest.mark.parametrize(
    ("field", "count"), [("Q", 4), ("Q(sqrt(-7))", 8), ("y^2 + y + 1", 8), ("Q(sqrt(2))", 4)]
)
def test_codes_take_their_symbols_from_the_centre(field, count):
    code = cyclic_code(CyclicAlgebra(field, "x^2 + 5", "-x", 3))
    assert code.real_symbols == count and code.dependent_symbol is None


def test_a_number_as_gamma_gives_its_field():
    assert CyclicAlgebra(None, *GOLDEN[1:], number_field("Q(i)")("I")) == CyclicAlgebra(*GOLDEN, "y")


def test_a_dependent_basis_is_refused():
    with pytest.raises(InputError, match="dependent"):
        cyclic_code(CyclicAlgebra(*GOLDEN, "y"), "x, y*x")


def test_tensor_products_add_invariants():
    hamilton, cubic = QuaternionAlgebra(), CyclicAlgebra(*CUBIC, 2)
    assert tensor_product(hamilton, hamilton).index() == 1
    assert tensor_product(cubic, cubic, cubic).index() == 1
    product = tensor_product(hamilton, cubic.matrices(4))
    assert (product.degree, product.index(), product.anticommuting_bound(), product.orthogonal_bound()) == (
        24,
        6,
        7,
        8,
    )
    pair = tensor_product(hamilton, cubic)
    x, u = pair.tensor(hamilton.generators[0], 1), pair.tensor(1, cubic.generators[1])
    assert x * u == u * x and (x * u) ** 6 == -4


@pytest.mark.parametrize(
    "name", ["y^2", "(y^2 + 1)^2*(y - 1)", "x^2, y^2", "Q(i)", "Q(sqrt(5))", "Q(cbrt(2))"]
)
def test_proposition_22_gives_an_isomorphism(name):
    ring, choice = number_field(name) if name[0] == "Q" else quotient_ring(name), random.Random(name)
    drawn = (sum(choice.randint(-5, 5) * x for x in ring.basis) for _ in range(1000))
    units = (x for x in drawn if x.is_unit())
    for _ in range(3):
        split = split_product(*(QuaternionAlgebra(next(units), next(units), ring) for _ in range(2)))
        e, f = split.algebra.generators
        p, q = Matrix([[e, 1], [f, 2]]), Matrix([[f, e * f], [3, e]])
        assert split(p @ q) == split(p) * split(q)
    with pytest.raises(VerificationError):
        replace(split, d=2 * split.d)


def twisted_family():
    """Five anticommuting units whose squares are not scalars."""
    twists = [Matrix([[k + 1, 0], [0, 1]]) + Matrix([[0, 0], [0, k * k]]) for k in range(5)]
    return [t.kronecker(w.expand()) for t, w in zip(twists, anticommuting_family(1), strict=True)]


def test_lemma_15_with_squares_that_are_not_scalars():
    found = quaternion_pairs(twisted_family())
    assert (found.ring.dimension, len(found.pairs)) == (2, 2)
    with pytest.raises(VerificationError):
        replace(found, pairs=[found.pairs[0][::-1], found.pairs[0]])


@pytest.mark.parametrize("units", [twisted_family, lambda: anticommuting_family(2, QuaternionAlgebra(2, 5))])
def test_theorem_7_builds_matrix_units(units):
    found = matrix_units(family := units())
    indices = range(size := 2 ** (len(family) // 2 - 1))
    assert len(found) == size and found[0][0]
    assert all(
        found[i][j] @ found[k][0] == found[i][0] * int(j == k)
        for i in indices
        for j in indices
        for k in indices
    )


def test_units_that_do_not_anticommute_are_refused():
    with pytest.raises(InputError, match="do not anticommute"):
        quaternion_pairs([[[1, 0], [0, -1]], [[1, 1], [0, 1]]])


@pytest.mark.parametrize(
    ("name", "centre", "index", "below"),
    [
        ("alamouti", 1, 2, [0, 2]),
        ("silver", "sqrt(-7)", 2, [2, 2]),
        ("golden", "I", 2, [5, 5]),
        ("perfect3", "sqrt(-3)", 3, [7, 7]),
        ("perfect4", "I", 4, [5, 5]),
        ("mido-a4", 1, 4, [0, 2, 3, 5]),
    ],
)
def test_the_algebras_of_codes_after_a_change_of_basis(name, centre, index, below):
    code, choice = load_code(name), random.Random(name)
    mixed = [code.codeword([choice.randint(-2, 2) for _ in code.basis]) for _ in code.basis]
    for basis in (code.basis, mixed):
        algebra = GeneratedAlgebra([basis[0].inverse() @ matrix for matrix in basis])
        assert (algebra.degree, algebra.index(), algebra.centre.degree) == (index, index, 1 + (centre != 1))
        assert centre in algebra.centre and sorted(place.prime for place in algebra.local_indices()) == below


@pytest.mark.parametrize(
    ("matrices", "dimension", "simple"),
    [
        ([[[1, 1], [0, 1]]], 2, False),
        ([[[1, 0], [0, 2]]], 2, False),
        ([[[0, 1], [0, 0]], [[0, 0], [1, 0]]], 4, True),
    ],
)
def test_generated_algebras_that_are_not_division_algebras(matrices, dimension, simple):
    algebra = GeneratedAlgebra(matrices)
    assert (algebra.dimension, algebra.is_central_simple) == (dimension, simple)
    assert not simple or algebra.index() == 1

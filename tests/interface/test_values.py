"""Every public type is a value: equal objects hash equal in any field or process, and copies agree."""

import copy
import functools
import gc
import inspect
import multiprocessing
import pickle
import weakref
from collections import Counter, deque
from collections.abc import Mapping
from enum import Enum

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import algebra
import proofs
from algebra import (
    AzumayaError,
    CyclicAlgebra,
    GeneratedAlgebra,
    Matrix,
    QuaternionAlgebra,
    anticommuting_family,
    exact,
    load_code,
    load_constellation,
    number_field,
    places,
    quotient_ring,
    tensor_product,
)
from proofs import analyze, analyze_quaternion, verify_anticommuting
from tests.interface.samples import later_samples, samples
from tests.interface.test_exports import EXPORTED, is_ours, public_attributes

# A running total, and a dictionary of arrays. Both can change.
NOT_VALUES = {"Certifier", "Simulation"}
MOST_OF_A_TYPE = 3
# One field, with different generators.
FIELDS = ["Q(i, sqrt(2))", "Q(sqrt(2), i)", "Q(exp(pi*I/4))", "Q(sqrt(-2), sqrt(18))", "y^4 + 1"]


def within_reach(roots):
    """A few values of each public type that the roots and their attributes hold, by the way to them."""
    found = {}
    visits = Counter()
    waiting = deque(roots.items())
    while waiting:
        path, value = waiting.popleft()
        kind = type(value)
        if is_ours(kind):
            visits[kind] += 1
            is_value = kind.__name__ not in NOT_VALUES and not isinstance(value, Exception)
            if is_value and (visits[kind] <= MOST_OF_A_TYPE or path in roots):
                found[path] = value
                waiting += [(f"{path}.{name}", each) for name, each in public_attributes(value)]
        elif isinstance(value, Mapping):
            waiting += [(f"{path}[{key}]", each) for key, each in value.items()]
        elif isinstance(value, list | tuple):
            waiting += [(f"{path}[{k}]", each) for k, each in enumerate(value)]
    return found


@functools.cache
def every_sample():
    return within_reach(samples() | later_samples() | built(3, 5, FIELDS[0]))


def built(a, b, field_name):
    """Values that depend on two non-zero integers, and not on how the field is written."""
    field = number_field(field_name)
    number = field(f"{a} + {b}*sqrt(2)*I")
    matrix = Matrix([[number, 1], [b, "sqrt(2)"]], field)
    quaternions = QuaternionAlgebra(number, b, field)
    e, f = quaternions.generators
    cyclic = CyclicAlgebra(field, "x^2 - 3", "-x", number)
    artin = quotient_ring(f"z^2*(z - {a})", field)
    code = load_code([matrix, matrix * "I", matrix.transpose() * matrix])
    return {
        "a field": field,
        "a number": number,
        "a function": number / exact(f"t + exp({b}*I*t)"),
        "a root": number * exact("sqrt(1 + t^2)"),
        "a residue": quotient_ring("Z/15")(a),
        "an artin ring": artin,
        "an artin element": artin("z") * number,
        "a matrix": matrix,
        "a row": matrix[0, :],
        "a column": matrix[:, 0],
        "a place": places(field, 2)[0],
        "quaternions": quaternions,
        "a quaternion": e * number + f,
        "a scalar quaternion": quaternions(number),
        "a matrix of quaternions": Matrix([[e, f], [number, e]]),
        "a matrix algebra": quaternions.matrices(2),
        "a tensor product": tensor_product(quaternions, QuaternionAlgebra(-1, b, field)),
        "a cyclic algebra": cyclic,
        "a cyclic element": cyclic("x + u") * number,
        "a generated algebra": GeneratedAlgebra([Matrix([[number, 0], [0, number]], field)]),
        "a family": anticommuting_family(1, quaternions),
        "a code": code,
        "a constellation": load_constellation([number, -number, field("I")]),
        "an analysis": analyze(code),
        "a relation": verify_anticommuting([e, f, e + number]),
    }


def assert_same(first, second, label):
    assert first == second and second == first and not first != second, label  # noqa: SIM202
    assert hash(first) == hash(second), label


def assert_round_trips(value, label):
    for twin in (pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)):
        assert type(twin) is type(value) and repr(twin) == repr(value), label
        assert_same(value, twin, label)


def with_hashes(build, *arguments):
    return {label: (value, hash(value)) for label, value in build(*arguments).items()}


@pytest.fixture(scope="module")
def other_process():
    """A new interpreter, in which text hashes differently."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONHASHSEED", "12345")
        pool = multiprocessing.get_context("spawn").Pool(1)
    with pool:
        assert pool.apply(hash, ["text"]) != hash("text")
        yield pool


def test_the_samples_cover_every_public_type():
    met = {base for value in every_sample().values() for base in type(value).__mro__}
    kinds = [x for x in EXPORTED.values() if inspect.isclass(x) and not issubclass(x, Exception)]
    assert {kind.__name__ for kind in kinds if kind not in met} == NOT_VALUES


def test_every_public_type_pickles_and_copies():
    for path, value in every_sample().items():
        assert_round_trips(value, path)


def test_every_public_type_is_the_same_when_built_in_another_process(other_process):
    ours = every_sample()
    theirs = other_process.apply(with_hashes, [every_sample])
    assert ours.keys() == theirs.keys()
    for path, (value, their_hash) in theirs.items():
        assert_same(ours[path], value, path)
        # A word from a fixed list hashes as text does, which differs from one process to the next.
        assert hash(value) == their_hash or isinstance(value, Enum), path


def test_values_of_any_two_types_compare_without_an_error():
    values = list({type(value): value for value in every_sample().values()}.values())
    for first in values:
        for second in (*values, None, object(), 0.5, (), {}):
            assert (first == second) is not (first != second)
            assert first != second or first is second or hash(first) == hash(second)


non_zero = st.integers(-9, 9).filter(bool)


@settings(max_examples=12, phases=[Phase.generate])
@given(non_zero, non_zero, st.permutations(FIELDS))
def test_values_do_not_depend_on_the_field_or_the_process(other_process, a, b, names):
    ours = built(a, b, names[0])
    theirs = other_process.apply(with_hashes, [built, a, b, names[1]])
    for label, (value, their_hash) in theirs.items():
        assert_same(ours[label], value, label)
        assert hash(value) == their_hash, label
        assert_round_trips(value, label)


def test_values_from_other_numbers_differ():
    first, second = built(1, 3, FIELDS[0]), built(2, 3, FIELDS[1])
    same = {label for label in first if first[label] == second[label]}
    assert same <= {"a field", "a place", "a generated algebra", "an analysis", "a relation"}


@pytest.mark.parametrize("name", [x for x in algebra.__all__ + proofs.__all__ if x.endswith("Error")])
def test_every_error_pickles(name):
    error = EXPORTED[name]("a cause")
    twin = pickle.loads(pickle.dumps(error))
    assert isinstance(twin, AzumayaError) and (type(twin), str(twin)) == (type(error), str(error))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_maps_analyze(method):
    codes = ["golden", load_code("silver")]
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map(analyze, codes)
    assert results == list(map(analyze, codes))
    assert [result.exponent.upper for result in results] == [6, 5]


def test_a_field_is_freed_with_all_that_was_built_on_it():
    field = number_field("Q(sqrt(-1033))")
    quaternions = QuaternionAlgebra(-1, "3 + sqrt(-1033)", field)
    assert analyze_quaternion(quaternions).division is not None
    assert verify_anticommuting(anticommuting_family(1, quaternions))
    assert analyze("[s1 -s2'; s2*sqrt(-1033) s1']", diversity=True).diversity is not None
    references = [weakref.ref(field), weakref.ref(quaternions)]
    del field, quaternions
    gc.collect()
    gc.collect()
    assert [reference() for reference in references] == [None, None]

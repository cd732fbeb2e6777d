import multiprocessing
import os
import select
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from algebra import CyclicAlgebra, Matrix, QuaternionAlgebra, number_field, orthogonal_family, quotient_ring
from algebra.deadline import Deadline, OutOfTimeError, time_limited
from algebra.errors import VerificationError
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari import client, processes
from algebra.rings.pari.requests import prime_factors
from proofs import analyze_quaternion

HARD = (2**521 - 1) * (2**607 - 1)
FIFTH_ROOTS = "y^4 + y^3 + y^2 + y + 1"
needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs fork and signals")


def factors(number, seconds=30):
    return prime_factors(number, Deadline(seconds))


def busy_servers():
    return processes._POOL._servers - set(processes._POOL._idle)


@pytest.fixture
def slow_request():
    with ThreadPoolExecutor(1) as threads:
        slow = threads.submit(factors, HARD, 120)
        while not (busy := busy_servers()):
            time.sleep(0.01)
        yield slow
        busy.pop()._process.kill()


def test_a_slow_request_does_not_hold_up_another_thread(slow_request):
    assert factors(15) == [3, 5]
    assert not slow_request.done()


@needs_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_processes_of_its_own(slow_request):
    factors(6)
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(30)
            os._exit(0 if factors(35) == [5, 7] else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert factors(15) == [3, 5] and not slow_request.done()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_the_workers_of_a_pool_have_pari(method):
    assert factors(6) == [2, 3]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(factors, [15, 35, 77, 143]).get(100) == [[3, 5], [5, 7], [7, 11], [11, 13]]
    assert factors(10) == [2, 5]


@pytest.mark.parametrize(
    ("read", "answer"), [(client.as_list, "1"), (client.as_vector, [None]), (client.as_integer, "1/2")]
)
def test_an_answer_of_the_wrong_shape_is_withheld(read, answer):
    with pytest.raises(VerificationError):
        read(answer)


@needs_posix
def test_an_interrupted_request_does_not_answer_the_next(monkeypatch):
    def interrupted(server, request):
        server._requests.write(request)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(processes._Server, "exchange", interrupted)
        factors(77)
    assert factors(15) == [3, 5] and not busy_servers()


@needs_posix
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_pari_ends_with_us_in_the_middle_of_a_computation(ending, root):
    """PARI inherits the writing end of a pipe, which so closes only when both processes are gone."""
    reading, writing = os.pipe()
    program = f"""
        import os, signal, subprocess, threading
        from algebra.deadline import Deadline
        from algebra.rings.pari.client import ask_pari

        start = subprocess.Popen
        subprocess.Popen = lambda *a, pass_fds, **k: start(*a, pass_fds=[*pass_fds, {writing}], **k)
        ask_pari("prime_factors", 6, deadline=Deadline())
        threading.Timer(0.3, os.kill, [os.getpid(), signal.{ending}]).start()
        ask_pari("prime_factors", {HARD}, deadline=Deadline(40))
    """
    run = subprocess.run([sys.executable, "-c", textwrap.dedent(program)], pass_fds=[writing], cwd=root)
    os.close(writing)
    has_ended = select.select([reading], [], [], 20)[0]
    os.close(reading)
    assert run.returncode == -signal.Signals[ending] and has_ended


def test_a_slow_fibre_leaves_the_others_decided():
    ring = quotient_ring("y*(y - 1)*(y - 2)*(y - 3)")
    # Over the four fibres, a is 3, HARD, 2 and -HARD.
    through = zip(ring.fibres, (3, HARD, 2, -HARD), strict=True)
    a = sum(fibre.lift(fibre.field(value)) for fibre, value in through)
    result = analyze_quaternion(QuaternionAlgebra(a, -1, ring), time_limit=4)
    assert [fibre.division for fibre in result.fibres] == [True, None, False, True]
    assert len(result.undecided) == 1


def test_a_hard_modulus_keeps_its_easy_fibres():
    result = analyze_quaternion(QuaternionAlgebra(3, 2, quotient_ring(f"Z/{45 * HARD}")), time_limit=0.2)
    assert (result.azumaya, result.fibres) == (False, None)
    assert [(x.name, x.central_simple) for x in result.fibres_so_far] == [("p = 3", False), ("p = 5", True)]


def test_easy_primes_leave_what_is_hard():
    assert easy_primes(2**9999 * 65521**7 * HARD) == ([2, 65521], HARD)
    assert easy_primes(3**99 * (2**61 - 1)) == ([3, 2**61 - 1], 1)


@pytest.mark.parametrize(
    ("field", "a", "b", "root"),
    [
        (FIFTH_ROOTS, 3, 7, "2^7"),
        (FIFTH_ROOTS, "2 + y", "6 + 2*y^2", "2^-300"),
        ("y^2 + y + 2", -1, -1, "y^200"),
        ("y^2 + 1", "y", 5, "(1 + y)^301/(2 + y)^40"),
    ],
)
def test_high_valuations_change_nothing(field, a, b, root):
    plain = QuaternionAlgebra(a, b, field).ramified_places()
    assert QuaternionAlgebra(f"({a})*({root})^2", f"({b})*({root})^2", field).ramified_places() == plain


def test_high_valuations_of_gamma_change_nothing():
    plain, high = (CyclicAlgebra("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2", g) for g in (14, "14*7^3000/6^300"))
    assert high.invariants() == plain.invariants() != {}


@given(
    st.sampled_from(["y^2 + 1", "y^2 + y + 2", "y^2 - 5", "y^3 - 2", "y^3 - y^2 - 2*y - 8"]),
    st.lists(st.integers(-12, 12).filter(bool), min_size=4, max_size=4),
)
def test_symbols_agree_with_pari_on_the_unreduced_numbers(polynomial, c):
    from cypari import pari

    a, b = f"{c[0]} + ({c[1]})*y", f"{c[2]} + ({c[3]})*y"
    order = pari(polynomial).nfinit()
    primes = abs(2 * order.nfeltnorm(pari(a) * pari(b))).factor()[0]
    ideals = [ideal for prime in primes for ideal in order.idealprimedec(prime)]
    norms = sorted(int(x[0] ** x[3]) for x in ideals if order.nfhilbert(pari(a), pari(b), x) == -1)
    assert sorted(place.norm for place in QuaternionAlgebra(a, b, polynomial).discriminant()) == norms


@pytest.mark.parametrize(
    "work",
    [
        lambda matrix: matrix @ matrix,
        lambda matrix: matrix.det(),
        lambda matrix: number_field("y^5 - y - 17"),
        lambda matrix: quotient_ring("y^3"),
        lambda matrix: orthogonal_family(2),
    ],
)
def test_arithmetic_stops_after_the_time_limit(work):
    matrix = Matrix([["sqrt(2)", 1], [3, "I"]])
    with time_limited(0, grace=0), pytest.raises(OutOfTimeError):
        work(matrix)

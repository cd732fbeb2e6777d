"""What is proved about one quaternion algebra, over a field or over a ring."""

from __future__ import annotations

from dataclasses import field, replace

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, UndecidedError
from algebra.rings.finite.artin import ArtinRing, Fibre
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.finite.integers_modulo import IntegersModulo, PrimeFibre
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.domains import Domain
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import Scalar
from algebra.simple.isomorphisms import zero_divisor
from algebra.simple.matrix_lists import as_square
from algebra.simple.order_building import require_orders
from algebra.simple.places import Place
from algebra.simple.quaternion_products import ProductSplitting, split_product
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from proofs.algebras.division import decide_all, evident_zero_divisor, ramification
from proofs.algebras.embeddings import embedding_of
from proofs.algebras.orders import MaximalOrder, sought_order
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.results import Record, Result, record, witness

_BY_MULTIPLICATION = Evidence.of(Method.MULTIPLICATION)
_BY_SOME_SYMBOLS = Evidence.of(Method.REAL_SIGNS, Method.SOME_LOCAL_SYMBOLS, theorems=(Theorem.LOCAL_INDEX,))
_BY_ALL_SYMBOLS = Evidence.of(
    Method.REAL_SIGNS, Method.ALL_LOCAL_SYMBOLS, theorems=(Theorem.BRAUER_HASSE_NOETHER,)
)
_BY_FINITE_FIBRES = Evidence.of(Method.EXACT_ARITHMETIC, theorems=(Theorem.FINITE_DIVISION_RINGS,))
_BY_FIBRES = Evidence.of(
    Method.EXACT_ARITHMETIC, Method.SYMBOLS_OF_FIBRES, theorems=(Theorem.BRAUER_HASSE_NOETHER,)
)


@record
class FibreResult(Record):
    """The algebra modulo one maximal ideal. It is `central_simple` unless a or b vanishes there."""

    name: str
    residue_field: str
    a: Scalar
    b: Scalar
    central_simple: bool
    division: bool | None


@record
class QuaternionAnalysis(Result):
    """Whether (a, b) is a `division` algebra; over a ring, whether it is `azumaya`, and its `fibres`.

    None means undecided or not applicable, and `undecided` says in words what was left open.
    `zero_divisor` has coordinates on 1, e, f, ef; the keys in `_so_far` are for a search that did not end.
    With a second algebra, the product is M_2 ⊗ (c, d), and elements of it have 16 coordinates.

    Over Z, Z[1/n] and Q[t], `fibres` has those at the `non_azumaya_primes`. Over R, C, Q_p and GF(q),
    `matrix_images` has the images of e and f under a splitting, if there is one with exact entries.
    Over a number field, `order` is a maximal order, if one was asked for and found.

    >>> analyze_quaternion(QuaternionAlgebra(-1, -1))
    <quaternion algebra: a division algebra, ramified at 2 places>
    """

    a: Scalar
    b: Scalar
    ring: str
    embedding: dict[str, str]
    parameters: list[str]
    azumaya: bool
    algebra: QuaternionAlgebra = witness()
    division: bool | None = None
    ramified_real: int | None = None
    ramified_norms: list[int] | None = None
    ramified_places: list[Place] | None = None
    ramified_so_far: list[Place] | None = None
    zero_divisor: list[Scalar] | None = None
    fibres: list[FibreResult] | None = None
    c: Scalar | None = None
    d: Scalar | None = None
    generators: list[list[Scalar]] | None = None
    matrix_units: list[list[list[Scalar]]] | None = None
    undecided: list[str] = field(default_factory=list)
    rests_on: str = str(_BY_MULTIPLICATION)
    splitting: ProductSplitting | None = witness(default=None)
    fibres_so_far: list[FibreResult] | None = None
    notes: list[str] = field(default_factory=list)
    evidence: Evidence = witness(default=_BY_MULTIPLICATION)
    non_azumaya_primes: list[Scalar] | None = None
    matrix_images: list[Matrix] | None = None
    order: MaximalOrder | None = None

    def __repr__(self) -> str:
        answer = _in_brief(self)
        if self.splitting is not None:
            answer += "; the product is M_2 of another"
        return f"<quaternion algebra: {answer}>"


def _in_brief(result: QuaternionAnalysis) -> str:
    if isinstance(result.algebra.base, ArtinRing | IntegersModulo | Domain):
        return "Azumaya" if result.azumaya else "not Azumaya"
    if result.ramified_places and isinstance(result.algebra.base, NumberField):
        return f"a division algebra, ramified at {len(result.ramified_places)} places"
    return {True: "a division algebra", False: "split", None: "division undecided"}[result.division]


def _resting_on(evidence: Evidence, result: QuaternionAnalysis) -> QuaternionAnalysis:
    return replace(result, evidence=evidence, rests_on=str(evidence))


def _leaving_open(question: str, result: QuaternionAnalysis) -> QuaternionAnalysis:
    return replace(result, undecided=[*result.undecided, question])


def _split_by(divisor: Quaternion, result: QuaternionAnalysis) -> QuaternionAnalysis:
    result = replace(result, division=False, zero_divisor=list(divisor.coordinates))
    return _resting_on(_BY_MULTIPLICATION, result)


def _over_number_field(result: QuaternionAnalysis, deadline: Deadline) -> QuaternionAnalysis:
    algebra = result.algebra
    found = ramification(algebra, deadline)
    places = found.places
    result = replace(result, ramified_real=sum(place.is_real for place in places))
    if found.stopped is not None:
        result = replace(result, division=True if places else None, ramified_so_far=places)
        result = _resting_on(_BY_SOME_SYMBOLS, result)
        return _leaving_open(f"the full list of ramified places: {found.stopped}", result)
    norms = sorted(place.norm for place in places if place.norm)
    result = replace(result, division=bool(places), ramified_norms=norms, ramified_places=places)
    result = _resting_on(_BY_ALL_SYMBOLS, result)
    if places:
        return result
    try:
        divisor = evident_zero_divisor(algebra) or algebra.zero_divisor(deadline.remaining)
    except UndecidedError as error:
        return _leaving_open(f"a zero divisor, though no place ramifies: {error}", result)
    return _split_by(divisor, result) if divisor else result


def _with_splitting(result: QuaternionAnalysis, deadline: Deadline) -> QuaternionAnalysis:
    split = result.algebra.splitting(deadline.remaining)
    assert split is not None
    images = [as_square(split.e), as_square(split.f)]
    return _split_by(zero_divisor(split), replace(result, matrix_images=images))


def _over_local_field(result: QuaternionAnalysis, ring: LocalField, deadline: Deadline) -> QuaternionAnalysis:
    try:
        places = result.algebra.ramified_places(deadline.remaining)
    except UndecidedError as error:
        return _leaving_open(f"the Hilbert symbol: {error}", result)
    result = replace(
        result,
        division=bool(places),
        ramified_real=sum(place.is_real for place in places),
        ramified_norms=[place.norm for place in places if place.norm],
        ramified_places=places,
    )
    method = Method.SOME_LOCAL_SYMBOLS if ring.prime else Method.REAL_SIGNS
    result = _resting_on(Evidence.of(method, theorems=(Theorem.HILBERT_SYMBOLS,)), result)
    if places:
        return result
    try:
        return _with_splitting(result, deadline)
    except UndecidedError as error:
        return replace(result, notes=[*result.notes, f"no zero divisor is given: {error}"])


def _over_finite_field(result: QuaternionAnalysis, deadline: Deadline) -> QuaternionAnalysis:
    result = _resting_on(_BY_FINITE_FIBRES, replace(result, division=False))
    try:
        return _with_splitting(result, deadline)
    except UndecidedError as error:
        return _leaving_open(f"a splitting: {error}", result)


def _over_domain(result: QuaternionAnalysis, ring: Domain, deadline: Deadline) -> QuaternionAnalysis:
    algebra = result.algebra

    def fibre(prime: Scalar) -> FibreResult:
        point = ring.lift(prime)
        a, b = (ring._remainder(slot, point) for slot in (algebra.a, algebra.b))
        name = f"{prime} = 0" if ring.parameters else f"p = {prime}"
        return FibreResult(name, ring._residue_field(point), a, b, central_simple=False, division=False)

    result = _resting_on(Evidence.of(Method.EXACT_ARITHMETIC, theorems=(Theorem.AZUMAYA_CRITERION,)), result)
    easy = list(map(fibre, ring._primes_of(2 * algebra.a * algebra.b, None)))
    try:
        primes = algebra.non_azumaya_primes(deadline.remaining)
    except UndecidedError as error:
        return _leaving_open(f"the large primes of ab: {error}", replace(result, fibres_so_far=easy))
    return replace(result, non_azumaya_primes=primes, fibres=list(map(fibre, primes)))


def _over_function_field(result: QuaternionAnalysis) -> QuaternionAnalysis:
    divisor = evident_zero_divisor(result.algebra)
    if divisor:
        result = _split_by(divisor, result)
    else:
        question = "whether it is a division algebra: that is decided over number fields only."
        result = _leaving_open(question, result)
    scope = Scope.GENERIC if result.parameters else Scope.INPUT
    return _resting_on(replace(result.evidence, scope=scope), result)


def _fibre_result(algebra: QuaternionAlgebra, point: Fibre | PrimeFibre) -> FibreResult:
    """Not a division algebra, which is right if a or b vanishes, and over a finite field (Wedderburn)."""
    a, b = point.reduce(algebra.a), point.reduce(algebra.b)
    name = point.field.name if isinstance(point, Fibre) else str(point.field)
    return FibreResult(str(point), name, a, b, central_simple=bool(a and b), division=False)


def _over_residues(
    result: QuaternionAnalysis, ring: IntegersModulo, deadline: Deadline
) -> QuaternionAnalysis:
    result = _resting_on(_BY_FINITE_FIBRES, result)
    try:
        fibres = [_fibre_result(result.algebra, point) for point in ring.find_fibres(deadline)]
    except UndecidedError as error:
        found = [_fibre_result(result.algebra, point) for point in ring.easy_fibres()]
        return _leaving_open(f"the fibres at the large primes: {error}", replace(result, fibres_so_far=found))
    return replace(result, fibres=fibres)


def _over_artin_ring(result: QuaternionAnalysis, ring: ArtinRing, deadline: Deadline) -> QuaternionAnalysis:
    try:
        fibres = [_fibre_result(result.algebra, point) for point in ring.fibres]
        simple = {k: QuaternionAlgebra(x.a, x.b, x.a.ring) for k, x in enumerate(fibres) if x.central_simple}
        answers = decide_all(simple, deadline)
    except UndecidedError as error:
        return _leaving_open(f"the fibres: {error}", result)
    for key, answer in sorted(answers.items()):
        if isinstance(answer, bool):
            fibres[key] = replace(fibres[key], division=answer)
        else:
            fibres[key] = replace(fibres[key], division=None)
            result = _leaving_open(f"whether the fibre at {fibres[key].name} splits: {answer}", result)
    return _resting_on(_BY_FIBRES, replace(result, fibres=fibres))


def _with_order(result: QuaternionAnalysis, deadline: Deadline) -> QuaternionAnalysis:
    order, open_questions = sought_order(result.algebra, deadline)
    result = replace(result, order=order, undecided=result.undecided + open_questions)
    # A zero divisor needs only multiplication, but the order is checked against the ramified places.
    return result if order is None else _resting_on(result.evidence.joined(_BY_ALL_SYMBOLS), result)


def _with_product(
    result: QuaternionAnalysis, other: QuaternionAlgebra, deadline: Deadline
) -> QuaternionAnalysis:
    try:
        split = split_product(result.algebra, other, deadline.remaining)
    except UndecidedError as error:
        return _leaving_open(f"c and d: {error}", result)
    return replace(
        result,
        c=split.c,
        d=split.d,
        generators=[list(x.coordinates) for x in split.generators],
        matrix_units=[[list(x.coordinates) for x in row] for row in split.matrix_units],
        splitting=split,
    )


def analyze_quaternion(
    algebra: QuaternionAlgebra,
    tensor: QuaternionAlgebra | None = None,
    *,
    maximal_order: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> QuaternionAnalysis:
    """Where (a, b) ramifies or a zero divisor; over a ring, its fibres. With `tensor`, also Proposition 22.

    With `maximal_order`, which needs a number field, it finds one of those too.

    >>> result = analyze_quaternion(QuaternionAlgebra("I", 5))
    >>> result.division, result.ramified_norms
    (True, [5, 5])
    """
    if not isinstance(algebra, QuaternionAlgebra) or not isinstance(tensor, QuaternionAlgebra | None):
        raise InputError("analyze_quaternion takes QuaternionAlgebra objects.")
    deadline = Deadline(time_limit)
    own_share = deadline
    notes = []
    if tensor is not None:
        algebra = algebra.extended(tensor.base)
        own_share = deadline.share(0.5)
        notes = [f"tensor, {note}" for note in tensor.notes]
    if maximal_order:
        require_orders(algebra)
    ring = algebra.base
    # What needs no search comes first, since no arithmetic is left once the time is over.
    result = QuaternionAnalysis(
        a=algebra.a,
        b=algebra.b,
        ring=ring.name if isinstance(ring, NumberField) else str(ring),
        embedding=embedding_of(ring),
        parameters=list(algebra.parameters),
        azumaya=algebra.is_azumaya(),
        algebra=algebra,
        notes=algebra.notes + notes,
    )
    if isinstance(ring, NumberField):
        result = _over_number_field(result, own_share.share(0.5) if maximal_order else own_share)
        if maximal_order:
            result = _with_order(result, own_share)
    elif isinstance(ring, ArtinRing):
        result = _over_artin_ring(result, ring, own_share)
    elif isinstance(ring, IntegersModulo):
        result = _over_residues(result, ring, own_share)
    elif isinstance(ring, Domain):
        result = _over_domain(result, ring, own_share)
    elif isinstance(ring, LocalField):
        result = _over_local_field(result, ring, own_share)
    elif isinstance(ring, FiniteField):
        result = _over_finite_field(result, own_share)
    else:
        result = _over_function_field(result)
    return result if tensor is None else _with_product(result, tensor, deadline)

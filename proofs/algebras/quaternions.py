"""What is proved about one quaternion or cyclic algebra. At the time limit, what was found so far is kept."""

from __future__ import annotations

import itertools
from contextlib import suppress
from dataclasses import field, replace
from typing import Any

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError
from algebra.errors import InputError, UndecidedError
from algebra.rings.finite.artin import ArtinRing, Fibre
from algebra.rings.finite.integers_modulo import IntegersModulo, PrimeFibre
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari.requests import start_pari
from algebra.simple.central import normalised
from algebra.simple.places import Place
from algebra.simple.quaternion_products import ProductSplitting, split_product
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from algebra.simple.ramification import ramified_places
from proofs.algebras.embeddings import embedding_of
from proofs.results import Record, Result, record, witness

_LOCAL_SYMBOLS = "exact signs at the real places, and PARI's local symbols checked by the product formula"
_MULTIPLICATION = "exact multiplication"


@record
class FibreResult(Record):
    """The algebra modulo one maximal ideal. It is `central_simple` unless a or b vanishes there."""

    name: str
    residue_field: str
    a: Any
    b: Any
    central_simple: bool
    division: bool | None


@record
class QuaternionAnalysis(Result):
    """None means undecided or not applicable, and `undecided` says in words what was left open.

    `zero_divisor` has coordinates on 1, e, f, ef; the keys in `_so_far` are for a search that did not end.
    With a second algebra, the product is M_2 ⊗ (c, d), and elements of it have 16 coordinates.
    """

    a: Any
    b: Any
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
    zero_divisor: list[Any] | None = None
    fibres: list[FibreResult] | None = None
    c: Any = None
    d: Any = None
    generators: list[list[Any]] | None = None
    matrix_units: list[list[list[Any]]] | None = None
    undecided: list[str] = field(default_factory=list)
    rests_on: str = _MULTIPLICATION
    splitting: ProductSplitting | None = witness(default=None)
    fibres_so_far: list[FibreResult] | None = None
    notes: list[str] = field(default_factory=list)


def _over_number_field(algebra: QuaternionAlgebra, deadline: Deadline) -> dict[str, Any]:
    found: list[Place] = []
    try:
        for place in ramified_places(algebra.a, algebra.b, deadline):
            found.append(place)
    except UndecidedError as error:
        return {
            "division": True if found else None,
            "ramified_real": sum(place.is_real for place in found),
            "ramified_so_far": sorted(found),
            "undecided": [f"the full list of ramified places: {error}"],
            "rests_on": "exact signs at the real places, and PARI's local symbols",
        }
    places = list(normalised(dict.fromkeys(found, fmpq(1, 2))))
    answer: dict[str, Any] = {
        "division": bool(places),
        "ramified_real": sum(place.is_real for place in places),
        "ramified_norms": sorted(place.norm for place in places if place.norm),
        "ramified_places": places,
        "rests_on": _LOCAL_SYMBOLS,
    }
    try:
        divisor = (
            None if places else _evident_zero_divisor(algebra) or algebra.zero_divisor(deadline.remaining)
        )
    except UndecidedError as error:
        return answer | {"undecided": [f"a zero divisor, though no place ramifies: {error}"]}
    return answer | (
        {"zero_divisor": list(divisor.coordinates), "rests_on": _MULTIPLICATION} if divisor else {}
    )


def _evident_zero_divisor(algebra: QuaternionAlgebra) -> Quaternion | None:
    a, b = algebra.a, algebra.b
    norms = (algebra.base.one, -a, -b, a * b)
    for size in (2, 3, 4):
        for chosen in itertools.combinations(range(4), size):
            if not sum(norms[k] for k in chosen):
                return algebra.element(*(int(k in chosen) for k in range(4)))
    return None


def _over_function_field(algebra: QuaternionAlgebra) -> dict[str, Any]:
    if divisor := _evident_zero_divisor(algebra):
        return {"division": False, "zero_divisor": list(divisor.coordinates)}
    return {"undecided": ["whether it is a division algebra: that is decided over number fields only."]}


def _is_division(algebra: QuaternionAlgebra, deadline: Deadline) -> bool:
    """Over a number field. One ramified place settles it, even if the search for the others does not end."""
    found: list[Place] = []
    try:
        for place in ramified_places(algebra.a, algebra.b, deadline):
            found.append(place)
    except UndecidedError:
        if found:
            return True
        if _evident_zero_divisor(algebra):
            return False
        raise
    return bool(normalised(dict.fromkeys(found, fmpq(1, 2))))


def _decide_all(
    algebras: dict[int, QuaternionAlgebra], deadline: Deadline
) -> dict[int, bool | UndecidedError]:
    """Which are division algebras. They share the time, and the slow ones share what the quick ones leave."""
    answers: dict[int, bool | UndecidedError] = {}
    pending = sorted(
        algebras, key=lambda k: algebras[k].base.degree * (algebras[k].a * algebras[k].b).size()[1]
    )
    # The first round holds time back, or a slow algebra at its end would leave none for a second.
    reserved = len(pending) - 1
    while pending:
        for position, key in enumerate(pending):
            with suppress(UndecidedError):
                start_pari(deadline)
            try:
                share = deadline.share(1 / (len(pending) - position + reserved))
                answers[key] = _is_division(algebras[key], share)
            except UndecidedError as error:
                answers[key] = error
        reserved = 0
        pending = [key for key in pending if deadline.remaining and isinstance(answers[key], OutOfTimeError)]
    return answers


def _fibre_result(algebra: QuaternionAlgebra, point: Fibre | PrimeFibre) -> FibreResult:
    """Not a division algebra, which is right if a or b vanishes, and over a finite field (Wedderburn)."""
    a, b = point.reduce(algebra.a), point.reduce(algebra.b)
    name = point.field.name if isinstance(point, Fibre) else str(point.field)
    return FibreResult(str(point), name, a, b, central_simple=bool(a and b), division=False)


def _over_residues(algebra: QuaternionAlgebra, deadline: Deadline) -> dict[str, Any]:
    answer: dict[str, Any] = {"rests_on": "exact arithmetic"}
    try:
        return answer | {"fibres": [_fibre_result(algebra, x) for x in algebra.base.find_fibres(deadline)]}
    except UndecidedError as error:
        found = [_fibre_result(algebra, x) for x in algebra.base.easy_fibres()]
        return answer | {"fibres_so_far": found, "undecided": [f"the fibres at the large primes: {error}"]}


def _over_artin_ring(algebra: QuaternionAlgebra, deadline: Deadline) -> dict[str, Any]:
    try:
        fibres = [_fibre_result(algebra, point) for point in algebra.base.fibres]
        simple = {k: QuaternionAlgebra(x.a, x.b, x.a.ring) for k, x in enumerate(fibres) if x.central_simple}
        answers = _decide_all(simple, deadline)
    except UndecidedError as error:
        return {"undecided": [f"the fibres: {error}"]}
    undecided = []
    for key, answer in sorted(answers.items()):
        fibres[key] = replace(fibres[key], division=answer if isinstance(answer, bool) else None)
        if not isinstance(answer, bool):
            undecided.append(f"whether the fibre at {fibres[key].name} splits: {answer}")
    # Without all of a fibre's symbols there is no product to check.
    symbols = _LOCAL_SYMBOLS + " where they were all found"
    return {
        "fibres": fibres,
        "undecided": undecided,
        "rests_on": f"exact arithmetic; for the fibres, {symbols}",
    }


def _with_product(
    result: QuaternionAnalysis, other: QuaternionAlgebra, deadline: Deadline
) -> QuaternionAnalysis:
    try:
        split = split_product(result.algebra, other, deadline.remaining)
    except UndecidedError as error:
        return replace(result, undecided=[*result.undecided, f"c and d: {error}"])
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
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> QuaternionAnalysis:
    """Where (a, b) ramifies or a zero divisor; over a ring, its fibres. With `tensor`, also Proposition 22.

    >>> result = analyze_quaternion(QuaternionAlgebra("I", 5))
    >>> result.division, result.ramified_norms
    (True, [5, 5])
    """
    if not isinstance(algebra, QuaternionAlgebra) or not isinstance(tensor, QuaternionAlgebra | None):
        raise InputError("analyze_quaternion takes QuaternionAlgebra objects.")
    deadline = Deadline(time_limit)
    algebra = algebra.extended(tensor.base) if tensor else algebra
    ring, own = algebra.base, deadline.share(0.5) if tensor else deadline
    # What needs no search comes first, since no arithmetic is left once the time is over.
    result = QuaternionAnalysis(
        a=algebra.a,
        b=algebra.b,
        ring=getattr(ring, "name", str(ring)),
        embedding=embedding_of(ring),
        parameters=list(algebra.parameters),
        azumaya=algebra.is_azumaya(),
        algebra=algebra,
        notes=algebra.notes + [f"tensor, {note}" for note in (tensor.notes if tensor else ())],
    )
    if isinstance(ring, NumberField):
        found = _over_number_field(algebra, own)
    elif isinstance(ring, ArtinRing):
        found = _over_artin_ring(algebra, own)
    elif isinstance(ring, IntegersModulo):
        found = _over_residues(algebra, own)
    else:
        found = _over_function_field(algebra)
    result = replace(result, **found)
    return _with_product(result, tensor, deadline) if tensor else result

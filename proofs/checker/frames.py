"""Decisions that minimise |Y - HX|^2, tie, or are beaten."""

from collections import Counter

from flint import ctx

from .clock import count_frames
from .codebooks import Codebook, Frame
from .facts import Decision, Decisions, Standing
from .findings import Findings, Source
from .reading import Data, require
from .rings import Ring
from .rivals import RivalSearch


def _is_established(claim: Decision, frame: Frame, decision: list[int], other: Data) -> bool:
    """False if nothing refutes the claim, but the search was too long to finish."""
    standing = claim.standing
    other.expect(
        bool(other) == (standing is not Standing.ML), "it goes with a tie or a refutation, and only then"
    )
    own = frame.metric(decision)
    if other:
        rival = frame.book.read_choice(other)
        sign = (frame.metric(rival) - own).sign()
        wanted = -1 if standing is Standing.NOT_ML else 0
        require(
            not frame.book.same_codeword(rival, decision) and sign == wanted,
            f"in frame {claim.frame} the other codeword shows that the decision is {standing.noun}",
        )
    if standing is Standing.NOT_ML:
        return True
    least_sign = 1 if standing is Standing.ML else 0
    with ctx.workprec(frame.precision()):
        search = RivalSearch(frame, own.ball().real / (len(frame.y) * len(frame.y[0])))
        for rival in search.rivals(decision):
            require(
                (frame.metric(rival) - own).sign() >= least_sign,
                f"in frame {claim.frame} the decision is {standing.noun}: see {rival}",
            )
    return search.complete


def read_codebook(claim: Data, ring: Ring, unit: Data, basis: Data, points: Data) -> Codebook:
    is_fixed = ring.is_domain and ring.is_embedded and all(variable.is_angle for variable in ring.variables)
    claim.expect(is_fixed, "frames need an embedding, and a ring without parameters")
    return Codebook(ring, unit, basis, points)


def read_number(data: Data, seen: set[int]) -> int:
    number = data.integer(0, 2**63)
    data.expect(number not in seen, "this frame appears twice")
    seen.add(number)
    return number


def check_frames(claim: Data, ring: Ring, findings: Findings) -> None:
    unit, basis, points, listed = claim.fields("imaginary_unit", "basis", "points", "frames")
    check_decisions(read_codebook(claim, ring, unit, basis, points), listed, findings)


def check_decisions(book: Codebook, listed: Data, findings: Findings) -> None:
    counts = Counter[Standing]()
    numbers: set[int] = set()
    for data in count_frames(listed.items(1, 100_000)):
        numbered, channel, received, decided, verdict, other = data.fields(
            "frame", "H", "Y", "decision", "verdict", "other"
        )
        frame = Frame(book, channel, received)
        number = read_number(numbered, numbers)
        decision = book.read_choice(decided)
        claimed = Decision(number, verdict.member(*Standing))
        if _is_established(claimed, frame, decision, other):
            counts[claimed.standing] += 1
        else:
            findings.trust(claimed, Source.SEARCH)
    findings.establish(Decisions(len(book.points), book.symbols, len(numbers), counts))

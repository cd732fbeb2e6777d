"""Certificates about the frames that a certifier kept."""

import logging
import math
from collections.abc import Sequence

import numpy as np

from algebra.deadline import check_time
from algebra.errors import UndecidedError
from algebra.formats.arrays.stored import Numbers
from algebra.rings.base import common_ring
from algebra.rings.numbers.radicals import imaginary_unit
from proofs.certificates.bodies import Body, reading_of
from proofs.certificates.rings import writer_for
from proofs.decoding.arrays import Digits
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.exact import fraction_of
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.totals.certification import Certification, KeptFrame
from proofs.decoding.totals.llr_results import KeptLlrs
from proofs.decoding.totals.llr_tally import relative_errors
from proofs.decoding.verdicts import VERDICT_NAMES, SoftKind, Verdict
from proofs.results import Json

_LOG = logging.getLogger(__name__)


def _fraction(number: float) -> str:
    return str(fraction_of(number))


def _fractions(array: Numbers) -> Json:
    check_time()
    rows = array.astype(complex).tolist()
    return [[[_fraction(z.real), _fraction(z.imag)] for z in row] for row in rows]


class _FrameWriter:
    """`points` has the digits of each point that the certificate lists."""

    def __init__(
        self, book: Codebook, points: Sequence[tuple[int, ...]], channels: Sequence[Numbers]
    ) -> None:
        has_slots = any(channel.shape[1] != book.code.antennas for channel in channels)
        self._book = book.for_each_slot() if has_slots else book
        self._numbers = {point: k for k, point in enumerate(points)}
        self._width = len(points[0])

    def frame(self, frame: KeptFrame | KeptLlrs) -> dict[str, Json]:
        # Beside frames with a channel for each slot, another has the same one in each.
        repeats = self._book.basis[0].shape[0] // frame.channel.shape[1]
        channel = np.tile(frame.channel, repeats)
        return {"frame": frame.index, "H": _fractions(channel), "Y": _fractions(frame.received)}

    def _choice(self, row: Digits) -> Json:
        return [self._numbers[tuple(point)] for point in row.reshape(-1, self._width).tolist()]

    def decision(self, frame: KeptFrame) -> Json:
        return self.frame(frame) | {
            "decision": self._choice(frame.given),
            "verdict": VERDICT_NAMES[frame.verdict],
            "other": None if frame.verdict is Verdict.ML else self._choice(frame.rival),
        }

    def body(self, kind: str, keys: dict[str, Json]) -> Body:
        book = self._book
        values = book.alphabet.exact
        ring = common_ring([book.basis[0].ring, imaginary_unit().ring, *(x.ring for x in values)])
        writer = writer_for(ring, embedded=True)
        claim: dict[str, Json] = {
            "imaginary_unit": writer.scalar(imaginary_unit()),
            "basis": list(map(writer.matrix, book.basis)),
            "points": [[writer.scalar(values[k]) for k in point] for point in self._numbers],
        }
        label = f"{book.code.name} with {book.constellation.name} at scale {book.scale} and gain {book.gain}"
        if book.per_slot:
            label += ", with the slots' channels side by side"
        return Body(kind, label + reading_of(book.code), writer.presentation(embedded=True), claim | keys)


def _columns(frame: KeptLlrs) -> list[int]:
    """The worst of the wrong LLRs, or else all. One that is no number has nothing to check."""
    if not frame.wrong.any():
        return list(range(len(frame.given)))
    errors = np.where(frame.wrong & np.isfinite(frame.given), relative_errors(frame.given, frame.right), -1)
    return [int(errors.argmax())] if errors.max() >= 0 else []


def _of_llrs(book: Codebook, rule: SoftRule, kept: Sequence[KeptLlrs], decided: Sequence[KeptFrame]) -> Body:
    writer = _FrameWriter(
        book, rule.points, [frame.channel for frames in (kept, decided) for frame in frames]
    )

    def llr(frame: KeptLlrs, column: int) -> Json:
        verdict = "wrong" if frame.wrong[column] else "right"
        return {"bit": rule.columns[column], "given": _fraction(frame.given[column]), "verdict": verdict}

    def llrs(frame: KeptLlrs) -> Json:
        listed = [llr(frame, column) for column in _columns(frame)]
        return writer.frame(frame) | {"noise": _fraction(frame.noise), "llrs": listed}

    keys: dict[str, Json] = {
        "positive_bit": rule.positive_bit,
        "clip": None if rule.clip == math.inf else _fraction(rule.clip),
        "tolerance": _fraction(rule.tolerance),
        "frames": list(map(llrs, kept)),
        "decisions": list(map(writer.decision, decided)) or None,
    }
    return writer.body("llrs", keys)


def of_frames(result: Certification) -> Body:
    """Frames whose decision is no codeword, or whose rival was not found, have nothing to check."""
    book, rule = result.codebook, result.rule
    has_only_llrs = result.decoded and result.has_llrs
    kept = [] if has_only_llrs else [x for x in result.kept if min(x.given[0], x.rival[0]) >= 0]
    is_max_log = rule is not None and rule.kind is SoftKind.MAX_LOG
    kept_llrs = list(filter(_columns, result.kept_llrs)) if is_max_log else []
    omission = ""
    if len(kept_llrs) < len(result.kept_llrs):
        omission = f"only {'finite' if is_max_log else 'max-log'} LLRs can go into a certificate"
    if not (kept or kept_llrs):
        raise UndecidedError(f"{omission or 'no frame with a proved verdict was kept'}.")
    if omission:
        _LOG.warning("Some LLRs are left out: %s.", omission)
    if rule is not None and kept_llrs:
        return _of_llrs(book, rule, kept_llrs, kept)
    # The certificate lists whole points where their coordinates are tied, and else single coordinates.
    if book.alphabet.tied:
        points = [tuple(point) for point in book.alphabet.point_digits.tolist()]
    else:
        points = [(k,) for k in range(book.alphabet.free)]
    writer = _FrameWriter(book, points, [frame.channel for frame in kept])
    return writer.body("frames", {"frames": list(map(writer.decision, kept))})

"""The report of `curve`."""

from __future__ import annotations

from proofs.decoding.curves.results import ML, Curve, CurvePoint, Curves
from proofs.decoding.stopping import Cause
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Part, counted, formula

_STOPS = {
    Cause.INTERRUPT: "Interrupted. ",
    Cause.TIME_LIMIT: "The time limit left some points without a frame. ",
}


def _rate(rate: float | None) -> Part:
    return "-" if rate is None else formula(f"{rate:.3g}")


def _row(point: CurvePoint, has_bits: bool, has_loss: bool) -> list[Part]:
    row: list[Part] = [formula(f"{point.snr:g}"), f"{point.frames:,}"]
    row.append(f"{point.frame_errors:,}{'' if point.is_complete else ' (out of time)'}")
    row.append(_rate(point.fer))
    if has_bits:
        row.append(_rate(point.ber))
    row += map(_rate, point.ber_interval or point.fer_interval)
    if has_loss:
        row.append("-" if point.loss_db is None else formula(f"{point.loss_db:.2f}"))
    return row


def _table(document: Document, curve: Curve) -> None:
    has_bits = curve.points[0].bit_errors is not None
    has_loss = curve.decoder != ML
    titles: list[Part] = ["SNR, dB", "frames", "wrong frames", "FER"]
    titles += ["BER", "BER from", "to"] if has_bits else ["from", "to"]
    if has_loss:
        titles.append("loss, dB")
    document.heading(curve.name if has_loss else f"{curve.name}, ML")
    document.table([titles, *(_row(point, has_bits, has_loss) for point in curve.points)])


def curves_report(result: Curves) -> Document:
    document = Document()
    antennas = counted(result.receive, "receive antenna")
    stop = "" if result.stopped is None else _STOPS[result.stopped]
    document.line(f"{stop}Error rates with {result.constellation} and {antennas}, with 95% intervals")
    for note in result.notes:
        document.line(note)
    for curve in result.curves:
        _table(document, curve)
    document.heading("Estimates, not proofs")
    document.item("rests on", result.rests_on)
    document.item(
        "frames", f"Rayleigh channels, until {counted(result.errors, 'frame error')}; seed {result.seed}"
    )
    return document

"""Error rates against the SNR. A code has a colour and a marker, and a decoder a kind of line."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from algebra.errors import printable
from proofs.decoding.curves.results import ML, Curve, Curves
from proofs.reports.document.parts import counted
from proofs.reports.figures.style import COLOURS, power_label

_MARKERS = "os^vDPX*"
_USERS_LINES = ("--", ":", "-.")


def _label(curve: Curve, has_decoders: bool) -> str:
    # A legend would skip a name that starts with an underscore.
    name = printable(curve.name)[:50].lstrip("_")
    if curve.decoder == ML:
        return f"{name}, ML" if has_decoders else name
    for point in reversed(curve.points):
        if point.loss_db is not None:
            rate = f"FER {point.fer:.2g}" if point.ber is None else f"BER {point.ber:.2g}"
            return f"{name}\n(loses {round(point.loss_db, 1) + 0.0:.1f} dB at {rate})"
    return name


def _draw_curve(axes: Axes, curve: Curve, of_bits: bool, code: int, line: str, label: str) -> None:
    """A point without an error has only an upper limit, which is drawn as an arrow."""
    colour = COLOURS[code % len(COLOURS)]
    rows = [
        (point.snr, point.ber, *(point.ber_interval or ()))
        if of_bits
        else (point.snr, point.fer, *point.fer_interval)
        for point in curve.points
        if point.frames
    ]
    snr, rate, low, high = np.array(rows, float).reshape(-1, 4).T
    seen = rate > 0
    axes.errorbar(
        snr[seen],
        rate[seen],
        [(rate - low)[seen], (high - rate)[seen]],
        fmt="none",
        color=colour,
        linewidth=0.7,
        capsize=1.5,
    )
    axes.plot(
        snr[seen],
        rate[seen],
        color=colour,
        linestyle=line,
        linewidth=1.1,
        marker=_MARKERS[code % len(_MARKERS)],
        markersize=3.5,
        markerfacecolor=colour if curve.decoder == ML else "white",
        label=label,
    )
    if not seen.all():
        axes.errorbar(
            snr[~seen], high[~seen], high[~seen] / 2, uplims=True, fmt="_", color=colour, linewidth=0.7
        )


def _draw_panel(axes: Axes, result: Curves, of_bits: bool) -> None:
    has_decoders = any(curve.decoder != ML for curve in result.curves)
    code = -1
    lines = cycle(_USERS_LINES)
    for curve in result.curves:
        if curve.decoder == ML:
            code += 1
            lines = cycle(_USERS_LINES)
        _draw_curve(
            axes,
            curve,
            of_bits,
            code,
            "-" if curve.decoder == ML else next(lines),
            _label(curve, has_decoders),
        )
    if not any(point.frames for curve in result.curves for point in curve.points):
        axes.set_ylim(1e-3, 1)
    axes.set(yscale="log", xlabel="SNR (dB)", ylabel="bit error rate" if of_bits else "frame error rate")
    bottom, top = axes.get_ylim()
    axes.set_ylim(10 ** np.floor(np.log10(bottom)), min(1.0, 10 ** np.ceil(np.log10(top))))
    axes.yaxis.set_major_formatter(FuncFormatter(power_label))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 4, 5, 10], nbins=9))
    axes.grid(color="#d4d4d4", linewidth=0.5)
    axes.grid(which="minor", color="#eeeeee", linewidth=0.4)


def curves_figure(result: Curves) -> Figure:
    has_bits = result.curves[0].points[0].bit_errors is not None
    figure = Figure((7.2 if has_bits else 3.8, 3.4), layout="constrained")
    panels = figure.subplots(1, 2 if has_bits else 1, squeeze=False)[0]
    for axes, of_bits in zip(panels, (False, True), strict=False):
        _draw_panel(axes, result, of_bits)
    panels[0].legend(loc="lower left", fontsize=8)
    antennas = counted(result.receive, "receive antenna")
    figure.suptitle(f"{printable(result.constellation)[:50]}, {antennas}; 95% intervals", fontsize=9)
    return figure

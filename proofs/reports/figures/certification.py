"""How far decisions are from ML, and given LLRs from the right ones."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from algebra.errors import printable
from proofs.decoding.totals.certification import Certification
from proofs.reports.document.parts import counted
from proofs.reports.figures.style import COLOURS, GREY, tick_label


def _draw_gaps(axes: Axes, gaps: NDArray[np.float64]) -> None:
    edge_count = 8 + min(40, int(len(gaps) ** 0.5))
    edges = np.geomspace(gaps.min() / 1.1, gaps.max() * 1.1, edge_count)
    axes.hist(gaps, edges.tolist(), color=COLOURS[0], edgecolor="white", linewidth=0.4)
    axes.set(xscale="log", xlabel="the decision's metric less the ML metric", ylabel="frames")
    axes.xaxis.set_major_formatter(FuncFormatter(tick_label))
    axes.xaxis.set_minor_formatter(NullFormatter())
    if gaps.max() / 30 < gaps.min():
        # There may be no power of ten in the range.
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)


def _draw_decisions(axes: Axes, result: Certification, name: str) -> None:
    axes.set_title(f"{name}: {len(result.not_ml_frames):,} of {counted(result.frames, 'frame')} not ML")
    gaps = result.failure_gaps.astype(np.float64)
    drawable = gaps[np.isfinite(gaps) & (gaps > 0)]
    if len(drawable):
        _draw_gaps(axes, drawable)
    else:
        axes.text(0.5, 0.5, "There is no gap to show.", ha="center")
        axes.set_axis_off()


def _draw_llrs(axes: Axes, result: Certification, pairs: NDArray[np.float32], name: str) -> None:
    given, right, wrong = pairs[np.isfinite(pairs).all(axis=1)].astype(np.float64).T
    axes.axhline(0, color=GREY, linewidth=0.4)
    axes.axvline(0, color=GREY, linewidth=0.4)
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
    is_wrong = wrong > 0
    is_opposite = is_wrong & (np.sign(given) * np.sign(right) < 0)
    kinds = (
        ("right", ~is_wrong, COLOURS[0], "."),
        ("wrong", is_wrong & ~is_opposite, COLOURS[1], "."),
        ("wrong sign", is_opposite, COLOURS[5], "x"),
    )
    for label, chosen, colour, marker in kinds:
        if chosen.any():
            axes.scatter(
                right[chosen],
                given[chosen],
                s=12,
                c=colour,
                marker=marker,
                linewidths=0.6,
                label=label,
                rasterized=len(given) > 2000,
            )
    if len(given):
        is_part = result.llr_errors is not None and len(pairs) < result.llr_errors.bits
        axes.legend(
            frameon=False, loc="upper left", title=f"the first {len(pairs):,} bits" if is_part else None
        )
    axes.set(xlabel=f"right {result.soft.kind if result.soft else ''} LLR", ylabel="given LLR")
    axes.set_title(
        f"{name}: wrong LLRs in {len(result.wrong_llr_frames):,} of {counted(result.frames, 'frame')}"
    )
    axes.spines[["top", "right"]].set_visible(False)


def certification_figure(result: Certification) -> Figure:
    name = printable(result.codebook.code.name)[:60]
    pairs = result.llr_pairs
    has_both = pairs is not None and not result.decoded
    size = (5.4, 3.3) if pairs is None else (8.6 if has_both else 4.6, 4.2)
    figure = Figure(size, layout="constrained")
    panels = figure.subplots(1, 2 if has_both else 1, squeeze=False)[0]
    if pairs is not None:
        _draw_llrs(panels[0], result, pairs, name)
    if pairs is None or has_both:
        _draw_decisions(panels[-1], result, name)
    return figure

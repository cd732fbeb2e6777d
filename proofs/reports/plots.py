"""Pictures of results. Names are drawn as plain text."""

from __future__ import annotations

import io
import os
from collections.abc import Sized
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeAlias, runtime_checkable

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from algebra.errors import InputError, at, printable, quoted
from algebra.formats.files import check_extension, replacing
from proofs.analysis import Analysis
from proofs.reports.document.parts import counted

if TYPE_CHECKING:
    from matplotlib.typing import RcKeyType

    from proofs.decoding.codebook import Codebook

PICTURE_FORMATS = (".png", ".svg", ".pdf")
# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
_GREY = "#8c8c8c"
_STYLE: dict[RcKeyType, str | int] = {
    "font.family": "serif",
    "font.size": 9,
    "text.parse_math": False,
    "pdf.fonttype": 42,
}
_MOST_LABELS = 80
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@runtime_checkable
class CertifiedFrames(Protocol):
    """What the picture of a `Certification` is drawn from."""

    @property
    def codebook(self) -> Codebook: ...
    @property
    def frames(self) -> int: ...
    @property
    def not_ml_frames(self) -> Sized: ...
    @property
    def failure_gaps(self) -> NDArray[np.floating]: ...


Plottable: TypeAlias = Analysis | CertifiedFrames
# Where each symbol is drawn.
_Points: TypeAlias = dict[int, tuple[float, float]]


def _symbol_colours(result: Analysis) -> dict[int, str]:
    colours = dict.fromkeys(range(result.real_symbols), _GREY)
    for group, colour in zip(result.exponent.groups, cycle(_COLOURS)):
        colours.update(dict.fromkeys(group, colour))
    return colours


def _label_size(count: int) -> float:
    return min(9.0, 290 / count)


def _draw_edges(axes: Axes, result: Analysis, colours: dict[int, str], points: _Points) -> None:
    """Conflicts inside a group are strong and in its colour. Both kinds fade as there are more of them."""
    inside = sorted((i, j) for i, j in result.conflicts if colours[i] == colours[j] != _GREY)
    others = sorted(set(result.conflicts) - set(inside))

    crowd = max(1, len(others)) ** 0.5
    lines = [(points[i], points[j]) for i, j in others]
    axes.add_collection(
        LineCollection(lines, colors=_GREY, linewidths=min(0.7, 8 / crowd), alpha=min(1.0, 7 / crowd))
    )

    crowd = max(1, len(inside)) ** 0.5
    lines = [(points[i], points[j]) for i, j in inside]
    own_colours = [colours[i] for i, _ in inside]
    axes.add_collection(
        LineCollection(lines, colors=own_colours, linewidths=min(1.8, 12 / crowd), alpha=min(1.0, 16 / crowd))
    )


def _draw_names(axes: Axes, result: Analysis, angles: dict[int, float], points: _Points) -> None:
    count = result.real_symbols
    radius = 1.1 if count <= 24 else 1.05
    for symbol, (x, y) in points.items():
        on_left = x < 0
        upright = angles[symbol] + 180 if on_left else angles[symbol]
        axes.text(
            x * radius,
            y * radius,
            result.symbol_names[symbol],
            fontsize=_label_size(count),
            rotation=upright if count > 12 else 0,
            rotation_mode="anchor",
            ha="right" if on_left else "left",
            va="center",
        )


def _draw_graph(axes: Axes, result: Analysis, colours: dict[int, str]) -> None:
    count = result.real_symbols
    order = result.r_pattern.order
    angles = {symbol: 180 - 360 * (k + 0.5) / count for k, symbol in enumerate(order)}
    points = {k: (np.cos(np.radians(angle)), np.sin(np.radians(angle))) for k, angle in angles.items()}
    _draw_edges(axes, result, colours, points)
    xs, ys = zip(*points.values(), strict=True)
    axes.scatter(
        xs,
        ys,
        c=[colours[k] for k in order],
        s=min(90, 1700 / count),
        zorder=3,
        edgecolors="white",
        linewidths=0.5,
    )
    if count <= _MOST_LABELS:
        _draw_names(axes, result, angles, points)
    axes.set(xlim=(-1.45, 1.45), ylim=(-1.45, 1.45), aspect="equal", title="Conflict graph")
    axes.set_axis_off()


def _draw_pattern(axes: Axes, result: Analysis, colours: dict[int, str]) -> None:
    count = result.real_symbols
    pattern = result.r_pattern
    filled = np.triu(np.ones((count, count), bool))
    filled[tuple(np.array(pattern.zeros, int).reshape(-1, 2).T)] = False
    image = np.ones((count, count, 3))
    for i, j in np.argwhere(filled):
        row, column = (colours[pattern.order[k]] for k in (i, j))
        image[i, j] = to_rgb(row if row == column else "#d4d4d4")
    edges = np.arange(count + 1) - 0.5
    axes.pcolormesh(
        edges, edges, image, edgecolors="white", linewidth=min(0.8, 12 / count), rasterized=count > 100
    )
    start = -0.5
    for block in pattern.blocks:
        axes.add_patch(
            Rectangle((start, start), len(block), len(block), fill=False, linewidth=0.8, clip_on=False)
        )
        start += len(block)
    names = [result.symbol_names[k] for k in pattern.order] if count <= _MOST_LABELS else []
    axes.set_xticks(range(len(names)), names, rotation=90, fontsize=_label_size(count) * 0.85)
    axes.set_yticks(range(len(names)), names, fontsize=_label_size(count) * 0.85)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set(
        ylim=(count - 0.5, -0.5),
        aspect="equal",
        title=f"R, with {counted(pattern.receive, 'receive antenna')}",
    )


def _analysis_figure(result: Analysis) -> Figure:
    figure = Figure((7.2, 4.1) if result.real_symbols <= 32 else (10, 5.6), layout="constrained")
    colours = _symbol_colours(result)
    flat = result.exponent
    graph, pattern = figure.subplots(1, 2)
    _draw_graph(graph, result, colours)
    _draw_pattern(pattern, result, colours)
    keys = [(colour, f"group {k + 1}") for k, colour in enumerate(_COLOURS[: len(flat.groups)])]
    if flat.conditioned:
        keys.append((_GREY, "conditioned"))
    figure.legend(
        handles=[Patch(color=c, label=text) for c, text in keys],
        loc="outside lower center",
        ncols=min(7, len(keys)),
        frameon=False,
    )
    exponent = f"at most {flat.upper}" if flat.lower < flat.upper else str(flat.upper)
    figure.suptitle(f"{printable(result.name)[:80]}: exponent {exponent} of {result.real_symbols}")
    return figure


def _tick_label(value: float, _position: int) -> str:
    """Matplotlib's labels on a logarithmic axis are markup, which is off so that names stay text."""
    if 1e-4 <= value < 1e5:
        return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"
    digits, exponent = f"{value:.2e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return factor + "10" + str(int(exponent)).translate(_RAISED)


def _draw_gaps(axes: Axes, gaps: NDArray[np.float64]) -> None:
    edge_count = 8 + min(40, int(len(gaps) ** 0.5))
    edges = np.geomspace(gaps.min() / 1.1, gaps.max() * 1.1, edge_count)
    axes.hist(gaps, edges.tolist(), color=_COLOURS[0], edgecolor="white", linewidth=0.4)
    axes.set(xscale="log", xlabel="the decision's metric less the ML metric", ylabel="frames")
    axes.xaxis.set_major_formatter(FuncFormatter(_tick_label))
    axes.xaxis.set_minor_formatter(NullFormatter())
    if gaps.max() / 30 < gaps.min():
        # There may be no power of ten in the range.
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)


def _gaps_figure(result: CertifiedFrames) -> Figure:
    figure = Figure((5.4, 3.3), layout="constrained")
    axes = figure.subplots()
    name = printable(result.codebook.code.name)[:60]
    axes.set_title(f"{name}: {len(result.not_ml_frames):,} of {counted(result.frames, 'frame')} not ML")
    gaps = result.failure_gaps.astype(np.float64)
    drawable = gaps[np.isfinite(gaps) & (gaps > 0)]
    if len(drawable):
        _draw_gaps(axes, drawable)
    else:
        axes.text(0.5, 0.5, "There is no gap to show.", ha="center")
        axes.set_axis_off()
    return figure


def _save(figure: Figure, path: Path) -> None:
    extension = check_extension(path, PICTURE_FORMATS)
    # Drawing is slow, and a command that is ended meanwhile should leave no partial file.
    picture = io.BytesIO()
    figure.savefig(picture, format=extension.removeprefix("."), dpi=220)
    with replacing(path) as stream:
        stream.write(picture.getvalue())


def plot(result: Plottable, path: str | os.PathLike[str] | None = None) -> Figure:
    """A Matplotlib figure, saved if `path` names a .png, .svg or .pdf file.

    For `analyze` it has the conflict graph beside the pattern of R, and for `certify` the gaps.

    >>> from proofs import analyze
    >>> len(plot(analyze("silver")).axes)
    2
    """
    if not isinstance(result, Analysis | CertifiedFrames):
        raise InputError(f"{quoted(result)} is not a result of analyze or certify.")
    with rc_context(_STYLE):
        figure = _analysis_figure(result) if isinstance(result, Analysis) else _gaps_figure(result)
        if path is not None:
            with at(str(path)):
                _save(figure, Path(path))
    return figure

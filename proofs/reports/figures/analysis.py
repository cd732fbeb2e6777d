"""The conflict graph beside the pattern of R."""

from __future__ import annotations

from itertools import cycle
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from algebra.errors import printable
from proofs.analysis import Analysis
from proofs.reports.document.parts import counted
from proofs.reports.figures.style import COLOURS, GREY

_MOST_LABELS = 80
# Where each symbol is drawn.
_Points: TypeAlias = dict[int, tuple[float, float]]


def _symbol_colours(result: Analysis) -> dict[int, str]:
    colours = dict.fromkeys(range(result.real_symbols), GREY)
    for group, colour in zip(result.exponent.groups, cycle(COLOURS)):
        colours.update(dict.fromkeys(group, colour))
    return colours


def _label_size(count: int) -> float:
    return min(9.0, 290 / count)


def _draw_edges(axes: Axes, result: Analysis, colours: dict[int, str], points: _Points) -> None:
    """Conflicts inside a group are strong and in its colour. Both kinds fade as there are more of them."""
    inside = sorted((i, j) for i, j in result.conflicts if colours[i] == colours[j] != GREY)
    others = sorted(set(result.conflicts) - set(inside))

    crowd = max(1, len(others)) ** 0.5
    lines = [(points[i], points[j]) for i, j in others]
    axes.add_collection(
        LineCollection(lines, colors=GREY, linewidths=min(0.7, 8 / crowd), alpha=min(1.0, 7 / crowd))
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


def analysis_figure(result: Analysis) -> Figure:
    figure = Figure((7.2, 4.1) if result.real_symbols <= 32 else (10, 5.6), layout="constrained")
    colours = _symbol_colours(result)
    flat = result.exponent
    graph, pattern = figure.subplots(1, 2)
    _draw_graph(graph, result, colours)
    _draw_pattern(pattern, result, colours)
    keys = [(colour, f"group {k + 1}") for k, colour in enumerate(COLOURS[: len(flat.groups)])]
    if flat.conditioned:
        keys.append((GREY, "conditioned"))
    figure.legend(
        handles=[Patch(color=c, label=text) for c, text in keys],
        loc="outside lower center",
        ncols=min(7, len(keys)),
        frameon=False,
    )
    exponent = f"at most {flat.upper}" if flat.lower < flat.upper else str(flat.upper)
    figure.suptitle(f"{printable(result.name)[:80]}: exponent {exponent} of {result.real_symbols}")
    return figure

"""The least determinant against a parameter, with the best value and the proved bound."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from algebra.deadline import Deadline
from algebra.errors import printable
from proofs.design.tuning import BestParameter
from proofs.reports.figures.style import COLOURS, GREY

_SECONDS_FOR_THE_CURVE = 8


def parameter_figure(result: BestParameter) -> Figure:
    seconds = min(_SECONDS_FOR_THE_CURVE, Deadline(None).remaining / 3)
    values, determinants = np.array(result.curve(time_limit=seconds)).T
    best = result.best
    scale, unit = (180 / np.pi, " (degrees)") if result.in_radians else (1, "")
    name = printable(result.parameter)[:30].lstrip("_")
    figure = Figure((5.4, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.plot(values * scale, determinants, color=COLOURS[0], linewidth=0.8, label="sampled")
    axes.plot(
        best.approximately * scale, float(best.lower), "o", color=COLOURS[5], label=f"{name} = {best.value}"
    )
    if best.upper is not None:
        axes.axhline(float(best.upper), color=GREY, linestyle="--", linewidth=0.8, label="proved bound")
    axes.set(xlabel=f"{name}{unit}", ylabel="min det(XX*)", xlim=(values[0] * scale, values[-1] * scale))
    axes.set_ylim(bottom=0)
    axes.grid(color="#d4d4d4", linewidth=0.5)
    axes.set_title(f"{printable(result.name)[:50]} on {printable(result.constellation)[:50]}", fontsize=9)
    figure.legend(loc="outside lower center", ncols=3, fontsize=8, frameon=False)
    return figure

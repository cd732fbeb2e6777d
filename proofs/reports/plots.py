"""Pictures of results. Names are drawn as plain text."""

from __future__ import annotations

import io
import os
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, TypeAlias

from matplotlib import rc_context
from matplotlib.figure import Figure

from algebra.errors import InputError, at, quoted
from algebra.formats.files import check_extension, replacing
from proofs.results import Result

if TYPE_CHECKING:
    from matplotlib.typing import RcKeyType

    from proofs.analysis import Analysis
    from proofs.decoding.curves.results import Curves
    from proofs.decoding.totals.certification import Certification
    from proofs.design.tuning import BestParameter

PICTURE_FORMATS = (".png", ".svg", ".pdf")
_STYLE: dict[RcKeyType, str | int] = {
    "font.family": "serif",
    "font.size": 9,
    "text.parse_math": False,
    "pdf.fonttype": 42,
}
Plottable: TypeAlias = "Analysis | BestParameter | Certification | Curves"
# The function that draws each type. They are named and not imported, so that none loads the others' parts.
_DRAWERS = {
    "Analysis": "analysis:analysis_figure",
    "BestParameter": "tuning:parameter_figure",
    "Certification": "certification:certification_figure",
    "Curves": "curves:curves_figure",
}


def _save(figure: Figure, path: Path) -> None:
    extension = check_extension(path, PICTURE_FORMATS)
    # Drawing is slow, and a command that is ended meanwhile should leave no partial file.
    picture = io.BytesIO()
    figure.savefig(picture, format=extension.removeprefix("."), dpi=220)
    with replacing(path) as stream:
        stream.write(picture.getvalue())


def plot(result: Plottable, path: str | os.PathLike[str] | None = None) -> Figure:
    """A Matplotlib figure, saved if `path` names a .png, .svg or .pdf file.

    For `analyze` it has the conflict graph beside the pattern of R, for `certify` the gaps or the given
    LLRs against the right ones, for `curve` the error rates, and for `optimize_parameter` the least
    determinant.

    >>> from proofs import analyze
    >>> len(plot(analyze("silver")).axes)
    2
    """
    drawer = _DRAWERS.get(type(result).__name__) if isinstance(result, Result) else None
    if drawer is None:
        raise InputError(
            f"{quoted(result)} is not a result of analyze, certify, curve or optimize_parameter."
        )
    with rc_context(_STYLE):
        figure = resolve_name(f"proofs.reports.figures.{drawer}")(result)
        if path is not None:
            with at(str(path)):
                _save(figure, Path(path))
    return figure

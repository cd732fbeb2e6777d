"""How a result reaches its report in a notebook.

The reports import the results, so the results cannot import them. The package registers a renderer here.
"""

from collections.abc import Callable
from typing import TypeAlias

# Gives None for a value that has no report, and a notebook then shows its repr.
Renderer: TypeAlias = Callable[[object], str | None]

_renderer: Renderer | None = None


def register_renderer(renderer: Renderer) -> None:
    global _renderer
    _renderer = renderer


def markdown(result: object) -> str | None:
    return None if _renderer is None else _renderer(result)

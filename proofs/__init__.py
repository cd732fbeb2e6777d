"""Statements about codes, algebras and decoders, with their evidence.

The public names are listed in __init__.pyi. `python -m proofs.checker` runs this file too, and must work
where only python-flint is installed. So even lazy-loader is imported only when a name is asked for.
"""

from collections.abc import Callable
from functools import cache

from proofs.display import register_renderer


@cache
def _exports() -> tuple[Callable[[str], object], list[str]]:
    import lazy_loader

    import_name, _, names = lazy_loader.attach_stub(__name__, __file__)
    return import_name, names


def __getattr__(name: str) -> object:
    import_name, names = _exports()
    return names if name == "__all__" else import_name(name)


def __dir__() -> list[str]:
    _, names = _exports()
    return names


def _notebook_markdown(result: object) -> str | None:
    from proofs.reports.report import notebook_markdown

    return notebook_markdown(result)


register_renderer(_notebook_markdown)

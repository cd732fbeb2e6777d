"""The one way out for codes and families. The file's extension picks the format."""

from __future__ import annotations

import os
from pathlib import Path

from algebra.codes.code import Code
from algebra.errors import at
from algebra.formats.exports import code_latex, code_toml, family_latex, family_toml
from algebra.formats.files import check_extension, refuse_overwriting, write_text
from algebra.formats.gp_files import format_gp
from algebra.kronecker.family import Family
from algebra.loading import CodeSource, load_code

SAVED_FORMATS = (".toml", ".tex", ".gp", ".npz", ".mat")


def _code_text(code: Code, extension: str) -> str:
    if extension == ".tex":
        return code_latex(code)
    if extension == ".toml":
        return code_toml(code)
    return format_gp(code.name, code.basis, code.fixed_angles)


def _family_text(family: Family, extension: str, expand: bool) -> str:
    if extension == ".tex":
        return family_latex(family, expand)
    if extension == ".toml":
        return family_toml(family)
    return format_gp(f"{family.relation} family", family._complex_matrices())


def _write_array(item: Code | Family, path: Path, count_last: bool) -> None:
    from algebra.formats.arrays.containers import write_arrays

    matrices = item.to_numpy()
    write_arrays(path, {"A": matrices.transpose(1, 2, 0) if count_last else matrices})


def save(item: CodeSource | Family, path: str | os.PathLike[str], *, expand: bool = False) -> None:
    """Write a code file (.toml), an amsmath fragment (.tex), a GP script (.gp) or the array A (.npz, .mat).

    The item is a family, a code, or anything that `load_code` reads, such as a name or another file.
    The array is rounded. A family goes to LaTeX as Kronecker words unless `expand` is set.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save("silver", f"{folder}/silver.tex")
    ...     load_code(f"{folder}/silver.tex") == load_code("silver")
    True
    """
    path = Path(path)
    with at(str(path)):
        extension = check_extension(path, SAVED_FORMATS)
    if not isinstance(item, Code | Family):
        refuse_overwriting([item], [path])
        item = load_code(item)
    with at(str(path)):
        if extension in (".npz", ".mat"):
            _write_array(item, path, count_last=extension == ".mat")
        elif isinstance(item, Code):
            write_text(path, _code_text(item, extension))
        else:
            write_text(path, _family_text(item, extension, expand))

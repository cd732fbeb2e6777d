"""Which files hold the variables of the same frames."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from algebra.errors import InputError, at, first_few
from algebra.formats.arrays.containers import names_of, open_arrays, open_together
from algebra.formats.arrays.variables import Variables
from proofs.decoding.input.layouts import FRAME_ROLES, STAGE_ROLES

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class FileSet:
    """One file, or .npy files that have a variable each."""

    paths: tuple[Path, ...]

    def __str__(self) -> str:
        return first_few(self.paths, " and {} more")

    @contextmanager
    def opened(self) -> Iterator[Variables]:
        """Errors inside the block name the files."""
        if len(self.paths) == 1:
            with at(str(self)), open_arrays(self.paths[0]) as stored:
                yield stored
        else:
            with open_together(self.paths) as stored, at(str(self)):
                yield stored

    def refuse_unused(self, stored: Variables, other_names: Collection[str]) -> None:
        """A .npy file that goes by no known name was meant to be checked, and a pass would mislead."""
        names = [*FRAME_ROLES, *STAGE_ROLES, *map(variable_of, other_names)]
        known = {key for name in names for key in names_of(stored, name)}
        for path in self.paths:
            if _is_single(path) and path.stem in stored.keys() - known:
                raise InputError(
                    f"nothing would be read from {path.name}.",
                    f"Say which variable it holds, as in --var NAME={path.stem}, or leave it out.",
                )


def _is_single(path: Path) -> bool:
    return path.suffix.lower() == ".npy"


def variable_of(name: str) -> str:
    """The variable of a .npy file may be called by the file's whole name."""
    return Path(name).stem if _is_single(Path(name)) else name


def file_sets(files: PathLike | Iterable[PathLike]) -> list[FileSet]:
    """The .npy files form one set, or one for each folder if their names repeat."""
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
    if not paths:
        raise InputError("no frames file was given.")
    single = [path for path in paths if _is_single(path)]
    others = [path for path in paths if not _is_single(path)]
    if not single:
        return [FileSet((path,)) for path in paths]
    names_repeat = len({path.stem for path in single}) < len(single)
    if len(others) <= 1 and not names_repeat:
        return [FileSet(tuple(paths))]
    if others:
        raise InputError(
            "it is not clear which frames the .npy files belong to.",
            "Give them with one other file at most, or give only .npy files, in a folder for each run.",
        )
    folders: dict[Path, list[Path]] = {}
    for path in single:
        folders.setdefault(path.parent, []).append(path)
    return [FileSet(tuple(members)) for members in folders.values()]

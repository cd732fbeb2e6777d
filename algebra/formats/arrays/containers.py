"""Opening and writing array files. A file's first bytes say what it is, whatever its name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from algebra.errors import InputError, at, quoted
from algebra.formats.arrays import csv_files, matlab_binary, matlab_files, numpy_files, octave_text
from algebra.formats.arrays.stored import Array, PairedArray, StoredArray
from algebra.formats.arrays.variables import Struct, Unread, Variables
from algebra.formats.files import check_folder, file_errors

_HDF5 = b"\x89HDF\r\n\x1a\n"
_PART_SUFFIXES = (("_re", "_im"), ("_real", "_imag"), ("re", "im"), ("_r", "_i"))
_MOST_LISTED = 40
_WRITERS = {".npz": numpy_files.write_npz, ".mat": matlab_files.write_mat}


def _opened(path: Path, stack: ExitStack) -> Variables:
    with path.open("rb") as stream:
        start = stream.read(1024)
    if not start:
        raise InputError("the file is empty.")
    if start.startswith(b"\x93NUMPY"):
        return numpy_files.open_npy(path)
    if start.startswith(b"PK") or path.suffix.lower() in (".npz", ".npy"):
        return numpy_files.open_npz(path, stack)
    if _HDF5 in (start[:8], start[512:520]):
        from algebra.formats.arrays.hdf5_files import open_hdf5

        return open_hdf5(path, stack, start.startswith(b"MATLAB"))
    if start.startswith(b"Octave-1-"):
        raise InputError("Octave's own binary format is not read.", "Save the file with save -v7.")
    if start.startswith(b"\x1f\x8b"):
        raise InputError(
            "the file is compressed with gzip.", "Unpack it, or in Octave use save -v7 without -zip."
        )
    is_text = b"\0" not in start
    if start.startswith(b"MATLAB") and not is_text:
        return matlab_binary.open_binary(path, stack)
    if octave_text.BLOCK_START.search(start):
        return octave_text.open_octave_text(path)
    if path.suffix.lower() != ".mat":
        return csv_files.open_csv(path, stack)
    if is_text and not start.startswith(b"MATLAB"):
        raise InputError(
            "the file is text that names no variable, as save -ascii writes.", "Save it with save -v7."
        )
    return matlab_binary.open_binary(path, stack)


@contextmanager
def open_arrays(path: Path) -> Iterator[Variables]:
    with ExitStack() as stack:
        with file_errors("read"):
            arrays = _opened(path, stack)
        yield arrays


@contextmanager
def open_together(paths: Sequence[Path]) -> Iterator[Variables]:
    """The variables of several files. A .npy file holds one, which is named as the file is."""
    together = Variables()
    with ExitStack() as stack:
        for path in paths:
            with at(str(path)):
                variables = stack.enter_context(open_arrays(path))
                everything: dict[str, StoredArray | Unread] = {**variables, **variables.unread}
                for name, variable in everything.items():
                    if name in together or name in together.unread:
                        raise InputError(f"another of the files also has a variable {quoted(name)}.")
                    together.add(name, variable)
        yield together


def unread_in(arrays: Mapping[str, StoredArray]) -> Mapping[str, Unread]:
    return arrays.unread if isinstance(arrays, Variables) else {}


def names_of(arrays: Mapping[str, StoredArray], name: str) -> tuple[str, ...]:
    """The variable that a name means, or its real and imaginary parts. Case counts only if it has to."""

    def spelled(wanted: str) -> str | None:
        if wanted in arrays:
            return wanted
        if wanted in unread_in(arrays):
            return None
        alike = [key for key in arrays if key.lower() == wanted.lower()]
        return alike[0] if len(alike) == 1 else None

    if name in arrays:
        return (name,)
    for first, second in _PART_SUFFIXES:
        real, imaginary = spelled(name + first), spelled(name + second)
        if real and imaginary:
            return real, imaginary
    found = spelled(name)
    return (found,) if found else ()


def owner_of(arrays: Mapping[str, StoredArray], name: str) -> tuple[Mapping[str, StoredArray], str]:
    """For a name such as run.H: the fields of the innermost struct that it names, and the rest of it."""
    while name not in arrays:
        first, dot, rest = name.partition(".")
        struct = unread_in(arrays).get(first)
        if not (dot and isinstance(struct, Struct)):
            break
        arrays, name = struct.fields, rest
    return arrays, name


def find_array(arrays: Mapping[str, StoredArray], name: str) -> StoredArray | None:
    arrays, name = owner_of(arrays, name)
    parts = [arrays[key] for key in names_of(arrays, name)]
    return PairedArray(*parts) if len(parts) == 2 else next(iter(parts), None)


def listing(arrays: Mapping[str, StoredArray]) -> str:
    """What a file holds, and how to get at the numbers in its other variables."""
    unread = unread_in(arrays)
    items = [f"{name} {array.shape}" for name, array in arrays.items()]
    items += [f"{name} ({variable.kind})" for name, variable in unread.items()]
    if len(items) > _MOST_LISTED:
        items[_MOST_LISTED:] = [f"and {len(items) - _MOST_LISTED} more"]
    remedies = dict.fromkeys(variable.remedy for variable in unread.values() if variable.remedy)
    content = ", ".join(items) if items else "no arrays"
    return " ".join([f"It holds {content}.", *remedies])


def check_array_output(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise InputError("the extension names no format for arrays.", "Use .npz or .mat.")
    check_folder(path)


def write_arrays(path: Path, arrays: Mapping[str, Array | numpy_files.Spool]) -> None:
    check_array_output(path)
    _WRITERS[path.suffix.lower()](path, arrays)

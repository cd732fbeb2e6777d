"""Reading text in the encodings that editors write, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import secrets
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TextIO

from algebra.errors import InputError, at
from algebra.expressions.limits import CODE_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextmanager
def file_errors(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"the file cannot be {action}: {(error.strerror or str(error)).lower()}.") from None


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decoded(data: bytes) -> str:
    CODE_FILE_BYTES.enforce(len(data), "the file")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("the file is not text.", "Save it as UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    with file_errors("read"), path.open("rb") as stream:
        return decoded(stream.read(CODE_FILE_BYTES.most + 1))


def open_text(path: Path) -> TextIO:
    """For files of any size. A byte that does not decode becomes a character that no number contains."""
    with path.open("rb") as stream:
        return path.open(encoding=_encoding(stream.read(1 << 16)), errors="replace")


@contextmanager
def _swapped_in(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _poured_into(destination: Path | int) -> Iterator[BinaryIO]:
    """Writers may seek, which a pipe does not allow, so the content is gathered first."""
    import shutil
    import tempfile

    with tempfile.TemporaryFile() as gathered:
        yield gathered
        gathered.seek(0)
        with open(destination, "wb", closefd=isinstance(destination, Path)) as stream:
            shutil.copyfileobj(gathered, stream)


def _standard_stream(path: Path) -> int | None:
    """The descriptor of our own output, if the path is another name for it, as /dev/stdout is."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _is_stream(path: Path) -> bool:
    return path.exists() and not (path.is_file() or path.is_dir())


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only once all of it is written.

    A pipe or a device is written to, and stays what it is.
    """
    with file_errors("written"):
        descriptor = _standard_stream(path)
        if descriptor is not None or _is_stream(path):
            writing = _poured_into(descriptor or path)
        else:
            writing = _swapped_in(path)
        with writing as stream:
            yield stream


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode(errors="replace"))


def check_extension(path: Path, known: Sequence[str]) -> str:
    """The extension of a file to be written, in lower case."""
    extension = path.suffix.lower()
    if extension not in known:
        raise InputError("the extension names no known format.", f"Use {', '.join(known)}.")
    return extension


def check_folder(path: Path) -> None:
    with file_errors("written"):
        folder = Path(os.path.realpath(path)).parent
        if not _is_stream(path) and (not folder.is_dir() or path.is_dir()):
            raise InputError("the file cannot be written: its folder does not exist, or it is a folder.")


def _identity(source: object) -> tuple[int, int] | None:
    """Equal for all names of one ordinary file, links included. None for anything else."""
    if not isinstance(source, str | os.PathLike | int):
        return None
    try:
        status = os.stat(source)  # noqa: PTH116 (it may be a descriptor)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def refuse_overwriting(inputs: Iterable[object], outputs: Iterable[str | os.PathLike[str] | None]) -> None:
    """Refuse an output that is an input or another output. Inputs that are not files are passed over."""
    read = {_identity(source) for source in inputs}
    written: set[tuple[int, int] | str] = set()
    for path in (Path(output) for output in outputs if output is not None):
        with at(str(path)), file_errors("written"):
            if _is_stream(path):
                continue
            identity = _identity(path) or os.path.realpath(path)
            if identity in read:
                raise InputError("this output is also an input, which would be lost.", "Choose another name.")
            if identity in written:
                raise InputError("two outputs go to this one file.", "Give each its own name.")
            written.add(identity)

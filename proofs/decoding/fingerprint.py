"""What a process runs: our sources as it loaded them, and the libraries that its proofs rest on."""

from __future__ import annotations

import hashlib
import sys
import threading
from importlib import import_module
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
_LIBRARIES = {"NumPy": "numpy", "Numba": "numba", "llvmlite": "llvmlite", "python-flint": "flint"}


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    except OSError:
        return "unreadable"


def _module_name(path: Path) -> str:
    return ".".join(path.relative_to(_ROOT).with_suffix("").parts).removesuffix(".__init__")


class _Sources:
    """Read before the decoding modules are loaded, since a process keeps its code when files change."""

    def __init__(self) -> None:
        paths = (path for package in ("algebra", "proofs") for path in (_ROOT / package).rglob("*.py"))
        self._not_loaded = {_module_name(path): path for path in paths}
        self._digests = {name: _digest(path) for name, path in self._not_loaded.items()}
        self._lock = threading.Lock()

    def digest(self) -> str:
        with self._lock:
            for name in [name for name in self._not_loaded if name in sys.modules]:
                # A file that has changed since may have been loaded in either state, so it matches neither.
                now = _digest(self._not_loaded.pop(name))
                if now != self._digests[name]:
                    self._digests[name] += now
            return hashlib.sha256(repr(sorted(self._digests.items())).encode()).hexdigest()[:16]


_SOURCES = _Sources()


def fingerprint() -> dict[str, str]:
    """The version of each part. Two processes with equal fingerprints run the same code."""
    versions = {name: str(import_module(module).__version__) for name, module in _LIBRARIES.items()}
    return {"azumaya sources": _SOURCES.digest(), **versions}

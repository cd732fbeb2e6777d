"""Whatever users receive, they can import by name: to annotate with it, to test for it or to catch it."""

import re
import shutil
import subprocess
import sys
from collections import Counter, deque
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

import flint
import pytest

import algebra
import proofs
from algebra import InputError
from docs.make_api import internal_members
from tests.conftest import ROOT
from tests.interface.samples import samples

EXPORTED = {name: getattr(package, name) for package in (algebra, proofs) for name in package.__all__}
# These are caught before a call returns.
INTERNAL_ERRORS = {
    "StoppedError",
    "OverrunError",
    "SteeringError",
    "OpenLengthError",
    "NoBlockError",
    "NotPythonError",
    "NothingToExportError",
    "DenominatorError",
    "SpecialValuesError",
    "UnfitFormulaError",
}
# Attributes such as `x.real` make new values without end.
MOST_OF_A_TYPE = 12


def is_ours(kind):
    return kind.__module__.split(".")[0] in ("algebra", "proofs")


def public_attributes(value):
    skipped = internal_members(type(value))
    for name in dir(value):
        if not name.startswith("_") and name not in skipped:
            # Not every ring has real and imaginary parts.
            with suppress(InputError):
                yield name, getattr(value, name)


def unexported_types(values):
    """Each type of ours that is within reach of the values and is not exported, with the way to it."""
    missing = {}
    visits = Counter()
    waiting = deque(values.items())
    while waiting:
        path, value = waiting.popleft()
        kind = type(value)
        if is_ours(kind):
            if EXPORTED.get(kind.__name__) is not kind:
                missing.setdefault(f"{kind.__module__}.{kind.__name__}", path)
            visits[kind] += 1
            if visits[kind] <= MOST_OF_A_TYPE or path in values:
                waiting += [(f"{path}.{name}", each) for name, each in public_attributes(value)]
        elif isinstance(value, Mapping):
            waiting += [(f"{path}[]", each) for each in (*value, *value.values())]
        elif isinstance(value, Collection) and not isinstance(value, str):
            waiting += [(f"{path}[]", each) for each in value]
    return missing


def test_every_type_that_users_receive_is_exported():
    assert unexported_types(samples()) == {}


def test_a_type_that_is_not_exported_is_noticed(monkeypatch):
    monkeypatch.delitem(EXPORTED, "Bound")
    missing = unexported_types({"results": {"golden": samples()["analysis"]}})
    assert missing == {"proofs.decodability.bounds.Bound": "results[].bounds[]"}


def test_every_error_is_exported():
    sources = [path for package in ("algebra", "proofs") for path in (ROOT / package).rglob("*.py")]
    text = "".join(path.read_text("utf-8") for path in sources)
    classes = re.findall(r"^class (\w+)\((.*)\):", text, re.MULTILINE)
    bases = {name: set(parents.split(", ")) for name, parents in classes}
    errors = {"AzumayaError"}
    while derived := {name for name in bases if bases[name] & errors} - errors:
        errors |= derived
    assert errors - EXPORTED.keys() == INTERNAL_ERRORS


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.py", "def encode(:\n", "not Python 3"),
        ("a.m", "X = [x(1), x(2)] * length(x);\n", "depends on the length"),
    ],
)
def test_the_readers_own_errors_do_not_reach_the_caller(tmp_path, name, text, cause):
    path = tmp_path / name
    path.write_text(text)
    with pytest.raises(algebra.InputError, match=cause) as caught:
        algebra.load_code(path)
    assert type(caught.value).__name__ in EXPORTED
    assert name in caught.value.place[0]


def test_the_two_packages_export_different_names():
    assert len(EXPORTED) == len(algebra.__all__) + len(proofs.__all__)


@pytest.mark.parametrize("package", [algebra, proofs])
def test_a_package_lists_its_names(package):
    namespace = {}
    exec(f"from {package.__name__} import *", namespace)  # noqa: S102
    assert namespace.keys() - {"__builtins__"} == set(dir(package)) == set(package.__all__)
    with pytest.raises(AttributeError, match="analyse"):
        _ = package.analyse


def test_the_checker_runs_inside_the_package_with_only_flint_installed(tmp_path):
    for folder in Path(flint.__file__).parents[1].glob("*flint*"):
        (tmp_path / folder.name).symlink_to(folder)
    shutil.copytree(ROOT / "proofs", tmp_path / "proofs", ignore=shutil.ignore_patterns("__pycache__"))
    # With -S and -E, no installed package can be imported.
    command = [sys.executable, "-S", "-E", "-m", "proofs.checker", ROOT / "tests/certificates/words.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert '"accepted": true' in done.stdout

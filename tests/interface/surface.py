"""What programs can rely on: exported names, members, arguments, flags and JSON keys.

At a release, `python -m tests.interface.surface` adds today's surface to released.json, and removes nothing.
"""

import contextlib
import dataclasses
import functools
import inspect
import io
import json
import shlex
import shutil
import tempfile
from pathlib import Path

import typer

import algebra
import proofs
from proofs.cli.main import application, run
from tests.conftest import ROOT
from tests.interface.samples import COMMAND_LINES, samples

RELEASED = Path(__file__).with_name("released.json")
_OPERATORS = {
    f"__{name}__"
    for name in (
        "abs add bool call complex contains enter exit float ge getitem gt iter le len lt matmul mul neg pos "
        "pow radd rmatmul rmul rsub rtruediv sub truediv"
    ).split()
}


def arguments(function):
    """As in a def without annotations: `a`, `b=1`, `*`, `**rest`."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    written = []
    for each in bare:
        if each.kind is each.KEYWORD_ONLY and not any(x.startswith("*") for x in written):
            written.append("*")
        is_plain = isinstance(each.default, int | float | str | tuple | None) or each.default is each.empty
        written.append(str(each) if is_plain else f"{each.name}=...")
    return written


def members(value):
    """Each public member, with its arguments if it is a method."""
    found = {}
    for name in dir(value):
        if name.startswith("_") and name not in _OPERATORS:
            continue
        definition = inspect.getattr_static(value, name)
        is_method = inspect.isfunction(definition) or isinstance(definition, classmethod | staticmethod)
        found[name] = arguments(getattr(value, name)) if is_method and name not in _OPERATORS else None
    return found


def exports():
    return {
        f"{package.__name__}.{name}": _export_arguments(getattr(package, name))
        for package in (algebra, proofs)
        for name in package.__all__
    }


def _export_arguments(value):
    has_own_signature = inspect.isfunction(value) or inspect.isfunction(getattr(value, "__init__", None))
    return arguments(value) if has_own_signature else None


def commands(group=None, prefix=""):
    """Each command's arguments and flags, with the number of values that they take and their defaults."""
    group = group or typer.main.get_command(application())
    found = {}
    for name, command in group.commands.items():
        if getattr(command, "commands", None):
            found |= commands(command, f"{name} ")
            continue
        positions = [x for x in command.params if x.param_type_name == "argument"]
        flags = {f"argument {k + 1}": _parameter(x) for k, x in enumerate(positions)}
        for option in (x for x in command.params if x.param_type_name == "option"):
            flags |= dict.fromkeys([*option.opts, *option.secondary_opts], _parameter(option))
        found[prefix + name] = flags
    return found


def _parameter(parameter):
    values = 0 if getattr(parameter, "is_flag", False) else parameter.nargs
    count = "any number of" if parameter.multiple or values < 0 else values
    return f"{count} values, " + ("required" if parameter.required else f"default={parameter.default}")


def key_paths(data, path=""):
    """Such as `exponent.groups[][]: int`. Null says nothing about the type."""
    if isinstance(data, dict):
        return {x for key, item in data.items() for x in key_paths(item, f"{path}.{key}".lstrip("."))}
    if isinstance(data, list):
        return {f"{path}: list"}.union(*(key_paths(item, f"{path}[]") for item in data))
    return {path if data is None else f"{path}: {type(data).__name__}"}


@functools.cache
def json_keys():
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for inputs in ("examples", "tests/certificates"):
            shutil.copytree(ROOT / inputs, inputs)
        for line in COMMAND_LINES:
            with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
                run([*shlex.split(line), "--json"])
            data = json.loads(out.getvalue())
            found[line] = [f"schema = {data['schema']}", *sorted(key_paths(data))]
    return found


def attribute_types(value):
    """The built-in types of a result's attributes. A program may append to a list, or format a string."""
    names = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    kinds = (bool, int, float, str, list, tuple, dict)
    found = {name: [k.__name__ for k in kinds if isinstance(getattr(value, name), k)] for name in names}
    return {name: matches[0] for name, matches in found.items() if matches and not name.startswith("_")}


def surface():
    return {
        "exports": exports(),
        "members": {label: members(value) for label, value in samples().items()},
        "attribute types": {label: attribute_types(value) for label, value in samples().items()},
        "commands": commands(),
        "json": json_keys(),
    }


def _merged(old, new):
    if isinstance(old, dict):
        return {key: _merged(old[key], new[key]) if key in old else new[key] for key in new} | {
            key: old[key] for key in old if key not in new
        }
    return new


def _one_entry_a_line(data, indent=""):
    if not isinstance(data, dict) or not data:
        return json.dumps(data, ensure_ascii=False)
    inner = indent + " "
    lines = [f"{inner}{json.dumps(key)}: {_one_entry_a_line(item, inner)}" for key, item in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    earlier = json.loads(RELEASED.read_text("utf-8")) if RELEASED.exists() else {}
    RELEASED.write_text(_one_entry_a_line(_merged(earlier, surface())) + "\n", "utf-8")

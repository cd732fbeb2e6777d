"""Lets a command take a named tuple of options as one parameter. Typer knows only flat signatures.

Dataclasses would do too, but making them slows every start.
"""

from collections.abc import Callable
from functools import update_wrapper
from inspect import Parameter, Signature, signature


class FlatCommand:
    """A command as Typer sees it: each named tuple among its parameters is replaced by its fields.

    A parameter may have the name of such a field. It then describes the option, and both get the value.
    """

    def __init__(self, command: Callable[..., None]) -> None:
        update_wrapper(self, command)
        self._command = command
        self._groups: dict[str, type] = {}
        self._own: set[str] = set()
        by_name: dict[str, Parameter] = {}
        for name, parameter in signature(command).parameters.items():
            kind = parameter.annotation
            if isinstance(kind, type) and issubclass(kind, tuple):
                self._groups[name] = kind
                by_name |= {
                    key: each for key, each in signature(kind).parameters.items() if key not in by_name
                }
            else:
                self._own.add(name)
                by_name[name] = parameter
        flat = by_name.values()
        self.__signature__ = Signature([each.replace(kind=Parameter.KEYWORD_ONLY) for each in flat])
        self.__annotations__ = {each.name: each.annotation for each in flat}

    def __call__(self, **arguments: object) -> None:
        grouped = {name: arguments[name] for name in self._own}
        for name, group in self._groups.items():
            grouped[name] = group(**{field: arguments[field] for field in signature(group).parameters})
        self._command(**grouped)

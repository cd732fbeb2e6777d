"""Lets a command take a named tuple of options as one parameter. Typer knows only flat signatures.

Dataclasses would do too, but making them slows every start.
"""

from collections.abc import Callable
from functools import update_wrapper
from inspect import Parameter, Signature, signature


class FlatCommand:
    """A command as Typer sees it: each named tuple among its parameters is replaced by its fields."""

    def __init__(self, command: Callable[..., None]) -> None:
        update_wrapper(self, command)
        self._command = command
        self._groups: dict[str, type] = {}
        flat: list[Parameter] = []
        for name, parameter in signature(command).parameters.items():
            kind = parameter.annotation
            if isinstance(kind, type) and issubclass(kind, tuple):
                self._groups[name] = kind
                flat += signature(kind).parameters.values()
            else:
                flat.append(parameter)
        self.__signature__ = Signature([each.replace(kind=Parameter.KEYWORD_ONLY) for each in flat])
        self.__annotations__ = {each.name: each.annotation for each in flat}

    def __call__(self, **arguments: object) -> None:
        for name, group in self._groups.items():
            members = {field: arguments.pop(field) for field in signature(group).parameters}
            arguments[name] = group(**members)
        self._command(**arguments)

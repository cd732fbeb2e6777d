"""Lets a command take a dataclass of options as one parameter. Typer knows only flat signatures."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import update_wrapper
from inspect import Parameter, Signature, signature


class FlatCommand:
    """A command as Typer sees it: each dataclass among its parameters is replaced by that class's fields."""

    def __init__(self, command: Callable[..., None]) -> None:
        update_wrapper(self, command)
        self._command = command
        self._groups: dict[str, type] = {}
        flat: list[Parameter] = []
        for name, parameter in signature(command).parameters.items():
            kind = parameter.annotation
            if isinstance(kind, type) and is_dataclass(kind):
                self._groups[name] = kind
                flat += signature(kind).parameters.values()
            else:
                flat.append(parameter)
        self.__signature__ = Signature([each.replace(kind=Parameter.KEYWORD_ONLY) for each in flat])
        self.__annotations__ = {each.name: each.annotation for each in flat}

    def __call__(self, **arguments: object) -> None:
        for name, group in self._groups.items():
            members = {each.name: arguments.pop(each.name) for each in fields(group)}
            arguments[name] = group(**members)
        self._command(**arguments)

"""The pages of --help, and the part of the help that a wrong command line is shown."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import TYPE_CHECKING

from typer.core import TyperArgument, TyperCommand, TyperGroup

if TYPE_CHECKING:
    from typer._click import Command, Context, HelpFormatter

_Row = tuple[str, str]


def _paragraphs(command: Command) -> list[str]:
    """The first is the summary, and the last an example."""
    return [" ".join(text.split()) for text in inspect.cleandoc(command.help or "").split("\n\n")]


def _sections(group: TyperGroup) -> dict[str | None, list[_Row]]:
    """The names and summaries under each heading. The commands of an inner group lead theirs."""
    sections: dict[str | None, list[_Row]] = {}
    for name, command in group.commands.items():
        assert isinstance(command, TyperCommand | TyperGroup)
        rows = sections.setdefault(command.rich_help_panel, [])
        if isinstance(command, TyperGroup):
            rows[:0] = [(f"{name} {word}", _paragraphs(inner)[0]) for word, inner in command.commands.items()]
        else:
            rows.append((name, _paragraphs(command)[0]))
    return sections


class CommandList(TyperGroup):
    """Lists its commands before its options, under the headings that they have as `rich_help_panel`.

    Typer follows those only with Rich, which is slow to load, and it cuts the summaries short.
    """

    def format_options(self, ctx: Context, formatter: HelpFormatter) -> None:
        with formatter.section("Commands"):
            for heading, rows in _sections(self).items():
                if heading is None:
                    formatter.write_dl(rows)
                    continue
                with formatter.section(heading):
                    formatter.write_dl(rows)
        super().format_options(ctx, formatter)

    def format_commands(self, ctx: Context, formatter: HelpFormatter) -> None:
        """Typer calls this after the options, when they are listed already."""


class PlainCommand(TyperCommand):
    """Shows each argument as its `metavar`, to which Typer would add brackets and a Python type."""

    def _arguments(self) -> list[_Row]:
        arguments = [parameter for parameter in self.params if isinstance(parameter, TyperArgument)]
        return [(argument.metavar or "", argument.help or "") for argument in arguments]

    def collect_usage_pieces(self, ctx: Context) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Context, formatter: HelpFormatter) -> None:
        options = [
            parameter for parameter in self.get_params(ctx) if not isinstance(parameter, TyperArgument)
        ]
        records = [record for option in options if (record := option.get_help_record(ctx))]
        for heading, rows in (("Arguments", self._arguments()), ("Options", records)):
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)


def with_help_option(arguments: Sequence[str]) -> list[str]:
    """No words at all, and `help COMMAND`, both ask for --help."""
    if not arguments or arguments[0] == "help":
        return [*arguments[1:], "--help"]
    return list(arguments)


def _is_piece_of_a_formula(word: str) -> bool:
    return word in ("=", "+") or word.count("[") != word.count("]")


def usage_advice(root: Command, arguments: Sequence[str]) -> str:
    """What to try after these arguments could not be parsed."""
    command, path = root, "azumaya"
    for word in arguments:
        if not isinstance(command, TyperGroup) or word not in command.commands:
            break
        command, path = command.commands[word], f"{path} {word}"
    lines = []
    if any(map(_is_piece_of_a_formula, arguments)):
        lines.append("Put a formula in double quotes, so that the shell keeps it whole.")
    if isinstance(command, TyperGroup):
        lines.append(f"The commands are {', '.join(sorted(command.commands))}.")
    else:
        lines.append(_paragraphs(command)[-1])
    return "\n".join([*lines, f"See {path} --help."])

from typing import Annotated, NamedTuple

import pytest
import typer

from proofs.cli.option_groups import FlatCommand


class Size(NamedTuple):
    rows: Annotated[int, typer.Option()] = 1
    square: Annotated[bool, typer.Option("--square")] = False


def test_a_named_tuple_of_options_arrives_as_one_value():
    calls = []

    def draw(*, name: Annotated[str, typer.Argument()], size: Size, colour: str = "red"):
        calls.append((name, size, colour))

    app = typer.Typer()
    app.command()(FlatCommand(draw))
    app(["a", "--rows", "3", "--colour", "blue"], standalone_mode=False)
    app(["b", "--square"], standalone_mode=False)
    assert calls == [("a", Size(3, False), "blue"), ("b", Size(1, True), "red")]


def test_two_options_cannot_share_a_name():
    def draw(*, size: Size, rows: int = 2): ...

    with pytest.raises(ValueError, match="rows"):
        FlatCommand(draw)

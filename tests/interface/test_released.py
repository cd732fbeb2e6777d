"""A program that was written against a release keeps working. The interface may only grow."""

import json

import pytest

from tests.interface import surface
from tests.interface.samples import samples

RELEASED = json.loads(surface.RELEASED.read_text("utf-8"))


def _parts(arguments):
    """The positional arguments, and the rest."""
    cut = next((k for k, each in enumerate(arguments) if each.startswith("*")), len(arguments))
    return arguments[:cut], [each for each in arguments[cut:] if each != "*"]


def takes_every_call(old, new):
    if old is None or new is None:
        return old is None
    (old_positional, old_rest), (new_positional, new_rest) = _parts(old), _parts(new)
    if len(new_positional) < len(old_positional):
        return False

    def same(before, now):
        return now == before or ("=" not in before and now.startswith(f"{before}="))

    later = new_positional[len(old_positional) :] + new_rest
    added = [now for now in later if not any(same(before, now) for before in old_rest)]
    return (
        all(map(same, old_positional, new_positional))
        and all(any(same(before, now) for now in later) for before in old_rest)
        and all("=" in each or each.startswith("*") for each in added)
    )


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        (["a", "b=1", "*", "c=2"], True),
        (["a=0", "b=1", "d=None", "*", "e=3", "c=2"], True),
        (["a", "b=1", "c=2"], True),
        (["x", "b=1", "*", "c=2"], False),
        (["a", "b=2", "*", "c=2"], False),
        (["a", "*", "b=1", "c=2"], False),
        (["a", "b=1"], False),
        (["a", "b=1", "*", "c=2", "d"], False),
        (None, False),
    ],
)
def test_a_changed_signature_is_noticed(new, kept):
    assert takes_every_call(["a", "b=1", "*", "c=2"], new) == kept


def broken(old, new):
    return {
        name: new.get(name, "is gone")
        for name in old
        if name not in new or not takes_every_call(old[name], new[name])
    }


def test_exports():
    assert broken(RELEASED["exports"], surface.exports()) == {}


@pytest.mark.parametrize("label", RELEASED["members"])
def test_members(label):
    value = samples()[label]
    assert broken(RELEASED["members"][label], surface.members(value)) == {}
    assert RELEASED["attribute types"][label].items() <= surface.attribute_types(value).items()


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_flags(command):
    old, new = RELEASED["commands"][command], surface.commands()[command]
    assert {flag: new.get(flag) for flag in old} == old
    assert [flag for flag in new if flag not in old and new[flag].endswith("required")] == []


@pytest.mark.parametrize("line", RELEASED["json"])
def test_json_keys(line):
    now = surface.json_keys()[line]
    # A key that was null may have gained a value.
    present = {*now, *(entry.split(":")[0] for entry in now)}
    assert [entry for entry in RELEASED["json"][line] if entry not in present] == []

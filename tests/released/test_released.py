"""A program written against any release still works."""

import json

import pytest
import released_surface as surface
from numpy.testing import assert_allclose

RELEASED = json.loads(surface.RECORD.read_text("utf-8"))


def _accepts(arguments, released):
    """Whether every call that fitted `released` means the same under `arguments`."""
    now = {name: (place, *rest) for place, (name, *rest) in enumerate(arguments)}
    for place, (name, kind, default) in enumerate(released):
        if name not in now:
            return False
        new_place, new_kind, new_default = now.pop(name)
        if kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind):
            return False
        if default is not None and new_default != default:
            return False
    return all(default is not None or kind.startswith("VAR") for _, kind, default in now.values())


def test_the_check_of_arguments_sees_breaks():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert _accepts([a, b], [a])
    assert not _accepts([a], [a, b])
    assert not _accepts([b, a], [a, b])
    assert not _accepts([b, a], [b])
    assert not _accepts([a, [*b[:2], "2"]], [a, b])


def test_names_and_arguments_stay():
    today = surface.names()
    assert RELEASED["names"].keys() <= today.keys()
    broken = [n for n, old in RELEASED["names"].items() if old and not _accepts(today[n], old)]
    assert not broken


def test_flags_stay():
    today = surface.flags()
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(today[command]), command


@pytest.mark.parametrize("command", RELEASED["json keys"])
def test_json_keeps_its_keys(command):
    assert set(RELEASED["json keys"][command]) <= set(surface.json_keys(command))


@pytest.mark.parametrize("name", RELEASED["results"])
def test_results_stay(name):
    function, rtol = surface.results()[name]
    assert_allclose(surface.numbers(function), RELEASED["results"][name], rtol=rtol)

"""Every public function, class and method is documented. test_documentation.py runs examples."""

import inspect
import re

import rheoduct as rd
from public_names import EXPORTS, MEMBERS

VAGUE = ("Any", "Values", "inspect._empty")
PUBLIC = EXPORTS | MEMBERS
CALLABLE = {path: value for path, value in PUBLIC.items() if callable(value)}
# A twin in the reference leaves the example to its original.
ORIGINALS = {path: value for path, value in CALLABLE.items() if ".reference." not in path}


def section(value, title):
    pattern = rf"^{title}\n-{{{len(title)}}}\n(.*?)(?=^\w[\w ]*\n---+$|\Z)"
    found = re.search(pattern, inspect.getdoc(value) or "", re.DOTALL | re.MULTILINE)
    return found[1] if found else ""


def listed(value, title):
    entries = re.findall(r"^(\S.*?)(?: :.*)?$", section(value, title), re.MULTILINE)
    return {name.strip(" *") for entry in entries for name in entry.split(",")}


def parameters(value):
    if value in (rd.Summary, rd.NetworkState):  # Only the library makes these.
        return {}
    try:
        found = inspect.signature(value).parameters
    except ValueError:  # A built-in base's constructor.
        return {}
    return {name: each for name, each in found.items() if name != "self" and name[0] != "_"}


def missing_parameters(value):
    return set(parameters(value)) - listed(value, "Parameters") - listed(value, "Attributes")


def failing(values, fault):
    return {path: found for path, value in values.items() if (found := fault(value))}


def test_the_walk_reaches_every_kind_of_name():
    wanted = ["size_pipe", "Line", "Line.report", "Section.area", "Summary.to_csv", "duct.solve"]
    assert {f"rheoduct.{name}" for name in [*wanted, "reference.friction.virk"]} <= set(PUBLIC)


def test_a_parameter_that_is_only_mentioned_is_missing():
    def function(a, b, c, d):
        """Of c.

        Parameters
        ----------
        a, b : float
            c

        Returns
        -------
        d : float
        """

    assert missing_parameters(function) == {"c", "d"}


def test_every_name_has_a_docstring():
    assert not failing(PUBLIC, lambda value: not inspect.getdoc(value))


def test_every_parameter_is_listed():
    assert not failing(CALLABLE, missing_parameters)


def test_every_listed_parameter_exists():
    with_signature = {path: value for path, value in CALLABLE.items() if parameters(value)}
    assert not failing(
        with_signature, lambda value: listed(value, "Parameters") - set(parameters(value))
    )


def test_every_original_has_an_example():
    assert not failing(ORIGINALS, lambda value: ">>>" not in section(value, "Examples"))


def test_type_hints_say_more_than_any():
    """A dataclass's fields are read as well as given, so they keep the loose type of a result."""

    def vague(function):
        return [
            name
            for name, each in parameters(function).items()
            if name != "executor"  # Dask's client has no type that we could import.
            and inspect.formatannotation(each.annotation).strip("'") in VAGUE
        ]

    functions = {path: value for path, value in ORIGINALS.items() if inspect.isfunction(value)}
    assert not failing(functions, vague)

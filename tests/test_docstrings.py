"""Public docstrings follow numpydoc, and their examples print what they show."""

import doctest
import inspect

import numpy as np
import pytest
from matplotlib import pyplot

import ciliasym as cs
from manual.public import methods_of, parameters_of, properties_of, public_names, sections_of

NAMES = public_names()


def shortcomings(value):
    """What the docstring of one function, class or method lacks."""
    sections = sections_of(value)
    if not any(sections["Summary"]):
        yield "a summary"
    # A class that only holds a result lists its fields as attributes.
    entries = sections["Parameters"] + (sections["Attributes"] if inspect.isclass(value) else [])
    taken = {each.name for each in parameters_of(value)}
    yield from (f"the parameter {name}" for name in sorted(taken - described(entries)))
    for name in sorted(described(sections["Parameters"]) - taken):
        if not any(each.kind is each.VAR_KEYWORD for each in parameters_of(value)):
            yield f"a parameter to go with its entry {name}"
    returns = not inspect.isclass(value) and inspect.signature(value).return_annotation
    if returns not in (False, None, "None") and not sections["Returns"]:
        yield "Returns"


def described(entries):
    return {name.strip(" *") for entry in entries if entry.desc for name in entry.name.split(",")}


def test_the_check_finds_each_kind_of_shortcoming():
    def area(width, height) -> float:
        """The area.

        Parameters
        ----------
        width, depth : float
            Lengths.
        """

    assert list(shortcomings(area)) == [
        "the parameter height",
        "a parameter to go with its entry depth",
        "Returns",
    ]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_is_documented(name):
    value = NAMES[name]
    lacking = list(shortcomings(value))
    if ">>>" not in "".join(sections_of(value)["Examples"]):
        lacking.append("an example")
    for method, function in methods_of(value).items():
        lacking += [f"{lack}, in {method}" for lack in shortcomings(function)]
    listed = described(sections_of(value)["Attributes"])
    for key, member in properties_of(value).items():
        if not member.__doc__ and key not in listed:
            lacking.append(f"a summary, in {key}")
    assert not lacking, f"the docstring of {name} lacks " + "; ".join(lacking)


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_of_a_public_name_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(NAMES[name], name, globs={"cs": cs, "np": np}):
        runner.run(example)
    pyplot.close("all")
    assert runner.failures == 0

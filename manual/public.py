"""The public functions, classes and methods, and their parsed docstrings."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from numpydoc.docscrape import NumpyDocString

import ciliasym as cs
from ciliasym import symbolic


def public_names() -> dict[str, Any]:
    """Each public function and class, by the name that follows `cs.`."""
    named = {name: getattr(cs, name) for name in cs.__all__}
    named |= {f"symbolic.{name}": getattr(symbolic, name) for name in symbolic.__all__}
    return {name: value for name, value in named.items() if _is_ours(value)}


def methods_of(owner: Any) -> dict[str, Any]:
    """The public methods of a class, those that it inherits within ciliasym included."""
    return {
        name: getattr(owner, name)
        for name, member in _members(owner)
        if _is_ours(getattr(member, "__func__", member))
    }


def properties_of(owner: Any) -> dict[str, Any]:
    """The public properties of a class."""
    return {
        name: member
        for name, member in _members(owner)
        if isinstance(member, property | cached_property)
    }


def sections_of(value: Any) -> NumpyDocString:
    return NumpyDocString(inspect.getdoc(value) or "")


def parameters_of(value: Any) -> list[inspect.Parameter]:
    """What a caller may pass. An exception takes only its message, which is not listed."""
    if inspect.isclass(value) and issubclass(value, BaseException):
        return []
    parameters = inspect.signature(value).parameters.values()
    return [each for each in parameters if each.name != "self" and not each.name.startswith("_")]


def _members(owner: Any) -> Iterator[tuple[str, Any]]:
    for name in dir(owner) if inspect.isclass(owner) else ():
        if not name.startswith("_"):
            yield name, inspect.getattr_static(owner, name)


def _is_ours(value: Any) -> bool:
    return callable(value) and (getattr(value, "__module__", None) or "").startswith("ciliasym.")

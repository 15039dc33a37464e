"""The fixed forms in which ciliasym's own functions and objects enter a checkpoint's digests.

A checkpoint must resume however the code has been rearranged since. So no private name, decorator
or attribute is read off the code: whatever such a digest holds is spelled out here. The strings in
this file are part of the format, and must stay as they are when the things they name are renamed.
"""

import sys
from operator import attrgetter
from types import MethodType
from typing import Any, Literal, NamedTuple, TypeAlias

from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._model.fluid.conditions import StatedFluid
from ciliasym._model.fluid.kinds import DerivedFluid, TensorFluid
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._theory.reduced.pair import Pair


class Digest(NamedTuple):
    """A part of a form that is given by its digest."""

    text: str


# The forms are those of today, or those of the second or the first release.
Release: TypeAlias = Literal["current", "second", "first"]

# The forms of some functions include the decorator that keeps BLAS to one thread.
_DECORATOR = Digest("6ed18700ac769a619695e59bc19a8d42")
_SINCE_FIRST = {"design", "dispersion", "growth_exponent", "stability", "verify"}
_SINCE_SECOND = _SINCE_FIRST | {"coupling_strength", "fit", "fit_filament", "pair"}
_DECORATED: dict[Release, set[str]] = {
    "current": _SINCE_SECOND | {"measure_transport"},
    "second": _SINCE_SECOND | {"pumping"},
    "first": _SINCE_FIRST | {"pumping"},
}


def stored_form(value: Any, release: Release) -> list[Any] | None:
    """The parts to digest for `value`, or None if it shows no private names and needs no form."""
    if isinstance(value, MethodType):
        return _method_form(value, release)
    if _is_our_function(value):
        name = value.__qualname__
        is_decorated = name in _DECORATED[release] and "symbolic" not in value.__module__
        return [name, [[name, []], _DECORATOR] if is_decorated else []]
    if type(value) in (PeriodicArray, FiniteArray):
        return _array_form(value, release)
    if isinstance(value, DerivedFluid):
        return _record("DerivedFluid", value, "bead_radius", "name", "parameters")
    if isinstance(value, StatedFluid):
        stated = "bead_radius", "name", "conditions", "depth", "parameters", "ends"
        return _record("StatedFluid", value, *stated)
    if isinstance(value, TensorFluid):
        fields = "name", "radii", "own_parameters", "formula", "ends_at_wall"
        green = _record("TensorGreen", value.green, *fields)
        return _record("TensorFluid", value, "bead_radius", green=green)
    if type(value).__name__ == "NumpyFunction" and type(value).__module__.startswith("ciliasym."):
        generated = value._of_reals  # known by its name, since importing it would load SymPy
        return ["formula", [cell.cell_contents for cell in generated.__closure__]]
    if isinstance(value, Pair):
        tables = {"_frequencies": value._frequencies, "_couplings": value._couplings}
        return _record("Pair", value, "cilium", "separation", "theory", "second", **tables)
    return None


def _is_our_function(value: Any) -> bool:
    """Whether one of our modules defines this very function. Another's wrapper does not count."""
    module = getattr(value, "__module__", None) if callable(value) else None
    if isinstance(value, type) or not (isinstance(module, str) and module.startswith("ciliasym.")):
        return False
    try:
        return attrgetter(value.__qualname__)(sys.modules[module]) is value
    except (AttributeError, KeyError):  # a closure or a callable object, whose data matter
        return False


def _method_form(method: MethodType, release: Release) -> list[Any] | None:
    """A method that cilia or arrays inherit from a private class has a fixed prefix."""
    function, instance = method.__func__, method.__self__
    if not _is_our_function(function):
        return None
    owner, _, name = function.__qualname__.rpartition(".")
    if owner not in sys.modules["ciliasym"].__all__:
        if isinstance(instance, AnyCilium):
            owner = "Cilium" if release == "first" else "AnyCilium"
        elif isinstance(instance, PeriodicArray | FiniteArray):
            owner = "CiliaArray"
    return [[f"{owner}.{name}", []], instance]


def _array_form(array: PeriodicArray | FiniteArray, release: Release) -> list[Any]:
    """All that defines an array, read from its public properties and laid out as in a pickle."""
    state: dict[str, Any] = {}
    if isinstance(array, PeriodicArray):
        box = _record("Grid", array, "lattice", "shape", sites=None)
        state = {"_theory": array.theory, "_grid": box}
    if release == "first" and len(array.cilia) == 1 and not array.turn.any():
        if isinstance(array, PeriodicArray):
            state = {"_carpet": array.carpet} | state
        state |= {"_cilium": array.cilium, "_lattice": array.lattice, "_tol": array.tol}
        state |= {"_positions": array.positions, "_strength": array.strength}
    else:
        members = [array.cilia, array.kinds, array.turn, array.strength]
        state |= {"_members": members, "_carpet": array.carpet}
        state |= {"_positions": array.positions, "_tol": array.tol}
    if isinstance(array, FiniteArray) and (array.collective or array.theory != "exact"):
        state |= {"_theory": array.theory, "_collective": array.collective}
    return [type(array), [[type(array)], state, None, None]]


def _record(name: str, source: object, *attributes: str, **others: Any) -> list[Any]:
    """The form of a dataclass called `name`, with some `attributes` of `source` as its fields."""
    return [[name], {each: getattr(source, each) for each in attributes} | others]

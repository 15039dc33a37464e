"""The grid of a sweep: its axes, their labels, and the arguments at each point."""

import inspect
import itertools
import math
import numbers
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._model.carpet import fluid_parameters, require_parameter
from ciliasym._model.fluid import Fluid
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._sweep.point import Point, inner_parameters, warn_of_rivals

STATUS_NAMES = ("failed", "failure")
# The physical quantity of each parameter, which gives its axis a unit.
QUANTITIES = {
    **dict.fromkeys(("radius", "height", "size", "spacing", "neighbours"), "length"),
    **dict.fromkeys(("bead_radius", "depth", "sx", "sy"), "length"),
    **dict.fromkeys(("theta", "chi"), "angle"),
    "period": "time",
    "force_scale": "force",
    "viscosity": "viscosity",
    "stiffness": "stiffness",
}
# These names change the carpet even if the function has such an argument, as in the first release.
# With any other name, an argument of the function takes precedence.
_CARPET_FIRST = re.compile(
    "radius|height|size|theta|chi|force|friction|force_scale|viscosity|orbit|wall_friction|"
    "spacing|cilium|lattice|[ABCD][1-9][0-9]*"
)


@dataclass(frozen=True)
class Axis:
    """One key of `over`. Its values change the carpet, go to the function, or both."""

    name: str
    values: list[Any]
    labels: NDArray[Any]
    changes_carpet: bool
    is_keyword: bool


class ParameterGrid:
    """Every combination of the values in `over`, numbered with the last key varying fastest."""

    def __init__(
        self, over: Mapping[str, Any], function: Callable[..., Any], cilium: AnyCilium
    ) -> None:
        if not isinstance(over, Mapping) or not over:
            raise InputError(
                f"over = {checks.shown(over)} names nothing to vary; "
                "give a dict such as {'chi': [0, 0.2, 0.4]}"
            )
        signature = _signature(function)
        inner = [*inner_parameters(cilium), *_of_swept_fluids(cilium, over.get("fluid"))]
        roles = {name: _role(name, signature, cilium, inner) for name in over}
        _require_callable(signature, [name for name, (_, passed) in roles.items() if passed])
        warn_of_rivals(name for name, (changes, _) in roles.items() if changes)
        given = {name: _sized(name, values) for name, values in over.items()}
        require_few_enough(math.prod(map(len, given.values())))
        self.axes = [Axis(name, *_labelled(name, given[name]), *roles[name]) for name in over]
        self.shape = tuple(len(axis.values) for axis in self.axes)
        self.size = math.prod(self.shape)
        self.quantities = {
            axis.name: QUANTITIES[axis.name]
            for axis in self.axes
            if axis.changes_carpet and axis.name in QUANTITIES and axis.labels.dtype.kind in "if"
        }
        self._angles = [name for name, kind in self.quantities.items() if kind == "angle"]
        for axis in self.axes:
            if axis.name in self._angles:  # a warning from here reaches the user, and only once
                checks.angle(axis.name, max(axis.values, key=abs))

    def point(self, index: int) -> Point:
        places = np.unravel_index(index, self.shape)
        chosen = [(axis, axis.values[place]) for axis, place in zip(self.axes, places, strict=True)]
        changes = {axis.name: value for axis, value in chosen if axis.changes_carpet}
        return Point(
            changes | {name: checks.in_radians(float(changes[name])) for name in self._angles},
            keywords={axis.name: value for axis, value in chosen if axis.is_keyword},
        )


def require_few_enough(points: int) -> None:
    limits.require_at_most(
        "the number of points", points, limits.SWEEP_POINTS, "use fewer values, or split the sweep"
    )


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    if not callable(function):
        raise InputError(
            f"function = {checks.shown(function)} cannot be called; give a function of a carpet"
        )
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):  # compiled callables may not tell theirs
        return inspect.signature(lambda carpet, **keywords: None)


def _of_swept_fluids(cilium: AnyCilium, fluids: Any) -> list[str]:
    """The parameters of the fluids on an axis, which the carpet's own fluid may lack."""
    listed = list(fluids.values()) if isinstance(fluids, Mapping) else fluids
    if not isinstance(listed, list | tuple):
        return []
    known = (each for each in listed if isinstance(each, Fluid))
    return [name for fluid in known for name in fluid_parameters(cilium, fluid)]


def _role(
    name: str, signature: inspect.Signature, cilium: AnyCilium, inner: list[str]
) -> tuple[bool, bool]:
    """Whether a key of `over` changes the carpet, and whether the function is given it."""
    if checks.instance("a key of over", name, str) in STATUS_NAMES:
        raise InputError(f"the name {name!r} is kept for failed points; rename that argument")
    named = {
        parameter.name: parameter
        for parameter in list(signature.parameters.values())[1:]
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }
    if name in named and not _CARPET_FIRST.fullmatch(name):
        return False, True
    if name in inner:
        return True, False
    try:
        require_parameter(name, cilium)
    except InputError:
        require_parameter(name, cilium, [*inner, "seed", *named])
        return False, True
    return True, name in named and named[name].default is inspect.Parameter.empty


def _require_callable(signature: inspect.Signature, keywords: list[str]) -> None:
    try:
        signature.bind(None, **dict.fromkeys(keywords))
    except TypeError as error:
        call = ", ".join(["carpet", *(f"{name}=..." for name in keywords)])
        raise InputError(
            f"function({call}) cannot be called: {error}; let it take these arguments, "
            "and fix its others with a lambda or functools.partial"
        ) from None


def _sized(name: str, values: Any) -> Any:
    """`values` with a length, without running an endless iterator to its end."""
    is_table = isinstance(values, Mapping) and not all(isinstance(key, str) for key in values)
    is_scalar = isinstance(values, str | bytes) or getattr(values, "ndim", 1) == 0
    if is_table or is_scalar or not isinstance(values, Iterable):
        raise InputError(
            f"over[{name!r}] = {checks.shown(values)} is one value; give a list of values, "
            "or a dict from names to values"
        )
    if isinstance(values, set | frozenset):
        raise InputError(f"over[{name!r}] is a set, which has no order; give a list")
    if not isinstance(values, Sized):
        values = list(itertools.islice(values, limits.SWEEP_POINTS + 1))
    if isinstance(values, range):  # it can be too long for len()
        require_few_enough((values.stop - values.start) // values.step)
    if not len(values):
        raise InputError(f"over[{name!r}] is empty; give at least one value")
    return values


def _labelled(name: str, given: Any) -> tuple[list[Any], NDArray[Any]]:
    """The values of an axis, and a number or a text that stands for each in a file."""
    if isinstance(given, Mapping):
        values, labels = list(given.values()), np.array(list(given))
    else:
        is_plain_array = hasattr(given, "__array__") and not checks.has_unit(given)
        items = np.asarray(given) if is_plain_array else given
        values = [item.item() if isinstance(item, np.generic) else item for item in items]
        if all(isinstance(value, bool) for value in values):
            labels = np.array(values)
        elif all(isinstance(value, numbers.Real) or _is_symbolic(value) for value in values):
            labels = _number_labels(name, values)
        else:
            labels = np.array([_text_label(value, place) for place, value in enumerate(values)])
    label, count = Counter(labels.tolist()).most_common(1)[0]
    if count > 1:
        raise InputError(
            f"over[{name!r}] holds {checks.shown(label)} {count} times; give each value once, "
            "or a dict from names to values"
        )
    return values, labels


def _is_symbolic(value: object) -> bool:
    """Whether this is a SymPy constant, such as pi/4."""
    return getattr(value, "is_number", False) is True


def _number_labels(name: str, values: list[Any]) -> NDArray[Any]:
    if all(isinstance(value, numbers.Integral) for value in values):
        # Floats would merge long seeds.
        fits = all(abs(value) < 2**63 for value in values)
        return np.array([int(value) if fits else str(value) for value in values])
    return checks.reals(f"over[{name!r}]", values)


def _text_label(value: Any, place: int) -> str:
    if isinstance(value, str):
        return value
    text = repr(value.tolist() if isinstance(value, np.ndarray) else value)
    if " at 0x" in text:  # an address differs from run to run
        return f"{getattr(value, '__name__', type(value).__name__)} {place}"
    return " ".join(text.split())

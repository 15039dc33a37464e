"""Evaluate one point of a sweep into a record: plain data that travels and is stored as JSON.

The carpet at a point is the one that a model file with those numbers would give.

A record is {"failure": reason} or {"variables": {name: array}, "coords": {name: array}}. The
latter also has the text of a `ValidityWarning`, if there was one, under "caution".
"""

import base64
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, fields, is_dataclass
from datetime import timedelta
from typing import Any, NamedTuple, TypeAlias

import cloudpickle
import numpy as np
from numpy.typing import NDArray

from ciliasym._base import checks
from ciliasym._base.errors import InputError, validity_warnings
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet, parameters_of
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.stroke.kind import AnyCilium

Record: TypeAlias = dict[str, Any]

inside_sweep: ContextVar[bool] = ContextVar("inside_sweep", default=False)
_STORABLE_KINDS = "biufcU"  # NumPy's codes for truth values, numbers and text
_LONGEST_REASON = 500  # characters
# Pairs of parameters that set the same thing.
_RIVALS = (
    ("force_scale", "period", "the pace of the beat"),
    ("orbit", "aspect", "the orbit"),
    ("spacing", "sx", "the spacing"),
    ("spacing", "sy", "the spacing"),
)


class Point(NamedTuple):
    """What one point changes in the carpet, and the keywords that it passes to the function."""

    changes: dict[str, Any]
    keywords: dict[str, Any]


@dataclass(frozen=True)
class Job:
    """What all the points of a sweep share."""

    function: Callable[..., Any]
    carpet: Carpet

    def evaluate(self, point: Point) -> Record:
        token = inside_sweep.set(True)
        try:
            carpet = changed(self.carpet, point.changes)
            with validity_warnings() as cautions:
                record = _record(self.function(carpet, **point.keywords))
            return record | {"caution": cautions[0]} if cautions else record
        except (Exception, SystemExit) as error:
            return failure(error)
        finally:
            inside_sweep.reset(token)


def packed(value: Job | Point) -> bytes:
    """The bytes in which a job or a point reaches a worker."""
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(
            f"the function or its arguments cannot be sent to another process ({error}); "
            "open files and locks inside the function, or pass workers=0"
        ) from None


def evaluate_packed(job: bytes, point: bytes) -> Record:
    """A point's record. The job is unpacked anew, so that no side effect reaches the next point."""
    try:
        unpacked, arguments = cloudpickle.loads(job), cloudpickle.loads(point)
    except Exception as error:
        return failure(error)
    return Job.evaluate(unpacked, arguments)


def failure(error: BaseException) -> Record:
    """The record of a point that raised `error`."""
    reason = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    printable = "".join(filter(str.isprintable, reason[:_LONGEST_REASON]))
    return {"failure": printable}


def array_of(entry: Record) -> NDArray[Any]:
    """The values of one variable of a record."""
    dtype = np.dtype(entry["dtype"])
    if dtype.kind not in _STORABLE_KINDS:
        raise ValueError(f"{dtype} is neither a number nor text")
    return np.frombuffer(base64.b64decode(entry["data"]), dtype).reshape(entry["shape"])


def _record(result: Any) -> Record:
    record: Record = {"variables": {}, "coords": {}}
    _add(record, "", result)
    if not record["variables"]:
        raise InputError(f"the function returned {checks.shown(result)}; return a result")
    return record


def _add(record: Record, name: str, value: Any) -> None:
    """Put `value` into the record under `name`, which is empty for a whole result."""
    xr = sys.modules.get("xarray")  # a worker that has no use for xarray never loads it
    if xr and isinstance(value, xr.DataArray):
        _put(record, name or "result", value.values, value.dims, value.attrs)
        for key, coord in value.coords.items():
            record["coords"][str(key)] = entry_of(key, coord.values, coord.dims, coord.attrs)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            _add(record, f"{name}_{key}" if name else str(key), item)
    elif is_dataclass(value):
        public = [field.name for field in fields(value) if not field.name.startswith("_")]
        _add(record, name, {key: getattr(value, key) for key in public})
    elif isinstance(value, timedelta | np.timedelta64):
        raise InputError(f"{name or 'result'} is a time span; return it as a number")
    elif _is_mixed(value):  # in one array, its numbers would turn into text
        keys = getattr(value, "_fields", range(len(value)))
        _add(record, name or "result", dict(zip(keys, value, strict=True)))
    elif value is not None:
        name, attrs = name or "result", {}
        if checks.has_unit(value):  # a quantity of pint, astropy or the like
            attrs["units"] = str(value.units if hasattr(value, "units") else value.unit)
            value = getattr(value, "magnitude", value)
        array = np.ma.filled(value + 0.0, np.nan) if np.ma.is_masked(value) else np.asarray(value)
        _put(record, name, array, [f"{name}_dim_{axis}" for axis in range(array.ndim)], attrs)


def _is_mixed(value: Any) -> bool:
    """Whether this is a list or a tuple that holds both text and something else, at any depth."""
    return isinstance(value, list | tuple) and len(set(_are_text(value))) > 1


def _are_text(value: Any) -> Iterator[bool]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _are_text(item)
    else:
        yield isinstance(value, str) or getattr(getattr(value, "dtype", None), "kind", "") == "U"


def _put(
    record: Record,
    name: str,
    array: NDArray[Any],
    dims: Iterable[Hashable],
    attrs: Mapping[str, Any],
) -> None:
    if name in record["variables"]:
        raise InputError(f"two results would both be called {name!r}; rename one")
    record["variables"][name] = entry_of(name, array, dims, attrs)


def entry_of(
    name: str, array: NDArray[Any], dims: Iterable[Hashable], attrs: Mapping[str, Any]
) -> Record:
    """One variable of a record."""
    if array.dtype.kind in "OT":
        is_text = all(isinstance(item, str) for item in array.flat)
        array = np.array(array.tolist(), str) if is_text else _numbers(name, array)
    if array.dtype.kind not in _STORABLE_KINDS:
        array = _numbers(name, array)
    return {
        "dims": [str(dim) for dim in dims],
        "dtype": array.dtype.str,
        "shape": list(array.shape),
        "data": base64.b64encode(array.tobytes()).decode(),
        "attrs": {str(key): text for key, text in attrs.items() if isinstance(text, str)},
    }


def _numbers(name: str, array: NDArray[Any]) -> NDArray[Any]:
    try:
        return array.astype(object).astype(float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name or 'result'} = {checks.shown(array)} cannot be stored; return numbers, text, "
            "arrays, a dict of these, a DataArray or a Dataset"
        ) from None


def inner_parameters(cilium: AnyCilium) -> list[str]:
    """The numbers within the orbit and the lattice. `Carpet.replace` takes those only whole."""
    return ["sx", "sy", *["aspect"] * ("orbit" in parameters_of(cilium))]


def warn_of_rivals(names: Iterable[str]) -> None:
    """Warn if two parameters set the same thing, as one axis then shows little or no effect."""
    given = set(names)
    for one, other, what in _RIVALS:
        if {one, other} <= given:
            checks.warn(f"both {one} and {other} set {what}; sweep only one of them")


def changed(carpet: Carpet, changes: dict[str, Any]) -> Carpet:
    """`carpet` with these parameters replaced, including any `inner_parameters`."""
    inner = {name: changes[name] for name in inner_parameters(carpet.cilium) if name in changes}
    whole = {name: value for name, value in changes.items() if name not in inner}
    if "aspect" in inner:
        whole["orbit"] = Orbit.ellipse(inner.pop("aspect"))
    if sides := {name: inner.pop(name) for name in inner.keys() & {"sx", "sy"}}:
        whole["lattice"] = _with_sides(whole.get("lattice", carpet.lattice), sides)
    return carpet.replace(**whole) if whole else carpet


def _with_sides(lattice: Lattice, sides: dict[str, Any]) -> Lattice:
    (sx, tilt), (shear, sy) = lattice.basis
    if tilt or shear or dimensions(lattice) == 1:
        raise InputError("only a square or rectangular lattice has sx and sy; sweep its spacing")
    return Lattice.rectangular(**{"sx": abs(sx), "sy": abs(sy)} | sides)

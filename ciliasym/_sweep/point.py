"""Evaluate one point of a sweep into a record: plain data that travels and is stored as JSON.

A record is {"failure": reason} or {"variables": {name: array}, "coords": {name: array}}. The
latter also has the text of a `ValidityWarning`, if there was one, under "caution".
"""

import base64
import sys
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple, TypeAlias

import cloudpickle
import numpy as np
from numpy.typing import NDArray

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._base.validity import validity_warnings
from ciliasym._model.carpet import Carpet

Record: TypeAlias = dict[str, Any]

inside_sweep: ContextVar[bool] = ContextVar("inside_sweep", default=False)
_STORABLE_KINDS = "biufcU"
_LONGEST_REASON = 500


class Point(NamedTuple):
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
            carpet = self.carpet.replace(**point.changes) if point.changes else self.carpet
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
    """Unpacking the job for each point keeps one point's side effects from the next."""
    try:
        unpacked, arguments = cloudpickle.loads(job), cloudpickle.loads(point)
    except Exception as error:
        return failure(error)
    return Job.evaluate(unpacked, arguments)


def failure(error: BaseException) -> Record:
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
        record["variables"][name or "result"] = _entry(name, value.values, value.dims, value.attrs)
        for key, coord in value.coords.items():
            record["coords"][str(key)] = _entry(key, coord.values, coord.dims, coord.attrs)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            _add(record, f"{name}_{key}" if name else str(key), item)
    elif is_dataclass(value):
        public = [field.name for field in fields(value) if not field.name.startswith("_")]
        _add(record, name, {key: getattr(value, key) for key in public})
    elif value is not None:
        name = name or "result"
        array = np.asarray(value)
        dims = [f"{name}_dim_{axis}" for axis in range(array.ndim)]
        record["variables"][name] = _entry(name, array, dims, {})


def _entry(name: str, array: NDArray[Any], dims: Any, attrs: Mapping[str, Any]) -> Record:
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

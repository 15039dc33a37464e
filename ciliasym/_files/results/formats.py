"""The format of stored results: its versions, its encoding as NetCDF, and errors in reading it."""

import json
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.errors import FormatError, InputError
from ciliasym._base.version import VERSION

FORMAT_VERSION = 1
CHECKPOINT_VERSION = 2  # adds the Adams method, stops between frames, and a sample of the rates
KINDS = ("run", "stability", "transport", "sweep", "basins", "tracers")
PARTS = "real_imag"  # NetCDF has no complex type, so the two parts lie along this last axis
_AS_JSON = "json_attributes"  # names the attributes that no NetCDF type can hold


def stamp(version: int) -> dict[str, Any]:
    """The attributes that say which format a file has, and which release wrote it."""
    return {"format_version": version, "ciliasym_version": VERSION}


def require_known_format(path: Path, attributes: Mapping[Any, Any], newest: int) -> None:
    version = attributes.get("format_version")
    if "ciliasym_version" not in attributes or not isinstance(version, int | np.integer):
        raise FormatError(f"{path} was not saved by ciliasym; open it with xarray.open_dataset")
    if version > newest:
        raise FormatError(
            f"{path} has format {version}, and ciliasym {VERSION} reads up to format {newest}; "
            "upgrade ciliasym"
        )


def encoded(dataset: xr.Dataset) -> xr.Dataset:
    """A stamped copy of `dataset` that holds only what NetCDF can."""
    stored = checks.instance("dataset", dataset, xr.Dataset).drop_encoding()
    if str(stored.attrs.get("kind")) not in KINDS:
        raise InputError(
            f"the dataset's kind is {checks.shown(stored.attrs.get('kind'))}, not one of "
            f"{', '.join(KINDS)}; give a result of ciliasym, or use its to_netcdf method"
        )
    for name, variable in list(stored.variables.items()):
        if variable.dtype.kind == "c":
            parts = np.stack([variable.values.real, variable.values.imag], axis=-1)
            stored[name] = xr.Variable((*variable.dims, PARTS), parts, variable.attrs)
        stored.variables[name].attrs = _encoded_attributes(variable.attrs)
    stored.attrs = _encoded_attributes(stored.attrs | stamp(FORMAT_VERSION))
    return stored


def _encoded_attributes(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    awkward = {
        name: _as_json(name, value) for name, value in attributes.items() if not _is_native(value)
    }
    return dict(attributes) | awkward | ({_AS_JSON: json.dumps(list(awkward))} if awkward else {})


def _is_native(value: object) -> bool:
    """Whether the attribute comes back unchanged from both NetCDF-3 and NetCDF-4."""
    if isinstance(value, str):
        return value.isprintable() and value != ""
    if isinstance(value, np.ndarray):
        return value.dtype == float and value.ndim == 1 and value.size > 1
    if isinstance(value, int | np.integer):
        return not isinstance(value, bool) and abs(int(value)) < 2**31
    return isinstance(value, float)


def _as_json(name: object, value: object) -> str:
    try:
        return json.dumps(value, default=lambda item: item.tolist())
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"the attribute {name} = {checks.shown(value)} cannot be stored; "
            "use text, real numbers, or lists and dicts of them"
        ) from None


def decoded(stored: xr.Dataset) -> xr.Dataset:
    """The Dataset that `encoded` was given, with its complex numbers and attributes restored."""
    dataset = stored.copy()
    for name, variable in stored.variables.items():
        if variable.dims[-1:] == (PARTS,):
            parts = np.ascontiguousarray(variable.values)
            numbers = parts.view(np.result_type(parts, np.complex64))[..., 0]
            dataset[name] = xr.Variable(variable.dims[:-1], numbers)
        dataset.variables[name].attrs = _decoded_attributes(variable.attrs)
    dataset.attrs = _decoded_attributes(stored.attrs)
    return dataset


def _decoded_attributes(stored: Mapping[Any, Any]) -> dict[Any, Any]:
    attributes = {
        name: value.item() if isinstance(value, np.generic) else value
        for name, value in stored.items()
    }
    for name in json.loads(attributes.pop(_AS_JSON, "[]")):
        with suppress(KeyError, TypeError, ValueError):  # another program removed or rewrote it
            attributes[name] = json.loads(attributes[name])
    return attributes


def is_lock_error(error: Exception) -> bool:
    return isinstance(error, BlockingIOError) or "unable to lock" in str(error).lower()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a library raises on meeting a locked or damaged file into our own error."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, RuntimeError, OverflowError) as error:
        _release_traceback(error)
        if is_lock_error(error):
            raise InputError(
                f"another program holds the HDF5 lock on {path}; close the file there, or load a "
                "copy"
            ) from None
        raise FormatError(
            f"{path} is cut short or damaged; copy it again, or repeat the calculation"
        ) from None


def _release_traceback(error: BaseException | None) -> None:
    """Free the variables that a traceback keeps, among them any reader that failed halfway.

    SciPy's reader closes its file when it is freed, if no deeper call still holds a view of it.
    """
    if error is not None:
        _release_traceback(error.__cause__)
        for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
            with suppress(RuntimeError):  # it is still running
                frame.clear()

"""A result as the types that NetCDF has, and back."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.results.formats import FORMAT_VERSION, stamp

KINDS = ("run", "stability", "transport", "sweep", "basins")
PARTS = "real_imag"  # NetCDF has no complex type, so the two parts lie along this last axis
_AS_JSON = "json_attributes"  # names the attributes that no NetCDF type can hold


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

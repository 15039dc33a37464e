"""Save and load results as NetCDF files that plain xarray opens too."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr
from scipy.io import netcdf_file
from xarray.backends import BackendArray
from xarray.core import indexing

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.atomic import require_writable, writing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._base.memory import require_memory
from ciliasym._base.version import VERSION
from ciliasym._files.text import as_path

FORMAT_VERSION = 1
STAMP = {"format_version": FORMAT_VERSION, "ciliasym_version": VERSION}
KINDS = ("run", "stability", "transport", "sweep", "basins")

_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02")  # how NetCDF-4 and NetCDF-3 files begin
_MAPPED_AT_ONCE = 2**25  # bytes
_PARTS = "real_imag"  # NetCDF has no complex type, so the two parts lie along this last axis
_AS_JSON = "json_attributes"  # names the attributes that no NetCDF type can hold


def save(dataset: xr.Dataset, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a result to `path` in one step: a failure leaves no file, or the old one whole."""
    stored = encoded(dataset)
    target = as_path(path)
    require_writable(target, overwrite)
    image = io.BytesIO()  # HDF5 can crash the process if a write fails, so it never sees the disk
    try:
        stored.to_netcdf(image, engine="h5netcdf")
    except (ValueError, TypeError) as error:
        raise InputError(
            f"the dataset cannot be saved; rename or drop what this names: {error}"
        ) from None
    with writing(target, overwrite) as scratch:
        scratch.write_bytes(image.getbuffer())


def load(path: str | os.PathLike[str], *, lazy: bool = False) -> xr.Dataset:
    """Read a result. With `lazy`, the frames of a run stay on disk until they are asked for."""
    source = as_path(path)
    options: dict[str, Any] = {"engine": "scipy", "decode_times": False, "decode_timedelta": False}
    if _is_hdf5(source):
        options |= {"engine": "h5netcdf", "phony_dims": "access"}
    elif lazy:
        options["drop_variables"] = ["time"]
    with reading(source), xr.open_dataset(source, **options) as stored:
        require_known_format(source, stored.attrs)
        variables = {
            name: xr.Variable(
                item.dims, indexing.LazilyIndexedArray(_OnDisk(source, name, item)), item.attrs
            )
            for name, item in stored.data_vars.variables.items()
            if lazy and "time" in item.dims and item.dtype.kind == "f" and _PARTS not in item.dims
        }
        rest = stored.drop_vars(variables)
        require_memory(f"loading {source}", rest.nbytes / 8, "pass lazy=True for a run")
        if "drop_variables" in options:
            rest = rest.assign_coords(time=_streamed_times(source, stored.sizes["time"]))
        return _decoded(rest.load()).drop_encoding().assign(variables)


def encoded(dataset: xr.Dataset) -> xr.Dataset:
    """A stamped copy of `dataset` that holds only what NetCDF can."""
    stored = checks.instance("dataset", dataset, xr.Dataset).drop_encoding()
    if stored.attrs.get("kind") not in KINDS:
        raise InputError(
            f"the dataset's kind is {checks.shown(stored.attrs.get('kind'))}, not one of "
            f"{', '.join(KINDS)}; give a result of ciliasym, or use its to_netcdf method"
        )
    for name, variable in list(stored.variables.items()):
        if variable.dtype.kind == "c":
            parts = np.stack([variable.values.real, variable.values.imag], axis=-1)
            stored[name] = xr.Variable((*variable.dims, _PARTS), parts, variable.attrs)
        stored.variables[name].attrs = _encoded_attributes(variable.attrs)
    stored.attrs = _encoded_attributes(stored.attrs | STAMP)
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


def _decoded(stored: xr.Dataset) -> xr.Dataset:
    dataset = stored.copy()
    for name, variable in stored.variables.items():
        if variable.dims[-1:] == (_PARTS,):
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
        if name in attributes:
            attributes[name] = json.loads(attributes[name])
    return attributes


def _is_hdf5(path: Path) -> bool:
    with path.open("rb") as file:
        signature = file.read(4)
    if signature not in (_HDF5, *_CLASSIC):
        raise FormatError(f"{path} is not a NetCDF file; give a result that ciliasym saved")
    return signature == _HDF5


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a library raises on meeting a damaged file into a FormatError."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, RuntimeError, OverflowError):
        raise FormatError(
            f"{path} is cut short or damaged; copy it again, or repeat the calculation"
        ) from None


def require_known_format(path: Path, attributes: Mapping[Any, Any]) -> None:
    version = attributes.get("format_version")
    if "ciliasym_version" not in attributes or not isinstance(version, int | np.integer):
        raise FormatError(f"{path} was not saved by ciliasym; open it with xarray.open_dataset")
    if version > FORMAT_VERSION:
        raise FormatError(
            f"{path} has format {version}, and ciliasym {VERSION} reads up to "
            f"format {FORMAT_VERSION}; upgrade ciliasym"
        )


def _streamed_times(path: Path, count: int) -> Reals:
    """They lie among the frames, so reading them in one go would map the whole file."""
    times, size = np.empty(count), max(1, count * _MAPPED_AT_ONCE // path.stat().st_size)
    for start in range(0, count, size):
        with netcdf_file(path) as file:
            times[start : start + size] = file.variables["time"][start : min(start + size, count)]
    return times


class _OnDisk(BackendArray):
    """A variable that opens its file for each read, so that it holds no handle and no pages."""

    def __init__(self, path: Path, name: object, variable: xr.Variable) -> None:
        self.path, self.name = path.resolve(), name
        self.shape, self.dtype = variable.shape, variable.dtype

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> Any:
        if _is_hdf5(self.path):
            with reading(self.path), h5py.File(self.path, "r") as file:
                return np.asarray(file[self.name][key])
        # Whole numbers become slices, as numpy would move an array's axis that they stand beside.
        single = tuple(axis for axis, index in enumerate(key) if isinstance(index, int))
        key = tuple(slice(i, i + 1 or None) if isinstance(i, int) else i for i in key)
        with reading(self.path), netcdf_file(self.path) as file:
            return file.variables[self.name][key].astype(self.dtype).squeeze(single)

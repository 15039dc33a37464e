"""Save and load results as NetCDF files that plain xarray opens too."""

import io
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray, H5NetCDFStore, ScipyDataStore
from xarray.core import indexing

from ciliasym._arrays.description import with_shape
from ciliasym._base import checks
from ciliasym._base.atomic import require_writable, writing
from ciliasym._base.chunks import stretches
from ciliasym._base.errors import FormatError, InputError
from ciliasym._base.memory import require_memory
from ciliasym._files.results.formats import (
    FORMAT_VERSION,
    PARTS,
    decoded,
    encoded,
    is_lock_error,
    reading,
    require_known_format,
)
from ciliasym._files.text import PathName, as_path

_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02")  # how NetCDF-4 and NetCDF-3 files begin
_MAPPED_AT_ONCE = 2**25  # bytes
_PLAIN: dict[str, Any] = {"decode_times": False, "decode_timedelta": False, "cache": False}

_one_reader = threading.Lock()  # closing the file must not cut another thread's read short


def save(dataset: xr.Dataset, path: PathName, *, overwrite: bool = False) -> None:
    """Write a result as NetCDF, in one step: a failure leaves no file, or the old one whole.

    Parameters
    ----------
    dataset : xarray.Dataset
        A run, a stability map, or any other Dataset that ciliasym returned.
    path : str or Path
        The file, in a folder that exists.
    overwrite : bool
        Replace the file if it exists.

    Raises
    ------
    InputError
        If the file exists and must stay, or the Dataset holds what NetCDF cannot.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "waves.nc"
    >>> waves = cs.stability(cs.preset("fig2e"), theory="leading", shape=(4, 4))
    >>> cs.save(waves, path)
    >>> cs.load(path).equals(waves)
    True
    """
    stored, target = encoded(dataset), as_path(path)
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


def load(path: PathName, *, lazy: bool = False) -> xr.Dataset:
    """Read a result that `save` or a command wrote. No code in the file is ever run.

    Parameters
    ----------
    path : str or Path
        The NetCDF file.
    lazy : bool
        Leave the frames of a run on disk until they are asked for, so that it may be larger than
        memory. Asking for them raises `FormatError` if the file has since been replaced.

    Returns
    -------
    xarray.Dataset
        As it was saved, with the attributes `format_version` and `ciliasym_version`.

    Raises
    ------
    FormatError
        If the file is damaged, was not written by ciliasym, or has a newer format.
    LimitError
        If it does not fit in memory.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "waves.nc"
    >>> cs.save(cs.stability(cs.preset("fig2e"), theory="leading", shape=(4, 4)), path)
    >>> cs.load(path).attrs["kind"]
    'stability'
    """
    source, lazy = as_path(path).resolve(), checks.flag("lazy", lazy)
    streamed = not _is_hdf5(source)
    with reading(source), closing(_store(source, streamed)) as store:
        dropped = ["time"] if streamed and lazy else []
        stored = xr.open_dataset(store, drop_variables=dropped, **_PLAIN)
        require_known_format(source, stored.attrs, FORMAT_VERSION)
        frames = {
            name: _lazy(item, store.close, source, grows=streamed)
            for name, item in stored.data_vars.variables.items()
            if lazy and "time" in item.dims and item.dtype.kind == "f" and PARTS not in item.dims
        }
        rest = stored.drop_vars(frames)
        require_memory(f"loading {source}", rest.nbytes / 8, "pass lazy=True for a run")
        if dropped and "time" in stored.dims:
            rest = rest.assign_coords(time=_streamed_times(source, stored.sizes["time"]))
        return with_shape(decoded(rest.load()).drop_encoding().assign(frames))


def _store(path: Path, streamed: bool) -> H5NetCDFStore | ScipyDataStore:
    if streamed:
        return ScipyDataStore(str(path))
    try:
        return H5NetCDFStore.open(str(path), phony_dims="access")
    except OSError as error:
        if is_lock_error(error):  # reading without the lock works, except during a write
            with suppress(OSError):
                unlocked = {"locking": False}
                return H5NetCDFStore.open(str(path), phony_dims="access", driver_kwds=unlocked)
        raise


def _is_hdf5(path: Path) -> bool:
    with path.open("rb") as file:
        signature = file.read(4)
    if signature not in (_HDF5, *_CLASSIC):
        raise FormatError(f"{path} is not a NetCDF file; give a result that ciliasym saved")
    return signature == _HDF5


def _streamed_times(path: Path, count: int) -> xr.Variable:
    """Read the times in parts. They lie among the frames, so one read would map the whole file."""
    size = max(1, count * _MAPPED_AT_ONCE // path.stat().st_size)
    times = np.empty(count)
    for start, stop in stretches(count, size) or [(0, 0)]:
        with xr.open_dataset(path, engine="scipy", create_default_indexes=False, **_PLAIN) as file:
            times[start:stop] = file.variables["time"][start:stop].values
            labels = file.variables["time"].attrs
    return xr.Variable("time", times, labels)


def _lazy(
    variable: xr.Variable, close: Callable[[], None], path: Path, *, grows: bool
) -> xr.Variable:
    """A variable of the file at `path`, left on disk. A file that `grows` may gain frames."""
    data = indexing.LazilyIndexedArray(_FramesOnDisk(variable, close, path, grows))
    return xr.Variable(variable.dims, data, variable.attrs)


class _FramesOnDisk(BackendArray):
    """Frames that are read on demand, and refused if their file has been replaced.

    xarray opens a file again by its name, and would join the frames of a new run to the attributes
    of the old. The file is closed after each read, so that no handle or mapped page is held.
    """

    def __init__(
        self, variable: xr.Variable, close: Callable[[], None], path: Path, grows: bool
    ) -> None:
        self.shape, self.dtype = variable.shape, variable.dtype
        self._close, self._path = close, path
        # The slice keeps the present size, whatever frames are added later.
        self._variable = variable[tuple(slice(0, size) for size in self.shape)]
        self._seen = _identity(path)
        self._last_frame = self._read_last_frame() if grows and variable.size else None

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def __deepcopy__(self, _memo: object) -> "_FramesOnDisk":
        return self

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        with _one_reader:
            try:
                self._require_same_run()
                with reading(self._path):
                    return self._variable[key].values
            finally:
                self._close()

    def _read_last_frame(self) -> np.ndarray:
        return self._variable.isel(time=self._variable.sizes["time"] - 1).values

    def _require_same_run(self) -> None:
        same = False
        with suppress(InputError), reading(self._path):
            now = _identity(self._path)
            same = now == self._seen or (
                self._last_frame is not None
                and np.array_equal(self._read_last_frame(), self._last_frame)
            )
        if not same:
            raise FormatError(
                f"{self._path} was replaced, changed or removed after it was loaded with "
                "lazy=True, so those frames are gone; load it again"
            )
        self._seen = now


def _identity(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns

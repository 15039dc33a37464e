"""xarray's lazy variables, made safe against their file being replaced.

xarray opens a file again by its name, and would join the frames of a new run to the attributes of
the old. The file is also closed after each read, so that no handle and no mapped pages are held.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from ciliasym._base.errors import FormatError, InputError
from ciliasym._files.results.formats import reading

Close: TypeAlias = Callable[[], None]

_one_reader = threading.Lock()  # closing the file must not cut another thread's read short


def guarded(variable: xr.Variable, close: Close, path: Path, *, grows: bool) -> xr.Variable:
    """A variable that xarray opened at `path`. A file that `grows` may gain frames meanwhile."""
    data = indexing.LazilyIndexedArray(_Guarded(variable, close, path, grows))
    return xr.Variable(variable.dims, data, variable.attrs)


class _Guarded(BackendArray):
    def __init__(self, variable: xr.Variable, close: Close, path: Path, grows: bool) -> None:
        self.shape, self.dtype = variable.shape, variable.dtype
        self._close, self._path = close, path
        self._variable = variable[tuple(slice(0, size) for size in self.shape)]  # whatever is added
        self._seen = _identity(path)
        self._last_frame = self._read_last_frame() if grows and variable.size else None

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def __deepcopy__(self, _memo: Any) -> "_Guarded":
        return self

    def _read(self, key: tuple[Any, ...]) -> Any:
        with _one_reader:
            try:
                self._require_same_run()
                with reading(self._path):
                    return self._variable[key].values
            finally:
                self._close()

    def _read_last_frame(self) -> Any:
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

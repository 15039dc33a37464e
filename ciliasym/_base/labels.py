"""Put the numbers of a pandas or xarray object in the order that its labels give."""

import re
from typing import Any

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import warn

# The letter in "x", "ky", "Y (um)", "root_x" or "posX".
_AXIS = re.compile(r"(?<![A-Za-z])[kqKQ]?([xyzXYZ])(?![A-Za-z])|(?<=[a-z])([XYZ])\b")
_SITE_DIMS = ("cilium", "i", "j", "x", "y")  # in the order of an array's axes
_UNNAMED = ("dim_0", "dim_1")  # as xarray calls them
_SAME_PLACE = 1e-6  # of the largest coordinate, which allows for single precision


def by_component(value: Any) -> Any:
    """`value` with its components last and in the order x, y, z, if its labels name them."""
    data = _labelled(value)
    for dim in data.dims[::-1] if data is not None else ():
        if dim in data.coords and 2 <= data.sizes[dim] <= 3:
            letters = _axis_letters([str(label) for label in data[dim].values])
            if all(letters) and len(set(letters)) == len(letters):
                return data.isel({dim: np.argsort(letters)}).transpose(..., dim)
    return value


def by_site(value: Any, roots: Reals, positions: Any = None, *, own_axes: bool = False) -> Any:
    """`value`, (..., *sites), laid out like `roots`, (*sites, 2), as far as its labels tell.

    Coordinates x and y decide if they are those of `roots`. Failing that, the labels of
    `positions` do, which is what the caller gave as `roots`; and then the names of dimensions,
    unless the caller laid out `roots` along its `own_axes`.
    """
    if (data := _labelled(value)) is None:
        return value
    if {"x", "y"} <= set(data.coords) and data["x"].dtype.kind in "fiu":
        x = data["x"].broadcast_like(data["y"])
        x = x.transpose(*sorted(x.dims, key=data.dims.index))
        order = _order_of(x.values, data["y"].broadcast_like(x).values, roots)
        if order is not None:
            data = data.transpose(..., *x.dims)
            if x.shape == roots.shape[:-1] and (np.diff(order) == 1).all():
                return data  # which may be too large to copy
            leading = data.shape[: data.ndim - x.ndim]
            return data.data.reshape(*leading, -1)[..., order].reshape(leading + roots.shape[:-1])
    table = _labelled(by_component(positions))
    sites = () if table is None else table.dims[:-1]
    if sites and all(dim in data.dims and dim not in _UNNAMED for dim in sites):
        data = data.transpose(..., *sites)
    elif not own_axes:
        data = data.transpose(..., *(dim for dim in _SITE_DIMS if dim in data.dims))
    for own, theirs in zip(data.dims[::-1], sites[::-1], strict=False):
        have, wanted = data.indexes.get(own), table.indexes.get(theirs)
        if have is not None and wanted is not None and have.is_unique:
            order = have.get_indexer(wanted)
            if np.array_equal(np.sort(order), np.arange(len(have))) and (np.diff(order) < 0).any():
                data = data.isel({own: order}) if _should_align(have, wanted) else data
    return data


def _should_align(have: Any, wanted: Any) -> bool:
    """Whether to reorder values by their index. Not if it counts from 0, as by default."""
    is_default = [np.array_equal(each, np.arange(len(each))) for each in (have, wanted)]
    if any(is_default):
        taken = "in the order given" if is_default[0] else "by their index"
        warn(
            f"the index of the values is in another order than that of the positions, and they "
            f"were matched {taken}; give .values to keep their order, or "
            ".reindex(positions.index) to match by index"
        )
    return not is_default[0]


def _labelled(value: Any) -> Any:
    """`value` as a DataArray, or None if it has no labels."""
    if not (hasattr(value, "to_numpy") and hasattr(value, "shape")):
        return None

    import xarray as xr

    if isinstance(value, xr.DataArray):
        return value
    if hasattr(value, "iloc"):
        names = {axis.name: axis for axis in value.axes if isinstance(axis.name, str)}
        axes = names if len(names) == value.ndim else dict(zip(_UNNAMED, value.axes, strict=False))
        return xr.DataArray(value.to_numpy(), [(dim, axes[dim].to_numpy()) for dim in axes])
    if hasattr(value, "columns"):  # the tables of other libraries
        return xr.DataArray(value.to_numpy(), {_UNNAMED[1]: list(value.columns)}, _UNNAMED)
    return None


def _axis_letters(labels: list[str]) -> list[str]:
    """The x, y or z that each label names, or "" if none."""
    if len(set(map(len, labels))) == 1:  # names such as "xpos" and "ypos" differ in it alone
        differing = [
            each for each in zip(*map(str.lower, labels), strict=True) if len(set(each)) > 1
        ]
        if len(differing) == 1 and set(differing[0]) <= set("xyz"):
            return list(differing[0])
    found = map(_AXIS.search, labels)
    return [(each[1] or each[2]).lower() if each else "" for each in found]


def _order_of(x: Reals, y: Reals, roots: Reals) -> Integers | None:
    """The index of each root among the points (x, y); None unless they are the same points."""
    from scipy.spatial import KDTree

    points, wanted = np.column_stack([x.ravel(), y.ravel()]), roots.reshape(-1, 2)
    if points.shape != wanted.shape or not np.isfinite(points).all():
        return None
    if np.array_equal(points, wanted):
        return np.arange(len(points))
    misses, order = KDTree(points).query(wanted)
    is_same = misses.max() <= _SAME_PLACE * np.abs(wanted).max()
    return order if is_same and len(np.unique(order)) == len(order) else None

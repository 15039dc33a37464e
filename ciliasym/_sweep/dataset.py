"""Gather the records of a sweep into one Dataset, whatever order they came in."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ciliasym._base import checks
from ciliasym._model.units import METRES, SECONDS
from ciliasym._sweep.grid import STATUS_NAMES, ParameterGrid
from ciliasym._sweep.point import Record, array_of


class _Piece(NamedTuple):
    """One variable at one point."""

    dims: tuple[str, ...]
    values: NDArray[Any]
    attrs: dict[str, str]

    @property
    def layout(self) -> str:
        kind = "text" if self.values.dtype.kind == "U" else "numbers"
        return f"{kind} on dimensions ({', '.join(self.dims)})"


_Column: TypeAlias = dict[int, _Piece]  # by the index of the point


def gather(grid: ParameterGrid, records: Mapping[int, Record]) -> xr.Dataset:
    """A Dataset over the grid, with a variable for each result and the points that failed."""
    reasons = [records[index].get("failure", "") for index in range(grid.size)]
    variables, coords = (_columns(grid, records, group) for group in ("variables", "coords"))
    for name in coords.keys() & variables.keys():
        del coords[name]
    for name, column in (variables | coords).items():
        _drop_misfits(name, column, reasons)
        _share_a_unit(name, column)
    for name, column in variables.items():
        for index, piece in column.items():
            if piece.values.dtype.kind in "fc" and np.isnan(piece.values).any():
                reasons[index] = reasons[index] or f"{name} holds NaN"

    stack = _Stacker(grid, variables, coords)
    failure = np.reshape(reasons, grid.shape)
    return xr.Dataset(
        {name: stack.variable(column) for name, column in variables.items()}
        | {"failed": (stack.swept, failure != ""), "failure": (stack.swept, failure)},
        {axis.name: axis.labels for axis in grid.axes} | stack.coords(),
    )


def _columns(grid: ParameterGrid, records: Mapping[int, Record], group: str) -> dict[str, _Column]:
    """Regroup the "variables" or the "coords" of all records by name, renaming any name in use."""
    taken = {*STATUS_NAMES, *(axis.name for axis in grid.axes)}

    def free(name: str) -> str:
        return free(f"result_{name}") if name in taken else name

    columns: dict[str, _Column] = defaultdict(dict)
    for index in range(grid.size):
        for name, entry in records[index].get(group, {}).items():
            dims = tuple(map(free, entry["dims"]))
            columns[free(name)][index] = _Piece(dims, array_of(entry), entry.get("attrs", {}))
    return dict(columns)


def _drop_misfits(name: str, column: _Column, reasons: list[str]) -> None:
    """Fail the points that cannot share an array with most of the others."""
    usual = Counter(piece.layout for piece in column.values()).most_common(1)[0][0]
    for index in [index for index, piece in column.items() if piece.layout != usual]:
        reasons[index] = f"{name} is {column.pop(index).layout}, but elsewhere {usual}"


def _share_a_unit(name: str, column: _Column) -> None:
    """Convert the pieces to the unit of the first, which labels them all."""
    units = list(dict.fromkeys(piece.attrs.get("units", "") for piece in column.values()))
    if len(units) == 1:
        return
    sizes, kinds = zip(*map(_size_and_kind, units), strict=True)
    if len(set(kinds)) == 1 and next(iter(column.values())).values.dtype.kind != "U":
        for index, piece in column.items():
            factor = sizes[units.index(piece.attrs.get("units", ""))] / sizes[0]
            column[index] = piece._replace(values=piece.values * float(f"{factor:.15g}"))
        return
    checks.warn(
        f"{name} has the units {checks.shown(units)} at different points, which cannot be "
        "converted, so each keeps its own; return one unit throughout"
    )
    for piece in column.values():
        piece.attrs.pop("units", None)


def _size_and_kind(unit: str) -> tuple[float, tuple[tuple[str, int], ...]]:
    """A unit as `with_units` spells it, in metres and seconds: (1000, rad s-1) for "rad ms-1"."""
    size, powers = 1.0, Counter[str]()
    for factor in unit.split():
        parts = re.fullmatch(r"([^\W\d]+)(-?\d)", factor)
        symbol, power = (parts[1], int(parts[2])) if parts else (factor, 1)
        symbol = re.sub("^u", "µ", symbol)
        size *= (METRES | SECONDS).get(symbol, 1.0) ** power
        powers["m" if symbol in METRES else "s" if symbol in SECONDS else symbol] += power
    return size, tuple(sorted(powers.items()))


class _Stacker:
    """Lines up pieces: by label along dimensions with text or integer labels, else by position."""

    def __init__(
        self, grid: ParameterGrid, variables: dict[str, _Column], coords: dict[str, _Column]
    ) -> None:
        self.swept = tuple(axis.name for axis in grid.axes)
        self._grid, self._coords = grid, coords
        self._sizes: dict[str, int] = defaultdict(int)
        for column in (variables | coords).values():
            for piece in column.values():
                for dim, size in zip(piece.dims, piece.values.shape, strict=True):
                    self._sizes[dim] = max(self._sizes[dim], size)
        self._labels = {
            dim: np.unique(np.concatenate([piece.values for piece in column.values()]))
            for dim, column in coords.items()
            if not _is_constant(column) and all(_is_index(dim, piece) for piece in column.values())
        }
        for dim, labels in self._labels.items():
            self._sizes[dim] = len(labels)

    def variable(self, column: _Column) -> xr.Variable:
        first = next(iter(column.values()))
        shape = tuple(self._sizes[dim] for dim in first.dims)
        dtype = np.result_type(*{piece.values.dtype for piece in column.values()})
        filled = sum(piece.values.size for piece in column.values())
        if dtype.kind == "U" or filled == self._grid.size * np.prod(shape):
            values = np.zeros((self._grid.size, *shape), dtype)
        else:
            values = np.full((self._grid.size, *shape), np.nan, np.promote_types(dtype, float))
        for index, piece in column.items():
            values[index, ...][self._places(index, piece)] = piece.values
        return xr.Variable(
            self.swept + first.dims, values.reshape(self._grid.shape + shape), first.attrs
        )

    def coords(self) -> dict[str, xr.Variable]:
        """A coordinate that changes from point to point gains the dimensions of the sweep."""
        result = {}
        for name, column in self._coords.items():
            first = next(iter(column.values()))
            is_whole = first.values.shape == tuple(self._sizes[dim] for dim in first.dims)
            if name in self._labels:
                result[name] = xr.Variable(name, self._labels[name], first.attrs)
            elif is_whole and _is_constant(column) and not self._labels.keys() & {*first.dims}:
                result[name] = xr.Variable(first.dims, first.values.copy(), first.attrs)
            else:
                result[f"{name}_values" if name in first.dims else name] = self.variable(column)
        return result

    def _places(self, index: int, piece: _Piece) -> tuple[NDArray[Any], ...]:
        """The index at which one point's values go, within the dimensions of their variable."""
        along = []
        for dim, size in zip(piece.dims, piece.values.shape, strict=True):
            own = self._coords[dim].get(index) if dim in self._labels else None
            along.append(
                np.arange(size) if own is None else np.searchsorted(self._labels[dim], own.values)
            )
        return np.ix_(*along)


def _is_constant(column: _Column) -> bool:
    return len({(piece.values.shape, piece.values.tobytes()) for piece in column.values()}) == 1


def _is_index(dim: str, piece: _Piece) -> bool:
    is_discrete = piece.dims == (dim,) and piece.values.dtype.kind in "iuU"
    return is_discrete and len(np.unique(piece.values)) == piece.values.size

"""A run as a Dataset, and the array that such a Dataset describes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import FormatError
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json, to_json
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.finite import FiniteArray
from ciliasym._simulation.periodic import PeriodicArray


def array_attributes(array: CiliaArray) -> dict[str, Any]:
    """With the positions and strengths, these define the array."""
    return {
        "model": to_json(Carpet(array.cilium, array.lattice) if array.lattice else array.cilium),
        "boundary": "periodic" if isinstance(array, PeriodicArray) else "open",
        "theory": array.theory if isinstance(array, PeriodicArray) else "exact",
        "rate_tol": array.tol,
    }


def run_dataset(
    array: CiliaArray, times: Reals, angles: Reals, phases: Reals, attributes: dict[str, Any]
) -> xr.Dataset:
    sites = ("i", "j") if isinstance(array, PeriodicArray) else ("cilium",)
    shape, dims = (len(times), *array.shape), ("time", *sites)
    variables = {
        "angle": (dims, angles.reshape(shape), {"long_name": "angle φ", "units": "rad"}),
        "phase": (dims, phases.reshape(shape), {"long_name": "phase φ̄", "units": "rad"}),
    }
    if (array.strength != 1).any():
        variables["strength"] = (sites, array.strength.copy(), {"long_name": "driving strength"})
    x, y = np.moveaxis(array.positions, -1, 0).copy()
    coordinates = {"time": times, "x": (sites, x), "y": (sites, y)}
    return xr.Dataset(variables, coordinates, {"kind": "run"} | attributes)


def array_of(run: xr.Dataset) -> CiliaArray:
    """The array that was simulated."""
    checks.instance("run", run, xr.Dataset)
    if run.attrs.get("kind") != "run" or not {"x", "y"} <= set(run.variables):
        raise FormatError("this Dataset is not a run; give one that simulate returned")
    positions = np.stack([run["x"].values, run["y"].values], axis=-1)
    array = rebuilt_array(run.attrs, positions, run["strength"].values if "strength" in run else 1)
    if not np.allclose(array.positions, positions, 1e-9, 1e-9 * array.cilium.radius):
        raise FormatError("the run's sites were cut or reordered; select from it by time alone")
    return array


def rebuilt_array(attributes: Mapping[str, Any], positions: Reals, strength: Any) -> CiliaArray:
    try:
        text, boundary, theory, tol = (
            attributes[name] for name in ("model", "boundary", "theory", "rate_tol")
        )
    except KeyError as missing:
        raise FormatError(f"the run lacks {missing}; give one that simulate returned") from None
    model = from_json(text)
    if not isinstance(model, Carpet):
        return FiniteArray(model, positions, tol=tol, strength=strength)
    if boundary == "periodic":
        return PeriodicArray(model, positions.shape[:-1], tol, theory=theory, strength=strength)
    return FiniteArray._on(
        model, positions.copy(), float(tol), np.full(len(positions), strength, float)
    )

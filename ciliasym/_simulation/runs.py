"""From an array to the description of its runs, and from a run back to the array."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import FormatError
from ciliasym._model.carpet import Carpet
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.description import RunDescription, per_cilium
from ciliasym._simulation.finite import FiniteArray
from ciliasym._simulation.periodic import PeriodicArray

_PER_CILIUM = ("strength",)


def description_of(array: CiliaArray) -> RunDescription:
    """With the positions and `differences_of`, this defines the array."""
    if isinstance(array, PeriodicArray):
        return RunDescription(array.carpet, True, array.shape, array.theory, array.tol)
    model = Carpet(array.cilium, array.lattice) if array.lattice else array.cilium
    return RunDescription(model, False, array.shape, "exact", array.tol)


def differences_of(array: CiliaArray) -> dict[str, Any]:
    """What can differ from one cilium to the next."""
    return {"strength": array.strength}


def array_of(run: xr.Dataset) -> CiliaArray:
    """The array that was simulated."""
    description = RunDescription.of(run)
    if description.is_observed:
        raise FormatError("an observed run has no model of its cilia; give a simulated run")
    if not {"x", "y"} <= set(run.variables):
        raise FormatError("this is not a run: it lacks x or y; give one that simulate returned")
    positions = np.stack([run["x"].values, run["y"].values], axis=-1)
    shape = positions.shape[:-1]
    if (description.shape or shape) == shape and len(shape) == 1 + description.periodic:
        differences = {name: per_cilium(run, name) for name in _PER_CILIUM}
        array = rebuilt_array(description, positions, differences)
        if np.allclose(array.positions, positions, 0, 1e-9 * np.abs(positions).max()):
            return array
    raise FormatError("the run's sites were cut or reordered; select from it by time alone")


def rebuilt_array(
    description: RunDescription, positions: Reals, differences: Mapping[str, Any]
) -> CiliaArray:
    model, tol, strength = description.model, description.rate_tol, differences["strength"]
    if not isinstance(model, Carpet):
        return FiniteArray(model, positions, tol=tol, strength=strength)
    if description.periodic:
        shape, theory = positions.shape[:-1], description.theory
        return PeriodicArray(model, shape, tol, theory=theory, strength=strength)
    return FiniteArray._on(model, positions.copy(), tol, np.array(strength, float))

"""From an array to the description of its runs, and from a run back to the array."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._arrays.array import CiliaArray
from ciliasym._arrays.description import RunDescription, per_cilium
from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import FormatError

_PER_CILIUM = ("strength", "turn", "variant")


def description_of(array: CiliaArray) -> RunDescription:
    """With the positions and `differences_of`, this defines the array."""
    model = array.carpet or (array.cilium if len(array.cilia) == 1 else array.cilia)
    periodic, shape = isinstance(array, PeriodicArray), array.shape
    return RunDescription(
        model, periodic, shape, array.theory, array.tol, collective=array.collective
    )


def differences_of(array: CiliaArray) -> dict[str, Any]:
    """What can differ from one cilium to the next."""
    return {"strength": array.strength, "turn": array.turn, "variant": array.kinds}


def array_of(run: xr.Dataset, *, finest: float = np.inf) -> CiliaArray:
    """The array that was simulated; under the full equation, with a tol of `finest` or less."""
    description = RunDescription.of(run)
    if description.follows_the_beat:
        description = replace(description, rate_tol=min(description.rate_tol, finest))
    if description.is_observed:
        raise FormatError("an observed run has no model of its cilia; give a simulated run")
    if not {"x", "y"} <= set(run.variables):
        raise FormatError("this is not a run: it lacks x or y; give one that simulate returned")
    positions = np.stack([run["x"].values, run["y"].values], axis=-1)
    shape = positions.shape[:-1]
    if (description.shape or shape) == shape and len(shape) == 1 + description.periodic:
        differences = {name: per_cilium(run, name) for name in _PER_CILIUM}
        array = rebuilt_array(description, positions, differences)
        # `on_sites` moves roots on to their sites, and a stored run may hold them as given.
        moved = 1e-6 * array.lattice.spacing if array.lattice else 0
        if np.allclose(array.positions, positions, 0, 1e-9 * np.abs(positions).max() + moved):
            return array
    raise FormatError("the run's sites were cut or reordered; select from it by time alone")


def rebuilt_array(
    description: RunDescription, positions: Reals, differences: Mapping[str, Any]
) -> CiliaArray:
    """`differences` are as `differences_of` gave them. Format 1 holds the strengths alone."""
    carpet, shape = description.carpet, positions.shape[:-1]
    options = {"tol": description.rate_tol, "strength": differences["strength"]}
    options |= {"turn": differences.get("turn"), "theory": description.theory}
    if carpet is None:
        cilia = _cilia(description, differences.get("variant", 0))
        return FiniteArray(cilia, positions, collective=description.collective, **options)
    if description.periodic:
        return PeriodicArray(carpet, shape, **options)
    return FiniteArray.on_sites(carpet, positions, **options)


def _cilia(description: RunDescription, variants: Any) -> Any:
    cilia = description.cilia
    if not np.isin(variants, range(len(cilia))).all() or len(np.unique(variants)) < len(cilia):
        raise FormatError(
            f"the run's variable 'variant' does not number the {len(cilia)} cilia of its model; "
            "keep it as simulate returned it"
        )
    return cilia[0] if len(cilia) == 1 else [cilia[int(number)] for number in variants]

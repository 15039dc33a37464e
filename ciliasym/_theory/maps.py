"""Results over all the waves that a periodic array admits."""

from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._theory.theories import waves_of

ZONE = ("i", "j")


@serial_blas()
def stability(carpet: Carpet, *, theory: str, shape: tuple[int, int] = (64, 64)) -> xr.Dataset:
    """The frequency and stability of every wave of a periodic array of this `shape`.

    Cell [i, j] is the wave i·b1/n1 + j·b2/n2, at (`kx`, `ky`) in the first zone. `growth` is the
    largest Re σ over the array's q ≠ 0. A wave is `stable` if that is below minus the attribute
    `tolerance`, and `marginal` if within it. Where "exact" fails, `converged` is false, `growth`
    is NaN and the wave is neither.
    """
    shape = map_shape(shape, theory)
    if shape == (1, 1):
        raise InputError("shape = (1, 1) admits no perturbation; use two cilia or more")
    waves = waves_of(carpet, theory)
    omega, growth, converged = waves.zone_map(shape)
    variables = {
        "omega": (ZONE, omega, {"long_name": "angular frequency"}),
        "growth": (ZONE, growth, {"long_name": "largest growth rate"}),
        "stable": (ZONE, growth < -waves.tolerance),
        "marginal": (ZONE, abs(growth) <= waves.tolerance),
        "converged": (ZONE, converged),
    }
    return zone_dataset("stability", variables, carpet, theory, shape)


def most_stable(waves: xr.Dataset) -> xr.Dataset:
    """The cells of a stability map whose perturbations die fastest, along the axis "wave".

    There are several where symmetry makes them equal. They keep the order of the map, so that
    round-off does not choose the first.
    """
    growth = waves["growth"].values
    if np.isnan(growth).all():
        raise ConvergenceError("no wave of this map converged, so none is the most stable")
    cells = np.nonzero(growth <= np.nanmin(growth) + waves.attrs["tolerance"])
    return waves.isel({axis: ("wave", index) for axis, index in zip(ZONE, cells, strict=True)})


def array_growth(carpet: Carpet, k: Reals, shape: tuple[int, int], theory: str) -> float:
    """The largest Re σ of the wave `k` over the q ≠ 0 that a periodic array admits."""
    with serial_blas():
        return waves_of(carpet, theory).array_growth(k, shape)


def map_shape(shape: object, theory: str) -> tuple[int, int]:
    n1, n2 = checks.grid_shape("shape", shape)
    limit = limits.EXACT_MAP_CELLS if theory == "exact" else limits.MAP_CELLS
    what = f"the number of waves in a map under theory {theory!r}"
    limits.require_at_most(what, n1 * n2, limit, "use a smaller shape or resolution")
    return n1, n2


def zone_dataset(
    kind: str, variables: dict[str, Any], carpet: Carpet, theory: str, shape: tuple[int, int]
) -> xr.Dataset:
    k = carpet.lattice.wavevectors(shape)
    return xr.Dataset(
        variables,
        coords={"kx": (ZONE, k[..., 0]), "ky": (ZONE, k[..., 1])},
        attrs={
            "kind": kind,
            "model": to_json(carpet),
            "theory": theory,
            "tolerance": waves_of(carpet, theory).tolerance,
        },
    )

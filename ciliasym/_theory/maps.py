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
from ciliasym._model.lattice import array_shape, square_shape
from ciliasym._model.scales import with_units
from ciliasym._theory.interface import ZoneMap
from ciliasym._theory.theories import vetted_waves_of, waves_of

ZONE = ("i", "j")  # the dimensions of a map
_SIDE, _IMPOSED_SIDE, _COLLECTIVE_SIDE = 64, 12, 6  # of the default array


@serial_blas()
def stability(carpet: Carpet, *, theory: str, shape: tuple[int, int] | None = None) -> xr.Dataset:
    """The frequency and the stability of every wave that fits a periodic array.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    theory : {"exact", "averaged", "quadratic", "leading", "published"}
        The approximation, from the best to the roughest. The last three need a circular orbit.
    shape : (int, int), optional
        The number of cilia along each lattice vector: by default (64, 64), or (64, 1) on a chain.
        At most 256 × 256, or 64 × 64 under "exact". A collective carpet has (6, 6) by default, and
        at most 64 filaments or 362 beads.

    Returns
    -------
    xarray.Dataset
        Cell [i, j] is the wave i·b1/n1 + j·b2/n2, at (`kx`, `ky`) in the first zone, with the
        angular frequency `omega`. `growth` is the largest Re σ over the array's q ≠ 0. A wave is
        `stable` if that is below minus the attribute `tolerance`, and `marginal` if within it.
        Where "exact" fails, `converged` is false, `growth` is NaN and the wave is neither.
        For a collective carpet, each wave also has its `clearance`, and is `clear` if that is
        positive.

    Raises
    ------
    InputError
        If the theory cannot take this carpet, or the shape is past its limit.

    Warns
    -----
    ValidityWarning
        If the carpet is outside the range of the theory, or filaments cross in some of the waves.

    Examples
    --------
    >>> waves = cs.stability(cs.preset("fig2a"), theory="leading", shape=(8, 8))
    >>> bool(waves["stable"].any()), bool(waves["stable"][0, 0])
    (True, False)
    """
    shape = map_shape(shape, theory, carpet)
    if shape == (1, 1):
        raise InputError("shape = (1, 1) admits no perturbation; use two cilia or more")
    waves = vetted_waves_of(carpet, theory)
    return stability_dataset(carpet, theory, waves.zone_map(shape), waves.tolerance)


def stability_dataset(carpet: Carpet, theory: str, found: ZoneMap, tolerance: float) -> xr.Dataset:
    """What `stability` returns for the waves that were `found`."""
    omega, growth, converged, gaps = found
    variables = {
        "omega": (ZONE, omega, {"long_name": "angular frequency"}),
        "growth": (ZONE, growth, {"long_name": "largest growth rate"}),
        "stable": (ZONE, growth < -tolerance),
        "marginal": (ZONE, abs(growth) <= tolerance),
        "converged": (ZONE, converged),
    }
    dataset = zone_dataset("stability", variables, carpet, theory, omega.shape, gaps)
    return with_units(dataset, carpet.cilium.units, omega="frequency", growth="rate")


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


def map_shape(shape: object, theory: str, carpet: Carpet) -> tuple[int, int]:
    """The checked shape of a map, or the default one."""
    lattice = checks.instance("carpet", carpet, Carpet).lattice
    side, limit = _SIDE, limits.EXACT_MAP_CELLS if theory == "exact" else limits.MAP_CELLS
    if theory == "imposed" or carpet.collective:
        side = _IMPOSED_SIDE if theory == "imposed" else _COLLECTIVE_SIDE
        limit = limits.SOLVED_MAP_CELLS
    n1, n2 = square_shape(lattice, side) if shape is None else array_shape(lattice, shape)
    what = f"the number of waves in a map under theory {theory!r}"
    limits.require_at_most(what, n1 * n2, limit, "use a smaller shape or resolution")
    return n1, n2


def zone_dataset(
    kind: str,
    variables: dict[str, Any],
    carpet: Carpet,
    theory: str,
    shape: tuple[int, int],
    gaps: Reals | None = None,
) -> xr.Dataset:
    """`variables` over the waves of an array, with their wavevectors and the model."""
    k = carpet.lattice.wavevectors(shape)
    if gaps is not None:
        variables = variables | {"clearance": (ZONE, gaps), "clear": (ZONE, gaps > 0)}
    dataset = xr.Dataset(
        variables,
        coords={"kx": (ZONE, k[..., 0]), "ky": (ZONE, k[..., 1])},
        attrs={
            "kind": kind,
            "model": to_json(carpet),
            "theory": theory,
            "tolerance": waves_of(carpet, theory).tolerance,
        },
    )
    return with_units(
        dataset, carpet.cilium.units, kx="wavevector", ky="wavevector", clearance="length"
    )

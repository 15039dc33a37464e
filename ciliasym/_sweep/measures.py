"""The results that the `sweep` command offers, each a function of a carpet."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base.errors import ConvergenceError
from ciliasym._flow import transport
from ciliasym._model.carpet import Carpet
from ciliasym._model.metachrony import wave_kind
from ciliasym._sweep.basins import TOL, basins, random_start
from ciliasym._theory import maps, waves

_Pair = tuple[Any, Any]


def _stability(carpet: Carpet, *, theory: str, shape: _Pair) -> dict[str, Any]:
    zone = maps.stability(carpet, theory=theory, shape=shape)
    if not zone["converged"].any():
        raise ConvergenceError(f"no wave converged under theory {theory!r}")
    growth = zone["growth"].values
    # Waves that symmetry makes equally stable must not be told apart by round-off.
    ties = growth <= np.nanmin(growth) + zone.attrs["tolerance"]
    best = zone.isel(dict(zip(maps.ZONE, np.argwhere(ties)[0], strict=True)))
    k = carpet.lattice.wavevectors(shape)[ties]
    kinds = sorted({wave_kind(carpet, wave) for wave in k}) if best["stable"] else ["none"]
    return {
        "stable_share": _named("share of stable waves", zone["stable"].mean()),
        "kind": _named("most stable wave", " or ".join(kinds)),
        "kx": _named("kx of the most stable wave", best["kx"], "1/length"),
        "ky": _named("ky of the most stable wave", best["ky"], "1/length"),
        "frequency": _named("ω of the most stable wave", best["omega"], "rad/time"),
        "growth": _named("growth rate of the most stable wave", best["growth"], "1/time"),
        "converged_share": _named("share of waves that converged", zone["converged"].mean()),
    }


def _frequency(carpet: Carpet, *, theory: str, k: _Pair) -> dict[str, Any]:
    omega = waves.dispersion(carpet, k, theory=theory)
    return {"frequency": _named("frequency ω", omega, "rad/time")}


def _growth(carpet: Carpet, *, theory: str, k: _Pair) -> dict[str, Any]:
    rate = waves.max_growth(carpet, k, theory=theory)
    return {"growth": _named("largest growth rate", rate, "1/time")}


def _margin(carpet: Carpet, *, theory: str, k: _Pair) -> dict[str, Any]:
    rate = waves.stability_margin(carpet, k, theory=theory)
    return {"margin": _named("stability margin", rate, "1/time")}


def _pumping(carpet: Carpet, *, theory: str, k: _Pair) -> dict[str, Any]:
    flow = transport.pumping(carpet, k, theory=theory)
    return {
        "pumping": _named("speed of the mean flow", np.hypot(*flow), "length/time"),
        "pumping_x": _named("mean flow along x", flow[0], "length/time"),
        "pumping_y": _named("mean flow along y", flow[1], "length/time"),
    }


def _outcome(carpet: Carpet, *, shape: _Pair, beats: float, seed: int) -> dict[str, Any]:
    return random_start(carpet, shape=shape, beats=beats, seed=seed, tol=TOL)


def _basins(carpet: Carpet, *, shape: _Pair, beats: float, starts: int, seed: int) -> xr.Dataset:
    return basins(carpet, shape=shape, beats=beats, starts=starts, rng=seed)


def _named(long_name: str, value: Any, units: str = "") -> xr.DataArray:
    attrs = {"long_name": long_name} | ({"units": units} if units else {})
    return xr.DataArray(np.asarray(value), attrs=attrs)


MEASURES: dict[str, Callable[..., Any]] = {
    "stability": _stability,
    "frequency": _frequency,
    "growth": _growth,
    "margin": _margin,
    "pumping": _pumping,
    "outcome": _outcome,
    "basins": _basins,
}

"""The results that the `sweep` command offers, each a function of a carpet."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._base.errors import InputError
from ciliasym._flow import transport
from ciliasym._flow.balance import VECTORS, Pumped
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES
from ciliasym._hydrodynamics.reduced.validity import warn_if_out_of_range
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import clearance
from ciliasym._model.metachrony import wave_kind
from ciliasym._model.scales import with_units
from ciliasym._sweep.basins import TOL, basins
from ciliasym._sweep.random_start import random_start
from ciliasym._theory import maps, waves

# The labels of results for a model that names no units.
_UNNAMED_UNITS = {
    "wavevector": "1/length",
    "frequency": "rad/time",
    "rate": "1/time",
    "speed": "length/time",
    "flux": "length²/time",
    "pressure_gradient": "force/length³",
    "length": "length",
    "volume_flux": "length³/time",
    "power": "force·length/time",
}


def _stability(carpet: Carpet, *, theory: str, shape: tuple[int, int]) -> xr.Dataset:
    zone = maps.stability(carpet, theory=theory, shape=shape)
    ties = maps.most_stable(zone)
    best, k = ties.isel(wave=0), np.column_stack([ties["kx"], ties["ky"]])
    kinds = sorted({wave_kind(carpet, wave) for wave in k}) if best["stable"] else ["none"]
    return _results(
        carpet,
        stable_share=("share of stable waves", zone["stable"].mean()),
        kind=("most stable wave", " or ".join(kinds)),
        kx=("kx of the most stable wave", best["kx"], "wavevector"),
        ky=("ky of the most stable wave", best["ky"], "wavevector"),
        frequency=("frequency of the most stable wave", best["omega"], "frequency"),
        growth=("growth rate of the most stable wave", best["growth"], "rate"),
        converged_share=("share of waves that converged", zone["converged"].mean()),
    )


def _frequency(carpet: Carpet, *, theory: str, k: ArrayLike) -> xr.Dataset:
    omega = waves.dispersion(carpet, k, theory=theory)
    return _results(carpet, frequency=("frequency", omega, "frequency"))


def _growth(carpet: Carpet, *, theory: str, k: ArrayLike) -> xr.Dataset:
    rate = waves.max_growth(carpet, k, theory=theory)
    return _results(carpet, growth=("largest growth rate", rate, "rate"))


def _margin(carpet: Carpet, *, theory: str, k: ArrayLike) -> xr.Dataset:
    rate = waves.stability_margin(carpet, k, theory=theory)
    return _results(carpet, margin=("stability margin", rate, "rate"))


def _pumping(carpet: Carpet, *, theory: str, k: ArrayLike) -> xr.Dataset:
    return _results(carpet, **_flows(transport.pumped(carpet, k, theory)))


def _transport(carpet: Carpet, *, theory: str, k: ArrayLike) -> xr.Dataset:
    found = transport.transport(carpet, k, theory=theory)
    return _results(
        carpet,
        efficiency=("efficiency", found.efficiency),
        power=("power of one cilium", found.power, "power"),
        **_flows(found),
    )


def _clearance(carpet: Carpet, *, k: ArrayLike) -> xr.Dataset:
    gap = clearance(carpet, k)
    return _results(carpet, clearance=("clearance", gap, "length"), clear=("clear", gap > 0))


def _flows(found: Pumped | transport.Transport) -> dict[str, tuple[Any, ...]]:
    """The size and the components of each vector that is there."""
    results = {}
    for name, quantity in VECTORS.items():
        if (flow := getattr(found, name, None)) is None:
            continue
        words = "mean flow" if name == "pumping" else name.replace("_", " ")
        size = "speed of the mean flow" if name == "pumping" else words
        results[name] = size, np.hypot(*flow), quantity
        for axis, component in zip("xy", flow, strict=True):
            results[f"{name}_{axis}"] = f"{words} along {axis}", component, quantity
    return results


def _outcome(
    carpet: Carpet, *, theory: str, shape: tuple[int, int], beats: float, seed: int
) -> xr.Dataset:
    ending = random_start(carpet, shape=shape, beats=beats, seed=seed, tol=TOL, theory=theory)
    warn_if_out_of_range(carpet, theory)
    return with_units(xr.Dataset(ending), carpet.cilium.units, frequency="frequency")


def _basins(
    carpet: Carpet, *, theory: str, shape: tuple[int, int], beats: float, starts: int, seed: int
) -> xr.Dataset:
    found = basins(carpet, shape=shape, beats=beats, starts=starts, rng=seed, theory=theory)
    if "contact" not in found["ending"]:
        return found
    # A contact is an outcome, and its NaN would fail the whole point.
    return found.drop_vars(["order", "frequency", "frequency_hz", "beats_run"], errors="ignore")


def _results(carpet: Carpet, **results: tuple[Any, ...]) -> xr.Dataset:
    """A Dataset from each result's (long name, value), and its quantity if it has a unit."""
    dataset, quantities = xr.Dataset(), {}
    for name, (long_name, value, *quantity) in results.items():
        dataset[name] = (), np.asarray(value), {"long_name": long_name}
        if quantity:
            (quantities[name],) = quantity
            dataset[name].attrs["units"] = _UNNAMED_UNITS[quantities[name]]
    return with_units(dataset, carpet.cilium.units, **quantities)


# Checkpoints know a measure by the name of its function and its keywords, so keep those.
MEASURES: dict[str, Callable[..., xr.Dataset]] = {
    "stability": _stability,
    "frequency": _frequency,
    "growth": _growth,
    "margin": _margin,
    "pumping": _pumping,
    "transport": _transport,
    "clearance": _clearance,
    "outcome": _outcome,
    "basins": _basins,
}


def require_measurable(measure: str, theory: str, collective: bool) -> None:
    """Refuse a measure that would fail at every such point."""
    if theory == "imposed" and measure not in ("frequency", "pumping", "transport"):
        raise InputError(
            f"an imposed wave has no {measure}, as its cilia follow their driver; use theory "
            "'exact', or the measure pumping, transport or clearance"
        )
    if collective and measure in ("growth", "margin"):
        raise InputError(
            f"the measure {measure} searches all ripples, and a collective carpet has only those "
            "that fit a periodic array; use the measure stability"
        )
    if collective and theory not in FULL_THEORIES:
        raise InputError(
            f"theory {theory!r} is of first order in the coupling, and so has no collective form; "
            "use 'exact', or 'imposed' for what a chosen wave pumps"
        )

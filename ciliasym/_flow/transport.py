"""How much fluid a wave pumps, and at what cost."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._flow.balance import efficiency, mean_work, require_pump, sheet_flow, work
from ciliasym._measure.frames import Frames
from ciliasym._model.carpet import Carpet
from ciliasym._model.scales import physical_scales, with_units
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.units import Units
from ciliasym._simulation.array import beads_of, checked_state
from ciliasym._simulation.runs import array_of
from ciliasym._theory.interface import Waves
from ciliasym._theory.maps import ZONE, map_shape, zone_dataset
from ciliasym._theory.theories import waves_of

_STEEPNESS = 16  # of the Kaiser window under which a run is averaged


@dataclass(frozen=True, eq=False)
class Transport(Described):
    """What a carpet pumps, and what that costs. `transport` and `measure_transport` return it.

    Parameters
    ----------
    pumping : ndarray, (..., 2)
        The mean flow V far above the carpet. Length per time.
    power : ndarray
        The mean work P that one cilium does on the fluid in unit time. Force × length / time.
    efficiency : ndarray
        η|V|²A / (h·P): the power that it takes to shear the fluid from rest at the wall to V at
        the height h, over the power spent, both for one cell of area A. h is the mean height of
        the highest point at which the cilium acts.
    units : Units, optional
        The units of these numbers. With them, the table that `print` shows is in µm/s and watts.

    Examples
    --------
    >>> found = cs.transport(cs.preset("fig2a"), (0, 0), theory="leading")
    >>> found.pumping.shape, found.power.shape
    ((2,), ())
    """

    pumping: Reals
    power: Reals
    efficiency: Reals
    units: Units | None = None

    def _facts(self) -> dict[str, str]:
        flow, power, speed, watts = self.pumping, self.power, "", ""
        if self.units:
            scale = physical_scales(self.units).speed
            flow, power = scale(flow), power * self.units.metres**3 / self.units.seconds**2
            speed, watts = f" {scale.symbol}", " W, if the viscosity is in Pa·s"
        flow = np.where(np.abs(flow) < 1e-12 * np.abs(flow).max(initial=0), 0.0, flow)
        return {
            "pumping": f"({_span(flow[..., 0])}, {_span(flow[..., 1])}){speed}",
            "power": _span(power) + watts,
            "efficiency": _span(self.efficiency),
        }


def _span(values: Reals) -> str:
    """The value for one wave, or the range of those for several."""
    ends = (
        (f"{end:.6g}" for end in (np.min(values), np.max(values))) if np.size(values) else ["none"]
    )
    return " to ".join(dict.fromkeys(ends))


@serial_blas()
def pumping(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The mean flow ⟨Σ F z⟩/(ηA) far above a wave, which is uniform.

    Parameters
    ----------
    carpet : Carpet
        Cilia of any kind, on a lattice that covers a no-slip wall.
    k : array_like, (..., 2)
        The wavevectors of the waves. Radians per length.
    theory : str
        As for `dispersion`. Only "averaged" and "exact" know how the wave changes the pace within
        a beat. The closed-form theories give a lone cilium's value at every k.

    Returns
    -------
    ndarray, (..., 2)
        Length per time.

    Raises
    ------
    InputError
        For a chain, or a fluid without a no-slip wall: neither has a uniform flow far above.

    Examples
    --------
    >>> carpet = cs.Carpet(cs.Cilium(radius=0.2, height=1, size=0.05), cs.Lattice.square(1))
    >>> cs.pumping(carpet, (0, 0), theory="leading")[0].round(6).item()
    -0.1
    """
    wavevectors = checks.vectors("k", k)
    require_pump(checks.instance("carpet", carpet, Carpet))
    flat = wave_pumping(waves_of(carpet, theory), carpet, wavevectors.reshape(-1, 2))
    return flat.reshape(wavevectors.shape)


def transport(carpet: Carpet, k: ArrayLike, *, theory: str) -> Transport:
    """The pumping, power and efficiency of waves.

    Parameters
    ----------
    carpet : Carpet
        Cilia of any kind, on a lattice that covers a no-slip wall.
    k : array_like, (..., 2)
        The wavevectors of the waves. Radians per length.
    theory : str
        As for `pumping`.

    Returns
    -------
    Transport

    Raises
    ------
    InputError
        As `pumping` does.

    Warns
    -----
    UserWarning
        For a `Stroke` whose forces do no work on the fluid. Its efficiency is NaN.

    Examples
    --------
    >>> carpet = cs.Carpet(cs.Cilium(radius=0.2, height=1, size=0.05), cs.Lattice.square(1))
    >>> bool(0 < cs.transport(carpet, (1, 0), theory="averaged").efficiency < 1)
    True
    """
    flow = pumping(carpet, k, theory=theory)
    omega = waves_of(carpet, theory).frequency(checks.vectors("k", k).reshape(-1, 2))
    # A beat takes the same work at any pace, as the force depends on the angle alone.
    power = mean_work(stroke_of(carpet.cilium)) * omega.reshape(flow.shape[:-1])
    return _with_efficiency(carpet, flow, power)


def transport_map(
    carpet: Carpet, *, theory: str, shape: tuple[int, int] | None = None
) -> xr.Dataset:
    """`transport` for every wave that a periodic array admits.

    Parameters
    ----------
    carpet : Carpet
        Cilia of any kind, on a lattice that covers a no-slip wall.
    theory : str
        As for `pumping`.
    shape : (int, int), optional
        The number of cilia along each side of the array; by default 64 × 64.

    Returns
    -------
    xarray.Dataset
        `pumping`, `power` and `efficiency` in the model's units, laid out as by `stability`.

    Raises
    ------
    InputError
        As `transport` does.

    Examples
    --------
    >>> cs.transport_map(cs.preset("fig2a"), theory="leading", shape=(4, 3))["pumping"].shape
    (4, 3, 2)
    """
    require_pump(checks.instance("carpet", carpet, Carpet))
    shape = map_shape(shape, theory, carpet)
    found = transport(carpet, carpet.lattice.wavevectors(shape), theory=theory)
    variables = {
        "pumping": ((*ZONE, "component"), found.pumping),
        "power": (ZONE, found.power),
        "efficiency": (ZONE, found.efficiency),
    }
    dataset = zone_dataset("transport", variables, carpet, theory, shape)
    quantities = {"pumping": "speed", "power": "power", "efficiency": "number"}
    quantities |= dict.fromkeys(("kx", "ky"), "wavevector")
    return with_units(dataset.assign_coords(component=["x", "y"]), found.units, **quantities)


def measure_transport(run: xr.Dataset, *, last: float | None = None) -> Transport:
    """The pumping, power and efficiency of a simulated run.

    The average is over the stored frames, under a smooth window. For a locked wave, ten beats at
    32 frames a beat give four to six digits. For an open patch, `pumping` is that of an endless
    carpet whose cilia push as the patch's do on average.

    Parameters
    ----------
    run : xarray.Dataset
        What `simulate` returned, for a `PeriodicArray` or a `FiniteArray.patch`.
    last : float, optional
        How many beats to average, at the end of the run. By default its second half.

    Returns
    -------
    Transport

    Raises
    ------
    InputError
        As `transport` does; if the run has no lattice; or if the stretch is under a beat.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2a"), (1, 1)), beats=6)
    >>> bool(cs.measure_transport(run).pumping[0] < 0)
    True
    """
    array, frames = array_of(run), Frames(run)
    if array.lattice is None:
        raise InputError(
            "pumping is per cell of a lattice, and this run has none; "
            "simulate a PeriodicArray or a FiniteArray.patch, or use mean_flow"
        )
    carpet, stroke = Carpet(array.cilium, array.lattice), stroke_of(array.cilium)
    require_pump(carpet)
    times = frames.times
    span = np.ptp(times) / 2 if last is None else checks.positive("last", last) * frames.beat
    numbers = np.flatnonzero(times >= times[-1] - span)
    if len(numbers) < 8 or np.ptp(times[numbers]) < 0.999 * frames.beat:
        raise InputError("the stretch to average is under a beat or 8 frames; give a longer one")
    weights = np.kaiser(len(numbers), _STEEPNESS)
    flow, power = np.zeros(2), np.zeros(())
    beads, states = beads_of(array), frames.each(numbers)
    for weight, number, phases in zip(weights / weights.sum(), numbers, states, strict=True):
        state: Any
        if beads:
            state = checked_state(array, "run", run.sel(time=times[number]))
            per_radian = beads.work(*state)
        else:
            state = stroke.angle(phases).reshape(array.shape)
            per_radian = work(stroke, state)
        flows = sheet_flow(carpet, array.points(state), array.forces(state))
        flow += weight * flows.reshape(-1, 2).mean(axis=0)
        power += weight * np.mean(array.strength * per_radian * array.rate(state))
    return _with_efficiency(carpet, flow, power)


def wave_pumping(waves: Waves, carpet: Carpet, k: Reals) -> Reals:
    require_pump(carpet)
    stroke = stroke_of(carpet.cilium)
    return waves.time_average(
        lambda at: sheet_flow(carpet, stroke.points(at), stroke.forces(at)), k
    )


def _with_efficiency(carpet: Carpet, flow: Reals, power: Reals) -> Transport:
    ratio = efficiency(carpet, flow, power)
    return Transport(flow, np.asarray(power), np.asarray(ratio), carpet.cilium.units)

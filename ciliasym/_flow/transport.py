"""How much fluid a wave pumps, and at what cost."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._measure.frames import Frames
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.carpet import Carpet
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.runs import array_of
from ciliasym._theory.interface import Waves
from ciliasym._theory.maps import ZONE, map_shape, zone_dataset
from ciliasym._theory.theories import waves_of
from ciliasym.generated.fourier import pumped_flow

_STEEPNESS = 16  # of the Kaiser window under which a run is averaged


@dataclass(frozen=True, eq=False)
class Transport(Described):
    """The mean flow V far above the carpet, (..., 2), and the power P that one cilium dissipates.

    `efficiency` is η|V|²A / (h·P): the power that it takes to shear the fluid from rest at the
    wall to V at the orbit's height h, over the power spent, both for one cell of area A.
    """

    pumping: Reals
    power: Reals
    efficiency: Reals

    def _facts(self) -> dict[str, str]:
        return {name: np.array2string(value, precision=6) for name, value in vars(self).items()}


@serial_blas()
def pumping(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The mean flow ⟨F z⟩/(ηA) far above the wave `k`, (..., 2).

    Only "averaged" and "exact" know how the wave changes the pace within a beat. The closed-form
    theories give a lone cilium's value at every k.
    """
    wavevectors = checks.vectors("k", k)
    flat = wave_pumping(waves_of(carpet, theory), carpet, wavevectors.reshape(-1, 2))
    return flat.reshape(wavevectors.shape)


def transport(carpet: Carpet, k: ArrayLike, *, theory: str) -> Transport:
    """The pumping, dissipated power and efficiency of the waves `k`, (..., 2)."""
    flow, beat = pumping(carpet, k, theory=theory), bead_of(carpet.cilium)
    omega = waves_of(carpet, theory).frequency(checks.vectors("k", k).reshape(-1, 2))
    # A beat takes the same work at any pace, as the force depends on the angle alone.
    work_per_radian = Series.resolving(
        lambda angle: beat.force(angle) * beat.path.speed(angle)
    ).mean
    return _with_efficiency(carpet, flow, work_per_radian * omega.reshape(flow.shape[:-1]))


def transport_map(carpet: Carpet, *, theory: str, shape: tuple[int, int] = (64, 64)) -> xr.Dataset:
    """`transport` for every wave of a periodic array, laid out as by `stability`."""
    shape = map_shape(shape, theory)
    k = checks.instance("carpet", carpet, Carpet).lattice.wavevectors(shape)
    found = transport(carpet, k, theory=theory)
    variables = {
        "pumping": ((*ZONE, "component"), found.pumping),
        "power": (ZONE, found.power),
        "efficiency": (ZONE, found.efficiency),
    }
    dataset = zone_dataset("transport", variables, carpet, theory, shape)
    return dataset.assign_coords(component=["x", "y"])


def measure_transport(run: xr.Dataset, *, last: float | None = None) -> Transport:
    """`Transport` averaged over the `last` so many beats of a run: by default its second half.

    The average is over the stored frames, under a smooth window. For a locked wave, ten beats at
    32 frames a beat give about six digits. For an open patch, `pumping` is that of an endless
    carpet whose cilia push as the patch's do on average.
    """
    array, frames = array_of(run), Frames(run)
    if array.lattice is None:
        raise InputError(
            "pumping is per cell of a lattice, and this run has none; "
            "simulate a PeriodicArray or a FiniteArray.patch, or use mean_flow"
        )
    times, beat = frames.times, bead_of(array.cilium)
    span = np.ptp(times) / 2 if last is None else checks.positive("last", last) * frames.beat
    numbers = np.flatnonzero(times >= times[-1] - span)
    if len(numbers) < 8 or np.ptp(times[numbers]) < 0.999 * frames.beat:
        raise InputError("the stretch to average is under a beat or 8 frames; give a longer one")
    carpet, strength = Carpet(array.cilium, array.lattice), array.strength.ravel()
    weights = np.kaiser(len(numbers), _STEEPNESS)
    flow, power = np.zeros(2), np.zeros(())
    for weight, phases in zip(weights / weights.sum(), frames.each(numbers), strict=True):
        angles = array.cilium.angle(phases)
        velocity = beat.path.speed(angles) * array.rate(angles.reshape(array.shape)).ravel()
        flow += weight * strength @ _sheet_flow(carpet, angles) / len(angles)
        power += weight * np.mean(strength * beat.force(angles) * velocity)
    return _with_efficiency(carpet, flow, power)


def wave_pumping(waves: Waves, carpet: Carpet, k: Reals) -> Reals:
    return waves.time_average(lambda angle: _sheet_flow(carpet, angle), k)


def _sheet_flow(carpet: Carpet, angle: Reals) -> Reals:
    """The flow far above a carpet whose beads are all at `angle`."""
    stroke = stroke_of(carpet.cilium)
    flows = pumped_flow(stroke.forces(angle)[..., :2], stroke.points(angle)[..., 2:])
    return flows.sum(axis=-2) / (stroke.viscosity * carpet.lattice.area)


def _with_efficiency(carpet: Carpet, flow: Reals, power: Reals) -> Transport:
    cilium = carpet.cilium
    shearing = cilium.viscosity * np.sum(flow**2, axis=-1) * carpet.lattice.area / cilium.height
    return Transport(flow, np.asarray(power), np.asarray(shearing / power))

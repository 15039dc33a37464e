"""How much fluid a wave pumps, and at what cost."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._arrays.runs import array_of
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import (
    ConvergenceError,
    InputError,
    LimitError,
    ValidityWarning,
    each_warning_once,
)
from ciliasym._base.threads import serial_blas
from ciliasym._flow.balance import (
    VECTORS,
    Pumped,
    efficiency,
    flow_and_power,
    flow_of_angle,
    instant_flows,
    largest_flows,
    mean_work,
    reduced_error,
    relative_errors,
    require_pump,
)
from ciliasym._flow.run_means import RunMeans
from ciliasym._measure.frames import Frames
from ciliasym._model.carpet import Carpet
from ciliasym._model.scales import physical_scales, with_units
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._model.units import Units, viscosity_is_default
from ciliasym._theory.maps import ZONE, map_shape, zone_dataset
from ciliasym._theory.theories import lone_waves_of, solved_waves_of

_FAINT_FLOW = 0.01  # of the largest flow at an instant: a smaller mean needs no more digits
_THEORY_ERROR, _SAMPLING_ERROR = 0.05, 0.01  # the estimates above which there is a warning
_GROSS_ERROR, _LEAST_FRAMES = 0.1, 4  # a larger error from fewer frames a beat is refused


@dataclass(frozen=True, eq=False)
class Transport(Described):
    """What a carpet pumps, and what that costs. `transport` and `measure_transport` return it.

    Parameters
    ----------
    pumping : ndarray, (..., 2)
        The mean flow V far above the carpet. In a `Layer` it is the speed of the surface, and in a
        `Channel` the flux over the depth. Length per time.
    power : ndarray
        The mean work P that one cilium does on the fluid in unit time. Force × length / time.
    efficiency : ndarray
        η|V|²A / (h·P): the power that it takes to shear the fluid from rest at the wall to V at
        the height h, over the power spent, both for one cell of area A. h is the mean height of
        the cilium's highest part: for a filament, as a rule, its tip. In a `Channel` of depth H
        it is 12η|flux|²A / (H³P), the power that a pressure would spend on the same flux over P.
    units : Units, optional
        The units of these numbers. With them, the table that `print` shows is in µm/s and watts.
    flux : ndarray, (..., 2), or None
        The mean volume that passes under the ceiling in unit time, through unit width. Length² per
        time. It is zero with closed ends, and None without a ceiling.
    pressure_gradient : ndarray, (..., 2), or None
        The mean gradient of the pressure, which rises the way that the cilia push. Force per
        length³. It is zero with open ends, and None without a ceiling.
    pumping_per_cilium : ndarray, (..., 2), or None
        Q = ⟨Σ F z⟩/(πη) = V·A/π, as papers quote it: the volume that one cilium drives through an
        upright plane in unit time. Length³ per time. None under a ceiling.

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
    flux: Reals | None = field(default=None, kw_only=True)
    pressure_gradient: Reals | None = field(default=None, kw_only=True)
    pumping_per_cilium: Reals | None = field(default=None, kw_only=True)

    def _facts(self) -> dict[str, str]:
        facts, power, watts = {}, self.power, ""
        for name, flow in _vectors(self).items():
            unit = ""
            if self.units:
                scale = getattr(physical_scales(self.units), VECTORS[name])
                flow, unit = scale(flow), f" {scale.symbol}"
            flow = np.where(np.abs(flow) <= 1e-12 * np.abs(flow).max(initial=0), 0.0, flow)
            facts[name.replace("_", " ")] = f"({_span(flow[..., 0])}, {_span(flow[..., 1])}){unit}"
        if self.units:
            power = power * self.units.metres**3 / self.units.seconds**2
            watts = " W, if the viscosity is in Pa·s"
        return facts | {"power": _span(power) + watts, "efficiency": _span(self.efficiency)}


def _vectors(found: Transport) -> dict[str, Reals]:
    vectors = {name: getattr(found, name) for name in VECTORS}
    return {name: vector for name, vector in vectors.items() if vector is not None}


def _span(values: Reals) -> str:
    """The value for one wave, or the range of those for several."""
    ends = (
        (f"{end:.6g}" for end in (np.min(values), np.max(values))) if np.size(values) else ["none"]
    )
    return " to ".join(dict.fromkeys(ends))


def pumping(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The mean flow ⟨Σ F z⟩/(ηA) far above a wave, which is uniform.

    In a `Layer` it is the speed of the surface. In a `Channel` it is the flux over the depth, and
    so zero with closed ends; `transport` then gives the pressure gradient.

    Parameters
    ----------
    carpet : Carpet
        Cilia of any kind, on a lattice that covers a no-slip wall.
    k : array_like, (..., 2)
        The wavevectors of the waves. Radians per length.
    theory : str
        As for `dispersion`. Only "averaged" and "exact" know how the wave changes the pace within
        a beat. The closed-form theories give a lone cilium's value at every k. Under "imposed"
        every phase is Ω̄t − k·r, and all forces are solved together; k is then rounded by up to
        0.1%, to a wave with up to 256 distinct phases.

    Returns
    -------
    ndarray, (..., 2)
        Length per time.

    Raises
    ------
    InputError
        For a chain, or a fluid without a no-slip wall: neither has a uniform flow far above.
        For an imposed wave in which beads meet.

    Warns
    -----
    ValidityWarning
        If the estimated error of a reduced theory is above 5% of the pumping. If filaments cross,
        or an imposed k must be rounded by more.

    Examples
    --------
    >>> carpet = cs.Carpet(cs.Cilium(radius=0.2, height=1, size=0.05), cs.Lattice.square(1))
    >>> cs.pumping(carpet, (0, 0), theory="leading")[0].round(6).item()
    -0.1
    """
    return pumped(carpet, k, theory).pumping


def pumped(carpet: Carpet, k: ArrayLike, theory: str) -> Pumped:
    """`pumping`, and under a ceiling the flux and the pressure gradient."""
    return Pumped.of(carpet, predicted(carpet, k, theory, with_power=False).flow)


def transport(carpet: Carpet, k: ArrayLike, *, theory: str) -> Transport:
    """The pumping, power and efficiency of waves, and under a ceiling their flux and pressure.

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
    ValidityWarning
        If the estimated error of a reduced theory is above 5% of any of them.
    UserWarning
        For a model with units whose viscosity is the default, on which its power depends. And for
        a `Stroke` whose forces do no work on the fluid, whose efficiency is NaN.

    Examples
    --------
    >>> carpet = cs.Carpet(cs.Cilium(radius=0.2, height=1, size=0.05), cs.Lattice.square(1))
    >>> bool(0 < cs.transport(carpet, (1, 0), theory="averaged").efficiency < 1)
    True
    """
    flow, power, _ = predicted(carpet, k, theory, with_power=True)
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
        The number of cilia along each side of the array; by default 64 × 64. Under "imposed" it
        is 12 × 12, and for a collective carpet under "exact" 6 × 6; those take up to 32 × 32.

    Returns
    -------
    xarray.Dataset
        `pumping`, `power` and `efficiency` in the model's units, laid out as by `stability`.
        Under a ceiling, also `flux` and `pressure_gradient`, and otherwise `pumping_per_cilium`.
        Where the forces are solved together, each wave has its `clearance`, and is `clear` if that
        is positive. If beads meet in it or it is not found, `converged` is false and it holds NaN.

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
    k = carpet.lattice.wavevectors(shape)
    flow, power, gaps = predicted(carpet, k, theory, with_power=True, partly=True)
    found = _with_efficiency(carpet, flow, power)
    variables: dict[str, Any] = {
        name: ((*ZONE, "component"), values) for name, values in _vectors(found).items()
    }
    variables |= {"power": (ZONE, found.power), "efficiency": (ZONE, found.efficiency)}
    if gaps is not None:
        variables["converged"] = ZONE, np.isfinite(power)
    dataset = zone_dataset("transport", variables, carpet, theory, shape, gaps)
    quantities = VECTORS | {"power": "power", "efficiency": "number"}
    return with_units(dataset.assign_coords(component=["x", "y"]), found.units, **quantities)


@serial_blas()
@each_warning_once()
def measure_transport(run: xr.Dataset, *, last: float | None = None) -> Transport:
    """The pumping, power and efficiency of a simulated run.

    The average is over the stored frames, under a smooth window. For a locked wave, ten beats at
    32 frames a beat give four to six digits. The frames of a reduced theory hold only the lags, so
    the pace within a beat is found from them as in `pumping`, under "averaged". For an open patch,
    `pumping` is that of an endless carpet whose cilia push as the patch's do on average.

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
        As `transport` does; if the run has no lattice; if the stretch is under a beat; or if under
        four frames a beat give a false picture of it.

    Warns
    -----
    ValidityWarning
        If too few frames or beats leave the pumping uncertain by 1%, or a reduced theory by 5%.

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
    require_pump(carpet := Carpet(array.cilium, array.lattice, None, array.collective))
    times = frames.times
    span = np.ptp(times) / 2 if last is None else checks.positive("last", last) * frames.beat
    numbers = np.flatnonzero(times >= times[-1] - span)
    if len(numbers) < 8 or np.ptp(times[numbers]) < 0.999 * frames.beat:
        raise InputError("the stretch to average is under a beat or 8 frames; give a longer one")
    means, theory = RunMeans(run, array, carpet, frames, numbers), frames.description.theory
    if not frames.description.follows_the_beat:
        flow, power, error, slip = means.from_lags()
        _warn_of_theory(carpet, theory, relative_errors(carpet, error, flow), slip)
        return _with_efficiency(carpet, flow, power)
    flow, power, error = means.sampled()
    shares = relative_errors(carpet, error, flow)
    worst = max(shares, key=lambda name: float(shares[name]), default="")
    if (share := shares.get(worst, 0.0)) > _SAMPLING_ERROR:
        rate = frames.beat / np.median(np.diff(times[numbers]))
        text = (
            f"{np.ptp(times[numbers]) / frames.beat:.3g} beats at frames_per_beat = {rate:.3g} "
            f"leave the {worst.replace('_', ' ')} uncertain by {_percent(share)}; "
        )
        if share > _GROSS_ERROR and round(rate, 6) < _LEAST_FRAMES:
            raise InputError(text + "simulate on from the last frame with frames_per_beat=32")
        checks.warn(text + "average over more beats, or store more frames in each", ValidityWarning)
    return _with_efficiency(carpet, flow, power)


class Prediction(NamedTuple):
    flow: Reals
    power: Reals
    clearance: Reals | None = None


@serial_blas()
def predicted(
    carpet: Carpet, k: ArrayLike, theory: str, *, with_power: bool, partly: bool = False
) -> Prediction:
    """With a warning if the flow or the power may be far off. `partly` allows waves that fail."""
    wavevectors = checks.vectors("k", k)
    require_pump(checks.instance("carpet", carpet, Carpet))
    flat, shape = wavevectors.reshape(-1, 2), wavevectors.shape[:-1]
    if solved := solved_waves_of(carpet, theory):
        floors = np.append(_FAINT_FLOW * instant_flows(carpet).repeat(2), 0)
        means, gaps = solved.average(partial(flow_and_power, carpet), floors, flat, partly=partly)
        means = means.reshape(*shape, len(floors))
        return Prediction(means[..., :-1], means[..., -1], gaps.reshape(shape))
    waves = lone_waves_of(carpet, theory)
    omega = waves.frequency(flat) if with_power else np.zeros(len(flat))
    flow, reference = waves.time_average(flow_of_angle(carpet), flat)
    try:
        checked = reference() if reference else None
    except (ConvergenceError, LimitError):  # the closed forms hold even where tables fail
        checked = None
        _warn_of_theory(carpet, theory, dict.fromkeys(largest_flows(carpet), np.inf), None)
    if checked:
        some, averaged = checked
        pace = omega[some] / carpet.cilium.free_frequency
        error, slip = reduced_error(carpet, averaged, flow[some], pace)
        shares = relative_errors(carpet, error, flow[some])
        _warn_of_theory(carpet, theory, shares, slip if with_power else None)
    # A beat takes the same work at any pace, as the force depends on the angle alone.
    power = mean_work(stroke_of(carpet.cilium)) * omega if with_power else omega
    return Prediction(flow.reshape(*shape, flow.shape[-1]), power.reshape(shape))


def _warn_of_theory(
    carpet: Carpet, theory: str, flows: Mapping[str, Reals | float], power: Reals | float | None
) -> None:
    """Warn if the relative error of any of `flows`, the `power` or the efficiency is too large."""
    shares = {name.replace("_", " "): share for name, share in flows.items()}
    if power is not None:
        shares["power"] = power
        if "pumping" in flows:
            shares["efficiency"] = 2 * flows["pumping"] + power
    worst = {name: np.max(share, initial=0) for name, share in shares.items()}
    if off := [f"the {n} by {_percent(each)}" for n, each in worst.items() if each > _THEORY_ERROR]:
        which = ", for the worst of these waves" if max(map(np.size, shares.values())) > 1 else ""
        better = "simulate the full motion" if is_elastic(carpet.cilium) else "use 'exact'"
        checks.warn(
            f"theory {theory!r} may miss {', '.join(off)}{which}; {better}", ValidityWarning
        )


def _percent(share: Reals | float) -> str:
    return f"about {share:.0%}" if share < 1 else "100% or more"


def _with_efficiency(carpet: Carpet, flow: Reals, power: Reals | float) -> Transport:
    cilium, power, found = carpet.cilium, np.asarray(power), Pumped.of(carpet, flow)
    if viscosity_is_default(cilium.viscosity, cilium.units):
        checks.warn(
            "the viscosity is the default, 1, so the power is that in a fluid of 1 Pa·s, which is "
            "1,000 times thicker than water; for water, give viscosity=0.001 and the same period"
        )
    share = efficiency(carpet, found.pumping, power)[()]
    return Transport(
        power=power[()],
        efficiency=share,
        units=cilium.units,
        pumping_per_cilium=found.per_cilium(carpet),
        **found._asdict(),
    )

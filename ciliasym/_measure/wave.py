"""What a run ended in: which wave, how ordered, and whether it is locked."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.display import Described
from ciliasym._measure.decay import decay_rate
from ciliasym._measure.defects import count_defects, loops_of
from ciliasym._measure.frames import Frames
from ciliasym._measure.locking import PatternEvolution
from ciliasym._measure.monodromy import from_model
from ciliasym._measure.scales import scales_in
from ciliasym._measure.sites import RingSites
from ciliasym._measure.smoothing import frames_in, mean_frequency, window_of
from ciliasym._measure.soundness import require_true_phases, require_true_sites
from ciliasym._model import plane
from ciliasym._model.metachrony import SYNCHRONOUS, kind_of_travel
from ciliasym._model.scales import with_units

LOCKED_ORDER = 0.9  # the least order of a locked wave
_DISORDERED_ORDER = 0.5  # below it there is no wave
_IN_STEP = 0.01  # rad across the whole array: below it an open array is synchronous
_ALIGNED = 0.5  # the least mean of unit vectors that still have a common direction
_ADMITTED = 0.02  # how near k must lie to a periodic array's wavevector, in gaps between them
_EFFORT = 2**24  # numbers transformed for a default history
_SMOOTHING, _LEAST_SMOOTHING = 16, 4  # beats over which the history averages a frequency
_HISTORY_TOL = 1e-4  # of a correction to the frequency, after which the next is negligible


class _Deferred:
    """A field that may be given as a function, which is called when the field is first read."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Callable[[], float | None] | float | None) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, _owner: type) -> float | None:
        if instance is None:
            raise AttributeError(self._name)  # so that the field has no default
        if callable(stored := vars(instance)[self._name]):
            stored = vars(instance)[self._name] = stored()
        return stored


@dataclass(frozen=True, eq=False)
class Wave(Described):
    """The end of a run, compared with the travelling wave φ̄ = frequency · t − k·r.

    `measure_wave` makes it. Its numbers are in the run's own units.

    Attributes
    ----------
    k : ndarray, (2,)
        The wavevector, in radians per length; if disordered, only the strongest Fourier mode. On
        a ring it is (winding / radius, 0), and r is the distance anticlockwise along the ring.
    frequency : float
        The mean of the cilia's angular frequencies, in radians per unit of time.
    order : float
        How closely the phases follow the wave: 1 if exactly, and near 0 if they are random.
    state : str
        "locked", "modulated" or "disordered".
    defects : int
        The number of points about which the phase winds, at the end of the run.
    kind : str or None
        The name that `wave_kind` gives; "travelling" if the cilia have no common, known direction
        of beating; None if disordered.
    decay_rate : float or None
        The rate at which the slowest perturbation dies, per unit of time. It is negative if one
        grows. For a locked simulation of up to 100 cilia without noise, it is computed from the
        model when first read, if that takes only seconds. Otherwise it is fitted to the run, and
        None if that does not show it, or the wave is imposed.
    window : (float, float)
        The times between which all this was measured.
    history : xarray.Dataset
        `k`, `frequency`, `order` and `defects` over the whole run.
    reason : str
        Why the state is not "locked"; empty if it is.
    slips : int
        The whole turns that cilia gained or lost against the median cilium, within the window.
    winding : int or None
        On a ring, the wavelengths that fit round it: positive if the wave runs anticlockwise.

    Examples
    --------
    >>> array = cs.PeriodicArray(cs.preset("fig2e"), (4, 4))
    >>> wave = cs.measure_wave(cs.simulate(array, array.wave((0, -np.pi / 2)), beats=20))
    >>> wave.state, wave.kind, wave.slips
    ('locked', 'symplectic', 0)
    """

    k: Reals
    frequency: float
    order: float
    state: str
    defects: int
    kind: str | None
    decay_rate: _Deferred = _Deferred()
    window: tuple[float, float]  # type: ignore[misc]
    history: xr.Dataset = field(repr=False)  # type: ignore[misc]
    reason: str = ""
    slips: int = 0
    winding: int | None = None

    def __str__(self) -> str:
        return super().__str__().replace("Wave", self._heading, 1)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return super()._repr_html_().replace("Wave", self._heading, 1)

    @property
    def _heading(self) -> str:
        return "Wave" if self.kind else "No wave"

    def _facts(self) -> dict[str, str]:
        facts = {"state": self.state} | ({"because": self.reason} if self.reason else {})
        facts |= self._wave_facts() | {"order": f"{self.order:.4f}", "defects": str(self.defects)}
        scales = scales_in(self.history.attrs)
        if self.decay_rate is not None:
            name = "slowest decay" if self.decay_rate > 0 else "growth"
            facts[name] = scales.rate.text(abs(self.decay_rate), ".3g")
        first, last = self.window
        if scales.time.symbol == "beats":
            span = f"beats {scales.time(first):.6g} to {scales.time(last):.6g}"
        else:
            span = f"{scales.time(first):.6g} to {scales.time.text(last, '.6g')}"
        return facts | {"measured over": span}

    def _wave_facts(self) -> dict[str, str]:
        scales = scales_in(self.history.attrs)
        natural = scales.length.symbol == "ℓ"
        rounded = np.round(scales.wavevector(self.k), 4) * scales.wavevector.size
        k = scales.wavevector.text(rounded, ".4f") if natural else scales.wavevector.text(self.k)
        if self.winding is not None:
            k = f"{scales.wavevector.text(self.k[0])} along the ring: winding {self.winding}"
        frequency = scales.frequency.text(self.frequency, ".7g" if natural else ".5g")
        if not self.kind:
            return {"strongest mode": k, "mean frequency": frequency}
        facts = {"kind": self.kind, "k": k}
        if self.kind != SYNCHRONOUS and not natural:
            facts["wavelength"] = scales.length.text(2 * np.pi / np.linalg.norm(self.k))
        return facts | {"frequency" if scales.frequency.symbol else "angular frequency": frequency}


def measure_wave(run: xr.Dataset, *, last: float | None = None, samples: int | None = None) -> Wave:
    """Find the wave that a simulated or observed run ends in, and whether it is locked.

    Frames are read a few at a time, so the run may be far larger than memory. It may have been
    cut, reordered or masked with xarray.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Measure so many beats at the end. By default it is the last quarter of a simulation, and
        at least 16 beats, or the whole of an observed run.
    samples : int, optional
        The number of moments in the history: by default 200, or fewer for large arrays.

    Returns
    -------
    Wave

    Raises
    ------
    InputError
        If `run` has a single frame, or was edited so that it no longer determines the wave.

    Examples
    --------
    >>> array = cs.PeriodicArray(cs.preset("fig2e"), (4, 4))
    >>> wave = cs.measure_wave(cs.simulate(array, array.wave((0, -np.pi / 2)), beats=20))
    >>> round(float(wave.k[1]), 3), round(wave.frequency, 2)
    (-1.571, 5.87)
    """
    frames = Frames(run)
    require_true_phases(frames)
    require_true_sites(frames)
    window, sites, loops = window_of(frames, last), frames.sites, loops_of(frames.sites)
    affordable = int(np.clip(_EFFORT // sites.search_cost, 5, 200))
    samples = affordable if samples is None else checks.integer("samples", samples)
    history = _history(frames, frames.spread(min(samples, len(frames))), loops)

    frequency = mean_frequency(frames, window)
    evolution = PatternEvolution(frames, window, frequency)
    snapshots = frames.several(frames.scattered(min(affordable, 61), window.start))
    # Mean patterns are free of wobble and noise, but blur a run that changes quickly.
    smooth = evolution.is_calm or frames.is_observed
    k = _admitted(frames, sites.dominant(evolution.patterns if smooth else snapshots))
    order, defects = sites.order(snapshots, k), int(history["defects"][-1])
    likeness = max(order, sites.order(evolution.patterns, k)) if smooth else order
    if smooth:
        defects = count_defects(sites.offsets(evolution.patterns[-1], k), loops)

    regular = likeness >= LOCKED_ORDER and not defects
    decay = decay_rate(frames, frequency) if evolution.is_calm else None
    reason = evolution.unlocked_because(k, decay)
    is_steady = not reason
    state, kind = "modulated" if reason or not regular else "locked", None
    if likeness < _disorder_threshold(len(sites.positions)):
        state = "disordered"
    else:
        kind = _kind(frames, k)
    if not regular:
        reason = reason or "the lags are steady, but do not form one even wave"
    return Wave(
        k=k,
        frequency=frequency,
        order=order,
        state=state,
        defects=defects,
        kind=kind,
        decay_rate=from_model(run, frames, frequency, decay) if is_steady else decay,
        window=(float(frames.times[window.start]), float(frames.times[-1])),
        history=history,
        reason=reason,
        slips=evolution.slips,
        winding=sites.winding(k) if isinstance(sites, RingSites) else None,
    )


def _disorder_threshold(cilia: int) -> float:
    """The least order of a wave. It is higher for few cilia, whose random phases can reach 0.5."""
    by_chance = np.sqrt((np.log(cilia) + 4) / cilia)
    return float(np.clip(by_chance, _DISORDERED_ORDER, LOCKED_ORDER))


def _admitted(frames: Frames, k: Reals) -> Reals:
    """For a part cut from a periodic array, round `k` to a wave of the whole if it is near one."""
    lattice = frames.description.lattice
    if not (lattice and frames.description.periodic and frames.is_cut):
        return k
    steps = lattice.reciprocal / np.reshape(frames.shape, (2, 1))
    miss = plane.fold(steps, k)
    if np.linalg.norm(miss) > _ADMITTED * plane.shortest_length(steps):
        return k
    turns = plane.nearest_cells(steps, k - miss) % frames.shape
    return lattice.fold(turns @ steps)


def _kind(frames: Frames, k: Reals) -> str:
    """The name of the wave `k`, judged against the mean direction of the effective strokes."""
    sites, cilia = frames.sites, frames.description.cilia
    if np.ptp(sites.coordinates @ k) < _IN_STEP:
        return SYNCHRONOUS
    if not cilia:
        return "travelling"
    # Directions in the plane are complex numbers here, taken along the ring if there is one.
    own = np.array([cilium.effective_stroke @ (1, 1j) for cilium in cilia])
    turns = frames.reader.per_cilium("turn")
    if isinstance(sites, RingSites):
        turns = turns - sites.bearings - np.pi / 2
    common = np.mean(own[frames.reader.per_cilium("variant").astype(int)] * np.exp(1j * turns))
    if abs(common) < _ALIGNED:
        return "travelling"
    travel = (k @ (1, 1j)) * own[0] / common
    return kind_of_travel(cilia[0], np.array([travel.real, travel.imag]))


def _history(frames: Frames, numbers: Integers, loops: Integers) -> xr.Dataset:
    """Wavevector, frequency, order and defects in these frames, each for its own dominant wave."""
    sites = frames.sites

    def measure(phases: Reals) -> tuple[Reals, float, int]:
        k = sites.dominant(phases[None])
        return k, sites.order(phases, k), count_defects(sites.offsets(phases, k), loops)

    k, order, defects = map(np.array, zip(*map(measure, frames.each(numbers)), strict=True))
    firsts, lasts = _stretches_about(frames, numbers)
    ends = list(zip(firsts.tolist(), lasts.tolist(), strict=True))
    rates = {(a, b): mean_frequency(frames, slice(a, b + 1), _HISTORY_TOL) for a, b in set(ends)}
    middles = (frames.times[firsts] + frames.times[lasts]) / 2
    history = xr.Dataset(
        {
            "k": (("time", "component"), k),
            "frequency": ("time", [rates[each] for each in ends]),
            "order": ("time", order),
            "defects": ("time", defects),
        },
        {
            "time": frames.times[numbers],
            "component": ["x", "y"],
            "middle": ("time", middles, {"long_name": "middle of the frequency's stretch"}),
        },
        frames.scale_attributes,
    )
    quantities = {"time": "time", "middle": "time", "k": "wavevector", "frequency": "frequency"}
    return with_units(history, frames.description.units, **quantities)


def _stretches_about(frames: Frames, numbers: Integers) -> tuple[Integers, Integers]:
    """The first and last frame of a stretch centred on each frame; shorter near the run's ends."""
    final = len(frames) - 1
    longest = max(frames_in(frames, _SMOOTHING), len(frames) // max(len(numbers), 50))
    least = max(1, frames_in(frames, _LEAST_SMOOTHING) // 2)
    reach = np.minimum(numbers, final - numbers).clip(least, max(least, longest // 2))
    firsts = np.minimum(numbers - reach, final - 2 * reach).clip(0)
    return firsts, np.minimum(firsts + 2 * reach, final)

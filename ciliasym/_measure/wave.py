"""What a run ended in: which wave, how ordered, and whether it is locked."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._measure.decay import decay_rate
from ciliasym._measure.frames import Frames
from ciliasym._measure.history import history_of
from ciliasym._measure.smoothing import frames_in, mean_frequency, mean_pattern, stretches
from ciliasym._model.metachrony import SYNCHRONOUS, kind_of_travel

LOCKED_ORDER = 0.9
_DISORDERED_ORDER = 0.5
_STILL, _SETTLING = 0.005, 0.1  # rad rms
_SLIP = 0.75 * np.pi
_IN_STEP = 0.01  # rad across the whole array: below it an open array is synchronous
_LEAST_WINDOW = 16  # beats
_MOST_WINDOW = 2**17  # frames
_EFFORT = 2**24  # numbers transformed for a default history


@dataclass(frozen=True, eq=False)
class Wave(Described):
    """The end of a run, compared with the plane wave φ̄ = frequency · t − k·r.

    `state` is "locked", "modulated" or "disordered". When it is disordered there is no wave:
    `kind` is None, `k` is only the strongest Fourier mode and `frequency` the cilia's mean.
    `decay_rate` is that of the slowest perturbation in the run, negative if one grows, and None
    if the run does not show it. `window` holds the times between which all this was measured.
    """

    k: Reals
    frequency: float
    order: float
    state: str
    defects: int
    kind: str | None
    decay_rate: float | None
    window: tuple[float, float]
    history: xr.Dataset = field(repr=False)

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
        scales = self.history.attrs
        k = "({:.4f}, {:.4f}) / ℓ".format(*np.round(self.k * scales["spacing"], 4) + 0.0)
        frequency = f"{self.frequency / scales['omega0']:.7g} Ω0"
        facts = {"state": self.state}
        if self.kind:
            facts |= {"kind": self.kind, "k": k, "frequency": frequency}
        else:
            facts |= {"strongest mode": k, "mean frequency": frequency}
        facts |= {"order": f"{self.order:.4f}", "defects": str(self.defects)}
        if self.decay_rate is not None:
            name = "slowest decay" if self.decay_rate > 0 else "growth"
            facts[name] = f"{abs(self.decay_rate) / scales['omega0']:.3g} Ω0"
        first, last = np.divide(self.window, scales["beat"])
        return facts | {"measured over": f"beats {first:.6g} to {last:.6g}"}


def measure_wave(run: xr.Dataset, *, last: float | None = None, samples: int | None = None) -> Wave:
    """Measure the `last` so many beats of a run: by default its last quarter, and 16 or more.

    The history covers the whole run, at `samples` moments: by default 200, or fewer for large
    arrays. Frames are read a few at a time, so the run may be far larger than memory.
    """
    frames = Frames(run)
    window, sites = _window(frames, last), frames.sites
    affordable = int(np.clip(_EFFORT // sites.effort, 5, 200))
    samples = affordable if samples is None else checks.integer("samples", samples)
    history = history_of(frames, frames.spread(min(samples, len(frames))))
    defects = int(history["defects"][-1])

    frequency = mean_frequency(frames, window)
    patterns = _mean_patterns(frames, window, frequency)
    steady = _is_steady(frames, patterns)
    snapshots = list(frames.each(frames.spread(min(affordable, 61), window.start)))
    k = sites.dominant(lambda: patterns if steady else snapshots)
    order = float(np.mean([sites.order(phases, k) for phases in snapshots]))

    regular = order >= LOCKED_ORDER and steady and not defects
    decay = decay_rate(frames, frequency) if regular else None
    if order < disorder_threshold(len(sites.positions)):
        state, kind = "disordered", None
    else:
        state = "locked" if regular and (decay is None or decay > 0) else "modulated"
        kind = _kind(frames, k)
    times = float(frames.times[window.start]), float(frames.times[-1])
    return Wave(k, frequency, order, state, defects, kind, decay, times, history)


def disorder_threshold(cilia: int) -> float:
    """The least order of a wave. It is higher for few cilia, whose random phases can reach 0.5."""
    by_chance = np.sqrt((np.log(cilia) + 4) / cilia)
    return float(np.clip(by_chance, _DISORDERED_ORDER, LOCKED_ORDER))


def _window(frames: Frames, last: float | None) -> slice:
    if len(frames) < 2:
        raise InputError("the run has one frame, which shows no frequency; give two or more")
    beats = (frames.times[-1] - frames.times[0]) / frames.beat
    if last is None:
        count = max(frames_in(frames, max(beats / 4, _LEAST_WINDOW)), min(len(frames), 3))
        count = min(count, _MOST_WINDOW)
    else:
        count = frames_in(frames, checks.positive("last", last))
    if count < 2:
        raise InputError(f"last = {last:g} beats holds only one frame; give a longer stretch")
    return slice(len(frames) - count, len(frames))


def _mean_patterns(frames: Frames, window: slice, frequency: float) -> Reals:
    count = window.stop - window.start
    if count < 4:
        phases = np.array(list(frames.each(np.arange(window.start, window.stop))))
        return phases - phases.mean(axis=1, keepdims=True)
    length = max(2, count // 8, min(count // 2, frames_in(frames, 4)))
    parts = stretches(window.start, window.stop, 8, length)
    return np.array([mean_pattern(frames, part, frequency) for part in parts])


def _is_steady(frames: Frames, patterns: Reals) -> bool:
    """Whether the pattern is still or coming to rest; with noise, whether no cilium slips."""
    if np.ptp(patterns, axis=0).max() > _SLIP:
        return False
    motion = np.sqrt(patterns.var(axis=0).mean())
    if frames.is_noisy or motion <= _STILL:
        return True
    moves = np.linalg.norm(np.diff(patterns, axis=0), axis=1)
    half = len(moves) // 2
    slowing = half > 0 and moves[-half:].sum() < 0.99 * moves[:half].sum()
    aliased = frames_in(frames, 1) <= 3  # so few frames make the wobble look like a slow drift
    return bool(motion <= _SETTLING and (slowing or aliased))


def _kind(frames: Frames, k: Reals) -> str:
    in_step = np.ptp(frames.sites.positions @ k) < _IN_STEP
    return SYNCHRONOUS if in_step else kind_of_travel(frames.cilium, k)

"""The phase of the beat in each frame."""

from contextlib import suppress

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.filament.frames import CentreLines
from ciliasym._fit.rhythm import find_rhythm

_MOST_HARMONICS = 12
_WIDEST_GAP = 0.26  # of a beat
_BEATS_TO_WANDER = 3  # over this many beats, the phase may stray from a given period
_SAME_PERIOD = 0.05  # a measured period this near to the given one confirms it
_WATCHED = np.linspace(0.2, 0.8, 7)  # the places that show the phase, as shares of the length


def likely_phases(frames: CentreLines, period: float | None) -> tuple[list[Reals], float]:
    """The sets of phases that are worth a fit, each 0 at the first frame, and the period."""
    if period is None:
        try:
            phases, found = _measured(frames)
        except InputError as error:
            raise InputError(
                f"no period was found in these shapes ({error}). If they are one beat, give "
                "its period"
            ) from None
        return [phases], found
    elapsed = (frames.times - frames.times[0]) / period
    candidates = [2 * np.pi * elapsed]
    if elapsed[-1] >= _BEATS_TO_WANDER:
        with suppress(InputError):
            phases, found = _measured(frames)
            if abs(found / period - 1) < _SAME_PERIOD:
                candidates.append(phases)
    return candidates, period


def widest_gap(phases: Reals) -> float:
    """The longest stretch of the beat that no frame shows, as a share of it."""
    return float(_gaps(phases).max())


def most_harmonics(phases: Reals, period: float) -> int:
    """The number of harmonics that frames at these phases determine all round the beat."""
    if (gap := widest_gap(phases)) > _WIDEST_GAP:
        raise InputError(
            f"with a period of {period:.6g}, the frames leave {gap:.0%} of the beat unseen in one "
            "stretch; give the period in the unit of the times, and frames from all of the beat"
        )
    distinct = int(np.count_nonzero(_gaps(phases) > gap / 8))
    return min((distinct - 1) // 2, int(0.75 / gap), _MOST_HARMONICS)


def _gaps(phases: Reals) -> Reals:
    within = np.sort(phases / (2 * np.pi) % 1)
    return np.diff(within, append=within[0] + 1)


def _measured(frames: CentreLines) -> tuple[Reals, float]:
    """The phases and the period, from the rhythm of the three main modes of the shape."""
    whole = frames.whole
    times = frames.times[whole]
    shapes = frames.at_arcs(frames.length * _WATCHED)[whole].reshape(len(times), -1)
    shapes -= shapes.mean(axis=0)
    modes = shapes @ np.linalg.eigh(shapes.T @ shapes)[1][:, -3:]
    spread = np.sqrt(modes.var(axis=0).sum())
    if len(times) < 10 or spread < 1e-6 * frames.length:
        raise InputError("too few of them are whole, or they do not move")
    rhythm, kept = find_rhythm((times - times[0]) / np.ptp(times), modes / spread)
    rate = np.polyfit(times[kept] - times[0], rhythm.phases, 1)[0]
    steady = rate * (frames.times - times[0])
    phases = steady + np.interp(frames.times, times[kept], rhythm.phases - steady[whole][kept])
    return phases - phases[0], float(2 * np.pi / rate)

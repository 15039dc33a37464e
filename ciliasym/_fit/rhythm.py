"""The rhythm of those samples of a track that follow its beat. The others are strays."""

import numpy as np

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.mean_beat import Rhythm, spread_of
from ciliasym._fit.period import LEAST_BEATS, best_rhythm

_MOST_SCATTER = 0.45
_WIDEST_GAP = 0.21  # of a beat: five evenly spread phases just pass
_STRAY = 5  # times the median miss


def find_rhythm(
    times: Reals, points: Reals, beats: float | None = None, drifts: bool = False
) -> tuple[Rhythm, Booleans]:
    """The rhythm of the samples that follow the beat, and which those are.

    Times run from 0 to 1, and hold `beats` beats if that is known. Points have unit spread.
    """
    suspect = at_a_constant(points)
    offsets = points - np.median(points[~suspect], axis=0)
    used = ~suspect & _near(np.linalg.norm(offsets, axis=1), 8)
    rhythm = best_rhythm(times[used], points[used], beats, drifts)
    # Strays pull the first curves towards them, so the first cuts go deeper.
    for medians in (3, 3, _STRAY, _STRAY):
        phases, drift = (at_all_times(times, used, one) for one in (rhythm.phases, rhythm.drift))
        distances = np.linalg.norm(points - drift - rhythm.position(phases), axis=1)
        close = _near(distances, medians) | (distances < 0.2 * spread_of((points - drift)[used]))
        if np.sum(close & suspect) < 0.8 * np.sum(suspect):
            close &= ~suspect  # the constant is no place on the beat
        if (close != used).any():
            used, rhythm = close, best_rhythm(times[close], points[close], beats, drifts)
    _require_a_beat(rhythm, points[used], period_is_given=beats is not None)
    return rhythm, used


def at_all_times(times: Reals, used: Booleans, values: Reals) -> Reals:
    """What is known at the samples that are used, continued to the others."""
    known, columns = times[used], values.reshape(len(values), -1).T
    beyond = (times - np.clip(times, known[0], known[-1])) / np.ptp(known)
    filled = [np.interp(times, known, one) + beyond * (one[-1] - one[0]) for one in columns]
    return np.transpose(filled).reshape(len(times), *values.shape[1:])


def at_a_constant(columns: Reals) -> Booleans:
    """Which samples share a value far more often than others do, as lost frames stored as 0 do."""
    suspect = np.zeros(len(columns), bool)
    for column in columns.T:
        _, which, counts = np.unique(column, return_inverse=True, return_counts=True)
        usual = np.sort(counts)[-min(4, len(counts))]
        suspect |= ((counts >= 3 * usual) & (counts <= len(column) / 2))[which]
    return suspect & (suspect.mean() <= 0.5)


def _near(distances: Reals, medians: float) -> Booleans:
    """Which distances are not outliers. Seven in ten always pass."""
    return distances <= max(medians * np.median(distances), np.quantile(distances, 0.7))


def _require_a_beat(rhythm: Rhythm, points: Reals, period_is_given: bool) -> None:
    scatter = spread_of(rhythm.misses(points)) / spread_of(points - rhythm.drift)
    given = "check the `period` and its unit, and " * period_is_given
    if scatter > _MOST_SCATTER:
        raise InputError(
            f"the track is not periodic: the best repeating curve misses it by {scatter:.0%} of "
            f"its extent; {given}give the track of one steady cilium, with five or more samples "
            "a beat"
        )
    if not period_is_given and np.ptp(rhythm.phases) / (2 * np.pi) < LEAST_BEATS:
        raise InputError(
            "the track is too short, or not periodic: it does not repeat itself; "
            "give two whole beats or more, or one beat and its `period`"
        )
    within = np.sort(rhythm.phases / (2 * np.pi) % 1)
    gap = np.diff(within, append=within[0] + 1).max()
    if gap > _WIDEST_GAP:
        raise InputError(
            f"the samples leave {gap:.0%} of the beat unseen in one stretch; {given}record more "
            "samples a beat, at a rate that is not a small multiple of the beat frequency"
        )

"""Find the period of a track, the phase of the beat at each sample, and the beat's drift.

Nothing here knows of forces. Times run from 0 to 1, and positions have unit spread.
"""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import fft, optimize, sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from ciliasym._base import limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._fit.mean_beat import Rhythm, spread_of, thinned

LEAST_BEATS = 1.5
_MOST_STEPS = 1_000_000
_MOST_HARMONICS = 24
_LEAST_WANDER = 0.01  # radians
_LEAST_DRIFT = 0.02  # of the beat's spread
_SLOWER_GAIN = 0.06  # of the variance of the beat
_DRIFT_DEGREES = (0, 1, 2, 3, 5, 8, 12, 20)
_BEATS_A_DEGREE = 2.4  # with fewer, a drift could pass for part of the beat


def best_rhythm(times: Reals, points: Reals, beats: float | None, drifts: bool) -> Rhythm:
    """`beats` is how many the time from 0 to 1 should hold, if that is known."""
    if beats is not None and beats < LEAST_BEATS:
        return Rhythm.through(2 * np.pi * beats * times, points, _MOST_HARMONICS)
    some = thinned(len(times))
    best = _best_count(_guesses(times, points, beats, drifts), times[some], points[some], drifts)
    steady = _with_any_drift(2 * np.pi * best * times, points, drifts * best / _BEATS_A_DEGREE)
    if best < 2 * LEAST_BEATS:
        return steady
    wandering = _wandering(steady, points)
    matters = np.std(wandering.phases - steady.phases) > _LEAST_WANDER
    if not (matters and wandering.score < steady.score):
        return steady
    return _with_any_drift(wandering.phases, points, drifts * best / _BEATS_A_DEGREE)


def _guesses(times: Reals, points: Reals, beats: float | None, drifts: bool) -> list[float]:
    """Counts of beats to try, the likeliest first."""
    guesses = _likely_beat_counts(times, points, 0)
    if drifts:
        steadied = [one for one in _likely_beat_counts(times, points, 3) if one > _BEATS_A_DEGREE]
        guesses = steadied + [one for one in guesses if all(abs(one - x) > 0.2 for x in steadied)]
    if beats is None:
        return guesses
    return [beats, *(one for one in guesses if 0.2 < abs(one - beats) < 0.1 * beats)]


def _best_count(guesses: list[float], times: Reals, points: Reals, drifts: bool) -> float:
    best, least, unexplained = 0.0, np.inf, 1.0
    for guess in guesses:
        degree = min(5, int(drifts * guess / _BEATS_A_DEGREE))
        count, rhythm = _sharpened(guess, times, points, degree)
        share = (spread_of(rhythm.misses(points)) / spread_of(points - rhythm.drift)) ** 2
        # Several beats taken as one always fit a little better, as no two beats are alike.
        gain = _SLOWER_GAIN * (4 if count < LEAST_BEATS else 1)
        if count < 0.75 * best and unexplained - share < gain:
            continue
        if rhythm.score < least - 10:  # on a tie, as aliases give, the stronger line stands
            best, least, unexplained = count, rhythm.score, share
    return best


def _with_any_drift(phases: Reals, points: Reals, most_degree: float) -> Rhythm:
    degrees = [degree for degree in _DRIFT_DEGREES if degree <= most_degree]
    rhythms = [Rhythm.through(phases, points, _MOST_HARMONICS, degree=one) for one in degrees]
    best = min(rhythms, key=lambda rhythm: rhythm.score)
    far = np.linalg.norm(best.drift, axis=1).max() > _LEAST_DRIFT * spread_of(points - best.drift)
    return best if far and best.score < rhythms[0].score - 10 else rhythms[0]


def _likely_beat_counts(times: Reals, points: Reals, degree: int) -> list[float]:
    """The strongest lines of the spectrum, and the fundamentals that the first may belong to."""
    steps = float(1 / np.median(np.diff(np.unique(times))))
    fix = "fit each burst of samples on its own"
    limits.require_at_most("the track's duration in time steps", round(steps), _MOST_STEPS, fix)
    slots = np.rint(times * 2 * steps).astype(int)
    length = fft.next_fast_len(int(12 * steps), real=True)
    power = np.zeros(length // 4)
    trend = legvander(2 * times - 1, degree)
    for column in (points - trend @ np.linalg.lstsq(trend, points)[0]).T:
        power += np.abs(fft.rfft(np.bincount(slots, column), length)[: len(power)]) ** 2
    peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
    peaks = peaks[np.argsort(-power[peaks])][:6] if len(peaks) else np.array([1])
    lines = peaks[power[peaks] >= 0.3 * power[peaks[0]]] * 2 * steps / length
    return [*lines, *(lines[0] / n for n in (2, 3) if lines[0] / n > 0.9)]


def _sharpened(beats: float, times: Reals, points: Reals, degree: int) -> tuple[float, Rhythm]:
    """The best count of beats near `beats`, and its rhythm."""

    def rhythm(count: float, most: int) -> Rhythm:
        phases = 2 * np.pi * max(count, 0.01) * times
        return Rhythm.through(phases, points, min(most, len(times) // 6), degree=degree)

    def score(shift: float, most: int) -> float:
        return rhythm(beats + shift, most).score

    for most, reach in ((3, 0.3), (_MOST_HARMONICS // 2, 0.05)):
        beats += optimize.minimize_scalar(score, bounds=(-reach, reach), args=(most,)).x
    return max(beats, 0.01), rhythm(beats, most)


def _wandering(steady: Rhythm, points: Reals) -> Rhythm:
    """The rhythm whose rate may change once a beat, as that of a live cilium does."""
    clock = steady.phases
    groups = _beat_groups(clock)
    if groups[-1] < 2:
        return steady
    centres = np.bincount(groups, clock) / np.bincount(groups)
    knots = np.concatenate([clock[:1], (centres[1:] + centres[:-1]) / 2, clock[-1:]])
    lags = np.interp(clock, centres, _lags(steady, points - steady.drift, groups))
    settings = _MOST_HARMONICS, len(knots), steady.degree
    rhythm = Rhythm.through(clock + lags, points, *settings)
    hats = BSpline.design_matrix(clock, np.pad(knots, 1, mode="edge"), 1)
    for _ in range(12):
        velocity = rhythm.velocity(rhythm.phases)
        weights = np.sum(velocity**2, axis=1)
        weights += 1e-3 * weights.mean() + 1e-12
        stiffness = hats.T @ sparse.diags_array(weights) @ hats
        # Solving for the whole lag, not for a step, also puts the first guess onto the knots.
        pull = np.sum(velocity * rhythm.misses(points), axis=1) + weights * (rhythm.phases - clock)
        phases = clock + hats @ spsolve(stiffness.tocsc(), hats.T @ pull)
        before, rhythm = rhythm, Rhythm.through(phases, points, *settings)
        if abs(before.score - rhythm.score) < 1:
            break
    return rhythm


def _beat_groups(phases: Reals, least: int = 8) -> Integers:
    """Number the samples by group: each lasts about a beat and holds `least` samples or more."""
    groups = np.zeros(len(phases), int)
    start = 0
    while True:
        start = max(start + least, int(np.searchsorted(phases, phases[start] + 2 * np.pi)))
        if start > len(phases) - least:
            return np.cumsum(groups)
        groups[start] = 1


def _lags(rhythm: Rhythm, points: Reals, groups: Integers) -> Reals:
    """For each group, the shift of phase that lays the first harmonic over it, unwrapped."""
    cos, sin = rhythm.coefficients[1:3]
    overlaps = (points - rhythm.coefficients[0]) @ (cos + 1j * sin) * np.exp(-1j * rhythm.phases)
    sums = np.bincount(groups, overlaps.imag), np.bincount(groups, overlaps.real)
    return np.unwrap(np.arctan2(*sums))

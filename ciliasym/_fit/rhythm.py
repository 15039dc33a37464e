"""Find the period of a track, the phase of the beat at each sample, and the beat's drift.

Samples that do not follow the beat are strays, and are left out. Nothing here knows of forces.
Times run from 0 to 1, and positions have unit spread.
"""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import fft, optimize, sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from ciliasym._base import limits
from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.mean_beat import Rhythm, spread_of, thinned

LEAST_BEATS = 1.5  # a shorter track does not show its period
_MOST_STEPS = 1_000_000  # of time, which sets the length of the FFT
_MOST_HARMONICS = 24  # of the mean beat
_LEAST_WANDER = 0.01  # radians; a phase that wanders less counts as steady
_LEAST_DRIFT = 0.02  # of the beat's spread; a smaller drift is ignored
_SLOWER_GAIN = 0.06  # the share of the variance that a longer period must explain besides
_DRIFT_DEGREES = (0, 1, 2, 3, 5, 8, 12, 20)
_BEATS_A_DEGREE = 2.4  # with fewer beats for each degree, a drift could mimic part of the beat
_CLEAR_GAIN = 10  # a score must be lower by this much to count as better
_MOST_SCATTER = 0.45  # of the spread; a track that misses its mean beat by more is not periodic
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
    rhythm = _best_rhythm(times[used], points[used], beats, drifts)
    # Strays pull the first curves towards them, so the first cuts go deeper.
    for medians in (3, 3, _STRAY, _STRAY):
        phases, drift = (at_all_times(times, used, one) for one in (rhythm.phases, rhythm.drift))
        distances = np.linalg.norm(points - drift - rhythm.position(phases), axis=1)
        close = _near(distances, medians) | (distances < 0.2 * spread_of((points - drift)[used]))
        if np.sum(close & suspect) < 0.8 * np.sum(suspect):
            close &= ~suspect  # the repeated value does not lie on the beat
        if (close != used).any():
            used, rhythm = close, _best_rhythm(times[close], points[close], beats, drifts)
    _require_a_beat(rhythm, points[used], period_is_given=beats is not None)
    return rhythm, used


def at_all_times(times: Reals, used: Booleans, values: Reals) -> Reals:
    """Interpolate `values`, which are known at the `used` samples, to all the samples."""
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


def gaps_between(phases: Reals) -> Reals:
    """The stretches of the beat that none of these phases shows, as shares of it."""
    within = np.sort(phases / (2 * np.pi) % 1)
    return np.diff(within, append=within[0] + 1)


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
    if (gap := gaps_between(rhythm.phases).max()) > _WIDEST_GAP:
        raise InputError(
            f"the samples leave {gap:.0%} of the beat unseen in one stretch; {given}record more "
            "samples a beat, at a rate that is not a small multiple of the beat frequency"
        )


def _best_rhythm(times: Reals, points: Reals, beats: float | None, drifts: bool) -> Rhythm:
    """The rhythm of all these samples. `beats` is how many beats they span, if that is known."""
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
    """The numbers of beats that the track may span, the likeliest first."""
    guesses = _likely_beat_counts(times, points, 0)
    if drifts:
        steadied = [one for one in _likely_beat_counts(times, points, 3) if one > _BEATS_A_DEGREE]
        guesses = steadied + [one for one in guesses if all(abs(one - x) > 0.2 for x in steadied)]
    if beats is None:
        return guesses
    return [beats, *(one for one in guesses if 0.2 < abs(one - beats) < 0.1 * beats)]


def _best_count(guesses: list[float], times: Reals, points: Reals, drifts: bool) -> float:
    """The number of beats, refined from one of the `guesses`, that explains the samples best."""
    best, least, unexplained = 0.0, np.inf, 1.0
    for guess in guesses:
        degree = min(5, int(drifts * guess / _BEATS_A_DEGREE))
        count, rhythm = _refined(guess, times, points, degree)
        share = (spread_of(rhythm.misses(points)) / spread_of(points - rhythm.drift)) ** 2
        # Several beats taken as one always fit a little better, as no two beats are alike.
        gain = _SLOWER_GAIN * (4 if count < LEAST_BEATS else 1)
        if count < 0.75 * best and unexplained - share < gain:
            continue
        if rhythm.score < least - _CLEAR_GAIN:  # aliases tie, and the stronger line is kept
            best, least, unexplained = count, rhythm.score, share
    return best


def _with_any_drift(phases: Reals, points: Reals, most_degree: float) -> Rhythm:
    """The rhythm at these phases, with a polynomial drift if the samples clearly show one."""
    degrees = [degree for degree in _DRIFT_DEGREES if degree <= most_degree]
    rhythms = [Rhythm.through(phases, points, _MOST_HARMONICS, degree=one) for one in degrees]
    best = min(rhythms, key=lambda rhythm: rhythm.score)
    far = np.linalg.norm(best.drift, axis=1).max() > _LEAST_DRIFT * spread_of(points - best.drift)
    return best if far and best.score < rhythms[0].score - _CLEAR_GAIN else rhythms[0]


def _likely_beat_counts(times: Reals, points: Reals, degree: int) -> list[float]:
    """The strongest lines of the spectrum, and the fundamentals that the first may belong to."""
    steps = float(1 / np.median(np.diff(np.unique(times))))
    fix = "fit each burst of samples on its own"
    limits.require_at_most("the track's duration in time steps", round(steps), _MOST_STEPS, fix)
    bins = np.rint(times * 2 * steps).astype(int)
    length = fft.next_fast_len(int(12 * steps), real=True)
    power = np.zeros(length // 4)
    trend = legvander(2 * times - 1, degree)
    for column in (points - trend @ np.linalg.lstsq(trend, points)[0]).T:
        power += np.abs(fft.rfft(np.bincount(bins, column), length)[: len(power)]) ** 2
    peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
    peaks = peaks[np.argsort(-power[peaks])][:6] if len(peaks) else np.array([1])
    lines = peaks[power[peaks] >= 0.3 * power[peaks[0]]] * 2 * steps / length
    return [*lines, *(lines[0] / n for n in (2, 3) if lines[0] / n > 0.9)]


def _refined(beats: float, times: Reals, points: Reals, degree: int) -> tuple[float, Rhythm]:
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
    splines = BSpline.design_matrix(clock, np.pad(knots, 1, mode="edge"), 1)
    for _ in range(12):
        velocity = rhythm.velocity(rhythm.phases)
        weights = np.sum(velocity**2, axis=1)
        weights += 1e-3 * weights.mean() + 1e-12
        normal_matrix = splines.T @ sparse.diags_array(weights) @ splines
        # Solving for the whole lag, not for a step, also puts the first guess onto the knots.
        pull = np.sum(velocity * rhythm.misses(points), axis=1) + weights * (rhythm.phases - clock)
        phases = clock + splines @ spsolve(normal_matrix.tocsc(), splines.T @ pull)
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

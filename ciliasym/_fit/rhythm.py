"""Find the rhythm of a track: its period, and the phase of the beat at each sample.

Nothing here knows of forces. Times run from 0 to 1, and positions have unit spread.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg, optimize, sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from ciliasym._base import limits
from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.errors import InputError

NOISE_FLOOR = 1e-5  # detail finer than this share of the orbit is not worth a parameter
_LEAST_BEATS = 1.5
_MOST_SCATTER = 0.45
_MOST_STEPS = 1_000_000
_MOST_HARMONICS = 24
_ENOUGH_SAMPLES = 4000
_LEAST_WANDER = 0.01  # radians
_WIDEST_GAP = 0.21  # of a beat: five evenly spread phases just pass


def fourier_basis(angles: Reals, order: int) -> Reals:
    """Columns 1, cos φ, sin φ, cos 2φ, sin 2φ, ..."""
    powers = np.vander(np.exp(1j * angles), order + 1, increasing=True)
    return np.delete(powers.view(float), 1, axis=1)


def fourier_slopes(angles: Reals, order: int) -> Reals:
    """The derivative of `fourier_basis`."""
    powers = np.vander(np.exp(1j * angles), order + 1, increasing=True)
    return np.delete((1j * np.arange(order + 1) * powers).view(float), 1, axis=1)


def information(squares: Reals | float, values: int, parameters: Integers | int) -> Reals:
    """The Bayesian information criterion of a least-squares fit. Lower is better."""
    # The small-sample term keeps a fit from threading every point of a short track.
    crowding = values / np.maximum(values - parameters - 1, 1e-3)
    misfit = values * np.log(np.maximum(squares, 0) / values + NOISE_FLOOR**2)
    return misfit + parameters * np.log(values) * crowding


def thinned(count: int) -> Integers:
    """Indices of as many samples as a search needs. A regular stride could alias with the beat."""
    return np.sort(np.random.default_rng(0).permutation(count)[:_ENOUGH_SAMPLES])


@dataclass(frozen=True, eq=False)
class Rhythm:
    """The phase of each sample, and the mean beat as a Fourier series in that phase."""

    phases: Reals
    coefficients: Reals
    score: float

    @classmethod
    def through(cls, phases: Reals, points: Reals, most: int, knots: int = 0) -> "Rhythm":
        """The series that the data support, of order `most` or less."""
        basis = fourier_basis(phases, min(most, len(phases) // 6))
        ridge = 1e-12 * len(phases) * np.eye(basis.shape[1])
        factor = linalg.cholesky(basis.T @ basis + ridge, lower=True)
        shares = linalg.solve_triangular(factor, basis.T @ points, lower=True)
        terms = np.arange(3, basis.shape[1] + 1, 2)
        squares = np.sum(points**2) - np.cumsum(np.sum(shares**2, axis=1))[terms - 1]
        scores = information(squares, points.size, terms * points.shape[1] + knots)
        used = terms[scores.argmin()]
        coefficients = linalg.solve_triangular(factor[:used, :used].T, shares[:used])
        return cls(phases, coefficients, float(scores.min()))

    @property
    def order(self) -> int:
        return len(self.coefficients) // 2

    def position(self, phases: Reals) -> Reals:
        return fourier_basis(phases, self.order) @ self.coefficients

    def velocity(self, phases: Reals) -> Reals:
        return fourier_slopes(phases, self.order) @ self.coefficients

    def misses(self, points: Reals) -> Reals:
        return points - self.position(self.phases)


def find_rhythm(times: Reals, points: Reals) -> tuple[Rhythm, Booleans]:
    """The rhythm of the samples that follow the beat, and which those are."""
    kept = _near(np.linalg.norm(points - np.median(points, axis=0), axis=1), 8)
    rhythm = _best_rhythm(times[kept], points[kept])
    distances = np.linalg.norm(rhythm.misses(points[kept]), axis=1)
    close = _near(distances, 5) | (distances < 0.2 * _spread(points[kept]))
    if not close.all():
        kept[kept] = close
        rhythm = _best_rhythm(times[kept], points[kept])
    _require_a_beat(rhythm, points[kept])
    return rhythm, kept


def _near(distances: Reals, medians: float) -> Booleans:
    """Which distances are not outliers. Nine in ten always pass."""
    return distances <= max(medians * np.median(distances), np.quantile(distances, 0.9))


def _spread(points: Reals) -> float:
    return float(np.sqrt(points.var(axis=0).sum()))


def _best_rhythm(times: Reals, points: Reals) -> Rhythm:
    some = thinned(len(times))
    best, least = 0.0, np.inf
    for guess in _likely_beat_counts(times, points):
        beats, score = _sharpened(guess, times[some], points[some])
        if score < least - 10:  # on a tie, as aliases give, the stronger line stands
            best, least = beats, score
    steady = Rhythm.through(2 * np.pi * best * times, points, _MOST_HARMONICS)
    if best < 2 * _LEAST_BEATS:
        return steady
    wandering = _wandering(steady, points)
    matters = np.std(wandering.phases - steady.phases) > _LEAST_WANDER
    return wandering if matters and wandering.score < steady.score else steady


def _likely_beat_counts(times: Reals, points: Reals) -> list[float]:
    """The strongest lines of the spectrum, and the fundamentals that the first may belong to."""
    steps = float(1 / np.median(np.diff(np.unique(times))))
    fix = "fit each burst of samples on its own"
    limits.require_at_most("the track's duration in time steps", round(steps), _MOST_STEPS, fix)
    slots = np.rint(times * 2 * steps).astype(int)
    length = fft.next_fast_len(int(12 * steps), real=True)
    power = np.zeros(length // 4)
    for column in (points - points.mean(axis=0)).T:
        power += np.abs(fft.rfft(np.bincount(slots, column), length)[: len(power)]) ** 2
    peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
    peaks = peaks[np.argsort(-power[peaks])][:6] if len(peaks) else np.array([1])
    lines = peaks[power[peaks] >= 0.3 * power[peaks[0]]] * 2 * steps / length
    return [*lines, *(lines[0] / n for n in (2, 3) if lines[0] / n > 0.9)]


def _sharpened(beats: float, times: Reals, points: Reals) -> tuple[float, float]:
    """The best count of beats near `beats`, and its score."""

    def score(shift: float, most: int) -> float:
        return Rhythm.through(2 * np.pi * (beats + shift) * times, points, most).score

    for most, reach in ((3, 0.3), (_MOST_HARMONICS // 2, 0.05)):
        best = optimize.minimize_scalar(score, bounds=(-reach, reach), args=(most,))
        beats += best.x
    return abs(beats), best.fun


def _wandering(steady: Rhythm, points: Reals) -> Rhythm:
    """The rhythm whose rate may change once a beat, as that of a live cilium does."""
    clock = steady.phases
    groups = _beat_groups(clock)
    if groups[-1] < 2:
        return steady
    centres = np.bincount(groups, clock) / np.bincount(groups)
    knots = np.concatenate([clock[:1], (centres[1:] + centres[:-1]) / 2, clock[-1:]])
    lags = np.interp(clock, centres, _lags(steady, points, groups))
    rhythm = Rhythm.through(clock + lags, points, _MOST_HARMONICS, len(knots))
    hats = BSpline.design_matrix(clock, np.pad(knots, 1, mode="edge"), 1)
    for _ in range(12):
        velocity = rhythm.velocity(rhythm.phases)
        weights = np.sum(velocity**2, axis=1) + 1e-3
        stiffness = hats.T @ sparse.diags_array(weights) @ hats
        # Solving for the whole lag, not for a step, also puts the first guess onto the knots.
        pull = np.sum(velocity * rhythm.misses(points), axis=1) + weights * (rhythm.phases - clock)
        phases = clock + hats @ spsolve(stiffness.tocsc(), hats.T @ pull)
        before, rhythm = rhythm, Rhythm.through(phases, points, _MOST_HARMONICS, len(knots))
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


def _require_a_beat(rhythm: Rhythm, points: Reals) -> None:
    beats = np.ptp(rhythm.phases) / (2 * np.pi)
    scatter = _spread(rhythm.misses(points)) / _spread(points)
    if scatter > _MOST_SCATTER:
        raise InputError(
            f"the track is not periodic: the best repeating curve misses it by {scatter:.0%} of "
            "its extent; give the track of one steady cilium, without drift, with five or more "
            "samples a beat"
        )
    if beats < _LEAST_BEATS:
        raise InputError(
            "the track is too short, or not periodic: it does not repeat itself; "
            "give two whole beats or more"
        )
    within = np.sort(rhythm.phases / (2 * np.pi) % 1)
    gap = np.diff(within, append=within[0] + 1).max()
    if gap > _WIDEST_GAP:
        raise InputError(
            f"the samples leave {gap:.0%} of the beat unseen in one stretch; record more samples "
            "a beat, at a rate that is not a small multiple of the beat frequency"
        )

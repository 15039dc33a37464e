"""How far apart two cilia can be and still keep their lag.

With c the mean over time of exp(i·lag), a pair's coherence is |c|². Among square patches of side
L that beat apart, it is on average the chance that two points a distance d apart share a patch:
1 − 4d/πL + d²/πL² in the plane, and 1 − d/L along a row. The length is the L for which that curve
falls to 1/e where the measured one does.
"""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._measure.maps import common_wavevector
from ciliasym._measure.scales import scales_in
from ciliasym._measure.sites import RunSites
from ciliasym._measure.smoothing import window_of
from ciliasym._measure.soundness import require_true_phases
from ciliasym._measure.unwrapping import signal_of
from ciliasym._model.scales import with_units

_LEAST_FRAMES, _MOST_FRAMES = 8, 256  # over which a lag is averaged
_MOST_PAIRS = 2**24  # held in memory at once
_LEAST_CENTRES, _MOST_CENTRES = 16, 1024  # cilia that are paired with all others
_BIN_GROWTH = 0.08  # far out, each bin of distance is this much wider than the last
_LEVEL = 1 / np.e
_FALL_IN_PLANE, _FALL_IN_ROW = 2 - np.sqrt(4 - np.pi * (1 - _LEVEL)), 1 - _LEVEL  # d/L at 1/e
_FAINT = 0.1  # neighbours less coherent than this have no order to measure


@dataclass(frozen=True, eq=False)
class Coherence(Described):
    """How the order of a run falls with distance. `coherence` makes it.

    Attributes
    ----------
    length : float or None
        The size of the patches within which cilia keep their lags: the side of square patches
        whose coherence falls as fast. None if the coherence outlasts the array.
    correlation_length : float or None
        The same for `correlation`: the size of the patches that follow one plane wave.
    curve : xarray.Dataset
        Against `distance`: the mean `coherence` of pairs of cilia, 1 if their lag is constant and
        0 if it takes all values; their `correlation`, the mean cosine of their lag less that of
        the best plane wave; and the number of `pairs`.

    Examples
    --------
    >>> times, positions = np.arange(100) / 10, cs.Lattice.square(1).sites((5, 5))
    >>> run = cs.observed(5 * times[:, None, None] - positions @ (0.4, -1), times, positions)
    >>> print(cs.coherence(run).length)
    None
    """

    length: float | None
    correlation_length: float | None
    curve: xr.Dataset = field(repr=False)

    def _facts(self) -> dict[str, str]:
        scale = scales_in(self.curve.attrs).length
        nearest, farthest = self.curve["distance"].values[[0, -1]]
        lengths = {"length": self.length, "correlation length": self.correlation_length}
        beyond = f"beyond the array, {scale.text(farthest, '.3g')}"
        facts = {
            name: scale.text(size, ".3g") if size else beyond for name, size in lengths.items()
        }
        first = self.curve["coherence"].values[0]
        return facts | {"coherence of neighbours": f"{first:.2f}, at {scale.text(nearest, '.3g')}"}


def coherence(run: xr.Dataset, *, last: float | None = None) -> Coherence:
    """Measure over what distance the cilia of a simulated or observed run keep their lags.

    Patches show only if the stretch is long enough for them to drift a few turns apart.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Measure so many beats at the end; by default the same stretch as `measure_wave`.

    Returns
    -------
    Coherence
        Its lengths are in the run's own unit.

    Raises
    ------
    InputError
        If there is a single cilium, or the stretch has under eight frames.

    Examples
    --------
    Groups of ten cilia in a row, each group with a frequency of its own:

    >>> times, x = np.arange(2000) / 10, np.arange(200)
    >>> phases = np.outer(times, 4 + 0.1 * (x // 10))
    >>> run = cs.observed(phases, times, np.column_stack([x, 0 * x]))
    >>> round(cs.coherence(run).length)
    10
    """
    frames = Frames(run)
    require_true_phases(frames)
    sites, window = frames.sites, window_of(frames, last)
    numbers = frames.scattered(_MOST_FRAMES, window.start)
    if len(sites.positions) < 2 or len(numbers) < _LEAST_FRAMES:
        raise InputError(
            f"{len(sites.positions)} cilia in {len(numbers)} frames show no coherence; give two "
            f"cilia or more, and {_LEAST_FRAMES} frames or more"
        )
    k = common_wavevector(frames, window.start)
    centres = _centres(len(sites.positions))
    pairs, *sums = _binned(sites, centres, _mean_lags(frames, numbers, centres, k))
    distance, squares, correlation = (total[pairs > 0] / pairs[pairs > 0] for total in sums)
    # Take off the 1/len(numbers) that unrelated cilia reach by chance.
    coherent = ((len(numbers) * squares - 1) / (len(numbers) - 1)).clip(0, 1)
    curves = {"coherence": coherent, "correlation": correlation, "pairs": pairs[pairs > 0]}
    curve = xr.Dataset(
        {name: ("distance", values) for name, values in curves.items()},
        {"distance": distance},
        frames.scale_attributes,
    )
    fall = _FALL_IN_PLANE if sites.rank == 2 else _FALL_IN_ROW
    falls = (_fall(distance, values, curves["pairs"]) for values in (coherent, correlation))
    length, correlation_length = (None if at is None else float(at / fall) for at in falls)
    curve = with_units(curve, frames.description.units, distance="length")
    return Coherence(length, correlation_length, curve)


def _centres(cilia: int) -> Integers:
    """The cilia to pair with all others: drawn at random, as a stride could match the patches."""
    count = min(cilia, int(np.clip(_MOST_PAIRS // cilia, _LEAST_CENTRES, _MOST_CENTRES)))
    return ((np.arange(count) + np.random.default_rng(0).random(count)) * cilia / count).astype(int)


def _mean_lags(frames: Frames, numbers: Integers, centres: Integers, k: Reals) -> Complexes:
    """The mean of exp(i·lag), less the lag of the wave `k`: (centres, N)."""
    count = len(frames.sites.positions)
    total = np.zeros((len(centres), count), np.complex64)
    for part in blocks(len(numbers), count, _MOST_PAIRS // 4):
        signals = signal_of(frames.sites.offsets(frames.several(numbers[part]), k))
        total += signals[:, centres].conj().T @ signals
    total /= len(numbers)
    return total


def _binned(sites: RunSites, centres: Integers, lags: Complexes) -> Reals:
    """The count of pairs, and their summed distance, |c|² and Re c, in bins of distance."""
    places, width = sites.coordinates, sites.spacing / 2

    def bin_of(distance: Reals | float) -> Integers:
        return np.rint(np.log1p(_BIN_GROWTH * distance / width) / _BIN_GROWTH).astype(int)

    count = int(bin_of(np.hypot(*np.ptp(places, axis=0)))) + 2
    sums = np.zeros((4, count))
    for centre, row in zip(centres, lags, strict=True):
        distances = np.hypot(*sites.shortest(places - places[centre]).T)
        bins = bin_of(distances)
        bins[centre] = count - 1  # a cilium is no pair with itself
        sums += [np.bincount(bins, v, count) for v in (None, distances, abs(row) ** 2, row.real)]
    return sums[:, :-1]


def _fall(distance: Reals, values: Reals, pairs: Reals) -> float | None:
    """The distance at which a curve has 1/e of its fall left; None if it stays high."""
    top = 1.0
    if values[0] > _FAINT and len(values) > 2:  # noise lowers all pairs alike, so start from them
        slope, start = np.polyfit(distance[:3], values[:3], 1, w=np.sqrt(pairs[:3]))
        top = float(np.clip(start if slope < 0 else values[0], values[0], 1))
    beyond = np.cumsum(pairs) > pairs.sum() / 2
    floor = max(0.0, np.average(values[beyond], weights=pairs[beyond]))
    if floor > _LEVEL * top:
        return None
    level = floor + _LEVEL * (top - floor)
    distance, values = np.append(0, distance), np.append(top, values)
    below = int(np.argmax(values < level))
    return float(np.interp(level, values[[below, below - 1]], distance[[below, below - 1]]))

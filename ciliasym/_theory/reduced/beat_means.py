"""Means over a beat under a reduced theory, which knows only the lags between cilia.

With those lags held fixed, the full coupling gives the pace dφ̄/dt at each phase, and a cilium
lingers there for a time 1/pace. That is exact for cilia in step. Otherwise the uneven pace also
makes the lags swing within the beat. Two rounds of putting that swing in estimate the error.
"""

from functools import partial
from math import prod

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._hydrodynamics.sums.table import coupling_sum
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import OfAngle
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._theory.exact.coupling import (
    MOST_NUMBERS,
    ArrayCoupling,
    WaveCoupling,
    shape_admitting,
)
from ciliasym._theory.exact.equation import PhaseWeights, WaveEquation
from ciliasym._theory.exact.solver import odd_length
from ciliasym._theory.interface import ROUGH_TOLERANCE, Means

_STALLED = 0.01  # of the free pace: a slower cilium has no reliable mean


def sample_count(carpet: Carpet, observable: Series) -> int:
    """The number of equal steps of the phase that resolves both the pace and `observable`."""
    harmonics = AveragedSums(carpet, tolerance=ROUGH_TOLERANCE).count
    own = observable.trimmed(1e-8 * observable.sizes.max()).order
    return odd_length(max(4 * harmonics, own + 1, 63))


def beat_means(pace: OfAngle, observable: OfAngle, phases: Reals) -> Means:
    """The means over one beat of `observable` and `pace`, which are functions of the phase.

    `phases` makes one turn, in equal steps along its first axis.
    """

    def mean(at: Reals, times: Reals) -> Reals:
        total = np.sum(times[..., None] * observable(at), axis=0)
        turn = np.full_like(total[..., :1], len(times))
        return np.append(total, turn, axis=-1) / times.sum(axis=0)[..., None]

    paces = first = np.maximum(pace(phases), _STALLED)
    fixed, swinging = mean(phases, 1 / first), []
    for _ in range(2):  # the first change alone can vanish by chance
        stretch = paces / paces.mean(axis=0)
        swing = Series.through(stretch).periodic_integral().coefficients
        swung = phases + np.fft.irfft(swing * (len(phases) / 2), len(phases), axis=0)
        paces = np.maximum(pace(swung), _STALLED)
        swinging.append(mean(swung, stretch / paces))
    errors = np.abs(np.array(swinging) - fixed).max(axis=0)
    errors[first.min(axis=0) <= _STALLED] = np.inf
    return Means(fixed, errors)


def wave_means(carpet: Carpet, observable: OfAngle, k: Reals) -> Means:
    """`beat_means` of a function of the angle, for each of the waves `k`, (N, 2)."""
    stroke = stroke_of(carpet.cilium)
    of_phase, coupling = stroke.in_phase(observable), _coupling(carpet, k)
    weights, samples = PhaseWeights(stroke, coupling.modes), sample_count(carpet, of_phase)
    means = np.empty((2, len(k), len(of_phase.mean) + 1))
    with progress("pumping", len(k)) as advance:
        for rows in blocks(len(k), samples * coupling.size**2 // 4):
            equations = [WaveEquation(coupling, weights, each, samples) for each in k[rows]]
            phases = np.repeat(uniform_angles(samples)[:, None], len(equations), axis=1)
            means[:, rows] = beat_means(partial(_paces, equations), of_phase, phases)
            advance(len(equations))
    return Means(*means)


def _paces(equations: list[WaveEquation], phases: Reals) -> Reals:
    """The pace of each wave at `phases`, with one column for each wave."""
    w, v = (np.split(each, len(equations)) for each in equations[0].weights.at(phases.T.ravel()))
    return 1 + np.transpose(list(map(WaveEquation.coupled, equations, w, v)))


def _coupling(carpet: Carpet, k: Reals) -> WaveCoupling:
    """The coupling for the waves `k`. It is tabulated on a periodic array if many fit one."""
    geometry = stroke_of(carpet.cilium).geometry
    table = coupling_sum(geometry, neighbourhood_of(carpet), ROUGH_TOLERANCE)
    coupling, shape = WaveCoupling(table), shape_admitting(k, carpet.lattice, len(k))
    if shape and prod(shape) * coupling.size**2 <= MOST_NUMBERS:
        return ArrayCoupling(table, shape)
    return coupling

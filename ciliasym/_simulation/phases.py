"""Angles to phases and back, frame by frame, so that no frame depends on those beside it."""

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model.beat import Beat
from ciliasym._model.series import Series
from ciliasym._simulation.beads import SIN, sum_series


def phase_series(beat: Beat) -> Complexes:
    """phase − angle, as a function of the angle."""
    return np.array([beat._lead.coefficients], complex)


def angle_series(beat: Beat) -> Complexes:
    """angle − phase, as a function of the phase."""
    # The added radian sets the scale of what is negligible, even for an even beat.
    series = Series.resolving(lambda phase: 1 + beat.angle(phase) - phase).coefficients
    series[0] -= 1
    return np.array([series], complex)


def shifted(frames: Reals, series: Complexes) -> Reals:
    """Each value of `frames` (frame, cilium) plus the series at that value."""
    result, values = np.empty_like(frames), np.empty((SIN + 1, frames.shape[1]))
    for frame, out in zip(frames, result, strict=True):
        sum_series(series, frame, values, 0, len(frame))
        np.add(frame, values[0], out=out)
    return result

"""Angles to phases and back, to the same bits however many are converted at once."""

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model.series import Series
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._simulation.solvers.beads import add_series


def phase_series(stroke: StrokeFunctions) -> Complexes:
    """phase − angle, as a function of the angle."""
    return np.array([stroke.lead.coefficients], complex)


def angle_series(stroke: StrokeFunctions) -> Complexes:
    """angle − phase, as a function of the phase."""
    # The added radian sets the scale of what is negligible, even for an even beat.
    series = Series.resolving(lambda phase: 1 + stroke.angle(phase) - phase).coefficients
    series[0] -= 1
    return np.array([series], complex)


def shifted(frames: Reals, series: Complexes) -> Reals:
    """Each value of `frames` (frame, cilium) plus the series at that value."""
    result = np.empty_like(frames)
    add_series(series, frames.ravel(), result.ravel())
    return result

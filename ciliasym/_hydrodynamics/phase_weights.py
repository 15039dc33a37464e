"""The full equation in terms of phases: dφ̄_i/dt = Ω̄ [1 + Σ_j w(φ̄_i) · K(r_i − r_j) · v(φ̄_j)].

K is the table of the coupling. The vectors w and v are `trig_basis` times the stroke's
sensitivity to flow, and times its load.
"""

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.trig import trig_basis

_MOST_SAMPLES, _MOST_NUMBERS = 2**17, 2**23


def _weights_at(stroke: StrokeFunctions, angle: Reals, modes: int) -> tuple[Reals, Reals]:
    """w and v at each angle, with the basis on a new last axis."""
    basis = trig_basis(angle, modes)
    sensitivity, load = stroke.gain(angle) / stroke.rate(angle), stroke.load(angle)
    return basis * sensitivity[..., None], basis * (load / stroke.viscosity)[..., None]


def averaging_matrices(
    stroke: StrokeFunctions,
    sizes: Reals,
    tolerance: float,
    source: StrokeFunctions | None = None,
) -> tuple[Complexes, Complexes]:
    """Harmonics w_n and v_{−n}, n ≥ 0, so that the beat average has H_n = w_n · K · v_{−n}.

    `sizes` bounds the entries of K. There are enough harmonics that the rest, each weighted by
    n as in the growth exponent, add up to less than `tolerance`. v is that of `source`, if
    that is another stroke.
    """
    samples, modes = 128, len(sizes) // 2
    while samples <= min(_MOST_SAMPLES, _MOST_NUMBERS / len(sizes)):
        angles = stroke.angle(uniform_angles(samples))
        w, v = _weights_at(stroke, angles, modes)
        if source:
            _, v = _weights_at(source, source.angle(uniform_angles(samples)), modes)
        w = np.fft.rfft(w, axis=0, norm="forward")
        v = np.fft.rfft(v, axis=0, norm="forward")
        bounds = np.sum(np.abs(w) @ sizes * np.abs(v), axis=1) * np.arange(len(w))
        needed = np.count_nonzero(np.cumsum(bounds[::-1]) > tolerance)
        if needed <= samples // 4:  # aliases then come from three times as far up the spectrum
            return w[: max(needed, 2)], v[: max(needed, 2)].conj()
        samples *= 2
    raise ConvergenceError(
        f"the beat average needs more than {samples // 8:,} harmonics, as the bead all but stops "
        "or turns on the spot; use a rounder orbit or a Filament, or simulate the array"
    )

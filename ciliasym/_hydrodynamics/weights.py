"""The full equation in terms of phases: dφ̄_i/dt = Ω̄ [1 + Σ_j w(φ̄_i) · K(r_i − r_j) · v(φ̄_j)].

K is the table of the coupling. The vectors w and v are `trig_basis` times the bead's
sensitivity to flow, and times the force that it puts on the fluid.
"""

from collections.abc import Callable

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.trig import trig_basis
from ciliasym._model.beat import Beat
from ciliasym._model.series import uniform_angles

_MOST_SAMPLES = 2**13


def phase_weights(beat: Beat, phase: Reals, modes: int) -> tuple[Reals, Reals]:
    """w and v, each with the basis on a new last axis."""
    angle = beat.angle(phase)
    basis = trig_basis(angle, modes)
    sensitivity = beat.response(angle) / beat.free_rate(angle)
    return basis * sensitivity[..., None], basis * (beat.load(angle) / beat.viscosity)[..., None]


def averaging_matrices(
    beat: Beat, sizes: Reals, tolerance: float, weight: Callable[[Reals], Reals] = np.ones_like
) -> tuple[Complexes, Complexes]:
    """Harmonics w_n and v_{−n}, n ≥ 0, so that the beat average has H_n = w_n · K · v_{−n}.

    `sizes` bounds the entries of K. There are enough harmonics that the rest, each weighted by
    n as in the growth exponent, add up to less than `tolerance`. w is first multiplied by
    `weight`, a function of the angle.
    """
    samples = 128
    while samples <= _MOST_SAMPLES:
        phases = uniform_angles(samples)
        w, v = phase_weights(beat, phases, len(sizes) // 2)
        w = np.fft.rfft(w * weight(beat.angle(phases))[:, None], axis=0, norm="forward")
        v = np.fft.rfft(v, axis=0, norm="forward")
        bounds = np.sum(np.abs(w) @ sizes * np.abs(v), axis=1) * np.arange(len(w))
        needed = np.count_nonzero(np.cumsum(bounds[::-1]) > tolerance)
        if needed <= samples // 4:  # aliases then come from three times as far up the spectrum
            return w[: max(needed, 2)], v[: max(needed, 2)].conj()
        samples *= 2
    raise ConvergenceError(
        f"the beat average needs more than {_MOST_SAMPLES // 4} harmonics; "
        "use a rounder orbit, a more even force and friction, or a wider spacing"
    )

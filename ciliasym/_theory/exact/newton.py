"""Find a travelling wave of the full equation by Newton's method."""

from dataclasses import dataclass, replace

import numpy as np

from ciliasym._theory.exact.equation import WaveEquation

_ITERATIONS = 12
_STALE = 1e-3  # after a shorter step the last Jacobian is good enough
_LEAST_STRIDE = 1 / 64
_LARGEST_STEP = 0.5  # radians in a mode of ψ: a longer step may land on another branch


@dataclass(frozen=True, eq=False)
class TravellingWave:
    """A solution, with its frequency in units of the free one."""

    equation: WaveEquation
    frequency: float


def continued_from_uniform(equation: WaveEquation) -> TravellingWave | None:
    """The wave reached by turning the coupling up from zero, or None if that branch ends."""
    wave, reached, stride = TravellingWave(equation, 1.0), 0.0, 1.0
    while reached < 1:
        strength = min(1.0, reached + stride)
        if found := corrected(wave, strength):
            wave, reached, stride = found, strength, 1.5 * stride
        elif (stride := stride / 2) < _LEAST_STRIDE:
            return None
    return wave


def corrected(wave: TravellingWave, strength: float = 1.0) -> TravellingWave | None:
    """The solution near `wave` with the coupling scaled by `strength`, or None."""
    equation, frequency = wave.equation, wave.frequency
    slope, mean = 1j * equation.modes, equation.modes == 0
    allowed, jacobian = _LARGEST_STEP, None
    for _ in range(_ITERATIONS):
        advance = mean + slope * equation.psi
        residual = frequency * advance - mean - strength * equation.coupling()
        if jacobian is None or allowed > _STALE:
            jacobian = np.diag(frequency * slope) - strength * equation.hill_matrix(equation.sums)
            jacobian[:, equation.order] = advance  # ψ keeps zero mean: ω takes that unknown's place
        solution = np.linalg.solve(jacobian, -residual)
        step = (solution + solution[::-1].conj()) / 2  # ψ is real
        size = np.abs(step).max()
        frequency += step[equation.order].real
        if not size <= allowed or frequency <= 0:
            return None
        equation = replace(equation, psi=equation.psi + step * ~mean)
        if size < 1e-12:
            return TravellingWave(equation, frequency)
        allowed = size
    return None

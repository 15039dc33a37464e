"""Find a travelling wave of the full equation.

Under weak coupling the equation, integrated once, is a contraction. Otherwise Newton's method
follows the wave while the coupling is turned up from zero, so unstable waves are found too.
"""

from dataclasses import replace

import numpy as np
from scipy.fft import fft, ifft, next_fast_len
from scipy.sparse.linalg import LinearOperator, gmres

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._theory.exact.anderson import fixed_points
from ciliasym._theory.exact.equation import Linearisation, TravellingWave, WaveEquation

_MOST_SAMPLES = 12_000
_MOST_NUMBERS = 3e7  # in the lattice sums of one wave, and in its weights
_ITERATIONS = 10  # of Newton's method
_LARGEST_STEP = 0.5  # radians of ψ: a longer step may land on another branch
_LEAST_STRIDE = 1e-3  # of the coupling reached so far
_MOST_STRIDES = 150
_ON_THE_WAY = 1e-4  # the tolerance of waves at less than the full coupling
_KRYLOV = 200  # vectors before GMRES restarts


def solved(equation: WaveEquation, tolerance: float) -> TravellingWave:
    """The wave, with enough modes that ω and σ are right to `tolerance`."""
    _require_affordable(equation)
    uniform = TravellingWave(equation, np.zeros(equation.samples), 1.0)
    wave = _iterated(uniform, tolerance) or refined(_continued(uniform), tolerance)
    while wave.truncation() > tolerance:
        wave = refined(wave, tolerance)
    return wave


def refined(wave: TravellingWave, tolerance: float) -> TravellingWave:
    """The same wave with more modes."""
    finer = _finer(wave)
    if found := _iterated(finer, tolerance) or _corrected(finer, 1.0, tolerance):
        return found
    raise failure(wave.equation.k, "the wave is lost as modes are added; lower size or height")


def odd_length(least: float) -> int:
    """An odd number of samples whose FFT is fast."""
    length = next_fast_len(int(least))
    return length if length % 2 else odd_length(length + 1)


def failure(k: Reals, cause_and_fix: str) -> ConvergenceError:
    return ConvergenceError(
        f"theory 'exact' did not converge at k = ({k[0]:.6g}, {k[1]:.6g}): {cause_and_fix}, "
        "or simulate the array"
    )


def _finer(wave: TravellingWave) -> TravellingWave:
    finer = wave.resampled(odd_length(1.35 * len(wave.psi)))
    _require_affordable(finer.equation)
    return finer


def _require_affordable(equation: WaveEquation) -> None:
    coupling, samples = equation.coupling, equation.samples
    sums = coupling.period(equation.k, samples) * coupling.size**2
    if samples > _MOST_SAMPLES or max(sums, 8 * samples * coupling.modes) > _MOST_NUMBERS:
        raise failure(
            equation.k,
            f"{samples // 2:,} harmonics would be needed to resolve the wave; use a rounder "
            "orbit, or a more even force and friction",
        )


def _iterated(start: TravellingWave, tolerance: float) -> TravellingWave | None:
    """The solution near `start` by fixed-point iteration, if that converges."""
    equation, means = start.equation, []

    def update(psi: Reals, _rows: Integers | slice) -> Reals:
        pace = equation.pace(psi[0])
        means.append(pace.mean())
        return equation.integral(pace / means[-1])[None]

    psi, found = fixed_points(update, start.psi[None], max(tolerance / 30, 1e-14))
    near = found[0] and np.abs(psi - start.psi).max() < _LARGEST_STEP and means[-1] > 0
    return TravellingWave(equation, psi[0], float(means[-1])) if near else None


def _continued(wave: TravellingWave) -> TravellingWave:
    """The wave reached by turning the coupling up from zero."""
    first = min(0.5, 0.3 / np.abs(wave.equation.pace(wave.psi) - 1).max())
    before, last_stride, reached, stride = wave, 1.0, 0.0, first
    for _ in range(_MOST_STRIDES):
        stride = min(stride, 1 - reached)
        guess = _blended(before, wave, 1 + stride / last_stride)
        found = _corrected(guess, reached + stride, _ON_THE_WAY)
        if found and found.truncation() * (reached + stride) > _ON_THE_WAY * found.frequency:
            wave = _finer(wave)
            before = before.resampled(len(wave.psi))
        elif found:
            if stride >= 1 - reached:
                return found
            before, wave, last_stride, reached = wave, found, stride, reached + stride
            stride *= 1.6
        elif (stride := stride / 2) < _LEAST_STRIDE * max(reached, first):
            break
    raise failure(
        wave.equation.k,
        f"this branch of waves ends at {reached:.0%} of the coupling; lower size or height",
    )


def _blended(first: TravellingWave, second: TravellingWave, share: float) -> TravellingWave:
    psi = first.psi + share * (second.psi - first.psi)
    frequency = first.frequency + share * (second.frequency - first.frequency)
    return replace(second, psi=psi, frequency=frequency)


def _corrected(wave: TravellingWave, strength: float, tolerance: float) -> TravellingWave | None:
    """The solution near `wave` with the coupling scaled by `strength`, by Newton's method."""
    allowed = _LARGEST_STEP
    for _ in range(_ITERATIONS):
        if wave.frequency <= 0:
            return None
        step, change = _newton_step(wave, strength)
        size = max(np.abs(step).max(), abs(change) / wave.frequency)
        if not size <= allowed:
            return None
        wave, allowed = replace(wave, psi=wave.psi + step, frequency=wave.frequency + change), size
        if size < max(tolerance, 1e-11):
            return wave
    return None


def _newton_step(wave: TravellingWave, strength: float) -> tuple[Reals, float]:
    """The changes of ψ and ω. The unknown is δω + ω δψ′, so the Jacobian is near 1."""
    equation, samples = wave.equation, len(wave.psi)
    advance = 1 + equation.derivative(wave.psi)
    slope = Linearisation.about(wave, np.ones(samples))

    def jacobian(unknown: Reals) -> Reals:
        step = fft(equation.integral(unknown) / wave.frequency, norm="forward")
        coupled = slope.apply(np.zeros((1, 2)), equation.convolution, step[None], slice(None))[0]
        return (
            unknown + unknown.mean() * (advance - 1) - strength * ifft(coupled, norm="forward").real
        )

    residual = equation.pace(wave.psi, strength) - wave.frequency * advance
    operator = LinearOperator((samples, samples), jacobian, dtype=float)
    unknown, unfinished = gmres(operator, residual, rtol=1e-6, restart=_KRYLOV, maxiter=2)
    if unfinished:
        return np.full(samples, np.inf), np.inf
    return equation.integral(unknown) / wave.frequency, float(unknown.mean())

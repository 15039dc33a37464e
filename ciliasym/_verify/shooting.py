"""A wave on a ring of N cilia, found from the simulator's rates alone.

In a wave each cilium repeats the motion of the one ahead of it. So the wave is a fixed point of the
map that runs for 1/N of a beat and then renumbers the cilia. Over a whole beat the map would be too
far from linear for Newton's method at strong coupling. The mean angle is the clock, since a single
bead can stall.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import null_space

from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._verify.references import gauss_rule

_STEPS = 20  # of Newton's method
_LONGEST_STEP = 0.3  # radians: a longer one may land on another periodic motion
_NUDGE = 3e-5  # radians, for the Jacobian by central differences
_FAILURE = "shooting finds no wave of the simulated ring at this coupling; lower size or height"


class RingWave(NamedTuple):
    frequency: float
    growth_rates: Reals  # in rising order
    time_average: Callable[[Callable[[Reals], Reals]], Reals]  # of a function of the angle


def shoot_wave(array: PeriodicArray, k: Reals) -> Reals:
    """The frequency, then the growth rates in rising order. No two cilia may be in phase at k."""
    return np.append(*ring_wave(array, k)[:2])


def ring_wave(array: PeriodicArray, k: Reals) -> RingWave:
    omega0, wave = array.carpet.cilium.omega0, array.wave(k).ravel()
    lags = (wave[0] - wave) % (2 * np.pi)
    order, count = np.argsort(lags), len(wave)
    rank = np.argsort(order)
    start, share = wave[0] - lags[order], 2 * np.pi / count
    distortions = null_space(np.ones((1, count)))  # changes that keep the mean angle

    def per_radian(_: float, state: Reals) -> Reals:
        """The time, in 1/Ω0, and the angles, against the mean angle."""
        angles = state[1:][rank].reshape(array.shape)
        rates = array.rate(angles).ravel()[order]
        if rates.mean() <= 0:
            raise ConvergenceError(_FAILURE)
        return np.append(omega0, rates) / rates.mean()

    def motion(distortion: Reals, **options: bool) -> Any:
        state = np.append(0, start + distortions @ distortion)
        return solve_ivp(per_radian, (0, share), state, "DOP853", rtol=1e-13, atol=1e-13, **options)

    def time_average(observable: Callable[[Reals], Reals]) -> Reals:
        """Between them, the cilia go through one whole beat."""
        run = motion(distortion, dense_output=True)
        nodes, weights = gauss_rule(run.t, 5)
        states = run.sol(nodes).T
        weights *= [per_radian(0, state)[0] for state in states]
        return np.average(observable(states[:, 1:].ravel()), axis=0, weights=weights.repeat(count))

    def return_map(distortion: Reals) -> Reals:
        """The time taken, and the distortion once the leader has become the last."""
        time, leader, *rest = motion(distortion).y[:, -1]
        return np.append(time, (np.append(rest, leader - 2 * np.pi) - start) @ distortions)

    distortion, identity = np.zeros(count - 1), np.eye(count - 1)
    for _ in range(_STEPS):  # Newton's method, which finds unstable waves too
        after = return_map(distortion)
        changes = [
            return_map(distortion + x) - return_map(distortion - x) for x in _NUDGE * identity
        ]
        slope = np.transpose(changes)[1:] / (2 * _NUDGE)
        step = np.linalg.lstsq(slope - identity, distortion - after[1:])[0]
        if np.abs(step).max() < 1e-10:
            logarithms = np.sort(np.log(np.abs(np.linalg.eigvals(slope))))
            return RingWave(share * omega0 / after[0], logarithms * omega0 / after[0], time_average)
        distortion += step * min(1, _LONGEST_STEP / np.abs(step).max())
    raise ConvergenceError(_FAILURE)

"""Synthetic tracks of a lone cilium, by plain integration of its equation of motion."""

import numpy as np
from scipy.integrate import solve_ivp

from tests.reference import direct

ANGLES = np.linspace(0, 2 * np.pi, 2048, endpoint=False)


def period(cilium):
    return 2 * np.pi * np.mean(1 / direct.free_rate(cilium, ANGLES))


def positions(cilium, beats, start=0.0):
    """Where the bead is after each of `beats`, having left from the angle `start`."""
    duration = period(cilium)
    one_beat = solve_ivp(
        lambda _, angle: duration * direct.free_rate(cilium, angle),
        (0, 1),
        [start],
        method="DOP853",
        rtol=1e-9,
        atol=1e-9,
        dense_output=True,
    )
    return direct.geometry(cilium, one_beat.sol(np.mod(beats, 1))[0])[0]


def noisy_track(cilium, rng, *, beats=6.0, samples=300, noise=0.02):
    """Times and positions, unevenly sampled, with noise of `noise`·radius in each coordinate."""
    when = np.sort(rng.uniform(0, beats, samples))
    exact = positions(cilium, when, rng.uniform(0, 2 * np.pi))
    return when * period(cilium), exact + noise * cilium.radius * rng.normal(size=exact.shape)


def orbit_size(cilium):
    """The root-mean-square radius by arc length, which no relabelling of the angle changes."""
    points, _, speed = direct.geometry(cilium, ANGLES)
    offsets = points - np.average(points, axis=0, weights=speed)
    return np.sqrt(np.average(np.sum(offsets**2, axis=1), weights=speed))


def force_error(fitted, true):
    """The largest gap between two forces at the same place on the orbit, over the mean force."""
    places = direct.geometry(true, ANGLES[::16])[0]
    offsets = direct.geometry(fitted, ANGLES)[0] - places[:, None]
    nearest = ANGLES[np.linalg.norm(offsets, axis=-1).argmin(axis=1)]
    gaps = direct.force(fitted, nearest) - direct.force(true, ANGLES[::16])
    return np.abs(gaps).max() / true.force_scale

"""Made-up beats of filaments, as plain arrays."""

import numpy as np

PERIOD, RADIUS, LENGTH = 40.0, 0.1, 10.0


def curled(phases, arcs=None, lean=1.0, trail=0.6):
    """(P, S, 3): a stiff stroke toward −x and a curled recovery, planar if `lean` is 0.

    The tip lags by `trail` in the stroke. Without that, the whole filament nearly stops at its end.
    """
    s, phase = np.linspace(0, 1, 801), np.asarray(phases)[:, None]
    recovery = (1 - np.sin(phase - 0.9 * s)) / 2
    angle = 1.1 * np.cos(phase - s * (trail + 1.9 * recovery))
    tilt = lean * recovery * np.sqrt(s + 0.05)
    tangents = np.stack(
        [np.sin(angle), np.cos(angle) * np.sin(tilt), np.cos(angle) * np.cos(tilt)], axis=-1
    )
    steps = (tangents[:, 1:] + tangents[:, :-1]) * (LENGTH / 1600)
    lines = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    arcs = np.zeros_like(phase) + (s[::40] if arcs is None else arcs)
    pairs = zip(arcs, lines, strict=True)
    return np.swapaxes([[np.interp(own, s, axis) for axis in line.T] for own, line in pairs], 1, 2)


def beat(count=24, **style):
    """The shapes of one beat, for `cs.Filament(beat(), PERIOD, RADIUS)`."""
    return curled(2 * np.pi * np.arange(count) / count, **style)


def cone(count=8, opening=0.5):
    """A straight rod that sweeps an upright cone: the cheapest filament."""
    phase = 2 * np.pi * np.arange(count) / count
    tips = np.sin(opening) * np.stack([np.cos(phase), np.sin(phase), 0 * phase], axis=-1)
    tips[:, 2] = np.cos(opening)
    return LENGTH * np.stack([0 * tips, tips], axis=1)

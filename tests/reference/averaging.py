"""The phase-averaged theories by brute force, from their definitions.

`leading` and `quadratic` are Taylor polynomials of the beat average, so they are found by
shrinking the orbit and the harmonics by a factor ε and fitting a polynomial in ε.
"""

from types import SimpleNamespace

import numpy as np

from tests.reference import direct, strokes

_FIELDS = "radius height size theta chi force friction force_scale viscosity orbit wall_friction"
_NODES = 0.012 * np.arange(-7, 8, 2)
_NUDGE = 0.01


def shrunk(cilium, orbit, harmonics):
    copy = SimpleNamespace(**{name: getattr(cilium, name) for name in _FIELDS.split()})
    copy.radius *= orbit
    for name in ("force", "friction"):
        setattr(copy, name, {n: harmonics * np.array(x) for n, x in getattr(cilium, name).items()})
    return copy


def free_motion(cilium):
    """Ω̄, and the angle as a function of Ω̄t."""
    slowness = np.fft.rfft(1 / direct.free_rate(cilium, np.arange(256) * np.pi / 128)) / 256
    n = np.arange(1, len(slowness))

    def angle_at(phase):
        angle = np.array(phase, float)
        for _ in range(50):
            lead = (
                2
                * np.polyval(np.append((slowness[1:] / (1j * n))[::-1], 0), np.exp(1j * angle)).real
            )
            delay = lead + (angle - phase) * slowness[0].real
            step = np.clip(delay * direct.free_rate(cilium, angle), -0.3, 0.3)
            angle -= step
            if np.abs(step).max() < 1e-13:
                break
        return angle

    return 1 / slowness[0].real, angle_at


def _beat_average(cilium, separations, weights, lags, samples):
    phases = 2 * np.pi * np.arange(samples) / samples
    angle_at = free_motion(cilium)[1]
    own, other = angle_at(phases), angle_at(phases - np.asarray(lags)[:, None])
    here, along, _ = direct.geometry(cilium, own)
    there, pushing, _ = direct.geometry(cilium, other)
    tensors = direct.blake(here + direct.lift(separations)[:, None, None], there)
    coupling = np.einsum("si,lsij,lsj->ls", along, np.tensordot(weights, tensors, 1), pushing)
    ratio = direct.force(cilium, other) / direct.force(cilium, own)
    return np.mean(direct.friction(cilium, own) * coupling * ratio, axis=-1) / cilium.viscosity


def coupling(cilium, separations, weights, lags, theory):
    """Σ weight·H(separation, lag) at each lag."""
    if theory == "averaged":
        return _beat_average(cilium, separations, weights, lags, 80)
    models = [shrunk(cilium, e if theory == "quadratic" else 1e-12, e) for e in _NODES]
    values = [_beat_average(model, separations, weights, lags, 16) for model in models]
    taylor = np.linalg.solve(np.vander(_NODES, increasing=True), values)
    return taylor[: 3 if theory == "quadratic" else 2].sum(axis=0)


def drift(cilium, separation, lags, theory):
    one, separation = np.ones(1), np.asarray(separation, float)[None]
    on_first = coupling(cilium, -separation, one, lags, theory)
    on_second = coupling(cilium, separation, one, -np.asarray(lags), theory)
    return free_motion(cilium)[0] * (on_first - on_second)


def _slope_stencil(theory):
    """Offsets of the lag, and the weights that give the slope of H from its values there."""
    if theory == "averaged":
        return _NUDGE * np.arange(-2, 3), np.array([1, -8, 0, 8, -1]) / (12 * _NUDGE)
    # The closed forms of a beat with four harmonics have five. Lags round the whole circle then
    # give the exact slope, where a small step would magnify the round-off of the fit in ε.
    offsets, n = 2 * np.pi * np.arange(-5, 6) / 11, np.arange(1, 6)
    return offsets, 2 / 11 * np.sin(np.outer(offsets, n)) @ n


def wave(cilium, basis, shape, k, q, theory, neighbours=None):
    """ω(k), and σ(k, q) for several q, all of them admitted by a periodic array of this shape."""
    shift, exponent, (offsets, differences) = 0, 0, _slope_stencil(theory)
    for cell, (sites, weights) in strokes.sites_by_cell(basis, shape, neighbours).items():
        root = np.array(cell) @ basis
        values = coupling(cilium, sites, weights, -root @ k + offsets, theory)
        shift += values[len(offsets) // 2]
        slope = values @ differences
        exponent += slope * (1 - np.exp(-1j * q @ root))
    frequency = free_motion(cilium)[0]
    return frequency * (1 + shift), frequency * exponent

"""Direct summation for any stroke, from its samples alone. It shares no code with the package.

A `stroke` here is anything with the arguments of Stroke as attributes. A `tensor` is a function
of (target, source) at unit viscosity, by default Blake's.
"""

from types import SimpleNamespace

import numpy as np

from tests.reference import direct

_NUDGE = 0.005


def interpolated(samples, angle):
    """The trigonometric polynomial through `samples`, by its cardinal functions."""
    count = len(samples)
    n = np.arange(count // 2 + 1)
    weights = np.where((n == 0) | (2 * n == count), 1, 2) / count
    offsets = np.asarray(angle, float)[..., None] - 2 * np.pi * np.arange(count) / count
    return np.tensordot(np.cos(offsets[..., None] * n) @ weights, samples, 1)


def vectors(stroke, angle, turn=0.0):
    """Points, forces and responses, each (..., M, 3)."""
    cos, sin = np.cos(stroke.theta + turn), np.sin(stroke.theta + turn)
    rotation = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    samples = stroke.points, stroke.forces, stroke.responses
    return [interpolated(each, angle) @ rotation.T for each in samples]


def sampled_bead(cilium, samples):
    """The arguments of the Stroke that a bead is."""
    angles = 2 * np.pi * np.arange(samples) / samples
    position, tangent, speed = direct.geometry(cilium, angles)
    return {
        "points": position[:, None],
        "forces": (direct.force(cilium, angles)[:, None] * tangent)[:, None],
        "responses": (tangent / speed[:, None])[:, None],
        "rate": direct.free_rate(cilium, angles),
        "viscosity": cilium.viscosity,
    }


def coupling(stroke, angle, other_angle, separations, weights, tensor=direct.blake, other=None):
    """What cilia at `other_angle`, rooted at −`separations`, add to dφ/dt at `angle`."""
    here, _, responses = vectors(stroke, angle)
    there, forces, _ = vectors(other or stroke, other_angle)
    roots = direct.lift(np.asarray(separations, float)).reshape(-1, *[1] * here.ndim, 3)
    tensors = np.tensordot(weights, tensor(roots + here[..., None, :], there[..., None, :, :]), 1)
    return np.einsum("...mi,...mnij,...nj->...", responses, tensors, forces) / stroke.viscosity


def finite_rate(stroke, roots, angles, tensor=direct.blake, turn=None):
    """dφ/dt of cilia with open edges. `stroke` may be a list, with one for each."""
    count, roots = len(angles), np.asarray(roots, float)
    strokes = stroke if isinstance(stroke, list) else [stroke] * count
    turned = [_turned(each, 0 if turn is None else turn[i]) for i, each in enumerate(strokes)]
    rates = np.array(
        [interpolated(s.rate, angle) for s, angle in zip(strokes, angles, strict=True)]
    )
    for i, j in np.argwhere(~np.eye(count, dtype=bool)):
        gap = [roots[i] - roots[j]]
        rates[i] += coupling(turned[i], angles[i], angles[j], gap, [1], tensor, turned[j])
    return rates


def _turned(stroke, turn):
    names = "points", "forces", "responses", "viscosity"
    return SimpleNamespace(theta=stroke.theta + turn, **{n: getattr(stroke, n) for n in names})


def sites_by_cell(basis, shape, neighbours=None):
    """{cell of a periodic array: separations and weights of all that stand for it}.

    `neighbours` is a distance; without one, every image counts.
    """
    basis, found = np.asarray(basis, float), {}
    if neighbours is not None:
        sites = direct.sites_within(basis, neighbours * (1 + 1e-9))[1:]
        cells = np.rint(sites @ np.linalg.inv(basis)).astype(int) % shape
        for cell in {tuple(each) for each in cells}:
            chosen = sites[(cells == cell).all(axis=1)]
            found[cell] = chosen, np.ones(len(chosen))
        return found
    box = np.array(shape)[:, None] * basis
    images, weights = direct.weighted_sites(box)
    for cell in np.ndindex(shape):
        root, first = (np.array(cell) / shape + 0.5) % 1 - 0.5, int(not any(cell))
        found[cell] = root @ box + images[first:], weights[first:]
    return found


def periodic_rate(stroke, basis, angles, tensor=direct.blake, neighbours=None):
    """dφ/dt of a periodic array. With every image it is good to about 1e-9 Ω0."""
    angles = np.asarray(angles, float)
    rates = interpolated(stroke.rate, angles)
    for cell, (sites, weights) in sites_by_cell(basis, angles.shape, neighbours).items():
        rates += coupling(stroke, angles, np.roll(angles, cell, (0, 1)), sites, weights, tensor)
    return rates


def free_motion(stroke):
    """Ω̄, and the angle as a function of the phase."""
    grid = 2 * np.pi * np.arange(128) / 128
    slowness = np.fft.rfft(1 / interpolated(stroke.rate, grid)) / 128
    n, mean = np.arange(1, len(slowness)), slowness[0].real

    def angle_at(phase):
        angle = np.array(phase, float)
        for _ in range(12):
            lead = 2 * (np.exp(1j * angle[..., None] * n) @ (slowness[1:] / (1j * n))).real
            angle -= (lead + (angle - phase) * mean) * interpolated(stroke.rate, angle)
        return angle

    return 1 / mean, angle_at


def beat_average(stroke, separations, weights, lags, tensor=direct.blake, other=None, samples=32):
    """Σ weight·H(separation, lag) at each lag."""
    phases = 2 * np.pi * np.arange(samples) / samples
    own = free_motion(stroke)[1](phases)
    others = free_motion(other or stroke)[1](phases - np.asarray(lags)[:, None])
    added = [coupling(stroke, own, at, separations, weights, tensor, other) for at in others]
    return np.mean(added / interpolated(stroke.rate, own), axis=-1)


def averaged_wave(stroke, basis, shape, k, q, tensor=direct.blake, neighbours=None):
    """ω(k), and σ(k, q) for several q, all of them admitted by a periodic array of this shape."""
    shift, exponent = 0, 0
    for cell, (sites, weights) in sites_by_cell(basis, shape, neighbours).items():
        root = np.array(cell) @ basis
        values = beat_average(stroke, sites, weights, -root @ k + _NUDGE * np.arange(-2, 3), tensor)
        shift += values[2]
        exponent += values @ [1, -8, 0, 8, -1] / (12 * _NUDGE) * (1 - np.exp(-1j * q @ root))
    frequency = free_motion(stroke)[0]
    return frequency * (1 + shift), frequency * exponent

"""The full motion of one bead on springs, in Cartesian coordinates. It shares no code with the
package. A `cilium` here is anything with the arguments of Cilium as attributes."""

import numpy as np
from scipy.integrate import solve_ivp

from tests.reference import direct


def axes(cilium):
    """Rows c, u and n."""
    c, u = (direct.geometry(cilium, angle)[1] for angle in (-np.pi / 2, 0.0))
    return np.array([c, u, np.cross(c, u)])


def force_and_velocity(cilium, position, frame):
    """The force on a bead, its velocity in still fluid, and its angle."""
    x, y, n = frame @ (position - (0, 0, cilium.height))
    angle, rho = np.arctan2(y, x), np.hypot(x, y)
    radial, normal = np.broadcast_to(cilium.stiffness, 2)
    drive, pull = direct.force(cilium, angle), -radial * (rho - cilium.radius)
    force = np.array([(pull * x - drive * y) / rho, (pull * y + drive * x) / rho, -normal * n])
    harmonics = cilium.friction.items()
    profile = 1 + sum(a * np.cos(m * angle) + b * np.sin(m * angle) for m, (a, b) in harmonics)
    mobility = 1 / (4 * np.pi * cilium.viscosity * cilium.size * profile)
    if cilium.wall_friction:
        lorentz = np.array([9 / 16, 9 / 16, 9 / 8])
        mobility = mobility - lorentz / (6 * np.pi * cilium.viscosity * position[2])
    return force @ frame, mobility * (force @ frame), angle


def motion(cilium, start, duration):
    """Where a lone bead is after `duration`."""
    frame = axes(cilium)

    def velocity(_time, position):
        return force_and_velocity(cilium, position, frame)[1]

    return solve_ivp(velocity, (0, duration), start, "DOP853", rtol=1e-11, atol=1e-13).y[:, -1]


def forces_and_velocities(cilia, beads, tensor=direct.blake, images=None, weights=(1,)):
    """Of several beads, given from their roots as `cilia`, [(cilium, root)], has them.

    With `images`, which begin with the origin, they repeat there with these weights.
    """
    images = direct.lift(np.zeros((1, 2)) if images is None else images)
    alone = [force_and_velocity(c, at, axes(c)) for (c, _), at in zip(cilia, beads, strict=True)]
    forces, velocities, _ = map(np.array, zip(*alone, strict=True))
    places = beads + direct.lift(np.array([root for _, root in cilia], float))
    for i, j in np.ndindex(len(cilia), len(cilia)):
        first = int(i == j)
        if first < len(images):
            tensors = np.tensordot(
                weights[first:], tensor(places[i], places[j] + images[first:]), 1
            )
            velocities[i] += tensors @ forces[j] / cilia[i][0].viscosity
    return forces, velocities

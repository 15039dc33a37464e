# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The orbit, friction and force balance of one cilium."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(2)
def orbit_frame(theta: Array, chi: Array) -> Array:
    """Rows c, u and n = c × u, (..., 3, 3). The bead sits at a (cos φ c + sin φ u).

    Operations: 4. Calls: 5.
    """
    w0 = np.cos(theta)
    w1 = np.sin(theta)
    w2 = np.sin(chi)
    w3 = np.cos(chi)
    return matrix([
        [w0, w1, 0],
        [w1*w2, -w0*w2, w3],
        [w1*w3, -w0*w3, -w2],
    ])


@pointwise(2)
def friction_scale(viscosity: Array, size: Array) -> Array:
    """ζ0 = 4πη·size.

    Operations: 3. Calls: 0.
    """
    return 4*np.pi*size*viscosity


@pointwise(1)
def bead_radius(size: Array) -> Array:
    """The radius of the sphere whose Stokes friction is ζ0.

    Operations: 2. Calls: 0.
    """
    return 2/3*size


@pointwise(1)
def stokes_mobility(radius: Array) -> Array:
    """The mobility of a sphere far from any boundary, at unit viscosity.

    Operations: 4. Calls: 0.
    """
    return 1/(6*np.pi)*1/radius


@pointwise(4)
def angle_rate(force: Array, friction: Array, speed: Array, flow: Array) -> Array:
    """dφ/dt from the balance of forces. speed = |dR/dφ|; flow is along the tangent.

    Operations: 4. Calls: 0.
    """
    return (flow*friction + force)/(friction*speed)


def angle_rate_scalar(force: float, friction: float, speed: float, flow: float) -> float:
    """`angle_rate` for single numbers, in plain arithmetic that numba can compile.

    Operations: 4. Calls: 0.
    """
    return (flow*friction + force)/(friction*speed)

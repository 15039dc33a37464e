# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""A filament as a chain of spheres, and its stroke."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(4)
def sphere_tensor(x: Array, y: Array, z: Array, bead_radius: Array) -> Array:
    """G, (..., 3, 3), between two like spheres (x, y, z) apart in unbounded fluid.

    They may overlap. At no separation it is the mobility of one.

    Operations: 51. Calls: 6.
    """
    x_2 = x**2
    y_2 = y**2
    z_2 = z**2
    r = np.sqrt(x_2 + y_2 + z_2)
    w0 = -1/(6*np.pi)*1/bead_radius
    bead_radius_2 = bead_radius**2
    w1 = 1/np.pi*r/bead_radius_2
    w2 = r < 2*bead_radius
    s = np.maximum(bead_radius, r)
    w3 = 1/s
    s_2 = s**2
    s_3 = s*s_2
    w4 = bead_radius_2/s_3
    del s, s_2, bead_radius_2, s_3
    along = np.where(w2, -w0 - w1/32, 1/(4*np.pi)*w3 - 1/(6*np.pi)*w4)
    across = np.where(w2, -w0 - 3/64*w1, 1/(8*np.pi)*w3 + 1/(12*np.pi)*w4)
    del w0, w1, w2, w3, w4
    w5 = (-across + along)/np.where(r == 0, 1.0, r)**2
    w6 = w5*x
    w7 = w6*y
    w8 = w6*z
    del r, along, w6
    w9 = w5*y*z
    return matrix([
        [across + w5*x_2, w7, w8],
        [w7, across + w5*y_2, w9],
        [w8, w9, across + w5*z_2],
    ])


@pointwise(4)
def overlap_tensor(x: Array, y: Array, z: Array, bead_radius: Array) -> Array:
    """What overlap adds to Faxén's form of G between two like spheres (x, y, z) apart.

    Operations: 40. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    z_2 = z**2
    w0 = 2*bead_radius
    s = np.minimum(w0, np.sqrt(x_2 + y_2 + z_2))
    s_2 = s**2
    s_3 = s*s_2
    s_5 = s_2*s_3
    bead_radius_2 = bead_radius**2
    w1 = 1/np.pi*(s - w0)**2/bead_radius_2
    along = w1*(s + w0)**2/(64*s_5)
    w2 = along*x
    w3 = w2*y
    w4 = w2*z
    del w0, s_5, w2
    w5 = along*y*z
    across = -w1*(4*bead_radius*s + 4*bead_radius_2 + 9*s_2)/(192*s_3)
    del s, s_2, s_3, bead_radius_2, w1
    return matrix([
        [across + along*x_2, w3, w4],
        [w3, across + along*y_2, w5],
        [w4, w5, across + along*z_2],
    ])


def overlap_tensor_scalar(
    x: float,
    y: float,
    z: float,
    bead_radius: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`overlap_tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 40. Calls: 2.
    """
    x_2 = x**2
    y_2 = y**2
    z_2 = z**2
    w0 = 2*bead_radius
    s = np.minimum(w0, np.sqrt(x_2 + y_2 + z_2))
    s_2 = s**2
    s_3 = s*s_2
    s_5 = s_2*s_3
    bead_radius_2 = bead_radius**2
    w1 = 1/np.pi*(s - w0)**2/bead_radius_2
    along = w1*(s + w0)**2/(64*s_5)
    w2 = along*x
    w3 = w2*y
    w4 = w2*z
    w5 = along*y*z
    across = -w1*(4*bead_radius*s + 4*bead_radius_2 + 9*s_2)/(192*s_3)
    return (
        across + along*x_2,
        w3,
        w4,
        w3,
        across + along*y_2,
        w5,
        w4,
        w5,
        across + along*z_2,
    )


@pointwise(2)
def core_mobility(thickness: Array, bead_radius: Array) -> tuple[Array, Array]:
    """The speed that a line of larger spheres lacks, to act as a cylinder of `thickness`.

    It is for a unit force on each unit of length: along the line, and across it.

    Operations: 10. Calls: 3.
    """
    w0 = 1/np.pi*(2*np.log(bead_radius) - 2*np.log(thickness) - 3 + 4*np.log(2))
    return (
        w0/4,
        w0/8,
    )


@pointwise(1)
def line_sphere_radius(thickness: Array) -> Array:
    """The radius of spheres that, along a line, act as a cylinder of radius `thickness`.

    Operations: 3. Calls: 1.
    """
    return np.exp(3/2)/4*thickness


@pointwise(2)
def beat_force(drag: Array, frequency: Array) -> Array:
    """The force on the fluid in a free beat, given that at unit dφ/dt.

    Operations: 1. Calls: 0.
    """
    return drag*frequency


@pointwise(2)
def beat_response(drag: Array, filament_friction: Array) -> Array:
    """What a unit flow adds to dφ/dt, given the force f at unit dφ/dt and Γ = Σ f·∂x/∂φ.

    Operations: 1. Calls: 0.
    """
    return drag/filament_friction

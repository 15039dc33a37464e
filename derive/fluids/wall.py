"""Fluid above a flat no-slip wall. The solution is Blake's tensor."""

import sympy as sp

from ciliasym.derive.operators import IMAGE, MIRROR, NABLA, UP, stokeslet, z, z0
from ciliasym.derive.premise import STRENGTHS, Fluid

k1, k2, k3 = STRENGTHS[:3]
# For any harmonic φ, z∇φ − φ e_z is a Stokes flow (Papkovich and Neuber).
HARMONIC = (k2 * UP + k3 * z0 * MIRROR * NABLA) * IMAGE.potentials[1]


def no_slip(flow: sp.Matrix) -> sp.Matrix:
    """Every component of the velocity vanishes on the wall."""
    return flow


FLUID = Fluid(
    "Wall",
    "The fluid does not slip on the wall: G = 0 at z = 0.",
    sp.ImmutableMatrix(k1 * stokeslet(IMAGE) * MIRROR + (z * NABLA - UP) * HARMONIC.T),
    r"\alpha_1 \mathsf{O}' \mathsf{J}"
    r" + (z \nabla - e_z) \left(\alpha_2 e_z + \alpha_3 z_0 \mathsf{J} \nabla\right) \psi'",
    no_slip,
)

"""Fluid that ends at a flat surface which bears no shear, as water does under air."""

import sympy as sp

from ciliasym.derive.operators import IMAGE, MIRROR, at_target, stokeslet
from ciliasym.derive.premise import STRENGTHS, Fluid


def no_shear(flow: sp.Matrix) -> sp.Matrix:
    """Nothing crosses the surface, and the flow along it has no slope."""
    return sp.Matrix.vstack(flow[2, :], flow[:2, :].applyfunc(lambda entry: at_target(entry, 2)))


FLUID = Fluid(
    "FreeSurface",
    "Nothing crosses the surface z = 0, and it bears no shear stress.",
    sp.ImmutableMatrix(STRENGTHS[0] * stokeslet(IMAGE) * MIRROR),
    r"\alpha_1 \mathsf{O}' \mathsf{J}",
    no_shear,
)

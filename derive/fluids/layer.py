"""A layer of fluid on a wall, under air or a second fluid, as in an airway."""

import sympy as sp

from ciliasym.derive.conditions import Conditions, no_slip
from ciliasym.derive.symbols import viscosity_ratio


def flat_surface(u: sp.Matrix, stress: sp.Matrix) -> list[sp.Expr]:
    """Nothing crosses it, and the shear stresses on its two sides balance."""
    return [stress[0], stress[1], u[2]]


FLUID = Conditions(
    "Layer",
    """The fluid does not slip on the floor. Its surface stays flat, and drags along a second fluid
    that is λ times as viscous and goes on for ever. Air has λ = 0.""",
    no_slip,
    flat_surface,
    viscosity_above=viscosity_ratio,
    parameters=(viscosity_ratio,),
)

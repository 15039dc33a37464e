"""The balance of forces on one bead, and its friction near a wall."""

import sympy as sp

from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import beat, green
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import flow, force, friction, size, speed, tz, viscosity, z


def claims() -> list[str]:
    stokes = green.stokes_mobility(size)
    near_wall = 1 / beat.friction_near_boundary(WALL).subs({friction: 1 / stokes, viscosity: 1})
    slowed = [near_wall.subs(tz, rise) / stokes - 1 for rise in (0, 1)]
    return [
        prove(
            "Without a force, the bead moves with the flow.",
            speed * beat.angle_rate() - flow,
            where={force: 0},
        ),
        prove(
            "Without a flow, the drag equals the force.",
            friction * speed * beat.angle_rate() - force,
            where={flow: 0},
        ),
        prove(
            "A wall slows a sphere by the classical 9r_b/16z along it and 9r_b/8z normal to it.",
            sp.Matrix(slowed) + 9 * size / z * sp.Matrix([1, 2]) / 16,
        ),
    ]

"""One cilium: its orbit, its friction and the balance of forces on its bead."""

from functools import cache

import sympy as sp

from ciliasym.derive.mathematics import green
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import chi, flow, force, friction, size, source_force, speed, tz
from ciliasym.derive.symbols import viscosity

# The definition of `size`.
FRICTION_SCALE = 4 * sp.pi * viscosity * size


def frame(theta: sp.Expr) -> sp.Matrix:
    """Rows c, u and c × u: the xz plane, tilted by χ about x and then turned by θ about z."""
    rotation = sp.rot_ccw_axis3(theta) * sp.rot_ccw_axis1(chi)
    c, u = rotation[:, 0], rotation[:, 2]
    return sp.Matrix.hstack(c, u, sp.trigsimp(c.cross(u))).T


@cache
def boundary_mobility(fluid: Fluid) -> sp.Expr:
    """t·G·t of a bead's own images, for a unit vector with vertical component tz."""
    return sp.factor(along_tangent(green.self_mobility(fluid)))


def along_tangent(mobility: sp.Matrix) -> sp.Expr:
    tangent = sp.Matrix([sp.sqrt(1 - tz**2), 0, tz])
    return tangent.dot(mobility * tangent)


def friction_with(mobility: sp.Expr) -> sp.Expr:
    """Mobilities add."""
    return 1 / (1 / friction + mobility / viscosity)


def friction_near_boundary(fluid: Fluid) -> sp.Expr:
    return friction_with(boundary_mobility(fluid))


@cache
def angle_rate() -> sp.Expr:
    """dφ/dt: the drag on the bead, which moves relative to the flow, balances the force."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(force - friction * (speed * rate - flow), rate)
    return sp.together(sp.expand(solution * speed), deep=False) / speed


def slowness(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """Ω0/Ω for a lone cilium, given f/f0 and ζ/ζ0."""
    return 1 / _relative(angle_rate().subs(flow, 0), relative_force, relative_friction)


@cache
def coupling_factors() -> tuple[sp.Expr, sp.Expr]:
    """What multiplies t·G·t in the relative change of a rate: at the target, and at the source."""
    change = angle_rate().subs(flow, source_force) / angle_rate().subs(flow, 0) - 1
    return sp.factor(change).as_independent(source_force, as_Add=False)


def sensitivity(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """The target's factor, relative to that of a beat without harmonics."""
    return _relative(coupling_factors()[0], relative_force, relative_friction)


def drive(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """The source's factor, likewise."""
    own = coupling_factors()[1].subs(source_force, force)
    return _relative(own, relative_force, relative_friction)


def _relative(value: sp.Expr, relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    shape = sp.cancel(value / value.xreplace({force: 1, friction: 1}))
    return shape.xreplace({force: relative_force, friction: relative_friction})

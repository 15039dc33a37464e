"""A bead on springs, its phase reduction, and the locking of two."""

import sympy as sp

from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import beat, elastic, green, rotors
from ciliasym.derive.proof import prove, prove_nonzero
from ciliasym.derive.symbols import FLOW, RISES, STATE, Omega, bead_radius, flow, normal
from ciliasym.derive.symbols import normal_stiffness, parallel, radius, speed, stiffness, tau, tz
from ciliasym.derive.symbols import viscosity, x


def claims() -> list[str]:
    wall = dict(zip((parallel, normal), green.self_mobility(WALL).diagonal()[::2], strict=True))
    along = elastic.free_velocity(sp.Matrix([1, 0, 0]))[0].xreplace(wall | {RISES[0]: tz})
    rigid = beat.angle_rate().subs(speed, radius)
    steady = {tau: elastic.relaxation_time()}
    restoring, bias = rotors.in_line(green.tensor(UNBOUNDED))
    springs = elastic.spring_force().jacobian(STATE)[1:, 1:]
    return [
        prove(
            "Each spring pulls the bead back, with its own stiffness.",
            springs + sp.diag(stiffness, normal_stiffness),
        ),
        prove(
            "Along the orbit, the mobility is that of the rigid bead with wall friction.",
            along - 1 / beat.friction_near_boundary(WALL).subs(viscosity, 1),
        ),
        prove(
            "Far from a boundary, the circle is the lone orbit.",
            elastic.rates()[1:, :],
            where=rotors.FREE,
        ),
        prove_nonzero("Near one, it is not.", elastic.rates()[1].xreplace(rotors.ON_CIRCLE)),
        prove("Π solves the adjoint equation.", rotors.adjoint_residual(rotors.memory_rate())),
        prove(
            "With constant friction, τ is the relaxation time ζ/κ_ρ.",
            rotors.memory_rate(),
            where=steady,
        ),
        prove(
            "As the springs stiffen, τ → 0 and the rigid bead returns.",
            rotors.free_rate()
            + rotors.response().subs(tau, 0).dot(FLOW)
            - rigid.subs(flow, FLOW[0]),
        ),
        prove(
            "In unbounded fluid, rotors in one plane lock in phase, at the rate 9r_bΩ²τ/4x.",
            restoring - 9 * bead_radius * Omega**2 * tau / (4 * x),
            bias,
        ),
    ]

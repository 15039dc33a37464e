"""The mobilities of overlapping spheres, and a filament's balance of forces."""

import sympy as sp

from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.mathematics import filament, green
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import distance, drag, filament_friction, flow, frequency, s, sphere
from ciliasym.derive.symbols import u, x, y, z, z0


def claims() -> list[str]:
    beads = green.tensor(UNBOUNDED.between(sphere, sphere))
    apart = {x: distance, y: 0, z0: z, u: 1 / distance}
    near, far = (
        sp.Matrix(filament.sphere_mobilities(overlapping)) for overlapping in (True, False)
    )
    return [
        prove(
            "For r ≥ 2r_b, the means equal Faxén's form.",
            far - beads.diagonal()[:, :2].T,
            where=apart,
        ),
        prove(
            "A filament in a flow that moves with it, at any rate, gains just that rate.",
            filament.phase_rate() - frequency - s,
            where={flow: s * filament_friction / drag},
        ),
        prove(
            "One radius serves along and across.",
            *(each.subs(sphere, filament.sphere_radius()) for each in filament.mismatches()),
        ),
        prove(
            "The two forms meet where the spheres touch.", near - far, where={distance: 2 * sphere}
        ),
        prove(
            "At r = 0 they give Stokes's mobility.",
            *(each - green.stokes_mobility(sphere) for each in near),
            where={distance: 0},
        ),
    ]

"""What the kernels make up, and their limits."""

import sympy as sp

from ciliasym.derive.algebra import complex_parts
from ciliasym.derive.claims.fourier import at_level
from ciliasym.derive.fluids import variants
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import kernels
from ciliasym.derive.mathematics.averaging import Mode
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove, prove_nonzero
from ciliasym.derive.symbols import TILT, cos_chi, cx, cy, decay, g0, g1, g2, g3, height, p, pb, pc
from ciliasym.derive.symbols import q, quotient, regulator


def _modes_claim(fluid: Fluid) -> str:
    found = kernels.kernels(fluid)
    residuals = [
        value.xreplace(found) - kernels.transformed_mode(fluid, Mode(0, *key))
        for key, value in kernels.DEFINITIONS.items()
    ]
    return prove(
        "In each fluid, four real kernels make up the three modes.",
        *residuals,
        *(complex_parts(found[name])[1] for name in (g0, g1, g2, g3)),
        circles=[TILT, (pc, pb)],
    )


def _remainder_claim() -> str:
    slope = sp.limit(kernels.QUOTIENT, p, 0)
    scaled = kernels.explicit(decay * slope * (1 + slope * p * kernels.remainder_shape(slope * p)))
    return prove(
        "Q follows from (eˣ − 1 − x)/x², whose series keeps the digits at small p.",
        kernels.QUOTIENT - scaled,
    )


def claims() -> list[str]:
    found = kernels.kernels(WALL)
    at_origin = {quotient: sp.limit(kernels.QUOTIENT.subs(regulator, 0), p, 0), decay: 1, p: 0}
    limits = [found[name].xreplace(at_origin) for name in (g0, g1, g2, g3)]
    G = at_level(WALL, height).xreplace({q: p / height, cx: pc, cy: pb})
    asymmetry = -8 * sp.I * cos_chi * (G[0, 2] - G[2, 0]) / height
    return [
        *(_modes_claim(fluid.with_like_beads) for fluid in variants()),
        _remainder_claim(),
        prove(
            "g₃ = −8i cos χ (Ĝ_xz − Ĝ_zx)/h, with Ĝ transformed directly from real space.",
            kernels.explicit(found[g3]) - asymmetry,
            circles=[(pc, pb)],
        ),
        prove_nonzero(
            "Above a wall, g₃ does not vanish.",
            kernels.explicit(found[g3]),
            circles=[TILT, (pc, pb)],
        ),
        prove(
            "As p → 0, each kernel has one limit from all directions.",
            *(limit - limit.subs({pc: 0, pb: 1}) for limit in limits),
            circles=[(pc, pb), TILT],
        ),
    ]

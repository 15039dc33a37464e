"""Generate H_1 far from the wall."""

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.mathematics import averaging, pair
from ciliasym.derive.symbols import AMPLITUDES, chi, cx, cy, u, x, y


def module() -> Module:
    """generated/pair.py."""
    angular = sp.expand(pair.far_from_wall().xreplace({x: cx / u, y: cy / u}) / u)
    function = Function(
        "far_from_wall",
        (x, y, chi, *AMPLITUDES),
        u * sp.collect(angular, [cx, cy], sp.factor_terms),
        """H_1/size at leading order for height ≫ separation ≫ radius, where the image drops out.

        (x, y) is the separation r_i − r_j along c and b.
        """,
        [*averaging.TILT_STEPS, (u, 1 / sp.sqrt(x**2 + y**2)), (cx, x * u), (cy, y * u)],
    )
    return Module("pair", "Two cilia far from the wall.", [function])

"""Generate the transform of a Green's function."""

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, nonzero
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import fourier
from ciliasym.derive.operators import gathered, isotropic_parts
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import DIRECT, cx, cy, force, gap, q, qx, qy, z, z0

POLAR: list[Step] = [(q, call("hypot", qx, qy)), (cx, qx / nonzero(q)), (cy, qy / nonzero(q))]


def tensor_function(
    fluid: Fluid, name: str, extra: tuple[sp.Symbol, ...], steps: list[Step], doc: str
) -> Function:
    """The transform as a function to generate, given steps that define its atoms."""
    vanishing = {names: 0 for names, value in steps if value == 0}
    parts, form = isotropic_parts(fourier.tensor(fluid).xreplace(vanishing), (cx, cy), sp.I)
    parts = [(part, gathered(value, fourier.ALL_ATOMS)) for part, value in parts]
    arguments = (qx, qy, z, z0, *extra, *fluid.arguments)
    return Function(name, arguments, form, doc, [*POLAR, *steps, *parts])


def module(fluid: Fluid) -> Module:
    """The fourier.py of a fluid whose sums converge."""
    steps = [
        *fourier.explicit(fourier.point_force_atoms()).items(),
        (gap, fourier.point_force_gap(abs(DIRECT.Z), 2 * sp.Min(z, z0))),
    ]
    functions = [
        tensor_function(
            fluid,
            "tensor",
            (),
            steps,
            """Ĝ(q) = ∫ G exp(−i q·ρ) d²ρ at unit viscosity, complex (..., 3, 3), q = 0 included.

            z is the target's height and z0 the source's. P = 2 exp(−q|Z|) and N = −sign(Z) P,
            for Z = z − z0 (direct) and Z = z + z0 (image); gap = (P_direct − P_image)/q.
            """,
        ),
        Function(
            "pumped_flow",
            (force, z, *fluid.arguments),
            force * fourier.uniform_limit(fluid)[0, 0].subs(z0, z),
            """The uniform flow above a sheet of wall-parallel forces at height z.

            It is Ĝ(0)·force: for one force per unit area, at unit viscosity.
            """,
        ),
    ]
    doc = "The Green's function, transformed along the wall."
    return Module(f"{fluid.package}.fourier", doc, functions)

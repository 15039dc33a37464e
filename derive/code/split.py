"""Generate the smooth part of a Green's function, for Ewald sums."""

from ciliasym.derive.code.fourier import tensor_function
from ciliasym.derive.code.potentials import atom_steps, radial_step
from ciliasym.derive.code.potentials import module as potentials_module
from ciliasym.derive.code.real_space import radial_count, radial_parts
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import CENTRES, DIRECT, IMAGE, x, xi, y, z, z0


def module(fluid: Fluid) -> Module:
    """The split.py of a fluid whose sums converge."""
    (parts, form), count = radial_parts(fluid), radial_count(fluid)
    steps = [radial_step(c, x**2 + y**2 + c.Z**2, count) for c in CENTRES]
    functions = [
        Function(
            "smooth",
            (x, y, z, z0, xi, *fluid.arguments),
            form,
            """The long-range part of G at unit viscosity, (..., 3, 3).

            It is G with erf(ξR)/R in place of the potential 1/R. It is finite at zero separation,
            and the rest of the tensor falls as exp(−ξ²R²).
            """,
            [*steps, *parts],
        ),
        tensor_function(
            fluid,
            "smooth_fourier",
            (xi,),
            atom_steps(DIRECT.Z, IMAGE.Z),
            """The in-plane transform of `smooth`, complex (..., 3, 3), q = 0 included.

            It falls at least as fast as exp(−q²/4ξ²), times a polynomial.
            """,
        ),
    ]
    doc = "The smooth, long-range part of the Green's function, for Ewald sums."
    return Module(f"{fluid.package}.split", doc, functions, uses=[potentials_module()])

"""The Ewald split, which makes lattice sums of the Blake tensor converge exponentially."""

import sympy as sp

from ciliasym.derive import blake, fourier, potentials
from ciliasym.derive.emit import Function, Module
from ciliasym.derive.fourier import xi
from ciliasym.derive.operators import (
    CENTRES,
    DIRECT,
    IMAGE,
    in_real_space,
    isotropic_parts,
    radial,
    realize,
    x,
    y,
    z,
    z0,
)


def module() -> Module:
    """generated/split.py."""
    tensor = blake.operator().applyfunc(lambda entry: realize(entry, in_real_space))
    parts, form = isotropic_parts(tensor, (x, y))
    radials = [radial(centre, n) for centre in CENTRES for n in (1, 2, 3)]
    steps = [
        *(potentials.radial_step(centre, x**2 + y**2 + centre.Z**2, 3) for centre in CENTRES),
        *((name, sp.collect(8 * sp.pi * v, radials, sp.factor) / (8 * sp.pi)) for name, v in parts),
    ]
    functions = [
        Function(
            "smooth_blake",
            (x, y, z, z0, xi),
            form,
            """The long-range part of the Blake tensor at unit viscosity, (..., 3, 3).

            It is the Blake tensor with erf(ξR)/R in place of the potential 1/R. It is finite at
            zero separation, and the rest of the tensor falls as exp(−ξ²R²).
            """,
            steps,
        ),
        fourier.tensor_function(
            "smooth_blake_fourier",
            (xi,),
            potentials.atom_steps(DIRECT.Z, IMAGE.Z),
            """The in-plane transform of `smooth_blake`, complex (..., 3, 3), q = 0 included.

            It falls at least as fast as exp(−q²/4ξ²), times a polynomial.
            """,
        ),
    ]
    doc = "The smooth, long-range part of the Blake tensor, for Ewald sums."
    return Module("split", doc, functions, uses=[potentials.module()])

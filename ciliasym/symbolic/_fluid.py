"""The Green's function, its transform, and the kernels that follow from that."""

from typing import NamedTuple

import sympy as sp

from ciliasym._base import checks
from ciliasym._model.fluid import Wall
from ciliasym.derive.algebra import by_monomial
from ciliasym.derive.mathematics import fourier, modes
from ciliasym.derive.mathematics import green as real_stage
from ciliasym.derive.mathematics import kernels as kernel_stage
from ciliasym.derive.operators import DIRECT, IMAGE, gathered, z
from ciliasym.derive.symbols import ALONG_X, ENTRIES, KERNELS, gxz, gzx, height, p, q, z0
from ciliasym.symbolic import _symbols as symbols
from ciliasym.symbolic._translate import AnyFluid, Medium, plain


class Kernels(NamedTuple):
    """The kernels, as `kernels` gives them.

    Attributes
    ----------
    g0, g1, g2 : sympy.Expr
        The kernels that are even in the wavevector.
    g3 : sympy.Expr
        The odd kernel, which a boundary causes. It is not part of M: use M − g3.
    M, S : sympy.Expr
        M sets the frequency of a wave, and S its stability.

    Examples
    --------
    >>> cs.symbolic.kernels(cs.Unbounded()).g3
    0
    """

    g0: sp.Expr
    g1: sp.Expr
    g2: sp.Expr
    g3: sp.Expr
    M: sp.Expr
    S: sp.Expr


def green(fluid: AnyFluid = Wall(), *, bead_radius: sp.Expr | float | None = None) -> sp.Matrix:
    """The Green's function: the velocity per force, at unit viscosity.

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid. A class keeps its parameters as symbols.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    sympy.Matrix, shape (3, 3)
        With rows by the component of the velocity, in `x`, `y` (the target less the source), `z`
        (the target's height) and `z0` (the source's). For a fluid from conditions, such as
        `Channel`, it is Blake's tensor plus integrals, which `evalf` and `lambdify` evaluate.

    Raises
    ------
    InputError
        If `bead_radius` is negative, or given for a fluid from a tensor.

    Examples
    --------
    >>> cs.symbolic.green(cs.Unbounded())[1, 1].subs({"x": 1, "y": 0, "z": "z0"})
    1/(8*pi)
    """
    medium = Medium.of(fluid, bead_radius)
    if medium.stated is None:
        return sp.Matrix(medium.matrix)
    inverses = list(real_stage.DISTANCES)
    tensor = real_stage.tensor(medium.stated).applyfunc(lambda entry: gathered(entry, inverses))
    return sp.Matrix(medium.filled(tensor.xreplace(real_stage.DISTANCES) + medium.reflection()))


def _with_height_differences(entry: sp.Expr) -> sp.Expr:
    """`entry` with the derivation's shorthand symbols written out in z and z0.

    |z − z0| is written as a square root, which SymPy can differentiate without assumptions.
    """
    Z, (P, N, _) = plain(DIRECT.Z), fourier.point_force_side(1)
    depth, sign = sp.sqrt(Z**2), sp.Piecewise((1, Z > 0), (-1, Z < 0), (0, True))
    odd = DIRECT.symbol("N")
    terms = by_monomial(entry.xreplace({fourier.gap: fourier.GAP}), [odd])
    multiple, rest = sp.div(terms.get(odd, sp.S.Zero), DIRECT.Z, z)
    atoms = {
        name: v for name, v in fourier.explicit((P, N, sp.S.Zero)).items() if "N_d" not in name.name
    }
    atoms[DIRECT.symbol("P")] = P.subs(fourier.Z, depth)
    even = gathered(
        terms.get(1, sp.S.Zero), [DIRECT.symbol("P"), IMAGE.symbol("P"), IMAGE.symbol("N")]
    )
    return even.xreplace(atoms) + (multiple * depth + rest * sign) * N.subs(fourier.Z, depth)


def green_fourier(
    fluid: AnyFluid = Wall(), *, bead_radius: sp.Expr | float | None = None
) -> sp.Matrix:
    """The transform of `green` along the boundary, ∫ G exp(−i qx x − i qy y) dx dy.

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid that is not from a tensor. A class keeps its parameters as symbols.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    sympy.Matrix, shape (3, 3)
        In `qx`, `qy`, `z` and `z0`. At q = 0, take a limit; under a ceiling it depends on the
        direction. The `ends` affect that one mode alone, and play no part here.

    Raises
    ------
    InputError
        If the fluid is from a tensor.

    Examples
    --------
    >>> cs.symbolic.green_fourier()[1, 1].subs({"qx": 1, "qy": 0, "z": 1, "z0": 1})
    1/2 - exp(-2)/2
    """
    medium = Medium.of(fluid, bead_radius)
    sharp = {centre.symbol("Gamma"): 0 for centre in (DIRECT, IMAGE)}
    tensor = fourier.tensor(medium.images("green_fourier")).xreplace(sharp)
    length = sp.sqrt(symbols.qx**2 + symbols.qy**2)
    polar = {q: length, fourier.cx: symbols.qx / length, fourier.cy: symbols.qy / length}
    tensor = tensor.applyfunc(_with_height_differences)
    if medium.conditions:
        tensor += modes.in_plane(ALONG_X).xreplace(medium.reflected_entries(z, z0))
    return sp.Matrix(medium.filled(tensor.xreplace(polar)))


def _reflected_kernels(medium: Medium) -> dict[sp.Symbol, sp.Expr]:
    """What a reflection adds to g0 to g3."""
    at_level = medium.reflected_entries(height, height)
    entries = {name: value.xreplace({q: p / height}) for name, value in at_level.items()}
    # At equal heights, reciprocity ties two entries together.
    found = kernel_stage.kernels_of(modes.in_plane(ALONG_X.xreplace({gzx: gxz})))
    return {g: sp.collect(found[g], ENTRIES, sp.factor).xreplace(entries) for g in KERNELS[:4]}


def kernels(
    fluid: AnyFluid = Wall(),
    regularized: bool = False,
    *,
    bead_radius: sp.Expr | float | None = None,
) -> Kernels:
    """The kernels of the `leading` theory. H_1 transforms to (π·height·size/8)(M − g3 − iS).

    The paper's regulator is off by default here, and on by default in `ciliasym.kernels`.

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid that is not from a tensor. A class keeps its parameters as symbols.
    regularized : bool
        Whether to include the paper's regulator exp(−2p·radius/height).
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    Kernels
        In `p` (the wavenumber times the height), `psi` (the angle from c to the wavevector),
        `chi`, `A2`, `B2`, `C2` and `D2`. The regulator brings in `radius` and `height`, and a bead
        radius or a `depth` brings in `height`. In floating point those under a ceiling lose up to
        five digits for each factor of ten by which p·depth/height is below 1.

    Raises
    ------
    InputError
        If the fluid is from a tensor.

    Examples
    --------
    >>> cs.symbolic.kernels().g3
    8*p*exp(-2*p)*cos(chi)*cos(psi)
    """
    medium = Medium.of(fluid, bead_radius)
    found = kernel_stage.kernels(medium.images("kernels"))
    if medium.conditions:
        found = found | {name: found[name] + g for name, g in _reflected_kernels(medium).items()}
    regulator = symbols.radius / symbols.height if checks.flag("regularized", regularized) else 0
    direction = {kernel_stage.pc: sp.cos(symbols.psi), kernel_stage.pb: sp.sin(symbols.psi)}
    whole = (kernel_stage.explicit(found[name].xreplace(found)) for name in KERNELS)
    return Kernels(
        *(medium.filled(g.xreplace(direction | {kernel_stage.regulator: regulator})) for g in whole)
    )

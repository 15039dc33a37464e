"""The waves of many cilia, and the drift of two."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ciliasym._model.fluid import Wall
from ciliasym._model.lattice import Lattice
from ciliasym.derive.algebra import complex_parts
from ciliasym.derive.mathematics import waves
from ciliasym.symbolic._coupling import Coupling
from ciliasym.symbolic._neighbours import Neighbours, placed, separations
from ciliasym.symbolic._orbit import AnyOrbit
from ciliasym.symbolic._symbols import Delta, kx, ky, qx, qy, x, y
from ciliasym.symbolic._translate import AnyFluid


class Wave(NamedTuple):
    """What `wave` gives, each over the free frequency Ω̄.

    Attributes
    ----------
    frequency : sympy.Expr
        ω of the wave (`kx`, `ky`).
    exponent : sympy.Expr
        σ, complex, of its perturbation (`qx`, `qy`).
    growth_rate : sympy.Expr
        The real part of σ.

    Examples
    --------
    >>> cs.symbolic.wave(cs.Unbounded(), harmonics=()).growth_rate.expand()
    0
    """

    frequency: sp.Expr
    exponent: sp.Expr
    growth_rate: sp.Expr


class Pair(NamedTuple):
    """What `pair` gives, each over the free frequency Ω̄.

    Attributes
    ----------
    drift : sympy.Expr
        The rate of change of the lag `Delta` = φ̄1 − φ̄2.
    potential : sympy.Expr
        U, with drift = −dU/dΔ and U(0) = 0.

    Examples
    --------
    >>> cs.symbolic.pair(cs.Unbounded()).potential.subs("Delta", 0)
    0
    """

    drift: sp.Expr
    potential: sp.Expr


def _bond_terms() -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """What one bond adds to ω, Re σ and Im σ, in the real and imaginary parts of H_n."""
    bond = {name: waves.H * sp.exp(-sp.I * at * waves.r) for at, name in waves.SUMS.items()}
    frequency, exponent = (sp.expand_complex(term.xreplace(bond)) for term in waves.wave_terms())
    return frequency, *complex_parts(exponent)


def wave(
    fluid: AnyFluid = Wall(),
    theory: str = "leading",
    harmonics: Sequence[int] = (2,),
    *,
    lattice: Lattice | None = None,
    neighbours: Neighbours = None,
    orbit: AnyOrbit = None,
    bead_radius: sp.Expr | float | None = None,
) -> Wave:
    """ω and σ for the wave φ̄ = ωt − k·r, with a perturbation exp(i q·r + σt).

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid. A class keeps its parameters as symbols.
    theory : {"leading", "quadratic"}
        First or second order in the orbit's radius and the amplitudes together.
    harmonics : sequence of int
        Those that the force and the friction have. Harmonic n brings the symbols An to Dn.
    lattice : Lattice, optional
        Where the cilia stand, with x along their beat, as in a `Carpet` whose `theta` is 0. Its
        sites become exact numbers where they can, such as (1/2, √3/2).
    neighbours : float or sequence of (x, y), optional
        With a lattice, a distance or separations as in `Carpet`; by default the nearest sites.
        Without one, the separations of all cilia that act on one, as lengths or expressions; by
        default ±(`x`, `y`), a row in which nearest neighbours couple.
    orbit : sympy.Expr, sequence of sympy.Expr or Orbit, optional
        An orbit near the circle, in any of the forms that `pair` takes.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    Wave
        In `kx`, `ky`, `qx`, `qy` and the symbols of `harmonic`. The cilia beat along x.

    Raises
    ------
    InputError
        If the theory is unknown, or `neighbours` is not a list of separations other than zero
        or does not fit the lattice.
    LimitError
        If `neighbours` takes in more than 200 sites of a lattice.

    Examples
    --------
    >>> cs.symbolic.wave(cs.Unbounded(), harmonics=()).frequency.subs({"x": 1, "y": 0})
    3*size*cos(kx)/2 + 1
    >>> wave = cs.symbolic.wave(cs.Unbounded, harmonics=(), lattice=cs.Lattice.triangular(1))
    >>> wave.frequency.subs({"kx": 0, "chi": 0})
    9*size*cos(sqrt(3)*ky/2)/4 + 3*size/2 + 1
    """
    sites, terms = separations(neighbours, lattice), _bond_terms()
    coupling = Coupling(fluid, theory, harmonics, orbit, bead_radius).every_harmonic()
    totals = sp.zeros(3, 1)
    for along, across in sites:
        at = placed(sp.Tuple(*coupling), (along, across))
        totals[0] += at[0][0]
        # A wavevector enters through its product with the separation alone.
        products = {
            waves.r: 1,
            waves.k: kx * along + ky * across,
            waves.q: qx * along + qy * across,
        }
        for n, (real, imaginary) in enumerate(at[1:], start=1):
            values = products | {waves.n: n, sp.re(waves.H): real, sp.im(waves.H): imaginary}
            totals += sp.Matrix(terms).xreplace(values)
    return Wave(1 + totals[0], totals[1] + sp.I * totals[2], totals[1])


def pair(
    fluid: AnyFluid = Wall(),
    theory: str = "leading",
    harmonics: Sequence[int] = (2,),
    *,
    orbit: AnyOrbit = None,
    bead_radius: sp.Expr | float | None = None,
) -> Pair:
    """The drift of the lag between two like cilia, and its potential.

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid. A class keeps its parameters as symbols.
    theory : {"leading", "quadratic"}
        First or second order in the orbit's radius and the amplitudes together.
    harmonics : sequence of int
        Those that the force and the friction have. Harmonic n brings the symbols An to Dn.
    orbit : sympy.Expr, sequence of sympy.Expr or Orbit, optional
        An orbit near the circle. One expression in `phi` is the relative change of the radius,
        such as `e*cos(2*phi)`. Two or three are coordinates along c, u and c × u in units of
        `radius`, such as `(cos(phi), (1 - e)*sin(phi))`. The difference from the circle counts in
        the order of the theory as the amplitudes do. Your symbols are taken as real and small.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    Pair
        In the lag `Delta` = φ̄1 − φ̄2 and the symbols of `harmonic`. As in `ciliasym.pair`, the
        second cilium stands at (`x`, `y`) from the first.

    Raises
    ------
    InputError
        If the theory is unknown, or the orbit is more than half a radius from the circle when its
        symbols are zero.

    Examples
    --------
    >>> drift = cs.symbolic.pair(cs.Unbounded()).drift
    >>> drift.subs({"x": 1, "y": 0, "chi": 0, "D2": 0}).expand()
    B2*size*sin(Delta)/2
    >>> import sympy
    >>> phi, e = cs.symbolic.phi, sympy.Symbol("e")
    >>> ellipse = (sympy.cos(phi), (1 - e) * sympy.sin(phi))
    >>> drift = cs.symbolic.pair(cs.Unbounded, "quadratic", orbit=ellipse).drift
    >>> drift.subs({"x": 1, "y": 0, "chi": 0, "A2": 0, "C2": 0, "D2": 0}).diff(e).expand()
    27*B2*size*sin(Delta)/16 - 9*B2*size*sin(3*Delta)/16
    """
    backward = Coupling(fluid, theory, harmonics, orbit, bead_radius).every_harmonic()
    forward = [sp.Tuple(*parts).xreplace({x: -x, y: -y}) for parts in backward]
    steady = forward[0][0] - backward[0][0]  # zero in a reciprocal fluid
    totals = sp.Matrix([steady, -steady * Delta])
    for n in range(1, len(forward)):
        values = {waves.n: n, waves.lag: Delta}
        for name, parts in ((waves.forward, forward[n]), (waves.backward, backward[n])):
            values |= {sp.re(name): parts[0], sp.im(name): parts[1]}
        totals += sp.Matrix(waves.pair_terms()).xreplace(values)
    return Pair(*totals)

"""A bead on springs: its motion, its phase reduction, and the locking of two."""

from typing import NamedTuple

import sympy as sp

from ciliasym._model.fluid import Wall
from ciliasym.derive import symbols
from ciliasym.derive.mathematics import beat, elastic, rotors
from ciliasym.derive.mathematics import green as green_stage
from ciliasym.symbolic._fluid import green
from ciliasym.symbolic._symbols import Delta, f, height, memory, phi, x, y, z, z0, zeta
from ciliasym.symbolic._translate import AnyFluid, Medium, plain

_PROFILES = {beat.force: f(phi), beat.friction: zeta(phi)}


class ElasticReduction(NamedTuple):
    """What `elastic_reduction` gives: dφ/dt = rate + response · v, in a flow v.

    Attributes
    ----------
    rate : sympy.Expr
        That of a lone bead.
    response : sympy.Matrix, shape (3, 1)
        Along the orbit, outward, and out of its plane.
    memory : sympy.Eq
        The equation of which `memory(phi)`, the time τ, is the periodic solution.

    Examples
    --------
    >>> cs.symbolic.elastic_reduction().rate
    f(phi)/(radius*zeta(phi))
    """

    rate: sp.Expr
    response: sp.Matrix
    memory: sp.Eq


class ElasticPair(NamedTuple):
    """What `elastic_pair` gives.

    Attributes
    ----------
    drift : sympy.Expr
        The rate of change of the lag `Delta` = φ1 − φ2, in radians per unit of time.
    locking_rate : sympy.Expr
        The rate at which the lag approaches its stable value, per unit of time.

    Examples
    --------
    >>> cs.symbolic.elastic_pair(cs.Unbounded()).drift.subs({"x": 1, "y": 0, "chi": 0})
    -3*Omega**2*size*tau*sin(Delta)/2
    """

    drift: sp.Expr
    locking_rate: sp.Expr


def elastic_motion(wall_friction: AnyFluid | None = None) -> sp.Matrix:
    """The equations of motion of a lone bead that springs hold near a circle.

    Parameters
    ----------
    wall_friction : Fluid or its class, optional
        The fluid whose boundary changes the bead's mobility. By default none does.

    Returns
    -------
    sympy.Matrix, shape (3, 1)
        The rates of `phi`, `stretch` (outward from the circle) and `offset` (out of its plane).
        They hold the functions `f(phi)` and `zeta(phi)`, `stiffness`, `normal_stiffness` and the
        orbit's `radius`; and with wall friction, `height` and `chi`.

    Raises
    ------
    InputError
        If the fluid is from a tensor.

    Examples
    --------
    >>> cs.symbolic.elastic_motion()[1]
    -stiffness*stretch/zeta(phi)
    """
    if wall_friction is None:
        free = elastic.rates().xreplace(dict.fromkeys(elastic.BOUNDARY_TERMS, 0))
        return sp.Matrix(plain(free.xreplace(_PROFILES)))
    medium = Medium.of(wall_friction, 0)
    own = green_stage.self_mobility(medium.images("wall_friction"))
    own += medium.reflection().xreplace({symbols.x: 0, symbols.y: 0, symbols.z0: symbols.z})
    own = own.xreplace({symbols.z: elastic.position()[2]})
    values = {elastic.parallel: own[0, 0], elastic.normal: own[2, 2]}
    return sp.Matrix(medium.filled(elastic.rates().xreplace(values | _PROFILES)))


def elastic_reduction() -> ElasticReduction:
    """The phase reduction of `elastic_motion`, for any stiffness and without wall friction.

    With wall friction there is no closed form, and `Cilium` solves the same equation numerically.

    Returns
    -------
    ElasticReduction
        In the functions `f(phi)`, `zeta(phi)` and `memory(phi)`, `stiffness` and `radius`.

    Examples
    --------
    >>> cs.symbolic.elastic_reduction().response[1]
    -f(phi)*memory(phi)/(radius**2*zeta(phi))
    """
    results = (rotors.free_rate(), rotors.response(), rotors.memory_rate() / rotors.free_rate())
    rate, response, slope = (
        plain(r.xreplace(_PROFILES | {rotors.tau: memory(phi)})) for r in results
    )
    return ElasticReduction(rate, sp.Matrix(response), sp.Eq(memory(phi).diff(phi), slope))


def elastic_pair(
    fluid: AnyFluid = Wall(), *, bead_radius: sp.Expr | float | None = None
) -> ElasticPair:
    """How two like rotors on springs lock, with constant force and friction and small orbits.

    Parameters
    ----------
    fluid : Fluid or its class
        Any fluid. A class keeps its parameters as symbols.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    ElasticPair
        In the rate `Omega`, the relaxation time `tau` (friction over stiffness), `size` (3/2 of
        the bead's Stokes radius), `height` and `chi`. The second rotor stands at (`x`, `y`) from
        the first, and both beat along x.

    Raises
    ------
    InputError
        If `bead_radius` is negative, or given for a fluid from a tensor.

    Examples
    --------
    >>> cs.symbolic.elastic_pair(cs.Unbounded()).locking_rate.subs({"x": 1, "y": 0, "chi": 0})
    3*Omega**2*size*tau/2
    """
    medium, plane = Medium.of(fluid, bead_radius), plain(beat.frame(sp.S.Zero))[:2, :]
    back = green(fluid, bead_radius=bead_radius).xreplace({z: height, z0: height})
    forth, back = (plane * G * plane.T for G in (back.xreplace({x: -x, y: -y}), back))
    names = plain(rotors.IN_PLANE.row_join(symbols.RETURNING))
    entries = dict(zip(names, forth.row_join(back), strict=True))
    # A user's tensor need not be reciprocal.
    total = rotors.drift() if medium.stated else rotors.drift(symbols.RETURNING)
    total = plain(total.subs(beat.friction, beat.FRICTION_SCALE / beat.viscosity))
    amplitudes = [-total.coeff(wave(Delta)) for wave in (sp.sin, sp.cos)]
    common = sp.gcd(*amplitudes)  # positive, so it can leave the root
    restoring, bias = (sp.cancel(each / common).xreplace(entries) for each in amplitudes)
    in_phase = medium.stated and not medium.stated.bounded
    rate = restoring if in_phase else sp.sqrt(restoring**2 + bias**2)
    return ElasticPair(total.xreplace(entries), common * rate)

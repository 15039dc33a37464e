"""The claims about fluids that are solved mode by mode."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import mpmath
import sympy as sp

from ciliasym.derive.conditions import Conditions, rows_of
from ciliasym.derive.errors import ProofError
from ciliasym.derive.fluids import from_conditions
from ciliasym.derive.fluids.channel import FLUID as CHANNEL
from ciliasym.derive.fluids.layer import FLUID as LAYER
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import fourier, modes
from ciliasym.derive.mathematics.modes import NO_SLIP_WALL, PHASE
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import (
    DIRECT,
    cx,
    cy,
    depth,
    gap,
    pressure_gradient,
    q,
    source_radius,
    target_radius,
    viscosity_ratio,
    x,
    y,
    z,
    z0,
)

_DIGITS, _FAR = 70, 32  # a flow that dies away is taken to vanish at _FAR/q


def _explicit(expression: Any) -> Any:
    return modes.with_cubic(expression, modes.cubic_solution())


def _mode_claims() -> list[str]:
    every = _explicit(modes.short_modes().row_join(modes.long_modes()))
    wave = sp.exp(sp.I * q * x)
    velocity, pressure = wave * PHASE * every, wave * modes.pressure(PHASE * every)
    pushing = sp.Matrix.vstack(pressure.diff(x), 0 * pressure, pressure.diff(z))
    steps: list[sp.Matrix] = []
    for flows in modes.short_modes(), modes.long_modes():
        source = modes.jump(flows) * flows.T
        steps += map(_explicit, (flows * source, modes.stress(flows) * source + sp.eye(3)))
    return [
        prove(
            "Each mode is incompressible, and obeys the Stokes equation.",
            velocity[0, :].diff(x) + velocity[2, :].diff(z),
            velocity.diff(x, 2) + velocity.diff(z, 2) - pushing,
        ),
        prove(
            "At the force the velocity is continuous, and the stress falls by the force.", *steps
        ),
    ]


def _blake_claim() -> str:
    residuals, radii = [], (target_radius, source_radius)
    below = modes.amplitudes(NO_SLIP_WALL, modes.short_modes())
    for side, middle in (-1, below), (1, below + modes.jump(modes.short_modes())):
        direct = fourier.explicit(fourier.point_force_side(side))
        atoms = fourier.explicit(fourier.point_force_side(1))
        atoms |= {name: value for name, value in direct.items() if name.name.endswith(DIRECT.name)}
        images = fourier.tensor(WALL.between(*radii)).xreplace({gap: fourier.GAP, cx: 1, cy: 0})
        solved = PHASE * modes.between(modes.short_modes(), middle, radii) * PHASE.H
        residuals.append(solved - images.xreplace(atoms))
    return prove("A no-slip floor with no ceiling gives Blake's tensor, for beads too.", *residuals)


def _numerator(residual: sp.Expr) -> sp.Expr:
    """Multiplied out. Unlike lowest terms, that takes no search for common factors."""
    rational, functions = modes.with_names(residual)
    ring = sp.QQ[tuple(sorted(rational.free_symbols | {q}, key=str))]
    return ring.from_sympy(rational.as_numer_denom()[0]).as_expr().xreplace(functions)


_prove = partial(prove, normal_form=_numerator)


def fluid_claims(fluid: Conditions) -> list[str]:
    """Prove what makes the fluid's solution its Green's function."""
    left = []
    for flows in modes.short_modes(), modes.long_modes():
        below = modes.amplitudes(fluid, flows)
        above = below + modes.jump(flows)
        left += [modes.at_floor(fluid, flows) * below, modes.at_ceiling(fluid, flows) * above]
    claims = [_prove("It meets the conditions on the floor and on the ceiling.", *left)]
    if not fluid.is_isotropic:
        return claims
    below = modes.amplitudes(fluid, modes.short_modes())
    claims.append(_prove("It is reciprocal.", below + modes.jump(modes.short_modes()) - below.T))
    if modes.decay(fluid) > 1:
        limit, sheet = modes.long_wave_limit(fluid), modes.sheet_flow(fluid).below
        gradient = modes.closing_gradient(fluid) if modes.decay(fluid) == 2 else 0
        claims.append(
            _prove(
                "As q → 0 it tends to the uniform flow of open ends across q, and of closed ends "
                "along q.",
                limit[1, 1] - sheet.subs(pressure_gradient, 0),
                limit[0, 0] - sheet.subs(pressure_gradient, gradient),
            )
        )
    return claims


def integrated(fluid: Conditions, values: Mapping[sp.Symbol, Any]) -> Any:
    """ĝ at these values of q, z, z0 and the fluid's arguments, by mpmath alone.

    Stokes' equations are integrated upwards as a first-order system in the velocity and the stress.
    A flow without a ceiling, or in a second fluid, is one that vanishes very far up.
    """
    k, top = (mpmath.mpf(values.get(name, 0)) for name in (q, depth))
    at, source = (mpmath.mpf(values[name]) for name in (z, z0))
    slopes, i = mpmath.zeros(6), mpmath.j
    for row, column, value in (
        *((0, 3, 1), (0, 2, -i * k), (1, 4, 1), (2, 0, -i * k)),  # stress, and incompressibility
        *((3, 0, 4 * k**2), (3, 5, -i * k), (4, 1, k**2), (5, 3, -i * k)),  # balance of forces
    ):
        slopes[row, column] = value

    def rows(condition: Any) -> Any:
        return mpmath.matrix(rows_of(condition).xreplace(values).evalf(mpmath.mp.dps).tolist())

    far = mpmath.expm(slopes * _FAR / k)[:3, :]
    ceiling = mpmath.eye(6)[3:, :]
    beyond = mpmath.eye(6)
    impedance = -(far[:, 3:] ** -1) * far[:, :3]
    if fluid.ceiling:
        ceiling = rows(fluid.ceiling)
        impedance *= mpmath.mpf(sp.sympify(fluid.viscosity_above).xreplace(values))
    beyond[3:, :3] = -impedance
    ceiling, force = ceiling * beyond, -mpmath.eye(6)[:, 3:]
    system, driven = mpmath.zeros(6), mpmath.zeros(6, 3)
    system[:3, :], system[3:, :] = rows(fluid.floor), ceiling * mpmath.expm(slopes * top)
    driven[3:, :] = -ceiling * mpmath.expm(slopes * (top - source)) * force
    flow = mpmath.expm(slopes * at) * system**-1 * driven
    flow += mpmath.expm(slopes * (at - source)) * force * (at > source)
    phase = mpmath.diag([i, i, 1])
    return phase.H * flow[:3, :] * phase


def _value_at(matrix: sp.Matrix, point: Mapping[sp.Symbol, Any]) -> Any:
    return sp.lambdify(list(point), matrix.tolist(), "mpmath")(*map(mpmath.mpf, point.values()))


def numerical_claim(fluid: Conditions) -> str:
    """Both closed forms against `integrated`: a long wave below the force, a short one above."""
    claim = "It equals a numerical integration of Stokes' equations, to 20 digits."
    values = {name: sp.Rational(9 + 4 * n, 7) for n, name in enumerate((depth, *fluid.parameters))}
    for side, (flows, *sevenths) in enumerate(
        [(modes.long_modes(), 2, 3, 5), (modes.short_modes(), 15, 6, 4)]
    ):
        point = values | {s: sp.Rational(n, 7) for s, n in zip((q, z, z0), sevenths, strict=True)}
        middle = modes.amplitudes(fluid, flows) + side * modes.jump(flows)
        with mpmath.workdps(_DIGITS):
            target, middle, source = (
                mpmath.matrix(_value_at(_explicit(each), point))
                for each in (flows, middle, flows.xreplace({z: z0}).T)
            )
            found = target * middle * source
            if not mpmath.norm(found - integrated(fluid, point)) < 1e-20 * mpmath.norm(found):
                raise ProofError(f"Could not prove: {claim}")
    return claim


def _comparisons() -> list[str]:
    channel, layer = (modes.amplitudes(each, modes.short_modes()) for each in (CHANNEL, LAYER))
    stiff = layer.subs(viscosity_ratio, 1 / viscosity_ratio)
    limit = modes.long_wave_limit(CHANNEL)
    return [
        _prove(
            "A `Layer` under an ever more viscous fluid tends to a `Channel`.",
            modes.lowest_terms(stiff).subs(viscosity_ratio, 0) - channel,
        ),
        _prove(
            "Under air, a `Layer` is half of a `Channel` that holds a force and its mirror image.",
            _mirrored_residual(),
        ),
        prove(
            "Far along a `Channel`, the flow is Liron and Mochon's dipole.",
            modes.dipole(limit[0, 0] - limit[1, 1])[0, 0].subs(y, 0)
            - 3 * z * (depth - z) * z0 * (depth - z0) / (2 * sp.pi * depth**3 * x**2),
        ),
    ]


def _mirrored_residual() -> sp.Matrix:
    """Below both forces. With q = 1 the depth still takes every value, in wavelengths."""
    flows, doubled = modes.short_modes(), {depth: 2 * depth}
    wide = flows.xreplace(doubled)
    sources = wide + sp.diag(1, 1, -1) * wide.xreplace({z: 2 * depth - z})
    both = wide * modes.amplitudes(CHANNEL, flows).xreplace(doubled)
    layer = modes.transform(LAYER, flows)[0].subs(viscosity_ratio, 0)
    return (both * sources.xreplace({z: z0}).T - layer).subs(q, 1)


@cache
def claims() -> tuple[list[str], list[str]]:
    """Those that hold once, and those that hold for each fluid."""
    fluids = from_conditions().values()
    each = [claim for fluid in fluids for claim in (*fluid_claims(fluid), numerical_claim(fluid))]
    return [*_mode_claims(), _blake_claim(), *_comparisons()], each

"""The code of fluids that are solved mode by mode: what all share, and a module for each.

The runtime multiplies modes, amplitudes and modes again to get ĝ less Blake's. Where q·depth < 1
it takes the long modes, which are power series, so that no digits cancel.
"""

import re

import sympy as sp

from ciliasym.derive.code.fourier import POLAR
from ciliasym.derive.code.real_space import bilinear
from ciliasym.derive.conditions import Conditions
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, polynomial
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import averaging, beat, kernels, modes
from ciliasym.derive.mathematics.modes import Cubic
from ciliasym.derive.operators import isotropic_parts
from ciliasym.derive.symbols import (
    ALONG_X,
    AMPLITUDES,
    AT_SOURCE,
    AT_TARGET,
    BESSELS,
    ENTRIES,
    KERNELS,
    chi,
    cx,
    cy,
    depth,
    friction,
    gxz,
    gzx,
    height,
    normal,
    parallel,
    pb,
    pc,
    pressure_gradient,
    q,
    qx,
    qy,
    radius,
    rho,
    t,
    tz,
    viscosity,
    x,
    y,
    z,
    z0,
)

# For arguments up to 1, the first term that these series leave out is under 1e-17 of the sum.
SERIES_TERMS = 10


def _with_named_functions(matrix: sp.Matrix) -> tuple[sp.Matrix, list[Step]]:
    """`matrix` with a name for each exponential and each `Cubic`, and the steps for those."""
    names, steps = {}, []
    for cubic in sorted(matrix.atoms(Cubic), key=str):
        n, at = cubic.args
        series = sp.Poly(modes.cubic_series(SERIES_TERMS + 1).diff(z, n).subs(z, 1), q)
        names[cubic] = sp.Symbol(f"cubic{n}")
        terms = [series.nth(2 * k) for k in range(SERIES_TERMS + 1)]
        steps.append((names[cubic], at ** (3 - n) * polynomial(terms, (q * at) ** 2)))
    decay = sp.Symbol("decay")
    if matrix.has(sp.exp(-2 * q * depth)):
        matrix, steps = matrix.subs(sp.exp(-q * depth), decay), [(decay, sp.exp(-q * depth))]
    return matrix.xreplace(names), steps


def _mode_functions() -> list[Function]:
    def gathered(entry: sp.Expr) -> sp.Expr:
        """Under each exponential, which must stay whole or it would overflow."""
        names = {f: sp.Dummy() for f in sorted(entry.atoms(sp.exp, Cubic), key=str)}
        whole = sp.collect(sp.expand(entry.xreplace(names)), list(names.values()), sp.factor_terms)
        return whole.xreplace({name: f for f, name in names.items()})

    functions = []
    for name, flows, last, which in (
        ("floor_modes", modes.floor_modes(), (), "three modes that die away from the floor"),
        ("short_modes", modes.short_modes(), (depth,), "six exponential modes, for q·depth ≥ 1"),
        ("long_modes", modes.long_modes(), (), "six modes that are power series, for q·z ≤ 1"),
    ):
        matrix, steps = _with_named_functions(modes.on_sphere(flows, radius).applyfunc(gathered))
        doc = f"The {which}, as columns.\n\nEach is averaged over a sphere at height z."
        functions.append(Function(name, (q, z, radius, *last), matrix, doc, steps))
    return functions


def _hankel_functions() -> list[Function]:
    b0, b1, b2 = BESSELS
    power = sp.Symbol("power")
    series = [sp.series(sp.besselj(n, t), t, 0, 2 * SERIES_TERMS + n).removeO() for n in (1, 2)]
    small = tuple(
        polynomial([each.coeff(t, n + 2 * k) for k in range(SERIES_TERMS)], t**2)
        for n, each in enumerate(series, start=1)
    )
    first = sp.besselj(1, t) / t
    second = sp.expand_func(sp.besselj(2, t)) / t**2
    closed = call("_bessel_closed", sp.Max(power, 1))
    patched = call("patched", closed, power < 1, sp.Symbol("_bessel_series"), power)
    scalars = sp.Matrix([value for _, value in modes.hankel_integrands()[0]])
    weights = (
        scalars.xreplace({x: rho, y: 0}).jacobian(ENTRIES)
        * ALONG_X.reshape(9, 1).jacobian(ENTRIES).T
    )
    return [
        Function(
            "_bessel_series", (t,), small, "J_1(t)/t and J_2(t)/t², for t < 1.", kind="helper"
        ),
        Function(
            "_bessel_closed",
            (t,),
            (first, second),
            "J_1(t)/t and J_2(t)/t², for t ≥ 1.",
            kind="helper",
        ),
        Function(
            "hankel_weights",
            (q, rho),
            weights,
            """What each entry of ĝ (columns, row by row) adds to each scalar of `tensor` (rows).

            The scalars at the distance rho along the floor are the integrals of that over q.
            """,
            [(power, q * rho), (b0, sp.besselj(0, power)), ((b1, b2), patched)],
        ),
    ]


def _theory_functions() -> list[Function]:
    # Between equal heights, reciprocity makes ĝ symmetric.
    found = kernels.kernels_of(modes.in_plane(ALONG_X.subs(gzx, gxz)))
    entries = sp.Matrix(3, 3, sp.symbols("G:3:3"))
    harmonic = averaging.leading_harmonic(lambda mode: averaging.mode_of(mode, entries))
    return [
        Function(
            "kernels",
            (*ENTRIES, pc, pb, chi, *AMPLITUDES, height),
            KERNELS,
            """(g0, g1, g2, g3, M, S) of these entries of ĝ, taken at the orbits' height.

            The wavevector is along the unit vector pc·c + pb·b.
            """,
            [*averaging.TILT_STEPS, *found.items()],
        ),
        Function(
            "leading_weights",
            (chi, *AMPLITUDES),
            entries.applyfunc(lambda entry: sp.factor_terms(harmonic.coeff(entry))),
            "The weight in H_1/size of each entry of G, along c, b and z, under `leading`.",
            averaging.TILT_STEPS,
        ),
        Function(
            "friction",
            (friction, viscosity, parallel, normal, tz),
            beat.friction_with(beat.along_tangent(sp.diag(parallel, parallel, normal))),
            "The friction of a bead to whose mobility the boundaries add `parallel` and `normal`.",
        ),
    ]


def module() -> Module:
    """generated/modes.py."""
    parts, form = modes.hankel_integrands()
    scalars = [name for name, _ in parts]
    square, inverse, strength = sp.symbols("square inverse strength")
    dipole, _ = isotropic_parts(modes.dipole(strength), (x, y))
    functions = [
        *_mode_functions(),
        Function(
            "in_plane",
            (qx, qy, *ENTRIES),
            modes.in_plane(ALONG_X),
            "Ĝ(qx, qy), complex (..., 3, 3), from the entries of ĝ at |q|.",
            POLAR,
        ),
        Function(
            "turning",
            (cx, cy),
            modes.turning(),
            "Takes a mode to its velocity, for q along (cx, cy).",
        ),
        *_hankel_functions(),
        *Function(
            "tensor", (x, y, *scalars), form, "G, (..., 3, 3), from its five scalars."
        ).with_scalar_twin(),
        *Function(
            "coupling",
            (x, y, *scalars, *AT_TARGET, *AT_SOURCE),
            bilinear(parts),
            "t·G·s, from the five scalars of G.",
        ).with_scalar_twin(),
        *Function(
            "dipole",
            (square, strength),
            tuple(sp.factor(value).subs(x**2 + y**2, 1 / inverse) for _, value in dipole[:2]),
            "The first two scalars of the flow whose transform is strength·q̂q̂, at ρ² = square.",
            [(inverse, 1 / square)],
        ).with_scalar_twin(),
        *_theory_functions(),
    ]
    return Module("modes", "What all fluids share that are solved mode by mode.", functions)


def _amplitude_functions(fluid: Conditions) -> list[Function]:
    short = modes.reflected_amplitudes(fluid, modes.short_modes())
    matrices = {"floor": short[:3, :3]}
    if fluid.ceiling:
        matrices = {"short": short, "long": modes.reflected_amplitudes(fluid, modes.long_modes())}
    functions = []
    for name, amplitudes in matrices.items():
        matrix, steps = _with_named_functions(amplitudes)
        doc = f"The matrix C for which ĝ less Blake's is U(z)·C·U(z0)ᵀ, with U the `{name}_modes`."
        functions.append(Function(f"{name}_amplitudes", (q, *fluid.arguments), matrix, doc, steps))
    return functions


def _sheet_functions(fluid: Conditions) -> list[Function]:
    flow = modes.sheet_flow(fluid)
    results = sp.Tuple(flow.above.subs(z, depth), flow.flux, pressure_gradient)
    gradients = {"open": sp.S.Zero}
    if not fluid.ceiling:
        results = sp.Tuple(flow.above, 0, 0)
    elif modes.decay(fluid) == 2:
        gradients["closed"] = modes.closing_gradient(fluid)

    def from_bead(value: sp.Expr) -> sp.Expr:
        return sp.factor(modes.on_sphere(value, radius, z0).subs(q, 0), wrt=z0)

    functions = [
        Function(
            f"{ends}_ends",
            (z0, radius, *fluid.arguments),
            tuple(map(from_bead, results.subs(pressure_gradient, gradient))),
            f"""The speed at the top, the flux and the pressure gradient, with {ends} ends.

            A sphere at height z0 on each unit of area drives them, with a unit level force.
            """,
        )
        for ends, gradient in gradients.items()
    ]
    if fluid.ceiling and not modes.has_free_ceiling(fluid):
        conductance = sp.factor(-flow.flux.diff(pressure_gradient))
        doc = "The flux that a unit fall of pressure drives."
        functions.append(Function("conductance", fluid.arguments, conductance, doc))
    return functions


def fluid_module(fluid: Conditions) -> Module:
    """The module of one fluid."""
    decay = modes.decay(fluid) if fluid.is_isotropic else 1  # which promises no endless sum
    functions = [
        *_amplitude_functions(fluid),
        *(_sheet_functions(fluid) if decay > 1 else ()),
    ]
    facts = [
        ("PARAMETERS", tuple(str(each) for each in fluid.arguments if each not in (cx, cy))),
        ("HAS_CEILING", bool(fluid.ceiling)),
        ("NO_SLIP_FLOOR", modes.has_no_slip_floor(fluid)),
        ("ISOTROPIC", fluid.is_isotropic),
        ("DECAY", decay),
    ]
    if fluid.arguments:
        doc = "The longest length in ĝ, which is smooth for wavenumbers below one over it."
        functions.append(Function("far_length", fluid.arguments, modes.far_length(fluid), doc))
    else:
        facts.append(("FAR_LENGTH", float(modes.far_length(fluid))))
    stem = re.sub(r"(?<=.)(?=[A-Z])", "_", fluid.name).lower()
    doc = f"The fluid {fluid.name}, mode by mode."
    return Module(f"fluids.{stem}", doc, functions, facts=facts)

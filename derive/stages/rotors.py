"""The phase reduction of a bead on springs, and how two such rotors lock."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import x, y, z, z0
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.premise import bead_radius
from ciliasym.derive.proof import prove, prove_nonzero
from ciliasym.derive.stages import beat, elastic, green
from ciliasym.derive.stages.beat import chi, force, friction
from ciliasym.derive.stages.elastic import FLOW, GRADIENT, angle, radius
from ciliasym.derive.stages.inversion import WAVE, mean
from ciliasym.derive.stages.waves import lag

tau, Omega, frequency = sp.symbols("tau Omega frequency", positive=True)
IN_PLANE = sp.ImmutableMatrix(2, 2, sp.symbols("G_cc G_cu G_uc G_uu", real=True))
RETURNING = sp.ImmutableMatrix(
    2, 2, sp.symbols("back:2:2", real=True)
)  # from the first to the second
_ON_CIRCLE = {elastic.stretch: 0, elastic.offset: 0, elastic.rho: radius}
_FREE = dict.fromkeys(elastic.BOUNDARY_TERMS, 0) | _ON_CIRCLE


def free_rate() -> sp.Expr:
    """dφ/dt on the circle, far from a boundary."""
    return elastic.rates()[0].xreplace(_FREE)


def phase_gradient() -> sp.Matrix:
    """On the circle. Its first entry makes the phase uniform, and its second defines τ."""
    return frequency * sp.Matrix([1 / free_rate(), -tau / radius, 0])


@cache
def memory_rate() -> sp.Expr:
    """dτ/dt, for which `phase_gradient` solves the adjoint equation."""
    rate = sp.Symbol("rate")
    gradient = phase_gradient()
    change = gradient.applyfunc(lambda e: elastic.total_slope(e, angle) * free_rate())
    adjoint = (
        elastic.adjoint_rates().xreplace(_FREE).xreplace(dict(zip(GRADIENT, gradient, strict=True)))
    )
    residual = change + gradient.diff(tau) * rate - adjoint
    (solution,) = sp.solve(residual[1], rate)
    prove("The gradient solves the adjoint equation.", residual.subs(rate, solution))
    return sp.expand(solution)


@cache
def response() -> sp.Matrix:
    """What a unit flow along e_φ, e_ρ and e_n adds to the rate of the angle on the circle."""
    shift = phase_gradient().dot(elastic.polar_rates(FLOW)).xreplace(_ON_CIRCLE)
    return sp.Matrix([shift / phase_gradient()[0]]).jacobian(FLOW).T.expand()


@cache
def drift(returning: sp.ImmutableMatrix = IN_PLANE.T) -> sp.Expr:
    """dΔ/dt of two small rotors with constant force and friction.

    IN_PLANE is G from the second to the first. In a reciprocal fluid its transpose leads back.
    """
    ahead = sp.Symbol("ahead")  # exp(iΔ)

    def frame(wave: sp.Expr) -> sp.Matrix:
        halves = {sp.cos(angle): (wave + 1 / wave) / 2, sp.sin(angle): (wave - 1 / wave) / 2 / sp.I}
        return elastic.directions().subs(chi, 0).xreplace(halves).extract([0, 2], [0, 1])

    def felt(here: sp.Expr, tensor: sp.Matrix, there: sp.Expr) -> sp.Expr:
        push = frame(there) * elastic.spring_force().xreplace(_ON_CIRCLE)[:2, :]
        return mean(multiplied_out((frame(here) * response()[:2, :]).dot(tensor * push)))

    total = felt(ahead * WAVE, IN_PLANE, WAVE) - felt(WAVE, returning, ahead * WAVE)
    (drive,) = sp.solve(free_rate() - Omega, force)
    turns = {ahead: sp.cos(lag) + sp.I * sp.sin(lag), 1 / ahead: sp.cos(lag) - sp.I * sp.sin(lag)}
    total = sp.expand(sp.expand(total).xreplace(turns).subs(force, drive))
    return sp.collect(total, [sp.sin(lag), sp.cos(lag)], sp.factor)


def drift_amplitudes(tensor: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    """(restoring, bias) in dΔ/dt = bias·cos Δ − restoring·sin Δ, given G in the cilium's frame."""
    plane = beat.frame(sp.S.Zero)[:2, :]
    entries = (plane * tensor * plane.T).applyfunc(multiplied_out)
    values = dict(zip(IN_PLANE, entries, strict=True))
    restoring, bias = -drift().coeff(sp.sin(lag)), drift().coeff(sp.cos(lag))
    return restoring.xreplace(values), bias.xreplace(values)


def _in_line(fluid_tensor: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    """For two upright rotors of Stokes radius r_b, a distance x apart in their common plane."""
    tensor = fluid_tensor.xreplace({y: 0, z: elastic.height, z0: elastic.height, green.u: 1 / x})
    stokes = {chi: 0, friction: 1 / green.stokes_mobility(bead_radius)}
    restoring, bias = (sp.factor(each.subs(stokes)) for each in drift_amplitudes(tensor))
    return restoring, bias


def _claims() -> list[str]:
    wall = dict(
        zip(
            (elastic.parallel, elastic.normal),
            green.self_mobility(WALL).diagonal()[::2],
            strict=True,
        )
    )
    along = elastic.free_velocity(sp.Matrix([1, 0, 0]))[0].xreplace(
        wall | {elastic.RISES[0]: beat.tz}
    )
    rigid = beat.angle_rate().subs(beat.speed, radius)
    steady = {tau: elastic.relaxation_time()}
    restoring, bias = _in_line(green.tensor(UNBOUNDED))
    springs = elastic.spring_force().jacobian(elastic.STATE)[1:, 1:]
    return [
        prove(
            "Each spring pulls the bead back, with its own stiffness.",
            springs + sp.diag(elastic.stiffness, elastic.normal_stiffness),
        ),
        prove(
            "Along the orbit, the mobility is that of the rigid bead with wall friction.",
            along - 1 / beat.friction_near_boundary(WALL).subs(beat.viscosity, 1),
        ),
        prove(
            "Far from a boundary, the circle is the lone orbit.",
            elastic.rates().xreplace(_FREE)[1:, :],
        ),
        prove_nonzero("Near one, it is not.", elastic.rates()[1].xreplace(_ON_CIRCLE)),
        prove(
            "With constant friction, τ is the relaxation time ζ/κ_ρ.",
            memory_rate().xreplace(steady),
        ),
        prove(
            "As the springs stiffen, τ → 0 and the rigid bead returns.",
            free_rate() + response().subs(tau, 0).dot(FLOW) - rigid.subs(beat.flow, FLOW[0]),
        ),
        prove(
            "In unbounded fluid, rotors in one plane lock in phase, at the rate 9r_bΩ²τ/4x.",
            restoring - 9 * bead_radius * Omega**2 * tau / (4 * x),
            bias,
        ),
    ]


def section() -> str:
    """The page's section."""
    claims, shown = _claims(), {elastic.stretch: elastic.rho - radius}
    pull, scaled = elastic.spring_force().xreplace(shown), elastic.polar_rates(FLOW)
    wall_bias = _in_line(green.tensor(WALL))[1]
    names = r"\varphi", r"\rho", r"\perp"
    adjoint = (
        elastic.adjoint_rates()
        .xreplace(_FREE)
        .xreplace(
            {old: sp.Symbol(rf"\Pi_{name}") for old, name in zip(GRADIENT, names, strict=True)}
        )
    )
    return markdown.section(
        "Elastic orbits",
        markdown.premise(
            "springs",
            """The bead is free. The drive f(φ) acts along e_φ, and two springs, of energy
            κ_ρ(ρ − a)²/2 + κ_⊥ρ_⊥²/2, hold it near the circle. The whole force acts on the
            fluid.""",
        ),
        "The force moves the bead through its own mobility, which has the images' part G_self:",
        equation(
            r"\frac{dR}{dt} = \Big(\frac{1}{\zeta} + G_\mathrm{self}\Big) \cdot \Big(",
            pull[0],
            r"e_\varphi",
            sp.factor(pull[1] / (elastic.rho - radius)),
            r"(\rho - a) e_\rho",
            pull[2],
            r"e_\perp \Big) + v",
            label="elastic",
        ),
        """Write this for the state X = (φ, ρ, ρ_⊥). A lone bead settles on a closed orbit, and
        every state near it has the phase φ̄ of the point on the orbit that it ends up following.
        That phase grows at Ω̄ everywhere. Differentiating this statement by X shows that its
        gradient Π is the periodic solution of the adjoint equation,""",
        equation(
            r"\frac{d\Pi}{dt} = -\Big(\frac{\partial \dot X}{\partial X}\Big)^\mathsf{T} \Pi,",
            r"\qquad \Pi \cdot \dot X = \bar\Omega",
            label="adjoint",
        ),
        markdown.premise(
            "small stretches",
            "The coupling times Ωτ is small, so the bead stays close to its lone orbit.",
        ),
        "Then a flow changes the phase, for any stiffness and with wall friction, by",
        equation(
            r"\frac{d\bar\varphi}{dt} = \bar\Omega",
            *(
                part
                for name, rate in zip(names, scaled, strict=True)
                for part in (rf"+ \Pi_{name}", rate)
            ),
        ),
        """This is a stroke, so (@averaged) applies to it. With wall friction, G_self turns the
        drive partly outward, the lone orbit is no circle, and (@adjoint) is solved numerically.
        Without it the orbit is the circle, Π_φ = Ω̄/Ω, and the other two components obey""",
        equation(
            r"\frac{d\Pi_\rho}{dt} =", adjoint[1], r", \qquad \frac{d\Pi_\perp}{dt} =", adjoint[2]
        ),
        """The second has no periodic solution but zero, so the normal stiffness drops out. In the
        first, put Π_ρ = −Ω̄τ/a. Then τ is the periodic solution of""",
        equation(r"\frac{d\tau}{dt} =", memory_rate()),
        "and the angle of the reduced bead obeys",
        equation(
            r"\frac{d\varphi}{dt} = \Omega +",
            response()[0] * FLOW[0],
            "-",
            (-response()[1] * FLOW[1]).subs(force, Omega * force / free_rate()),
            label="reduced",
        ),
        "A bead that is pushed outward has further to go, and falls behind until it relaxes.",
        "### Two rotors",
        """Take a constant force and friction, so that τ = ζ/κ_ρ, and orbits much smaller than their
        distance. Each bead pushes with f e_φ. Average (@reduced) over a beat, for each cilium, and
        subtract. The first term cancels, so rigid rotors do not drift. With G from the second
        cilium to the first, the lag Δ = φ₁ − φ₂ obeys""",
        equation(r"\frac{d\Delta}{dt} =", drift()),
        "It settles where this vanishes, and approaches that lag at the locking rate",
        equation(r"\lambda = \Omega^2 \tau \zeta \sqrt{(G_{cc} + G_{uu})^2 + (G_{cu} - G_{uc})^2}"),
        """For beads with Stokes's friction, a distance x apart in their common plane and in
        unbounded fluid, the lag is zero and""",
        equation(r"\lambda =", _in_line(green.tensor(UNBOUNDED))[0]),
        """A wall makes G_cu differ from G_uc, so that upright rotors lock at a lag, which is the
        seed of a wave. The factor of cos Δ is then""",
        equation(r"\Omega^2 \tau \zeta (G_{uc} - G_{cu}) =", wall_bias),
        markdown.proved(*claims),
    )

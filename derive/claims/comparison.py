"""Each formula that the paper prints, against the derived one.

The printed formulas are typed here and nowhere else. Nothing is generated from them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ciliasym.derive import symbols
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import beat, fourier, green, kernels, pair, phase, waves
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import A2, ATOMS, B2, C2, D2, IMAGE, TILT, M, Omega0, S, Theta, angle
from ciliasym.derive.symbols import area, chi, cos_chi, cx, cy, ell, flow, force, friction, g0, g1
from ciliasym.derive.symbols import g2, g3, gap, h_minus, h_plus, height, lag, p, pb, pc, q, radius
from ciliasym.derive.symbols import regulator, sin_chi, size, speed, theta, u, v, viscosity, x, y
from ciliasym.derive.symbols import z, z0


@dataclass(frozen=True)
class Formula:
    """The claim that derived = factor·printed + term."""

    name: str
    printed: sp.Expr
    derived: sp.Expr
    remark: str = ""
    factor: sp.Expr = sp.S.One
    term: sp.Expr = sp.S.Zero

    def prove(self) -> "Formula":
        """Itself, if the claim holds."""
        residual = self.derived - self.factor * self.printed
        entries = residual if isinstance(residual, sp.MatrixBase) else [residual]
        circles = (TILT, (pc, pb), (sp.sin(Theta), sp.cos(Theta)))
        prove(f"{self.name} is as stated.", *(e - self.term for e in entries), circles=circles)
        return self


def _one_cilium() -> Iterator[Formula]:
    c, b, up = sp.Matrix(
        [[sp.cos(theta), sp.sin(theta), 0], [-sp.sin(theta), sp.cos(theta), 0], [0, 0, 1]]
    ).T.columnspace()
    printed = sp.Matrix.hstack(
        c, -sp.sin(chi) * b + sp.cos(chi) * up, -sp.cos(chi) * b - sp.sin(chi) * up
    )
    yield Formula("The orbit and its normal", printed.T, beat.frame(theta))
    rate = force / (friction * radius) + flow / radius
    yield Formula("The equation of motion", rate, beat.angle_rate().subs(speed, radius))

    n = symbols.n
    A, B, C, D = phase.real_symbols(n)
    speed_up = (A - C) * sp.cos(n * angle) + (B - D) * sp.sin(n * angle)
    yield Formula(
        "dφ̄/dφ = Ω/Ω0, to first order",
        1 + speed_up,
        1 + phase.first_order(lambda one: one.slope, angle),
        "The ratio is inverted: it is Ω̄/Ω.",
        term=-2 * speed_up,
    )
    series = ((A - C) * sp.sin(n * angle) - (B - D) * sp.cos(n * angle)) / n
    yield Formula("The series for φ(φ̄)", series, -phase.first_order(lambda one: one.shift, angle))
    yield Formula(
        "A lone cilium beats at Ω0",
        Omega0,
        Omega0 * (1 + phase.frequency_change()),
        "Each harmonic adds this, at second order.",
        term=-Omega0 * (A * (A - C) + B * (B - D)) / 2,
    )


def _printed_kernels() -> dict[sp.Symbol, sp.Expr]:
    decay = sp.exp(-2 * p)
    quotient = (sp.exp(-2 * p * regulator) - decay) / p
    return {
        g0: 2 * quotient * (3 - cos_chi**2 * pc**2)
        + 4 * (1 - p) * decay * (1 - cos_chi**2 * pb**2)
        - 4 * (1 + p) * decay * cos_chi**2,
        g1: quotient * (pb**2 - sin_chi**2 * pc**2)
        + 2 * (1 - p) * decay * (pc**2 - sin_chi**2 * pb**2)
        + 2 * (1 + p) * decay * cos_chi**2,
        g2: 2 * (quotient - 2 * (1 - p) * decay) * sin_chi * pb * pc,
    }


def _kernels() -> Iterator[Formula]:
    derived = {name: kernels.explicit(value) for name, value in kernels.kernels(WALL).items()}
    lost = (1 - sp.exp(-2 * p * regulator)) / p
    factors = [2 * (3 - cos_chi**2 * pc**2), pb**2 - sin_chi**2 * pc**2, 2 * sin_chi * pb * pc]
    for (name, printed), factor in zip(_printed_kernels().items(), factors, strict=True):
        remark = "Only the regulator differs."
        yield Formula(
            f"{name}", printed, derived[name].subs(regulator, 0), remark, term=factor * lost
        )
        yield Formula(f"{name}, regulated", printed, derived[name])
    printed = g0 + g1 * (A2 - 2 * C2) + g2 * (B2 - 2 * D2)
    odd = 8 * p * sp.exp(-2 * p) * cos_chi * pc
    yield Formula(
        "The factor of cos Δ, M",
        printed,
        derived[M] - derived[g3],
        "The odd kernel g₃ is left out.",
        term=-odd,
    )
    yield Formula("The factor of sin Δ, S", g1 * (2 * B2 - D2) - g2 * (2 * A2 - C2), derived[S])
    yield Formula(
        "g0 as p → 0",
        sp.limit(_printed_kernels()[g0], p, 0),
        sp.limit(derived[g0].subs(regulator, 0), p, 0),
        "The derived limit is the same in all directions; the printed one is not.",
        term=4 * regulator * (3 - cos_chi**2 * pc**2),
    )


def _waves() -> Iterator[Formula]:
    def lattice_sum(even: sp.Expr, odd: sp.Expr) -> sp.Expr:
        return size / area * kernels.fourier_harmonic().xreplace({M: even, S: odd})

    frequency, exponent = waves.wave_terms()
    yield Formula(
        "ω/Ω0 − 1, for each L",
        sp.pi / 4 * height * size / ell**2 * M,
        frequency.subs(symbols.h, lattice_sum(M - kernels.explicit(kernels.kernels(WALL)[g3]), S)),
        "ℓ² stands for the area of a cell.",
        factor=ell**2 / area,
        term=-2 * sp.pi * height * size / area * p * sp.exp(-2 * p) * cos_chi * pc,
    )
    here, plus, minus = sp.symbols("S_0 S_p S_m", real=True)  # S at k, k + q and k − q; it is even
    sums = {symbols.h: here, h_plus: plus, h_minus: minus}
    growth = exponent.xreplace({symbols.n: 1, **{h: lattice_sum(M, s) for h, s in sums.items()}})
    yield Formula(
        "Γ(0, k) − Γ(q, k), for each L",
        sp.pi * size * Omega0 / (8 * ell**2) * (2 * here - plus - minus),
        Omega0 * sp.re(sp.expand(growth)),
        "A factor h is missing.",
        factor=height * ell**2 / area,
    )


def _two_cilia() -> Iterator[Formula]:
    atoms = fourier.explicit(fourier.point_force_atoms())
    atoms |= {IMAGE.symbol(atom.name): 0 for atom in ATOMS}
    without_image = fourier.tensor(WALL).subs(gap, fourier.GAP).xreplace(atoms).subs(z0, z)
    printed = sp.Matrix([[2 - cx**2, -cx * cy, 0], [-cx * cy, 2 - cy**2, 0], [0, 0, 1]])
    yield Formula(
        "G far from the wall", printed / (16 * sp.pi**2 * q), without_image / (2 * sp.pi) ** 2
    )

    # The cilia beat in the yz plane, so c is along y and b along −x.
    place = {x: -ell * sp.sin(Theta), y: ell * sp.cos(Theta), u: 1 / ell}
    upright = {cos_chi: 1, sin_chi: 0, C2: 0, D2: 0}
    drift, potential = (
        Omega0 * size * term.xreplace(place | upright) for term in pair.terms(pair.far_from_wall())
    )
    G = green.tensor(WALL).xreplace({v: 0, z0: z, **place})
    yield Formula(
        "The drift (G_yy − G_zz) B2 sin Δ",
        (G[0, 0] - G[2, 2]) * B2 * sp.sin(lag) / viscosity,
        drift,
        "The prefactor Ω0 ζ0 is missing.",
        factor=Omega0 * beat.FRICTION_SCALE,
    )
    strength, prefactor = sp.sin(Theta) ** 2 / ell * B2, Omega0 * size / 2
    yield Formula(
        "The drift sin²Θ B2 sin Δ/ℓ",
        strength * sp.sin(lag),
        drift,
        "The prefactor is missing.",
        prefactor,
    )
    potential = potential.subs(sp.sin(lag / 2) ** 2, (1 - sp.cos(lag)) / 2)
    yield Formula(
        "The potential, with cos(Δ − 1)",
        strength * sp.cos(lag - 1),
        potential,
        "A bracket is misplaced.",
        prefactor,
        prefactor * strength * (sp.cos(lag) - 1 - sp.cos(lag - 1)),
    )
    yield Formula(
        "The potential, with cos Δ − 1",
        strength * (sp.cos(lag) - 1),
        potential,
        "The prefactor is missing.",
        prefactor,
    )


def formulas() -> list[Formula]:
    """Every comparison, in the paper's order."""
    return [*_one_cilium(), *_kernels(), *_waves(), *_two_cilia()]


def claims() -> list[Formula]:
    return [formula.prove() for formula in formulas()]

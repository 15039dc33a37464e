"""Every symbol that two parts of the derivation share, declared once.

The name in quotes is the one that generated code uses, and `page/latex.py` says how it is printed.
An unknown or a step that never leaves one function is declared in that function.
"""

from dataclasses import dataclass

import sympy as sp

# Places. (x, y) is the target less the source, z the target's height and z0 the source's.
# Z is the target's height above the centre of a potential.
x, y, z, z0, Z = sp.symbols("x y z z0 Z", real=True)
Dx, Dy, DZ = GRADIENT = sp.symbols("Dx Dy DZ")


@dataclass(frozen=True)
class Centre:
    """The source or its image: `Z` is the target's height above it."""

    name: str
    Z: sp.Expr

    def symbol(self, stem: str) -> sp.Symbol:
        """The symbol for a quantity that belongs to this centre."""
        return sp.Symbol(f"{stem}_{self.name}", real=True)

    @property
    def potentials(self) -> tuple[sp.Symbol, sp.Symbol]:
        """B and ψ."""
        return self.symbol("B"), self.symbol("psi")


DIRECT, IMAGE = CENTRES = Centre("direct", z - z0), Centre("image", z + z0)
u, v = (centre.symbol("inverse") for centre in CENTRES)  # one over the distance from each

# A fluid: the unknown strengths of its images, and the beads between which it acts.
STRENGTHS = sp.symbols("k1:9")
target_radius, source_radius, bead_radius = sp.symbols("target_radius source_radius bead_radius")


class Parameter(sp.Symbol):
    """A symbol that a premise brings. Whatever its name, it equals none of the derivation's own."""

    __slots__ = ()


# Any vector at the target, any at the source, and a force.
AT_TARGET, AT_SOURCE, POINT_FORCE = (sp.Matrix(sp.symbols(f"{e}x {e}y {e}z")) for e in "tsf")
heights = sp.Symbol("heights")  # z·z0
# What is left of the source's term less its image's: u − v, or in Fourier space (P − P′)/q.
gap = sp.Symbol("gap")

# Fourier space, where (qx, qy) = q (cx, cy), and the Ewald split, of inverse width ξ.
q, xi = sp.symbols("q xi", positive=True)
qx, qy, cx, cy = sp.symbols("qx qy cx cy", real=True)
ATOMS = P, N, Gamma = sp.symbols("P N Gamma")  # the functions of q and Z in every transform
R, t = sp.symbols("R t", positive=True)  # a distance from a centre, and ξ²R²
scaled_q, scaled_Z = sp.symbols("u w", positive=True)  # q/2ξ and ξ|Z|
exprel = sp.Function("exprel")  # (eˣ − 1)/x

# A fluid that is solved mode by mode: the height of its ceiling, the viscosity above that, the
# mean gradient of its pressure, and J_n(t)/tⁿ at t = qρ.
depth = sp.Symbol("depth", positive=True)
viscosity_ratio = sp.Symbol("viscosity_ratio", nonnegative=True)
pressure_gradient = sp.Symbol("pressure_gradient", real=True)
BESSELS = sp.symbols("bessel:3", real=True)
# Its transform for q along x. These are all the entries, if no direction is preferred.
ENTRIES = gxx, gxz, gyy, gzx, gzz = sp.symbols("gxx gxz gyy gzx gzz", real=True)
ALONG_X = sp.ImmutableMatrix([[gxx, 0, gxz], [0, gyy, 0], [gzx, 0, gzz]])

# One cilium. tz is the vertical component of its tangent, and flow is along that tangent.
height, radius, size, speed = sp.symbols("height radius size speed", positive=True)
force, friction, viscosity = sp.symbols("force friction viscosity", positive=True)
theta, chi, tz, angle = sp.symbols("theta chi tz varphi", real=True)
TILT = cos_chi, sin_chi = sp.symbols("cos_chi sin_chi", real=True)
flow, source_force = sp.symbols("flow source_force", real=True)
Omega, Omega0, frequency = sp.symbols("Omega Omega_0 frequency", positive=True)  # Ω, Ω0 and Ω̄

# Harmonics: their orders, and the complex amplitudes of the force and of the friction.
n, l = sp.symbols("n l", integer=True, nonzero=True)  # noqa: E741
m = sp.Symbol("m", integer=True, positive=True)
Fn, Zn = sp.Function("F"), sp.Function("Z")
AMPLITUDES = A2, B2, C2, D2 = sp.symbols("A2 B2 C2 D2", real=True)
cosine = sp.Symbol("A_n", positive=True)  # the amplitude of a lone cosine in the force
WAVE, first, second = sp.symbols("wave first second")  # exp(iφ), exp(inφ) and exp(ilφ)
# PAIRS(total, summand): the sum over all n for which neither n nor total − n is zero.
PAIRS = sp.Function("pairs")
SUM = sp.Symbol("SUM", real=True)  # marks terms that are summed over n ≥ 1

# The kernels, at p = q·height, for q along the unit vector pc·c + pb·b.
p = sp.Symbol("p", positive=True)
pc, pb, regulator = sp.symbols("pc pb regulator", real=True)
KERNELS = g0, g1, g2, g3, M, S = sp.symbols("g0 g1 g2 g3 M S", real=True)
# They are linear in decay = exp(−2p), in the regulator's damping of the source's own terms,
# and in quotient = (damping − decay)/p. Without the regulator, damping is 1.
decay, damping, quotient, remainder = sp.symbols("decay damping quotient remainder", real=True)

# Waves. The vectors k and q enter only in products with r, so one symbol stands for each.
r, k, omega, lag = sp.symbols("r k omega lag", real=True)
time = sp.Symbol("t", real=True)
# H_n(r); its lattice sums at nk, nk + q and nk − q; and H_n at r1 − r2 and at r2 − r1.
H, h, h_plus, h_minus, forward, backward = sp.symbols("H h h_plus h_minus forward backward")
# The paper's spacing and area of a cell, and its direction from one cilium to another.
ell, area = sp.symbols("ell area", positive=True)
Theta = sp.Symbol("Theta", real=True)

# A bead on springs. Its vectors are along e_φ, e_ρ and e_n.
stretch, offset = sp.symbols("stretch offset", real=True)
STATE = angle, stretch, offset
rho, tau = sp.symbols("rho tau", positive=True)
stiffness, normal_stiffness = sp.symbols("stiffness normal_stiffness", positive=True)
parallel, normal = sp.symbols("parallel normal")  # what the boundary adds to the mobility
FLOW = sp.Matrix(sp.symbols("v_phi v_rho v_n"))
FORCE = sp.Matrix(sp.symbols("f_phi f_rho f_n"))
RISES = sp.Matrix(sp.symbols("rise_phi rise_rho rise_n"))  # e_z
PHASE_GRADIENT = sp.Matrix(sp.symbols("by_angle by_stretch by_offset"))
# The drive and the friction vary with the angle, and the boundary's mobilities with the height.
SLOPES = {name: sp.Symbol(f"{name}_slope") for name in (force, friction, parallel, normal)}
# G in the plane of two rotors: from the second to the first, and back.
IN_PLANE = sp.ImmutableMatrix(2, 2, sp.symbols("G_cc G_cu G_uc G_uu", real=True))
RETURNING = sp.ImmutableMatrix(2, 2, sp.symbols("back:2:2", real=True))

# A filament: the radius of its spheres, the distance of two, and a length along it.
sphere, distance, s = sp.symbols("bead_radius r s", positive=True)
thickness, length = sp.symbols("thickness L", positive=True)
drag, filament_friction = sp.symbols("drag filament_friction")  # at unit dφ/dt

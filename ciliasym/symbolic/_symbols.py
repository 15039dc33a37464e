"""The symbols that results are written in. docs/symbolic.md says what each means."""

import sympy as sp

x, y, z, z0 = sp.symbols("x y z z0")
kx, ky, qx, qy, p, psi = sp.symbols("kx ky qx qy p psi")
radius, height, size, chi, bead_radius = sp.symbols("radius height size chi bead_radius")
A1, B1, C1, D1 = sp.symbols("A1 B1 C1 D1")
A2, B2, C2, D2 = sp.symbols("A2 B2 C2 D2")
A3, B3, C3, D3 = sp.symbols("A3 B3 C3 D3")
phi, phibar, Delta = sp.symbols("phi phibar Delta")
stretch, offset, stiffness, normal_stiffness = sp.symbols(
    "stretch offset stiffness normal_stiffness"
)
Omega, tau = sp.symbols("Omega tau")
f, zeta, memory = sp.symbols("f zeta memory", cls=sp.Function)

__all__ = [name for name in dir() if name != "sp" and not name.startswith("_")]

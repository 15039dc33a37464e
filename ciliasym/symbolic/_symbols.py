"""The symbols that results are written in. docs/symbolic.md says what each means."""

import sympy as sp

from ciliasym.symbolic._unknown import unknown_function as _unknown_function

x, y, z, z0 = sp.symbols("x y z z0")
kx, ky, qx, qy, p, psi = sp.symbols("kx ky qx qy p psi")
radius, height, size, chi, bead_radius = sp.symbols("radius height size chi bead_radius")
depth, viscosity_ratio = sp.symbols("depth viscosity_ratio")
A1, B1, C1, D1 = sp.symbols("A1 B1 C1 D1")
A2, B2, C2, D2 = sp.symbols("A2 B2 C2 D2")
A3, B3, C3, D3 = sp.symbols("A3 B3 C3 D3")
phi, phibar, Delta = sp.symbols("phi phibar Delta")
stretch, offset, stiffness, normal_stiffness = sp.symbols(
    "stretch offset stiffness normal_stiffness"
)
Omega, tau = sp.symbols("Omega tau")
f, memory = sp.symbols("f memory", cls=sp.Function)
zeta = _unknown_function("zeta")  # to SciPy, mpmath and SymPy the name means Riemann's function

__all__ = [name for name in dir() if name != "sp" and not name.startswith("_")]

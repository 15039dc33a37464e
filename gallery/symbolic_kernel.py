"""A kernel held as a symbol

The kernel S says how strongly two cilia pull each other into step, as a function of wavenumber. It
is an ordinary SymPy expression, so it can be specialised, differentiated and then evaluated.
"""

import numpy as np
import sympy as sp
from matplotlib import pyplot

from ciliasym import symbolic as sym

# Keep one harmonic of the force, and look along the beat. p is the wavenumber times the height.
kernel = sym.kernels().S.subs({"A2": 0, "B2": 1, "C2": 0, "D2": 0, "psi": 0})
print(sp.factor(kernel.subs("chi", 0)))

# Turn it, and its slope with the tilt χ of the orbit, into fast numerical functions.
evaluate = sym.to_numpy("p chi", (kernel, kernel.diff(sym.chi)))

# Draw both for three tilts.
p = np.linspace(0.01, 5, 200)
figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
for tilt in (10, 25, 45):
    value, slope = evaluate(p, np.radians(tilt))
    left.plot(p, value, label=f"χ = {tilt}°")
    right.plot(p, slope)
left.set(xlabel="wavenumber × height", ylabel="S")
right.set(xlabel="wavenumber × height", ylabel="∂S/∂χ")
left.legend()
pyplot.show()

"""A fluid of one's own

In a porous gel, Brinkman's equation screens the flow beyond some length, here 10 µm. Its Green's
function takes a few lines of SymPy. The picture shows how much a neighbour that beats in step
speeds a cilium up: in the gel this falls as the cube of the distance, as it does above a wall.
"""

import numpy as np
import sympy as sp
from matplotlib import pyplot

import ciliasym as cs
from ciliasym import symbolic as sym

gap = sp.Matrix([sym.x, sym.y, sym.z - sym.z0])
r = sp.sqrt(gap.dot(gap))
s = r / 10
across = 2 * (sp.exp(-s) * (1 + s + s**2) - 1) / s**2
along = 2 * (3 - sp.exp(-s) * (3 + 3 * s + s**2)) / s**2
G = (across * sp.eye(3) + along * gap * gap.T / r**2) / (8 * sp.pi * r)
fluids = {
    "open water": cs.Unbounded(),
    "wall": cs.Wall(),
    "gel": cs.Fluid.from_tensor(G, name="gel"),
}

distances = np.geomspace(10, 1000, 13)
figure, ax = pyplot.subplots(figsize=(5.5, 3.6), layout="constrained")
for name, fluid in fluids.items():
    cilium = cs.Cilium(radius=3, height=10, size=0.75, fluid=fluid)
    pairs = [cs.pair(cilium, (distance, 0), theory="averaged") for distance in distances]
    ax.loglog(distances, [pair.coupling(0) for pair in pairs], "o-", label=name)
ax.set(xlabel="distance along the beat (µm)", ylabel="relative gain in frequency")
ax.legend()
pyplot.show()

"""A designed pump

Artificial cilia 20 µm apart are to carry a wave 60 µm long, and to pump as fast as they can with a
given motor. `design` picks the size and the height of their orbit. On the left, the star marks the
wanted wave among the stable ones. On the right is the flow at one instant.
"""

import numpy as np
from matplotlib import pyplot

import ciliasym as cs

cilium = cs.Cilium(
    radius=3, height=8, size=0.75, force={2: (0, 0.25)}, viscosity=1e-3, units=cs.Units("um", "s")
).with_period(1 / 32)
start, k = cs.Carpet(cilium, cs.Lattice.square(20)), (-2 * np.pi / 60, 0)
vary = {"radius": (2, 6), "height": (7, 14)}
found = cs.design(
    start, k, vary, theory="averaged", goal="pumping", least_margin=0.02, evaluations=20
)
print(found)

array = cs.PeriodicArray(found.carpet, (3, 1))
figure, (left, right) = pyplot.subplots(1, 2, figsize=(11, 4), layout="constrained")
cs.plot_design(found, ax=left)
cs.plot_flow(array, array.wave(k), plane="xz", resolution=24, ax=right)
pyplot.show()

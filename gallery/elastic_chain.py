"""A chain of elastic rotors

These beads are driven by a constant force, so two on rigid orbits would never lock. Here springs
hold them to their orbits and yield a little to the flow. That is enough for a wave to grow out of
a random start. The stripes on the right are its crests, travelling along the row.
"""

from matplotlib import pyplot

import ciliasym as cs

rotor = cs.Cilium(
    radius=5, height=10, size=0.75, viscosity=1e-3, wall_friction=True, units=cs.Units("um", "s")
).with_period(1 / 32)
rotor = rotor.replace(stiffness=2)  # pN/µm
chain = cs.FiniteArray(rotor, [(20 * n, 0) for n in range(12)])
run = cs.simulate(chain, "random", beats=600, rng=0, frames_per_beat=16, tol=1e-5)

figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
cs.plot_history(run, quantity="order", ax=left)
cs.plot_kymograph(run, last=4, ax=right)
pyplot.show()

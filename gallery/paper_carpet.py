"""The paper's carpet

These are the tilted orbits of Fig. 2e of arXiv:2007.02830. On the left, each point is a wave, and
the stable ones are blue. On the right, a simulation of the full motion has been started far from
the most stable wave, and has found its way back.
"""

from matplotlib import pyplot

import ciliasym as cs

carpet = cs.preset("fig2e")
waves = cs.stability(carpet, theory="averaged")

small = cs.stability(carpet, theory="averaged", shape=(11, 11))
best = small.isel(small["growth"].argmin(...))
array = cs.PeriodicArray(carpet, (11, 11), tol=1e-5)
run = cs.simulate(array, array.wave((best.kx, best.ky)), beats=60, perturbation=1, tol=1e-5)

figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
cs.plot_zone(waves, ax=left)
cs.plot_phases(run, ax=right)
pyplot.show()

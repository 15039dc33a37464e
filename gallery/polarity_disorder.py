"""Polarity disorder

Real cilia do not all beat in quite the same direction. Here each is turned by a random angle, and
the array starts on a wave that is stable without such disorder. The *order* is 1 for a perfect
wave, and near 0 for none.
"""

import numpy as np
from matplotlib import pyplot

import ciliasym as cs

carpet = cs.preset("fig2e").replace(neighbours=3)
waves = cs.stability(carpet, theory="averaged", shape=(8, 8))
best = waves.isel(waves["growth"].argmin(...))

figure, axes = pyplot.subplots(1, 3, figsize=(11, 3.2), layout="constrained")
orders = []
for ax, spread in zip(axes, (0, 15, 40), strict=True):
    array = cs.PeriodicArray(carpet, (8, 8), tol=1e-4, polarity_disorder=np.radians(spread))
    run = cs.simulate(array, array.wave((best.kx, best.ky)), beats=50, tol=1e-4)
    cs.plot_phases(run, ax=ax)
    orders.append(cs.measure_wave(run).order)
    ax.set_title(f"spread {spread}°: order {orders[-1]:.2f}")
pyplot.show()

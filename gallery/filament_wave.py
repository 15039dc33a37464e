"""A filament's wave

A whole cilium, given by its shapes over one beat, stands in an endless row. The script finds the
most stable wave of that row, and draws each cilium at the phase that this wave gives it. Below, a
wave is stable where the growth rate Re σ of its worst disturbance is negative.
"""

from pathlib import Path

import numpy as np
from matplotlib import pyplot

import ciliasym as cs

shapes = cs.read_shapes(Path(__file__).parents[1] / "examples/filament-shapes.csv").points
filament = cs.Filament(shapes, period=40, radius=0.125, units=cs.Units("um", "ms"))
row = cs.Carpet(filament, cs.Lattice.chain(18))
waves = cs.stability(row, theory="averaged", shape=(len(shapes), 1))
k = float(waves["kx"].isel(waves["growth"].argmin(...)))

figure, (top, bottom) = pyplot.subplots(
    2, figsize=(9, 4.6), height_ratios=(1, 2), layout="constrained"
)
cs.plot_zone(waves, ax=bottom)
for root in 18 * np.arange(7):
    turns = (-k * root / (2 * np.pi)) % 1
    x, _, z = shapes[round(turns * len(shapes)) % len(shapes)].T
    top.plot(root + x, z, color=pyplot.cm.twilight_shifted(turns), linewidth=2.5)
title = f"the most stable wave is {cs.wave_kind(row, (k, 0))}"
top.set(aspect="equal", ylim=(0, 12), xlabel="x (µm)", ylabel="z (µm)", title=title)
pyplot.show()

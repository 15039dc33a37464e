"""A ceiling comes down

These cilia rise to 15 µm, and beat along a line 30° from x. Under a second wall, their flow has to
squeeze between the two, and falls as the square of the distance. The stable waves, in blue, shrink
to about half as many and move to longer wavelengths, and all ripples change more slowly.
"""

import numpy as np
from matplotlib import pyplot

import ciliasym as cs

cilium = cs.Cilium(
    radius=5,
    height=10,
    size=0.75,
    theta=np.pi / 6,
    force={2: (0.25, 0.25)},
    units=cs.Units("um", "s"),
)
carpet = cs.Carpet(cilium.with_period(1 / 32), cs.Lattice.square(20))
fluids = {"no ceiling": cs.Wall(), "30 µm": cs.Channel(30), "18 µm": cs.Channel(18)}

figure, panels = pyplot.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
maps = []
for ax, (name, fluid) in zip(panels, fluids.items(), strict=True):
    maps.append(cs.stability(carpet.replace(fluid=fluid), theory="averaged", shape=(64, 64)))
    cs.plot_zone(maps[-1], "growth", ax=ax)
    ax.set_title(f"{name}: {maps[-1]['stable'].values.mean():.0%} stable")
pyplot.show()

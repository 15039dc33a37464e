"""Forces in, flow out."""

from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.threads import share
from ciliasym._solvers.particle_mesh.mesh import Mesh
from ciliasym._solvers.particle_mesh.near import FZ, Z, band_kernel, collect, place
from ciliasym._solvers.particle_mesh.plan import Plan
from ciliasym._solvers.particle_mesh.region import OutsideSlabError, Slab
from ciliasym._solvers.particle_mesh.strips import strips_of

_SLACK = 1e-6  # of the size of a cilium's region, as its bounds are only known so well


class SlabSolver:
    """Set up once for a slab, to give the flow for any forces within it."""

    def __init__(self, slab: Slab, plan: Plan) -> None:
        self.slab, self.plan, step = slab, plan, plan.step
        self._strips = strips_of(slab, step.end)
        self._mesh = Mesh(slab, plan, self._strips)
        self._band_flow = band_kernel(slab.green)
        self._step = step.start + step.width / 2, 2 / step.width, step.coefficients
        slack = _SLACK * (slab.reach + slab.high - slab.low) + 1e-14 * abs(slab.high)
        self._bounds = slab.reach + slack, slab.low - slack, slab.high + slack
        self._idle = np.zeros((FZ + 1, len(self._strips.owners)))
        self._idle[:Z], self._idle[Z] = self._strips.roots.T, slab.high

    def flow(self, points: Reals, forces: Reals) -> Reals:
        """The flow at unit viscosity at `points`, which are measured from their roots.

        All three are (cilia, points, 3). A cilium feels its periodic images, but not itself.
        """
        strips, slots = self._strips, self._idle.copy()
        flat = [np.ascontiguousarray(values, float).reshape(-1, 3) for values in (points, forces)]
        count = len(self.slab.roots) * self.slab.points
        if len(flat[0]) != count or len(flat[1]) != count:
            raise ValueError(f"the solver was set up for {count} points and forces")
        if not place(strips, *flat, self._bounds, slots):
            raise OutsideSlabError(
                "a point is further than {:g} from its root along the wall, or not between the "
                "heights {:g} and {:g}".format(*self._bounds)
            )
        lows, fluid = strips.firsts[strips.bands[:, 0]], self.slab.green.parameters

        def band_flow(band: int) -> Reals:
            part = np.zeros((3, strips.bands[band, 2] - lows[band]))
            self._band_flow(strips, band, self.slab.points, slots, self._step, fluid, part)
            return part

        flow = np.zeros((count, 3))
        tasks: list[Callable[[], Any]] = [partial(self._mesh.add_flow, slots, flow)]
        tasks += [partial(band_flow, band) for band in range(len(lows))]
        # The mesh is the longest task, so it goes first. One band is too little to share out.
        _, *parts = share(call, tasks) if len(lows) > 1 else map(call, tasks)
        for low, part in zip(lows, parts, strict=True):
            collect(strips.owners[low:], part, flow)
        return flow.reshape(points.shape)

"""The flow at each bead, from the solver for forces anywhere in a slab.

Nothing says beforehand how far beads stray or how hard their springs pull, so there is a series of
ever wider slabs, each with ever finer meshes. The least that will do is used, whatever came before,
so that a resumed run repeats every bit.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ciliasym._arrays.elastic.contact import pairs_within
from ciliasym._arrays.elastic.motion import FORCE, PLACE, THICKNESS
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._solvers.equation import Stage
from ciliasym._solvers.particle_mesh.plan import cheapest_plan
from ciliasym._solvers.particle_mesh.region import Slab
from ciliasym._solvers.particle_mesh.solver import SlabSolver

_MARGINS = 0.1 * 3.0 ** np.arange(6)  # in orbit radii
_Built = tuple[SlabSolver, tuple[Integers, Integers, Reals]]  # with the pairs that might touch


class BeadSlabs:
    """`lone` holds the lone orbits. The flow errs by `tolerance`. Few forces exceed `force`."""

    def __init__(
        self, lone: Slab, radius: float, thickness: Reals, force: float, tolerance: float
    ) -> None:
        self._force, self._tolerance = force, tolerance / force
        self._diameter = 2 * float(thickness.max())
        floor = float(thickness.min()) if lone.green.bounded else -np.inf
        self._slabs = [
            replace(lone, reach=lone.reach + by, low=max(lone.low - by, floor), high=lone.high + by)
            for by in radius * _MARGINS
        ]
        self.plan = cheapest_plan(self._slabs[0], self._tolerance)
        self._built: dict[tuple[Slab, float], _Built] = {}

    def stages(self, bodies: Reals, flow: Reals, _workers: int) -> list[Stage]:
        """One worker takes it all, as the solver shares out its own work."""
        count = len(self._slabs[0].roots)
        return [[[partial(self._fill, bodies[:, :count], flow[:, :count])]]]

    def _fill(self, bodies: Reals, flow: Reals) -> None:
        places, forces = bodies[PLACE:FORCE].T, bodies[FORCE:THICKNESS].T
        reach, heights = np.hypot(bodies[PLACE], bodies[PLACE + 1]).max(), bodies[PLACE + 2]
        flow[:] = np.nan  # unless a slab holds the beads, and none of them touch
        for slab in self._slabs:
            if reach <= slab.reach and slab.low <= heights.min() and heights.max() <= slab.high:
                excess = max(np.linalg.norm(forces, axis=1).max() / self._force, 1)
                digits = np.ceil(np.log10(excess))
                try:
                    solver, (i, j, separations) = self._built_for(slab, digits)
                except ConvergenceError:
                    if slab is self._slabs[0] and not digits:
                        raise
                    return
                distances = np.linalg.norm(places[i] - places[j] + separations, axis=1)
                if (distances >= bodies[THICKNESS, i] + bodies[THICKNESS, j]).all():
                    flow[:] = solver.flow(places, forces).T
                return

    def _built_for(self, slab: Slab, digits: float) -> _Built:
        """With a flow that is right to so many further `digits`."""
        if (key := (slab, digits)) not in self._built:
            first = slab is self._slabs[0] and not digits
            plan = self.plan if first else cheapest_plan(slab, self._tolerance / 10**digits)
            roots = np.pad(slab.roots, ((0, 0), (0, 1)))
            i, j, shifts = pairs_within(roots, slab.periods, 2 * slab.reach + self._diameter)
            self._built[key] = SlabSolver(slab, plan), (i, j, roots[i] + shifts - roots[j])
        return self._built[key]

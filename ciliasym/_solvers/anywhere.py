"""Cilia of any beat at any places, coupled by the solver for forces anywhere in a slab."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.series import Series
from ciliasym._model.stroke.geometry import lowest_of
from ciliasym._solvers.costs import SITE_COST
from ciliasym._solvers.equation import Stage, Vectors
from ciliasym._solvers.particle_mesh.plan import Plan, cheapest_plan
from ciliasym._solvers.particle_mesh.region import Slab
from ciliasym._solvers.particle_mesh.solver import SlabSolver
from ciliasym._solvers.piecewise import ROUND_OFF
from ciliasym._solvers.placing import Placing
from ciliasym._solvers.population import FIRST_POINT, LOAD, PUSH, Population
from ciliasym._solvers.weights import Weights


def slab_around(cilia: Population, roots: Reals, periods: Reals) -> Slab:
    paths = [each.points for each in cilia.geometries]
    low = min(map(lowest_of, paths))
    high = -min(lowest_of(Series(-path.coefficients)) for path in paths)
    reach = max(each.reach for each in cilia.geometries)
    return Slab(roots, cilia.points, reach, low, high, cilia.green, periods)


@dataclass(frozen=True, eq=False)
class SlabChoice:
    """A way to couple the cilia, whose cost is known before anything is built."""

    cilia: Population
    slab: Slab
    plan: Plan

    @classmethod
    def of(cls, cilia: Population, roots: Reals, periods: Reals, tolerance: float) -> "SlabChoice":
        """The array repeats along the rows of `periods`. `tolerance` is in units of Ω0."""
        slab = slab_around(cilia, roots, periods)
        response, force = np.max([Weights.of(each).strongest for each in cilia.strokes], axis=0)
        return cls(cilia, slab, cheapest_plan(slab, tolerance / (response * force)))

    @property
    def cost(self) -> float:
        return self.plan.cost + 2 * SITE_COST * self.cilia.count * self.cilia.points

    def flows(self) -> "SlabFlows":
        placing = Placing(self.cilia, None, 0.0, ROUND_OFF)
        return SlabFlows(SlabSolver(self.slab, self.plan), placing)


@dataclass(frozen=True, eq=False)
class SlabFlows:
    solver: SlabSolver
    placing: Placing

    def stages(self, vectors: Vectors, _workers: int) -> list[Stage]:
        """One worker takes it all, as the solver shares out its own work."""
        count = len(vectors.angles)
        slots = self.placing.blank(count)
        steps = self.placing.steps(vectors.angles, np.arange(count), slots)
        return [[[*steps, partial(self._add_flow, slots[:, :count], vectors.flow)]]]

    def _add_flow(self, slots: Reals, flow: Reals) -> None:
        cilia = self.placing.cilia
        bodies = slots[FIRST_POINT : cilia.columns].T.reshape(cilia.count, cilia.points, -1)
        points, pushes, probes = (bodies[..., row : row + 3] for row in (0, PUSH, cilia.probe))
        if np.isnan(slots[LOAD]).any():  # an integrator's trial step has gone astray
            flow[:] = np.nan
            return
        velocities = self.solver.flow(points, slots[LOAD, :, None, None] * pushes)
        flow += np.einsum("nmi,nmi->n", probes, velocities)

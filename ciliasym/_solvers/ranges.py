"""The slabs and the sizes of force for which a solver prepares its tables.

Nothing says beforehand how far elastic cilia stray or how hard their springs pull. So there is a
series of ever wider slabs, each with ever finer tables. An evaluation uses the least that will do,
whatever came before, so that a resumed run repeats every bit.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.threads import serial_blas
from ciliasym._jit.program import Runnable, Stage
from ciliasym._model.stroke.geometry import highest_of, lowest_of
from ciliasym._solvers.error_weights import ErrorWeights
from ciliasym._solvers.interface import Points, Solver, Sources
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.slab import Slab

_MARGINS = 0.1 * 3.0 ** np.arange(6)  # of the slabs, in units of the scale of displacements
_FURTHER_FORCE = 2  # springs and neighbours seldom raise a force by more than this factor

# From a slab and the error allowed for unit forces, to what finds the flow of points in that slab.
Preparing = Callable[[Slab, float], Callable[[Points], Runnable]]


@dataclass(frozen=True, eq=False)
class Ranges:
    """For rates that err by less than `tolerance`·Ω0."""

    sources: Sources
    layout: Layout
    tolerance: float

    @cached_property
    def slabs(self) -> list[Slab]:
        """The slab that holds the strokes, or a series that holds ever wider departures."""
        sources, green = self.sources, self.sources.green
        geometries = [each.geometry for each in sources.strokes]
        low = min(lowest_of(each.points) for each in geometries)
        high = max(highest_of(each.points) for each in geometries)
        reach, points = max(each.reach for each in geometries), int(sources.counts.max())
        layout, spacing = self.layout, self.layout.least_distance if green.reflection else 0.0
        lone = Slab(layout.roots, points, reach, low, high, green, layout.periods, spacing)
        if not sources.displacement_scale:
            return [lone]
        thickness = min(each.thickness for each in sources.strokes)
        floor = min(low, thickness) if green.bounded else -np.inf
        ceiling = max(high, green.depth - thickness)
        return [
            replace(lone, reach=reach + by, low=max(low - by, floor), high=min(high + by, ceiling))
            for by in sources.displacement_scale * _MARGINS
        ]

    @cached_property
    def _strongest(self) -> tuple[float, float]:
        strokes = self.sources.strokes
        response, force = np.max([ErrorWeights.of(each).strongest for each in strokes], axis=0)
        return response, force * (1 if self.sources.on_strokes else _FURTHER_FORCE)

    def allowed(self, digits: int = 0) -> float:
        """The error in the flow of unit forces, if forces are so many powers of ten above usual."""
        response, force = self._strongest
        return self.tolerance / (response * force * 10.0**digits)

    def solver(self, prepare: Preparing) -> Solver:
        """One that picks its slab at each evaluation."""
        prepared = cache(serial_blas()(lambda slab, digits: prepare(slab, self.allowed(digits))))
        prepared(self.slabs[0], 0)
        usual_force = self._strongest[1] * self.sources.strength.max()

        def stages(points: Points) -> list[Stage]:
            @cache
            def program_for(slab: Slab, digits: int) -> Runnable | None:
                try:
                    return prepared(slab, digits)(points)
                except ConvergenceError:
                    return None

            def find_flow() -> None:
                slab = next((each for each in self.slabs if each.holds(points.places)), None)
                elastic = self.sources.displacement_scale
                digits = np.log10(max(_largest_force(points) / usual_force if elastic else 1, 1))
                if (
                    slab
                    and digits < np.inf
                    and (program := program_for(slab, int(np.ceil(digits))))
                ):
                    program.run()
                else:  # a trial step has gone astray, and NaN makes it back away
                    points.flow[:] = np.nan

            return [[[partial(find_flow)]]]

        return Solver(stages)


def _largest_force(points: Points) -> Reals:
    """The most that the sizes of the forces of one root add up to."""
    return np.add.reduceat(np.linalg.norm(points.forces, axis=0), points.first[:-1]).max()

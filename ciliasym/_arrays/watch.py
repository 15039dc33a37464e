"""Watch the beads of an array for contact, at every evaluation of its rates."""

from dataclasses import replace
from functools import partial

import numpy as np

from ciliasym._arrays.bodies import Bodies
from ciliasym._arrays.equation import Vectors
from ciliasym._arrays.population import Population
from ciliasym._base.arrays import Reals
from ciliasym._jit.program import Call, Loop, Program, Stage
from ciliasym._model.body import Body, rigid_body
from ciliasym._model.contact import Obstacles, closest_spheres
from ciliasym._model.resistance import Meeting
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._solvers.interface import Points
from ciliasym._solvers.layout import Layout

_ANOTHER, _WALL, _CEILING, _LIMIT = range(4)  # what a cilium can run into
# The distance to a body's limit is divided by this share of its length, to compare with other gaps.
_NEAR_LIMIT = 0.01


def can_meet(population: Population) -> bool:
    """Whether a run can end in a contact. Other cilia were cleared when the array was made."""
    return any(population.meet_by(Meeting.END_THE_RUN))


class ContactWatch:
    """A bead can run into another cilium; on springs, also into a boundary or its model's limit."""

    def __init__(self, population: Population, layout: Layout) -> None:
        self._population, kinds = population, population.kinds.ravel()
        roots, watched = layout.roots, population.meet_by(Meeting.END_THE_RUN)
        self._obstacles = Obstacles.of(population.strokes, kinds, roots, layout.periods, watched)
        self._sphere_bodies = list(map(_sphere_body, population.bodies, population.strokes))
        # As a rule the points are the spheres' centres, and need not be placed a second time.
        points_are_centres = self._sphere_bodies == list(population.bodies)
        self._spheres = None if points_are_centres else Bodies(population, self._sphere_bodies)
        self._limits = np.array(list(map(self._limits_of, population.bodies)))[kinds]

    def _limits_of(self, body: Body) -> tuple[float, float, float, float]:
        """Whether it can meet the wall, one coordinate's least value and row, and any ceiling."""
        green, strays = self._population.sources.green, bool(body.displacements)
        can_sink, ceiling = strays and green.bounded, green.depth if strays else np.inf
        if not body.limit:
            return can_sink, -np.inf, 0, ceiling
        row = 1 + self._population.displacement_numbers(body)[0]
        return can_sink, body.limit.least / body.length, row, ceiling

    def stages(self, vectors: Vectors, points: Points) -> list[Stage]:
        """The stages that make the rates NaN at a contact."""
        placing: Stage = []
        if self._spheres:
            placing, points, _ = self._spheres.placing(vectors._replace(rates=vectors.rates.copy()))
        return [placing, [[self._checking(vectors, points, np.empty(4))]]]

    def nearest(self, coordinates: Reals) -> tuple[float, str]:
        """The least gap, as a share of the distance at contact, and what its closing means."""
        population, found = self._population, np.empty(4)
        rows = coordinates.reshape(-1, population.count)
        vectors = Vectors(rows, np.ones(population.count), np.empty((2 * len(rows), len(rows[0]))))
        spheres = self._spheres or Bodies(population, self._sphere_bodies)
        placing, points, _ = spheres.placing(vectors)
        Program([placing, [[self._checking(vectors, points, found)]]], threaded=False).run()
        gap, (event, i, j) = float(found[0]), found[1:].astype(int)
        are_beads = points.first[-1] == population.count
        if event == _ANOTHER:
            names = " and ".join(map(self._name, sorted((i, j))))
            return gap, f"{'beads' if are_beads else 'cilia'} {names} meet"
        limit = population.bodies[population.kinds.flat[i]].limit
        boundary = "ceiling" if event == _CEILING else "wall"
        happens = limit.event if limit and event == _LIMIT else f"meets the {boundary}"
        return gap, f"{'bead' if are_beads else 'cilium'} {self._name(i)} {happens}"

    def _checking(self, vectors: Vectors, spheres: Points, found: Reals) -> Call:
        return partial(_check_contact, self._obstacles, self._limits, spheres, vectors, found)

    def _name(self, number: int) -> str:
        index = [int(each) for each in np.unravel_index(number, self._population.kinds.shape)]
        return str(index if len(index) > 1 else index[0])


def _sphere_body(body: Body, stroke: StrokeFunctions) -> Body:
    """A body whose points are the centres of this one's spheres. A filament has many more."""
    if stroke.spheres is stroke.geometry.points:
        return body
    spheres = stroke.spheres
    geometry = replace(
        stroke.geometry, points=spheres, force_vectors=spheres, response_vectors=spheres
    )
    return rigid_body(replace(stroke, geometry=geometry))


@Loop
def _check_contact(
    obstacles: Obstacles, limits: Reals, spheres: Points, vectors: Vectors, found: Reals
) -> None:
    """Fill `found` with the least gap, the event that would close it, and the cilia i and j."""
    ratio, i, j = closest_spheres(obstacles, spheres.first, spheres.places)
    gap, event = ratio - 1, _ANOTHER
    for n in range(len(limits)):
        can_sink, least, row, ceiling = limits[n, 0], limits[n, 1], int(limits[n, 2]), limits[n, 3]
        for a in range(spheres.first[n], spheres.first[n + 1]):
            z, thickness = spheres.places[2, a], obstacles.thickness[n]
            room, boundary = (z, _WALL) if can_sink and 2 * z < ceiling else (ceiling - z, _CEILING)
            if room < (1 + gap) * thickness:
                gap, event, i = room / thickness - 1, boundary, n
        if vectors.coordinates[row, n] - least < gap * _NEAR_LIMIT:
            gap, event, i = (vectors.coordinates[row, n] - least) / _NEAR_LIMIT, _LIMIT, n
    found[0], found[1], found[2], found[3] = gap, event, i, j
    if gap < 0:
        vectors.rates[:] = np.nan

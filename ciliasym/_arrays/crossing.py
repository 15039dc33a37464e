"""Watch the filaments of a collective array, and warn where two pass through each other."""

from dataclasses import dataclass

import numpy as np

from ciliasym._arrays.population import Population
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ValidityWarning, warn
from ciliasym._model import plane
from ciliasym._model.clearance import shortest_join
from ciliasym._model.contact import pairs_within
from ciliasym._model.resistance import Meeting
from ciliasym._solvers.interface import Points
from ciliasym._solvers.layout import Layout

CROSSING = (
    "filaments cross: the model lets them pass through each other, where real ones would brush "
    "past and bend, so treat the result as an estimate; `clearance` tells which waves are clear"
)


@dataclass(frozen=True, eq=False)
class CrossingWatch:
    """A filament is taken as the chords between its points, each of which has an entry here."""

    starts: Integers  # the point at which each begins
    cilia: Integers
    roots: Reals
    radii: Reals
    overhangs: Reals  # by which the filament goes on past the end of each
    periods: Reals

    @classmethod
    def of(cls, population: Population, layout: Layout) -> "CrossingWatch | None":
        """None if no filament can cross another."""
        can_cross = population.each(population.meet_by(Meeting.CROSS)).ravel()
        if not can_cross.any():
            return None
        cilia = np.arange(layout.count).repeat(population.sources.counts)
        starts = np.flatnonzero((cilia[:-1] == cilia[1:]) & can_cross[cilia[:-1]])
        radii = population.each(s.tubes.radius if s.tubes else 0 for s in population.strokes)
        is_last = ~np.isin(starts + 1, starts)  # the tip is a radius past the last sphere's centre
        overhangs = is_last * population.sources.green.radii[0]
        cilia, periods = cilia[starts], plane.reduced(layout.periods)
        return cls(starts, cilia, layout.roots[cilia], radii.ravel()[cilia], overhangs, periods)

    def check(self, points: Points) -> None:
        ends = points.places[:, [self.starts, self.starts + 1]]
        if not np.isfinite(ends).all():  # a trial step has gone astray
            return
        chords = ends[:, 1] - ends[:, 0]
        ends[:, 1] += chords * self.overhangs / np.linalg.norm(chords, axis=0)
        middles, halves = ends.mean(axis=1).T, (ends[:, 1] - ends[:, 0]) / 2
        places = middles + _in_space(self.roots)
        if len(self.periods):
            places[:, :2] -= np.floor(places[:, :2] @ np.linalg.pinv(self.periods)) @ self.periods
        reach = 2 * (np.linalg.norm(halves, axis=0).max() + self.radii.max())
        i, j, gaps = pairs_within(places, _in_space(self.periods), reach)
        own_gaps = np.linalg.norm(gaps - (middles[i] - middles[j]), axis=1)
        others = (self.cilia[i] != self.cilia[j]) | (own_gaps > self.radii[i])
        i, j, gaps, sides = i[others], j[others], gaps[others].T[:, None], np.array([[-1], [1]])
        joins = shortest_join(gaps + sides * halves[:, None, i], sides * halves[:, None, j])
        if (np.linalg.norm(joins, axis=0) < self.radii[i] + self.radii[j]).any():
            warn(CROSSING, ValidityWarning)


def _in_space(vectors: Reals) -> Reals:
    return np.pad(vectors, ((0, 0), (0, 1)))

"""Choose how many harmonics of the orbit and of the force a track supports."""

from collections.abc import Sequence

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.motion import Orders, Problem, Samples, Solution
from ciliasym._fit.rhythm import Rhythm

_FIRST_FORCE_ORDER = 4
_POOR_MISFIT = 1.3
_LOOK_AHEAD = 2  # a symmetric beat has only every other harmonic


def best_solution(
    samples: Samples, rhythm: Rhythm, to_space: Reals, orbits: Sequence[int], forces: Sequence[int]
) -> Solution:
    """Walk through the allowed orders until no neighbour scores better."""
    tried: dict[Orders, Solution | None] = {}

    def best() -> Solution | None:
        return min(filter(None, tried.values()), key=lambda one: one.score, default=None)

    def attempt(orders: Orders) -> None:
        problem, leader = Problem(samples, orders), best()
        starts = [problem.start_from(rhythm, to_space, by_length) for by_length in (0.9, 0.4)]
        tried[orders] = problem.solve(starts + ([leader.resized(orders)] if leader else []))

    force = min(forces, key=lambda order: abs(order - _FIRST_FORCE_ORDER))
    for orbit in orbits[: 1 + _LOOK_AHEAD]:
        if not (leader := best()) or leader.misfit > _POOR_MISFIT:
            attempt(Orders(orbit, force))
    while leader := best():
        waiting = [
            orders
            for orders in _neighbours(leader, orbits[-1], forces[-1])
            if orders.orbit in orbits and orders.force in forces and orders not in tried
            if orders.size <= len(samples.points)
        ]
        if not waiting:
            return leader
        attempt(waiting[0])
    raise InputError(
        "no bead that keeps moving round a loop follows this track with this friction; check that "
        "the track is an open loop and, with `wall_friction`, that it stays clear of the wall"
    )


def _neighbours(leader: Solution, top_orbit: int, top_force: int) -> list[Orders]:
    """Nearby orders, the simpler first; then, if the fit is poor, the highest."""
    orders = leader.orders
    leaps = [Orders(orders.orbit, top_force), Orders(top_orbit, orders.force)]
    steps = [-1, *range(1, _LOOK_AHEAD + 1)]
    return [
        *(Orders(orders.orbit + step, orders.force) for step in steps),
        *(Orders(orders.orbit, orders.force + step) for step in steps),
        *(leaps if leader.misfit > _POOR_MISFIT else []),
    ]

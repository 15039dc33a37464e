"""Choose how many harmonics of the orbit and of the force a track supports."""

from collections.abc import Sequence
from dataclasses import replace

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.bead.motion import MOST_SHARPNESS
from ciliasym._fit.bead.problem import Problem, Samples, Solution
from ciliasym._fit.bead.unknowns import Orders
from ciliasym._fit.mean_beat import Rhythm

_FIRST_FORCE_ORDER = 4
_POOR_MISFIT = 1.3
_LOOK_AHEAD = 2  # a symmetric beat has only every other harmonic
_MOST_UNKNOWNS = 0.7  # of the numbers measured


def best_solution(
    samples: Samples, rhythm: Rhythm, to_space: Reals, orbits: Sequence[int], forces: Sequence[int]
) -> Solution:
    """Walk through the allowed orders until no neighbour scores better."""
    tried: dict[Orders, Solution] = {}

    def best() -> Solution:
        return min(tried.values(), key=lambda one: one.score)

    def attempt(orders: Orders) -> None:
        problem = Problem(samples, orders)
        starts = [problem.start_from(rhythm, to_space, by_length) for by_length in (0.9, 0.4)]
        if tried and (orders.orbit or not best().problem.orders.orbit):
            starts.append(best().resized(orders))
        tried[orders] = problem.solve(starts)

    first = min(_FIRST_FORCE_ORDER, len(samples.points) // 6)
    force = min(forces, key=lambda order: abs(order - first))
    for orbit in orbits[: 1 + _LOOK_AHEAD]:
        if not tried or best().misfit > _POOR_MISFIT:
            attempt(Orders(orbit, force))
    while waiting := [
        orders
        for orders in _neighbours(best(), orbits[-1], forces[-1])
        if orders.orbit in orbits and orders.force in forces and orders not in tried
        if Problem(samples, orders).free.sum() <= _MOST_UNKNOWNS * samples.count
    ]:
        attempt(waiting[0])
    return _within_limits(best())


def _neighbours(leader: Solution, top_orbit: int, top_force: int) -> list[Orders]:
    """Nearby orders, the simpler first; then, if the fit is poor, the highest."""
    orders = leader.problem.orders
    leaps = [Orders(orders.orbit, top_force), Orders(top_orbit, orders.force)]
    steps = [-1, *range(1, _LOOK_AHEAD + 1)]
    return [
        *(Orders(orders.orbit + step, orders.force) for step in steps),
        *(Orders(orders.orbit, orders.force + step) for step in steps),
        *(leaps if leader.misfit > _POOR_MISFIT else []),
    ]


def _within_limits(solution: Solution) -> Solution:
    """Finish the search, with ever stricter penalties until the limits hold."""
    for strictness in (1.0, 5.0, 25.0):
        solution = replace(solution.problem, strictness=strictness).finished(solution)
        motion = solution.motion
        clear = motion.heights.min() > motion.surroundings.clearance
        if clear and motion.sharpness.max() < 1.5 * MOST_SHARPNESS:
            return solution
    raise InputError(
        "no bead that keeps moving round a loop above the wall follows this track; check that it "
        "is an open loop, or fit the cilium's whole shape as a filament"
    )

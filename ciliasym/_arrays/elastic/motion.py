"""The compiled balance of forces on each bead: where it is, how it pushes, and how it then moves.

Contact with the wall gives NaN, from which every integrator backs away until it stalls there.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ciliasym._arrays.elastic.beads import NEAREST_AXIS, UNKNOWNS_EACH, Beads
from ciliasym._base.arrays import Reals
from ciliasym._jit.jit import specialised
from ciliasym._jit.lanes import (
    LANES,
    filled,
    load,
    load_clipped,
    load_three,
    store,
    store_clipped,
    traced,
    whole_lanes,
)
from ciliasym._jit.steps import Loop, Step
from ciliasym._model.bead.elastic import ElasticBead
from ciliasym._model.fluid import Green
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._solvers.equation import Vectors
from ciliasym._solvers.piecewise import NOTHING, aligned_zeros, piecewise, tabulate
from ciliasym.generated import elastic
from ciliasym.generated.beat import orbit_frame

# Rows of `bodies`: the place, the force over the viscosity, and the bead's own radius.
PLACE, FORCE, THICKNESS, ROWS = 0, 3, 6, 7
# Rows of `constants`, in threes: the orbit's axes c, u, n and its centre; its radius and the two
# stiffnesses; the strength, the fluidity 1/η and the height at which the bead touches the wall.
_C, _U, _N, _CENTRE, _SPRINGS, _OTHERS, _FEELS_WALL = range(0, 21, 3)
_COS, _SIN, _DRIVE, _FRICTION = range(4)  # rows of `profiles`

_MOVED: Any = None  # each fluid has its own copy of `_move`, with its own value of this
_LOOPS: dict[object, Loop] = {}


class Motion:
    """The steps before and after the flow is found. `roots` (N, 2) are added to the places."""

    def __init__(self, beads: Beads, green: Green, roots: Reals) -> None:
        self._green, self._kinds = green, beads.members.kinds.flatten()
        self._table = piecewise([partial(_profiles, each.bead) for each in beads.reductions])
        spare = (0, 0), (0, whole_lanes(len(roots)) - len(roots))
        self._constants = np.pad(_constants(beads, green, roots), spare, "edge").copy()
        self._thickness = beads.each(lambda cilium: stroke_of(cilium).thickness).ravel()

    def steps(self, vectors: Vectors) -> tuple[list[Step], Reals, Reals, list[Step]]:
        """Those that fill `bodies`; `bodies`; `flow`, (3, ...); and those that use up `flow`."""
        count, constants = len(self._kinds), self._constants
        profiles, bodies, flow = (aligned_zeros((n, constants.shape[1])) for n in (LANES, ROWS, 3))
        bodies[THICKNESS, :count] = self._thickness
        profiles[_FRICTION] = 1.0  # lanes past the last bead divide by it too
        unknowns, rates = vectors.angles.reshape(-1, count), vectors.rates.reshape(-1, count)
        owners, given = np.arange(count), (constants, profiles, unknowns)
        before = [
            partial(tabulate, *self._table, self._kinds, unknowns[0], NOTHING, owners, profiles, 0),
            partial(_place, *given, bodies),
        ]
        feels_wall = constants[_FEELS_WALL].any()
        fluid = np.array([*self._green.parameters, 0.0, 0.0, 0.0, 0.0])
        move = _move_in(self._green if feels_wall else None)
        after = [partial(move, *given, bodies, flow, fluid, vectors.drive, rates)]
        return before, bodies, flow, after


def _profiles(bead: ElasticBead, angles: Reals) -> list[Reals]:
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return [circle, bead.rigid.force(angles), bead.rigid.bulk_friction(angles)]


def _constants(beads: Beads, green: Green, roots: Reals) -> Reals:
    theta, chi = beads.each(lambda cilium: cilium.theta), beads.each(lambda cilium: cilium.chi)
    columns = [
        orbit_frame(theta + beads.members.turn, chi),
        roots,
        beads.each(lambda cilium: (cilium.height, cilium.radius)),
        beads.each(lambda cilium: np.broadcast_to(cilium.stiffness, 2)),
        beads.members.strength,
        beads.each(lambda cilium: 1 / cilium.viscosity),
        beads.each(lambda cilium: stroke_of(cilium).thickness if green.bounded else -1e300),
        beads.each(lambda cilium: cilium.wall_friction),
    ]
    return np.hstack([each.reshape(len(roots), -1) for each in columns]).T


def _frame(axes: Any, cos: Any, sin: Any) -> list[Any]:
    """e_φ, e_ρ and e_n."""
    level = list(zip(axes[0], axes[1], strict=True))
    return [[cos * u - sin * c for c, u in level], [cos * c + sin * u for c, u in level], axes[2]]


def _placed(axes: Any, centre: Any, springs: Any, others: Any, profile: Any, away: Any) -> Any:
    (radius, radial, normal), (strength, fluidity, floor) = springs, others
    stretch, offset = radius * away[0], radius * away[1]
    frame = list(zip(*_frame(axes, *profile[:2]), strict=True))
    parts = elastic.elastic_force_scalar(strength * profile[2], radial, normal, stretch, offset)
    place = [
        at + (radius + stretch) * e[1] + offset * e[2] for at, e in zip(centre, frame, strict=True)
    ]
    place[2] += 0.0 * np.sqrt(place[2] - floor) + 0.0 * np.sqrt(away[0] + (1 - NEAREST_AXIS))
    return (*place, *(fluidity * _dot(parts, e) for e in frame))


def _moved(added: Any, axes: Any, springs: Any, friction: Any, own: Any, flow: Any) -> Any:
    """The rates of the three unknowns, then how fast each spring would relax by itself."""
    (radius, radial, normal), (cos, sin, drive, *away) = springs, own
    frame = _frame(axes, cos, sin)
    rises = [e[2] for e in frame]

    def velocity(*force: Any) -> Any:
        return elastic.free_velocity_scalar(*(*force, friction, *added, *rises))

    stretch, offset = radius * away[0], radius * away[1]
    free = velocity(*elastic.elastic_force_scalar(drive, radial, normal, stretch, offset))
    total = [alone + _dot(flow, e) for alone, e in zip(free, frame, strict=True)]
    turning, outward, across = elastic.polar_rates_scalar(*(*total, radius + stretch))
    relaxing = velocity(0.0, radial, 0.0)[1], velocity(0.0, 0.0, normal)[2]
    return turning, outward / radius, across / radius, *relaxing


def _dot(first: Any, second: Any) -> Any:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


_PLACED = traced(_placed, THICKNESS)


@Loop
def _place(constants: Reals, profiles: Reals, unknowns: Reals, bodies: Reals) -> None:
    for i in range(0, unknowns.shape[1], LANES):
        found = _PLACED(
            (
                load_three(constants, _C, i),
                load_three(constants, _U, i),
                load_three(constants, _N, i),
            ),
            load_three(constants, _CENTRE, i),
            load_three(constants, _SPRINGS, i),
            load_three(constants, _OTHERS, i),
            load_three(profiles, _COS, i),
            (load_clipped(unknowns, 1, i), load_clipped(unknowns, 2, i)),
        )
        for row in range(THICKNESS):
            store(found[row], bodies, row, i)


def _move(
    constants: Reals,
    profiles: Reals,
    unknowns: Reals,
    bodies: Reals,
    flow: Reals,
    fluid: Reals,
    drive: Reals,
    rates: Reals,
) -> None:
    for i in range(0, unknowns.shape[1], LANES):
        cos, sin, force = load_three(profiles, _COS, i)
        force = force * load_clipped(drive, i)
        found = _MOVED(
            load(bodies, PLACE + 2, i),
            load(constants, _FEELS_WALL, i) * load(constants, _OTHERS + 1, i),
            (fluid[0], fluid[1], fluid[2], fluid[3]),
            (
                load_three(constants, _C, i),
                load_three(constants, _U, i),
                load_three(constants, _N, i),
            ),
            load_three(constants, _SPRINGS, i),
            load(profiles, _FRICTION, i),
            (cos, sin, force, load_clipped(unknowns, 1, i), load_clipped(unknowns, 2, i)),
            load_three(flow, 0, i),
        )
        for row in range(2 * UNKNOWNS_EACH - 1):
            store_clipped(found[row], rates, row, i)
        for row in range(3):
            store(filled(0.0), flow, row, i)  # the next evaluation adds to it


def _move_in(green: Green | None) -> Callable[..., None]:
    """For the fluid whose boundary adds to the friction, if any does."""
    count = len(green.parameters) if green else 0

    def moved(height: Any, fluidity: Any, fluid: Any, *arguments: Any) -> Any:
        added = green.self_mobility_scalar(height, *fluid[:count]) if green else (0.0, 0.0)
        # The height is NaN at a contact, which must reach the rates even of a lone bead.
        return _moved([fluidity * each + 0.0 * height for each in added], *arguments)

    key = green and green.formulas_key, count
    if key not in _LOOPS:
        _LOOPS[key] = Loop(specialised(_move, key, _MOVED=traced(moved, 2 * UNKNOWNS_EACH - 1)))
    return _LOOPS[key]

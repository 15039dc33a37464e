"""A cilium as a body with a few coordinates: its angle φ, and any displacements x from its orbit.

Stokes flow is linear, so every body obeys

    d(φ, x)/dt = rates(φ, x) + Σ_m u(point_m) · responses_m(φ, x),

where u is the flow that all other cilia make by putting their forces on the fluid at their points.
A rigid bead, a filament and a sampled stroke have the angle alone. A bead on springs has two
displacements besides. The simulator knows a cilium only through this.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.stroke.functions import StrokeFunctions

Formula: TypeAlias = Callable[..., tuple[Any, ...]]


class BodyPoints(NamedTuple):
    """The M points at which a body acts on the fluid, measured from its root."""

    places: Reals  # (..., M, 3)
    forces: Reals  # (..., M, 3)
    responses: Reals  # (..., M, 3, coordinates): what a unit flow along x, y or z adds to each rate


class Limit(NamedTuple):
    """The model of a body holds only while its first displacement stays above `least`."""

    least: float
    event: str  # what the body does there, such as "reaches the axis of its orbit"


@dataclass(frozen=True, eq=False)
class Body:
    """Two formulas, and the numbers that go into them.

    `profile(angle)` gives the quantities that depend on the angle alone, each (N, ...). The
    formulas pick all their components from one sequence by index, and so need no sines or series:

        point(m, profile, constants, displacement, strength) -> place, force, responses
        rates(profile, constants, displacement, drive) -> rates, relaxation rates

    `point` describes point m, with tuples shaped as in `BodyPoints`. `rates` gives d(φ, x)/dt in
    still fluid, and how fast each displacement would relax by itself. `strength` and `drive` both
    scale the driving force; `drive` also carries the noise, which does not act on the fluid.

    The formulas are plain arithmetic. The simulator compiles them, and here they run on arrays.
    """

    profile: Callable[[Reals], Sequence[Reals]]
    point: Formula
    rates: Formula
    point_count: int = 1
    constants: tuple[float, ...] = ()
    displacements: tuple[str, ...] = ()  # their names in a run; each is a length
    length: float = 1.0  # a displacement by this much counts as one radian towards a tolerance
    limit: Limit | None = None
    # The work of the drive per radian, from the angle and the displacement, if it depends on both.
    work: Callable[[Reals, Reals], Reals] | None = None

    def points(self, angle: Reals, displacement: Reals, strength: Any = 1.0) -> BodyPoints:
        """`displacement` has the shape of `angle`, and a last axis."""
        given = self._arguments(angle, displacement)
        each = [self.point(m, *given, strength) for m in range(self.point_count)]
        return BodyPoints(*(_stacked(part, angle.shape) for part in zip(*each, strict=True)))

    def free_rates(self, angle: Reals, displacement: Reals) -> tuple[Reals, Reals]:
        """The two results of `rates` for a lone body, each on a last axis."""
        rates, relaxation = self.rates(*self._arguments(angle, displacement), 1.0)
        return _stacked(rates, angle.shape), _stacked(relaxation, angle.shape)

    def _arguments(self, angle: Reals, displacement: Reals) -> tuple[Any, ...]:
        parts = [
            each.reshape(angle.size, prod(each.shape[1:])) for each in self.profile(angle.ravel())
        ]
        profile = np.hstack(parts).T
        profile = profile.reshape(len(profile), *angle.shape)
        return profile, self.constants, np.moveaxis(displacement, -1, 0)


def _stacked(values: Any, shape: tuple[int, ...]) -> Reals:
    """Nested tuples of numbers or arrays as one array, with the nesting on the last axes."""
    if not isinstance(values, tuple):
        return np.broadcast_to(values, shape)
    parts = [_stacked(each, shape) for each in values]
    return np.stack(parts, axis=len(shape)) if parts else np.empty((*shape, 0))


def rigid_body(stroke: StrokeFunctions) -> Body:
    """The body that keeps to a stroke, and so has the angle as its only coordinate."""
    return Body(partial(_stroke_profile, stroke), _rigid_point, _rigid_rates, stroke.geometry.count)


def _stroke_profile(stroke: StrokeFunctions, angle: Reals) -> list[Reals]:
    """The free rate, and then the place, the force and the response of each point in turn."""
    vectors = stroke.points(angle), stroke.forces(angle), stroke.responses(angle)
    each_point = [each[:, m] for m in range(stroke.geometry.count) for each in vectors]
    return [stroke.rate(angle), *each_point]


def _rigid_point(m: int, profile: Any, _constants: Any, _displacement: Any, strength: Any) -> Any:
    place, force, response = 1 + 9 * m, 4 + 9 * m, 7 + 9 * m
    return (
        (profile[place], profile[place + 1], profile[place + 2]),
        (strength * profile[force], strength * profile[force + 1], strength * profile[force + 2]),
        ((profile[response],), (profile[response + 1],), (profile[response + 2],)),
    )


def _rigid_rates(profile: Any, _constants: Any, _displacement: Any, drive: Any) -> Any:
    return (drive * profile[0],), ()

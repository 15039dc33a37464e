"""From tracked positions to the cilium that moves that way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._fit import motion
from ciliasym._fit.orders import best_solution
from ciliasym._fit.rhythm import NOISE_FLOOR, Rhythm, find_rhythm, thinned
from ciliasym._fit.track import PlacedTrack
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.series import uniform_angles
from ciliasym.generated import beat

_MOST_ORBIT_ORDER = 8
_MOST_FORCE_ORDER = 16
_THINNEST_LOOP = 0.02
_MOST_RESIDUAL = 0.5


@dataclass(frozen=True, eq=False)
class Fit(Described):
    """A cilium fitted to a track, in the units of the track.

    `residual` is the root-mean-square distance of the samples from the fitted bead, and `scatter`
    the same from a free periodic curve: a residual well above it means that the model falls short.
    `jitter` is the root-mean-square lead of the beat over a steady one, in radians. The arrays are
    in order of time, with `positions` measured from the cilium's root. Samples that are not `used`
    were left out as tracking errors.
    """

    cilium: Cilium
    period: float
    residual: float
    scatter: float
    jitter: float
    converged: bool
    times: Reals = field(repr=False)
    positions: Reals = field(repr=False)
    phases: Reals = field(repr=False)
    used: Booleans = field(repr=False)

    @property
    def beats(self) -> float:
        """How many beats the track spans."""
        return float(np.ptp(self.times) / self.period)

    def _facts(self) -> dict[str, str]:
        strays = f", {np.sum(~self.used)} left out as strays" if not self.used.all() else ""
        wander = f", phase wanders by {self.jitter:.2g} rad" if self.jitter else ""
        share = self.residual / self.cilium.radius
        verdict = "" if self.converged else "; NOT converged"
        if self.residual > 1.25 * self.scatter and share > 1e-3:
            verdict += "; the model misses part of the beat"
        return {
            "track": f"{len(self.times)} samples over {self.beats:.1f} beats{strays}",
            "period": f"{self.period:.6g}{wander}",
            "residual": f"{self.residual:.3g} ({share:.1%} of the radius), "
            f"scatter {self.scatter:.3g}{verdict}",
        } | self.cilium._facts()


def fit(
    times: ArrayLike,
    positions: ArrayLike,
    *,
    size: float,
    viscosity: float = 1.0,
    friction: Mapping[int, Any] | None = None,
    wall_friction: bool = False,
    plane: str | None = None,
    height: float | None = None,
    circle: bool = False,
    orbit_order: int | None = None,
    force_order: int | None = None,
) -> Fit:
    """Fit the period, orbit and force profile of a lone cilium to `positions` (N, 3) at `times`.

    `size`, `viscosity`, `friction` and `wall_friction` are as for `Cilium`, and are not fitted.
    z is measured from the wall, unless `height` gives the height of the orbit's centre. Positions
    (N, 2) need their `plane`, such as "xz"; in "x-z" the second column points at the wall.

    The data choose between a circle, an ellipse and a general curve, and the number of force
    harmonics. `circle`, `orbit_order` (1 is an ellipse) and `force_order` overrule them.
    """
    size = checks.positive("size", size)
    # A cilium far from the wall checks the given arguments, and carries them.
    given = Cilium(size, 1e6 * size, size, viscosity=viscosity, wall_friction=wall_friction)
    given = given.replace(friction={} if friction is None else friction)
    height = None if height is None else checks.positive("height", height)
    orbits, forces = _allowed_orders(circle, orbit_order, force_order)
    track = PlacedTrack.checked(times, positions, plane)
    if track.flat_axis == 2 and height is None:
        raise InputError(f"a track in the plane {plane} does not show its height; give `height`")

    rhythm, used = find_rhythm(track.unit_times, track.unit_columns)
    _require_a_loop_above_the_wall(rhythm, track, size, height)
    samples = _samples(track, rhythm, used, given, height)
    solution = best_solution(samples, rhythm, track.to_space, orbits, forces)
    result = _result(track, rhythm, used, samples, solution, given, height)
    if result.residual > _MOST_RESIDUAL * track.spread:
        raise InputError(
            f"the track is not periodic, or not a loop of the order allowed: the best fit misses "
            f"it by {result.residual / track.spread:.0%} of its extent; give the track of one "
            "steady cilium, and leave the orders to the data"
        )
    return result


def _allowed_orders(
    circle: bool, orbit_order: int | None, force_order: int | None
) -> tuple[Sequence[int], Sequence[int]]:
    def allowed(name: str, order: int | None, least: int, most: int) -> Sequence[int]:
        if order is None:
            return range(most + 1)
        order = checks.integer(name, order, least)
        limits.require_at_most(name, order, most, "lower it, or leave it to the data")
        return [order]

    if checks.instance("circle", circle, bool) and orbit_order is not None:
        raise InputError(f"a circle has no orbit_order = {orbit_order}; give one or the other")
    return (
        [0] if circle else allowed("orbit_order", orbit_order, 1, _MOST_ORBIT_ORDER),
        allowed("force_order", force_order, 0, _MOST_FORCE_ORDER),
    )


def _require_a_loop_above_the_wall(
    rhythm: Rhythm, track: PlacedTrack, size: float, height: float | None
) -> None:
    loop = rhythm.position(uniform_angles(128))
    length, width = np.linalg.svd(loop - loop.mean(axis=0), compute_uv=False)[:2]
    if width < _THINNEST_LOOP * length:
        raise InputError(
            "the track runs to and fro along a line, and a bead needs a loop; "
            "track the beat in 3D, or in the plane in which it opens"
        )
    lowest = ((track.origin + track.spread * loop) @ track.to_space)[:, 2].min()
    if height is None and lowest <= beat.bead_radius(size):
        raise InputError(
            f"the orbit touches the wall: the track comes down to z = {lowest:.3g}, and a bead of "
            f"size = {size:g} has radius {beat.bead_radius(size):.3g}; measure z from the wall or "
            "give `height`, and give `size` in the track's unit of length"
        )


def _samples(
    track: PlacedTrack, rhythm: Rhythm, used: Booleans, given: Cilium, height: float | None
) -> motion.Samples:
    spread, origin = track.spread, track.origin @ track.to_space

    def friction(angle: Reals, position: Reals, centre: Reals, tangent: Reals) -> Reals:
        bulk = bead_of(given).bulk_friction(angle)
        if not given.wall_friction:
            return bulk / given._zeta0
        level = origin[2] if height is None else height - spread * centre[..., 2]
        z = level + spread * position[..., 2]
        return beat.wall_friction(bulk, given.viscosity, z, tangent[..., 2]) / given._zeta0

    columns = track.unit_columns[used]
    noise = rhythm.misses(columns).std(axis=0) @ np.abs(track.to_space)
    # Microscopes are less sure of depth, so each axis has its own weight, within reason.
    noise = np.maximum(noise, max(noise.max() / 5, NOISE_FLOOR))
    some = thinned(len(columns))
    points = columns[some] @ track.to_space
    return motion.Samples(rhythm.phases[some], points, noise, friction, track.flat_axis)


def _result(
    track: PlacedTrack,
    rhythm: Rhythm,
    used: Booleans,
    samples: motion.Samples,
    solution: motion.Solution,
    given: Cilium,
    height: float | None,
) -> Fit:
    values, spread = solution.values, track.spread
    centre = track.origin @ track.to_space + spread * values[motion.CENTRE]
    cilium = given.replace(
        radius=spread * values[motion.RADIUS],
        height=centre[2] if height is None else height,
        theta=np.angle(np.exp(1j * values[motion.THETA])),
        chi=values[motion.CHI],
        force=dict(enumerate(solution.force, start=1)),
        orbit=Orbit(dict(enumerate(solution.orbit, start=1))),
    )
    times = track.unit_times
    phases = samples.adjusted(np.interp(times, times[used], rhythm.phases), values)
    rate, start = np.polyfit(times[used], phases[used], 1)
    jitter = float(np.std((phases - rate * times - start)[used]))
    frequency = rate / np.ptp(track.times)
    cilium = cilium.replace(force_scale=frequency / cilium.free_frequency)

    phases += cilium.phase(0.0)
    positions = track.columns @ track.to_space - centre + (0, 0, cilium.height)
    misses = cilium.position(cilium.angle(phases[used])) - positions[used]
    return Fit(
        cilium,
        period=float(2 * np.pi / frequency),
        residual=_typical_length(misses),
        scatter=spread * _typical_length(rhythm.misses(track.unit_columns[used])),
        jitter=jitter if jitter > NOISE_FLOOR else 0.0,
        converged=solution.converged,
        times=track.times,
        positions=positions,
        phases=phases,
        used=used,
    )


def _typical_length(vectors: Reals) -> float:
    return float(np.sqrt(np.mean(np.sum(vectors**2, axis=1))))

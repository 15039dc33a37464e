"""From tracked positions to the cilium that moves that way."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._fit.bead.motion import GRID, Surroundings
from ciliasym._fit.bead.problem import DETAIL, Samples, best_solution
from ciliasym._fit.bead.result import Fit, assessed
from ciliasym._fit.mean_beat import Rhythm, thinned
from ciliasym._fit.rhythm import LEAST_BEATS
from ciliasym._fit.track import PlacedTrack
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.ceiling import require_under_ceiling
from ciliasym._model.fluid import Fluid, Green, Wall, green_of
from ciliasym._model.units import Units
from ciliasym.generated import beat

_MOST_ORBIT_ORDER = 8
_MOST_FORCE_ORDER = 16
_THINNEST_LOOP = 0.02  # width over length; a thinner loop counts as a line
_MOST_RESIDUAL = 0.5  # of the spread; a worse fit is refused
_MOST_LIFT = 0.1  # of the spread: a track that goes deeper was not measured from the wall


@serial_blas()
def fit(
    times: ArrayLike,
    positions: ArrayLike,
    *,
    size: float,
    viscosity: float = 1.0,
    friction: Mapping[int, ArrayLike] | None = None,
    wall_friction: bool = False,
    plane: str | None = None,
    height: float | None = None,
    circle: bool = False,
    orbit_order: int | None = None,
    force_order: int | None = None,
    period: float | None = None,
    remove_drift: bool = True,
    units: Units | None = None,
    fluid: Fluid = Wall(),
) -> Fit:
    """Fit the period, orbit and force profile of a lone cilium to the track of one point.

    The data choose between a circle, an ellipse and a general curve, and the number of force
    harmonics. Tracking errors, such as lost frames stored as 0, are left out.

    Parameters
    ----------
    times : array_like, (N,)
        In any order, and at any steps.
    positions : array_like, (N, 3) or (N, 2)
        x, y and z, with z measured from the wall. Samples that are NaN or masked are gaps.
        Columns that are labelled x, y and z, as in a DataFrame, may be in any order.
    size : float
        The bead's size, as for `Cilium`. Length. It and the next three are not fitted.
    viscosity : float
        Force × time / length². It only scales the force. With `units`, water is 0.001.
    friction : dict, optional
        Friction harmonics, {n: (cos, sin)}.
    wall_friction : bool
        Whether friction rises near the wall.
    plane : str, optional
        The axes of two columns: "xz", "yz" or "xy". In "x-z" the second points at the wall.
    height : float, optional
        The height of the orbit's centre, if z = 0 is not the wall. Length.
    circle : bool
        Fit a circle, which the closed-form theories need.
    orbit_order, force_order : int, optional
        Fix the highest harmonics, up to 8 and 16. An orbit of order 1 is an ellipse.
    period : float, optional
        The period, in the unit of `times`. With it, one beat is enough; without it, two.
    remove_drift : bool
        Whether to take out a slow motion of the whole beat, as of the microscope's stage.
    units : Units, optional
        The units of the track, such as `Track.units`. They are passed on to the cilium.
    fluid : Fluid
        What surrounds the cilium. It changes the fit only through `wall_friction`, and the orbit
        stays above z = 0 in any fluid.

    Returns
    -------
    Fit
        With the cilium, which stays above the wall and is round enough for every theory.

    Raises
    ------
    InputError
        If the track is too short, does not repeat, is a straight line, lies behind the wall or
        reaches a ceiling.

    Warns
    -----
    UserWarning
        If the residual is well above the noise, or the track hardly opens into a loop.

    Examples
    --------
    >>> times = np.arange(0, 150, 3.7)
    >>> angle = 2 * np.pi * times / 50
    >>> track = np.column_stack([4 * np.cos(angle), 10 + 4 * np.sin(angle)])
    >>> result = cs.fit(times, track, size=0.5, plane="xz", units=cs.Units("um", "ms"))
    >>> round(result.period, 2), round(result.cilium.radius, 2)
    (50.0, 4.0)
    """
    size = checks.positive("size", size)
    # A cilium far from the wall checks the given arguments, and carries them.
    given = Cilium(size, 1e6 * size, size, viscosity=viscosity, wall_friction=wall_friction)
    given = given.replace(friction={} if friction is None else friction, units=units)
    checks.instance("fluid", fluid, Fluid)
    height = None if height is None else checks.positive("height", height)
    period = None if period is None else checks.positive("period", period)
    orbits, forces = _allowed_orders(circle, orbit_order, force_order)
    track = PlacedTrack.checked(times, positions, plane, period)
    if track.flat_axis == 2 and height is None:
        raise InputError(f"a track in the plane {plane} does not show its height; give `height`")

    track, rhythm = track.with_rhythm(period, checks.flag("remove_drift", remove_drift))
    surroundings = _surroundings(track, given, fluid, height)
    _require_a_loop_in_the_fluid(rhythm, track, surroundings, size, fluid)
    one_beat = period is not None and np.ptp(track.times) < LEAST_BEATS * period
    samples = _samples(track, rhythm, surroundings, bool(one_beat))
    solution = best_solution(samples, rhythm, track.to_space, orbits, forces)
    result = assessed(solution, track, rhythm, partial(given.replace, fluid=fluid), period)
    if result.residual > _MOST_RESIDUAL * track.spread:
        raise InputError(
            f"the track is not periodic, or not a loop of the order allowed: the best fit misses "
            f"it by {result.residual / track.spread:.0%} of its extent; give the track of one "
            "steady cilium, and leave the orders to the data"
        )
    for note in result.notes:
        checks.warn(note)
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


def _surroundings(
    track: PlacedTrack, given: Cilium, fluid: Fluid, height: float | None
) -> Surroundings:
    spread, level = track.spread, (track.origin @ track.to_space)[2]
    bulk, scale = bead_of(given).bulk_friction, beat.friction_scale(given.viscosity, given.size)
    thickness = max(float(beat.bead_radius(given.size)), fluid.bead_radius)

    def heights(z: Reals, centre: Reals) -> Reals:
        return z + level / spread if height is None else z - centre + height / spread

    def friction(green: Green, angle: Reals, z: Reals, rise: Reals) -> Reals:
        if not given.wall_friction:
            return bulk(angle) / scale
        # A trial orbit may stray above the ceiling.
        below = np.minimum(spread * z, green.depth - spread * clearance)
        return green.friction(bulk(angle), given.viscosity, below, rise) / scale

    clearance, ones, wall = 1.05 * thickness / spread, np.ones_like(GRID), green_of(Wall())
    while np.min(bulk(GRID) / scale / friction(wall, GRID, clearance * ones, ones)) < 0.1:
        clearance *= 1.1  # nearer than this, wall friction all but stops a rising bead
    return Surroundings(
        heights, clearance, partial(friction, green_of(fluid)), bool(given.friction)
    )


def _require_a_loop_in_the_fluid(
    rhythm: Rhythm, track: PlacedTrack, surroundings: Surroundings, size: float, fluid: Fluid
) -> None:
    loop = rhythm.position(rhythm.phases[thinned(len(rhythm.phases))]) @ track.to_space
    length, width = np.linalg.svd(loop - loop.mean(axis=0), compute_uv=False)[:2]
    if width < _THINNEST_LOOP * length:
        raise InputError(
            "the track runs to and fro along a line, and a bead needs a loop; "
            "track the beat in 3D, or in the plane in which it opens"
        )
    heights = surroundings.heights(loop[:, 2], loop[:, 2].mean())
    highest, room = track.spread * heights.max(), track.spread * surroundings.clearance
    require_under_ceiling(
        fluid, "the track", highest, room, "check that z is measured from the wall"
    )
    if (lowest := heights.min()) <= surroundings.clearance - _MOST_LIFT:
        raise InputError(
            f"the orbit touches the wall: the track comes down to z = {track.spread * lowest:.3g}, "
            f"and a bead of size = {size:g} must stay above "
            f"{track.spread * surroundings.clearance:.3g}; measure z from the wall or give a "
            "`height` that clears it, and give `size` in the track's unit of length"
        )


def _samples(
    track: PlacedTrack, rhythm: Rhythm, surroundings: Surroundings, period_is_given: bool
) -> Samples:
    columns = track.unit_columns[track.used]
    noise = rhythm.misses(columns).std(axis=0) @ np.abs(track.to_space)
    # Microscopes are less sure of depth, so each axis has its own weight, within reason.
    noise = np.maximum(noise, max(noise.max() / 5, DETAIL))
    some = thinned(len(columns))
    points = columns[some] @ track.to_space
    return Samples(
        rhythm.phases[some], points, noise, track.flat_axis, surroundings, period_is_given
    )

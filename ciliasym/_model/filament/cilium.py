"""The kind of cilium that is given by its centre line over one beat."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_component
from ciliasym._model.body import rigid_body
from ciliasym._model.contact import require_no_collision
from ciliasym._model.filament.chain import least_sphere, most_spheres, sphere_green
from ciliasym._model.filament.solution import FilamentSolution, solve, solve_chain
from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym._model.resistance import CollectiveBody, Meeting
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions, Tubes, constant
from ciliasym._model.stroke.geometry import Geometry, rotation, turned
from ciliasym._model.stroke.kind import SampledCilium
from ciliasym._model.units import Units
from ciliasym.generated.filament import beat_force

DEFAULT_TOL = 0.02
_TOL_RANGE = (1e-4, 0.5)


@dataclass(frozen=True, eq=False, repr=False)
class Filament(SampledCilium):
    """A slender cilium that goes through given shapes, faster or slower as the flow drives it.

    The force along it follows from its motion, wall included. A few points that carry that
    force then stand for it. Its angle is its phase, which is 0 at the first shape.

    Parameters
    ----------
    shapes : array_like, (P, S, 3)
        Its centre line, root first, at P equal steps of time over one beat, without a repeat of
        the first. z is the height above the wall; x and y are counted from the root. The S points
        need not be evenly spaced. Length. `fit_filament` makes these from measured shapes.
    period : float
        The duration of one beat of a lone filament. Time.
    radius : float
        Half its thickness. Length.
    viscosity : float
        Force × time / length².
    theta : float
        A turn of the whole beat about the vertical, in radians.
    fluid : Fluid
        What surrounds it; by default `Wall()`.
    units : Units, optional
        The units of these numbers.
    tol : float
        The `error` allowed. A smaller one keeps more points and harmonics, and slows all else.
        Among collective forces it sets the number of spheres: 32 by default, 16 at 0.08, and 64
        at 0.005.
    internal_friction : float
        A steady friction inside the filament, as a share of the mean of the fluid's. It resists
        changes of pace, and so steadies a beat that comes to rest.

    Raises
    ------
    InputError
        If the shapes are not one beat, go behind the wall, come within 1.5 radii of a ceiling, or
        all but stop.
    ConvergenceError
        If the force cannot be resolved, or `tol` cannot be met.

    Examples
    --------
    A straight rod that sweeps a cone:

    >>> phase = 2 * np.pi * np.arange(8) / 8
    >>> tips = np.stack([5 * np.cos(phase), 5 * np.sin(phase), np.full(8, 8.0)], axis=-1)
    >>> rod = cs.Filament(np.stack([0 * tips, tips], axis=1), period=30, radius=0.1)
    >>> round(rod.length, 3), rod.error < rod.tol
    (9.434, True)
    """

    shapes: Reals
    period: float
    radius: float
    viscosity: float = 1.0
    _: KW_ONLY
    theta: float = 0.0
    fluid: Fluid = Wall()
    units: Units | None = None
    tol: float = DEFAULT_TOL
    internal_friction: float = 0.0
    _meeting = Meeting.CROSS

    def __post_init__(self) -> None:
        self._check_shared()
        self._freeze("shapes", checks.reals("shapes", by_component(self.shapes)))
        for name in ("period", "radius", "tol"):
            object.__setattr__(self, name, checks.positive(name, getattr(self, name)))
        inside = checks.non_negative("internal_friction", self.internal_friction)
        object.__setattr__(self, "internal_friction", inside)
        if not _TOL_RANGE[0] <= self.tol <= _TOL_RANGE[1]:
            raise InputError(
                "tol = {:g} is out of range; give a relative error from {:g} to {:g}".format(
                    self.tol, *_TOL_RANGE
                )
            )
        _ = self._stroke

    @classmethod
    def cone(
        cls,
        length: float,
        opening: float,
        tilt: float = 0.0,
        period: float = 1.0,
        radius: float | None = None,
        **options: Any,
    ) -> Self:
        """A straight rod that sweeps a tilted cone at a steady pace, as magnetic cilia do.

        The axis leans toward +y, and the rod goes anticlockwise as seen from above. So it moves
        along +x where it stands highest, and pumps that way. At phase 0 it is lowest.

        Parameters
        ----------
        length : float
            Of the rod. Length.
        opening : float
            The angle between the rod and the axis of the cone, in radians.
        tilt : float
            The angle of that axis from the vertical, in radians. A negative one pumps along −x.
        period : float
            The duration of one turn. Time.
        radius : float, optional
            Half the rod's thickness; by default 1/50 of its length.
        **options
            The other arguments of `Filament`, such as `fluid`, `theta` and `units`.

        Returns
        -------
        Filament

        Raises
        ------
        InputError
            If the rod would stand still, or lie on the wall.

        Examples
        --------
        >>> rod = cs.Filament.cone(10, np.radians(30), np.radians(40), period=0.1, radius=0.2)
        >>> rod.effective_stroke.round(3) + 0.0
        array([1., 0.])
        """
        length = checks.positive("length", length)
        opening, tilt = checks.angle("opening", opening), checks.angle("tilt", tilt)
        if not 0 < opening < np.pi / 2 - abs(tilt):
            raise InputError(
                f"opening = {opening:g} and tilt = {tilt:g} make no cone above the wall; give "
                "radians, with a positive opening and opening + |tilt| below π/2"
            )
        phase, sin, cos = uniform_angles(8), np.sin(tilt), np.cos(tilt)
        across = np.outer(np.sin(phase), (-1, 0, 0)) + np.outer(np.cos(phase), (0, cos, -sin))
        tips = length * (np.cos(opening) * np.array([0, sin, cos]) + np.sin(opening) * across)
        shapes = np.stack([0 * tips, tips], axis=1)
        return cls(shapes, period, length / 50 if radius is None else radius, **options)

    @property
    def length(self) -> float:
        """The mean length of the centre line."""
        return self._solved.line.length

    @property
    def point_count(self) -> int:
        """How many points stand for the filament."""
        return self._stroke.geometry.count

    @property
    def harmonics(self) -> int:
        """The highest harmonic of the beat that those points and their forces keep."""
        return self._stroke.geometry.order

    @property
    def error(self) -> float:
        """The largest `coupling_error` among close neighbours in eight directions.

        A third of the length lies between the spaces that they and this filament sweep.
        """
        return self._solved.error

    @property
    def force_error(self) -> float:
        """How much `friction` changed, over its mean, when the force was last refined."""
        return self._solved.whole.change

    def coupling_error(self, separation: ArrayLike) -> float:
        """What is lost in the coupling of two such filaments by keeping only a few points.

        Parameters
        ----------
        separation : array_like, (2,)
            From one root to the other. Length.

        Returns
        -------
        float
            The root mean square, over both phases, of the error in the change of rate that one
            causes in the other, as a share of the root mean square of that change.

        Raises
        ------
        InputError
            If the two could touch.
        """
        offset = checks.vector("separation", separation)[None]
        require_no_collision(self._stroke, offset)
        unturned = offset @ rotation(-self._turn)[:2, :2]
        test = replace(self._solved.test, separations=unturned)
        return float(test.errors(self._solved.few).max())

    def friction(self, phase: ArrayLike) -> Reals:
        """Γ, such that a lone filament of angular frequency Ω̄ gives the fluid the power Γ Ω̄².

        Parameters
        ----------
        phase : array_like
            In radians.

        Returns
        -------
        ndarray
            Viscosity × length³.
        """
        series = Series.through(self._solved.whole.friction)
        return self.viscosity * series(checks.reals("phase", phase))

    def centre_line(self, phase: ArrayLike, count: int = 41) -> Reals:
        """The shape at any phase, turned by `theta`.

        Parameters
        ----------
        phase : array_like
            In radians.
        count : int
            The number of points, evenly spaced from the root to the tip.

        Returns
        -------
        ndarray, (..., count, 3)
            Length.
        """
        paths = self._solved.line.at(np.linspace(0, 1, checks.integer("count", count, 2)))
        return turned(paths, self._turn)(checks.reals("phase", phase))

    def point_forces(self, phase: ArrayLike, whole: bool = False) -> tuple[Reals, Reals]:
        """Where a lone filament pushes the fluid, and how hard.

        Parameters
        ----------
        phase : array_like
            In radians.
        whole : bool
            Whether to give the full solution, at many points, in place of the few that are kept.

        Returns
        -------
        points, forces : ndarray, (..., M, 3)
            Length, and force.
        """
        phases, solved = checks.reals("phase", phase), self._solved
        series = solved.few.points, solved.few.forces
        if checks.flag("whole", whole):
            series = Series.through(solved.whole.points), Series.through(solved.whole.forces)
        points, forces = (turned(each, self._turn)(phases) for each in series)
        return points, beat_force(self.viscosity * forces, self.free_frequency)

    def with_period(self, period: float) -> Self:
        """The same beat, driven harder or more gently so that a lone filament has this period.

        Parameters
        ----------
        period : float
            In the model's unit of time.

        Returns
        -------
        Filament
        """
        return self.replace(period=period)

    @property
    def _turn(self) -> float:
        """The part of `theta` that can wait until the force is solved."""
        return self.theta if green_of(self.fluid).isotropic else 0.0

    @cached_property
    def _solved(self) -> FilamentSolution:
        turn = self.theta - self._turn
        shapes = self.shapes @ rotation(turn) if turn else self.shapes
        return solve(shapes, self.radius, self.fluid, self.tol, self.internal_friction)

    def _make_stroke(self) -> StrokeFunctions:
        solved, frequency = self._solved, 2 * np.pi / self.period
        points, forces = solved.few.points, solved.few.forces
        load = float(beat_force(self.viscosity, frequency))
        return StrokeFunctions(
            Geometry(points, forces, forces, green_of(self.fluid)),
            load=constant(load),
            gain=solved.few.gain,
            rate=constant(frequency),
            viscosity=self.viscosity,
            spheres=solved.body,
            # The spheres must touch, or a very thin filament could pass between them.
            thickness=max(self.radius, solved.line.length / (2 * len(solved.body.mean) - 2)),
            stated_work=Series.through(load * solved.whole.friction),
            tubes=Tubes(solved.line.at, self.radius),
        ).turned(self._turn)

    def _collective_sphere(self) -> float:
        least = least_sphere(self.length, self.radius, most_spheres(self.tol))
        return sphere_green(green_of(self.fluid), max(least, self.fluid.bead_radius)).radii[0]

    def _make_collective(self, sphere: float) -> CollectiveBody:
        green, most = sphere_green(green_of(self.fluid), sphere), most_spheres(self.tol)
        points, forces, resistance = solve_chain(
            self._solved.line, self.radius, green, most, self._turn, self.internal_friction
        )
        geometry = Geometry(points, forces, forces, green)
        stroke = replace(self._stroke, geometry=geometry, gain=resistance.gain, stated_work=None)
        return CollectiveBody(stroke, rigid_body(stroke), resistance)

    def __repr__(self) -> str:
        return f"<Filament of length {self.length:.4g} and period {self.period:.6g}>"

    def _facts(self) -> dict[str, str]:
        length, time = (f" {self.units.length}", f" {self.units.time}") if self.units else ("", "")
        inside = {"internal friction": f"{self.internal_friction:.3g} of the fluid's mean"}
        return (
            {
                "filament": f"length {self.length:.4g}{length}, radius {self.radius:.4g}{length}",
                "period": f"{self.period:.6g}{time}",
                "orientation": f"θ = {np.degrees(self.theta):.4g}°",
                "viscosity": f"{self.viscosity:.4g}",
                "force": f"converged to {self.force_error:.2%}",
                "kept": f"{self.point_count} points and {self.harmonics} harmonics, "
                f"which change close couplings by {self.error:.2%}",
            }
            | (inside if self.internal_friction else {})
            | self._shared_facts()
        )

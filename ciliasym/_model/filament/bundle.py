"""The kind of cilium that is a whole cell: like filaments that beat in step."""

import dataclasses
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.carpet import require_roots_apart
from ciliasym._model.contact import require_no_collision
from ciliasym._model.filament.cell import CellSolution, enclosing_spheres, solve_cell
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import Fluid, green_of
from ciliasym._model.resistance import CollectiveBody, TabulatedResistance
from ciliasym._model.series import Series
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import Geometry, rotation
from ciliasym._model.stroke.kind import SampledCilium, arguments_of, stroke_of
from ciliasym._model.units import Units
from ciliasym.generated.filament import beat_force, beat_response

_MOST_MEMBERS = 300  # whose joint mobility takes 0.9 GB


@dataclass(frozen=True, eq=False, repr=False)
class Bundle(SampledCilium):
    """The cilia of one cell, which beat in step, as one kind of cilium.

    The members keep the filament's shapes and period. Their forces are solved together, so they
    shield each other, and the drive is whatever that takes. A few points then stand for the whole
    cell, so a carpet of cells goes wherever a carpet of filaments does.

    Parameters
    ----------
    filament : Filament
        Each member. It gives the bundle its `period`, `radius`, `viscosity`, `fluid`, `units`,
        `tol` and `internal_friction`. Its own `theta` turns the beat, and not the roots.
    roots : array_like, (N, 2)
        Where the members stand, from the site of the cell. Length. Roots on a lattice are solved
        sooner than scattered ones.
    theta : float
        A turn of the whole cell about its site, roots too, in radians.

    Raises
    ------
    InputError
        If two roots are nearer than the filament's diameter, or the fluid is a tensor of your own.
    LimitError
        Past 300 roots.
    ConvergenceError
        If `tol` cannot be met.

    Examples
    --------
    Three rods side by side take far less than three times the power of one:

    >>> rod = cs.Filament.cone(10, 0.5, 0.3)
    >>> cell = cs.Bundle(rod, [(0, 0), (1, 0), (0, 1)])
    >>> round(float(cell.friction(0) / rod.friction(0)), 1)
    1.5
    """

    filament: Filament
    roots: Reals
    _: KW_ONLY
    theta: float = 0.0
    # These are the filament's. As fields, they are parameters of a carpet of cells too.
    period: float = field(init=False)
    radius: float = field(init=False)
    viscosity: float = field(init=False)
    fluid: Fluid = field(init=False)
    units: Units | None = field(init=False)
    tol: float = field(init=False)
    internal_friction: float = field(init=False)

    def __post_init__(self) -> None:
        checks.instance("filament", self.filament, Filament)
        for name in _OF_THE_FILAMENT:
            object.__setattr__(self, name, getattr(self.filament, name))
        self._check_shared()
        self._freeze("roots", _checked_roots(self.roots, self.filament))
        _ = self._stroke

    @property
    def length(self) -> float:
        """That of each member."""
        return self.filament.length

    @property
    def point_count(self) -> int:
        """How many points stand for the whole cell."""
        return self._stroke.geometry.count

    @property
    def error(self) -> float:
        """The largest `coupling_error` among close cells in eight directions.

        Between the spaces that they sweep lies a third of the length, and a third of the cell's
        width up to as much again. A coupling weaker than the mean of the eight counts as that mean.
        """
        return self._solved.error

    def coupling_error(self, separation: ArrayLike) -> float:
        """What is lost in the coupling of two such cells by keeping only a few points.

        Parameters
        ----------
        separation : array_like, (2,)
            From one site to the other. Length.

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
        test = dataclasses.replace(self._solved.test, separations=unturned, pooled=False)
        return float(test.errors(self._solved.few).max())

    def friction(self, phase: ArrayLike) -> Reals:
        """Γ, such that a lone cell of angular frequency Ω̄ gives the fluid the power Γ Ω̄².

        Parameters
        ----------
        phase : array_like
            In radians.

        Returns
        -------
        ndarray
            Viscosity × length³, of all the members together.
        """
        return self.viscosity * self._solved.friction(checks.reals("phase", phase))

    def centre_line(self, phase: ArrayLike, count: int = 41) -> Reals:
        """The shape of every member at any phase, turned by `theta`.

        Parameters
        ----------
        phase : array_like
            In radians.
        count : int
            The number of points, evenly spaced from the root to the tip.

        Returns
        -------
        ndarray, (..., N, count, 3)
            Length.
        """
        lines = self.filament.centre_line(phase, count)[..., None, :, :]
        return (lines + np.pad(self.roots, ((0, 0), (0, 1)))[:, None]) @ rotation(self.theta)

    def point_forces(self, phase: ArrayLike) -> tuple[Reals, Reals]:
        """The few points that stand for a lone cell, and how hard they push the fluid.

        Parameters
        ----------
        phase : array_like
            In radians.

        Returns
        -------
        points, forces : ndarray, (..., M, 3)
            Length, and force.
        """
        phases = checks.reals("phase", phase)
        return self._stroke.points(phases), self._stroke.forces(phases)

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed.

        Parameters
        ----------
        **changes
            New values for `filament`, `roots` and `theta`, or for what the filament gives the
            bundle, such as `period` and `fluid`.

        Returns
        -------
        Bundle
        """
        for name in changes:
            checks.choice("cilium argument", name, arguments_of(self))
        filament = checks.instance("filament", changes.pop("filament", self.filament), Filament)
        if inner := {name: changes.pop(name) for name in _OF_THE_FILAMENT if name in changes}:
            filament = filament.replace(**inner)
        return dataclasses.replace(self, filament=filament, **changes)

    def with_period(self, period: float) -> Self:
        """The same cell, driven harder or more gently so that it has this period when alone.

        Parameters
        ----------
        period : float
            In the model's unit of time.

        Returns
        -------
        Bundle
        """
        return self.replace(period=period)

    @property
    def _turn(self) -> float:
        """From the frame of the filament's shapes, in which the members are solved."""
        return self.theta + self.filament.theta

    @cached_property
    def _solved(self) -> CellSolution:
        roots = self.roots @ rotation(-self.filament.theta)[:2, :2]
        lone = self.filament._solved
        return solve_cell(lone, roots, self.radius, self.fluid.bead_radius, self.tol)

    def _make_stroke(self) -> StrokeFunctions:
        solved, lone = self._solved, stroke_of(self.filament)
        few, members = solved.few, solved.members
        load = float(beat_force(self.viscosity, 2 * np.pi / self.period))
        spheres, thickness = enclosing_spheres(members.chain.line, self.radius, members.roots)
        stroke = dataclasses.replace(
            lone,
            geometry=Geometry(few.points, few.forces, few.forces, green_of(self.fluid)),
            gain=few.gain,
            spheres=spheres,
            thickness=thickness,
            stated_work=Series(load * solved.friction.coefficients),
        ).turned(self._turn)
        tubes = lone.tubes and dataclasses.replace(lone.tubes, roots=self.roots).turned(self.theta)
        return dataclasses.replace(stroke, tubes=tubes)

    def _collective_sphere(self) -> float:
        return 0.0  # an unsuitable fluid was refused when the members were solved

    def _make_collective(self, sphere: float) -> CollectiveBody:
        (resistance, forces), friction = self._solved.resistance, self._solved.friction
        turn = np.kron(np.eye(self.point_count), rotation(self._turn))

        def gain(angle: Reals) -> Reals:
            return beat_response(1.0, friction(angle) + self.internal_friction * friction.mean)

        table = TabulatedResistance.through(turn.T @ resistance @ turn, forces @ turn, gain)
        return CollectiveBody(self._stroke, self._body, table)

    def __repr__(self) -> str:
        return f"<Bundle of {len(self.roots)} × {repr(self.filament)[1:]}"

    def _facts(self) -> dict[str, str]:
        share = self._solved.friction.mean / self.filament._solved.whole.friction.mean()
        facts = {"members": f"{len(self.roots)}, with {share:.3g} times the power of one alone"}
        facts |= {name: fact for name, fact in self.filament._facts().items() if name != "force"}
        if self.filament.theta:
            facts["members"] += f", each turned by {np.degrees(self.filament.theta):.4g}°"
        return facts | {
            "orientation": f"θ = {np.degrees(self.theta):.4g}°",
            "kept": f"{self.point_count} points and {self._stroke.geometry.order} harmonics, "
            f"which change close couplings by {self.error:.2%}",
        }


_OF_THE_FILAMENT = [entry.name for entry in dataclasses.fields(Bundle) if not entry.init]


def _checked_roots(value: ArrayLike, filament: Filament) -> Reals:
    roots = checks.reals("roots", value)
    if roots.ndim != 2 or roots.shape[1] != 2 or not len(roots):
        raise InputError(f"roots has shape {roots.shape}; give (N, 2): an (x, y) for each member")
    fix = "give fewer, which changes little once they shield each other"
    limits.require_at_most("the number of roots in a bundle", len(roots), _MOST_MEMBERS, fix)
    i, j = np.triu_indices(len(roots), 1)
    nearest = np.linalg.norm(roots[i] - roots[j], axis=1).min(initial=np.inf)
    require_roots_apart([filament], nearest * (1 + 1e-9))  # members may just touch
    return roots

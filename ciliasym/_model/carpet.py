"""An infinite lattice of identical cilia."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError, ValidityWarning
from ciliasym._model.bead.cilium import Cilium, on_springs
from ciliasym._model.bead.harmonics import Harmonics
from ciliasym._model.contact import collision, least_clear, safe_distance
from ciliasym._model.fluid import Fluid, describe_fluid, described_fluid, green_of
from ciliasym._model.lattice import Lattice
from ciliasym._model.neighbourhood import Neighbourhood, Neighbours, checked_neighbours, half_within
from ciliasym._model.resistance import Meeting
from ciliasym._model.stroke.kind import (
    AnyCilium,
    arguments_of,
    checked_cilium,
    meeting_of,
    shared_sphere,
    stroke_of,
)

_OWN_PARAMETERS = ("spacing", "cilium", "lattice", "neighbours", "collective", "period")
_OF_CEILINGS = dict.fromkeys(("depth", "ends"), "Channel or a Layer") | {"viscosity_ratio": "Layer"}
_AMPLITUDE = re.compile(r"([ABCD])([1-9][0-9]*)")
# The profile that each letter belongs to, and whether it is the cosine (0) or the sine (1).
_LETTERS = {"A": ("force", 0), "B": ("force", 1), "C": ("friction", 0), "D": ("friction", 1)}
# Spheres of more filament radii than this need their roots so many of their own radii apart.
_COARSE_SPHERE, _RESOLVED_SPACING = 1.4, 6
_NEAREST_FIRST = 8  # spacings checked before a wide orbit makes us list all sites in its reach


@dataclass(frozen=True)
class Carpet(Described):
    """One cilium at every site of a lattice.

    Parameters
    ----------
    cilium : Cilium, Filament or Stroke
        The beat of each.
    lattice : Lattice
        Where they are rooted.
    neighbours : float or array_like (N, 2), optional
        Only these couple: the sites within a distance, or those at the given separations, each
        with its opposite. Length. By default every cilium feels every other.
    collective : bool
        Whether the forces of all cilia are solved together, so that neighbours shield each other
        and their beats may overlap. By default each pushes as it would alone.

    Raises
    ------
    InputError
        If two cilia could touch and are not `collective`, or a separation joins no two sites.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1, size=0.05)
    >>> carpet = cs.Carpet(cilium, cs.Lattice.square(1), neighbours=1.5)
    >>> carpet.replace(spacing=2).neighbours
    3.0
    """

    cilium: AnyCilium
    lattice: Lattice
    neighbours: Neighbours = None
    collective: bool = False

    def __post_init__(self) -> None:
        cilium = checked_cilium("cilium", self.cilium)
        lattice = checks.instance("lattice", self.lattice, Lattice)
        object.__setattr__(self, "neighbours", checked_neighbours(self.neighbours, lattice))
        object.__setattr__(self, "collective", checks.flag("collective", self.collective))
        if self.collective:
            shared_sphere([cilium])
        if may_overlap([cilium]) and self.collective:
            require_roots_apart([cilium], lattice.spacing)
        else:
            _require_room(cilium, lattice)

    def replace(self, **changes: Any) -> "Carpet":
        """A copy with some parameters changed.

        Parameters
        ----------
        **changes
            Any argument of the cilium or of the carpet; `period`, to which the cilium is driven
            while its springs stay as they are; or `spacing`, which scales the lattice and keeps
            the same neighbours. A bead also takes single amplitudes: `A2` and `B2` of the force,
            `C2` and `D2` of the friction, and likewise for any harmonic. The fluid's own
            parameters, such as `depth` and `ends`, change the fluid.

        Returns
        -------
        Carpet
        """
        cilium = checked_cilium("cilium", changes.pop("cilium", self.cilium))
        fluid = checks.instance("fluid", changes.get("fluid", cilium.fluid), Fluid)
        own = fluid_parameters(cilium, fluid)
        if inner := {key: changes.pop(key) for key in own if key in changes}:
            changes["fluid"] = fluid_with(fluid, inner)
        for name in changes:
            require_parameter(name, cilium, fluid=fluid)
        lattice = checks.instance("lattice", changes.pop("lattice", self.lattice), Lattice)
        neighbours = self.neighbours
        if "spacing" in changes:
            stretch = checks.positive("spacing", changes.pop("spacing")) / lattice.spacing
            lattice = Lattice(*(stretch * lattice.basis), is_chain=lattice.is_chain)
            if neighbours is not None:
                neighbours = stretch * checks.reals("neighbours", neighbours)
        neighbours, period = changes.pop("neighbours", neighbours), changes.pop("period", None)
        collective = changes.pop("collective", self.collective)
        changes = _with_amplitudes_merged(cilium, changes)
        # `with_period` would scale the springs, so they are put on after it.
        stiffness = changes.get("stiffness", getattr(cilium, "stiffness", None))
        has_springs = period is not None and stiffness is not None
        if changes := changes | ({"stiffness": None} if has_springs else {}):
            cilium = cilium.replace(**changes)
        if period is not None:
            cilium = cilium.with_period(period)
        if has_springs:
            cilium = on_springs(checks.instance("cilium", cilium, Cilium), stiffness)
        return Carpet(cilium, lattice, neighbours, collective)

    @cached_property
    def _neighbourhood(self) -> Neighbourhood:
        return Neighbourhood.of(self.lattice, self.neighbours)

    def _facts(self) -> dict[str, str]:
        units = self.cilium.units
        facts = self.cilium._facts() | self.lattice._facts(units.length if units else "")
        if self.neighbours is not None:
            facts["neighbours"] = f"only {2 * len(self._neighbourhood.half_listed)} couple"
        return facts | ({"forces": "collective"} if self.collective else {})


def _require_room(cilium: AnyCilium, lattice: Lattice) -> None:
    stroke = stroke_of(cilium)
    reach = safe_distance(stroke)

    def collision_at(spacing: float) -> tuple[Reals, str] | None:
        stretch = spacing / lattice.spacing
        for radius in sorted({min(reach, _NEAREST_FIRST * spacing), reach}):
            separations = half_within(lattice, radius / stretch) @ (stretch * lattice.basis)
            if found := collision(stroke, separations, stroke):
                return found
        return None

    if found := collision_at(lattice.spacing):
        least = least_clear(collision_at, lattice.spacing, reach)
        unit = f" {cilium.units.length}" if cilium.units else ""
        other = "shrink radius or size" if isinstance(cilium, Cilium) else "try another theta"
        refusal = f"{found[1]}; use a spacing above {least:g}{unit}, or {other}"
        raise InputError(with_way_out(refusal, [cilium]))


def may_overlap(cilia: Iterable[AnyCilium]) -> bool:
    """Whether the beats of these cilia may overlap if their forces are collective."""
    return all(meeting_of(cilium) is not Meeting.REFUSED for cilium in cilia)


def with_way_out(refusal: str, cilia: Iterable[AnyCilium]) -> str:
    """A refusal of close cilia, as "complaint; fix", with the other way to end it."""
    complaint, _, fix = refusal.rpartition("; ")
    if may_overlap(cilia):
        return f"{complaint} (with collective=True their beats may overlap); {fix}"
    return (
        f"{complaint} (collective=True lifts this only if no cilium is a Bundle or Stroke); {fix}"
    )


def require_roots_apart(cilia: Sequence[AnyCilium], distance: float) -> None:
    """Refuse roots so near that their cilia would stand inside each other."""
    radius = min(s.tubes.radius if s.tubes else s.thickness for s in map(stroke_of, cilia))
    if distance < 2 * radius:
        raise InputError(
            f"roots {distance:.4g} apart put cilia {2 * radius:.4g} thick inside each other; set "
            "them further apart, or check the units"
        )
    sphere = shared_sphere(cilia)
    if sphere > _COARSE_SPHERE * radius and distance < _RESOLVED_SPACING * sphere:
        checks.warn(
            f"spheres of radius {sphere:.3g} stand for filaments of radius {radius:.3g}, which is "
            f"too coarse for roots {distance:.3g} apart, so the power may be off by a quarter or "
            "more; lower the filament's tol, down to 0.005, and compare",
            ValidityWarning,
        )


def neighbourhood_of(carpet: Carpet) -> Neighbourhood:
    """The sites that act on each cilium."""
    return carpet._neighbourhood


def bead_in(carpet: Carpet) -> Cilium:
    """The cilium of a carpet that is known to be of beads."""
    return checks.instance("cilium", carpet.cilium, Cilium)


def parameters_of(cilium: AnyCilium) -> tuple[str, ...]:
    """The names that `Carpet.replace` takes for a carpet of such cilia."""
    amplitudes = ("A2", "B2", "C2", "D2") if _has_profiles(cilium) else ()
    return tuple(dict.fromkeys((*arguments_of(cilium), *_OWN_PARAMETERS, *amplitudes)))


def fluid_parameters(cilium: AnyCilium, fluid: Fluid | None = None) -> list[str]:
    """The further names that it takes for their fluid, or for one that replaces it."""
    taken = (*parameters_of(cilium), "kind", "name")
    return [name for name in describe_fluid(fluid or cilium.fluid) if name not in taken]


def fluid_with(fluid: Fluid, changes: dict[str, Any]) -> Fluid:
    """`fluid` with some of its parameters replaced."""
    described = describe_fluid(checks.instance("fluid", fluid, Fluid), fingerprint=True)
    return described_fluid(described | changes)


def require_parameter(
    name: str, cilium: AnyCilium, others: Iterable[str] = (), fluid: Fluid | None = None
) -> None:
    """Refuse a name that `Carpet.replace` does not take, and that is none of the `others`."""
    known = dict.fromkeys([*parameters_of(cilium), *fluid_parameters(cilium, fluid), *others])
    if name in _OF_CEILINGS and name not in known:
        raise InputError(
            f"the fluid {green_of(fluid or cilium.fluid).name} has no {name}; first put the cilia "
            f"in a {_OF_CEILINGS[name]}"
        )
    if not (_has_profiles(cilium) and _AMPLITUDE.fullmatch(name)):
        checks.choice("parameter", name, known)


def _has_profiles(cilium: AnyCilium) -> bool:
    """Whether the cilium is given by harmonics of its force and friction."""
    return {"force", "friction"} <= arguments_of(cilium).keys()


def _with_amplitudes_merged(cilium: AnyCilium, changes: dict[str, Any]) -> dict[str, Any]:
    """`changes` with single amplitudes, such as A2, put into the tables that they belong to."""
    merged = {name: value for name, value in changes.items() if not _AMPLITUDE.fullmatch(name)}
    for name, value in changes.items():
        if amplitude := _AMPLITUDE.fullmatch(name):
            (profile, part), n = _LETTERS[amplitude[1]], int(amplitude[2])
            table = dict(Harmonics(profile, merged.get(profile, getattr(cilium, profile))))
            pair = list(table.get(n, (0, 0)))
            pair[part] = value
            merged[profile] = table | {n: pair}
    return merged

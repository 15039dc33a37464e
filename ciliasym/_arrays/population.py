"""The cilia of an array, which may differ in their beat, the way they face and their strength.

An integrator moves one flat vector of *coordinates*: every angle, and then every cilium's value of
each displacement in turn, in units of its body's length. A cilium that lacks one has zero there.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._arrays.seeds import seed_of, stream
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals, Seed
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES
from ciliasym._model.body import Body, rigid_body
from ciliasym._model.carpet import may_overlap
from ciliasym._model.filament.chain import sphere_green
from ciliasym._model.resistance import CollectiveBody, Meeting
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import (
    AnyCilium,
    body_of,
    checked_cilia,
    checked_cilium,
    collective_body,
    meeting_of,
    require_rigid,
    shared_sphere,
    stroke_of,
)
from ciliasym._solvers.interface import Sources

_MOST_DISORDER = 10
_MOST_DISTINCT_CILIA = 5_000


@dataclass(frozen=True, eq=False)
class Population:
    """Angles have the shape of `kinds`, after any axes of time. Displacements have a last axis."""

    cilia: tuple[AnyCilium, ...]  # the distinct ones
    kinds: Integers  # which of them each cilium is
    turn: Reals
    strength: Reals
    on_strokes: bool = False  # whether elastic cilia are held to their phase reductions
    collective: bool = False  # whether the forces of all are solved together
    imposed: bool = False  # whether they are, and each cilium keeps its pace whatever the load

    @property
    def count(self) -> int:
        return self.kinds.size

    @property
    def viscosity(self) -> float:
        return self.cilia[0].viscosity

    @cached_property
    def strokes(self) -> tuple[StrokeFunctions, ...]:
        return tuple(map(stroke_of, self.cilia))

    @property
    def solved_together(self) -> bool:
        return self.collective or self.imposed

    @cached_property
    def collective_bodies(self) -> tuple[CollectiveBody, ...]:
        """The cilia as they are where their forces are solved together."""
        what, fix = "the number of points whose forces are solved together", "use fewer cilia"
        limits.require_at_most(what, self.count, limits.COLLECTIVE_POINTS, fix)
        for cilium in self.cilia if self.imposed else ():
            require_rigid(cilium, "imposed")
        sphere = shared_sphere(self.cilia)
        bodies = tuple(collective_body(cilium, sphere) for cilium in self.cilia)
        points = int(self.each(each.body.point_count for each in bodies).sum())
        limits.require_at_most(what, points, limits.COLLECTIVE_POINTS, fix)
        return bodies

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        if self.solved_together:
            return tuple(each.body for each in self.collective_bodies)
        return tuple(map(rigid_body, self.strokes) if self.on_strokes else map(body_of, self.cilia))

    @cached_property
    def displacements(self) -> tuple[str, ...]:
        """The names of all the displacements that any body has."""
        return tuple(dict.fromkeys(name for body in self.bodies for name in body.displacements))

    @cached_property
    def sources(self) -> Sources:
        """All that a solver knows of the cilia."""
        counts, turn = self.each(body.point_count for body in self.bodies), float(self.turn.flat[0])
        straying = max((body.length for body in self.bodies if body.displacements), default=0.0)
        shared_turn = None if np.ptp(self.turn) else turn
        sources = Sources(
            self.strokes, counts.reshape(-1), self.strength.ravel(), shared_turn, straying
        )
        if not self.solved_together:
            return sources
        strokes = [each.stroke for each in self.collective_bodies]
        if sphere := shared_sphere(self.cilia):  # beads among filaments couple as such spheres too
            green = sphere_green(sources.green, sphere)
            strokes = [replace(s, geometry=replace(s.geometry, green=green)) for s in strokes]
        return replace(sources, strokes=tuple(strokes), collective=True, overlapping=bool(sphere))

    def meet_by(self, meeting: Meeting) -> list[bool]:
        """For each distinct cilium, whether it may run into others, and that is what follows."""
        if self.collective and may_overlap(self.cilia):
            return [meeting_of(cilium) is meeting for cilium in self.cilia]
        return [meeting is Meeting.END_THE_RUN and bool(body.displacements) for body in self.bodies]

    @cached_property
    def quickest_relaxation(self) -> float:
        """The largest rate at which any displacement relaxes, anywhere on a lone orbit."""
        angles = uniform_angles(64)
        return max(
            float(body.free_rates(angles, _lone(body, stroke, angles))[1].max(initial=0))
            for body, stroke in zip(self.bodies, self.strokes, strict=True)
        )

    def each(self, values: Iterable[Any]) -> Reals:
        """From a value for each distinct cilium, that of every cilium."""
        table = np.array(list(values))
        # For a million like cilia, this saves a copy of each.
        return table[self.kinds] if len(table) > 1 else np.broadcast_to(table[0], self.kinds.shape)

    def displacement_numbers(self, body: Body) -> list[int]:
        """Where the displacements of one body are among `displacements`."""
        return [self.displacements.index(name) for name in body.displacements]

    def coordinates(self, angles: Reals, displacement: Reals | None) -> Reals:
        """The flat vector of one state."""
        if displacement is None:
            return angles.ravel()
        return np.append(angles, np.moveaxis(displacement, -1, 0) / self._lengths)

    def displacement(self, coordinates: Reals) -> Reals:
        """The displacements in flat vectors, which lie along a last axis."""
        shape = self.kinds.shape
        rows = coordinates.reshape(*coordinates.shape[:-1], 1 + len(self.displacements), *shape)
        return np.moveaxis(rows, -1 - len(shape), -1)[..., 1:] * self._lengths[..., None]

    def given_or_lone(self, angles: Reals, displacement: Reals | None) -> Reals:
        """The displacements that the bodies have: those given, or else those of lone cilia."""

        def own(kind: int, at: Reals, given: Reals) -> Reals:
            body, kept = self.bodies[kind], np.zeros((len(at), len(self.displacements)))
            numbers = self.displacement_numbers(body)
            lone = displacement is None
            kept[:, numbers] = _lone(body, self.strokes[kind], at) if lone else given[:, numbers]
            return kept

        return self.by_kind(own, angles, angles if displacement is None else displacement)

    def points_and_forces(self, angles: Reals, displacement: Reals | None) -> Reals:
        """(2, ..., M, 3), turned but not rooted. A body with fewer points repeats its last."""
        most = max(body.point_count for body in self.bodies)

        def own(kind: int, at: Reals, away: Reals, strength: Reals) -> Reals:
            body = self.bodies[kind]
            places, forces, _ = body.points(at, away[:, self.displacement_numbers(body)], strength)
            spare = (0, 0), (0, most - body.point_count), (0, 0)
            return np.stack([np.pad(places, spare, "edge"), np.pad(forces, spare)], axis=1)

        strength = np.broadcast_to(self.strength, angles.shape)
        both = self.by_kind(own, angles, self.given_or_lone(angles, displacement), strength)
        return _turned(np.moveaxis(both, -3, 0), self.turn)

    def work(self, angles: Reals, displacement: Reals, further: Reals) -> Reals:
        """The work on the fluid per radian, where `further` forces add to those of lone cilia."""

        def own(kind: int, at: Reals, away: Reals, strength: Reals, forces: Reals) -> Reals:
            body, stroke = self.bodies[kind], self.sources.strokes[kind]
            if body.work:
                return strength * body.work(at, away[:, self.displacement_numbers(body)])
            moves = stroke.geometry.points.derivative()(at)
            added = np.sum(forces[:, : body.point_count] * moves, axis=(1, 2))
            return strength * stroke.work(at) + added

        strength = np.broadcast_to(self.strength, angles.shape)
        return self.by_kind(own, angles, displacement, strength, _turned(further, -self.turn))

    def by_kind(self, function: Callable[..., Reals], angles: Reals, *further: Reals) -> Reals:
        """`function(kind, angles, *further)` for the cilia of each kind, back in their places."""
        flat = np.broadcast_to(self.kinds, angles.shape).ravel()
        order = np.argsort(flat, kind="stable")
        edges = np.cumsum(np.bincount(flat, minlength=len(self.cilia)))[:-1]
        rows = (each.reshape(len(flat), *each.shape[angles.ndim :]) for each in (angles, *further))
        pieces = (np.split(each[order], edges) for each in rows)
        parts = np.concatenate(list(map(function, range(len(self.cilia)), *pieces)))
        values = np.empty_like(parts)
        values[order] = parts
        return values.reshape(*angles.shape, *values.shape[1:])

    @cached_property
    def _lengths(self) -> Reals:
        return self.each(body.length for body in self.bodies)

    def __getstate__(self) -> dict[str, Any]:
        """The fields alone, as all that is cached follows from them."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}


def _turned(vectors: Reals, turn: Reals) -> Reals:
    """Vectors (..., M, 3), where the axes before M end in those of `turn`."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    cos, sin = np.cos(turn)[..., None], np.sin(turn)[..., None]
    return np.stack([cos * x - sin * y, sin * x + cos * y, z], axis=-1)


def _lone(body: Body, stroke: StrokeFunctions, angles: Reals) -> Reals:
    """The displacements of a lone body."""
    if body.displacements and stroke.displacement:
        return stroke.displacement(angles)
    return np.empty((len(angles), 0))


def checked_population(
    cilium: AnyCilium | Sequence[AnyCilium],
    roots: Reals,
    positions: ArrayLike | None = None,
    *,
    turn: ArrayLike | None = None,
    polarity_disorder: float = 0.0,
    strength: ArrayLike | None = None,
    disorder: float = 0.0,
    rng: Seed = 0,
    collective: bool = False,
    theory: str = "exact",
) -> Population:
    """`cilium` is one for all, or a sequence with one for each.

    `positions` is what the caller gave as `roots`, with any labels.
    """
    shape = roots.shape[:-1]
    turn, strength = (by_site(each, roots, positions) for each in (turn, strength))
    seed = seed_of(rng) if strength is None or polarity_disorder else 0
    factors = _strengths(shape, strength, disorder, seed)
    return Population(
        *_distinct(cilium, shape),
        _turns(shape, turn, polarity_disorder, seed),
        factors,
        on_strokes=theory not in FULL_THEORIES,
        collective=checks.flag("collective", collective),
        imposed=theory == "imposed",
    )


def _distinct(cilium: object, shape: tuple[int, ...]) -> tuple[tuple[AnyCilium, ...], Integers]:
    if isinstance(cilium, str) or not isinstance(cilium, Sequence | np.ndarray):
        return (checked_cilium("cilium", cilium),), np.broadcast_to(0, shape)
    if (len(cilium),) != shape:
        raise InputError(
            f"there are {len(cilium):,} cilia for {shape[0]:,} positions; give one cilium for all "
            "of them, or one for each"
        )
    numbers: dict[AnyCilium, int] = {}
    cilia = checked_cilia("cilium", list(cilium))
    kinds = [numbers.setdefault(each, len(numbers)) for each in cilia]
    fix = "let cilia share beats, and vary their strength and turn instead"
    limits.require_at_most("the number of distinct cilia", len(numbers), _MOST_DISTINCT_CILIA, fix)
    return tuple(numbers), np.array(kinds)


def _turns(shape: tuple[int, ...], turn: ArrayLike | None, disorder: float, seed: int) -> Reals:
    """The given turns, plus normal ones of standard deviation `disorder`."""
    spread = checks.angle("polarity_disorder", disorder, checks.WIDEST_SPREAD)
    checks.non_negative("polarity_disorder", spread)
    turns = _for_each("turn", "angle", checks.angles("turn", 0 if turn is None else turn), shape)
    if not spread:
        return turns
    turns = turns + stream(seed, "polarity").normal(0, spread, shape)
    return turns - 2 * np.pi * np.rint(turns / (2 * np.pi))


def _strengths(
    shape: tuple[int, ...], strength: ArrayLike | None, disorder: float, seed: int
) -> Reals:
    """The given factors, or log-normal ones of mean 1 and standard deviation `disorder`."""
    spread = checks.non_negative("disorder", disorder)
    limits.require_at_most("disorder", spread, _MOST_DISORDER, "give strength instead")
    if strength is None:
        variance = np.log1p(spread**2)
        return stream(seed, "disorder").lognormal(-variance / 2, np.sqrt(variance), shape)
    if spread:
        raise InputError(
            f"both strength and disorder = {spread:g} set the driving strengths; give one of them"
        )
    factors = _for_each("strength", "factor", checks.reals("strength", strength), shape)
    checks.positive("the least strength", factors.min())
    return factors.copy()  # compiled loops take a plain array


def _for_each(name: str, what: str, values: Reals, shape: tuple[int, ...]) -> Reals:
    if values.shape not in ((), shape):
        raise InputError(
            f"{name} has shape {values.shape}; give one {what} for each cilium, in shape {shape}"
        )
    return np.broadcast_to(values.copy(), shape)

"""Fit a Filament to measured centre lines."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.threads import serial_blas
from ciliasym._fit.filament.frames import CentreLines, likely_phases, most_harmonics
from ciliasym._fit.filament.mean_beat import BeatFit, fit_beat
from ciliasym._fit.rhythm import gaps_between
from ciliasym._fit.track import in_order_of_labels, to_space
from ciliasym._model.filament.cilium import DEFAULT_TOL, Filament
from ciliasym._model.filament.compression import RestingBeatError
from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.units import Units

_POINTS = 33  # along the fitted filament
_GOOD_FIT, _NO_FIT = 0.1, 0.3  # residuals, over the rms motion of the filament
_MOST_OUTLIERS = 0.1  # the share of strays that a converged fit may have
_WHOLE_BEAT = 0.89  # frames that span this much of a beat count as covering it
_STEADYING_FRICTION = 0.02  # the internal friction given to a beat that comes to rest
_DEEPEST_DIP = 0.05  # of the length; a beat that goes deeper into the wall is refused


@dataclass(frozen=True, eq=False)
class FilamentFit(Described):
    """A filament, and how well it follows the measured shapes. Made by `fit_filament`.

    Attributes
    ----------
    filament : Filament
        The mean beat. Its phase is 0 at the first frame.
    root : ndarray, (3,)
        Where the root is at the first frame, in the coordinates of the measurement. Length.
    residual : float
        The root mean square distance of the measured points from the filament. Length.
    harmonics : int
        The highest harmonic of the beat that the data support.
    cycles : float
        How many beats the frames span.
    converged : bool
        Whether the frames span a beat, the residual is under a tenth of the motion, and under a
        tenth of the points were left out as strays.
    notes : tuple of str
        What was corrected, and what is in doubt.
    phases, traces : ndarray, (F,) and (F, S, 3)
        Each usable frame's phase in radians, and its points in the filament's coordinates,
        filled up with NaN.

    Examples
    --------
    >>> phase = 2 * np.pi * np.arange(12) / 12
    >>> tips = np.stack([3 * np.cos(phase), 3 * np.sin(phase), np.full(12, 4.0)], axis=-1)
    >>> rods = tips[:, None] * np.linspace(0, 1, 6)[:, None]
    >>> fit = cs.fit_filament(np.arange(12), rods, radius=0.1, period=12)
    >>> fit.converged, fit.harmonics
    (True, 1)
    """

    filament: Filament
    root: Reals
    residual: float
    harmonics: int
    cycles: float
    converged: bool
    notes: tuple[str, ...]
    phases: Reals = field(repr=False)
    traces: Reals = field(repr=False)

    @property
    def period(self) -> float:
        """The duration of one beat, given or found. Time."""
        return self.filament.period

    @property
    def length(self) -> float:
        """The length of the filament."""
        return self.filament.length

    def _facts(self) -> dict[str, str]:
        unit = f" {self.filament.units.length}" if self.filament.units else ""
        facts = {
            "frames": f"{len(self.phases)}, over {self.cycles:.2f} beats",
            "root": "({:.4g}, {:.4g}, {:.4g})".format(*self.root) + unit,
            "residual": f"{self.residual:.2g}{unit}, {self.residual / self.length:.2%} of the "
            f"length, with {self.harmonics} harmonics" + ("" if self.converged else "; a POOR fit"),
        }
        own = self.filament._facts()
        facts |= {name: own[name] for name in ("filament", "period", "force", "kept")}
        return facts | {f"note {n}": note for n, note in enumerate(self.notes, 1)}


@serial_blas()
def fit_filament(
    times: ArrayLike,
    points: ArrayLike,
    *,
    radius: float,
    period: float | None = None,
    plane: str | None = None,
    wall: float | None = None,
    harmonics: int | None = None,
    internal_friction: float | None = None,
    viscosity: float = 1.0,
    fluid: Fluid = Wall(),
    units: Units | None = None,
    tol: float = DEFAULT_TOL,
) -> FilamentFit:
    """The mean beat of measured centre lines, as a `Filament` of one length.

    The shapes may be noisy and unevenly sampled, waver in length, and start from either end.

    Parameters
    ----------
    times : array_like, (F,)
        When each frame was taken. Time.
    points : array_like, (F, S, 3) or (F, S, 2)
        Each frame's points, in order along the cilium. NaN or a mask marks a gap. Length.
    radius : float
        Half the thickness of the cilium. Length.
    period : float, optional
        Needed if the frames span under two beats; otherwise it is found. Time.
    plane : str, optional
        The axes of two-column points: "xz", "yz", or "x-z" if the second runs down to the wall.
    wall : float, optional
        The z of the wall. By default it passes through the root. Length.
    harmonics : int, optional
        The highest harmonic to fit. By default, as many as the data support.
    internal_friction : float, optional
        As for `Filament`. By default none, unless the beat comes to rest: then 0.02, with a note.
    viscosity, fluid, units, tol
        As for `Filament`.

    Returns
    -------
    FilamentFit

    Raises
    ------
    InputError
        If the frames do not cover a beat, do not repeat, or lie behind the wall.

    Examples
    --------
    >>> times = np.arange(12.0)
    >>> phase = 2 * np.pi * times / 12
    >>> tips = np.stack([3 * np.cos(phase), 3 * np.sin(phase), np.full(12, 4.0)], axis=-1)
    >>> points = [20, 30, 0] + tips[:, None] * np.linspace(1, 0, 6)[:, None]
    >>> fit = cs.fit_filament(times, points, radius=0.1, period=12)
    >>> round(fit.length, 3), fit.root.round(3).tolist()
    (5.0, [20.0, 30.0, 0.0])
    """
    checks.positive("radius", radius)
    frames = CentreLines.of(times, in_order_of_labels(points, plane))
    axes = to_space(plane, frames.points.shape[2])
    candidates, period = likely_phases(
        frames, None if period is None else checks.positive("period", period)
    )
    found, phases, traces = _best_fit(frames, candidates, period, harmonics)
    count = max(16, 2 * found.beat.order + 4)
    unit_shapes = found.beat.inextensible(uniform_angles(count), _POINTS)
    misfit = _checked_misfit(found, unit_shapes, period)
    length, root = frames.length, frames.root @ axes
    raised = np.array([0, 0, 0 if wall is None else root[2] - checks.real("wall", wall)])
    shapes, notes = length * unit_shapes @ axes + raised, _notes(frames, found, phases, misfit)
    if green_of(checks.instance("fluid", fluid, Fluid)).bounded:
        notes += _lift_onto_wall(shapes, length)
    shapes = shapes.round(6 - int(np.floor(np.log10(length))))  # for a model file that reads well
    make = partial(Filament, shapes, period, radius, viscosity, fluid=fluid, units=units, tol=tol)
    filament = _steadied(make, internal_friction, notes)
    cycles = float((np.ptp(phases) + np.median(np.diff(phases))) / (2 * np.pi))
    return FilamentFit(
        filament,
        root,
        length * found.residual,
        found.beat.order,
        cycles,
        bool(
            cycles > _WHOLE_BEAT and misfit <= _GOOD_FIT and np.mean(~found.kept) <= _MOST_OUTLIERS
        ),
        tuple(notes),
        phases,
        np.where(frames.seen[..., None], length * traces @ axes + raised, np.nan),
    )


def _checked_misfit(found: BeatFit, shapes: Reals, period: float) -> float:
    """The residual over the motion. Raises if the shapes do not beat once in `period`."""
    motion = max(np.sqrt(shapes.var(axis=0).sum(axis=-1).mean()), 1e-3)
    powers = np.sum(np.abs(Series.through(shapes).coefficients[1:]) ** 2, axis=(1, 2))
    misfit = float(found.residual / motion)
    if misfit > _NO_FIT:
        fault = f"the best beat misses them by {misfit:.0%} of its motion"
    elif motion > 1e-3 and powers.argmax() > 0:
        fault = f"the best beat goes round {powers.argmax() + 1} times in it"
    else:
        return misfit
    raise InputError(
        f"the shapes do not repeat with a period of {period:.6g}: {fault}; "
        "check the period, and give one steadily beating cilium"
    )


def _steadied(make: Callable[..., Filament], friction: float | None, notes: list[str]) -> Filament:
    """The filament, with a little internal friction if it has none and its beat comes to rest."""
    try:
        return make(internal_friction=0.0 if friction is None else friction)
    except RestingBeatError:
        if friction is not None:
            raise
    except ConvergenceError as error:
        raise InputError(
            "the fitted beat cannot be used; check the period, or ask for fewer harmonics "
            f"({'; '.join([str(error).partition('. ')[0], *notes])})"
        ) from None
    notes.append(
        f"the beat comes to rest, so it was given an internal_friction of {_STEADYING_FRICTION}; "
        "see whether your results depend on that"
    )
    return make(internal_friction=_STEADYING_FRICTION)


def _best_fit(
    frames: CentreLines, candidates: list[Reals], period: float, harmonics: int | None
) -> tuple[BeatFit, Reals, Reals]:
    """The best fit among the `candidates` for the phases, with its phases and its traces.

    Each is tried with the traces at one scale, as suits those that end early, and with each whole
    trace stretched to the usual length, as suits those that are out of scale.
    """
    stretched = np.where(frames.whole, frames.lengths, frames.length)[:, None]
    fits = []
    for phases in candidates:
        orders = _orders(most_harmonics(phases, period), harmonics)
        for scale in (np.full_like(stretched, frames.length), stretched):
            traces = frames.points / scale[..., None]
            found = fit_beat(phases, traces, frames.arcs / scale, frames.seen, orders)
            fits.append((found, phases, traces))
    return min(fits, key=lambda fit: fit[0].score)


def _orders(most: int, harmonics: int | None) -> range:
    if harmonics is None:
        return range(1, most + 1)
    if (order := checks.integer("harmonics", harmonics)) > most:
        raise InputError(f"harmonics = {order} is more than these frames fix; give {most} or fewer")
    return range(order, order + 1)


def _lift_onto_wall(shapes: Reals, length: float) -> list[str]:
    """Raise the points that dip into the wall, in place, and return any note on that."""
    heights = shapes[..., 2]
    if (dip := -heights.min() / length) > _DEEPEST_DIP:
        raise InputError(
            f"the filament goes {dip * length:.3g} behind the wall; if z runs down to the wall, "
            'negate it or give a plane such as "x-z", and if the root is above the wall, give wall'
        )
    if heights.max() < _DEEPEST_DIP * length:
        raise InputError(
            "the filament lies flat on the wall; give the z of the wall as wall, or, for a view "
            'from the side, the plane "xz"'
        )
    np.maximum(heights, 0, out=heights)
    return [f"the beat dipped {dip:.1%} of its length into the wall, and was cut"] * bool(
        dip > 2e-3
    )


def _notes(frames: CentreLines, found: BeatFit, phases: Reals, misfit: float) -> list[str]:
    waver = frames.lengths[frames.whole].std() / frames.length
    drift = np.linalg.norm(frames.drift) / frames.length
    gap, step = gaps_between(phases).max(), np.median(np.diff(phases)) / (2 * np.pi)
    notes = {
        f"the beat misses the shapes by {misfit:.0%} of its motion; check the period": (
            misfit > _GOOD_FIT
        ),
        f"no frame shows {gap:.0%} of the beat; check the period": gap > max(2.5 * step, 0.1),
        f"{np.sum(~found.kept)} stray points were left out": np.mean(~found.kept) > 2e-3,
        f"{np.sum(~frames.whole)} traces are much too short or long": not frames.whole.all(),
        f"the traced length wavers by {waver:.1%}; the filament keeps the median": waver > 0.01,
        f"a steady drift of the root, by {drift:.0%} of the length, was removed": drift > 0.01,
    }
    return [note for note, applies in notes.items() if applies]

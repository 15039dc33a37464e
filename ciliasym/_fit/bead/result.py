"""The result of a fit: the cilium that a solution describes, and how well it follows the track."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.display import Described
from ciliasym._fit.bead.motion import POINTED, orientation, rising_angle, shifted
from ciliasym._fit.bead.problem import WALL_LAYER, BeadSolution
from ciliasym._fit.mean_beat import NOISE_FLOOR, Rhythm
from ciliasym._fit.track import PlacedTrack
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym.generated.beat import orbit_frame

_WELL_ABOVE = 1.5  # a residual is reported if it is this many times the noise,
_VISIBLE = 0.01  # and also this share of the spread
_WRONG_AREA = 0.35  # a larger relative error in the loop's area is reported
_WRONG_PERIOD = 0.02  # and so is a larger relative error in a given period


@dataclass(frozen=True, eq=False)
class Fit(Described):
    """A cilium fitted to a track by `fit`, in the units of the track.

    Attributes
    ----------
    cilium : Cilium
        It beats with `period` when alone.
    period : float
        Time. The mean, if the beat is unsteady.
    residual : float
        The root-mean-square distance of the samples from the fitted bead. Length.
    scatter : float
        The same distance from the best periodic curve, which need not be a bead's motion.
    jitter : float
        The root-mean-square lead of the beat over a steady one, in radians.
    converged : bool
        Whether the least-squares search came to rest.
    times, positions, phases, used : ndarray
        Each sample in order of time: its position from the cilium's root, without the drift;
        its phase in radians; and whether it was used, or left out as a tracking error.
    noise : float
        The part of `residual` that changes from one sample to the next. Length.
    drift : float
        How far the whole beat moved from where it started. Length.
    gaps : int
        How many samples were NaN or masked. They are not in the arrays.
    notes : tuple of str
        Where the cilium falls short of the track. Each was also raised as a warning.

    Examples
    --------
    >>> angle = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    >>> track = np.column_stack([4 * np.cos(angle), 10 + 4 * np.sin(angle)])
    >>> result = cs.fit(angle, track, size=0.5, plane="xz", period=2 * np.pi)
    >>> result.converged, result.residual < 1e-3, result.notes
    (True, True, ())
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
    noise: float = 0.0
    drift: float = 0.0
    gaps: int = 0
    notes: tuple[str, ...] = ()

    @property
    def beats(self) -> float:
        """How many beats the track spans."""
        return float(np.ptp(self.times) / self.period)

    def _facts(self) -> dict[str, str]:
        units = self.cilium.units
        length = f" {units.length}" if units else ""
        track = f"{len(self.times)} samples over {self.beats:.1f} beats"
        track += f", {self.gaps} more missing" * (self.gaps > 0)
        track += f", {np.sum(~self.used)} left out as strays" * (not self.used.all())
        track += f", a drift of {self.drift:.3g}{length} removed" * (self.drift > 0)
        period = f"{self.period:.6g}"
        if units:
            period += f" {units.time} ({units.hertz(self.cilium.free_frequency):.5g} Hz)"
        period += f", phase wanders by {self.jitter:.2g} rad" * (self.jitter > 0)
        share = self.residual / self.cilium.radius
        residual = (
            f"{self.residual:.3g}{length} ({share:.1%} of the radius), noise {self.noise:.3g}"
        )
        residual += length + "; NOT converged" * (not self.converged)
        caution = {"caution": "; ".join(self.notes)} if self.notes else {}
        return (
            {"track": track, "period": period, "residual": residual}
            | caution
            | self.cilium._facts()
        )


def assessed(
    solution: BeadSolution,
    track: PlacedTrack,
    rhythm: Rhythm,
    make: Callable[..., Cilium],
    period: float | None,
) -> Fit:
    """The `Fit` of a solution. `make` adds the arguments of the cilium that were not fitted."""
    used, times = track.used, track.unit_times
    phases = solution.problem.samples.adjusted(track.phases_of_all(rhythm), solution.values)
    rate, start = np.polyfit(times[used], phases[used], 1)
    jitter = float(np.std((phases - rate * times - start)[used]))
    measured = float(2 * np.pi * np.ptp(track.times) / rate)
    cilium, origin = _cilium(solution, track.spread, make)
    cilium = cilium.with_period(period or measured)

    phases += cilium.phase(-origin)
    centre = track.origin @ track.to_space + track.spread * solution.motion.curves[0, 0]
    positions = track.columns @ track.to_space - centre + (0, 0, cilium.height)
    misses = cilium.position(cilium.angle(phases[used])) - positions[used]
    residual = _typical_length(misses)
    free_misses = track.spread * rhythm.misses(track.unit_columns[used])
    noise = min(_noise(free_misses, rhythm), residual)

    notes = _shortfalls(solution, rhythm, track, residual, noise)
    if period is not None and abs(measured / period - 1) > _WRONG_PERIOD:
        notes.append(f"the track repeats every {measured:.4g}, but the cilium has the given period")
    return Fit(
        cilium,
        period=period or measured,
        residual=residual,
        scatter=_typical_length(free_misses),
        jitter=jitter if jitter > NOISE_FLOOR else 0.0,
        converged=solution.converged,
        times=track.times,
        positions=positions,
        phases=phases,
        used=used,
        noise=noise,
        drift=track.drift,
        gaps=track.gaps,
        notes=tuple(notes),
    )


def _cilium(
    solution: BeadSolution, spread: float, make: Callable[..., Cilium]
) -> tuple[Cilium, float]:
    """The cilium, with its angle counted from the usual origin, and that origin in the fit's φ."""
    (curve,), surroundings = solution.motion.curves, solution.motion.surroundings
    is_circle = not solution.problem.orders.orbit
    origin = 0.0 if is_circle or surroundings.friction_has_harmonics else rising_angle(curve)
    curve = np.vstack([curve[0], shifted(curve[1:], origin)])
    theta, chi = orientation(curve)
    # The level half-width of a thin, slanted loop is no measure of its size.
    radius = max(float(np.linalg.norm(curve[1])), float(np.linalg.norm(curve[1:], 2)) / 3)
    amplitudes = (curve[1:] @ orbit_frame(theta, chi).T / radius).round(14).reshape(-1, 2, 3)
    cilium = make(
        radius=spread * radius,
        height=spread * float(surroundings.heights(curve[0, 2], curve[0, 2])),
        theta=theta,
        chi=chi,
        force=dict(enumerate(shifted(solution.force, origin).reshape(-1, 2), start=1)),
        orbit=Orbit.circle() if is_circle else Orbit(dict(enumerate(amplitudes, start=1))),
    )
    return cilium, origin


def _noise(misses: Reals, rhythm: Rhythm) -> float:
    """The part of the misses that does not carry over to the next sample."""
    unspent = max(1 - len(rhythm.coefficients) / len(misses), 0.1)
    steps = _typical_length(np.diff(misses, axis=0)) / np.sqrt(2)
    return float(min(steps, _typical_length(misses)) / np.sqrt(unspent))


def _shortfalls(
    solution: BeadSolution, rhythm: Rhythm, track: PlacedTrack, residual: float, noise: float
) -> list[str]:
    """Notes on where the cilium fails to follow the track."""
    motion, notes = solution.motion, []
    rounded = motion.sharpness.max() > POINTED
    lifted = motion.heights.min() < motion.surroundings.clearance + WALL_LAYER
    causes = ["the bead would touch the wall, so its orbit was lifted"] if lifted else []
    if residual > _WELL_ABOVE * noise and residual > _VISIBLE * track.spread:
        if rounded:
            causes.append("its pointed ends were rounded, so that the theories can take it")
        cause = "; ".join(causes) or "the beats may differ from each other, or need higher orders"
        notes.append(
            f"the model misses part of the beat: its residual, {residual:.3g}, is well above the "
            f"noise, {noise:.3g}; {cause}"
        )
    else:
        notes += causes
    fitted, measured = _area(motion.curves[0]), _area(rhythm.coefficients @ track.to_space)
    doubt = 2 * np.pi * noise / track.spread / np.sqrt(track.used.sum())  # twice its error
    wrong = np.linalg.norm(fitted - measured) > max(_WRONG_AREA * np.linalg.norm(fitted), doubt)
    if np.linalg.norm(measured) < doubt or (rounded and wrong):
        notes.append(
            "the track encloses almost no area, so the opening of the fitted loop is in doubt, "
            "and with it the pumping and the waves; fit the cilium's whole shape as a filament"
        )
    return notes


def _area(curve: Reals) -> Reals:
    """The vector area of a loop with these Fourier amplitudes."""
    return np.pi * np.arange(1, len(curve) // 2 + 1) @ np.cross(curve[1::2], curve[2::2])


def _typical_length(vectors: Reals) -> float:
    return float(np.sqrt(np.mean(np.sum(vectors**2, axis=1))))

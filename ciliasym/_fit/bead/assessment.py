"""Turn a solution into a cilium, and judge it against the track."""

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._fit.bead.motion import POINTED
from ciliasym._fit.bead.problem import WALL_LAYER, Solution
from ciliasym._fit.bead.result import Fit
from ciliasym._fit.bead.unknowns import orientation, rising_angle, shifted
from ciliasym._fit.mean_beat import NOISE_FLOOR, Rhythm
from ciliasym._fit.track import PlacedTrack
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym.generated.beat import orbit_frame

_WELL_ABOVE = 1.5  # times the noise
_VISIBLE = 0.01  # of the spread
_WRONG_AREA = 0.35
_WRONG_PERIOD = 0.02


def assessed(
    solution: Solution, track: PlacedTrack, rhythm: Rhythm, given: Cilium, period: float | None
) -> Fit:
    used, times = track.used, track.unit_times
    phases = solution.problem.samples.adjusted(track.phases_of_all(rhythm), solution.values)
    rate, start = np.polyfit(times[used], phases[used], 1)
    jitter = float(np.std((phases - rate * times - start)[used]))
    measured = float(2 * np.pi * np.ptp(track.times) / rate)
    cilium, origin = _cilium(solution, track.spread, given)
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


def _cilium(solution: Solution, spread: float, given: Cilium) -> tuple[Cilium, float]:
    """The cilium with its angle counted from the usual origin, and the former angle of that."""
    (curve,), surroundings = solution.motion.curves, solution.motion.surroundings
    is_circle = not solution.problem.orders.orbit
    origin = 0.0 if is_circle or surroundings.friction_has_harmonics else rising_angle(curve)
    curve = np.vstack([curve[0], shifted(curve[1:], origin)])
    theta, chi = orientation(curve)
    # The level half-width of a thin, slanted loop is no measure of its size.
    radius = max(float(np.linalg.norm(curve[1])), float(np.linalg.norm(curve[1:], 2)) / 3)
    amplitudes = (curve[1:] @ orbit_frame(theta, chi).T / radius).round(14).reshape(-1, 2, 3)
    cilium = given.replace(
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
    solution: Solution, rhythm: Rhythm, track: PlacedTrack, residual: float, noise: float
) -> list[str]:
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

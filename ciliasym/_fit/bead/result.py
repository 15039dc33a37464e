"""A fitted bead, and all that a user should know of how well it fits."""

from dataclasses import dataclass, field

import numpy as np

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.display import Described
from ciliasym._model.bead.cilium import Cilium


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
        The same distance from a free periodic curve.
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

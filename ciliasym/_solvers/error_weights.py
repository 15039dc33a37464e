"""How much an error in the coupling matters at each angle."""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions

_FINE = 2**13  # angles among which the peaks are sought
_FAST = 10  # where a pointed beat turns faster than this many Ω0, errors are relative to its rate


class ErrorWeights(NamedTuple):
    """What an error in K(φ, φ′) is multiplied by to give one of a rate, in units of Ω0."""

    peaks: Reals  # the angles at which either factor is greatest, however sharply
    stroke: StrokeFunctions

    @classmethod
    def of(cls, stroke: StrokeFunctions) -> "ErrorWeights":
        angles, peaks = uniform_angles(_FINE), []
        for values in cls(np.empty(0), stroke).at(angles):
            top = (values > np.roll(values, 1)) & (values >= np.roll(values, -1))
            peaks.append(angles[top & (values > 1.2 * values.min())])
        return cls(np.unique(np.concatenate(peaks)), stroke)

    def at(self, angles: Reals) -> tuple[Reals, Reals]:
        """The factor of the cilium that feels the flow, and that of the one that drives it."""
        stroke = self.stroke
        scale = np.maximum(stroke.omega0, stroke.rate(angles) / _FAST)
        return np.abs(stroke.gain(angles)) / scale, np.abs(stroke.load(angles)) / stroke.viscosity

    @property
    def fastest(self) -> float:
        """The largest rate against which an error of a phase is measured, in units of Ω0."""
        return min(_FAST, self.stroke.rate(self.samples(512)).max() / self.stroke.omega0)

    @property
    def strongest(self) -> tuple[float, float]:
        """The largest response and the largest force, each weighted and summed over the points."""
        geometry = self.stroke.geometry
        angles = self.samples(8 * geometry.order)
        response, force = (
            float((weight * np.linalg.norm(vectors(angles), axis=2).sum(axis=1)).max())
            for weight, vectors in zip(
                self.at(angles), (geometry.response_vectors, geometry.force_vectors), strict=True
            )
        )
        return response, force

    def samples(self, modes: int) -> Reals:
        """Angles that resolve so many Fourier modes, and the peaks."""
        return np.concatenate([uniform_angles(2 * modes + 16), self.peaks])

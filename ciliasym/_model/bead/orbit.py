"""The shape of the closed curve that a bead follows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._model.bead.harmonics import Harmonics
from ciliasym._model.series import Series, least_value

_LEAST_SPEED = 1e-3  # of the largest amplitude: below it the tangent is all but undefined
_SMALLEST = 1e-15


@dataclass(frozen=True)
class Orbit(Described):
    """The shape of a bead's orbit: the closed curve Σ A_n cos nφ + B_n sin nφ.

    Parameters
    ----------
    harmonics : dict
        {n: (A_n, B_n)}, with n from 1 up. Each vector is in units of the cilium's `radius`. Its
        components lie along the beat (c), up the orbit's plane (u) and normal to it (c × u), so
        that `radius`, `theta` and `chi` scale and turn any orbit as they do a circle.

    Raises
    ------
    InputError
        If an entry is not a pair of 3-vectors, or the curve stops at a cusp.

    Examples
    --------
    >>> bent = cs.Orbit({1: ((1, 0, 0), (0, 0.6, 0)), 2: ((0, 0, 0.1), (0, 0, 0))})
    >>> cs.Cilium(radius=0.2, height=1, size=0.05, orbit=bent).position(0).round(3).tolist()
    [0.2, -0.02, 1.0]
    """

    harmonics: Mapping[int, Any]

    def __post_init__(self) -> None:
        object.__setattr__(self, "harmonics", Harmonics("orbit", self.harmonics, (3,)))
        curve = self._curve
        if 0 < (largest := np.abs(curve.coefficients).max()) < _SMALLEST:
            raise InputError(
                f"the orbit's largest amplitude is {largest:.3g}, too small to compute with; "
                "give amplitudes near 1, and set the scale with the cilium's radius"
            )
        velocity = curve.derivative()
        speed, angle = least_value(lambda at: np.linalg.norm(velocity(at), axis=-1), curve.order)
        if speed <= _LEAST_SPEED * largest:
            raise InputError(
                f"the orbit comes to a stop at angle {angle:.3g}, so it has no tangent there; "
                "give a loop without cusps, such as Orbit.ellipse(0.5)"
            )

    @classmethod
    def circle(cls) -> "Orbit":
        """The circle c cos φ + u sin φ.

        Returns
        -------
        Orbit

        Examples
        --------
        >>> cs.Orbit.circle().is_circle
        True
        """
        return cls.ellipse(1)

    @classmethod
    def ellipse(cls, aspect: float) -> "Orbit":
        """The ellipse with semi-axes `radius` along c and `aspect`·`radius` along u.

        Parameters
        ----------
        aspect : float
            The second semi-axis over the first.

        Returns
        -------
        Orbit

        Raises
        ------
        InputError
            If `aspect` is not between 0.001 and 1000.

        Examples
        --------
        >>> cs.Orbit.ellipse(0.5).harmonics
        {1: ((1.0, 0.0, 0.0), (0.0, 0.5, 0.0))}
        """
        return cls({1: ((1, 0, 0), (0, checks.positive("aspect", aspect), 0))})

    @property
    def is_circle(self) -> bool:
        """Whether this is `Orbit.circle()`, which the closed-form theories need."""
        excess = self._curve.coefficients
        excess[1] -= (1, -1j, 0)
        return bool(np.abs(excess).max() < 1e-14)

    @property
    def _curve(self) -> Series:
        assert isinstance(self.harmonics, Harmonics)
        return Series(self.harmonics.coefficients())

    def _facts(self) -> dict[str, str]:
        return {
            f"{name} {n}φ": "({:.4g}, {:.4g}, {:.4g})".format(*amplitude)
            for n, amplitudes in self.harmonics.items()
            for name, amplitude in zip(("cos", "sin"), amplitudes, strict=True)
        }

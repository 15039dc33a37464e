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


@dataclass(frozen=True)
class Orbit(Described):
    """A closed curve in 3D: Σ cos(nφ)·A_n + sin(nφ)·B_n, with `harmonics` = {n: (A_n, B_n)}.

    The vectors are in units of the cilium's `radius`, with components along c, u and c × u,
    so that `radius`, `theta` and `chi` scale and turn any orbit as they do a circle.
    """

    harmonics: Mapping[int, Any]

    def __post_init__(self) -> None:
        object.__setattr__(self, "harmonics", Harmonics("orbit", self.harmonics, (3,)))
        curve = self._curve
        velocity = curve.derivative()
        speed, angle = least_value(lambda at: np.linalg.norm(velocity(at), axis=-1), curve.order)
        if speed <= _LEAST_SPEED * np.abs(curve.coefficients).max():
            raise InputError(
                f"the orbit comes to a stop at angle {angle:.3g}, so it has no tangent there; "
                "give a loop without cusps, such as Orbit.ellipse(0.5)"
            )

    @classmethod
    def circle(cls) -> "Orbit":
        """The circle cos φ·c + sin φ·u."""
        return cls.ellipse(1)

    @classmethod
    def ellipse(cls, aspect: float) -> "Orbit":
        """The ellipse with semi-axes `radius` along c and `aspect`·`radius` along u."""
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

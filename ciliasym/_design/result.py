"""What a design found."""

from dataclasses import dataclass, field

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._design.search import ANGLES, LENGTHS
from ciliasym._flow.balance import VECTORS
from ciliasym._measure.wave import Wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.scales import Scales, scales_of

_FIGURES = {"margin": "rate", "exact_margin": "rate", "clearance": "length"}
_FIGURES |= VECTORS


@dataclass(frozen=True, eq=False)
class Design(Described):
    """The best carpet that `design` found, and how it was checked.

    Attributes
    ----------
    carpet : Carpet
        The best that was found.
    success : bool
        Whether "exact" and a simulation both confirm that it carries the wave. Under "imposed",
        whether the wave is clear and pumps.
    message : str
        The outcome, or what failed.
    parameters : dict
        What was varied, as `Carpet.replace` takes it. Radians, lengths and pure numbers.
    margin : float or None
        Its `stability_margin` under `theory`. Per time. None under "imposed".
    pumping : ndarray (2,), or None
        Its `pumping` under `theory`. Length per time. None for a chain, and without a no-slip
        wall. Under "imposed", all of `Transport` is None if the cilia touch.
    exact_margin : float or None
        The margin under "exact"; None if the checks ended before it.
    wave : Wave or None
        What the simulation ended in; None if the checks ended before it.
    k : ndarray, (2,)
        The wanted wavevector, or the best that was found. Radians per length.
    theory : str
        The theory of the search.
    flux, pressure_gradient : ndarray (2,), or None
        As in `Transport`, under `theory`. None without a ceiling.
    clearance : float or None
        The least gap between two cilia. Length. Only "imposed" gives this and the rest.
    power, efficiency : float or None
        As in `Transport`.
    pumping_per_cilium : ndarray (2,), or None
        As in `Transport`. None under a ceiling.
    maximised : str or None
        The attribute whose size was the goal.

    Examples
    --------
    >>> found = cs.design(cs.preset("fig2a"), (0, 0), ["chi"], theory="leading", evaluations=6)
    >>> found.success, found.margin > 0
    (False, False)
    """

    carpet: Carpet
    success: bool
    message: str
    parameters: dict[str, float]
    margin: float | None
    pumping: Reals | None
    exact_margin: float | None
    wave: Wave | None
    k: Reals = field(default_factory=lambda: np.zeros(2))
    theory: str = "averaged"
    flux: Reals | None = None
    pressure_gradient: Reals | None = None
    clearance: float | None = None
    power: float | None = None
    efficiency: float | None = None
    pumping_per_cilium: Reals | None = None
    maximised: str | None = None

    def _facts(self) -> dict[str, str]:
        scales = scales_of(self.carpet)
        facts = {"outcome": self.message, "k": scales.wavevector.text(self.k)}
        facts |= {name: _shown(name, value, scales) for name, value in self.parameters.items()}
        for name, quantity in _FIGURES.items():
            if (value := getattr(self, name)) is not None:
                digits = ".4g" if np.ndim(value) else ".3g"
                facts[name.replace("_", " ")] = getattr(scales, quantity).text(value, digits)
        if self.power is not None:
            units = scales.units
            watts = units and f"{self.power * units.metres**3 / units.seconds**2:.3g} W"
            facts |= {"power": watts or f"{self.power:.3g}", "efficiency": f"{self.efficiency:.3g}"}
        return facts


def _shown(name: str, value: float, scales: Scales) -> str:
    if name in ANGLES:
        return f"{np.degrees(value):.5g}°"
    # Not in ℓ, which would make every spacing 1.
    return scales.length.text(value, ".5g") if name in LENGTHS and scales.units else f"{value:.5g}"

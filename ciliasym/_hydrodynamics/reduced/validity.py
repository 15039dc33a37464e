"""How strong a carpet's coupling is, and whether a reduced theory can be trusted at that.

Each limit lies where the error in the growth rates, measured against `exact` or against the full
elastic motion, reaches about a third. `python -m benchmarks.accuracy` prints those errors.
"""

from functools import lru_cache

import numpy as np

from ciliasym._base import checks
from ciliasym._base.errors import ValidityWarning
from ciliasym._hydrodynamics.reduced.amplitudes import circular_bead
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES, harmonic_sums
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import square_shape
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import AnyCilium, stroke_of

MOST_STRENGTH = 0.5
MOST_DELAY = 0.1  # coupling × Ω̄τ; from 1/8 on, two elastic rotors overshoot as they lock
MOST_AMPLITUDE = 0.3  # of the spacing, for the expansions in the orbit's size
_LAGS = 16  # at which the coupling is sampled to find its strength


@lru_cache(maxsize=16)
def strength_of(carpet: Carpet, theory: str) -> float:
    """The largest |Σ_n h_n(nk) e^{inΔ}| over lags Δ, for k at the zone's centre and edges."""
    sums = harmonic_sums(carpet, theory).folded(_LAGS, 0)
    values = sums.on_grid(square_shape(carpet.lattice, 2)).reshape(-1, sums.count)
    n = np.arange(values.shape[1])
    at_nk = np.where(n % 2, values, values[0]) * np.where(n, 2, 1)
    return float(np.abs((at_nk @ np.exp(1j * np.outer(n, uniform_angles(_LAGS)))).real).max())


def warn_if_out_of_range(carpet: Carpet, theory: str) -> None:
    """One `ValidityWarning` if `theory` cannot be trusted for this carpet."""
    if theory not in FULL_THEORIES:
        warn_about(carpet.cilium, theory, strength_of(carpet, theory), carpet.lattice.spacing)


def warn_about(cilium: AnyCilium, theory: str, strength: float, spacing: float) -> None:
    """The same warning for cilia at this `spacing` that couple with this `strength`."""
    delay = strength * cilium.free_frequency * stroke_of(cilium).relaxation_time
    amplitude = 0 if theory == "averaged" else circular_bead(cilium, theory).radius / spacing
    better = "simulate the full motion" if delay else "use 'exact', or simulate"
    if strength > MOST_STRENGTH:
        cause = f"the coupling strength is {strength:.3g}, above {MOST_STRENGTH}"
    elif delay > MOST_DELAY:
        cause = f"the springs relax slowly: coupling × Ω̄τ is {delay:.3g}, above {MOST_DELAY}"
    elif amplitude > MOST_AMPLITUDE:
        cause = f"the orbit's radius is {amplitude:.3g} spacings, above {MOST_AMPLITUDE}"
        better = "use 'averaged'"
    else:
        return
    checks.warn(
        f"theory {theory!r} is outside its range, so its results may be far off: {cause}; {better}",
        ValidityWarning,
    )

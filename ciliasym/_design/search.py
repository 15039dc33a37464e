"""The carpets that a design may choose from, and the search among them.

Each carpet is judged quickly: to about four digits, on a grid of q.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import differential_evolution, minimize

from ciliasym._analysis.trial import array_admitting
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._flow.balance import Pumped, flow_of_angle, largest_flows
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.carpet import Carpet, bead_in, parameters_of, require_parameter
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.series import least_value
from ciliasym._theory.search import laplacian
from ciliasym._theory.theories import rough_waves_of

VARIABLES = ("theta", "chi", "force", "friction", "radius", "height", "spacing", "depth", "k")
ANGLES, LENGTHS = ("theta", "chi"), ("radius", "height", "spacing", "depth")
_OF_ANY_CILIUM = ("theta", "spacing")
_OF_BEADS = ("chi", "force", "friction", "radius", "height")
_BOUNDS = {
    "theta": (-np.pi, np.pi),
    "chi": (-1.4, 1.4),
    "force": (-0.7, 0.7),
    "friction": (-0.5, 0.5),
}
_LENGTH_FACTORS = (0.5, 2.0)  # the default bounds of a length, over its value
_AMPLITUDE_LETTERS = {"force": "AB", "friction": "CD"}
_LEAST_PROFILE = 0.25  # of its mean: a beat that all but stalls is neither buildable nor resolvable
_INVALID = -2.0  # below the merit of any valid carpet
_HEADROOM = 1.25  # on a required margin, as the search over all q will find a narrower one
_HALF_RING = 0.03 * np.exp(1j * np.pi * np.arange(8) / 8)[:, None].view(float)  # times 1/ℓ
_LONG_WAVES = {1: _HALF_RING[:1], 2: _HALF_RING}  # by the lattice's number of dimensions


class DesignSpace:
    """Points of the unit cube as carpets. The wave is no coordinate, even if it varies."""

    def __init__(
        self,
        carpet: Carpet,
        vary: Iterable[str] | Mapping[str, ArrayLike | None],
        bounds: Mapping[str, ArrayLike | None] | None,
    ) -> None:
        self._carpet = carpet
        self.names: list[str] = []
        ranges: list[tuple[float, float] | Reals] = []
        starts: list[float] = []
        requested = _requested(vary, bounds)
        self.varies_wave = "k" in requested
        if requested.pop("k", None) is not None:
            raise InputError("k takes no bounds, as all waves are searched; leave them out")
        for variable, given in requested.items():
            _require_variable(variable, carpet)
            values = self._current(variable)
            default = _BOUNDS.get(variable) or np.multiply(_LENGTH_FACTORS, values[variable])
            self.names += values
            starts += values.values()
            ranges += [default if given is None else _checked_range(variable, given)] * len(values)
        self._low, self._high = np.array(ranges).reshape(-1, 2).T
        self.start = np.clip((starts - self._low) / (self._high - self._low), 0, 1)
        self._floor = min(_LEAST_PROFILE, _least_profile(carpet) - 1e-9)
        self._made = lru_cache(maxsize=4)(self._valid_carpet)

    def parameters(self, point: Reals) -> dict[str, float]:
        values = np.clip(self._low + point * (self._high - self._low), self._low, self._high)
        return dict(zip(self.names, values.tolist(), strict=True))

    def carpet(self, point: Reals) -> Carpet:
        """The carpet at `point`. Raises `InputError` if it is not physically valid."""
        return self._made(*point) if self.names else self._carpet

    def _valid_carpet(self, *point: float) -> Carpet:
        carpet = self._carpet.replace(**self.parameters(np.array(point)))
        if _least_profile(carpet) < self._floor:
            raise InputError(f"the force or the friction falls below {self._floor:.2g} of its mean")
        return carpet

    def _current(self, variable: str) -> dict[str, float]:
        """The parameters of `Carpet.replace` that `variable` stands for, with their values."""
        if variable == "spacing":
            return {variable: self._carpet.lattice.spacing}
        cilium = self._carpet.cilium
        value = getattr(cilium.fluid if variable == "depth" else cilium, variable)
        if variable not in _AMPLITUDE_LETTERS:
            return {variable: value}
        return {
            f"{letter}{n}": amplitude
            for n, amplitudes in ({2: (0.0, 0.0)} | dict(value)).items()
            for letter, amplitude in zip(_AMPLITUDE_LETTERS[variable], amplitudes, strict=True)
        }


def _requested(vary: object, bounds: object) -> dict[str, object]:
    """Each variable, with the bounds that were given for it, or None."""
    if isinstance(vary, str):
        vary = [vary]
    if not isinstance(vary, Iterable) or not (names := list(vary)):
        raise InputError(f"vary = {checks.shown(vary)} names nothing; list some of {VARIABLES}")
    requested = dict.fromkeys(checks.choice("design variable", name, VARIABLES) for name in names)
    if isinstance(vary, Mapping):
        requested.update(vary)
    if not isinstance(bounds, Mapping | None):
        raise InputError(f"bounds = {checks.shown(bounds)} is not a table; write {{'chi': (0, 1)}}")
    for name, given in (bounds or {}).items():
        if name not in requested:
            raise InputError(f"bounds names {name!r}, which does not vary; add it to vary")
        requested[name] = given
    return requested


def default_variables(carpet: Carpet) -> tuple[str, ...]:
    """What to vary if the user does not say."""
    return ("theta", "chi", "force") if _can_be_shaped(carpet) else _OF_ANY_CILIUM


def _can_be_shaped(carpet: Carpet) -> bool:
    """Whether the beat is made from the design variables, and not simply given."""
    return set(_OF_BEADS) <= set(parameters_of(carpet.cilium))


def _require_variable(variable: str, carpet: Carpet) -> None:
    if variable == "depth":
        require_parameter(variable, carpet.cilium)
    if variable in _OF_BEADS and not _can_be_shaped(carpet):
        raise InputError(
            f"{variable} shapes the beat of a bead, and the beat of a "
            f"{type(carpet.cilium).__name__} is given; vary theta or spacing"
        )


def _checked_range(variable: str, given: object) -> Reals:
    name = f"the bounds of {variable}"
    low, high = limits = checks.vector(name, given)
    if variable in ANGLES:
        checks.angles(name, limits)
    if low >= high:
        raise InputError(f"the bounds of {variable}, {low:g} to {high:g}, are empty; put low first")
    return limits


def _least_profile(carpet: Carpet) -> float:
    """The least value of the force or the friction, over its mean."""
    if not _can_be_shaped(carpet):
        return 1.0
    beat = bead_of(bead_in(carpet))
    return min(least_value(p, p.order)[0] / float(p.mean) for p in (beat.force, beat.bulk_friction))


def require_in_zone(lattice: Lattice, k: Reals) -> None:
    if np.linalg.norm(lattice.fold(k)) < np.linalg.norm(k) * (1 - 1e-9):
        raise InputError("the spacing is too wide for so short a wave")


@dataclass(frozen=True, eq=False)
class Goal:
    """With `least_margin`, pump most while keeping that margin; without, the widest margin."""

    k: Reals
    least_margin: float | None

    def merit(self, carpet: Carpet, theory: str) -> float:
        """The margin or the pumping, or a number in [−1, 0) while the wave is not stable enough."""
        require_in_zone(lattice := carpet.lattice, self.k)
        waves, (shape, k) = rough_waves_of(carpet, theory), array_admitting(lattice, self.k)
        grid = lattice.wavevectors(shape)[: shape[0] // 2 + 1].reshape(-1, 2)
        long_waves = _LONG_WAVES[dimensions(lattice)] / lattice.spacing
        groups = grid, long_waves  # apart, as "exact" is far quicker on a grid
        rates = np.concatenate([waves.growth_rate(np.broadcast_to(k, q.shape), q) for q in groups])
        typical = np.abs(rates).mean()
        if typical <= waves.tolerance:
            return -1.0
        margin = np.min((rates[0] - rates[1:]) / laplacian(lattice, np.vstack(groups)[1:]))
        if (shortfall := _HEADROOM * (self.least_margin or 0) - margin) >= 0:
            # Relative to the rates at hand, or the search would just switch the coupling off.
            return -shortfall / (shortfall + typical)
        if self.least_margin is None:
            return margin
        flows = Pumped.of(carpet, waves.time_average(flow_of_angle(carpet), k[None]).values)
        # What closed ends leave of a channel's pumping is its pressure gradient.
        return float(np.linalg.norm(getattr(flows, next(iter(largest_flows(carpet)), "pumping"))))


@dataclass(frozen=True, eq=False)
class Optimiser:
    """Maximises a merit over the unit cube. Both optimisers only compare merits."""

    merit: Callable[[Reals], float]
    start: Reals
    advance: Callable[[float], None]

    def globally(self, evaluations: int, rng: int) -> Reals:
        """The best point that differential evolution finds."""
        size = len(self.start)
        per_variable = int(np.ceil(np.sqrt(2 * evaluations) / size))
        best = differential_evolution(
            self._loss,
            [(0, 1)] * size,
            x0=self.start,
            popsize=per_variable,
            maxiter=max(0, evaluations // max(5, per_variable * size) - 1),
            tol=0,
            polish=False,
            rng=rng,
        )
        try:
            self.merit(best.x)
        except (InputError, ConvergenceError) as error:
            raise InputError(
                f"no carpet tried within the bounds is usable; in one, {error}"
            ) from None
        return best.x

    def locally(self, point: Reals, evaluations: int) -> Reals:
        """The best point that Nelder-Mead finds from `point`."""
        simplex = np.vstack([point, point + np.diag(np.where(point < 0.5, 0.05, -0.05))])
        options = {"maxfev": max(evaluations, len(simplex)), "initial_simplex": simplex}
        options |= {"xatol": 1e-3, "fatol": np.inf}
        cube = [(0, 1)] * len(point)
        return minimize(self._loss, point, method="Nelder-Mead", bounds=cube, options=options).x

    def _loss(self, point: Reals) -> float:
        self.advance(1)
        try:
            return -self.merit(point)
        except (InputError, ConvergenceError):
            return -_INVALID

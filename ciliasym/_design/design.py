"""Find a carpet that carries a wanted wave."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ciliasym._analysis.trial import array_admitting, array_growth, try_wave
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._design.search import Explorer, Goal
from ciliasym._design.space import DesignSpace
from ciliasym._flow.transport import pumping
from ciliasym._hydrodynamics.reduced.harmonic_sums import rate_scale
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._measure.wave import Wave
from ciliasym._model.carpet import Carpet
from ciliasym._theory.waves import stability_margin

_EVALUATIONS_PER_PARAMETER = 60
_TRIAL_TOL = 1e-6
_LEAST_MARGIN = 0.01  # of `rate_scale`


@dataclass(frozen=True, eq=False)
class Design(Described):
    """The best carpet found. `success` means that "exact" and a simulation both confirm it.

    `margin` is its `stability_margin` and `pumping` its mean flow, under the theory asked for.
    `exact_margin` and the simulated `wave` are None if the checks ended before reaching them.
    """

    carpet: Carpet
    success: bool
    message: str
    parameters: dict[str, float]
    margin: float
    pumping: Reals
    exact_margin: float | None
    wave: Wave | None

    def _facts(self) -> dict[str, str]:
        omega0 = self.carpet.cilium.omega0
        facts = {"outcome": self.message}
        facts |= {name: f"{value:.5g}" for name, value in self.parameters.items()}
        facts["margin"] = f"{self.margin / omega0:.3g} Ω0"
        if self.exact_margin is not None:
            facts["exact margin"] = f"{self.exact_margin / omega0:.3g} Ω0"
        return facts | {"pumping": "({:.4g}, {:.4g})".format(*self.pumping)}


@serial_blas()
def design(
    carpet: Carpet,
    k: ArrayLike,
    vary: Iterable[str] | Mapping[str, Any],
    *,
    theory: str,
    bounds: Mapping[str, Any] | None = None,
    goal: str = "margin",
    least_margin: float | None = None,
    evaluations: int | None = None,
    rng: int = 0,
) -> Design:
    """Change `carpet` so that the wave `k` is stable by the widest margin, or pumps most.

    `vary` lists some of "theta", "chi", "force", "friction", "radius", "height" and "spacing".
    `bounds`, or `vary` itself, maps them to (low, high). "force" and "friction" stand for each
    amplitude of the second harmonic and of any other that the carpet has. With `goal` "pumping"
    the margin must stay above `least_margin`, by default 0.01·Ω0·size/ℓ. The search tries about
    `evaluations` carpets, by default 60 a parameter; and a third as many under "exact"
    if that is the theory or refutes it.
    """
    lattice, wanted = checks.instance("carpet", carpet, Carpet).lattice, checks.vector("k", k)
    space = DesignSpace(carpet, vary, bounds)
    if "spacing" not in space.names:  # otherwise the zone moves, and k must be taken as it is
        wanted = lattice.fold(wanted)
    target = Goal(wanted, _floor(carpet, goal, least_margin))
    checks.choice("theory", theory, THEORIES)
    if evaluations is None:
        evaluations = _EVALUATIONS_PER_PARAMETER * len(space.names)
    evaluations = checks.integer("evaluations", evaluations)
    limits.require_at_most("evaluations", evaluations, limits.DESIGN_EVALUATIONS, "ask for fewer")
    rng = checks.integer("rng", rng, least=0)

    with progress("designing", 1.4 * evaluations) as advance:
        explorer, local = Explorer(space, target, (_quick(theory),), advance), evaluations // 3
        point = explorer.polish(explorer.survey(evaluations - local, rng), local)
        if theory != "exact":
            found = _confirmed(space, point, target, theory, rng)
            if found.success or found.margin <= 0:
                return found
        # The best carpet of an approximate theory often lies just where that theory is wrong.
        both = tuple(dict.fromkeys([theory, "exact"]))
        point = Explorer(space, target, both, advance).polish(point, local)
        return _confirmed(space, point, target, theory, rng)


def _floor(carpet: Carpet, goal: str, least_margin: float | None) -> float | None:
    if checks.choice("goal", goal, ("margin", "pumping")) == "margin":
        if least_margin is not None:
            raise InputError("least_margin applies only to goal 'pumping'; leave it out")
        return None
    if least_margin is None:
        return _LEAST_MARGIN * rate_scale(carpet)
    return checks.positive("least_margin", least_margin)


def _confirmed(space: DesignSpace, point: Reals, goal: Goal, theory: str, rng: int) -> Design:
    carpet, k, parameters = space.carpet(point), goal.k, space.parameters(point)
    exact_margin, wave = None, None

    def figures(name: str) -> tuple[float, Reals]:
        return float(stability_margin(carpet, k, theory=name)), pumping(carpet, k, theory=name)

    def outcome(failure: str = "") -> Design:
        message = f"no design found: {failure}" if failure else "stable, and held in simulation"
        return Design(carpet, not failure, message, parameters, margin, flow, exact_margin, wave)

    margin, flow = figures(_quick(theory))
    try:
        if theory == "exact":
            margin, flow = figures(theory)
        if margin <= (goal.least_margin or 0):
            return outcome("this best attempt is not stable enough; vary more, or widen the bounds")
        exact_margin = margin if theory == "exact" else figures("exact")[0]
        if exact_margin <= 0:
            return outcome(f"{theory!r} calls this best attempt stable, but 'exact' does not")
        shape, admitted = array_admitting(carpet.lattice, k)
        growth = array_growth(carpet, admitted, shape, "exact")
        trial = try_wave(carpet, admitted, shape, growth, rng, _TRIAL_TOL)
    except ConvergenceError as error:
        return outcome(f"this best attempt, found by {_quick(theory)!r}, is unconfirmed: {error}")
    wave = trial.wave
    return outcome(
        "" if trial.held else "a {} × {} array did not hold this best attempt".format(*shape)
    )


def _quick(theory: str) -> str:
    return "averaged" if theory == "exact" else theory

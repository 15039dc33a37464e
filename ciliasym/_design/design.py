"""Find a carpet that carries a wanted wave."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._analysis.trial import array_admitting, try_wave
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._design.search import ANGLES, LENGTHS, DesignSpace, Goal, Optimiser
from ciliasym._flow.balance import QUANTITIES, Pumped, has_pumping
from ciliasym._flow.transport import pumped
from ciliasym._hydrodynamics.reduced.harmonic_sums import rate_scale
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._measure.wave import Wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import along_lattice
from ciliasym._model.scales import Scales, scales_of
from ciliasym._theory.maps import array_growth
from ciliasym._theory.waves import stability_margin

_EVALUATIONS_PER_PARAMETER = 60
_TRIAL_TOL = 1e-6  # of the simulation that confirms a design
_LEAST_MARGIN = 0.01  # of `rate_scale`


@dataclass(frozen=True, eq=False)
class Design(Described):
    """The best carpet that `design` found, and how it was checked.

    Attributes
    ----------
    carpet : Carpet
        The best that was found.
    success : bool
        Whether "exact" and a simulation both confirm that it carries the wave.
    message : str
        The outcome, or what failed.
    parameters : dict
        What was varied, as `Carpet.replace` takes it. Radians, lengths and pure numbers.
    margin : float
        Its `stability_margin` under `theory`. Per time.
    pumping : ndarray (2,), or None
        Its `pumping` under `theory`. Length per time. None for a chain, and without a no-slip
        wall.
    exact_margin : float or None
        The margin under "exact"; None if the checks ended before it.
    wave : Wave or None
        What the simulation ended in; None if the checks ended before it.
    k : ndarray, (2,)
        The wanted wavevector. Radians per length.
    theory : str
        The theory of the search.
    flux, pressure_gradient : ndarray (2,), or None
        As in `Transport`, under `theory`. None without a ceiling.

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
    margin: float
    pumping: Reals | None
    exact_margin: float | None
    wave: Wave | None
    k: Reals = field(default_factory=lambda: np.zeros(2))
    theory: str = "averaged"
    flux: Reals | None = None
    pressure_gradient: Reals | None = None

    def _facts(self) -> dict[str, str]:
        scales = scales_of(self.carpet)
        facts = {"outcome": self.message, "k": scales.wavevector.text(self.k)}
        facts |= {name: _shown(name, value, scales) for name, value in self.parameters.items()}
        facts["margin"] = scales.rate.text(self.margin, ".3g")
        if self.exact_margin is not None:
            facts["exact margin"] = scales.rate.text(self.exact_margin, ".3g")
        for name, quantity in QUANTITIES.items():
            if (flow := getattr(self, name)) is not None:
                facts[name.replace("_", " ")] = getattr(scales, quantity).text(flow)
        return facts


def _shown(name: str, value: float, scales: Scales) -> str:
    if name in ANGLES:
        return f"{np.degrees(value):.5g}°"
    # Not in ℓ, which would make every spacing 1.
    return scales.length.text(value, ".5g") if name in LENGTHS and scales.units else f"{value:.5g}"


@serial_blas()
def design(
    carpet: Carpet,
    k: ArrayLike,
    vary: Iterable[str] | Mapping[str, ArrayLike | None],
    *,
    theory: str,
    bounds: Mapping[str, ArrayLike | None] | None = None,
    goal: str = "margin",
    least_margin: float | None = None,
    evaluations: int | None = None,
    rng: int = 0,
) -> Design:
    """Change `carpet` so that the wave `k` is stable by the widest margin, or pumps most.

    Parameters
    ----------
    carpet : Carpet
        Where the search starts. Its fluid, its neighbours and all that does not vary are kept.
    k : array_like, (2,)
        The wanted wavevector. Radians per length.
    vary : iterable of str, or dict
        Some of "theta", "spacing" and a ceiling's "depth", and for a bead "chi", "force",
        "friction", "radius" and "height". "force" and "friction" stand for each amplitude of the
        second harmonic and of any other that the bead has. A dict also gives their `bounds`.
    theory : {"averaged", "exact", "quadratic", "leading", "published"}
        To search with. The last three need a bead.
    bounds : dict, optional
        (low, high) for any of them. Radians, or lengths.
    goal : {"margin", "pumping"}
        What to maximise: the `stability_margin`, or the speed of the mean flow. A channel with
        closed ends has no mean flow, so there "pumping" maximises the pressure gradient.
    least_margin : float, optional
        The margin to keep while pumping most; by default 0.01·Ω0·size/ℓ. Per time.
    evaluations : int, optional
        About how many carpets to try; by default 60 a parameter. A third as many follow under
        "exact" if that is the theory, or refutes it.
    rng : int
        The seed of the search and of the simulation.

    Returns
    -------
    Design
        The best attempt, whether or not it is a `success`.

    Raises
    ------
    InputError
        If the cilium has no such variable, or no carpet within the bounds is usable.

    Examples
    --------
    No tilt makes these cilia beat in step:

    >>> found = cs.design(cs.preset("fig2a"), (0, 0), ["chi"], theory="leading", evaluations=6)
    >>> found.success, list(found.parameters)
    (False, ['chi'])
    """
    lattice, wanted = checks.instance("carpet", carpet, Carpet).lattice, checks.vector("k", k)
    space = DesignSpace(carpet, vary, bounds)
    # If the spacing varies the zone moves, so k cannot be folded into it.
    wanted = along_lattice(lattice, wanted) if "spacing" in space.names else lattice.fold(wanted)
    target = Goal(wanted, _required_margin(carpet, goal, least_margin))
    checks.choice("theory", theory, THEORIES)
    if evaluations is None:
        evaluations = _EVALUATIONS_PER_PARAMETER * len(space.names)
    evaluations = checks.integer("evaluations", evaluations)
    limits.require_at_most("evaluations", evaluations, limits.DESIGN_EVALUATIONS, "ask for fewer")
    rng = checks.integer("rng", rng, least=0)

    with progress("designing", 1.4 * evaluations) as advance:
        optimiser, local = Optimiser(space, target, (_quick(theory),), advance), evaluations // 3
        point = optimiser.locally(optimiser.globally(evaluations - local, rng), local)
        if theory != "exact":
            found = _confirmed(space, point, target, theory, rng)
            if found.success or found.margin <= 0:
                return found
        # The best carpet of an approximate theory often lies just where that theory is wrong.
        both = tuple(dict.fromkeys([theory, "exact"]))
        point = Optimiser(space, target, both, advance).locally(point, local)
        return _confirmed(space, point, target, theory, rng)


def _required_margin(carpet: Carpet, goal: str, least_margin: float | None) -> float | None:
    """The margin to keep while pumping most, or None if the margin itself is the goal."""
    if checks.choice("goal", goal, ("margin", "pumping")) == "margin":
        if least_margin is not None:
            raise InputError("least_margin applies only to goal 'pumping'; leave it out")
        return None
    if not has_pumping(carpet):
        raise InputError(
            "goal 'pumping' needs a plane of cilia on a no-slip wall, as no other has a mean flow "
            "far above it; use goal 'margin'"
        )
    if least_margin is None:
        return _LEAST_MARGIN * rate_scale(carpet)
    return checks.positive("least_margin", least_margin)


def _confirmed(space: DesignSpace, point: Reals, goal: Goal, theory: str, rng: int) -> Design:
    """The design at `point`, checked under `theory`, then "exact", then in a simulation."""
    carpet, k, parameters = space.carpet(point), goal.k, space.parameters(point)
    exact_margin, wave = None, None

    def figures(name: str) -> tuple[float, Pumped | None]:
        flow = pumped(carpet, k, name) if has_pumping(carpet) else None
        return float(stability_margin(carpet, k, theory=name)), flow

    def outcome(failure: str = "") -> Design:
        message = f"no design found: {failure}" if failure else "stable, and held in simulation"
        pumping, flux, gradient = flow or (None, None, None)
        checked = margin, pumping, exact_margin, wave
        return Design(carpet, not failure, message, parameters, *checked, k, theory, flux, gradient)

    margin, flow = figures(_quick(theory))
    try:
        if theory == "exact":
            margin, flow = figures(theory)
        if margin <= (goal.least_margin or 0):
            return outcome("this best attempt is not stable enough; vary more, or widen the bounds")
        exact_margin = (
            margin if theory == "exact" else float(stability_margin(carpet, k, theory="exact"))
        )
        if exact_margin <= 0:
            return outcome(f"{theory!r} calls this best attempt stable, but 'exact' does not")
        shape, admitted = array_admitting(carpet.lattice, k)
        growth = array_growth(carpet, admitted, shape, "exact")
        trial = try_wave(carpet, admitted, shape, growth, rng, _TRIAL_TOL)
    except (ConvergenceError, InputError) as error:
        return outcome(f"this best attempt, found by {_quick(theory)!r}, is unconfirmed: {error}")
    wave = trial.wave
    return outcome(
        "" if trial.held else "a {} × {} array did not hold this best attempt".format(*shape)
    )


def _quick(theory: str) -> str:
    """The theory for the global search, for which "exact" is too slow."""
    return "averaged" if theory == "exact" else theory

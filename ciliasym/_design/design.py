"""Find a carpet that carries a wanted wave, or the wave that is best to impose."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._analysis.trial import array_admitting, try_wave
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._design.imposed import WAVE_EVALUATIONS, ImposedGoal, ImposedSearch, pumped_quantity
from ciliasym._design.result import Design
from ciliasym._design.search import DesignSpace, Goal, Optimiser
from ciliasym._flow.balance import VECTORS, Pumped, flow_of_angle, has_pumping, require_pump
from ciliasym._flow.transport import Transport, pumped, transport
from ciliasym._hydrodynamics.reduced.harmonic_sums import rate_scale
from ciliasym._hydrodynamics.reduced.reductions import ALL_THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import clearance
from ciliasym._model.lattice import along_lattice
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._theory.maps import array_growth
from ciliasym._theory.theories import waves_of
from ciliasym._theory.waves import stability_margin

_EVALUATIONS_PER_PARAMETER = 60
_TRIAL_TOL = 1e-6  # of the simulation that confirms a design
_LEAST_MARGIN = 0.01  # of `rate_scale`
_NO_FLOW = 1e-3  # of the largest flow at an instant, to which the forces of filaments are solved


@serial_blas()
def design(
    carpet: Carpet,
    k: ArrayLike | None = None,
    vary: Iterable[str] | Mapping[str, ArrayLike | None] | None = None,
    *,
    theory: str,
    bounds: Mapping[str, ArrayLike | None] | None = None,
    goal: str | None = None,
    least_margin: float | None = None,
    least_clearance: float | None = None,
    evaluations: int | None = None,
    rng: int = 0,
) -> Design:
    """Change `carpet` so that the wave `k` is stable by the widest margin, or pumps most.

    Under "imposed" the cilia follow their driver, so it finds the wave that pumps best among those
    in which no two cilia touch. That is at least as good as the best clear cell of `transport_map`,
    if `evaluations` covers those cells.

    Parameters
    ----------
    carpet : Carpet
        Where the search starts. Its fluid, its neighbours and all that does not vary are kept.
    k : array_like, (2,)
        The wanted wavevector. Radians per length. Under "imposed" the wave is searched if this is
        left out. If "k" varies, this is only a start.
    vary : iterable of str, or dict
        Some of "theta", "spacing" and a ceiling's "depth", and for a bead "chi", "force",
        "friction", "radius" and "height". "force" and "friction" stand for each amplitude of the
        second harmonic and of any other that the bead has. A dict also gives their `bounds`.
        Under "imposed" also "k", which is then the default.
    theory : {"averaged", "exact", "imposed", "quadratic", "leading", "published"}
        To search with. The last three need a bead, and a collective carpet needs "imposed".
    bounds : dict, optional
        (low, high) for any of them. Radians, or lengths.
    goal : {"margin", "pumping", "efficiency"}, optional
        What to maximise: the `stability_margin`, or the speed of the mean flow. A channel with
        closed ends has no mean flow, so there "pumping" maximises the pressure gradient. The
        default is "margin". Under "imposed" it is "pumping", which in an open channel is the flux,
        and only that theory takes "efficiency".
    least_margin : float, optional
        The margin to keep while pumping most; by default 0.01·Ω0·size/ℓ. Per time.
    least_clearance : float, optional
        Under "imposed", the `clearance` to keep; by default it need only be positive. Length.
    evaluations : int, optional
        About how many carpets to try; by default 60 a parameter. A third as many follow under
        "exact" if that is the theory, or refutes it. A search of the wave adds 200, and waves of
        one carpet that are not clear do not count.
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

    These rods stand so close that they touch in most waves:

    >>> rods = cs.Carpet(cs.Filament.cone(10, 0.5, 0.5, tol=0.3), cs.Lattice.square(6), None, True)
    >>> found = cs.design(rods, theory="imposed", evaluations=4)
    >>> found.success, found.clearance > 0
    (True, True)
    """
    checks.instance("carpet", carpet, Carpet)
    rng = checks.integer("rng", rng, least=0)
    if checks.choice("theory", theory, ALL_THEORIES) == "imposed":
        aim = _imposed_goal(carpet, goal or "pumping", least_margin, least_clearance)
        space = DesignSpace(carpet, "k" if vary is None else vary, bounds)
        return _imposed(
            space, None if k is None else _wanted(carpet, space, k), aim, evaluations, rng
        )
    _require_own_wave(carpet, theory, goal, least_clearance)
    if (
        k is None
        or (space := DesignSpace(carpet, () if vary is None else vary, bounds)).varies_wave
    ):
        raise InputError(
            f"theory {theory!r} looks for a carpet that carries a given wave; give k and keep it "
            "out of vary, or use theory 'imposed' to search the wave"
        )
    target = Goal(
        _wanted(carpet, space, k), _required_margin(carpet, goal or "margin", least_margin)
    )
    return _stable(space, target, theory, _budget(evaluations, space), rng)


def _wanted(carpet: Carpet, space: DesignSpace, k: ArrayLike) -> Reals:
    lattice, wanted = carpet.lattice, checks.vector("k", k)
    # If the spacing varies the zone moves, so k cannot be folded into it.
    return along_lattice(lattice, wanted) if "spacing" in space.names else lattice.fold(wanted)


def _budget(evaluations: int | None, space: DesignSpace, for_the_wave: int = 0) -> int:
    if evaluations is None:
        return _EVALUATIONS_PER_PARAMETER * len(space.names) + for_the_wave
    evaluations = checks.integer("evaluations", evaluations)
    limits.require_at_most("evaluations", evaluations, limits.DESIGN_EVALUATIONS, "ask for fewer")
    return evaluations


def _require_own_wave(
    carpet: Carpet, theory: str, goal: str | None, least_clearance: float | None
) -> None:
    """Refuse what only theory "imposed" takes."""
    if carpet.collective:
        raise InputError(
            f"a collective carpet has no stability margin to design for under {theory!r}; use "
            "theory 'imposed' for the wave that pumps best, `sweep` with `stability` for stable "
            "ones, or collective=False if the beats do not overlap"
        )
    if goal == "efficiency" or least_clearance is not None:
        what = "goal 'efficiency'" if goal == "efficiency" else "least_clearance"
        raise InputError(f"{what} applies only to theory 'imposed'; use that, or leave it out")


def _stable(space: DesignSpace, goal: Goal, theory: str, evaluations: int, rng: int) -> Design:
    """The design for cilia that choose their own wave."""

    def optimiser(*theories: str) -> Optimiser:
        def merit(point: Reals) -> float:
            return min(goal.merit(space.carpet(point), each) for each in dict.fromkeys(theories))

        return Optimiser(merit, space.start, advance)

    with progress("designing", 1.4 * evaluations) as advance:
        quick, local = optimiser(_quick(theory)), evaluations // 3
        point = quick.locally(quick.globally(evaluations - local, rng), local)
        if theory != "exact":
            found = _confirmed(space, point, goal, theory, rng)
            if found.success or (found.margin or 0) <= 0:
                return found
        # The best carpet of an approximate theory often lies just where that theory is wrong.
        point = optimiser(theory, "exact").locally(point, local)
        return _confirmed(space, point, goal, theory, rng)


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


def _imposed_goal(
    carpet: Carpet, goal: str, least_margin: float | None, least_clearance: float | None
) -> ImposedGoal:
    if goal == "margin" or least_margin is not None:
        raise InputError(
            "an imposed wave has no stability margin; use goal 'pumping' or 'efficiency', and "
            "least_clearance to keep the cilia apart"
        )
    checks.choice("goal", goal, ("pumping", "efficiency"))
    require_pump(carpet)
    waves_of(carpet, "imposed")  # so that a refusal of these cilia comes now
    quantity = pumped_quantity(carpet)
    if goal == "efficiency" and quantity == "pressure_gradient":
        raise InputError(
            "a channel with closed ends has no flux, and so no efficiency; use goal 'pumping' for "
            "the most pressure, or open the ends"
        )
    least = 0.0 if least_clearance is None else checks.real("least_clearance", least_clearance)
    if least < 0:
        raise InputError(f"least_clearance = {least:g} would let cilia cross; give 0 or more")
    return ImposedGoal(quantity if goal == "pumping" else goal, least)


def _imposed(
    space: DesignSpace, k: Reals | None, goal: ImposedGoal, evaluations: int | None, rng: int
) -> Design:
    """The design for cilia that follow their driver."""
    kept = None if space.varies_wave else k
    evaluations = _budget(evaluations, space, WAVE_EVALUATIONS * (kept is None))
    with progress("designing", evaluations) as advance:
        search = ImposedSearch(space, goal, evaluations, advance)
        _, point, k = search.among_waves(k, rng) if kept is None else search.for_wave(kept, rng)
    carpet = space.carpet(point)
    gap, figures, flows = float(clearance(carpet, k)), {}, None
    if gap > 0:
        flows = transport(carpet, k, theory="imposed")
        figures = {name: getattr(flows, name) for name in VECTORS}
        figures |= {"power": float(flows.power), "efficiency": float(flows.efficiency)}
    success, message = _verdict(carpet, goal, gap, flows)
    figures |= {"clearance": gap, "maximised": goal.quantity}
    checked = None, figures.pop("pumping", None), None, None
    return Design(
        carpet, success, message, space.parameters(point), *checked, k, "imposed", **figures
    )


def _verdict(
    carpet: Carpet, goal: ImposedGoal, gap: float, flows: Transport | None
) -> tuple[bool, str]:
    """Whether an imposed wave will do, and why."""
    if flows is None or gap < goal.least_clearance:
        by = " by least_clearance" * (gap > 0)
        return False, f"no design found: no wave that was tried is clear{by}; widen the spacing"
    name = pumped_quantity(carpet)
    flow = flow_of_angle(carpet)
    rows = flow(uniform_angles(64)), stroke_of(carpet.cilium).time_average(flow)
    instant, lone = (np.linalg.norm(getattr(Pumped.of(carpet, r), name), axis=-1) for r in rows)
    if np.linalg.norm(getattr(flows, name)) <= _NO_FLOW * instant.max():
        return False, "no design found: nothing pumps, as the strokes cancel; tilt the beat"
    if lone <= _NO_FLOW * instant.max():
        return True, "clear; a lone cilium pumps nothing, so all the flow comes from the wave"
    return True, "clear, and the best that was tried"

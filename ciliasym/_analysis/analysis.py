"""Which waves a carpet carries: one theory maps them, and the others and a simulation test one.

`averaged` makes the map and ranks the waves, and `exact` may overrule its choice.
A collective carpet has only `exact`, which is given as many waves as patience allows.
Each later step may fail alone.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np
import xarray as xr

from ciliasym._analysis.families import Family, families_of, wavevectors_of
from ciliasym._analysis.survey import Survey, survey_of
from ciliasym._analysis.trial import Trial, try_costly_wave, try_wave
from ciliasym._arrays.crossing import CROSSING
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import (
    ConvergenceError,
    InputError,
    LimitError,
    ValidityWarning,
    validity_warnings,
)
from ciliasym._base.memory import out_of_memory
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._flow.balance import Pumped
from ciliasym._flow.transport import pumped
from ciliasym._hydrodynamics.reduced.reductions import REDUCTIONS, THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import clearance
from ciliasym._model.lattice import array_shape, dimensions, square_shape
from ciliasym._model.stroke.kind import is_elastic
from ciliasym._sweep.basins import basins
from ciliasym._theory.maps import array_growth, map_shape, most_stable, stability
from ciliasym._theory.search import Search
from ciliasym._theory.theories import waves_of
from ciliasym._theory.waves import coupling_strength, dispersion

FREQUENCY_AGREEMENT = 0.02  # a larger relative difference between two frequencies is reported
_TOL = 1e-8  # of the simulation
_MOST_EXACT_WAVES = 24 * 24  # in the map that "exact" makes if "averaged" fails
_MOST_CANDIDATES = 8  # stable waves that "exact" is asked to confirm
_CLEARANCE_SIDE = 24  # the most waves along each side of the map that counts the clear ones
_LEFT_OUT_IF_COLLECTIVE = {
    **dict.fromkeys(
        (*REDUCTIONS, "coupling strength", "random starts"),
        "these are of first order in the coupling, and have no collective form",
    ),
    **dict.fromkeys(
        ("families", "stability margin"),
        "a collective carpet is solved only for the waves and ripples that fit its array",
    ),
}
_T = TypeVar("_T")
_Wavevector: TypeAlias = tuple[float, ...]
STARTS_THEORY = "averaged"  # its steps can span many beats, and the full equation's cannot
# A random start runs for so many e-foldings of the most stable wave's slowest decay, but for no
# more than so many of the fastest growth, which sets the step and hence the cost.
_SLOWEST_E_FOLDINGS, _FASTEST_E_FOLDINGS = 30, 1000


@dataclass(frozen=True)
class Prediction:
    """One theory's view of the chosen wave.

    `growth` and `verdict` are for the simulated array, `margin` for the infinite lattice, and
    `stable_share` is of the whole zone, which "exact" covers only if it makes the map. If
    `margin_is_unbounded`, the size of `margin` means nothing.
    """

    frequency: float
    growth: float
    verdict: str
    margin: float | None
    margin_is_unbounded: bool
    stable_share: float | None


@dataclass(frozen=True, eq=False)
class RandomStarts:
    """Which waves a few random starts reach. A stable wave need not be one that a carpet finds."""

    count: int
    beats: int
    reached: list[tuple[Reals, int]]  # each wave and its number of starts, the commonest first
    unsettled: dict[str, int]  # by how they ended


@dataclass
class _Steps:
    """Runs the steps of an analysis, and notes by name which failed or were out of range."""

    advance: Callable[[float], None]
    unavailable: dict[str, str] = field(default_factory=dict)
    out_of_range: dict[str, str] = field(default_factory=dict)

    def attempt(self, name: str, step: Callable[..., _T], *arguments: Any) -> _T | None:
        with progress(name), validity_warnings() as cautions:
            try:
                result = step(*arguments)
            except (InputError, ConvergenceError, MemoryError) as error:
                reason = out_of_memory() if isinstance(error, MemoryError) else str(error)
                self.unavailable[name], result = reason, None
        if cautions:
            self.out_of_range.setdefault(name, cautions[0])
        self.advance(1)
        return result


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that `analyze` finds for a carpet, and for its chosen wave `k`.

    `zone` and `waves` are stability maps under `theory`: a fine one, and that of the array. Of a
    collective carpet both are the array's, from its `survey`, and there may be no `predictions`.
    """

    carpet: Carpet
    theory: str
    zone: xr.Dataset
    waves: xr.Dataset
    families: list[Family]
    k: Reals
    checked: dict[_Wavevector, float]  # the growth under `exact` of each wave that it was given
    predictions: dict[str, Prediction]
    coupling: float | None
    pumped: Pumped | None
    trial: Trial | None
    starts: RandomStarts | None
    unavailable: dict[str, str]  # the reason, for each theory or step that has no result
    out_of_range: dict[str, str]
    survey: Survey | None = None
    clear_share: float | None = None  # of the whole zone, with the survey

    @property
    def best_theory(self) -> str:
        return _best_of(self.predictions)

    @property
    def passed_over(self) -> int:
        """How many waves were tried before `k`, and found not to be stable under `exact`."""
        return list(self.checked).index(tuple(self.k)) if self.checked else 0

    @property
    def confirmed(self) -> bool:
        """Whether the simulation holds the wave, and `exact`, if it applies, finds it stable."""
        if self.trial is None:
            return False
        if "exact" not in self.predictions:
            return self.trial.verdict == "stable"
        return self.predictions["exact"].verdict == "stable" and self.trial.held

    def disagreements(self) -> Iterator[str]:
        """Sentences that say where a theory differs from the best one available."""
        if not self.predictions:
            return
        best, trial = self.best_theory, self.trial
        truth = self.predictions[best]
        if self.passed_over:
            yield f"{self.theory} prefers waves ({self.passed_over}) not stable under exact."
        for theory, prediction in self.predictions.items():
            if prediction.verdict != truth.verdict:
                yield f"{theory} calls this wave {prediction.verdict}, but {best} {truth.verdict}."
            yield from _frequency_gap(theory, prediction.frequency, best, truth.frequency)
        if trial and trial.held:
            yield from _frequency_gap(best, truth.frequency, "the simulation", trial.wave.frequency)
        if trial and {truth.verdict, trial.verdict} == {"stable", "unstable"}:
            outcome = "held it" if trial.held else "did not hold it"
            yield f"{best} calls this wave {truth.verdict}, but the simulation {outcome}."
        if truth.verdict == "stable" and truth.margin is not None and truth.margin <= 0:
            yield f"{best} finds it stable on this array only, not on the infinite lattice."


def usual_shape(carpet: Carpet) -> tuple[int, int]:
    """The array to analyze, unless another is asked for."""
    plane, row = ((4, 4), (8, 1)) if _is_surveyed(carpet) else ((11, 11), (24, 1))
    return plane if dimensions(carpet.lattice) == 2 else row


def _is_surveyed(carpet: Carpet) -> bool:
    return carpet.collective and not is_elastic(carpet.cilium)


def analyze(
    carpet: Carpet,
    shape: tuple[int, int],
    resolution: int,
    rng: int,
    starts: int,
    patience: float | None = None,
) -> Analysis:
    """Map the waves, choose the most stable one, and test it with every theory and a simulation.

    `patience` is for a collective carpet: the seconds of computing after which no wave is begun.
    """
    if array_shape(carpet.lattice, shape) == (1, 1):
        raise InputError("shape = (1, 1) holds no wave; use two cilia or more")
    if _is_surveyed(carpet):
        return _surveyed(carpet, shape, min(resolution, _CLEARANCE_SIDE), rng, patience)
    if carpet.collective:  # beads on springs move the same without it, and then have theories
        carpet = carpet.replace(collective=False)
    fine = map_shape(square_shape(carpet.lattice, resolution), "averaged", carpet)
    map_shape(shape, "averaged", carpet)
    with progress("analyzing", len(THEORIES) + 5) as advance:
        steps = _Steps(advance)
        waves, zone = _stability_maps(carpet, shape, fine, steps)
        theory = waves.attrs["theory"]
        with progress("choosing a wave"):
            k, checked = _chosen(carpet, waves, theory in steps.out_of_range)
        found = {
            name: steps.attempt(name, _predict, carpet, k, shape, name, zone, fine, checked)
            for name in THEORIES
            if name not in steps.unavailable
        }
        predictions = {name: each for name, each in found.items() if each}
        if theory not in predictions:
            raise ConvergenceError(steps.unavailable[theory])
        best = _best_of(predictions)
        growth = 0.0 if predictions[best].verdict == "marginal" else predictions[best].growth
        coupling = steps.attempt("coupling strength", coupling_strength, carpet)
        flow = steps.attempt("pumping", pumped, carpet, k, best)
        trial = steps.attempt("simulation", try_wave, carpet, k, shape, growth, rng, _TOL)
        reached = None
        if starts and waves["stable"].any():
            reached = steps.attempt("random starts", random_starts, carpet, waves, starts, rng)
    if "averaged" in steps.out_of_range:
        checks.warn(steps.out_of_range["averaged"], ValidityWarning)
    return Analysis(
        carpet=carpet,
        theory=theory,
        zone=zone,
        waves=waves,
        families=families_of(carpet, zone),
        k=k,
        checked=checked,
        predictions=predictions,
        coupling=coupling,
        pumped=flow,
        trial=trial,
        starts=reached,
        unavailable=steps.unavailable,
        out_of_range=steps.out_of_range,
    )


def _surveyed(
    carpet: Carpet, shape: tuple[int, int], resolution: int, rng: int, patience: float | None
) -> Analysis:
    """`analyze` for a collective carpet."""
    with progress("analyzing", 4) as advance:
        steps, survey = _Steps(advance), survey_of(carpet, shape, patience)
        advance(1)
        wave, fine = survey.chosen, square_shape(carpet.lattice, resolution)
        gaps = steps.attempt("clearance", clearance, carpet, carpet.lattice.wavevectors(fine))
        predictions, flow, trial = {}, None, None
        if survey.solved:
            verdict = _verdict(wave.growth, survey.tolerance)
            predictions["exact"] = Prediction(
                wave.frequency, wave.growth, verdict, None, False, None
            )
            flow = steps.attempt("pumping", pumped, carpet, wave.k, "exact")
            start = wave.k, shape, wave.frequency, wave.leads
            trial = steps.attempt(
                "simulation", try_costly_wave, carpet, *start, rng, survey.patience
            )
        else:
            steps.unavailable |= dict.fromkeys(
                ("exact", "pumping", "simulation"), "no wave was solved"
            )
    if CROSSING in steps.out_of_range.values() or any(w.clearance < 0 for w in survey.solved):
        checks.warn(CROSSING, ValidityWarning)
    waves = survey.dataset()
    return Analysis(
        carpet=carpet,
        theory="exact",
        zone=waves,
        waves=waves,
        families=[],
        k=wave.k,
        checked={tuple(each.k): each.growth for each in [wave, *survey.solved] if predictions},
        predictions=predictions,
        coupling=None,
        pumped=flow,
        trial=trial,
        starts=None,
        unavailable=steps.unavailable | _LEFT_OUT_IF_COLLECTIVE,
        out_of_range={name: why for name, why in steps.out_of_range.items() if why != CROSSING},
        survey=survey,
        clear_share=None if gaps is None else float(np.mean(gaps > 0)),
    )


def _stability_maps(
    carpet: Carpet, shape: tuple[int, int], fine: tuple[int, int], steps: _Steps
) -> tuple[xr.Dataset, xr.Dataset]:
    """The maps of the array and of the zone. If "averaged" fails, the array's under "exact"."""

    def maps(theory: str, *shapes: tuple[int, int]) -> tuple[xr.Dataset, xr.Dataset]:
        found = [stability(carpet, theory=theory, shape=each) for each in shapes]
        return found[0], found[-1]

    made = steps.attempt("averaged", maps, "averaged", shape, fine)
    if made is None and shape[0] * shape[1] <= _MOST_EXACT_WAVES:
        made = steps.attempt("exact", maps, "exact", shape)
    if made is None:
        raise InputError(steps.unavailable["averaged"])
    return made


def _chosen(
    carpet: Carpet, waves: xr.Dataset, is_doubtful: bool
) -> tuple[Reals, dict[_Wavevector, float]]:
    """The most stable wave of the map that `exact` finds stable too, and all that `exact` found.

    If there is none among the first few, it is the map's own choice.
    """
    first, growth = wavevectors_of(most_stable(waves))[0], waves["growth"].values
    ranked = np.argsort(np.round(growth / waves.attrs["tolerance"]), axis=None, kind="stable")
    cells = list(ranked[: min(int(waves["stable"].sum()), _MOST_CANDIDATES)])
    cells += [0] if is_doubtful else []  # synchrony, which strong coupling favours
    others = wavevectors_of(waves).reshape(-1, 2)[cells]
    checked = {}
    with suppress(InputError, ConvergenceError):  # the prediction of `exact` will say why
        for k in dict.fromkeys(map(tuple, [first, *others])):
            checked[k] = array_growth(carpet, np.array(k), growth.shape, "exact")
            if checked[k] < -waves_of(carpet, "exact").tolerance:
                return np.array(k), checked
    return first, checked


def _best_of(predictions: dict[str, Prediction]) -> str:
    return "averaged" if predictions and "exact" not in predictions else "exact"


def _verdict(growth: float, tolerance: float) -> str:
    return ("unstable" if growth > 0 else "stable") if abs(growth) > tolerance else "marginal"


def _predict(
    carpet: Carpet,
    k: Reals,
    shape: tuple[int, int],
    theory: str,
    zone: xr.Dataset,
    fine: tuple[int, int],
    checked: dict[_Wavevector, float],
) -> Prediction:
    is_known = theory == "exact" and checked
    growth = checked[tuple(k)] if is_known else array_growth(carpet, k, shape, theory)
    verdict = _verdict(growth, waves_of(carpet, theory).tolerance)
    frequency = float(dispersion(carpet, k, theory=theory))
    margin, is_unbounded = None, False
    with serial_blas(), suppress(ConvergenceError, LimitError):  # the array's verdict stands
        search = Search(waves_of(carpet, theory), carpet, k)
        margin, is_unbounded = search.margin(), search.is_unbounded()
    if theory not in ("exact", zone.attrs["theory"]):
        zone = stability(carpet, theory=theory, shape=fine)
    share = float(zone["stable"].mean()) if theory == zone.attrs["theory"] else None
    return Prediction(frequency, growth, verdict, margin, is_unbounded, share)


def _frequency_gap(name: str, frequency: float, other: str, truth: float) -> Iterator[str]:
    error = frequency / truth - 1
    if abs(error) > FREQUENCY_AGREEMENT:
        side = "above" if error > 0 else "below"
        yield f"{name} puts its frequency {abs(error):.0%} {side} that of {other}."


def random_starts(carpet: Carpet, waves: xr.Dataset, count: int, rng: int) -> RandomStarts:
    """Run `count` random starts on the array of the map `waves`, which must have a stable wave."""
    per_beat = waves["growth"].values * math.tau / carpet.cilium.free_frequency
    needed = _SLOWEST_E_FOLDINGS / -np.nanmin(per_beat)
    affordable = _FASTEST_E_FOLDINGS / np.nanmax(np.abs(per_beat))
    beats = max(100, round(float(f"{min(needed, affordable):.2g}")))
    shape = per_beat.shape
    found = basins(
        carpet, shape=shape, starts=count, beats=beats, rng=rng, workers=0, theory=STARTS_THEORY
    )
    counts, k = found["count"].values, np.column_stack([found["kx"], found["ky"]])
    seen = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return RandomStarts(
        count,
        beats,
        [(k[at], int(counts[at])) for at in seen if np.isfinite(k[at]).all()],
        {str(found["outcome"].values[at]): int(counts[at]) for at in seen if np.isnan(k[at]).any()},
    )

"""What `ciliasym analyze` found, as plain data in the model's own units, and as files."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._analysis.analysis import STARTS_THEORY, Analysis, RandomStarts
from ciliasym._analysis.families import opposed_kinds, stable_kinds
from ciliasym._analysis.survey import Survey
from ciliasym._analysis.trial import Trial
from ciliasym._base.arrays import Reals
from ciliasym._files.results.netcdf import save
from ciliasym._flow.balance import Pumped
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import describe
from ciliasym._model.metachrony import wave_kind
from ciliasym._plots.canvas import save_figure
from ciliasym._plots.figures import trial_figure, zone_figure


def summary_of(analysis: Analysis, title: str) -> dict[str, Any]:
    carpet, lead = analysis.carpet, analysis.predictions.get(analysis.theory)
    cilium, best = carpet.cilium, analysis.predictions.get(analysis.best_theory)
    outcome = {"frequency": lead and lead.frequency, "verdict": lead and lead.verdict}
    on_array = Counter(filter(None, stable_kinds(carpet, analysis.waves).ravel().tolist()))
    kinds = [family.kind for family in analysis.families]
    summary = {
        "title": title,
        "model": describe(carpet),
        "units": cilium.units and asdict(cilium.units),
        "spacing": carpet.lattice.spacing,
        "omega0": cilium.omega0,
        "free_frequency": cilium.free_frequency,
        "coupling_strength": analysis.coupling,
        "theory": analysis.theory,
        "stable_share": lead and lead.stable_share,
        "families": [asdict(each) | {"direction": _degrees(each.k)} for each in analysis.families],
        "both_directions": bool(opposed_kinds([*kinds, *on_array])),
        "array": {"shape": analysis.waves["stable"].shape, "stable": dict(on_array.most_common())},
        "wave": _wave(carpet, analysis.k) | outcome,
        "checked_by_exact": [{"k": k, "growth": rate} for k, rate in analysis.checked.items()],
        "best_theory": analysis.best_theory,
        **_pumped(carpet, analysis.pumped),
        "effective_stroke": _degrees(cilium.effective_stroke),
        "theories": {name: asdict(value) for name, value in analysis.predictions.items()},
        "unavailable": analysis.unavailable,
        "out_of_range": analysis.out_of_range,
        "simulation": analysis.trial and _simulation(carpet, analysis.trial),
        "random_starts": analysis.starts and _starts(carpet, analysis.starts),
        "confirmed": analysis.confirmed,
        "disagreements": list(analysis.disagreements()),
    }
    if cilium.units:
        summary["free_frequency_hz"] = cilium.units.hertz(cilium.free_frequency)
        summary["frequency_hz"] = best and cilium.units.hertz(best.frequency)
    if survey := analysis.survey:
        summary["wave"] |= {"clearance": survey.chosen.clearance}
        summary["array"] |= {"clear": int(analysis.waves["clear"].sum())}
        summary |= {"clear_share": analysis.clear_share, "patience": survey.patience}
        summary["searched"] = _searched(survey)
    return summary


def _pumped(carpet: Carpet, flow: Pumped | None) -> dict[str, Any]:
    if flow is None:
        return {"pumping": None, "pumping_per_cilium": None}
    return flow.present() | {"pumping_per_cilium": flow.per_cilium(carpet)}


def _searched(survey: Survey) -> list[dict[str, Any]]:
    """Every wave that `exact` was given: the solved ones first."""
    names = ("clearance", "frequency", "growth", "failure")
    return [
        _wave(survey.carpet, each.k) | {name: getattr(each, name) for name in names}
        for each in [*survey.solved, *(each for each in survey.candidates if each.failure)]
    ]


def _wave(carpet: Carpet, k: Reals) -> dict[str, Any]:
    wavelength = 2 * np.pi / float(np.linalg.norm(k)) if k.any() else None
    return {
        "k": k,
        "wavelength": wavelength,
        "direction": _degrees(k),
        "kind": wave_kind(carpet, k),
    }


def _simulation(carpet: Carpet, trial: Trial) -> dict[str, Any]:
    seen = trial.wave
    return {
        "shape": trial.run["phase"].shape[1:],
        "start": "on the wave",
        "perturbation": trial.perturbation,
        "beats": round(seen.window[1] * carpet.cilium.free_frequency / (2 * np.pi)),
        "k": seen.k,
        "frequency": seen.frequency,
        "growth": trial.growth,
        "growth_error": trial.growth_error,
        "order": seen.order,
        "state": trial.state,
        "verdict": trial.verdict,
        "held": trial.held,
    }


def _starts(carpet: Carpet, found: RandomStarts) -> dict[str, Any]:
    reached = [_wave(carpet, k) | {"count": count} for k, count in found.reached]
    return asdict(found) | {"theory": STARTS_THEORY, "reached": reached}


def _degrees(vector: Reals) -> float | None:
    if not vector.any():
        return None
    return float(np.round(np.degrees(np.arctan2(vector[1], vector[0])), 9) % 360)


def write_results(found: Analysis, title: str, out: Path) -> None:

    save(found.zone, out / "stability.nc", overwrite=True)
    save_figure(zone_figure(found, title), out / "zone.png")
    if found.trial:
        save(found.trial.run, out / "trial.nc", overwrite=True)
        save_figure(trial_figure(found.trial, title), out / "trial.png")
    else:  # the trial of an earlier analysis would be mistaken for this one's
        for name in ("trial.nc", "trial.png"):
            (out / name).unlink(missing_ok=True)

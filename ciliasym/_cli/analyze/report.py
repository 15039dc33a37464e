"""What `ciliasym analyze` reports: one summary, as data and as tables."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ciliasym._analysis.analysis import LEAD, Analysis
from ciliasym._cli.output import print_table
from ciliasym._model.description import describe
from ciliasym._model.metachrony import wave_kind


def summary_of(analysis: Analysis, title: str) -> dict[str, Any]:
    """In the model's own units."""
    carpet, trial, lead = analysis.carpet, analysis.trial, analysis.predictions[LEAD]
    wavenumber, seen = float(np.linalg.norm(trial.k)), trial.wave
    return {
        "title": title,
        "model": describe(carpet),
        "spacing": carpet.lattice.spacing,
        "omega0": carpet.cilium.omega0,
        "free_frequency": carpet.cilium.free_frequency,
        "theory": LEAD,
        "stable_share": lead.stable_share,
        "wave": {
            "k": trial.k,
            "wavelength": 2 * np.pi / wavenumber if wavenumber else None,
            "direction": _degrees(trial.k) if wavenumber else None,
            "frequency": lead.frequency,
            "kind": wave_kind(carpet, trial.k),
            "verdict": lead.verdict,
        },
        "effective_stroke": _degrees(carpet.cilium.effective_stroke),
        "theories": {name: asdict(value) for name, value in analysis.predictions.items()},
        "unavailable": analysis.unavailable,
        "simulation": {
            "shape": trial.run["phase"].shape[1:],
            "beats": round(seen.window[1] * carpet.cilium.free_frequency / (2 * np.pi)),
            "k": seen.k,
            "frequency": seen.frequency,
            "growth": None if seen.decay_rate is None else -seen.decay_rate,
            "order": seen.order,
            "state": seen.state,
            "held": trial.held,
        },
        "confirmed": analysis.confirmed,
        "disagreements": list(analysis.disagreements()),
    }


def print_summary(summary: dict[str, Any]) -> None:
    print_table(_overview(summary).items(), title=summary["title"])
    header = ("", "ω / Ω0", "growth / Ω0", "this wave", "stable waves")
    print_table(_comparison(summary), header)
    if summary["confirmed"]:
        print("Confirmed: exact finds this wave stable, and the simulation held it.")
    else:
        print("Not confirmed: this carpet is not shown to carry this wave.")
    for sentence in summary["disagreements"]:
        print(f"Disagreement: {sentence}")
    for theory, reason in summary["unavailable"].items():
        print(f"No result from {theory}: {reason}.")
    print(
        f"Wrote {', '.join(file.name for file in summary['files'])} to {summary['files'][0].parent}"
    )


def _overview(summary: dict[str, Any]) -> dict[str, str]:
    wave, run = summary["wave"], summary["simulation"]
    omega0, spacing = summary["omega0"], summary["spacing"]
    which = "most stable wave" if wave["verdict"] == "stable" else "no wave is stable; nearest"
    rows = {
        "free frequency": f"{summary['free_frequency'] / omega0:.4f} Ω0, with Ω0 = {omega0:.6g}",
        "stable waves": f"{summary['stable_share']:.1%} of the zone, under {summary['theory']}",
        which: "{} on {} × {}".format(_wavevector(wave["k"], spacing), *run["shape"]),
    }
    if wave["wavelength"]:
        rows["wavelength"] = f"{wave['wavelength'] / spacing:.3f} ℓ, with ℓ = {spacing:.6g}"
        rows["direction"] = (
            f"{wave['direction']:.1f}° from x; "
            f"the effective stroke is at {summary['effective_stroke']:.1f}°"
        )
    return rows | {
        "frequency": f"{wave['frequency'] / omega0:.4f} Ω0",
        "kind": wave["kind"],
        "simulated": f"{run['state']} after {run['beats']} beats, order {run['order']:.4f}"
        + ("" if run["state"] == "disordered" else f", {_wavevector(run['k'], spacing)}"),
    }


def _comparison(summary: dict[str, Any]) -> list[tuple[str, ...]]:
    def row(name: str, figures: dict[str, Any], verdict: str) -> tuple[str, ...]:
        growth, share = figures["growth"], figures.get("stable_share")
        return (
            name,
            f"{figures['frequency'] / summary['omega0']:.6f}",
            "not measured" if growth is None else f"{growth / summary['omega0']:+.2e}",
            verdict,
            "" if share is None else f"{share:.1%}",
        )

    rows = [row(name, each, each["verdict"]) for name, each in summary["theories"].items()]
    run = summary["simulation"]
    return [*rows, row("simulation", run, "held" if run["held"] else "not held")]


def _wavevector(k: Any, spacing: float) -> str:
    return "k = ({:.3f}, {:.3f}) / ℓ".format(*np.round(k * spacing, 3) + 0.0)


def _degrees(vector: Any) -> float:
    return float(np.round(np.degrees(np.arctan2(vector[1], vector[0])), 9) % 360)

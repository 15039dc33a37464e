"""What `ciliasym simulate` says when a run stops or ends."""

import shlex
import sys
from typing import Any

import numpy as np

from ciliasym._cli.output import plain, print_json, print_table
from ciliasym._cli.simulate.request import Request
from ciliasym._cli.tables import as_options
from ciliasym._files.results.folder import RunFolder
from ciliasym._files.results.netcdf import load
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.scales import scales_of
from ciliasym._plots.figures import save_pictures
from ciliasym._stepping.stepper import Stepper


def report_stop(folder: RunFolder, stepper: Stepper, as_json: bool) -> None:
    if as_json:
        print_json(_summary(folder, stepper))
    print(
        f"stopped after {stepper.beats_done:.6g} of {stepper.beats:g} beats, all kept in "
        f"{folder.path}; add --resume to carry on",
        file=sys.stderr,
    )


def report_end(
    folder: RunFolder, stepper: Stepper, request: Request, plots: bool, as_json: bool
) -> None:
    run = load(folder.run_path, lazy=True)
    wave = measure_wave(run, samples=None if plots else 1)
    pictures = save_pictures(run, wave, folder.path, request.title) if plots else []
    advice = _advice(folder, stepper, wave)
    if as_json:
        found = {"measured": _measured(stepper, wave), "advice": advice, "pictures": pictures}
        scales = {"title": request.title, "omega0": stepper.array.cilium.omega0}
        print_json(_summary(folder, stepper) | scales | found)
        return
    rows = [*_setting_rows(stepper, request).items(), *wave._facts().items()]
    rows += [("" if line else "to try", text) for line, text in enumerate(advice)]
    files = ", ".join(path.name for path in (folder.run_path, *pictures))
    print_table([*rows, ("written", f"{folder.path}: {files}")], title=request.title)


def _summary(folder: RunFolder, stepper: Stepper) -> dict[str, Any]:
    settings = {name: value for name, value in stepper.attributes.items() if name != "model"}
    done = {"beats_done": stepper.beats_done, "frames": stepper.frames_done}
    units = stepper.description.units
    named = {"units": units} if units else {}
    return {"run": folder.run_path, "shape": stepper.array.shape} | done | settings | named


def _measured(stepper: Stepper, wave: Wave) -> dict[str, Any]:
    units = stepper.description.units
    return plain(wave) | ({"frequency_hz": units.hertz(wave.frequency)} if units else {})


def _setting_rows(stepper: Stepper, request: Request) -> dict[str, str]:
    array, settings, scales = stepper.array, stepper.settings, scales_of(request.carpet)
    rows = {"cilia": array._facts()["cilia"]}
    if request.roots is not None:
        table = request.roots._facts()
        rows |= {f"table: {name}": as_options(table[name]) for name in table if name != "cilia"}
    if np.ptp(array.strength):
        rows["strengths"] = f"spread by {array.strength.std() / array.strength.mean():.2g}"
    if request.roots is None and "ring" not in request.given and np.ptp(array.turn):
        rows["directions"] = f"spread by {np.degrees(array.turn.std()):.2g}°"
    length = f"{stepper.beats:g} beats"
    if scales.units:
        length += f" ({scales.time.text(stepper.beats * stepper.period)})"
    rows["equation"] = stepper.description.theory + ", with collective forces" * array.collective
    rows["run"] = f"{length}, {settings.start} start, seed {settings.seed}"
    if settings.noise:
        rows["noise"] = scales.rate.text(settings.noise, ".10g")
    steps = f"{settings.tol:g} rad"
    if settings.step:
        steps = f"fixed, at most {scales.time.text(settings.step, '.10g')}"
    return rows | {"accuracy": f"rates {array.tol:g} Ω0, steps {steps}"}


def _advice(folder: RunFolder, stepper: Stepper, wave: Wave) -> list[str]:
    """What may lead to a wave, if the run has not locked."""
    if wave.state == "locked":
        return []
    array, out = stepper.array, shlex.quote(str(folder.path))
    causes = {"--noise": stepper.settings.noise, "--disorder": np.ptp(array.strength)}
    present = " and ".join(name for name, size in causes.items() if size)
    if array.theory == "imposed":  # no length of run would change its lags
        advice = ["impose a wave with --k or --wave"] * (stepper.settings.start == "random")
        return advice + [f"drop {present}, as nothing restores imposed lags"] * bool(present)
    advice = [f"run on: ciliasym simulate --out {out} --resume --beats {4 * stepper.beats:.10g}"]
    if stepper.settings.start == "random":
        advice.append("start on a wave that `ciliasym analyze` finds stable, with --k or --wave")
    if stepper.description.periodic and array.theory == "exact" and not array.collective:
        advice.append("add --theory averaged, which runs far faster if the coupling is weak")
    if present:
        advice.append(f"lower {present}, which the coupling must overcome")
    if wave.defects:
        advice.append("use fewer cilia or another --seed, as defects can last for ever")
    return advice

"""`ciliasym sweep`: one result over a grid of parameters and seeds."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import typer

from ciliasym._base.atomic import discard, exclusive, require_vacant
from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    ModelArgument,
    PresetOption,
    Text,
    chosen_carpet,
    option,
    switch,
)
from ciliasym._cli.output import JsonFlag

_FILES = {"data": "sweep.nc", "plot": "sweep.png", "checkpoint": "sweep.checkpoint"}
_OVER_HELP = (
    "A parameter and its values, such as chi=0:60deg:7 (start, stop, count), spacing=15um,20um or "
    "B2=0.1,0.3. Bare numbers are in the model's units, and bare angles in radians. Repeatable. "
    "Any number of a model file, such as frequency=30Hz,32Hz or depth=20um,40um; also seed, "
    "theory, collective=false,true, ends=open,closed, lattice=square,triangular and "
    "fluid=wall,free_surface."
)
_K_HELP = "The wave, in radians per length, or as printed: '(0.14, 0) rad/um'."
_THEORY_HELP = (
    "By default averaged; exact for outcome, basins and a collective carpet. Pumping and transport "
    "also take imposed."
)
_MEASURE_HELP = (
    "stability (stable share and most stable wave); frequency, growth, margin, pumping, "
    "transport (with power and efficiency) or clearance of the wave --k; outcome of a simulation "
    "from a random start; or basins of many starts."
)


def sweep(
    model: ModelArgument = None,
    preset: PresetOption = None,
    over: list[str] | None = option("NAME=VALUES", _OVER_HELP),
    measure: str = option("NAME", _MEASURE_HELP, "stability"),
    k: Text = option("KX,KY", _K_HELP),
    theory: Text = option("NAME", _THEORY_HELP),
    shape: Text = option(
        "N1xN2", "The periodic array: 32x32 for stability, else 11x11; 6x6 if collective."
    ),
    beats: float | None = option("N", "Beats in each run. By default 2000."),
    starts: int | None = option("N", "Random starts of basins. By default 32."),
    seed: int | None = option("N", "Seeds the random starts. By default 0."),
    workers: int | None = option("N", "Local processes. By default one a core."),
    scheduler: Text = option("ADDRESS", "Run on this Dask cluster."),
    out: Path = option("DIR", "Where the files go.", Path("ciliasym-sweep")),
    resume: bool = switch("--resume", "Compute only what the same command left undone."),
    overwrite: bool = switch("--overwrite", "Replace the files of an earlier sweep."),
    json: JsonFlag = False,
) -> None:
    """Compute a result over a grid of parameters, and plot its phase diagram."""
    from ciliasym._base import checks
    from ciliasym._cli.sweep import report, request
    from ciliasym._model.scales import scales_of
    from ciliasym._sweep.cluster import connected
    from ciliasym._sweep.measures import MEASURES
    from ciliasym._sweep.sweep import worker_count

    carpet, title = chosen_carpet(model, preset)
    measure = checks.choice("measure", measure.lower(), MEASURES)
    axes = request.read_axes(over or [], carpet)
    given: dict[str, Any] = {"k": k, "theory": theory, "shape": shape}
    given |= {"beats": beats, "starts": starts, "seed": seed}
    settings = request.settings_for(measure, carpet, axes, given)
    study = request.checked_study(measure, carpet, request.with_periods(axes, carpet), settings)
    worker_count(workers, scheduler)
    if model is not None:
        request.warn_of_lost_pace(model, carpet, axes)
    files = {role: out / name for role, name in _FILES.items()}
    if resume and overwrite:
        raise InputError("--resume keeps earlier work and --overwrite drops it; give only one")

    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        out.mkdir(parents=True, exist_ok=True)
        busy = f"another sweep is writing to {out}; let it end, or choose another --out"
        stack.enter_context(exclusive(files["data"], busy))
        _claim(files, resume, overwrite)
        try:
            dataset = study(client=client, workers=workers, checkpoint=files["checkpoint"])
        except KeyboardInterrupt:
            print("interrupted; to go on, repeat the command with --resume", file=sys.stderr)
            raise typer.Exit(130) from None
        dataset = request.with_frequencies(dataset, axes)
        dataset.attrs = {"title": title, "measure": measure} | settings | dataset.attrs
        report.write_results(dataset, files)
    report.print_report(dataset, settings, files, scales_of(carpet), as_json=json)
    if "failed" in dataset and dataset["failed"].all():
        raise typer.Exit(1)


def _claim(files: dict[str, Path], resume: bool, overwrite: bool) -> None:
    """Unless resuming, refuse to replace files unasked, and drop any earlier checkpoint."""
    checkpoint = files["checkpoint"]
    has_checkpoint = checkpoint.is_file() and checkpoint.stat().st_size > 0
    if not (resume and has_checkpoint):
        require_vacant(files.values(), overwrite, resumable=has_checkpoint)
        discard(checkpoint)

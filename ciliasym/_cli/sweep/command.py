"""`ciliasym sweep`: one result over a grid of parameters and seeds."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ciliasym._base.atomic import discard, exclusive, require_vacant
from ciliasym._base.errors import InputError
from ciliasym._cli.options import ModelArgument, PresetOption, chosen_carpet, option
from ciliasym._cli.output import JsonFlag

if TYPE_CHECKING:
    from ciliasym._model.carpet import Carpet

_FILES = {"data": "sweep.nc", "plot": "sweep.png", "checkpoint": "sweep.checkpoint"}
_OVER_HELP = (
    "A parameter and its values, such as chi=0:60deg:7 (start, stop, count), spacing=15um,20um or "
    "B2=0.1,0.3. Bare numbers are in the model's units, and bare angles in radians. Repeatable. "
    "Any number of a model file, such as frequency=30Hz,32Hz or bead_radius=0,0.5; also seed, "
    "theory, lattice=square,triangular and fluid=wall,free_surface."
)
_K_HELP = "The wave, in radians per length, or as printed: '(0.14, 0) rad/um'."
_THEORY_HELP = "By default averaged; for outcome and basins, exact."
_MEASURE_HELP = (
    "stability (stable share and most stable wave); frequency, growth, margin or pumping of the "
    "wave --k; outcome of a simulation from a random start; or basins of many starts."
)


def sweep(
    model: ModelArgument = None,
    preset: PresetOption = None,
    over: Annotated[list[str] | None, option("NAME=VALUES", _OVER_HELP)] = None,
    measure: Annotated[str, option("NAME", _MEASURE_HELP)] = "stability",
    k: Annotated[str | None, option("KX,KY", _K_HELP, "--k")] = None,
    theory: Annotated[str | None, option("NAME", _THEORY_HELP)] = None,
    shape: Annotated[
        str | None, option("N1xN2", "The periodic array: 32x32 for stability, else 11x11.")
    ] = None,
    beats: Annotated[float | None, option("N", "Beats in each run. By default 2000.")] = None,
    starts: Annotated[int | None, option("N", "Random starts of basins. By default 32.")] = None,
    seed: Annotated[int | None, option("N", "Seeds the random starts. By default 0.")] = None,
    workers: Annotated[int | None, option("N", "Local processes. By default one a core.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask cluster.")] = None,
    out: Annotated[Path, option("DIR", "Where the files go.")] = Path("ciliasym-sweep"),
    resume: Annotated[
        bool, typer.Option("--resume", help="Compute only what the same command left undone.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the files of an earlier sweep.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Compute a result over a grid of parameters, and plot its phase diagram."""
    from ciliasym._base import checks
    from ciliasym._cli.sweep.axes import (
        read_axes,
        warn_of_lost_pace,
        with_frequencies,
        with_periods,
    )
    from ciliasym._cli.sweep.report import print_report, write_results
    from ciliasym._cli.sweep.settings import settings_for
    from ciliasym._model.scales import scales_of
    from ciliasym._sweep.cluster import connected
    from ciliasym._sweep.measures import MEASURES
    from ciliasym._sweep.sweep import worker_count

    carpet, title = chosen_carpet(model, preset)
    measure = checks.choice("measure", measure.lower(), MEASURES)
    axes = read_axes(over or [], carpet)
    given = {"k": k, "theory": theory, "shape": shape}
    settings = settings_for(
        measure, carpet, axes, given | {"beats": beats, "starts": starts, "seed": seed}
    )
    study = _study(measure, carpet, with_periods(axes, carpet), settings)
    worker_count(workers, scheduler)
    if model is not None:
        warn_of_lost_pace(model, carpet, axes)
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
        dataset = with_frequencies(dataset, axes)
        dataset.attrs = {"title": title, "measure": measure} | settings | dataset.attrs
        write_results(dataset, files)
    print_report(dataset, settings, files, scales_of(carpet), as_json=json)
    if "failed" in dataset and dataset["failed"].all():
        raise typer.Exit(1)


def _study(
    measure: str, carpet: "Carpet", axes: dict[str, Any], settings: dict[str, Any]
) -> Callable[..., Any]:
    """The checked calculation, as a function of `client`, `workers` and `checkpoint`."""
    from ciliasym._sweep.basins import basins
    from ciliasym._sweep.grid import ParameterGrid
    from ciliasym._sweep.measures import MEASURES
    from ciliasym._sweep.sweep import sweep as run_sweep

    if axes:
        function = partial(MEASURES[measure], **settings)
        ParameterGrid(axes, function, carpet.cilium)  # to refuse bad axes before any file is made
        return partial(run_sweep, function, carpet, axes)
    if measure != "basins":
        raise InputError("there is nothing to sweep; name a parameter, as in --over chi=0:pi/3:7")
    keywords = {"rng" if name == "seed" else name: value for name, value in settings.items()}
    return partial(basins, carpet, **keywords)


def _claim(files: dict[str, Path], resume: bool, overwrite: bool) -> None:
    """Unless resuming, refuse to replace files unasked, and drop any earlier checkpoint."""
    checkpoint = files["checkpoint"]
    has_checkpoint = checkpoint.is_file() and checkpoint.stat().st_size > 0
    if not (resume and has_checkpoint):
        require_vacant(files.values(), overwrite, resumable=has_checkpoint)
        discard(checkpoint)

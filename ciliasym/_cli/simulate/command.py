"""`ciliasym simulate`: stream a run to a folder, then measure and draw it."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ciliasym._base.errors import InputError
from ciliasym._cli.options import ModelArgument, PresetOption, option
from ciliasym._cli.output import JsonFlag, print_json, print_table

if TYPE_CHECKING:
    from ciliasym._files.results.folder import RunFolder
    from ciliasym._simulation.stepping.stepper import Stepper

_BEATS = 100


def simulate(
    model: ModelArgument = None,
    preset: PresetOption = None,
    shape: Annotated[str | None, option("N1xN2", "Cilia along a1 and a2. Default: 11x11.")] = None,
    open_edges: Annotated[
        bool, typer.Option("--open", help="A patch with open edges, in place of a periodic array.")
    ] = False,
    positions: Annotated[
        Path | None, option("FILE", "A table of x and y: cilia there, in place of the lattice.")
    ] = None,
    beats: Annotated[
        float | None, option("N", f"The length of the whole run. Default: {_BEATS}.")
    ] = None,
    start: Annotated[str | None, option("NAME", "random (the default) or synchronous.")] = None,
    wave: Annotated[
        str | None, option("M1,M2", "Start from the wave with so many wavelengths along a1, a2.")
    ] = None,
    k: Annotated[
        str | None, option("KX,KY", "Start from this wavevector, in radians per unit of length.")
    ] = None,
    perturbation: Annotated[
        float | None,
        option("RAD", "Move each starting phase by up to this. Default: 0.001 unless random."),
    ] = None,
    seed: Annotated[int | None, option("N", "Seeds start, noise and disorder. Default: 0.")] = None,
    noise: Annotated[float | None, option("D", "Phase diffusion: variance grows as 2Dt.")] = None,
    disorder: Annotated[
        float | None, option("SD", "Relative spread of the driving strengths.")
    ] = None,
    theory: Annotated[
        str | None, option("NAME", "exact (the default), or a theory's equation for the phases.")
    ] = None,
    tol: Annotated[
        float | None, option("X", "Sets the error of a rate (in Ω0) and of a step (in radians).")
    ] = None,
    step: Annotated[float | None, option("DT", "A fixed step, in the model's time.")] = None,
    method: Annotated[
        str | None, option("NAME", "With --step: rk4 (the default), euler or dop853.")
    ] = None,
    frames_per_beat: Annotated[float | None, option("N", "Frames stored. Default: 8.")] = None,
    out: Annotated[Path, option("DIR", "The run's folder.")] = Path("ciliasym-simulate"),
    resume: Annotated[
        bool, typer.Option("--resume", help="Carry on the run in --out; --beats may lengthen it.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the run in --out.")
    ] = False,
    checkpoint_every: Annotated[float, option("SECONDS", "Time between checkpoints.")] = 10,
    plots: Annotated[bool, typer.Option(help="Draw pictures of the finished run.")] = True,
    as_json: JsonFlag = False,
) -> None:
    """Simulate an array of cilia, and measure the wave that forms."""
    from ciliasym._base import checks
    from ciliasym._cli.simulate.request import Request
    from ciliasym._files.results.folder import RunFolder
    from ciliasym._plots.run_sheets import PICTURES
    from ciliasym._simulation.stepping.stepper import Stepper

    if resume and overwrite:
        raise InputError("--resume and --overwrite conflict; give only one of them")
    beats = None if beats is None else checks.positive("--beats", beats)
    every = checks.non_negative("--checkpoint-every", checkpoint_every)
    request = Request.parsed(
        model,
        preset,
        positions,
        open=open_edges or None,
        shape=shape,
        theory=theory,
        disorder=disorder,
        start=start,
        wave=wave,
        k=k,
        perturbation=perturbation,
        seed=seed,
        noise=noise,
        tol=tol,
        step=step,
        method=method,
        frames_per_beat=frames_per_beat,
    )
    with RunFolder(out, PICTURES) as folder:
        if resume:
            checkpoint = folder.last_checkpoint()
            request.require_same_as(checkpoint.state.get("settings", {}) | checkpoint.request)
            stepper = Stepper.restore(checkpoint.state, checkpoint.arrays)
            stepper.extend(beats or stepper.beats)
            folder.require_space(stepper.frame_count, stepper.array.strength.size)
        else:
            if not overwrite:
                folder.require_vacant()
            stepper = request.new_stepper(beats or _BEATS, folder)
            checkpoint = folder.start(stepper, request.complete, overwrite=overwrite)
        with _stop_requests() as received, _explaining_failure(out):
            folder.stream(stepper, checkpoint, every, lambda: bool(received))
        if not stepper.finished:
            _report_stop(folder, stepper, as_json)
            raise typer.Exit(128 + received[0])
        _report(folder, stepper, checkpoint.request["title"], plots, as_json)


@contextmanager
def _stop_requests() -> Iterator[list[int]]:
    """Note Ctrl-C or a scheduler's SIGTERM, so that the run can stop on a checkpoint."""
    received: list[int] = []
    before: dict[int, Callable[..., Any] | int | None] = {}

    def note(number: int, _frame: object) -> None:
        received.append(number)
        if received.count(signal.SIGINT) > 1:
            raise KeyboardInterrupt

    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            before[number] = signal.signal(number, note)
        yield received
    finally:
        for restored, handler in before.items():
            signal.signal(restored, handler)


@contextmanager
def _explaining_failure(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"writing to {out} failed ({error.strerror or error}), but its last checkpoint is "
            "whole; make room, then add --resume"
        ) from None


def _summary(folder: "RunFolder", stepper: "Stepper") -> dict[str, Any]:
    settings = {name: value for name, value in stepper.attributes.items() if name != "model"}
    done = {"beats_done": stepper.beats_done, "frames": stepper.frames_done}
    return {"run": folder.run_path, "shape": stepper.array.shape} | done | settings


def _report_stop(folder: "RunFolder", stepper: "Stepper", as_json: bool) -> None:
    if as_json:
        print_json(_summary(folder, stepper))
    print(
        f"stopped after {stepper.beats_done:.6g} of {stepper.beats:g} beats, all kept in "
        f"{folder.run_path}; add --resume to carry on",
        file=sys.stderr,
    )


def _report(
    folder: "RunFolder", stepper: "Stepper", title: str, plots: bool, as_json: bool
) -> None:
    from ciliasym._files.results.netcdf import load
    from ciliasym._measure.wave import measure_wave
    from ciliasym._plots.run_sheets import save_pictures

    run = load(folder.run_path, lazy=True)
    wave = measure_wave(run)
    pictures = save_pictures(run, wave, folder.path, title) if plots else []
    if as_json:
        measured = {name: value for name, value in vars(wave).items() if name != "history"}
        scales = {"title": title, "omega0": stepper.array.cilium.omega0}
        print_json(
            _summary(folder, stepper) | scales | {"measured": measured, "pictures": pictures}
        )
        return
    settings = stepper.settings
    accuracy = f"fixed at {run.attrs['step']:.4g}" if settings.step else f"{settings.tol:g} rad"
    rows = {
        "cilia": stepper.array._facts()["cilia"],
        "equation": run.attrs["theory"],
        "run": f"{stepper.beats:g} beats, {settings.start} start, seed {settings.seed}",
        "accuracy": f"rates {stepper.array.tol:g} Ω0, steps {accuracy}",
    }
    files = ", ".join(path.name for path in (folder.run_path, *pictures))
    print_table(
        [*(rows | wave._facts()).items(), ("written", f"{folder.path}: {files}")], title=title
    )

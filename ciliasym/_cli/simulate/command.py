"""`ciliasym simulate`: stream a run to a folder, then measure and draw it."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    CollectiveFlag,
    ModelArgument,
    PresetOption,
    Text,
    option,
    switch,
    typed,
)
from ciliasym._cli.output import JsonFlag
from ciliasym._cli.tables import with_table_options

_BEATS = 100
_OF_THE_RUN = (  # the options that a checkpoint keeps: of the array, the start and the steps
    *("positions", "open", "shape", "ring", "theory", "disorder", "polarity_disorder"),
    *("start", "wave", "k", "perturbation", "seed"),
    *("noise", "tol", "step", "method", "frames_per_beat"),
)


@with_table_options
def simulate(
    model: ModelArgument = None,
    preset: PresetOption = None,
    collective: CollectiveFlag = False,
    shape: Text = option("N1xN2", "Cilia along a1 and a2. Default: 11x11, or 11 in a chain."),
    open: bool = switch("--open", "A patch with open edges, in place of a periodic array."),
    ring: int | None = option("N", "So many cilia round a circle, at the lattice's spacing."),
    positions: Path | None = option(
        "FILE", "A table of x, y and perhaps turn: cilia there, in place of the lattice."
    ),
    beats: float | None = option(
        "N", f"The length of the whole run, in beats of a lone cilium. Default: {_BEATS}."
    ),
    start: Text = option("NAME", "random (the default) or synchronous."),
    wave: Text = option(
        "M1,M2",
        "Start from the wave with so many wavelengths along a1 and a2. A chain or a ring "
        "takes one number.",
    ),
    k: Text = option(
        "KX,KY",
        "Start from this wavevector: in radians per unit of length, or as a command printed "
        "it, such as '(0.1, 0) rad/um'.",
    ),
    perturbation: Text = option(
        "ANGLE",
        "Move each starting phase by up to this, such as 0.1 (radians) or 5deg. Default: "
        "0.001 unless the start is random or the theory imposed.",
    ),
    seed: int | None = option("N", "Seeds the start, the noise and the disorder. Default: 0."),
    noise: Text = option(
        "D",
        "Phase diffusion: a phase's variance grows as 2Dt. Per unit of the model's time, or "
        "like '0.5 /s'.",
    ),
    disorder: float | None = option(
        "SD", "The relative spread of the driving strengths, such as 0.02."
    ),
    polarity_disorder: Text = option(
        "ANGLE", "The spread of the directions of beating, such as 10deg."
    ),
    theory: Text = option(
        "NAME",
        "exact (the default); imposed, for cilia that keep their pace whatever the load; or "
        "averaged, quadratic, leading or published for that theory's equation of the phases.",
    ),
    tol: float | None = option(
        "X", "The error of a rate (in Ω0) and of a step (in radians). Default: 1e-8 and 1e-7."
    ),
    step: Text = option("DT", "A fixed step, in the model's unit of time or like '0.1 ms'."),
    method: Text = option(
        "NAME",
        "adams (the default) or dop853 (the default with --noise). With --step: rk4 (the "
        "default), euler or dop853. Stiff springs get radau, which is implicit, either way.",
    ),
    frames_per_beat: float | None = option(
        "N", "Frames stored in a beat; it may be below 1. Default: 8."
    ),
    *,
    table_options: dict[str, Any],
    out: Path = option("DIR", "The run's folder.", Path("ciliasym-simulate")),
    resume: bool = switch(
        "--resume",
        "Carry on the run in --out, or start it if there is none. --beats may extend it.",
    ),
    overwrite: bool = switch("--overwrite", "Replace the run in --out."),
    checkpoint_every: float = option(
        "SECONDS", "Time between checkpoints: the most work that a crash can lose.", 10
    ),
    plots: bool = typer.Option(True, help="Draw pictures of the finished run."),
    as_json: JsonFlag = False,
) -> None:
    """Simulate an array of cilia, and measure the wave that forms."""
    from ciliasym._base import checks
    from ciliasym._cli.simulate.report import report_end, report_stop
    from ciliasym._cli.simulate.request import Request, new_stepper, resumed_stepper
    from ciliasym._files.results.folder import RunFolder
    from ciliasym._plots.figures import PICTURES

    if resume and overwrite:
        raise InputError("--resume and --overwrite conflict; give only one of them")
    beats = None if beats is None else checks.positive("--beats", beats)
    every = checks.non_negative("--checkpoint-every", checkpoint_every)
    with RunFolder(out, PICTURES) as folder:
        checkpoint = folder.last_checkpoint() if resume and folder.has_checkpoint else None
        stored = checkpoint.request if checkpoint else {}
        given = typed(locals(), _OF_THE_RUN)
        request = Request.parsed(model, preset, stored, table_options, given, collective)
        if checkpoint:
            stepper = resumed_stepper(request, checkpoint, beats, folder)
        else:
            if not overwrite:
                folder.require_vacant()
            stepper = new_stepper(request, beats or _BEATS, folder)
            checkpoint = folder.start(stepper, request.complete, overwrite=overwrite)
            if resume:
                print(f"{out} held no run to resume, so it starts now", file=sys.stderr)
        with _stop_requests() as received, _explaining_failure(out):
            folder.stream(stepper, checkpoint, every, lambda: bool(received))
        if not stepper.finished:
            report_stop(folder, stepper, as_json)
            raise typer.Exit(128 + received[0])
        report_end(folder, stepper, request, plots, as_json)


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

"""Make the stepper of a new run, or of one that carries on."""

from math import prod
from typing import Any

import numpy as np

from ciliasym._arrays.array import CiliaArray
from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._cli.options import nearest_admitted
from ciliasym._cli.simulate.request import Request
from ciliasym._files.results.folder import RunCheckpoint, RunFolder
from ciliasym._model.lattice import array_shape, dimensions
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._stepping.settings import Settings
from ciliasym._stepping.stepper import Stepper

_STEPPING = ("frames_per_beat", "tol", "step", "method", "noise", "perturbation")


def resumed_stepper(
    request: Request, checkpoint: RunCheckpoint, beats: float | None, folder: RunFolder
) -> Stepper:
    request.require_same_as(checkpoint.state.get("settings", {}) | checkpoint.request)
    stepper = Stepper.restore(checkpoint.state, checkpoint.arrays)
    stepper.extend(beats or stepper.beats)
    folder.require_space(stepper.frame_count, stepper.array.strength.size, stepper.numbers_each)
    return stepper


def new_stepper(request: Request, beats: float, folder: RunFolder) -> Stepper:
    """The stepper of a new run. The cheap checks come before the array's tables are built."""
    options = request.complete
    stepping = {name: options[name] for name in _STEPPING if name in options}
    if "step" in stepping:  # then the tolerance is that of the rates alone
        stepping.pop("tol", None)
    seed = checks.integer("--seed", options["seed"], least=0)
    settings = Settings.checked(options.get("start"), seed, **stepping)
    folder.require_space(beats * settings.frames_per_beat + 1, _cilia_count(request, options))
    array = _array(request, options)
    stepper = Stepper(array, _initial(request, options, array), beats, seed, **stepping)
    folder.require_space(stepper.frame_count, array.strength.size, stepper.numbers_each)
    return stepper


def _cilia_count(request: Request, options: dict[str, Any]) -> int:
    if request.roots is not None:
        return len(request.roots.positions)
    if "ring" in options:
        return checks.integer("--ring", options["ring"], least=2)
    lattice = request.carpet.lattice
    require_room(Grid(lattice, array_shape(lattice, options["shape"])))
    return prod(options["shape"])


def _array(request: Request, options: dict[str, Any]) -> CiliaArray:
    carpet, roots = request.carpet, request.roots
    names = ("disorder", "polarity_disorder", "tol")
    shared = {name: options[name] for name in names if name in options} | {"rng": options["seed"]}
    if not options["open"]:
        return PeriodicArray(carpet, options["shape"], theory=options["theory"], **shared)
    if options["theory"] != "exact":
        raise InputError(
            f"--theory {options['theory']} needs a periodic array; drop it, or drop --open, "
            "--ring and --positions"
        )
    if roots is None and "ring" not in options:
        return FiniteArray.patch(carpet, options["shape"], **shared)
    if carpet.neighbours is not None:
        raise InputError(
            "the model couples only some neighbours on its lattice, which --positions and --ring "
            "replace; use --open for a patch of it, or remove neighbours from the model"
        )
    if roots is None:
        spacing = carpet.lattice.spacing
        return FiniteArray.ring(carpet.cilium, options["ring"], spacing=spacing, **shared)
    return FiniteArray(carpet.cilium, roots.positions, turn=roots.turn, **shared)


def _initial(request: Request, options: dict[str, Any], array: CiliaArray) -> Reals | str:
    """The starting state of the array, or the name of a start."""
    carpet, shape = request.carpet, options["shape"]
    if "k" in options:
        k = options["k"]
        return array.wave(k if options["open"] else nearest_admitted(k, carpet, shape))
    if "wave" not in options:
        return options["start"]
    counts, on_ring = options["wave"], "ring" in options
    shown = "--wave {:g},{:g}".format(*counts)
    if (on_ring or dimensions(carpet.lattice) == 1) and counts[1]:
        raise InputError(f"{shown} crosses a single row of cilia; give one number")
    if (on_ring or not options["open"]) and np.any(np.mod(counts, 1)):
        raise InputError(
            f"{shown} does not fit {'a ring' if on_ring else 'a periodic array'}; give whole "
            f"numbers of wavelengths{'' if on_ring else ', or add --open'}"
        )
    if on_ring:
        return array.angle(-2 * np.pi * counts[0] * np.arange(options["ring"]) / options["ring"])
    return array.wave(np.divide(counts, shape) @ carpet.lattice.reciprocal)

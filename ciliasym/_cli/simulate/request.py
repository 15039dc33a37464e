"""The options of `ciliasym simulate` as plain data, and the stepper of the run they ask for."""

import hashlib
import math
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._arrays.array import CiliaArray
from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    chosen_carpet,
    flag,
    nearest_admitted,
    parse_angles,
    parse_option,
    parse_shape,
    parse_wavevector,
)
from ciliasym._cli.tables import naming_options
from ciliasym._files.results.folder import RunCheckpoint, RunFolder
from ciliasym._files.tables.positions import Roots, read_roots
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json, to_json
from ciliasym._model.lattice import array_shape, dimensions, square_shape
from ciliasym._model.units import unit_symbol
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._stepping.settings import FRAMES_PER_BEAT, Settings
from ciliasym._stepping.stepper import Stepper

_SIDE = 11  # cilia along each direction, by default
_DEFAULTS = {
    "open": False,
    "theory": "exact",
    "disorder": 0.0,
    "polarity_disorder": 0.0,
    "seed": 0,
    "noise": 0.0,
    "frames_per_beat": FRAMES_PER_BEAT,
}
_QUANTITIES = {"noise": "rate", "step": "time"}
_USUAL_ANGLES = {"perturbation": math.pi, "polarity_disorder": checks.WIDEST_SPREAD}
_WAVE_PERTURBATION = 1e-3  # radians
_EXCLUSIVE = (  # at most one option of each group may be given
    ("positions", "shape", "ring"),
    ("positions", "wave"),
    ("ring", "k"),
    ("start", "wave", "k"),
)
_STEPPING = ("frames_per_beat", "tol", "step", "method", "noise", "perturbation")


@dataclass(frozen=True)
class Request:
    """A run as the command line asks for it.

    `given` holds the options that were typed, in a form that a checkpoint can keep.
    """

    given: dict[str, Any]
    carpet: Carpet
    title: str
    roots: Roots | None

    @classmethod
    def parsed(
        cls,
        model: Path | None,
        preset: str | None,
        stored: dict[str, Any],
        table_options: dict[str, Any],
        given: dict[str, Any],
        collective: bool = False,
    ) -> "Request":
        """Check and parse the options. `stored` is the request of the run to resume, if any."""
        for group in _EXCLUSIVE:
            if len(clash := [name for name in group if name in given]) > 1:
                raise InputError(f"--{clash[0]} and --{clash[1]} conflict; give only one of them")
        if table_options and "positions" not in given:
            first = flag(next(iter(table_options)))
            raise InputError(f"{first} describes a table; give --positions too")
        if "model" in stored and not (model or preset):
            carpet, title = from_json(stored["model"]), ""
            carpet = carpet.replace(collective=True) if collective else carpet
        else:
            carpet, title = chosen_carpet(model, preset, collective)
        given = {
            name: _parsed(name, value, carpet, "ring" in given) for name, value in given.items()
        }
        if model or preset or collective:
            given["model"] = to_json(carpet)
        roots = _roots(given["positions"], carpet, table_options) if "positions" in given else None
        if roots is not None:
            turns = b"" if roots.turn is None else roots.turn.tobytes()
            given["positions"] = hashlib.sha256(roots.positions.tobytes() + turns).hexdigest()
        if roots is not None or "ring" in given:
            given["open"] = True
        return cls(given, carpet, stored.get("title", title), roots)

    @property
    def complete(self) -> dict[str, Any]:
        """Every option of a new run, defaults included."""
        waved = self.given.keys() & {"wave", "k"}
        start: dict[str, Any] = (
            {"perturbation": _WAVE_PERTURBATION} if waved else {"start": "random"}
        )
        if self.given.get("theory") == "imposed":  # a disturbance would stay for ever
            start["perturbation"] = 0.0
        shape = list(square_shape(self.carpet.lattice, _SIDE))
        model = {"model": to_json(self.carpet), "title": self.title, "shape": shape}
        return _DEFAULTS | start | model | self.given

    def require_same_as(self, stored: dict[str, Any]) -> None:
        for name, value in self.given.items():
            before = stored.get(name, _DEFAULTS.get(name))
            if not _is_same(name, before, value):
                raise InputError(
                    f"the stored run {_difference(name, before, value)}; --resume needs only "
                    "--out, and can change only --beats"
                )


def _parsed(name: str, value: Any, carpet: Carpet, on_ring: bool) -> Any:
    """The value of one option as plain data, in the model's units."""
    if name in _QUANTITIES:
        return parse_option(flag(name), value, _QUANTITIES[name], carpet)
    if name in _USUAL_ANGLES:
        return parse_angles(flag(name), [value], _USUAL_ANGLES[name])[0]
    if name == "shape":
        return list(parse_shape(value, carpet))
    if name == "wave":  # along a single row of cilia, one number is enough
        is_short = "," not in value and (on_ring or dimensions(carpet.lattice) == 1)
        return list(parse_wavevector("--wave", f"{value},0" if is_short else value))
    if name == "k":
        return list(parse_wavevector("--k", value, carpet))
    return value.lower() if name in ("start", "theory", "method") else value


def _roots(path: Path, carpet: Carpet, table_options: dict[str, Any]) -> Roots:
    """The table's positions in the model's unit of length."""
    if units := carpet.cilium.units:
        if unit_symbol(named := table_options.get("length_unit", units.length)) != units.length:
            raise InputError(
                f"--length-unit {named} contradicts the model, whose lengths are in "
                f"{units.length}; drop it, and state a table's unit in its headings"
            )
        table_options = table_options | {"length_unit": units.length}
    with naming_options():
        roots = read_roots(path, **table_options)
    if roots.length_unit and "length_unit" not in table_options:
        fix = (
            "give --pixel-size, the length of a pixel in the model's own unit"
            if roots.length_unit == "px"
            else "add a [units] table to the model, or give its unit of length as --length-unit"
        )
        checks.warn(
            f"{path} is in {roots.length_unit}, but the model names no units, so its numbers were "
            f"taken as they stand; if that is wrong, {fix}"
        )
    return roots


def _is_same(name: str, before: Any, value: Any) -> bool:
    if name == "model":  # another release may spell the same model differently
        return before == value or from_json(before) == from_json(value)
    if isinstance(value, float) and isinstance(before, float):  # commands print ten digits
        return math.isclose(before, value, rel_tol=1e-9)
    return bool(before == value)


def _difference(name: str, before: Any, value: Any) -> str:
    """How the stored run differs in one option, as the end of a sentence."""
    if name == "model":
        return "did not have this model"
    if name == "positions":
        return "had other positions"
    if name == "open":
        return "is periodic"
    was = f"had no {flag(name)}" if before is None else f"had {flag(name)} {before}"
    return f"{was}, not {value}"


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
    names = ("disorder", "polarity_disorder", "tol", "theory")
    shared = {name: options[name] for name in names if name in options} | {"rng": options["seed"]}
    if not options["open"]:
        return PeriodicArray(carpet, options["shape"], **shared)
    if options["theory"] not in FULL_THEORIES:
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
    shared["collective"] = carpet.collective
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

"""Turn the options of `ciliasym simulate` into a run, or match them with a stored one."""

import hashlib
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._cli.options import chosen_carpet, parse_shape, parse_wavevector
from ciliasym._files.results.folder import RunFolder
from ciliasym._files.tables.tracks import read_positions
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.assembly import require_room
from ciliasym._simulation.finite import FiniteArray
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._simulation.solvers.grid import Grid
from ciliasym._simulation.stepping.settings import FRAMES_PER_BEAT, Settings
from ciliasym._simulation.stepping.stepper import Stepper

_DEFAULTS = {
    "shape": [11, 11],
    "open": False,
    "theory": "exact",
    "disorder": 0.0,
    "seed": 0,
    "noise": 0.0,
    "frames_per_beat": FRAMES_PER_BEAT,
}
_WAVE_PERTURBATION = 1e-3
_STEPPING = ("frames_per_beat", "tol", "step", "method", "noise", "perturbation")
_EXCLUSIVE = (("positions", "shape"), ("positions", "wave"), ("start", "wave", "k"))


@dataclass(frozen=True)
class Request:
    """`given` holds the options that were typed, as plain data that a checkpoint can keep."""

    given: dict[str, Any]
    carpet: Carpet
    title: str
    roots: Reals | None

    @classmethod
    def parsed(
        cls, model: Path | None, preset: str | None, positions: Path | None, **options: Any
    ) -> "Request":
        carpet, title = chosen_carpet(model, preset)
        given = {name: value for name, value in options.items() if value is not None}
        if model or preset:
            given["model"] = to_json(carpet)
        roots = None if positions is None else read_positions(positions)
        if roots is not None:
            given |= {"open": True, "positions": hashlib.sha256(roots.tobytes()).hexdigest()}
        if "shape" in given:
            given["shape"] = list(parse_shape(given["shape"]))
        for name in given.keys() & {"wave", "k"}:
            given[name] = list(parse_wavevector(f"--{name}", given[name]))
        for name in given.keys() & {"start", "theory", "method"}:
            given[name] = given[name].lower()
        for group in _EXCLUSIVE:
            if len(clash := [name for name in group if name in given]) > 1:
                raise InputError(f"--{clash[0]} and --{clash[1]} conflict; give only one of them")
        return cls(given, carpet, title, roots)

    @property
    def complete(self) -> dict[str, Any]:
        """Every option of a new run, defaults included."""
        waved = self.given.keys() & {"wave", "k"}
        start = {"perturbation": _WAVE_PERTURBATION} if waved else {"start": "random"}
        return _DEFAULTS | start | {"model": to_json(self.carpet), "title": self.title} | self.given

    def require_same_as(self, stored: dict[str, Any]) -> None:
        for name, value in self.given.items():
            if stored.get(name) == value:
                continue
            flag = f"--{name.replace('_', '-')}"
            if name in ("model", "positions"):
                was = f"did not have this {name}" if name == "model" else "had other positions"
            else:
                was = (
                    f"had {flag} {stored[name]}"
                    if stored.get(name) is not None
                    else f"had no {flag}"
                )
                was = "is periodic" if name == "open" else f"{was}, not {value}"
            raise InputError(
                f"the stored run {was}; --resume needs only --out, and can change only --beats"
            )

    def new_stepper(self, beats: float, folder: RunFolder) -> Stepper:
        """All that can be refused cheaply is, before the array's tables are built."""
        options = self.complete
        stepping = {name: options[name] for name in _STEPPING if name in options}
        if "step" in stepping:  # then the tolerance is that of the rates alone
            stepping.pop("tol", None)
        seed = checks.integer("--seed", options["seed"], least=0)
        settings = Settings.checked(options.get("start"), seed, **stepping)
        if self.roots is None:
            require_room(Grid(self.carpet.lattice, tuple(options["shape"])))
        cilia = prod(options["shape"]) if self.roots is None else len(self.roots)
        folder.require_space(beats * settings.frames_per_beat + 1, cilia)

        array, k = self._array(options), options.get("k")
        if "wave" in options:
            if not options["open"] and np.any(np.mod(options["wave"], 1)):
                raise InputError(
                    "--wave {:g},{:g} does not fit a periodic array; give whole numbers of "
                    "wavelengths, or add --open".format(*options["wave"])
                )
            k = np.divide(options["wave"], options["shape"]) @ self.carpet.lattice.reciprocal
        initial = options["start"] if k is None else array.wave(k)
        return Stepper(array, initial, beats, seed, **stepping)

    def _array(self, options: dict[str, Any]) -> CiliaArray:
        shared = {"disorder": options["disorder"], "rng": options["seed"]}
        shared |= {"tol": options["tol"]} if "tol" in options else {}
        if not options["open"]:
            return PeriodicArray(self.carpet, options["shape"], theory=options["theory"], **shared)
        if options["theory"] != "exact":
            raise InputError(
                f"--theory {options['theory']} needs a periodic array; drop it, or drop --open "
                "and --positions"
            )
        if self.roots is None:
            return FiniteArray.patch(self.carpet, options["shape"], **shared)
        return FiniteArray(self.carpet.cilium, self.roots, **shared)

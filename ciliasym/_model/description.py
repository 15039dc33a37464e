"""Models as plain data, the form in which results and files carry them."""

import dataclasses
import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.errors import FormatError
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet
from ciliasym._model.filament.bundle import Bundle
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import Fluid, Wall, describe_fluid, described_fluid
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._model.stroke.sampled import Stroke
from ciliasym._model.units import Units

KINDS: dict[str, Any] = {"cilium": Cilium, "filament": Filament, "stroke": Stroke, "bundle": Bundle}
_DAMAGE = KeyError, TypeError, AttributeError, ValueError, ArithmeticError, RecursionError


def describe(model: AnyCilium | Carpet, *, fingerprint: bool = True) -> dict[str, Any]:
    """{kind: its arguments}, and for a carpet {"lattice": its vectors}, ready for JSON.

    What is None, and the default fluid, are left out. Without its `fingerprint`, a user's fluid is
    told by its name alone, as in files that have none.
    """
    if isinstance(model, Carpet):
        lattice: dict[str, Any] = {"a1": model.lattice.a1, "a2": model.lattice.a2}
        if model.lattice.is_chain:
            lattice["is_chain"] = True
        cut = {} if model.neighbours is None else {"neighbours": model.neighbours}
        together = {"collective": True} if model.collective else {}
        cilium = describe(model.cilium, fingerprint=fingerprint)
        return cilium | {"lattice": lattice} | cut | together
    kind = next(name for name, kind in KINDS.items() if isinstance(model, kind))
    return {kind: _arguments(model, fingerprint)}


def to_json(model: AnyCilium | Carpet) -> str:
    """The text of the `model` attribute of a Dataset."""
    return json.dumps(describe(model))


def from_json(text: str) -> Any:
    """The model. Never cache it by `text`, as the name of a fluid can be given a new formula."""
    try:
        data = json.loads(text)
        (kind,) = data.keys() & KINDS
        single = data[kind].get("filament", data[kind])
        fluid = described_fluid(single["fluid"]) if "fluid" in single else Wall()
        return _made(text, kind, fluid)
    except _DAMAGE as error:
        raise FormatError(
            f"the stored model cannot be read ({error}); use a result made by ciliasym"
        ) from None


@lru_cache(maxsize=16)  # making a model checks it for contact, and solves a filament's forces
def _made(text: str, kind: str, fluid: Fluid) -> Any:
    data = json.loads(text)
    cilium = _cilium(kind, data[kind], fluid)
    if "lattice" not in data:
        return cilium
    lattice = Lattice(**data["lattice"])
    return Carpet(cilium, lattice, data.get("neighbours"), data.get("collective", False))


def _cilium(kind: str, data: dict[str, Any], fluid: Fluid) -> Any:
    arguments = {name: _rich(name, value) for name, value in data.items()}
    if kind == "bundle":
        return Bundle(**arguments | {"filament": _cilium("filament", data["filament"], fluid)})
    return KINDS[kind](**arguments | {"fluid": fluid})


def _arguments(cilium: Any, fingerprint: bool) -> dict[str, Any]:
    names = [entry.name for entry in dataclasses.fields(cilium) if entry.init]
    arguments = {name: _plain(getattr(cilium, name), fingerprint) for name in names}
    return {name: value for name, value in arguments.items() if value is not None}


def _plain(value: Any, fingerprint: bool) -> Any:
    if isinstance(value, Filament):  # inside its bundle, or an old release would read it alone
        return _arguments(value, fingerprint)
    if isinstance(value, Orbit):
        value = value.harmonics
    if isinstance(value, Mapping):
        return {str(n): amplitudes for n, amplitudes in value.items()}
    if isinstance(value, Fluid):
        return None if value == Wall() else describe_fluid(value, fingerprint=fingerprint)
    if isinstance(value, Units):
        return dataclasses.asdict(value)
    return value.tolist() if isinstance(value, np.ndarray) else value


def _rich(name: str, value: Any) -> Any:
    if name in ("force", "friction", "orbit"):
        table = {int(n): amplitudes for n, amplitudes in value.items()}
        return Orbit(table) if name == "orbit" else table
    if name in ("theta", "chi"):
        return checks.in_radians(value)
    return Units(**value) if name == "units" else value

"""Models as plain data, the form in which results and files carry them."""

import json
from collections.abc import Mapping
from typing import Any

from ciliasym._base.errors import FormatError
from ciliasym._model.carpet import Carpet
from ciliasym._model.cilium import CILIUM_FIELDS, Cilium
from ciliasym._model.lattice import Lattice
from ciliasym._model.orbit import Orbit


def describe(model: Cilium | Carpet) -> dict[str, Any]:
    """{"cilium": its arguments}, and for a carpet {"lattice": its vectors}, ready for JSON."""
    if isinstance(model, Carpet):
        return describe(model.cilium) | {
            "lattice": {"a1": model.lattice.a1, "a2": model.lattice.a2}
        }
    arguments = {name: getattr(model, name) for name in CILIUM_FIELDS}
    arguments["orbit"] = model.orbit.harmonics
    for name, value in arguments.items():
        if isinstance(value, Mapping):
            arguments[name] = {str(n): amplitudes for n, amplitudes in value.items()}
    return {"cilium": arguments}


def to_json(model: Cilium | Carpet) -> str:
    """The text of the `model` attribute of a Dataset."""
    return json.dumps(describe(model))


def from_json(text: str) -> Cilium | Carpet:
    try:
        data = json.loads(text)
        arguments = dict(data["cilium"])
        for name in ("force", "friction", "orbit"):
            arguments[name] = {int(n): amplitudes for n, amplitudes in arguments[name].items()}
        arguments["orbit"] = Orbit(arguments["orbit"])
        cilium = Cilium(**arguments)
        return Carpet(cilium, Lattice(**data["lattice"])) if "lattice" in data else cilium
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise FormatError(
            f"the stored model cannot be read ({error}); use a result made by ciliasym"
        ) from None

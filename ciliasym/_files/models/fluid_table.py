"""The [fluid] table of a model file. Of a user's own fluid it holds the name, never the formula."""

from contextlib import suppress
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.models.quantities import parse_numbers
from ciliasym._files.models.toml import folded
from ciliasym._model.fluid import Fluid, describe_fluid, described_fluid
from ciliasym._model.units import Units

FLUID_KEYS = ("kind", "bead_radius", "name")
_KINDS = {"wall": "Wall", "unbounded": "Unbounded", "free_surface": "FreeSurface"}


def read_fluid(table: dict[str, Any], units: Units | None, own: Fluid | None) -> Fluid:
    if "name" in table:
        return _named(table, own)
    if own is not None:
        raise InputError(
            "fluid= is for a file whose [fluid] has a name, and this has none; "
            "read it without, and then use carpet.replace(fluid=...)"
        )
    typed = str(table.pop("kind", "wall"))
    word = folded(typed).replace("_", "")
    kind = {known.lower(): known for known in _KINDS.values()}.get(word, typed)
    radius = parse_numbers("bead_radius", table.pop("bead_radius", 0.0), "length", units)
    parameters = {key: parse_numbers(key, value, depth=0) for key, value in table.items()}
    return described_fluid({"kind": kind, "bead_radius": radius, **parameters})


def fluid_table(fluid: Fluid) -> dict[str, Any]:
    data = describe_fluid(fluid)
    if "name" in data:
        return {"name": data["name"]}
    words = {kind: word for word, kind in _KINDS.items()}
    return data | {"kind": words.get(data["kind"], data["kind"])}


def _named(table: dict[str, Any], own: Fluid | None) -> Fluid:
    name = checks.shown(table["name"])
    if len(table) > 1:
        raise InputError("[fluid] has a name, which stands for a fluid of your own; give it alone")
    if own is None:
        with suppress(InputError):
            return described_fluid({"kind": "from_tensor", "name": str(table["name"])})
    if own is None or fluid_table(checks.instance("fluid", own, Fluid)) != table:
        raise InputError(
            f"the fluid {name} is one of your own, and a file holds only its name; in Python, "
            f"use read_model(path, fluid=Fluid.from_tensor(G, name={name}))"
        )
    return own

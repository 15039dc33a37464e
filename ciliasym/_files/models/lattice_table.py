"""The [lattice] table of a model file, which also says which neighbours couple."""

from collections.abc import Callable
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.models.quantities import parse_magnitude, parse_numbers
from ciliasym._files.models.toml import folded, require_keys
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._model.units import Units

LATTICE_KINDS: dict[str, tuple[Callable[..., Lattice], tuple[str, ...]]] = {
    "square": (Lattice.square, ("spacing",)),
    "triangular": (Lattice.triangular, ("spacing",)),
    "hexagonal": (Lattice.triangular, ("spacing",)),
    "rectangular": (Lattice.rectangular, ("sx", "sy")),
    "chain": (Lattice.chain, ("spacing",)),
    "general": (Lattice, ("a1", "a2")),
}
LATTICE_KEYS = ("kind", "spacing", "sx", "sy", "a1", "a2", "neighbours")


def read_lattice(table: dict[str, Any], units: Units | None) -> tuple[Lattice, Any]:
    """The lattice, and the `neighbours` of its carpet."""
    neighbours = table.pop("neighbours", None)
    if "kind" not in table and table.keys() & {"a1", "a2"}:
        table["kind"] = "general"
    if "kind" not in table:
        raise InputError('[lattice] has no kind; add kind = "square", or give a1 and a2')
    kind = checks.choice("lattice kind", folded(str(table.pop("kind"))), LATTICE_KINDS)
    build, keys = LATTICE_KINDS[kind]
    for key in table:
        if key not in keys:
            raise InputError(f"a {kind} lattice has no {key}; give {' and '.join(keys)} only")
    require_keys("[lattice]", table, keys)
    lattice = build(*(_lengths(key, table[key], units) for key in keys))
    return lattice, None if neighbours is None else _lengths("neighbours", neighbours, units)


def lattice_table(carpet: Carpet) -> dict[str, Any]:
    lattice, spacing = carpet.lattice, carpet.lattice.a1[0]
    cut = {} if carpet.neighbours is None else {"neighbours": carpet.neighbours}
    if lattice.is_chain:
        return {"kind": "chain", "spacing": abs(spacing)} | cut
    for kind in ("square", "triangular"):
        if spacing > 0 and LATTICE_KINDS[kind][0](spacing) == lattice:
            return {"kind": kind, "spacing": spacing} | cut
    return {"kind": "general", "a1": lattice.a1, "a2": lattice.a2} | cut


def _lengths(name: str, value: object, units: Units | None) -> Any:
    parse = parse_numbers if isinstance(value, list) else parse_magnitude
    return parse(name, value, "length", units)

"""The options of `ciliasym simulate` as plain data, and whether they match a stored run's."""

import hashlib
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    chosen_carpet,
    flag,
    parse_angles,
    parse_option,
    parse_shape,
    parse_wavevector,
)
from ciliasym._cli.tables import naming_options
from ciliasym._files.tables.positions import Roots, read_roots
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json, to_json
from ciliasym._model.lattice import dimensions, square_shape
from ciliasym._model.units import unit_symbol
from ciliasym._stepping.settings import FRAMES_PER_BEAT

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
        **options: Any,
    ) -> "Request":
        """Check and parse the options. `stored` is the request of the run to resume, if any."""
        given = {name: value for name, value in options.items() if value is not None}
        for group in _EXCLUSIVE:
            if len(clash := [name for name in group if name in given]) > 1:
                raise InputError(f"--{clash[0]} and --{clash[1]} conflict; give only one of them")
        if table_options and "positions" not in given:
            first = flag(next(iter(table_options)))
            raise InputError(f"{first} describes a table; give --positions too")
        if "model" in stored and not (model or preset):
            carpet, title = from_json(stored["model"]), ""
        else:
            carpet, title = chosen_carpet(model, preset)
        given = {
            name: _parsed(name, value, carpet, "ring" in given) for name, value in given.items()
        }
        if model or preset:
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
        start = {"perturbation": _WAVE_PERTURBATION} if waved else {"start": "random"}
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

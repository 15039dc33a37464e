"""The table of a model file that describes the cilium: [cilium], [filament] or [stroke]."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from functools import partial
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.models.quantities import (
    may_be_degrees,
    parse_angle,
    parse_magnitude,
    parse_number,
    parse_numbers,
    split_unit,
)
from ciliasym._files.models.toml import entries, folded, require_keys
from ciliasym._model.bead.cilium import on_springs
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.description import KINDS, describe
from ciliasym._model.fluid import Fluid
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._model.units import Units

_OWN_TABLES = ("fluid", "units")
_PACES = ("force_scale", "period", "frequency")
_ANGLES = ("theta", "chi")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def cilium_keys(kind: str) -> tuple[str, ...]:
    arguments = [entry.name for entry in fields(KINDS[kind]) if entry.name not in _OWN_TABLES]
    return tuple(dict.fromkeys([*arguments, "period", "frequency"]))


def read_cilium(kind: str, table: dict[str, Any], fluid: Fluid, units: Units | None) -> AnyCilium:
    if len(paces := [key for key in _PACES if key in table]) > 1:
        raise InputError(f"both {paces[0]} and {paces[1]} set the pace of the beat; keep one")
    arguments = {key: _reader(key, units)(key, value) for key, value in table.items()}
    for key in ("force_scale", "stiffness"):
        if "viscosity" not in table and _has_unit(table.get(key)):
            raise InputError(
                f"{key} has a unit, so the motion depends on the viscosity, which is not given; "
                f'add it to [{kind}], such as viscosity = "1 mPa s" for water'
            )
    if "frequency" in arguments:
        arguments["period"] = arguments.pop("frequency")
    defaults = {entry.name: (entry.default, entry.default_factory) for entry in fields(KINDS[kind])}
    needed = [name for name, default in defaults.items() if default == (MISSING, MISSING)]
    require_keys(f"[{kind}]", arguments, needed)
    period = None if "period" in defaults else arguments.pop("period", None)
    stiffness = None if period is None else arguments.pop("stiffness", None)
    cilium = KINDS[kind](fluid=fluid, units=units, **arguments)
    if period is not None:
        cilium = cilium.with_period(period)  # which would scale a stiffness, so that comes after
    return cilium if stiffness is None else on_springs(cilium, stiffness)


def cilium_tables(cilium: Any) -> dict[str, Mapping[str, Any]]:
    """The tables that hold the cilium, by their headings. The fluid and the units are not here."""
    ((kind, arguments),) = describe(cilium).items()
    arguments = {name: value for name, value in arguments.items() if name not in _OWN_TABLES}
    if "orbit" in arguments and cilium.orbit == Orbit.circle():
        arguments["orbit"] = "circle"
    for name in arguments.keys() & _ANGLES:
        if may_be_degrees(arguments[name]):
            arguments[name] = f"{arguments[name]!r} rad"
    series = {name: value for name, value in arguments.items() if isinstance(value, Mapping)}
    return {
        kind: {name: value for name, value in arguments.items() if name not in series},
        **{f"{kind}.{name}": table for name, table in series.items() if table},
    }


def _reader(key: str, units: Units | None) -> Callable[[str, Any], Any]:
    length = partial(parse_magnitude, quantity="length", units=units)
    readers: dict[str, Callable[[str, Any], Any]] = {
        **dict.fromkeys(_ANGLES, _angle),
        **dict.fromkeys(("radius", "height", "size"), length),
        "force_scale": partial(parse_magnitude, quantity="force", units=units),
        "viscosity": partial(parse_magnitude, quantity="viscosity", units=units),
        "stiffness": partial(parse_numbers, quantity="stiffness", units=units),
        **dict.fromkeys(("force", "friction"), _harmonics),
        "period": partial(parse_magnitude, quantity="time", units=units),
        "frequency": partial(_period, units=units),
        "orbit": _orbit,
        "wall_friction": _truth,
    }
    return readers.get(key, parse_numbers)


def _has_unit(value: object) -> bool:
    items = value if isinstance(value, list) else [value]
    return any(isinstance(item, str) and split_unit(item)[1] for item in items)


def _angle(name: str, value: object) -> float:
    return checks.in_radians(parse_angle(name, value))


def _period(name: str, frequency: object, units: Units | None) -> float:
    if not _has_unit(frequency):
        raise InputError(
            f"{name} = {checks.shown(frequency)} could count beats or radians, in any time; "
            'write it like "32 Hz", or give the period'
        )
    return math.tau / parse_magnitude(name, frequency, "frequency", units)


def _truth(name: str, value: object) -> bool:
    word = folded(str(value))
    if word not in _TRUTHS:
        raise InputError(f"{name} = {checks.shown(value)} is not a switch; write true or false")
    return _TRUTHS[word]


def _harmonics(name: str, value: object) -> dict[int, Any]:
    example = "{ 1 = [[1, 0, 0], [0, 1, 0]] }" if name == "orbit" else "{ 2 = [0.5, 0.5] }"
    table = {}
    for key, amplitudes in entries(name, value, f"{name} = {example}").items():
        if not re.fullmatch("[1-9][0-9]{0,8}", key):
            raise InputError(
                f"the {name} key {checks.shown(key)} is not a harmonic number, 1 or more; "
                f"write {name} = {example}"
            )
        table[int(key)] = parse_numbers(f"{name}[{key}]", amplitudes)
    return table


def _orbit(name: str, value: object) -> Orbit:
    example = 'orbit = { kind = "ellipse", aspect = 0.5 }'
    table = entries(name, {"kind": value} if isinstance(value, str) else value, example)
    for key in table:
        if not key.isdigit():
            checks.choice("orbit key", key, ("kind", "aspect", "1", "2", "3"))
    kind = folded(str(table.pop("kind", "ellipse" if "aspect" in table else "fourier")))
    if checks.choice("orbit kind", kind, ("circle", "ellipse", "fourier")) == "fourier":
        return Orbit(_harmonics(name, table))
    if kind == "circle":
        if table:
            raise InputError(f"a circular orbit has no {next(iter(table))}; remove that key")
        return Orbit.circle()
    if list(table) != ["aspect"]:
        raise InputError(f"an elliptic orbit takes an aspect and nothing else; write {example}")
    return Orbit.ellipse(parse_number("aspect", table["aspect"]))

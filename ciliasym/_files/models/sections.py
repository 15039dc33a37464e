"""The sections of a model file that describe the cilium, the fluid and the lattice.

Each has a function that reads its TOML table, and one that makes the table to be written.
"""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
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
from ciliasym._model.carpet import Carpet, fluid_with
from ciliasym._model.description import KINDS, describe
from ciliasym._model.filament.bundle import Bundle
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import Fluid, describe_fluid, described_fluid
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._model.units import Units

# For each kind of lattice, what builds it and the keys of its arguments.
_LATTICE_KINDS: dict[str, tuple[Callable[..., Lattice], tuple[str, ...]]] = {
    "square": (Lattice.square, ("spacing",)),
    "triangular": (Lattice.triangular, ("spacing",)),
    "hexagonal": (Lattice.triangular, ("spacing",)),
    "rectangular": (Lattice.rectangular, ("sx", "sy")),
    "chain": (Lattice.chain, ("spacing",)),
    "general": (Lattice, ("a1", "a2")),
}
LATTICES_BY_SPACING = {  # the kinds that a spacing alone defines, which commands offer by name
    kind: build for kind, (build, keys) in _LATTICE_KINDS.items() if keys == ("spacing",)
}
LATTICE_KEYS = ("kind", "spacing", "sx", "sy", "a1", "a2", "neighbours", "collective")
BUNDLE_KEYS = ("roots", "theta")
LONE_KINDS = ("cilium", "filament", "stroke")  # a file has one of these sections
CEILING_KEYS = {"channel": ("depth", "ends"), "layer": ("depth", "ends", "viscosity_ratio")}
FLUID_KEYS = ("kind", "bead_radius", "name", *CEILING_KEYS["layer"])
_FLUID_KINDS = {"wall": "Wall", "unbounded": "Unbounded", "free_surface": "FreeSurface"}
_FLUID_KINDS |= {"channel": "Channel", "layer": "Layer"}

_OWN_TABLES = ("fluid", "units")  # arguments of a cilium that have sections of their own
_PACES = ("force_scale", "period", "frequency")  # each of these fixes how fast the cilium beats
_ANGLES = ("theta", "chi")
_CONE = ("length", "opening", "tilt")  # the keys that give a filament in place of its shapes
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def cilium_keys(kind: str) -> tuple[str, ...]:
    """The keys that the section of this kind of cilium may have."""
    arguments = [entry.name for entry in fields(KINDS[kind]) if entry.name not in _OWN_TABLES]
    cone = _CONE if kind == "filament" else ()
    return tuple(dict.fromkeys([*arguments, "period", "frequency", *cone]))


def read_cilium(kind: str, table: dict[str, Any], fluid: Fluid, units: Units | None) -> AnyCilium:
    """The cilium of the section `kind`, which is "cilium", "filament" or "stroke"."""
    if len(paces := [key for key in _PACES if key in table]) > 1:
        raise InputError(f"both {paces[0]} and {paces[1]} set the pace of the beat; keep one")
    arguments = {key: _reader(key, units)(key, value) for key, value in table.items()}
    # Unlike `viscosity_is_default`, this accepts a viscosity of 1 that the file states on purpose.
    for key in ("force_scale", "stiffness"):
        if "viscosity" not in table and _has_unit(table.get(key)):
            raise InputError(
                f"{key} has a unit, so the motion depends on the viscosity, which is not given; "
                f'add it to [{kind}], such as viscosity = "1 mPa s" for water'
            )
    if "frequency" in arguments:
        arguments["period"] = arguments.pop("frequency")
    if kind == "filament" and ("shapes" not in table or table.keys() & _CONE):
        return _cone(arguments | {"fluid": fluid, "units": units})
    defaults = {entry.name: (entry.default, entry.default_factory) for entry in fields(KINDS[kind])}
    needed = [name for name, default in defaults.items() if default == (MISSING, MISSING)]
    require_keys(f"[{kind}]", arguments, needed)
    period = None if "period" in defaults else arguments.pop("period", None)
    stiffness = None if period is None else arguments.pop("stiffness", None)
    cilium = KINDS[kind](fluid=fluid, units=units, **arguments)
    if period is not None:
        cilium = cilium.with_period(period)  # this scales a stiffness, so that is set after it
    return cilium if stiffness is None else on_springs(cilium, stiffness)


def _cone(arguments: dict[str, Any]) -> Filament:
    given = [key for key in _CONE if key in arguments]
    if not given:
        raise InputError("[filament] has no shapes; add them, or a cone's length and opening")
    if "shapes" in arguments:
        raise InputError(f"[filament] has both shapes and a cone's {given[0]}; keep one")
    # A pace or a thickness that the file does not show would be in no particular units.
    require_keys("[filament]", arguments, ("length", "opening", "period", "radius"))
    return Filament.cone(**arguments)


def read_bundle(table: dict[str, Any], member: AnyCilium, units: Units | None) -> Bundle:
    """The cell whose members are the file's filament."""
    require_keys("[bundle]", table, ["roots"])
    roots = parse_numbers("roots", table["roots"], "length", units)
    theta = _angle("theta", table.get("theta", 0.0))
    return Bundle(checks.instance("filament", member, Filament), roots, theta=theta)


def cilium_tables(cilium: AnyCilium) -> dict[str, Mapping[str, Any]]:
    """The tables that hold the cilium, by their headings. The fluid and the units are not here."""
    ((kind, arguments),) = describe(cilium).items()
    apart = (*_OWN_TABLES, "filament")
    arguments = {name: value for name, value in arguments.items() if name not in apart}
    if getattr(cilium, "orbit", None) == Orbit.circle():
        arguments["orbit"] = "circle"
    for name in arguments.keys() & _ANGLES:
        if may_be_degrees(arguments[name]):
            arguments[name] = f"{arguments[name]!r} rad"
    series = {name: value for name, value in arguments.items() if isinstance(value, Mapping)}
    return {
        kind: {name: value for name, value in arguments.items() if name not in series},
        **{f"{kind}.{name}": table for name, table in series.items() if table},
        **(cilium_tables(cilium.filament) if isinstance(cilium, Bundle) else {}),
    }


def _reader(key: str, units: Units | None) -> Callable[[str, Any], Any]:
    """The function that parses the value of a cilium's key, given the key and the value."""
    length = partial(parse_magnitude, quantity="length", units=units)
    readers: dict[str, Callable[[str, Any], Any]] = {
        **dict.fromkeys((*_ANGLES, "opening", "tilt"), _angle),
        **dict.fromkeys(("radius", "height", "size", "length"), length),
        "force_scale": partial(parse_magnitude, quantity="force", units=units),
        "viscosity": partial(parse_magnitude, quantity="viscosity", units=units),
        "stiffness": partial(parse_numbers, quantity="stiffness", units=units),
        **dict.fromkeys(("force", "friction"), _harmonics),
        "period": partial(parse_magnitude, quantity="time", units=units),
        "frequency": partial(_period, units=units),
        "orbit": _orbit,
        "wall_friction": parse_truth,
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


def parse_truth(name: str, value: object) -> bool:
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


def read_fluid(table: dict[str, Any], units: Units | None, own: Fluid | None) -> Fluid:
    """The fluid of the section. `own` is the user's own fluid, if the section only names one."""
    name, typed = table.pop("name", None), table.pop("kind", None)
    parameters = {key: _fluid_parameter(key, value, units) for key, value in table.items()}
    if name is not None:
        if typed is not None:
            raise InputError(
                "[fluid] has a name, which stands for a fluid of your own; drop its kind"
            )
        return fluid_with(_users_fluid(str(name), own), parameters)
    if own is not None:
        raise InputError(
            "fluid= is for a file whose [fluid] has a name, and this has none; "
            "read it without, and then use carpet.replace(fluid=...)"
        )
    typed = "wall" if typed is None else str(typed)
    word = folded(typed).replace("_", "")
    kind = {known.lower(): known for known in _FLUID_KINDS.values()}.get(word, typed)
    for key in parameters if kind in _FLUID_KINDS.values() else ():
        homes = [f'"{home}"' for home, keys in CEILING_KEYS.items() if key in keys]
        if homes and key not in CEILING_KEYS.get(word, ()):
            raise InputError(
                f"a fluid of kind {typed} has no {key}; write kind = {' or '.join(homes)}"
            )
    return described_fluid({"kind": kind, "bead_radius": 0.0} | parameters)


def _fluid_parameter(key: str, value: Any, units: Units | None) -> Any:
    if key == "ends":
        return folded(value) if isinstance(value, str) else value
    if key == "depth":
        return parse_magnitude(key, value, "length", units)
    return parse_numbers(key, value, "length" if key == "bead_radius" else "", units, depth=0)


def fluid_table(fluid: Fluid) -> dict[str, Any]:
    """The section of a fluid. Of a user's own it holds the name and numbers, never the formula."""
    data = describe_fluid(fluid)
    kind = data.pop("kind")
    if "name" in data:
        return {"name": data["name"]} | data
    return {"kind": {known: word for word, known in _FLUID_KINDS.items()}.get(kind, kind)} | data


def _users_fluid(name: str, own: Fluid | None) -> Fluid:
    if own is None:
        with suppress(InputError):
            return described_fluid({"kind": "", "name": name})
    if own is None or describe_fluid(checks.instance("fluid", own, Fluid)).get("name") != name:
        raise InputError(
            f"the fluid {checks.shown(name)} is one of your own, and a file holds only its name; "
            "in Python, make it again under that name with Fluid.from_tensor or "
            "Fluid.from_conditions, and use read_model(path, fluid=...)"
        )
    return own


def read_lattice(table: dict[str, Any], units: Units | None) -> tuple[Lattice, Any]:
    """The lattice, and the `neighbours` of its carpet."""
    neighbours = table.pop("neighbours", None)
    if "kind" not in table and table.keys() & {"a1", "a2"}:
        table["kind"] = "general"
    if "kind" not in table:
        raise InputError('[lattice] has no kind; add kind = "square", or give a1 and a2')
    kind = checks.choice("lattice kind", folded(str(table.pop("kind"))), _LATTICE_KINDS)
    build, keys = _LATTICE_KINDS[kind]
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
        if spacing > 0 and LATTICES_BY_SPACING[kind](spacing) == lattice:
            return {"kind": kind, "spacing": spacing} | cut
    return {"kind": "general", "a1": lattice.a1, "a2": lattice.a2} | cut


def _lengths(name: str, value: object, units: Units | None) -> Any:
    parse = parse_numbers if isinstance(value, list) else parse_magnitude
    return parse(name, value, "length", units)

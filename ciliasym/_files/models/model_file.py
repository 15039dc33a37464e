"""A carpet as a TOML file."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from typing import Any

from ciliasym._base import checks
from ciliasym._base.atomic import replacing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._files.models.quantities import may_be_degrees, parse_angle, parse_number
from ciliasym._files.models.toml import entries, folded, parse_toml, require_keys, toml_value
from ciliasym._files.text import PathName, as_path, naming, printable, read_text
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import describe
from ciliasym._model.lattice import Lattice

FORMAT = 1
MOST_BYTES = 2**20

LATTICE_KINDS: dict[str, tuple[Callable[..., Lattice], tuple[str, ...]]] = {
    "square": (Lattice.square, ("spacing",)),
    "triangular": (Lattice.triangular, ("spacing",)),
    "hexagonal": (Lattice.triangular, ("spacing",)),
    "rectangular": (Lattice.rectangular, ("sx", "sy")),
    "general": (Lattice, ("a1", "a2")),
}
_TOP = "the top of the file"
_KEYS = {
    _TOP: ("format", "title", "cilium", "lattice"),
    "[cilium]": tuple(
        entry.name for entry in fields(Cilium) if entry.name not in ("fluid", "units")
    ),
    "[lattice]": ("kind", "spacing", "sx", "sy", "a1", "a2"),
}
_ANGLES = ("theta", "chi")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_model(path: PathName) -> Carpet:
    """The carpet that a TOML model file describes."""
    return read_titled_model(path)[0]


def read_titled_model(path: PathName) -> tuple[Carpet, str]:
    """The carpet of a model file and its `title`, or failing that the file's name."""
    file = as_path(path)
    with naming(file):
        document = entries("the file", parse_toml(read_text(file, MOST_BYTES)), "")
        _require_known_format(document.get("format", 1))
        _require_known_keys(_TOP, document)
        carpet = Carpet(_cilium(_section(document, "cilium")), _lattice(document))
        title = document.get("title", "")
        if isinstance(title, dict | list):
            raise InputError(f'title = {checks.shown(title)} is not text; write title = "name"')
    return carpet, printable(str(title).strip() or file.stem)


def write_model(
    carpet: Carpet,
    path: PathName,
    *,
    title: str | None = None,
    comment: str = "",
    overwrite: bool = False,
) -> None:
    """Write a model file that `read_model` turns back into exactly this carpet."""
    file = as_path(path)
    lines = [
        f"# {printable(line)}" for line in checks.instance("comment", comment, str).splitlines()
    ]
    lines.append(f"format = {FORMAT}")
    if title is not None:
        lines.append(f"title = {toml_value(checks.instance('title', title, str))}")
    for name, table in _tables(checks.instance("carpet", carpet, Carpet)).items():
        lines += ["", f"[{name}]", *(f"{key} = {toml_value(x)}" for key, x in table.items())]
    if file.exists() and not overwrite:
        raise InputError(f"{file} exists; choose another name, or pass overwrite=True")
    if file.is_dir() or not file.parent.is_dir():
        raise InputError(f"{file} cannot be written; name a file in a folder that exists")
    with replacing(file) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _tables(carpet: Carpet) -> dict[str, Mapping[str, Any]]:
    cilium = describe(carpet.cilium)["cilium"]
    if carpet.cilium.orbit == Orbit.circle():
        cilium["orbit"] = "circle"
    for name in _ANGLES:
        if may_be_degrees(cilium[name]):
            cilium[name] = f"{cilium[name]!r} rad"
    series = {name: value for name, value in cilium.items() if isinstance(value, Mapping)}
    return {
        "cilium": {name: value for name, value in cilium.items() if name not in series},
        **{f"cilium.{name}": table for name, table in series.items() if table},
        "lattice": _lattice_table(carpet.lattice),
    }


def _lattice_table(lattice: Lattice) -> dict[str, Any]:
    spacing = lattice.a1[0]
    for kind in ("square", "triangular"):
        if spacing > 0 and LATTICE_KINDS[kind][0](spacing) == lattice:
            return {"kind": kind, "spacing": spacing}
    return {"kind": "general", "a1": lattice.a1, "a2": lattice.a2}


def _require_known_format(value: object) -> None:
    version = checks.integer("format", parse_number("format", value))
    if version > FORMAT:
        raise FormatError(
            f"format = {version} is newer than this ciliasym reads ({FORMAT}); upgrade ciliasym"
        )


def _require_known_keys(place: str, keys: Iterable[str]) -> None:
    for key in keys:
        homes = [home for home, known in _KEYS.items() if key in known]
        if homes and place not in homes:
            raise InputError(f"{key} does not belong to {place}; move it to {homes[0]}")
        checks.choice("key" if place == _TOP else f"{place} key", key, _KEYS[place])


def _section(document: dict[str, Any], name: str) -> dict[str, Any]:
    if name not in document:
        keys = "radius, height and size" if name == "cilium" else "kind and spacing"
        raise InputError(f"there is no [{name}] table; add one, with {keys}")
    table = entries(name, document[name], f"[{name}] on a line of its own, and its keys below")
    _require_known_keys(f"[{name}]", table)
    return table


def _cilium(table: dict[str, Any]) -> Cilium:
    require_keys("[cilium]", table, ("radius", "height", "size"))
    readers: dict[str, Callable[[str, Any], Any]] = {
        **dict.fromkeys(_ANGLES, parse_angle),
        **dict.fromkeys(("force", "friction"), _harmonics),
        "orbit": _orbit,
        "wall_friction": _truth,
    }
    return Cilium(**{key: readers.get(key, parse_number)(key, x) for key, x in table.items()})


def _lattice(document: dict[str, Any]) -> Lattice:
    table = _section(document, "lattice")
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
    return build(*(_numbers(key, table[key]) for key in keys))


def _truth(name: str, value: object) -> bool:
    word = folded(str(value))
    if word not in _TRUTHS:
        raise InputError(f"{name} = {checks.shown(value)} is not a switch; write true or false")
    return _TRUTHS[word]


def _numbers(name: str, value: object, depth: int = 2) -> Any:
    if isinstance(value, list) and depth:
        return [_numbers(name, item, depth - 1) for item in value]
    return parse_number(name, value)


def _harmonics(name: str, value: object) -> dict[int, Any]:
    example = "{ 1 = [[1, 0, 0], [0, 1, 0]] }" if name == "orbit" else "{ 2 = [0.5, 0.5] }"
    table = {}
    for key, amplitudes in entries(name, value, f"{name} = {example}").items():
        if not re.fullmatch("[1-9][0-9]{0,8}", key):
            raise InputError(
                f"the {name} key {checks.shown(key)} is not a harmonic number, 1 or more; "
                f"write {name} = {example}"
            )
        table[int(key)] = _numbers(f"{name}[{key}]", amplitudes)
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

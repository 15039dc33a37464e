"""A carpet as a TOML file.

Format 1 has [cilium] and [lattice], without the keys that `_needs_format_2` lists. Format 3 added
[bundle] and `collective`, and format 2 all else. A model is written in the lowest format that holds
it, so that as many releases as possible read it. A cone is written as its shapes.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.atomic import writing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._files.models.quantities import parse_number
from ciliasym._files.models.sections import (
    BUNDLE_KEYS,
    FLUID_KEYS,
    LATTICE_KEYS,
    LONE_KINDS,
    cilium_keys,
    cilium_tables,
    fluid_table,
    lattice_table,
    parse_truth,
    read_bundle,
    read_cilium,
    read_fluid,
    read_lattice,
)
from ciliasym._files.models.toml import entries, parse_toml, require_keys, toml_lines, toml_value
from ciliasym._files.text import PathName, as_path, naming, printable, read_text
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import Fluid, Wall
from ciliasym._model.units import Units

FORMAT = 3
MOST_BYTES = 16 * 2**20

_TOP = "the top of the file"
_KEYS = {  # the keys that each part of the file may have
    _TOP: ("format", "title", "collective", "units", *LONE_KINDS, "bundle", "fluid", "lattice"),
    "[units]": ("length", "time"),
    **{f"[{kind}]": cilium_keys(kind) for kind in LONE_KINDS},
    "[bundle]": BUNDLE_KEYS,
    "[lattice]": LATTICE_KEYS,
    "[fluid]": FLUID_KEYS,
}


def read_model(path: PathName, *, fluid: Fluid | None = None) -> Carpet:
    """The carpet that a TOML model file describes.

    Parameters
    ----------
    path : str or Path
        The file.
    fluid : Fluid, optional
        For a file that names a fluid of your own: the one that `Fluid.from_tensor` or
        `Fluid.from_conditions` made under that name; by default the last. A file holds the name of
        such a fluid, never its formula. A depth, ends and bead radius are the file's.

    Returns
    -------
    Carpet
        Its numbers are in the units of the file.

    Raises
    ------
    InputError
        If the file cannot be read, or describes no possible carpet. The message names the key.
    FormatError
        If the file is of a newer format, or is not text.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "carpet.toml")
    ...     _ = file.write_text('''
    ...         units = { length = "um", time = "ms" }
    ...         cilium = { radius = 4, height = 10, size = 1, frequency = "32 Hz" }
    ...         lattice = { kind = "square", spacing = "0.02 mm" }''')
    ...     carpet = cs.read_model(file)
    >>> carpet.lattice.spacing, round(2 * np.pi / carpet.cilium.free_frequency, 9)
    (20.0, 31.25)
    """
    return read_titled_model(path, fluid)[0]


def read_titled_model(
    path: PathName, own_fluid: Fluid | None = None, *, collective: bool = False
) -> tuple[Carpet, str]:
    """The carpet of a model file and its `title`, or failing that the file's name.

    With `collective`, the carpet is so whatever the file says.
    """
    file = as_path(path)
    with naming(file), _within_range():
        document = entries("the file", parse_toml(read_text(file, MOST_BYTES)), "")
        _require_known_format(document.get("format", 1))
        _require_known_keys(_TOP, document)
        carpet = _carpet(document, own_fluid, collective)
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
    """Write a model file that `read_model` turns back into exactly this carpet.

    Parameters
    ----------
    carpet : Carpet
        Of any kind of cilium. The file holds all of its numbers, and refers to no other file.
    path : str or Path
        The file. It appears whole or not at all.
    title : str, optional
        Shown in tables and plots, in place of the file's name.
    comment : str
        Lines to put at the top of the file.
    overwrite : bool
        Whether to replace a file that exists.

    Raises
    ------
    InputError
        If the file exists, or its folder does not.
    LimitError
        If the file would be larger than 16 MB.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cs.write_model(cs.preset("fig2e"), f"{folder}/tilted.toml", title="Tilted circles")
    ...     cs.read_model(f"{folder}/tilted.toml") == cs.preset("fig2e")
    True
    """
    file, tables = as_path(path), _tables(checks.instance("carpet", carpet, Carpet))
    lines = [
        f"# {printable(line)}" for line in checks.instance("comment", comment, str).splitlines()
    ]
    if units := carpet.cilium.units:
        lines.append(
            f"# A lone cilium beats at {units.hertz(carpet.cilium.free_frequency):.6g} Hz."
        )
    lines.append(f"format = {_lowest_format(carpet, tables)}")
    if title is not None:
        lines.append(f"title = {toml_value(checks.instance('title', title, str))}")
    if carpet.collective:
        lines.append("collective = true")
    for name, table in tables.items():
        lines += toml_lines(name, table)
    content = "\n".join([*lines, ""]).encode()
    limits.require_at_most("the file's size", len(content), MOST_BYTES, "give fewer samples")
    with writing(file, bool(overwrite)) as scratch:
        scratch.write_bytes(content)


def _carpet(document: dict[str, Any], own_fluid: Fluid | None, collective: bool) -> Carpet:
    kind, *others = [kind for kind in LONE_KINDS if kind in document] or ["cilium"]
    if others:
        raise InputError(f"both [{kind}] and [{others[0]}] describe the cilium; keep one")
    if "bundle" in document and kind != "filament":
        raise InputError("the members of a [bundle] are filaments; describe them in [filament]")
    units = None
    if "units" in document:
        require_keys("[units]", names := _section(document, "units"), _KEYS["[units]"])
        units = Units(**names)
    if isinstance(named := document.setdefault("fluid", {}), str):
        document["fluid"] = {"kind": named}
    fluid = read_fluid(_section(document, "fluid"), units, own_fluid)
    cilium = read_cilium(kind, _section(document, kind), fluid, units)
    table = _section(document, "lattice")
    collective |= _is_collective(document, table)
    lattice, neighbours = read_lattice(table, units)
    if "bundle" in document:  # last, as a large one takes a while
        cilium = read_bundle(_section(document, "bundle"), cilium, units)
    return Carpet(cilium, lattice, neighbours, collective)


def _is_collective(*tables: dict[str, Any]) -> bool:
    """Takes the flag out of the `tables` that may hold it."""
    key = "collective"
    stated = {parse_truth(key, table.pop(key)) for table in tables if key in table}
    if len(stated) > 1:
        raise InputError(f"collective differs between {_TOP} and [lattice]; keep one")
    return True in stated


def _tables(carpet: Carpet) -> dict[str, Mapping[str, Any]]:
    cilium = carpet.cilium
    around: dict[str, Mapping[str, Any]] = {"lattice": lattice_table(carpet)}
    if cilium.fluid != Wall():
        around["fluid"] = fluid_table(cilium.fluid)
    own = cilium_tables(cilium)
    units = {"units": asdict(cilium.units)} if cilium.units else {}
    return units | (own | around if "cilium" in own else around | own)  # long arrays go last


def _lowest_format(carpet: Carpet, tables: dict[str, Mapping[str, Any]]) -> int:
    if carpet.collective or "bundle" in tables:
        return 3
    return 2 if _needs_format_2(tables) else 1


def _needs_format_2(tables: dict[str, Mapping[str, Any]]) -> bool:
    return (
        any(name.partition(".")[0] not in ("cilium", "lattice") for name in tables)
        or "stiffness" in tables["cilium"]
        or "neighbours" in tables["lattice"]
        or tables["lattice"]["kind"] == "chain"
    )


@contextmanager
def _within_range() -> Iterator[None]:
    """Refuse numbers that are each in range, but overflow when they are combined."""
    try:
        with np.errstate(over="raise"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise InputError(
            f"its numbers are too far apart to compute with ({error}); check their exponents"
        ) from None


def _require_known_format(value: object) -> None:
    version = checks.integer("format", parse_number("format", value))
    if version > FORMAT:
        raise FormatError(
            f"format = {version} is newer than this ciliasym reads ({FORMAT}); upgrade ciliasym"
        )


def _require_known_keys(place: str, keys: Iterable[str]) -> None:
    """Refuse an unknown key, and say where it belongs if another section has it."""
    for key in keys:
        if place == "[fluid]" and not any(key in known for known in _KEYS.values()):
            continue  # a fluid may have parameters of its own, and checks them
        homes = [home for home, known in _KEYS.items() if key in known]
        if place == "[bundle]" and "[filament]" in homes and place not in homes:
            homes = ["[filament]"]
        if homes and place not in homes and not _are_kinds_of_cilium(place, homes[0]):
            raise InputError(f"{key} does not belong to {place}; move it to {homes[0]}")
        checks.choice("key" if place == _TOP else f"{place} key", key, _KEYS[place])


def _are_kinds_of_cilium(place: str, home: str) -> bool:
    return {place.strip("[]"), home.strip("[]")} <= set(LONE_KINDS)


def _section(document: dict[str, Any], name: str) -> dict[str, Any]:
    if name not in document:
        keys = "radius, height and size" if name == "cilium" else "kind and spacing"
        raise InputError(f"there is no [{name}] table; add one, with {keys}")
    table = entries(name, document[name], f"[{name}] on a line of its own, and its keys below")
    if "neighbors" in table and "neighbours" not in table:
        table["neighbours"] = table.pop("neighbors")
    _require_known_keys(f"[{name}]", table)
    return table

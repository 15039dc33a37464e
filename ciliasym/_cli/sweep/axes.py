"""Read the `--over NAME=VALUES` options of `ciliasym sweep`."""

import re
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._cli.options import parse_option
from ciliasym._files.models.fluid_table import read_fluid
from ciliasym._files.models.quantities import parse_number, split_unit
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._sweep.grid import QUANTITIES, require_few_enough

_EXAMPLE = "write it like chi=0:pi/3:7 or B2=0.1,0.3"
_NOT_NUMBERS = (
    *("force", "friction", "orbit", "cilium", "units", "shapes", "points", "forces", "responses"),
    *("rate", "k", "shape", "starts", "beats"),
)


def read_axes(options: list[str], carpet: Carpet) -> dict[str, Any]:
    """The `over` of a sweep."""
    axes = {}
    for option in options:
        name, _, text = (part.strip() for part in option.partition("="))
        name = name.upper() if name[1:].isdigit() else name.lower()
        if not (name and text):
            raise InputError(f"--over {checks.shown(option)} is not NAME=VALUES; {_EXAMPLE}")
        if name in axes:
            raise InputError(f"--over names {name} twice; list all its values in one option")
        axes[name] = _values(name, text, carpet)
    return axes


def _values(name: str, text: str, carpet: Carpet) -> Any:
    if name in _NOT_NUMBERS:
        raise InputError(
            f"{name} cannot be swept from the command line; sweep numbers, such as the amplitudes "
            "A2, B2, C2 and D2, or use ciliasym.sweep in Python"
        )
    words = [word.strip().lower() for word in text.split(",")]
    if name == "theory":
        return [checks.choice("theory", word, THEORIES) for word in words]
    if name == "wall_friction":
        return [checks.choice(name, word, ("false", "true")) == "true" for word in words]
    if name == "lattice":
        kinds = [checks.choice("lattice", word, ("square", "triangular")) for word in words]
        return {kind: getattr(Lattice, kind)(carpet.lattice.spacing) for kind in kinds}
    if name == "fluid":
        kept = {"bead_radius": carpet.cilium.fluid.bead_radius}
        return {word: read_fluid(kept | {"kind": word}, None, None) for word in words}
    numbers = _range(name, text, carpet) if ":" in text else _numbers(name, words, carpet)
    if QUANTITIES.get(name) == "angle":
        return [checks.in_radians(number) for number in numbers]
    return [_seed(number) for number in numbers] if name == "seed" else numbers


def _range(name: str, text: str, carpet: Carpet) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3 or "," in text:
        raise InputError(f"{name}={text} is neither START:STOP:COUNT nor a list; {_EXAMPLE}")
    what = f"the count of {name}"
    count = checks.integer(what, parse_number(what, parts[2]), least=2)
    require_few_enough(count)
    start, stop = _numbers(name, parts[:2], carpet)
    return list(np.linspace(start, stop, count).tolist())


def _numbers(name: str, words: list[str], carpet: Carpet) -> list[float]:
    quantity = QUANTITIES.get(name, "")
    quantity = quantity if quantity in ("angle", "length", "time") else "number"
    numbers = [parse_option(name, word, quantity, carpet) for word in words]
    units = [split_unit(word.replace("°", "deg"))[1] for word in words]
    unit = next((unit for unit in units if unit and not unit.startswith("rad")), None)
    for word, own, number in zip(words, units, numbers, strict=True):
        if unit and number and not own and not re.search("pi|π", word):
            raise InputError(
                f"{name} has values in {unit}, and a bare {word.strip()}, which would not be; "
                f"write {word.strip()}{unit}"
            )
    return numbers


def _seed(number: float) -> int:
    if number > 2**53:
        raise InputError(f"seed = {number:g} is too long to read exactly; give a smaller one")
    return checks.integer("seed", number, least=0)

"""Read the `--over NAME=VALUES` options of `ciliasym sweep`."""

from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.models.quantities import parse_angle, parse_number
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._sweep.grid import require_few_enough

_EXAMPLE = "write it like chi=0:pi/3:7 or B2=0.1,0.3"
_NOT_NUMBERS = ("force", "friction", "orbit", "cilium", "k", "shape", "starts", "beats")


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
    parse = parse_angle if name in ("theta", "chi") else parse_number
    numbers = _range(name, text, parse) if ":" in text else [parse(name, word) for word in words]
    return [_seed(number) for number in numbers] if name == "seed" else numbers


def _range(name: str, text: str, parse: Any) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3 or "," in text:
        raise InputError(f"{name}={text} is neither START:STOP:COUNT nor a list; {_EXAMPLE}")
    what = f"the count of {name}"
    count = checks.integer(what, parse_number(what, parts[2]), least=2)
    require_few_enough(count)
    return list(np.linspace(parse(name, parts[0]), parse(name, parts[1]), count).tolist())


def _seed(number: float) -> int:
    if number > 2**53:
        raise InputError(f"seed = {number:g} is too long to read exactly; give a smaller one")
    return checks.integer("seed", number, least=0)

"""Which options each measure of `ciliasym sweep` takes, checked before any point runs."""

import inspect
import re
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.quantities import parse_number
from ciliasym._hydrodynamics.reductions import THEORIES
from ciliasym._studies import basins
from ciliasym._studies.sweep_measures import MEASURES
from ciliasym._theory.maps import map_shape

_DEFAULTS = {"theory": "averaged", "beats": basins.BEATS, "starts": basins.STARTS, "seed": 0}


def settings_for(measure: str, axes: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of the measure that are not swept. `given` holds None for an absent option."""
    taken = list(inspect.signature(MEASURES[measure]).parameters)[1:]
    for name, value in given.items():
        if name in axes and value is not None:
            raise InputError(f"both --{name} and --over {name} are given; keep one")
        if name not in taken and (name in axes or value is not None):
            raise InputError(
                f"{name} has no bearing on --measure {measure}, which takes "
                f"{', '.join(f'--{option}' for option in taken)}; drop it, or change the measure"
            )
    defaults = _DEFAULTS | {"shape": "32x32" if measure == "stability" else "11x11", "k": None}
    chosen: dict[str, Any] = defaults | {name: x for name, x in given.items() if x is not None}
    shape = _shape(chosen["shape"])
    if "theory" in taken:
        chosen["theory"] = checks.choice("theory", chosen["theory"].lower(), THEORIES)
    if "k" in taken:
        chosen["k"] = _wavevector(chosen["k"], measure)
    if measure == "stability":
        for theory in axes.get("theory", [chosen["theory"]]):
            map_shape(shape, theory)
    if "beats" in taken:
        shape, chosen["starts"], chosen["beats"] = basins.checked_runs(
            shape, chosen["starts"], chosen["beats"]
        )
    chosen |= {"shape": shape, "seed": checks.integer("seed", chosen["seed"], least=0)}
    return {name: chosen[name] for name in taken if name not in axes}


def _shape(text: str) -> tuple[int, int]:
    sides = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[x×,]\s*([0-9]{1,9})\s*)?", text.lower())
    if not sides:
        raise InputError(f"--shape {checks.shown(text)} is not a shape; write it like 11x11")
    shape = checks.grid_shape("--shape", (int(sides[1]), int(sides[2] or sides[1])))
    if shape == (1, 1):
        raise InputError("--shape 1x1 holds no wave; use two cilia or more")
    return shape


def _wavevector(text: str | None, measure: str) -> tuple[float, float]:
    if text is None:
        raise InputError(f"--measure {measure} needs a wave; name one, as in --k pi,0")
    parts = text.strip("()[] ").split(",")
    if len(parts) != 2:
        raise InputError(f"--k {checks.shown(text)} is not two numbers; write it like pi,0")
    return parse_number("--k", parts[0]), parse_number("--k", parts[1])

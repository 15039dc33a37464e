"""Which options each measure of `ciliasym sweep` takes, checked before any point runs."""

import inspect
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._cli.options import parse_shape, parse_wavevector
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import array_shape
from ciliasym._sweep import basins
from ciliasym._sweep.measures import MEASURES
from ciliasym._sweep.random_start import BEATS
from ciliasym._theory.maps import map_shape

_DEFAULTS = {"beats": BEATS, "starts": basins.STARTS, "seed": 0}


def settings_for(
    measure: str, carpet: Carpet, axes: dict[str, Any], given: dict[str, Any]
) -> dict[str, Any]:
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
    side = "32" if measure == "stability" else "11"
    usual_theory = "exact" if "beats" in taken else "averaged"
    defaults = _DEFAULTS | {"theory": usual_theory, "shape": side, "k": None}
    chosen: dict[str, Any] = defaults | {name: x for name, x in given.items() if x is not None}
    if (shape := array_shape(carpet.lattice, parse_shape(chosen["shape"], carpet))) == (1, 1):
        raise InputError("--shape 1x1 holds no wave; use two cilia or more")
    if "theory" in taken:
        chosen["theory"] = checks.choice("theory", chosen["theory"].lower(), THEORIES)
    if "k" in taken:
        if chosen["k"] is None:
            raise InputError(f"--measure {measure} needs a wave; name one, as in --k pi,0")
        chosen["k"] = parse_wavevector("--k", chosen["k"], carpet)
    if measure == "stability":
        for theory in axes.get("theory", [chosen["theory"]]):
            map_shape(shape, theory, carpet)
    if "beats" in taken:
        shape, chosen["starts"], chosen["beats"] = basins.checked_runs(
            shape, chosen["starts"], chosen["beats"]
        )
    chosen |= {"shape": shape, "seed": checks.integer("seed", chosen["seed"], least=0)}
    return {name: chosen[name] for name in taken if name not in axes}

"""One file for each fluid. A file here that defines FLUID is derived with no other edit."""

import pkgutil
from functools import cache
from importlib import import_module

from ciliasym.derive.conditions import Conditions
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import source_radius, target_radius


def _premises() -> list[object]:
    files = pkgutil.iter_modules(__path__)
    return [import_module(f"{__name__}.{file.name}").FLUID for file in files]


def every_fluid() -> dict[str, Fluid]:
    """The fluids of this folder that are stated by their images, by name."""
    return {each.name: each for each in _premises() if isinstance(each, Fluid)}


@cache
def from_conditions() -> dict[str, Conditions]:
    """Those that are stated by their conditions alone."""
    return {each.name: each.seen_along_q() for each in _premises() if isinstance(each, Conditions)}


def variants() -> list[Fluid]:
    """Every fluid between points, and between beads."""
    fluids = every_fluid().values()
    return [f for fluid in fluids for f in (fluid, fluid.between(target_radius, source_radius))]

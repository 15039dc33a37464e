"""One file for each fluid. A file here that defines FLUID is derived with no other edit."""

import pkgutil
from importlib import import_module

from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import source_radius, target_radius


def every_fluid() -> dict[str, Fluid]:
    """The fluids of this folder, by name."""
    modules = (import_module(f"{__name__}.{file.name}") for file in pkgutil.iter_modules(__path__))
    return {module.FLUID.name: module.FLUID for module in modules}


def variants() -> list[Fluid]:
    """Every fluid between points, and between beads."""
    fluids = every_fluid().values()
    return [f for fluid in fluids for f in (fluid, fluid.between(target_radius, source_radius))]

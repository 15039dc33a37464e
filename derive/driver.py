"""The derivation, from start to end."""

from ciliasym.derive.emit.modules import package_source
from ciliasym.derive.fluids import every_fluid
from ciliasym.derive.premise import Fluid, source_radius, target_radius
from ciliasym.derive.stages import green


def variants() -> list[Fluid]:
    """Every fluid between point forces, and between beads."""
    fluids = every_fluid().values()
    return [f for fluid in fluids for f in (fluid, fluid.between(target_radius, source_radius))]


def fluid_package(fluid):
    return package_source(
        f"The fluid {fluid.name}, between {'beads of finite size' if fluid.radii else 'points'}.",
        PARAMETERS=tuple(map(str, fluid.parameters)),
        BOUNDED=fluid.bounded,
        SUMMABLE=green.is_summable(fluid),
    )

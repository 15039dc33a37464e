"""The scales in which measurements are shown, carried along as the attributes of a Dataset."""

from collections.abc import Mapping
from math import tau
from typing import Any

from ciliasym._arrays.description import RunDescription
from ciliasym._model.scales import Scale, Scales, natural_scales, physical_scales
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.units import Units

_OWN_UNITS = Scales(  # for observed phases without units, whose numbers are shown as they are
    None,
    length=Scale(1.0, "", "{name}", ""),
    time=Scale(1.0, "", "{name}", "time"),
    frequency=Scale(1.0, "", "{name}", "angular frequency"),
    rate=Scale(1.0, "", "{name}", ""),
    wavevector=Scale(1.0, "", "{name}", "k"),
    speed=Scale(1.0, "", "{name}", "speed"),
)


def scale_attributes(description: RunDescription, spacing: float, beat: float) -> dict[str, Any]:
    """The attributes from which `scales_in` makes the scales again."""
    attributes: dict[str, Any] = {"beat": beat, "spacing": spacing}
    if cilium := description.cilium:
        attributes |= {"omega0": cilium.omega0, "amplitude": stroke_of(cilium).geometry.amplitude}
    if units := description.units:
        attributes |= {"length_unit": units.length, "time_unit": units.time}
    return attributes


def scales_in(attributes: Mapping[Any, Any]) -> Scales:
    """µm, s and Hz with units; else ℓ, beats and Ω0, or for observed phases their own numbers."""
    if "length_unit" in attributes:
        units = Units(attributes["length_unit"], attributes["time_unit"])
        return physical_scales(units, attributes.get("amplitude", attributes["spacing"]))
    if "omega0" not in attributes:
        return _OWN_UNITS
    return natural_scales(attributes["spacing"], attributes["omega0"], tau / attributes["beat"])

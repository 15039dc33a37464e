"""The scales in which measurements are shown, carried along as the attributes of a Dataset."""

from collections.abc import Mapping
from math import tau
from typing import Any

from ciliasym._arrays.description import RunDescription
from ciliasym._model.scales import Scale, Scales, natural_scales, physical_scales
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.units import Units

_OWN_UNITS = Scales(
    None,
    **{
        quantity: Scale(1.0, "", "{name}", name)
        for quantity, name in {
            "length": "",
            "time": "time",
            "frequency": "angular frequency",
            "rate": "",
            "wavevector": "k",
            "speed": "speed",
        }.items()
    },
)


def scale_attributes(description: RunDescription, spacing: float, beat: float) -> dict[str, Any]:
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

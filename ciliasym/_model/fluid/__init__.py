"""A fluid is a Green's function: the flow at one point that a force at another makes."""

from ciliasym._model.fluid.conditions import Channel, Layer
from ciliasym._model.fluid.green import Green
from ciliasym._model.fluid.kinds import (
    Fluid,
    FreeSurface,
    Unbounded,
    Wall,
    blake,
    describe_fluid,
    described_fluid,
    green_of,
    in_fluid,
)

__all__ = [
    "Channel",
    "Fluid",
    "FreeSurface",
    "Green",
    "Layer",
    "Unbounded",
    "Wall",
    "blake",
    "describe_fluid",
    "described_fluid",
    "green_of",
    "in_fluid",
]

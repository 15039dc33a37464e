"""Fluid between two flat walls, as in a microfluidic channel."""

from ciliasym.derive.conditions import Conditions, no_slip

FLUID = Conditions(
    "Channel", "The fluid slips on neither the floor nor the ceiling.", no_slip, no_slip
)

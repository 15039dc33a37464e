"""The checks of `verify`, from the fluid upward. Each may rest on what an earlier one checks."""

from ciliasym._verify.cilium_checks import CILIUM_CHECKS
from ciliasym._verify.flow_checks import FLOW_CHECKS
from ciliasym._verify.fluid_checks import FLUID_CHECKS
from ciliasym._verify.wave_checks import WAVE_CHECKS

CHECKS = (*FLUID_CHECKS, *CILIUM_CHECKS, *WAVE_CHECKS, *FLOW_CHECKS)

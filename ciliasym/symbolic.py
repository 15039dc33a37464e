"""The derivation's results as ordinary SymPy expressions."""

import sympy as sp

from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym.derive.fluids import every_fluid
from ciliasym.derive.stages import green as stage

x, y, z, z0 = sp.symbols("x y z z0")


def green(fluid: Fluid = Wall()) -> sp.Matrix:
    """G in x, y, z, z0."""
    tensor = stage.tensor(every_fluid()[green_of(fluid).name]).xreplace(stage.DISTANCES)
    return tensor.xreplace({s: sp.Symbol(s.name) for s in tensor.free_symbols})

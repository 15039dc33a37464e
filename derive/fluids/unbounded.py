"""Fluid that fills all space. The solution is the Stokeslet, or Oseen's tensor."""

from ciliasym.derive.premise import Fluid

FLUID = Fluid("Unbounded", "There is no boundary, and so no image.")

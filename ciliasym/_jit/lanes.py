"""`LANES` numbers that a compiled loop treats as one, with the processor's vector instructions.

The compiler vectorises plain loops by itself, and all the physics relies on that. But on a loop of
a dozen numbers it spends more on checks than on work. So a few such loops of pure arithmetic use
lanes: `piecewise.look_up`, and those in `lattice_fft/products.py` and `reflection.py`. What they
gain is in docs/developing.md. The functions here define lanes, and run when nothing is compiled.
"""

from typing import Any

from ciliasym._base.arrays import Reals
from ciliasym._jit import LANES
from ciliasym._jit.support import COMPILING


def load(array: Reals, *index: int) -> Any:
    """The numbers from `index` on, along the last axis. They have +, − and ×."""
    return array[index[:-1]][index[-1] : index[-1] + LANES].copy()


def store(lanes: Any, array: Reals, *index: int) -> None:
    """The reverse of `load`."""
    array[index[:-1]][index[-1] : index[-1] + LANES] = lanes


if COMPILING:
    from ciliasym._jit.vectors import load, store

__all__ = ["LANES", "load", "store"]

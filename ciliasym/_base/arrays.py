"""Names for the types of arrays and seeds, and a way to unpack an array in compiled code."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# The element type is documentation: numpy's stubs cannot follow it through arithmetic.
Reals: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[Any]
Booleans: TypeAlias = NDArray[Any]

# A whole number repeats a result. A generator, or None, gives a fresh seed each time.
Seed: TypeAlias = (
    "int | np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | None"
)


def leading(numbers: Reals, count: int) -> tuple[float, ...]:
    """The first `count` numbers as a tuple. In compiled code, `count` must be a constant.

    A fluid's parameters reach its formulas this way, so a new value needs no new machine code.
    """
    return tuple(numbers[:count])

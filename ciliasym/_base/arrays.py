"""Names for the array types in annotations."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# The element type is documentation: numpy's stubs cannot follow it through arithmetic.
Reals: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[Any]
Booleans: TypeAlias = NDArray[Any]

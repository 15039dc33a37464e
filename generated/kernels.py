# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""What the kernels of any fluid stand for."""

import numpy as np

from ciliasym.generated._support import Array, pointwise


@pointwise(3)
def fourier_harmonic(M: Array, S: Array, height: Array) -> Array:
    """The in-plane transform of H_1/size that the kernels M and S stand for.

    Operations: 5. Calls: 0.
    """
    return np.pi/8*height*(M - 1j*S)

"""`LANES` numbers that kernels treat as one, with the processor's vector instructions.

Arithmetic on them is written as for single numbers, so generated formulas apply unchanged. The
compiler's own vectoriser is not relied on: it gives up when rows of one array might overlap.
plain.py says what each operation does. Lanes that are loaded from singles stay singles until they
meet lanes of doubles, and have only + − × ÷.
"""

from typing import Any

from ciliasym._jit import plain
from ciliasym._jit.support import COMPILING

LANES = plain.LANES

_source: Any = plain
if COMPILING:
    from ciliasym._jit import vectors

    _source = vectors

filled, traced, load_three = _source.filled, _source.traced, _source.load_three
load, load_down, load_clipped = _source.load, _source.load_down, _source.load_clipped
store, store_down, store_clipped = _source.store, _source.store_down, _source.store_clipped


def whole_lanes(count: Any) -> Any:
    """`count`, rounded up to a multiple of `LANES`."""
    return -(-count // LANES) * LANES

"""The last stage of an evaluation: how each cilium answers the flow."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.jit import CHUNK
from ciliasym._jit.lanes import LANES, filled, load, store, whole_lanes
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.equation import Stage, Vectors, dealt
from ciliasym._solvers.piecewise import NOTHING, Piecewise, aligned_zeros, tabulate

RATE, GAIN, FIRST_WEIGHT = range(3)
_TASK = 4 * CHUNK


@dataclass(frozen=True, eq=False)
class Response:
    """The columns of `table` are the free rate, the gain, and the weight of each field."""

    table: Piecewise
    kinds: Integers
    further_weights: Callable[..., None] | None = None  # fills in those that the table lacks

    def stage(
        self,
        vectors: Vectors,
        workers: int,
        sites: Integers | None = None,
        fields: Reals | None = None,
    ) -> Stage:
        """`fields`, which a convolution has left, have a column for each of `sites`."""
        owners = np.arange(len(vectors.angles)) if sites is None else sites
        convolved = np.empty((0, 0)) if fields is None else fields
        given = *self.table, self.kinds, vectors.angles, NOTHING

        def respond(tasks: Sequence[tuple[int, int]]) -> Iterator[Step]:
            length = whole_lanes(min(_TASK, len(owners)))
            rows = aligned_zeros((whole_lanes(FIRST_WEIGHT + len(convolved)), (length | 15) + 9))
            for start, stop in tasks:
                yield partial(tabulate, *given, owners[start:stop], rows, 0)
                if self.further_weights:
                    weights = rows[FIRST_WEIGHT:][: len(convolved)]
                    yield partial(self.further_weights, weights, 0, stop - start)
                yield partial(_respond, rows, convolved, start, owners[start:stop], *vectors[1:])

        return dealt(stretches(len(owners), _TASK), workers, respond)


@Loop
def _respond(
    rows: Reals,
    fields: Reals,
    start: int,
    owners: Integers,
    drive: Reals,
    flow: Reals,
    rates: Reals,
) -> None:
    for i in range(0, len(owners), LANES):
        far = filled(0.0)
        for a in range(len(fields)):
            far = far + load(rows, FIRST_WEIGHT + a, i) * load(fields, a, start + i)
        store(far, rows, FIRST_WEIGHT, i)
    for i in range(len(owners)):
        if owners[i] >= 0:
            owner = np.uint64(owners[i])
            own = drive[owner] * rows[RATE, i]
            rates[owner] = own + rows[GAIN, i] * flow[owner] + rows[FIRST_WEIGHT, i]

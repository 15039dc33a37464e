"""Whether the chooser picks the quickest solver, and what each piece of tuned code gains.

Run `python -m benchmarks.solvers`. It uses one thread, as the costs are for one core.
"""

import os
import statistics
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import ciliasym as cs
from benchmarks.timing import report, seconds
from ciliasym._arrays import bodies, equation
from ciliasym._arrays.dynamics import equation_with
from ciliasym._jit.compiling import Kernel
from ciliasym._jit.piecewise import locate, polynomial
from ciliasym._jit.program import Loop
from ciliasym._solvers.chooser import pair_by_pair
from ciliasym._solvers.interface import Offer, Sources
from ciliasym._solvers.lattice_fft import convolution, plan
from ciliasym._solvers.lattice_fft.solver import lattice_fft
from ciliasym._solvers.particle_mesh.solver import particle_mesh

CARPET, TOL = cs.preset("fig2e"), 1e-6
WITH_RADIUS, ELASTIC = {"fluid": cs.Wall(bead_radius=0.03)}, {"stiffness": 20}


def scattered(side: int, **changes: Any) -> cs.FiniteArray:
    sites = CARPET.lattice.sites((side, side)).reshape(-1, 2)
    roots = sites + np.random.default_rng(1).uniform(-0.2, 0.2, sites.shape)
    return cs.FiniteArray(CARPET.cilium.replace(**changes), roots, tol=TOL)


def periodic(side: int, tol: float = TOL, **changes: Any) -> cs.PeriodicArray:
    return cs.PeriodicArray(CARPET.replace(**changes), (side, side), tol)


def chain(count: int, **changes: Any) -> cs.PeriodicArray:
    return cs.PeriodicArray(CARPET.replace(lattice=cs.Lattice.chain(1), **changes), (count, 1), TOL)


CHOICES: dict[str, Callable[[], Any]] = {
    **{f"{side**2} scattered": partial(scattered, side) for side in (32, 45, 64)},
    **{
        f"{side**2} with a bead radius": partial(scattered, side, **WITH_RADIUS)
        for side in (32, 45, 64)
    },
    **{f"{side**2} on springs": partial(scattered, side, **ELASTIC) for side in (32, 45)},
    **{
        f"a patch of {side}²": partial(cs.FiniteArray.patch, CARPET, (side, side), tol=TOL)
        for side in (13, 20)
    },
    **{
        f"32² with neighbours to {reach}": partial(periodic, 32, neighbours=reach)
        for reach in (3, 6)
    },
    **{f"a chain of {count}": partial(chain, count) for count in (4, 24)},
    **{f"a chain of {count} on springs": partial(chain, count, **ELASTIC) for count in (24, 96)},
}


def offers(array: Any) -> Iterator[Offer | None]:
    given = array._population.sources, array._layout
    yield pair_by_pair(*given)
    yield lattice_fft(*given, TOL, np.inf)
    with suppress(cs.ConvergenceError):
        yield particle_mesh(*given, TOL) if array._layout.all_couple else None


def chosen_over_quickest(name: str, array: Any) -> float:
    population, rng = array._population, np.random.default_rng(0)
    angles = rng.uniform(0, 7, array.shape)
    coordinates = population.coordinates(angles, population.given_or_lone(angles, None))
    arguments = coordinates, array._equation.strength, np.empty(angles.size)
    found = [equation_with(population, array._layout, each) for each in offers(array) if each]
    calls = [partial(each.evaluator.evaluate, *arguments) for each in (array._equation, *found)]
    chosen, *times = np.min([[seconds(call, 2, 0.01) for call in calls] for _ in range(6)], axis=0)
    for each, taken in zip(found, times, strict=True):
        print(f"  {name}: {1e6 * taken:.0f} µs, estimated {each.cost / 1e3:.0f}: {each.summary}")
    return chosen / min(times)


@Loop
def product_by_blas(left: Any, right: Any, out: Any) -> None:
    np.dot(left, right, out)


@Kernel
def plain_look_up(table: Any, kinds: Any, angles: Any) -> Any:
    pieces, places = np.empty(len(angles), np.uint32), np.empty(len(angles))
    for n in range(len(angles)):
        pieces[n], places[n] = locate(table, kinds[n] if len(kinds) else 0, angles[n])
    values = np.empty((len(angles), table.coefficients.shape[2]))
    for n in range(len(angles)):
        for column in range(values.shape[1]):
            values[n, column] = polynomial(table.coefficients, pieces[n], column, places[n])
    return values


@Loop
def plain_multiply(table: Any, terms: Any, spectra: Any, start: int, stop: int) -> None:
    rows, count, columns = spectra.shape
    given = np.empty(count, spectra.dtype)
    for k in range(start * table.shape[2], min(stop * table.shape[2], rows * columns)):
        (row, column), (block, within) = divmod(k, columns), divmod(k, table.shape[2])
        for a in range(count):
            given[a] = spectra[row, a, column]
        for a in range(count):
            total = 0j
            for n in range(terms.shape[1]):
                b, real, imag = (
                    np.uint32(terms[a, n, 0]),
                    np.uint32(terms[a, n, 1]),
                    np.uint32(terms[a, n, 2]),
                )
                factor = complex(
                    table[block, real, within], terms[a, n, 3] * table[block, imag, within]
                )
                total += factor * given[b]
            spectra[row, a, column] = total


def without_lanes(stack: ExitStack) -> None:
    stack.enter_context(mock.patch.object(bodies, "look_up", plain_look_up))
    stack.callback(bodies._placing_loop.cache_clear)
    bodies._placing_loop.cache_clear()
    fresh = {name: Loop(getattr(convolution, name).function) for name in ("_spread", "_read")}
    plain = {"matrix_product": product_by_blas, "multiply_spectra": plain_multiply}
    stack.enter_context(mock.patch.multiple(convolution, look_up=plain_look_up, **fresh, **plain))


def replacing(owner: Any, name: str, value: Any) -> Callable[[ExitStack], Any]:
    return lambda stack: stack.enter_context(mock.patch.object(owner, name, value))


ONLY_FFT = replacing(convolution.Transform, "by_matrix", lambda *_: False)
FROM_PYTHON = replacing(equation, "CompiledSystem", lambda *_: None)
TUNED = [  # the piece, how to do without it, the array of a run, and its beats
    ("lanes, 11²", without_lanes, partial(periodic, 11, 1e-8), 10),
    ("transforms by matrix, 11²", ONLY_FFT, partial(periodic, 11, 1e-8), 10),
    ("the table of calls, 2²", FROM_PYTHON, partial(scattered, 2), 200),
    ("the table of calls, 11²", FROM_PYTHON, partial(periodic, 11), 10),
    (
        "powers in place of velocities, 32²",
        replacing(Sources, "along_forces", False),
        partial(scattered, 32),
        0.1,
    ),
    (
        "single precision, 128²",
        replacing(plan, "_WORTH_SINGLE", np.inf),
        partial(periodic, 128),
        1,
    ),
]


def gain(undo: Callable[[ExitStack], Any], make: Callable[[], Any], beats: float) -> float:
    """The time of a run without the piece, over that with it."""
    with ExitStack() as stack:
        undo(stack)
        cs.simulate(plain := make(), beats=beats)
    runs = [partial(cs.simulate, each, beats=beats, frames_per_beat=1) for each in (plain, make())]
    turns = [[seconds(run, 1, 0.05) for run in runs] for _ in range(9)]
    return statistics.median(slow / quick for slow, quick in turns)


def main() -> bool:
    os.environ["NUMBA_NUM_THREADS"] = "1"
    met = [
        report(f"{name}, chosen over quickest", chosen_over_quickest(name, make()), at_most=1.3)
        for name, make in CHOICES.items()
    ]
    for name, *trial in TUNED:
        print(f"{name}: a run takes {gain(*trial):.2f} times as long without")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())

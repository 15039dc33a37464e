"""Collective filaments at 5 µm: against a dense solve, as the array grows, and a map of waves.

It takes the example beat, or the table at a given path, such as the Paramecium beat of
docs/paramecium.md. The dense solve needs 4 GB.
"""

import argparse
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy.linalg import cho_factor, cho_solve

import ciliasym as cs
from benchmarks.filament import EXAMPLE
from benchmarks.timing import peak_megabytes, report, seconds
from ciliasym._arrays.array import population_of
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._hydrodynamics.sums.ewald import EwaldSplit
from ciliasym._model import plane
from ciliasym._model.filament.chain import between_spheres

SPACING, PERIOD, RADIUS = 5.0, 31.25, 0.125  # µm and ms


def carpet_of(table: Path) -> cs.Carpet:
    warnings.simplefilter("ignore", cs.ValidityWarning)  # at random phases they cross
    shapes = cs.read_shapes(table).points
    filament = cs.Filament(shapes, PERIOD, RADIUS)
    return cs.Carpet(filament, cs.Lattice.triangular(SPACING), collective=True)


def random_angles(side: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(0, 2 * np.pi, (side, side))


def dense_system(array: cs.PeriodicArray, angles: np.ndarray) -> tuple[np.ndarray, ...]:
    """M with all images by Ewald's sum, in its lower triangle; K; and the drives."""
    ((stroke, _, resistance),) = population_of(array).collective_bodies
    green, box = stroke.geometry.green, array.lattice.basis * np.array(array.shape)[:, None]
    split = EwaldSplit.cut_at(green, box, 40 / np.sqrt(abs(np.linalg.det(box))), 1e-8)
    points, count = array.points(angles).reshape(-1, 3), stroke.geometry.count
    mobility = smooth_part(split, points)
    shifts = plane.cells_within(box, split.real_cutoff + 0.6 * np.hypot(*box[0])) @ box
    factors = resistance(angles.ravel())[0]
    for n, own in enumerate(np.linalg.inv(factors @ factors.swapaxes(1, 2))):
        targets, sources = points[n * count :][:count, None], points[: (n + 1) * count]
        gaps, blocks = (targets - sources)[..., :2], np.zeros((count, len(sources), 3, 3))
        for gap in plane.fold(box, gaps) + shifts[:, None, None]:
            i, j = np.nonzero(np.hypot(*np.moveaxis(gap, -1, 0)) < split.real_cutoff)
            here = np.column_stack([gap[i, j], targets[i, 0, 2]])
            itself = (j >= n * count) & (np.abs(gap - gaps)[i, j].max(axis=1) < 1e-9)
            whole = between_spheres(green, here, sources[j] * (0, 0, 1)) * ~itself[:, None, None]
            blocks[i, j] += whole - green.smooth(*here.T, sources[j, 2], split.xi)
        rows = slice(3 * n * count, 3 * (n + 1) * count)
        mobility[rows, : rows.stop] += blocks.swapaxes(1, 2).reshape(3 * count, -1)
        mobility[rows, rows] += own
    moves = np.zeros((angles.size, angles.size, count, 3))
    moves[np.diag_indices(angles.size)] = stroke.geometry.points.derivative()(angles.ravel())
    return mobility, moves.reshape(angles.size, -1).T, stroke.work(angles.ravel())


def smooth_part(split: EwaldSplit, points: np.ndarray) -> np.ndarray:
    levels, dual = Levels.spanning(points[:, 2], split.xi, 1e-9), plane.dual(split.basis)
    shares, z = levels.shares(points[:, 2]), levels.heights
    half = plane.one_of_each_pair(plane.cells_within(dual, split.fourier_cutoff))
    lefts, rights = [], []
    for q in np.vstack([np.zeros(2), half @ dual]):
        waves = np.kron(shares * np.exp(1j * points[:, :2] @ q)[:, None], np.eye(3))
        table = split.green.smooth_fourier(*q, z[:, None], z, split.xi).swapaxes(1, 2)
        left = waves @ table.reshape(3 * len(z), -1) * (2 if q.any() else 1) / split.area
        lefts += [left.real, left.imag]
        rights += [waves.real, waves.imag]
    return np.hstack(lefts) @ np.hstack(rights).T


def against_dense(carpet: cs.Carpet) -> list[bool]:
    angles, start = random_angles(12), time.perf_counter()
    arrays = [cs.PeriodicArray(carpet, (12, 12), tol) for tol in (1e-6, 1e-8)]
    mobility, moves, drives = dense_system(arrays[0], angles)
    assembled = time.perf_counter()
    factor = cho_factor(mobility.T, overwrite_a=True, check_finite=False)
    dense = np.linalg.solve(moves.T @ cho_solve(factor, moves, check_finite=False), drives)
    cholesky = time.perf_counter() - assembled
    print(f"{len(moves):,} unknowns: {assembled - start:.0f} s to fill, {cholesky:.1f} s to solve")
    met = []
    for array in arrays:
        # The pairs are listed again for each new state, so two states take turns.
        ours = seconds(lambda array=array: (array.rate(angles + 1), array.rate(angles)), 3) / 2
        error = np.abs(array.rate(angles).ravel() - dense).max() / carpet.cilium.omega0
        print(f"tol {array.tol:g}: {ours:.2f} s")
        print(
            f"  times faster than filling and solving: {(assembled - start + cholesky) / ours:.0f}"
        )
        met += [
            report("  times faster than the solve alone", cholesky / ours, at_least=20),
            report("  largest difference, in Ω0", error, at_most=array.tol),
        ]
    return met


def one_size(table: Path, side: int) -> tuple[float, float]:
    array, angles = cs.PeriodicArray(carpet_of(table), (side, side), 1e-6), random_angles(side)
    return seconds(lambda: (array.rate(angles + 1), array.rate(angles)), 2) / 2, peak_megabytes()


def growth(table: Path) -> list[bool]:
    scaled = []
    for side in 8, 12, 16, 24, 32:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:  # for its own peak of memory
            duration, megabytes = fresh.submit(one_size, table, side).result()
        scaled.append(duration / (side**2 * np.log(side**2)))
        print(f"{side} × {side}: {duration:.2f} s, {megabytes:.0f} MB")
    return [
        report("time over N log N, 32 × 32 against 12 × 12", scaled[-1] / scaled[1], at_most=1.3),
        report("peak GB at 32 × 32", megabytes / 1e3, at_most=2),
    ]


def imposed_map(carpet: cs.Carpet) -> list[bool]:
    start = time.perf_counter()
    waves = cs.transport_map(carpet, theory="imposed", shape=(12, 12))
    print(f"{int(waves['clear'].sum())} of 144 imposed waves are clear")
    return [report("minutes for their map", (time.perf_counter() - start) / 60, at_most=10)]


def main(table: Path) -> bool:
    # First, since a process inherits the peak of memory that its parent has had.
    met, carpet = growth(table), carpet_of(table)
    return all([*met, *against_dense(carpet), *imposed_map(carpet)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, nargs="?", default=EXAMPLE, help="shapes, in µm")
    sys.exit(not main(**vars(parser.parse_args())))

"""How well `fit` does: python -m benchmarks.fit_accuracy [MODELS]

It prints the worst errors on noisy tracks of random models. Then, for points of the example
filament, it prints how much the coupling of two cilia changes with more harmonics.
"""

import sys
from pathlib import Path

import numpy as np

import ciliasym as cs
from ciliasym._model.series import Series, uniform_angles
from tests.reference import tracks
from tests.strategies import random_cilium


def errors(seed: int) -> tuple[float, ...]:
    """Even seeds give circles, odd ones bent orbits."""
    rng = np.random.default_rng(seed)
    true = random_cilium(rng, circular=seed % 2 == 0)
    beats, samples = rng.uniform(3, 12), int(rng.uniform(200, 600))
    given = ("size", "viscosity", "friction", "wall_friction")
    track = tracks.noisy_track(true, rng, beats=beats, samples=samples)
    result = cs.fit(*track, **{name: getattr(true, name) for name in given})
    return (
        abs(result.period / tracks.period(true) - 1),
        abs(tracks.orbit_size(result.cilium) / tracks.orbit_size(true) - 1),
        tracks.force_error(result.cilium, true),
        result.cilium.orbit.is_circle,
    )


def harmonics_left_out() -> None:
    shapes = cs.read_shapes(Path(__file__).parents[1] / "examples" / "filament-shapes.csv")
    beat = cs.fit_filament(shapes.times, shapes.points, radius=0.125, period=40).filament.shapes
    points = {"tip": beat[:, -1], "middle": beat[:, beat.shape[1] // 2], "centroid": beat.mean(1)}
    lags = uniform_angles(60)
    for name, point in points.items():
        track = {"times": lags, "positions": Series.through(point)(lags), "period": 2 * np.pi}
        chosen = cs.fit(**track, size=0.5).cilium
        orbit, force = max(chosen.orbit.harmonics), max(chosen.force, default=0)
        finer = cs.fit(**track, size=0.5, orbit_order=min(orbit + 2, 8), force_order=force + 2)
        ours, theirs = (
            cs.pair(one, (18, 9), theory="averaged").coupling(lags)
            for one in (chosen, finer.cilium)
        )
        change = np.abs(ours - theirs).max() / np.abs(theirs).max()
        print(f"{name}: orders {orbit} and {force}; two more of each change it by {change:.2%}")


def main(count: int = 30) -> None:
    harmonics_left_out()
    table = np.array([errors(seed) for seed in range(count)])
    for name, rows in (("circles", table[::2]), ("bent orbits", table[1::2])):
        period, size, force, _ = rows.max(axis=0)
        print(
            f"{len(rows)} {name}: worst period {period:.2%}, size {size:.2%}, force {force:.1%} "
            f"(median {np.median(rows[:, 2]):.1%}); {rows[:, 3].sum():.0f} found to be circles"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

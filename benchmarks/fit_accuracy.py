"""The worst errors of `fit` on noisy tracks of random models: python -m benchmarks.fit_accuracy"""

import sys

import numpy as np

import ciliasym as cs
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


def main(count: int = 300) -> None:
    table = np.array([errors(seed) for seed in range(count)])
    for name, rows in (("circles", table[::2]), ("bent orbits", table[1::2])):
        period, size, force, _ = rows.max(axis=0)
        print(
            f"{len(rows)} {name}: worst period {period:.2%}, size {size:.2%}, force {force:.1%} "
            f"(median {np.median(rows[:, 2]):.1%}); {rows[:, 3].sum():.0f} found to be circles"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

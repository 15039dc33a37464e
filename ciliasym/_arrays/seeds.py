"""Seeds, and the independent random streams that each one gives."""

from typing import Any

import numpy as np

from ciliasym._base import checks

_STREAMS = ("start", "noise", "disorder", "polarity")


def seed_of(rng: Any) -> int:
    """A whole number as it is; otherwise one drawn from a generator, or afresh for None."""
    sources = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
    if rng is None or isinstance(rng, sources):
        return int(np.random.default_rng(rng).integers(2**63))
    if isinstance(rng, str) and rng.isdecimal():  # as a run records a seed too long for NetCDF
        rng = int(rng)
    return checks.integer("rng", rng, least=0)


def stream(seed: int, purpose: str) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(_STREAMS.index(purpose),))
    return np.random.Generator(np.random.PCG64(sequence))

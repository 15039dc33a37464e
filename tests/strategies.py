"""Random valid models, in units where the spacing is near 1.

Each is drawn from a seed: Hypothesis favours round numbers, and with a few examples a test
needs models in general position, where no term vanishes by symmetry.
"""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import ciliasym as cs

costly = settings(max_examples=settings().max_examples // 4)  # for examples that take seconds
# From bits, as Hypothesis mixes constants of whichever modules are imported into its integers.
_seeds = st.tuples(*[st.booleans()] * 32).map(lambda bits: sum(b << i for i, b in enumerate(bits)))
rngs = _seeds.map(np.random.default_rng)


def random_harmonics(rng, amplitude):
    """Harmonics 1 to 4, the second the strongest, that together stay within `amplitude`."""
    pairs = rng.normal(size=(4, 2)) * np.array([[0.5], [1], [0.4], [0.2]])
    pairs *= amplitude * rng.uniform(0.3, 1) / np.linalg.norm(pairs, axis=1).sum()
    return dict(enumerate(pairs.tolist(), start=1))


def random_orbit(rng):
    """A bent ellipse that stays within the unit sphere."""
    first = np.array([[0.85, 0, 0], [0, rng.uniform(0.55, 0.85), 0]])
    return cs.Orbit({1: first, 2: rng.uniform(-0.05, 0.05, (2, 3))})


def random_cilium(rng, *, circular=True, heights=(0.2, 5.0), amplitude=0.6):
    height = np.exp(rng.uniform(*np.log(heights)))
    return cs.Cilium(
        radius=min(0.22, 0.6 * height) * rng.uniform(0.4, 1),
        height=height,
        size=rng.uniform(0.01, 0.05),
        theta=rng.uniform(-np.pi, np.pi),
        chi=rng.uniform(-1.3, 1.3),
        force=random_harmonics(rng, amplitude),
        friction=random_harmonics(rng, amplitude / 2),
        force_scale=rng.uniform(0.5, 2),
        viscosity=rng.uniform(0.5, 2),
        orbit=cs.Orbit.circle() if circular else random_orbit(rng),
        wall_friction=not circular and bool(rng.integers(2)),
    )


def random_lattice(rng):
    first = rng.uniform(-np.pi, np.pi)
    second = first + rng.choice([-1, 1]) * rng.uniform(np.pi / 3, 2 * np.pi / 3)
    directions = np.array([[np.cos(angle), np.sin(angle)] for angle in (first, second)])
    return cs.Lattice(*(rng.uniform(0.9, 1.4, (2, 1)) * directions))


def cilia(**options):
    return rngs.map(lambda rng: random_cilium(rng, **options))


def carpets(**options):
    return rngs.map(lambda rng: cs.Carpet(random_cilium(rng, **options), random_lattice(rng)))

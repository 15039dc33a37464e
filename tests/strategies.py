"""Random valid models, in units where the spacing is near 1.

Hypothesis draws each parameter as a number of its own, so a failure shrinks to a simple model.
`rngs` is for what needs no shrinking, such as the angles at which a model is probed.
"""

from types import SimpleNamespace

import numpy as np
from hypothesis import reject, settings
from hypothesis import strategies as st

import ciliasym as cs

costly = settings(max_examples=settings().max_examples // 2)  # for examples that take a second
rngs = st.integers(0, 2**32).map(np.random.default_rng)


def _drawn(build):
    """The strategy of a function that asks a generator for `uniform` numbers alone."""

    @st.composite
    def strategy(draw, **options):
        def uniform(low, high, size=()):
            # Thousandths of the range, about its middle: no subnormals, and short to print.
            count = int(np.prod(size))
            steps = draw(st.lists(st.integers(-500, 500), min_size=count, max_size=count))
            return ((low + high) / 2 + (high - low) * np.reshape(steps, size) / 1000)[()]

        return build(SimpleNamespace(uniform=uniform), **options)

    return strategy


def random_harmonics(rng, amplitude):
    """Harmonics 1 to 4, the second the strongest, that together stay within `amplitude`."""
    pairs = rng.uniform(-0.8, 1, (4, 2)) * np.array([[0.5], [1], [0.4], [0.2]])
    pairs *= amplitude * rng.uniform(0.3, 1) / max(np.linalg.norm(pairs, axis=1).sum(), 0.1)
    return dict(enumerate(pairs.tolist(), start=1))


def random_orbit(rng):
    """A bent ellipse that stays within the unit sphere."""
    first = np.array([[0.85, 0, 0], [0, rng.uniform(0.55, 0.85), 0]])
    return cs.Orbit({1: first, 2: rng.uniform(-0.04, 0.05, (2, 3))})


def random_cilium(rng, *, circular=True, heights=(0.2, 5.0), amplitude=0.6):
    height = np.exp(rng.uniform(*np.log(heights)))
    return cs.Cilium(
        radius=min(0.22, 0.6 * height) * rng.uniform(0.4, 1),
        height=height,
        size=rng.uniform(0.01, 0.05),
        theta=rng.uniform(-2.7, 3.6),
        chi=rng.uniform(-0.9, 1.3),
        force=random_harmonics(rng, amplitude),
        friction=random_harmonics(rng, amplitude / 2),
        force_scale=rng.uniform(0.5, 2),
        viscosity=rng.uniform(0.5, 2),
        orbit=cs.Orbit.circle() if circular else random_orbit(rng),
        wall_friction=not circular and bool(rng.uniform(-1, 1) > 0),
    )


def random_stroke(rng, **arguments):
    """One to three points that wander apart, with forces and responses that owe them nothing."""
    samples, count = round(rng.uniform(3, 6)), round(rng.uniform(1, 3))
    shape, turn = (samples, count, 3), 2 * np.pi * np.arange(samples)[:, None, None] / samples
    circling = np.cos(turn - np.array([0, 0.7, 1.6]) - np.arange(count)[:, None])
    points = 0.07 * circling + rng.uniform(-0.04, 0.04, shape)
    points[..., 2] += rng.uniform(0.3, 1.2, count)
    return cs.Stroke(
        points,
        0.3 * np.roll(circling, 1, axis=0) + rng.uniform(-0.2, 0.25, shape),
        0.5 * circling + rng.uniform(-0.5, 0.4, shape),
        2 + 0.1 * circling[:, 0, 1] + rng.uniform(-0.2, 0.2, samples),
        viscosity=rng.uniform(0.7, 2),
        **arguments,
    )


def random_lattice(rng):
    first = rng.uniform(-2.9, 3.4)
    second = first + (1 if rng.uniform(-1, 1) >= 0 else -1) * rng.uniform(1.05, 2.0)
    directions = np.array([[np.cos(angle), np.sin(angle)] for angle in (first, second)])
    return cs.Lattice(*(rng.uniform(0.9, 1.4, (2, 1)) * directions))


cilia, strokes, lattices = map(_drawn, (random_cilium, random_stroke, random_lattice))


def carpets(**options):
    return st.builds(cs.Carpet, cilia(**options), lattices())


def with_strength(carpet, strength):
    """The carpet with beads of the size that gives this `coupling_strength`."""
    size = carpet.cilium.size * strength / cs.coupling_strength(carpet)
    return carpet.replace(size=size)


# Counted down from 1, as Hypothesis favours small numbers and shortcuts fail at strong coupling.
strengths = st.integers(0, 98).map(lambda step: 1 - step / 100)


@st.composite
def strong_carpets(draw, heights=(0.6, 3.0), **options):
    """Carpets of any coupling strength up to 1."""
    try:
        return with_strength(draw(carpets(heights=heights, **options)), draw(strengths))
    except cs.InputError:  # beads that large touch each other, or the wall
        reject()

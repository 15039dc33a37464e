"""Relatives of a user's carpet, for the checks that need a bead or a weaker coupling."""

import numpy as np
from numpy.random import Generator

from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import Wall, green_of
from ciliasym._model.presets import preset


def rigid_bead(carpet: Carpet) -> Carpet:
    """The carpet with its springs made rigid, or with the paper's bead for another kind."""
    cilium, spacing = carpet.cilium, carpet.lattice.spacing
    if not isinstance(cilium, Cilium):
        lengths = {"radius": 0.2 * spacing, "height": spacing, "size": 0.05 * spacing}
        cilium = preset("fig2e").cilium.replace(**lengths, fluid=carpet.cilium.fluid)
    # A user's own tensor has no closed forms, and the wall's converges with any neighbours.
    fluid = cilium.fluid if green_of(cilium.fluid).isotropic else Wall()
    return carpet.replace(cilium=cilium.replace(stiffness=None, fluid=fluid))


def generic_circle(carpet: Carpet, rng: Generator) -> Carpet:
    """A small circle with random harmonics and tilt, as the user's own may hide terms."""
    carpet = rigid_bead(carpet)
    cilium = carpet.cilium
    profiles = {
        name: dict(enumerate(rng.uniform(0.1, 0.2, (3, 2)) * rng.choice([-1, 1], (3, 2)), start=1))
        for name in ("force", "friction")
    }
    room = min(carpet.lattice.spacing, cilium.height)
    return carpet.replace(
        orbit=Orbit.circle(),
        wall_friction=False,
        radius=0.1 * room,
        size=min(cilium.size, 0.1 * room),
        chi=rng.uniform(0.3, 1.2),
        fluid=type(cilium.fluid)(min(cilium.fluid.bead_radius, 0.3 * room)),
        **profiles,
    )


def with_beat_shrunk(carpet: Carpet, scale: float) -> Carpet:
    """With the orbit and the harmonics times `scale`."""
    cilium = carpet.cilium
    profiles = {
        name: {n: scale * np.array(pair) for n, pair in getattr(cilium, name).items()}
        for name in ("force", "friction")
    }
    return carpet.replace(radius=scale * cilium.radius, **profiles)


def with_bead_shrunk(carpet: Carpet, scale: float) -> Carpet:
    """With a size of `scale` spacings, and less for tall cilia, which couple more strongly."""
    spacing = carpet.lattice.spacing
    size = scale * spacing * min(1, spacing / carpet.cilium.height)
    return carpet.replace(size=min(size, 20 * scale * carpet.cilium.size), wall_friction=False)

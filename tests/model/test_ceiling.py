"""Cilia under a ceiling: which fit, and what it does to a lone one."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.reference import filaments, strokes, tracks

BEAD = cs.Cilium(radius=0.2, height=1, size=0.06)  # a sphere of radius 0.04
TOPS = {  # each kind in a fluid, and the least depth that it needs
    "the bead": (lambda fluid: BEAD.replace(fluid=fluid), 1.24),
    "the stroke": (lambda fluid: cs.Stroke(**strokes.sampled_bead(BEAD, 7), fluid=fluid), 1.2),
    "the filament": (
        lambda fluid: cs.Filament(filaments.cone(), 1, 0.1, fluid=fluid, tol=0.2),
        10 * np.cos(0.5) + 0.15,
    ),
}


@pytest.mark.parametrize("what", TOPS)
def test_a_cilium_that_reaches_the_ceiling_is_refused_with_a_depth_that_works(what):
    make, least = TOPS[what]
    for kind in cs.Layer, cs.Channel:
        named = f"{what} reaches the ceiling of the fluid {kind.__name__}"
        with pytest.raises(cs.InputError, match=named) as caught:
            make(kind(0.9999 * least))
    advised = float(re.search(r"raise depth to (\S+)", str(caught.value))[1])
    assert least < advised < 1.02 * least
    assert make(cs.Channel(advised)).free_frequency > 0


@pytest.mark.parametrize("what", TOPS)
def test_the_fluids_bead_radius_counts(what):
    make, least = TOPS[what]
    with pytest.raises(cs.InputError, match=r"needs 0\.3 above that"):
        make(cs.Channel(least + 0.05, bead_radius=0.3))


def test_a_filament_is_not_slender_in_a_slit():
    with pytest.raises(cs.InputError, match="not slender beside depth"):
        cs.Filament(filaments.cone(opening=1.52), 1, 0.1, fluid=cs.Channel(0.8))


@pytest.mark.parametrize("stiffness", [None, 1e8])
def test_wall_friction_is_faxens_at_mid_depth(stiffness):
    """The bead goes straight up at the angle 0, and along the walls at π/2."""
    free = cs.Cilium(radius=1e-4, height=0.8, size=0.006, stiffness=stiffness)
    slowed, angles = free.replace(wall_friction=True, fluid=cs.Channel(1.6)), [np.pi / 2, 0]
    change = slowed.free_rate(angles) / free.free_rate(angles) - 1
    assert_allclose(change / (0.004 / 0.8), [-1.004, -1.452], atol=1e-3)


def test_wall_friction_names_the_boundary_that_stops_the_bead():
    with pytest.raises(cs.InputError, match="away from the ceiling; raise depth"):
        cs.Cilium(1e-3, 1, 0.06, wall_friction=True, fluid=cs.Channel(1.042))


def test_a_bead_on_springs_that_meets_the_ceiling_ends_the_run():
    fluid = cs.Layer(2, bead_radius=0.4)
    soft = cs.Cilium(radius=0.1, height=1.49, size=0.2, stiffness=0.02, fluid=fluid)
    array = cs.FiniteArray(soft, [(0, 0), (1.1, 0)], tol=1e-4)
    with pytest.raises(cs.ContactError, match=r"bead \d meets the ceiling") as caught:
        cs.simulate(array, [0, 1.5], 20)
    assert caught.value.run.attrs["stopped"] == "interrupted"
    assert caught.value.run["bead_z"].max() < 1.6


def test_a_fit_knows_the_ceiling():
    true = cs.Cilium(0.3, 0.6, 0.09, wall_friction=True, fluid=cs.Channel(1.1))
    times = np.linspace(0, 3, 90) * 2 * np.pi / true.free_frequency
    track = true.position(true.angle(true.free_frequency * times))
    options = {"size": 0.09, "wall_friction": True, "circle": True, "force_order": 2}
    fitted, blind = (
        cs.fit(times, track, fluid=each, **options) for each in (true.fluid, cs.Wall())
    )
    assert fitted.cilium.fluid == true.fluid
    assert (
        tracks.force_error(fitted.cilium, true)
        < 2e-3
        < 0.1
        < tracks.force_error(blind.cilium, true)
    )
    with pytest.raises(cs.InputError, match="the track reaches the ceiling"):
        cs.fit(times, track, fluid=cs.Layer(0.95), **options)


def test_a_carpet_replaces_the_parameters_of_its_fluid():
    carpet = cs.preset("fig2a").replace(fluid=cs.Layer(2))
    changed = carpet.replace(depth=3, viscosity_ratio=2, ends="closed", bead_radius=0.01)
    assert changed.cilium.fluid == cs.Layer(3, 2, "closed", bead_radius=0.01)
    with pytest.raises(cs.InputError, match="Wall has no depth; first put the cilia in a Channel"):
        cs.preset("fig2a").replace(depth=3)

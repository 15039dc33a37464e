import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._model.description import from_json, to_json
from tests import strategies
from tests.reference import direct


@given(strategies.rngs)
def test_folding_finds_the_shortest_equivalent_wavevector_in_any_basis(rng):
    tidy = strategies.random_lattice(rng)
    lattice = cs.Lattice(*([[3, 7], [2, 5]] @ tidy.basis))
    k = rng.normal(0, 10, (50, 2))
    images = k[:, None] + direct.sites_within(tidy.reciprocal, 70)
    nearest = images[np.arange(50), np.linalg.norm(images, axis=-1).argmin(axis=1)]
    assert_allclose(lattice.fold(k), nearest, atol=1e-10)
    assert lattice.spacing == pytest.approx(np.hypot(*direct.sites_within(tidy.basis, 2)[1]))

    x, y = lattice.zone.T
    assert (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 == pytest.approx(4 * np.pi**2 / tidy.area)
    assert_allclose(lattice.fold(0.999 * lattice.zone), 0.999 * lattice.zone)


def test_the_zones_of_the_named_lattices():
    assert_allclose(np.abs(cs.Lattice.rectangular(1, 2).zone), [[np.pi, np.pi / 2]] * 4)
    assert_allclose(np.hypot(*cs.Lattice.triangular(1).zone.T), [4 * np.pi / 3] * 6)


def test_wavevectors_are_the_discrete_fourier_modes_of_the_sites():
    lattice = cs.Lattice.triangular(2)
    mode = np.exp(1j * lattice.sites((5, 3)) @ lattice.wavevectors((5, 3))[4, 1])
    assert np.fft.fft2(mode)[4, 1] == pytest.approx(15)


@pytest.mark.parametrize(
    ("a1", "a2", "message"),
    [
        ((1, 0), (2, 0), "degenerate"),
        ((0, 0), (0, 1), "degenerate"),
        ((1, 0), (1, 1e-6), "nearly degenerate"),
        ((1, np.nan), (0, 1), "NaN"),
        ((1, 0, 0), (0, 1, 0), "give 2 numbers"),
    ],
)
def test_bad_lattices_are_refused(a1, a2, message):
    with pytest.raises(ValueError, match=message):
        cs.Lattice(a1, a2)


def test_collisions_are_judged_on_the_true_orbits():
    cilium = cs.Cilium(radius=0.2, height=1, size=0.03)  # beads of diameter 0.04, in the xz plane
    assert cs.Carpet(cilium, cs.Lattice.rectangular(0.4401, 0.0401)).lattice.spacing == 0.0401
    for sx, sy, least in [(0.4399, 1, 0.44), (1, 0.0399, 0.04), (0.1, 1, 0.44), (1e-6, 1e-6, 0.44)]:
        with pytest.raises(ValueError, match=rf"beads can collide.*spacing above {least}.*or size"):
            cs.Carpet(cilium, cs.Lattice.rectangular(sx, sy))


def test_replace_takes_cilium_arguments_spacing_and_single_amplitudes():
    changed = cs.preset("fig2f").replace(chi=0.3, spacing=2, B2=-0.1, C1=0.2)
    assert changed.lattice == cs.Lattice.triangular(2)
    assert changed.cilium == cs.Cilium(
        0.2, 1, 0.05, chi=0.3, force={2: (0.5, -0.1)}, friction={1: (0.2, 0)}
    )
    with pytest.raises(ValueError, match="did you mean 'height'"):
        changed.replace(heigth=2)


def test_an_unknown_preset_suggests_the_nearest():
    with pytest.raises(ValueError, match="did you mean 'fig2a'"):
        cs.preset("Fig.2a")


@given(strategies.carpets(circular=False))
def test_a_model_survives_its_description(carpet):
    assert from_json(to_json(carpet)) == carpet
    assert from_json(to_json(carpet.cilium)) == carpet.cilium


@pytest.mark.parametrize(
    ("k", "kind"),
    [
        ((-1, 0.5), "symplectic"),
        ((1, 0.5), "antiplectic"),
        ((0.5, -1), "dexioplectic"),  # facing −y, the stroke −x is on the right
        ((0.5, 1), "laeoplectic"),
        ((2 * np.pi - 1, 0), "symplectic"),
        ((0, 2 * np.pi), "synchronous"),
    ],
)
def test_waves_are_named_relative_to_the_effective_stroke(k, kind):
    carpet = cs.preset("fig2a")
    assert_allclose(carpet.cilium.effective_stroke, (-1, 0), atol=1e-15)
    assert cs.wave_kind(carpet, k) == kind


def test_the_effective_stroke_is_where_a_lone_cilium_pumps():
    carpet = cs.preset("fig2e").replace(chi=2.5)
    pumped = cs.pumping(carpet, (1, 0), theory="leading")
    assert_allclose(pumped / np.linalg.norm(pumped), carpet.cilium.effective_stroke, atol=1e-12)


@pytest.mark.parametrize(
    ("neighbours", "message"),
    [
        (0.5, "reaches no other cilium"),
        (1e9, "number of neighbours"),
        ([(1, 0)], "without its opposite"),
        ([(1.2, 0), (-1.2, 0)], r"joins no two sites; the nearest is \(1, 0\)"),
        ([(0, 0)], "not its own neighbour"),
        ([(1, 0), (-1, 0), (1, 0)], "twice"),
        ([1, 2, 3], r"shape \(N, 2\)"),
    ],
)
def test_bad_neighbours_are_refused(neighbours, message):
    with pytest.raises(cs.InputError, match=message):
        cs.preset("fig2a").replace(neighbours=neighbours)


@pytest.mark.parametrize("spacing", [1e-300, 1e300])
def test_a_spacing_too_extreme_to_compute_with_is_refused(spacing):
    with pytest.raises(cs.InputError, match="to compute with"):
        cs.Lattice.square(spacing)

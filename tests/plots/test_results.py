import numpy as np
import pytest
from matplotlib.figure import Figure

import ciliasym as cs


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_each_point_of_the_zone_shows_the_frequency_of_its_wave(ax):
    carpet = cs.preset("fig2f").replace(spacing=2, B2=0.2)
    assert cs.plot_zone(cs.stability(carpet, theory="leading", shape=(9, 6)), ax=ax) is ax
    mesh = ax.collections[0]
    corners = mesh.get_coordinates()
    centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    expected = cs.dispersion(carpet, centres / 2, theory="leading") / carpet.cilium.omega0
    np.testing.assert_allclose(mesh.get_array(), expected)
    assert ax.get_xlim()[1] > 4 * np.pi / 3
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["stable"]
    assert "ℓ" in ax.get_xlabel()


def test_a_transport_map_plots_its_variables(ax):
    waves = cs.transport_map(cs.preset("fig2a"), theory="leading", shape=(4, 4))
    shown = cs.plot_zone(waves, "efficiency", ax=ax).collections[0].get_array()
    assert shown.max() == waves["efficiency"].max()
    with pytest.raises(ValueError, match="choose from pumping, power, efficiency"):
        cs.plot_zone(waves, "omega", ax=ax)


@pytest.mark.parametrize(("plane", "mean"), [("xz", False), ("xy", True)])
def test_streamlines_are_drawn_over_the_speed(ax, plane, mean):
    array = cs.PeriodicArray(cs.preset("fig2a"), (3, 1))
    cs.plot_flow(array, array.wave((2 * np.pi / 3, 0)), plane=plane, mean=mean, resolution=8, ax=ax)
    speed, streamlines = ax.collections
    assert speed.get_array().max() > 0.01
    assert len(streamlines.get_segments()) > 5
    assert ax.get_ylabel() == f"{plane[1]} / ℓ"


def test_the_dot_of_a_pair_sits_in_the_well(ax):
    curve, dot = cs.plot_pair(
        cs.pair(cs.preset("fig2a").cilium, (1, 0), theory="leading"), ax=ax
    ).lines
    assert dot.get_ydata() == pytest.approx([curve.get_ydata().min()])

import numpy as np
import pytest
from matplotlib.figure import Figure

import ciliasym as cs

CILIUM = cs.Cilium(4e-6, 1e-5, 1e-6, force={2: (0, 0.3)}, units=cs.Units("m", "s")).with_period(
    0.05
)


def test_a_chain_is_drawn_as_lines_in_physical_units():
    carpet = cs.Carpet(CILIUM, cs.Lattice.chain(2e-5), neighbours=2e-5)
    figure = Figure()
    waves = cs.stability(carpet, theory="averaged", shape=(5, 1))
    ax = cs.plot_zone(waves, ax=figure.add_subplot())
    k, hertz = ax.lines[0].get_data()
    assert k == pytest.approx(2 * np.pi * np.arange(-2, 3) / 100)
    omega = cs.dispersion(carpet, np.outer(k * 1e6, (1, 0)), theory="averaged")
    assert hertz == pytest.approx(omega / (2 * np.pi))
    assert figure.axes[1].lines[0].get_ydata() == pytest.approx(np.roll(waves["growth"][:, 0], 2))
    assert len(ax.patches) == waves["stable"].sum() > 0
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$k_x$ (rad/µm)", "frequency (Hz)")


def test_an_edited_map_is_drawn_rightly_or_refused():
    waves = cs.stability(cs.preset("fig2e"), theory="leading", shape=(4, 6))
    plain, transposed = (
        cs.plot_zone(each, ax=Figure().add_subplot()).collections[0].get_array()
        for each in (waves, waves.transpose("j", "i"))
    )
    np.testing.assert_equal(plain.data, transposed.data)
    with pytest.raises(cs.InputError, match="cut or reordered"):
        cs.plot_zone(waves.isel(j=slice(4)), ax=Figure().add_subplot())


@pytest.mark.parametrize("lattice", [cs.Lattice.square(0.7), cs.Lattice.chain(0.7)])
def test_waves_that_are_not_clear_are_hatched(lattice):
    carpet = cs.Carpet(cs.Cilium(0.4, 1, 0.1), lattice, collective=True)
    ax = cs.plot_zone(cs.stability(carpet, theory="exact", shape=(2, 1)), "clearance")
    assert "not clear" in [text.get_text() for text in ax.get_legend().get_texts()]
    if lattice.is_chain:
        middles = [bar.get_center()[0] for bar in ax.patches if bar.get_hatch()]
    else:
        (cells,) = [layer for layer in ax.collections if layer.get_hatch()]
        middles = [path.vertices[:4, 0].mean() for path in cells.get_paths()]
    assert np.cos(middles) == pytest.approx(-1)  # in antiphase


def test_the_pumping_of_one_cilium_is_drawn():
    waves = cs.transport_map(cs.preset("fig2a"), theory="leading", shape=(2, 2))
    (bar,) = cs.plot_zone(waves, "pumping_per_cilium").child_axes
    assert "pumping per cilium" in bar.get_ylabel()

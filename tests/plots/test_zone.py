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

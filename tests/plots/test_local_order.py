"""Pictures of local order show the measured values, in the run's units."""

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._plots import canvas

TIMES, SITES = 2.0 * np.arange(200), cs.Lattice.square(2000).sites((12, 6))  # ms, nm
HERTZ = 20 + 10 * (SITES[..., 0] // 8000)
PHASES = 2e-3 * np.pi * HERTZ * TIMES[:, None, None] - SITES @ (0, 3e-4)
RUN = cs.observed(PHASES, TIMES, SITES, units=cs.Units("nm", "ms"))


@pytest.fixture
def ax():
    return canvas.new_figure().add_subplot()


def test_frequencies_are_in_hertz(ax):
    cells = cs.plot_frequency_map(RUN, ax=ax).collections[0]
    assert np.asarray(cells.get_array()) == pytest.approx(HERTZ.ravel())
    assert cells.colorbar.ax.get_ylabel() == "frequency (Hz)"


def test_arrows_point_where_the_wave_travels(ax):
    cells, arrows = cs.plot_local_wavevector(RUN, ax=ax).collections
    assert np.asarray(cells.get_array()) == pytest.approx(0.3, abs=1e-3)
    assert np.arctan2(arrows.V, arrows.U) == pytest.approx(np.pi / 2, abs=0.01)
    assert arrows.X.max() == pytest.approx(22)


def test_the_coherence_length_is_marked(ax):
    found = cs.coherence(RUN)
    curve, _, mark = cs.plot_coherence(found, ax=ax).lines
    assert (curve.get_xdata()[0], ax.get_xlabel()) == (pytest.approx(2), "distance (µm)")
    assert mark.get_xdata()[0] == pytest.approx(found.length / 1000)

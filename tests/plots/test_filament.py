import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

import ciliasym as cs
from tests.reference.filaments import PERIOD, RADIUS, cone


def test_shapes_and_forces_are_drawn_in_micrometres():
    rod = cs.Filament(1e-6 * cone(), PERIOD, 1e-6 * RADIUS, units=cs.Units("m", "s"))
    ax = cs.plot_filament(rod, view="top", ax=Figure().add_subplot())
    tips = np.array(ax.collections[0].get_segments())[:, -1]
    assert ax.get_xlabel() == "x (µm)"
    assert np.linalg.norm(tips, axis=1) == pytest.approx(10 * np.sin(0.5))
    (arrows,) = (each for each in ax.collections if isinstance(each, Quiver))
    assert (arrows.X * arrows.V > arrows.Y * arrows.U).all()  # it pushes the way it turns


def test_a_bead_is_refused():
    with pytest.raises(ValueError, match="give a Filament"):
        cs.plot_filament(cs.preset("fig2a").cilium)

import numpy as np
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._plots.canvas import new_figure
from ciliasym._plots.fit import plot_fit
from tests.reference import direct, tracks


def test_each_view_shows_the_true_cilium():
    true = cs.preset("fig2e").cilium
    result = cs.fit(*tracks.noisy_track(true, np.random.default_rng(0)), size=true.size)

    def view(name):
        ax = new_figure().add_subplot()
        assert plot_fit(result, ax=ax, view=name, length_unit="µm", time_unit="ms") is ax
        return ax

    orbit = view("orbit")
    assert "µm" in orbit.get_xlabel()
    assert_allclose(np.hypot(*orbit.lines[0].get_data()), true.radius, rtol=0.01)
    assert_allclose(np.hypot(*orbit.collections[0].get_offsets().T), true.radius, rtol=0.1)

    angles, force = view("force").lines[0].get_data()
    assert_allclose(force, direct.force(true, angles), atol=0.05)

    dots, curve = view("beat").lines[:2]
    assert_allclose(np.interp(dots.get_xdata(), *curve.get_data()), dots.get_ydata(), atol=0.02)

    distances = view("residual").lines[0].get_ydata()
    assert_allclose(np.sqrt(np.mean(distances**2)), result.residual)

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._plots.canvas import new_figure
from ciliasym._plots.sweeps import plot_basins, plot_sweep


@pytest.fixture
def ax():
    return new_figure().add_subplot()


def run(function, **over):
    return cs.sweep(function, cs.preset("fig2a"), over, workers=0)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_line_is_in_order_averages_seeds_and_marks_failures(ax):
    result = run(lambda c, seed: c.cilium.height + seed, height=[2, 0.1, 1], seed=[0, 1], chi=[0])
    line, crosses = plot_sweep(result, ax=ax).lines
    np.testing.assert_equal(line.get_xydata(), [[0.1, np.nan], [1, 1.5], [2, 2.5]])
    assert crosses.get_xdata().tolist() == [0.1]
    assert ax.get_xlim()[0] < 0.1
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("height (length)", "result, mean of 2 seeds")


def test_a_phase_diagram_has_the_first_parameter_along_x(ax):
    result = run(lambda c, n: n * c.cilium.height, height=[0.1, 1, 1.5], n=[1, 10, 100])
    cells = plot_sweep(result, ax=ax).collections[0].get_array()
    np.testing.assert_equal(cells.filled(0), [[0, 1, 1.5], [0, 10, 15], [0, 100, 150]])
    assert ax.lines[0].get_xydata().tolist() == [[0.1, 1], [0.1, 10], [0.1, 100]]
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "log")


def test_text_shows_the_commonest_over_seeds_and_stays_plain(ax):
    def name(carpet, word, n, seed):
        return word * n if seed else "rare"

    result = run(name, word=["_a", r"$\b$"], n=[1, 2], seed=range(3))
    cells = plot_sweep(result, ax=ax).collections[0].get_array().astype(int)
    drawn = np.array([text.replace(r"\$", "$") for text in legend(ax)])[cells]
    assert drawn.tolist() == [["_a", r"$\b$"], ["_a_a", r"$\b$$\b$"]]
    ax.figure.draw_without_rendering()  # raises if the names are read as mathematics


def test_a_sweep_of_one_failed_point_can_be_drawn(ax):
    plot_sweep(run(lambda c: 1, height=[0.1]), ax=ax)
    assert legend(ax) == ["failed"]


def test_what_cannot_be_drawn_is_refused(ax):
    result = run(lambda c: {"value": 1j}, chi=[0, 0.1], theta=[0, 1], B2=[0, 0.1])
    for dataset, variable, message in [
        (result, None, "3 dimensions"),
        (result.isel(B2=0), None, "complex"),
        (result, "valeu", "did you mean 'value'"),
        (xr.Dataset(), None, "result of sweep"),
    ]:
        with pytest.raises(cs.InputError, match=message):
            plot_sweep(dataset, variable, ax=ax)
    with pytest.raises(cs.InputError, match="result of basins"):
        plot_basins(result, ax=ax)


def shares(carpet, n=1):
    share = xr.DataArray([0, 0.1 * n, 1 - 0.1 * n], {"outcome": ["(0, 0)", "(1, 0)", "disordered"]})
    return xr.Dataset({"share": share, "low": share / 2, "high": (1 + share) / 2})


def test_basins_are_bars_with_their_intervals(ax):
    plot_basins(shares(None), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["disordered", "(1, 0)"]
    assert [bar.get_width() for bar in ax.patches] == [0.9, 0.1]
    ends = np.array(ax.collections[0].get_segments())[..., 0]
    np.testing.assert_allclose(ends, [[0.45, 0.95], [0.05, 0.55]])


def test_swept_basins_are_lines(ax):
    plot_basins(run(shares, n=[2, 1]), ax=ax)
    assert legend(ax) == ["disordered", "(1, 0)"]
    np.testing.assert_allclose(ax.lines[1].get_xydata(), [[1, 0.1], [2, 0.2]])

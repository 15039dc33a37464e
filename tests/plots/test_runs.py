"""Pictures of runs show the right colour at the right place."""

import base64

import numpy as np
import pytest
from matplotlib import colormaps, pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import ciliasym as cs
from ciliasym._plots import canvas
from ciliasym._plots.animation import save_animation
from ciliasym._plots.runs import plot_history, plot_kymograph, plot_phases
from tests.measure.made_runs import BEAT, CARPET, FREQUENCY, made_run, travelling

K = 2 * np.pi / 6 * np.array([1, -2])
RUN = made_run(CARPET.lattice.sites((6, 6)), travelling(K, wobble=0), beats=80)
SKEW = cs.Carpet(CARPET.cilium, cs.Lattice((2, 0.4), (-0.6, 2.2)))


@pytest.fixture
def ax():
    return canvas.new_figure().add_subplot()


def colours_at(ax, points):
    screen = FigureCanvasAgg(ax.figure)
    screen.draw()
    columns, rows = ax.transData.transform(points).astype(int).T
    return np.asarray(screen.buffer_rgba())[::-1][rows, columns, :3] / 255


def colours_of(phases):
    return colormaps["twilight"](np.mod(phases, 2 * np.pi) / (2 * np.pi))[..., :3]


@pytest.mark.parametrize("side", [5, 75])
@pytest.mark.parametrize("layout", ["periodic", "patch", "scattered", "chain"])
def test_each_cilium_is_drawn_where_it_stands(layout, side, ax):
    sites = SKEW.lattice.sites((side, side + 1))
    if layout != "periodic":
        sites = sites[0] if layout == "chain" else sites.reshape(-1, 2)[3:]
    if layout == "scattered":
        sites = sites + np.random.default_rng(0).uniform(-0.1, 0.1, sites.shape)
    run = made_run(sites, travelling((1, 0.7)), beats=1, frames_per_beat=2, model=SKEW)
    assert plot_phases(run, beat=0.5, ax=ax) is ax
    ax.figure.set_dpi(200)
    drawn = colours_at(ax, sites.reshape(-1, 2) / SKEW.lattice.spacing)
    assert drawn == pytest.approx(colours_of(run["phase"].values[1].ravel()), abs=0.02)
    assert (ax.get_xlabel(), ax.get_title()) == ("x / ℓ", "beat 0.5")


@pytest.mark.parametrize(("along", "first"), [(None, (0, 2)), ((0, 1), (2, 0))])
def test_a_kymograph_follows_a_row_between_frames(along, first, ax):
    assert plot_kymograph(RUN, last=2, along=along, ax=ax) is ax
    beats, places = np.array([78.3, 79.07, 79.9]), np.array([0, 2, 5])
    sites = first + np.outer(places, along or (1, 0))
    expected = colours_of(FREQUENCY * BEAT * beats - sites @ K)
    assert colours_at(ax, np.column_stack([beats, places])) == pytest.approx(expected, abs=0.03)


def test_a_long_kymograph_takes_out_the_mean_and_leaves_holes_blank(ax):
    run = made_run([(0, 0), (1, 0), (2, 0), (5, 0)], travelling((1, 0), wobble=0), beats=80)
    plot_kymograph(run, last=None, ax=ax)
    drawn = colours_at(ax, [(10, 1), (70, 1), (40, 3.5)])
    assert drawn == pytest.approx(np.vstack([colours_of(np.ones(2)), (1, 1, 1)]), abs=0.02)


@pytest.mark.parametrize(
    ("quantity", "value"), [("order", 1), ("k", K[0]), ("frequency", 0.73), ("defects", 0)]
)
def test_history_is_in_beats_and_scaled_units(quantity, value, ax):
    plot_history(cs.measure_wave(RUN, samples=3), quantity=quantity, ax=ax)
    beats = (2, 40, 78) if quantity == "frequency" else (0, 40, 80)
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[t, value] for t in beats]))


def test_the_frequency_keeps_changing_to_the_ends_and_the_dotted_line_is_named(ax):
    speeding = travelling(K, lambda t, r: 1e-3 * t**2, wobble=0)
    wave = cs.measure_wave(made_run(CARPET.lattice.sites((6, 6)), speeding, beats=30), samples=31)
    beats, shown = plot_history(wave, quantity="frequency", ax=ax).lines[0].get_data()
    assert beats == pytest.approx(np.arange(2, 29))
    assert shown * CARPET.cilium.omega0 == pytest.approx(FREQUENCY + 2e-3 * beats * BEAT)
    assert "locked" in plot_history(wave, ax=ax).get_legend().get_texts()[0].get_text()


def test_a_kymograph_goes_round_a_ring(ax):
    bearings = 2 * np.pi * np.array([0, 3, 1, 7, 4, 6, 2, 5]) / 8
    positions = 3 * np.column_stack([np.cos(bearings), np.sin(bearings)])
    plot_kymograph(made_run(positions, lambda t, r: FREQUENCY * t - 3 * bearings), ax=ax)
    places = np.column_stack([np.full(8, 15.0), bearings / (2 * np.sin(np.pi / 8))])
    expected = colours_of(FREQUENCY * BEAT * 15 - 3 * bearings)
    assert colours_at(ax, places) == pytest.approx(expected, abs=0.05)
    assert ax.get_ylabel() == "distance along the ring / ℓ"


def test_a_model_with_units_is_drawn_in_microns_and_hertz(ax):
    cilium = cs.Cilium(4000, 10_000, 1000, units=cs.Units("nm", "ms")).with_period(25)
    carpet = cs.Carpet(cilium, cs.Lattice.square(20_000))
    phase_at = travelling(K / 20_000, frequency=2 * np.pi / 20, wobble=0)
    run = made_run(carpet.lattice.sites((6, 6)), phase_at, beats=4, model=carpet)
    plot_phases(run, ax=ax)
    assert (ax.get_xlabel(), ax.get_title()) == ("x (µm)", "t = 0.1 s")
    expected = colours_of(run["phase"].values[-1, 5, 2:3])
    assert colours_at(ax, np.array([(100, 40)])) == pytest.approx(expected, abs=0.02)
    ax = plot_history(run, quantity="frequency", ax=canvas.new_figure().add_subplot())
    assert (ax.get_ylabel(), ax.lines[0].get_ydata()) == ("frequency (Hz)", pytest.approx(50))


@pytest.mark.parametrize("plot", [plot_phases, plot_kymograph, plot_history])
def test_without_axes_pyplot_gets_a_new_figure(plot):
    figure = plot(RUN).figure
    assert figure is pyplot.gcf()
    pyplot.close(figure)


def test_a_title_is_never_mathtext_and_saving_leaves_one_file(ax, tmp_path):
    canvas.set_title(ax, "$\\nonsense{$ at 5$\x1b")
    path = canvas.save_figure(ax.figure, tmp_path / "a.svg")
    assert "nonsense" in path.read_text(encoding="utf-8")
    assert list(tmp_path.iterdir()) == [path]
    assert not pyplot.get_fignums()


def test_an_animation_moves(tmp_path):
    save_animation(RUN, tmp_path / "a.gif", last=0.5, title="$_$")
    with Image.open(tmp_path / "a.gif") as gif:
        first = np.asarray(gif.convert("RGB"))
        gif.seek(5)
        assert (np.asarray(gif.convert("RGB")) != first).mean() > 0.3
        assert gif.n_frames == 10
    shown = cs.animate(RUN, last=0.5, title="$_$")._repr_html_()
    assert base64.b64encode((tmp_path / "a.gif").read_bytes()).decode() in shown
    with pytest.raises(cs.InputError, match="exists"):
        save_animation(RUN, tmp_path / "a.gif")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot_phases(RUN, beat=81), "outside the run"),
        (lambda: plot_phases(RUN, ax="left"), "give a Axes"),
        (lambda: plot_kymograph(RUN, along=(0, 0)), "no direction"),
        (lambda: plot_history(RUN, quantity="oder"), "did you mean 'order'"),
        (lambda: save_animation(RUN, "a.mp4"), "end the name in .gif"),
        (lambda: save_animation(RUN, "a.gif", last=None), "past the limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(cs.InputError, match=message):
        call()

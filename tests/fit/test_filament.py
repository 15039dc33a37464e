import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from tests.reference.filaments import LENGTH, PERIOD, RADIUS, beat, cone, curled

EXAMPLES = Path(__file__).parents[2] / "examples"
PHASES = 2 * np.pi * np.arange(24) / 24
TIMES = PHASES * PERIOD / (2 * np.pi)


def miss(fit, **style):
    """The largest distance between the fitted beat and the true one, over the length."""
    fitted = fit.filament.centre_line(PHASES, 21)
    return np.linalg.norm(fitted - beat(**style), axis=-1).max() / LENGTH


def filmed(times, count, noise, **style):
    """As a tracer gives them: uneven, noisy, off the origin, with gaps, from either end."""
    rng = np.random.default_rng(1)
    arcs = np.sort(rng.uniform(size=(len(times), count)), axis=1)
    arcs[:, [0, -1]] = 0, 1
    points = curled(2 * np.pi * times / PERIOD, arcs, **style)
    points *= rng.normal(1, 0.03, (len(times), 1, 1))
    points += rng.normal([30, -4, 5], noise, points.shape)
    points[rng.uniform(size=arcs.shape) < 0.05] = np.nan
    points[::3] = points[::3, ::-1].copy()
    return points


@pytest.mark.parametrize("frames", [24, 25], ids=["open", "last repeats first"])
def test_one_clean_cycle_comes_back(frames):
    times = np.arange(frames) * PERIOD / 24
    points = curled(2 * np.pi * times / PERIOD)[:, ::-1] + [5, 6, 7]
    fit = cs.fit_filament(times + 1000, points, radius=RADIUS, period=PERIOD)
    assert (fit.converged, fit.notes) == (True, ())
    assert fit.root == pytest.approx([5, 6, 7])
    assert miss(fit) < 0.003


@pytest.mark.parametrize(("lean", "count"), [(1, 25), (0, 8)], ids=["in space", "planar, sparse"])
def test_a_noisy_film_gives_the_period_the_beat_and_its_coupling(lean, count):
    times = 1.37 * np.arange(200)
    points = filmed(times, count, 0.08, lean=lean)
    points[5], points[7, 3], points[11, count // 2 :] = 0, points[7, 3] + 8, np.nan
    view = {"points": points} if lean else {"points": points[..., ::2] * [1, -1], "plane": "x-z"}
    fit = cs.fit_filament(times, **view, radius=RADIUS)
    assert fit.converged
    assert fit.period == pytest.approx(PERIOD, rel=1e-3)
    assert fit.length == pytest.approx(LENGTH, rel=0.01)
    assert fit.residual == pytest.approx(0.08 * np.sqrt(1 + lean), rel=0.2)
    assert miss(fit, lean=lean) < 0.025
    ours, true = (
        cs.pair(each, (15, 15), theory="averaged").coupling(PHASES)
        for each in (fit.filament, cs.Filament(beat(lean=lean), PERIOD, RADIUS))
    )
    assert np.linalg.norm(ours - true) < 0.05 * np.linalg.norm(true)


def test_a_wandering_pace_a_drifting_stage_and_traces_that_end_early():
    times, rng = 2.3 * np.arange(200), np.random.default_rng(0)
    phases = 2 * np.pi * times / PERIOD + 0.5 * np.sin(times / 40)
    arcs = np.linspace(0, 1, 15) * np.minimum(rng.uniform(0.9, 1.15, (200, 1)), 1)
    points = curled(phases, arcs) + times[:, None, None] * [0.01, 0, 0]
    fit = cs.fit_filament(times, points, radius=RADIUS, period=PERIOD)
    assert fit.residual < 0.01 * LENGTH
    assert miss(fit) < 0.02
    assert any("drift" in note for note in fit.notes)


def test_masks_metres_and_a_wall_below_the_root():
    points = np.ma.masked_array(1e-6 * (beat() + np.array([0, 0, 3])))
    points[4, 5] = 1.0
    points[4, 5] = np.ma.masked
    fit = cs.fit_filament(TIMES / 1e3, points, radius=1e-7, period=0.04, wall=1e-6, harmonics=6)
    assert (fit.harmonics, fit.notes) == (6, ())
    assert 1e6 * fit.filament.centre_line(0)[0] == pytest.approx([0, 0, 2], abs=1e-5)


def test_a_beat_that_rests_is_steadied_and_says_so():
    swing = 0.6 * np.cos(PHASES)[:, None]
    points = np.linspace(0, LENGTH, 9)[:, None] * np.stack([np.sin(swing), np.cos(swing)], axis=-1)
    options = {"radius": RADIUS, "period": PERIOD, "plane": "xz"}
    fit = cs.fit_filament(TIMES, points, **options)
    assert fit.filament.internal_friction > 0
    assert "comes to rest" in str(fit)
    with pytest.raises(ValueError, match="all but stops"):
        cs.fit_filament(TIMES, points, internal_friction=0, **options)


def test_a_period_that_is_too_long_is_no_good_fit():
    fit = cs.fit_filament(TIMES, beat(), radius=RADIUS, period=1.17 * PERIOD)
    assert not fit.converged
    assert "check the period" in str(fit)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"period": None}, "give its period"),
        ({"period": 1000 * PERIOD}, "unit of the times"),
        ({"period": PERIOD / 3.3}, "do not repeat"),
        ({"points": np.tile(cone(12), (2, 1, 1))}, "2 times"),
        ({"times": TIMES[1:]}, "give F times"),
        ({"points": cone(24)[..., :2]}, "plane"),
        ({"points": cone(24)[..., :2], "plane": "xy"}, "flat on the wall"),
        ({"points": cone(24) * [1, 1, -1]}, "behind the wall"),
        ({"points": np.full((24, 5, 3), np.nan)}, "seen at 0 times"),
        ({"points": cone(24)[[0] * 24]}, "nothing beats"),
        ({"harmonics": 12}, "11 or fewer"),
    ],
)
def test_what_cannot_be_fitted_is_refused(changes, message):
    arguments = {"times": TIMES, "points": cone(24), "radius": RADIUS, "period": PERIOD}
    with pytest.raises(ValueError, match=message):
        cs.fit_filament(**arguments | changes)


def test_the_example_table_is_what_its_script_writes(tmp_path):
    runpy.run_path(shutil.copy(EXAMPLES / "make_filament.py", tmp_path))
    made, kept = (cs.read_shapes(at / "filament-shapes.csv") for at in (tmp_path, EXAMPLES))
    assert made.points == pytest.approx(kept.points, abs=1.1e-4)


def test_the_labels_of_coordinates_are_honoured():
    backwards = curled(PHASES)[..., ::-1]
    points = xr.DataArray(backwards, {"axis": ["z", "y", "x"]}, ("time", "point", "axis"))
    assert miss(cs.fit_filament(TIMES, points, radius=RADIUS, period=PERIOD)) < 0.003

"""Runs: their accuracy, their noise, their starts and their form."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import ciliasym as cs
from ciliasym._arrays.runs import array_of
from ciliasym._stepping.stepper import Stepper
from tests.reference import direct
from tests.reference.models import VALUES, carpet
from tests.strategies import random_cilium, rngs

FIG2E = cs.preset("fig2e")
CILIUM = FIG2E.cilium
PERIOD = 2 * np.pi / CILIUM.free_frequency
ROOTS = [(0, 0), (0.9, 0.3), (-0.2, 1.1)]

UNLIKE = [CILIUM, CILIUM.replace(force={1: (0.2, 0)}, force_scale=1.3), CILIUM]


@pytest.fixture(scope="module")
def trio():
    return cs.FiniteArray(CILIUM, ROOTS)


@pytest.fixture(scope="module")
def short_run(trio):
    return cs.simulate(trio, beats=0)


@pytest.mark.parametrize("name", VALUES)
def test_reference_angles_after_three_beats(name):
    known = VALUES[name]["periodic"]
    run = cs.simulate(cs.PeriodicArray(carpet(name), known["shape"]), known["angles"], beats=3)
    assert_array_equal(run["angle"][0], known["angles"])
    assert_allclose(run["angle"][-1], known["angles_after_3_beats"], 0, 1e-7)


@given(rngs)
def test_runs_follow_the_directly_summed_equation(rng):
    cilium, start = random_cilium(rng, circular=False), rng.uniform(-7, 7, 2)
    run = cs.simulate(cs.FiniteArray(cilium, ROOTS[:2]), start, beats=0.1)
    expected = solve_ivp(
        lambda _, angles: direct.finite_rate(cilium, ROOTS[:2], angles),
        (0, 0.1 * 2 * np.pi / cilium.free_frequency),
        start,
        "DOP853",
        rtol=1e-10,
        atol=1e-10,
    )
    assert_allclose(run["angle"][-1], expected.y[:, -1], 0, 1e-7)
    assert_allclose(run["phase"], cilium.phase(run["angle"]), 0, 1e-12)


@pytest.mark.parametrize(
    ("method", "steps", "least", "most"),
    [("euler", 2000, 0.98, 1.02), ("rk4", 400, 3.9, 4.1), ("dop853", 32, 7.9, 8.5)],
)
def test_fixed_steps_reach_their_order(trio, method, steps, least, most):
    """DOP853 nears its order from above, and meets round-off before it gets there."""

    def end(**options):
        return cs.simulate(trio, beats=0.7, frames_per_beat=1, **options)["angle"].values[-1]

    exact = end(step=PERIOD / 400, method="dop853")
    coarse, fine = (
        np.linalg.norm(end(step=0.7 * PERIOD / n, method=method) - exact)
        for n in (steps, 2 * steps)
    )
    assert least < np.log2(coarse / fine) < most


def test_an_euler_step_is_the_rate_times_the_step(trio):
    run = cs.simulate(trio, [1, 2, 3], beats=0.01 / PERIOD, step=0.01, method="euler")
    assert_allclose(run["angle"][-1], [1, 2, 3] + 0.01 * trio.rate([1, 2, 3]), 1e-14)
    assert (run.attrs["steps"], run.attrs["evaluations"]) == (1, 1)


def test_the_error_follows_tol_however_far_the_angles_have_wound(trio):
    start, turns = np.array([1.0, 2.0, 3.0]), 2 * np.pi * 10**5
    exact = cs.simulate(trio, start, beats=2, tol=1e-12)
    for tol in (1e-5, 1e-7, 1e-9):
        run = cs.simulate(trio, start + turns, beats=2, tol=tol)
        assert np.abs(run["phase"] - turns - exact["phase"]).max() < 3 * tol
        assert run.attrs["evaluations"] < exact.attrs["evaluations"]


def test_the_error_of_a_beat_does_not_grow_over_a_long_run():
    lone = cs.FiniteArray(CILIUM, [(0, 0)], strength=1.5)
    run = cs.simulate(lone, beats=600, frames_per_beat=0.01, tol=1e-8, method="dop853")
    errors_per_beat = np.diff(run["phase"][:, 0]) / 100 - 1.5 * 2 * np.pi
    assert np.abs(errors_per_beat).max() < 3e-8
    assert_allclose(errors_per_beat, errors_per_beat[0], 0.1)
    run = cs.simulate(lone, beats=600, frames_per_beat=0.01)  # in the phase nothing is left to err
    assert_allclose(np.diff(run["phase"][:, 0]), 150 * 2 * np.pi, 1e-13)


def test_threaded_runs_equal_compiled_ones():
    start = np.random.default_rng(0).uniform(0, 7, (4, 3))
    cell, tiled = (
        cs.simulate(cs.PeriodicArray(FIG2E, angles.shape), angles, beats=0.1)["angle"]
        for angles in (start, np.tile(start, (24, 32)))
    )
    assert_allclose(tiled, np.tile(cell, (1, 24, 32)), 0, 3e-8)


@pytest.mark.parametrize("theory", ["published", "averaged"])
def test_reduced_runs_follow_their_rates(theory):
    array = cs.PeriodicArray(FIG2E, (4, 3), theory=theory)
    run = cs.simulate(array, beats=0.2)
    expected = solve_ivp(
        lambda _, angles: array.rate(angles.reshape(4, 3)).ravel(),
        (0, 0.2 * PERIOD),
        run["angle"].values[0].ravel(),
        "DOP853",
        rtol=1e-10,
        atol=1e-10,
    )
    assert_allclose(run["angle"][-1], expected.y[:, -1].reshape(4, 3), 0, 1e-7)
    assert_allclose(run["phase"], CILIUM.phase(run["angle"]), 0, 1e-12)


def test_fig2e_locks_to_its_wave_at_the_known_frequency_and_rate():
    array, k = cs.PeriodicArray(FIG2E, (11, 11), 1e-6), np.array([-1, -3]) * 2 * np.pi / 11
    options = {"frames_per_beat": 0.716184 * CILIUM.omega0 / CILIUM.free_frequency, "tol": 1e-6}
    run = cs.simulate(array, array.wave(k), 420, perturbation=0.01, **options)
    late = run.isel(time=slice(300, -1))
    time, phase = late["time"].values * CILIUM.omega0, late["phase"].values
    assert np.polyfit(time, phase.mean(axis=(1, 2)), 1)[0] == pytest.approx(0.716184, abs=1e-6)

    # With one frame a period the wave stands still, so differences leave only what decays.
    modes = np.fft.fft2(np.diff(phase, 2, axis=0)).reshape(-1, 121)
    slowest = modes[:, [np.abs(modes[-1]).argmax()]].view(float)
    # It spirals in: a recurrence of two terms, whose second is minus the squared multiplier.
    earlier = np.column_stack([slowest[1:-1].ravel(), slowest[:-2].ravel()])
    recurrence = np.linalg.lstsq(earlier, slowest[2:].ravel())[0]
    decay = -np.log(-recurrence[1]) / (2 * (time[1] - time[0]))
    assert decay == pytest.approx(9.74e-4, abs=1e-6)


@pytest.mark.parametrize(
    ("theory", "options"), [("exact", {}), ("exact", {"step": PERIOD / 64}), ("leading", {})]
)
def test_noise_diffuses_phases_and_leaves_their_mean_alone(theory, options):
    model = FIG2E.replace(size=1e-9, force={1: (0.3, 0), 2: (0.3, 0.3)})  # all but uncoupled
    scale = model.cilium.free_frequency
    options = {name: value * CILIUM.free_frequency / scale for name, value in options.items()}
    array, noise = cs.PeriodicArray(model, (64, 64), 1e-3, theory=theory), 0.05 * scale
    run = cs.simulate(array, "synchronous", 2, noise=noise, frames_per_beat=2, **options)
    time = run["time"].values[1:]
    drift = (run["phase"] - run["phase"][0] - scale * run["time"]).values[1:].reshape(4, -1)
    assert_allclose(drift.var(axis=1), 2 * noise * time, rtol=3.5 * np.sqrt(2 / 4096))
    assert (np.abs(drift.mean(axis=1)) < 3.5 * np.sqrt(2 * noise * time / 4096)).all()


def test_noise_adds_to_a_phase_whatever_the_beat():
    """This is exact for each sample, so it sees a bias far below the scatter of an ensemble."""
    wander = []
    for cilium in (CILIUM, CILIUM.replace(force={})):
        lone, noise = cs.FiniteArray(cilium, [(0, 0)]), 0.1 * cilium.free_frequency
        wander.append(cs.simulate(lone, beats=5, noise=noise)["phase"].values)
    assert_allclose(*wander, 0, 1e-7)


def test_the_seed_decides_the_run(trio):
    def run(rng):
        return cs.simulate(trio, beats=1, rng=rng, noise=0.1)

    assert run(7).identical(run(7))
    assert (run(7)["angle"] != run(8)["angle"]).all()
    for source in (None, np.random.default_rng(3), 2**100):
        first = run(source)
        assert first.identical(run(int(first.attrs["seed"])))
        assert first.identical(run(first.attrs["seed"]))


def test_starts():
    array = cs.PeriodicArray(FIG2E, (11, 11), 1e-6)

    def start(initial, **options):
        return cs.simulate(array, initial, beats=0, **options)["phase"].values[0]

    assert abs(np.exp(1j * start("random")).mean()) < 0.25
    assert 0.9e-3 < np.abs(start("synchronous")).max() < 1e-3
    assert np.ptp(start("synchronous", perturbation=0)) == 0
    given = start(np.ones((11, 11)), perturbation=0.2) - CILIUM.phase(1)
    assert 0.18 < np.abs(given).max() < 0.2


def test_si_units_give_the_scaled_run():
    cilium = CILIUM.replace(radius=2e-6, height=1e-5, size=5e-7, force_scale=3e-12, viscosity=1e-3)
    plain, scaled = (
        cs.simulate(cs.FiniteArray(c, np.array(ROOTS) * c.height), beats=2, noise=c.omega0 / 100)
        for c in (CILIUM, cilium)
    )
    assert_allclose(scaled["angle"], plain["angle"], 0, 1e-9)
    assert_allclose(scaled["time"] * cilium.omega0, plain["time"] * CILIUM.omega0)


@pytest.mark.parametrize(
    ("make", "dims"),
    [
        (lambda: cs.PeriodicArray(FIG2E, (2, 3), 1e-4, disorder=0.1), ("i", "j")),
        (lambda: cs.PeriodicArray(FIG2E, (2, 3), theory="leading"), ("i", "j")),
        (lambda: cs.FiniteArray(CILIUM, ROOTS, strength=2), ("cilium",)),
        (lambda: cs.PeriodicArray(FIG2E, (2, 3), 1e-4, polarity_disorder=0.2), ("i", "j")),
        (lambda: cs.PeriodicArray(cs.Carpet(CILIUM, cs.Lattice.chain(1)), (3, 1)), ("i", "j")),
        (lambda: cs.FiniteArray.patch(FIG2E.replace(neighbours=1), (2, 2)), ("cilium",)),
        (lambda: cs.FiniteArray.ring(CILIUM, 4, spacing=1), ("cilium",)),
        (lambda: cs.FiniteArray(UNLIKE, ROOTS, [0, 1, 2]), ("cilium",)),
        (lambda: cs.FiniteArray.patch(FIG2E, (2, 2), mask=[[0, 1], [1, 1]]), ("cilium",)),
    ],
)
def test_a_run_describes_itself(make, dims, tmp_path):
    array = make()
    run = cs.simulate(array, beats=0.3)
    assert run["angle"].dims == run["phase"].dims == ("time", *dims)
    assert_allclose(run["time"], np.array([0, 0.125, 0.25, 0.3]) * PERIOD, 1e-15)
    assert ("strength" in run) == (array.strength != 1).any()
    assert {type(value) for value in run.attrs.values()} == {str, int, float}
    assert run.attrs["stopped"] == "completed"
    cs.save(run, tmp_path / "run.nc")
    assert cs.simulate(array_of(cs.load(tmp_path / "run.nc")), beats=0.3).identical(run)
    with pytest.raises(cs.FormatError, match="not a run"):
        array_of(run.drop_attrs())


def test_a_reordered_run_gives_no_array():
    run = cs.simulate(cs.PeriodicArray(FIG2E, (2, 3), theory="leading"), beats=0)
    with pytest.raises(cs.FormatError, match="reordered"):
        array_of(run.transpose("time", "j", "i"))
    with pytest.raises(cs.FormatError, match="cut"):
        array_of(run.isel(j=slice(2)))


@pytest.mark.parametrize("junk", ["", "[", "[1]", "{}", -1, None, np.nan, np.arange(3.0)])
@pytest.mark.parametrize(
    "name", ["kind", "model", "boundary", "theory", "rate_tol", "noise", "array_shape", "stopped"]
)
def test_an_edited_attribute_is_named(short_run, name, junk):
    with pytest.raises(cs.FormatError, match=name):
        array_of(short_run.assign_attrs({name: junk}))


def test_a_run_states_its_units_and_xarray_keeps_its_times_as_numbers(tmp_path):
    cilium = CILIUM.replace(units=cs.Units("um", "ms"))
    run = cs.simulate(cs.FiniteArray(cilium, ROOTS), beats=0.3)
    cs.save(run, tmp_path / "run.nc")
    with xr.open_dataset(tmp_path / "run.nc", decode_timedelta=True) as plain:
        units = {name: plain[name].attrs["units"] for name in plain.variables}
        assert_array_equal(plain["time"], run["time"])
    assert units == {"angle": "rad", "phase": "rad", "time": "ms", "x": "um", "y": "um"}


def test_unlike_cilia_each_have_their_own_phase():
    array = cs.FiniteArray(UNLIKE, ROOTS, [0, 1, 2])
    run = cs.simulate(array, [1, 2, 3], beats=1)
    solved = solve_ivp(
        lambda _, angles: array.rate(angles),
        (0, PERIOD),
        [1, 2, 3],
        "DOP853",
        rtol=1e-11,
        atol=1e-11,
    )
    assert_allclose(run["angle"][-1], solved.y[:, -1], 0, 1e-7)
    for number, cilium in enumerate(UNLIKE):
        assert_allclose(run["phase"][:, number], cilium.phase(run["angle"][:, number]), 0, 1e-12)


def test_without_noise_the_frames_do_not_touch_the_run(trio):
    dense, sparse = (cs.simulate(trio, beats=2, frames_per_beat=count) for count in (64, 0.5))
    assert_array_equal(dense["phase"][[0, -1]], sparse["phase"])


def test_a_seed_keeps_the_noise_that_it_gave_in_the_first_release(trio):
    end = cs.simulate(trio, beats=2, rng=7, noise=0.1)["phase"][-1]
    assert_allclose(end, [19.0605063825, 13.7285660269, 16.3512557313], 0, 1e-7)


def test_ctrl_c_keeps_the_frames_so_far(trio, monkeypatch):
    whole, advance = cs.simulate(trio, beats=2), Stepper.advance

    def interrupted(stepper, _most):
        if stepper.frames_done == 6:
            raise KeyboardInterrupt
        return advance(stepper, 3)

    monkeypatch.setattr(Stepper, "advance", interrupted)
    with pytest.warns(RuntimeWarning, match="after 0.625 of 2 beats"):
        run = cs.simulate(trio, beats=2)
    assert run.attrs["stopped"] == "interrupted"
    assert run.equals(whole.isel(time=slice(6)))


def test_a_run_too_large_for_memory_is_refused():
    with pytest.raises(cs.LimitError, match=r"needs about 5.12e\+03 GB"):
        cs.simulate(cs.PeriodicArray(FIG2E, (20, 20), theory="leading"), beats=1e8 * 800 / 801)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"array": FIG2E}, "PeriodicArray or a FiniteArray"),
        ({"initial": "synchronus"}, "did you mean"),
        ({"initial": [0, 1]}, "one angle for each"),
        ({"initial": [0, 1, 1e300]}, "initial"),
        ({"beats": -1}, "negative"),
        ({"beats": 1e300}, "give fewer"),
        ({"frames_per_beat": 1e30}, "number of frames"),
        ({"rng": 0.5}, "whole number"),
        ({"frames_per_beat": 0}, "not positive"),
        ({"tol": 1e-20}, "out of range"),
        ({"method": "rk4"}, "give step"),
        ({"step": 0.1, "tol": 1e-6}, "give one of them"),
        ({"step": 1e-30}, "longer step"),
        ({"step": 0.1, "method": "euler", "noise": 1}, "biased"),
        ({"method": "adams", "noise": 1}, "use 'dop853'"),
        ({"noise": -1}, "negative"),
        ({"noise": 1e30}, "lower noise"),
    ],
)
def test_bad_arguments(trio, arguments, message):
    with pytest.raises(cs.InputError, match=message):
        cs.simulate(**{"array": trio} | arguments)


def test_a_stored_run_whose_roots_just_miss_their_sites_still_defines_its_array():
    array = cs.FiniteArray.on_sites(FIG2E, [(0, 0), (1, 0)])
    run = cs.simulate(array, beats=0.25)
    assert_array_equal(array_of(run.assign_coords(x=run["x"] + 5e-7)).positions, array.positions)

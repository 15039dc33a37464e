"""What a sweep takes and gives. Points run in this process; test_sweep_workers has the rest."""

import itertools
import signal
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._model.description import from_json
from tests.reference.filaments import PERIOD, RADIUS, cone

CARPET = cs.preset("fig2e")


def run(function, **over):
    return cs.sweep(function, CARPET, over, workers=0)


def test_each_point_gets_its_own_carpet_and_keywords():
    def total(carpet, seed, *, gain):
        return gain * carpet.cilium.force[2][1] + carpet.lattice.spacing + 100 * seed

    result = run(total, B2=[0.1, 0.3], seed=range(3), spacing=np.array([1, 2]), gain=(10, 20))
    expected = result.gain * result.B2 + result.spacing + 100 * result.seed
    assert result["result"].dims == ("B2", "seed", "spacing", "gain")
    xr.testing.assert_allclose(result["result"], expected.transpose(*result["result"].dims))
    assert result.attrs["kind"] == "sweep"
    assert from_json(result.attrs["model"]) == CARPET
    assert not result["failed"].any()


def test_a_parameter_is_also_passed_to_a_function_that_needs_it():
    needed = run(lambda carpet, chi: chi + carpet.cilium.chi, chi=[0.25])
    optional = run(lambda carpet, size=11: size + carpet.cilium.size, size=[0.03125])
    assert (needed["result"].item(), optional["result"].item()) == (0.5, 11.03125)


def test_values_of_any_kind_get_labels_that_survive_a_file(tmp_path):
    def describe(carpet, word, rule, seed):
        return {"area": carpet.lattice.area, "text": rule(word), "n": len(carpet.cilium.force)}

    result = run(
        describe,
        lattice={"sq": cs.Lattice.square(1), "tri": cs.Lattice.triangular(1)},
        force=[{}, {2: (0.5, 0.5)}],
        word=["χ", "b"],
        rule=[lambda word: word, lambda word: 2 * word],
        wall_friction=[False, True],
        height=[Fraction(3, 2)],
        seed=[2**62, 2**62 + 1],
    )
    point = result.sel(lattice="tri", force="{2: (0.5, 0.5)}", word="χ", rule="<lambda> 1")
    point = point.sel(wall_friction=True, height=1.5, seed=2**62 + 1)
    assert (point["area"], point["text"], point["n"]) == (pytest.approx(3**0.5 / 2), "χχ", 1)
    cs.save(result, tmp_path / "sweep.nc")
    xr.testing.assert_equal(cs.load(tmp_path / "sweep.nc"), result)


def test_results_keep_their_types_and_never_displace_an_axis():
    def mixed(carpet):
        chi = carpet.cilium.chi
        return {"chi": 2 * chi, "is": {"flat": chi == 0}, "z": 1j * chi, "m": np.eye(2, dtype=int)}

    result = run(mixed, chi=[0, 0.5])
    assert result["chi"].values.tolist() == [0, 0.5]
    assert result["result_chi"].values.tolist() == [0, 1]
    assert result["is_flat"].values.tolist() == [True, False]
    assert result["z"].values.tolist() == [0, 0.5j]
    assert (result["m"].dims, result["m"].dtype) == (("chi", "m_dim_0", "m_dim_1"), int)


def test_datasets_are_stacked_with_the_coordinates_that_change():
    zone = partial(cs.stability, theory="leading", shape=(3, 2))
    result = run(zone, spacing=[1, 2])
    for spacing in (1, 2):
        alone = zone(CARPET.replace(spacing=spacing))
        xr.testing.assert_equal(result.sel(spacing=spacing, drop=True)[list(alone)], alone)
    assert result["omega"].attrs == alone["omega"].attrs
    assert run(zone, chi=[0, 0.1])["kx"].dims == ("i", "j")


def test_numbers_beside_words_stay_numbers():
    result = run(lambda carpet: ("flat", carpet.cilium.chi, [["a", 2]]), chi=[0.1])
    found = [result[name].item() for name in ("result_0", "result_1", "result_2_0_1")]
    assert found == ["flat", 0.1, 2]


def test_results_in_unlike_units_are_converted_to_the_first():
    def stated_in(time, period):
        return cs.Cilium(5, 10, 0.75, units=cs.Units("um", time)).with_period(period)

    cilia = {"ms": stated_in("ms", 31.25), "s": stated_in("s", 0.03125)}
    carpet = cs.Carpet(cilia["s"], cs.Lattice.square(20))
    zone = partial(cs.stability, theory="leading", shape=(3, 2))
    result = cs.sweep(zone, carpet, {"cilium": cilia}, workers=0)
    alone = zone(carpet.replace(cilium=cilia["ms"]))
    for name in ("omega", "growth", "frequency_hz"):
        assert result[name].units == alone[name].units
        scale = abs(alone[name]).max().item()
        np.testing.assert_allclose(result[name], [alone[name]] * 2, atol=1e-9 * scale)


def test_units_that_cannot_be_converted_label_nothing():
    def labelled(carpet, unit):
        return xr.DataArray(2.0, attrs={"units": unit})

    assert run(labelled, unit=["um2 s-1", "mm2 ms-1"])["result"].values.tolist() == [2, 2e9]
    with pytest.warns(UserWarning, match="cannot be converted"):
        result = run(labelled, unit=["um s-1", "um2 s-1"])["result"]
    assert (result.values.tolist(), result.attrs) == ([2, 2], {})


def test_the_numbers_within_an_orbit_a_fluid_and_a_lattice_are_swept():
    def is_as_built(carpet):
        cilium = CARPET.cilium.replace(orbit=cs.Orbit.ellipse(0.5), fluid=cs.Unbounded(0.03))
        return carpet == cs.Carpet(cilium, cs.Lattice.rectangular(1, 2))

    result = run(is_as_built, aspect=[0.5], bead_radius=[0.03], fluid=[cs.Unbounded()], sy=[2])
    assert result["result"].item() is True
    skewed = run(is_as_built, lattice=[cs.Lattice.triangular(1)], sx=[2])
    assert "sweep its spacing" in skewed["failure"].item()


def test_ragged_results_are_padded_and_labels_lined_up():
    def ragged(carpet, n):
        by_label = xr.DataArray([n, -n], {"name": ["b", "ac"[n - 1]]})
        by_time = xr.DataArray(np.ones(n), {"time": 0.5 * n + np.arange(n)})
        return {"list": np.arange(n), "named": by_label, "timed": by_time}

    result = run(ragged, n=[1, 2])
    np.testing.assert_equal(result["list"].values, [[0, np.nan], [0, 1]])
    assert result["name"].values.tolist() == ["a", "b", "c"]
    np.testing.assert_equal(result["named"].values, [[-1, 1, np.nan], [np.nan, 2, -2]])
    np.testing.assert_equal(result["time_values"].values, [[0.5, np.nan], [1, 2]])
    assert not result["failed"].any()


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (lambda: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda: sys.exit(4), "SystemExit: 4"),
        (lambda: np.nan, "result holds NaN"),
        (lambda: None, "returned None"),
        (lambda: np.ma.masked_all(()), "result holds NaN"),
        (lambda: {"a": {"b": 1}, "a_b": 2}, "both be called 'a_b'"),
        (lambda: np.timedelta64(1, "ns"), "time span"),
        (object, "cannot be stored"),
        (lambda: "text", "is text on dimensions (), but elsewhere numbers"),
        (lambda: [1, 2], "on dimensions (result_dim_0), but elsewhere"),
    ],
)
def test_a_failed_point_has_its_reason_and_loses_no_others(bad, reason, caplog):
    result = run(lambda carpet, seed: seed or bad(), seed=[0, 1, 2])
    np.testing.assert_equal(result["result"].values, [np.nan, 1, 2])
    assert result["failed"].values.tolist() == [True, False, False]
    assert reason in result["failure"].values[0]
    assert "1 of 3 points failed" in caplog.text


def test_an_impossible_carpet_is_a_failed_point():
    result = run(lambda carpet: carpet.cilium.height, height=[0.1, 1])
    assert "touches the wall" in result["failure"].values[0]
    assert result["result"].values[1] == 1


def test_a_swallowed_interrupt_still_stops_the_sweep(tmp_path):
    def cut_short(carpet):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return 1

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            cs.sweep(cut_short, CARPET, {"chi": [0]}, workers=0, checkpoint=tmp_path / "c")
    finally:
        signal.signal(signal.SIGINT, before)
    assert len((tmp_path / "c").read_bytes().splitlines()) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"over": {"hieght": [1]}}, "did you mean 'height'"),
        ({"over": {"gian": [1]}}, "did you mean 'gain'"),
        ({"over": {"seed": [1]}}, "cannot be called.*seed"),
        ({"over": {}}, "nothing to vary"),
        ({"over": {"chi": 0.1}}, "one value"),
        ({"over": {"force": {2: (0.5, 0.5)}}}, "one value"),
        ({"over": {"chi": []}}, "empty"),
        ({"over": {"chi": {0, 1}}}, "no order"),
        ({"over": {"chi": [0, np.nan]}}, "NaN"),
        ({"over": {"chi": [0, 0.0]}}, "2 times"),
        ({"over": {"chi": range(10**30)}}, "past the limit"),
        ({"over": {"chi": itertools.count()}}, "past the limit"),
        ({"over": {"chi": range(2000), "theta": range(2000)}}, "4,000,000, past the limit"),
        ({"function": cs.stability}, "theory"),
        ({"function": 3}, "cannot be called"),
        ({"carpet": CARPET.cilium}, "give a Carpet"),
        ({"workers": -1}, "0 or more"),
        ({"workers": 10**6}, "past the limit"),
        ({"workers": 2, "client": object()}, "not both"),
        ({"checkpoint": 3}, "not a path"),
    ],
)
def test_bad_input_is_refused_before_any_point_runs(arguments, message):
    usual = {"function": lambda carpet, gain=1: pytest.fail("a point ran"), "carpet": CARPET}
    with pytest.raises(cs.InputError, match=message):
        cs.sweep(**usual | {"over": {"chi": [0]}, "workers": 0} | arguments)


@pytest.mark.parametrize("name", ["period", "neighbours", "fluid", "units", "stiffness"])
def test_an_argument_of_the_function_keeps_a_name_that_carpets_gained_later(name):
    function = eval(f"lambda carpet, {name}=0: [{name}, carpet == CARPET]")
    assert run(function, **{name: [0.5]})["result"].values.tolist() == [[0.5, True]]


def test_any_kind_of_cilium_is_swept():
    rod = cs.Carpet(cs.Filament(cone(), PERIOD, RADIUS), cs.Lattice.square(30))
    over = {"period": [10, 20], "theta": [0.5]}
    result = cs.sweep(lambda c: [c.cilium.free_frequency, c.cilium.theta], rod, over, workers=0)
    np.testing.assert_allclose(result["result"][:, 0], [[np.pi / 5, 0.5], [np.pi / 10, 0.5]])


def test_threads_that_sweep_at_once_each_mark_their_own_points():
    both_inside = threading.Barrier(2, timeout=60)

    def frequency(carpet):
        both_inside.wait()
        omega = cs.dispersion(carpet, (1, 0), theory="leading")
        both_inside.wait()
        return omega

    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda radii: run(frequency, radius=radii), [[0.1, 0.35], [0.35, 0.1]])
        marks = [result["out_of_range"].values.tolist() for result in results]
    assert marks == [[False, True], [True, False]]


def test_a_function_can_catch_the_warning_of_a_theory_itself():
    def strict(carpet):
        with warnings.catch_warnings(action="error", category=cs.ValidityWarning):
            return cs.dispersion(carpet, (1, 0), theory="leading")

    assert run(strict, radius=[0.1, 0.35])["failed"].values.tolist() == [False, True]


def test_bare_degrees_warn_once():
    with pytest.warns(UserWarning, match="radians") as raised:
        run(lambda carpet: carpet.cilium.chi, chi=[0, 15, 30, 45])
    assert len(raised) == 1


def test_a_theory_out_of_range_warns_once_and_marks_its_points():
    with pytest.warns(cs.ValidityWarning, match="at 2 of 3 points") as raised:
        result = run(lambda c: cs.dispersion(c, (1, 0), theory="leading"), radius=[0.1, 0.35, 0.4])
    assert (len(raised), result["out_of_range"].values.tolist()) == (1, [False, True, True])

"""What pandas and xarray objects say about their axes decides how their numbers are read."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._base import checks

CARPET = cs.preset("fig2e")
ROOTS = np.array([(0, 0), (1.1, 0.2), (0.3, 1.4), (2, 2.5)])
TIMES = np.arange(40) / 4
SITES = CARPET.lattice.sites((3, 3))
PHASES = 2 * TIMES[:, None, None] - SITES @ (0.3, 0.1)


@pytest.mark.parametrize(
    "value",
    [
        pd.DataFrame(ROOTS[:, ::-1], columns=["y", "x"]),
        pd.DataFrame(ROOTS[:, ::-1], columns=["Y (um)", "X (um)"]),
        pd.DataFrame(ROOTS[:, ::-1], columns=["root_y", "root_x"]),
        pd.DataFrame(ROOTS[:, ::-1], columns=["posY", "posX"]),
        pd.DataFrame(ROOTS[:, ::-1], columns=["ypos", "xpos"]),
        pd.DataFrame(ROOTS[:, ::-1], columns=["YM", "XM"]),
        pd.DataFrame(ROOTS.T[::-1], index=["ky", "kx"]),
        pd.DataFrame(ROOTS, columns=["year", "box"]),
        pd.DataFrame(ROOTS),
        xr.DataArray(ROOTS.T[::-1], {"component": ["y", "x"]}, ("component", "cilium")),
    ],
)
def test_components_are_put_in_the_order_of_their_names(value):
    np.testing.assert_array_equal(checks.vectors("positions", value), ROOTS)


def test_a_labelled_wavevector():
    omega = cs.dispersion(CARPET, pd.Series({"ky": 0.2, "kx": 1.0}), theory="leading")
    assert omega == cs.dispersion(CARPET, (1, 0.2), theory="leading")
    assert cs.wave_kind(CARPET, pd.Series({"ky": -1, "kx": 0})) == cs.wave_kind(CARPET, (0, -1))


def test_columns_of_a_table_meet_its_positions_by_their_index():
    table = pd.DataFrame({"y": ROOTS[:, 1], "x": ROOTS[:, 0], "s": [1.3, 1.0, 1.2, 1.1]})
    table.index += 1
    shuffled = table.sort_values("s")["s"]
    array = cs.FiniteArray(CARPET.cilium, table[["y", "x"]], shuffled, strength=shuffled)
    np.testing.assert_array_equal(array.positions, ROOTS)
    assert array.strength.tolist() == array.turn.tolist() == [1.3, 1.0, 1.2, 1.1]


def test_an_index_that_may_be_the_default_one_reorders_nothing_silently():
    table, strength = pd.DataFrame(ROOTS, columns=["x", "y"]), pd.Series([1.0, 1.1, 1.2, 1.3])
    with pytest.warns(UserWarning, match="matched in the order given"):
        array = cs.FiniteArray(CARPET.cilium, table.sort_values("x"), strength=strength)
    assert array.strength.tolist() == strength.tolist()
    with pytest.warns(UserWarning, match="matched by their index"):
        array = cs.FiniteArray(CARPET.cilium, table, strength=strength[::-1])
    assert array.strength.tolist() == strength.tolist()


def test_strengths_and_masks_follow_the_names_of_their_axes():
    strength = 1 + np.arange(9).reshape(3, 3) / 10
    table = pd.DataFrame(strength.T).rename_axis(index="j", columns="i")
    for given in (table, *(xr.DataArray(strength.T, dims=list(dims)) for dims in ("ji", "yx"))):
        array = cs.PeriodicArray(CARPET, (3, 3), theory="leading", strength=given)
        np.testing.assert_array_equal(array.strength, strength)
        patch = cs.FiniteArray.patch(CARPET, (3, 3), mask=given < 1.15, strength=given)
        assert (patch.positions.tolist(), patch.strength.tolist()) == ([[0, 0], [0, 1]], [1, 1.1])


@pytest.mark.parametrize("stiffness", [None, 20])
def test_a_start_may_be_transposed_or_reordered(stiffness):
    array = cs.FiniteArray(CARPET.cilium.replace(stiffness=stiffness), ROOTS)
    frame = cs.simulate(array, beats=0.25).isel(time=-1)
    np.testing.assert_array_equal(array.rate(frame.isel(cilium=[2, 0, 3, 1])), array.rate(frame))


def test_a_transposed_frame_carries_the_run_on():
    array = cs.PeriodicArray(CARPET, (3, 3), theory="leading")
    run = cs.simulate(array, beats=0.25)
    frame = run.isel(time=-1)
    turned = frame["angle"].transpose("j", "i")
    for start in (turned, turned.drop_vars(["x", "y"]), frame.isel(j=[2, 0, 1]).transpose()):
        first = cs.simulate(array, start, beats=0.125)["angle"][0]
        np.testing.assert_allclose(first, frame["angle"], atol=1e-9)
    np.testing.assert_allclose(array.phase(run["angle"].transpose()), run["phase"], atol=1e-9)


def test_observed_phases_meet_their_positions_by_label():
    run = cs.observed(PHASES, TIMES, SITES)
    image = xr.DataArray(PHASES, {"x": [0, 1, 2], "y": [0, 1, 2]}, ("time", "x", "y"))
    named = xr.DataArray(SITES, dims=("a", "b", "component"))
    table = pd.DataFrame(SITES.reshape(-1, 2)[:, ::-1], list("abcdefghi"), ["y", "x"])
    columns = pd.DataFrame(PHASES.reshape(-1, 9), columns=list("abcdefghi"))
    for phases, positions in [
        (run["phase"].transpose("j", "i", "time"), SITES),
        (image.transpose("time", "y", "x").sortby("y", ascending=False), SITES),
        (xr.DataArray(PHASES, dims=("time", "a", "b")).transpose("b", "time", "a"), named),
        (columns[list("ihgabcfed")], table),
        (PHASES.reshape(-1, 9), table),
    ]:
        assert cs.measure_wave(cs.observed(phases, TIMES, positions)).k == pytest.approx((0.3, 0.1))

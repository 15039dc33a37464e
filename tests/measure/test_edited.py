"""An edited run gives the right wave, or a refusal."""

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs

CARPET = cs.preset("fig2e")
K = (0, -np.pi / 2)
OMEGA = 5.86795


@pytest.fixture(scope="module")
def run():
    array = cs.PeriodicArray(CARPET, (4, 4))
    settled = cs.simulate(array, array.wave(K), beats=40)["angle"].values[-1]
    return cs.simulate(array, settled, beats=20)


def halves(run, dim):
    return [run.isel({dim: part}) for part in (slice(3), slice(3, None))]


HARMLESS = {
    "cut": lambda r: r.isel(j=slice(3)),
    "cut both ways": lambda r: r.isel(i=slice(1, 3), j=slice(1, None)),
    "picked": lambda r: r.isel(j=[3, 0, 2]),
    "transposed": lambda r: r.transpose("time", "j", "i"),
    "time last": lambda r: r.transpose("j", "i", "time"),
    "sites reversed": lambda r: r.isel(j=slice(None, None, -1)),
    "time reversed": lambda r: r.isel(time=slice(None, None, -1)),
    "rolled": lambda r: r.roll(j=1),
    "rolled with x and y": lambda r: r.roll(j=1, i=2, roll_coords=True),
    "time rolled": lambda r: r.roll(time=7, roll_coords=True),
    "stacked": lambda r: r.stack(site=("j", "i")),
    "expanded": lambda r: r.expand_dims("seed"),
    "dimensions renamed": lambda r: r.rename_dims(i="row", time="frame"),
    "late": lambda r: r.sel(time=slice(5, None)),
    "time strided": lambda r: r.isel(time=slice(None, None, 3)),
    "time coarsened": lambda r: r.coarsen(time=2, boundary="trim").mean(),
    "sites masked": lambda r: r.where(r["x"] + r["y"] < 5),
    "sites dropped": lambda r: r.where(r["y"] < 3, drop=True),
    "frames masked": lambda r: r.where(r["time"] < 20),
    "positions masked too": lambda r: r.reset_coords().where(r["y"] < 3),
    "shifted": lambda r: r.shift(j=1),
    "joined in time": lambda r: xr.concat(
        halves(r.reset_coords(), "time"), "time", data_vars="all"
    ),
    "joined in space": lambda r: xr.concat(halves(r, "j")[::-1], "j"),
    "single precision": lambda r: r.astype("float32"),
    "no angle": lambda r: r[["phase"]],
    "moved": lambda r: r.assign_coords(x=r["x"] - 1.5, time=r["time"] + 3),
    "wrapped": lambda r: r.assign(phase=r["phase"] % (2 * np.pi)),
    "wrapped about zero": lambda r: r.assign(phase=(r["phase"] + np.pi) % (2 * np.pi) - np.pi),
}
HARMFUL = {
    "strided": (lambda r: r.isel(j=slice(None, None, 2)), "without a stride"),
    "one row": (lambda r: r.isel(j=0), "one row"),
    "one cilium": (lambda r: r.isel(i=[1], j=[1]).squeeze(), "one row"),
    "chequered": (lambda r: r.where((r["x"] + r["y"]) % 2 == 0), "look alike"),
    "coarsened": (lambda r: r.coarsen(j=2).mean(), "look alike"),
    "averaged": (lambda r: r.mean("i", keep_attrs=True), "lacks 'x'"),
    "summed in time": (lambda r: r.cumsum("time", keep_attrs=True), "lacks|leap|pace"),
    "rescaled": (lambda r: r.assign_coords(y=r["y"] * 0.3), "not on the lattice"),
    "in degrees": (lambda r: r.assign(phase=np.degrees(r["phase"])), "radians"),
    "in other time": (lambda r: r.assign_coords(time=r["time"] * 1e3), "model's unit"),
    "whole numbers": (lambda r: r.astype(int), "floats"),
    "half precision": (lambda r: r.astype("float16"), "coarsely"),
    "renamed": (lambda r: r.rename(x="u"), "lacks 'x'"),
    "no time": (lambda r: r.drop_vars("time"), "lacks 'time'"),
    "no attributes": (lambda r: r.drop_attrs(), "attribute"),
    "frames rolled": (lambda r: r.roll(time=7), "leap"),
    "frames twice": (lambda r: xr.concat([r, r], "time"), "twice"),
    "restarted": (lambda r: xr.concat([r, r.assign_coords(time=r["time"] + 23)], "time"), "leap"),
    "two runs": (lambda r: xr.concat([r, r], "seed"), "one at a time"),
    "time stacked": (lambda r: r.stack(sample=("time", "i")), "twice"),
    "holes": (lambda r: r.where(np.sin(r["phase"]) < 0.9), "NaN"),
    "filled": (lambda r: r.where(r["y"] < 3, 0), "does not advance"),
    "empty": (lambda r: r.isel(i=slice(0)), "empty"),
    "wrapped and sparse": (
        lambda r: r.assign(phase=r["phase"] % (2 * np.pi)).isel(time=slice(None, None, 8)),
        "too few",
    ),
}


@pytest.mark.parametrize("edit", HARMLESS)
def test_the_wave_survives(run, edit):
    wave = cs.measure_wave(HARMLESS[edit](run), samples=1)
    assert wave.k == pytest.approx(K, abs=1e-12)
    assert wave.frequency == pytest.approx(OMEGA, abs=1e-4)
    assert (wave.state, wave.kind, wave.defects) == ("locked", "symplectic", 0)


@pytest.mark.parametrize("edit", HARMFUL)
def test_what_hides_the_wave_is_refused(run, edit):
    spoil, message = HARMFUL[edit]
    with pytest.raises(cs.InputError, match=message):
        cs.measure_wave(spoil(run), samples=1)


def test_a_file_is_read_lazily_in_any_order(run, tmp_path):
    cs.save(run, tmp_path / "run.nc")
    edited = cs.load(tmp_path / "run.nc", lazy=True).isel(j=slice(3)).transpose("j", "time", "i")
    assert cs.measure_wave(edited, samples=2).k == pytest.approx(K, abs=1e-12)


def test_maps_keep_the_layout_of_the_edited_run(run):
    edited = run.where(run["x"] + run["y"] < 5).transpose("j", "time", "i")
    frequencies, k = cs.frequency_map(edited), cs.local_wavevector(edited)
    assert (frequencies.dims, k.dims) == (("j", "i"), ("j", "i", "component"))
    present = (frequencies["x"] + frequencies["y"] < 5).values
    assert (frequencies.notnull() == present).all()
    assert frequencies.values[present] == pytest.approx(OMEGA, abs=1e-4)
    assert k.values[present] == pytest.approx(np.tile(K, (13, 1)), abs=5e-3)


def test_plain_positions_may_lose_their_ends_but_not_every_second_cilium():
    array = cs.FiniteArray(CARPET.cilium, [(0, y) for y in range(12)])
    run = cs.simulate(array, array.wave((0, -2)), beats=1)
    assert cs.measure_wave(run.isel(cilium=slice(1, -1))).k == pytest.approx((0, -2), abs=0.02)
    with pytest.raises(cs.InputError, match="too sparse"):
        cs.measure_wave(run.isel(cilium=slice(None, None, 2)))

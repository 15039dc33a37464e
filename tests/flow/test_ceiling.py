"""What a carpet pumps under a ceiling."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._sweep.measures import MEASURES
from tests.reference import direct

H, ETA, AREA = 1.6, 0.7, 1.1**2
FLUIDS = [
    cs.Channel(H),
    cs.Channel(H, "closed"),
    cs.Layer(H),
    cs.Layer(H, viscosity_ratio=3, ends="closed"),
]
NAMES = ("pumping", "flux", "pressure_gradient", "power", "efficiency")


def carpet_in(fluid, **changes):
    common = {"A2": 0.1, "B2": -0.3, "viscosity": ETA, "spacing": 1.1, "height": 0.9, "theta": 0.4}
    return cs.preset("fig2e").replace(fluid=fluid, **common | changes)


def profile(fluid, z, z0):
    """The mean flow at z of a unit sheet of force at z0, and its second derivative."""
    closed = fluid.ends == "closed"
    if isinstance(fluid, cs.Channel):
        back = closed * 3 * z0 * (H - z0) / H**3
        return np.minimum(z, z0) - z * z0 / H - back * z * (H - z), 2 * back
    back = closed * 3 * z0 * (2 * H - z0) / (4 * H**3)
    return np.minimum(z, z0) - back * z * (2 * H - z), 2 * back


def gauss(*ends, count=8):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    steps = np.multiply.outer((nodes + 1) / 2, np.diff(ends, axis=0))
    return steps + ends[:-1], np.multiply.outer(weights / 2, np.diff(ends, axis=0))


@pytest.mark.parametrize("fluid", FLUIDS, ids=repr)
def test_a_lone_cilium_drives_the_profiles_of_a_sheet_of_force(fluid):
    carpet, angles = carpet_in(fluid, size=0.002), np.arange(256) * np.pi / 128
    position, tangent, _ = direct.geometry(cilium := carpet.cilium, angles)
    times = 1 / direct.free_rate(cilium, angles)
    forces = (direct.force(cilium, angles) * times / times.sum())[:, None] * tangent[:, :2] / AREA
    z, weights = gauss(0 * (z0 := position[:, 2]), z0, H + 0 * z0)
    flux = (weights * profile(fluid, z, z0)[0]).sum(axis=(0, 1)) @ forces / ETA
    surface, gradient = np.array(profile(fluid, H, z0)) @ forces

    found = cs.transport(carpet, (1, 0), theory="leading")
    assert_allclose(found.flux, flux, atol=1e-13)
    assert_allclose(found.pressure_gradient, gradient, atol=1e-13)
    if isinstance(fluid, cs.Channel):
        assert_allclose(found.pumping, flux / H, atol=1e-13)
        useful = 12 * ETA * flux @ flux * AREA / H**3
    else:
        assert_allclose(found.pumping, surface / ETA, atol=1e-13)
        useful = surface @ surface / ETA * AREA / 0.9
    assert found.efficiency == pytest.approx(useful / found.power, rel=1e-9, abs=1e-20)


@pytest.mark.parametrize("fluid", FLUIDS[::3], ids=repr)
def test_the_flux_and_the_pressure_are_those_of_the_mean_flow(fluid):
    carpet = carpet_in(fluid, spacing=4, height=0.4, radius=0.15, theta=0)
    array, found = cs.PeriodicArray(carpet, (1, 1)), cs.transport(carpet, (0, 0), theory="exact")
    # The same flux passes every plane across x, so take the one that is farthest from the beads.
    z, weights = (each.ravel() for each in gauss(0, H))
    section = np.stack(np.broadcast_arrays(2, np.arange(6)[:, None] / 1.5, z), axis=-1)
    flow = cs.mean_flow(array, [[0]], section, samples=28)[..., 0].mean(axis=0)
    size = np.abs(flow).max()
    assert found.flux[0] == pytest.approx(weights @ flow, abs=1e-5 * size)

    # No force acts near the ceiling, so the mean over a level is a parabola there.
    heights = (1.4, 1.5, H)
    levels = np.stack(np.meshgrid(*[np.arange(16) / 4] * 2, heights), axis=-1)
    flow = cs.mean_flow(array, [[0]], levels, samples=28)[..., :2].mean(axis=(0, 1))
    bend = 2 * np.polyfit(heights, flow, 2)[0]
    assert_allclose(found.pressure_gradient, ETA * bend, atol=1e-3 * size)
    if isinstance(fluid, cs.Layer):
        assert_allclose(found.pumping, flow[-1], atol=1e-6 * size)


@pytest.mark.parametrize("fluid", FLUIDS[1:3], ids=repr)
@pytest.mark.parametrize("theory", ["exact", "averaged"])
def test_a_run_in_step_measures_what_exact_predicts(fluid, theory):
    carpet = carpet_in(fluid)
    array = cs.PeriodicArray(carpet, (1, 1), theory=theory)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        measured = cs.measure_transport(cs.simulate(array, [[0]], 20, frames_per_beat=32, tol=1e-9))
        predicted = [cs.transport(carpet, (0, 0), theory=each) for each in ("exact", theory)]
    for name in NAMES[:3]:
        for each in (measured, predicted[1]):
            assert_allclose(getattr(each, name), getattr(predicted[0], name), rtol=1e-4)


def test_the_warnings_name_what_the_ends_leave():
    strong = carpet_in(cs.Channel(H, "closed"), size=0.12, spacing=0.8)
    with pytest.warns(cs.ValidityWarning) as caught:
        cs.transport(strong, (0, 0), theory="leading")
    (text,) = (str(each.message) for each in caught if "may miss" in str(each.message))
    assert "the pressure gradient by" in text
    assert not any(word in text for word in ("pumping", "flux", "efficiency"))
    run = cs.simulate(cs.PeriodicArray(strong, (1, 1)), [[0]], 3, frames_per_beat=5)
    with pytest.warns(cs.ValidityWarning, match="leave the pressure gradient uncertain"):
        cs.measure_transport(run)


def test_without_a_ceiling_there_is_no_flux():
    found = cs.transport(carpet_in(cs.Wall()), (0, 0), theory="averaged")
    assert found.flux is found.pressure_gradient is None
    assert "flux" not in str(cs.Transport(found.pumping, found.power, found.efficiency, None))


def test_maps_tables_and_sweeps_give_the_units(tmp_path):
    carpet = carpet_in(cs.Channel(H, "closed"), units=cs.Units("um", "ms"))
    found = cs.transport(carpet, (0, 0), theory="averaged")
    # Pa·s/(µm·ms) is a million Pa/mm, and µm²/ms a thousand µm²/s.
    assert "({:.6g}, {:.6g}) Pa/mm".format(*1e6 * found.pressure_gradient) in str(found)
    free = cs.transport(carpet.replace(fluid=cs.Channel(H)), (0, 0), theory="averaged")
    assert "({:.6g}, {:.6g}) µm²/s".format(*1e3 * free.flux) in str(free)

    cs.save(cs.transport_map(carpet, theory="averaged", shape=(2, 2)), tmp_path / "map.nc")
    waves = cs.load(tmp_path / "map.nc")
    swept = MEASURES["pumping"](carpet, theory="averaged", k=(0, 0))
    assert_allclose(waves["pressure_gradient"][0, 0], found.pressure_gradient, rtol=1e-6)
    assert swept["pressure_gradient_y"] == pytest.approx(found.pressure_gradient[1])
    for each in (waves, swept):
        assert each["flux"].units == "um2 ms-1"
        assert each["pressure_gradient"].units == "Pa s um-1 ms-1"
    assert cs.plot_zone(waves).child_axes[0].get_ylabel() == "|pressure gradient| (Pa/mm)"

"""Fluids from conditions: each result, with the depth as a symbol, equals the runtime's."""

import pickle
from functools import cache

import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from tests.generated.references import assert_close
from tests.symbolic.test_lattices import runtime_wave, symbolic_wave
from tests.symbolic.test_orbits import LAGS, function_of
from tests.symbolic.test_results import MODEL, SHAPE, cilium, value

OPEN = {"depth": 1.6, "viscosity_ratio": 2.5, "bead_radius": 0.1}
PLACE = {"x": 0.9, "y": 0.4, "z": 1.15, "z0": 0.85}


@cache
def slip():
    def floor(u, stress):
        return [u[0] - 0.2 * stress[0], u[1] - 0.2 * stress[1], u[2]]

    return cs.Fluid.from_conditions(floor, name="slip")


def cases(*names):
    return pytest.mark.parametrize("case", names, indirect=True)


@pytest.fixture
def case(request):
    """What the symbolic functions are given, and the same fluid in numbers."""
    if request.param == "Channel":
        return {"fluid": cs.Channel}, cs.Channel(1.6)
    if request.param == "Layer of beads":
        return {"fluid": cs.Layer, "bead_radius": sym.bead_radius}, cs.Layer(**OPEN)
    return {"fluid": slip()}, slip()


@cases("Channel", "slip")
def test_green(case):
    given, fluid = case
    found = value(sym.green(**given), **PLACE | OPEN)
    assert_close(found, fluid.tensor((0.9, 0.4, 1.15), (0, 0, 0.85)), 1e-10)


def test_a_depth_that_is_no_short_fraction_costs_no_digits():
    fluid = cs.Layer(np.pi / 2, 1 / 3, bead_radius=0.1)
    found = value(sym.green(fluid)[2, 2], **PLACE)
    assert_close(found, fluid.tensor((0.9, 0.4, 1.15), (0, 0, 0.85))[2, 2], 1e-10)


@cases("Channel", "Layer of beads", "slip")
def test_kernels(case):
    given, fluid = case
    at = MODEL | OPEN | {"p": 0.8, "psi": 2.2}
    q = 0.8 / SHAPE["height"] * np.array([np.cos(2.2), np.sin(2.2)])
    regularized = given["fluid"] is cs.Channel
    kernels = sp.Tuple(*sym.kernels(**given, regularized=regularized))
    assert not kernels.has(sp.I)
    found = np.array(kernels.xreplace({sp.Symbol(k): sp.Float(v) for k, v in at.items()}), float)
    assert_close(found, np.array(cs.kernels(cilium(fluid), q, regularized)), 1e-11)


@cases("Channel", "slip")
def test_green_fourier_transforms_back(case):
    given, fluid = case
    nodes, weights = np.polynomial.legendre.leggauss(80)
    q, turn = 20 * (nodes[:, None] + 1), np.linspace(0, 2 * np.pi, 64, endpoint=False)
    qx, qy = q * np.cos(turn), q * np.sin(turn)
    spectrum = value(sym.green_fourier(**given), qx=qx, qy=qy, z=1.25, z0=0.35, **OPEN)
    rings = (spectrum * np.exp(1j * (0.3 * qx - 0.2 * qy)) * q).mean(axis=-1)
    back = 20 * rings @ weights / (2 * np.pi)
    assert_close(back, fluid.tensor((0.3, -0.2, 1.25), (0, 0, 0.35)), 1e-6)


@cases("Layer of beads", "slip")
def test_a_pair(case):
    given, fluid = case
    found = value(sym.pair(**given).drift, **MODEL | OPEN, Delta=LAGS)
    drift = cs.pair(cilium(fluid), (0.9, -0.5), theory="leading").drift(LAGS)
    assert_close(found, drift / cilium(fluid).free_frequency, 1e-9)


def test_a_wave():
    lattice = cs.Lattice.triangular(1)
    carpet = cs.Carpet(cilium(cs.Channel(1.6)), lattice, 1)
    found = symbolic_wave(sym.wave(cs.Channel, lattice=lattice), depth=1.6)
    assert_close(found, runtime_wave(carpet), 1e-9)


def test_the_second_order_errs_at_the_third():
    """The runtime has no `quadratic` here. This holds the derivatives of the integrals."""
    fluid, lags = cs.Channel(1.6), np.arange(16) * np.pi / 8
    harmonic = function_of(sym.harmonic(2, fluid, "quadratic", (1,)).subs({"C1": 0, "D1": 0}))

    def gap(scale):
        one = cs.Cilium(**SHAPE | {"radius": scale}, force={1: (scale, -scale)}, fluid=fluid)
        averaged = cs.pair(one, (-0.9, 0.5), theory="averaged").coupling(lags)
        found = harmonic(MODEL | {"radius": scale, "A1": scale, "B1": -scale})
        return abs(found - np.mean(averaged * np.exp(-2j * lags)))

    assert np.log2(gap(0.02) / gap(0.01)) > 2.9


def test_a_class_keeps_its_parameters_and_an_instance_fills_them_in():
    assert {s.name for s in sym.green_fourier(cs.Layer).free_symbols} == {
        *("qx", "qy", "z", "z0", "depth", "viscosity_ratio")
    }
    assert sym.green_fourier(cs.Layer(1.6)).free_symbols == set(sp.symbols("qx qy z z0"))


def test_the_flow_vanishes_on_the_ceiling_of_a_channel():
    at = {"qx": 0.6, "qy": -0.8, "z0": 0.85, "depth": 1.6}
    assert np.abs(value(sym.green_fourier(cs.Channel).subs("z", "depth"), **at)).max() < 1e-14


def test_a_deep_channel_tends_to_the_wall():
    at = {"p": 1, "psi": 0, "chi": 0, "height": 1}
    assert sym.kernels(cs.Channel).g3.subs(at).limit(sym.depth, sp.oo) == sym.kernels().g3.subs(at)
    excess = sym.green(cs.Channel)[0, 0] - sym.green(cs.Wall)[0, 0]
    near, far = value(excess, **PLACE, depth=np.array([200, 400])).real
    assert near / far == pytest.approx(2**3, rel=0.02)


def test_an_integral_gives_its_number_however_it_is_asked():
    entry, expected = sym.green(cs.Channel)[0, 0], 0.02264432
    at, symbols = PLACE | {"depth": 1.6}, sp.symbols("x y z z0 depth")
    found = [
        entry.subs(at),
        entry.evalf(subs=at),
        entry.xreplace(dict(zip(symbols, map(sp.Float, at.values()), strict=True))),
        pickle.loads(pickle.dumps(entry)).doit().subs(at),
        entry.expand(mul=False, multinomial=False).subs(at),
        *(sp.lambdify(symbols, entry, each)(*at.values()) for each in ("math", "mpmath")),
    ]
    assert list(map(float, found)) == pytest.approx([expected] * len(found), abs=1e-8)


def test_an_integral_has_a_slope_and_a_value_right_above_the_source():
    entry, at = sym.green(cs.Channel)[0, 0], PLACE | {"x": 0, "y": 0}
    ahead, here, behind = (
        cs.Channel(depth).tensor((0, 0, 1.15), (0, 0, 0.85))[0, 0] for depth in (1.601, 1.6, 1.599)
    )
    assert_close(value(entry, **at, depth=1.6), here, 1e-10)
    assert_close(value(entry.diff(sym.depth), **at, depth=1.6), (ahead - behind) / 2e-3, 1e-5)


def test_a_point_far_above_the_ceiling_gets_no_number():
    with pytest.raises(cs.ConvergenceError, match="between 0 and the depth"):
        value(sym.green(cs.Channel)[2, 2], **PLACE, depth=0.9)


def test_the_walls_of_a_channel_slow_a_bead_as_faxen_found():
    """At h from each, its mobility changes by −1.004 r/h along and −1.452 r/h across."""
    rate = sym.elastic_motion(cs.Channel(2))[0].replace(sym.f, lambda _: 1)
    rate = rate.replace(sym.zeta, lambda _: 6 * sp.pi)  # of a bead of unit radius
    at = {"stretch": 0, "offset": 0, "chi": 0, "radius": 1}
    places = {"phi": -sp.pi / 2, "height": 2}, {"phi": 0, "height": 1}
    changes = [float(6 * sp.pi * rate.subs(at | place) - 1) for place in places]
    assert changes == pytest.approx([-1.004, -1.452], abs=1e-3)


def test_small_elastic_rotors_lock_in_a_layer_as_the_runtime_says():
    rotor = cs.Cilium(1e-4, 0.7, 1e-5, chi=0.3, stiffness=5e3, fluid=cs.Layer(1.6, 2.5))
    at = MODEL | OPEN | {"size": 1e-5, "Omega": rotor.free_frequency, "tau": rotor.relaxation_time}
    drift = cs.pair(rotor, (0.9, -0.5), theory="averaged").drift(LAGS)
    assert_close(value(sym.elastic_pair(cs.Layer).drift, **at, Delta=LAGS), drift, 1e-3)


def test_fast_code_is_refused_for_an_integral():
    with pytest.raises(cs.InputError):
        sym.to_numpy("x y z z0", sym.green(cs.Channel(1.6)))
    with pytest.raises(cs.InputError):
        cs.Fluid.from_tensor(sym.green(cs.Channel(1.6)), "a channel of my own")

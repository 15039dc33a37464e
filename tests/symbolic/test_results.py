"""Each result, through SymPy's own lambdify, equals the runtime's; its derivatives, differences."""

import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from tests.generated.references import assert_close

FLUIDS = [cs.Wall(), cs.Wall(0.1), cs.Unbounded(0.1), cs.FreeSurface()]
SHAPE = {"radius": 0.15, "height": 0.7, "size": 0.004, "chi": 0.3}
AMPLITUDES = {
    "A1": 0.1,
    "B1": -0.05,
    "C1": 0.02,
    "D1": 0.04,
    "A2": 0.2,
    "B2": 0.15,
    "C2": -0.1,
    "D2": 0.05,
}
MODEL = SHAPE | AMPLITUDES | {"x": 0.9, "y": -0.5}
every_fluid = pytest.mark.parametrize("fluid", FLUIDS, ids=repr)
theories = pytest.mark.parametrize(
    ("theory", "fluid"), [("leading", cs.Wall()), ("quadratic", cs.Unbounded())]
)


def cilium(fluid=FLUIDS[0], scale=1, orders=(1, 2)):
    force, friction = (
        {n: (scale * AMPLITUDES[f"{cos}{n}"], scale * AMPLITUDES[f"{sin}{n}"]) for n in orders}
        for cos, sin in ("AB", "CD")
    )
    return cs.Cilium(**SHAPE, force=force, friction=friction, fluid=fluid)


def value(expression, **values):
    symbols = sorted(expression.free_symbols, key=str)
    assert symbols == [sp.Symbol(symbol.name) for symbol in symbols]
    function = sp.lambdify(symbols, expression, docstring_limit=0)
    return np.array(function(*(values[symbol.name] for symbol in symbols)), complex)


def assert_slopes(expression, runtime, values, *names):
    for name in names:
        ahead, behind = (runtime(**values | {name: values[name] + step}) for step in (1e-5, -1e-5))
        assert_close(value(expression.diff(name), **values), (ahead - behind) / 2e-5, 1e-7)


@every_fluid
def test_green(fluid):
    def runtime(x, y, z, z0):
        return fluid.tensor((x, y, z), (0, 0, z0))

    place = {"x": 0.9, "y": 0.4, "z": 1.15, "z0": 0.85}
    assert_close(value(sym.green(fluid), **place), runtime(**place), 1e-13)
    assert_slopes(sym.green(fluid)[0, 2], lambda **at: runtime(**at)[0, 2], place, "z0")


def test_the_bead_radius_can_be_held_open():
    tensor = sym.green(cs.Unbounded(), bead_radius=sym.bead_radius)
    assert (
        tensor.subs(sym.bead_radius, sp.Rational(1, 10)).expand()
        == sym.green(cs.Unbounded(0.1)).expand()
    )


@every_fluid
@pytest.mark.parametrize(("z", "z0"), [(1.9, 0.6), (0.6, 1.9)])
def test_green_fourier_transforms_back(fluid, z, z0):
    nodes, weights = np.polynomial.laguerre.laggauss(40)
    q, turn = nodes[:, None] / 1.5, np.linspace(0, 2 * np.pi, 48, endpoint=False)
    qx, qy = q * np.cos(turn), q * np.sin(turn)
    spectrum = value(sym.green_fourier(fluid), qx=qx, qy=qy, z=z, z0=z0)
    rings = (spectrum * np.exp(1j * (0.3 * qx - 0.2 * qy)) * q).mean(axis=-1)
    back = rings @ (weights * np.exp(nodes)) / (1.5 * 2 * np.pi)
    assert_close(back, fluid.tensor((0.3, -0.2, z), (0, 0, z0)), 1e-9)


def test_green_fourier_has_slopes_and_a_value_at_equal_heights():
    entry, at = sym.green_fourier(cs.Wall(0.1))[0, 2], {"qx": 0.5, "qy": 0.2, "z": 0.6, "z0": 0.9}
    assert_slopes(entry, lambda **values: value(entry, **values), at, "z", "qx")
    sides = [value(entry, **at | {"z": 0.9 + step}) for step in (1e-9, -1e-9)]
    assert_close(complex(entry.subs("z", "z0").subs(at)), np.mean(sides), 1e-7)


@every_fluid
@pytest.mark.parametrize("regularized", [False, True])
def test_kernels(fluid, regularized):
    def runtime(p, psi, chi, **_):
        q = p / SHAPE["height"] * np.array([np.cos(psi), np.sin(psi)])
        return np.array(cs.kernels(cilium(fluid).replace(chi=chi), q, regularized))

    kernels, at = sym.kernels(fluid, regularized), MODEL | {"p": 0.8, "psi": 2.2}
    assert_close(value(sp.Tuple(*kernels), **at), runtime(**at), 1e-13)
    if not regularized:
        assert_slopes(kernels.M, lambda **at: runtime(**at)[4], at, "chi")
        assert_slopes(kernels.g1, lambda **at: runtime(**at)[1], at, "p", "psi")


@every_fluid
def test_the_kernels_are_those_of_the_transform(fluid):
    G = value(sym.green_fourier(fluid), qx=0.6, qy=-0.8, z=0.7, z0=0.7)
    half = np.array([1j, -np.sin(0.3), np.cos(0.3)]) / 2  # of the tangent, with exp(iφ)
    kernels = cs.kernels(cilium(fluid), (0.6, -0.8), regularized=False)
    assert_close(kernels.g0 - kernels.g3, 32 / 0.7 * half @ G @ half.conj(), 1e-13)
    assert_close(kernels.g1 - 1j * kernels.g2, -16 / 0.7 * half @ G @ half, 1e-13)


def test_a_kernel_has_a_series():
    assert sym.kernels().g3.subs("chi", 0).series(sym.p, 0, 2).removeO() == 8 * sym.p * sp.cos(
        sym.psi
    )


@pytest.mark.parametrize(("order", "orders"), [(1, (1, 2)), (3, (2,))])
def test_the_phase_transform_errs_at_the_next_order(order, orders):
    series, angles = sp.Tuple(*sym.phase_transform(order, orders)), np.linspace(0, 6, 7)
    function = sp.lambdify([sym.phi, sym.phibar, *AMPLITUDES], series, docstring_limit=0)

    def errors(scale):
        one = cilium(scale=scale, orders=orders)
        found = function(angles, angles, *(scale * a for a in AMPLITUDES.values()))
        exact = one.phase(angles), one.angle(angles), one.free_frequency / one.omega0
        return np.array([np.abs(a - b).max() for a, b in zip(found, exact, strict=True)])

    np.testing.assert_allclose(np.log2(errors(0.02) / errors(0.01)), order + 1, atol=0.1)


@theories
def test_harmonics_and_pair(theory, fluid):
    def runtime(x, y, **_):
        return cs.pair(cilium(fluid), (x, y), theory=theory)

    omega, at = cilium().free_frequency, MODEL | {"Delta": 0.7}
    terms = [sym.harmonic(n, fluid, theory, (1, 2)) for n in range(4)]
    mean, *rest = value(sp.Tuple(*terms), **MODEL | {"x": -0.9, "y": 0.5})
    total = mean + 2 * (rest @ np.exp(0.7j * np.arange(1, 4))).real
    assert_close(total, runtime(**at).coupling(0.7), 1e-11)
    pair = sp.Tuple(*sym.pair(fluid, theory, (1, 2)))
    assert_close(
        omega * value(pair, **at), [runtime(**at).drift(0.7), runtime(**at).potential(0.7)], 1e-10
    )
    if theory == "leading":
        assert_slopes(pair[0], lambda **at: runtime(**at).drift(0.7) / omega, at, "x")
        assert_close(
            value(sym.harmonic(-1, fluid), **MODEL), value(terms[1], **MODEL).conj(), 1e-14
        )


@theories
def test_waves(theory, fluid):
    sites = [(0.9, 0), (-0.9, 0)]
    carpet = cs.Carpet(cilium(fluid), cs.Lattice((0.9, 0), (0.3, 1.2)), sites)

    def runtime(kx, ky, qx, qy, **_):
        sigma = cs.growth_exponent(carpet, (kx, ky), (qx, qy), theory=theory)
        results = cs.dispersion(carpet, (kx, ky), theory=theory), sigma, sigma.real
        return np.array(results) / carpet.cilium.free_frequency

    wave = sym.wave(fluid, theory, (1, 2), neighbours=sites)
    at = MODEL | {"kx": 1.1, "ky": 0.4, "qx": -0.7, "qy": 0.3}
    np.testing.assert_allclose(value(sp.Tuple(*wave), **at), runtime(**at), 1e-9)
    if theory == "leading":
        assert_slopes(wave.frequency, lambda **at: runtime(**at)[0], at, "kx")


def test_a_users_tensor_has_harmonics_too():
    own = cs.Fluid.from_tensor(sym.green(cs.Unbounded()), "mine")
    assert sym.green(own) == sym.green(cs.Unbounded())
    found, expected = (
        value(sym.harmonic(2, f, "quadratic", (1,)), **MODEL) for f in (own, cs.Unbounded())
    )
    assert_close(found, expected, 1e-12)
    with pytest.raises(cs.InputError, match="bare tensor"):
        sym.kernels(own)


@pytest.mark.parametrize("fluid", [cs.Unbounded(), cs.Wall()], ids=repr)
def test_small_elastic_rotors_lock_as_the_runtime_says(fluid):
    rotor = cs.Cilium(radius=1e-4, height=0.7, size=1e-5, chi=0.3, stiffness=5e3, fluid=fluid)
    at = MODEL | {"size": 1e-5, "Omega": rotor.free_frequency, "tau": rotor.relaxation_time}
    lags, found = np.array([0, np.pi / 2]), sym.elastic_pair(fluid)
    drift = cs.pair(rotor, (0.9, -0.5), theory="averaged").drift(lags)
    assert_close(value(found.drift, **at, Delta=lags), drift, 1e-3)
    assert_close(value(found.locking_rate, **at), np.hypot(*drift), 1e-3)


def test_the_reduction_keeps_the_phase_of_the_full_motion_uniform():
    """To first order, a stretch is a head start in the angle of response[1]·stretch."""
    reduction, rates = sym.elastic_reduction(), sym.elastic_motion()
    head_start = reduction.response[1] * sym.stretch / reduction.rate  # as a time
    pace = rates[0] / reduction.rate + head_start.diff(sym.phi) * rates[0]
    pace += head_start.diff(sym.stretch) * rates[1]
    slope = pace.diff(sym.stretch).subs(sym.stretch, 0).subs(*reduction.memory.args)
    assert sp.expand(slope) == 0


def test_wall_friction_turns_the_drive_outward():
    at = {"stretch": 0, "offset": 0, "chi": 0, "phi": sp.pi / 4, "height": 3, "radius": sp.sqrt(2)}
    outward = sym.elastic_motion(cs.Wall())[1].subs(sym.f(sym.phi), 1).subs(at)
    assert sp.expand(outward) == -3 / (32 * sp.pi * 4) / 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: sym.green("Wall"),
        lambda: sym.green(bead_radius=-1),
        lambda: sym.harmonic(0.5),
        lambda: sym.pair(theory="averaged"),
        lambda: sym.wave(neighbours=2.3),
        lambda: sym.wave(neighbours=[(0, 0)]),
        lambda: sym.phase_transform(harmonics=[0]),
        lambda: sym.phase_transform(order=10**9),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises((cs.InputError, cs.LimitError)):
        call()

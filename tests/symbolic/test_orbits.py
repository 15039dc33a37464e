"""Orbits near the circle, held to the runtime's `averaged` by the order at which the gap falls."""

import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym.symbolic import phi
from tests.generated.references import assert_close

e = sp.Symbol("e", positive=True)
ELLIPSE = (sp.cos(phi), (1 - e) * sp.sin(phi))
TWISTED = (
    sp.cos(phi) + e * sp.sin(2 * phi),
    sp.sin(phi) - e * sp.cos(3 * phi + sp.pi / 3) / 2,
    e * sp.cos(2 * phi),
)
NEXT_ORDER = {"leading": 2, "quadratic": 3}
LAGS, WAVE = np.linspace(0.3, 6, 7), {"kx": 1.1, "ky": 0.4, "qx": -0.7, "qy": 0.3}


def runtime_orbit(orbit, amount):
    """The same curve from its samples, and how far its centre is raised, in radii."""
    if orbit is ELLIPSE:
        return cs.Orbit.ellipse(1 - amount), 0
    curve = [*orbit, 0][:3] if isinstance(orbit, tuple) else (1 + orbit) * circle()
    samples = [sp.Matrix(curve).subs({e: amount, phi: a}) for a in np.arange(32) * np.pi / 16]
    waves = np.fft.rfft(np.array(samples, float)[..., 0], axis=0) / 16
    table = {n: (waves[n].real, -waves[n].imag) for n in range(1, 10)}
    return cs.Orbit(table), waves[0, 1].real / 2 * np.cos(0.3)


def circle():
    return sp.Matrix([sp.cos(phi), sp.sin(phi), 0])


def model(orbit, fluid, scale, orders):
    """A cilium in which everything small is in proportion to `scale`, and its symbols' values."""
    values = {"radius": scale, "height": 0.7, "size": 1e-3, "chi": 0.3}
    shape, raised = runtime_orbit(orbit, scale)
    force, friction = (0.6 * scale, -0.8 * scale), (0.5 * scale, 0.3 * scale)
    cilium = cs.Cilium(
        **values | {"height": 0.7 + scale * raised},
        force=dict.fromkeys(orders, force),
        friction=dict.fromkeys(orders, friction),
        orbit=shape,
        fluid=fluid,
    )
    for n in orders:
        values |= {f"{letter}{n}": v for letter, v in zip("ABCD", force + friction, strict=True)}
    return cilium, values | WAVE | {"e": scale, "x": 0.9, "y": -0.5, "Delta": LAGS}


def function_of(expression):
    symbols = sorted(expression.free_symbols, key=str)
    function = sp.lambdify(symbols, expression, docstring_limit=0)
    return lambda values: np.array(function(*(values[symbol.name] for symbol in symbols)))


@pytest.mark.parametrize(
    ("orbit", "fluid", "theory", "orders"),
    [
        (ELLIPSE, cs.Wall(), "leading", (2,)),
        (ELLIPSE, cs.Unbounded(), "quadratic", (2,)),
        (e * sp.sin(phi), cs.Unbounded(), "quadratic", (1,)),
    ],
    ids=["ellipse", "ellipse to second order", "egg"],
)
def test_the_drift_errs_at_the_next_order(orbit, fluid, theory, orders):
    drift = function_of(sym.pair(fluid, theory, orders, orbit=orbit).drift)

    def gap(scale):
        cilium, values = model(orbit, fluid, scale, orders)
        averaged = cs.pair(cilium, (0.9, -0.5), theory="averaged").drift(LAGS)
        return np.abs(drift(values) - averaged / cilium.free_frequency).max()

    assert np.log2(gap(0.01) / gap(0.005)) > NEXT_ORDER[theory] - 0.1


def test_no_orbit_makes_a_pair_drift_under_a_constant_force():
    assert sp.expand(sym.pair(harmonics=(), orbit=TWISTED).drift) == 0


@pytest.mark.parametrize(
    ("orbit", "fluid", "theory"),
    [
        (ELLIPSE, cs.Wall(), "leading"),
        (TWISTED, cs.Wall(), "leading"),
        (TWISTED, cs.Unbounded(), "quadratic"),
        (e * sp.sin(phi), cs.FreeSurface(), "quadratic"),
        (1 / sp.sqrt(1 + 2 * e * sp.sin(phi) ** 2) - 1, cs.Unbounded(), "quadratic"),
    ],
    ids=["ellipse", "twisted", "twisted to second order", "raised", "polar"],
)
def test_a_wave_errs_at_the_next_order(orbit, fluid, theory):
    """It holds the parts of the harmonics that cancel in the drift of a pair."""
    lattice = cs.Lattice((0.8, -0.6), (1, 2))
    wave = function_of(sp.Tuple(*sym.wave(fluid, theory, (), lattice=lattice, orbit=orbit)[:2]))

    def gaps(scale):
        cilium, values = model(orbit, fluid, scale, ())
        carpet, k = cs.Carpet(cilium, lattice, 1), (1.1, 0.4)
        frequency = cs.dispersion(carpet, k, theory="averaged")
        exponent = cs.growth_exponent(carpet, k, (-0.7, 0.3), theory="averaged")
        return np.abs(wave(values) - np.array([frequency, exponent]) / cilium.free_frequency)

    assert np.log2(gaps(0.01).max() / gaps(0.005).max()) > NEXT_ORDER[theory] - 0.1


def test_every_form_of_one_orbit_gives_one_harmonic():
    def harmonic(orbit):
        return sp.expand(
            sym.harmonic(1, cs.Unbounded, harmonics=(), orbit=orbit).subs({"x": 3, "y": 4})
        )

    ellipse = harmonic(ELLIPSE)
    assert e in ellipse.free_symbols
    assert harmonic(sp.Matrix([*ELLIPSE, 0]).subs(phi, sp.Symbol("phi", real=True))) == ellipse
    assert harmonic(cs.Orbit.ellipse(0.9)) == ellipse.subs(e, sp.Rational(1, 10))
    assert harmonic(cs.Orbit.circle()) == harmonic(None) == ellipse.subs(e, 0)
    assert harmonic(e * sp.cos(2 * phi)) == harmonic((1 + e * sp.cos(2 * phi)) * circle())


def test_a_users_tensor_takes_an_orbit():
    own = cs.Fluid.from_tensor(sym.green(cs.Wall), "a wall of my own")
    values = model(ELLIPSE, cs.Wall(), 0.1, (2,))[1]
    found, expected = (
        function_of(sym.harmonic(1, f, orbit=ELLIPSE))(values) for f in (own, cs.Wall)
    )
    assert_close(found, expected, 1e-12)


@pytest.mark.parametrize(
    ("orbit", "message"),
    [
        (1 + e * sp.cos(2 * phi), "not within"),  # the radius, or its change?
        ((0, e * sp.sin(phi)), "not within"),  # the shape, or its deviation?
        ((sp.cos(phi), e * sp.sin(phi)), "not within"),  # e is near 1
        (sym.radius * circle(), "not within"),
        ((sp.cos(phi), -sp.sin(phi)), "not within"),
        (sp.cos(phi) / e, "not within"),
        (cs.Orbit.ellipse(3), "not within"),
        (0.1, "angle phi"),
        (e * sp.cos(sp.Symbol("t")), "angle phi"),
        (sym.x * sp.cos(phi), "rename"),
        (e * sym.f(phi), "unknown function"),
        (e * sp.exp(sp.I * phi), "complex"),
        (e * phi, "whole n"),
        (e * sp.cos(phi / 2), "whole n"),
        (0.1 / (2 + sp.cos(phi)), "whole n"),
        (e * abs(sp.sin(phi)), "whole n"),
        (e * sp.cos(40 * phi), "lower ones"),
        ("ellipse", "not an orbit"),
        ((sp.cos(phi),), "not an orbit"),
    ],
    ids=str,
)
def test_an_orbit_that_is_ambiguous_or_not_near_the_circle_is_refused(orbit, message):
    with pytest.raises(cs.InputError, match=message):
        sym.pair(orbit=orbit)

"""Waves on a lattice, and the numbers that a user puts into a result."""

import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from tests.generated.references import assert_close
from tests.symbolic.test_results import MODEL, SHAPE, cilium, value

WAVE = {"kx": 1.1, "ky": 0.4, "qx": -0.7, "qy": 0.3}


def turned(lattice, angle):
    rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return cs.Lattice(*lattice.basis @ rotation)


def runtime_wave(carpet, theory="leading", k=(1.1, 0.4), q=(-0.7, 0.3)):
    found = cs.dispersion(carpet, k, theory=theory), cs.growth_exponent(carpet, k, q, theory=theory)
    return np.array(found) / carpet.cilium.free_frequency - (1, 0)


def symbolic_wave(wave, **values):
    return value(sp.Tuple(wave.frequency - 1, wave.exponent), **MODEL | WAVE | values)


@pytest.mark.parametrize(
    ("lattice", "neighbours", "is_exact"),
    [
        (cs.Lattice.square(1), 1.5, True),
        (cs.Lattice.triangular(1.3), None, True),
        (cs.Lattice.rectangular(0.9, 1.25), [(0, 1.25), (0, -1.25)], True),
        (cs.Lattice.chain(2 / 3), 2, True),
        (cs.Lattice((2, 1), (-1, 2)), None, True),
        (turned(cs.Lattice.square(1), np.pi / 4), None, True),
        (turned(cs.Lattice.triangular(1), np.pi / 12), None, True),
        (turned(cs.Lattice.rectangular(1, 1.5), 0.3), 1.5, True),
        (turned(cs.Lattice.triangular(1), np.pi / 2), None, True),
        (cs.Lattice((np.e / 3, 0.1), (0.2, np.pi / 3)), 1.1, False),
    ],
)
def test_a_wave_on_a_lattice_is_the_carpets(lattice, neighbours, is_exact):
    wave = sym.wave(cs.Unbounded, lattice=lattice, neighbours=neighbours)
    assert wave.frequency.has(sp.Float) is not is_exact
    carpet = cs.Carpet(cilium(cs.Unbounded()), lattice, neighbours or lattice.spacing)
    assert_close(symbolic_wave(wave), runtime_wave(carpet), 1e-11)


def test_the_triangular_lattice_has_its_six_exact_neighbours():
    sites = [(sp.cos(n * sp.pi / 3), sp.sin(n * sp.pi / 3)) for n in range(6)]
    found = sym.wave(harmonics=(), lattice=cs.Lattice.triangular(1))
    assert sp.expand(found.frequency - sym.wave(harmonics=(), neighbours=sites).frequency) == 0


def test_a_turned_beat_is_a_lattice_turned_back():
    lattice, theta = cs.Lattice.square(1), np.pi / 6
    wave = sym.wave(harmonics=(), lattice=turned(lattice, -theta))
    k, q = turned(cs.Lattice((1.1, 0.4), (-0.7, 0.3)), theta).basis
    carpet = cs.Carpet(cs.Cilium(**SHAPE, theta=theta), lattice, 1)
    assert_close(symbolic_wave(wave), runtime_wave(carpet, k=k, q=q), 1e-11)


@pytest.mark.parametrize("fluid", [cs.Unbounded(np.pi / 30), cs.Wall()], ids=repr)
def test_long_floats_still_give_numbers(fluid):
    lattice = cs.Lattice.triangular(1)
    sites = np.array([(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)]) @ lattice.basis
    carpet = cs.Carpet(cilium(fluid, orders=()), lattice, sites)
    wave = sym.wave(fluid, harmonics=(), neighbours=sites)
    assert_close(symbolic_wave(wave), runtime_wave(carpet), 1e-11)
    at_one_height = wave.frequency.subs(sym.height, sp.Rational(7, 10))
    assert_close(value(at_one_height - 1, **MODEL | WAVE), runtime_wave(carpet)[0], 1e-11)


def test_a_lattice_in_metres_keeps_its_size():
    wave = sym.wave(cs.Unbounded, harmonics=(), lattice=cs.Lattice.triangular(3e-7))
    found = symbolic_wave(wave, size=0.004 * 3e-7, **{k: v / 3e-7 for k, v in WAVE.items()})
    carpet = cs.Carpet(cilium(cs.Unbounded(), orders=()), cs.Lattice.triangular(1), 1)
    assert_close(found, runtime_wave(carpet), 1e-11)


@pytest.mark.parametrize("orders", [(), (1,), (2,), (3,), (1, 4)])
def test_no_harmonic_of_the_coupling_is_left_out(orders):
    """A friction that varies as well as the force reaches the highest."""
    amplitudes = dict(zip("ABCD", (0.1, -0.05, 0.04, 0.08), strict=True))
    force, friction = (dict.fromkeys(orders, pair) for pair in ((0.1, -0.05), (0.04, 0.08)))
    bead = cs.Cilium(**SHAPE, force=force, friction=friction, fluid=cs.Unbounded())
    at = {f"{letter}{n}": each for letter, each in amplitudes.items() for n in orders}
    for theory in ("leading", "quadratic"):
        wave = sym.wave(cs.Unbounded, theory, orders, lattice=cs.Lattice.chain(0.9))
        carpet = cs.Carpet(bead, cs.Lattice.chain(0.9), 0.9)
        assert_close(symbolic_wave(wave, **at), runtime_wave(carpet, theory), 1e-10)
        drift = value(sym.pair(cs.Unbounded, theory, orders).drift, **MODEL | at, Delta=0.7)
        expected = cs.pair(bead, (0.9, -0.5), theory=theory).drift(0.7) / bead.free_frequency
        assert abs(drift - expected) < 1e-12 * SHAPE["size"]


def test_the_radius_alone_gives_a_second_harmonic():
    frequency = sym.wave(cs.Unbounded(), "quadratic", harmonics=()).frequency
    along = sp.expand(frequency.subs({"x": 1, "y": 0, "chi": 0}))
    assert along.coeff(sp.cos(2 * sym.kx)) == -3 * sym.radius**2 * sym.size / 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lattice": "square"}, "Lattice"),
        ({"neighbours": 1.5}, "with a lattice"),
        ({"neighbours": [(sp.Float(0), 0)]}, "own neighbour"),
        ({"lattice": cs.Lattice.square(1), "neighbours": 0.5}, "reaches no other"),
        ({"lattice": cs.Lattice.square(1), "neighbours": 20}, "give fewer"),
        ({"lattice": cs.Lattice.square(1), "neighbours": [(sym.x, 0)]}, "in numbers"),
        ({"lattice": cs.Lattice.square(1), "neighbours": [(0.5, 0), (-0.5, 0)]}, "no two sites"),
    ],
)
def test_neighbours_that_make_no_sense_are_refused(arguments, message):
    with pytest.raises((cs.InputError, cs.LimitError), match=message):
        sym.wave(**arguments)

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.reference import models


@pytest.fixture(params=models.VALUES, scope="module")
def model(request):
    return models.carpet(request.param), models.VALUES[request.param]


def assert_meets(carpet, found, expected, tolerance=1e-8):
    assert_allclose(found, expected, rtol=0, atol=tolerance * carpet.cilium.omega0)


@pytest.mark.parametrize("theory", ["leading", "averaged"])
def test_phase_averaged_theories(model, theory):
    carpet, values = model
    k, expected = np.array(values["k"]), values[theory]
    exponent = cs.growth_exponent(carpet, k[:, None], values["q"], theory=theory)
    assert_meets(carpet, cs.dispersion(carpet, k, theory=theory), expected["frequency"])
    assert_meets(carpet, exponent.real, expected["exponent_real"])
    assert_meets(carpet, exponent.imag, expected["exponent_imag"])


def test_published(model):
    carpet, values = model
    k, q, frequency, rate = values["published"].values()
    assert_meets(carpet, cs.dispersion(carpet, k, theory="published"), frequency)
    assert_meets(carpet, cs.growth_exponent(carpet, k, q, theory="published").real, rate)


def test_exact(model):
    carpet, values = model
    k, q = np.array(values["k"]), carpet.lattice.wavevectors((4, 3)).reshape(-1, 2)
    rates = np.sort(cs.growth_exponent(carpet, k[:, None], q, theory="exact").real)
    assert_meets(carpet, cs.dispersion(carpet, k, theory="exact"), values["exact"]["frequency"])
    assert_meets(carpet, rates, values["exact"]["sorted_growth_rates"], 1e-7)


def test_pair(model):
    carpet, values = model
    separation, lag, drift = values["pair"].values()
    assert_meets(carpet, cs.pair(carpet.cilium, separation, theory="averaged").drift(lag), drift)


@pytest.mark.parametrize(
    ("theory", "expected"),
    [("published", 1.3245), ("leading", 0.9125), ("averaged", 0.9214), ("exact", 0.8990)],
)
def test_the_synchronous_frequency_of_fig2a(theory, expected):
    carpet = cs.preset("fig2a")
    assert_meets(
        carpet, cs.dispersion(carpet, (0, 0), theory=theory), expected * carpet.cilium.omega0, 5e-5
    )


@pytest.mark.parametrize(
    ("sign", "omega", "decay"), [(-1, 0.716184, 9.74e-4), (1, 0.693732, 6.50e-4)]
)
def test_the_two_oblique_waves_of_fig2e(sign, omega, decay):
    carpet = cs.preset("fig2e")
    k, q = sign * np.array([1, 3]) * 2 * np.pi / 11, carpet.lattice.wavevectors((11, 11))
    slowest = cs.growth_exponent(carpet, k, q, theory="exact").real.ravel()[1:].max()
    found = [cs.dispersion(carpet, k, theory="exact"), -slowest]
    assert_meets(carpet, found, carpet.cilium.omega0 * np.array([omega, decay]), 5e-7)

from functools import cache

import mpmath as mp
import numpy as np
import pytest

from ciliasym.generated._potentials import _tail
from ciliasym.generated.fluids.wall.fourier import tensor as blake_fourier
from ciliasym.generated.fluids.wall.split import smooth as smooth_blake
from ciliasym.generated.fluids.wall.split import smooth_fourier as smooth_blake_fourier
from ciliasym.generated.fluids.wall_beads import fourier, green, split
from tests.generated import references
from tests.generated.references import WAVENUMBERS, assert_close, digits_for, exact_blake


def exact_smooth(x, y, z, z0, xi):
    def potential(name, *position):
        square = xi**2 * sum(c**2 for c in position)
        psi = 2 * xi / mp.sqrt(mp.pi) * mp.hyp1f1(0.5, 1.5, -square)
        return (
            psi if name == "psi" else square / xi**2 * psi + mp.exp(-square) / xi / mp.sqrt(mp.pi)
        )

    @cache
    def derivative(name, Z, *axes):
        return mp.diff(lambda *r: potential(name, *r), (x, y, Z), [axes.count(i) for i in range(3)])

    with mp.workdps(30):
        xi = mp.mpf(xi)
        return references.from_potentials(derivative, mp.mpf(z), mp.mpf(z0))


def exact_smooth_fourier(qx, qy, z, z0, xi):
    def psi(q, Z):
        terms = (mp.exp(s * q * Z) * mp.erfc(q / (2 * xi) + s * xi * Z) for s in (1, -1))
        return mp.pi / q * sum(terms)

    @cache
    def vertical(name, Z, order):
        q = mp.hypot(qx, qy)
        if name == "psi":
            return mp.diff(psi, (q, Z), (0, order))
        return mp.diff(psi, (q, Z), (1, order)) / q

    def derivative(name, Z, *axes):
        in_plane = mp.fprod(1j * mp.mpf((qx, qy)[i]) for i in axes if i < 2)
        return in_plane * vertical(name, Z, axes.count(2))

    with digits_for(qx):
        xi = mp.mpf(xi)
        return references.from_potentials(derivative, mp.mpf(z), mp.mpf(z0))


@pytest.mark.parametrize("distance", [0, 1e-200, 1e-6, 0.3, 0.76, 0.78, 2, 9])
@pytest.mark.parametrize(("z", "z0"), [(0.25, 0.25), (1.25, 0.75)])
def test_smooth_tensor(distance, z, z0):
    arguments = (0.6 * distance, -0.8 * distance, z, z0, 1.3)
    assert_close(smooth_blake(*arguments), exact_smooth(*arguments), 1e-13)


def test_the_rest_of_the_tensor_is_a_gaussian():
    rest = [
        abs(smooth_blake(rho, 0, 1.1, 0.9, 2) - exact_blake(rho, 0, 1.1, 0.9)).max()
        for rho in (1, 2, 3)
    ]
    assert rest[0] > 1e-4
    assert np.all(rest < np.exp(-((2 * np.array([1, 2, 3])) ** 2)))


@pytest.mark.parametrize(("z", "z0", "xi"), [(0.5, 0.25, 1), (0.75, 1, 0.5), (3, 3, 40)])
def test_smooth_transform(z, z0, xi):
    for q in WAVENUMBERS:
        # Below 1e-17 the transform has reached its limit, and the reference only gets slower.
        expected = exact_smooth_fourier(0.6 * max(q, 1e-17), -0.8 * max(q, 1e-17), z, z0, xi)
        # Rounding q shifts the Gaussian's exponent, which is large in the tail.
        rtol = 1e-13 * (1 + (q / xi) ** 2)
        assert_close(smooth_blake_fourier(0.6 * q, -0.8 * q, z, z0, xi), expected, rtol)


@pytest.mark.parametrize("wavevector", [(0, 0), (0.05, -0.07), (1, -2)])
def test_the_two_forms_are_a_transform_pair(wavevector):
    def rest(x, y):
        blake = np.moveaxis(references.blake(x, y, 1.4, 0.5), (0, 1), (2, 3)) / (8 * np.pi)
        return blake - smooth_blake(x, y, 1.4, 0.5, 1.1)

    expected = blake_fourier(*wavevector, 1.4, 0.5) - references.transform(rest, wavevector, 0.1, 6)
    assert_close(smooth_blake_fourier(*wavevector, 1.4, 0.5, 1.1), expected, 1e-12)


@pytest.mark.parametrize("wavevector", [(0, 0), (0.05, -0.07), (1, -2)])
def test_between_beads_the_two_forms_are_a_transform_pair(wavevector):
    def rest(x, y):
        return green.tensor(x, y, 1.4, 0.5, 0.2, 0.3) - split.smooth(x, y, 1.4, 0.5, 1.1, 0.2, 0.3)

    expected = fourier.tensor(*wavevector, 1.4, 0.5, 0.2, 0.3)
    expected -= references.transform(rest, wavevector, 0.1, 6)
    assert_close(split.smooth_fourier(*wavevector, 1.4, 0.5, 1.1, 0.2, 0.3), expected, 1e-12)


def test_nothing_overflows_far_from_the_wall():
    q = np.array([0, 1e-3, 1, 1e3, 1e6])
    assert np.isfinite(smooth_blake_fourier(q, q, 1e4, 2e4, 50)).all()
    assert np.isfinite(smooth_blake(q, q, 1e4, 2e4, 50)).all()


@pytest.mark.parametrize("w", [0, 0.4, 1.1])
def test_every_term_of_the_series_near_zero(w):
    """Past the series' cut-off, as below it the last term is hidden by round-off."""
    with mp.workdps(30):
        u = mp.mpf("0.2")
        both = sum(mp.exp(2 * s * u * w) * mp.erfc(u + s * w) for s in (1, -1))
        expected = float((both - 2 * mp.exp(-2 * u * w)) / u)
    assert _tail(0.2, w) == pytest.approx(expected, abs=0.05 * 0.2**12)

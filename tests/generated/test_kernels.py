import mpmath as mp
import numpy as np
import pytest

from ciliasym.generated.fluids.wall import leading
from ciliasym.generated.fluids.wall.kernels import kernels
from ciliasym.generated.fluids.wall_beads import kernels as bead_kernels
from ciliasym.generated.fluids.wall_beads import leading as bead_leading
from ciliasym.generated.kernels import fourier_harmonic
from tests.generated.references import WAVENUMBERS, assert_close, digits_for

AMPLITUDES = (0.5, 0.3, -0.1, 0.4)


def printed_kernels(p, direction, chi, regulator):
    """The paper's formulas, and the odd kernel."""
    p, pc, pb = mp.mpf(p), mp.cos(direction), mp.sin(direction)
    cos, sin, decay = mp.cos(chi), mp.sin(chi), mp.exp(-2 * p)
    first = (mp.exp(-2 * p * regulator) - decay) / p
    second, third = (1 - p) * decay, (1 + p) * decay
    g0 = 2 * first * (3 - (cos * pc) ** 2) + 4 * second * (1 - (cos * pb) ** 2) - 4 * third * cos**2
    g1 = first * (pb**2 - (sin * pc) ** 2) + 2 * second * (pc**2 - (sin * pb) ** 2)
    g1 += 2 * third * cos**2
    g2 = 2 * (first - 2 * second) * sin * pb * pc
    A, B, C, D = AMPLITUDES
    M, S = g0 + g1 * (A - 2 * C) + g2 * (B - 2 * D), g1 * (2 * B - D) - g2 * (2 * A - C)
    return [float(g) for g in (g0, g1, g2, 8 * p * decay * cos * pc, M, S)]


@pytest.mark.parametrize("regulator", [0, 1e-9, 0.45, 1, 1.7])
def test_each_kernel_keeps_its_relative_accuracy(regulator):
    """No input is near a kernel's change of sign, where round-off would decide."""
    expected = []
    for p in WAVENUMBERS:
        with digits_for(p):
            expected.append(printed_kernels(p, 2.2, 0.5, regulator))
    actual = kernels(WAVENUMBERS, np.cos(2.2), np.sin(2.2), 0.5, regulator, *AMPLITUDES, 1)
    np.testing.assert_allclose(np.transpose(actual), expected, rtol=2e-13, atol=0)


@pytest.mark.parametrize("regulator", [0, 0.2])
def test_the_origin_takes_the_limit(regulator):
    with digits_for(1e-40):
        expected = printed_kernels(1e-40, 2.2, 0.5, regulator)
    assert_close(
        kernels(0, np.cos(2.2), np.sin(2.2), 0.5, regulator, *AMPLITUDES, 1), expected, 1e-15
    )


def test_the_kernels_stand_for_the_transform_of_the_first_harmonic():
    q, height, tables = np.array([0.3, 1.1]), 0.8, np.zeros((2, 3, 2))
    tables[:, 1] = np.reshape(AMPLITUDES, (2, 2))
    *_, g3, M, S = kernels(q * height, 0.6, -0.8, 0.5, 0, *AMPLITUDES, height)
    barely_smoothed = leading.smooth_fourier(0.6 * q, -0.8 * q, height, 0, 0.5, *tables, 1e14)
    assert_close(fourier_harmonic(M - g3, S, height), barely_smoothed[:, 1], 1e-13)


def test_those_of_beads_do_too():
    q, height, tables = np.array([0, 0.05, 1.1]), 0.8, np.zeros((2, 3, 2))
    tables[:, 1] = np.reshape(AMPLITUDES, (2, 2))
    *_, g3, M, S = bead_kernels.kernels(q * height, 0.6, -0.8, 0.5, 0, *AMPLITUDES, height, 0.2)
    # Smoothing keeps what a bead does at no separation, which is the same at every q.
    smoothed = bead_leading.smooth_fourier(0.6 * q, -0.8 * q, height, 0, 0.5, *tables, 1e7, 0.2)
    contact = smoothed[:, 1] - fourier_harmonic(M - g3, S, height)
    np.testing.assert_allclose(contact, contact[0], rtol=0, atol=1e-6)

"""generated/waves.py against a ring of phase oscillators, written out in mpmath."""

import mpmath as mp
import pytest

from ciliasym.generated import waves
from tests.generated.references import assert_close

BONDS = {1: 0.3 - 0.7j, -1: -0.2 + 0.1j, 2: 0.05 + 0.4j}  # H_n at r_i − r_j
orders = pytest.mark.parametrize("n", [1, 3])


def influence(n, harmonic, difference):
    return harmonic * mp.expj(n * difference) + mp.conj(harmonic) * mp.expj(-n * difference)


def lattice_sum(k):
    return complex(sum(harmonic * mp.expj(-k * r) for r, harmonic in BONDS.items()))


@orders
def test_frequency_and_exponent(n):
    k, q = 0.8, -0.35

    def rate(amplitude):
        def phase(position):
            return -k * position + amplitude * mp.expj(q * position)

        return sum(influence(n, harmonic, phase(0) - phase(-r)) for r, harmonic in BONDS.items())

    sums = [lattice_sum(n * k + shift) for shift in (0, q, -q)]
    assert_close(waves.frequency_term(sums[0]), rate(0), 1e-14)
    assert_close(waves.exponent_term(n, *sums), mp.diff(rate, 0), 1e-14)


@orders
@pytest.mark.parametrize("lag", [1e-9, 0.9, -4])
@pytest.mark.parametrize("backward", [BONDS[-1], BONDS[1]])
def test_drift_and_potential(n, lag, backward):
    def drift(lag):
        return influence(n, BONDS[1], lag) - influence(n, backward, -lag)

    with mp.workdps(40):
        expected = drift(mp.mpf(lag)), -mp.quad(drift, [0, lag])
    assert_close(waves.drift_term(n, BONDS[1], backward, lag), expected[0], 1e-14)
    assert_close(waves.potential_term(n, BONDS[1], backward, lag), expected[1], 1e-14)

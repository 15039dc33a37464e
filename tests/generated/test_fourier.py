import mpmath as mp
import numpy as np
import pytest

from ciliasym.generated.fluids.wall.fourier import pumped_flow
from ciliasym.generated.fluids.wall.fourier import tensor as blake_fourier
from ciliasym.generated.fluids.wall_beads import fourier as beads
from tests.generated import references
from tests.generated.references import WAVENUMBERS, assert_close, digits_for, exact_blake


@pytest.mark.parametrize(("z", "z0"), [(1.25, 0.75), (0.5, 0.75), (1, 1), (2, 2**-20)])
def test_the_transform_solves_the_boundary_value_problem(z, z0):
    for q in WAVENUMBERS:
        with digits_for(q):
            expected = references.blake_fourier(0.6 * q, -0.8 * q, z, z0)
        # Next to the wall, the source and its image cancel to a fraction z0/z.
        rtol = 1e-15 * (10 + q) * max(1, z / z0)
        assert_close(blake_fourier(0.6 * q, -0.8 * q, z, z0), expected, rtol)


@pytest.mark.parametrize(("z", "z0"), [(1.7, 0.6), (0.5, 1.5)])
def test_quadrature_of_the_transform_gives_the_blake_tensor(z, z0):
    x, y = 0.5, -0.3
    turn = 2 * np.pi * np.arange(96) / 96
    rings = {}

    def ring(q):
        if q not in rings:
            qx, qy = q * np.cos(turn), q * np.sin(turn)
            waves = np.exp(1j * (qx * x + qy * y))
            rings[q] = q * np.tensordot(waves, blake_fourier(qx, qy, z, z0), 1) / (2 * np.pi * 96)
        return rings[q]

    inverse = [
        [mp.fp.quad(lambda q, i=i, j=j: ring(q)[i, j], [0, 2, 10, 45]) for j in range(3)]
        for i in range(3)
    ]
    assert_close(inverse, exact_blake(x, y, z, z0), 1e-12)


def test_at_zero_wavevector_the_flow_is_uniform_above_the_source_and_sheared_below():
    flows = blake_fourier(0, 0, [0.25, 0.75, 9], 0.75)
    assert_close(flows, np.multiply.outer([0.25, 0.75, 0.75], np.diag([1, 1, 0])), 1e-16)


def test_pumped_flow():
    with mp.workdps(80):
        far_above = references.blake_fourier(1e-30, 0, 50, 0.75)[0][0]
    assert_close(pumped_flow(-3, 0.75), -3 * far_above, 1e-15)
    assert_close(beads.pumped_flow(-3, 0.75, 0.2, 0.3), -3 * far_above, 1e-15)


@pytest.mark.parametrize(("z", "z0"), [(1.25, 0.5), (0.5, 1.25)])
def test_between_beads_faxens_operators_act_on_the_transform(z, z0):
    def entry(i, j, rises, sinks):
        def value(z, z0):
            return references.blake_fourier(0.6, -0.8, z, z0)[i][j]

        return mp.diff(value, (z, z0), (2 * rises, 2 * sinks))

    # ∇² is ∂²/∂z² − q², and q = 1.
    target, source = ([1 - radius**2 / 6, radius**2 / 6] for radius in (0.2, 0.3))
    with mp.workdps(20):
        terms = np.reshape(
            [complex(entry(*index)) for index in np.ndindex(3, 3, 2, 2)], (3, 3, 2, 2)
        )
    assert_close(beads.tensor(0.6, -0.8, z, z0, 0.2, 0.3), terms @ source @ target, 1e-14)

import numpy as np
import pytest
from scipy.integrate import quad

from ciliasym.generated import filament
from tests.generated.references import assert_close, exact_tensor


def test_spheres_apart_couple_by_faxens_operators():
    expected = exact_tensor("Unbounded", 0.9, -0.4, 0.3, 0, 0.5, 0.5)
    assert_close(filament.sphere_tensor(0.9, -0.4, 0.3, 0.5), expected, 1e-15)


@pytest.mark.parametrize("distance", [0, 0.3, 0.9])
def test_overlapping_spheres_move_with_the_mean_flow_over_their_surface(distance):
    def flow(cos, axis):
        """Of a sphere of radius 1/2 at the origin, on the other, averaged round their axis."""
        square = distance**2 + 0.25 + distance * cos
        along = (distance + cos / 2) ** 2 / square
        share, r = (along, (1 - along) / 2)[axis], max(square**0.5, 0.5)
        return (1 + share + (1 - 3 * share) / (12 * r**2)) / (8 * np.pi * r)

    expected = [quad(flow, -1, 1, (axis,), points=[-distance])[0] / 2 for axis in (0, 1, 1)]
    assert_close(filament.sphere_tensor(distance, 0, 0, 0.5), np.diag(expected), 1e-10)


def test_a_line_of_spheres_moves_as_a_cylinder():
    radius = filament.line_sphere_radius(0.2)

    def mismatch(s):
        return filament.sphere_tensor(s, 0, 0, radius)[0, 0] - exact_along(s)

    def exact_along(s):
        return (2 * s**2 + 0.04) / (8 * np.pi * (s**2 + 0.04) ** 1.5)

    assert abs(quad(mismatch, 0, 2 * radius)[0] + quad(mismatch, 2 * radius, np.inf)[0]) < 1e-10


def test_the_stroke():
    assert (filament.beat_force(3, 4), filament.beat_response(3, 4)) == (12, 0.75)


@pytest.mark.parametrize("scale", [0.3, 0.9, 1.1, 50])
def test_overlap_completes_faxens_form(scale):
    gap = scale * np.array([0.6, -0.48, 0.64])
    missing = filament.sphere_tensor(*gap, 0.5) - exact_tensor("Unbounded", *gap, 0, 0.5, 0.5)
    for found in filament.overlap_tensor(*gap, 0.5), filament.overlap_tensor_scalar(*gap, 0.5):
        np.testing.assert_allclose(np.reshape(found, (3, 3)), missing, rtol=0, atol=1e-14)


def test_the_core_makes_a_line_of_larger_spheres_move_as_the_true_ones():
    true = filament.line_sphere_radius(0.2)

    def lacking(s, axis):
        small, large = (filament.sphere_tensor(s, 0, 0, radius) for radius in (true, 0.7))
        return 2 * (small - large)[axis, axis]

    edges = [(0, 2 * true), (2 * true, 1.4), (1.4, np.inf)]
    expected = [sum(quad(lacking, *edge, (axis,))[0] for edge in edges) for axis in (0, 1)]
    assert filament.core_mobility(0.2, 0.7) == pytest.approx(expected, rel=1e-7)

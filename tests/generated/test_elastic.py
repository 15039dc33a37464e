import numpy as np

from ciliasym.generated import elastic
from tests.generated.references import assert_close

RADIUS, HEIGHT, CHI, SPRINGS = 0.4, 1.1, 0.5, (3.0, 5.0)
STATE = np.array([0.9, 0.05, -0.03])


def drive(angle):
    return 1 + 0.3 * np.sin(angle)


def friction(angle):
    return 0.7 + 0.2 * np.cos(2 * angle)


def mobilities(z):
    return -0.1 / z, -0.25 / z


def position(angle, stretch, offset):
    c, u = np.array([1, 0, 0]), np.array([0, -np.sin(CHI), np.cos(CHI)])
    outward = np.cos(angle) * c + np.sin(angle) * u
    return HEIGHT * np.array([0, 0, 1]) + (RADIUS + stretch) * outward + offset * np.cross(c, u)


def jacobian(function, state, step=1e-5):
    return np.transpose(
        [(function(*state + s) - function(*state - s)) / (2 * step) for s in step * np.eye(3)]
    )


def cartesian_rates(*state):
    """The force and the mobility in x, y and z, and then the chain rule."""
    slopes = np.imag([position(*state + 1e-30j * axis) for axis in np.eye(3)]).T * 1e30
    frame = slopes / np.linalg.norm(slopes, axis=0)
    force = frame @ [drive(state[0]), *(-np.array(SPRINGS) * state[1:])]
    parallel, normal = mobilities(position(*state)[2])
    return np.linalg.solve(
        slopes, (1 / friction(state[0]) + np.array([parallel, parallel, normal])) * force
    )


def test_the_three_formulas_make_up_the_motion():
    slopes = jacobian(position, STATE)
    rises, own = slopes[2] / np.linalg.norm(slopes, axis=0), mobilities(position(*STATE)[2])
    for twin in ("", "_scalar"):
        force = getattr(elastic, f"elastic_force{twin}")(drive(STATE[0]), *SPRINGS, *STATE[1:])
        velocity = getattr(elastic, f"free_velocity{twin}")(
            *force, friction(STATE[0]), *own, *rises
        )
        rates = getattr(elastic, f"polar_rates{twin}")(*velocity, RADIUS + STATE[1])
        assert_close(rates, cartesian_rates(*STATE), 1e-10)


def test_the_adjoint_is_minus_the_transposed_jacobian():
    gradient, angle, z = np.array([0.8, -0.6, 0.4]), STATE[0], position(*STATE)[2]
    profiles = [drive(angle + 1e-30j), friction(angle + 1e-30j), *mobilities(z + 1e-30j)]
    with_slopes = [part for each in profiles for part in (each.real, each.imag * 1e30)]
    found = elastic.adjoint_rates(*gradient, *STATE, RADIUS, CHI, *SPRINGS, *with_slopes)
    assert_close(found, -jacobian(cartesian_rates, STATE).T @ gradient, 1e-8)


def test_relaxation_time():
    assert elastic.relaxation_time(3, 4) == 0.75

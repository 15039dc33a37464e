"""References for the generated functions, reached by other routes than the derivation's."""

import mpmath as mp
import numpy as np

AXES = range(3)
KINDS = ("Wall", "Unbounded", "FreeSurface")
# From where naive formulas lose every digit to where they overflow, and across each series' cut.
WAVENUMBERS = [1e-300, 1e-100, 1e-17, 1e-8, 1e-3, 0.06, 0.07, 0.12, 0.13, 0.6, 3, 40, 300, 1e3]


def digits_for(p):
    """Enough precision to survive cancellations of order p³."""
    return mp.workdps(40 + 3 * max(0, -int(np.log10(p))))


def assert_close(actual, expected, rtol):
    """Each entry within rtol of the largest."""
    expected = np.array(expected, dtype=complex)
    assert np.shape(actual) == expected.shape
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(actual, expected, rtol=0, atol=rtol * abs(expected).max() + 1e-300)


def blake(x, y, z, z0, direct=1):
    """8πG as Stokeslet, image, Stokes doublet and source doublet. For mpmath or NumPy numbers."""
    d, R = (x, y, z - z0), (x, y, z + z0)

    def stokeslet(r, i, j):
        length = sum(c * c for c in r) ** 0.5
        return (i == j) / length + r[i] * r[j] / length**3

    def doublets(i, j):
        length = sum(c * c for c in R) ** 0.5
        dipole = (i == j) / length**3 - 3 * R[i] * R[j] / length**5
        slope = (z0 - R[2]) * dipole + ((i == 2) * R[j] - (j == 2) * R[i]) / length**3
        return 2 * z0 * (-slope if j == 2 else slope)

    return [
        [(direct and stokeslet(d, i, j)) - stokeslet(R, i, j) + doublets(i, j) for j in AXES]
        for i in AXES
    ]


def exact_blake(*position, direct=1):
    with mp.workdps(60):
        tensor = mp.matrix(blake(*map(mp.mpf, position), direct)) / (8 * mp.pi)
    return np.array(tensor.tolist(), dtype=float)


def points(kind, x, y, z, z0, direct=1):
    """8πG between points, in any of the three fluids."""
    if kind == "Wall":
        return blake(x, y, z, z0, direct)

    def stokeslet(r, i, j):
        length = sum(c * c for c in r) ** 0.5
        return (i == j) / length + r[i] * r[j] / length**3

    mirror = (1, 1, -1) if kind == "FreeSurface" else (0, 0, 0)
    d, R = (x, y, z - z0), (x, y, z + z0)
    return [
        [(direct and stokeslet(d, i, j)) + mirror[j] * stokeslet(R, i, j) for j in AXES]
        for i in AXES
    ]


def exact_tensor(kind, x, y, z, z0, target_radius, source_radius, direct=1):
    """G between beads, with Faxén's operators as finite differences in 120 digits."""

    def averaged(function, radius, height):
        def value(place):
            steps = [mp.matrix(np.eye(4)[axis]) * mp.mpf("1e-15") for axis in (0, 1, height)]
            around = sum((function(place + s) + function(place - s) for s in steps), mp.zeros(3))
            here = function(place)
            return here + mp.mpf(radius) ** 2 / 6 * (around - 6 * here) * mp.mpf("1e30")

        return value if radius else function

    with mp.workdps(120):
        tensor = averaged(lambda at: mp.matrix(points(kind, *at, direct)), target_radius, 2)
        tensor = averaged(tensor, source_radius, 3)(mp.matrix([x, y, z, z0])) / (8 * mp.pi)
    return np.array(tensor.tolist(), dtype=float)


def blake_fourier(qx, qy, z, z0):
    """A free Stokeslet, less the decaying Stokes flow that has its velocity on the wall."""
    qx, qy, z, z0 = map(mp.mpf, (qx, qy, z, z0))
    q = mp.hypot(qx, qy)
    along, up = mp.matrix([qx / q, qy / q, 0]), mp.matrix([0, 0, 1])

    def stokeslet(Z):
        mixed = along * up.T + up * along.T
        shape = 2 * mp.diag([1, 1, 0]) + (1 + q * abs(Z)) * (up * up.T - along * along.T)
        return mp.exp(-q * abs(Z)) / (4 * q) * (shape - 1j * q * Z * mixed)

    down = up - 1j * along
    carried = mp.exp(-q * z) * (mp.eye(3) + q * z * down * down.T)
    return (stokeslet(z - z0) - carried * stokeslet(-z0)).tolist()


def from_potentials(derivative, z, z0):
    """The image system, given derivative(name, Z, *axes) of the potentials "B" and "psi"."""

    def stokeslet(Z, i, j):
        return (2 * derivative("psi", Z) if i == j else 0) - derivative("B", Z, i, j)

    def entry(i, j):
        Z, mirror = z + z0, -1 if j == 2 else 1

        def harmonic(*axes):
            monopole = derivative("psi", Z, *axes) if j == 2 else 0
            return 2 * (monopole + z0 * mirror * derivative("psi", Z, j, *axes))

        images = z * harmonic(i) - (harmonic() if i == 2 else 0) - mirror * stokeslet(Z, i, j)
        return (stokeslet(z - z0, i, j) + images) / (8 * mp.pi)

    return [[entry(i, j) for j in AXES] for i in AXES]


def beat_average(x, y, height, radius, chi, force, friction, samples=48, tensor=blake):
    """H_0/size to H_(K+1)/size, by the trapezoidal rule over both angles."""
    angle = 2 * np.pi * np.arange(samples) / samples
    turns = np.outer(np.arange(1, len(force) + 1), angle)
    f, zeta = (1 + t[:, 0] @ np.cos(turns) + t[:, 1] @ np.sin(turns) for t in (force, friction))
    slope = (zeta / f) / np.mean(zeta / f)
    orders = np.fft.fftfreq(samples, 1 / samples)
    orders[0] = np.inf
    phase = angle + np.fft.ifft(np.fft.fft(slope) / orders).imag

    c, u = np.array([1, 0, 0]), np.array([0, -np.sin(chi), np.cos(chi)])
    arm = radius * (np.outer(c, np.cos(angle)) + np.outer(u, np.sin(angle)))
    tangent = np.outer(u, np.cos(angle)) - np.outer(c, np.sin(angle))
    apart = arm[:, :, None] - arm[:, None, :]
    G = tensor(x + apart[0], y + apart[1], height + arm[2][:, None], height + arm[2][None, :])
    coupling = np.einsum("ai,abij,bj->ij", tangent, np.array(G), tangent) / 2  # 4π/8π
    waves = np.exp(-1j * np.outer(np.arange(len(force) + 2), phase)) * slope / samples
    return np.einsum("mi,ij,mj->m", waves * zeta / f, coupling, waves.conj() * f)


def truncated_average(order, x, y, height, radius, chi, force, friction, tensor=blake):
    """`beat_average`'s Taylor polynomial in a factor that scales the radius and the harmonics."""
    scales = 0.05 * np.cos(np.pi * (np.arange(12) + 0.5) / 12)
    values = [
        beat_average(x, y, height, s * radius, chi, s * force, s * friction, 48, tensor)
        for s in scales
    ]
    return np.polynomial.polynomial.polyfit(scales, values, 11)[: order + 1].sum(axis=0)


def transform(function, wavevector, step, reach):
    """∫ function(x, y) exp(−i q·ρ) d²ρ, for a smooth function that is negligible past `reach`."""
    line = np.arange(-reach, reach, step)
    x, y = line[:, None], line[None, :]
    waves = np.exp(-1j * (wavevector[0] * x + wavevector[1] * y))
    return np.tensordot(waves, function(x, y), 2) * step**2

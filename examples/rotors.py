"""Known results for pairs of rotors beside ours, and the error of the phase reduction.

It prints the two tables of docs/elastic.md.
"""

import warnings

import numpy as np

import ciliasym as cs

LEVEL, OMEGA_TAU = np.pi / 2, 7.7


def on_springs(cilium, omega_tau):
    """The cilium with the stiffness at which Ωτ has this value."""
    friction = 4 * np.pi * cilium.viscosity * cilium.size
    return cilium.replace(stiffness=friction * cilium.free_frequency / omega_tau)


def free_rotor(bead_radius):
    """A small level rotor with a constant force, in unbounded fluid."""
    rigid = cs.Cilium(0.03, 1, 1.5 * bead_radius, chi=LEVEL, fluid=cs.Unbounded())
    return on_springs(rigid, OMEGA_TAU)


def reduced(cilium, distance):
    with warnings.catch_warnings(action="ignore", category=cs.ValidityWarning):
        return cs.pair(cilium, (distance, 0), theory="averaged")


def reduced_exponent(cilium, distance):
    """Of a small change of the stable lag under `averaged`, in units of Ω."""
    pair = reduced(cilium, distance)
    lag = min(pair.stable_lags, key=abs)
    return float(pair.drift(lag + 1e-5) - pair.drift(lag - 1e-5)) / 2e-5 / cilium.free_frequency


def full_run(cilium, distance, lag, beats):
    return cs.simulate(cs.FiniteArray(cilium, [(0, 0), (distance, 0)]), [lag, 0], beats, tol=1e-10)


def full_exponent(cilium, distance):
    """The same for the full motion of two rotors that lock in phase. It may be complex."""
    run = full_run(cilium, distance, 1e-3, 300)
    wave = cs.measure_wave(run, samples=1)
    # Seen once a period, the lag is a sum of two exponentials, so it obeys a short recurrence.
    periods = wave.frequency / cilium.free_frequency
    array = cs.FiniteArray(cilium, [(0, 0), (distance, 0)])
    seen = cs.simulate(array, [1e-4, 0], 8 / periods, frames_per_beat=periods, tol=1e-12)
    lag = (seen["phase"][:, 0] - seen["phase"][:, 1]).values
    recurrence = np.linalg.lstsq(np.column_stack([lag[1:-1], lag[:-2]]), lag[2:])[0]
    turning = np.abs(np.angle(np.roots([1, *-recurrence]))).max() * periods / (2 * np.pi)
    return complex(-wave.decay_rate / cilium.free_frequency, turning)


def rigid_rotors():
    """The exponent a cycle of two rigid rotors near a wall: by the formula, and ours."""
    bead, height, distance, depth = 0.01, 0.2, 10, 0.5
    cilium = cs.Cilium(0.03, height, 1.5 * bead, chi=LEVEL, force={2: (0, -depth)})
    known = -4 * np.pi * 9 * bead * height**2 / distance**3 * (1 - np.sqrt(1 - depth**2)) / depth
    return known, 2 * np.pi * reduced_exponent(cilium, distance)


def elastic_rotors(bead_radius):
    """The exponent of two free rotors a unit apart: by the formula, `averaged`, and in full."""
    cilium = free_rotor(bead_radius)
    return -9 * bead_radius / 4 * OMEGA_TAU, reduced_exponent(cilium, 1), full_exponent(cilium, 1)


def upright_rotors():
    """The wave of two upright rotors above a wall, and their lag."""
    cilium = cs.Cilium(0.5, 1, 0.015, stiffness=0.1, wall_friction=True)
    run = full_run(cilium, 2, 0, 2000)
    wave = cs.measure_wave(run, samples=1)
    return wave, abs(2 * wave.k[0]), abs(reduced(cilium, 2).stable_lags).min()


def errors_of_averaged(delay):
    """The exponents of `averaged` and of the full motion, where coupling × Ωτ is `delay`."""
    trial = 1e-4
    coupling = np.abs(reduced(free_rotor(trial), 1).coupling(np.linspace(0, 7, 700))).max()
    return elastic_rotors(trial * delay / (coupling * OMEGA_TAU))[1:]


def main():
    print("Rigid rotors, a cycle: formula {:.4g}, averaged {:.4g}".format(*rigid_rotors()))
    for bead_radius in (5e-5, 5e-3):
        text = "formula {:.4g}, averaged {:.4g}, full motion {:.4g}"
        print(f"Elastic rotors, r/d = {bead_radius}:", text.format(*elastic_rotors(bead_radius)))
    print(f"κL at r/d = 0.005/L: {-reduced_exponent(free_rotor(5e-3), 1) / (2 * np.pi):.4f}")
    wave, lag, reduced_lag = upright_rotors()
    print(f"Upright rotors: {wave.state}, {wave.kind}, lag {lag:.3f}; averaged {reduced_lag:.3f}")
    for delay in (0.03, 0.1, 0.3):
        averaged, full = errors_of_averaged(delay)
        error = averaged / full.real - 1
        print(f"coupling × Ωτ = {delay}: averaged {averaged:.4g}, full {full:.4g}, {error:+.0%}")


if __name__ == "__main__":
    main()

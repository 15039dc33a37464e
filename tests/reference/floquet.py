"""Floquet exponents from the variational equation. It shares no code with the package."""

import numpy as np
from scipy.integrate import solve_ivp


def floquet(rates, start, period, nudge=1e-5):
    """Where dy/dt = rates(y) leads in one period, and the exponents, the largest first."""
    count = len(start)

    def varied(_time, both):
        at, *columns = both.reshape(count + 1, count)
        changes = [(rates(at + nudge * d) - rates(at - nudge * d)) / (2 * nudge) for d in columns]
        return np.concatenate([rates(at), *changes])

    both = np.append(start, np.eye(count))
    end = solve_ivp(varied, (0, period), both, "DOP853", rtol=1e-9, atol=1e-9).y[:, -1]
    multipliers = np.linalg.eigvals(end[count:].reshape(count, count)).astype(complex)
    return end[:count], np.log(multipliers[np.argsort(-np.abs(multipliers))]) / period

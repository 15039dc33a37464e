"""The drift of two cilia, and its potential."""

import sympy as sp

from ciliasym.derive.mathematics import kernels, pair, waves
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import S, lag, v


def claims() -> list[str]:
    form = pair.FORM.xreplace(kernels.combinations()).xreplace(pair.real_kernels())
    strength = 2 * kernels.combinations()[S].xreplace(pair.real_kernels())
    simple = [strength * sp.sin(lag), -2 * strength * sp.sin(lag / 2) ** 2]
    drift, potential = waves.pair_terms()
    return [
        prove("The drift is real.", waves.pair_rate() - drift, normal_form=sp.expand_complex),
        prove(
            "It is minus the slope of the potential.",
            drift + potential.diff(lag),
            normal_form=lambda e: e.rewrite(sp.exp),
        ),
        prove("The harmonics enter as in Fourier space.", form - 2 * pair.harmonic()),
        prove(
            "At any separation and orientation, dΔ/dt = 2Ω̄βŠ sin Δ and U = 2Ω̄βŠ (cos Δ − 1).",
            sp.Matrix(pair.terms(pair.harmonic())) - sp.Matrix(simple),
        ),
        prove(
            "Far from the wall the image drops out.",
            pair.far_from_wall() - pair.harmonic().subs(v, 0),
        ),
    ]

"""The section on waves and their stability."""

from collections.abc import Sequence

from ciliasym.derive.mathematics import waves
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    frequency, exponent = waves.wave_terms()
    return markdown.section(
        "Waves and their stability",
        markdown.premise(
            "a wave",
            """The cilia are alike and stand on an endless lattice. Their phases are a plane wave
            with a small perturbation.""",
        ),
        equation(
            r"\bar\varphi(r, t) =",
            waves.WAVE_PHASE,
            r"+ \mathrm{small} \times e^{i q r + \sigma t}",
        ),
        """Here kr and qr are scalar products. Put this into (@averaged). The lattice enters only
        through the sums""",
        equation(r"\mathcal H_n(k) = \sum_{r \ne 0} H_n(r) e^{-i k r}", label="sum"),
        """Write ℋ, ℋ⁺ and ℋ⁻ for ℋₙ at nk, nk + q and nk − q, and a bar over them for the
        conjugate. The orders 0 and 1 in the perturbation give""",
        equation(
            r"\frac{\omega}{\bar\Omega} = 1 + \mathcal H_0(0) + \sum_{n \ge 1}",
            waves.real_part(frequency),
        ),
        equation(r"\frac{\sigma}{\bar\Omega} = \sum_{n \ge 1}", exponent, label="exponent"),
        """The wave is stable if Re σ is negative for all q ≠ 0. At leading order only n = 1 is
        left, and by (@M and S) the real part of σ holds S alone.""",
        markdown.proved(*claims),
    )

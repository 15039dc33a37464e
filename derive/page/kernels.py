"""The section on the kernels."""

from collections.abc import Sequence

from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import kernels
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import M, S, decay, g0, g1, g2, g3, quotient, regulator


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    found = kernels.kernels(WALL)
    return markdown.section(
        "The kernels",
        """Transform the three modes in (@leading). Put p = hq, and let p̂ be the direction of q,
        along c and b. K̂₁,₁ is real, with a part that is even in q and a part that is odd. The other
        two are even, and conjugate to each other. So four real kernels make them up:""",
        *(
            equation(
                rf"\hat K_{{{nu},{mu}}} =",
                kernels.scale(),
                r"\Big(",
                value,
                r"\Big)",
                label="kernels",
            )
            for (nu, mu), value in kernels.DEFINITIONS.items()
        ),
        "To find them, put Ĝ from (@five), at z = z₀ = h, into the modes from (@modes) on. With",
        equation(
            "E =",
            kernels.explicit(decay),
            r", \qquad Q =",
            kernels.explicit(quotient).subs(regulator, 0),
        ),
        "the result is",
        *(equation(name, "=", found[name]) for name in (g0, g1, g2, g3)),
        "With these definitions and the real amplitudes, (@leading) becomes",
        equation(
            r"\frac{\hat H_1}{\beta} =", kernels.fourier_harmonic().subs(M, M - g3), label="M and S"
        ),
        equation(M, "=", found[M]),
        equation(S, "=", found[S]),
        """M multiplies cos Δ in H and sets the frequency; S multiplies sin Δ and sets the
        stability. g₃ is there because the wall makes G_xz differ from G_zx. It shifts the
        frequencies of k and −k apart, and leaves growth rates alone.""",
        """The paper puts exp(−2pε), with ε = a/h, for the 1 in Q. That regulator does not follow
        from the Blake tensor, but it makes a sum over reciprocal vectors converge. The generated
        kernels offer it, for the `published` theory.""",
        markdown.proved(*claims),
    )

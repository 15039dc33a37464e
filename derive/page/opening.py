"""What stands before the topics: the purpose of the page, and its symbols."""

from ciliasym.derive.page import markdown

INTRODUCTION = """\
# Derivation

This page leads from the flow of a point force to the waves of a carpet of cilia. The model is that
of Meng, Bennett, Uchida and Golestanian, *Designing metachronal waves of cilia*,
[arXiv:2007.02830](https://arxiv.org/abs/2007.02830), which prints the results and leaves the steps
to a supplement that we have not seen.

What is assumed stands in a box marked **Premise**. SymPy works out the rest, and the same
expressions become the NumPy functions in `generated/`. A claim marked as proved is checked exactly,
and again with mpmath at random points, each time the page is written. To hold the expressions
yourself, see [Symbolic results](symbolic.md); to change a premise, see
[Extending](extending.md)."""

_SYMBOLS = {
    "a, h": "radius of an orbit, and height of its centre",
    "θ, χ": "turn of the orbit about the vertical, and its tilt",
    "c, b, u": "unit vectors: level in the orbit's plane, level across it, upward in it",
    "R": "position of a bead",
    "e_φ, e_ρ, e_⊥, e_z": "unit vectors along the orbit, outward, out of its plane, vertical",
    "φ, φ̄, Δ": "angle of a bead, its uniform phase, and a difference of two phases",
    "t, s": "time; distance that a bead moves for a unit of angle",
    "f, ζ; f₀, ζ₀": "driving force and friction; their means",
    "η, β": "viscosity; the bead's `size` ζ₀/4πη, which the paper calls b",
    "Aₙ, Bₙ; Cₙ, Dₙ": "cosine and sine amplitudes of f/f₀; those of ζ/ζ₀",
    "Fₙ, Zₙ": "complex amplitudes of f/f₀ and of ζ/ζ₀",
    "Ω, Ω₀, Ω̄": "rate of a lone cilium, its scale f₀/ζ₀a, and the true free frequency",
    "v": "flow that the other cilia make",
    "G": "Green's function: the flow of a unit force",
    "r = (x, y)": "target less source, along the wall; r is also its length",
    "z, z₀, z⋆": "heights of target and source; the target's above the source or its image",
    "d, d′": "distances from the source and its mirror image; a prime marks the image",
    "Φ, ψ": "the two potentials, d and 1/d",
    "𝖮, 𝖩, 𝖨, αₙ": "Stokeslet; mirror; identity along the wall; strengths of images",
    "r_b, r_f": "radius of a bead in the Green's function; radius of a filament",
    "q, p": "wavevector of a transform or a perturbation, or its length; p = hq",
    "P, N, Ξ, W": "the functions of q and z⋆ that make up every transform",
    "H, Hₘ, ℋₘ": "averaged coupling, its harmonics in Δ, and their sums over a lattice",
    "K, T, V": "modes of the coupling; their weights at the target and at the source",
    "g₀ to g₃, M, S": "the kernels",
    "E, Q, ε": "functions of p in the kernels; the paper's regulator a/h",
    "k, ω, σ": "wavevector and frequency of a wave; exponent of a perturbation",
    "ℓ, 𝒜, L": "spacing of a lattice, area of its cell, and a vector of its reciprocal",
    "ξ": "inverse width of the Ewald split",
    "U, Θ": "potential of two cilia, and the direction from one to the other",
    "Λₘ, Y₀ to Y₆": "the part of Re Hₘ that is odd in r, and the shapes that it is made of",
    "𝐱, δ": "an orbit in units of a; the flattening of an ellipse",
    "ρ, ρ_⊥; κ_ρ, κ_⊥": "an elastic bead's distances from the axis and the plane; stiffnesses",
    "X, Π": "its state (φ, ρ, ρ_⊥), and the gradient of its phase",
    "τ, λ": "how long a stretch is remembered; the locking rate of two rotors",
    "w, γ": "force along a filament, and its friction, at unit rate",
    "i, j; l, m, n, ν, μ": "indices of cilia (i is also √−1); indices of harmonics",
    "Ĝ, G̃, ǧ": "a transform; a smooth part; the twin of a kernel in real space",
}


def section(sketch: str) -> str:
    """The sketch, which is at the path `sketch`, and the table of symbols."""
    return markdown.section(
        "Symbols",
        f"![A bead on a tilted circular orbit above the wall]({sketch})",
        "Any boundary is the plane z = 0. The viscosity is 1 where η is not shown.",
        markdown.table(["Symbol", "Meaning"], _SYMBOLS.items()),
    )

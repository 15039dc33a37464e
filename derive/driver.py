"""The derivation, from start to end."""

from collections.abc import Callable
from dataclasses import dataclass

from ciliasym.derive import (
    averaging,
    beat,
    blake,
    comparison,
    emit,
    fourier,
    harmonics,
    kernels,
    markdown,
    pair,
    phase,
    potentials,
    quadratic,
    split,
    waves,
)


@dataclass(frozen=True)
class Stage:
    """A step of the derivation: its section of the page, and the modules that it generates."""

    section: Callable[[], str]
    modules: tuple[Callable[[], emit.Module], ...] = ()


STAGES = (
    Stage(blake.section, (blake.module,)),
    Stage(beat.section, (beat.module,)),
    Stage(fourier.section, (fourier.module,)),
    Stage(phase.section),
    Stage(averaging.section, (harmonics.leading_module,)),
    Stage(kernels.section, (kernels.module,)),
    Stage(waves.section, (waves.module,)),
    Stage(split.section, (potentials.module, split.module)),
    Stage(pair.section, (pair.module,)),
    Stage(quadratic.section, (harmonics.quadratic_module,)),
    Stage(comparison.section),
)

_INTRODUCTION = """\
# Derivation

From the flow of a point force to the waves of a carpet. SymPy works out every result on this page,
and the same expressions become the NumPy functions in `generated/`. A claim marked as proved is
checked exactly each time the page is written. To add a step, see [Extending](extending.md).

The model is that of Meng, Bennett, Uchida and Golestanian, *Designing metachronal waves of cilia*,
[arXiv:2007.02830](https://arxiv.org/abs/2007.02830). The wall is at z = 0, and the viscosity η is 1
where it does not appear. The orbit has radius a and its centre is at height h. The bead's `size`,
which the paper calls b, is β here."""


@dataclass(frozen=True)
class Derivation:
    """The files of the generated package, by name, and the page."""

    sources: dict[str, str]
    page: str


def derive(advance: Callable[[float], None] = lambda _: None) -> Derivation:
    """Run every stage, calling `advance(1)` after each. A false claim raises ProofError."""
    sources, sections = emit.package_sources(), []
    for stage in STAGES:
        modules = [make() for make in stage.modules]
        sources |= {f"{module.name}.py": emit.module_source(module) for module in modules}
        sections.append(stage.section())
        advance(1)
    blocks = [f"<!-- {emit.BANNER} -->", _INTRODUCTION, markdown.contents(sections), *sections]
    return Derivation(sources, "\n\n".join(blocks) + "\n")

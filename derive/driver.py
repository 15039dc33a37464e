"""The derivation, from start to end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ciliasym.derive.emit.modules import (
    BANNER,
    Module,
    module_source,
    package_source,
    package_sources,
)
from ciliasym.derive.fluids import every_fluid
from ciliasym.derive.page import markdown, opening, sketch
from ciliasym.derive.premise import Fluid
from ciliasym.derive.stages import (
    beat,
    comparison,
    elastic,
    filament,
    fluids,
    fourier,
    green,
    harmonics,
    kernels,
    pair,
    phase,
    potentials,
    quadratic,
    real_space,
    reduction,
    rotors,
    split,
    transform,
    waves,
)

# Each writes a section of the page, and proves its claims on the way.
STAGES = (
    fluids,
    transform,
    beat,
    phase,
    reduction,
    kernels,
    waves,
    split,
    pair,
    quadratic,
    rotors,
    filament,
    comparison,
)
# These generate a module each, whatever the fluid.
SHARED = (beat, potentials, kernels, waves, pair, harmonics, elastic, filament)


@dataclass(frozen=True)
class Derivation:
    """The files of the generated package, and those of the page, by their relative paths."""

    sources: dict[str, str]
    documents: dict[str, str]

    @property
    def page(self) -> str:
        return self.documents[PAGE]


PAGE = "derivation.md"


def _modules_of(fluid: Fluid) -> Iterator[Module]:
    yield real_space.module(fluid)
    if green.is_summable(fluid):
        yield fourier.module(fluid)
        yield split.module(fluid)
    yield kernels.fluid_module(fluid.with_like_beads)
    yield from harmonics.fluid_modules(fluid.with_like_beads)


def _path(module: str) -> str:
    return f"{module.replace('.', '/')}.py"


def fluid_sources(fluid: Fluid) -> dict[str, str]:
    """The files of one fluid's package."""
    facts = package_source(
        f"The fluid {fluid.name}, between {'beads of finite size' if fluid.radii else 'points'}.",
        PARAMETERS=tuple(map(str, fluid.parameters)),
        BOUNDED=fluid.bounded,
        SUMMABLE=green.is_summable(fluid),
    )
    modules = {_path(module.name): module_source(module) for module in _modules_of(fluid)}
    return {_path(f"{fluid.package}.__init__"): facts, **modules}


def shared_sources() -> dict[str, str]:
    """The files that belong to no fluid."""
    names = {name: fluid.package.rpartition(".")[2] for name, fluid in every_fluid().items()}
    modules = [stage.module() for stage in SHARED]
    return {
        **package_sources(),
        "fluids/__init__.py": package_source("A package for each fluid.", PACKAGES=names),
        **{_path(module.name): module_source(module) for module in modules},
    }


def _writers() -> list[Callable[[], dict[str, str]]]:
    return [shared_sources, *(partial(fluid_sources, fluid) for fluid in fluids.variants())]


def step_count() -> int:
    """How often `derive` calls `advance`."""
    return len(STAGES) + len(_writers())


def derive(advance: Callable[[float], None] = lambda _: None) -> Derivation:
    """Prove every claim, and then write the code. A false claim raises ProofError."""
    sections, sources = [opening.section(sketch.PATH)], dict[str, str]()
    for stage in STAGES:
        sections.append(stage.section())
        advance(1)
    for write in _writers():
        sources |= write()
        advance(1)
    blocks = [f"<!-- {BANNER} -->", opening.INTRODUCTION, markdown.contents(sections), *sections]
    page = markdown.with_subscripts(markdown.numbered("\n\n".join(blocks) + "\n"))
    return Derivation(sources, {PAGE: page, sketch.PATH: sketch.svg()})

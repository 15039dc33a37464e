"""The derivation, from start to end.

| stage       | takes                      | gives                                    |
|-------------|----------------------------|------------------------------------------|
| premises    | the files of `fluids/`     | each fluid, by its images or conditions  |
| mathematics | a premise                  | SymPy expressions, in `symbols`          |
| claims      | the mathematics            | what was proved, by topic; or ProofError |
| code        | the mathematics            | the text of each generated module        |
| page        | the mathematics and claims | the text of the derivation page          |

The mathematics is a set of pure functions, each worked out when a later stage first asks for it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ciliasym.derive.code import fourier, harmonics, kernels, modes, real_space, split
from ciliasym.derive.emit.modules import (
    BANNER,
    Module,
    module_source,
    package_source,
    package_sources,
)
from ciliasym.derive.fluids import every_fluid, from_conditions, variants
from ciliasym.derive.mathematics import green
from ciliasym.derive.page import markdown, opening, sketch
from ciliasym.derive.premise import Fluid

# In the page's order. Each has a file in claims/ with `claims()`, and one in page/ with `section`.
TOPICS = (
    "green",
    "fourier",
    "modes",
    "beat",
    "phase",
    "averaging",
    "kernels",
    "waves",
    "potentials",
    "pair",
    "quadratic",
    "orbits",
    "rotors",
    "filament",
    "comparison",
)
# The files of code/ whose `module()` holds for every fluid.
SHARED = (
    "beat",
    "potentials",
    "kernels",
    "waves",
    "pair",
    "harmonics",
    "elastic",
    "filament",
    "modes",
)
PAGE = "derivation.md"

Advance = Callable[[float], None]


@dataclass(frozen=True)
class Derivation:
    """The files of the generated package, and those of the page, by their relative paths."""

    sources: dict[str, str]
    documents: dict[str, str]

    @property
    def page(self) -> str:
        return self.documents[PAGE]


def derive(advance: Advance = lambda _: None) -> Derivation:
    """Run the stages in turn. A false claim raises ProofError before anything is written."""
    fluids = variants()
    solve(fluids)
    claims = prove(TOPICS, advance)
    return Derivation(write_code(fluids, advance), write_page(claims))


def step_count() -> int:
    """How often `derive` calls `advance`."""
    return len(TOPICS) + len(variants())


def solve(fluids: Sequence[Fluid]) -> None:
    """Find each fluid's Green's function, from which the rest of the mathematics follows."""
    for fluid in fluids:
        green.tensor(fluid)


def prove(topics: Sequence[str], advance: Advance = lambda _: None) -> dict[str, Sequence[Any]]:
    """The proved claims of each topic."""
    claims = {}
    for topic in topics:
        claims[topic] = _part("claims", topic).claims()
        advance(1)
    return claims


def write_code(fluids: Sequence[Fluid], advance: Advance) -> dict[str, str]:
    """The files of the generated package."""
    sources = shared_sources()
    for fluid in fluids:
        sources |= fluid_sources(fluid)
        advance(1)
    return sources


def write_page(claims: Mapping[str, Sequence[Any]]) -> dict[str, str]:
    """The derivation page and its sketch."""
    sections = [opening.section(sketch.PATH)]
    sections += [_part("page", topic).section(proved) for topic, proved in claims.items()]
    blocks = [f"<!-- {BANNER} -->", opening.INTRODUCTION, markdown.contents(sections), *sections]
    page = markdown.with_subscripts(markdown.numbered("\n\n".join(blocks) + "\n"))
    return {PAGE: page, sketch.PATH: sketch.svg()}


def _part(stage: str, topic: str) -> Any:
    return import_module(f"ciliasym.derive.{stage}.{topic}")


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
    """The files that belong to no fluid of images."""
    names = {name: fluid.package.rpartition(".")[2] for name, fluid in every_fluid().items()}
    solved = {name: modes.fluid_module(fluid) for name, fluid in from_conditions().items()}
    modules = [*(_part("code", topic).module() for topic in SHARED), *solved.values()]
    return {
        **package_sources(),
        "fluids/__init__.py": package_source(
            "A package for each fluid of images, and a module for each fluid of conditions.",
            PACKAGES=names,
            FROM_CONDITIONS={name: each.name.rpartition(".")[2] for name, each in solved.items()},
        ),
        **{_path(module.name): module_source(module) for module in modules},
    }

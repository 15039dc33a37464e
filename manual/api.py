"""The API reference, from the docstrings."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from ciliasym import Orbit
from manual.markup import anchor, code_block, prose
from manual.public import methods_of, parameters_of, properties_of, public_names, sections_of

CHAPTERS = {  # a title, and the subpackages whose public names it holds
    "Models": ("_model",),
    "Theory": ("_theory", "_hydrodynamics", "_verify"),
    "Simulation": ("_arrays", "_stepping"),
    "Measuring": ("_measure",),
    "Flow": ("_flow",),
    "Fitting": ("_fit",),
    "Design and sweeps": ("_design", "_sweep"),
    "Files": ("_files",),
    "Plots": ("_plots",),
    "Symbolic results": ("symbolic",),
    "Errors": ("_base",),
}
_CHAPTER_OF = {package: title for title, packages in CHAPTERS.items() for package in packages}
_LISTS = ("Parameters", "Attributes", "Returns", "Raises", "Warns")
_SIGNATURE_WIDTH = 88


def api_reference() -> Iterator[str]:
    """The paragraphs of the page."""
    chapters: dict[str, dict[str, Any]] = {title: {} for title in CHAPTERS}
    for name, value in public_names().items():
        chapters[_CHAPTER_OF[value.__module__.split(".")[1]]][name] = value
    yield "## Index"
    yield "\n".join(["| chapter | names |", "|---|---|", *map(_index_row, chapters.items())])
    first_owners: dict[Any, str] = {}
    for title, names in chapters.items():
        yield f"## {title}"
        for name, value in names.items():
            yield f"### {_heading(name, value)}"
            yield from _entry(f"cs.{name}", value)
            yield from _methods(name, value, first_owners)


def _heading(name: str, value: Any) -> str:
    return f"class {name}" if inspect.isclass(value) else name


def _index_row(chapter: tuple[str, dict[str, Any]]) -> str:
    title, names = chapter
    links = (f"[`{name}`](#{anchor(_heading(name, value))})" for name, value in names.items())
    return f"| {title} | {', '.join(links)} |"


def _methods(name: str, owner: Any, first_owners: dict[Any, str]) -> Iterator[str]:
    """Each method is written out once, under the first class that has it."""
    shared = []
    for key, method in methods_of(owner).items():
        first = first_owners.setdefault(getattr(method, "__func__", method), f"{name}.{key}")
        if first == f"{name}.{key}":
            yield f"#### {first}"
            yield from _entry(first, method)
        else:
            shared.append(f"[`{key}`](#{anchor(first)})")
    if shared:
        yield f"`{name}` also has {', '.join(shared)}."


def _entry(name: str, value: Any) -> Iterator[str]:
    sections = sections_of(value)
    is_made_for_you = inspect.isclass(value) and not sections["Parameters"]
    if not is_made_for_you:
        yield code_block("py", _signature(name, value))
    yield prose([*sections["Summary"], "", *sections["Extended Summary"]])
    for title in _LISTS:
        items = [_item(entry.name, entry.type, entry.desc) for entry in sections[title]]
        if title == "Attributes":
            items += _unlisted_properties(value, sections[title])
        if items:
            yield f"**{title}**"
            yield "\n".join(items)
    if sections["Notes"]:
        yield prose(sections["Notes"])
    if sections["Examples"]:
        yield "**Example**"
        for part in "\n".join(sections["Examples"]).split("\n\n"):
            yield code_block("pycon", part) if part.startswith(">>>") else prose([part])


def _unlisted_properties(owner: Any, entries: list[Any]) -> list[str]:
    listed = {name.strip() for entry in entries for name in entry.name.split(",")}
    return [
        _item(name, "", sections_of(member)["Summary"] + sections_of(member)["Extended Summary"])
        for name, member in properties_of(owner).items()
        if name not in listed
    ]


def _item(name: str, kind: str, description: list[str]) -> str:
    label = " ".join(filter(None, [name and f"`{name}`", kind and f"*{prose([kind])}*"]))
    text = re.sub(r"\s+", " ", prose(description))
    return f"- {label}: {text}" if text else f"- {label}"


def _signature(name: str, value: Any) -> str:
    bare = [each.replace(annotation=each.empty) for each in parameters_of(value)]
    call = f"{name}{inspect.Signature(bare)}"
    call = call.replace("<factory>", "{}").replace(repr(Orbit.circle()), "Orbit.circle()")
    lines = [""]
    for argument in re.split(r"(?<=, )(?=[\w*]+[=,)])", call):
        if len(lines[-1] + argument) > _SIGNATURE_WIDTH:
            lines.append("    ")
        lines[-1] += argument
    return "\n".join(line.rstrip() for line in lines)

"""The gallery's page, pictures and notebook, from its scripts."""

import ast
import json
import re
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

from matplotlib import pyplot

from manual.markup import code_block

FOLDER = Path(__file__).parents[1] / "gallery"
SCRIPTS = (
    "paper_carpet",
    "symbolic_kernel",
    "own_fluid",
    "lowered_ceiling",
    "filament_wave",
    "elastic_chain",
    "polarity_disorder",
    "measured_wave",
    "designed_pump",
)


def gallery() -> Iterator[str]:
    """The paragraphs of the page."""
    for name in SCRIPTS:
        title, description, code = _parts(name)
        yield f"## {title}"
        yield description
        yield f"![{title}](figures/{picture_of(name)})"
        yield code_block("py", f"# gallery/{name}.py\n{code}")


def notebook(name: str) -> str:
    """A script as a Jupyter notebook, in which each comment line opens a new cell."""
    title, description, code = _parts(name)
    parts = [f"# {title}\n\n{description}", *re.split(r"^# (.*)\n", code, flags=re.MULTILINE)]
    cells = [
        {"cell_type": "markdown", "id": f"cell-{n}", "metadata": {}}
        | ({"cell_type": "code", "execution_count": None, "outputs": []} if n % 2 else {})
        | {"source": part.strip().splitlines(keepends=True)}
        for n, part in enumerate(parts)
    ]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    whole = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"


def picture_of(name: str) -> str:
    return f"gallery-{name.replace('_', '-')}.png"


def run_script(name: str) -> dict[str, Any]:
    """The variables that a script ends with. Its `figure` is not shown."""
    with mock.patch.object(pyplot, "show"):
        variables = runpy.run_path(str(FOLDER / f"{name}.py"))
    pyplot.close("all")
    return variables


def _parts(name: str) -> tuple[str, str, str]:
    source = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    title, description = (ast.get_docstring(ast.parse(source)) or "").split("\n\n", 1)
    return title, description, source.split('"""', 2)[2].strip()

"""The generated files. A page's opening, above its marker, is written by hand and is kept."""

from collections.abc import Iterable
from pathlib import Path

from manual.api import api_reference
from manual.commands import command_reference
from manual.gallery import FOLDER, gallery, notebook

DOCS = Path(__file__).parents[1] / "docs"
MARKER = "<!-- `python -m manual` writes the rest of this page. -->"


def generated_files() -> dict[Path, str]:
    """What each should hold."""
    pages = {"api.md": api_reference(), "commands.md": command_reference(), "gallery.md": gallery()}
    files = {DOCS / name: _page(DOCS / name, paragraphs) for name, paragraphs in pages.items()}
    return files | {FOLDER / "symbolic_kernel.ipynb": notebook("symbolic_kernel")}


def _page(path: Path, paragraphs: Iterable[str]) -> str:
    opening = path.read_text(encoding="utf-8").split(MARKER)[0].strip()
    return "\n\n".join([opening, MARKER, *paragraphs]) + "\n"

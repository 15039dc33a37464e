"""Where a derivation's files go, and how they differ from those on disk."""

import difflib
from pathlib import Path

from ciliasym.derive.driver import Derivation
from ciliasym.derive.emit.modules import BANNER

ROOT = Path(__file__).resolve().parents[1]  # the checkout, or the installed package


def expected_files(derivation: Derivation, folder: Path | None = None) -> dict[Path, str | None]:
    """The text that belongs at each path. None marks a module that is no longer generated.

    Everything goes into `folder`. Without one, the modules go into the generated package, and
    the page into the docs of a checkout; an installed copy has no page.
    """
    if folder is not None:
        texts = derivation.sources | derivation.documents
        return {folder / name: text for name, text in texts.items()}
    package = ROOT / "generated"
    files: dict[Path, str | None] = dict.fromkeys(
        filter(is_generated, sorted(package.rglob("*.py")))
    )
    files |= {package / name: text for name, text in derivation.sources.items()}
    if (ROOT / "pyproject.toml").is_file():
        files |= {ROOT / "docs" / name: text for name, text in derivation.documents.items()}
    return files


def _read(path: Path) -> str | None:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else None


def is_generated(path: Path) -> bool:
    """Whether a file starts with the banner."""
    return BANNER in (_read(path) or "").partition("\n")[0]


def stale(files: dict[Path, str | None]) -> dict[Path, str]:
    """A unified diff for each path that does not hold what it should."""
    diffs = {}
    for path, text in files.items():
        if (found := _read(path)) != text:
            old, new = ((side or "").splitlines(keepends=True) for side in (found, text))
            diffs[path] = "".join(difflib.unified_diff(old, new, str(path), f"{path} (derived)"))
    return diffs

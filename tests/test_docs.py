"""Every example of the manual runs, its links lead somewhere, and generated pages are current."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test
from matplotlib import pyplot

from manual.examples import blocks_of
from manual.markup import anchor
from manual.pages import generated_files
from manual.public import public_names

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: (path, path.read_text(encoding="utf-8"))
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}


@pytest.mark.parametrize(
    "page", [name for name, (_, text) in PAGES.items() if re.search(r"```(python|sh)\n", text)]
)
def test_the_examples_run(page, cli):
    shutil.copytree(ROOT / "examples", "examples")
    namespace = {"__name__": "example"}
    for language, code, _ in blocks_of(PAGES[page][1]):
        if language == "python":
            exec(compile(code, page, "exec"), namespace)
            pyplot.close("all")
        elif language == "toml" and (name := re.match(r"# (\S+\.toml)", code)):
            Path(name[1]).write_text(code, encoding="utf-8")
        elif language == "sh":
            for command in re.findall(r"^ciliasym (.*)", code.replace("\\\n", ""), re.MULTILINE):
                done = cli(*shlex.split(command, comments=True))
                assert done.status == 0, (command, done.err)


@pytest.mark.parametrize("page", PAGES)
def test_no_block_of_code_is_overlooked(page):
    text = PAGES[page][1]
    found = [block.language for block in blocks_of(text) if block.language != "text"]
    assert found == re.findall(r"^```(?!text)(\w+)", text, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    path, text = PAGES[page]
    for target, section in re.findall(r'(?:\]\(|src=")([\w./-]*)(?:#([\w-]+))?[)"]', text):
        assert (path.parent / target).exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", PAGES[Path(target).name or page][1], re.MULTILINE)
            assert section in map(anchor, headings), (target, section)


def test_each_shortcut_names_a_test_that_is_a_property_unless_it_says_otherwise():
    rows = re.findall(r"^(\|.*)`(\S+\.py)::(\w+)` \|$", PAGES["methods.md"][1], re.MULTILINE)
    assert rows
    for row, file, name in rows:
        module = import_module("tests." + file.removesuffix(".py").replace("/", "."))
        assert is_hypothesis_test(getattr(module, name)) or "examples" in row, name


def test_the_generated_files_are_current():
    files = generated_files().items()
    stale = [path.name for path, text in files if path.read_text(encoding="utf-8") != text]
    assert not stale, "run `python -m manual`"


def test_the_reference_holds_every_public_name():
    headings = re.findall(r"^### (?:class )?(.*)", PAGES["api.md"][1], re.MULTILINE)
    assert sorted(headings) == sorted(public_names())


def test_every_picture_is_shown():
    shown = re.findall(
        r"\]\((?:docs/)?figures/([\w.-]+)", "".join(text for _, text in PAGES.values())
    )
    assert set(shown) == {path.name for path in (ROOT / "docs/figures").iterdir()}

"""Every example of the manual runs, and the manual covers all that is public."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer
from matplotlib import pyplot

import ciliasym as cs
from ciliasym._cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: (path, path.read_text(encoding="utf-8"))
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [name for name, (_, text) in PAGES.items() if BLOCK.search(text)])
def test_the_examples_run(page, cli):
    shutil.copytree(ROOT / "examples", "examples")
    namespace = {"__name__": "example"}
    for language, code in BLOCK.findall(PAGES[page][1]):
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
def test_links_lead_somewhere(page):
    path, text = PAGES[page]
    for target, anchor in re.findall(r'(?:\]\(|src=")([\w./-]+\.\w+)(?:#([\w-]+))?[)"]', text):
        assert (path.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[Path(target).name][1], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_lists_every_public_name_and_option():
    assert [name for name in cs.__all__ if not re.search(f"`{name}[`(]", PAGES["api.md"][1])] == []
    for name, command in typer.main.get_command(app).commands.items():
        section = PAGES["commands.md"][1].split(f"## {name}\n")[1].split("\n## ")[0]
        shared = PAGES["commands.md"][1].split("\n## ")[0]
        options = [flag for each in command.params for flag in each.opts if flag.startswith("--")]
        assert [flag for flag in options if not re.search(f"`{flag}[` ]", shared + section)] == []

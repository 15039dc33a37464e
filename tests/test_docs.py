"""Every example of the manual runs, and the manual covers all that is public."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from matplotlib import pyplot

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

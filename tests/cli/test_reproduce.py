import json
import re
from pathlib import Path


def verdicts(page):
    rows = re.findall(
        r"^\| (.*?) \| \*\*(\w+)\*\*.*\| \*\*(\w+)\*\*", page.read_text("utf-8"), re.M
    )
    return {text: (follows == "yes", holds == "yes") for text, follows, holds in rows}


def test_a_short_reproduction_reaches_the_verdicts_of_the_manual(cli):
    done = cli("reproduce", "--beats", 4, "--resolution", 8, "--json")
    document = json.loads(done.out)
    page = Path(document["page"])
    found, manual = verdicts(page), verdicts(Path(__file__).parents[2] / "docs/reproduction.md")
    assert found == {c["text"]: (c["follows"], c["holds"]) for c in document["claims"]}
    assert found.keys() == manual.keys()
    # The rest need the full length of run, or the full resolution.
    settled = ("A lone", "The kernels", "M and S", "Only", "In panel a", "Every", "At χ", "Two")
    chosen = [text for text in found if text.startswith(settled)]
    assert len(chosen) == 9
    assert all(found[text] == manual[text] for text in chosen)
    assert "1.4305" in page.read_text("utf-8")
    assert len(list(page.parent.glob("figures/*.png"))) == 3
    assert (len(document["panels"]), len(document["misprints"])) == (6, 4)

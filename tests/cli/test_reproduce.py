import json
from pathlib import Path


def verdicts(page):
    rows = (line.split(" | ") for line in page.read_text(encoding="utf-8").splitlines())
    return {row[0][2:]: row[1] for row in rows if row[1:2] in (["agrees"], ["differs"])}


def test_a_short_reproduction_reaches_the_verdicts_of_the_manual(cli):
    done = cli("reproduce", "--beats", 4, "--resolution", 24, "--json")
    document = json.loads(done.out)
    page = Path(document["page"])
    found, manual = verdicts(page), verdicts(Path(__file__).parents[2] / "docs/reproduction.md")
    assert found == {claim["text"]: claim["verdict"] for claim in document["claims"]}
    assert found.keys() == manual.keys()
    # These need the full length of run, or the full resolution.
    costly = ("All six", "Run ", "Simulated waves", "Off the lattice", "Tilt ")
    assert all(found[text] == manual[text] for text in found if not text.startswith(costly))
    assert len(list(page.parent.glob("figures/*.png"))) == 3
    assert len(document["panels"]) == 6

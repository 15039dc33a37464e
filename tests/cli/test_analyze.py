import json
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs


def test_fig2e_is_analyzed_and_confirmed(cli):
    done = cli("analyze", "--resolution", 16, "--json")
    summary = json.loads(done.out)
    assert (done.status, done.err) == (0, "")
    assert summary["wave"]["k"] == pytest.approx(np.array([-1, -3]) * 2 * np.pi / 11)
    assert summary["wave"]["kind"] == "symplectic"
    assert summary["confirmed"]
    exact, measured = summary["theories"]["exact"], summary["simulation"]
    assert measured["frequency"] == pytest.approx(exact["frequency"], rel=1e-7)
    assert measured["growth"] == pytest.approx(exact["growth"], rel=1e-3)
    assert summary["disagreements"] == ["published puts its frequency 48% above that of exact."]
    assert all(Path(file).stat().st_size > 1000 for file in summary["files"])
    assert cs.load("ciliasym-analyze/stability.nc")["stable"].mean() == summary["stable_share"]


def test_a_carpet_without_stable_waves_is_reported_plainly(cli):
    carpet = cs.preset("fig2a").replace(force={}, orbit=cs.Orbit.ellipse(0.999999999), radius=0.05)
    cs.write_model(carpet, "flat.toml", title="$x^$ [bold]plain")
    done = cli("analyze", "flat.toml", "--shape", "3x2", "--resolution", 4, "--out", "here")
    assert done.status == 0
    for words in (
        "$x^$ [bold]plain",
        "no wave is stable",
        "Not confirmed",
        "No result from leading",
    ):
        assert words in done.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.toml"], "missing.toml"),
        (["--preset", "fig3"], "unknown preset"),
        (["a.toml", "--preset", "fig2a"], "give only one"),
        (["--shape", "big"], "like 11x11"),
        (["--resolution", 10**6], "past the limit"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(cli, arguments, message):
    done = cli("analyze", *arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err

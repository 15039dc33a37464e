import json
import re
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._analysis import analysis
from ciliasym._cli.options import parse_wavevector
from ciliasym._theory.maps import array_growth


def test_fig2e_is_analyzed_and_confirmed(cli):
    done = cli("analyze", "--resolution", 16, "--starts", 1, "--json")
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
    assert sum(family["share"] for family in summary["families"]) == summary["stable_share"]
    flow = cs.pumping(cs.preset("fig2e"), summary["wave"]["k"], theory="exact")
    assert summary["pumping"] == pytest.approx(flow)


@pytest.fixture
def chain(cli):
    """Volvox-like rotors in a row, in µm and ms, which are quick to analyze."""
    volvox = cs.read_model(Path(__file__).parents[2] / "examples" / "volvox.toml")
    carpet = cs.Carpet(volvox.cilium, cs.Lattice.chain(20), neighbours=40)
    cs.write_model(carpet, "chain.toml")
    return carpet


def test_a_model_with_units_is_told_in_them(cli, chain):
    done = cli("analyze", "chain.toml", "--shape", 8, "--resolution", 16)
    summary = json.loads(Path("ciliasym-analyze/summary.json").read_text())
    k = summary["wave"]["k"]
    hertz = cs.dispersion(chain, k, theory="exact") / (2 * np.pi) * 1000
    speed = hertz * 2 * np.pi / abs(k[0])
    for words in ("32 Hz", f"{hertz:.4g} Hz", f"{speed:.4g} µm/s", "began on this", "Confirmed"):
        assert words in done.out
    growth, error = (summary["simulation"][name] for name in ("growth", "growth_error"))
    assert f"{1000 * growth:+.2e} ± {1000 * error:.0e}" in done.out
    share = re.search(r"uncertain\s+by\s+(\S+)%", done.out)[1]
    assert float(share) == pytest.approx(100 * error / abs(growth), rel=0.05)
    assert "Ω0" not in done.out
    assert "No result from pumping" in done.out
    assert summary["frequency_hz"] == pytest.approx(hertz)
    printed = re.search(r"k = .*rad/µm", done.out)[0]
    assert parse_wavevector("--k", printed, chain) == pytest.approx(k, rel=1e-5)
    starts = summary["random_starts"]
    assert sum(wave["count"] for wave in starts["reached"]) + sum(starts["unsettled"].values()) == 4
    for wave in starts["reached"]:
        assert array_growth(chain, np.array(wave["k"]), (8, 1), "averaged") < 0


def test_a_wave_that_exact_finds_unstable_is_passed_over(chain, monkeypatch):
    waves = cs.stability(chain, theory="averaged", shape=(12, 1))
    first, second = np.argsort(waves["growth"].values[:, 0])[:2]
    best = waves["kx"].values[first, 0]
    monkeypatch.setattr(analysis, "array_growth", lambda _, k, *rest: 1 if k[0] == best else -1)
    k, checked = analysis._chosen(chain, waves, is_doubtful=False)
    assert (k[0], list(checked.values())) == (waves["kx"][second, 0], [1, -1])


@pytest.mark.parametrize(("broken", "confirmed"), [("simulation", False), ("averaged", True)])
def test_what_fails_is_named_and_the_rest_is_given(cli, chain, monkeypatch, broken, confirmed):
    def fail(*arguments, theory=broken, **options):
        if theory == broken:
            raise MemoryError
        return cs.stability(*arguments, theory=theory, **options)

    monkeypatch.setattr(analysis, "try_wave" if broken == "simulation" else "stability", fail)
    done = cli("analyze", "chain.toml", "--shape", 6, "--resolution", 8, "--starts", 0)
    summary = json.loads(Path("ciliasym-analyze/summary.json").read_text())
    assert f"No result from {broken}: the calculation ran out of memory" in done.out
    assert (done.status, summary["confirmed"]) == (0, confirmed)
    assert summary["theories"]["exact"]["verdict"] == "stable"
    assert all(Path(file).exists() for file in summary["files"])


def test_a_carpet_without_stable_waves_is_reported_plainly(cli):
    carpet = cs.preset("fig2a").replace(force={}, orbit=cs.Orbit.ellipse(0.999999999), radius=0.05)
    cs.write_model(carpet, "flat.toml", title="$x^$ [bold]plain")
    done = cli("analyze", "flat.toml", "--shape", "3x2", "--resolution", 4, "--out", "here")
    assert done.status == 0
    for words in (
        "$x^$ [bold]plain",
        "no wave is stable",
        "Not confirmed",
        "No result from published, leading, quadratic",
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


def test_a_beat_too_even_to_lock_is_told_what_it_lacks(cli, chain):
    cs.write_model(chain.replace(force={}, chi=np.pi / 2), "even.toml")
    done = cli("analyze", "even.toml", "--shape", 4, "--resolution", 8, "--starts", 0)
    assert "No wave is stable: this beat is too even" in done.out

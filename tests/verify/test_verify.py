"""`verify` passes on honest code, and each break that it is meant to notice makes it fail."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._hydrodynamics.reduced import expansions
from ciliasym._model.description import to_json
from ciliasym._model.fluid import Green
from ciliasym._model.stroke.kind import is_elastic
from ciliasym._verify import verify
from ciliasym._verify.checks import CHECKS
from ciliasym._verify.models import carpet_of, random_choices
from ciliasym.generated.fluids.wall import kernels
from tests.verify.conftest import failures


def test_a_users_own_model_and_random_ones_pass(cli):
    lengths = {"radius": 2e-6, "height": 7e-6, "size": 4e-7, "spacing": 1e-5, "force_scale": 1e-12}
    carpet = cs.preset("fig2f").replace(orbit=cs.Orbit.ellipse(0.6), wall_friction=True, **lengths)
    cs.write_model(carpet.replace(A1=0.1, A2=0.1, B2=0.3, chi=0.3), "mine.toml")
    done = cli("verify", "mine.toml", "--examples", 1, "--json")
    report = json.loads(done.out)
    assert done.status == 0, report
    assert all(check["error"] <= check["tolerance"] for check in report["checks"])
    # The finer checks may agree to the last bit.
    assert all(check["error"] > 0 for check in report["checks"] if check["tolerance"] >= 1e-6)
    assert (report["examples"], report["counterexample"]) == (1, None)


def test_a_flipped_sign_in_a_kernel_fails(cli, monkeypatch, only):
    honest = kernels.kernels

    def flipped(*arguments):
        g0, g1, g2, *rest = honest(*arguments)
        return g0, g1, -g2, *rest

    monkeypatch.setattr(kernels, "kernels", flipped)
    only("tensor against its", "kernels against mpmath")
    done = cli("verify", "--preset", "fig2a")  # where g2 happens to vanish
    failed = [line for line in done.out.splitlines() if "FAILED" in line]
    assert done.status == 1
    assert len(failed) == 1
    assert "kernels against mpmath" in failed[0]


def test_a_doubled_wall_mobility_fails(monkeypatch, only):
    honest = Green.friction
    monkeypatch.setattr(Green, "friction", lambda g, bulk, eta, *at: honest(g, bulk, eta / 2, *at))
    only("lone", "wall_friction")
    assert failures(cs.verify()) == ["wall_friction against the tensor"]
    assert len(failures(cs.verify(cs.preset("fig2e").replace(wall_friction=True)))) == 2


@pytest.mark.parametrize("error", [1, 0.01])
def test_wrong_second_order_terms_fail(monkeypatch, only, error):
    honest = expansions.Expansion.real_space

    def wrong(self, r):
        first, whole = honest(self.first, r), honest(self, r)
        first = np.pad(first, ((0, 0), (0, whole.shape[1] - first.shape[1])))
        return whole + error * (first - whole)

    def start(self, theory, cilium, honest=expansions.Expansion.__init__):
        honest(self, theory, cilium)
        self.first = self if theory == "leading" else expansions.Expansion("leading", cilium)

    monkeypatch.setattr(expansions.Expansion, "__init__", start)
    monkeypatch.setattr(expansions.Expansion, "real_space", wrong)
    only("leading meets", "quadratic meets")
    found = cs.verify(cs.preset("fig2a").replace(neighbours=2))
    assert failures(found) == ["quadratic meets averaged at third order"]


def test_a_failing_random_model_is_shrunk_and_printed_as_a_model_file(cli, monkeypatch):
    tilt = CHECKS[0]._replace(tolerance=0.3, error=lambda c, _: abs(getattr(c.cilium, "chi", 0)))
    monkeypatch.setattr(verify, "CHECKS", [tilt])
    done = cli("verify", "--preset", "fig2a", "--examples", 30)
    Path("failing.toml").write_text(done.out[done.out.index("# This model") :], encoding="utf-8")
    simplest = (cs.Cilium(radius=0.2, height=1, size=0.01, chi=chi) for chi in (0.301, -0.301))
    assert done.status == 1
    assert cs.read_model("failing.toml") in [cs.Carpet(c, cs.Lattice.square(1)) for c in simplest]


SCRIPT = """
import ciliasym as cs, unrelated
from ciliasym._model.description import to_json
from ciliasym._verify import verify
verify.CHECKS = [verify.CHECKS[0]._replace(error=lambda carpet, _: print(to_json(carpet)) or 0)]
cs.verify(examples=3, rng=3)
"""


def test_a_seed_fixes_the_models_whatever_is_imported_and_no_file_is_left(monkeypatch, tmp_path):
    (tmp_path / "unrelated.py").write_text(f"NUMBERS = {list(range(101, 200))}")
    printed = subprocess.check_output([sys.executable, "-Bc", SCRIPT], cwd=tmp_path, text=True)
    assert [path.name for path in tmp_path.iterdir()] == ["unrelated.py"]
    seen = []
    noting = CHECKS[0]._replace(error=lambda carpet, _: seen.append(to_json(carpet)) or 0)
    monkeypatch.setattr(verify, "CHECKS", [noting])
    cs.verify(examples=3, rng=3)
    assert printed.splitlines() == seen
    cs.verify(examples=3, rng=4)
    assert len(set(seen)) == 7


def test_random_models_are_valid_and_of_every_kind():
    rng = np.random.default_rng(0)
    carpets = [carpet_of(random_choices(rng, number)) for number in range(14)]
    assert len({(type(c.cilium), is_elastic(c.cilium)) for c in carpets[:10]}) == 4
    assert len({type(c.cilium.fluid) for c in carpets[:10]}) == 5
    assert {c.lattice.is_chain for c in carpets} == {True, False}
    assert {c.neighbours is None for c in carpets} == {True, False}

import json

import ciliasym as cs
from ciliasym._verify import checks as verify_checks
from ciliasym._verify import verify
from ciliasym.generated import kernels


def test_a_users_own_model_passes(cli):
    lengths = {"radius": 2e-6, "height": 7e-6, "size": 4e-7, "spacing": 1e-5, "force_scale": 1e-12}
    carpet = cs.preset("fig2f").replace(orbit=cs.Orbit.ellipse(0.6), wall_friction=True, **lengths)
    cs.write_model(carpet.replace(A1=0.1, A2=0.1, B2=0.3, chi=0.3), "mine.toml")
    done = cli("verify", "mine.toml", "--json")
    checks = json.loads(done.out)["checks"]
    assert done.status == 0, checks
    assert all(0 < check["error"] <= check["tolerance"] for check in checks)


def test_a_flipped_sign_in_a_kernel_fails(cli, monkeypatch):
    honest = kernels.kernels

    def flipped(*arguments):
        g0, g1, g2, *rest = honest(*arguments)
        return g0, g1, -g2, *rest

    monkeypatch.setattr(kernels, "kernels", flipped)
    monkeypatch.setattr(verify, "CHECKS", verify_checks.CHECKS[:2])
    done = cli("verify", "--preset", "fig2a")  # where g2 happens to vanish
    failed = [line for line in done.out.splitlines() if "FAILED" in line]
    assert done.status == 1
    assert len(failed) == 1
    assert "kernels against mpmath" in failed[0]
    assert not cs.verify()

import json

import ciliasym as cs


def test_a_failed_design_writes_its_best_attempt_and_never_overwrites(cli):
    arguments = ["design", "--preset", "fig2a", "--k", "0,0", "--vary", "chi=10deg:pi/6"]
    done = cli(*arguments, "--theory", "leading", "--evaluations", 9, "--json")
    found = json.loads(done.out)
    assert (done.status, found["success"]) == (1, False)
    assert 0.174 < found["parameters"]["chi"] < 0.524
    assert cs.read_model("ciliasym-design/model.toml").cilium.chi == found["parameters"]["chi"]
    again = cli(*arguments)
    assert again.status == 2
    assert "--overwrite" in again.err


def test_a_range_without_its_end_is_refused(cli):
    done = cli("design", "--k", "pi/2,0", "--vary", "chi=1")
    assert done.status == 2
    assert "chi=0:pi/3" in done.err

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._design.imposed import ImposedGoal

BEAD = cs.Cilium(radius=0.4, height=1, size=0.1)
BEADS = cs.Carpet(BEAD, cs.Lattice.square(0.6), collective=True)


def cones(spacing, tilt=0.5, **options):
    rod = cs.Filament.cone(10, 0.5, tilt, tol=0.3, **options)
    return cs.Carpet(rod, cs.Lattice.square(spacing), collective=True)


@pytest.fixture
def solved(monkeypatch):
    """The carpets and waves that a search solves, with a quick merit that peaks at (0.9, −0.4)."""
    calls = []

    def merit(_, carpet, k):
        calls.append((carpet, k))
        return 1 / (1 + np.sum((k - (0.9, -0.4)) ** 2))

    monkeypatch.setattr(ImposedGoal, "merit", merit)
    return calls


@pytest.fixture(scope="module")
def waves():
    with pytest.warns(cs.ValidityWarning, match="cross"):
        return cs.transport_map(cones(8), theory="imposed", shape=(4, 4))


@pytest.mark.parametrize("goal", ["pumping", "efficiency"])
def test_the_screened_search_does_as_well_as_the_whole_map(goal, waves, monkeypatch):
    monkeypatch.setattr("ciliasym._design.imposed._SURVEYS", (4,))
    carpet = cones(8)
    values = np.linalg.norm(waves[goal].values.reshape(4, 4, -1), axis=-1)[waves["clear"].values]
    with warnings.catch_warnings(action="error"):
        found = cs.design(carpet, theory="imposed", goal=goal, evaluations=len(values))
    assert (found.success, found.carpet, found.maximised) == (True, carpet, goal)
    assert np.linalg.norm(getattr(found, goal)) >= 0.99 * values.max()
    assert found.clearance == cs.clearance(carpet, found.k) > 0
    there = cs.transport(carpet, found.k, theory="imposed")
    for name in ("pumping", "pumping_per_cilium", "power", "efficiency"):
        assert getattr(found, name) == pytest.approx(getattr(there, name), rel=0.01, abs=1e-3)
        assert name.replace("_", " ") in str(found)


def test_every_clear_cell_of_the_default_map_is_solved_and_no_other(solved):
    k = BEADS.lattice.wavevectors((12, 12)).reshape(-1, 2)
    clear = k[cs.clearance(BEADS, k) >= 0.1]
    cs.design(BEADS, theory="imposed", least_clearance=0.1, evaluations=len(clear))
    assert 1 < len(clear) < len(k)
    assert sorted(tuple(each) for _, each in solved) == sorted(map(tuple, clear))


def test_the_climb_ends_at_the_nearest_wave_of_the_finest_grid(solved):
    found = cs.design(BEADS.replace(spacing=2), theory="imposed")
    assert found.k == pytest.approx([0.9, -0.4], abs=np.pi / 96 / 2)
    assert len(solved) <= 200


def test_a_given_wave_is_a_start_if_it_varies(solved):
    found = cs.design(BEADS.replace(spacing=2), (0.9, -0.4), ["k"], theory="imposed", evaluations=9)
    assert found.k == pytest.approx([0.9, -0.4])


def test_a_given_wave_is_kept_while_the_spacing_shrinks_to_the_least_clearance():
    k, vary = (np.pi, 0), {"spacing": (0.5, 1)}
    options = {"theory": "imposed", "least_clearance": 0.3, "evaluations": 6}
    found = cs.design(BEADS, (0, 0), vary, **options)
    assert (found.success, *found.k) == (True, 0, 0)
    assert found.clearance >= 0.3
    assert found.carpet == BEADS.replace(**found.parameters)
    assert "no wave that was tried is clear" in cs.design(BEADS, k, vary, **options).message


def test_carpet_and_wave_vary_together_from_a_start_with_no_clear_wave(solved):
    vary = {"spacing": (0.6, 2)}
    found = cs.design(BEADS, vary=vary, theory="imposed", least_clearance=0.6, evaluations=80)
    assert found.success
    assert found.k == pytest.approx([0.9, -0.4], abs=0.3)
    assert min(cs.clearance(carpet, k) for carpet, k in solved) > 0.599


@pytest.mark.parametrize(("ends", "name"), [("open", "flux"), ("closed", "pressure_gradient")])
def test_a_channel_is_judged_by_what_its_ends_allow(ends, name):
    carpet = BEADS.replace(spacing=2, fluid=cs.Channel(3, ends=ends))
    found = cs.design(carpet, theory="imposed", evaluations=2)
    assert (found.success, found.maximised, found.pumping_per_cilium) == (True, name, None)
    assert getattr(found, name).any()


def test_it_says_when_no_wave_is_clear_or_nothing_pumps():
    apart = cs.design(BEADS, theory="imposed", least_clearance=1)
    assert not apart.success
    assert "clear by least_clearance" in apart.message
    assert apart.clearance == pytest.approx(cs.clearance(BEADS, (0, 0)), abs=1e-3)
    upright = cs.design(cones(12, tilt=0), (0, 0), theory="imposed", evaluations=1)
    assert not upright.success
    assert "nothing pumps" in upright.message
    waving = cs.design(cones(8, tilt=0), (0, np.pi / 24), theory="imposed", evaluations=1)
    assert "all the flow comes from the wave" in waving.message


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        ({}, {"theory": "exact", "k": (1, 0), "vary": ["chi"]}, "use theory 'imposed'"),
        ({}, {"goal": "margin"}, "no stability margin"),
        ({}, {"least_margin": 1}, "no stability margin"),
        ({}, {"least_clearance": -1}, "0 or more"),
        ({}, {"vary": {"k": (0, 1)}}, "no bounds"),
        ({}, {"vary": {"height": (0.01, 0.1)}}, "no carpet tried"),
        ({"lattice": cs.Lattice.chain(1)}, {}, "chain"),
        ({"stiffness": 50, "spacing": 2}, {}, "springs"),
        ({"fluid": cs.Channel(3, ends="closed")}, {"goal": "efficiency"}, "no flux"),
        ({"collective": False, "spacing": 2}, {"theory": "leading"}, "give k"),
        ({"collective": False, "spacing": 2}, {"theory": "exact", "goal": "efficiency"}, "only"),
    ],
)
def test_bad_requests_are_refused(changes, arguments, message):
    with pytest.raises(cs.InputError, match=message):
        cs.design(BEADS.replace(**changes), **{"theory": "imposed"} | arguments)


def test_the_command_searches_the_wave_and_draws_it(cli):
    cs.write_model(BEADS, "beads.toml")
    options = ["--theory", "imposed", "--least-clearance", 0.2, "--evaluations", 2, "--json"]
    done = cli("design", "beads.toml", *options)
    found = json.loads(done.out)
    assert (done.status, found["margin"]) == (0, None)
    assert found["clearance"] == pytest.approx(cs.clearance(BEADS, found["k"]))
    assert found["clearance"] >= 0.2
    assert cs.read_model("ciliasym-design/model.toml") == BEADS
    assert Path("ciliasym-design/design.png").stat().st_size > 10_000
    assert "'imposed'" in cli("design", "beads.toml", "--overwrite").err
    assert "--k is missing" in cli("design", "--overwrite").err

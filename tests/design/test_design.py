import numpy as np
import pytest
from hypothesis import given

import ciliasym as cs
from ciliasym._analysis.trial import array_admitting
from ciliasym._design.search import Goal
from ciliasym._theory.maps import most_stable
from ciliasym._theory.theories import rough_waves_of
from tests import strategies
from tests.reference.filaments import PERIOD, RADIUS, beat

SIXTH = np.pi / 6


@pytest.mark.parametrize(
    "k",
    [(4 * SIXTH, 0), (0, 4 * SIXTH), (3 * SIXTH, 2 * SIXTH)],
    ids=["along", "across", "oblique"],
)
def test_from_fig2a_a_wave_in_any_direction_is_found_and_held(k):
    start = cs.preset("fig2a")
    found = cs.design(start, k, ["theta", "force"], theory="averaged", evaluations=60)
    assert found.success, found.message
    assert min(found.margin, found.exact_margin) > 0
    assert found.wave.state == "locked"
    assert found.wave.k == pytest.approx(k, abs=1e-9)
    assert found.carpet.replace(theta=0, force=start.cilium.force) == start


def test_the_goals_pull_apart_and_bounds_hold():
    start, options = (
        cs.preset("fig2a").replace(A2=0, B2=0.25),
        {"theory": "averaged", "evaluations": 15},
    )
    bounds = {"height": (0.9, 1.1), "spacing": (0.95, 1.3)}
    widest = cs.design(
        start, (np.pi * 2 / 3, 0), ["height"], bounds={"height": (0.5, 1.1)}, **options
    )
    pumps = cs.design(
        start, (np.pi * 2 / 3, 0), bounds, goal="pumping", least_margin=1e-3, **options
    )
    assert widest.success
    assert pumps.success
    assert widest.margin >= cs.stability_margin(start, (np.pi * 2 / 3, 0), theory="averaged")
    assert np.linalg.norm(pumps.pumping) > np.linalg.norm(widest.pumping)
    assert all(low <= pumps.parameters[name] <= high for name, (low, high) in bounds.items())


def test_k_is_not_folded_by_a_spacing_that_is_to_change():
    start = cs.preset("fig2a").replace(B2=-0.5)
    found = cs.design(start, (4, 0), {"spacing": (0.7, 0.75)}, theory="leading", evaluations=6)
    assert found.margin == cs.stability_margin(found.carpet, (4, 0), theory="leading")


def test_a_hopeless_design_says_so_gives_its_best_attempt_and_repeats():
    start = cs.preset("fig2a")
    first, second = (
        cs.design(start, (0, 0), ["chi"], theory="leading", evaluations=12) for _ in "12"
    )
    assert not first.success
    assert "no design found" in str(first)
    assert cs.stability_margin(start, (0, 0), theory="leading") <= first.margin < 0
    assert first.carpet == second.carpet


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": ["tehta"]}, "did you mean 'theta'"),
        ({"vary": []}, "names nothing"),
        ({"bounds": {"height": (1, 2)}}, "does not vary"),
        ({"bounds": {"chi": (1, 0)}}, "are empty"),
        ({"vary": {"height": (0.01, 0.1)}}, "no carpet tried .* touches the wall"),
        ({"goal": "speed"}, "unknown goal"),
        ({"least_margin": 1}, "only to goal 'pumping'"),
        ({"evaluations": 10**9}, "past the limit"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        cs.design(cs.preset("fig2a"), (1, 0), **{"vary": ["chi"], "theory": "leading"} | arguments)


def test_a_filament_is_turned_to_carry_a_wave_along_a_chain_of_near_neighbours():
    filament = cs.Filament(beat(), PERIOD, RADIUS, units=cs.Units("um", "ms"), tol=0.1)
    start, k = cs.Carpet(filament, cs.Lattice.chain(20), neighbours=21), (np.pi / 30, 0)
    found = cs.design(
        start, k, {"theta": None, "spacing": (19, 22)}, theory="averaged", evaluations=30
    )
    assert found.success, found.message
    assert found.wave.k == pytest.approx(k, abs=0.01)
    assert found.carpet == start.replace(**found.parameters)
    assert found.margin > cs.stability_margin(start, k, theory="averaged")
    assert f"{found.parameters['spacing']:.5g} µm" in str(found)
    with pytest.raises(ValueError, match="vary theta or spacing"):
        cs.design(start, k, ["radius"], theory="averaged")


def test_a_fluid_without_a_wall_is_kept_and_cannot_pump():
    start = cs.preset("fig2a").replace(fluid=cs.Unbounded(), neighbours=1.1)
    found = cs.design(start, (0, 0), ["chi"], theory="averaged", evaluations=6)
    assert found.margin == cs.stability_margin(found.carpet, (0, 0), theory="averaged")
    assert (found.carpet.cilium.fluid, found.pumping) == (cs.Unbounded(), None)
    with pytest.raises(ValueError, match="wall"):
        cs.design(start, (0, 0), ["chi"], theory="averaged", goal="pumping")


@strategies.costly
@given(strategies.strong_carpets())
def test_the_quick_merit_rejects_no_carpet_that_has_a_margin(carpet):
    best = most_stable(cs.stability(carpet, theory="averaged", shape=(13, 13))).isel(wave=0)
    _, k = array_admitting(carpet.lattice, np.array([best.kx, best.ky]))
    margin = cs.stability_margin(carpet, k, theory="averaged")
    merit = Goal(k, None).merit(carpet, "averaged")
    # Long ripples divide the error of a rate by their Laplacian, of 1e-3.
    allowed = 1e3 * rough_waves_of(carpet, "averaged").tolerance
    assert max(merit, 0) >= margin - allowed

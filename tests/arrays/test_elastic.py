"""The full motion of beads on springs."""

from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._arrays.array import equation_of
from ciliasym._arrays.state import State
from ciliasym._model.fluid import green_of
from ciliasym._stepping.stepper import Stepper
from tests.reference import arrays, direct, springs
from tests.reference.floquet import floquet
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium
from tests.strategies import costly, rngs, strong_carpets
from tests.within_tol import made, strong_chains, tols

CILIUM = common_cilium(stiffness=GENERAL["elastic"]["stiffness"])
CARPET = cs.Carpet(CILIUM, COMMON_LATTICE)
ROOTS, ANGLES = np.array(COMMON["positions"]), np.array(COMMON["angles"])
SINKING = cs.Cilium(radius=0.4, height=0.5, size=0.1, stiffness=0.02)


def beads_in(frame):
    """Measured from their roots."""
    return np.stack([frame.bead_x - frame.x, frame.bead_y - frame.y, frame.bead_z], -1).reshape(
        -1, 3
    )


def described(array):
    """For the reference, which takes a turn as theta and a strength as force_scale."""
    found = []
    for kind, turn, strength in zip(
        array.kinds.flat, array.turn.flat, array.strength.flat, strict=True
    ):
        own = vars(array.cilia[kind])
        changes = {"theta": own["theta"] + turn, "force_scale": own["force_scale"] * strength}
        found.append(SimpleNamespace(**own | changes))
    return list(zip(found, array.positions.reshape(-1, 2), strict=True))


def displaced(array, spread=0.1):
    rng = np.random.default_rng(2)
    away = spread * array.cilium.radius * rng.uniform(-1, 1, (*array.shape, 2))
    return State(rng.uniform(0, 7, array.shape), away)


def reference_rates(array, state, **summing):
    cilia = described(array)
    beads = array.points(state).reshape(-1, 3) - direct.lift(array.positions.reshape(-1, 2))
    velocities = springs.forces_and_velocities(cilia, beads, **summing)[1]
    frames = np.array([springs.axes(cilium) for cilium, _ in cilia])
    centred = beads - [(0, 0, cilium.height) for cilium, _ in cilia]
    (x, y, _), (u, v, _) = (np.einsum("nij,nj->in", frames, each) for each in (centred, velocities))
    return ((x * v - y * u) / (x**2 + y**2)).reshape(array.shape)


@pytest.mark.parametrize("method", [None, "dop853", "radau"])
@pytest.mark.parametrize("kind", ["finite", "periodic"])
def test_angles_after_three_beats_are_those_of_direct_summation(kind, method):
    array = cs.FiniteArray(CILIUM, ROOTS) if kind == "finite" else cs.PeriodicArray(CARPET, (3, 2))
    run = cs.simulate(array, ANGLES.reshape(array.shape), 3, method=method, tol=1e-6)
    expected = GENERAL["elastic"][f"{kind}_angles_after_3_beats"]
    assert_allclose(run["angle"][-1].values.ravel(), expected, 0, 1e-6)


def test_unlike_turned_beads_with_wall_friction_move_as_in_cartesian_coordinates():
    first = common_cilium(stiffness=(5, 11), wall_friction=True, viscosity=1.3, force_scale=0.8)
    second = first.replace(radius=0.2, height=0.9, chi=1.0, stiffness=3, wall_friction=False)
    array = cs.FiniteArray([first, second, first], ROOTS[:3], [0, 1, -2], strength=[1, 1.2, 0.7])
    run, cilia = cs.simulate(array, ANGLES[:3], 0.5, tol=1e-10), described(array)

    def velocities(_time, beads):
        return springs.forces_and_velocities(cilia, beads.reshape(-1, 3))[1].ravel()

    start, end = (run.isel(time=number) for number in (0, -1))
    span = 0, float(end["time"])
    found = solve_ivp(velocities, span, beads_in(start).ravel(), "DOP853", rtol=1e-9, atol=1e-10)
    assert_allclose(beads_in(end).ravel(), found.y[:, -1], 0, 1e-8)
    forces = springs.forces_and_velocities(cilia, beads_in(end))[0]
    assert_allclose(array.forces(end)[:, 0], forces, 0, 1e-12)


def assert_within_tol(array, state, extra=0.0, **summing):
    """`tol` bounds the error of a bead's speed, in units of its radius times Ω0."""
    errors = made(array.rate, state) - reference_rates(array, state, **summing)
    errors *= 1 + state.displacement[..., 0] / array.cilium.radius
    assert np.abs(errors).max() < (array.tol + extra) * array.cilium.omega0


@given(strong_chains(), st.sampled_from([1, 2, 5]), rngs)
def test_a_periodic_chain_sums_all_its_images(model, count, rng):
    model = cs.Carpet(with_relaxation(model.cilium, 1), model.lattice)
    array = made(cs.PeriodicArray, model, (count, 1), 1e-12, polarity_disorder=1, rng=rng)
    images, weights = arrays.chain_images((count, 0))
    assert_within_tol(array, displaced(array), images=images, weights=weights)


@pytest.mark.parametrize("fluid", ["wall", "beads", "surface", "skew", "screened"])
@pytest.mark.parametrize("periodic", [True, False])
def test_only_neighbours_couple_in_any_fluid(fluid, periodic):
    fluid = {
        "wall": cs.Wall,
        "beads": lambda: cs.Wall(bead_radius=0.05),
        "surface": cs.FreeSurface,
        "skew": lambda: own_fluid(sympy.Matrix([[1, 0.25, 0], [0, 2, 0], [0.5, 0, 1]])),
        "screened": lambda: own_fluid(sympy.exp(-(sym.x**2))),
    }[fluid]()
    carpet = cs.Carpet(
        CILIUM.replace(fluid=fluid),
        cs.Lattice((0.7, 0), (0, 0.8)),
        neighbours=[(0, 0.8), (0, -0.8), (1.4, 0), (-1.4, 0)],
    )
    array = (cs.PeriodicArray if periodic else cs.FiniteArray.patch)(carpet, (3, 2), disorder=0.1)

    def tensor(target, sources):
        (x, y, _), heights = (target - sources).T, sources[:, 2]
        cells = np.abs(np.rint((root_of(target) - root_of(sources)) / (0.7, 0.8)))
        listed = (cells == (0, 1)).all(axis=1) | (cells == (2, 0)).all(axis=1)
        return green_of(fluid).tensor(x, y, target[2], heights) * listed[:, None, None]

    def root_of(place):
        return np.rint(place[..., :2] / (0.7, 0.8)) * (0.7, 0.8)

    images = direct.sites_within(np.diag([2.1, 1.6]), 3 * periodic + 0.1)
    state = displaced(array)
    expected = reference_rates(
        array, state, tensor=tensor, images=images, weights=np.ones(len(images))
    )
    assert_allclose(array.rate(state), expected, 1e-12)


def own_fluid(factor):
    return cs.Fluid.from_tensor(sym.green(cs.Unbounded()) * factor, name="own")


@costly
@given(strong_carpets((0.6, 12)), tols, st.floats(-3, 1), st.sampled_from([0.05, 0.3, 0.9]))
@example(CARPET, 1e-8, 0, 0.9)
@example(cs.Carpet(cs.Cilium(0.2, 8, 0.015), COMMON_LATTICE), 1e-2, -4, 0.3)
def test_the_mesh_follows_beads_however_far_they_stray(model, tol, softness, spread):
    """A stiff spring that is stretched pulls far harder than the drive does."""
    model = cs.Carpet(with_relaxation(model.cilium, 10.0**softness), model.lattice)
    array = made(cs.PeriodicArray, model, (2, 1), tol, polarity_disorder=1)
    images, weights = direct.weighted_sites(model.lattice.basis * [[2], [1]])
    unsure = 1e-9 * max(1, spread / 10**softness)  # the direct sum, in proportion to the forces
    assert_within_tol(array, displaced(array, spread), unsure, images=images, weights=weights)


def test_a_large_open_array_takes_the_mesh_and_agrees_with_every_pair():
    coarse, fine = (cs.FiniteArray.patch(CARPET, (48, 48), tol=tol) for tol in (1e-4, 1e-12))
    assert "mesh" in equation_of(coarse).summary
    assert "directly" in equation_of(fine).summary
    assert_allclose(
        coarse.rate(displaced(fine)), fine.rate(displaced(fine)), 0, 1e-4 * CILIUM.omega0
    )


def with_relaxation(cilium, omega_tau):
    unit = cilium.replace(stiffness=1e3)
    return unit.replace(stiffness=1e3 * unit.relaxation_time * unit.free_frequency / omega_tau)


def end_of(cilium, beats=2, **options):
    run = cs.simulate(cs.FiniteArray(cilium, ROOTS), ANGLES, beats, **options)
    return run["angle"].values[-1]


@pytest.mark.parametrize("options", [{}, {"noise": 0.01}, {"step": 0.02}])
def test_stiff_springs_cost_no_more(options):
    arrays = [
        cs.FiniteArray(with_relaxation(CILIUM, each), ROOTS) for each in (1e-2, 1e-4, 1e-6, 1e-12)
    ]
    runs = [cs.simulate(array, ANGLES, 3, **options) for array in arrays]
    assert {run.attrs["method"] for run in runs} == {"radau"}
    assert max(run.attrs["evaluations"] for run in runs) < 1.3 * runs[0].attrs["evaluations"]


def test_springs_that_pull_together_in_a_dense_array_do_not_slow_it():
    rotor = cs.Cilium(0.1, 1, 0.15, chi=np.pi / 2, stiffness=1e7, fluid=cs.Unbounded())
    array = cs.FiniteArray.patch(cs.Carpet(rotor, cs.Lattice.square(0.5)), (5, 5))
    assert cs.simulate(array, "synchronous", 0.25).attrs["evaluations"] < 10_000


def test_the_implicit_method_agrees_with_an_explicit_one_where_both_can_go():
    stiff = with_relaxation(CILIUM.replace(wall_friction=True), 2e-3)
    assert_allclose(end_of(stiff), end_of(stiff, method="dop853", tol=1e-10), 0, 1e-7)


def test_rigid_results_return_at_first_order_in_the_compliance():
    small = common_cilium(size=1e-3)
    rigid = end_of(small, tol=1e-11)
    gaps = [
        np.abs(end_of(with_relaxation(small, each), tol=1e-11) - rigid).max()
        for each in (0.1, 0.01)
    ]
    assert gaps[0] / gaps[1] == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("wall_friction", [False, True])
def test_the_stiffest_springs_differ_from_a_rigid_orbit_at_second_order_in_size(wall_friction):
    """A rigid orbit leaves out the force that holds the bead to it, and springs do not."""

    def gap(size):
        rigid = common_cilium(size=size, wall_friction=wall_friction)
        return np.abs(
            end_of(with_relaxation(rigid, 1e-9), tol=1e-11) - end_of(rigid, tol=1e-11)
        ).max()

    assert gap(2e-3) / gap(1e-3) == pytest.approx(4, rel=0.03)


def test_the_full_motion_meets_averaged_at_second_order_in_size():
    def miss(size):
        cilium = with_relaxation(common_cilium(size=size), 0.8)
        carpet, k = cs.Carpet(cilium, COMMON_LATTICE, neighbours=1.1), COMMON["k"][1]
        array = cs.PeriodicArray(carpet, (3, 1))
        wave = cs.measure_wave(cs.simulate(array, array.wave(k), 40, tol=1e-10), samples=1)
        return (
            wave.frequency - cs.dispersion(carpet, k, theory="averaged")
        ) / cilium.free_frequency

    assert miss(2e-3) / miss(1e-3) == pytest.approx(4, rel=0.03)


def test_a_detuned_pair_slips_as_the_theory_says():
    first = cs.Cilium(0.3, 1, 0.002, chi=np.pi / 2, stiffness=3)
    second = first.replace(radius=0.31, stiffness=4, force_scale=1.0361)
    pair = cs.pair([first, second], (1, 0), theory="averaged")
    assert 0.3 < pair.slip_rate / pair.detuning < 0.8
    beats = 2.2 * first.free_frequency / abs(pair.slip_rate)
    run = cs.simulate(
        cs.FiniteArray([first, second], [(0, 0), (1, 0)]), [0, 0], beats, frames_per_beat=1
    )
    lag = np.abs(run["phase"][:, 0] - run["phase"][:, 1]).values
    early, late = run["time"].values[
        np.searchsorted(np.maximum.accumulate(lag), [3.5, 3.5 + 2 * np.pi])
    ]
    assert 2 * np.pi / (late - early) == pytest.approx(abs(pair.slip_rate), rel=0.01)


def test_a_locked_pair_decays_as_its_cartesian_monodromy_matrix_says():
    array = cs.FiniteArray(cs.Cilium(0.3, 1, 0.05, chi=np.pi / 2, stiffness=3), [(0, 0), (1, 0)])
    run, cilia = cs.simulate(array, [0, 1], 200), described(array)
    wave = cs.measure_wave(run, samples=1)

    def velocities(beads):
        return springs.forces_and_velocities(cilia, beads.reshape(2, 3))[1].ravel()

    _, exponents = floquet(
        velocities, beads_in(run.isel(time=-1)).ravel(), 2 * np.pi / wave.frequency
    )
    assert (wave.state, wave.decay_rate) == ("locked", pytest.approx(-exponents[1].real, rel=1e-4))


@pytest.mark.parametrize("stiffness", [8, 1e6])
def test_noise_diffuses_the_phase_of_a_bead(stiffness):
    roots = np.outer(np.arange(12), (1e4, 0))
    run = cs.simulate(
        cs.FiniteArray(CILIUM.replace(stiffness=stiffness), roots),
        beats=60,
        noise=0.02,
        frames_per_beat=1,
    )
    assert np.diff(run["phase"], axis=0).var() == pytest.approx(
        0.04 * float(run["time"][1]), rel=0.15
    )


@pytest.mark.parametrize(("stiffness", "noise"), [(8, 0), (8, 0.01), (1e6, 0.01)])
@pytest.mark.parametrize("done", [0, 5])
def test_a_restored_run_carries_on_to_the_same_bits(stiffness, noise, done):
    array = cs.FiniteArray(CILIUM.replace(stiffness=stiffness, wall_friction=True), ROOTS)
    whole, stepper = (Stepper(array, beats=2, noise=noise) for _ in range(2))
    stepper.advance(done)
    rest = Stepper.restore(*stepper.export()).advance(17)
    for part, expected in zip(rest, whole.advance(17), strict=True):
        np.testing.assert_array_equal(part, expected[done:])


def test_a_run_carries_on_from_a_frame():
    array = cs.FiniteArray(CILIUM, ROOTS)
    whole = cs.simulate(array, ANGLES, 2)
    assert_allclose(
        cs.simulate(array, whole.isel(time=8), 1)["bead_z"], whole["bead_z"][8:], 0, 1e-8
    )
    with pytest.raises(cs.InputError, match="one frame"):
        cs.simulate(array, whole)


def test_flow_and_transport_use_the_forces_of_the_springs():
    array = cs.PeriodicArray(CARPET.replace(neighbours=1.1), (1, 1), strength=1.2)
    run = cs.simulate(array, [[0]], 16, frames_per_beat=32)
    last, found = run.isel(time=-1), cs.measure_transport(run)
    assert_allclose(cs.mean_flow(array, last, (0, 0, 9))[:2], found.pumping, 1e-4)

    images = direct.sites_within(COMMON_LATTICE.basis, 1.1)
    summing, cilia = {"images": images, "weights": np.ones(7)}, described(array)
    frames = [run.isel(time=number) for number in range(-200, 0, 2)]
    both = [springs.forces_and_velocities(cilia, beads_in(frame), **summing) for frame in frames]
    power = np.average([np.sum(f * v) for f, v in both], weights=np.kaiser(100, 12))
    assert found.power == pytest.approx(power, rel=1e-3)

    lone, point = cs.FiniteArray(CILIUM, [(0, 0)], strength=1.2), np.array([0.3, 0.4, 1.5])
    expected = direct.blake(point, beads_in(frames[-1])[0]) @ both[-1][0][0]
    frame = frames[-1].isel(j=0).rename(i="cilium")
    assert_allclose(cs.flow(lone, frame, point), expected, 1e-10)


SOFT = cs.Cilium(radius=0.1, height=1, size=0.1, chi=np.pi / 2, stiffness=0.02)
SWEEPING = SOFT.replace(radius=0.4, force_scale=9, stiffness=50)
CONTACTS = {
    "bead 1 meets the wall": lambda: (cs.FiniteArray(SINKING, [(0, 0), (0, 0.2)]), [0, 0.5]),
    "beads 0 and 1 meet": lambda: (cs.FiniteArray([SOFT, SWEEPING], [(0, 0), (0.7, 0)]), [0, 3]),
}


@pytest.mark.parametrize("options", [{}, {"method": "dop853"}, {"method": "radau"}, {"step": 2e-4}])
@pytest.mark.parametrize("event", CONTACTS)
def test_a_contact_ends_the_run_and_keeps_its_frames(event, options):
    array, start = CONTACTS[event]()
    with pytest.raises(cs.ContactError, match=event) as caught:
        cs.simulate(array, start, 100, **options)
    run = caught.value.run
    assert run.attrs["stopped"] == "interrupted"
    beats = (run.sizes["time"] - 1) / 8
    assert_allclose(run["bead_z"], cs.simulate(array, start, beats, **options)["bead_z"], 0, 1e-9)
    with pytest.raises(cs.ContactError):
        cs.simulate(array, start, beats + 1 / 8, **options)


@pytest.fixture(scope="module", params=[None, 1, [(1, 1), (-1, -1)]], ids=str)
def sweeping_pair(request):
    return cs.PeriodicArray(cs.Carpet(SWEEPING, cs.Lattice.square(1), request.param), (2, 1))


@given(st.floats(0.01, 0.2), st.floats(-0.2, 0.2), st.floats(-0.2, 0.2))
@example(0.04, 0, 0)
@example(0.02, 0, 0)
def test_contact_is_seen_just_if_beads_overlap(sweeping_pair, stretch, angle, offset):
    """Also across the edge of the box, and between beads that do not couple."""
    array, angles = sweeping_pair, np.array([[np.pi + angle], [0]])
    state = State(angles, np.array([[[stretch, offset]], [[stretch, 0]]]))
    first, second = array.points(state).reshape(2, 3)
    gap = np.linalg.norm(np.add(first, (2, 0, 0)) - second) - 4 / 3 * SWEEPING.size
    assume(abs(gap) > 1e-9)
    with pytest.raises(cs.InputError, match=r"beads \[., 0\] and") if gap < 0 else nullcontext():
        assert np.isfinite(array.rate(state)).all()


def test_the_command_streams_resumes_and_keeps_the_frames_before_a_contact(cli):
    cs.write_model(cs.Carpet(CILIUM, cs.Lattice.chain(1)), "soft.toml")
    common = "simulate", "soft.toml", "--shape", "4x1", "--no-plots", "--out"
    assert cli(*common, "whole", "--beats", 4).status == 0
    assert cli(*common, "parts", "--beats", 2).status == 0
    assert cli(*common, "parts", "--beats", 4, "--resume").status == 0
    whole = cs.load("whole/run.nc")
    assert cs.load("parts/run.nc").equals(whole)
    assert whole.equals(
        cs.simulate(cs.PeriodicArray(cs.read_model("soft.toml"), (4, 1), 1e-8), beats=4)
    )

    cs.write_model(cs.Carpet(SINKING, cs.Lattice((0, 0.2), (2, 0))), "sinking.toml")
    done = cli("simulate", "sinking.toml", "--open", "--shape", "2x1", "--out", "sunk")
    assert (done.status, "meets the wall" in done.err, "run.nc" in done.err) == (1, True, True)
    kept = cs.load("sunk/run.nc")
    assert (kept.attrs["stopped"], kept.sizes["time"] > 1) == ("interrupted", True)


def test_what_cannot_be_followed_is_refused():
    with pytest.raises(cs.InputError, match="radau"):
        end_of(CILIUM.replace(stiffness=1e6), step=0.01, method="rk4")
    with pytest.raises(cs.InputError, match="bead 0 meets the wall"):
        cs.FiniteArray(SINKING, [(0, 0)]).rate(State([-np.pi / 2], np.array([[0.05, 0]])))

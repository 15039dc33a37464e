"""The tensors of fluids that are derived from their boundary conditions."""

import pickle
from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._model.description import from_json, to_json
from ciliasym._model.fluid import conditions, green_of, kinds
from ciliasym.derive import boundaries as derivation
from ciliasym.derive.conditions import Conditions
from ciliasym.derive.errors import ProofError
from tests.reference import boundaries, direct
from tests.reference.boundaries import VALUES, Slab
from tests.reference.models import common_cilium

TARGET, SOURCE = np.array([0.9, 0.4, 1.15]), np.array([0, 0, 0.85])
seeds = st.integers(0, 2**32).map(np.random.default_rng)
depths = st.floats(-6, 6).map(lambda digits: 10**digits)
ratios = st.just(0.0) | st.floats(-3, 9).map(lambda digits: 10**digits)
fluids = st.builds(cs.Channel, depths) | st.builds(cs.Layer, depths, ratios)


def no_slip(u, stress):
    return u


def no_shear(u, stress):
    return [stress[0], stress[1], u[2]]


def slip(along_x, along_y):
    return lambda u, stress: [u[0] - along_x * stress[0], u[1] - along_y * stress[1], u[2]]


@cache
def slipping(along_y=0.2, depth=None):
    return cs.Fluid.from_conditions(slip(0.2, along_y), depth and no_shear, depth, name="slip")


def random_pair(rng, depth):
    """From a thousandth of the depth to a thousand depths apart, and often near a boundary."""
    z, z0 = depth / (1 + np.exp(rng.uniform(-4, 4) + rng.uniform(-1.5, 1.5, 2)))
    gap = depth * 10 ** rng.uniform(-3, 3) * np.exp(1j * rng.uniform(0, 7))
    return np.array([gap.real, gap.imag, z]), np.array([0, 0, z0])


def slope(fluid, target, source, axis, step):
    """A one-sided derivative of fourth order."""
    places = target + step * np.arange(5)[:, None] * np.eye(3)[axis]
    return np.tensordot([-25, 48, -36, 16, -3], fluid.tensor(places, source), 1) / (12 * step)


@pytest.mark.parametrize("name", ["Channel", "Layer"])
def test_the_reference_tensors(name):
    fluid = getattr(cs, name)(**VALUES[name]["arguments"])
    assert_allclose(fluid.tensor(TARGET, SOURCE), VALUES[name]["tensor"], 0, 1e-11)


def test_a_slipping_floor_under_air():
    found = slipping(depth=1.6).tensor(TARGET, SOURCE)
    assert_allclose(found, VALUES["slip"]["tensor_under_air"], 0, 1e-11)


def test_a_layer_under_air_meets_the_series_of_liron_and_mochon():
    found = cs.Layer(1.6).tensor(TARGET, SOURCE)[[0, 0, 1, 0, 2, 2], [0, 1, 1, 2, 0, 2]]
    series = [0.0447759864, 0.0176994087, 0.0128187206, 0.0098831744, 0.0050453808, -0.0061324015]
    assert_allclose(found, series, 0, 1e-10)


def test_spheres_in_a_periodic_box_meet_the_test_data_of_libmobility():
    fluid, box = cs.Channel(19.2, bead_radius=1), 76.8 * np.eye(2)
    total = boundaries.lattice_tensor(fluid, np.array([8, 0, 9.6]), np.array([0, 0, 9.6]), box)
    assert_allclose(6 * np.pi * total.diagonal(), [0.1074, 0.0105, -0.0126], 0, 2e-4)


def test_a_small_sphere_at_mid_depth_is_slowed_as_faxen_found():
    own = green_of(cs.Channel(6)).self_mobility(3.0)
    assert_allclose(6 * np.pi * 3 * np.array(own), [-1.004, -1.452], 0, 5e-4)


def test_far_along_a_channel_the_flow_is_a_dipole():
    x, z, z0 = np.geomspace(30, 1e9, 9), 1.15, 0.85
    found = cs.Channel(1.6).tensor(np.column_stack([x, 0 * x, z + 0 * x]), SOURCE)[:, 0, 0]
    assert_allclose(found, 3 * z * (1.6 - z) * z0 * (1.6 - z0) / (2 * np.pi * 1.6**3 * x**2), 1e-11)


@given(fluids, seeds)
def test_the_table_equals_a_plain_quadrature(fluid, rng):
    target, source = random_pair(rng, fluid.depth)
    expected = boundaries.tensor(Slab.of(fluid), target, source)
    assert_allclose(fluid.tensor(target, source), expected, 0, 1e-9 * np.abs(expected).max())


@given(seeds)
def test_so_does_that_of_a_slipping_floor(rng):
    target, source = random_pair(rng, 1.6)
    expected = boundaries.tensor(Slab(1.6, 0, 0.2), target, source)
    found = slipping(depth=1.6).tensor(target, source)
    assert_allclose(found, expected, 0, 1e-9 * np.abs(expected).max())


@given(st.builds(cs.Channel, depths) | st.builds(cs.Layer, depths), seeds)
def test_the_conditions_hold_on_both_boundaries(fluid, rng):
    target, source = random_pair(rng, fluid.depth)
    floor, ceiling = (np.append(target[:2], z) for z in (0, fluid.depth))
    rounding = 1e-12 / np.linalg.norm(target - source)
    assert_allclose(fluid.tensor(floor, source), 0, 0, rounding)
    held = fluid.tensor(ceiling, source)[2 * isinstance(fluid, cs.Layer) :]
    assert_allclose(held, 0, 0, 1e-12 / np.linalg.norm(ceiling - source))
    if isinstance(fluid, cs.Layer):
        step = 1e-3 * min(fluid.depth, np.linalg.norm(ceiling - source))
        size = np.abs(fluid.tensor(ceiling, source)).max()
        assert_allclose(step * slope(fluid, ceiling, source, 2, -step)[:2], 0, 0, 1e-9 * size)


@pytest.mark.parametrize("along_y", [0.2, 0.05])
def test_a_floor_slips_as_it_was_told_in_each_direction(along_y):
    fluid, floor = slipping(along_y), np.array([0.5, 0.3, 0])
    shear = slope(fluid, floor, SOURCE, 2, 1e-3)
    assert_allclose(fluid.tensor(floor, SOURCE), [[0.2], [along_y], [0]] * shear, 0, 1e-8)
    divergence = sum(slope(fluid, TARGET, SOURCE, axis, 1e-3)[axis] for axis in range(3))
    assert_allclose(divergence, 0, 0, 1e-8)


def test_a_floor_with_grooves_serves_pairs_and_names_what_it_cannot():
    cilium = common_cilium(fluid=slipping(0.05))
    roots, angles = np.array([(0, 0), (1.0, 0.2)]), np.array([0.3, 2.0])
    position, tangent, speed = direct.geometry(cilium, angles)
    beads, pushes = position + direct.lift(roots), direct.force(cilium, angles)[:, None] * tangent
    flow = np.einsum("nij,nj->ni", cilium.fluid.tensor(beads, beads[::-1]), pushes[::-1])
    expected = direct.free_rate(cilium, angles) + np.sum(tangent * flow, axis=1) / speed
    assert_allclose(cs.FiniteArray(cilium, roots).rate(angles), expected, 1e-10)
    with pytest.raises(cs.InputError, match="neighbours"):
        cs.PeriodicArray(cs.Carpet(cilium, cs.Lattice.square(1)), (2, 2))
    with pytest.raises(cs.InputError, match="prefer a direction"):
        cs.symbolic.green_fourier(cilium.fluid)


@given(st.sampled_from([cs.Channel, cs.Layer]), st.floats(2, 9), st.sampled_from([0, 0.1]))
def test_a_deep_ceiling_leaves_the_wall(kind, digits, radius):
    found = kind(10**digits, bead_radius=radius).tensor(TARGET, SOURCE)
    assert_allclose(found, cs.Wall(radius).tensor(TARGET, SOURCE), 0, 1e-14 + 10 ** (-3 * digits))


def test_beads_feel_faxens_operator_at_both_ends():
    def laplacian(flow, step=0.02):
        offsets = step * np.vstack([np.eye(3), -np.eye(3)])
        near, far = (sum(flow(n * each) for each in offsets) for n in (1, 2))
        return (16 * near - far - 90 * flow(np.zeros(3))) / (12 * step**2)

    def at_target(shift):
        def flow(offset):
            return cs.Layer(1.6, 4).tensor(TARGET + offset, SOURCE + shift)

        return flow(np.zeros(3)) + 0.2**2 / 6 * laplacian(flow)

    expected = at_target(np.zeros(3)) + 0.2**2 / 6 * laplacian(at_target)
    assert_allclose(cs.Layer(1.6, 4, bead_radius=0.2).tensor(TARGET, SOURCE), expected, 0, 1e-8)


@pytest.mark.parametrize(("floor", "known"), [(no_slip, cs.Wall()), (no_shear, cs.FreeSurface())])
def test_a_floor_alone_gives_the_fluids_of_one_image(floor, known):
    fluid, targets = cs.Fluid.from_conditions(floor), TARGET * np.geomspace(0.01, 100, 5)[:, None]
    assert_allclose(fluid.tensor(targets, SOURCE), known.tensor(targets, SOURCE), 0, 1e-12)
    assert green_of(fluid).summable == green_of(known).summable


@given(fluids, seeds)
def test_a_value_owes_nothing_to_the_other_points_of_its_call(fluid, rng):
    z = rng.uniform(0, fluid.depth, (2, 3))
    x = rng.uniform(0.5, 4, (20, 3, 3)) * fluid.depth
    green = green_of(fluid)
    together = green.tensor(x, 0.3 * x, z[0, :, None], z[1])[-1, 1, 2]
    alone = green.tensor(x[-1, 1, 2], 0.3 * x[-1, 1, 2], z[0, 1], z[1, 2])
    assert_allclose(together, alone, 0, 1e-14 / fluid.depth)


@given(st.floats(0.01, 0.3), seeds)
def test_the_compiled_mobility_of_a_bead_is_that_of_the_table(thickness, rng):
    for fluid in cs.Layer(1.6, 4), slipping():
        green, z = green_of(fluid), rng.uniform(thickness, 1.6 - thickness, 5)
        formula, numbers = green.mobility_formula(thickness)
        assert_allclose(formula(z, numbers), green.self_mobility(z), 0, 1e-11 / thickness)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ((lambda u, stress: [u[0] - 1, u[1], u[2]],), "no constant term"),
        ((lambda u, stress: [u[0] ** 2, u[1], u[2]],), "must be linear"),
        ((lambda u, stress: [u[0], u[1]],), "three expressions"),
        ((lambda u: u,), "give a function"),
        ((lambda u, stress: [u[0], u[0], u[2]],), "not independent"),
        ((slip(*[sympy.Symbol("b")] * 2),), "holds b"),
        ((slip(np.nan, 1),), "finite coefficients"),
        ((slip(-0.2, -0.2),), "negative slip length"),
        ((no_slip, slip(0.2, 0.2), 2), r"u\[0\] \+ b"),
        ((no_shear, no_shear, 2), "nothing holds the fluid back"),
        ((no_slip, no_slip), "give both or neither"),
        ((no_slip, None, 2), "give both or neither"),
        ((no_slip, no_slip, -1), "depth"),
    ],
)
def test_conditions_that_give_no_fluid_are_refused(arguments, advice):
    with pytest.raises(cs.InputError, match=advice):
        cs.Fluid.from_conditions(*arguments)


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: cs.Channel(0), "depth"),
        (lambda: cs.Channel(1, "shut"), "closed"),
        (lambda: cs.Channel(1, bead_radius=0.5), "do not fit"),
        (lambda: cs.Layer(1, "closed"), "ends="),
        (lambda: cs.Layer(1, -1), "viscosity_ratio"),
        (lambda: cs.Layer(1, 1e12), "use a Channel"),
        (lambda: cs.Channel(1).tensor(TARGET, SOURCE), "above the ceiling"),
        (lambda: cs.Fluid.named("Channel"), "needs a depth"),
        (lambda: cs.Fluid.from_conditions(slip(0.2, 0.2), ends="closed"), "leave ends out"),
    ],
)
def test_bad_arguments_are_refused(make, advice):
    with pytest.raises(cs.InputError, match=advice):
        make()


@pytest.mark.parametrize("name", ["p", "q", "z0", "depth", "height", "lambda", "ends", "name"])
def test_a_parameter_of_conditions_cannot_take_a_name_in_use(name):
    b = sympy.Symbol(name, positive=True)
    with pytest.raises(ProofError, match=f"parameter {name} of Slippy.*rename it"):
        Conditions("Slippy", "", slip(b, b), parameters=(b,)).seen_along_q()


def test_new_code_that_loses_digits_is_refused(monkeypatch):
    module = derivation.module_of(slipping().conditions)
    text = module.source.replace(
        "    return matrix", "    q = (q + 10**12) - 10**12\n    return matrix"
    )
    exec(text, vars(module))
    module.source = text
    monkeypatch.setattr(type(green_of(slipping())), "formulas", lambda self: module)
    with pytest.raises(cs.InputError, match="loses its digits"):
        conditions.require_digits(slipping())


def test_conditions_are_known_by_their_meaning_and_travel_with_their_name(monkeypatch):
    def rewritten(u, stress):
        return [3 * u[2], 5 * u[1] - stress[1] + u[2], u[0] - sympy.Rational(1, 5) * stress[0]]

    fluid = cs.Fluid.from_conditions(rewritten, no_shear, 1.6, name="slip")
    assert fluid == slipping(depth=1.6)
    text, pickled = to_json(common_cilium(fluid=fluid)), pickle.dumps(fluid)
    monkeypatch.setattr(kinds, "_USERS_FLUIDS", {})
    with pytest.raises(cs.InputError, match="from_conditions"):
        from_json(text)
    assert pickle.loads(pickled) == fluid == from_json(text).fluid
    assert cs.Fluid.named("slip", depth=3, ends="closed").depth == 3


def test_a_users_tensor_may_still_be_named_channel(monkeypatch):
    monkeypatch.setattr(kinds, "_USERS_FLUIDS", {})
    own = cs.Fluid.from_tensor(cs.symbolic.green(cs.Unbounded()), name="Channel")
    assert cs.Fluid.named("Channel") == own
    for fluid in own, cs.Channel(2):
        assert from_json(to_json(common_cilium(fluid=fluid))).fluid == fluid

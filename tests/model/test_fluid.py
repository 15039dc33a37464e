import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._arrays.description import RunDescription
from ciliasym._model.description import describe, from_json, to_json
from ciliasym._model.fluid import green_of, kinds
from tests.reference import strokes
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium

TARGET, SOURCE = (0.9, 0.4, 1.15), (0, 0, 0.85)
CASES = [(kind, 2.3) for kind in ("Wall", "Unbounded", "FreeSurface")] + [("Wall", None)]
DISTANCE = sp.sqrt(sym.x**2 + 2 * sym.y**2 + (sym.z - sym.z0) ** 2)
SKEW = np.array([[2, 1, 0], [0, 1, -1], [1, 0, 3]])


def lopsided(target, source):
    """Neither isotropic, nor reciprocal, nor of one power of length."""
    x, y, rise = np.moveaxis(target - source, -1, 0)
    distance = np.sqrt(x**2 + 2 * y**2 + rise**2)
    return (np.exp(-distance) * np.tanh(target[..., 2] + x / 3) / 25)[..., None, None] * SKEW


@pytest.fixture(scope="module")
def own():
    tensor = sp.exp(-DISTANCE) * sp.tanh(sym.z + sym.x / 3) / 25 * sp.Matrix(SKEW)
    return cs.Fluid.from_tensor(tensor, name="lopsided")


def test_the_values_that_other_programs_give():
    expected = [
        [0.04099520, 0.01099410, 0.00026404],
        [0.01099410, 0.02114474, 0.00011735],
        [0.01414128, 0.00628501, 0.00224693],
    ]
    np.testing.assert_allclose(cs.Wall(0.3).tensor(TARGET, SOURCE), expected, rtol=0, atol=6e-9)
    flow = cs.FreeSurface().tensor(TARGET, SOURCE) @ (0.3, 0.5, 0.7)
    np.testing.assert_allclose(flow, (0.03625517, 0.03682785, 0.01531715), rtol=0, atol=6e-9)


@pytest.mark.parametrize("unit", [1e-6, 1e100])
def test_units_and_viscosity_scale_out(unit):
    scaled = cs.Wall(0.3 * unit).tensor(np.multiply(TARGET, unit), np.multiply(SOURCE, unit), 4)
    np.testing.assert_allclose(4 * unit * scaled, cs.Wall(0.3).tensor(TARGET, SOURCE), 1e-12)


def waves(carpet, theory):
    k, q = np.array(COMMON["k"]), np.array(COMMON["q"])
    exponents = cs.growth_exponent(carpet, k[:, None], q, theory=theory)
    return np.column_stack([cs.dispersion(carpet, k, theory=theory), exponents])


@pytest.mark.parametrize(("kind", "neighbours"), CASES)
def test_the_waves_of_direct_summation(kind, neighbours):
    cilium = common_cilium(fluid=getattr(cs, kind)(GENERAL[kind]["bead_radius"]))
    stored = GENERAL[kind]["averaged_with_neighbours" if neighbours else "averaged"]
    exponents = np.array(stored["exponent_real"]) + 1j * np.array(stored["exponent_imag"])
    found = waves(cs.Carpet(cilium, COMMON_LATTICE, neighbours), "averaged")
    expected = np.column_stack([stored["frequency"], exponents])
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7 * cilium.free_frequency)


@pytest.mark.parametrize(("kind", "neighbours"), CASES)
def test_the_closed_forms_meet_averaged_at_their_orders(kind, neighbours):
    def errors(scale):
        cilium = common_cilium(
            radius=0.15 * scale,
            force={1: (0.2 * scale, -0.1 * scale), 2: (0.1 * scale, 0.25 * scale)},
            friction={2: (0.1 * scale, -0.2 * scale)},
            fluid=getattr(cs, kind)(0.12),
        )
        carpet = cs.Carpet(cilium, COMMON_LATTICE, neighbours)
        closed = np.array([waves(carpet, theory) for theory in ("leading", "quadratic")])
        return abs(closed - waves(carpet, "averaged")).max(axis=(1, 2)) / cilium.free_frequency

    np.testing.assert_allclose(np.log2(errors(0.2) / errors(0.1)), [2, 3], atol=0.2)


@pytest.mark.parametrize("theory", ["leading", "quadratic", "averaged", "exact"])
def test_a_sum_that_diverges_is_refused(theory):
    with pytest.raises(cs.InputError, match="neighbours"):
        waves(cs.Carpet(common_cilium(fluid=cs.FreeSurface()), COMMON_LATTICE), theory)


def test_what_a_fluid_lacks_is_refused(own):
    with pytest.raises(cs.InputError, match=r"paper's.*leading"):
        waves(cs.Carpet(common_cilium(fluid=cs.Wall(0.1)), COMMON_LATTICE), "published")
    with pytest.raises(cs.InputError, match="diverge"):
        cs.kernels(common_cilium(fluid=cs.Unbounded()), [(1, 0), (0, 0)])
    with pytest.raises(cs.InputError, match=r"lopsided.*averaged"):
        waves(cs.Carpet(common_cilium(fluid=own), COMMON_LATTICE, 1.1), "leading")
    with pytest.raises(cs.InputError, match="wall_friction"):
        common_cilium(fluid=own, wall_friction=True)
    with pytest.raises(cs.InputError, match=r"stiffness.*averaged"):
        cs.kernels(common_cilium(stiffness=8), (1, 0))


def test_no_symmetry_is_assumed_of_a_users_tensor(own):
    target, source = np.array([TARGET, (-3, 2, 0.1)]), np.array(SOURCE)
    np.testing.assert_allclose(own.tensor(target, source, 2), lopsided(target, source) / 2, 1e-14)
    cilium, lags = common_cilium(fluid=own), np.array([0.3, 2.0])
    stroke = cs.Stroke(**strokes.sampled_bead(cilium, 64))
    felt = [
        strokes.beat_average(stroke, [(-sign * 0.9, -sign * 0.5)], [1], sign * lags, lopsided)
        for sign in (1, -1)
    ]
    drift = cs.pair(cilium, (0.9, 0.5), theory="averaged").drift(lags)
    np.testing.assert_allclose(drift / cilium.free_frequency, felt[0] - felt[1], atol=1e-8)


def test_two_tensors_with_one_name_share_nothing():
    first, second = (cs.Fluid.from_tensor(n * sym.green(cs.Unbounded()), "same") for n in (1, 2))
    assert first != second
    assert green_of(first).fingerprint != green_of(second).fingerprint
    carpets = (cs.Carpet(common_cilium(fluid=f), COMMON_LATTICE, 1.1) for f in (first, second))
    once, twice = (waves(carpet, "averaged")[:, 1:] for carpet in carpets)
    np.testing.assert_allclose(twice, 2 * once, 1e-7)
    assert cs.Fluid.from_tensor(sym.green(cs.Unbounded()), "same") == first


def gel_carpet(factor, name):
    fluid = cs.Fluid.from_tensor(factor * sym.green(cs.Unbounded()), name)
    return cs.Carpet(common_cilium(fluid=fluid), COMMON_LATTICE, 1.1)


def test_each_result_finds_its_own_formula_behind_one_name():
    carpets = [gel_carpet(factor, "gel") for factor in (1, 1.2)]
    runs = [cs.simulate(cs.PeriodicArray(c, (2, 2)), np.zeros((2, 2)), beats=0.1) for c in carpets]
    assert [RunDescription.of(run).carpet for run in runs] == carpets


def test_a_result_of_a_formula_that_is_gone_warns(monkeypatch):
    text = to_json(gel_carpet(1, "forgotten"))
    monkeypatch.setattr(kinds, "_USERS_FLUIDS", {})
    later = gel_carpet(1.2, "forgotten")
    with pytest.warns(UserWarning, match="another formula for the fluid 'forgotten'"):
        assert from_json(text) == later


def test_a_name_stored_without_a_fingerprint_means_its_latest_definition():
    first = gel_carpet(1, "bare")
    stored = describe(first, fingerprint=False)
    assert stored["cilium"]["fluid"] == {"kind": "from_tensor", "name": "bare"}
    assert from_json(json.dumps(stored)) == first
    second = gel_carpet(1.2, "bare")
    assert pickle.loads(pickle.dumps(first)) == first  # a copy is no new definition
    assert from_json(json.dumps(stored)) == second


def test_a_name_that_was_only_unpickled_means_its_latest_copy(monkeypatch):
    fluids = [gel_carpet(factor, "sent").cilium.fluid for factor in (1, 1.2)]
    monkeypatch.setattr(kinds, "_USERS_FLUIDS", {})
    for fluid in (*fluids, fluids[0]):
        pickle.loads(pickle.dumps(fluid))
        assert cs.Fluid.named("sent") == fluid


def test_a_worker_gets_the_formula(own):
    script = (
        f"import pickle, sys; print(pickle.load(sys.stdin.buffer).tensor({TARGET}, {SOURCE}).sum())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(own), capture_output=True, check=True
    )
    assert float(done.stdout) == pytest.approx(own.tensor(TARGET, SOURCE).sum(), 1e-14)


def test_a_file_gets_the_name_alone(own, monkeypatch):
    text = to_json(common_cilium(fluid=own))
    assert "tanh" not in text
    assert from_json(text).fluid == own
    monkeypatch.setattr(kinds, "_USERS_FLUIDS", {})
    with pytest.raises(ValueError, match=r"from_tensor\(G, name='lopsided'\)"):
        from_json(text)


def test_a_tensor_knows_whether_it_has_a_wall():
    wall, free = (
        cs.Fluid.from_tensor(sym.green(f), "mine") for f in (cs.Wall(), cs.Unbounded(0.1))
    )
    assert np.isfinite(free.tensor((1, 0, -1), SOURCE)).all()
    with pytest.raises(cs.InputError, match="behind the wall"):
        wall.tensor((1, 0, -1), SOURCE)


def test_a_tensor_that_is_not_finite_says_where():
    fluid = cs.Fluid.from_tensor(sp.log(sym.x) * sp.eye(3), "logarithm")
    with pytest.raises(cs.InputError, match=r"not finite at .*\(-1, 0, 2, 1\)"):
        fluid.tensor([(1, 0, 2), (-1, 0, 2)], (0, 0, 1))


@pytest.mark.parametrize(
    ("tensor", "name", "reason"),
    [
        (sp.eye(2), "a", "2 × 2"),
        ("x", "a", "matrix"),
        ([["x"] * 3] * 3, "a", "matrix"),
        (sp.eye(3) * sp.Symbol("length"), "a", "length"),
        (sp.eye(3) * sp.I, "a", "complex"),
        (sp.eye(3) * sp.Function("g")(sym.x), "a", r"g\(x\)"),
        (sp.eye(3) * sp.zeta(sym.x), "a", "zeta"),
        (sp.eye(3), "Wall", "taken"),
        (sp.eye(3), 3, "str"),
    ],
)
def test_a_bad_tensor_is_refused(tensor, name, reason):
    with pytest.raises(cs.InputError, match=reason):
        cs.Fluid.from_tensor(tensor, name)


@pytest.mark.parametrize("radius", [-1, np.nan, "wide"])
def test_a_bad_bead_radius_is_refused(radius):
    with pytest.raises(cs.InputError, match="bead_radius"):
        cs.Wall(radius)


@given(st.lists(st.tuples(st.integers(1, 3), st.booleans()), min_size=2, max_size=4))
def test_tensors_under_one_name_are_each_evaluated_and_stored_as_written(definitions):
    distance = np.linalg.norm(np.subtract(TARGET, SOURCE))
    tensor = sp.eye(3) / sp.sqrt(sym.x**2 + sym.y**2 + (sym.z - sym.z0) ** 2)
    fluids = [cs.Fluid.from_tensor(n * tensor, "one", bounded=ends) for n, ends in definitions]
    for fluid, (n, ends) in zip(fluids, definitions, strict=True):
        stored = from_json(to_json(common_cilium(fluid=fluid))).fluid
        np.testing.assert_allclose(stored.tensor(TARGET, SOURCE), n * np.eye(3) / distance, 1e-14)
        assert green_of(stored).bounded is ends

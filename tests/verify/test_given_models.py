"""`verify` checks the fluid and the cilium that it is given, and says what does not apply."""

import json

import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._flow import balance
from ciliasym._model import metachrony, phase_reduction
from ciliasym._model.filament import cilium as filament
from ciliasym._model.filament import solution
from ciliasym._theory.reduced import pair
from ciliasym._verify.checks import CHECKS
from tests.reference import filaments
from tests.verify.conftest import failures

GAP = sp.Matrix([sym.x, sym.y, sym.z - sym.z0])
R = sp.sqrt(GAP.dot(GAP))
OSEEN = (sp.eye(3) / R + GAP * GAP.T / R**3) / (8 * sp.pi)
BEAD = cs.Cilium(radius=0.2, height=1, size=0.02, chi=0.4, force={2: (0.1, 0.2)})
INCOMPRESSIBLE, RECIPROCAL = "tensor is incompressible", "tensor is reciprocal"


def carpet_in(fluid, neighbours=1):
    return cs.Carpet(BEAD.replace(fluid=fluid), cs.Lattice.square(1), neighbours)


def curled_carpet():
    cilium = cs.Filament(filaments.beat(12), filaments.PERIOD, filaments.RADIUS, 2, tol=0.1)
    return cs.Carpet(cilium, cs.Lattice.square(25), neighbours=25)


@pytest.mark.parametrize(
    ("tensor", "failed"),
    [
        (OSEEN, []),
        (OSEEN + sp.eye(3) / (10**5 * R), [INCOMPRESSIBLE]),
        (OSEEN * (1 + sym.z0 / 10**5), [RECIPROCAL]),
        (OSEEN * sp.exp(-sym.z), [INCOMPRESSIBLE, RECIPROCAL]),
    ],
)
def test_a_users_tensor_is_checked_itself(only, tensor, failed):
    only("tensor")
    found = cs.verify(carpet_in(cs.Fluid.from_tensor(tensor, name="verified")))
    assert failures(found) == failed
    assert [check.name for check in found.checks] == [INCOMPRESSIBLE, RECIPROCAL]
    for name in failed:
        assert name.replace(" is ", " is not ") in str(found)


def test_the_other_layers_take_a_users_tensor_and_the_report_names_what_is_left_out(cli):
    fluid = cs.Fluid.from_tensor(OSEEN * (1 + sym.z / 3), name="stretched")
    cs.write_model(carpet_in(fluid), "mine.toml")
    done = cli("verify", "mine.toml", "--json")
    report = json.loads(done.out)
    ran, skipped = ([check["name"] for check in report[key]] for key in ("checks", "skipped"))
    assert done.status == 1
    assert [c["name"] for c in report["checks"] if not c["passed"]] == [INCOMPRESSIBLE, RECIPROCAL]
    assert "exact against simulation" in ran
    assert "kernels against mpmath" in skipped
    assert sorted(ran + skipped) == sorted(check.name for check in CHECKS)


def test_a_fluid_with_no_endless_lattice_still_has_its_tensor_checked(cli, only):
    only("tensor is", "coupling table against", "exact")
    cs.write_model(carpet_in(cs.FreeSurface(), None), "mine.toml")
    done = cli("verify", "mine.toml")
    assert (done.status, done.out.count(" ok"), done.out.count("neighbours")) == (
        0,
        2,
        2,
    )


def test_no_check_takes_another_fluid(monkeypatch, only):
    only(*(check.name for check in CHECKS if check.variant))
    carpet, seen = carpet_in(cs.FreeSurface(0.25)), set()
    honest = cs.Cilium.__post_init__
    monkeypatch.setattr(cs.Cilium, "__post_init__", lambda c: seen.add(c.fluid) or honest(c))
    found = cs.verify(carpet)
    assert found.passed, found
    assert seen == {cs.FreeSurface(0.25)}
    assert all(check.note.startswith("with the") for check in found.checks)


def test_a_filament_and_springs_pass_their_own_checks(only):
    only("filament", "springs", "lone", "names", "pair")
    springs = carpet_in(cs.Wall(0.05)).replace(stiffness=(30, 3000), wall_friction=True)
    for carpet, left_out in (curled_carpet(), ["springs'"]), (springs, ["filament's"] * 2):
        found = cs.verify(carpet)
        assert found.passed, found
        assert [check.name.split()[0] for check in found.skipped] == left_out


@pytest.mark.parametrize(
    ("module", "name", "change"),
    [
        (filament, "solve", lambda shapes, radius, *rest: (shapes, 2 * radius, *rest)),
        (solution, "converged_force", lambda line, radius, _: (line, radius, cs.Unbounded())),
    ],
)
def test_a_wrong_drag_of_a_filament_fails(monkeypatch, only, module, name, change):
    honest = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: honest(*change(*arguments)))
    only("filament's drag")
    assert not cs.verify(curled_carpet())


def test_a_reversed_response_of_the_springs_fails(monkeypatch, only):
    def reversed_adjoint(*arguments, honest=phase_reduction._orbit_and_adjoint):
        orbit, adjoint = honest(*arguments)
        return orbit, -adjoint

    monkeypatch.setattr(phase_reduction, "_orbit_and_adjoint", reversed_adjoint)
    only("springs")
    assert not cs.verify(carpet_in(cs.Wall()).replace(stiffness=10_000))


@pytest.mark.parametrize(
    ("check", "module", "name", "broken"),
    [
        ("pumping", balance, "sheet_flow", lambda f: lambda *given: 2 * f(*given)),
        ("names", metachrony, "kind_of_travel", lambda f: lambda cilium, k: f(cilium, -k)),
        ("pair", pair, "Pair", lambda f: lambda *given: f(*given[:-1], given[-1][::-1])),
    ],
)
def test_a_wrong_result_fails(monkeypatch, only, check, module, name, broken):
    only(check)
    assert cs.verify(carpet_in(cs.Wall()))
    monkeypatch.setattr(module, name, broken(getattr(module, name)))
    assert not cs.verify(carpet_in(cs.Wall()))


def slip(u, stress):
    return [u[0] - 0.2 * stress[0], u[1] - 0.2 * stress[1], u[2] - 0.1 * stress[2]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: cs.Channel(1.6, "closed", bead_radius=0.1),
        lambda: cs.Layer(1.6, 3),
        lambda: cs.Fluid.from_conditions(slip, name="verified slip"),
    ],
    ids=["Channel", "Layer", "from_conditions"],
)
def test_a_fluid_from_conditions_meets_them_and_its_endless_sum(only, make):
    only("tensor meets", "tensor against a num", "coupling table at")
    found = cs.verify(carpet_in(make(), None))
    assert found.passed, found
    assert not found.skipped


@pytest.mark.parametrize(
    ("check", "given", "computed"),
    [
        ("tensor meets", cs.Channel(1.6), cs.Layer(1.6)),
        ("tensor against a num", cs.Layer(1.6, 3), cs.Layer(1.6, 3.001)),
        ("coupling table at", cs.Layer(1.6, 3, "closed"), cs.Layer(1.6, 3)),
    ],
)
def test_the_flow_of_another_fluid_fails(monkeypatch, only, check, given, computed):
    only(check)
    monkeypatch.setattr(type(given), "_green", computed._green)
    assert not cs.verify(carpet_in(given, None))

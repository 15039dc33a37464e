"""The fluid of docs/extending.md, from its one file to the runtime."""

import re

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._model.description import from_json, to_json
from ciliasym.derive import driver, files
from ciliasym.generated import fluids
from tests.reference.models import COMMON_LATTICE, common_cilium


@pytest.fixture
def interface(request, tmp_path, monkeypatch):
    page, namespace = (files.ROOT / "docs/extending.md").read_text(encoding="utf-8"), {}
    parameter = getattr(request, "param", "grip")
    example = re.search(r"# derive/fluids/interface.py\n(.*?)```", page, re.DOTALL)[1]
    # A process keeps the modules of a fluid, so each of the two needs its own name.
    title = f"Interface{parameter.title()}"
    exec(example.replace("grip", parameter).replace("Interface", title), namespace)
    for name, text in driver.fluid_sources(namespace["FLUID"]).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(fluids, "__path__", [*fluids.__path__, str(tmp_path / "fluids")])
    monkeypatch.setitem(fluids.PACKAGES, title, f"interface_{parameter}")
    return cs.Fluid.named(title, **{parameter: 0.8})


@pytest.mark.parametrize("interface", ["gap"], indirect=True)
def test_its_parameter_reaches_every_result(interface):
    def results(fluid):
        cilium = common_cilium(fluid=fluid)
        carpet = cs.Carpet(cilium, COMMON_LATTICE, 1.1)
        theories = ("leading", "quadratic", "averaged")
        frequencies = [cs.dispersion(carpet, (1, 2), theory=theory) for theory in theories]
        tensor = fluid.tensor((0.9, 0.4, 1.15), (0, 0, 0.85))
        return np.array([*frequencies, *cs.kernels(cilium, (1, 2)), *tensor.flat])

    mixed = 0.8 * results(cs.Wall()) + 0.2 * results(cs.FreeSurface())
    np.testing.assert_allclose(results(interface), mixed, 1e-9)
    assert from_json(to_json(common_cilium(fluid=interface))).fluid == interface
    with pytest.raises(cs.InputError, match=interface.parameters[0][0]):
        cs.Fluid.named(interface.name)


def test_verify_checks_this_fluid(interface):
    found = cs.verify(cs.Carpet(common_cilium(fluid=interface), COMMON_LATTICE, 1.1))
    ran = {check.name for check in found.checks}
    assert found.passed, found
    assert {"tensor obeys Stokes' equation", "leading meets averaged at second order"} <= ran


def test_released_imports_still_work():
    from ciliasym.derive.fluids import wall
    from ciliasym.derive.stages import green

    assert green.solved_images(wall.FLUID).shape == (3, 3)
    assert "It meets the conditions on the boundary." in green.claims(wall.FLUID)

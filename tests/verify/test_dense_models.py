import pytest

import ciliasym as cs
from ciliasym._model.bead.mechanics import Bead

RATES = "rates of two cilia against the force balance"
BEADS = cs.Carpet(cs.Cilium(0.4, 1, 0.1, wall_friction=True), cs.Lattice.square(0.7), None, True)


def test_collective_beads_pass_and_wrong_shielding_fails(monkeypatch):
    found = cs.verify(BEADS)
    assert found.passed, found
    assert RATES in [check.name for check in found.checks]
    assert "collective" in dict(found.skipped)["exact against simulation"]
    right = Bead.resistance
    monkeypatch.setattr(Bead, "resistance", lambda *each: (1.1 * right(*each)[0], right(*each)[1]))
    wrong = cs.verify(BEADS.replace(size=0.11))
    assert [check.name for check in wrong.checks if not check.passed] == [RATES]


@pytest.mark.parametrize("in_cells", [False, True])
def test_filaments_and_cells_are_checked_where_checks_apply(in_cells):
    rod = cs.Filament.cone(10, 0.5, 0.5, tol=0.3)
    carpet = cs.Carpet(rod, cs.Lattice.square(4), collective=True)
    if in_cells:
        carpet = cs.Carpet(cs.Bundle(rod, [(0, 0), (1, 0)]), cs.Lattice.chain(22), neighbours=23)
    found = cs.verify(carpet)
    assert found.passed, found
    assert "filament's drag against boundary elements" in [check.name for check in found.checks]
    assert (RATES in dict(found.skipped)) != in_cells

from collections import Counter

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._analysis.families import families_of, opposed_kinds, stable_kinds


def test_both_directions_are_found_whichever_is_the_most_stable():
    cilium = cs.Cilium(5e-6, 1e-5, 7.5e-7, force={2: (0, 0.25)}, force_scale=1e-11, viscosity=1e-3)
    carpet = cs.Carpet(cilium, cs.Lattice.square(2e-5))
    for side in (11, 12):
        waves = cs.stability(carpet, theory="averaged", shape=(side, side))
        kinds = [family.kind for family in families_of(carpet, waves)]
        assert opposed_kinds(kinds[:2]) == [("symplectic", "antiplectic")]
    counts = Counter(stable_kinds(carpet, waves).ravel())
    assert (counts["symplectic"], counts["antiplectic"]) == (12, 17)


def test_separate_bands_of_one_kind_are_separate_families():
    carpet = cs.Carpet(cs.Cilium(0.2, 1, 0.05), cs.Lattice.chain(1), neighbours=1)
    waves = cs.stability(carpet, theory="averaged", shape=(20, 1))
    waves["stable"][:, 0] = np.isin(np.arange(20), [0, 1, 2, 5, 6, 7, 19])
    found = [(each.kind, each.share, each.wavelengths) for each in families_of(carpet, waves)]
    assert found == [
        ("antiplectic", 0.15, pytest.approx((20 / 7, 4))),
        ("antiplectic", 0.1, pytest.approx((10, 20))),
        ("synchronous", 0.05, None),
        ("symplectic", 0.05, pytest.approx((20, 20))),
    ]

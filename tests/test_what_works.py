"""Walk the manual's table of what works with what: each cell is right, or refused with advice."""

import re
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._model.stroke.kind import stroke_of
from tests.reference import averaging, boundaries, collective, direct, filaments, paper, strokes
from tests.reference.models import GENERAL, common_cilium

PAGE = (Path(__file__).parents[1] / "docs/theories.md").read_text(encoding="utf-8")


def cells_under(heading):
    header, _, *rows = (
        [cell.strip().replace("`", "") for cell in line.strip("|").split("|")]
        for line in re.search(heading + r".*?\n(\|.*?)\n\n", PAGE, re.S)[1].splitlines()
    )
    return [
        (row[0], use, cell) for row in rows for use, cell in zip(header[1:], row[1:], strict=True)
    ]


SKEW = np.array([[1, 0.25, 0], [0, 2, 0], [0.5, 0, 1]])
ANGLES = np.array([[0.3], [2.0], [4.4]])


def stokeslet(target, source):
    gap = np.asarray(target) - source
    distance = np.linalg.norm(gap, axis=-1)[..., None, None]
    outer = gap[..., :, None] * gap[..., None, :]
    return (np.eye(3) + outer / distance**2) / (8 * np.pi * distance)


def mirrored(target, source):
    flip = np.array([1, 1, -1])
    return stokeslet(target, source) + stokeslet(target, source * flip) * flip


def slipping(u, stress):
    return [u[0] - 0.2 * stress[0], u[1] - 0.2 * stress[1], u[2]]


def held_to(slab, fluid):
    """The fluid's own tensor, with one value of each call held to the reference, which is slow."""

    def tensor(target, source):
        last = [np.reshape(each, (-1, 3))[-1] for each in np.broadcast_arrays(target, source)]
        assert_allclose(fluid.tensor(*last), boundaries.tensor(slab, *last), rtol=0, atol=1e-10)
        return fluid.tensor(target, source)

    return tensor


@cache
def model(name):
    """The carpet, its Green's function, and its stroke as plain samples."""
    bead, lattice, tensor = common_cilium(), cs.Lattice.square(1.1), direct.blake
    if name == "bead on any orbit":
        bead = bead.replace(orbit=cs.Orbit.ellipse(0.8))
    elif name == "bead on springs":
        bead = bead.replace(stiffness=8)
    elif name == "Stroke":
        bead = cs.Stroke(**GENERAL["stroke"]["arguments"])
    elif name == "Filament":
        bead = cs.Filament(filaments.cone() / 20, 3.0, filaments.RADIUS / 20)
    elif name == "Bundle":
        member = cs.Filament(filaments.cone() / 20, 3.0, filaments.RADIUS / 20, tol=0.3)
        bead = cs.Bundle(member, [(0, 0), (0.06, 0.03)])
    elif name == "Unbounded":
        bead, tensor = bead.replace(fluid=cs.Unbounded()), stokeslet
    elif name == "FreeSurface":
        bead, tensor = bead.replace(fluid=cs.FreeSurface()), mirrored
    elif name == "Fluid.from_tensor":
        own = cs.Fluid.from_tensor(sym.green(cs.Unbounded()) * sympy.Matrix(SKEW), name="skew")
        bead, tensor = bead.replace(fluid=own), lambda *points: stokeslet(*points) @ SKEW
    elif name in ("Channel", "Layer"):
        fluid = cs.Channel(1.6) if name == "Channel" else cs.Layer(1.6, 2.0, "closed")
        bead, tensor = bead.replace(fluid=fluid), held_to(boundaries.Slab.of(fluid), fluid)
    elif name == "Fluid.from_conditions":
        own = cs.Fluid.from_conditions(slipping, lambda u, _: list(u), 1.6, "slipping channel")
        bead, tensor = bead.replace(fluid=own), held_to(boundaries.Slab(1.6, slip=0.2), own)
    elif name == "Lattice.chain":
        lattice = cs.Lattice.chain(1.1)
    else:
        assert name == "bead on a circle"
    return cs.Carpet(bead, lattice), tensor, sampled(bead)


def sampled(cilium):
    if isinstance(cilium, cs.Cilium) and cilium.stiffness is None:
        return SimpleNamespace(theta=0, **strokes.sampled_bead(cilium, 49))
    stroke, angles = stroke_of(cilium), 2 * np.pi * np.arange(49) / 49
    names = "points", "forces", "responses", "rate"
    return SimpleNamespace(theta=0, viscosity=1, **{n: getattr(stroke, n)(angles) for n in names})


def computed(carpet, use):
    k = carpet.lattice.wavevectors((3, 1))[1, 0]
    if use == "pair":
        return cs.pair(carpet.cilium, (1.1, 0), theory="averaged").coupling([0.7])
    if use == "FiniteArray":
        return cs.FiniteArray(carpet.cilium, carpet.lattice.sites((3, 1))[:, 0]).rate(ANGLES[:, 0])
    if use == "PeriodicArray":
        return cs.PeriodicArray(carpet, (3, 1)).rate(ANGLES)
    return cs.dispersion(carpet, 0 * k if use == "exact" else k, theory=use)


def summed_directly(carpet, tensor, stroke, use):
    # Rows too far apart to be neighbours make a chain.
    basis = carpet.lattice.basis * [[1], [9 if carpet.lattice.is_chain else 1]]
    k, reach = np.array([2 * np.pi / 3.3, 0]), carpet.neighbours
    if use.endswith("Array") and getattr(carpet.cilium, "stiffness", None):
        stroke = sampled(carpet.cilium.replace(stiffness=None))  # beads start on their orbits
    if use == "pair":
        return strokes.beat_average(stroke, [(-1.1, 0)], [1], [0.7], tensor)
    if use == "FiniteArray":
        return strokes.finite_rate(stroke, np.outer(range(3), basis[0]), ANGLES[:, 0], tensor)
    if use == "PeriodicArray":
        return strokes.periodic_rate(stroke, basis, ANGLES, tensor, reach)
    if use == "exact":  # in step, each cilium obeys one equation in its own angle
        angles = 2 * np.pi * np.arange(48) / 48
        sites, weights = strokes.sites_by_cell(basis, (1, 1), reach)[0, 0]
        added = strokes.coupling(stroke, angles, angles, sites, weights, tensor)
        return 1 / np.mean(1 / (strokes.interpolated(stroke.rate, angles) + added))
    if use == "averaged":
        return strokes.averaged_wave(stroke, basis, (3, 1), k, k, tensor, reach)[0]
    if use == "published":
        return paper.wave(carpet.cilium, basis, k, k + 1)[0]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "blake", tensor)
        return averaging.wave(carpet.cilium, basis, (3, 1), k, k, use, reach)[0]


@pytest.mark.parametrize(("name", "use", "cell"), cells_under("What works with what"))
def test_a_cell_agrees_with_direct_summation_or_is_refused(name, use, cell):
    carpet, tensor, stroke = model(name)
    if cell == "no":
        with pytest.raises(cs.InputError, match=r"; .*'(leading|averaged)'"):
            computed(carpet if use == "published" else carpet.replace(neighbours=1.1), use)
        return
    if cell == "neighbours":
        with pytest.raises(cs.InputError, match="neighbours"):
            computed(carpet, use)
    else:
        assert cell == "yes"
        assert np.isfinite(computed(carpet, use)).all()
    # Endless sums have their own tests, so a few neighbours do here.
    carpet = carpet if use == "published" else carpet.replace(neighbours=1.6)
    tolerance = 2e-8 * (1 if use == "pair" else carpet.cilium.omega0)
    expected = summed_directly(carpet, tensor, stroke, use)
    assert_allclose(computed(carpet, use), expected, rtol=0, atol=tolerance)


def together(carpet, use):
    if use == "imposed":
        return cs.PeriodicArray(carpet, (3, 1), theory="imposed").forces(ANGLES)
    if use == "FiniteArray":
        roots = carpet.lattice.sites((3, 1))[:, 0]
        return cs.FiniteArray(carpet.cilium, roots, collective=True).rate(ANGLES[:, 0])
    return computed(carpet.replace(collective=True), use)


def solved_densely(carpet, use):
    """The first table holds the fluid's own tensor to its reference, which is slow."""
    cilium, basis = carpet.cilium, carpet.lattice.basis
    body, tensor = partial(collective.bead, cilium), cilium.fluid.tensor
    if isinstance(cilium, cs.Filament):
        lone, sphere = cs.FiniteArray(cilium, [(0, 0)], collective=True), cilium.length / 60.9
        sphere = max(sphere, np.exp(1.5) / 4 * cilium.radius)
        body = partial(collective.chain, cilium, lambda at: lone.points([at])[0], sphere=sphere)
        tensor = collective.spheres_above_wall(sphere)

    def solved(angles):
        bodies, roots = list(map(body, angles)), np.outer(range(len(angles)), basis[0])
        shifts = direct.sites_within(
            basis * [[len(angles)], [9 if carpet.lattice.is_chain else 1]], 6
        )
        around = (shifts, np.ones(len(shifts))), lambda apart: np.hypot(*apart.T) < 1.2
        between = collective.mutual(bodies, roots, tensor, *around * (use != "FiniteArray"))
        return collective.solved(bodies, between, imposed=use == "imposed")

    if use == "exact":
        return 1 / np.mean([1 / solved([angle]).rates for angle in 2 * np.pi * np.arange(48) / 48])
    dense = solved(ANGLES[:, 0])
    return dense.forces if use == "imposed" else dense.rates


@pytest.mark.parametrize(("name", "use", "cell"), cells_under("Forces solved together"))
def test_a_collective_cell_agrees_with_a_dense_solve_or_is_refused(name, use, cell):
    carpet, tensor, stroke = model(name)
    if cell != "yes":
        with pytest.raises(
            cs.InputError, match="neighbours" if cell == "neighbours" else "; .*(use|give) "
        ):
            together(carpet, use)
    if cell == "no":
        return
    if cell == "yes" and use != "exact":  # which takes its sums from the array
        assert np.isfinite(together(carpet, use)).all()
    carpet, tolerance = carpet.replace(neighbours=1.2), 1e-7 * carpet.cilium.omega0
    if name == "bead on springs":
        expected = summed_directly(carpet, tensor, stroke, use)
    else:
        expected = solved_densely(carpet, use)
    tolerance *= 1e3 if use == "exact" and name == "Filament" else 1
    assert_allclose(np.ravel(together(carpet, use)), np.ravel(expected), rtol=0, atol=tolerance)

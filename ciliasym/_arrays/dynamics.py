"""The full equation of motion, for bodies of any kind. An evaluation has three parts:

1. Each body says where its points are, how they push, and how it would move in still fluid.
2. A solver finds the flow at those points. Collective forces are first solved together.
3. Each body adds its response to that flow.

If bodies can meet, contact makes every rate NaN. An integrator backs away from that until it
stalls, and `ContactWatch.nearest` tells what happened.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ciliasym._arrays.bodies import Bodies
from ciliasym._arrays.collective import Shielding
from ciliasym._arrays.crossing import CrossingWatch
from ciliasym._arrays.equation import WORTH_THREADS, Equation, Evaluation, Vectors
from ciliasym._arrays.population import Population
from ciliasym._arrays.watch import ContactWatch, can_meet
from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.program import Loop, Program, together
from ciliasym._model.series import uniform_angles
from ciliasym._solvers.chooser import cheapest_solver
from ciliasym._solvers.interface import CILIA_IN_TASK, Offer, Points, Solver
from ciliasym._solvers.layout import Layout

_POINT_COST = 35.0  # of placing one point and responding there, for each coordinate
_WORTH_A_ROUGH_SOLVER, _ROUGH_SHARE = 2e6, 0.5  # the fine one's cost, and the most of that
_ROUGH_TOLERANCE = 1.0  # a solver's bound is for the worst forces, and far above the usual error
_MOST_STEPS = 256, 4096  # that an imposed beat is given for a warning's sake, and for a contact's
_SOLVING_STEPS, _STEP_COST = 15, 50e3  # usual for collective forces, and Python's part in each


def full_equation(population: Population, layout: Layout, tolerance: float) -> Equation:
    """Its rates err by less than `tolerance`·Ω0 at unit strength."""
    offer = cheapest_solver(population.sources, layout, tolerance)
    return equation_with(population, layout, offer, tolerance)


def equation_with(
    population: Population, layout: Layout, offer: Offer, tolerance: float = 0.0
) -> Equation:
    """The equation of motion with this solver. Collective forces are solved to `tolerance`."""
    solver, bodies = offer.build(), Bodies(population, population.bodies, offer.accuracy)
    contact = ContactWatch(population, layout) if can_meet(population) else None
    crossing = CrossingWatch.of(population, layout)
    shielding = Shielding(population, tolerance)
    rough = _rough_solver(population, layout, offer) if shielding.is_needed else []

    def stages(vectors: Vectors, *, with_forces: bool = not population.imposed) -> Evaluation:
        placing, points, responses = bodies.placing(vectors)
        watching = contact.stages(vectors, points) if contact else []
        watching += [[[partial(crossing.check, points)]]] if crossing else []
        responding = [
            [partial(_respond, points, responses, vectors.rates, *ends)]
            for ends in stretches(layout.count, CILIA_IN_TASK)
        ]
        if shielding.is_needed:
            threaded = offer.cost > WORTH_THREADS
            flows = [Program(each.flow(points), threaded=threaded) for each in (*rough, solver)]
            solving = [[partial(_solve, shielding, vectors, points, flows)]] * with_forces
            return [placing, *watching, solving, responding * (not population.imposed)], points
        near = [placing, *solver.flow(points), responding]
        if solver.far_rates:
            *convolving, adding = solver.far_rates(vectors.coordinates[0], vectors.rates[0])
            return [*together(near, convolving), adding], points
        return near + watching, points

    coordinates, summary = 1 + len(population.displacements), offer.summary
    cost = offer.cost + _POINT_COST * coordinates * population.sources.counts.sum()
    if shielding.is_needed:
        cost, summary = _SOLVING_STEPS * (cost + _STEP_COST), f"solved together; {summary}"
    frequency = population.each(each.frequency for each in population.strokes).reshape(-1)
    return Equation(
        lambda vectors: stages(vectors)[0],
        population.sources.strength,
        frequency,
        cost,
        summary,
        coordinates,
        least_steps=_least_steps(population) if contact or crossing else 0.0,
        with_forces=partial(stages, with_forces=True),
    )


def _least_steps(population: Population) -> float:
    """So many that no cilium moves by half its radius, if its rate cannot show a contact coming."""
    if not population.imposed:
        return 0.0
    angles, steps = uniform_angles(256), []
    for stroke in population.strokes:
        moves = np.linalg.norm(stroke.spheres.derivative()(angles), axis=-1).max(axis=1)
        speed = np.max(moves * stroke.rate(angles))
        steps.append(4 * np.pi * speed / (stroke.frequency * stroke.thickness))
    return min(max(steps), _MOST_STEPS[can_meet(population)])


def _rough_solver(population: Population, layout: Layout, fine: Offer) -> list[Solver]:
    """One that is good to about three digits, if that saves much."""
    if fine.cost < _WORTH_A_ROUGH_SOLVER:
        return []
    offer = cheapest_solver(replace(population.sources, rough=True), layout, _ROUGH_TOLERANCE)
    return [offer.build()] if offer.cost < _ROUGH_SHARE * fine.cost else []


def _solve(shielding: Shielding, vectors: Vectors, points: Points, flows: list[Program]) -> None:
    if np.isnan(vectors.rates).any() or not shielding.solve(vectors.coordinates[0], points, flows):
        vectors.rates[:] = np.nan


@Loop
def _respond(points: Points, responses: Reals, rates: Reals, start: int, stop: int) -> None:
    """Add Σ u·response, over the points of each cilium, to the rate of each coordinate."""
    for c in range(len(responses)):
        for row in range(len(points.flow)):
            for i in range(start, stop):
                for p in range(points.first[i], points.first[i + 1]):
                    rates[c, i] += points.flow[row, p] * responses[c, row, p]

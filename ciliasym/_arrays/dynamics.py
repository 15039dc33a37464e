"""The full equation of motion, for bodies of any kind. An evaluation has three parts:

1. Each body says where its points are, how they push, and how it would move in still fluid.
2. A solver finds the flow at those points.
3. Each body adds its response to that flow.

If any body is elastic, contact then makes every rate NaN. An integrator backs away from that until
it stalls, and `ContactWatch.nearest` tells what happened.
"""

from functools import partial

from ciliasym._arrays.bodies import Bodies
from ciliasym._arrays.equation import Equation, Vectors
from ciliasym._arrays.population import Population
from ciliasym._arrays.watch import ContactWatch
from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.program import Loop, Stage, together
from ciliasym._solvers.chooser import cheapest_solver
from ciliasym._solvers.interface import CILIA_IN_TASK, Offer, Points
from ciliasym._solvers.layout import Layout

_POINT_COST = 35.0  # of placing one point and responding there, for each coordinate


def full_equation(population: Population, layout: Layout, tolerance: float) -> Equation:
    """Its rates err by less than `tolerance`·Ω0 at unit strength."""
    return equation_with(population, layout, cheapest_solver(population.sources, layout, tolerance))


def equation_with(population: Population, layout: Layout, offer: Offer) -> Equation:
    """The equation of motion with this solver."""
    solver, bodies = offer.build(), Bodies(population, population.bodies, offer.accuracy)
    contact = ContactWatch(population, layout) if population.displacements else None

    def stages(vectors: Vectors) -> list[Stage]:
        placing, points, responses = bodies.placing(vectors)
        responding = [
            [partial(_respond, points, responses, vectors.rates, *ends)]
            for ends in stretches(layout.count, CILIA_IN_TASK)
        ]
        near = [placing, *solver.flow(points), responding]
        if solver.far_rates:
            *convolving, adding = solver.far_rates(vectors.coordinates[0], vectors.rates[0])
            return [*together(near, convolving), adding]
        return near + (contact.stages(vectors, points) if contact else [])

    coordinates = 1 + len(population.displacements)
    cost = offer.cost + _POINT_COST * coordinates * population.sources.counts.sum()
    frequency = population.each(each.frequency for each in population.strokes).reshape(-1)
    return Equation(
        stages, population.sources.strength, frequency, cost, offer.summary, coordinates
    )


@Loop
def _respond(points: Points, responses: Reals, rates: Reals, start: int, stop: int) -> None:
    """Add Σ u·response, over the points of each cilium, to the rate of each coordinate."""
    for c in range(len(responses)):
        for row in range(len(points.flow)):
            for i in range(start, stop):
                for p in range(points.first[i], points.first[i + 1]):
                    rates[c, i] += points.flow[row, p] * responses[c, row, p]

"""Generate H_m for `leading` and `quadratic`: in real space, smoothed, and transformed.

Each is basis(position) · table(orbit) · weights(harmonics). Only the basis is evaluated at every
point, and it is real.
"""

import textwrap
from collections.abc import Callable, Sequence
from functools import cache, partial

import sympy as sp

from ciliasym.derive import symbols
from ciliasym.derive.algebra import by_monomial, multiplied_out
from ciliasym.derive.code.fourier import POLAR
from ciliasym.derive.code.potentials import atom_steps, radial_step
from ciliasym.derive.code.potentials import module as potentials_module
from ciliasym.derive.code.real_space import distance_steps, with_gap
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import averaging, fourier, green, potentials
from ciliasym.derive.mathematics.averaging import GENERAL_FROM, LEVEL, Term
from ciliasym.derive.operators import in_real_space, point_force_radial, radial
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import CENTRES, DIRECT, IMAGE, PAIRS, Fn, Zn, chi, cx, cy, force
from ciliasym.derive.symbols import friction, height, m, q, qx, qy, radius, u, v, x, xi, y

ORDERS = range(1, max(potentials.RADIAL_COUNTS) + 1)
# b_n(direct) − b_n(image): far away it is much smaller than either.
DIFFERENCES = {n: sp.Symbol(f"b{n}_difference") for n in ORDERS}
CONVENTIONS = """
    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to {top}. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.
    """


@cache
def _in_real_space(fluid: Fluid, term: Term) -> sp.Expr:
    value = averaging.derivative_at_level(fluid, term, in_real_space)
    if not green.is_summable(fluid):
        return value
    parts = {radial(DIRECT, n): radial(IMAGE, n) + DIFFERENCES[n] for n in ORDERS}
    return multiplied_out(value.xreplace(parts))


@cache
def _in_fourier_space(fluid: Fluid, term: Term) -> sp.Expr:
    transform = averaging.derivative_at_level(fluid, term, fourier.in_fourier_space)
    return fourier.without_pole(transform.xreplace({DIRECT.symbol("N"): 0}))  # N is odd in Z


def _factorise(
    couplings: Sequence[sp.Expr], variables: Sequence[sp.Symbol]
) -> tuple[list[sp.Expr], sp.Matrix]:
    """Monomials in the variables, and a table with their coefficients, a row to each."""
    columns = [by_monomial(k, variables) for k in couplings]
    basis = sorted({monomial for column in columns for monomial in column}, key=sp.default_sort_key)
    rows = [[column.get(monomial, 0) for column in columns] for monomial in basis]
    return basis, sp.Matrix(rows)


def _from_tables(weight: sp.Expr, indices: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Read F and Z from the tables of amplitudes, and let NumPy do the sums over pairs."""

    def summed(total: sp.Integer, summand: sp.Expr) -> sp.Expr:
        index = sp.Symbol(f"n{total}".replace("-", "minus"))
        indices[index] = call("partners", force, total)
        return call("sum", summand.xreplace({symbols.n: index}))

    weight = weight.replace(PAIRS, summed)
    weight = weight.replace(Fn, lambda n: call("amplitude", force, n))
    return weight.replace(Zn, lambda n: call("amplitude", friction, n))


def _weight_functions(theory: str) -> list[Function]:
    order, indices = averaging.THEORIES[theory], dict[sp.Symbol, sp.Expr]()
    modes = averaging.modes(order)

    def row(harmonic: sp.Expr) -> list[sp.Expr]:
        return [_from_tables(averaging.weight(harmonic, mode, order), indices) for mode in modes]

    listed = ", ".join(f"({mode.power}, {mode.target}, {mode.source})" for mode in modes)
    columns = textwrap.fill(f"Columns are the modes (power of the radius, ν, μ): {listed}.", 92)
    rows = [row(harmonic) for harmonic in range(GENERAL_FROM)]
    while not any(rows[-1]):
        rows.pop()
    doc = f"The weight of each mode of t·G·t in H_0 to H_{len(rows) - 1}.\n\n{columns}"
    tables, steps, name = (force, friction), list(indices.items()), f"_{theory}_weights"
    if not any(general := row(m)):
        return [Function(name, tables, sp.Matrix(rows), doc, steps, constants=2, kind="helper")]
    high = call("_high_weights", call("orders_from", force, GENERAL_FROM), *tables)
    return [
        Function("_low_weights", tables, sp.Matrix(rows), doc, steps, constants=2, kind="helper"),
        Function(
            "_high_weights",
            (m, *tables),
            general,
            f"Those in H_m, m ≥ {GENERAL_FROM}.",
            constants=2,
            kind="helper",
        ),
        Function(
            name,
            tables,
            call("vstack", sp.Tuple(call("_low_weights", *tables), high)),
            "The weight of each mode in every H_m.",
            constants=2,
            kind="helper",
        ),
    ]


@cache
def module() -> Module:
    """generated/_weights.py."""
    functions = [
        function for theory in averaging.THEORIES for function in _weight_functions(theory)
    ]
    return Module(
        "_weights", "How the harmonics of a beat weigh the modes, in any fluid.", functions
    )


def _point_force_steps(fluid: Fluid) -> list[Step]:
    steps = [(name, value.xreplace(LEVEL)) for name, value in distance_steps(fluid)]
    for n in ORDERS:
        direct, image = (point_force_radial(n, inverse) for inverse in (u, v))
        steps += [(radial(DIRECT, n), direct), (radial(IMAGE, n), image)]
        steps.append((DIFFERENCES[n], with_gap(direct - image)))
    return steps


def _smooth_steps(count: int) -> list[Step]:
    squares = [x**2 + y**2 + centre.Z.xreplace(LEVEL) ** 2 for centre in CENTRES]
    steps = [radial_step(c, s, count) for c, s in zip(CENTRES, squares, strict=True)]
    return steps + [(DIFFERENCES[n], radial(DIRECT, n) - radial(IMAGE, n)) for n in ORDERS]


def _fourier_steps() -> list[Step]:
    level = DIRECT.symbol("Z")
    atoms = atom_steps(level, IMAGE.Z.xreplace(LEVEL))
    return [*POLAR, (level, call("zeros_like", height)), *atoms]


def _space(
    fluid: Fluid,
    theory: str,
    name: str,
    form: Callable[[Fluid, Term], sp.Expr],
    variables: tuple[sp.Symbol, ...],
    extra: tuple[sp.Symbol, ...],
) -> tuple[list[Function], sp.Expr]:
    """The basis and the table of one space, and the call that combines them with the weights."""
    modes = averaging.modes(averaging.THEORIES[theory])
    basis, table = _factorise(
        [averaging.mode_from(mode, partial(form, fluid)) for mode in modes], variables
    )
    used = [variable for variable in variables if sp.Tuple(*basis).has(variable)]
    constants = (height, radius, chi, *extra, *fluid.arguments)
    functions = [
        Function(
            f"_{name}_basis",
            used,
            basis,
            "The functions of position that H is made of.",
            kind="helper",
        ),
        Function(
            f"_{name}_table",
            constants,
            table,
            f"The coefficient of each entry of `_{name}_basis` (rows) in each mode (columns).",
            averaging.TILT_STEPS,
            constants=len(constants),
            kind="helper",
        ),
    ]
    basis_call, table_call = (call(f.name, *f.arguments) for f in functions)
    weights = call(f"_{theory}_weights", force, friction)
    return functions, call("combined", basis_call, call("inner", table_call, weights))


def _fluid_module(fluid: Fluid, theory: str) -> Module:
    conventions = CONVENTIONS.format(top="K + 1" if averaging.THEORIES[theory] > 1 else 1)

    def public(
        name: str, place: tuple[sp.Symbol, ...], result: sp.Expr, summary: str, steps: list[Step]
    ) -> Function:
        arguments = (*place[:2], height, radius, chi, force, friction, *place[2:], *fluid.arguments)
        return Function(
            name, arguments, result, f"{summary}\n{conventions}", steps, len(arguments) - 2
        )

    radials = (*DIFFERENCES.values(), *(radial(centre, n) for centre in CENTRES for n in ORDERS))
    helpers, in_real = _space(fluid, theory, "real", _in_real_space, (x, y, *radials), ())
    summary = "The harmonics of H at the separation r = r_i − r_j = (x, y)."
    functions = [public("real_space", (x, y), in_real, summary, _point_force_steps(fluid))]
    if green.is_summable(fluid):
        count = max(n for n in ORDERS if in_real.has(radial(IMAGE, n), DIFFERENCES[n]))
        summary = "The long-range part of `real_space`, finite at r = 0."
        functions.append(public("smooth", (x, y, xi), in_real, summary, _smooth_steps(count)))
        variables = (q, cx, cy, *fourier.ALL_ATOMS)
        more, in_fourier = _space(fluid, theory, "fourier", _in_fourier_space, variables, (xi,))
        summary = "The in-plane transform of each harmonic of `smooth`, q = 0 included."
        functions.append(
            public("smooth_fourier", (qx, qy, xi), in_fourier, summary, _fourier_steps())
        )
        helpers += more
    order = averaging.THEORIES[theory]
    doc = f"The averaged coupling H, to order {order} in the radius and the harmonics."
    return Module(
        f"{fluid.package}.{theory}", doc, [*functions, *helpers], [potentials_module(), module()]
    )


def fluid_modules(fluid: Fluid) -> list[Module]:
    """The fluid's leading.py and quadratic.py."""
    return [_fluid_module(fluid, theory) for theory in averaging.THEORIES]

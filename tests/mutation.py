"""Test the tests and the proofs: break one thing at a time, in a scratch copy.

`python -m tests.mutation [WORD]` runs the mutants whose name holds WORD, and fails if one survives.
A proof must stop each broken premise (WORD = premise), or for a fluid from conditions, `verify`.
Tests must notice each broken generated function and lattice sum; the staleness test is left out, as
it would catch any such edit. `verify` with ten random models must notice the rest (WORD = verify).
"""

import ast
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_BYTES, MOST_SECONDS = 6 * 2**30, 600  # broken code can ask for any amount of either
SUMS, WAVES = "tests/hydrodynamics/test_lattice_sums.py", "tests/theory/test_waves.py"
EXACT, FLOW = "tests/theory/test_exact.py", "tests/flow/test_flow.py"
CLOSE, SHORTCUTS = "tests/theory/test_awkward_beats.py", "tests/theory/test_shortcuts.py"
MAPS, ARRAYS = "tests/theory/test_stability.py", "tests/arrays/test_periodic.py"
PATCHES, SPRINGS = "tests/arrays/test_finite.py", "tests/arrays/test_elastic.py"
CONVOLUTION = "_solvers/lattice_fft"

# The file, its text, the broken text, and the property tests that must notice.
RUNTIME = [
    ("_hydrodynamics/sums/lattice_sum", "np.exp(-1j * step)", "np.exp(1j * step)", SUMS),
    ("_hydrodynamics/sums/lattice_sum", "(self.cells % shape)", "(-self.cells % shape)", SUMS),
    ("_hydrodynamics/sums/ewald", "widths / xi,", "widths / xi / 2,", SUMS),
    ("_hydrodynamics/sums/polar", "np.arctan2(q[..., 1],", "np.arctan2(-q[..., 1],", SUMS),
    ("_hydrodynamics/sums/ewald", "return -self.area *", "return self.area *", SUMS),
    ("_hydrodynamics/sums/ewald", "return -summand.smooth", "return summand.smooth", SUMS),
    ("_hydrodynamics/sums/ewald", "self.xi) / self.area", "self.xi) * self.area", SUMS),
    ("_hydrodynamics/sums/ewald", "np.full(len(half), 2)", "np.full(len(half), 1)", FLOW),
    ("_hydrodynamics/sums/layouts", "half, -half])", "half, half])", SUMS),
    ("_hydrodynamics/sums/table", "[half, -half]), tables +", "[-half, half]), tables +", SUMS),
    ("_hydrodynamics/coupling", "np.exp(1j * lengths", "np.exp(-1j * lengths", SUMS),
    ("_hydrodynamics/coupling", "None] + gap[", "None] - gap[", SUMS),
    ("_hydrodynamics/reduced/expansions", "joined(cells, terms)", "joined(cells, -terms)", SUMS),
    ("_hydrodynamics/reduced/published", "size / self._lattice", "size * self._lattice", WAVES),
    ("_hydrodynamics/reduced/published", "(even, stabilising,", "(even, -stabilising,", WAVES),
    ("_hydrodynamics/reduced/averaged", "2)].conj()", "2)]", WAVES),
    ("_flow/field", "which) - smooth", "which) + smooth", FLOW),
    ("_theory/reduced/waves", "nk + q[rows], nk - q[rows]", "nk - q[rows], nk + q[rows]", WAVES),
    ("_theory/reduced/waves", "None] * k[rows])", "None] * -k[rows])", WAVES),
    ("_theory/reduced/sidebands", "n * j % n2]", "-n * j % n2]", MAPS),
    ("_theory/reduced/sidebands", "down = i * rows", "down = -i * rows", MAPS),
    ("_theory/exact/equation", "self.local * values + far(", "self.local * values - far(", EXACT),
    ("_theory/exact/equation", "np.exp(-1j * q[rows]", "np.exp(1j * q[rows]", CLOSE),
    ("_theory/exact/equation", "return 1 + strength", "return 1 - strength", EXACT),
    ("_theory/exact/coupling", "None] - np.outer(n, k)", "None] + np.outer(n, k)", EXACT),
    ("_theory/exact/waves", "ahead != ahead[firsts]", "ahead == ahead[firsts]", SHORTCUTS),
    ("_theory/exact/waves", "upper[queue] > largest", "lower[queue] > largest", SHORTCUTS),
    ("_theory/exact/floquet", "u * residual /", "u * residual / 30 /", SHORTCUTS),
    (f"{CONVOLUTION}/tables", "[1], values.imag)", "[1], -values.imag)", ARRAYS),
    (f"{CONVOLUTION}/tables", "series.imag, -series.imag", "-series.imag, series.imag", ARRAYS),
    (f"{CONVOLUTION}/tables", "transformed(behind).conj()", "transformed(behind)", PATCHES),
    (f"{CONVOLUTION}/convolution", ".real - fourier.imag", ".real + fourier.imag", ARRAYS),
    (f"{CONVOLUTION}/products", "store(cy + sx,", "store(cy - sx,", ARRAYS),
    ("_solvers/direct", "x[i] - shift_x", "x[i] + shift_x", ARRAYS),
    ("_solvers/direct", "transposed(g) if reciprocal", "g if reciprocal", SPRINGS),
    ("_arrays/bodies", "(sin * x + cos * y)", "(cos * y - sin * x)", SPRINGS),
]

# What is broken, the file, its text and the broken text, which `verify` must notice.
VERIFIED = [
    ("pumping doubled", "_flow/balance", "return flows.sum(", "return 2 * flows.sum("),
    ("pumping blind to the viscosity", "_flow/balance", "(stroke.viscosity * carpet", "(carpet"),
    ("power doubled", "_flow/transport", "cilium)) * omega", "cilium)) * 2 * omega"),
    ("efficiency doubled", "_flow/balance", "/ (length * power)", "* 2 / (length * power)"),
    ("flow times the viscosity", "_flow/flow", ") / cilium.viscosity", ") * cilium.viscosity"),
    ("flow of beads at beads", "_flow/flow", "green.at_points", "green"),
    ("periodic flow", "_flow/field", "which) - smooth", "which) + smooth"),
    (
        "a filament's radius doubled",
        "_model/filament/cilium",
        "solve(shapes, self.radius,",
        "solve(shapes, 2 * self.radius,",
    ),
    (
        "a filament's drag blind to the wall",
        "_model/filament/solution",
        "converged_force(line, radius, fluid)",
        "converged_force(line, radius, fluid.named('Unbounded'))",
    ),
    (
        "a filament's forces halved",
        "_model/filament/cilium",
        "load=constant(load)",
        "load=constant(load / 2)",
    ),
    (
        "a filament's power doubled",
        "_model/filament/cilium",
        "through(load * solved",
        "through(2 * load * solved",
    ),
    (
        "symplectic and antiplectic swapped",
        "_model/metachrony",
        '"symplectic" if along > 0',
        '"symplectic" if along < 0',
    ),
    ("laeoplectic and dexioplectic swapped", "_model/metachrony", "leftward > 0", "leftward < 0"),
    (
        "a bead's effective stroke reversed",
        "_model/bead/mechanics",
        "return swept / length",
        "return -swept / length",
    ),
    (
        "a filament's effective stroke reversed",
        "_model/stroke/kind",
        "return mean / np",
        "return -mean / np",
    ),
    (
        "the springs' response reversed",
        "_model/phase_reduction",
        "lone(angles), adjoint(angles)",
        "lone(angles), -adjoint(angles)",
    ),
    (
        "the two springs swapped",
        "_model/bead/springs",
        "float(radial_stiffness), float(normal_stiffness)",
        "float(normal_stiffness), float(radial_stiffness)",
    ),
    (
        "the springs' response reversed in an array",
        "_arrays/bodies",
        "1 / length if c",
        "-1 / length if c",
    ),
    (
        "a pair's offsets swapped",
        "_theory/reduced/pair",
        "second, -offset), reduction.coupling(second, first, offset)",
        "second, offset), reduction.coupling(second, first, -offset)",
    ),
    (
        "a stroke turned backward",
        "_model/stroke/sampled",
        "(samples), self.theta)",
        "(samples), -self.theta)",
    ),
    ("the ends swapped", "_model/fluid/modal", 'self.ends == "closed"', 'self.ends == "open"'),
    (
        "q = 0 as any other mode",
        "_hydrodynamics/sums/ewald",
        "green.decay == 2",
        "green.decay == 0",
    ),
    ("the flux with open ends always", "_model/fluid/modal", '{self.ends}_ends"', 'open_ends"'),
    (
        "the reflection's two radii swapped",
        "_model/fluid/modal",
        "target, source = self.radii",
        "source, target = self.radii",
    ),
    (
        "the reflection's friction turned",
        "_model/fluid/modal",
        "own[0] + level, own[1] + vertical",
        "own[0] + vertical, own[1] + level",
    ),
    (
        "the springs' friction under a ceiling",
        "_model/fluid/modal",
        "return parallel / (z * room), normal / (z * room)",
        "return parallel / z, normal / z",
    ),
    ("the table too coarse", "_model/fluid/hankel", "]] = 17, 14", "]] = 17, 7"),
    (
        "the table's heights swapped",
        "_model/fluid/hankel",
        "0] * up[box.orders[1], 1]",
        "1] * up[box.orders[1], 0]",
    ),
    ("the table's modes cut short", "_model/fluid/hankel", "_E_FOLDINGS = 50", "_E_FOLDINGS = 15"),
    (
        "the pair kernel's table",
        "_solvers/reflection",
        "2 * height * term -",
        "2 * height * term +",
    ),
    (
        "a chain's tail as above a wall",
        "_hydrodynamics/sums/layouts",
        "first, self.green.decay)",
        "first, 3)",
    ),
]
# Prints the first check that fails, and does not wait for the others.
VERIFY = """
from ciliasym._verify import verify
def run(*arguments, whole=verify._CheckRunner._run):
    if verify._has_failed(outcome := whole(*arguments)):
        raise SystemExit(print(outcome.name))
    return outcome
verify._CheckRunner._run = run
verify.verify(examples=10)
"""

# What is broken in a fluid from conditions, the file of derive/, its text and the broken text. A
# wrong premise can be solved rightly, so what the proofs pass is generated and given to `verify`.
MODES = "mathematics/modes"
CONDITIONS = [
    (
        "a channel's ceiling slips",
        "fluids/channel",
        "no_slip, no_slip",
        "no_slip, lambda u, s: [u[0] + s[0], u[1] + s[1], u[2]]",
    ),
    ("a layer's surface leaks", "fluids/layer", "stress[1], u[2]]", "stress[1], stress[2]]"),
    ("no slip lets fluid through", "conditions", "u[1], u[2]]", "u[1], u[2] - _stress[2]]"),
    ("the viscosity ratio doubled", "fluids/layer", "above=viscosity", "above=2 * viscosity"),
    ("the second fluid's sign", MODES, "- fluid.viscosity_above", "+ fluid.viscosity_above"),
    ("the pressure's sign", MODES, "(viscous - sp.Matrix", "(viscous + sp.Matrix"),
    ("the force's sign", MODES, "(work.T - work,", "(work - work.T,"),
    ("the ceiling's place", MODES, "net).xreplace({z: depth})", "net).xreplace({z: 0})"),
    ("Faxén's operator on a mode", MODES, "return u + faxen", "return u - faxen"),
    ("Blake's tensor kept", MODES, "modes) - amplitudes(NO_SLIP_WALL, modes)", "modes)"),
    ("the modes turned backward", MODES, "[[cx, -cy, 0], [cy,", "[[cx, cy, 0], [-cy,"),
    ("the Hankel transform's scale", MODES, "(q / (2 * sp.pi) *", "(q / sp.pi *"),
    ("the ends of no account", MODES, "else 2 if sp.cancel(", "else 3 if sp.cancel("),
    (
        "closed ends leak",
        MODES,
        "solve(sheet_flow(fluid).flux,",
        "solve(sheet_flow(fluid).flux - 1,",
    ),
    ("the open flux", MODES, "above = below - (z - z0)", "above = below + (z - z0)"),
    ("a channel's conductance", "code/modes", "(-flow.flux.diff(", "(-2 * flow.flux.diff("),
]
# Prints the proof that fails. If none does, it writes the code of those fluids.
DERIVE = """
from pathlib import Path
from ciliasym.derive import driver, proof
try:
    driver.prove(["modes"])
    for name, source in driver.shared_sources().items():
        Path("generated", name).write_text(source, encoding="utf-8")
except proof.ProofError as error:
    print(str(error).partition(" This is left")[0])
"""

# What is broken, the file of derive/, its text, the broken text, and the topic to try first.
PREMISES = [
    (
        "the Stokeslet's strength",
        "operators",
        "return 2 * psi * sp.eye(3) - NABLA * NABLA.T * B",
        "return 4 * psi * sp.eye(3) - 2 * NABLA * NABLA.T * B",
        "fourier",
    ),
    (
        "the Stokeslet's shape",
        "operators",
        "- NABLA * NABLA.T * B",
        "+ NABLA * NABLA.T * B",
        "green",
    ),
    ("the image's place", "symbols", '"image", z + z0', '"image", z + 2 * z0', "green"),
    ("no slip", "fluids/wall", "    return flow\n", "    return flow[2, :]\n", "green"),
    ("the free surface", "fluids/free_surface", "at_target(entry, 2)", "entry", "green"),
    ("G transposed", "mathematics/green", "Matrix(whole /", "Matrix(whole.T /", "green"),
    ("Faxén's operator", "mathematics/green", "(z**2 / 2,", "(z**2,", "green"),
    (
        "Faxén's operator at one end",
        "mathematics/green",
        "(at_target, at_source), strict",
        "(at_target, at_target), strict",
        "green",
    ),
    ("the self-image misplaced", "mathematics/green", "v: DISTANCES[v]}", "v: 1 / z}", "green"),
    (
        "the wall's mobility doubled",
        "mathematics/beat",
        "+ mobility /",
        "+ 2 * mobility /",
        "beat",
    ),
    (
        "the flow's sign in the motion",
        "mathematics/beat",
        "(speed * rate - flow)",
        "(speed * rate + flow)",
        "beat",
    ),
    (
        "the force's sign in the motion",
        "mathematics/beat",
        "force - friction * (speed",
        "force + friction * (speed",
        "beat",
    ),
    (
        "the friction scale",
        "mathematics/beat",
        "= 4 * sp.pi * viscosity",
        "= 6 * sp.pi * viscosity",
        "comparison",
    ),
    (
        "the sense of the tilt",
        "mathematics/beat",
        "rot_ccw_axis1(chi)",
        "rot_ccw_axis1(-chi)",
        "comparison",
    ),
    (
        "the sense of the turn",
        "mathematics/beat",
        "rot_ccw_axis3(theta)",
        "rot_ccw_axis3(-theta)",
        "comparison",
    ),
    (
        "the Fourier sign",
        "mathematics/fourier",
        "(sp.I * q * cx) ** orders[0] * (sp.I * q * cy)",
        "(-sp.I * q * cx) ** orders[0] * (-sp.I * q * cy)",
        "fourier",
    ),
    (
        "the transform's definition",
        "mathematics/fourier",
        "sp.exp(-sp.I * (qx",
        "sp.exp(sp.I * (qx",
        "fourier",
    ),
    (
        "the phase upside down",
        "mathematics/phase",
        "slope = frequency * slowness",
        "slope = frequency / slowness",
        "phase",
    ),
    (
        "pairs of harmonics counted twice",
        "mathematics/phase",
        "(l, j - n) / 2",
        "(l, j - n)",
        "phase",
    ),
    ("Lagrange's inversion", "mathematics/inversion", "[-each / k for", "[-each for", "phase"),
    (
        "G transposed in the average",
        "mathematics/averaging",
        "left.dot(_ENTRIES * right)",
        "left.dot(_ENTRIES.T * right)",
        "averaging",
    ),
    ("the Taylor factorials dropped", "mathematics/averaging", " / factorials", "", "averaging"),
    (
        "the source moved as the target",
        "mathematics/averaging",
        "[-_dx, -_dy, _dz0]",
        "[_dx, _dy, _dz0]",
        "averaging",
    ),
    (
        "the lag's sign in the weights",
        "mathematics/averaging",
        "at(beat.sensitivity, -1)",
        "at(beat.sensitivity, 1)",
        "averaging",
    ),
    (
        "quadratic without products",
        "mathematics/averaging",
        "if sum(orders) + mode.power <= order and",
        "if sum(orders) < 2 and sum(orders) + mode.power <= order and",
        "averaging",
    ),
    ("g3 left out", "mathematics/kernels", "g3: even - modes[1, 1]}", "g3: sp.S.Zero}", "kernels"),
    (
        "g3 zero throughout",
        "mathematics/kernels",
        "    return {name: _arranged(",
        "    found[g3] = sp.S.Zero\n    return {name: _arranged(",
        "kernels",
    ),
    (
        "the kernels' scale",
        "mathematics/kernels",
        "height / (16 * sp.pi)",
        "height / (8 * sp.pi)",
        "kernels",
    ),
    (
        "the wave's direction",
        "mathematics/waves",
        "WAVE_PHASE = omega * time - k * r",
        "WAVE_PHASE = omega * time + k * r",
        "waves",
    ),
    (
        "the perturbation's direction",
        "mathematics/waves",
        "n * k + q: h_plus, n * k - q: h_minus",
        "n * k - q: h_plus, n * k + q: h_minus",
        "waves",
    ),
    (
        "the pair's lag",
        "mathematics/waves",
        "influence(backward, -lag)",
        "influence(backward, lag)",
        "pair",
    ),
    (
        "the Ewald potential",
        "mathematics/potentials",
        "PSI = sp.erf(xi * R)",
        "PSI = 2 * sp.erf(xi * R)",
        "potentials",
    ),
    (
        "the radial spring",
        "mathematics/elastic",
        "stiffness * stretch**2 / 2",
        "stiffness * stretch**2",
        "rotors",
    ),
    (
        "the elastic bead's mobility",
        "mathematics/elastic",
        "(normal - parallel) * upward",
        "normal * upward",
        "rotors",
    ),
    ("the adjoint's sign", "mathematics/elastic", "[-total_slope(", "[total_slope(", "rotors"),
    (
        "the filament's drag",
        "mathematics/filament",
        "rate - drag * flow",
        "rate + drag * flow",
        "filament",
    ),
]
# Runs the proofs alone, one topic first, and stops at the first that fails.
PROVE = """
import sys
from ciliasym.derive import driver, proof
try:
    driver.prove(sorted(driver.TOPICS, key=lambda topic: topic != sys.argv[1]))
except proof.ProofError as error:
    print(str(error).partition(" This is left")[0])
"""


def _mutated(path, text, broken):
    source = (ROOT / path).read_text(encoding="utf-8")
    assert source.count(text) == 1, f"{path} must hold {text!r} once"
    return path, source.replace(text, broken)


def premise_mutants():
    for name, module, text, broken, stage in PREMISES:
        path = Path("derive", module).with_suffix(".py")
        yield f"premise: {name}", *_mutated(path, text, broken), partial(failed_proof, stage)
    for name, module, text, broken in CONDITIONS:
        path = Path("derive", module).with_suffix(".py")
        yield f"premise of modes: {name}", *_mutated(path, text, broken), failed_proof_or_check


def runtime_mutants():
    for module, text, broken, tests in RUNTIME:
        path = Path("ciliasym", module).with_suffix(".py")
        yield f"{module}: {broken}", *_mutated(path, text, broken), partial(failed_test, tests)


def verified_mutants():
    for name, module, text, broken in VERIFIED:
        path = Path("ciliasym", module).with_suffix(".py")
        yield f"verify: {name}", *_mutated(path, text, broken), failed_check


def generated_mutants():
    """In each function, one seeded sum becomes a difference, or failing that a factor doubles."""
    for path in sorted((ROOT / "generated").rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        for index, function in enumerate(ast.parse(source).body):
            if isinstance(function, ast.FunctionDef) and path.name != "_support.py":
                tree = ast.parse(source)
                _break(tree.body[index], random.Random(function.name))
                own, relative = Path("tests/generated", f"test_{path.name}"), path.relative_to(ROOT)
                tests = [own if (ROOT / own).exists() else own.parent, "tests/symbolic"]
                name = f"{relative.with_suffix('').as_posix()}.{function.name}"
                yield name, relative, ast.unparse(tree), partial(failed_test, *tests)


def _break(function, chance):
    operations = [n for line in function.body for n in ast.walk(line) if isinstance(n, ast.BinOp)]
    if sums := [node for node in operations if isinstance(node.op, ast.Add | ast.Sub)]:
        node = chance.choice(sums)
        node.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
    else:
        returned = function.body[-1]
        returned.value = ast.BinOp(ast.Constant(2), ast.Mult(), returned.value)


def _output(copy, *arguments):
    command, environment = [sys.executable, "-B", *arguments], os.environ | {"PYTHONPATH": copy}
    options = {"capture_output": True, "text": True, "timeout": MOST_SECONDS}
    return subprocess.run(command, cwd=copy, env=environment, check=False, **options).stdout


def failed_proof(stage, *, copy):
    """A crash is no proof, so it counts as surviving."""
    return _output(copy, "-c", PROVE, stage).strip()


def failed_check(*, copy):
    """A crash is no finding, so it counts as surviving."""
    return _output(copy, "-c", VERIFY).strip()


def failed_proof_or_check(*, copy):
    failure = _output(copy, "-c", DERIVE).strip() or failed_check(copy=copy)
    shutil.copytree(ROOT / "generated", copy / "generated", dirs_exist_ok=True)
    return failure


def failed_test(*tests, copy):
    try:
        lines = _output(copy, "-m", "pytest", "-xq", "--tb=no", *tests).splitlines()
    except subprocess.TimeoutExpired:
        return "the time limit"
    return next((line.split()[1] for line in lines if "FAILED" in line), None)


def main(word=""):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(
            ROOT, copy, symlinks=True, ignore=shutil.ignore_patterns(".*", "__pycache__")
        )
        named = {"premise": premise_mutants, "verify": verified_mutants}
        kinds = [kind for name, kind in named.items() if word.startswith(name)]
        kinds = kinds or [*named.values(), generated_mutants, runtime_mutants]
        for name, path, mutated, judge in (mutant for kind in kinds for mutant in kind()):
            if word in name:
                (copy / path).write_text(mutated, encoding="utf-8")
                failure = judge(copy=copy)
                shutil.copy(ROOT / path, copy / path)
                survivors += not failure
                print(f"{name}: {f'caught: {failure}' if failure else 'SURVIVED'}", flush=True)
    return survivors


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

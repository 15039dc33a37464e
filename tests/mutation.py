"""Test the tests: break each generated function and each lattice sum in turn, in a scratch copy.

`python -m tests.mutation [WORD]` runs the mutants whose name holds WORD, and fails if one survives.
The staleness test is left out, as it would catch any edit of generated code.
"""

import ast
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_BYTES, MOST_SECONDS = 6 * 2**30, 600  # broken code can ask for any amount of either
SUMS, WAVES = "tests/hydrodynamics/test_lattice_sums.py", "tests/theory/test_waves.py"
EXACT, FLOW = "tests/theory/test_exact.py", "tests/studies/test_flow.py"
MAPS, ARRAYS = "tests/theory/test_stability.py", "tests/simulation/test_periodic.py"
PATCHES = "tests/simulation/test_finite.py"

# The file, its text, the broken text, and the property tests that must notice.
RUNTIME = [
    ("_hydrodynamics/lattice_sum", "np.exp(-1j * step)", "np.exp(1j * step)", SUMS),
    ("_hydrodynamics/lattice_sum", "(self.cells % shape)", "(-self.cells % shape)", SUMS),
    ("_hydrodynamics/lattice_sum", "widths / xi,", "widths / xi / 2,", SUMS),
    ("_hydrodynamics/polar", "np.arctan2(q[at, 1],", "np.arctan2(-q[at, 1],", SUMS),
    ("_hydrodynamics/coupling", "np.exp(1j * lengths", "np.exp(-1j * lengths", SUMS),
    ("_hydrodynamics/coupling", "None] + offset", "None] - offset", SUMS),
    ("_hydrodynamics/table", "= -smooth_coupling_table", "= smooth_coupling_table", SUMS),
    ("_hydrodynamics/table", "-1) / lattice.area", "-1) * lattice.area", SUMS),
    ("_hydrodynamics/table", "[near, -near]", "[-near, near]", SUMS),
    ("_hydrodynamics/table", "cells, -cells]", "-cells, cells]", SUMS),
    ("_hydrodynamics/expansions", "remainder[1:] +=", "remainder[1:] -=", SUMS),
    ("_hydrodynamics/expansions", "xi) / lattice.area", "xi) * lattice.area", SUMS),
    ("_hydrodynamics/published", "size / self._lattice.area", "size * self._lattice.area", WAVES),
    ("_hydrodynamics/published", "(even, stabilising,", "(even, -stabilising,", WAVES),
    ("_hydrodynamics/weights", "2)].conj()", "2)]", WAVES),
    ("_hydrodynamics/flow_field", "amplitudes[1:] *= 2", "amplitudes[1:] *= 1", FLOW),
    ("_hydrodynamics/flow_field", ") - smooth_blake(", ") + smooth_blake(", FLOW),
    ("_theory/phase_waves", "n * k + q, n * k - q", "n * k - q, n * k + q", WAVES),
    ("_theory/phase_waves", "sums.at(n, n * k)", "sums.at(n, -n * k)", WAVES),
    ("_theory/phase_waves", "n * j % n2]", "-n * j % n2]", MAPS),
    ("_theory/wave_equation", "linked[0] += self._local", "linked[0] -= self._local", EXACT),
    ("_theory/wave_equation", "return local + receive", "return local - receive", EXACT),
    ("_theory/exact_waves", "at(-np.arange", "at(np.arange", EXACT),
    ("_theory/exact_waves", "each - np.outer", "each + np.outer", EXACT),
    ("_theory/exact_waves", "behind < ahead", "behind > ahead", EXACT),
    ("_simulation/tables", "_in_blocks(values.imag)", "_in_blocks(-values.imag)", ARRAYS),
    ("_simulation/tables", "_in_blocks(spectra.imag)", "_in_blocks(-spectra.imag)", ARRAYS),
    ("_simulation/tables", "+ transform(b, a).conj()", "+ transform(b, a)", PATCHES),
    ("_simulation/by_fft", "p], out[a, 1, p])", "p], -out[a, 1, p])", ARRAYS),
    ("_simulation/by_matrix", "down.real - down.imag", "down.real + down.imag", ARRAYS),
    ("_simulation/pairs", "X, j) + x", "X, j) - x", ARRAYS),
]


def runtime_mutants():
    for module, text, broken, tests in RUNTIME:
        path = Path("ciliasym", module).with_suffix(".py")
        source = (ROOT / path).read_text(encoding="utf-8")
        assert source.count(text) == 1, f"{path} must hold {text!r} once"
        yield f"{module}: {broken}", path, source.replace(text, broken), tests


def generated_mutants():
    """In each function, one seeded sum becomes a difference, or failing that a factor doubles."""
    for path in sorted((ROOT / "generated").glob("*.py")):
        source = path.read_text(encoding="utf-8")
        for index, function in enumerate(ast.parse(source).body):
            if isinstance(function, ast.FunctionDef) and path.name != "_support.py":
                tree = ast.parse(source)
                _break(tree.body[index], random.Random(function.name))
                own = Path("tests/generated", f"test_{path.name}")
                tests = own if (ROOT / own).exists() else own.parent
                yield (
                    f"{path.stem}.{function.name}",
                    path.relative_to(ROOT),
                    ast.unparse(tree),
                    tests,
                )


def _break(function, chance):
    operations = [n for line in function.body for n in ast.walk(line) if isinstance(n, ast.BinOp)]
    if sums := [node for node in operations if isinstance(node.op, ast.Add | ast.Sub)]:
        node = chance.choice(sums)
        node.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
    else:
        returned = function.body[-1]
        returned.value = ast.BinOp(ast.Constant(2), ast.Mult(), returned.value)


def first_failure(tests, copy):
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "--tb=no", tests]
    try:
        done = subprocess.run(
            command, cwd=copy, capture_output=True, text=True, check=False, timeout=MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        return "the time limit"
    return next((line.split()[1] for line in done.stdout.splitlines() if "FAILED" in line), None)


def main(word=""):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(
            ROOT, copy, symlinks=True, ignore=shutil.ignore_patterns(".*", "__pycache__")
        )
        for name, path, mutated, tests in [*generated_mutants(), *runtime_mutants()]:
            if word in name:
                (copy / path).write_text(mutated, encoding="utf-8")
                failure = first_failure(tests, copy)
                shutil.copy(ROOT / path, copy / path)
                survivors += not failure
                print(f"{name}: {f'caught by {failure}' if failure else 'SURVIVED'}", flush=True)
    return survivors


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

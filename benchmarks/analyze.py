"""The default `ciliasym analyze` against the first release, with a cold cache and a warm one.

Each time is that of a fresh process, from before it imports ciliasym until the files are written.
"""

import compileall
import sys
import tempfile

from benchmarks.release import CHECKOUT, released, run
from benchmarks.timing import report

SCRIPT = """
import contextlib, io, json, runpy, sys, time

began = time.perf_counter()
sys.argv[1:] = ["analyze", "--json"]
with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
    runpy.run_module("ciliasym", run_name="__main__")
print(json.dumps([time.perf_counter() - began, time.process_time(), json.loads(out.getvalue())]))
"""


def main() -> bool:
    for tree in (released(), CHECKOUT):  # as an installation would
        for folder in ("ciliasym", "generated"):
            compileall.compile_dir(tree / folder, quiet=2)
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        met = [_compare(state, old, new) for state in ("cold", "warm")]
    return all(met)


def _compare(state: str, old_cache: str, new_cache: str) -> bool:
    old_seconds, old_cpu, old = run(released(), SCRIPT, NUMBA_CACHE_DIR=old_cache)
    new_seconds, new_cpu, new = run(CHECKOUT, SCRIPT, NUMBA_CACHE_DIR=new_cache)
    print(f"{state}, release: {old_seconds:.1f} s, and {old_cpu:.1f} s of CPU")
    print(f"{state}, now: {new_seconds:.1f} s, and {new_cpu:.1f} s of CPU")
    gap = new["simulation"]["growth"] / old["simulation"]["growth"] - 1
    agree = new["confirmed"] and new["wave"]["kind"] == old["wave"]["kind"] and abs(gap) < 1e-3
    print(f"the same wave is confirmed, and its decay differs by {gap:.1e}: {agree}")
    return report(f"analyze, {state} cache", old_seconds / new_seconds, at_least=1.5) and agree


if __name__ == "__main__":
    sys.exit(not main())

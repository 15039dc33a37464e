"""From a table of shapes to a confirmed wave: `ciliasym fit --filament`, then `ciliasym analyze`.

It takes the example beat, or the table at a given path, such as the Paramecium beat of
docs/paramecium.md. Each command runs in a process of its own, start-up included.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.timing import report

EXAMPLE = Path(__file__).parents[1] / "examples" / "filament-shapes.csv"
LATTICE = ["--lattice", "triangular", "--spacing", "18"]


def command(*arguments: object) -> Any:
    line = [sys.executable, "-m", "ciliasym", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout)


def main(table: Path, period: float | None) -> bool:
    period = period or (40 if table == EXAMPLE else 31.25)
    with tempfile.TemporaryDirectory() as folder:
        out, start = Path(folder), time.perf_counter()
        shapes = ["--filament", "--radius", 0.125, "--period", period]
        command("fit", table, *shapes, *LATTICE, "--out", out / "fit")
        print(f"fit: {time.perf_counter() - start:.1f} s")
        analysis = command("analyze", out / "fit" / "model.toml", "--out", out / "analysis")
        seconds = time.perf_counter() - start
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    gigabytes = used.ru_maxrss / 1e9 * (1 if sys.platform == "darwin" else 1024)
    exact, simulated = analysis["theories"]["exact"], analysis["simulation"]
    print(f"processor time: {used.ru_utime + used.ru_stime:.1f} s")
    print(f"exact calls the wave {exact['verdict']}; the simulation held it: {simulated['held']}")
    mismatch = abs(simulated["frequency"] / exact["frequency"] - 1)
    met = [
        report("seconds for fit and analyze", seconds, at_most=60),
        report("peak GB", gigabytes, at_most=1),
        report("simulated against exact frequency", mismatch, at_most=1e-5),
    ]
    return all(met) and simulated["held"] == (exact["verdict"] == "stable")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, nargs="?", default=EXAMPLE, help="shapes, in µm and ms")
    parser.add_argument("--period", type=float, help="in ms; by default Paramecium's for a path")
    sys.exit(not main(**vars(parser.parse_args())))

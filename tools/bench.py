#!/usr/bin/env python3
"""Measures how far above the best known cost Myrmex ends on a folder of public instances.

The best known costs come from the folder's best-known.tsv, with the columns suite, file, rounding, best and
vehicles (empty unless fewer rank first). Without that file, an instance counts if a .sol with a cost lies beside it.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple


class Instance(NamedTuple):
    suite: str
    file: Path
    best: float
    flags: list[str]


class Run(NamedTuple):
    instance: Instance
    seconds: float
    gap: float
    vehicles: int


def cost_in(solution: Path) -> float | None:
    found = re.search(r"^cost:? +([\d.]+)", solution.read_text(errors="replace"), re.IGNORECASE | re.MULTILINE)
    return float(found[1]) if found else None


def listed(manifest: Path) -> list[Instance]:
    instances = []
    for row in csv.DictReader(manifest.read_text().splitlines(), delimiter="\t"):
        flags = ["--rounding", row["rounding"], *(["--objective", "vehicles"] if row["vehicles"] else [])]
        instances.append(Instance(row["suite"], manifest.parent / row["file"], float(row["best"]), flags))
    return instances


def instances_in(folder: Path) -> list[Instance]:
    if (manifest := folder / "best-known.tsv").exists():
        return listed(manifest)
    files = [file for file in sorted(folder.rglob("*.*")) if file.suffix != ".sol" and file.with_suffix(".sol").exists()]
    bests = {file: cost_in(file.with_suffix(".sol")) for file in files}
    return [Instance(file.parent.name, file, best, []) for file, best in bests.items() if best]


def measure(args: argparse.Namespace, instance: Instance, seconds: float, seed: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.sol")
        budget = ["--time", str(seconds), "--seed", str(seed), "--threads", str(args.threads)]
        command = [args.binary, "solve", instance.file, "--output", plan, *budget, *instance.flags, *args.flags]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
        cost = None if ran.returncode else cost_in(plan)
        if cost is None:
            sys.exit(f"{instance.file}: exit code {ran.returncode}\n{ran.stderr}")
        return Run(instance, seconds, 100 * (cost / instance.best - 1), plan.read_text().count("Route #"))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Flags after -- go to `myrmex solve`.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--suites", nargs="+", help="only these; without best-known.tsv, a suite is a folder")
    parser.add_argument("--seconds", type=float, nargs="+", default=[10.0], help="each budget is a run of its own")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    parser.add_argument("--binary", default="target/release/myrmex")
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    return parser.parse_args(sys.argv[1:end], argparse.Namespace(flags=sys.argv[end + 1 :]))


def main() -> None:
    """Prints each run on standard error, and a CSV of each suite's means on standard output."""
    args = arguments()
    instances = [it for it in instances_in(args.folder) if not args.suites or it.suite in args.suites]
    if not instances:
        sys.exit(f"{args.folder}: no instance with a best known cost")
    work = [(it, seconds, seed + 1) for seconds in args.seconds for it in instances for seed in range(args.seeds)]
    groups: dict[tuple[str, float], list[Run]] = {}
    with ThreadPoolExecutor(args.jobs) as pool:
        for run in pool.map(lambda job: measure(args, *job), work):
            print(f"{run.instance.file.name:24} {run.seconds:g} s {run.gap:7.3f}% {run.vehicles} vehicles", file=sys.stderr)
            groups.setdefault((run.instance.suite, run.seconds), []).append(run)
    print("solver,suite,seconds,gap,vehicles")
    for (suite, seconds), runs in groups.items():
        vehicles = sum(run.vehicles for run in runs) / args.seeds
        print(f"Myrmex,{suite},{seconds:g},{mean(run.gap for run in runs):.3f},{vehicles:g}")


if __name__ == "__main__":
    main()

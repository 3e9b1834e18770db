#!/usr/bin/env python3
"""Measures how far above the best known cost Myrmex ends on a folder of public instances.

The best known costs come from the folder's best-known.tsv, with the columns suite, file, rounding, best and
vehicles (empty unless fewer rank first). Without that file, an instance counts if a .sol with a cost lies beside it.
Each plan's cost comes from `myrmex check`, not from the search.
"""

import argparse
import csv
import json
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
    files = [it for it in sorted(folder.rglob("*.*")) if it.suffix != ".sol" and it.with_suffix(".sol").exists()]
    bests = {file: cost_in(file.with_suffix(".sol")) for file in files}
    return [Instance(file.parent.name, file, best, []) for file, best in bests.items() if best]


def flags_for_check(flags: list[str]) -> list[str]:
    """Keeps the flags that define the problem and its rules. `myrmex check` refuses those of the search."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--no-builtin", action="store_true")
    parser.add_argument("--config", "-c", action="append", default=[])
    for name in ("--plugin", "--set", "--plugin-dir", "--rounding", "--vehicles", "--matrix"):
        parser.add_argument(name, action="append", default=[])
    given = vars(parser.parse_known_args(flags)[0])
    kept = ["--no-builtin"] if given.pop("no_builtin") else []
    return kept + [f"--{name.replace('_', '-')}={value}" for name, values in given.items() for value in values]


def myrmex(binary: str, command: str, problem: Path, *words: str | Path) -> None:
    """Runs one command. A plan that is incomplete or not allowed ends the benchmark."""
    ran = subprocess.run([binary, command, problem, *words], capture_output=True, text=True, check=False)
    if ran.returncode:
        sys.exit(f"{problem}: `myrmex {command}` ended with exit code {ran.returncode}\n{ran.stdout}{ran.stderr}")


def measure(args: argparse.Namespace, instance: Instance, seconds: float, seed: int) -> Run:
    """Solves the instance, and takes the cost from a separate check of the plan that was written."""
    flags = [*instance.flags, *args.flags]
    budget = ["--time", str(seconds), "--seed", str(seed), "--threads", str(args.threads)]
    with tempfile.TemporaryDirectory() as folder:
        plan, report = Path(folder, "plan.sol"), Path(folder, "checked.json")
        myrmex(args.binary, "solve", instance.file, "--output", plan, *budget, *flags)
        myrmex(args.binary, "check", instance.file, plan, "--output", report, *flags_for_check(flags))
        checked = json.loads(report.read_text(encoding="utf-8"))
    return Run(instance, seconds, 100 * (checked["cost"] / instance.best - 1), len(checked["routes"]))


def arguments() -> argparse.Namespace:
    epilog = "Flags after -- go to `myrmex solve`, and those that set the rules go to `myrmex check` too."
    parser = argparse.ArgumentParser(description=__doc__, epilog=epilog)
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
            name = run.instance.file.name
            print(f"{name:24} {run.seconds:g} s {run.gap:7.3f}% {run.vehicles} vehicles", file=sys.stderr)
            groups.setdefault((run.instance.suite, run.seconds), []).append(run)
    print("solver,suite,seconds,gap,vehicles")
    for (suite, seconds), runs in groups.items():
        vehicles = sum(run.vehicles for run in runs) / args.seeds
        print(f"Myrmex,{suite},{seconds:g},{mean(run.gap for run in runs):.3f},{vehicles:g}")


if __name__ == "__main__":
    main()

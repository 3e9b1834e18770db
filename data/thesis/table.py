#!/usr/bin/env python3
"""Runs the experiments of Genon and Velghe's thesis (2016), and prints our figures beside theirs."""

import argparse
import csv
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple


class Experiment(NamedTuple):
    config: str
    file: str
    mean: str
    best: str
    best_known: float
    # What `focused` needs beside the problem; the factors of the thesis's configs are left off.
    flags: str = ""


ROUTE_LENGTH = "--set plugins.route-length.max=50 --set plugins.route-length.count_return=false"
EXPERIMENTS = [
    Experiment("tsp", "eil51.tsp", "451.48", "430.34", 428.87),
    Experiment("tsp", "berlin52.tsp", "7730.00", "7544.36", 7544.37),
    Experiment("tsp", "eil76.tsp", "592.27", "567.96", 544.37),
    Experiment("cvrp", "CMT1.vrp", "587.23", "556.75", 524.61),
    Experiment("cvrp", "CMT3.vrp", "983.26", "942.38", 826.14),
    Experiment("cvrp", "CMT4.vrp", "1272.34", "1269.65", 1028.42),
    Experiment("r101-25", "R101.25.txt", "889.51", "802.95", 617.1, "--rounding dimacs"),
    Experiment("r101-50", "R101.50.txt", "1567.08", "1446.07", 1044.0, "--rounding dimacs"),
    Experiment("route-length", "CMT1.vrp", "919.66", "881.37", 790.17, ROUTE_LENGTH),
    Experiment("no-consecutive", "CMT1.vrp", "634.09", "601.55", 540.74, "--plugin no-consecutive"),
    Experiment("preference", "CMT1-preference.vrp", "", "", 650.36),
]


def costs(command: list[str]) -> list[float]:
    """Each seed's last cost."""
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.csv")
        subprocess.run([*command, "--threads", "1", "--trace", trace], check=True, stdout=subprocess.DEVNULL)
        rows = csv.DictReader(trace.read_text().splitlines())
        return list({row["seed"]: float(row["cost"]) for row in rows}.values())


def table_row(args: argparse.Namespace, experiment: Experiment) -> str:
    problem = next(args.instances.rglob(experiment.file))
    solve = [args.binary, "solve", str(problem), "--runs", str(args.runs)]
    if args.focused:
        rounding = [] if "--rounding" in experiment.flags else ["--rounding", "exact"]
        ours = costs([*solve, "--time", "3", *rounding, *experiment.flags.split()])
    else:
        ours = costs([*solve, "--config", str(Path(__file__).with_name(f"{experiment.config}.toml"))])
    figures = [f"{figure:.2f}" for figure in (statistics.mean(ours), min(ours), statistics.pstdev(ours))]
    cells = [problem.stem, experiment.config, *figures, experiment.mean, experiment.best, experiment.best_known]
    return "| " + " | ".join(map(str, cells)) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="a folder with the public instances anywhere below it")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--runs", type=int, default=20, help="seeds")
    parser.add_argument("--jobs", type=int, default=2, help="experiments at once")
    parser.add_argument("--focused", action="store_true", help="run the default colony for 3 s instead")
    args = parser.parse_args()
    print("| problem | config | mean | best | standard deviation | thesis mean | thesis best | best known |")
    print("|---" * 8 + "|")
    with ThreadPoolExecutor(args.jobs) as pool:
        for row in pool.map(lambda experiment: table_row(args, experiment), EXPERIMENTS):
            print(row, flush=True)


if __name__ == "__main__":
    main()

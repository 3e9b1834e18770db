#!/usr/bin/env python3
"""Draws gap against time, one panel a suite, from a CSV with the columns that bench.py prints."""

import argparse
import csv
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.ticker import NullFormatter

COLOURS = ["#2f6fe4", "#e0592a", "#12976b", "#a04bd6"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("picture", type=Path)
    args = parser.parse_args()
    rows = list(csv.DictReader(args.table.read_text().splitlines()))
    suites, solvers = (list(dict.fromkeys(row[key] for row in rows)) for key in ("suite", "solver"))
    figure, panels = plt.subplots(1, len(suites), figsize=(4.5 * len(suites), 3.4), squeeze=False, layout="tight")
    for suite, panel in zip(suites, panels[0], strict=True):
        for solver, colour in zip(solvers, COLOURS, strict=False):
            own = [row for row in rows if (row["suite"], row["solver"]) == (suite, solver)]
            if points := sorted((float(row["seconds"]), float(row["gap"])) for row in own):
                panel.loglog(*zip(*points, strict=True), "o-", color=colour, label=solver)
        for axis in (panel.xaxis, panel.yaxis):
            low, high = axis.get_view_interval()
            ticks = [step * 10.0**power for power in range(-2, 4) for step in (1, 2, 5)]
            ticks = [tick for tick in ticks if low <= tick <= high]
            axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
            axis.set_minor_formatter(NullFormatter())
        panel.set(title=suite, xlabel="seconds", ylabel="% above the best known")
        panel.grid(alpha=0.3)
        panel.legend(frameon=False)
    figure.savefig(args.picture, dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()

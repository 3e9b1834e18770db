#!/usr/bin/env python3
"""Times `myrmex matrix` against a plain script that sends the same requests to an OSRM with a map of Liechtenstein."""

import argparse
import json
import random
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The side of a tile, and the requests that are under way at once, as Myrmex has them by default.
TILE = 100
PARALLEL = 4


def places(count: int) -> list[str]:
    """Longitudes and latitudes at random, in the Rhine valley from Triesen to Schaan."""
    rng = random.Random(1)
    return [f"{rng.uniform(9.51, 9.53):.6f},{rng.uniform(47.10, 47.18):.6f}" for _ in range(count)]


def tile_urls(server: str, points: list[str]) -> list[str]:
    """The requests that Myrmex sends."""
    count = -(-len(points) // TILE)
    sides = [points[nth * len(points) // count : (nth + 1) * len(points) // count] for nth in range(count)]
    urls = []
    for rows in sides:
        for columns in sides:
            listed = rows if rows is columns else rows + columns
            sources = ";".join(map(str, range(len(rows))))
            destinations = ";".join(map(str, range(len(listed) - len(columns), len(listed))))
            query = f"sources={sources}&destinations={destinations}&annotations=duration,distance&generate_hints=false"
            urls.append(f"{server}/table/v1/car/{';'.join(listed)}?{query}")
    return urls


def fetch_plainly(urls: list[str], parallel: int) -> None:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def fetch(url: str) -> None:
        with opener.open(url) as reply:
            json.load(reply)

    with ThreadPoolExecutor(parallel) as pool:
        list(pool.map(fetch, urls))


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url", help="the OSRM, such as http://127.0.0.1:5000")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    points = places(args.stops)
    urls = tile_urls(args.url.rstrip("/"), points)
    with tempfile.TemporaryDirectory() as folder:
        stops = Path(folder, "stops.csv")
        stops.write_text("id,lon,lat\n" + "".join(f"{nth or 'depot'},{point}\n" for nth, point in enumerate(points)))
        command = [args.binary, "matrix", str(stops), "--router", f"osrm={args.url}", "-o", f"{folder}/roads.csv"]
        ways: dict[str, Callable[[], object]] = {
            "myrmex matrix": lambda: subprocess.run(command, check=True, capture_output=True),
            f"script, {PARALLEL} at once": lambda: fetch_plainly(urls, PARALLEL),
            "script, one by one": lambda: fetch_plainly(urls, 1),
        }
        rounds = [{name: seconds_of(work) for name, work in ways.items()} for _ in range(args.rounds)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in ways}
    print(f"{args.stops} stops, {len(urls)} requests, the median of {args.rounds} rounds")
    for name, seconds in medians.items():
        print(f"{name:20} {seconds:6.2f} s   Myrmex takes {medians['myrmex matrix'] / seconds:.2f} times this")


if __name__ == "__main__":
    main()

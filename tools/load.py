#!/usr/bin/env python3
"""Starts `myrmex serve` on 127.0.0.1 and measures it: the time that it adds to a tiny solve, 50 clients at once, and
its memory over many requests, of which two in five are bad. It needs Linux, for the memory.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any

CLIENTS = 50
MEMORY_SAMPLES = 10


def call(connection: HTTPConnection, method: str, path: str, body: str = "") -> tuple[int, Any]:
    connection.request(method, path, body, {"Content-Type": "application/json"})
    reply = connection.getresponse()
    return reply.status, json.loads(reply.read())


def tiny(leg: int) -> str:
    """A VROOM request with four jobs in a row, whose best plan costs 8 legs."""
    jobs = [{"id": index, "location_index": index} for index in range(1, 5)]
    durations = [[leg * abs(row - column) for column in range(5)] for row in range(5)]
    vehicle = {"id": 1, "start_index": 0, "end_index": 0}
    return json.dumps({"vehicles": [vehicle], "jobs": jobs, "matrices": {"car": {"durations": durations}}})


def by_vroom(connection: HTTPConnection, leg: int) -> bool:
    status, reply = call(connection, "POST", "/", tiny(leg))
    return bool(status == 200 and reply["summary"]["cost"] == 8 * leg)


def by_v1(connection: HTTPConnection, leg: int) -> bool:
    _, solve = call(connection, "POST", "/v1/solves?iterations=50", tiny(leg))
    status, plan = call(connection, "GET", f"/v1/solves/{solve['id']}/plan?wait=true")
    return bool(status == 200 and plan["cost"] == 8 * leg)


def cut_off(connection: HTTPConnection, leg: int) -> bool:
    return call(connection, "POST", "/", tiny(leg)[:-9])[0] == 400


def bad_table(connection: HTTPConnection, leg: int) -> bool:
    return call(connection, "POST", "/v1/solves", json.dumps({"problem": f"id,x,y\ndepot,0,0\n{leg},1,?\n"}))[0] == 400


KINDS: list[Callable[[HTTPConnection, int], bool]] = [by_vroom, cut_off, by_v1, bad_table, by_vroom]


def failures(port: int, numbers: range) -> int:
    """Makes a request for each number over one connection, and counts the replies that are wrong or lost."""
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    count = 0
    for number in numbers:
        try:
            count += not KINDS[number % len(KINDS)](connection, number + 1)
        except (OSError, HTTPException, KeyError):
            count += 1
            connection.close()
    connection.close()
    return count


def median_milliseconds(port: int, kind: Callable[[HTTPConnection, int], bool], requests: int) -> float:
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    times = []
    for number in range(requests):
        started = time.perf_counter()
        if not kind(connection, number + 1):
            sys.exit("a tiny solve got a wrong reply")
        times.append(1000 * (time.perf_counter() - started))
    connection.close()
    return statistics.median(times)


def resident_mebibytes(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def measure(port: int, process: int, requests: int) -> int:
    step = requests // MEMORY_SAMPLES
    for name, kind in [("POST /", by_vroom), ("/v1, with the plan fetched", by_v1)]:
        print(f"a tiny solve by {name}, search included: {median_milliseconds(port, kind, step):.2f} ms at the median")

    each = max(len(KINDS), requests // CLIENTS)
    with ThreadPoolExecutor(CLIENTS) as clients:
        at_once = sum(clients.map(lambda it: failures(port, range(it * each, (it + 1) * each)), range(CLIENTS)))
    print(f"{CLIENTS} clients at once, {CLIENTS * each} requests: {at_once} wrong or lost")

    in_a_row, memory = 0, []
    for start in range(0, requests, step):
        in_a_row += failures(port, range(start, start + step))
        memory.append(f"{resident_mebibytes(process):.1f}")
    print(f"{requests} requests in a row: {in_a_row} wrong or lost; MiB after each {step}: {', '.join(memory)}")
    return at_once + in_a_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="myrmex")
    parser.add_argument("--requests", type=int, default=5000)
    args = parser.parse_args()
    with tempfile.NamedTemporaryFile() as log:
        server = subprocess.Popen([args.binary, "serve", "--port", "0", "--no-token"], stderr=log)
        try:
            while not (found := re.search(r"listening on \S+:(\d+)\n", Path(log.name).read_text())):
                if server.poll() is not None:
                    sys.exit(Path(log.name).read_text())
                time.sleep(0.02)
            sys.exit(1 if measure(int(found[1]), server.pid, args.requests) else 0)
        finally:
            server.terminate()
            server.wait()


if __name__ == "__main__":
    main()

"""The example that solves a week on a Dask cluster."""

import importlib
import os
import signal
from contextlib import suppress

import pytest
from distributed import Client, LocalCluster

import myrmex

LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


@pytest.fixture
def example(root, same_package, monkeypatch):
    monkeypatch.syspath_prepend(root / "python/examples")
    return importlib.import_module("week_on_a_cluster")


def test_every_day_gets_its_best_plan_though_a_worker_is_killed(example, tmp_path):
    week = {name: example.orders(name, 25) for name in ("north-monday", "north-tuesday", "south-monday")}
    seeds, iterations, victim = range(3), 30, tmp_path / "victim"
    fridges, vans, solve_day = example.fridges, example.VANS, example.solve_day

    def die_once(_):
        with suppress(FileExistsError):
            victim.symlink_to(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)

    def solve(stops, seed):
        if seed == 1 and not victim.is_symlink():
            myrmex.solve(stops, vans, rules=[fridges], time=3600, on_progress=lambda at: (die_once(at), at.stop()))
        return solve_day(stops, seed, iterations)

    with LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster, Client(cluster) as client:
        workers = client.run(os.getpid).values()
        found = dict(example.best_plans(client, week, seeds, solve))

    killed = int(os.readlink(victim))
    assert killed in workers
    tried = {name: [solve_day(stops, seed, iterations) for seed in seeds] for name, stops in week.items()}
    assert found == {name: example.best_of(*plans) for name, plans in tried.items()}
    assert any(len({plan.cost for plan in plans}) > 1 for plans in tried.values())
    assert all(b"<html" in plan.to_bytes("html") for plan in found.values())


def test_a_plan_does_not_win_by_leaving_stops_out(example):
    stops = example.orders("north-monday", 10)
    whole = example.solve_day(stops, 1, 30)
    bicycle = [{"id": "bicycle", "count": 1, "capacity": 5}]
    partial = myrmex.solve(stops, bicycle, rules=[example.fridges], iterations=30)
    assert partial.cost < whole.cost and example.best_of(partial, whole) is whole

import json
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import time, timedelta

import numpy
import pytest

import myrmex


def test_the_plan_is_that_of_the_command_line(root, tmp_path):
    stops, vehicles, output = root / "data/day/stops.csv", root / "data/day/vehicles.csv", tmp_path / "plan.json"
    flags = ["--vehicles", vehicles, "--iterations", "2000", "--seed", "7", "--threads", "1", "--output", output]
    subprocess.run([sys.executable, "-m", "myrmex", "solve", stops, *flags], check=True, capture_output=True)
    plan = myrmex.solve(stops, vehicles, iterations=numpy.int64(2000), seed=7, threads=1, colony=None)
    assert json.loads(plan.to_bytes("json")) == json.loads(output.read_text())
    assert plan.ants >= 2000


def test_keywords_are_settings_and_go_on_top_of_a_config(town, tmp_path):
    config = tmp_path / "config.toml"
    config.write_text("iterations = 500\n[plugins.stop-count]\nmax = 2\n")
    assert max(len(route.stops) for route in myrmex.solve(town(12), config=config).routes) == 2
    plan = myrmex.solve(town(12), config=config, plugins={"stop-count": {"max": 4}}, time=timedelta(minutes=1))
    assert max(len(route.stops) for route in plan.routes) == 4


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"seeed": 1}, "^seeed: unknown key; did you mean `seed`"),
        ({"time_limit": 1}, "did you mean `time`"),
        ({"time": -1}, "^time: expected a number of seconds"),
        ({"seed": object()}, "^seed: expected a number"),
        ({"rules": ["sum(fridges <= 2"]}, "rule 1"),
        ({"plugins": {"no-such": {}}}, "there is no plugin `no-such`"),
        ({"config": "missing.toml"}, "missing.toml"),
    ],
)
def test_a_bad_setting_is_an_input_error(town, keywords, message):
    with pytest.raises(myrmex.InputError, match=message):
        myrmex.solve(town(3), **keywords)


def test_a_warning_points_at_the_caller(town):
    with pytest.warns(myrmex.InputWarning, match="no plugin reads `colour`") as caught:
        plan = myrmex.solve(town(3, colour=lambda dice: "red"), iterations=10)
    assert [(it.filename, str(it.message)) for it in caught] == [(__file__, plan.warnings[0])]


def test_plugins_are_looked_for_where_the_program_looks(town, tmp_path, monkeypatch):
    (tmp_path / "broken.so").write_text("no library")
    with pytest.warns(myrmex.InputWarning, match="broken.so is not a library"):
        myrmex.solve(town(3), iterations=10, plugin_dirs=[tmp_path])
    monkeypatch.setenv("MYRMEX_PLUGIN_PATH", str(tmp_path))
    with pytest.warns(myrmex.InputWarning, match="broken.so is not a library"):
        myrmex.solve(town(3), iterations=10)


def test_the_callback_runs_on_the_calling_thread_and_may_stop_the_search(town):
    heard = []

    def listen(progress):
        heard.append((threading.current_thread(), progress, progress.best_plan()))
        progress.stop()

    plan = myrmex.solve(town(200), time=600, on_progress=listen)
    thread, progress, best = heard[0]
    assert thread is threading.current_thread() and progress.fraction < 0.5
    assert best.is_complete_and_allowed and plan.cost <= best.cost <= progress.cost + 1e-6


def test_an_exception_in_the_callback_ends_the_search(town):
    with pytest.raises(ZeroDivisionError):
        myrmex.solve(town(200), time=600, on_progress=lambda progress: 1 / 0)


def test_other_threads_run_during_a_search_and_may_search_too(town):
    other_has_ended = threading.Event()
    with ThreadPoolExecutor() as pool:

        def until_then(progress):
            if other_has_ended.is_set():
                progress.stop()

        long = pool.submit(myrmex.solve, town(100), time=600, threads=1, on_progress=until_then)
        short = myrmex.solve(town(6), rules=[lambda route: len(route.stops) <= 2], iterations=500)
        other_has_ended.set()
        assert len(short.routes) == 3 and len(long.result().routes) == 1


INTERRUPTED = """
import myrmex, random
stops = [{"id": name, "x": random.random(), "y": random.random()} for name in ["depot", *range(300)]]
try:
    myrmex.solve(stops, rules=%s, time=600, on_progress=lambda progress: print("searching", flush=True))
except KeyboardInterrupt as interrupt:
    print("served", sum(len(route.stops) for route in interrupt.plan.routes))
"""


@pytest.mark.parametrize("rules", ["[]", "[lambda route: route.distance < 3]"])
def test_ctrl_c_raises_with_the_best_plan_so_far(rules):
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED % rules], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "searching\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read().endswith("served 300\n")
    assert child.returncode == 0


def test_a_program_may_exit_straight_after_a_search_with_functions():
    script = """
import myrmex
stops = [{"id": name, "x": len(str(name)) * hash(name) % 97, "y": hash(name) % 13} for name in ["depot", *range(99)]]
myrmex.solve(stops, rules=[lambda route: route.distance < 400], iterations=300, threads=4)
"""
    for _ in range(5):
        ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
        assert (ran.returncode, ran.stderr) == (0, "")


def test_an_earlier_plan_is_a_start_and_its_routes_can_be_fixed(town):
    vehicles = [{"id": "a"}, {"id": "b"}]
    with warnings.catch_warnings(action="ignore"):
        plan = myrmex.solve(town(8), vehicles, initial={"a": [3, 1, 2]}, fixed={"a": "all"}, iterations=500)
    assert [stop.id for stop in plan.routes[0].stops] == [3, 1, 2] and plan.is_complete_and_allowed
    assert myrmex.solve(town(8), vehicles, initial=plan, iterations=0).cost <= plan.cost


def test_routes_may_be_written_in_the_usual_ways(town):
    stops, vehicles = town(4), [{"id": "van", "count": 2}]
    plan = myrmex.check(stops, {"van": [[1, 2], numpy.array([4, 3])]}, vehicles)
    assert plan.is_complete_and_allowed and len(plan.routes) == 2
    assert myrmex.check(stops, {"van": [route.stops for route in plan.routes]}, vehicles) == plan
    assert myrmex.check(stops, {"van": [["depot", 1, 2, "depot"], [4, 3]]}, vehicles) == plan


def test_messages_name_keywords_and_not_flags():
    with pytest.raises(myrmex.InputError, match="or else `matrix=`"):
        myrmex.solve([{"id": "depot"}, {"id": "a"}])


def test_a_search_that_is_stopped_does_not_ask_a_slow_rule_about_every_stop(town):
    stops, has_stopped, later_calls = town(300, demand=lambda dice: 1), threading.Event(), []

    def slow(route):
        if has_stopped.is_set():
            later_calls.append(threading.Event().wait(0.02))
        return route.distance < 1e9

    def stop(progress):
        progress.stop()
        has_stopped.set()

    plan = myrmex.solve(stops, [{"id": "van", "capacity": 5}], rules=[slow], time=600, on_progress=stop)
    assert len(plan.left_out) == 295 and "the search was stopped" in plan.left_out[-1].reason
    assert len(later_calls) < 200


@pytest.mark.parametrize("now", ["8:30", time(8, 30), timedelta(hours=8.5)])
def test_a_replan_keeps_what_has_begun(now):
    stops = [{"id": "depot", "x": 0, "y": 0}, {"id": 1, "x": 10, "y": 0, "time_window": "8:15-8:15", "done_at": None}]
    morning = myrmex.solve(stops, iterations=10)
    stops[1]["done_at"] = time(8, 20)
    noon = myrmex.solve([*stops, {"id": 2, "x": 0, "y": 10}], initial=morning, now=now, iterations=100)
    starts = {stop.id: stop.start for route in noon.routes for stop in route.stops}
    assert starts == {1: 8 * 60 + 20, 2: 8 * 60 + 45}


def test_a_check_finds_where_a_replan_rewrites_the_past():
    stops = [{"id": "depot", "x": 0, "y": 0, "time_window": "8:00-18:00"}]
    stops += [{"id": "a", "x": 10, "y": 0}, {"id": "b", "x": 20, "y": 0}]
    fleet = [{"id": "van"}]
    morning, turned = (myrmex.check(stops, {"van": order}, fleet) for order in (["a", "b"], ["b", "a"]))
    assert not myrmex.check(stops, turned, fleet, now="8:20").faults
    assert "does not keep its past" in myrmex.check(stops, turned, fleet, initial=morning, now="8:20").faults[0]

"""The command in the package behaves as the program does."""

import json
import os
import re
import signal
import subprocess
import sys
import urllib.request

import pytest

import myrmex

COMMAND = [sys.executable, "-m", "myrmex"]
STOPS = "id,x,y\ndepot,0,0\nbakery,3,4\n"
REQUEST = {
    "vehicles": [{"id": 1, "start_index": 0}],
    "jobs": [{"id": 2, "location_index": 1}],
    "matrices": {"car": {"durations": [[0, 7], [7, 0]]}},
}


@pytest.fixture(autouse=True)
def folder(same_package, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(STOPS)


def run(*words, **options):
    return subprocess.run([*COMMAND, *words], capture_output=True, text=True, errors="replace", check=False, **options)


def test_it_knows_its_name_and_its_plugins():
    assert run("--version").stdout == f"myrmex {myrmex.__version__}\n"
    assert "Usage: myrmex solve" in run("solve", "--help").stdout
    assert "capacity" in run("plugin", "list").stdout


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("--help", 0),
        ("solve stops.csv --iterations 9", 0),
        ("solve --nonsense", 2),
        ("solve missing.csv", 2),
        ("solve stops.csv --iterations 9 --set plugins.route-length.max=1", 3),
    ],
)
def test_exit_codes(words, code):
    done = run(*words.split())
    assert done.returncode == code and "Traceback" not in done.stderr


def test_an_argument_need_not_be_utf8(tmp_path):
    name = os.fsdecode(b"caf\xe9.csv")
    (tmp_path / name).write_text(STOPS)
    assert json.loads(run("solve", name, "--iterations", "9", "--format", "json").stdout)["cost"] == 10


def test_a_closed_pipe_is_no_failure():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "plugin", "list"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_plan(number):
    words = [*COMMAND, "solve", "stops.csv", "--time", "3600", "--format", "json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        # Python does not catch SIGTERM, and the program does so last.
        while process.poll() is None and not catches(process, signal.SIGTERM):
            pass
        process.send_signal(number)
        out, err = process.communicate()
    assert process.returncode in (0, 3) and "routes" in json.loads(out) and "Traceback" not in err


def catches(process, number):
    with open(f"/proc/{process.pid}/status") as status:
        return int(re.search(r"SigCgt:\s*(\w+)", status.read())[1], 16) >> (number - 1) & 1


def test_it_answers_as_vroom():
    assert json.loads(run("vroom", input=json.dumps(REQUEST)).stdout)["summary"]["cost"] == 7
    refused = run("vroom", input="{")
    assert refused.returncode == json.loads(refused.stdout)["code"] == 2


def test_it_serves_until_it_is_stopped():
    with subprocess.Popen([*COMMAND, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(f"{url}/health") as reply:
                assert reply.status == 200
        finally:
            server.terminate()
    assert server.returncode == 0


def test_it_scaffolds_a_plugin_with_a_copy_of_the_api(tmp_path):
    assert run("plugin", "new", "short").returncode == 0
    assert len(list((tmp_path / "short").rglob("Cargo.toml"))) == 3


def test_a_plugin_is_tested_in_a_second_process_of_the_same_command():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "myrmex", "plugin", "test", "missing.so"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2 and "missing.so" in done.stderr
    assert done.stderr.count("myrmex._native\n") == 2

"""What was written for a release keeps working. Nothing in `tests/frozen` may ever change."""

import inspect
import json
import pickle
import runpy
import threading
from datetime import datetime
from functools import reduce
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import myrmex


class NoRoads(BaseHTTPRequestHandler):
    """An OSRM that finds no road near the second place, and has nothing under any other path."""

    def do_GET(self):
        reply = {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 1"}
        status, body = (400, json.dumps(reply).encode()) if self.path.startswith("/table/") else (404, b"")
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture
def frozen(root):
    return root / "tests/frozen/2/python"


def test_an_old_program_runs(frozen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with HTTPServer(("127.0.0.1", 0), NoRoads) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("MYRMEX_TEST_ROUTER", f"http://127.0.0.1:{server.server_port}")
        try:
            assert runpy.run_path(str(frozen / "program.py"))["plan"].cost == 15
        finally:
            server.shutdown()


def test_every_old_name_is_there_and_takes_its_old_arguments(frozen):
    for line in (frozen / "signatures.txt").read_text().splitlines():
        name, parenthesis, parameters = line.partition("(")
        *path, last = name.split(".")[1:]
        owner = reduce(getattr, path, myrmex)
        if parenthesis:
            old = eval(f"lambda {parameters.removesuffix(')')}: None")
            assert_takes(inspect.signature(getattr(owner, last)), inspect.signature(old), name)
        else:
            fields = (field for base in getattr(owner, "__mro__", ()) for field in inspect.get_annotations(base))
            assert hasattr(owner, last) or last in fields, name


def assert_takes(new, old, name):
    """Each old parameter keeps its kind, its default and its position. A new one has a default."""
    for position, was in enumerate(old.parameters.values()):
        now = new.parameters[was.name]
        assert (now.kind, now.default) == (was.kind, was.default), (name, was)
        assert was.kind != was.POSITIONAL_OR_KEYWORD or list(new.parameters).index(was.name) == position, (name, was)
    assert all(now.default is not now.empty for now in new.parameters.values() if now.name not in old.parameters), name


def test_an_old_pickle_opens_whole(frozen, tmp_path):
    plan = pickle.loads((frozen / "plan.pickle").read_bytes())
    (route,) = plan.routes
    assert (plan.cost, [stop.id for stop in route.stops], plan.left_out[0].id) == (15, [1, 2], "piano")
    assert plan.moment(route.events[0].end) == datetime.fromisoformat("2026-03-02T08:30+01:00")
    assert len(plan.to_frame()) == 6 and "<iframe" in plan._repr_html_()
    plan.save(tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["cost"] == 15
    assert pickle.loads(pickle.dumps(plan)) == plan

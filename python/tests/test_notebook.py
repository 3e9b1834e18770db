"""The package in a real Jupyter kernel."""

import pytest
from jupyter_client.manager import start_new_kernel

PATIENCE = 120
START = 'import myrmex\nstops = [{"id": "depot", "x": 0, "y": 0}, {"id": "bakery", "x": 3, "y": 4}]\n'


@pytest.fixture
def run_cell(same_package, tmp_path, monkeypatch):
    """Runs a cell, and returns what it shows, each with the kind of its message."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager, client = start_new_kernel(startup_timeout=PATIENCE)

    def run(code, interrupt_at=None):
        shown = []

        def note(message):
            if "data" in message["content"]:
                shown.append((message["msg_type"], message["content"]["data"]))
            if message["msg_type"] == interrupt_at:
                manager.interrupt_kernel()

        reply = client.execute_interactive(START + code, output_hook=note, timeout=PATIENCE)["content"]
        assert reply["status"] == "ok", reply
        return shown

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_the_bar_is_replaced_in_place_and_the_plan_shows_as_its_map(run_cell):
    (first, bar), *updates, (last, plan) = run_cell("myrmex.solve(stops, time=0.5)")
    assert first == "display_data" and bar["text/html"].startswith("<progress")
    assert {kind for kind, _ in updates} == {"update_display_data"} and updates[-1][1]["text/html"] == ""
    assert last == "execute_result" and plan["text/html"].startswith("<iframe") and "bakery" in plan["text/html"]


def test_the_kernels_interrupt_gives_the_best_plan(run_cell):
    code = "try: myrmex.solve(stops, time=3600)\nexcept myrmex.Interrupted as stop: cost = stop.plan.cost\ncost"
    assert run_cell(code, interrupt_at="display_data")[-1] == ("execute_result", {"text/plain": "10.0"})

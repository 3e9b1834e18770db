"""The manual's blocks of Python. Those of one page build on each other, and one marked `no-run` is left out."""

import re

import pytest


@pytest.mark.filterwarnings("error::myrmex.InputWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_every_block_runs(root, page, tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(root / "data")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", (root / page).read_text(), re.MULTILINE | re.DOTALL)
    names = {"__name__": "manual"}
    for block in blocks:
        exec(re.sub(r"\btime=\d+", "time=0.3", block), names)  # noqa: S102
    assert names["plan"].routes

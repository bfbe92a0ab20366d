"""The commands and the sample grid of the page on importing."""

import json

from tests.cli.test_docs import ROOT, run_commands
from tests.importing.test_diagrams import diagram, train
from tests.importing.test_realtime import LATE, at, updates


def test_the_commands_run(railmend, feed, zipped, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    feed["routes.txt"] = feed["routes.txt"].replace("BUS,9,3", "BUS,S2,2")
    files = {
        "calls.csv": b"train,station,arrival,departure\n1,A,,8:00\n1,B,8:10,\n",
        "stations.csv": b"station,km\nA,0\nB,12\n",
        "line.pyetgr": diagram(train("1", "A 8:00 8:00", "B 8:10 8:10")).encode(),
        "gtfs.zip": zipped(feed),
        "updates.pb": updates(at("08:05"), LATE),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    run_commands(railmend, "docs/importing.md")
    assert json.loads((tmp_path / "now.json").read_bytes())["incident"]["actuals"]


def test_the_sample_grid_is_read(load, runs):
    page = (ROOT / "docs/importing.md").read_text(encoding="utf-8")
    grid = page.split("### The grid\n\n")[1].split("\n\n")[0]
    rows = [line[1:-1].replace("|", ",") for line in grid.splitlines() if "---" not in line]
    assert runs(load("\n".join(rows))) == {
        "101": "Avon 08:00, Brook 08:12-08:14, Castle 08:27",
        "102": "Castle 09:33, Brook 09:46-09:48, Avon 10:00",
    }
